//! The score of the classes at given values of the parameters.

use multiversion::multiversion;

use super::sites::{self, PathTimes};
use super::{Classes, NO_LINK, Stage};
use crate::fit::kernels::weighted_logs;
use crate::model::{Evidence, tree_cfs};

/// What a score was made from, which its slopes need too.
#[derive(Debug, Default)]
pub struct Evaluation {
    /// For each blob, the survivals between its vertices.
    pub(super) paths: Vec<Vec<f64>>,
    /// Each class's P.
    pub(super) survivals: Vec<f64>,
    /// The argument of each logarithm, in the order of [`Classes::weights`].
    pub(super) values: Vec<f64>,
    /// For each end, the product of the links climbed so far.
    climbed: Vec<f64>,
    pub(super) times: PathTimes,
}

impl Classes {
    /// −Σ weight · obs · ln(exp), with a value for each of the [`parameters`](Self::parameters).
    pub fn cross_entropy(&self, point: &[f64], evaluation: &mut Evaluation) -> f64 {
        match self.evidence {
            Evidence::Genes => evaluate(self, point, evaluation),
            Evidence::Sites => sites::evaluate(self, point, evaluation),
        }
    }

    /// Joins the values of the `links` along each class's path. `climbed` is only room to work in.
    #[inline(always)]
    pub(super) fn follow_paths<T: Copy>(
        &self,
        links: &[T],
        join: impl Fn(T, T) -> T,
        climbed: &mut Vec<T>,
        of_classes: &mut Vec<T>,
    ) {
        climbed.clear();
        climbed.extend(self.ends.iter().map(|end| links[end.own]));
        of_classes.resize(self.minors.len(), links[NO_LINK]);
        for stage in &self.stages {
            match stage {
                Stage::Climb(ends, link) => {
                    climbed[ends.clone()].iter_mut().for_each(|path| *path = join(*path, links[*link]))
                }
                Stage::Meet(row) => {
                    let row = &self.rows[*row];
                    let rest =
                        join(links[row.taken[0]], row.other.map_or(links[NO_LINK], |end| climbed[end]));
                    let paths = of_classes[row.classes.clone()].iter_mut().zip(&climbed[row.ends.clone()]);
                    paths.for_each(|(whole, &path)| *whole = join(path, rest));
                }
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn evaluate(classes: &Classes, point: &[f64], evaluation: &mut Evaluation) -> f64 {
    let Evaluation { paths, survivals, values, climbed, .. } = evaluation;
    values.resize(classes.weights.len(), 1.0);
    let (cfs, links) = values.split_at_mut(classes.first_link_weight);
    let (majors, mixtures) = cfs.split_at_mut(classes.minors.len());
    links[NO_LINK] = 1.0;
    classes.cut_edges.iter().for_each(|edge| links[edge.link] = point[edge.parameter]);
    paths.resize(paths.len().max(classes.blob_count), vec![]);
    for (blob, paths) in classes.blobs().iter().zip(paths) {
        blob.evaluate(&point[blob.parameters()], classes.rho, paths, links, mixtures);
    }

    classes.follow_paths(links, |first, second| first * second, climbed, survivals);
    majors.iter_mut().zip(survivals.iter()).for_each(|(major, &survival)| *major = tree_cfs(0, survival)[0]);
    classes.thirds - weighted_logs(&classes.weights, values)
}
