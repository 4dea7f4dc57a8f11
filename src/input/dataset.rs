//! The data of an analysis: the table of CFs, and the gene trees or blocks of sites that it was counted from.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::RangeInclusive;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{ReadOptions, Report};
use crate::assess::{DStatistic, Reticulation};
use crate::formats::Names;
use crate::formats::wording::{counted, grouped};
use crate::genes::{GeneTree, Sets, recount};
use crate::model::Evidence;
use crate::network::{MAX_NETWORK_TAXA, Network};
use crate::quartets::{Cfs, Observed, Quartets};
use crate::sites::Blocks;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dataset {
    pub quartets: Arc<Quartets>,
    /// The trees that were counted, on the table's taxa. There are none if a table, samples or sites were read.
    pub genes: Vec<GeneTree>,
    /// For each gene, its bootstrap trees, of which there is at least one.
    pub bootstrap_trees: Vec<Vec<GeneTree>>,
    /// The counts in each block, if the table is of site patterns that were counted from the user's files.
    #[serde(default)]
    pub blocks: Option<Blocks>,
    pub options: ReadOptions,
    pub report: Report,
}

/// Wraps a table that came from no file, such as a simulated one.
impl From<Quartets> for Dataset {
    fn from(quartets: Quartets) -> Self {
        let (options, report) = Default::default();
        Self {
            quartets: Arc::new(quartets),
            genes: Vec::new(),
            bootstrap_trees: Vec::new(),
            blocks: None,
            options,
            report,
        }
    }
}

impl Dataset {
    /// Whether the table is of genes or of sites. A table that was read as such is taken to be of genes.
    pub fn evidence(&self) -> Evidence {
        if self.blocks.is_some() { Evidence::Sites } else { Evidence::Genes }
    }

