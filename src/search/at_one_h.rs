//! One run's search at one h: an iterated local search.
//!
//! [`Search::from`] is the whole algorithm in four steps. It finds networks to start from, climbs from each
//! to a local optimum, perturbs the optima and climbs again until that stops paying, and polishes the best.

use std::collections::HashMap;

use super::additions::Additions;
use super::rules::Rules;
use super::start_tree::start_tree;
use super::stopping::{Budget, Stagnation};
use super::trials::{Scored, Surroundings, Trials};
use super::tuning::{FIRST_CLIMBS, MIN_GAIN, MOST_FRUITLESS_STEPS, NETWORKS_HANDED_ON, OPTIMA_KEPT};
use crate::fit::Fitter;
use crate::network::Network;
use crate::random::{Purpose, Rng, below};

/// Each run has its own stream of random numbers at each h. This many low bits of its number hold h.
const BITS_FOR_H: u32 = 8;

/// What a run found at one h.
#[derive(Clone, Debug)]
pub struct BestAtH {
    /// A few distinct networks, best first as the search left them, and then fitted as they are reported. Unless
    /// the search was cut short, none of the moves that a climb lists improves the first.
    pub best: Vec<Scored>,
    /// How many candidates were fitted.
    pub fits: u64,
    /// Whether the user's limit on fits ended the search.
    pub cut_short: bool,
    /// Whether the best network has room for another detectable cycle.
    pub has_room: bool,
}

impl BestAtH {
    fn of(best: Vec<Scored>, trials: &mut Trials) -> Self {
        let has_room = best.first().is_some_and(|best| has_room(trials, &best.network));
        Self { best, fits: trials.fits, cut_short: trials.is_out_of_fits(), has_room }
    }

    pub fn networks(&self) -> Vec<Network> {
        self.best.iter().map(|scored| scored.network.clone()).collect()
    }
}

/// How hard a window is searched.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    /// The search ends at the first local optima.
    Climb,
    /// It goes on as the search of a whole network does.
    Perturb,
}

/// The search of one run among the networks with at most h reticulations.
pub struct Search<'a> {
    trials: Trials<'a>,
    rng: Rng,
    run: usize,
    h: usize,
    /// The best networks at which climbs have ended, and those handed on from the last h, best first.
    optima: Vec<Scored>,
    /// The networks that a climb has passed through, by their split hashes, with the score at which it
    /// ended. Another climb that comes to one would only repeat it.
    visited: HashMap<Option<u64>, f64>,
}

impl<'a> Search<'a> {
    pub fn new(fitter: &'a mut Fitter, rules: &'a Rules, seed: u64, run: usize, h: usize) -> Self {
        let rng = Purpose::Search.seeded(seed, run << BITS_FOR_H | h);
        Self { trials: Trials::new(fitter, rules), rng, run, h, optima: vec![], visited: HashMap::new() }
    }

    /// Runs the search. The `parents` have at most h reticulations, and are usually the best networks of the
    /// last h. `start` is the user's. With neither, the search begins from the [`start_tree`].
    pub fn from(mut self, parents: Vec<Network>, start: Option<&Network>) -> BestAtH {
        let is_spent = |network: &Network| network.h() + MOST_FRUITLESS_STEPS < self.h;
        if !parents.is_empty() && parents.iter().chain(start).all(is_spent) {
            return self.unchanged(parents);
        }
        self.trials.uses_tabu = true;
        for network in self.starting_points(parents, start) {
            self.climb(network);
        }
        self.perturb_until_stagnant();
        self.finish()
    }

    /// Searches a window from its `parents`, and returns the best that its surroundings have room for, with the
    /// number of fits. The result is not polished, since the whole network is fitted in the end.
    pub(super) fn in_window(
        mut self,
        parents: Vec<Network>,
        surroundings: Surroundings<'a>,
        effort: Effort,
    ) -> (Option<Scored>, u64) {
        self.trials.uses_tabu = true;
        self.trials.surroundings = surroundings;
        for network in self.grown(parents) {
            self.climb(network);
        }
        if effort == Effort::Perturb {
            self.perturb_until_stagnant();
        }
        (self.optima.into_iter().next(), self.trials.fits)
    }

    /// The best of the parents, just as they are.
    fn unchanged(mut self, parents: Vec<Network>) -> BestAtH {
        for network in parents {
            let score = self.trials.fitter.score(&network);
            self.keep(Scored { network, score });
        }
        self.optima.truncate(NETWORKS_HANDED_ON);
        BestAtH::of(self.optima, &mut self.trials)
    }

