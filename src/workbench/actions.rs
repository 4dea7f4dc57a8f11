//! Every change of the state.

use std::rc::Rc;
use std::sync::Arc;

use super::{Activity, Entry, Failure, JobId, Loaded, Plan, Results, State, TaskKind, Trouble};
use crate::analysis::{
    Analysis, AnalysisError, Bootstrap, FittedNetwork, Notebook, Outcome, Scan, Settings, Tried,
};
use crate::figure::{Highlight, Style};
use crate::network::Network;

pub enum Action<B> {
    /// Files are being read, and this share of that is done.
    Reading(f64),
    /// Opens other data, and drops all that was about the last.
    Load(Loaded<B>),
    /// Replaces the data by the same files read in another way, or by those and more.
    Reload(Loaded<B>),
    /// Opens a saved or a stored analysis.
    Restore {
        loaded: Loaded<B>,
        analysis: Option<Box<Analysis>>,
        settings: Settings,
        trials: Vec<FittedNetwork>,
        notebook: Box<Notebook>,
    },
    Close,

    Set(Settings),
    /// Shows the results among the kind of networks that the form has, if there are any.
    FollowNetworks,
    LimitWorkers(Option<usize>),
    /// Sets up a plan's tasks at this time, in milliseconds.
    Begin(Plan, f64),
    Record(TaskKind, JobId, Outcome),
    /// The tasks have ended at this time, in milliseconds.
    Finish(f64),
    Stop,
    /// Shows a banner, or takes it away.
    Report(Option<Trouble<B>>),