    /// A note for the user who fits the model of `evidence` to these data. There is none for the paper's own
    /// case, the model of gene trees on CFs.
    pub fn model_note(&self, evidence: Evidence) -> Option<&'static str> {
        match (evidence, self.evidence(), self.genes.is_empty()) {
            (Evidence::Genes, Evidence::Genes, _) => None,
            (Evidence::Genes, Evidence::Sites, _) => Some(
                "The model is that of gene trees, as after SNPs2CF. It does not describe sites, and may bend the \
                 network to make up for that.",
            ),
            (Evidence::Sites, _, true) => Some("The model is that of site patterns."),
            (Evidence::Sites, _, false) => {
                Some("The model is that of site patterns, which does not describe gene trees.")
            }
        }
    }

    /// How many independent units the data have, which a bootstrap can draw or a cross-validation hold out. A
    /// unit is a gene tree, or a batch of blocks of sites. A table has none.
    pub fn units(&self) -> usize {
        self.blocks.as_ref().map_or(self.genes.len(), |blocks| blocks.batches().len())
    }

    /// The D statistic that tests a reticulation, if the data are sites and some of them bear on it.
    pub fn d_statistic(&self, reticulation: &Reticulation, network: &Network) -> Option<DStatistic> {
        DStatistic::of(reticulation, network.taxa(), &self.quartets, self.blocks.as_ref()?)
    }

    /// What the units are called, in the plural.
    pub fn units_name(&self) -> &'static str {
        if self.blocks.is_some() { "blocks" } else { "genes" }
    }

    /// Counts a table from the chosen units alone. It has the 4-taxon sets of `sets`, which is this data's
    /// table or a part of it.
    pub fn recount(&self, sets: &Quartets, units: &mut dyn Iterator<Item = usize>) -> Quartets {
        match &self.blocks {
            Some(blocks) => blocks.recount(&self.quartets, sets, units),
            None => recount(sets, units.map(|gene| &self.genes[gene])),
        }
    }

    /// Makes a data set of a part of this table, which may have fewer taxa, and the same gene trees pruned to
    /// those.
    pub fn with_table(&self, part: Arc<Quartets>) -> Self {
        let renumbered = |taxon| part.taxa.find(self.quartets.taxa.name(taxon));
        let genes = self.genes.iter().map(|gene| gene.relabelled(renumbered)).collect();
        Self { genes, ..Arc::unwrap_or_clone(part).into() }
    }

    /// How many 4-taxon sets there could be. For a species that stands twice in some set of the table, all
    /// such sets are counted.
    pub fn possible_sets(&self) -> u64 {
        let doubled = self.quartets.doubled();
        Sets { may_repeat: self.quartets.taxa.iter().map(|taxon| doubled.contains(&taxon)).collect() }.total()
    }

    /// Whether some species has several individuals: by a map, or by one name at several tips of one of the
    /// first gene trees.
    pub fn has_several_individuals(&self) -> bool {
        let kept = self.report.names.iter().filter(|name| self.quartets.taxa.find(&name.species).is_some());
        kept.filter(|name| !name.is_left_out).count() > self.quartets.taxa.len()
            || self.genes.iter().take(100).any(|gene| gene.repeated_tip().is_some())
    }

    /// The fewest and the most genes that inform a set, if they are known.
    fn gene_range(&self) -> Option<RangeInclusive<usize>> {
        let counts = || self.quartets.sets.iter().map(|set| set.genes);
        let (fewest, most) = (counts().reduce(f64::min)?, counts().reduce(f64::max)?);
        self.quartets.has_gene_counts.then(|| fewest.round() as usize..=most.round() as usize)
    }

    /// A hash that is the same for the same data, whatever their files were called. It ties a checkpoint to
    /// its data. It may differ between builds.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        let Quartets { taxa, sets, intervals, .. } = &*self.quartets;
        let of_blocks = self.blocks.as_ref().map(|blocks| (blocks.count, self.options.window));
        (taxa.names(), &self.genes, &self.bootstrap_trees, of_blocks).hash(&mut hasher);
        sets.iter()
            .for_each(|set| (set.taxa, set.cfs.map(f64::to_bits), set.genes.to_bits()).hash(&mut hasher));
        let bounds = intervals.iter().flatten().flat_map(|interval| [interval.low, interval.high]);
        bounds.for_each(|bounds| bounds.map(f64::to_bits).hash(&mut hasher));
        hasher.finish()
    }

    /// Describes the data in one line, by their numbers of taxa, sets and genes.
    pub fn summary(&self) -> String {
        let (taxa, sets) = (self.quartets.taxa.len(), grouped(self.quartets.sets.len()));
        let mut parts =
            vec![format!("{taxa} taxa, {sets} of {} possible 4-taxon sets", grouped(self.possible_sets()))];
        if !self.genes.is_empty() {
            parts.push(counted(self.genes.len(), "gene tree"));
        }
        if let Some(Blocks { sites, count, .. }) = self.blocks {
            parts.push(format!("{} in {}", counted(sites, "informative site"), counted(count, "block")));
        }
        let unit = if self.blocks.is_some() { "site" } else { "gene" };
        match self.gene_range().map(RangeInclusive::into_inner) {
            Some((low, high)) if low < high => {
                parts.push(format!("{} to {} a set", grouped(low), counted(high, unit)))
            }
            Some((genes, _)) if genes != self.genes.len() => {
                parts.push(format!("{} a set", counted(genes, unit)))
            }
            Some(_) => {}
            None => parts.push("no gene counts".into()),
        }
        if !self.bootstrap_trees.is_empty() {
            parts.push(format!("bootstrap trees for {}", counted(self.bootstrap_trees.len(), "gene")));
        }
        parts.join(", ")
    }

    /// Says what is wrong with data from a saved file, which anybody may have edited.
    pub fn check(&self) -> Result<(), &'static str> {
        let Quartets { taxa, sets, intervals, .. } = &*self.quartets;
        let are_shares = |cfs: &Cfs| cfs.iter().all(|cf| (0.0..=1.0 + 1e-9).contains(cf));
        let is_sound = |set: &Observed| {
            let [a, b, c, d] = set.taxa;
            let are_taxa = set.taxa.is_sorted() && a != c && b != d && usize::from(d) < taxa.len();
            are_taxa
                && are_shares(&set.cfs)
                && (set.cfs.iter().sum::<f64>() - 1.0).abs() < 1e-6
                && set.genes > 0.0
        };
        let mut trees = self.genes.iter().chain(self.bootstrap_trees.iter().flatten());
        let are_named = taxa.names().iter().all(|name| Names::check(name).is_ok());
        if !(4..=MAX_NETWORK_TAXA).contains(&taxa.len())
            || !taxa.names().is_sorted_by(|a, b| a < b)
            || !are_named
        {
            Err("its taxa are not a sorted list of four or more names")
        } else if sets.is_empty() || !sets.iter().all(is_sound) || !sets.is_sorted_by(|a, b| a.taxa < b.taxa)
        {
            Err("its table of CFs is damaged")
        } else if intervals.as_ref().is_some_and(|intervals| {
            intervals.len() != sets.len()
                || !intervals.iter().all(|bounds| are_shares(&bounds.low) && are_shares(&bounds.high))
        }) {
            Err("its intervals are damaged")
        } else if !trees.all(|tree| tree.is_sound(taxa.len()))
            || self.bootstrap_trees.iter().any(Vec::is_empty)
        {
            Err("its gene trees are damaged")
        } else if self.blocks.as_ref().is_some_and(|blocks| !blocks.are_sound(sets.len())) {
            Err("its blocks of sites are damaged")
        } else {
            Ok(())
        }
    }
}
