//! Perturbs a network, so that the next climb starts somewhere else.

use super::Space;
use super::moves::{Additions, Move, neighbours};
use super::trials::{Scored, Trials};
use crate::network::Network;
use crate::random::{Rng, below, choose};

/// Growing greedily can leave no room for another cycle, so new ones are often kept small.
const CYCLE_LIMITS: [usize; 5] = [4, 5, 6, 8, usize::MAX];
/// An ordinary shake takes out up to so many reticulations, now and then by their major edges.
const MOST_TAKEN_OUT: usize = 4;
const MAJOR_ONE_IN: usize = 4;
/// A restart takes out all, by either edge alike, and moves the tree that is left further. A better
/// network can lie far away, with another major tree.
const RESTART_ONE_IN: usize = 5;
const MOVES_ON_RESTART: usize = 4;

impl Trials<'_> {
    /// Takes out some reticulations, makes a few random moves, and puts others in, up to `h`.
    pub fn shake(&mut self, mut network: Network, h: usize, rng: &mut Rng) -> Option<Scored> {
        let is_restart = below(rng, RESTART_ONE_IN) == 0;
        for _ in 0..if is_restart { h } else { 1 + below(rng, MOST_TAKEN_OUT) } {
            if let Some(hybrid) = choose(rng, &network.hybrids().collect::<Vec<_>>()) {
                let is_major = below(rng, if is_restart { 2 } else { MAJOR_ONE_IN }) == 0;
                let opened = network.without_hybrid_edges(&[network.parents(hybrid)[usize::from(is_major)]]);
                network = if self.admits(&opened) { opened } else { network };
            }
        }
        for _ in 0..below(rng, 3) + if h == 0 || is_restart { MOVES_ON_RESTART } else { 0 } {
            let change = random_move(&network, self.rules.space, rng);
            network = self.if_admitted(network, change);
        }
        // Half the time, the first goes in on its promise alone, which reaches those that only pay
        // after the network round them has changed.
        if network.h() < h && below(rng, 2) == 0 {
            let promising = additions(16, rng).list(self, &network);
            network = self.if_admitted(network, choose(rng, &promising));
        }
        let mut current = self.fit(network)?;
        for _ in current.network.h()..h {
            let rank = 1 + below(rng, 3);
            current = self.grow(&current, additions(6, rng), rank).pop().unwrap_or(current);
        }
        Some(current)
    }

    fn if_admitted(&mut self, network: Network, change: Option<Move>) -> Network {
        change
            .map(|change| change.applied(&network))
            .filter(|changed| self.admits(changed))
            .unwrap_or(network)
    }
}

fn additions(count: usize, rng: &mut Rng) -> Additions {
    let largest_cycle = CYCLE_LIMITS[below(rng, CYCLE_LIMITS.len())];
    Additions { count, largest_cycle, triangles: largest_cycle == usize::MAX }
}

/// A random move across one edge: the shorter of two, since long edges are seldom wrong.
fn random_move(network: &Network, space: Space, rng: &mut Rng) -> Option<Move> {
    let moves: Vec<_> = neighbours(network, space).collect();
    let length = |edge| network.length(edge).unwrap_or(f64::INFINITY);
    let drawn = [(); 2].map(|()| choose(rng, &moves)).into_iter().flatten();
    let (clade, _, onto) = drawn.min_by(|first, second| length(first.1).total_cmp(&length(second.1)))?;
    Some(Move::Regraft { clade, onto })
}
