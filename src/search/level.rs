//! One run's search at one h.

use std::collections::HashSet;

use super::knob;
use super::moves::{Additions, Move, neighbours};
use super::start::start_tree;
use super::trials::{MIN_GAIN, Rules, Scored, Trials};
use crate::model::Fitter;
use crate::network::Network;
use crate::random::{Purpose, Rng, below, choose};

/// What a run found at one h.
#[derive(Clone, Debug)]
pub struct Level {
    /// A few distinct networks that no move improves, best first, fitted as they are reported.
    pub best: Vec<Scored>,
    pub fits: u64,
    /// Whether the user's limit ended the search.
    pub cut_short: bool,
    /// Whether the best network has room for another detectable cycle.
    pub has_room: bool,
}

impl Level {
    pub fn networks(&self) -> Vec<Network> {
        self.best.iter().map(|scored| scored.network.clone()).collect()
    }
}

pub struct Search<'a> {
    trials: Trials<'a>,
    rng: Rng,
    run: usize,
    h: usize,
    /// The ends of the climbs so far, best first.
    summits: Vec<Scored>,
    /// The networks that a climb has gone on from. Another that comes to one would repeat it.
    trodden: HashSet<u64>,
}

impl<'a> Search<'a> {
    pub fn new(fitter: &'a mut Fitter, rules: &'a Rules, seed: u64, run: usize, h: usize) -> Self {
        let rng = Purpose::Search.seeded(seed, run << 8 | h);
        Self { trials: Trials::new(fitter, rules), rng, run, h, summits: vec![], trodden: HashSet::new() }
    }

    /// Searches on from the run's networks at the last h, if any, and from the user's `start`.
    pub fn from(mut self, parents: Vec<Network>, start: Option<&Network>) -> Level {
        self.trials.hasty = knob("HASTY", 1.0) > 0.0;
        let mut seeds = Vec::new();
        for parent in parents {
            let Some(parent) = self.trials.fit(parent) else { continue };
            seeds.extend(self.grow(
                &parent,
                knob("GROW", 24.0) as usize,
                usize::MAX,
                knob("SEEDS", 3.0) as usize,
            ));
            self.keep(parent);
        }
        seeds.sort_by(|first, second| first.score.total_cmp(&second.score));
        seeds.truncate(knob("SEEDS", 3.0) as usize);
        let start = start.filter(|start| self.h <= start.h() || self.summits.is_empty());
        let start = start.and_then(|start| self.trials.fit(strongest_reticulations(start, self.h)));
        if start.is_none() && self.summits.is_empty() {
            let noise = (self.run > 0).then_some(&mut self.rng);
            let tree = start_tree(self.trials.fitter.quartets(), &self.trials.rules.outgroup, noise);
            seeds.extend(self.trials.fit(tree));
        }
        for seed in start.into_iter().chain(seeds) {
            self.climb(seed);
        }

        let taxa = self.trials.fitter.quartets().taxa.len() as f64;
        let patience = (knob("PATIENCE", 100.0)
            * self.h.max(1) as f64
            * (knob("SMALL", 24.0) / taxa).clamp(1.0, 2.0).powi(2)) as u64;
        let (mut failures, mut since) = (0, self.trials.fits);
        while (failures < 3 || self.h > 0 && self.trials.fits - since + 5 * failures < patience)
            && !self.trials.is_spent()
            && !self.summits.is_empty()
        {
            let record = self.summits[0].score;
            if let Some(shaken) = self.shake() {
                self.climb(shaken);
            }
            failures += 1;
            if self.summits[0].score < record - MIN_GAIN {
                (failures, since) = (0, self.trials.fits);
            }
        }
        self.finish()
    }

    /// The `keep` best of the `count` most promising new reticulations.
    fn grow(&mut self, parent: &Scored, count: usize, largest_cycle: usize, keep: usize) -> Vec<Scored> {
        let additions = Additions { count, largest_cycle, triangles: largest_cycle == usize::MAX };
        let moves = additions.list(self.trials.fitter, &parent.network);
        let from = self.trials.precedent(parent);
        let hasty = std::mem::replace(&mut self.trials.hasty, knob("GROWHASTY", 0.0) > 0.0);
        let best = self.trials.best_of(&parent.network, moves, from, keep, parent.score - MIN_GAIN);
        self.trials.hasty = hasty;
        best
    }

    fn climb(&mut self, mut current: Scored) {
        while self.trodden.insert(current.network.fingerprint()) {
            match self.trials.improve(&current, self.h) {
                Some((_, better)) => current = better,
                None => return self.keep(current),
            }
        }
    }

    fn keep(&mut self, summit: Scored) {
        // Of networks that score alike, the one that came first stays: it has no more reticulations.
        let is_alike = |other: &Scored| (other.score - summit.score).abs() < MIN_GAIN;
        if !self.summits.iter().any(is_alike) {
            self.summits.insert(self.summits.partition_point(|other| other.score < summit.score), summit);
            self.summits.truncate(knob("POOL", 3.0) as usize);
        }
    }

