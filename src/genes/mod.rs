//! Gene trees, and the counting of their quartets.
//!
//! A gene counts for a set if it has all four taxa and resolves them. Where it has several
//! individuals of a species, each choice among them has an equal share of the gene's weight of 1.
//!
//! ```
//! use quartweave::formats::newick;
//! use quartweave::genes::{GeneTree, count};
//! use quartweave::quartets::Taxa;
//!
//! let taxa = Taxa::new(["A", "B", "C", "D"]);
//! let trees = ["((A,B),C,D);", "((A,C),(B,D));", "(A,B,C,D);"]
//!     .map(|text| GeneTree::from_rooted(&newick::parse(text).unwrap(), |name| taxa.find(name)));
//! let set = count(&taxa, taxa.sets(), &trees).sets[0];
//! assert_eq!((set.cfs, set.genes), ([0.5, 0.5, 0.0], 2.0));
//! ```

mod choices;
mod individuals;
mod lanes;
mod samples;
mod sets;
#[cfg(test)]
mod tests;
mod tree;

use std::borrow::Borrow;

pub use samples::{TreeSample, concordance};
pub use sets::{Sets, keep_sample};
pub use tree::GeneTree;

use crate::quartets::{Observed, Quartets, Taxa, Taxon};

/// The CFs that trees give on some sets, which must be sorted. Sets that no gene informs are left out.
///
/// The trees are taken a block at a time, so they can be drawn or simulated as they are needed.
pub fn count(
    taxa: &Taxa,
    sets: impl IntoIterator<Item = [Taxon; 4]>,
    trees: impl IntoIterator<Item = impl Borrow<GeneTree>>,
) -> Quartets {
    let mut sets = tally(taxa.len(), sets, trees);
    sets.retain_mut(|set| Observed::from_counts(set.taxa, set.cfs).map(|shares| *set = shares).is_some());
    sets.shrink_to_fit();
    Quartets { taxa: taxa.clone(), sets, has_gene_counts: true, intervals: None }
}

/// Every set, with the number of trees that show each quartet in place of its CFs.
fn tally(
    taxa: usize,
    sets: impl IntoIterator<Item = [Taxon; 4]>,
    trees: impl IntoIterator<Item = impl Borrow<GeneTree>>,
) -> Vec<Observed> {
    let mut sets: Vec<Observed> =
        sets.into_iter().map(|taxa| Observed { taxa, cfs: [0.0; 3], genes: 0.0 }).collect();
    let mut lanes = lanes::Lanes::new(taxa);
    let mut individuals = None;
    for tree in trees {
        if lanes.accepts(tree.borrow()) {
            lanes.add(tree.borrow(), &mut sets);
        } else if choices::cost(tree.borrow(), taxa, sets.len()) < individuals::cost(tree.borrow(), taxa) {
            choices::add(tree.borrow(), taxa, &mut sets);
        } else {
            let forks = individuals.get_or_insert_with(|| individuals::Forks::new(taxa, &sets));
            forks.add(tree.borrow(), &mut sets);
        }
    }
    lanes.flush(&mut sets);
    if let Some(forks) = individuals {
        forks.finish(&mut sets);
    }
    sets
}

/// The CFs of other trees on the taxa and sets of a table: resampled, held-out or simulated genes.
pub fn recount(table: &Quartets, trees: impl IntoIterator<Item = impl Borrow<GeneTree>>) -> Quartets {
    count(&table.taxa, table.sets.iter().map(|set| set.taxa), trees)
}

/// The place of a pair of different numbers among all pairs.
fn pair_index(first: usize, second: usize) -> usize {
    let (low, high) = (first.min(second), first.max(second));
    high * (high - 1) / 2 + low
}

fn pair_count(items: usize) -> usize {
    items * items.saturating_sub(1) / 2
}
