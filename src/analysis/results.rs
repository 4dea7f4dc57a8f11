//! A whole analysis: the data, the scan, and the checks on it, which are bootstraps, tests of fit and
//! cross-validation.
//!
//! Checks are costly, so those that the user turns away from are kept where they can be, and taken up again.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::error::require;
use super::{
    AnalysisError, Bootstrap, CrossValidation, Fit, GoodnessOfFit, Notebook, Resampling, Scan, Settings,
    Shard,
};
use crate::fit::Coverage;
use crate::input::Dataset;
use crate::search::Space;

/// Everything that is saved. A change to its fields changes the saved file: see `saved`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Analysis {
    /// The release of Quartweave that began it.
    pub made_by: String,
    pub scan: Scan,
    /// At most one bootstrap for each h, in order of h.
    pub bootstraps: Vec<Bootstrap>,
    /// At most one test for each h, in order of h.
    pub goodness_of_fit: Vec<GoodnessOfFit>,
    pub cross_validation: Option<CrossValidation>,
    /// The checks that were made on the other kind of networks, level-1 or galled, than the scan has now.
    pub(super) set_aside: Checks,
    /// The bootstraps that were replaced by another at their h, of either kind of networks. They are kept so
    /// that their replicates need not be made again.
    pub(super) earlier_bootstraps: Vec<Bootstrap>,
    pub notebook: Notebook,
    pub dataset: Arc<Dataset>,
}

/// The three fields of [`Analysis`] that belong to one kind of networks.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Checks {
    bootstraps: Vec<Bootstrap>,
    goodness_of_fit: Vec<GoodnessOfFit>,
    cross_validation: Option<CrossValidation>,
}

impl Analysis {
    pub fn new(dataset: Arc<Dataset>, scan: Scan) -> Self {
        let made_by = env!("CARGO_PKG_VERSION").into();
        let set_aside = Checks::default();
        Self {
            made_by,
            scan,
            bootstraps: vec![],
            goodness_of_fit: vec![],
            cross_validation: None,
            set_aside,
            earlier_bootstraps: vec![],
            notebook: Notebook::default(),
            dataset,
        }
    }

    /// Turns to another kind of networks. All that was found among the present kind is kept, and is
    /// there again on turning back.
    pub fn choose_networks(&mut self, networks: Space) -> Result<(), AnalysisError> {
        if networks != self.scan.settings().networks {
            self.scan.choose_networks(networks, &self.dataset.quartets)?;
            std::mem::swap(&mut self.bootstraps, &mut self.set_aside.bootstraps);
            std::mem::swap(&mut self.goodness_of_fit, &mut self.set_aside.goodness_of_fit);
            std::mem::swap(&mut self.cross_validation, &mut self.set_aside.cross_validation);
        }
        Ok(())
    }

    /// Takes up a saved analysis for a search with these settings, if its runs are the ones that they would make.
    ///
    /// They may differ in hmax, in the kind of networks and in an outgroup that does not bind the search, and may ask
    /// for more runs. Otherwise this gives `None`, and the search must start afresh.
    pub fn continued_with(mut self, settings: &Settings) -> Result<Option<Self>, AnalysisError> {
        self.choose_networks(settings.networks)?;
        self.scan.extend(settings.hmax, settings.runs)?;
        if !self.scan.searches_like(settings) || self.scan.settings().runs != settings.runs {
            return Ok(None);
        }
        self.scan.root_on(&settings.outgroup, &self.dataset.quartets.taxa)?;
        Ok(Some(self))
    }

    /// Whether this could be a later state of another analysis: the same search, gone at least as far, with the same
    /// notebook, every replicate, and a check of each kind and h that the other has.
    pub fn follows(&self, earlier: &Self) -> bool {
        let mut earlier = earlier.clone();
        let has_replicates = |old: &Bootstrap| {
            self.bootstraps.iter().chain(&self.earlier_bootstraps).any(|new| new.includes(old))
        };
        let has_test = |old: &GoodnessOfFit| self.goodness_of_fit.iter().any(|new| new.h == old.h);
        earlier.choose_networks(self.scan.settings().networks).is_ok()
            && self.scan.searches_like(earlier.scan.settings())
            && self.scan.steps(0).count() >= earlier.scan.steps(0).count()
            && self.scan.fits().len() >= earlier.scan.fits().len()
            && (&self.notebook, &self.set_aside) == (&earlier.notebook, &earlier.set_aside)
            && earlier.bootstraps.iter().all(has_replicates)
            && earlier.goodness_of_fit.iter().all(has_test)
            && (self.cross_validation.is_some() || earlier.cross_validation.is_none())
    }

    /// Which 4-taxon sets the data hold. That decides which parts of a network they can determine.
    pub fn coverage(&self) -> Coverage {
        Coverage::of(&self.dataset.quartets, self.scan.settings().model())
    }

    pub fn bootstrap(&self, h: usize) -> Option<&Bootstrap> {
        self.bootstraps.iter().find(|bootstrap| bootstrap.h() == h)
    }

