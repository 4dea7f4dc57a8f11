//! What the user asks of a scan.

use serde::{Deserialize, Serialize};

use super::error::require;
use super::{AnalysisError, Scan};
use crate::model::{Evidence, Model, Rho, Weighting};
use crate::quartets::Quartets;
use crate::search::Space;

pub const MAX_H: usize = 100;
pub const MAX_RUNS: usize = 10_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    /// The most reticulations.
    pub hmax: usize,
    pub runs: usize,
    pub seed: u64,
    /// The Newick of a tree or network to start from, in place of the built-in tree.
    pub start: Option<String>,
    /// Networks are rooted on these taxa, where they can be.
    pub outgroup: Vec<String>,
    /// Whether to search only among networks that can be.
    pub hold_outgroup: bool,
    pub weigh_by_genes: bool,
    /// The most candidates to fit, in one run at one h.
    pub max_fits: Option<u64>,
    /// Which networks are searched.
    pub networks: Space,
    pub rho: Rho,
    #[serde(default, rename = "model")]
    pub evidence: Evidence,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            hmax: 3,
            runs: 10,
            seed: 1,
            start: None,
            outgroup: vec![],
            hold_outgroup: false,
            weigh_by_genes: false,
            max_fits: None,
            networks: Space::Level1,
            rho: Rho::INDEPENDENT,
            evidence: Evidence::Genes,
        }
    }
}

impl Settings {
    /// For a search that must not lean on the user's start.
    pub(super) fn for_resampled_data(
        &self,
        quartets: &Quartets,
        hmax: usize,
        runs: usize,
    ) -> Result<Self, AnalysisError> {
        let settings = Self { hmax, runs, start: None, outgroup: self.held_outgroup(), ..self.clone() };
        Scan::new(quartets, settings).map(|scan| scan.settings().clone())
    }

    /// An outgroup that does not bind the search changes none of its best networks.
    pub(super) fn held_outgroup(&self) -> Vec<String> {
        if self.hold_outgroup { self.outgroup.clone() } else { vec![] }
    }

    pub fn check_weighting(&self, quartets: &Quartets) -> Result<(), AnalysisError> {
        require(quartets.has_gene_counts || !self.weigh_by_genes, || {
            "sets cannot be weighed by their genes, since the table has no ngenes column".into()
        })
    }

    pub fn model(&self) -> Model {
        Model {
            weighting: if self.weigh_by_genes { Weighting::Genes } else { Weighting::Equal },
            rho: self.rho,
            evidence: self.evidence,
        }
    }
}
