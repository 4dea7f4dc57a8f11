//! A whole analysis, and the JSON file that holds it.
//!
//! The file is this type's fields, beside `format` and `version`. The newest version is written from
//! the live types. Every released version must open for ever, so each earlier one is read into frozen
//! types of its own, and migrated.

mod migration;
mod opening;
#[cfg(test)]
mod tests;
mod version_1;
mod work;

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
pub use work::Work;

use super::error::require;
use super::{
    AnalysisError, Bootstrap, CrossValidation, Fit, GoodnessOfFit, Notebook, Resampling, Scan, Shard,
};
use crate::fit::Coverage;
use crate::input::Dataset;
use crate::quartets::{Quartets, Taxa};
use crate::search::Space;

const FORMAT: &str = "quartweave-analysis";
const VERSION: u64 = 2;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Analysis {
    /// The release of Quartweave that began it.
    pub made_by: String,
    pub scan: Scan,
    /// At most one for each h, in order.
    pub bootstraps: Vec<Bootstrap>,
    pub goodness_of_fit: Vec<GoodnessOfFit>,
    pub cross_validation: Option<CrossValidation>,
    /// The same three for the kind of networks that the scan's settings do not choose.
    pub(super) set_aside: Checks,
    /// Those whose place another has taken, of either kind of networks.
    pub(super) earlier_bootstraps: Vec<Bootstrap>,
    pub notebook: Notebook,
    pub dataset: Arc<Dataset>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Checks {
    bootstraps: Vec<Bootstrap>,
    goodness_of_fit: Vec<GoodnessOfFit>,
    cross_validation: Option<CrossValidation>,
}

#[derive(Serialize)]
struct File<'a> {
    format: &'a str,
    version: u64,
    #[serde(flatten)]
    analysis: &'a Analysis,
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

    /// Which sets the data hold.
    pub fn coverage(&self) -> Coverage {
        Coverage::of(&self.dataset.quartets, self.scan.settings().model())
    }

    pub fn bootstrap(&self, h: usize) -> Option<&Bootstrap> {
        self.bootstraps.iter().find(|bootstrap| bootstrap.h() == h)
    }

    /// A new bootstrap, with all the replicates that earlier ones like it have made.
    pub fn resumed(&self, mut new: Bootstrap) -> Bootstrap {
        for earlier in self.bootstraps.iter().chain(&self.earlier_bootstraps) {
            if earlier.draws_like(&new) {
                new.take_over(earlier);
            }
        }
        new
    }

    /// A new test of fit, or the one like it that has been begun.
    pub fn resumed_test(&self, new: GoodnessOfFit) -> GoodnessOfFit {
        self.goodness_of_fit.iter().find(|begun| begun.leads_to(&new)).cloned().unwrap_or(new)
    }

    /// A new cross-validation, or the one like it that has been begun.
    pub fn resumed_validation(&self, new: CrossValidation) -> CrossValidation {
        let is_like = |begun: &CrossValidation| {
            (&begun.settings, begun.folds.len()) == (&new.settings, new.folds.len())
        };
        self.cross_validation.clone().filter(is_like).unwrap_or(new)
    }

    /// In place of any at the same h. That stays among the earlier ones, unless this has all its replicates.
    pub fn set_bootstrap(&mut self, bootstrap: Bootstrap) {
        self.earlier_bootstraps.extend(self.bootstrap(bootstrap.h()).cloned());
        self.earlier_bootstraps.retain(|earlier| !bootstrap.holds(earlier));
        put(&mut self.bootstraps, bootstrap, Bootstrap::h);
    }

    /// Those at this h, among the present kind of networks.
    pub fn earlier_bootstraps(&self, h: usize) -> impl Iterator<Item = &Bootstrap> {
        let networks = self.scan.settings().networks;
        self.earlier_bootstraps
            .iter()
            .filter(move |earlier| (earlier.h(), earlier.settings.networks) == (h, networks))
    }

    /// Takes the same table, read with other files. What was drawn from other bootstrap trees goes.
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

    /// In place of any at the same h.
    pub fn set_goodness_of_fit(&mut self, test: GoodnessOfFit) {
        put(&mut self.goodness_of_fit, test, |test| test.h);
    }

    pub fn write_json(&self, to: &mut dyn Write) -> io::Result<()> {
        let mut to = BufWriter::with_capacity(1 << 16, to);
        serde_json::to_writer(&mut to, &File { format: FORMAT, version: VERSION, analysis: self })?;
        to.flush()
    }

    pub fn to_json(&self) -> String {
        let mut json = Vec::new();
        self.write_json(&mut json).expect("every map in an analysis has text for keys");
        String::from_utf8(json).expect("JSON is UTF-8")
    }

    /// The same with no data in it, for a store that holds the data already.
    pub fn results_json(&self) -> String {
        let nothing =
            Quartets { taxa: Taxa::new([""; 0]), sets: vec![], has_gene_counts: false, intervals: None };
        Self { dataset: Arc::new(nothing.into()), ..self.clone() }.to_json()
    }

    /// Anybody may have edited a file, and the engine trusts what it is given.
    fn check(&self) -> Result<(), AnalysisError> {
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

fn damaged(cause: impl Display) -> AnalysisError {
    AnalysisError(format!("this saved analysis is damaged: {cause}"))
}

fn newer(version: u64) -> AnalysisError {
    AnalysisError(format!(
        "this analysis was saved by a newer Quartweave, in format {version}; this one reads up to format {VERSION}. \
         Update Quartweave to open it"
    ))
}

fn put<T>(list: &mut Vec<T>, item: T, h: impl Fn(&T) -> usize) {
    match list.binary_search_by_key(&h(&item), &h) {
        Ok(place) => list[place] = item,
        Err(place) => list.insert(place, item),
    }
}
