//! One run's search at one h.

use std::collections::HashMap;

use super::Rules;
use super::moves::Additions;
use super::start::start_tree;
use super::trials::{MIN_GAIN, Scored, Trials};
use crate::fit::Fitter;
use crate::network::Network;
use crate::random::{Purpose, Rng, below};

/// The networks that go on from one h to the next.
const KEPT: usize = 3;
/// The new reticulations that are fitted on each of those, and how many of the best are climbed from.
const GROWTH: Additions = Additions { count: 24, largest_cycle: usize::MAX, triangles: true };
const FIRST_CLIMBS: usize = 2;
/// The ends of climbs that are remembered, to be shaken.
const SUMMITS: usize = 6;

/// When to stop shaking. All is counted from the last time that a better network was found.
struct Patience {
    /// It never stops before so many shakes, and so many fits for each reticulation.
    least_shakes: u64,
    least_fits: f64,
    /// It then stops once so many shakes have led back to the best network. Where they keep ending
    /// elsewhere the landscape is rugged, and it goes on, up to `most_fits`.
    returns: u64,
    most_fits: f64,
    /// Both numbers of fits are for so many taxa or more. With fewer, the cycles crowd each other and
    /// fits are cheap, so both rise as the inverse cube of the taxa, down to half as many.
    taxa: f64,
    /// A shake that meets only known networks fits nothing, but counts as so many fits.
    fits_for_a_shake: u64,
}

const PATIENCE: Patience = Patience {
    least_shakes: 3,
    least_fits: 100.0,
    returns: 4,
    most_fits: 120.0,
    taxa: 24.0,
    fits_for_a_shake: 5,
};

/// What a run found at one h.
#[derive(Clone, Debug)]
pub struct BestAtH {
    /// A few distinct networks, best first, fitted as they are reported. None of the moves that a climb
    /// lists improves the first.
    pub best: Vec<Scored>,
    pub fits: u64,
    /// Whether the user's limit ended the search.
    pub cut_short: bool,
    /// Whether the best network has room for another detectable cycle.
    pub has_room: bool,
}

impl BestAtH {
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
    /// The networks that a climb has gone on from, by their split hashes, with the score at which it
    /// ended. Another climb that comes to one would repeat it.
    visited: HashMap<Option<u64>, f64>,
}

impl<'a> Search<'a> {
    pub fn new(fitter: &'a mut Fitter, rules: &'a Rules, seed: u64, run: usize, h: usize) -> Self {
        let rng = Purpose::Search.seeded(seed, run << 8 | h);
        Self { trials: Trials::new(fitter, rules), rng, run, h, summits: vec![], visited: HashMap::new() }
    }

    /// Searches on from networks with at most h reticulations, if there are any, and from the user's
    /// `start`. With neither, it begins from the built-in tree.
    pub fn from(mut self, parents: Vec<Network>, start: Option<&Network>) -> BestAtH {
        self.trials.hasty = true;
        let mut seeds = Vec::new();
        for parent in parents {
            match self.trials.fit(parent) {
                Some(parent) if parent.network.h() < self.h => {
                    seeds.extend(self.trials.grow(&parent, GROWTH, FIRST_CLIMBS));
                    self.keep(parent);
                }
                full => seeds.extend(full),
            }
        }
        seeds.sort_by(|first, second| first.score.total_cmp(&second.score));
        seeds.truncate(FIRST_CLIMBS);
        let start = start.filter(|start| self.h <= start.h() || self.summits.is_empty());
        seeds.extend(start.and_then(|start| self.trials.fit(strongest_reticulations(start, self.h))));
        if seeds.is_empty() && self.summits.is_empty() {
            let noise = (self.run > 0).then_some(&mut self.rng);
            let tree = start_tree(self.trials.fitter.quartets(), &self.trials.rules.outgroup, noise);
            seeds.extend(self.trials.fit(tree));
        }
        for seed in seeds {
            self.climb(seed);
        }
        self.shake_until_settled();
        self.finish()
    }

    /// Returns the score at which the climb ends.
    fn climb(&mut self, mut current: Scored) -> f64 {
        let mut path = Vec::new();
        let end = loop {
            let hash = current.network.split_hash();
            if let Some(&end) = self.visited.get(&hash) {
                break end;
            }
            path.push(hash);
            let Some((_, better)) = self.trials.improve(&current, self.h) else {
                let end = current.score;
                self.keep(current);
                break end;
            };
            current = better;
        };
        self.visited.extend(path.into_iter().map(|hash| (hash, end)));
        end
    }

    fn keep(&mut self, summit: Scored) {
        // Of networks that score alike, the first stays: a parent has fewer reticulations.
        if self.summits.iter().all(|other| (other.score - summit.score).abs() >= MIN_GAIN) {
            self.summits.insert(self.summits.partition_point(|other| other.score < summit.score), summit);
            self.summits.truncate(SUMMITS);
        }
    }

    fn shake_until_settled(&mut self) {
        let crowding = (PATIENCE.taxa / self.trials.fitter.quartets().taxa.len() as f64).clamp(1.0, 2.0);
        // An h far above what fits in the network must cost no more than one just above.
        let h = self.h.min(self.summits.first().map_or(0, |best| best.network.h() + 1));
        let scale = h as f64 * crowding * crowding * crowding;
        let least_fits = (PATIENCE.least_fits * scale) as u64;
        let most_fits = (PATIENCE.most_fits * scale) as u64;
        let (mut shakes, mut returns, mut fits_before) = (0, 0, self.trials.fits);
        while let Some(record) =
            self.summits.first().map(|best| best.score).filter(|_| !self.trials.is_spent())
        {
            let fits = self.trials.fits - fits_before + PATIENCE.fits_for_a_shake * shakes;
            if shakes >= PATIENCE.least_shakes
                && fits >= if returns < PATIENCE.returns { most_fits } else { least_fits }
            {
                return;
            }
            // The better summits are shaken more often.
            let among = 1 + below(&mut self.rng, self.summits.len());
            let chosen = self.summits[below(&mut self.rng, among)].network.clone();
            let shaken = self.trials.shake(chosen, h, &mut self.rng);
            // A shake that puts back just what it took out says nothing of the rest of the landscape.
            let has_moved = shaken.as_ref().is_some_and(|shaken| shaken.score > record + MIN_GAIN);
            let end = shaken.map_or(f64::INFINITY, |shaken| self.climb(shaken));
            shakes += 1;
            returns += u64::from(has_moved && end < record + MIN_GAIN);
            if self.summits[0].score < record - MIN_GAIN {
                (shakes, returns, fits_before) = (0, 0, self.trials.fits);
            }
        }
    }

    /// Tries the moves that were passed over on the best network, and fits all to the last digit.
    fn finish(self) -> BestAtH {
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
        BestAtH { best, fits: trials.fits, cut_short: trials.is_spent(), has_room }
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
    cycles.sort_by(|first, second| second.gamma.total_cmp(&first.gamma));
    network.without_minor_edges(|hybrid| cycles.iter().skip(h).any(|cycle| cycle.hybrid() == hybrid))
}
