//! Jobs, and the keys under which their outcomes are kept. A job is a pure function of the data and of what it
//! holds, so a thread, a Web Worker or a cluster task can take any, and the outcome is the same.

use serde::{Deserialize, Serialize};

use crate::analysis::{
    Claim, Constraints, Contenders, Direction, Duel, Examination, FittedNetwork, Hypothesis, HypothesisFit,
    Misfit, Resampling, Significance, Step,
};
use crate::assess::Discrepancy;
use crate::data::Dataset;
use crate::loci::{Locus, LocusEstimate};
use crate::model::Model;
use crate::search::local::{Part, Proposals, Round, Rung};

/// All that makes a series of results. What a kind of work does not heed is left at its default.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Key {
    /// The [id](Dataset::id) of the data, or a hash of the loci that are to become them.
    pub data: u64,
    pub model: Model,
    pub constraints: Constraints,
    pub seed: u64,
    pub kind: Kind,
}

/// The kinds of work. Each says what its slots are numbered by, if there are several, and which [`Outcome`] they get.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// For each locus, its `GeneTree`. This alone needs no data set.
    GeneTrees,
    /// For each run, its search at one h: a `Step`.
    Runs { h: usize },
    /// For each run, its best `Networks` that can be rooted on an outgroup. There are none if its very best can be.
    Rootable { h: usize, outgroup: Vec<String> },
    /// The best level-1 network of so many runs, with one more reticulation that may overlap others: a `Network`.
    LookAhead { h: usize, runs: usize },
    /// How the genes bear on the best few networks of so many runs: `Contenders`.
    Contenders { h: usize, runs: usize },
    /// The test of each reticulation of the best network of so many runs: `Significance`.
    Significance { h: usize, runs: usize },
    /// The same for a look-ahead.
    Overlap { newick: String },
    /// Each `Round` of a local search. The last has no parts.
    Rounds,
    /// For each part of one round, its `Proposals`.
    Parts { round: usize },
    /// The `Ladder` from a tree up to the network at which a local search has settled.
    Ladder,
    /// Each `Rung` above that network. It is empty where no reticulation can be added.
    Rungs,
    /// How the genes bear on the best network of a local search and its neighbours: `Contenders`.
    Neighbours { h: usize },
    /// For each reticulation of a network, in the order of their recipients, its `Examination`.
    Examinations { newick: String },
    /// The best network that keeps the user's constraints, against the best that need not: a `Duel`.
    CostOfConstraints { newick: String },
    /// The user's network against the best: a `Duel`.
    Duel { best: String, given: String },
    /// The best network, made to have the user's hybrid: a `Hypothesis`. It is empty if there is no room for that.
    Hypothesis { best: String, hypothesis: Hypothesis },
    /// For each replicate, the best `Network` of a whole search on resampled data.
    Replicates { h: usize, runs: usize, way: Resampling, basis: Basis },
    /// For each fold, its `Scores` at each h on the networks that were found without it.
    Folds { hmax: usize, runs: usize, folds: usize },
    /// The `Misfit` of the data to a network, and after it the `Discrepancy` of each data set that is simulated on
    /// that. `copies_sampling` is whether those have the taxa and individuals of the user's genes, as all new ones do.
    Test { newick: String, copies_sampling: bool },
    /// Any network with its lengths and γ fitted, on the taxa that it shares with the data: a `Network`.
    Refit { newick: String },
    /// That network with each hybrid moved round its cycle: `Directions`.
    Directions { newick: String },
}

/// What a bootstrap draws from, beside the data.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Basis {
    DataAlone,
    /// The bootstrap trees with this [id](Dataset::bootstrap_trees_id).
    Trees(u64),
    /// Genes that are simulated on this network.
    Network(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    GeneTree(LocusEstimate),
    Step(Step),
    Network(FittedNetwork),
    Networks(Vec<FittedNetwork>),
    Contenders(Contenders),
    Significance(Significance),
    Examination(Examination),
    Duel(Duel),
    Hypothesis(Option<HypothesisFit>),
    Scores(Vec<f64>),
    Misfit(Misfit),
    Discrepancy(Discrepancy),
    /// A discrepancy of which only z was kept.
    Excess(f64),
    Directions(Vec<Direction>),
    Round(Round),
    Proposals(Proposals),
    /// The Newick at each h, from 0.
    Ladder(Vec<String>),
    Rung(Option<Rung>),
}

/// The place of one result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Slot {
    pub key: Key,
    pub number: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Job {
    pub slot: Slot,
    /// The earlier results that it builds on. They follow from the slot, and come along only because a worker has
    /// no others.
    pub from: Inputs,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Inputs {
    Networks(Vec<FittedNetwork>),
    /// The round before, with what each of its parts found.
    Round(Round, Vec<Proposals>),
    Part(Part),
    Rung(Rung),
    /// A network that is yet to be fitted.
    Newick(String),
    Claim(Claim),
    Locus(Locus),
}

impl Key {
    /// The key of work on a given network, which takes no search and draws nothing.
    pub fn unsearched(dataset: &Dataset, model: Model, kind: Kind) -> Self {
        Self { data: dataset.id(), model, constraints: Constraints::default(), seed: 0, kind }
    }

    pub fn slot(self, number: usize) -> Slot {
        Slot { key: self, number }
    }
}

/// The job of a slot that builds on no other.
impl From<Slot> for Job {
    fn from(slot: Slot) -> Self {
        Self { slot, from: Inputs::Networks(vec![]) }
    }
}

impl Outcome {
    pub fn duel(&self) -> Option<&Duel> {
        if let Self::Duel(duel) = self { Some(duel) } else { None }
    }

    pub fn network(&self) -> Option<&FittedNetwork> {
        if let Self::Network(found) = self { Some(found) } else { None }
    }
}
