//! The cycle that a reticulation makes.

use super::{HalfEdge, Network, Node};

/// Ports are numbered round the cycle, from 0 below the hybrid and 1 at the minor edge's origin.
#[derive(Clone, Debug, PartialEq)]
pub struct Cycle {
    /// The cut edges, seen from the cycle.
    pub ports: Vec<HalfEdge>,
    /// Edge `i` is seen from port `i` and leads to the next. The first is the minor hybrid edge,
    /// and the last the major one.
    pub edges: Vec<HalfEdge>,
    /// The minor edge's inheritance: at most one half.
    pub gamma: f64,
}

impl Cycle {
    pub fn size(&self) -> usize {
        self.ports.len()
    }

    pub fn hybrid(&self) -> Node {
        self.ports[0].node()
    }

    /// The port below the hybrid.
    pub fn recipient(&self) -> HalfEdge {
        self.ports[0]
    }

    /// The port at the origin of the minor edge.
    pub fn donor(&self) -> HalfEdge {
        self.ports[1]
    }

    /// The port at the origin of the major edge.
    pub fn major_sister(&self) -> HalfEdge {
        self.ports[self.size() - 1]
    }
}

impl Network {
    /// One for each hybrid, in the order of their node numbers.
    pub fn cycles(&self) -> Vec<Cycle> {
        self.hybrids().map(|hybrid| self.cycle(hybrid)).collect()
    }

    pub fn cycle(&self, hybrid: Node) -> Cycle {
        let [minor, _] = self.parents(hybrid);
        let edges: Vec<HalfEdge> = self.round(minor).collect();
        let ports = edges.iter().map(|edge| self.port(edge.node())).collect();
        Cycle { ports, edges, gamma: self.gamma(minor).unwrap_or(0.5) }
    }

    /// A hybrid's minor and major edges, seen from it.
    pub fn parents(&self, hybrid: Node) -> [HalfEdge; 2] {
        let [first, second] = self.siblings(self.port(hybrid));
        if self.gamma(first) <= self.gamma(second) { [first, second] } else { [second, first] }
    }

    /// The cut edge at a node of a cycle.
    pub fn port(&self, node: Node) -> HalfEdge {
        let slot = (0..2).find(|&slot| !self.in_cycle(HalfEdge::new(node, slot)));
        HalfEdge::new(node, slot.unwrap_or(2))
    }

    /// The edges of a cycle, once round from `first` and in its direction.
    pub fn round(&self, first: HalfEdge) -> impl Iterator<Item = HalfEdge> + Clone {
        std::iter::successors(Some(first), move |&edge| {
            let [left, right] = self.siblings(self.twin(edge));
            Some(if self.in_cycle(left) { left } else { right }).filter(|&next| next != first)
        })
    }

    /// The other ports of the junction that `port` belongs to, in order round it. A leaf has none.
    pub fn other_ports(&self, port: HalfEdge) -> impl Iterator<Item = HalfEdge> + Clone {
        let [first, second] = self.siblings(port);
        let ordinary = self.is_ordinary(port.node()).then_some([first, second]);
        let ring = self.in_cycle(first).then(|| self.round(first).skip(1).map(|edge| self.port(edge.node())));
        ordinary.into_iter().flatten().chain(ring.into_iter().flatten())
    }
}
