//! How sure a network is: what can be said of each reticulation, support from replicates, the choice
//! of h, goodness of fit, and the distance between two networks. `docs/uncertainty.md` has the definitions.

mod abba_baba;
mod choice;
mod clusters;
mod compare;
mod contrast;
mod informed;
mod intervals;
mod misfit;
mod outliers;
mod paired;
mod reticulation;
mod significance;
mod support;
#[cfg(test)]
mod tests;

pub use abba_baba::{DStatistic, Trio, trios};
pub use choice::{Reason, Suggestion, clear_gain, suggest_h, suggest_h_from_tests};
pub use compare::{Comparison, compare, compare_as_written, shown_clades};
pub use contrast::{Contrast, MIN_UNITS, TellingSet, Witnesses};
pub use intervals::{add_departures, draw_from_intervals};
pub use misfit::{Misfits, SetFit};
pub use outliers::{Discrepancy, Outlier, outliers};
pub use paired::Influences;
pub use reticulation::{Reticulation, caveat_of, reticulations};
pub use significance::{Allowance, Doubt, SIGNIFICANCE_LEVEL, Strength, Tested};
pub use support::{
    CladeSupport, EdgeSupport, OtherReticulation, Percentages, ReticulationSupport, Rival, Spread, Support,
    support,
};
