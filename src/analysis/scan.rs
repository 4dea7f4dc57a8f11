//! The search for the best network at each number of reticulations, h, from 0 to hmax.
//!
//! A scan has several independent runs. Each searches level-1 networks one h at a time, starting from its own
//! best at the h before. If galled networks are asked for, it also searches those at each h, starting from
//! its level-1 networks at that h and its galled ones at the h before. So a galled scan holds a whole level-1
//! scan.
//!
//! Once every run has finished an h, two more jobs follow: see `look_ahead` and `contenders`.

use serde::{Deserialize, Serialize};

use super::contenders::shortlist;
use super::error::require;
use super::settings::{MAX_H, MAX_RUNS};
use super::{
    AnalysisError, Contenders, FittedNetwork, Job, Outcome, Progress, Settings, Step, Task, Ticket, outgroup,
    step,
};
use crate::fit::Fitter;
use crate::quartets::Quartets;
use crate::search::{MIN_GAIN, Space};

/// It takes two cycles to overlap, so below this h the two kinds of networks are the same.
const FIRST_OVERLAP: usize = 2;

/// The results of a scan so far. As a [`Task`], it hands out the jobs that are still to be done.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scan {
    pub(super) settings: Settings,
    /// The outgroup, if the user has changed it since the scan began.
    pub(super) rerooted: Option<Vec<String>>,
    /// What was changed in the user's starting network, in sentences for the user.
    pub(super) notes: Vec<String>,
    /// For each run, its level-1 steps so far, from h = 0.
    pub(super) runs: Vec<Vec<Step>>,
    /// For each run, its steps among galled networks, from h = 2. It is empty until there is such a step.
    pub(super) galled_runs: Vec<Vec<Step>>,
    /// For each h from 1 to hmax − 1, the best level-1 network at that h with one more reticulation, which
    /// may overlap others.
    pub(super) look_aheads: Vec<Option<FittedNetwork>>,
    /// The best few networks at each h, compared once every run has finished it. There is one list for each
    /// kind of networks, indexed by `Space as usize`.
    pub(super) contenders: [Vec<Option<Contenders>>; 2],
}

