//! Weighted CFs as integers, whose sums are exact in any order.

use crate::model::Weighting;
use crate::quartets::Observed;

/// Weighted CFs of a set's three quartets, in fixed point.
pub type Fixed = [i64; 3];

/// Turns a set's CFs into fixed point.
#[derive(Clone, Copy)]
pub struct Scale {
    pub weighting: Weighting,
    /// The number of units that one [share](Weighting::share) of weight comes to.
    pub units: f64,
}

impl Scale {
    #[inline(always)]
    pub fn apply(self, set: &Observed) -> Fixed {
        let units = self.units * self.weighting.share(set);
        set.cfs.map(|cf| (cf * units) as i64)
    }
}

#[inline(always)]
pub fn add(total: &mut Fixed, term: &Fixed) {
    for (total, term) in total.iter_mut().zip(term) {
        *total = total.wrapping_add(*term);
    }
}
