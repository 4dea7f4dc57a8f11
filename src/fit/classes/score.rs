//! The score of the classes at given values of the parameters.
//!
//! The links get their values, one pass multiplies those along every path, and one vector loop takes all the
//! logarithms: one for each class with a cut edge, three for each mixture, and one for each link.

use multiversion::multiversion;

use super::links::NO_LINK;
use super::results::Evaluation;
use super::{Classes, sites};
use crate::fit::kernels::weighted_logs;
use crate::model::{Evidence, tree_cfs};

impl Classes {
    /// The part of the score that depends on the network: −Σ weight · obs · ln(exp). The `point` has a value
    /// for each of the [`parameters`](Self::parameters).
    pub fn cross_entropy(&self, point: &[f64], evaluation: &mut Evaluation) -> f64 {
        match self.evidence {
            Evidence::Genes => evaluate(self, point, evaluation),
            Evidence::Sites => sites::evaluate(self, point, evaluation),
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
    classes.minors_constant - weighted_logs(&classes.weights, values)
}