impl Scan {
    /// Checks the settings against the data, and gives a scan with nothing done yet.
    pub fn new(quartets: &Quartets, settings: Settings) -> Result<Self, AnalysisError> {
        check_size(settings.hmax, settings.runs)?;
        require(quartets.taxa.len() >= 4 && !quartets.sets.is_empty(), || {
            "a search needs CFs on at least 4 taxa".into()
        })?;
        outgroup::check(&settings.outgroup, &quartets.taxa)?;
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
        let (hmax, runs, contenders) = (settings.hmax, settings.runs, Default::default());
        let mut scan = Self {
            settings,
            rerooted: None,
            notes,
            runs: vec![],
            galled_runs: vec![],
            look_aheads: vec![],
            contenders,
        };
        scan.extend(hmax, runs).map(|()| scan)
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The outgroup that networks are rooted on now. The settings keep the one that the runs were made with.
    pub fn outgroup(&self) -> &[String] {
        self.rerooted.as_ref().unwrap_or(&self.settings.outgroup)
    }

    /// Whether runs with the `wanted` settings would find what these runs find, as far as both go. So hmax,
    /// the number of runs, the kind of networks and an outgroup that does not bind the search may all differ.
    pub fn searches_like(&self, wanted: &Settings) -> bool {
        let Settings { hmax, runs, networks, .. } = self.settings;
        let outgroup = if wanted.hold_outgroup { &wanted.outgroup } else { &self.settings.outgroup }.clone();
        self.settings == Settings { hmax, runs, networks, outgroup, ..wanted.clone() }
    }

    /// The settings for searches on resampled data, checked as a scan's are. They leave out the user's start, which
    /// would draw every replicate toward the same network.
    pub(super) fn settings_for_resampled_data(
        &self,
        quartets: &Quartets,
        hmax: usize,
        runs: usize,
    ) -> Result<Settings, AnalysisError> {
        let outgroup = self.settings.held_outgroup();
        let settings = Settings { hmax, runs, start: None, outgroup, ..self.settings.clone() };
        Self::new(quartets, settings).map(|scan| scan.settings)
    }

    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Asks for a higher h or more runs. The result is that of a scan that asked for them at first.
    pub fn extend(&mut self, hmax: usize, runs: usize) -> Result<(), AnalysisError> {
        check_size(hmax, runs)?;
        if runs > self.settings.runs {
            // More runs may find other networks to look ahead from, and to compare.
            self.look_aheads.clear();
            self.contenders.iter_mut().for_each(Vec::clear);
        }
        self.settings.hmax = self.settings.hmax.max(hmax);
        self.look_aheads.resize(self.settings.hmax.saturating_sub(1), None);
        self.contenders.iter_mut().for_each(|of_space| of_space.resize(self.settings.hmax + 1, None));
        self.settings.runs = self.settings.runs.max(runs);
        self.runs.resize(self.settings.runs, vec![]);
        Ok(())
    }

    /// Turns to another kind of networks, and keeps what was found among this kind.
    pub(super) fn choose_networks(
        &mut self,
        networks: Space,
        quartets: &Quartets,
    ) -> Result<(), AnalysisError> {
        let fresh = Self::new(quartets, Settings { networks, ..self.settings.clone() })?;
        (self.settings, self.notes) = (fresh.settings, fresh.notes);
        Ok(())
    }

    /// The step at this h of each run that has finished it, with the run's number.
    pub fn steps(&self, h: usize) -> impl Iterator<Item = (usize, &Step)> {
        self.steps_in(self.settings.networks, h)
    }

    /// Whether every run has finished this h.
    pub fn has_finished(&self, h: usize) -> bool {
        self.steps(h).count() == self.settings.runs
    }

    fn steps_in(&self, space: Space, h: usize) -> impl Iterator<Item = (usize, &Step)> {
        (0..self.runs.len()).filter_map(move |run| Some((run, self.step(space, run, h)?)))
    }

    fn step(&self, space: Space, run: usize, h: usize) -> Option<&Step> {
        match (space, h.checked_sub(FIRST_OVERLAP)) {
            (Space::Galled, Some(place)) => self.galled_runs.get(run)?.get(place),
            _ => self.runs[run].get(h),
        }
    }

    /// The best network so far with at most `h` reticulations, once some run has finished that h.
    pub fn best(&self, h: usize) -> Option<&FittedNetwork> {
        self.best_among(h, |step| step.networks.first())
    }

    /// The best level-1 network with at most `h` reticulations, even if the scan is among galled ones.
    pub fn best_level_1(&self, h: usize) -> Option<&FittedNetwork> {
        self.best_in(Space::Level1, h, |step| step.networks.first())
    }

    /// The best of the networks that `pick` takes from each step up to this h.
    pub(super) fn best_among(
        &self,
        h: usize,
        pick: fn(&Step) -> Option<&FittedNetwork>,
    ) -> Option<&FittedNetwork> {
        let best = self.best_in(self.settings.networks, h, pick)?;
        // A level-1 network is galled too, and one of its runs may be ahead.
        Some(
            self.best_in(Space::Level1, h, pick).filter(|level_1| level_1.score < best.score).unwrap_or(best),
        )
    }

    /// Does as [`Self::best_among`], for the steps among one kind of networks alone.
    fn best_in(
        &self,
        space: Space,
        h: usize,
        pick: fn(&Step) -> Option<&FittedNetwork>,
    ) -> Option<&FittedNetwork> {
        self.steps_in(space, h).next()?;
        let found = (0..=h).flat_map(|h| self.steps_in(space, h)).filter_map(|(_, step)| pick(step));
        // A later network must be clearly better, so that a needless reticulation is never shown.
        found.reduce(|best, next| if next.score < best.score - MIN_GAIN { next } else { best })
    }

    /// The best network at this h, followed by the best others that the runs kept, each topology once.
    pub(super) fn distinct_networks(&self, h: usize) -> Vec<FittedNetwork> {
        let others = self.steps(h).flat_map(|(_, step)| &step.networks);
        self.best(h).map_or(vec![], |best| shortlist(best, others.collect()))
    }

    pub(super) fn contenders(&self, h: usize) -> Option<&Contenders> {
        self.contenders[self.settings.networks as usize].get(h)?.as_ref()
    }

    /// Checks a scan that came from a file.
    pub(super) fn check(&self, quartets: &Quartets) -> Result<(), AnalysisError> {
        Self::new(quartets, self.settings.clone())?;
        outgroup::check(self.outgroup(), &quartets.taxa)?;
        let has_shape = self.runs.len() == self.settings.runs
            && self.runs.iter().all(|steps| steps.len() <= self.settings.hmax + 1)
            && self.galled_runs.len() <= self.runs.len()
            && self
                .galled_runs
                .iter()
                .zip(&self.runs)
                .all(|(galled, steps)| galled.len() <= steps.len().saturating_sub(FIRST_OVERLAP))
            && self.look_aheads.len() <= self.settings.hmax.saturating_sub(1)
            && self.contenders.iter().all(|of_space| of_space.len() <= self.settings.hmax + 1);
        require(has_shape, || "its runs do not match its settings".into())?;
        for step in self.runs.iter().chain(&self.galled_runs).flatten() {
            require(!step.networks.is_empty(), || "a run has no network".into())?;
            step.networks.iter().chain(&step.compatible).try_for_each(|found| found.check(&quartets.taxa))?;
        }
        let contenders =
            self.contenders.iter().flatten().flatten().flat_map(|contenders| &contenders.networks);
        self.look_aheads
            .iter()
            .flatten()
            .chain(contenders.map(|(found, _)| found))
            .try_for_each(|found| found.check(&quartets.taxa))
    }
}

fn check_size(hmax: usize, runs: usize) -> Result<(), AnalysisError> {
    require(hmax <= MAX_H, || format!("the most reticulations can be 0 to {MAX_H}, not {hmax}"))?;
    require((1..=MAX_RUNS).contains(&runs), || {
        format!("the number of runs can be 1 to {MAX_RUNS}, not {runs}")
    })
}

/// What a job of a scan fills in. The order is that in which jobs are handed out: the lowest h first, so
/// that results arrive in order and all runs end at about the same time.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Slot {
    Step { h: usize, is_galled: bool, run: usize },
    LookAhead { h: usize },
    Contenders { h: usize },
}

