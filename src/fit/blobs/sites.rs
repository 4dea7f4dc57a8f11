//! A blob's formulas under the site model. Each displayed tree brings its length, beside its survival.

use multiversion::multiversion;

use super::score::chances;
use super::slopes::{Sink, Weights};
use super::{Batch, BlobFormulas, Kind, Term};
use crate::fit::derivatives::TimeSlopes;
use crate::fit::kernels::ln;
use crate::model::{Rho, Times};

/// Takes whether a formula is a link, its target and its value.
type Visit<'a> = &'a mut dyn FnMut(bool, usize, Times);

/// What a unit of each of a formula's [`Times`] counts for, in each of four sums.
pub(super) struct Worth {
    pub apart: [f64; 4],
    pub together: [[f64; 4]; 3],
}

impl BlobFormulas {
    /// `paths` is left with the survivals between the vertices, and after those the lengths.
    pub fn evaluate_sites(&self, values: &[f64], rho: Rho, paths: &mut Vec<f64>, visit: Visit) {
        if self.blob.is_galled() {
            evaluate(self, values, rho, paths, visit);
        } else {
            self.each_formula(|kind, target, histories| {
                visit(kind == Kind::Link, target, histories.times(values, rho))
            });
        }
    }

    #[inline(always)]
    fn time_batch<const CHOOSING: usize>(
        &self,
        batch: &Batch,
        values: &[f64],
        rho: Rho,
        paths: &[f64],
        visit: Visit,
    ) {
        let (chances, (survivals, lengths)) =
            (chances::<CHOOSING>(&batch.routes, values, rho, None), paths.split_at(paths.len() / 2));
        for (formula, terms) in self.formulas_of::<CHOOSING>(batch) {
            let mut times = Times { apart: 0.0, together: [0.0; 3] };
            for (term, chance) in terms.iter().zip(chances) {
                times.apart += chance * survivals[term.path as usize];
                times.together[usize::from(term.quartet)] += chance * lengths[term.path as usize];
            }
            visit(batch.kind == Kind::Link, formula.target as usize, times);
        }
    }

    #[inline(always)]
    fn differentiate_times<const CHOOSING: usize, const VARIABLES: usize>(
        &self,
        batch: &Batch,
        values: &[f64],
        rho: Rho,
        paths: &[f64],
        sink: &mut Sink,
    ) {
        let (weights, (survivals, lengths)) =
            (Weights::<CHOOSING>::of(batch, values, rho), paths.split_at(paths.len() / 2));
        for (formula, terms) in self.formulas_of::<CHOOSING>(batch) {
            let variables = &formula.variables[..VARIABLES];
            sink.add_times(batch.kind, formula.target as usize, self.first, variables, |worth| {
                weights.slopes::<VARIABLES, 4>(terms, |term: &Term| {
                    let (survival, length) = (survivals[term.path as usize], lengths[term.path as usize]);
                    let (apart, together) = (
                        worth.apart.map(|worth| survival * worth),
                        worth.together[usize::from(term.quartet)],
                    );
                    [length, -1.0].map(|time| std::array::from_fn(|sum| apart[sum] + time * together[sum]))
                })
            });
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn evaluate(formulas: &BlobFormulas, values: &[f64], rho: Rho, paths: &mut Vec<f64>, visit: Visit) {
    formulas.fill_paths(values, paths);
    let count = paths.len();
    paths.extend_from_within(..);
    paths[count..].iter_mut().for_each(|path| *path = -ln(*path));
    for batch in &formulas.batches {
        match batch.routes.count() {
            0 => formulas.time_batch::<0>(batch, values, rho, paths, visit),
            1 => formulas.time_batch::<1>(batch, values, rho, paths, visit),
            2 => formulas.time_batch::<2>(batch, values, rho, paths, visit),
            3 => formulas.time_batch::<3>(batch, values, rho, paths, visit),
            _ => formulas.time_batch::<4>(batch, values, rho, paths, visit),
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
pub(super) fn differentiate(
    formulas: &BlobFormulas,
    values: &[f64],
    rho: Rho,
    paths: &[f64],
    sink: &mut Sink,
) {
    for batch in &formulas.batches {
        match batch.routes.count() {
            0 => formulas.differentiate_times::<0, 3>(batch, values, rho, paths, sink),
            1 => formulas.differentiate_times::<1, 5>(batch, values, rho, paths, sink),
            2 => formulas.differentiate_times::<2, 7>(batch, values, rho, paths, sink),
            3 => formulas.differentiate_times::<3, 9>(batch, values, rho, paths, sink),
            _ => formulas.differentiate_times::<4, 11>(batch, values, rho, paths, sink),
        }
    }
    formulas.conclude(sink);
}

impl Sink<'_> {
    /// Enters one formula. `slopes_of` gives the slopes of any four sums of its times, for each of its `variables`.
    #[inline(always)]
    pub(super) fn add_times<S: AsRef<[[f64; 4]]>>(
        &mut self,
        kind: Kind,
        target: usize,
        first: usize,
        variables: &[u16],
        slopes_of: impl FnOnce(&Worth) -> S,
    ) {
        if kind == Kind::Link {
            // The sums are ln A, L and M.
            let (apart, other) = (1.0 / self.link_times[target].apart.max(1e-150), [0.0, 0.0, 0.5, 0.0]);
            let slopes = slopes_of(&Worth {
                apart: [apart, 0.0, 0.0, 0.0],
                together: [[0.0, 1.0, 0.0, 0.0], other, other],
            });
            self.time_slopes.extend(variables.iter().zip(slopes.as_ref()).map(
                |(&variable, &[a, l, m, _])| TimeSlopes {
                    link: target,
                    variable: first + usize::from(variable),
                    slopes: [a, l, m],
                },
            ));
            return;
        }
        // More of one N raises its own share, and lowers all three in proportion.
        let (mixture, shares, scale) =
            (self.mixture(target), &self.expected[target..][..3], 1.0 / self.totals[target]);
        let mean: [f64; 4] =
            std::array::from_fn(|sum| (0..3).map(|i| shares[i] * mixture.worth[i][sum]).sum());
        let together = mixture.worth.map(|worth| std::array::from_fn(|sum| scale * (worth[sum] - mean[sum])));
        let apart = std::array::from_fn(|sum| (0..3).map(|i| together[i][sum]).sum::<f64>() * (1.0 / 3.0));
        self.add_mixture(&mixture, variables, slopes_of(&Worth { apart, together }).as_ref());
    }
}
