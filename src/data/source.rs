//! The kinds of data, and the counting of any sets in each.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{MAX_SETS, Samples, Selection, TooManySets};
use crate::genes::{self, GeneTree, Sets};
use crate::quartets::{Observed, Quartets, Taxa, WeightedSet};
use crate::random::Rng;
use crate::sites::{self, Blocks, Genotypes};

/// In samples of trees, a set takes up to 6 kB while it is counted.
const SAMPLED_AT_ONCE: usize = 50_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Source {
    GeneTrees(Arc<[GeneTree]>),
    /// A sample of each gene's tree, such as an MCMC gives.
    Samples(Arc<Samples>),
    Sites(Arc<Genotypes>),
    /// Sites that were too many to keep. They were counted as they were read, so only those sets can be had.
    Patterns(Arc<Quartets>, Arc<Blocks>),
    /// CFs that another program counted, or those of samples that were too large to keep.
    Table(Arc<Quartets>),
}

/// A table that was counted in a source.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Counts {
    pub quartets: Arc<Quartets>,
    /// The same counts in each batch of blocks, if the source is sites.
    pub blocks: Option<Arc<Blocks>>,
    /// The Newick of the guide tree, if the sets have balanced weights.
    #[serde(default)]
    pub guide: Option<Arc<str>>,
}

impl From<Quartets> for Counts {
    fn from(quartets: Quartets) -> Self {
        Self { quartets: Arc::new(quartets), blocks: None, guide: None }
    }
}

impl Source {
    /// The table that it is, if it is one.
    pub(super) fn counts(&self) -> Option<Counts> {
        match self {
            Self::GeneTrees(_) | Self::Samples(_) | Self::Sites(_) => None,
            Self::Patterns(table, blocks) => {
                Some(Counts { quartets: Arc::clone(table), blocks: Some(Arc::clone(blocks)), guide: None })
            }
            Self::Table(table) => Some(Counts { quartets: Arc::clone(table), blocks: None, guide: None }),
        }
    }

    /// The sets among which a selection chooses. A species can stand twice only if some tree has it twice.
    pub fn possible_sets(&self, taxa: &Taxa, selection: Selection) -> Sets {
        let wants_repeats = matches!(
            selection,
            Selection::Uniform { repeated_species: true, .. }
                | Selection::Balanced { repeated_species: true, .. }
        );
        let may_repeat = match self {
            Self::GeneTrees(trees) if wants_repeats => repeated_species(taxa, trees),
            Self::Samples(samples) if wants_repeats => repeated_species(taxa, &samples.first_trees()),
            _ => vec![false; taxa.len()],
        };
        Sets { may_repeat }
    }

    /// Chooses the sets of a selection, and counts them.
    pub(super) fn count_selected(
        &self,
        taxa: &Taxa,
        selection: Selection,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Counts, TooManySets> {
        if selection.is_balanced() {
            return Ok(self.count_balanced(taxa, selection, progress));
        }
        let limit = if matches!(self, Self::Sites(_)) { sites::MAX_SETS } else { MAX_SETS };
        let mut rng = selection.rng();
        let sets = selection.sets(&self.possible_sets(taxa, selection), limit, &mut rng)?;
        Ok(self.count(taxa, sets.into_iter().map(WeightedSet::from), &mut rng, progress))
    }

    /// Counts some sets, which must be sorted. Those that the data do not inform are left out. `rng` chooses among
    /// the individuals of samples, and `progress` is told the share that is done.
    pub(super) fn count(
        &self,
        taxa: &Taxa,
        sets: impl Iterator<Item = WeightedSet>,
        rng: &mut Rng,
        progress: &mut dyn FnMut(f64),
    ) -> Counts {
        let unweighted = |sets: &[WeightedSet]| sets.iter().map(|set| set.taxa).collect::<Vec<_>>();
        match self {
            Self::GeneTrees(trees) => {
                let with_progress = trees.iter().enumerate().map(|(number, tree)| {
                    progress(number as f64 / trees.len() as f64);
                    tree
                });
                genes::count(taxa, sets, with_progress).into()
            }
            Self::Samples(samples) => {
                let sets: Vec<WeightedSet> = sets.collect();
                let (mut rows, mut intervals) =
                    (Vec::with_capacity(sets.len()), Vec::with_capacity(sets.len()));
                for (number, part) in sets.chunks(SAMPLED_AT_ONCE).enumerate() {
                    let before = (number * SAMPLED_AT_ONCE) as f64;
                    let tell =
                        &mut |share| progress((before + share * part.len() as f64) / sets.len() as f64);
                    let counted =
                        picked(&samples.count(taxa, &unweighted(part), rng, tell), None, part.to_vec());
                    rows.extend(&counted.quartets.sets);
                    intervals.extend(counted.quartets.intervals.iter().flatten());
                }
                Quartets { taxa: taxa.clone(), sets: rows, has_gene_counts: true, intervals: Some(intervals) }
                    .into()
            }
            Self::Sites(genotypes) => {
                let has_four_species = |set: &WeightedSet| set.taxa.windows(2).all(|pair| pair[0] != pair[1]);
                let sets: Vec<WeightedSet> = sets.filter(has_four_species).collect();
                let (table, blocks) = genotypes.count(taxa, unweighted(&sets), progress);
                picked(&table, Some(&blocks), sets)
            }
            Self::Patterns(table, blocks) => picked(table, Some(blocks), sets),
            Self::Table(table) => picked(table, None, sets),
        }
    }
}

/// Those of the `sets` that a table has, with their weights.
fn picked(table: &Quartets, blocks: Option<&Blocks>, sets: impl IntoIterator<Item = WeightedSet>) -> Counts {
    let find = |set: WeightedSet| {
        let place = table.sets.binary_search_by_key(&set.taxa, |own| own.taxa).ok()?;
        Some((place, Observed { weight: set.weight, ..table.sets[place] }))
    };
    let (places, sets): (Vec<usize>, Vec<Observed>) = sets.into_iter().filter_map(find).unzip();
    let intervals = table.intervals.as_ref().map(|all| places.iter().map(|&place| all[place]).collect());
    let quartets =
        Quartets { taxa: table.taxa.clone(), sets, has_gene_counts: table.has_gene_counts, intervals };
    Counts {
        quartets: Arc::new(quartets),
        blocks: blocks.map(|blocks| Arc::new(blocks.of_sets(&places))),
        guide: None,
    }
}

/// For each species, whether some tree has it twice.
fn repeated_species(taxa: &Taxa, trees: &[GeneTree]) -> Vec<bool> {
    let mut repeats = vec![false; taxa.len()];
    let mut last_seen = vec![None; taxa.len()];
    for (number, tree) in trees.iter().enumerate() {
        for tip in tree.tips().iter().map(|&tip| usize::from(tip)) {
            repeats[tip] |= last_seen[tip].replace(number) == Some(number);
        }
    }
    repeats
}
