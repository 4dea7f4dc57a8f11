//! Every change of the state.

use std::rc::Rc;
use std::sync::Arc;

use super::{Activity, Chosen, Entry, Failure, Loaded, Order, Pending, Reading, State, TaskKind, Trouble};
use crate::analysis::{Analysis, AnalysisError, FittedNetwork, Kind, Outcome, Series, Settings, Slot, Tried};
use crate::figure::{Highlight, Style};
use crate::model::{Model, Weighting};
use crate::network::Network;
use crate::search::Space;

pub enum Action<B> {
    /// Files are being read; or, with `None`, no longer.
    Reading(Option<Reading>),
    /// Keeps files that have given no data yet, or lets them go.
    Hold(Option<Pending<B>>),
    /// Opens other data, and drops all that was about the last.
    Load(Loaded<B>),
    /// Replaces the data by the same files read in another way, or by those and more.
    Reload(Loaded<B>),
    Restore(Loaded<B>, Box<Restored>),
    Close,

    Set(Settings),
    /// Shows the results among the kind of networks that the form has, if there are any.
    FollowNetworks,
    SetRuns(usize),
    LimitWorkers(Option<usize>),
    /// Begins some work at this time, in milliseconds.
    Begin(Order, f64),
    Record(Slot, Outcome),
    /// The work has ended at this time, in milliseconds.
    Finish(f64),
    Stop,
    /// Shows a banner, or takes it away.
    Report(Option<Trouble>),

    /// Roots the figure on an outgroup, in a way that can be undone. A search that is held to another stays so.
    Reroot(Vec<String>),
    UndoReroot,
    ChooseFinding(Option<Chosen>),
    DropQuestion,

