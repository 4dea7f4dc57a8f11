//! What the user can ask of the reading of files.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::InputError;
use crate::data::Selection;
use crate::formats::Trim;
use crate::formats::partitions::Partition;
use crate::genes::MinLength;

/// How to read the files. The default reads all of them as they are.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ReadOptions {
    /// The species of each individual, where the user has set it directly. It overrides the maps among the
    /// files.
    pub map: BTreeMap<String, String>,
    /// The species or individuals to leave out. An entry may be a list of several, with commas.
    pub leave_out: BTreeSet<String>,
    /// The species or individuals to keep, written as in `leave_out`. Unless it is empty, all others are left
    /// out.
    pub keep: BTreeSet<String>,
    /// Edges of gene trees with less support are collapsed. Below 1 it is a proportion, above 1 a percentage.
    pub min_support: Option<f64>,
    /// Edges of gene trees that are shorter are collapsed.
    pub min_length: Option<MinLength>,
    /// How many 4-taxon sets to draw at random, in place of using all.
    pub sample: Option<usize>,
    /// Whether a guide tree chooses the sets, and gives them balanced weights.
    pub balanced: bool,
    /// The seed of the sample, or of the guide tree's draws.
    pub sample_seed: u64,
    /// Whether to count sets such as A,A,B,C in gene trees. A table's rows of that kind are always used.
    pub repeated_species: bool,
    /// Whether to go on, with a warning, past damaged trees and files with nothing to read.
    pub skip_damaged: bool,
    /// The names of those files that hold bootstrap trees: a file for each gene, or a zip of such files.
    pub bootstrap_files: BTreeSet<String>,
    /// The names of those files that the user has said are maps.
    pub map_files: BTreeSet<String>,
    /// Whether each tree is a gene, or each file a sample of one gene's tree. With `None`, the files tell.
    pub trees_are: Option<TreesAre>,
    /// How much of each MCMC chain to drop. With `None`, it is [`BurnIn::default`].
    pub burn_in: Option<BurnIn>,
    /// The most bases, or columns of an alignment, in a block of linked sites.
    pub window: Option<u64>,
    /// The heading or the number of the column of a sample sheet that holds the species.
    pub species_column: Option<String>,
    /// What to cut off each name in the data, before any map applies.
    pub trim_names: Option<Trim>,
    /// What is counted in alignments. With `None`, it is their sites.
    pub from: Option<CountFrom>,
    /// The loci of one long alignment, in place of any that it names itself.
    pub partitions: Vec<Partition>,
    /// Whether what the user left open has been [chosen for findings](Self::for_findings).
    pub are_for_findings: bool,
}

impl ReadOptions {
    /// With the choices that serve best, wherever the user has made none.
    pub fn for_findings(self) -> Self {
        Self {
            // A sample of the sets is one way of choosing them, and balanced weights are another.
            balanced: self.sample.is_none(),
            min_length: self.min_length.or(Some(MinLength::Auto)),
            from: self.from.or(Some(CountFrom::Auto)),
            are_for_findings: true,
            ..self
        }
    }

    /// Without those choices.
    pub fn for_paper(self) -> Self {
        Self {
            balanced: false,
            min_length: self.min_length.filter(|&least| least != MinLength::Auto),
            from: self.from.filter(|&from| from != CountFrom::Auto),
            are_for_findings: false,
            ..self
        }
    }

    pub(super) fn selection(&self) -> Selection {
        let (seed, repeated_species) = (self.sample_seed, self.repeated_species);
        match self.balanced {
            true => Selection::Balanced { seed, repeated_species },
            false => Selection::Uniform { sample: self.sample, seed, repeated_species },
        }
    }

    /// Refuses values that are wrong whatever the files hold.
    pub(super) fn check(&self) -> Result<(), InputError> {
        if self.min_support.is_some_and(|support| !(0.0..=100.0).contains(&support)) {
            Err(InputError::new("the least support must be between 0 and 100"))
        } else if self.sample == Some(0) {
            Err(InputError::new("a sample needs at least one 4-taxon set"))
        } else if self.sample.is_some() && self.balanced {
            Err(InputError::new("balanced weights choose their own 4-taxon sets, so there can be no sample"))
        } else if self.window == Some(0) {
            Err(InputError::new("a window needs at least one site"))
        } else {
            Ok(())
        }
    }
}

/// What the quartets of alignments are counted in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CountFrom {
    Sites,
    /// The gene trees of the loci, which are estimated.
    Trees,
    /// Gene trees if the loci are many and variable enough, and otherwise sites.
    Auto,
}

impl CountFrom {
    pub const ALL: [Self; 3] = [Self::Sites, Self::Trees, Self::Auto];

    /// The word for it on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sites => "sites",
            Self::Trees => "trees",
            Self::Auto => "auto",
        }
    }
}

/// What the user says that the trees of a file are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TreesAre {
    /// Each tree is a gene of its own.
    Genes,
    /// Each file is a sample of one gene's tree.
    Samples,
}

impl TreesAre {
    pub const ALL: [Self; 2] = [Self::Genes, Self::Samples];

    /// The word for it on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Genes => "genes",
            Self::Samples => "samples",
        }
    }
}

/// How much is dropped from the start of each MCMC chain, where it has not yet converged.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum BurnIn {
    Share(f64),
    Trees(usize),
}

/// A quarter, as is the default in MrBayes.
impl Default for BurnIn {
    fn default() -> Self {
        Self::Share(0.25)
    }
}

impl BurnIn {
    /// How many trees are dropped from a chain of this many.
    pub(super) fn dropped_from(self, trees: usize) -> usize {
        match self {
            // The small addition keeps a product such as 0.29 · 100 from being rounded down to 28.
            Self::Share(share) => (share * trees as f64 + 1e-9) as usize,
            Self::Trees(count) => count,
        }
    }
}

impl FromStr for BurnIn {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let share = match text.trim().strip_suffix('%') {
            Some(per_cent) => per_cent.trim().parse::<f64>().map(|per_cent| per_cent / 100.0),
            None => text.trim().parse(),
        };
        match (text.trim().parse(), share) {
            (Ok(trees), _) => Ok(Self::Trees(trees)),
            (_, Ok(share @ 0.0..1.0)) => Ok(Self::Share(share)),
            _ => Err("a burn-in is a share below 100%, such as 25% or 0.25, or a number of trees"),
        }
    }
}

impl fmt::Display for BurnIn {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Share(share) => write!(formatter, "{}%", (share * 1e8).round() / 1e6),
            Self::Trees(count) => write!(formatter, "{count}"),
        }
    }
}
