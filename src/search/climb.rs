//! Hill climbing: takes the first move that lowers the score, trying the cheapest kinds first.
//!
//! The paper draws each proposal at random, and gives up after many have failed. Here each kind of move has a
//! short list, so a climb knows when it is over. Its last step is the dearest, since every listed move is
//! tried: O(n) of them for n taxa.

use super::additions::Additions;
use super::moves::{
    Move, departures, distant_regrafts, hybrid_moves, local_moves, origin_moves, recipient_moves,
    two_edge_regrafts,
};
use super::rules::{Rules, Space};
use super::trials::{Baseline, Scored, Trials, insert_among_best};
use super::tuning::{
    ADDITIONS, DISTANT_REGRAFTS, MIN_GAIN, PRICE_OF_SIMPLICITY, REINSERTIONS, TWO_EDGE_REGRAFTS,
};
use crate::fit::Fitter;
use crate::network::Network;

/// What led to a network on a climb. The moves' numbers are those of the paper's S1 Text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MoveKind {
    /// No move: the climb begins here.
    Start,
    /// The paper does this when a fit takes γ to 0.
    Removal,
    /// Moves 1, 2 and 4: moving an origin, moving a target, and the NNI.
    Local,
    /// Move 3, the change of direction, widened to every node of the cycle.
    Direction,
    /// Move 5.
    Addition,
    /// Longer regrafts, which the paper does not have.
    Subtree,
    /// Moves 1 and 2, over any distance and both at once.
    Reinsertion,
}

impl MoveKind {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Start => "fit the starting network",
            Self::Removal => "take out a reticulation that adds nothing",
            Self::Local => "move a clade, or the end of a hybrid edge, across one edge",
            Self::Direction => "move a hybrid round its cycle",
            Self::Addition => "add a reticulation",
            Self::Subtree => "move a clade across several edges",
            Self::Reinsertion => "take a reticulation out and put a better one in",
        }
    }
}

/// The order in which the kinds of move are tried. After any success, a climb begins again with the first.
const ORDER_OF_MOVES: [MoveKind; 6] = [
    MoveKind::Removal,
    MoveKind::Local,
    MoveKind::Direction,
    MoveKind::Addition,
    MoveKind::Subtree,
    MoveKind::Reinsertion,
];

impl Trials<'_> {
    /// One step of a climb: a better network with at most `h` reticulations, one move away, if there is one.
    pub fn improve(&mut self, current: &Scored, h: usize) -> Option<(MoveKind, Scored)> {
        let from = Baseline::of(current);
        ORDER_OF_MOVES.into_iter().find_map(|kind| Some((kind, self.improve_by(kind, current, h, from)?)))
    }

    pub fn improve_by(
        &mut self,
        kind: MoveKind,
        current: &Scored,
        h: usize,
        from: Baseline,
    ) -> Option<Scored> {
        let (network, space) = (&current.network, self.rules.space);
        // Triangles cannot be ranked, and are many. So they are left to the thorough climbs, which have no tabu.
        let triangles = !self.uses_tabu;
        let additions = |count| Additions { count, largest_cycle: None, triangles };
        match kind {
            MoveKind::Start => None,
            MoveKind::Removal => self.remove_needless(network, from),
            MoveKind::Local => {
                let moves = local_moves(self.fitter, network, space);
                self.first_that_helps(network, moves, from)
            }
            MoveKind::Direction => self.first_that_helps(network, hybrid_moves(network), from),
            MoveKind::Addition if network.h() >= h => None,
            MoveKind::Addition => self.grow(current, additions(ADDITIONS), 1).pop(),
            MoveKind::Subtree => {
                let moves = [
                    distant_regrafts(self.fitter, network, space, DISTANT_REGRAFTS),
                    two_edge_regrafts(network, TWO_EDGE_REGRAFTS * network.h()),
                    if space == Space::Galled { origin_moves(network) } else { vec![] },
                    recipient_moves(network),
                    departures(network),
                ];
                self.first_that_helps(network, moves.concat(), from)
            }
            MoveKind::Reinsertion => self.reinsert(network, additions(REINSERTIONS), from),
        }
    }

    /// Takes out the first reticulation without which the score is hardly worse. This is the only move that
    /// may raise the score.
    fn remove_needless(&mut self, network: &Network, from: Baseline) -> Option<Scored> {
        network.hybrids().find_map(|hybrid| {
            let mut reduced = network.without_minor_edges(|other| other == hybrid);
            self.attempt(&mut reduced, from.score + PRICE_OF_SIMPLICITY, from)
        })
    }

    /// Takes out each hybrid edge in turn, the minor ones first, and tries the most promising reticulations in
    /// its place. So an edge's origin, its target or both can move to anywhere.
    fn reinsert(&mut self, network: &Network, additions: Additions, from: Baseline) -> Option<Scored> {
        let minor_edges = network.hybrids().map(|hybrid| network.minor_edge(hybrid));
        let major_edges = network.hybrids().map(|hybrid| network.major_edge(hybrid));
        minor_edges.chain(major_edges).find_map(|edge| {
            let reduced = network.without_hybrid_edges(&[edge]);
            let moves = additions.list(self, &reduced);
            self.first_that_helps(&reduced, moves, from)
        })
    }

    /// Makes each move on `network` in turn, and returns the first result that beats the baseline.
    fn first_that_helps(&mut self, network: &Network, moves: Vec<Move>, from: Baseline) -> Option<Scored> {
        let mut candidate = network.clone();
        moves.into_iter().find_map(|change| {
            change.apply(network, &mut candidate);
            self.attempt(&mut candidate, from.score - MIN_GAIN, from)
        })
    }

    /// The `count` best networks that have one reticulation more than `parent` and score better, best first.
    pub fn grow(&mut self, parent: &Scored, additions: Additions, count: usize) -> Vec<Scored> {
        let (mut candidate, from) = (parent.network.clone(), Baseline::of(parent));
        let mut best: Vec<Scored> = Vec::new();
        // No addition is tabu: a reticulation that lost to others may be the best now that they are in.
        let used_tabu = std::mem::replace(&mut self.uses_tabu, false);
        for addition in additions.list(self, &parent.network) {
            addition.apply(&parent.network, &mut candidate);
            let to_beat = best.get(count - 1).map_or(parent.score - MIN_GAIN, |last| last.score);
            if let Some(scored) = self.attempt(&mut candidate, to_beat, from) {
                insert_among_best(&mut best, scored, count);
            }
        }
        self.uses_tabu = used_tabu;
        best
    }
}

/// Every network on one climb from `start` among level-1 networks, with the move that led to it. Nothing is
/// tabu and nothing is random, so that the lessons can show it step by step.
pub fn climb_steps(fitter: &mut Fitter, start: &Network, hmax: usize) -> Vec<(MoveKind, Scored)> {
    let rules = Rules::default();
    let mut trials = Trials::new(fitter, &rules);
    let first = trials.fit(start.clone()).map(|scored| (MoveKind::Start, scored));
    std::iter::successors(first, |(_, current)| trials.improve(current, hmax)).collect()
}
