//! The biology: what the network multispecies coalescent expects of four taxa.
//!
//! "The paper" is Solís-Lemus and Ané (2016). Lineages are followed back in time. Two in one population
//! coalesce at rate 1 per coalescent unit, so they stay apart along an edge of length t with the chance
//! exp(−t). We call that chance the edge's *survival*, and use it in place of t because every formula is
//! linear in it. At a hybrid each lineage takes one parent with the chance γ, or else the other.
//!
//! A *set* is four taxa, and a *quartet* is one of the three ways to pair them. Quartets are numbered 0 for
//! 12|34, 1 for 13|24 and 2 for 14|23. The first two of four lineages to coalesce decide a gene's quartet,
//! and the chance of each quartet is its expected concordance factor (CF).
//!
//! | Read in this order | For | In the paper |
//! |---|---|---|
//! | `tree` | The CFs of a tree | S1 Text 1.1, network 5 |
//! | `inheritance` | The choice of a parent at a hybrid | Models |
//! | `displayed`, `lineages` | The CFs of four lineages that enter one blob | S1 Text 1.1 and 1.3 |
//! | `expected` | The CFs of any set in a whole network | S1 Text 1.2 |
//! | `score` | How far the observed CFs are from those | Equation 1 |
//! | `shape`, `ridge`, `rank` | What the CFs can and cannot identify | S1 Text 2 and 3 |
//! | `simulate`, `sites` | Random gene trees; site patterns in place of gene trees | |
//!
//! The words for the parts of a network (blob, port, skeleton, foot, galled) are those of
//! [`Blob`](crate::network::Blob). The few functions that are marked `#[inline(always)]` are shared with the
//! inner loops of [`crate::fit`].
//!
//! ```
//! use quartweave::model::{Expected, Rho};
//! use quartweave::network::Network;
//!
//! let tree: Network = "((A,B):1,C,D);".parse().unwrap();
//! let [major, minor, _] = Expected::new(&tree, Rho::INDEPENDENT).cfs([0, 1, 2, 3]);
//! assert!((minor - (-1f64).exp() / 3.0).abs() < 1e-15 && major > minor);
//! ```

mod bounds;
mod displayed;
mod expected;
mod inheritance;
mod lineages;
mod rank;
mod ridge;
mod score;
mod shape;
mod simulate;
mod sites;
#[cfg(test)]
pub(crate) mod tests;
mod tree;

pub use bounds::{Bounds, MAX_LENGTH, MIN_GAMMA};
pub use displayed::{Displayed, Routes, Skeleton};
pub use expected::{Expected, perfect_data};
pub use inheritance::{Inheritance, Rho, Route};
pub use lineages::{Event, Histories, Transition};
pub use rank::{Rank, jacobian_rank};
pub use ridge::Ridge;
pub use score::{Model, SET_WEIGHT, Weighting, divergence};
pub use shape::Shape;
pub use simulate::{DEFAULT_LENGTH, Genealogy, Simulator};
pub use sites::{Evidence, Times};
pub use tree::{equivalent_survival, length_of, survival_of, tree_cfs};
