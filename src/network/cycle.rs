//! The cycle that a reticulation makes, and the clades round it.
//!
//! A hybrid's *cycle* is its minor edge, with the path in the major tree that joins that edge's ends. In a
//! level-1 network this is the paper's cycle, and its size is the paper's k. Nodes are numbered round it:
//!
//! ```text
//!     ports[1]    ports[2]    ports[3]
//!        |           |           |
//!        1--edges[1]-2--edges[2]-3
//!         \                     /
//!       edges[0]            edges[3]
//!        (minor)             (major)
//!           `------> 0 <------'
//!                    |
//!                 ports[0]
//! ```
//!
//! Where cycles overlap, some of those nodes are there only for the sake of other hybrids' edges. The hybrid's
//! *own cycle* is what is left without them. Finding a cycle takes time in proportion to the size of its blob.

use super::{HalfEdge, Network, Node};
use crate::quartets::Taxon;

/// A hybrid's cycle. Its nodes are numbered from 0 at the hybrid and 1 at the minor edge's origin.
#[derive(Clone, Debug, PartialEq)]
pub struct Cycle {
    /// At each node, the edge that leaves the cycle. It is a cut edge unless another cycle overlaps.
    pub ports: Vec<HalfEdge>,
    /// Edge `i` is seen from node `i` and leads to the next. The first is the minor hybrid edge,
    /// and the last the major one.
    pub edges: Vec<HalfEdge>,
    /// The minor edge's inheritance: at most one half.
    pub gamma: f64,
    own_size: usize,
    donor: HalfEdge,
    major_sister: HalfEdge,
}

impl Cycle {
    /// The number of nodes on the hybrid's own cycle: 3 for a triangle, and 4 for a diamond.
    pub fn size(&self) -> usize {
        self.own_size
    }

    pub fn hybrid(&self) -> Node {
        self.ports[0].node()
    }

    /// The port below the hybrid.
    pub fn recipient(&self) -> HalfEdge {
        self.ports[0]
    }

    /// The port nearest to the origin of the minor edge that has taxa beyond it.
    pub fn donor(&self) -> HalfEdge {
        self.donor
    }

    /// The port nearest to the origin of the major edge that has taxa beyond it.
    pub fn major_sister(&self) -> HalfEdge {
        self.major_sister
    }
}

impl Network {
    /// One for each hybrid, in the order of their node numbers.
    pub fn cycles(&self) -> Vec<Cycle> {
        self.hybrids().map(|hybrid| self.cycle(hybrid)).collect()
    }

    pub fn cycle(&self, hybrid: Node) -> Cycle {
        let minor = self.minor_edge(hybrid);
        let mut edges = Vec::new();
        self.find_way_back(minor, hybrid, &mut edges);
        edges.reverse();
        let mut ports = vec![self.child_edge(hybrid)];
        // Between each two edges of the cycle is a node, whose third edge is its port.
        for pair in edges.windows(2) {
            ports.extend(self.siblings(self.twin(pair[0])).into_iter().find(|&half| half != pair[1]));
        }
        let around = ports[1..].iter().copied();
        let mut clades = around.clone().filter(|&port| !self.is_minor(port) && self.leads_to_taxa(port));
        Cycle {
            gamma: self.gamma(minor).unwrap_or(0.5),
            own_size: 1 + around.filter(|&port| !self.is_hybrid_edge(port)).count(),
            donor: clades.clone().next().unwrap_or(ports[1]),
            major_sister: clades.next_back().unwrap_or(ports[ports.len() - 1]),
            ports,
            edges,
        }
    }

    /// Whether `hybrid` can be reached by way of `edge`, along edges of the blob that are not minor edges. If
    /// so, the edges of that path are added to `way`, with the last first.
    fn find_way_back(&self, edge: HalfEdge, hybrid: Node, way: &mut Vec<HalfEdge>) -> bool {
        let found = self.across(edge) == hybrid
            || self
                .major_edges_after(edge)
                .any(|next| self.in_cycle(next) && self.find_way_back(next, hybrid, way));
        if found {
            way.push(edge);
        }
        found
    }

    /// The edges of the major tree that lead on from the far end of `edge`.
    fn major_edges_after(&self, edge: HalfEdge) -> impl Iterator<Item = HalfEdge> {
        let entry = self.twin(edge);
        self.half_edges(entry.node()).filter(move |&next| next != entry && !self.is_minor(next))
    }

    /// Whether there is any taxon beyond `edge` in the major tree. Beyond a cut edge there always is.
    fn leads_to_taxa(&self, edge: HalfEdge) -> bool {
        !self.in_cycle(edge) || self.major_edges_after(edge).any(|next| self.leads_to_taxa(next))
    }

    /// The taxa beyond an edge in the major tree, sorted. An edge may lead only to minor edges, and so to no
    /// taxon of that tree. It then gets the taxa below those edges' hybrids, so that it can still be named.
    pub fn taxa_beyond(&self, edge: HalfEdge) -> Vec<Taxon> {
        let (mut taxa, mut waiting, mut hybrids) = (Vec::new(), vec![edge], Vec::new());
        let mut below_minor_edges = Vec::new();
        while let Some(edge) = waiting.pop() {
            let (entry, node) = (self.twin(edge), self.across(edge));
            if !self.is_minor(edge) {
                taxa.extend(self.taxon(node));
                waiting.extend(self.half_edges(node).filter(|&next| next != entry));
            } else if self.is_parent(entry) && !hybrids.contains(&node) {
                hybrids.push(node);
                below_minor_edges.push(self.child_edge(node));
            }
            if waiting.is_empty() && taxa.is_empty() {
                waiting.append(&mut below_minor_edges);
            }
        }
        taxa.sort_unstable();
        taxa.dedup();
        taxa
    }

    pub fn names_beyond(&self, edge: HalfEdge) -> Vec<String> {
        self.taxa_beyond(edge).into_iter().map(|taxon| self.taxa().name(taxon).to_owned()).collect()
    }
}
