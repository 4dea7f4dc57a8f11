//! Expected CFs, the score, and the fitting of lengths and γ.

mod expected;
mod factor;
mod ridge;
mod shape;

pub use expected::{Expected, divergence};
pub use ridge::Ridge;
pub use shape::{Reticulation, Shape, reticulations};

/// The longest edge that is fitted, in coalescent units.
pub const MAX_LENGTH: f64 = 10.0;

/// The length along which two lineages stay apart with this chance.
fn length_of(survival: f64) -> f64 {
    if survival >= 1.0 { 0.0 } else { -libm::log(survival) }
}
