//! All that Analyse shows.

use std::rc::Rc;
use std::sync::Arc;

use super::{Results, Work};
use crate::files::SourceFile;
use crate::storage::Entry;
use crate::workers::{Data, Failure};
use quartweave::analysis::{Fit, FittedNetwork, Notebook, Settings, Task};
use quartweave::assess::Support;
use quartweave::figure::{Colouring, Highlight, Style};
use quartweave::fit::Coverage;
use quartweave::formats::newick;
use quartweave::input::{Dataset, InputError, ReadOptions, SharedTaxa};
use quartweave::model::Model;
use quartweave::network::Network;
use quartweave::quartets::Quartets;

#[derive(Clone, Default)]
pub struct State {
    pub loaded: Option<Rc<Loaded>>,
    /// As the form has them. Results hold the settings that made them.
    pub settings: Settings,
    /// How many workers the user allows, if fewer than the computer could bear.
    pub worker_limit: Option<usize>,
    pub results: Option<Rc<Results>>,
    /// Rises whenever what follows is another analysis, to be stored apart from the last.
    pub generation: usize,
    pub activity: Activity,
    pub trouble: Option<Trouble>,

    pub notebook: Notebook,
    /// Networks that the user has put in place of the best. The last is shown, and Undo drops it. The
    /// notebook keeps them all.
    pub trials: Vec<FittedNetwork>,
    /// A network that was opened with no data to fit it to.
    pub unfitted: Option<Rc<Network>>,
    /// These four follow from the fields above.
    pub shown: Option<Shown>,
    pub part: Option<Rc<Part>>,
    pub colouring: Rc<Colouring>,
    pub coverage: Coverage,
    /// What the coverage was made from. It remembers its answers, so it is made anew only if that changes.
    pub(super) covered: Option<(Arc<Quartets>, Model)>,
    /// Whether the shown support may be of another bootstrap than the present one.
    pub(super) is_support_stale: bool,
    /// What the user chose to light in the figure, and what the pointer is on for now.
    pub lit: Highlight,
    pub pointed: Highlight,

    pub past: Rc<[Entry]>,
    /// Why this analysis is not being kept, or is kept as a copy.
    pub storage_note: Option<&'static str>,
}

/// Files, and how to read them.
#[derive(Clone)]
pub struct Input {
    pub files: Rc<[SourceFile]>,
    pub options: ReadOptions,
}

pub struct Loaded {
    pub input: Input,
    pub data: Rc<Data>,
    /// Whether the file is a saved analysis, whose data can be read in no other way.
    pub is_saved: bool,
    pub summary: String,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Activity {
    #[default]
    Idle,
    /// With the share that is done.
    Reading(f64),
    /// With the time at which it began, in milliseconds, and the jobs that were done before.
    Working {
        work: Work,
        since: f64,
        done_before: usize,
    },
    /// With the seconds that it took.
    Done(Work, f64),
    Stopped(Work),
}

#[derive(Clone)]
pub enum Trouble {
    /// With what was being read, if a remedy could be tried on it.
    Unread(InputError, Option<Rc<Input>>),
    Failed(Failure),
    Notes(Vec<String>),
}

#[derive(Clone, PartialEq)]
pub struct Shown {
    pub network: Rc<Network>,
    /// Rooted on the outgroup, if there is one and it can be.
    pub newick: String,
    pub score: Option<f64>,
    pub support: Option<Rc<Support>>,
}

/// The sets that the shown network is scored on, if it lacks some of the data's taxa.
pub struct Part {
    pub quartets: Arc<Quartets>,
    coverage: Coverage,
    model: Model,
}

impl Loaded {
    pub fn new(input: Input, data: Data, is_saved: bool) -> Self {
        let summary = data.dataset.summary();
        Self { input, data: Rc::new(data), is_saved, summary }
    }

    pub fn name(&self) -> String {
        match &self.input.files[..] {
            [] => String::new(),
            [file] => file.name.clone(),
            [file, others @ ..] => format!("{} and {} more", file.name, others.len()),
        }
    }
}

impl State {
    pub fn dataset(&self) -> Option<&Dataset> {
        Some(&self.loaded.as_ref()?.data.dataset)
    }

    /// As the results were scored, so that other networks can be compared with them.
    pub fn model(&self) -> Model {
        self.results.as_ref().map_or(&self.settings, |results| results.settings()).model()
    }

    /// The table on the shown network's taxa.
    pub fn shown_quartets(&self) -> Option<&Arc<Quartets>> {
        self.part.as_ref().map(|part| &part.quartets).or(self.dataset().map(|dataset| &dataset.quartets))
    }

    pub fn shown_coverage(&self) -> &Coverage {
        self.part.as_ref().map_or(&self.coverage, |part| &part.coverage)
    }

