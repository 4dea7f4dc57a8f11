//! The fast machinery: scores a network on a whole table, and fits its lengths and γ.
//!
//! The score is linear in the observed CFs, so sets that share a formula can be added up first. A
//! [`Fitter`] works on such *classes* of sets, and a Newton step then costs O(n²) logarithms and vector
//! operations rather than O(n⁴). It gives what [`crate::model`] gives, which the tests check.
//!
//! ```
//! use quartweave::fit::Fitter;
//! use quartweave::model::{Model, perfect_data};
//! use quartweave::network::Network;
//!
//! let truth: Network = "(((A,B):1,#H1:::0.3):0.8,(C,(D)#H1):0.5,E);".parse().unwrap();
//! let mut fitter = Fitter::new(perfect_data(&truth).into(), Model::default());
//! let mut guess: Network = "(((A,B),#H1),(C,(D)#H1),E);".parse().unwrap();
//! assert!(fitter.fit(&mut guess) < 1e-9);
//! assert!((guess.cycles()[0].gamma - 0.3).abs() < 1e-5);
//! ```

mod blobs;
mod classes;
mod coverage;
mod derivatives;
mod descent;
mod fitter;
mod identify;
mod kernels;
mod newton;
mod sums;
#[cfg(test)]
mod tests;

pub use coverage::Coverage;
pub use descent::Goal;
pub use fitter::Fitter;
pub use identify::Ambiguity;
