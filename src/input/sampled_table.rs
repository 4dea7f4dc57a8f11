//! From samples of each gene's tree to the rows that BUCKy would give for them.
//!
//! BUCKy's model is of one true quartet for each gene. So where species have several individuals, it is applied to
//! choices of four of those, whose rows are then averaged as a table's are.

use super::species::Species;
use crate::formats::NameId;
use crate::formats::table::{Table, TableRow};
use crate::genes::{TreeSample, concordance};
use crate::quartets::Taxon;
use crate::random::{Rng, choose};

/// A set of species with more choices of individuals gets a random sample of them.
pub const MAX_CHOICES: usize = 16;

/// Estimates the rows for some `sets` of species. The samples' tips and the rows' names are numbers of
/// individuals, which `merge` later turns into species.
pub fn rows(
    samples: &[TreeSample],
    species: &Species,
    sets: &[[Taxon; 4]],
    rng: &mut Rng,
    progress: &mut dyn FnMut(f64),
) -> Table {
    let names = species.name_count();
    let mut individuals = vec![Vec::new(); species.taxa.len()];
    for name in 0..names as NameId {
        if let Some(taxon) = species.of(name) {
            individuals[usize::from(taxon)].push(name);
        }
    }
    let mut chosen = Vec::new();
    for set in sets {
        chosen.extend(choices(set.map(|taxon| &individuals[usize::from(taxon)][..]), rng));
    }
    chosen.sort();
    chosen.dedup();
    let rows = concordance(names, &chosen, samples, progress).into_iter().map(|(set, interval)| TableRow {
        line: 0,
        names: set.taxa,
        cfs: set.cfs,
        genes: set.genes,
        interval: Some(Box::new(interval)),
    });
    Table { rows: rows.collect(), has_gene_counts: true, ..Table::default() }
}

/// Lists the ways to take one individual from each of four lists, or draws [`MAX_CHOICES`] of them if there
/// are more. Each is sorted. Those with one individual twice are dropped.
fn choices(lists: [&[NameId]; 4], rng: &mut Rng) -> Vec<[NameId; 4]> {
    let count = lists.iter().fold(1_usize, |count, list| count.saturating_mul(list.len()));
    let numbered = |mut number: usize| {
        lists.map(|list| {
            let name = list[number % list.len()];
            number /= list.len();
            name
        })
    };
    let mut choices: Vec<[NameId; 4]> = match count <= MAX_CHOICES {
        true => (0..count).map(numbered).collect(),
        false => (0..MAX_CHOICES).map(|_| lists.map(|list| choose(rng, list).unwrap_or_default())).collect(),
    };
    choices.retain_mut(|choice| {
        choice.sort_unstable();
        choice.windows(2).all(|pair| pair[0] != pair[1])
    });
    choices
}