    ChooseH(usize),
    /// Shows a network in place of the best. If it is new, it is named by the word for where it came from.
    Try(FittedNetwork, &'static str),
    /// Shows a trial that was refitted by another model. The earlier trials are dropped, since their scores
    /// no longer hold.
    Retry(FittedNetwork),
    /// Adds a network to those tried, without showing it.
    List(Tried),
    Undo,
    /// Renames the network at this place among those tried.
    NameTried(usize, String),
    ForgetTried(usize),
    Restyle(Style),
    /// Gives the analysis a title.
    Rename(Option<String>),
    /// Makes an earlier bootstrap the one whose support is shown.
    ShowBootstrap(Box<Bootstrap>),
    ShowUnfitted(Network),
    Highlight(Highlight),
    Point(Highlight),

    ListPast(Vec<Entry>),
    NoteStorage(Option<&'static str>),
}

impl<B: Default> State<B> {
    pub fn apply(&mut self, action: Action<B>) {
        match action {
            Action::Reading(share) => (self.activity, self.trouble) = (Activity::Reading(share), None),
            Action::Load(loaded) => self.load(loaded),
            Action::Reload(loaded) => self.reload(loaded),
            Action::Restore { loaded, analysis, settings, trials, notebook } => {
                self.load(loaded);
                (self.settings, self.trials, self.notebook) = (settings, trials, *notebook);
                self.results = analysis.map(|analysis| Rc::new(Results::new(*analysis)));
            }
            Action::Close => self.close(),

            Action::Set(settings) => {
                // Whoever names an outgroup wants to see it at the root.
                self.notebook.style.is_rooted.take_if(|_| settings.outgroup != self.settings.outgroup);
                self.settings = settings;
            }
            Action::FollowNetworks => {
                if let Some(results) =
                    self.results.as_ref().and_then(|results| results.among(self.settings.networks))
                {
                    (self.results, self.activity) = (Some(Rc::new(results)), Activity::Idle);
                    self.is_support_stale = true;
                }
            }
            Action::LimitWorkers(limit) => self.worker_limit = limit,
            Action::Begin(plan, now) => {
                let refusal = self.begin(plan, now).err();
                self.trouble = refusal.map(|refusal| Trouble::Failed(Failure::Refused(refusal.0)));
            }
            Action::Record(kind, id, outcome) => {
                if let Some(results) = &mut self.results {
                    Rc::make_mut(results).record(kind, id, outcome);
                }
            }
            Action::Finish(now) => self.end(|kind, since| Activity::Done(kind, (now - since) / 1000.0)),
            Action::Stop => self.end(|kind, _| Activity::Stopped(kind)),
            Action::Report(trouble) => self.trouble = trouble,

            Action::ChooseH(h) => (self.notebook.shown_h, self.trials) = (Some(h), vec![]),
            Action::Try(found, origin) => self.try_out(found, origin),
            Action::Retry(found) => {
                self.trials.clear();
                self.try_out(found, "Network");
            }
            Action::List(tried) => self.notebook.add_named(tried),
            Action::Undo => drop(self.trials.pop()),
            Action::NameTried(place, name) => {
                self.notebook.tried.get_mut(place).into_iter().for_each(|tried| tried.name.clone_from(&name));
            }
            Action::ForgetTried(place) if place < self.notebook.tried.len() => {
                let topology = self.notebook.tried.remove(place).found.topology();
                self.trials.retain(|trial| trial.topology() != topology);
            }
            Action::ForgetTried(_) => {}
            Action::Restyle(style) => self.notebook.style = style,
            Action::Rename(title) => self.notebook.title = title,
            Action::ShowBootstrap(bootstrap) => {
                self.results
                    .iter_mut()
                    .for_each(|results| Rc::make_mut(results).analysis.set_bootstrap(*bootstrap.clone()));
                self.is_support_stale = true;
            }
            Action::ShowUnfitted(network) => {
                self.settings.outgroup.retain(|name| network.taxa().find(name).is_some());
                self.unfitted = Some(Rc::new(network));
            }
            Action::Highlight(highlight) => self.highlight = highlight,
            Action::Point(highlight) => self.pointed = highlight,

            Action::ListPast(entries) => self.past = entries.into(),
            Action::NoteStorage(note) => self.storage_note = note,
        }
    }

    fn try_out(&mut self, found: FittedNetwork, origin: &str) {
        self.notebook.add(found.clone(), self.model(), origin);
        self.trials.push(found);
    }

    /// Starts a new generation, which keeps only what is not about the data.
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

    fn load(&mut self, loaded: Loaded<B>) {
        self.close();
        self.settings.start = loaded.data.dataset.report.networks.first().map(|given| given.newick.clone());
        self.settings.evidence = loaded.data.dataset.evidence();
        self.loaded = Some(Rc::new(loaded));
    }

    /// Results stay if the table is as it was. If not, they stay among the past analyses.
    fn reload(&mut self, loaded: Loaded<B>) {
        let dataset = &loaded.data.dataset;
        if self
            .dataset()
            .is_some_and(|former| (&former.quartets, &former.blocks) == (&dataset.quartets, &dataset.blocks))
        {
            if let Some(results) = &mut self.results {
                Rc::make_mut(results).analysis.set_dataset(Arc::clone(dataset));
            }
        } else {
            // The networks tried were fitted to the other table, and stay with it.
            self.generation += usize::from(self.results.is_none() && !self.notebook.tried.is_empty());
            self.notebook.tried.clear();
            self.set_results_aside();
            self.settings.start =
                self.settings.start.as_ref().map(|start| dataset.newick_on_species(start).0);
            self.settings.outgroup = dataset.taxa_in(&self.settings.outgroup);
            self.settings.outgroup.retain(|name| dataset.quartets.taxa.find(name).is_some());
            self.settings.hold_outgroup &= !self.settings.outgroup.is_empty();
        }
        (self.loaded, self.activity) = (Some(Rc::new(loaded)), Activity::Idle);
    }

    /// Drops the results. They were stored under the generation that this ends, so they stay among the past
    /// analyses.
    fn set_results_aside(&mut self) {
        self.generation += usize::from(self.results.take().is_some());
        (self.notebook.shown_h, self.trials, self.highlight) = (None, vec![], Highlight::Nothing);
    }

    /// A scan goes on from the present results if they lead to the form's settings, and otherwise starts
    /// afresh.
    fn begin(&mut self, plan: Plan, now: f64) -> Result<(), AnalysisError> {
        let Some(dataset) = self.loaded.as_ref().map(|loaded| Arc::clone(&loaded.data.dataset)) else {
            return Ok(());
        };
        if matches!(plan, Plan::Scan)
            && !self.results.as_ref().is_some_and(|results| results.leads_to(&self.settings))
        {
            let scan = Scan::new(&dataset.quartets, self.settings.clone())?;
            self.set_results_aside();
            self.results = Some(Rc::new(Results::new(Analysis::new(dataset, scan))));
        }
        if let Some(results) = self.results.as_mut().map(Rc::make_mut) {
            let kind = results.prepare(plan, &self.settings)?;
            self.is_support_stale = true;
            self.activity = Activity::Working { kind, since: now, done_before: results.progress(kind).done };
        }
        Ok(())
    }

    fn end(&mut self, ending: impl Fn(TaskKind, f64) -> Activity) {
        self.activity = match self.activity {
            Activity::Working { kind, since, .. } => ending(kind, since),
            _ => Activity::Idle,
        };
    }
}
