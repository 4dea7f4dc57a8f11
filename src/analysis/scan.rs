//! Independent runs from h = 0 to hmax.

use serde::{Deserialize, Serialize};

use super::error::require;
use super::settings::{MAX_H, MAX_RUNS};
use super::{AnalysisError, Found, Job, Outcome, Progress, Settings, Step, Task, Ticket, step};
use crate::quartets::Quartets;
use crate::search::MIN_GAIN;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scan {
    pub(super) settings: Settings,
    /// What was done to the user's start.
    pub(super) notes: Vec<String>,
    /// For each run, its steps so far, from h = 0.
    pub(super) runs: Vec<Vec<Step>>,
}

impl Scan {
    pub fn new(quartets: &Quartets, settings: Settings) -> Result<Self, AnalysisError> {
        check_size(settings.hmax, settings.runs)?;
        require(quartets.taxa.len() >= 4 && !quartets.sets.is_empty(), || {
            "a search needs CFs on at least 4 taxa".into()
        })?;
        for name in &settings.outgroup {
            require(quartets.taxa.find(name).is_some(), || {
                format!(
                    "the outgroup names {name}, which is not one of the taxa: {}",
                    quartets.taxa.names().join(", ")
                )
            })?;
        }
        let has_ingroup = quartets.taxa.names().iter().any(|name| !settings.outgroup.contains(name));
        require(has_ingroup, || "the outgroup holds every taxon; leave some out of it".into())?;
        require(!(settings.hold_outgroup && settings.outgroup.is_empty()), || {
            "the search cannot be held to an outgroup, since none is named".into()
        })?;
        settings.check_weighting(quartets)?;

        let start = step::start(&settings, quartets)?;
        let mut notes = start.as_ref().map_or(vec![], |start| start.notes.clone());
        if settings.hold_outgroup && start.is_some_and(|start| !start.can_root(&settings.outgroup)) {
            notes.push(
                "The start cannot be rooted on the outgroup, so the built-in tree is used where it must be."
                    .into(),
            );
        }
        Ok(Self { runs: vec![vec![]; settings.runs], settings, notes })
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Asks for a higher h or more runs. The result is that of a scan that asked for them at first.
    pub fn extend(&mut self, hmax: usize, runs: usize) -> Result<(), AnalysisError> {
        check_size(hmax, runs)?;
        self.settings.hmax = self.settings.hmax.max(hmax);
        self.settings.runs = self.settings.runs.max(runs);
        self.runs.resize(self.settings.runs, vec![]);
        Ok(())
    }

    /// The runs that have finished this h, by number.
    pub fn steps(&self, h: usize) -> impl Iterator<Item = (usize, &Step)> {
        self.runs.iter().enumerate().filter_map(move |(run, steps)| Some((run, steps.get(h)?)))
    }

    /// The best network so far with at most `h` reticulations, once some run has finished that h.
    pub fn best(&self, h: usize) -> Option<&Found> {
        self.best_among(h, |step| step.networks.first())
    }

    pub(super) fn best_among<'a>(
        &'a self,
        h: usize,
        pick: impl Fn(&'a Step) -> Option<&'a Found>,
    ) -> Option<&'a Found> {
        self.steps(h).next()?;
        let found = (0..=h).flat_map(|h| self.steps(h)).filter_map(|(_, step)| pick(step));
        // A later network must be clearly better, so that a needless reticulation is never shown.
        found.reduce(|best, next| if next.score < best.score - MIN_GAIN { next } else { best })
    }

    /// Checks a scan that came from a file.
    pub(super) fn check(&self, quartets: &Quartets) -> Result<(), AnalysisError> {
        Self::new(quartets, self.settings.clone())?;
        let has_shape = self.runs.len() == self.settings.runs
            && self.runs.iter().all(|steps| steps.len() <= self.settings.hmax + 1);
        require(has_shape, || "its runs do not match its settings".into())?;
        for step in self.runs.iter().flatten() {
            require(!step.networks.is_empty(), || "a run has no network".into())?;
            step.networks.iter().chain(&step.compatible).try_for_each(|found| found.check(&quartets.taxa))?;
        }
        Ok(())
    }
}

fn check_size(hmax: usize, runs: usize) -> Result<(), AnalysisError> {
    require(hmax <= MAX_H, || format!("the most reticulations can be 0 to {MAX_H}, not {hmax}"))?;
    require((1..=MAX_RUNS).contains(&runs), || {
        format!("the number of runs can be 1 to {MAX_RUNS}, not {runs}")
    })
}

fn ticket(run: usize, h: usize) -> Ticket {
    run * (MAX_H + 1) + h
}

impl Task for Scan {
    /// The lowest h first, so that results arrive in order and all runs end at about the same time.
    fn next_job(&self, running: &[Ticket]) -> Option<(Ticket, Job)> {
        let waiting = self.runs.iter().enumerate().map(|(run, steps)| (steps.len(), run));
        let (h, run) = waiting
            .filter(|&(h, run)| h <= self.settings.hmax && !running.contains(&ticket(run, h)))
            .min()?;
        let previous = self.runs[run].last().cloned();
        Some((ticket(run, h), Job::Search { settings: self.settings.clone(), run, h, previous }))
    }

    fn record(&mut self, ticket: Ticket, outcome: Outcome) {
        let (run, h) = (ticket / (MAX_H + 1), ticket % (MAX_H + 1));
        if let (Some(steps), Outcome::Step(step)) = (self.runs.get_mut(run), outcome)
            && steps.len() == h
        {
            steps.push(step);
        }
    }

    fn progress(&self) -> Progress {
        Progress {
            done: self.runs.iter().map(Vec::len).sum(),
            total: self.runs.len() * (self.settings.hmax + 1),
        }
    }
}
