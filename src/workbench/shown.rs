//! How the report and the shown network follow from the rest of the state.

use std::rc::Rc;
use std::sync::Arc;

use super::{State, TaskKind};
use crate::analysis::{Bootstrap, Key, Request};
use crate::assess::{Support, reticulations};
use crate::figure::Colouring;
use crate::fit::Coverage;
use crate::formats::newick;
use crate::input::SharedTaxa;
use crate::model::Model;
use crate::network::Network;
use crate::quartets::Quartets;
use crate::report::Report;

/// Support takes a look at every replicate, so while a bootstrap runs it is worked out again only when
/// the replicates have grown by about one part in this many.
const SUPPORT_UPDATES: usize = 20;

/// The network in the main figure.
#[derive(Clone, PartialEq)]
pub struct Shown {
    pub network: Rc<Network>,
    /// The network as text, rooted on the outgroup if there is one and it can be.
    pub newick: String,
    /// There is none while it is being fitted anew, or if there are no data.
    pub score: Option<f64>,
    pub support: Option<Rc<Support>>,
    /// The key of the bootstrap that the support came from.
    supported_by: Option<Key>,
    /// The highest h of any bootstrap, if the network has no support because it has more reticulations than that.
    pub beyond_bootstrap: Option<usize>,
}

/// The part of the table that the shown network is scored on, if it lacks some of the data's taxa.
pub struct Subtable {
    pub quartets: Arc<Quartets>,
    pub(super) coverage: Coverage,
    /// The id of the data, and the model.
    made_from: (u64, Model),
}

impl<B> State<B> {
    /// Works out what is to be shown after the actions so far. It is apart from `apply` because it is slower,
    /// and a search sends many actions between two redraws.
    pub fn settle(&mut self) {
        let outgroup = &self.settings.display.outgroup;
        if let Some(analysis) =
            self.analysis.as_mut().filter(|analysis| analysis.settings().display.outgroup != *outgroup)
        {
            // An outgroup of every taxon is refused, and leaves the networks as they were.
            self.is_report_stale |= Rc::make_mut(analysis).root_on(outgroup).is_ok();
        }
        if self.awaited.as_ref().is_some_and(|(newick, _)| self.refitted(newick).is_some())
            && let Some((newick, origin)) = self.awaited.take()
        {
            self.notebook.add(newick.clone(), origin);
            self.trials.push(newick);
            self.former_outgroup = None;
        }
        let drawn = |state: &Self| {
            (state.shown.as_ref().map(|shown| Rc::clone(&shown.network)), state.shown_coverage().clone())
        };
        let before = drawn(self);
        self.renew_coverage();
        if std::mem::take(&mut self.is_report_stale) {
            let analysis = self.analysis.as_ref().filter(|_| self.is_searched);
            let earlier = self.report.as_ref().map_or(&[][..], |report| &report.fits);
            let report = analysis.map(|analysis| {
                Report::after(earlier, analysis.scan().hmax(), analysis, self.coverage.clone())
            });
            let fits = report.iter().flat_map(|report| &report.fits);
            self.colouring = Rc::new(Colouring::after(fits.map(|fit| &fit.network)));
            self.report = report.map(Rc::new);
        }
        self.shown = self.find_shown();
        self.subtable = self.find_subtable();
        let trial = self.trials.last();
        self.question.take_if(|asked| matches!(asked, Request::Duel { newick } if Some(&*newick) != trial));
        self.reply = self.find_reply();
        let now = drawn(self);
        if now != before {
            self.reticulations =
                now.0.map(|network| reticulations(&network, &now.1)).unwrap_or_default().into();
        }
    }

    fn renew_coverage(&mut self) {
        let wanted = self.study().map(|study| (Arc::clone(&study.quartets), self.model()));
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
        let rooted =
            |network: &Network| newick::write(&network.root_if_possible(&self.settings.display.outgroup).0);
        let (newick, score) = match (self.trials.last(), self.fit_at(None), &self.unfitted) {
            (Some(trial), ..) => match self.refitted(trial) {
                Some(found) => (rooted(&found.network().ok()?), Some(found.score)),
                None => (rooted(&trial.parse().ok()?), None),
            },
            (_, Some(fit), _) => (fit.newick.clone(), Some(fit.score)),
            (.., unfitted) => (rooted(unfitted.as_ref()?), None),
        };
        let former = self.shown.as_ref().filter(|shown| shown.newick == newick);
        let network =
            former.map(|shown| Rc::clone(&shown.network)).or_else(|| newick.parse().ok().map(Rc::new))?;
        let bootstrap = self.bootstrap_for(&network);
        let highest =
            self.report.as_ref().and_then(|report| report.bootstrapped().last()).map(|(fit, _)| fit.h);
        Some(Shown {
            support: bootstrap.map(|bootstrap| self.support(bootstrap, &network, former)),
            supported_by: bootstrap.map(|bootstrap| bootstrap.series.key.clone()),
            beyond_bootstrap: highest.filter(|&h| h < network.h()),
            network,
            newick,
            score,
        })
    }

    /// The bootstrap that can speak for a network. One with fewer reticulations would give the further ones 0%,
    /// whatever the data say.
    fn bootstrap_for(&self, network: &Network) -> Option<&Bootstrap> {
        let fit = self.fit_at(self.trials.last().map(|_| network.h()))?;
        let bootstrap =
            self.report.as_ref()?.bootstrap(fit.h).filter(|bootstrap| !bootstrap.replicates.is_empty())?;
        (fit.network.taxa() == network.taxa() && network.h() <= bootstrap.h).then_some(bootstrap)
    }

    /// The support that was `former`ly shown for the same network is reused if it is recent enough.
    fn support(&self, bootstrap: &Bootstrap, network: &Network, former: Option<&Shown>) -> Rc<Support> {
        let done = bootstrap.replicates.len();
        let lag = if self.is_doing(TaskKind::Bootstrap(bootstrap.h)) { done / SUPPORT_UPDATES } else { 0 };
        let former = former.filter(|former| former.supported_by.as_ref() == Some(&bootstrap.series.key));
        let recent = former.and_then(|former| former.support.clone());
        let recent = recent.filter(|support| (done - lag..=done).contains(&support.replicates));
        recent.unwrap_or_else(|| Rc::new(bootstrap.support(network, &self.coverage)))
    }

    fn find_subtable(&self) -> Option<Rc<Subtable>> {
        let (study, model) = (self.study()?, self.model());
        let shown = self.shown.as_ref().filter(|shown| *shown.network.taxa() != study.quartets.taxa)?;
        let made_from = (study.id(), model);
        let is_current = |subtable: &&Rc<Subtable>| {
            (&subtable.quartets.taxa, subtable.made_from) == (shown.network.taxa(), made_from)
        };
        self.subtable.as_ref().filter(is_current).cloned().or_else(|| {
            let quartets = SharedTaxa::of_newick(&shown.newick, &study.quartets).ok()?.quartets;
            Some(Rc::new(Subtable { coverage: Coverage::of(&quartets, model), quartets, made_from }))
        })
    }
}
