//! The chances of a batch's terms, and the derivatives of any sum over those terms.
//!
//! A formula is Σ chance · value over its terms. The chances depend only on the γ, and each value only on the
//! survival of the term's path. So each derivative has just one of the two kinds of factor to differentiate.

use super::{Batch, Term};
use crate::fit::kernels::add;
use crate::model::{Inheritance, Rho, Routes};

/// Each of four lineages has at most two feet to choose from, so a formula has at most 2⁴ terms.
pub(super) const MOST_TERMS: usize = 16;

/// The chance of each [choice](Routes) of feet. If one of the choosing lineages is `varied`, this gives
/// instead the derivative of that chance with respect to γ, in that lineage's factor alone.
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

/// What one displayed tree counts for in each of several sums.
pub(super) struct TreeValue<const SUMS: usize> {
    pub value: [f64; SUMS],
    /// The derivative of that with respect to the logarithm of the tree's survival.
    pub slope: [f64; SUMS],
}

/// The chances of a batch's terms, and their derivatives in the γ of each choosing lineage.
pub(super) struct TermChances<const CHOOSING: usize> {
    chances: [f64; MOST_TERMS],
    by_gamma: [[f64; MOST_TERMS]; CHOOSING],
}

impl<const CHOOSING: usize> TermChances<CHOOSING> {
    #[inline(always)]
    pub(super) fn of(batch: &Batch, values: &[f64], rho: Rho) -> Self {
        let mut by_gamma = [[0.0; MOST_TERMS]; CHOOSING];
        for nth in 0..CHOOSING {
            // Two lineages from one hybrid see one γ, whose whole slope goes to the first.
            let slopes = chances::<CHOOSING>(&batch.routes, values, rho, Some(nth));
            let total = &mut by_gamma[nth - usize::from(batch.routes.is_second(nth))];
            (0..1 << CHOOSING).for_each(|term| total[term] += slopes[term]);
        }
        Self { chances: chances::<CHOOSING>(&batch.routes, values, rho, None), by_gamma }
    }

    /// The derivatives of several sums over a formula's terms, with respect to each of its variables.
    /// `value_of` says what each term's tree counts for in those sums.
    #[inline(always)]
    pub(super) fn slopes<const VARIABLES: usize, const SUMS: usize>(
        &self,
        terms: &[Term],
        value_of: impl Fn(&Term) -> TreeValue<SUMS>,
    ) -> [[f64; SUMS]; VARIABLES] {
        let mut slopes = [[0.0; SUMS]; VARIABLES];
        for (number, term) in terms.iter().enumerate().take(1 << CHOOSING) {
            let TreeValue { value, slope } = value_of(term);
            let by_path = slope.map(|slope| self.chances[number] * slope);
            // The logarithm of the path's survival is the depths of its two ends, less twice that of its top.
            add(&mut slopes[usize::from(term.ends[0])], by_path);
            add(&mut slopes[usize::from(term.ends[1])], by_path);
            add(&mut slopes[usize::from(term.top)], by_path.map(|slope| -2.0 * slope));
            for (nth, by_gamma) in self.by_gamma.iter().enumerate() {
                add(&mut slopes[CHOOSING + 3 + nth], value.map(|value| by_gamma[number] * value));
            }
        }
        slopes
    }
}