impl Slot {
    /// Packs a slot into one number, in base `MAX_H + 1`. The last digit is h. The rest is 0 for a
    /// look-ahead, 1 for contenders, and from 2 on tells the run and the kind of networks of a step.
    fn ticket(self) -> Ticket {
        match self {
            Self::LookAhead { h } => h,
            Self::Contenders { h } => MAX_H + 1 + h,
            Self::Step { h, is_galled, run } => (2 + 2 * run + usize::from(is_galled)) * (MAX_H + 1) + h,
        }
    }

    /// The inverse of [`Self::ticket`].
    fn from_ticket(ticket: Ticket) -> Self {
        let h = ticket % (MAX_H + 1);
        match ticket / (MAX_H + 1) {
            0 => Self::LookAhead { h },
            1 => Self::Contenders { h },
            rest => Self::Step { h, is_galled: rest % 2 == 1, run: rest / 2 - 1 },
        }
    }
}

impl Scan {
    /// The empty slots whose jobs have all that they need.
    fn open_slots(&self) -> impl Iterator<Item = Slot> {
        let is_galled = self.settings.networks == Space::Galled;
        let steps = self.runs.iter().enumerate().flat_map(move |(run, steps)| {
            let next_galled_h = FIRST_OVERLAP + self.galled_runs.get(run).map_or(0, Vec::len);
            [
                (steps.len() <= self.settings.hmax).then_some(Slot::Step {
                    h: steps.len(),
                    is_galled: false,
                    run,
                }),
                (is_galled && next_galled_h < steps.len()).then_some(Slot::Step {
                    h: next_galled_h,
                    is_galled,
                    run,
                }),
            ]
        });
        let finished = (0..=self.settings.hmax).take_while(|&h| self.has_finished(h)).count();
        let not_looked_ahead =
            (1..finished).zip(&self.look_aheads).filter(move |(_, found)| found.is_none() && !is_galled);
        let contenders = &self.contenders[self.settings.networks as usize];
        let uncompared = (0..finished).zip(contenders).filter(|(_, contenders)| contenders.is_none());
        let last = not_looked_ahead
            .map(|(h, _)| Slot::LookAhead { h })
            .chain(uncompared.map(|(h, _)| Slot::Contenders { h }));
        steps.flatten().chain(last)
    }
}