    /// Fills a new bootstrap with the replicates that any like it have made already.
    pub fn resumed(&self, mut new: Bootstrap) -> Bootstrap {
        for earlier in self.bootstraps.iter().chain(&self.earlier_bootstraps) {
            if earlier.draws_like(&new) {
                new.take_over(earlier);
            }
        }
        new
    }

    /// Gives the test of fit like `new` that has been begun, or else `new` itself.
    pub fn resumed_test(&self, new: GoodnessOfFit) -> GoodnessOfFit {
        self.goodness_of_fit.iter().find(|begun| begun.can_be_resumed_as(&new)).cloned().unwrap_or(new)
    }

    /// Gives the cross-validation like `new` that has been begun, or else `new` itself.
    pub fn resumed_validation(&self, new: CrossValidation) -> CrossValidation {
        let is_like = |begun: &CrossValidation| {
            (&begun.settings, begun.folds.len()) == (&new.settings, new.folds.len())
        };
        self.cross_validation.clone().filter(is_like).unwrap_or(new)
    }

    /// Makes this the bootstrap at its h. The one that it replaces is kept among the earlier ones, unless
    /// this has all its replicates.
    pub fn set_bootstrap(&mut self, bootstrap: Bootstrap) {
        self.earlier_bootstraps.extend(self.bootstrap(bootstrap.h()).cloned());
        self.earlier_bootstraps.retain(|earlier| !bootstrap.includes(earlier));
        insert_by_h(&mut self.bootstraps, bootstrap, Bootstrap::h);
    }

    /// The bootstraps at this h that have been replaced, among the present kind of networks.
    pub fn earlier_bootstraps(&self, h: usize) -> impl Iterator<Item = &Bootstrap> {
        let networks = self.scan.settings().networks;
        self.earlier_bootstraps
            .iter()
            .filter(move |earlier| (earlier.h(), earlier.settings.networks) == (h, networks))
    }

    /// Replaces the data by others with the same table, as when files of bootstrap trees are added. If those
    /// trees have changed, the bootstraps that were drawn from the old ones are dropped.
    pub fn set_dataset(&mut self, dataset: Arc<Dataset>) {
        if self.dataset.bootstrap_trees != dataset.bootstrap_trees {
            for list in [&mut self.bootstraps, &mut self.set_aside.bootstraps, &mut self.earlier_bootstraps] {
                list.retain(|bootstrap| bootstrap.source() != Resampling::BootstrapTrees);
            }
        }
        self.dataset = dataset;
    }

    /// The test of a fit's network. One of a network that more runs have since beaten does not count.
    pub fn test_of(&self, fit: &Fit) -> Option<&GoodnessOfFit> {
        self.goodness_of_fit.iter().find(|test| test.h == fit.h && test.is_of(&fit.network))
    }

    /// Keeps a test of fit, in place of any at the same h.
    pub fn set_goodness_of_fit(&mut self, test: GoodnessOfFit) {
        insert_by_h(&mut self.goodness_of_fit, test, |test| test.h);
    }

    /// Checks an analysis that came from a file. Anybody may have edited that, and the engine trusts what it
    /// is given.
    pub(super) fn check(&self) -> Result<(), AnalysisError> {
        let (dataset, quartets) = (&self.dataset, &self.dataset.quartets);
        dataset.check().map_err(|cause| AnalysisError(cause.into()))?;
        self.scan.check(quartets)?;
        self.notebook.check(&quartets.taxa)?;
        for bootstrap in
            self.bootstraps.iter().chain(&self.set_aside.bootstraps).chain(&self.earlier_bootstraps)
        {
            Scan::new(quartets, bootstrap.settings.clone())?;
            let is_sound = bootstrap.shard.is_none_or(Shard::is_sound)
                && bootstrap.source.check(dataset, bootstrap.settings.evidence).is_ok();
            require(is_sound, || "its bootstrap does not match its data".into())?;
            bootstrap.replicates().try_for_each(|found| found.check(&quartets.taxa))?;
        }
        self.goodness_of_fit
            .iter()
            .chain(&self.set_aside.goodness_of_fit)
            .try_for_each(|test| test.check(dataset))?;
        for CrossValidation { settings, folds } in
            self.cross_validation.iter().chain(&self.set_aside.cross_validation)
        {
            Scan::new(quartets, settings.clone())?;
            let is_sound = folds.iter().flatten().all(|scores| scores.len() == settings.hmax + 1);
            require(is_sound, || "its cross-validation does not match its settings".into())?;
        }
        Ok(())
    }
}

/// Puts an item into a list that is sorted by h, in place of any with the same h.
fn insert_by_h<T>(list: &mut Vec<T>, item: T, h: impl Fn(&T) -> usize) {
    match list.binary_search_by_key(&h(&item), &h) {
        Ok(place) => list[place] = item,
        Err(place) => list.insert(place, item),
    }
}
