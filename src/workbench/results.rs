//! An analysis with its tasks, and what is worked out from it once for all the views.

use super::{Plan, TaskKind};
use crate::analysis::{
    Analysis, AnalysisError, Bootstrap, CrossValidation, Fit, GoodnessOfFit, Job, LookAhead, Outcome,
    Progress, Settings, Task, Ticket,
};
use crate::assess::Suggestion;
use crate::search::Space;

#[derive(Clone)]
pub struct Results {
    pub analysis: Analysis,
    pub fits: Vec<Fit>,
    pub suggestion: Suggestion,
    pub look_ahead: Option<LookAhead>,
    /// Whether the analysis has changed since the fits, the suggestion and the look-ahead were worked out.
    pub(super) is_behind: bool,
}

/// Tells apart the running jobs of one [`TaskKind`].
#[derive(Clone, Copy, PartialEq)]
pub struct JobId {
    /// The task's place among those of its kind. Only the tests of fit are more than one.
    task: usize,
    ticket: Ticket,
}

impl Results {
    pub fn new(analysis: Analysis) -> Self {
        let (fits, suggestion) = (analysis.scan.fits(), analysis.verdict(analysis.scan.settings().hmax));
        Self { look_ahead: look_ahead(&analysis), analysis, fits, suggestion, is_behind: false }
    }

    pub fn settings(&self) -> &Settings {
        self.analysis.scan.settings()
    }

    /// Whether every run has reached the last h. The look-ahead and the comparisons may be still to come.
    pub fn has_every_h(&self) -> bool {
        self.fits.get(self.settings().hmax).is_some_and(|fit| fit.complete)
    }

    /// The same analysis among another kind of networks, if its results there can be shown at once. A
    /// galled scan holds a level-1 scan, but not the other way round.
    pub(super) fn among(&self, networks: Space) -> Option<Self> {
        let mut analysis = self.analysis.clone();
        analysis.choose_networks(networks).ok()?;
        (networks == Space::Level1 || analysis.scan.is_done()).then(|| Self::new(analysis))
    }

    /// Whether a scan with the `wanted` settings would begin with all that this one has done, and so can go
    /// on from it.
    pub fn leads_to(&self, wanted: &Settings) -> bool {
        let Settings { hmax, runs, .. } = *self.settings();
        wanted.hmax >= hmax && wanted.runs >= runs && self.analysis.scan.searches_like(wanted)
    }

    /// An outgroup of every taxon is refused, and leaves the networks as they were.
    pub(super) fn root_on(&mut self, outgroup: &[String]) {
        let Analysis { scan, dataset, .. } = &mut self.analysis;
        if scan.root_on(outgroup, &dataset.quartets.taxa).is_ok() {
            (self.fits, self.is_behind) = (vec![], true);
        }
    }

    /// Sets up a plan's tasks. A scan goes on to the `wanted` settings.
    pub(super) fn prepare(&mut self, plan: Plan, wanted: &Settings) -> Result<TaskKind, AnalysisError> {
        let analysis = &mut self.analysis;
        Ok(match plan {
            Plan::GoOn(kind) => kind,
            Plan::Scan => {
                analysis.choose_networks(wanted.networks)?;
                analysis.scan.extend(wanted.hmax, wanted.runs)?;
                *self = Self::new(analysis.clone());
                TaskKind::Scan
            }
            Plan::Bootstrap { h, replicates, runs, resampling } => {
                let (dataset, scan) = (&analysis.dataset, &analysis.scan);
                let bootstrap =
                    Bootstrap::new(dataset, scan, h, replicates, runs)?.by(resampling, dataset, scan)?;
                analysis.set_bootstrap(analysis.resumed(bootstrap));
                TaskKind::Bootstrap(h)
            }
            Plan::Goodness { simulations } => {
                let (dataset, settings) = (&analysis.dataset, analysis.scan.settings());
                // A smaller test would only throw simulations away.
                let test = |fit: &Fit| match analysis
                    .test_of(fit)
                    .filter(|test| test.simulations() >= simulations)
                {
                    Some(larger) => Ok(larger.clone()),
                    None => GoodnessOfFit::new(dataset, fit.h, &fit.newick, simulations, settings),
                };
                analysis.goodness_of_fit = self.fits.iter().map(test).collect::<Result<_, _>>()?;
                TaskKind::Goodness
            }
            Plan::CrossValidation { folds, runs } => {
                analysis.cross_validation =
                    Some(CrossValidation::new(&analysis.dataset, &analysis.scan, folds, runs)?);
                TaskKind::CrossValidation
            }
        })
    }