    ChooseH(usize),
    /// Shows the best network again, at the h where the user was before trying others.
    LeaveTrials,
    /// Shows a network in place of the best, once it is fitted. If it is new, it is named by the word for where it
    /// came from.
    Try(String, &'static str),
    /// The same for one that has been fitted by the present model.
    TryFitted(FittedNetwork, &'static str),
    /// Says that a refit has failed.
    Refuse(Slot, Failure),
    /// Adds a network to those tried, without showing it.
    List(Tried),
    Undo,
    /// Renames the network at this place among those tried.
    NameTried(usize, String),
    ForgetTried(usize),
    Restyle(Style),
    /// Gives the analysis a title.
    Rename(Option<String>),
    /// Makes an earlier check the one that is shown.
    ShowCheck(Series),
    ShowUnfitted(Network),
    Highlight(Highlight),
    Point(Highlight),

    ListPast(Vec<Entry>),
    NoteStorage(Option<&'static str>),
}

/// A saved or a stored analysis.
pub struct Restored {
    pub analysis: Analysis,
    pub form: Settings,
    pub trials: Vec<String>,
    /// Whether it is the one that this tab had open before a reload. Only then is a form that asks for another search
    /// the user's latest word. Otherwise that search has been run, and is stored apart.
    pub was_open: bool,
}

impl<B: Default> State<B> {
    pub fn apply(&mut self, action: Action<B>) {
        match action {
            Action::Reading(reading) => self.reading = reading,
            Action::Hold(pending) => self.pending = pending.map(Rc::new),
            Action::Load(loaded) => self.load(loaded),
            Action::Reload(loaded) => self.reload(loaded),
            Action::Restore(loaded, restored) => self.restore(loaded, *restored),
            Action::Close => self.close(),

            Action::Set(settings) => {
                // Whoever names an outgroup wants to see it at the root.
                if settings.display != self.settings.display {
                    self.notebook.style.is_rooted = None;
                    self.former_outgroup = None;
                }
                self.settings = settings;
            }
            Action::FollowNetworks => self.follow_networks(),
            Action::SetRuns(runs) => {
                self.own_runs = Some(runs);
                self.settings.effort.runs = runs;
            }
            Action::LimitWorkers(limit) => self.worker_limit = limit,
            Action::Begin(order, now) => {
                self.trouble = self.begin(order, now).err().map(|refusal| Failure::from(refusal).into())
            }
            Action::Record(slot, outcome) => self.record(slot, outcome),
            Action::Finish(now) => self.end(|kind, since| Activity::Done(kind, (now - since) / 1000.0)),
            Action::Stop => self.end(|kind, _| Activity::Stopped(kind)),
            Action::Report(trouble) => self.trouble = trouble,

            Action::Reroot(outgroup) => {
                self.notebook.style.is_rooted = None;
                self.former_outgroup = Some(std::mem::replace(&mut self.settings.display.outgroup, outgroup));
            }
            Action::UndoReroot => {
                if let Some(outgroup) = self.former_outgroup.take() {
                    self.settings.display.outgroup = outgroup;
                }
            }
            Action::ChooseFinding(chosen) => self.chosen = chosen,
            Action::DropQuestion => self.question = None,

            Action::ChooseH(h) => {
                self.notebook.shown_h = Some(h);
                self.question = None;
                self.apply(Action::LeaveTrials);
            }
            Action::LeaveTrials => {
                self.trials.clear();
                self.awaited = None;
            }
            Action::Try(newick, origin) => {
                self.refused.clear();
                self.awaited = Some((newick, origin));
            }
            Action::TryFitted(found, origin) => {
                self.awaited = Some((found.newick.clone(), origin));
                if let Some(analysis) = &self.analysis {
                    self.record(analysis.refit_slot(self.model(), &found.newick), Outcome::Network(found));
                }
            }
            Action::Refuse(slot, failure) => {
                if self.study().is_some_and(|study| study.id() == slot.key.data) {
                    self.trouble = Some(failure.into());
                }
                self.refused.push(slot);
            }
            Action::List(tried) => self.notebook.add_named(tried),
            Action::Undo => drop(self.trials.pop()),
            Action::NameTried(place, name) => {
                if let Some(tried) = self.notebook.tried.get_mut(place) {
                    tried.name = name;
                }
            }
            Action::ForgetTried(place) if place < self.notebook.tried.len() => {
                self.trials.retain(|trial| self.notebook.place_of(trial) != Some(place));
                self.notebook.tried.remove(place);
            }
            Action::ForgetTried(_) => {}
            Action::Restyle(style) => self.notebook.style = style,
            Action::Rename(title) => self.notebook.title = title,
            Action::ShowCheck(series) => {
                self.changed_analysis().into_iter().for_each(|analysis| analysis.list_check(series.clone()))
            }
            Action::ShowUnfitted(network) => {
                self.settings.display.outgroup.retain(|name| network.taxa().find(name).is_some());
                self.unfitted = Some(Rc::new(network));
            }
            Action::Highlight(highlight) => self.highlight = highlight,
            Action::Point(highlight) => self.pointed = highlight,

            Action::ListPast(entries) => self.past = entries.into(),
            Action::NoteStorage(note) => self.storage_note = note,
        }
    }

    /// The analysis, to be changed in a way that its report shows.
    fn changed_analysis(&mut self) -> Option<&mut Analysis> {
        self.is_report_stale = true;
        self.analysis.as_mut().map(Rc::make_mut)
    }

    fn record(&mut self, slot: Slot, outcome: Outcome) {
        self.is_report_stale |= !matches!(slot.key.kind, Kind::Refit { .. });
        if let Some(analysis) = &mut self.analysis {
            Rc::make_mut(analysis).record(slot, outcome);
        }
    }

    /// Starts a new generation, which keeps only what is not about the data.
    fn close(&mut self) {
        let former = std::mem::take(self);
        self.settings.effort = former.settings.effort;
        self.settings.constraints.networks = former.settings.constraints.networks;
        self.settings.model.rho = former.settings.model.rho;
        self.settings.model.weighting = self.usual_weighting(self.is_automatic());
        self.own_runs = former.own_runs;
        self.worker_limit = former.worker_limit;
        self.generation = former.generation + 1;
        self.reading = former.reading;
        self.past = former.past;
        self.storage_note = former.storage_note;
    }

    fn load(&mut self, loaded: Loaded<B>) {
        self.close();
        let study = &loaded.data.study;
        self.settings.constraints.start = study.account.networks.first().map(|given| given.newick.clone());
        self.settings.model = Model { rho: self.settings.model.rho, ..Settings::for_data(study).model };
        // The user may have turned to the other method while the files were being read.
        if !self.is_method_of(study) {
            self.settings.model.weighting = self.usual_weighting(self.is_automatic());
        }
        self.analysis = Some(Rc::new(Analysis::new(Arc::clone(study))));
        self.loaded = Some(Rc::new(loaded));
    }

    fn restore(&mut self, loaded: Loaded<B>, Restored { mut analysis, form, trials, was_open }: Restored) {
        self.load(loaded);
        self.is_searched = analysis.scan().best(0).is_some();
        let keeps_form = was_open || !self.is_searched || analysis.settings().is_same_search(&form);
        self.settings = if keeps_form { form } else { analysis.settings().clone() };
        self.trials = trials;
        self.notebook = std::mem::take(&mut analysis.notebook);
        self.analysis = Some(Rc::new(analysis));
        self.is_report_stale = true;
    }

    /// Results stay if the data are as they were. If not, they stay among the past analyses.
    fn reload(&mut self, loaded: Loaded<B>) {
        let study = Arc::clone(&loaded.data.study);
        // Alignments give sites or gene trees, and each has its own model.
        if self.study().is_some_and(|former| former.evidence() != study.evidence()) {
            self.settings.model.evidence = study.evidence();
        }
        let is_balanced = self.settings.model.weighting == Weighting::Balanced;
        if study.options.balanced != is_balanced && self.is_method_of(&study) {
            self.settings.model.weighting = Settings::for_data(&study).model.weighting;
        }
        self.loaded = Some(Rc::new(loaded));
        self.pending = None;
        self.activity = Activity::Idle;
        self.is_report_stale = true;
        if let Some(same) =
            self.analysis.as_ref().and_then(|analysis| analysis.with_study(Arc::clone(&study)))
        {
            self.analysis = Some(Rc::new(same));
            return;
        }
        // The user's own networks are fitted again. One that has lost a taxon stays with the data that had it.
        let (taxa, listed) = (&study.quartets.taxa, self.notebook.tried.len());
        self.notebook.tried.retain(|tried| tried.is_on(taxa));
        self.trials.retain(|trial| self.notebook.place_of(trial).is_some());
        self.generation += usize::from(self.is_searched || self.notebook.tried.len() < listed);
        self.begin_afresh(Analysis::new(Arc::clone(&study)));

        let Settings { constraints, display, .. } = &mut self.settings;
        constraints.start = constraints.start.as_ref().map(|start| study.newick_on_species(start).0);
        for outgroup in [&mut constraints.held_outgroup, &mut display.outgroup] {
            *outgroup = study.taxa_in(outgroup);
            outgroup.retain(|name| taxa.find(name).is_some());
        }
    }

    fn begin_afresh(&mut self, analysis: Analysis) {
        self.analysis = Some(Rc::new(analysis));
        self.is_searched = false;
        self.notebook.shown_h = None;
        self.highlight = Highlight::Nothing;
        self.former_outgroup = None;
        self.question = None;
        self.chosen = None;
    }

    /// A galled scan holds a level-1 scan, but not the other way round.
    fn follow_networks(&mut self) {
        let (Some(analysis), Some(searched)) = (&self.analysis, self.searched_with()) else { return };
        if searched.effort.examines != self.is_automatic() {
            return;
        }
        let networks = self.settings.constraints.networks;
        let mut turned = Analysis::clone(analysis);
        if turned.choose(searched.clone().among(networks)).is_ok()
            && (networks == Space::Level1 || turned.scan().is_done())
        {
            self.analysis = Some(Rc::new(turned));
            self.activity = Activity::Idle;
            self.is_report_stale = true;
        }
    }

    fn begin(&mut self, order: Order, now: f64) -> Result<(), AnalysisError> {
        let kind = match order {
            Order::GoOn(kind) => kind,
            Order::Search => self.take_form().map(|()| TaskKind::Scan)?,
            Order::Check(request) => {
                self.changed_analysis().map(|analysis| analysis.ask(&request)).transpose()?;
                let kind = TaskKind::from(&request);
                if kind == TaskKind::Question {
                    self.question = Some(request);
                }
                kind
            }
        };
        if self.analysis.is_some() {
            self.activity = Activity::Working { kind, since: now, done_before: self.progress(kind).done };
        }
        Ok(())
    }

    /// Turns to the form's settings. If they are another search, that is a new analysis, and this one stays among the
    /// past ones.
    fn take_form(&mut self) -> Result<(), AnalysisError> {
        let Some(present) = &self.analysis else { return Ok(()) };
        let is_another =
            self.searched_with().is_some_and(|searched| !searched.is_same_search(&self.settings));
        let mut next =
            if is_another { Analysis::new(Arc::clone(present.study())) } else { Analysis::clone(present) };
        next.choose(self.settings.clone())?;
        if is_another || !self.is_searched {
            self.generation += usize::from(is_another);
            self.trials.clear();
            self.begin_afresh(next);
        } else {
            // Findings are shown on their own network, wherever the user was.
            self.notebook.shown_h.take_if(|_| next.settings().effort.examines);
            self.analysis = Some(Rc::new(next));
        }
        self.is_searched = true;
        self.question = None;
        self.is_report_stale = true;
        Ok(())
    }

    fn end(&mut self, ending: impl Fn(TaskKind, f64) -> Activity) {
        self.activity = match self.activity {
            Activity::Working { kind, since, .. } => ending(kind, since),
            _ => Activity::Idle,
        };
    }
}
