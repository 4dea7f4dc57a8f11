//! A bootstrap table from credibility intervals.

use crate::quartets::Quartets;
use crate::random::{Rng, between};

/// Draws each CF uniformly between its bounds, and scales each three to add up to 1.
pub fn draw_from_intervals(quartets: &Quartets, rng: &mut Rng) -> Option<Quartets> {
    let mut sets = quartets.sets.clone();
    for (set, interval) in sets.iter_mut().zip(quartets.intervals.as_ref()?) {
        let drawn = [0, 1, 2].map(|quartet| between(rng, interval.low[quartet], interval.high[quartet]));
        let total: f64 = drawn.iter().sum();
        if total > 0.0 {
            set.cfs = drawn.map(|cf| cf / total);
        }
    }
    Some(Quartets {
        taxa: quartets.taxa.clone(),
        sets,
        has_gene_counts: quartets.has_gene_counts,
        intervals: None,
    })
}
