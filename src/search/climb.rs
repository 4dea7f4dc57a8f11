//! Hill climbing: takes the first move that helps, trying the cheapest kinds first.

use super::moves::{Additions, Move, hybrid_moves, local_moves, subtree_moves};
use super::trials::{MIN_GAIN, Precedent, Rules, Scored, Trials};
use crate::model::Fitter;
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

impl Trials<'_> {
    /// A better network with at most `h` reticulations, one move away, if there is one.
    pub fn improve(&mut self, current: &Scored, h: usize) -> Option<(MoveKind, Scored)> {
        use MoveKind::*;
        let (network, from) = (&current.network, self.precedent(current));
        let additions = |count| Additions { count, largest_cycle: usize::MAX, triangles: !self.hasty };
        let (new, again) =
            (additions(super::knob("ADD", 12.0) as usize), additions(super::knob("READD", 6.0) as usize));
        [Removal, Local, Direction, Addition, Subtree, Reinsertion].into_iter().find_map(|kind| {
            let moves = match kind {
                Removal => return Some((kind, self.remove_needless(network, from)?)),
                Local => local_moves(self.fitter, network),
                Direction => hybrid_moves(network),
                Addition if network.h() < h => new.list(self.fitter, network),
                Subtree => [
                    subtree_moves(self.fitter, network, super::knob("SPR", 6.0) as usize),
                    super::moves::leaps(network, super::knob("LEAPS", 16.0) as usize * network.h()),
                ]
                .concat(),
                Reinsertion => return Some((kind, self.reinsert(network, again, from)?)),
                _ => return None,
            };
            let better = match kind {
                Addition => self.best_of(network, moves, from, 1, from.score - MIN_GAIN).pop(),
                _ => self.first_of(network, moves, from),
            };
            Some((kind, better?))
        })
    }

    /// This may cost a little, but less than any other move gains, so a climb cannot go in circles.
    fn remove_needless(&mut self, network: &Network, from: Precedent) -> Option<Scored> {
        network.hybrids().find_map(|hybrid| {
            self.attempt(
                &mut network.without_minor_edges(|other| other == hybrid),
                from.score + MIN_GAIN / 2.0,
                from,
            )
        })
    }

    fn reinsert(&mut self, network: &Network, additions: Additions, from: Precedent) -> Option<Scored> {
        let sides = if self.hasty { super::knob("SIDES", 2.0) as usize } else { 2 };
        let parents =
            (0..sides).flat_map(|side| network.hybrids().map(move |hybrid| network.parents(hybrid)[side]));
        parents.into_iter().find_map(|parent| {
            let mut opened = network.clone();
            opened.remove_hybrid_edge(parent);
            let moves = additions.list(self.fitter, &opened);
            self.first_of(&opened, moves, from)
        })
    }

    fn first_of(&mut self, network: &Network, moves: Vec<Move>, from: Precedent) -> Option<Scored> {
        let mut candidate = network.clone();
        moves.into_iter().find_map(|change| {
            change.apply(network, &mut candidate);
            self.attempt(&mut candidate, from.score - MIN_GAIN, from)
        })
    }

    /// The `count` best results of the moves that score below `to_beat`, best first.
    pub fn best_of(
        &mut self,
        network: &Network,
        moves: Vec<Move>,
        from: Precedent,
        count: usize,
        to_beat: f64,
    ) -> Vec<Scored> {
        let mut candidate = network.clone();
        let mut best: Vec<Scored> = Vec::new();
        for change in moves {
            change.apply(network, &mut candidate);
            let to_beat = best.get(count - 1).map_or(to_beat, |last| last.score);
            if let Some(scored) = self.attempt(&mut candidate, to_beat, from) {
                best.insert(best.partition_point(|other| other.score <= scored.score), scored);
                best.truncate(count);
            }
        }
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
