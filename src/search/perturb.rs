//! Perturbs a network, so that the next climb starts somewhere else.
//!
//! A perturbation takes out some reticulations, makes a few random regrafts, and puts reticulations in
//! again. It has no counterpart in the paper, where only a fresh run can leave a local optimum. It costs a
//! few fits for each reticulation that goes in.

use super::additions::Additions;
use super::moves::{Move, Neighbour, neighbours};
use super::rules::Space;
use super::trials::{Scored, Trials};
use super::tuning::{
    CYCLE_LIMITS, EXTRA_MOVES_ON_RESTART, MAJOR_EDGE_ONE_IN, MAJOR_EDGE_ONE_IN_ON_RESTART, MAX_RANDOM_MOVES,
    MAX_REMOVALS, REFILL_ADDITIONS, REFILL_RANKS, RESTART_ONE_IN, UNFITTED_ADDITION_ONE_IN,
    UNFITTED_ADDITION_POOL,
};
use crate::network::Network;
use crate::random::{Rng, below, choose, one_in};

impl Trials<'_> {
    /// A fitted network some random way from the given one, with at most `h` reticulations. `None` if the
    /// rules refuse it once it is fitted.
    pub fn perturb(&mut self, mut network: Network, h: usize, rng: &mut Rng) -> Option<Scored> {
        let is_restart = one_in(rng, RESTART_ONE_IN);
        let (removals, major_one_in) = match is_restart {
            true => (h, MAJOR_EDGE_ONE_IN_ON_RESTART),
            false => (1 + below(rng, MAX_REMOVALS), MAJOR_EDGE_ONE_IN),
        };
        for _ in 0..removals {
            network = self.without_random_reticulation(network, major_one_in, rng);
        }
        let extra_moves = if h == 0 || is_restart { EXTRA_MOVES_ON_RESTART } else { 0 };
        for _ in 0..below(rng, MAX_RANDOM_MOVES + 1) + extra_moves {
            let change = random_regraft(&network, self.rules.space, rng);
            network = self.changed_if_admitted(network, change);
        }
        self.refill(network, h, rng)
    }

    fn without_random_reticulation(
        &mut self,
        network: Network,
        major_one_in: usize,
        rng: &mut Rng,
    ) -> Network {
        let Some(hybrid) = choose(rng, &network.hybrids().collect::<Vec<_>>()) else { return network };
        let edge =
            if one_in(rng, major_one_in) { network.major_edge(hybrid) } else { network.minor_edge(hybrid) };
        let reduced = network.without_hybrid_edges(&[edge]);
        if self.admits(&reduced) { reduced } else { network }
    }

    /// Fits a network, and adds good reticulations, though not always the best, until it has `h` or none helps.
    fn refill(&mut self, mut network: Network, h: usize, rng: &mut Rng) -> Option<Scored> {
        if network.h() < h && one_in(rng, UNFITTED_ADDITION_ONE_IN) {
            let promising = with_random_cycle_limit(UNFITTED_ADDITION_POOL, rng).list(self, &network);
            network = self.changed_if_admitted(network, choose(rng, &promising));
        }
        let mut current = self.fit(network)?;
        for _ in current.network.h()..h {
            let rank = 1 + below(rng, REFILL_RANKS);
            let mut best = self.grow(&current, with_random_cycle_limit(REFILL_ADDITIONS, rng), rank);
            current = best.pop().unwrap_or(current);
        }
        Some(current)
    }

    /// The network after a move, or as it was if there is no move or the rules refuse the result.
    fn changed_if_admitted(&mut self, network: Network, change: Option<Move>) -> Network {
        change
            .map(|change| change.applied(&network))
            .filter(|changed| self.admits(changed))
            .unwrap_or(network)
    }
}

fn with_random_cycle_limit(count: usize, rng: &mut Rng) -> Additions {
    let largest_cycle = CYCLE_LIMITS[below(rng, CYCLE_LIMITS.len())];
    Additions { count, largest_cycle, triangles: largest_cycle.is_none() }
}

/// Draws two regrafts across one edge, and takes the one whose edge is shorter: long edges are seldom wrong.
fn random_regraft(network: &Network, space: Space, rng: &mut Rng) -> Option<Move> {
    let neighbours: Vec<Neighbour> = neighbours(network, space).collect();
    let length = |neighbour: &Neighbour| network.length(neighbour.crossed).unwrap_or(f64::INFINITY);
    let drawn = [choose(rng, &neighbours), choose(rng, &neighbours)].into_iter().flatten();
    drawn.min_by(|first, second| length(first).total_cmp(&length(second))).map(Neighbour::regraft)
}
