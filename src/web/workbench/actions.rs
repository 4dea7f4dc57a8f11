//! Every change of the state.

use std::rc::Rc;
use std::sync::Arc;

use super::results::Claim;
use super::{Activity, Loaded, Plan, Results, State, Trouble, Work};
use crate::storage::Entry;
use crate::workers::Failure;
use quartweave::analysis::{Analysis, AnalysisError, Found, Outcome, Scan, Settings, Task};
use quartweave::figure::Lit;
use quartweave::network::Network;

pub enum Action {
    /// With the share that is done.
    Reading(f64),
    /// Other data, with no results.
    Load(Loaded),
    /// The same data, read in another way or with more files.
    Reload(Loaded),
    /// A saved or a stored analysis.
    Restore {
        loaded: Loaded,
        analysis: Option<Box<Analysis>>,
        settings: Settings,
        trials: Vec<Found>,
    },
    Close,

    Set(Settings),
    /// Shows the results among the kind of networks that the form has, if there are any.
    FollowNetworks,
    LimitWorkers(Option<usize>),
    /// With the time, in milliseconds.
    Begin(Plan, f64),
    Record(Work, Claim, Outcome),
    Finish(f64),
    Stop,
    Tell(Option<Trouble>),

    ChooseH(usize),
    Try(Found),
    /// In place of all that were tried, whose scores no longer hold.
    Retry(Found),
    Undo,
    ShowUnfitted(Network),
    Light(Lit),
    Point(Lit),

    ListPast(Vec<Entry>),
    NoteStorage(Option<&'static str>),
}

impl State {
    pub(super) fn apply(&mut self, action: Action) {
        match action {
            Action::Reading(share) => (self.activity, self.trouble) = (Activity::Reading(share), None),
            Action::Load(loaded) => self.load(loaded),
            Action::Reload(loaded) => self.reload(loaded),
            Action::Restore { loaded, analysis, settings, trials } => {
                self.load(loaded);
                (self.settings, self.trials) = (settings, trials);
                self.results = analysis.map(|analysis| Rc::new(Results::new(*analysis)));
            }
            Action::Close => self.close(),

            Action::Set(settings) => self.settings = settings,
            Action::FollowNetworks => {
                if let Some(results) =
                    self.results.as_ref().and_then(|results| results.among(self.settings.networks))
                {
                    (self.results, self.activity) = (Some(Rc::new(results)), Activity::Idle);
                }
            }
            Action::LimitWorkers(limit) => self.worker_limit = limit,
            Action::Begin(plan, now) => {
                let refusal = self.begin(plan, now).err();
                self.trouble = refusal.map(|refusal| Trouble::Failed(Failure::Refused(refusal.0)));
            }
            Action::Record(work, claim, outcome) => {
                if let Some(results) = &mut self.results {
                    Rc::make_mut(results).record(work, claim, outcome);
                }
            }
            Action::Finish(now) => self.end(|work, since| Activity::Done(work, (now - since) / 1000.0)),
            Action::Stop => self.end(|work, _| Activity::Stopped(work)),
            Action::Tell(trouble) => self.trouble = trouble,

            Action::ChooseH(h) => (self.chosen_h, self.trials) = (Some(h), vec![]),
            Action::Try(found) => self.trials.push(found),
            Action::Retry(found) => self.trials = vec![found],
            Action::Undo => drop(self.trials.pop()),
            Action::ShowUnfitted(network) => self.unfitted = Some(Rc::new(network)),
            Action::Light(lit) => self.lit = lit,
            Action::Point(lit) => self.pointed = lit,

            Action::ListPast(entries) => self.past = entries.into(),
            Action::NoteStorage(note) => self.storage_note = note,
        }
    }

    /// Works out what follows from the actions so far.
    pub(super) fn settle(&mut self) {
        if let Some(results) = self.results.as_mut().filter(|results| results.is_behind) {
            Rc::make_mut(results).catch_up();
        }
        self.renew_coverage();
        self.shown = self.find_shown();
    }

    /// Whether a scan was begun and is not complete.
    pub fn is_cut_off(&self) -> bool {
        self.results.as_ref().is_some_and(|results| !results.analysis.scan.is_done())
    }

    /// Keeps only what is not about the data.
    fn close(&mut self) {
        let Self { settings, worker_limit, generation, past, storage_note, .. } = std::mem::take(self);
        let Settings { hmax, runs, seed, networks, rho, .. } = settings;
        let settings = Settings { hmax, runs, seed, networks, rho, ..Settings::default() };
        *self = Self {
            settings,
            worker_limit,
            generation: generation + 1,
            past,
            storage_note,
            ..Self::default()
        };
    }

    fn load(&mut self, loaded: Loaded) {
        self.close();
        self.settings.start = loaded.data.dataset.report.networks.first().map(|given| given.newick.clone());
        self.loaded = Some(Rc::new(loaded));
    }

    /// Results stay if the table is as it was. If not, they stay among the past analyses.
    fn reload(&mut self, loaded: Loaded) {
        let dataset = &loaded.data.dataset;
        if self.dataset().is_some_and(|former| former.quartets == dataset.quartets) {
            if let Some(results) = &mut self.results {
                let analysis = &mut Rc::make_mut(results).analysis;
                if analysis.dataset.bootstrap_trees != dataset.bootstrap_trees {
                    analysis.bootstraps.clear();
                }
                analysis.dataset = Arc::clone(dataset);
            }
        } else {
            self.set_results_aside();
            self.settings.outgroup.retain(|name| dataset.quartets.taxa.find(name).is_some());
            self.settings.hold_outgroup &= !self.settings.outgroup.is_empty();
        }
        (self.loaded, self.activity) = (Some(Rc::new(loaded)), Activity::Idle);
    }

    fn set_results_aside(&mut self) {
        self.generation += usize::from(self.results.take().is_some());
        (self.chosen_h, self.trials, self.lit) = (None, vec![], Lit::Nothing);
    }

    fn begin(&mut self, plan: Plan, now: f64) -> Result<(), AnalysisError> {
        let Some(dataset) = self.loaded.as_ref().map(|loaded| Arc::clone(&loaded.data.dataset)) else {
            return Ok(());
        };
        if matches!(plan, Plan::Scan)
            && !self.results.as_ref().is_some_and(|results| results.leads_to(&self.settings))
        {
            let scan = Scan::new(&dataset.quartets, self.settings.clone())?;
            let mut analysis = Analysis::new(dataset, scan);
            if let Some(former) =
                self.results.as_ref().filter(|former| former.differs_only_in_root(&self.settings))
            {
                analysis.bootstraps.clone_from(&former.analysis.bootstraps);
                analysis.cross_validation.clone_from(&former.analysis.cross_validation);
            }
            self.set_results_aside();
            self.results = Some(Rc::new(Results::new(analysis)));
        }
        if let Some(results) = self.results.as_mut().map(Rc::make_mut) {
            let work = results.prepare(plan, &self.settings)?;
            self.activity = Activity::Working { work, since: now, done_before: results.progress(work).done };
        }
        Ok(())
    }

    fn end(&mut self, ending: impl Fn(Work, f64) -> Activity) {
        self.activity = match self.activity {
            Activity::Working { work, since, .. } => ending(work, since),
            _ => Activity::Idle,
        };
    }
}
