//! Which point of a [`Ridge`] to report, when all of them fit equally well.

use crate::model::{Bounds, Ridge};

/// Survivals that differ by less than this count as equal, when a point is chosen to report.
const TIE: f64 = 1e-9;

/// Each round of a ternary search keeps two thirds of the range, so these leave about 3e-11 of it.
const TERNARY_ROUNDS: usize = 60;

/// The γ to report. In a bad diamond I, as in SNaQ, it makes the two lengths equal. Elsewhere it
/// makes the edge below the hybrid as short as it can be: 0, where possible, as in the paper.
pub fn conventional_gamma(ridge: &Ridge) -> f64 {
    if let Some(gamma) = ridge.gamma_of_equal_sides() {
        return gamma;
    }
    // The shortest edge has the greatest survival, which a ternary search finds.
    let survival = |gamma: f64| ridge.survival_below_hybrid(gamma).unwrap_or(0.0);
    let range = ridge.gamma_range();
    let Bounds { mut low, mut high } = range;
    for _ in 0..TERNARY_ROUNDS {
        let third = (high - low) / 3.0;
        if survival(low + third) < survival(high - third) { low += third } else { high -= third }
    }
    // Among ties the last choice wins. That is the low end, at which the minor edge is still the minor one.
    let choices = [ridge.own_gamma(), low, range.high, range.low];
    let greatest = choices.into_iter().map(survival).fold(0.0, f64::max);
    choices.into_iter().rfind(|&gamma| survival(gamma) >= greatest - TIE).unwrap_or(ridge.own_gamma())
}