impl Task for Scan {
    fn next_job(&self, running: &[Ticket]) -> Option<(Ticket, Job)> {
        let slot = self.open_slots().filter(|slot| !running.contains(&slot.ticket())).min()?;
        let job = match slot {
            Slot::LookAhead { h } => {
                Job::LookAhead { settings: self.settings.clone(), newick: self.best(h)?.newick.clone() }
            }
            Slot::Contenders { h } => {
                Job::Compare { settings: self.settings.clone(), networks: self.distinct_networks(h) }
            }
            Slot::Step { h, is_galled, run } => {
                let networks = if is_galled { Space::Galled } else { Space::Level1 };
                let last = h.checked_sub(1).and_then(|last| self.step(networks, run, last));
                let earlier = last.into_iter().chain(self.step(Space::Level1, run, h)).cloned().collect();
                Job::Search { settings: Settings { networks, ..self.settings.clone() }, run, h, earlier }
            }
        };
        Some((slot.ticket(), job))
    }

    fn record(&mut self, ticket: Ticket, outcome: Outcome) {
        let slot = Slot::from_ticket(ticket);
        if self.open_slots().all(|open| open != slot) {
            return;
        }
        match (slot, outcome) {
            (Slot::LookAhead { h }, Outcome::Network(found)) => self.look_aheads[h - 1] = Some(found),
            (Slot::Contenders { h }, Outcome::Contenders(contenders)) => {
                self.contenders[self.settings.networks as usize][h] = Some(contenders);
            }
            (Slot::Step { is_galled: false, run, .. }, Outcome::Step(step)) => self.runs[run].push(step),
            (Slot::Step { run, .. }, Outcome::Step(step)) => {
                self.galled_runs.resize(self.runs.len(), vec![]);
                self.galled_runs[run].push(step);
            }
            _ => {}
        }
    }

    fn progress(&self) -> Progress {
        let (runs, values_of_h) = (self.runs.len(), self.settings.hmax + 1);
        let count = |runs: &[Vec<Step>]| runs.iter().map(Vec::len).sum::<usize>();
        let (done, total) = match self.settings.networks {
            Space::Level1 => (self.look_aheads.iter().flatten().count(), self.look_aheads.len()),
            Space::Galled => (count(&self.galled_runs), runs * values_of_h.saturating_sub(FIRST_OVERLAP)),
        };
        let contenders = &self.contenders[self.settings.networks as usize];
        Progress {
            done: done + count(&self.runs) + contenders.iter().flatten().count(),
            total: total + runs * values_of_h + contenders.len(),
        }
    }
}

/// Runs a whole scan on this thread, as a bootstrap replicate or a fold needs, and gives the best network at
/// each h. A scan hands out its searches first, so the loop ends before the look-aheads and comparisons,
/// which are not needed.
pub(super) fn best_at_each_h(
    quartets: Quartets,
    settings: &Settings,
) -> Result<Vec<FittedNetwork>, AnalysisError> {
    let mut scan = Scan::new(&quartets, settings.clone())?;
    let mut fitter = Fitter::new(quartets.into(), settings.model());
    while let Some((ticket, Job::Search { settings, run, h, earlier })) = scan.next_job(&[]) {
        let step = step::search(&mut fitter, &settings, run, h, &earlier)?;
        scan.record(ticket, Outcome::Step(step));
    }
    Ok((0..=settings.hmax).filter_map(|h| scan.best(h).cloned()).collect())
}