    pub fn progress(&self, kind: TaskKind) -> Progress {
        let add = |sum: Progress, next: Progress| Progress {
            done: sum.done + next.done,
            total: sum.total + next.total,
        };
        self.tasks(kind).into_iter().map(Task::progress).fold(Progress { done: 0, total: 0 }, add)
    }

    pub fn next_job(&self, kind: TaskKind, running: &[JobId]) -> Option<(JobId, Job)> {
        self.tasks(kind).into_iter().enumerate().find_map(|(place, task)| {
            let tickets: Vec<Ticket> =
                running.iter().filter(|id| id.task == place).map(|id| id.ticket).collect();
            task.next_job(&tickets).map(|(ticket, job)| (JobId { task: place, ticket }, job))
        })
    }

    pub(super) fn record(&mut self, kind: TaskKind, JobId { task: place, ticket }: JobId, outcome: Outcome) {
        let Analysis { scan, bootstraps, goodness_of_fit, cross_validation, .. } = &mut self.analysis;
        match kind {
            TaskKind::Scan => {
                scan.record(ticket, outcome);
                self.is_behind = true;
            }
            TaskKind::Bootstrap(h) => {
                if let Some(bootstrap) = bootstraps.iter_mut().find(|bootstrap| bootstrap.h() == h) {
                    bootstrap.record(ticket, outcome);
                }
            }
            TaskKind::Goodness => goodness_of_fit[place].record(ticket, outcome),
            TaskKind::CrossValidation => {
                if let Some(validation) = cross_validation {
                    validation.record(ticket, outcome);
                }
            }
        }
        // The suggested h draws on the tests of fit and on cross-validation, once they are done.
        self.is_behind |= matches!(kind, TaskKind::Goodness | TaskKind::CrossValidation)
            && self.tasks(kind)[place].is_done();
    }

    /// Brings the fits, the suggestion and the look-ahead up to date with the analysis.
    pub(super) fn catch_up(&mut self) {
        let scan = &self.analysis.scan;
        // Only an h that some run had still to finish can have changed, and those above it.
        self.fits.truncate(self.fits.iter().take_while(|fit| fit.complete).count());
        self.fits.extend((self.fits.len()..=scan.settings().hmax).map_while(|h| scan.fit(h)));
        for fit in self.fits.iter_mut().filter(|fit| fit.rivals.is_none()) {
            fit.rivals = scan.rival_networks(fit.h);
        }
        (self.suggestion, self.is_behind) = (self.analysis.verdict(scan.settings().hmax), false);
        self.look_ahead = look_ahead(&self.analysis);
    }

    fn tasks(&self, kind: TaskKind) -> Vec<&dyn Task> {
        fn each<'a, T: Task + 'a>(tasks: impl IntoIterator<Item = &'a T>) -> Vec<&'a dyn Task> {
            tasks.into_iter().map(|task| task as &dyn Task).collect()
        }
        match kind {
            TaskKind::Scan => vec![&self.analysis.scan],
            TaskKind::Bootstrap(h) => each(self.analysis.bootstrap(h)),
            TaskKind::Goodness => each(&self.analysis.goodness_of_fit),
            TaskKind::CrossValidation => each(&self.analysis.cross_validation),
        }
    }
}

/// There is none until the scan is done, since more runs may yet move the h at which the score levels off.
fn look_ahead(Analysis { scan, dataset, .. }: &Analysis) -> Option<LookAhead> {
    scan.is_done().then(|| scan.look_ahead(scan.settings().hmax, &dataset.quartets))?
}
