//! One run's search at one h.

use std::collections::HashSet;

use super::Rules;
use super::moves::Additions;
use super::start::start_tree;
use super::trials::{MIN_GAIN, Scored, Trials};
use crate::arrange::Arrange;
use crate::fit::Fitter;
use crate::network::Network;
use crate::random::{Purpose, Rng, below};

/// The networks that go on from one h to the next, and the climbs that begin each h.
const KEPT: usize = 3;
/// The new reticulations that are fitted on each of those networks.
const GROWTH: Additions = Additions { count: 24, largest_cycle: usize::MAX, triangles: true };
/// Shaking ends after so many failures in a row, and so many fits for each reticulation.
const FAILURES: u64 = 3;
const PATIENCE: f64 = 100.0;

/// What a run found at one h.
#[derive(Clone, Debug)]
pub struct Level {
    /// A few distinct networks, best first, fitted as they are reported. No move improves the first.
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
    visited: HashSet<Option<u64>>,
}

impl<'a> Search<'a> {
    pub fn new(fitter: &'a mut Fitter, rules: &'a Rules, seed: u64, run: usize, h: usize) -> Self {
        let rng = Purpose::Search.seeded(seed, run << 8 | h);
        Self { trials: Trials::new(fitter, rules), rng, run, h, summits: vec![], visited: HashSet::new() }
    }

    /// Searches on from networks with at most h reticulations, if there are any, and from the user's
    /// `start`. With neither, it begins from the built-in tree.
    pub fn from(mut self, parents: Vec<Network>, start: Option<&Network>) -> Level {
        self.trials.hasty = true;
        let mut seeds = Vec::new();
        for parent in parents {
            match self.trials.fit(parent) {
                Some(parent) if parent.network.h() < self.h => {
                    seeds.extend(self.trials.grow(&parent, GROWTH, KEPT));
                    self.keep(parent);
                }
                full => seeds.extend(full),
            }
        }
        seeds.arrange_by(|first, second| first.score.total_cmp(&second.score));
        seeds.truncate(KEPT);
        let start = start.filter(|start| self.h <= start.h() || self.summits.is_empty());
        seeds.extend(start.and_then(|start| self.trials.fit(strongest_reticulations(start, self.h))));
        if seeds.is_empty() && self.summits.is_empty() {
            let noise = (self.run > 0).then_some(&mut self.rng);
            let tree = start_tree(self.trials.fitter.quartets(), &self.trials.rules.outgroup, noise);
            seeds.extend(self.trials.fit(tree));
        }
        seeds.into_iter().for_each(|seed| self.climb(seed));
        self.shake_until_settled();
        self.finish()
    }

    fn climb(&mut self, mut current: Scored) {
        while self.visited.insert(current.network.split_hash()) {
            match self.trials.improve(&current, self.h) {
                Some((_, better)) => current = better,
                None => return self.keep(current),
            }
        }
    }

    fn keep(&mut self, summit: Scored) {
        // Of networks that score alike, the first stays: a parent has fewer reticulations.
        if self.summits.iter().all(|other| (other.score - summit.score).abs() >= MIN_GAIN) {
            self.summits.insert(self.summits.partition_point(|other| other.score < summit.score), summit);
            self.summits.truncate(KEPT);
        }
    }

    fn shake_until_settled(&mut self) {
        // With few taxa the cycles crowd each other and fits are cheap, so more shakes are worth it.
        let crowding = (24.0 / self.trials.fitter.quartets().taxa.len() as f64).clamp(1.0, 2.0);
        // An h far above what fits in the network must cost no more than one just above.
        let h = self.h.min(self.summits.first().map_or(0, |best| best.network.h() + 1));
        let patience = (PATIENCE * h as f64 * crowding * crowding) as u64;
        let (mut failures, mut fits_before) = (0, self.trials.fits);
        // A shake that meets only known networks fits nothing, but must count for something.
        while (failures < FAILURES || self.trials.fits - fits_before + 5 * failures < patience)
            && !self.trials.is_spent()
            && let Some(record) = self.summits.first().map(|best| best.score)
        {
            let among = 1 + below(&mut self.rng, self.summits.len());
            let chosen = self.summits[below(&mut self.rng, among)].network.clone();
            if let Some(shaken) = self.trials.shake(chosen, h, &mut self.rng) {
                self.climb(shaken);
            }
            failures += 1;
            if self.summits[0].score < record - MIN_GAIN {
                (failures, fits_before) = (0, self.trials.fits);
            }
        }
    }

    /// Makes sure that no move at all improves the best network, and fits all to the last digit.
    fn finish(self) -> Level {
        let Self { mut trials, summits: mut best, h, .. } = self;
        trials.hasty = false;
        while let Some((_, better)) = best.first().and_then(|best| trials.improve(best, h)) {
            best.insert(0, better);
        }
        best.truncate(KEPT);
        for (place, summit) in best.iter_mut().enumerate() {
            let mut network = summit.network.clone();
            let fit = if place == 0 { Fitter::fit_afresh } else { Fitter::fit };
            let score = fit(trials.fitter, &mut network);
            // Sliding along a ridge can change which hybrid edge is the major one.
            if trials.rules.can_root(&network) {
                *summit = trials.simplest(Scored { network, score });
            }
        }
        let has_room = best.first().is_some_and(|best| trials.has_room(&best.network));
        Level { best, fits: trials.fits, cut_short: trials.is_spent(), has_room }
    }
}

/// The best network that one climb finds, after adding the most promising reticulation that the rules
/// allow. It shows quickly whether a wider search would pay.
pub fn look_ahead(fitter: &mut Fitter, rules: &Rules, network: Network) -> Option<Scored> {
    let mut trials = Trials::new(fitter, rules);
    trials.hasty = true;
    let (h, parent) = (network.h() + 1, trials.fit(network)?);
    let mut best = trials.grow(&parent, GROWTH, 1).pop().unwrap_or(parent);
    while let Some((_, better)) = trials.improve(&best, h) {
        best = better;
    }
    best.score = fitter.fit(&mut best.network);
    Some(best)
}

impl Trials<'_> {
    fn has_room(&mut self, network: &Network) -> bool {
        let additions = GROWTH.list(self, network);
        additions.into_iter().any(|addition| self.admits(&addition.applied(network)))
    }
}

/// The network with only its `h` reticulations of largest γ.
fn strongest_reticulations(network: &Network, h: usize) -> Network {
    let mut cycles = network.cycles();
    cycles.arrange_by(|first, second| second.gamma.total_cmp(&first.gamma));
    network.without_minor_edges(|hybrid| cycles.iter().skip(h).any(|cycle| cycle.hybrid() == hybrid))
}
