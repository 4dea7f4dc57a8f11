//! What all the runs of a scan found at one h.

use super::{RivalNetwork, Scan};
use crate::analysis::FittedNetwork;
use crate::assess::Allowance;
use crate::network::{Network, RootingError};
use crate::search::{MIN_GAIN, Space};

/// The best network with at most `h` reticulations.
#[derive(Clone, Debug, PartialEq)]
pub struct Fit {
    pub h: usize,
    pub score: f64,
    /// The best score among level-1 networks, which is the same unless the scan is among galled ones.
    pub level_1_score: Option<f64>,
    pub network: Network,
    /// The text that the `network` was read from.
    as_found: String,
    /// Rooted on the outgroup, if there is one and it can be.
    pub newick: String,
    /// Whether every run has finished this h.
    pub complete: bool,
    /// The runs, grouped by the network that they found, best first.
    pub groups: Vec<Group>,
    /// Why the network cannot be rooted on the outgroup, if it cannot.
    pub unrootable: Option<RootingError>,
    /// The best network that can be rooted on the outgroup, if this one cannot. It is `None` until the runs have
    /// looked for it.
    pub compatible: Option<FittedNetwork>,
    /// The networks that the data cannot tell from this one, once they have been compared.
    pub rivals: Option<Vec<RivalNetwork>>,
    pub notes: Vec<FitNote>,
    /// The p of each reticulation, in the order of their recipients, once they have been tested.
    pub p: Option<Vec<f64>>,
}

/// Why a fit may be less than was asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FitNote {
    /// The network has only so many reticulations, since such networks have no room for another.
    NoRoom { reticulations: usize, space: Space },
    /// It has only so many, since another would not lower the score.
    NoGain { reticulations: usize },
    /// The limit on fits ended some runs while moves were still to be tried.
    CutShort,
}

impl Fit {
    /// How many runs reached the best score, whether or not with the same topology.
    pub fn agreeing_runs(&self) -> usize {
        let scores = self.groups.iter().flat_map(|group| &group.runs);
        scores.filter(|&&(_, score)| score < self.score + SAME_SCORE).count()
    }

    /// Whether at most a third of the scan's `runs` reached the best score, so that more runs may well beat it.
    pub fn few_runs_agree(&self, runs: usize) -> bool {
        3 * self.agreeing_runs() <= runs
    }

    /// The best score of each run that has finished this h, in the order of the runs.
    pub fn run_scores(&self) -> Vec<f64> {
        let mut runs: Vec<(usize, f64)> = self.groups.iter().flat_map(|group| group.runs.clone()).collect();
        runs.sort_by_cached_key(|&(run, _)| run);
        runs.into_iter().map(|(_, score)| score).collect()
    }
}

/// Two runs whose scores differ by less than this are taken to have reached the same optimum.
const SAME_SCORE: f64 = 0.01;

/// Runs that found the same semi-directed topology.
#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    /// The network as the best of these runs fitted it.
    pub found: FittedNetwork,
    /// Each run's number, from 0, and its score.
    pub runs: Vec<(usize, f64)>,
}

impl Scan<'_> {
    /// Gives a fit for each h that some run has finished, from 0. The score never rises with h.
    pub fn fits(self) -> Vec<Fit> {
        self.fits_after(&[])
    }

    /// The same. Large networks are slow to read, so those that have not changed are taken from the `earlier` fits.
    pub fn fits_after(self, earlier: &[Fit]) -> Vec<Fit> {
        let allowance = self.allowance();
        (0..=self.hmax).map_while(|h| self.fit_allowing(h, allowance, earlier.get(h))).collect()
    }

    /// Sums up the runs at one h, once any has finished it.
    pub fn fit(self, h: usize) -> Option<Fit> {
        self.fit_allowing(h, self.allowance(), None)
    }

    fn fit_allowing(self, h: usize, allowance: Option<Allowance>, earlier: Option<&Fit>) -> Option<Fit> {
        let tests = self.tests(h).zip(allowance);
        let best = self.best(h)?;
        let network = match earlier.filter(|fit| fit.as_found == best.newick) {
            Some(fit) => fit.network.clone(),
            None => best.network().ok()?,
        };
        let (newick, unrootable) = self.rooted(&network);
        Some(Fit {
            h,
            score: best.score,
            level_1_score: self.best_level_1(h).map(|found| found.score),
            network,
            as_found: best.newick.clone(),
            newick,
            complete: self.has_finished(h),
            groups: self.groups(h),
            compatible: unrootable.as_ref().and_then(|_| self.best_compatible(h)),
            unrootable,
            rivals: self.rival_networks(h),
            notes: self.notes(h, best),
            p: tests.map(|(tests, allowance)| tests.iter().map(|own| own.p(allowance)).collect()),
        })
    }

    pub(super) fn notes(
        self,
        h: usize,
        &FittedNetwork { score, reticulations, .. }: &FittedNetwork,
    ) -> Vec<FitNote> {
        let is_full =
            self.steps(h).any(|(_, step)| !step.has_room && step.networks[0].score <= score + MIN_GAIN);
        let why_fewer = match is_full {
            true => FitNote::NoRoom { reticulations, space: self.space() },
            false => FitNote::NoGain { reticulations },
        };
        let cut_short = self.steps(h).any(|(_, step)| step.cut_short).then_some(FitNote::CutShort);
        (reticulations < h).then_some(why_fewer).into_iter().chain(cut_short).collect()
    }

    /// Groups the runs by the topology of their best network at this h. The best group comes first.
    fn groups(self, h: usize) -> Vec<Group> {
        let mut runs: Vec<(usize, &FittedNetwork)> =
            self.steps(h).map(|(run, step)| (run, &step.networks[0])).collect();
        runs.sort_by(|first, second| first.1.score.total_cmp(&second.1.score));
        let mut groups: Vec<(Option<u64>, Group)> = Vec::new();
        let has_others = runs.len() > 1;
        for (run, found) in runs {
            let topology = has_others.then(|| found.topology()).flatten();
            match groups.iter_mut().find(|(other, _)| *other == topology) {
                Some((_, group)) => group.runs.push((run, found.score)),
                None => {
                    groups.push((topology, Group { found: found.clone(), runs: vec![(run, found.score)] }))
                }
            }
        }
        groups.iter_mut().for_each(|(_, group)| group.runs.sort_by_cached_key(|&(run, _)| run));
        groups.into_iter().map(|(_, group)| group).collect()
    }
}
