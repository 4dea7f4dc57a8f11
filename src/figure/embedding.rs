//! Which way round each node's edges go.
//!
//! The major tree gives the taxa a preferred order. An ordinary node can always follow it; a cycle
//! has only two ways round, and takes the nearer. So taxa keep their places from one h to the next,
//! as far as the new cycle allows, though a figure knows nothing of those drawn before it.

use super::Splits;
use crate::arrange::Arrange;
use crate::network::{HalfEdge, Network};
use crate::quartets::Taxon;

pub struct Embedding<'a> {
    network: &'a Network,
    /// For each taxon, its place in the preferred order.
    pub ranks: Vec<usize>,
    /// For each node, whether its edges go against their order in the network.
    mirrored: Vec<bool>,
}

impl<'a> Embedding<'a> {
    /// Starts beyond `first`. Sister clades are put in the order of their `key`.
    pub fn new<K: Ord>(network: &'a Network, first: HalfEdge, key: impl Fn(&[Taxon]) -> K) -> Self {
        let splits = Splits::of(network);
        let mut ranks = vec![0; network.taxa().len()];
        // A root on a minor edge has no side in the major tree, so the hybrid's other edge stands in.
        let hybrid = [first, network.twin(first)].into_iter().find(|&half| network.is_parent(half));
        let start = match hybrid {
            Some(half) if splits.beyond(half).is_empty() => network.parents(half.node())[1],
            _ => first,
        };
        let (mut waiting, mut next) = (vec![network.twin(start), start], 0);
        while let Some(edge) = waiting.pop() {
            if let Some(taxon) = network.taxon(network.across(edge)) {
                (ranks[usize::from(taxon)], next) = (next, next + 1);
                continue;
            }
            let mut onward = network.siblings(network.twin(edge));
            onward.arrange_by_key(|&half| key(splits.beyond(half)));
            waiting.extend(onward.into_iter().rev().filter(|&half| !splits.beyond(half).is_empty()));
        }
        let mut embedding = Self { network, ranks, mirrored: vec![false; network.node_bound()] };
        if network.in_cycle(first) {
            embedding.lay_ring(network.twin(first), None, &splits);
        } else {
            [first, network.twin(first)].into_iter().for_each(|cut| embedding.follow(cut, &splits));
        }
        embedding
    }

    /// The other two edges at an inner node, clockwise from `entry`.
    pub fn onward(&self, entry: HalfEdge) -> [HalfEdge; 2] {
        let [first, second] = self.network.siblings(entry);
        if self.mirrored[entry.node()] { [second, first] } else { [first, second] }
    }

    fn follow(&mut self, cut: HalfEdge, splits: &Splits) {
        let (network, entry) = (self.network, self.network.twin(cut));
        let onward = network.siblings(entry);
        if network.in_cycle(onward[0]) {
            self.lay_ring(onward[0], Some(entry), splits);
        } else if network.is_ordinary(entry.node()) {
            self.mirrored[entry.node()] = self.is_backward(&onward, splits);
            onward.into_iter().for_each(|port| self.follow(port, splits));
        }
    }

    /// Lays out the cycle of the edge `start`, which is entered at that edge's node or else on it.
    fn lay_ring(&mut self, start: HalfEdge, entry: Option<HalfEdge>, splits: &Splits) {
        let network = self.network;
        let mut ring: Vec<HalfEdge> = network.round(start).collect();
        ring.rotate_left(1);
        let ports = ring.iter().map(|edge| network.port(edge.node()));
        let ports: Vec<HalfEdge> = ports.filter(|&port| Some(port) != entry).collect();
        let backward = match ports.len() {
            1 => super::splits::is_minor(network, start),
            _ => self.is_backward(&ports, splits),
        };
        for edge in ring {
            let follows_port = network.siblings(network.port(edge.node()))[0] == edge;
            self.mirrored[edge.node()] = follows_port == backward;
        }
        ports.into_iter().for_each(|port| self.follow(port, splits));
    }

    /// Whether fewer pairs of taxa are out of their preferred order when these ports are reversed.
    fn is_backward(&self, ports: &[HalfEdge], splits: &Splits) -> bool {
        let ranks = |port: HalfEdge| splits.beyond(port).iter().map(|&taxon| self.ranks[usize::from(taxon)]);
        let mut balance = 0;
        for (place, &early) in ports.iter().enumerate() {
            for late in ports[place + 1..].iter().flat_map(|&port| ranks(port)) {
                balance += ranks(early).map(|early| if early > late { 1 } else { -1 }).sum::<i64>();
            }
        }
        let [first, last] = [ports[0], ports[ports.len() - 1]].map(|port| ranks(port).min());
        balance > 0 || balance == 0 && first > last
    }
}
