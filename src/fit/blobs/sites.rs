//! A galled blob's formulas under the site model, and their derivatives.
//!
//! They have the same terms as for gene trees. Each displayed tree adds its survival to the formula's
//! [`Times::apart`], and the length of its internal path to [`Times::together`] for its quartet, both times
//! its chance.

use multiversion::multiversion;

use super::accumulator::Accumulator;
use super::chances::{TermChances, TreeValue, chances};
use super::{Batch, BlobFormulas, Kind, Term};
use crate::fit::kernels::ln;
use crate::model::{Rho, Times};

/// A function that is given each formula's kind, target and value.
type Visit<'a> = &'a mut dyn FnMut(Kind, usize, Times);

impl BlobFormulas {
    /// Visits the value of each formula. `paths` is left with the table of survivals between the vertices,
    /// and after that the table of lengths.
    pub fn evaluate_sites(&self, values: &[f64], rho: Rho, paths: &mut Vec<f64>, visit: Visit) {
        if self.blob.is_galled() {
            evaluate(self, values, rho, paths, visit);
        } else {
            self.each_formula(|kind, target, histories| visit(kind, target, histories.times(values, rho)));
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
            visit(batch.kind, formula.target as usize, times);
        }
    }

    #[inline(always)]
    fn differentiate_times<const CHOOSING: usize, const VARIABLES: usize>(
        &self,
        batch: &Batch,
        values: &[f64],
        rho: Rho,
        paths: &[f64],
        accumulator: &mut Accumulator,
    ) {
        let (chances, (survivals, lengths)) =
            (TermChances::<CHOOSING>::of(batch, values, rho), paths.split_at(paths.len() / 2));
        for (formula, terms) in self.formulas_of::<CHOOSING>(batch) {
            let variables = &formula.variables[..VARIABLES];
            accumulator.add_times(
                batch.kind,
                formula.target as usize,
                self.first,
                variables,
                |coefficients| {
                    chances.slopes::<VARIABLES, 4>(terms, |term: &Term| {
                        let (survival, length) = (survivals[term.path as usize], lengths[term.path as usize]);
                        let (apart, together) = (
                            coefficients.apart.map(|coefficient| survival * coefficient),
                            coefficients.together[usize::from(term.quartet)],
                        );
                        // With respect to ln(survival), the survival's derivative is itself, and the length's is −1.
                        let with_time =
                            |time: f64| std::array::from_fn(|sum| apart[sum] + time * together[sum]);
                        TreeValue { value: with_time(length), slope: with_time(-1.0) }
                    })
                },
            );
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
    accumulator: &mut Accumulator,
) {
    for batch in &formulas.batches {
        match batch.routes.count() {
            0 => formulas.differentiate_times::<0, 3>(batch, values, rho, paths, accumulator),
            1 => formulas.differentiate_times::<1, 5>(batch, values, rho, paths, accumulator),
            2 => formulas.differentiate_times::<2, 7>(batch, values, rho, paths, accumulator),
            3 => formulas.differentiate_times::<3, 9>(batch, values, rho, paths, accumulator),
            _ => formulas.differentiate_times::<4, 11>(batch, values, rho, paths, accumulator),
        }
    }
    formulas.finish_derivatives(accumulator);
}
