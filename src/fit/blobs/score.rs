//! The values of a blob's formulas, for gene trees.
//!
//! This is the sum over displayed trees that [`Skeleton`](crate::model::Skeleton) makes for one set, with the
//! survivals of all paths tabulated first. A term then costs one look-up and one short vector operation.

use multiversion::multiversion;

use super::chances::chances;
use super::{Batch, BlobFormulas, Kind, Results};
use crate::model::Rho;

/// A formula adds up four lanes at once: its three CFs, and in this last lane its equivalent survival.
const EQUIVALENT_SURVIVAL: usize = 3;

/// A tree's CFs are linear in its survival x, so its four lanes are `AT_ZERO + x · SLOPES`. There is a row
/// for each quartet that it may show. The fourth row is never read: it lets an index modulo 4 go without a
/// bounds check.
const AT_ZERO: [[f64; 4]; 4] = [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 1.5], [0.0, 0.0, 1.0, 1.5], [0.0; 4]];
const SLOPES: [[f64; 4]; 4] = {
    let (own, other) = (-2.0 / 3.0, 1.0 / 3.0);
    [[own, other, other, 1.0], [other, own, other, -0.5], [other, other, own, -0.5], [0.0; 4]]
};

impl BlobFormulas {
    /// Writes the value of each formula into `links` or `mixtures`. `values` are the blob's own parameters.
    /// `paths` is left with the survivals that the slopes need.
    pub fn evaluate(
        &self,
        values: &[f64],
        rho: Rho,
        paths: &mut Vec<f64>,
        links: &mut [f64],
        mixtures: &mut [f64],
    ) {
        let mut results = Results { links, mixtures };
        if self.blob.is_galled() {
            evaluate(self, values, rho, paths, &mut results);
        } else {
            self.evaluate_ungalled(values, rho, &mut results);
        }
    }

    #[inline(always)]
    fn evaluate_batch<const CHOOSING: usize>(
        &self,
        batch: &Batch,
        values: &[f64],
        rho: Rho,
        paths: &[f64],
        results: &mut Results,
    ) {
        let chances = chances::<CHOOSING>(&batch.routes, values, rho, None);
        for (formula, terms) in self.formulas_of::<CHOOSING>(batch) {
            let mut sums = [0.0; 4];
            for (term, chance) in terms.iter().zip(chances) {
                let (survival, quartet) = (paths[term.path as usize], usize::from(term.quartet) % 4);
                for (place, sum) in sums.iter_mut().enumerate() {
                    *sum += chance * (AT_ZERO[quartet][place] + survival * SLOPES[quartet][place]);
                }
            }
            match batch.kind {
                Kind::Link => results.links[formula.target as usize] = sums[EQUIVALENT_SURVIVAL],
                Kind::Mixture => results.mixtures[formula.target as usize..][..3].copy_from_slice(&sums[..3]),
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn evaluate(formulas: &BlobFormulas, values: &[f64], rho: Rho, paths: &mut Vec<f64>, results: &mut Results) {
    formulas.fill_paths(values, paths);
    for batch in &formulas.batches {
        match batch.routes.count() {
            0 => formulas.evaluate_batch::<0>(batch, values, rho, paths, results),
            1 => formulas.evaluate_batch::<1>(batch, values, rho, paths, results),
            2 => formulas.evaluate_batch::<2>(batch, values, rho, paths, results),
            3 => formulas.evaluate_batch::<3>(batch, values, rho, paths, results),
            _ => formulas.evaluate_batch::<4>(batch, values, rho, paths, results),
        }
    }
}