    /// One of the best networks, with some reticulations taken out, a few random moves made, and
    /// others put in. Growing greedily can leave no room, so the new cycles are often kept small.
    fn shake(&mut self) -> Option<Scored> {
        let among = 1 + below(&mut self.rng, self.summits.len());
        let mut network = self.summits[below(&mut self.rng, among)].network.clone();
        for _ in 0..1 + below(&mut self.rng, knob("REMOVE", 3.0) as usize) {
            if let Some(hybrid) = choose(&mut self.rng, &network.hybrids().collect::<Vec<_>>()) {
                let mut opened = network.clone();
                opened.remove_hybrid_edge(network.parents(hybrid)[usize::from(below(&mut self.rng, 4) == 0)]);
                self.accept(&mut network, opened);
            }
        }
        for _ in 0..below(&mut self.rng, knob("JOLT", 3.0) as usize) + if self.h == 0 { 3 } else { 0 } {
            self.jolt(&mut network);
        }
        if below(&mut self.rng, 100) < knob("TURN", 0.0) as usize
            && let Some(turn) = choose(&mut self.rng, &super::moves::hybrid_moves(&network))
        {
            let mut moved = network.clone();
            turn.apply(&network, &mut moved);
            self.accept(&mut network, moved);
        }
        let wild = below(&mut self.rng, 100) < knob("WILD", 50.0) as usize;
        if wild && network.h() < self.h {
            let largest_cycle = choose(&mut self.rng, &[4, 5, 6, 8, usize::MAX])?;
            let additions = Additions { count: knob("WIDE", 16.0) as usize, largest_cycle, triangles: false }
                .list(self.trials.fitter, &network);
            if let Some(addition) = choose(&mut self.rng, &additions) {
                let mut moved = network.clone();
                addition.apply(&network, &mut moved);
                self.accept(&mut network, moved);
            }
        }
        let mut current = self.trials.fit(network)?;
        for _ in current.network.h()..self.h {
            let largest_cycle = choose(&mut self.rng, &[4, 5, 6, 8, usize::MAX])?;
            let rank = below(&mut self.rng, knob("RANK", 3.0) as usize);
            current = self
                .grow(&current, knob("REGROW", 6.0) as usize, largest_cycle, rank + 1)
                .pop()
                .unwrap_or(current);
        }
        Some(current)
    }

    /// A random move across one edge: the shorter of two, since long edges are seldom wrong.
    fn jolt(&mut self, network: &mut Network) {
        let moves: Vec<_> = neighbours(network).collect();
        let drawn = [(); 2].map(|()| choose(&mut self.rng, &moves)).into_iter().flatten();
        let length = |edge| network.length(edge).unwrap_or(f64::INFINITY);
        if let Some((clade, _, onto)) =
            drawn.min_by(|first, second| length(first.1).total_cmp(&length(second.1)))
        {
            let mut moved = network.clone();
            Move::Regraft { clade, onto }.apply(network, &mut moved);
            self.accept(network, moved);
        }
    }

    fn accept(&mut self, network: &mut Network, changed: Network) {
        if self.trials.admits(&changed) {
            *network = changed;
        }
    }

    /// Makes sure that no move at all improves the best network, and fits all to the last digit.
    fn finish(mut self) -> Level {
        self.trials.hasty = false;
        while let Some((_, better)) =
            self.summits.first().cloned().and_then(|best| self.trials.improve(&best, self.h))
        {
            self.summits.insert(0, better);
        }
        self.summits.truncate(knob("POOL", 3.0) as usize);
        let mut best = std::mem::take(&mut self.summits);
        for (place, summit) in best.iter_mut().enumerate() {
            let (fitter, mut network) = (&mut *self.trials.fitter, summit.network.clone());
            let score = if place == 0 { fitter.fit_afresh(&mut network) } else { fitter.fit(&mut network) };
            // Sliding along a ridge can change which hybrid edge is the major one.
            if self.trials.rules.can_root(&network) {
                *summit = Scored { network, score };
            }
        }
        let has_room = best.first().is_some_and(|best| self.has_room(&best.network));
        Level { best, fits: self.trials.fits, cut_short: self.trials.is_spent(), has_room }
    }

    fn has_room(&mut self, network: &Network) -> bool {
        let every = Additions { count: 8, largest_cycle: usize::MAX, triangles: true };
        let mut grown = network.clone();
        every.list(self.trials.fitter, network).into_iter().any(|addition| {
            addition.apply(network, &mut grown);
            self.trials.admits(&grown)
        })
    }
}

/// The network with only its `h` reticulations of largest γ.
fn strongest_reticulations(network: &Network, h: usize) -> Network {
    let mut cycles = network.cycles();
    cycles.sort_by(|first, second| second.gamma.total_cmp(&first.gamma));
    network.without_minor_edges(|hybrid| cycles.iter().skip(h).any(|cycle| cycle.hybrid() == hybrid))
}
