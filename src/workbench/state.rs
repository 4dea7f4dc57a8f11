//! All that the page's Analyse section shows, and how the shown network follows from the rest.

use std::rc::Rc;
use std::sync::Arc;

use super::{Activity, Entry, Loaded, Results, TaskKind, Trouble};
use crate::analysis::{Fit, FittedNetwork, Notebook, Settings, Task};
use crate::assess::Support;
use crate::figure::{Colouring, Highlight, Style};
use crate::fit::Coverage;
use crate::formats::newick;
use crate::input::{Dataset, SharedTaxa};
use crate::model::{Evidence, Model};
use crate::network::Network;
use crate::quartets::Quartets;
use crate::search::Space;

/// Support takes a look at every replicate, so while a bootstrap runs it is worked out again only when
/// the replicates have grown by about one part in this many.
const SUPPORT_UPDATES: usize = 20;

#[derive(Clone, Default)]
pub struct State<B> {
    pub loaded: Option<Rc<Loaded<B>>>,
    /// The settings as they are in the form. The results hold those that made them, which may differ.
    pub settings: Settings,
    /// How many workers the user allows, if fewer than the computer could bear.
    pub worker_limit: Option<usize>,
    pub results: Option<Rc<Results>>,
    /// This rises whenever another analysis begins. Each generation is stored apart, and a worker's late
    /// answer to an earlier one is dropped.
    pub generation: usize,
    pub activity: Activity,
    pub trouble: Option<Trouble<B>>,

    pub notebook: Notebook,
    /// Networks that the user has put in place of the best. The last is shown, and Undo drops it. The
    /// notebook keeps them all.
    pub trials: Vec<FittedNetwork>,
    /// A network that was opened with no data to fit it to.
    pub unfitted: Option<Rc<Network>>,

    // `settle` works out the next four from the fields above.
    pub shown: Option<Shown>,
    pub subtable: Option<Rc<Subtable>>,
    pub colouring: Rc<Colouring>,
    /// Which 4-taxon sets the data hold, which decides what is identifiable.
    pub coverage: Coverage,
    /// What the coverage was made from. It remembers its answers, so it is made anew only if that changes.
    pub(super) covered: Option<(Arc<Quartets>, Model)>,
    /// Whether the shown support may be of another bootstrap than the present one.
    pub(super) is_support_stale: bool,
    /// What the user has chosen to highlight in the figure.
    pub highlight: Highlight,
    /// What the pointer or the keyboard's focus is on. While there is any, it is highlighted instead.
    pub pointed: Highlight,

    /// The analyses in the browser's storage, the latest first.
    pub past: Rc<[Entry]>,
    /// Why this analysis is not being stored, or is stored as a copy.
    pub storage_note: Option<&'static str>,
}

/// The network in the main figure.
#[derive(Clone, PartialEq)]
pub struct Shown {
    pub network: Rc<Network>,
    /// The network as text, rooted on the outgroup if there is one and it can be.
    pub newick: String,
    pub score: Option<f64>,
    pub support: Option<Rc<Support>>,
}

/// The part of the table that the shown network is scored on, if it lacks some of the data's taxa.
pub struct Subtable {
    pub quartets: Arc<Quartets>,
    coverage: Coverage,
    model: Model,
}

impl<B> State<B> {
    pub fn dataset(&self) -> Option<&Dataset> {
        Some(&self.loaded.as_ref()?.data.dataset)
    }

    /// The model that scored the results, so that other networks can be compared with them. Before any search
    /// it is the form's.
    pub fn model(&self) -> Model {
        self.results.as_ref().map_or(&self.settings, |results| results.settings()).model()
    }

    /// The table on the shown network's taxa.
    pub fn shown_quartets(&self) -> Option<&Arc<Quartets>> {
        self.subtable
            .as_ref()
            .map(|subtable| &subtable.quartets)
            .or(self.dataset().map(|dataset| &dataset.quartets))
    }

    pub fn shown_coverage(&self) -> &Coverage {
        self.subtable.as_ref().map_or(&self.coverage, |subtable| &subtable.coverage)
    }

