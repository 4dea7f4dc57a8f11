//! Random networks, for simulations and tests.

use std::ops::Range;

use super::{HalfEdge, Network};
use crate::quartets::Taxa;
use crate::random::{Rng, below, between, one_in, shuffle};

/// How many random pairs of edges are tried for each reticulation, before it is taken that there is no room.
const TRIES_PER_RETICULATION: usize = 2000;
/// The edges are short enough for genes to disagree, and long enough for the topology to show.
const LENGTHS: Range<f64> = 0.2..1.5;
/// A minor γ is far enough from 0 to be detected, and far enough from one half to be told from the major.
const MINOR_GAMMAS: Range<f64> = 0.1..0.45;

impl Network {
    /// A random tree on `count` taxa (4 or more, named `t01`, `t02`, …) with `h` random reticulations, or as
    /// many as found room. A reticulation is kept only if `accept` is true of the network with it: that is
    /// the only limit on the level. Every edge is 0.2 to 1.5 long, and each minor γ is 0.1 to 0.45.
    pub fn random(rng: &mut Rng, count: usize, h: usize, accept: impl Fn(&Self) -> bool) -> Self {
        let width = count.to_string().len().max(2);
        let taxa = Taxa::new((1..=count).map(|number| format!("t{number:0width$}")));
        let mut order: Vec<_> = taxa.iter().collect();
        shuffle(rng, &mut order);
        let mut network = Self::pair(taxa, [order[0], order[1]]);
        for &taxon in &order[2..] {
            network.attach(taxon, network.random_edge(rng));
        }
        for _ in 0..TRIES_PER_RETICULATION * h {
            let mut grown = network.clone();
            let (donor, recipient) = (grown.random_edge(rng), grown.random_edge(rng));
            let recipient = if one_in(rng, 2) { recipient } else { grown.twin(recipient) };
            let added = grown
                .add_reticulation(donor, recipient, between(rng, MINOR_GAMMAS.start, MINOR_GAMMAS.end))
                .is_ok();
            if added && grown.can_be_rooted() && grown.check_size().is_ok() && accept(&grown) {
                network = grown;
            }
            if network.h() == h {
                break;
            }
        }
        for edge in network.edges().collect::<Vec<_>>() {
            network.set_length(edge, Some(between(rng, LENGTHS.start, LENGTHS.end)));
        }
        network
    }

    pub fn random_edge(&self, rng: &mut Rng) -> HalfEdge {
        let edges: Vec<HalfEdge> = self.edges().collect();
        edges[below(rng, edges.len())]
    }
}
