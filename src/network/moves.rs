//! Changes of topology, from which the paper's five moves are made ("Network estimation procedure").
//!
//! Each costs O(n) for n taxa, to find the cycles again. A change can leave a network that is no possible
//! history, as when a hybrid becomes its own ancestor. [`Network::can_be_rooted`] tells, and little else may be
//! asked of a network that fails it.

use super::graph::Role;
use super::{HalfEdge, Network, Node};
use crate::quartets::Taxon;

/// Why a reticulation cannot join two edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("a reticulation must join two different edges")]
    SameEdge,
}

impl Network {
    /// Hangs an unattached taxon on the middle of an edge.
    pub fn attach(&mut self, taxon: Taxon, onto: HalfEdge) {
        let loose = self.subdivide(onto);
        self.join(loose, self.leaf_edge(taxon), None);
        self.find_cycles();
    }

    /// Adds a hybrid edge from the middle of `donor` to the middle of `recipient`, and returns the new hybrid.
    /// The taxa beyond `recipient` come to be below it, and inherit the share `gamma` by the new edge.
    pub fn add_reticulation(
        &mut self,
        donor: HalfEdge,
        recipient: HalfEdge,
        gamma: f64,
    ) -> Result<Node, Refusal> {
        if self.edge(donor) == self.edge(recipient) {
            return Err(Refusal::SameEdge);
        }
        let (origin, minor) = (self.subdivide(donor), self.subdivide(recipient));
        self.join(origin, minor, None);
        self.set_role(minor, Role::Parent(gamma));
        // Now that `recipient` has been subdivided, its twin is at the hybrid.
        self.set_role(self.twin(recipient), Role::Parent(1.0 - gamma));
        self.find_cycles();
        Ok(minor.node())
    }

    /// The network without some hybrid edges, and without whatever then leads to no taxon. Each edge is seen
    /// from its hybrid, and no two are of the same hybrid.
    ///
    /// A strongly tree-child network keeps the numbers of its nodes. Any other is rebuilt, and comes back
    /// unchanged if that fails.
    pub fn without_hybrid_edges(&self, parents: &[HalfEdge]) -> Self {
        let mut rest = self.clone();
        if !self.is_strongly_tree_child() && !parents.is_empty() {
            return self.rebuilt_without(parents).unwrap_or(rest);
        }
        for &parent in parents {
            let origin = rest.twin(parent);
            rest.siblings(parent).into_iter().for_each(|half| rest.set_role(half, Role::Plain));
            rest.suppress(parent);
            rest.suppress(origin);
        }
        rest.find_cycles();
        rest
    }

    /// Where hybrid edges touch, taking one out can leave others that lead nowhere. So the edges are taken out
    /// of a rooted form, and unrooting that drops whatever no longer leads to a taxon.
    fn rebuilt_without(&self, parents: &[HalfEdge]) -> Option<Self> {
        let mut rooting = self.root_anywhere();
        // A hybrid that loses its children becomes a leaf, and its tag could pass for a taxon's name.
        for edge in rooting.rooted.edges.iter().filter(|edge| edge.gamma.is_some()) {
            rooting.rooted.names[edge.child].clear();
        }
        let mut is_removed = rooting.edges.iter().map(|&edge| parents.contains(&self.twin(edge)));
        rooting.rooted.edges.retain(|_| is_removed.next() == Some(false));
        Self::from_rooted_keeping(&rooting.rooted, |name| !name.is_empty()).ok()?.among(self.taxa())
    }

    /// Takes out the minor edge of each chosen hybrid.
    pub fn without_minor_edges(&self, chosen: impl Fn(Node) -> bool) -> Self {
        let hybrids = self.hybrids().filter(|&hybrid| chosen(hybrid));
        self.without_hybrid_edges(&hybrids.map(|hybrid| self.minor_edge(hybrid)).collect::<Vec<_>>())
    }

    /// The tree that is left without the minor hybrid edges.
    pub fn major_tree(&self) -> Self {
        self.without_minor_edges(|_| true)
    }

    /// The major tree, to be written to a file. Its edges are chains of the network's, and here a chain has no
    /// length if any part has none. [`major_tree`](Self::major_tree) keeps the sum of the known parts, which
    /// suits a fit, but in a file would pass for the whole.
    pub fn major_tree_with_whole_lengths(&self) -> Self {
        // In a copy, each unknown length is 1 and each known one 0. Pruned alike, it counts each chain's unknowns.
        let mut unknown = self.clone();
        self.edges().for_each(|edge| unknown.set_length(edge, Some(self.length(edge).map_or(1.0, |_| 0.0))));
        let (mut tree, unknown) = (self.major_tree(), unknown.major_tree());
        unknown
            .edges()
            .filter(|&edge| unknown.length(edge) > Some(0.0))
            .for_each(|edge| tree.set_length(edge, None));
        tree
    }

    /// Makes another node of a hybrid's [cycle](Self::cycle) the hybrid. Of that node's two edges on the cycle,
    /// the one that leads on in the order of [`Cycle::edges`](super::Cycle::edges) inherits `gamma`, and the
    /// other the rest. Does nothing if the node is not on the cycle, or if either edge is another hybrid's.
    pub fn move_hybrid(&mut self, hybrid: Node, to: Node, gamma: f64) {
        let cycle = self.cycle(hybrid);
        let Some(place) = cycle.edges.iter().position(|edge| edge.node() == to) else { return };
        let parents = self.siblings(cycle.ports[place]);
        let is_taken = |half: HalfEdge| self.is_hybrid_edge(half) && self.across(half) != hybrid;
        if place > 0 && parents.into_iter().any(is_taken) {
            return;
        }
        for half in self.parents(hybrid) {
            self.set_role(half, Role::Plain);
        }
        for half in parents {
            self.set_role(half, Role::Parent(if half == cycle.edges[place] { gamma } else { 1.0 - gamma }));
        }
    }

    /// Reverses the minor edge, so that donor and recipient change places. Returns the new hybrid.
    pub fn flip(&mut self, hybrid: Node) -> Node {
        let minor = self.minor_edge(hybrid);
        let origin = self.across(minor);
        self.move_hybrid(hybrid, origin, 1.0 - self.gamma(minor).unwrap_or(0.5));
        origin
    }

    /// Moves the near end of `edge`, with all that is beyond the edge, to the middle of `onto`. If just one
    /// edge lay between those two, this is a nearest-neighbour interchange (NNI).
    ///
    /// The near end must be an inner node that is neither a hybrid nor on a 2-cycle, and `onto` must not be
    /// one of its edges.
    pub fn regraft(&mut self, edge: HalfEdge, onto: HalfEdge) {
        let (moved, length) = (self.twin(edge), self.length(edge));
        self.suppress(edge);
        let loose = self.subdivide(onto);
        self.join(loose, moved, length);
        self.find_cycles();
    }
}
