//! Expected CFs, the score, and the fitting of lengths and γ.
//!
//! The score is the pseudo-deviance on SNaQ's scale: 100 · Σ obs · ln(obs / exp), over the three
//! quartets of every set. [`Expected`] gives CFs one set at a time. [`Fitter`] works on classes of
//! sets, so that a Newton step costs O(n²) logarithms and vector operations rather than O(n⁴).
//!
//! ```
//! use quartweave::model::{Fitter, Weighting, perfect_data};
//! use quartweave::network::Network;
//!
//! let truth: Network = "(((A,B):1,#H1:::0.3):0.8,(C,(D)#H1):0.5,E);".parse().unwrap();
//! let mut fitter = Fitter::new(perfect_data(&truth).into(), Weighting::Equal);
//! let mut guess: Network = "(((A,B),#H1),(C,(D)#H1),E);".parse().unwrap();
//! assert!(fitter.fit(&mut guess) < 1e-9);
//! assert!((guess.cycles()[0].gamma - 0.3).abs() < 1e-5);
//! ```

mod classes;
mod descent;
mod expected;
mod factor;
mod fitter;
mod kernels;
mod newton;
mod rank;
mod reticulation;
mod ridge;
mod shape;
mod simulate;
mod sums;
#[cfg(test)]
mod tests;

pub use descent::Goal;
pub use expected::{Expected, Formula, Piece, divergence, perfect_data};
pub use fitter::Fitter;
pub use rank::{Rank, jacobian_rank};
pub use reticulation::{Reticulation, reticulations};
pub use ridge::Ridge;
pub use shape::Shape;
pub use simulate::{DEFAULT_LENGTH, Genealogy, Simulator};

use crate::quartets::Observed;

/// The longest edge that is fitted, in coalescent units.
pub const MAX_LENGTH: f64 = 10.0;
/// The least γ that is fitted. A reticulation that ends there adds nothing.
pub const MIN_GAMMA: f64 = 1e-7;
/// The mean weight of a set in the score.
pub const SET_WEIGHT: f64 = 100.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weighting {
    /// Every set weighs the same, as in SNaQ.
    Equal,
    /// Each by its number of genes, as in the paper's equation 1.
    Genes,
}

impl Weighting {
    /// A set's weight, before all are scaled to a mean of [`SET_WEIGHT`].
    #[inline(always)]
    pub fn share(self, set: &Observed) -> f64 {
        if self == Self::Genes { set.genes } else { 1.0 }
    }
}

/// The length along which two lineages stay apart with this chance. What is 0 but for rounding is 0.
fn length_of(survival: f64) -> f64 {
    if survival >= 1.0 - 1e-10 { 0.0 } else { -libm::log(survival) }
}
