//! Hill climbing: takes the first move that helps, trying the cheapest kinds first.

use super::moves::{
    Additions, Move, hybrid_moves, leaps, local_moves, origin_moves, recipient_moves, subtree_moves,
};
use super::trials::{MIN_GAIN, Precedent, Scored, Trials};
use super::{Rules, Space};
use crate::fit::Fitter;
use crate::network::Network;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MoveKind {
    Start,
    Removal,
    Local,
    Direction,
    Addition,
    Subtree,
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

/// How many of the most promising moves of each kind are fitted.
const ADDITIONS: usize = 12;
const REINSERTIONS: usize = 4;
const SUBTREE_MOVES: usize = 6;
const LEAPS_FOR_EACH_CYCLE: usize = 10;

impl Trials<'_> {
    /// A better network with at most `h` reticulations, one move away, if there is one.
    pub fn improve(&mut self, current: &Scored, h: usize) -> Option<(MoveKind, Scored)> {
        use MoveKind::*;
        let (network, from, triangles) = (&current.network, Precedent::of(current), !self.hasty);
        let space = self.rules.space;
        let additions = |count| Additions { count, largest_cycle: usize::MAX, triangles };
        [Removal, Local, Direction, Addition, Subtree, Reinsertion].into_iter().find_map(|kind| {
            let better = match kind {
                Removal => self.remove_needless(network, from),
                Local => self.first_of(network, from, |trials| local_moves(trials.fitter, network, space)),
                Direction => self.first_of(network, from, |_| hybrid_moves(network)),
                Addition if network.h() < h => self.grow(current, additions(ADDITIONS), 1).pop(),
                Subtree => self.first_of(network, from, |trials| {
                    [
                        subtree_moves(trials.fitter, network, space, SUBTREE_MOVES),
                        leaps(network, LEAPS_FOR_EACH_CYCLE * network.h()),
                        if space == Space::Galled { origin_moves(network) } else { vec![] },
                        recipient_moves(network),
                    ]
                    .concat()
                }),
                Reinsertion => self.reinsert(network, additions(REINSERTIONS), from),
                Start | Addition => None,
            };
            Some((kind, better?))
        })
    }

    /// The repair at γ = 0. It may cost a little, but less than any other move gains, so a climb
    /// cannot go in circles.
    fn remove_needless(&mut self, network: &Network, from: Precedent) -> Option<Scored> {
        network.hybrids().find_map(|hybrid| {
            self.attempt(
                &mut network.without_minor_edges(|other| other == hybrid),
                from.score + MIN_GAIN / 2.0,
                from,
            )
        })
    }

    /// Moves the origin of a hybrid edge, its target or both, to anywhere.
    fn reinsert(&mut self, network: &Network, additions: Additions, from: Precedent) -> Option<Scored> {
        let mut parents =
            (0..2).flat_map(|side| network.hybrids().map(move |hybrid| network.parents(hybrid)[side]));
        parents.find_map(|parent| {
            let opened = network.without_hybrid_edges(&[parent]);
            self.first_of(&opened, from, |trials| additions.list(trials, &opened))
        })
    }

    fn first_of(
        &mut self,
        network: &Network,
        from: Precedent,
        list: impl FnOnce(&mut Self) -> Vec<Move>,
    ) -> Option<Scored> {
        let mut candidate = network.clone();
        list(self).into_iter().find_map(|change| {
            change.apply(network, &mut candidate);
            self.attempt(&mut candidate, from.score - MIN_GAIN, from)
        })
    }

    /// The `count` best networks with one more reticulation that helps, best first.
    pub fn grow(&mut self, parent: &Scored, additions: Additions, count: usize) -> Vec<Scored> {
        let (mut candidate, from) = (parent.network.clone(), Precedent::of(parent));
        let mut best: Vec<Scored> = Vec::new();
        // A reticulation that lost to others may be the best now that they are in.
        let hasty = std::mem::replace(&mut self.hasty, false);
        for addition in additions.list(self, &parent.network) {
            addition.apply(&parent.network, &mut candidate);
            let to_beat = best.get(count - 1).map_or(parent.score - MIN_GAIN, |last| last.score);
            if let Some(scored) = self.attempt(&mut candidate, to_beat, from) {
                best.insert(best.partition_point(|other| other.score <= scored.score), scored);
                best.truncate(count);
            }
        }
        self.hasty = hasty;
        best
    }
}

/// Every network on one plain climb from `start`, with the move that led to it.
pub fn climb_steps(fitter: &mut Fitter, start: &Network, hmax: usize) -> Vec<(MoveKind, Scored)> {
    let rules = Rules::default();
    let mut trials = Trials::new(fitter, &rules);
    let first = trials.fit(start.clone()).map(|scored| (MoveKind::Start, scored));
    std::iter::successors(first, |(_, current)| trials.improve(current, hmax)).collect()
}
