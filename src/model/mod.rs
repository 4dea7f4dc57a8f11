//! The biology: what the network multispecies coalescent expects of four taxa.
//!
//! Lineages are followed back in time. Two in one population coalesce at rate 1 per coalescent unit,
//! so they stay apart along an edge of length t with the chance exp(−t): the edge's *survival*. At a
//! hybrid each lineage takes one parent or the other, by γ. The first two of four lineages to coalesce
//! decide the gene's quartet, and the chance of each quartet is its expected concordance factor (CF).
//!
//! "The paper" is Solís-Lemus and Ané (2016). Its equation 1 is the pseudolikelihood, which we give as
//! a pseudo-deviance on SNaQ's scale: 100 · Σ obs · ln(obs / exp), over the three quartets of every set.
//!
//! ```
//! use quartweave::model::{Expected, Rho};
//! use quartweave::network::Network;
//!
//! let tree: Network = "((A,B):1,C,D);".parse().unwrap();
//! let [major, minor, _] = Expected::new(&tree, Rho::INDEPENDENT).cfs([0, 1, 2, 3]);
//! assert!((minor - (-1f64).exp() / 3.0).abs() < 1e-15 && major > minor);
//! ```

mod displayed;
mod expected;
mod inheritance;
mod lineages;
mod rank;
mod ridge;
mod shape;
mod simulate;
mod sites;
#[cfg(test)]
pub(crate) mod tests;

use serde::{Deserialize, Serialize};

pub use displayed::{Displayed, Routes, Skeleton};
pub use expected::{Expected, divergence, perfect_data};
pub use inheritance::{Inheritance, Rho, Route};
pub use lineages::{Event, Histories, Transition};
pub use rank::{Rank, jacobian_rank};
pub use ridge::Ridge;
pub use shape::Shape;
pub use simulate::{DEFAULT_LENGTH, Genealogy, Simulator};
pub use sites::{Evidence, Times};

use crate::network::{Network, Vertex};
use crate::quartets::{Cfs, Observed};

/// The longest edge that is fitted, in coalescent units.
pub const MAX_LENGTH: f64 = 10.0;
/// The least γ that is fitted. A reticulation that ends there adds nothing.
pub const MIN_GAMMA: f64 = 1e-7;
/// The mean weight of a set in the score.
pub const SET_WEIGHT: f64 = 100.0;

/// What the user chooses about the score.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Model {
    pub weighting: Weighting,
    pub rho: Rho,
    pub evidence: Evidence,
}

/// For gene trees.
impl From<Rho> for Model {
    fn from(rho: Rho) -> Self {
        Self { rho, ..Self::default() }
    }
}

impl Model {
    /// Whether it expects the CFs that the paper does, so that the paper's [ridges](Ridge) hold.
    pub fn is_the_papers(self) -> bool {
        (self.rho, self.evidence) == (Rho::INDEPENDENT, Evidence::Genes)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Weighting {
    /// Every set weighs the same, as in SNaQ.
    #[default]
    Equal,
    /// Each by its number of genes, as in the paper's equation 1.
    Genes,
}

impl Weighting {
    /// A set's weight, before all are scaled to a mean of [`SET_WEIGHT`].
    #[inline(always)]
    pub fn share(self, set: &Observed) -> f64 {
        // That scaling would overflow on counts near 1e-300. A power of two lifts them, and changes no digit.
        const LIFT: f64 = (1u128 << 127) as f64 * (1u128 << 127) as f64;
        if self == Self::Genes { LIFT * set.genes } else { 1.0 }
    }
}

/// The CFs of a tree that shows this `quartet`, and whose internal edge has this survival.
///
/// Lineages that do not coalesce on that edge give each quartet equally often. So the tree's own has
/// the CF 1 − ⅔·exp(−t) and each other ⅓·exp(−t), as in the paper's formula for a tree.
#[inline(always)]
pub fn tree_cfs(quartet: usize, survival: f64) -> Cfs {
    let mut cfs = [survival * (1.0 / 3.0); 3];
    cfs[quartet] = 1.0 - survival * (2.0 / 3.0);
    cfs
}

/// The survival of the tree 12|34 that has the same minor CFs, which must be equal. It can exceed 1.
#[inline(always)]
pub fn equivalent_survival([_, second, third]: Cfs) -> f64 {
    1.5 * (second + third)
}

/// The survival of an edge, where a missing length counts as 0.
pub fn survival_of(length: Option<f64>) -> f64 {
    libm::exp(-length.unwrap_or(0.0))
}

/// The length that has this survival. What is 0 but for rounding is 0.
pub fn length_of(survival: f64) -> f64 {
    if survival >= 1.0 - 1e-10 { 0.0 } else { -libm::log(survival) }
}

/// The one number that a vertex of a blob brings to the CFs: the survival of the edge above it or, at
/// a hybrid, the γ of its first foot.
fn value_at(network: &Network, vertex: Vertex) -> f64 {
    match vertex {
        Vertex::Root => 1.0,
        Vertex::Child { edge, .. } => survival_of(network.length(edge)),
        Vertex::Hybrid { edge, .. } => network.gamma(edge).unwrap_or(0.5),
    }
}
