//! How two networks on the same taxa differ.

use std::collections::BTreeSet;

use serde::Serialize;

use crate::network::{Network, Outline, Rooted};
use crate::quartets::Taxon;
use crate::random::scramble;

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
    let [ours, theirs] = [first, second].map(|network| -> Vec<Vec<u64>> {
        network.rootings().map(|rooting| clusters(network, &rooting.rooted)).collect()
    });
    let distances = ours.iter().flat_map(|ours| theirs.iter().map(move |theirs| unshared(ours, theirs)));
    Comparison {
        same: first.fingerprint() == second.fingerprint(),
        same_undirected: first.undirected_fingerprint() == second.undirected_fingerprint(),
        robinson_foulds: major_splits(first).symmetric_difference(&major_splits(second)).count(),
        hardwired: distances.min().unwrap_or(0),
    }
}

/// For each internal edge of the major tree, the side without the first taxon.
pub(super) fn major_splits(network: &Network) -> BTreeSet<Vec<Taxon>> {
    let tree = network.major_tree();
    let outline = Outline::of(&tree);
    let halves =
        tree.edges().filter(|&edge| !tree.is_external(edge)).flat_map(|edge| [edge, tree.twin(edge)]);
    let sides = halves.map(|half| outline.taxa(outline.span(half))).filter(|side| !side.contains(&0));
    sides.map(|side| side.iter().copied().collect::<BTreeSet<_>>().into_iter().collect()).collect()
}

/// Sorted hashes of the taxa below each inner node but the root, telling hybrids from the others.
fn clusters(network: &Network, rooted: &Rooted) -> Vec<u64> {
    let (children, parents) = (rooted.child_edges(), rooted.parent_edges());
    let mut below = vec![vec![0u64; network.taxa().len().div_ceil(64)]; children.len()];
    let mut clusters = Vec::new();
    for node in rooted.top_down().unwrap_or_default().into_iter().skip(1).rev() {
        let mut taxa = std::mem::take(&mut below[node]);
        for &edge in &children[node] {
            taxa.iter_mut().zip(&below[rooted.edges[edge].child]).for_each(|(word, child)| *word |= child);
        }
        match network.taxa().find(&rooted.names[node]).filter(|_| children[node].is_empty()) {
            Some(taxon) => taxa[usize::from(taxon) / 64] |= 1 << (taxon % 64),
            None => clusters.push(
                taxa.iter().fold(parents[node].len() as u64, |hash, word| scramble(scramble(hash) ^ word)),
            ),
        }
        below[node] = taxa;
    }
    clusters.sort_unstable();
    clusters
}

/// The items that two sorted lists do not share.
fn unshared(first: &[u64], second: &[u64]) -> usize {
    let (mut i, mut j, mut shared) = (0, 0, 0);
    while let (Some(left), Some(right)) = (first.get(i), second.get(j)) {
        shared += usize::from(left == right);
        (i, j) = (i + usize::from(left <= right), j + usize::from(right <= left));
    }
    first.len() + second.len() - 2 * shared
}
