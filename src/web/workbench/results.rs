//! An analysis with its tasks, and what is worked out from it once for all the views.

use quartweave::analysis::{
    Analysis, AnalysisError, Bootstrap, CrossValidation, Fit, GoodnessOfFit, Job, LookAhead, Outcome,
    Progress, Resampling, Settings, Task, Ticket,
};
use quartweave::assess::Suggestion;
use quartweave::search::Space;

#[derive(Clone)]
pub struct Results {
    pub analysis: Analysis,
    pub fits: Vec<Fit>,
    pub suggestion: Suggestion,
    pub look_ahead: Option<LookAhead>,
    /// Whether the work has gone on since those three were worked out.
    pub(super) is_behind: bool,
}

/// What the workers can be set to.
#[derive(Clone, Copy, PartialEq)]
pub enum Work {
    Scan,
    /// At this h.
    Bootstrap(usize),
    /// At every h.
    Goodness,
    CrossValidation,
}

#[derive(Clone, Copy)]
pub enum Plan {
    /// With the form's settings.
    Scan,
    Bootstrap {
        h: usize,
        replicates: usize,
        runs: usize,
        source: Resampling,
    },
    Goodness {
        simulations: usize,
    },
    CrossValidation {
        folds: usize,
        runs: usize,
    },
    /// From where it was stopped.
    GoOn(Work),
}

/// A task's place among those of its work, and the ticket of one of its jobs.
pub type Claim = (usize, Ticket);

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

    /// Whether a scan with these settings would begin with this one.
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
    pub(super) fn prepare(&mut self, plan: Plan, wanted: &Settings) -> Result<Work, AnalysisError> {
        let analysis = &mut self.analysis;
        Ok(match plan {
            Plan::GoOn(work) => work,
            Plan::Scan => {
                analysis.choose_networks(wanted.networks)?;
                analysis.scan.extend(wanted.hmax, wanted.runs)?;
                *self = Self::new(analysis.clone());
                Work::Scan
            }
            Plan::Bootstrap { h, replicates, runs, source } => {
                let (dataset, scan) = (&analysis.dataset, &analysis.scan);
                let bootstrap =
                    Bootstrap::new(dataset, scan, h, replicates, runs)?.by(source, dataset, scan)?;
                analysis.set_bootstrap(analysis.resumed(bootstrap));
                Work::Bootstrap(h)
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
                Work::Goodness
            }
            Plan::CrossValidation { folds, runs } => {
                analysis.cross_validation =
                    Some(CrossValidation::new(&analysis.dataset, &analysis.scan, folds, runs)?);
                Work::CrossValidation
            }
        })
    }

    pub fn progress(&self, work: Work) -> Progress {
        let add = |sum: Progress, next: Progress| Progress {
            done: sum.done + next.done,
            total: sum.total + next.total,
        };
        self.tasks(work).into_iter().map(Task::progress).fold(Progress { done: 0, total: 0 }, add)
    }

    pub(super) fn next_job(&self, work: Work, running: &[Claim]) -> Option<(Claim, Job)> {
        self.tasks(work).into_iter().enumerate().find_map(|(place, task)| {
            let tickets: Vec<Ticket> =
                running.iter().filter(|claim| claim.0 == place).map(|claim| claim.1).collect();
            task.next_job(&tickets).map(|(ticket, job)| ((place, ticket), job))
        })
    }

    pub(super) fn record(&mut self, work: Work, (place, ticket): Claim, outcome: Outcome) {
        let Analysis { scan, bootstraps, goodness_of_fit, cross_validation, .. } = &mut self.analysis;
        match work {
            Work::Scan => {
                scan.record(ticket, outcome);
                self.is_behind = true;
            }
            Work::Bootstrap(h) => {
                if let Some(bootstrap) = bootstraps.iter_mut().find(|bootstrap| bootstrap.h() == h) {
                    bootstrap.record(ticket, outcome);
                }
            }
            Work::Goodness => goodness_of_fit[place].record(ticket, outcome),
            Work::CrossValidation => {
                if let Some(validation) = cross_validation {
                    validation.record(ticket, outcome);
                }
            }
        }
        // The verdict on h takes in the checks.
        self.is_behind |=
            matches!(work, Work::Goodness | Work::CrossValidation) && self.tasks(work)[place].is_done();
    }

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

    fn tasks(&self, work: Work) -> Vec<&dyn Task> {
        fn each<'a, T: Task + 'a>(tasks: impl IntoIterator<Item = &'a T>) -> Vec<&'a dyn Task> {
            tasks.into_iter().map(|task| task as &dyn Task).collect()
        }
        match work {
            Work::Scan => vec![&self.analysis.scan],
            Work::Bootstrap(h) => each(self.analysis.bootstrap(h)),
            Work::Goodness => each(&self.analysis.goodness_of_fit),
            Work::CrossValidation => each(&self.analysis.cross_validation),
        }
    }
}

/// Only of a whole scan, since more runs may yet move the levelling-off.
fn look_ahead(Analysis { scan, dataset, .. }: &Analysis) -> Option<LookAhead> {
    scan.is_done().then(|| scan.look_ahead(scan.settings().hmax, &dataset.quartets))?
}