    /// The best network, if the user's own is shown and can be compared with it.
    pub fn best_beside_trial(&self) -> Option<&Fit> {
        self.fit().filter(|_| !self.trials.is_empty() && self.subtable.is_none())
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

    /// Whether a scan was begun and is not complete.
    pub fn is_cut_off(&self) -> bool {
        self.results.as_ref().is_some_and(|results| !results.analysis.scan.is_done())
    }

    pub fn is_doing(&self, wanted: TaskKind) -> bool {
        matches!(self.activity, Activity::Working { kind, .. } if kind == wanted)
    }

    /// There is no suggestion until every run has reached the last h.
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

    /// The line under the analysis's name in the list of past analyses.
    pub fn summary(&self, loaded: &Loaded<B>) -> String {
        let search = self.results.as_ref().map_or("not yet searched".into(), |results| {
            let settings = results.settings();
            let ending = if self.is_cut_off() { ", unfinished" } else { "" };
            let root =
                self.settings.outgroup.first().map(|name| format!(", outgroup {name}")).unwrap_or_default();
            let galled = if settings.networks == Space::Galled { "galled, " } else { "" };
            let rho = Some(settings.rho.get())
                .filter(|&rho| rho > 0.0)
                .map(|rho| format!(", ρ = {rho}"))
                .unwrap_or_default();
            let sites = if settings.evidence == Evidence::Sites { ", site model" } else { "" };
            format!("{galled}h up to {}, seed {}{rho}{sites}{root}{ending}", settings.hmax, settings.seed)
        });
        format!("{} taxa, {search}", loaded.data.dataset.quartets.taxa.len())
    }

    /// Works out what is to be shown after the actions so far. It is apart from `apply` because it is slower,
    /// and a search sends many actions between two redraws.
    pub fn settle(&mut self) {
        let outgroup = &self.settings.outgroup;
        if let Some(results) =
            self.results.as_mut().filter(|results| results.analysis.scan.outgroup() != outgroup)
        {
            Rc::make_mut(results).root_on(outgroup);
        }
        if let Some(results) = self.results.as_mut().filter(|results| results.is_behind) {
            Rc::make_mut(results).catch_up();
        }
        self.renew_coverage();
        (self.shown, self.is_support_stale) = (self.find_shown(), false);
        self.subtable = self.find_subtable();
        let fits = self.results.iter().flat_map(|results| &results.fits);
        self.colouring = Rc::new(Colouring::after(fits.map(|fit| &fit.network)));
    }

    fn renew_coverage(&mut self) {
        let wanted = self.dataset().map(|dataset| (Arc::clone(&dataset.quartets), self.model()));
        let identity = |(quartets, model): &(Arc<Quartets>, Model)| (Arc::as_ptr(quartets), *model);
        if wanted.as_ref().map(identity) != self.covered.as_ref().map(identity) {
            self.coverage =
                wanted.as_ref().map(|(quartets, model)| Coverage::of(quartets, *model)).unwrap_or_default();
            self.covered = wanted;
        }
    }

    /// The user's latest trial, or else the best network, or else one that was opened with no data. What has
    /// not changed keeps its `Rc`, so that it is not worked out again.
    fn find_shown(&self) -> Option<Shown> {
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

    fn find_subtable(&self) -> Option<Rc<Subtable>> {
        let (whole, model) = (&self.dataset()?.quartets, self.model());
        let shown = self.shown.as_ref().filter(|shown| *shown.network.taxa() != whole.taxa)?;
        let is_current = |subtable: &&Rc<Subtable>| {
            (&subtable.quartets.taxa, subtable.model) == (shown.network.taxa(), model)
        };
        self.subtable.as_ref().filter(is_current).cloned().or_else(|| {
            let quartets = SharedTaxa::of_newick(&shown.newick, whole).ok()?.quartets;
            Some(Rc::new(Subtable { coverage: Coverage::of(&quartets, model), quartets, model }))
        })
    }

    /// The bootstrap support for a network. The `former` support is reused if it is recent enough.
    fn find_support(&self, network: &Network, former: Option<&Rc<Support>>) -> Option<Rc<Support>> {
        let h = self.fit().filter(|fit| fit.network.taxa() == network.taxa())?.h;
        let bootstrap = self.results.as_ref()?.analysis.bootstrap(h)?;
        let done = bootstrap.progress().done;
        let lag = if self.is_doing(TaskKind::Bootstrap(h)) { done / SUPPORT_UPDATES } else { 0 };
        let recent = former.filter(|former| (done - lag..=done).contains(&former.replicates));
        (done > 0)
            .then(|| recent.cloned().unwrap_or_else(|| Rc::new(bootstrap.support(network, &self.coverage))))
    }
}
