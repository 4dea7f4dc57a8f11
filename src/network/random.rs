//! Random networks, for simulations and tests.

use super::{HalfEdge, Network};
use crate::quartets::Taxa;
use crate::random::{Rng, below, between, shuffle};

impl Network {
    /// A random tree on `count` taxa (4 or more, named `t01`, `t02`, …) with `h` random reticulations,
    /// or as many as found room. Each step must leave a network that `accept`s, of any level. Every edge is 0.2 to
    /// 1.5 long, and each minor γ is 0.1 to 0.45.
    pub fn random(rng: &mut Rng, count: usize, h: usize, accept: impl Fn(&Self) -> bool) -> Self {
        let width = count.to_string().len().max(2);
        let taxa = Taxa::new((1..=count).map(|number| format!("t{number:0width$}")));
        let mut order: Vec<_> = taxa.iter().collect();
        shuffle(rng, &mut order);
        let mut network = Self::pair(taxa, [order[0], order[1]]);
        for &taxon in &order[2..] {
            network.attach(taxon, network.random_edge(rng));
        }
        for _ in 0..2000 * h {
            let mut grown = network.clone();
            let (donor, recipient) = (grown.random_edge(rng), grown.random_edge(rng));
            let recipient = if below(rng, 2) == 0 { recipient } else { grown.twin(recipient) };
            let added = grown.add_reticulation(donor, recipient, between(rng, 0.1, 0.45)).is_ok();
            if added && grown.can_be_rooted() && grown.check_size().is_ok() && accept(&grown) {
                network = grown;
            }
            if network.h() == h {
                break;
            }
        }
        for edge in network.edges().collect::<Vec<_>>() {
            network.set_length(edge, Some(between(rng, 0.2, 1.5)));
        }
        network
    }

    pub fn random_edge(&self, rng: &mut Rng) -> HalfEdge {
        let edges: Vec<HalfEdge> = self.edges().collect();
        edges[below(rng, edges.len())]
    }
}
