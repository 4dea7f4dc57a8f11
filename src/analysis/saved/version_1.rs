//! Format 1, as it was released. Nothing here may change, or name a type from the rest of the crate.
//!
//! The live types of the same names say what the fields mean.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;

/// A saved file, or a share of a bootstrap.
#[derive(Deserialize)]
pub struct Analysis {
    pub made_by: String,
    pub scan: Scan,
    pub bootstraps: Vec<Bootstrap>,
    pub goodness_of_fit: Vec<GoodnessOfFit>,
    pub cross_validation: Option<CrossValidation>,
    pub dataset: Dataset,
}

/// What the browser stores beside the user's files. It has no field for its version.
#[derive(Deserialize)]
pub struct Work {
    pub options: ReadOptions,
    pub settings: Settings,
    pub results: Option<String>,
    pub trials: Vec<Found>,
}

#[derive(Deserialize)]
pub struct Settings {
    pub hmax: usize,
    pub runs: usize,
    pub seed: u64,
    pub start: Option<String>,
    pub outgroup: Vec<String>,
    pub hold_outgroup: bool,
    pub weigh_by_genes: bool,
    pub max_fits: Option<u64>,
}

#[derive(Deserialize)]
pub struct Scan {
    pub settings: Settings,
    pub notes: Vec<String>,
    pub runs: Vec<Vec<Step>>,
}

#[derive(Deserialize)]
pub struct Step {
    pub networks: Vec<Found>,
    pub compatible: Vec<Found>,
    pub fits: u64,
    pub cut_short: bool,
    pub has_room: bool,
}

#[derive(Deserialize)]
pub struct Found {
    pub newick: String,
    pub score: f64,
    pub reticulations: usize,
}

#[derive(Deserialize)]
pub struct Bootstrap {
    pub settings: Settings,
    pub source: Source,
    pub shard: Option<Shard>,
    pub replicates: Vec<Option<Found>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Source {
    BootstrapTrees,
    Intervals,
    Genes,
}

#[derive(Deserialize)]
pub struct Shard {
    pub number: usize,
    pub count: usize,
}

#[derive(Deserialize)]
pub struct GoodnessOfFit {
    pub h: usize,
    pub newick: String,
    pub seed: u64,
    pub simulations: usize,
    pub misfit: Option<Misfit>,
    pub batches: Vec<Option<Vec<f64>>>,
}

#[derive(Deserialize)]
pub struct Misfit {
    pub sets: usize,
    pub outlying_sets: usize,
    pub z: f64,
    pub outliers: Vec<Outlier>,
}

#[derive(Deserialize)]
pub struct Outlier {
    pub taxa: [String; 4],
    pub observed: [f64; 3],
    pub expected: [f64; 3],
    pub p: f64,
}

#[derive(Deserialize)]
pub struct CrossValidation {
    pub settings: Settings,
    pub folds: Vec<Option<Vec<f64>>>,
}

#[derive(Deserialize)]
pub struct Dataset {
    pub quartets: Quartets,
    pub genes: Vec<GeneTree>,
    pub bootstrap_trees: Vec<Vec<GeneTree>>,
    pub options: ReadOptions,
    pub report: Report,
}

#[derive(Deserialize)]
pub struct Quartets {
    pub taxa: Vec<String>,
    pub sets: Vec<Observed>,
    pub has_gene_counts: bool,
    pub intervals: Option<Vec<Interval>>,
}

#[derive(Deserialize)]
pub struct Observed {
    pub taxa: [u16; 4],
    pub cfs: [f64; 3],
    pub genes: f64,
}

#[derive(Deserialize)]
pub struct Interval {
    pub low: [f64; 3],
    pub high: [f64; 3],
}

#[derive(Deserialize)]
pub struct GeneTree {
    pub tips: Vec<u16>,
    pub depths: Vec<u16>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct ReadOptions {
    pub map: BTreeMap<String, String>,
    pub leave_out: BTreeSet<String>,
    pub min_support: Option<f64>,
    pub sample: Option<usize>,
    pub sample_seed: u64,
    pub repeated_species: bool,
    pub skip_damaged: bool,
    pub bootstrap_files: BTreeSet<String>,
}

#[derive(Deserialize)]
pub struct Report {
    pub files: Vec<FileSummary>,
    pub names: Vec<Name>,
    pub notes: Vec<Note>,
    pub networks: Vec<GivenNetwork>,
}

#[derive(Deserialize)]
pub struct FileSummary {
    pub name: String,
    pub kind: Kind,
    pub count: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Table,
    GeneTrees,
    BootstrapTrees,
    Map,
    Networks,
    Analysis,
}

#[derive(Deserialize)]
pub struct Name {
    pub name: String,
    pub species: String,
    pub is_left_out: bool,
}

#[derive(Deserialize)]
pub struct Note {
    pub is_warning: bool,
    pub text: String,
}

#[derive(Deserialize)]
pub struct GivenNetwork {
    pub file: String,
    pub line: usize,
    pub newick: String,
}
