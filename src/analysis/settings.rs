//! What the user asks of a scan.

use serde::{Deserialize, Serialize};

use super::AnalysisError;
use super::error::require;
use crate::model::{Evidence, Model, Rho, Weighting};
use crate::quartets::Quartets;
use crate::search::{Rules, Space};

/// The most reticulations that a scan may be asked for.
pub const MAX_H: usize = 100;
pub const MAX_RUNS: usize = 10_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    /// The most reticulations.
    pub hmax: usize,
    /// How many independent searches are made at each h.
    pub runs: usize,
    pub seed: u64,
    /// The Newick of a tree or network to start from, in place of the built-in tree.
    pub start: Option<String>,
    /// Networks are rooted on these taxa, where they can be.
    pub outgroup: Vec<String>,
    /// Whether to search only among the networks that can be rooted on the outgroup.
    pub hold_outgroup: bool,
    /// Whether each 4-taxon set is weighted by its number of genes. Otherwise all weigh the same.
    pub weigh_by_genes: bool,
    /// The most candidates to fit, in one run at one h.
    pub max_fits: Option<u64>,
    /// Which networks are searched.
    pub networks: Space,
    /// The correlation of inheritance between lineages that meet a hybrid together.
    pub rho: Rho,
    /// Whether the table is fitted as CFs of gene trees, or as shares of site patterns.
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
    /// The outgroup if the search is held to it, and otherwise none. One that only roots the results changes
    /// none of the best networks.
    pub(super) fn held_outgroup(&self) -> Vec<String> {
        if self.hold_outgroup { self.outgroup.clone() } else { vec![] }
    }

    /// The rules of a search with these settings, among the networks that can be rooted on `outgroup`. An empty
    /// outgroup rules none out.
    pub(super) fn rules(&self, outgroup: Vec<String>) -> Rules {
        Rules { space: self.networks, outgroup, max_fits: self.max_fits }
    }

    /// Refuses to weigh sets by their genes if the table does not give their numbers.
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
