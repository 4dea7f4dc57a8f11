//! The cycle that a reticulation makes, and the clades round it.
//!
//! Both are taken in the major tree: that is, with the other hybrids' minor edges left out.

use super::{HalfEdge, Network, Node};
use crate::quartets::Taxon;

/// Nodes are numbered round the cycle, from 0 at the hybrid and 1 at the minor edge's origin.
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
    /// The size of the hybrid's *own cycle*: its nodes, but for those that other hybrids add to it.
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

    /// The same for the major edge.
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

    /// Looks for `hybrid` beyond `edge`, in the blob's part of the major tree, and lists the way backwards.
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

    fn major_edges_after(&self, edge: HalfEdge) -> impl Iterator<Item = HalfEdge> {
        let entry = self.twin(edge);
        self.half_edges(entry.node()).filter(move |&next| next != entry && !self.is_minor(next))
    }

    fn leads_to_taxa(&self, edge: HalfEdge) -> bool {
        !self.in_cycle(edge) || self.major_edges_after(edge).any(|next| self.leads_to_taxa(next))
    }

    /// The taxa beyond an edge in the major tree, sorted. Where there are none, as beyond an edge that
    /// leads only to minor edges, they are the taxa below those.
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
