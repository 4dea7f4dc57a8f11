//! What a study knows of its genes and samples beyond their quartets: where each gene came from, and how fast each
//! individual has evolved.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Study;
use crate::data::Source;
use crate::formats::cells::text_cell;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Origins {
    /// Each file of gene trees with its number of them, in the order of the genes.
    pub gene_files: Vec<(String, usize)>,
    /// Each block of sites that shows a pattern.
    pub blocks: Vec<Stretch>,
    /// The most bases or columns in a block, if any locus or chromosome was cut.
    pub window: Option<u64>,
    /// For each individual, how far its tips lie from the middle of the gene trees, as a multiple of the mean.
    pub depths: BTreeMap<String, f32>,
    /// The Newick of each gene's tree, if it was estimated here from an alignment.
    pub estimated_trees: Vec<String>,
}

/// A chromosome or a locus, with the first and the last of some positions on it. There may be a great many, so its fields
/// go without their names.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Stretch(pub String, pub u64, pub u64);

impl Study {
    /// How many individuals a species has. A table does not tell.
    pub fn samples_of(&self, species: &str) -> Option<usize> {
        let taxon =
            self.quartets.taxa.find(species).filter(|_| !matches!(self.source(), Source::Table(_)))?;
        let in_genes =
            self.genes().iter().map(|gene| gene.tips().iter().filter(|&&tip| tip == taxon).count());
        Some(in_genes.fold(self.individuals_of(species).count().max(1), usize::max))
    }

    /// The mean [depth](Origins::depths) of some species, if the gene trees have lengths. Under a clock it is 1.
    pub fn depth_of(&self, clade: &[String]) -> Option<f64> {
        let individuals = clade.iter().flat_map(|species| self.individuals_of(species));
        let depths: Vec<f64> =
            individuals.filter_map(|name| Some((*self.account.origins.depths.get(name)?).into())).collect();
        (!depths.is_empty()).then(|| depths.iter().sum::<f64>() / depths.len() as f64)
    }

    fn individuals_of(&self, species: &str) -> impl Iterator<Item = &String> {
        let names =
            self.account.names.iter().filter(move |name| !name.is_left_out && name.species == species);
        names.map(|name| &name.name)
    }

    /// The name of each gene, if the data are gene trees.
    pub fn gene_names(&self) -> Option<Vec<String>> {
        let Source::GeneTrees(genes) = self.source() else { return None };
        let files = self.account.origins.gene_files.iter();
        let names: Vec<String> = files.flat_map(|(file, trees)| names_in_file(file, *trees)).collect();
        // Data that an earlier release saved have no names.
        let numbers = || (1..=genes.len()).map(|number| number.to_string()).collect();
        Some(if names.len() == genes.len() { names } else { numbers() })
    }

    /// The windows that each row of sites stands for: one or, if the sites were too many to keep, a batch.
    fn windows_by_row(&self) -> impl Iterator<Item = &[Stretch]> {
        let blocks = &self.account.origins.blocks[..];
        match self.source() {
            Source::Sites(_) => blocks.chunks(1),
            Source::Patterns(..) => {
                blocks.chunks(blocks.len().div_ceil(self.units().max(1)).next_power_of_two())
            }
            _ => blocks[..0].chunks(1),
        }
    }

    /// Where each row of sites lies. One that runs on to another chromosome counts as on its first.
    pub fn row_stretches(&self) -> Vec<Stretch> {
        let joined = |windows: &[Stretch]| {
            let Stretch(name, start, end) = &windows[0];
            let ends = windows.iter().filter(|window| window.0 == *name).map(|window| window.2);
            Stretch(name.clone(), *start, ends.fold(*end, u64::max))
        };
        self.windows_by_row().map(joined).collect()
    }

    /// The first cells of a CSV with a row for each gene or window, and their header.
    pub fn row_labels(&self) -> Option<(&'static str, Vec<String>)> {
        if let Some(names) = self.gene_names() {
            return Some(("gene", names.iter().map(|name| text_cell(name).to_string()).collect()));
        }
        let label = |windows: &[Stretch]| {
            let (Stretch(first, start, _), Stretch(last, _, end)) =
                (&windows[0], &windows[windows.len() - 1]);
            let name = if first == last { first.clone() } else { format!("{first} to {last}") };
            format!("{},{start},{end}", text_cell(&name))
        };
        let labels: Vec<String> = self.windows_by_row().map(label).collect();
        (!labels.is_empty()).then_some(("chromosome,start,end", labels))
    }
}

/// A file's one gene is called as the file is. Several are numbered after that.
fn names_in_file(path: &str, trees: usize) -> impl Iterator<Item = String> {
    let file = path.rsplit(['/', '\\']).next().unwrap_or(path);
    (1..=trees).map(move |number| if trees == 1 { file.to_owned() } else { format!("{file}:{number}") })
}
