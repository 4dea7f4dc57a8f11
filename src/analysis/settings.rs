//! What the user asks of a search, in four parts. Two searches are the same if their model, their constraints and
//! their seed are: the rest only says how far to go, and what to show.

use serde::{Deserialize, Serialize};

use super::error::require;
use super::{AnalysisError, Constraints};
use crate::data::Dataset;
use crate::formats::wording::nearest_name;
use crate::model::{Model, Weighting};
use crate::quartets::Taxa;
use crate::search::Space;

/// The most reticulations that a scan may be asked for.
pub const MAX_H: usize = 100;
pub const MAX_RUNS: usize = 10_000;
/// An automatic h is searched well past the last reticulation that counts, so findings make do with fewer runs.
const RUNS_FOR_FINDINGS: usize = 4;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub model: Model,
    pub constraints: Constraints,
    pub effort: Effort,
    pub display: Display,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Effort {
    /// The most reticulations.
    pub hmax: usize,
    /// Whether the scan ends before hmax, once further reticulations are no better than chance.
    #[serde(default)]
    pub ends_by_itself: bool,
    /// How many independent searches are made at each h.
    pub runs: usize,
    pub seed: u64,
    /// Whether the best networks at each h are compared, and looked ahead from. A search of resampled data needs
    /// neither.
    pub compares_best: bool,
    /// Whether each reticulation of the suggested network is examined, to make a finding of it.
    #[serde(default)]
    pub examines: bool,
}

/// What changes no score.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Display {
    /// Networks are rooted on these taxa, where they can be.
    pub outgroup: Vec<String>,
}

impl Default for Effort {
    fn default() -> Self {
        Self { hmax: 3, ends_by_itself: false, runs: 10, seed: 1, compares_best: true, examines: false }
    }
}

impl Settings {
    /// The defaults for such data.
    pub fn for_data(dataset: &Dataset) -> Self {
        let weighting = if dataset.guide().is_some() { Weighting::Balanced } else { Weighting::Equal };
        Self {
            model: Model { evidence: dataset.evidence(), weighting, ..Model::default() },
            ..Self::default()
        }
    }

    /// The choices that serve best, for a user who makes none. The data should have been counted with balanced weights.
    pub fn for_findings(mut self) -> Self {
        self.effort.examines = true;
        if self.effort.runs == Effort::default().runs {
            self.effort.runs = RUNS_FOR_FINDINGS;
        }
        self.among(Space::Galled).with_automatic_h()
    }

    /// Undoes those choices.
    pub fn for_paper(mut self) -> Self {
        let runs =
            if self.effort.runs == RUNS_FOR_FINDINGS { Effort::default().runs } else { self.effort.runs };
        self.effort = Effort { runs, seed: self.effort.seed, ..Effort::default() };
        self.among(Space::default())
    }

    /// Goes on until further reticulations are no better than chance.
    pub fn with_automatic_h(mut self) -> Self {
        self.effort.ends_by_itself = true;
        self.up_to(MAX_H)
    }

    pub fn up_to(mut self, hmax: usize) -> Self {
        self.effort.hmax = hmax;
        self
    }

    pub fn with_runs(mut self, runs: usize) -> Self {
        self.effort.runs = runs;
        self
    }

    pub fn seeded(mut self, seed: u64) -> Self {
        self.effort.seed = seed;
        self
    }

    pub fn among(mut self, networks: Space) -> Self {
        self.constraints.networks = networks;
        self
    }

    /// Whether a scan with the other settings goes on from one with these. The kind of networks may differ, since
    /// a galled scan holds a level-1 scan.
    pub fn is_same_search(&self, other: &Self) -> bool {
        self.model == other.model
            && self.constraints == other.constraints.among(self.constraints.networks)
            && self.effort.seed == other.effort.seed
    }

    /// Refuses settings that do not suit the data. Otherwise it says what was changed in the user's start.
    pub fn check(&self, dataset: &Dataset) -> Result<Vec<String>, AnalysisError> {
        let quartets = &dataset.quartets;
        let Effort { hmax, runs, .. } = self.effort;
        let held = &self.constraints.held_outgroup;
        require(hmax <= MAX_H, || AnalysisError::HmaxOutOfRange(hmax))?;
        require((1..=MAX_RUNS).contains(&runs), || AnalysisError::RunsOutOfRange(runs))?;
        require(quartets.taxa.len() >= 4 && !quartets.sets.is_empty(), || AnalysisError::TooFewTaxa)?;
        check_outgroup(&self.display.outgroup, &quartets.taxa)?;
        check_outgroup(held, &quartets.taxa)?;
        self.constraints.check(&quartets.taxa)?;
        check_model(self.model, dataset)?;
        let is_local = self.model.is_local(quartets.taxa.len());
        require(!is_local || self.constraints.max_fits.is_none(), || AnalysisError::NoLimitOnLocalFits)?;

        let Some(start) = self.constraints.start_on(quartets)? else { return Ok(vec![]) };
        let unrootable =
            "The start cannot be rooted on the outgroup, so the built-in tree is used where it must be.";
        let unfit = "The start does not keep the constraints, so the built-in tree is used where it must be.";
        let rules = self.constraints.rules(&quartets.taxa);
        let last = match start.complete(quartets) {
            _ if !start.can_root(held) => Some(unrootable.to_owned()),
            Some(network) if !rules.allow_taxa(&network) => Some(unfit.to_owned()),
            _ => None,
        };
        Ok(start.notes.into_iter().chain(last).collect())
    }
}

/// Refuses weights that the table does not have.
pub(super) fn check_model(model: Model, dataset: &Dataset) -> Result<(), AnalysisError> {
    let (is_balanced, has_gene_counts) = (dataset.guide().is_some(), dataset.quartets.has_gene_counts);
    require(is_balanced == (model.weighting == Weighting::Balanced), || {
        AnalysisError::CountedForOtherWeights
    })?;
    require(has_gene_counts || model.weighting != Weighting::Genes, || AnalysisError::NoGenesToWeigh)
}

/// Refuses an outgroup with an unknown name, or with every taxon.
pub(super) fn check_outgroup(outgroup: &[String], taxa: &Taxa) -> Result<(), AnalysisError> {
    if let Some(name) = outgroup.iter().find(|name| taxa.find(name).is_none()).cloned() {
        return Err(match nearest_name(&name, taxa.names()) {
            Some(nearest) => AnalysisError::MisspeltOutgroup { name, nearest: nearest.into() },
            None => AnalysisError::UnknownOutgroup { name, taxa: taxa.names().to_vec() },
        });
    }
    require(taxa.names().iter().any(|name| !outgroup.contains(name)), || AnalysisError::OutgroupIsEverything)
}
