//! The CFs of a tree on four taxa (the paper's S1 Text, section 1.1, network 5), on which all others are built.

use crate::quartets::Cfs;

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

/// The survival that the tree 12|34 would need to have these CFs, of which the last two must be equal.
///
/// It undoes [`tree_cfs`], and so lets a blob stand in for an edge (S1 Text, section 1.2). Unlike a real
/// edge's survival it can exceed 1, because gene flow can make 12|34 the rarest quartet.
pub fn equivalent_survival([_, second, third]: Cfs) -> f64 {
    1.5 * (second + third)
}

/// The survival of an edge, where a missing length counts as 0.
pub fn survival_of(length: Option<f64>) -> f64 {
    libm::exp(-length.unwrap_or(0.0))
}

/// The length of an edge that has this survival. A survival within rounding of 1 gives exactly 0.
pub fn length_of(survival: f64) -> f64 {
    if survival >= 1.0 - 1e-10 { 0.0 } else { -libm::log(survival) }
}
