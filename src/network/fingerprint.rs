//! Hashes of a topology, whatever its lengths, its γ and the numbering of its nodes.
//!
//! The *fingerprint* is for telling whether two networks are the same. It takes several passes over the network.
//! The *split hash* takes one, and is for the search, which hashes every candidate.

use super::{HalfEdge, Network};
use crate::random::scramble;

impl Network {
    /// A hash that is the same for two networks on the same taxa when they have the same semi-directed topology.
    pub fn fingerprint(&self) -> u64 {
        self.refine_colours(|half| self.is_parent(half).into())
    }

    /// The same, but blind to which edges are hybrid edges.
    pub fn undirected_fingerprint(&self) -> u64 {
        self.refine_colours(|_| 0)
    }

    /// Colour refinement (Weisfeiler and Leman): a leaf starts with a colour of its own, and each node
    /// takes in its neighbours' colours, until that tells no more nodes apart.
    fn refine_colours(&self, direction: impl Fn(HalfEdge) -> u64) -> u64 {
        let mut colours: Vec<u64> = (0..self.node_bound())
            .map(|node| self.taxon(node).map_or(0, |taxon| 1 + u64::from(taxon)))
            .collect();
        let mut distinct = 0;
        loop {
            let seen_along = |half: HalfEdge| {
                scramble(
                    scramble(colours[self.across(half)]) ^ (direction(half) + 2 * direction(self.twin(half))),
                )
            };
            let refined =
                |node| scramble(self.half_edges(node).map(seen_along).fold(colours[node], u64::wrapping_add));
            colours = (0..self.node_bound()).map(refined).collect();
            let mut present: Vec<u64> = self.nodes().map(|node| colours[node]).collect();
            let total = present.iter().copied().fold(0, u64::wrapping_add);
            present.sort_unstable();
            present.dedup();
            if std::mem::replace(&mut distinct, present.len()) >= present.len() {
                return total;
            }
        }
    }

    /// A quicker hash, or `None` if the network cannot be rooted.
    ///
    /// It is a sum over the edges, each hashed by its *split*: the taxa on its two sides. Edges that a move
    /// leaves alone cancel, so the difference of two hashes identifies the move whatever the rest of the
    /// network is. Different networks with overlapping cycles can share a hash, though very seldom.
    pub fn split_hash(&self) -> Option<u64> {
        // A set of taxa is hashed as the sum of its members' hashes. Half of the sum below a hybrid is sent up
        // each of its two edges, so that above the cycle each taxon counts once again. To make halving exact,
        // sums are modulo 2⁶⁴ − 1. There, rotating right by one bit halves a number, and `!` negates it.
        let add = |first: u64, second: u64| {
            let (sum, carry) = first.overflowing_add(second);
            sum + u64::from(carry)
        };
        let edges = self.top_down()?;
        let mut below: Vec<u64> = (0..self.node_bound())
            .map(|node| self.taxon(node).map_or(0, |taxon| scramble(taxon.into())))
            .collect();
        let all = below.iter().copied().fold(0, add);
        let mut hash = 0u64;
        for &edge in edges.iter().rev() {
            let is_hybrid_edge = self.is_parent(self.twin(edge));
            let clade = below[self.across(edge)].rotate_right(is_hybrid_edge.into());
            below[edge.node()] = add(below[edge.node()], clade);
            // The lesser of the two sides is taken, so that it does not matter on which the root is.
            let rest = add(all, !clade);
            hash = hash.wrapping_add(scramble(clade.min(rest)));
        }
        Some(hash)
    }
}
