//! A scan's results, as both front ends report them.

use serde::Serialize;

use super::{AnalysisError, Engine, FittedNetwork, Outcome, RivalNetwork, Scan};
use crate::network::{Network, RootingError};

/// The best network with at most `h` reticulations.
#[derive(Clone, Debug, PartialEq)]
pub struct Fit {
    pub h: usize,
    pub score: f64,
    pub network: Network,
    /// Rooted on the outgroup, if there is one and it can be.
    pub newick: String,
    /// Whether every run has finished this h.
    pub complete: bool,
    /// The runs, grouped by the network that they found, best first.
    pub groups: Vec<Group>,
    /// Why the network cannot be rooted on the outgroup, if it cannot.
    pub unrootable: Option<RootingError>,
    /// The best network that can be rooted on the outgroup, if this one cannot. After a change of outgroup it
    /// is `None` until it has been [looked for](Scan::find_compatible).
    pub compatible: Option<FittedNetwork>,
    /// The networks that the data cannot tell from this one, once they have been compared.
    pub rivals: Option<Vec<RivalNetwork>>,
    pub notes: Vec<String>,
}

impl Fit {
    /// The notes, followed by the reason why the network is not rooted on the outgroup, if it is not.
    pub fn all_notes(&self) -> Vec<String> {
        let of_root = self
            .unrootable
            .iter()
            .map(|why| format!("This network is not rooted on the outgroup, because {why}."));
        self.notes.iter().cloned().chain(of_root).collect()
    }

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
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Group {
    /// The network as the best of these runs fitted it.
    pub found: FittedNetwork,
    /// Each run's number, from 0, and its score.
    pub runs: Vec<(usize, f64)>,
}

impl Scan {
    /// Gives a fit for each h that some run has finished, from 0. The score never rises with h.
    pub fn fits(&self) -> Vec<Fit> {
        (0..=self.settings().hmax).map_while(|h| self.fit(h)).collect()
    }

    /// Sums up the runs at one h, once any has finished it.
    pub fn fit(&self, h: usize) -> Option<Fit> {
        let best = self.best(h)?;
        let network = best.network().ok()?;
        let mut notes = Vec::new();
        if best.reticulations < h {
            let is_full = self.steps(h).any(|(_, step)| {
                !step.has_room && step.networks[0].score <= best.score + crate::search::MIN_GAIN
            });
            let cause = if is_full {
                format!("there is no room for another in a {} network", self.settings().networks.name())
            } else {
                "another does not improve the fit".into()
            };
            let count = best.reticulations;
            notes.push(format!(
                "This network has {count} reticulation{}: {cause}.",
                if count == 1 { "" } else { "s" }
            ));
        }
        if self.steps(h).any(|(_, step)| step.cut_short) {
            notes.push("The limit on fits ended some runs while moves were still to be tried.".into());
        }
        let (newick, unrootable) = self.rooted(&network);
        let compatible = unrootable.as_ref().and_then(|_| self.best_compatible(h));
        let complete = self.has_finished(h);
        Some(Fit {
            h,
            score: best.score,
            network,
            newick,
            complete,
            groups: self.groups(h),
            unrootable,
            compatible,
            rivals: self.rival_networks(h),
            notes,
        })
    }

    /// If a fit cannot be rooted on the outgroup, makes sure that it has the best network that can. The runs
    /// looked for that only with the outgroup that they had, so after a change of outgroup it takes a search.
    pub fn find_compatible(&self, fit: &mut Fit, engine: &mut Engine) -> Result<(), AnalysisError> {
        if fit.unrootable.is_some()
            && fit.compatible.is_none()
            && let Outcome::Network(found) = engine.run(&self.compatible_job(fit.h))?
        {
            fit.compatible = Some(found);
        }
        Ok(())
    }

    /// The fits at some values of h, up to the first that no run has finished. Each that cannot be rooted on the
    /// outgroup comes with the best network that can, which may take a search.
    pub fn fits_with_compatible(
        &self,
        values_of_h: impl Iterator<Item = usize>,
        engine: &mut Engine,
    ) -> Result<Vec<Fit>, AnalysisError> {
        let mut fits: Vec<Fit> = values_of_h.map_while(|h| self.fit(h)).collect();
        fits.iter_mut().try_for_each(|fit| self.find_compatible(fit, engine))?;
        Ok(fits)
    }

    /// Groups the runs by the topology of their best network at this h. The best group comes first.
    fn groups(&self, h: usize) -> Vec<Group> {
        let mut runs: Vec<(usize, &FittedNetwork)> =
            self.steps(h).map(|(run, step)| (run, &step.networks[0])).collect();
        runs.sort_by(|first, second| first.1.score.total_cmp(&second.1.score));
        let mut groups: Vec<(Option<u64>, Group)> = Vec::new();
        for (run, found) in runs {
            let topology = found.topology();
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
