//! How sure a network is: support from replicates, the choice of h, goodness of fit, and the
//! distance between two networks. `docs/uncertainty.md` has the definitions.

mod choice;
mod compare;
mod intervals;
mod outliers;
mod support;
#[cfg(test)]
mod tests;

pub use choice::{Suggestion, suggest_h};
pub use compare::{Comparison, compare};
pub use intervals::draw_from_intervals;
pub use outliers::{Outlier, corrected_p, outlier_z, outliers};
pub use support::{EdgeSupport, Percentages, ReticulationSupport, Rival, Spread, Support, support};
