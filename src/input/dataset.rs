//! The data of an analysis.

use std::hash::{DefaultHasher, Hash, Hasher};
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
    /// If the table's shares are of site patterns that were counted here.
    #[serde(default)]
    pub blocks: Option<Blocks>,
    pub options: ReadOptions,
    pub report: Report,
}

/// For a table that came from no file.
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
    /// The model that suits it, as far as is known.
    pub fn evidence(&self) -> Evidence {
        if self.blocks.is_some() { Evidence::Sites } else { Evidence::Genes }
    }

    /// What is to be said of fitting this model to it, unless both are the paper's.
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

    /// The independent parts that can be drawn or held out: gene trees, or batches of blocks of sites.
    pub fn units(&self) -> usize {
        self.blocks.as_ref().map_or(self.genes.len(), |blocks| blocks.batches().len())
    }

    /// If the data are sites, and some bear on the reticulation.
    pub fn d_statistic(&self, reticulation: &Reticulation, network: &Network) -> Option<DStatistic> {
        DStatistic::of(reticulation, network.taxa(), &self.quartets, self.blocks.as_ref()?)
    }

    /// What the units are called, in the plural.
    pub fn units_name(&self) -> &'static str {
        if self.blocks.is_some() { "blocks" } else { "genes" }
    }

    /// The table of some of the units, on the `sets` of this one or of a part of it.
    pub fn recount(&self, sets: &Quartets, units: &mut dyn Iterator<Item = usize>) -> Quartets {
        match &self.blocks {
            Some(blocks) => blocks.recount(&self.quartets, sets, units),
            None => recount(sets, units.map(|gene| &self.genes[gene])),
        }
    }

    /// The same gene trees beside a part of this table, which may have fewer taxa.
    pub fn with_table(&self, part: Arc<Quartets>) -> Self {
        let renumbered = |taxon| part.taxa.find(self.quartets.taxa.name(taxon));
        let genes = self.genes.iter().map(|gene| gene.relabelled(renumbered)).collect();
        Self { genes, ..Arc::unwrap_or_clone(part).into() }
    }

    /// With those in which a species stands twice, for the species that do in some set.
    pub fn possible_sets(&self) -> u64 {
        let doubled = self.quartets.doubled();
        Sets { may_repeat: self.quartets.taxa.iter().map(|taxon| doubled.contains(&taxon)).collect() }.total()
    }

    pub fn has_several_individuals(&self) -> bool {
        let kept = self.report.names.iter().filter(|name| self.quartets.taxa.find(&name.species).is_some());
        kept.filter(|name| !name.is_left_out).count() > self.quartets.taxa.len()
            || self.genes.iter().take(100).any(|gene| gene.repeated_tip().is_some())
    }

    /// The fewest and the most genes that inform a set, if they are known.
    pub fn gene_range(&self) -> Option<[f64; 2]> {
        let ranges = self.quartets.sets.iter().map(|set| [set.genes; 2]);
        let range = ranges.reduce(|[low, high], [genes, _]| [low.min(genes), high.max(genes)]);
        range.filter(|_| self.quartets.has_gene_counts)
    }

    /// The same for the same data, whatever their files were called. It may differ between builds.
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

    /// Taxa, sets and genes, in one line.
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
        match self.gene_range().map(|range| range.map(|genes| genes.round() as usize)) {
            Some([low, high]) if low < high => {
                parts.push(format!("{} to {} a set", grouped(low), counted(high, unit)))
            }
            Some([genes, _]) if genes != self.genes.len() => {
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
