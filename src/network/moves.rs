//! Changes of topology. Each keeps the network level-1; [`Network::can_be_rooted`] tells whether
//! the result is still a possible history.

use super::graph::Role;
use super::{HalfEdge, Network, Node};
use crate::quartets::Taxon;

/// Why a reticulation cannot join two edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("a reticulation must join two different edges")]
    SameEdge,
    #[error("the new cycle would touch another one, which a level-1 network does not allow")]
    TouchesCycle,
}

/// Where a hybrid edge was before it was taken out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opened {
    pub donor: HalfEdge,
    pub recipient: HalfEdge,
}

impl Network {
    /// Hangs an unattached taxon on the middle of an edge.
    pub fn attach(&mut self, taxon: Taxon, onto: HalfEdge) {
        let loose = self.subdivide(onto);
        self.join(loose, self.leaf_edge(taxon), None);
    }

    /// Adds a hybrid edge from the middle of one edge to the middle of another; returns the hybrid.
    /// Either half of each edge will do: the recipient is the side away from the donor.
    pub fn add_reticulation(
        &mut self,
        donor: HalfEdge,
        recipient: HalfEdge,
        gamma: f64,
    ) -> Result<Node, Refusal> {
        if self.edge(donor) == self.edge(recipient) {
            return Err(Refusal::SameEdge);
        }
        let mut path = Vec::new();
        let starts = [recipient, self.twin(recipient)];
        if self.in_cycle(recipient)
            || !starts.into_iter().any(|start| self.find_path(start, donor, &mut path))
        {
            return Err(Refusal::TouchesCycle);
        }
        let (last, first) = (path[0], path[path.len() - 1]);
        let near_recipient = self.twin(first);
        let origin = self.subdivide(last);
        let minor = self.subdivide(near_recipient);
        self.join(origin, minor, None);
        path.pop();
        for edge in path.into_iter().chain([near_recipient, origin]) {
            self.set_role(edge, Role::Ring);
            self.set_role(self.twin(edge), Role::Ring);
        }
        self.set_role(minor, Role::Parent(gamma));
        self.set_role(self.twin(near_recipient), Role::Parent(1.0 - gamma));
        Ok(minor.node())
    }

    /// Looks for `goal` beyond `edge`, through ordinary nodes only, and lists the way backwards.
    fn find_path(&self, edge: HalfEdge, goal: HalfEdge, path: &mut Vec<HalfEdge>) -> bool {
        let entry = self.twin(edge);
        let found = edge == goal
            || entry == goal
            || self.is_ordinary(entry.node())
                && self.siblings(entry).into_iter().any(|next| self.find_path(next, goal, path));
        if found {
            path.push(edge);
        }
        found
    }

    /// Takes out one of the two [`parents`](Self::parents) of a hybrid.
    pub fn remove_hybrid_edge(&mut self, parent: HalfEdge) -> Opened {
        let ring: Vec<HalfEdge> = self.round(parent).collect();
        let origin = self.twin(parent);
        let [below, beside] = [parent, origin].map(|half| self.twin(self.port(half.node())));
        for half in ring.iter().flat_map(|&edge| [edge, self.twin(edge)]).collect::<Vec<_>>() {
            self.set_role(half, Role::Cut);
        }
        self.suppress(parent);
        self.suppress(origin);
        Opened { donor: beside, recipient: below }
    }

    /// Makes another node of a cycle its hybrid, whose two edges then inherit `gamma` (the first in
    /// order round the cycle) and the rest.
    pub fn move_hybrid(&mut self, hybrid: Node, to: Node, gamma: f64) {
        let cycle = self.cycle(hybrid);
        let Some(&onward) = cycle.edges.iter().find(|edge| edge.node() == to) else { return };
        for half in self.parents(hybrid) {
            self.set_role(half, Role::Ring);
        }
        for half in self.siblings(self.port(to)) {
            self.set_role(half, Role::Parent(if half == onward { gamma } else { 1.0 - gamma }));
        }
    }

    /// Reverses the minor edge, so that donor and recipient change places. Returns the new hybrid.
    pub fn flip(&mut self, hybrid: Node) -> Node {
        let cycle = self.cycle(hybrid);
        let origin = cycle.donor().node();
        self.move_hybrid(hybrid, origin, 1.0 - cycle.gamma);
        origin
    }

    /// Moves all that is beyond a cut edge to the middle of `onto`, which may be on a cycle. With
    /// `onto` two edges away, this is a nearest-neighbour interchange (NNI).
    ///
    /// The cut edge must be seen from an inner node that is neither a hybrid nor on a 2-cycle, and
    /// `onto` must be neither at that node nor beyond the cut edge.
    pub fn regraft(&mut self, cut: HalfEdge, onto: HalfEdge) {
        let (moved, length) = (self.twin(cut), self.length(cut));
        self.suppress(cut);
        let loose = self.subdivide(onto);
        self.join(loose, moved, length);
    }

    /// The tree that is left without the minor hybrid edges.
    pub fn major_tree(&self) -> Self {
        self.without_minor_edges(|_| true)
    }

    /// Takes out the minor edge of each chosen hybrid.
    pub fn without_minor_edges(&self, chosen: impl Fn(Node) -> bool) -> Self {
        let mut rest = self.clone();
        for hybrid in self.hybrids().filter(|&hybrid| chosen(hybrid)) {
            rest.remove_hybrid_edge(self.parents(hybrid)[0]);
        }
        rest
    }
}