    /// The best network, if the user's own is shown and can be compared with it.
    pub fn best_beside_trial(&self) -> Option<&Fit> {
        self.fit().filter(|_| !self.trials.is_empty() && self.part.is_none())
    }

    pub fn style(&self) -> &Style {
        &self.notebook.style
    }

    /// The user's name for the analysis, or else that of its files.
    pub fn title(&self) -> Option<String> {
        self.notebook.title.clone().or_else(|| Some(self.loaded.as_ref()?.name()))
    }

    /// The start of the names of exported files.
    pub fn stem(&self) -> &str {
        let name = self.loaded.as_ref().and_then(|loaded| loaded.input.files.first()?.name.split('.').next());
        name.filter(|name| !name.is_empty()).unwrap_or("network")
    }

    pub fn is_busy(&self) -> bool {
        matches!(self.activity, Activity::Reading(_) | Activity::Working { .. })
    }

    pub fn is_doing(&self, this: Work) -> bool {
        matches!(self.activity, Activity::Working { work, .. } if work == this)
    }

    /// Once every run has reached the last h.
    pub fn suggested_h(&self) -> Option<usize> {
        self.results.as_ref().filter(|results| results.has_every_h())?.suggestion.h
    }

    /// The best network to compare with: of as many reticulations as the user's own, or else at the
    /// chosen h, or else at the suggested one, or else the latest.
    pub fn fit(&self) -> Option<&Fit> {
        let results = self.results.as_ref()?;
        let h = self
            .trials
            .last()
            .map(|trial| trial.reticulations)
            .or(self.notebook.shown_h)
            .or(self.suggested_h());
        h.and_then(|h| results.fits.get(h)).or(results.fits.last())
    }

    pub(super) fn renew_coverage(&mut self) {
        let wanted = self.dataset().map(|dataset| (Arc::clone(&dataset.quartets), self.model()));
        let identity = |(quartets, model): &(Arc<Quartets>, Model)| (Arc::as_ptr(quartets), *model);
        if wanted.as_ref().map(identity) != self.covered.as_ref().map(identity) {
            self.coverage =
                wanted.as_ref().map(|(quartets, model)| Coverage::of(quartets, *model)).unwrap_or_default();
            self.covered = wanted;
        }
    }

    pub(super) fn find_shown(&self) -> Option<Shown> {
        let rooted = |network: &Network| newick::write(&network.root_if_possible(&self.settings.outgroup).0);
        let (newick, score) = match (self.trials.last(), self.fit(), &self.unfitted) {
            (Some(trial), ..) => (rooted(&trial.network().ok()?), Some(trial.score)),
            (_, Some(fit), _) => (fit.newick.clone(), Some(fit.score)),
            (.., unfitted) => (rooted(unfitted.as_ref()?), None),
        };
        let former = self.shown.as_ref().filter(|shown| shown.newick == newick);
        let network =
            former.map(|shown| Rc::clone(&shown.network)).or_else(|| newick.parse().ok().map(Rc::new))?;
        let former = former.filter(|_| !self.is_support_stale);
        let support = self.find_support(&network, former.and_then(|shown| shown.support.as_ref()));
        Some(Shown { network, newick, score, support })
    }

    pub(super) fn find_part(&self) -> Option<Rc<Part>> {
        let (whole, model) = (&self.dataset()?.quartets, self.model());
        let shown = self.shown.as_ref().filter(|shown| *shown.network.taxa() != whole.taxa)?;
        let is_current =
            |part: &&Rc<Part>| (&part.quartets.taxa, part.model) == (shown.network.taxa(), model);
        self.part.as_ref().filter(is_current).cloned().or_else(|| {
            let quartets = SharedTaxa::of_newick(&shown.newick, whole).ok()?.quartets;
            Some(Rc::new(Part { coverage: Coverage::of(&quartets, model), quartets, model }))
        })
    }

    /// Support takes a look at every replicate, so it follows a running bootstrap in steps of 5%.
    fn find_support(&self, network: &Network, former: Option<&Rc<Support>>) -> Option<Rc<Support>> {
        let h = self.fit().filter(|fit| fit.network.taxa() == network.taxa())?.h;
        let bootstrap = self.results.as_ref()?.analysis.bootstrap(h)?;
        let done = bootstrap.progress().done;
        let lag = if self.is_doing(Work::Bootstrap(h)) { done / 20 } else { 0 };
        let recent = former.filter(|former| (done - lag..=done).contains(&former.replicates));
        (done > 0)
            .then(|| recent.cloned().unwrap_or_else(|| Rc::new(bootstrap.support(network, &self.coverage))))
    }
}