    /// The fitted networks from which the first climbs start.
    fn starting_points(&mut self, parents: Vec<Network>, start: Option<&Network>) -> Vec<Scored> {
        let mut points = self.grown(parents);
        // Above its own h, the user's start has had its turn, unless no parent was handed on to be grown.
        let start = start.filter(|start| self.h <= start.h() || self.optima.is_empty());
        points.extend(start.and_then(|start| self.trials.fit(with_strongest_reticulations(start, self.h))));
        if points.is_empty() && self.optima.is_empty() {
            let noise = (self.run > 0).then_some(&mut self.rng);
            let tree = start_tree(self.trials.fitter.quartets(), self.trials.rules, noise);
            points.extend(self.trials.fit(tree));
        }
        points
    }

    /// The best few of the parents, each with one more reticulation if it has fewer than h.
    fn grown(&mut self, parents: Vec<Network>) -> Vec<Scored> {
        let mut points = Vec::new();
        for parent in parents {
            let Some(parent) = self.trials.fit(parent) else { continue };
            if parent.network.h() < self.h {
                points.extend(self.trials.grow(&parent, Additions::FIRST, FIRST_CLIMBS));
                // The parent stays in the running, in case no new reticulation helps.
                self.keep(parent);
            } else {
                points.push(parent);
            }
        }
        points.sort_by(|first, second| first.score.total_cmp(&second.score));
        points.truncate(FIRST_CLIMBS);
        points
    }

    /// Improves a network until no move helps, keeps the result, and returns its score.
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

    /// Adds a network to the optima, unless one of them scores alike. The earlier of two such stays, so a
    /// parent is not displaced by itself with a useless reticulation.
    fn keep(&mut self, optimum: Scored) {
        if self.optima.iter().all(|other| (other.score - optimum.score).abs() >= MIN_GAIN) {
            self.optima.insert(self.optima.partition_point(|other| other.score < optimum.score), optimum);
            self.optima.truncate(OPTIMA_KEPT);
        }
    }

    fn perturb_until_stagnant(&mut self) {
        let Some(best) = self.optima.first() else { return };
        // An h far above what the best network has found room for must cost no more than one just above.
        let h = self.h.min(best.network.h() + 1);
        let budget = Budget::new(self.trials.fitter.quartets().taxa.len(), h);
        let mut stagnation = Stagnation::since(self.trials.fits);
        while !self.trials.is_out_of_fits() && !stagnation.exhausts(&budget, self.trials.fits) {
            let best_score = self.optima[0].score;
            let chosen = self.random_optimum();
            let perturbed = self.trials.perturb(chosen, h, &mut self.rng);
            // A perturbation that puts back just what it took out says nothing of other optima.
            let has_left = perturbed.as_ref().is_some_and(|scored| scored.score > best_score + MIN_GAIN);
            let end = perturbed.map_or(f64::INFINITY, |scored| self.climb(scored));
            stagnation.count_perturbation(has_left && end < best_score + MIN_GAIN);
            if self.optima[0].score < best_score - MIN_GAIN {
                stagnation = Stagnation::since(self.trials.fits);
            }
        }
    }

    /// Draws one of the best k optima, with k itself drawn at random. So the better are drawn more often.
    fn random_optimum(&mut self) -> Network {
        let among = 1 + below(&mut self.rng, self.optima.len());
        self.optima[below(&mut self.rng, among)].network.clone()
    }

    /// Climbs from the best network once more, with no move tabu. Then fits the best few to the last digit,
    /// since the fits of candidates stop early.
    fn finish(self) -> BestAtH {
        let Self { mut trials, optima: mut best, h, .. } = self;
        trials.uses_tabu = false;
        while let Some((_, better)) = best.first().and_then(|best| trials.improve(best, h)) {
            best.insert(0, better);
        }
        best.truncate(NETWORKS_HANDED_ON);
        for (rank, optimum) in best.iter_mut().enumerate() {
            let mut network = optimum.network.clone();
            // Only the best is worth the several fits, from other values of γ, that `fit_afresh` makes.
            let fit = if rank == 0 { Fitter::fit_afresh } else { Fitter::fit };
            let score = fit(trials.fitter, &mut network);
            // Where the data do not fix γ, a full fit sets it by convention. That can change which hybrid
            // edge is the major one, and so whether the outgroup is a clade.
            if trials.rules.allow_taxa(&network) {
                *optimum = trials.simplest(Scored { network, score });
            }
        }
        BestAtH::of(best, &mut trials)
    }
}

/// Whether the rules allow any of the reticulations with which the search at the next h would begin.
fn has_room(trials: &mut Trials, network: &Network) -> bool {
    let additions = Additions::FIRST.list(trials, network);
    additions.into_iter().any(|addition| trials.admits(&addition.applied(network)))
}

/// The network with only its `h` reticulations of largest γ.
fn with_strongest_reticulations(network: &Network, h: usize) -> Network {
    let mut cycles = network.cycles();
    cycles.sort_by(|first, second| second.gamma.total_cmp(&first.gamma));
    network.without_minor_edges(|hybrid| cycles.iter().skip(h).any(|cycle| cycle.hybrid() == hybrid))
}
