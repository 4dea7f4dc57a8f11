//! What a blob's formulas add to the gradient of the score, and to its Fisher information.
//!
//! This has the loops for gene trees in a galled blob, and hands the other cases on. Each formula goes
//! through the three steps that the [accumulator](super::accumulator) describes. It has at most 11 variables,
//! so its cost does not grow with the blob.

use multiversion::multiversion;

use super::accumulator::Accumulator;
use super::chances::{TermChances, TreeValue};
use super::{Batch, BlobFormulas, DEPTH_PLACES, Kind, Term, sites};
use crate::fit::derivatives::LinkSlope;
use crate::model::{Evidence, Rho};

impl BlobFormulas {
    /// Adds the derivatives of all the blob's formulas to the `accumulator`. `paths` must be as
    /// [`evaluate`](Self::evaluate) left them for these `values`.
    pub fn differentiate(
        &self,
        values: &[f64],
        rho: Rho,
        evidence: Evidence,
        paths: &[f64],
        accumulator: &mut Accumulator,
    ) {
        let size = self.blob.vertices.len();
        accumulator.own.size = size;
        accumulator.own.information.clear();
        accumulator.own.information.resize(size * size, 0.0);
        match (self.blob.is_galled(), evidence) {
            (true, Evidence::Genes) => differentiate(self, values, rho, paths, accumulator),
            (true, Evidence::Sites) => sites::differentiate(self, values, rho, paths, accumulator),
            (false, _) => {
                self.differentiate_ungalled(values, rho, evidence, accumulator);
                self.finish_derivatives(accumulator);
            }
        }
    }

    /// `VARIABLES` must be 2 · `CHOOSING` + 3, which a const generic cannot yet compute.
    #[inline(always)]
    fn differentiate_batch<const CHOOSING: usize, const VARIABLES: usize>(
        &self,
        batch: &Batch,
        values: &[f64],
        rho: Rho,
        paths: &[f64],
        accumulator: &mut Accumulator,
    ) {
        let chances = TermChances::<CHOOSING>::of(batch, values, rho);
        for (formula, terms) in self.formulas_of::<CHOOSING>(batch) {
            let (target, variables) = (formula.target as usize, &formula.variables[..VARIABLES]);
            if batch.kind == Kind::Mixture {
                let mixture = accumulator.mixture_sums(target);
                accumulator.add_mixture(
                    &mixture,
                    variables,
                    &chances.slopes::<VARIABLES, 4>(terms, tree_value(paths, &mixture.coefficients)),
                );
                continue;
            }
            let slopes = chances
                .slopes::<VARIABLES, 1>(terms, tree_value(paths, &accumulator.link_coefficients(target)));
            accumulator.add_link(target, self.first, variables, &slopes);
            // An edge's slope is the sum of those of the depths below it, and its information has the square
            // of that sum. The squares have been added. Each cross product belongs to the edges above both
            // depths, so it is entered at their common ancestor. A path has at most one link in each blob, so
            // there are no cross products between links.
            let twice = 2.0 * accumulator.of_links[target].information;
            for place in 1..CHOOSING + 3 {
                for other in 0..place {
                    let common_ancestor =
                        self.skeleton.common_ancestor(variables[place].into(), variables[other].into());
                    accumulator.of_parameters[common_ancestor].information +=
                        twice * slopes[place][0] * slopes[other][0];
                }
            }
        }
    }

    /// A link with no choice is the survival of one path, so its logarithm is depth(near) + depth(far) − 2 ·
    /// depth(top). The score's derivatives are entered with those same factors, which leaves them on exactly
    /// the path's edges.
    #[inline(always)]
    fn differentiate_plain_links(&self, batch: &Batch, accumulator: &mut Accumulator) {
        for (formula, terms) in self.formulas_of::<0>(batch) {
            let (link, of_link) = (formula.target, accumulator.of_links[formula.target as usize]);
            let [near, far, top] = [terms[0].ends[0], terms[0].ends[1], terms[0].top]
                .map(|place| usize::from(formula.variables[usize::from(place) % DEPTH_PLACES]));
            accumulator.of_parameters[near] += of_link;
            accumulator.of_parameters[far] += of_link;
            accumulator.of_parameters[top] -= of_link;
            accumulator.of_parameters[top] -= of_link;
            let slope_of =
                |vertex: usize, slope| LinkSlope { link, variable: (self.first + vertex) as u32, slope };
            accumulator.link_slopes.extend_from_slice(&[
                slope_of(near, 1.0),
                slope_of(far, 1.0),
                slope_of(top, -2.0),
            ]);
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn differentiate(
    formulas: &BlobFormulas,
    values: &[f64],
    rho: Rho,
    paths: &[f64],
    accumulator: &mut Accumulator,
) {
    for batch in &formulas.batches {
        match batch.routes.count() {
            0 if batch.kind == Kind::Link => formulas.differentiate_plain_links(batch, accumulator),
            0 => formulas.differentiate_batch::<0, 3>(batch, values, rho, paths, accumulator),
            1 => formulas.differentiate_batch::<1, 5>(batch, values, rho, paths, accumulator),
            2 => formulas.differentiate_batch::<2, 7>(batch, values, rho, paths, accumulator),
            3 => formulas.differentiate_batch::<3, 9>(batch, values, rho, paths, accumulator),
            _ => formulas.differentiate_batch::<4, 11>(batch, values, rho, paths, accumulator),
        }
    }
    formulas.finish_derivatives(accumulator);
}

/// Returns a function that gives what a term's tree counts for, in sums of CFs that have these
/// `coefficients`.
#[inline(always)]
fn tree_value<const SUMS: usize>(
    paths: &[f64],
    coefficients: &[[f64; SUMS]; 3],
) -> impl Fn(&Term) -> TreeValue<SUMS> {
    let unresolved: [f64; SUMS] = std::array::from_fn(|sum| {
        (coefficients[0][sum] + coefficients[1][sum] + coefficients[2][sum]) * (1.0 / 3.0)
    });
    #[inline(always)]
    move |term| {
        // If two lineages coalesce on the tree's internal path, the gene shows its quartet and counts for
        // `resolved`. Otherwise the three quartets are equally likely, and it counts for their mean,
        // `unresolved`.
        let (survival, resolved) = (paths[term.path as usize], coefficients[usize::from(term.quartet)]);
        let slope: [f64; SUMS] = std::array::from_fn(|sum| survival * (unresolved[sum] - resolved[sum]));
        TreeValue { value: std::array::from_fn(|sum| resolved[sum] + slope[sum]), slope }
    }
}
