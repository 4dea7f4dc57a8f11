//! Bootstrap replicates of a table of CFs, for when the gene trees behind it are not at hand.
//!
//! There are two ways. The paper's draws each CF from its credibility interval. The other adds the noise of
//! genes that were simulated on a fitted network.

use crate::model::Expected;
use crate::quartets::Quartets;
use crate::random::{Rng, between};

/// Draws each CF uniformly between its bounds, and scales each set's three to add up to 1. Returns `None` if
/// the table has no intervals.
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

/// Adds to each observed set the way in which simulated genes departed from what was expected of them.
///
/// Sets that share genes then move together, as they do from one study to the next. A departure shrinks
/// as the root of the number of genes, which makes up for a set that got more or fewer than it has.
pub fn add_departures(observed: &Quartets, simulated: &Quartets, expected: &Expected) -> Quartets {
    let (mut sets, mut simulated) = (observed.sets.clone(), simulated.sets.iter().peekable());
    for set in &mut sets {
        let Some(twin) = simulated.next_if(|twin| twin.taxa == set.taxa) else { continue };
        let (scale, expected) = ((twin.genes / set.genes).sqrt(), expected.cfs(set.taxa));
        let moved = [0, 1, 2]
            .map(|quartet| (set.cfs[quartet] + scale * (twin.cfs[quartet] - expected[quartet])).max(0.0));
        set.cfs = moved.map(|cf| cf / moved.iter().sum::<f64>());
    }
    Quartets { taxa: observed.taxa.clone(), sets, has_gene_counts: true, intervals: None }
}
