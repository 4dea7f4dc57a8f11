//! The values of a blob's formulas.

use multiversion::multiversion;

use super::{Batch, BlobFormulas, Kind};
use crate::model::{Inheritance, Rho, Routes};

/// A formula has at most so many terms.
pub(super) const MOST_TERMS: usize = 16;

/// A tree's CFs are linear in its survival. For each quartet that it may show, these are its CFs at
/// survival 0 and their slopes, with the same for its equivalent survival in the last place.
const AT_ZERO: [[f64; 4]; 4] = [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 1.5], [0.0, 0.0, 1.0, 1.5], [0.0; 4]];
const SLOPES: [[f64; 4]; 4] = {
    let (own, other) = (-2.0 / 3.0, 1.0 / 3.0);
    [[own, other, other, 1.0], [other, own, other, -0.5], [other, other, own, -0.5], [0.0; 4]]
};

/// Where the values of formulas go.
pub struct Results<'a> {
    pub links: &'a mut [f64],
    pub mixtures: &'a mut [f64],
}

impl BlobFormulas {
    /// `values` are the blob's own parameters. `paths` is left with the survivals that the slopes need.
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
            self.follow_lineages(values, rho, &mut results);
        }
    }

    /// The survival between each vertex and each earlier one.
    #[inline(always)]
    pub(super) fn fill_paths(&self, values: &[f64], paths: &mut Vec<f64>) {
        let size = self.blob.skeleton;
        paths.resize(size * size, 0.0);
        paths[0] = 1.0;
        for (vertex, parent) in self.nested() {
            let (earlier, row) = paths.split_at_mut(vertex * size);
            let edge = values[vertex];
            row.iter_mut()
                .zip(&earlier[parent * size..][..=parent])
                .for_each(|(path, above)| *path = above * edge);
            (parent + 1..vertex).for_each(|cousin| row[cousin] = earlier[cousin * size + parent] * edge);
            row[vertex] = 1.0;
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
                Kind::Link => results.links[formula.target as usize] = sums[3],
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

/// The chance of each choice of feet; or its derivative in the γ that one lineage, `varied`, sees.
#[inline(always)]
pub(super) fn chances<const CHOOSING: usize>(
    routes: &Routes,
    values: &[f64],
    rho: Rho,
    varied: Option<usize>,
) -> [f64; MOST_TERMS] {
    let mut chances = [1.0; MOST_TERMS];
    for nth in 0..CHOOSING {
        // The choices so far are doubled: the later copies take the second foot.
        for choice in (0..2 << nth).rev() {
            let (hybrid, route) = routes.route(choice, nth);
            let inheritance = Inheritance { gamma: values[hybrid], rho };
            let factor =
                if varied == Some(nth) { inheritance.slope(route) } else { inheritance.chance(route) };
            chances[choice] = chances[choice % (1 << nth)] * factor;
        }
    }
    chances
}
