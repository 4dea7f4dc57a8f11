//! The score of the classes at given values of the parameters.

use multiversion::multiversion;

use super::{Classes, NO_LINK, Source, Step};
use crate::model::factor::{Weights, mixture_cfs, tree_cfs};
use crate::model::kernels::weighted_logs;

/// What a score was made from, which its slopes need too.
#[derive(Debug, Default)]
pub struct Evaluation {
    /// Each ring's X(from, to).
    pub(super) survivals: Vec<f64>,
    /// Each ring's weights at its γ.
    pub(super) weights: Vec<Weights>,
    /// Each class's P.
    pub(super) apart: Vec<f64>,
    /// The argument of each logarithm, in the order of [`Classes::weights`].
    pub(super) values: Vec<f64>,
    /// For each end, the product of the links climbed so far.
    climbed: Vec<f64>,
}

impl Classes {
    /// −Σ weight · obs · ln(exp), with a value for each of the [`parameters`](Self::parameters).
    pub fn cross_entropy(&self, point: &[f64], evaluation: &mut Evaluation) -> f64 {
        evaluate(self, point, evaluation)
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn evaluate(classes: &Classes, point: &[f64], evaluation: &mut Evaluation) -> f64 {
    let Evaluation { survivals, weights, apart, values, climbed } = evaluation;
    survivals.resize(classes.rings.last().map_or(0, |ring| ring.cell(ring.size + 1, 0)), 0.0);
    for ring in &classes.rings {
        for from in 0..=ring.size {
            let row = &mut survivals[ring.cell(from, from)..=ring.cell(from, ring.size)];
            let mut product = 1.0;
            for (cell, edge) in row.iter_mut().zip(&point[ring.first + from..]) {
                *cell = product;
                product *= edge;
            }
        }
    }

    weights.clear();
    weights.extend(classes.rings.iter().map(|ring| Weights::at(point[ring.gamma()])));

    values.resize(classes.weights.len(), 1.0);
    let (cfs, factors) = values.split_at_mut(classes.first_link_weight);
    factors[NO_LINK] = 1.0;
    for (factor, link) in factors.iter_mut().zip(&classes.links).skip(1) {
        *factor = match &link.source {
            Source::Edge(parameter) => point[*parameter],
            Source::Ring(number, factor) => {
                let ring = &classes.rings[*number];
                factor.value(&weights[*number], |from, to| survivals[ring.cell(from, to)])
            }
        };
    }

    climbed.clear();
    climbed.extend(classes.ends.iter().map(|end| factors[end.own]));
    apart.resize(classes.minors.len(), 0.0);
    for step in &classes.steps {
        match step {
            Step::Climb(ends, link) => {
                climbed[ends.clone()].iter_mut().for_each(|path| *path *= factors[*link])
            }
            Step::Meet(row) => {
                let row = &classes.rows[*row];
                let rest = factors[row.taken[0]] * row.other.map_or(1.0, |end| climbed[end]);
                apart[row.classes.clone()]
                    .iter_mut()
                    .zip(&climbed[row.ends.clone()])
                    .for_each(|(p, path)| *p = path * rest);
            }
        }
    }
    cfs.iter_mut().zip(apart.iter()).for_each(|(major, &p)| *major = tree_cfs(p).0);

    let mut next = apart.len();
    for ring in &classes.rings {
        for [j, l, m] in ring.mixtures() {
            let mixture =
                mixture_cfs(point[ring.gamma()], survivals[ring.cell(j, l)], survivals[ring.cell(l, m)]);
            cfs[next..next + 3].copy_from_slice(&mixture);
            next += 3;
        }
    }
    classes.thirds - weighted_logs(&classes.weights, values)
}
