//! How two networks on the same taxa differ.

use std::collections::BTreeSet;

use serde::Serialize;

use super::clusters::hardwired_distance;
use crate::network::{Network, Outline};
use crate::quartets::Taxon;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Comparison {
    /// The same semi-directed topology.
    pub same: bool,
    /// The same, if the directions of the hybrid edges are ignored.
    pub same_undirected: bool,
    /// The splits that are in one major tree and not in the other.
    pub robinson_foulds: usize,
    /// The hardwired clusters that are in one network and not in the other, each rooted where that
    /// number is least.
    pub hardwired: usize,
}

/// Both must be on the same taxa.
pub fn compare(first: &Network, second: &Network) -> Comparison {
    Comparison {
        same: first.fingerprint() == second.fingerprint(),
        same_undirected: first.undirected_fingerprint() == second.undirected_fingerprint(),
        robinson_foulds: major_splits(first).symmetric_difference(&major_splits(second)).count(),
        hardwired: hardwired_distance(first, second),
    }
}

/// For each internal edge of the major tree, the side without the first taxon.
pub(super) fn major_splits(network: &Network) -> BTreeSet<Vec<Taxon>> {
    let tree = network.major_tree();
    let outline = Outline::of(&tree);
    let halves =
        tree.edges().filter(|&edge| !tree.is_external(edge)).flat_map(|edge| [edge, tree.twin(edge)]);
    let sides = halves.map(|half| outline.taxa(outline.span(half))).filter(|side| !side.contains(&0));
    sides
        .map(|side| {
            let mut sorted = side.to_vec();
            sorted.sort_unstable();
            sorted
        })
        .collect()
}
