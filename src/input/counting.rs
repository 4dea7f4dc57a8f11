//! Chooses the 4-taxon sets, and finds their CFs in gene trees or in samples of each gene's tree.

use super::merge::merge;
use super::sampled_table::{self, MAX_CHOICES};
use super::species::Species;
use super::{InputError, MAX_SETS, ReadOptions, Remedy, Report};
use crate::formats::wording::{counted, grouped};
use crate::genes::{self, GeneTree, Sets, TreeSample};
use crate::quartets::{Quartets, Taxa, Taxon};
use crate::random::Rng;

/// The size of the sample that is offered to a user whose data have too many sets.
const SUGGESTED_SAMPLE: usize = 1_000_000;
/// Ends the warning "Left out 3 sets of four taxa that …".
const UNRESOLVED: &str = "no gene tree has and resolves";

/// Lists all the sets that the options ask for, or draws a sample of them. More than `limit` is an error.
/// `trees` show which species have two individuals, and so can stand twice in a set.
pub fn choose_sets(
    taxa: &Taxa,
    trees: &[GeneTree],
    limit: usize,
    options: &ReadOptions,
    rng: &mut Rng,
    report: &mut Report,
) -> Result<Vec<[Taxon; 4]>, InputError> {
    let sets =
        Sets { may_repeat: repeated_species(taxa, if options.repeated_species { trees } else { &[] }) };
    if options.repeated_species && !sets.may_repeat.contains(&true) {
        report.warn("No set has a species twice, since no tree has two individuals of one.");
    }
    let wanted = options.sample.map_or(sets.total(), |sample| sets.total().min(sample as u64));
    if wanted > limit as u64 {
        let cause = format!(
            "{} sets of four among {} taxa are more than the limit of {}. Use a random sample of the sets, \
             leave taxa out, or map individuals to species",
            grouped(wanted),
            taxa.len(),
            grouped(limit)
        );
        return Err(InputError {
            remedy: Some(Remedy::Sample(limit.min(SUGGESTED_SAMPLE))),
            ..InputError::new(cause)
        });
    }
    Ok(sets.sample(wanted as usize, rng))
}

/// Counts the quartets of gene trees whose tips are species already.
pub fn count_gene_trees(
    taxa: &Taxa,
    trees: &[GeneTree],
    options: &ReadOptions,
    rng: &mut Rng,
    report: &mut Report,
    progress: &mut dyn FnMut(f64),
) -> Result<Quartets, InputError> {
    let sets = choose_sets(taxa, trees, MAX_SETS, options, rng, report)?;
    let small = trees.iter().filter(|tree| tree.tips().len() < 4).count();
    if small > 0 {
        report.warn(format!("No set is informed by {} with fewer than four taxa.", counted(small, "tree")));
    }
    let with_progress = trees.iter().enumerate().map(|(index, tree)| {
        progress(index as f64 / trees.len() as f64);
        tree
    });
    let wanted = sets.len();
    let quartets = genes::count(taxa, sets, with_progress);
    warn_of_uninformed(wanted, &quartets, UNRESOLVED, report);
    Ok(quartets)
}

/// Estimates the CFs from a sample of each gene's tree. The samples' tips are still numbers of individuals.
pub fn estimate_from_samples(
    samples: &mut [TreeSample],
    species: &Species,
    options: &ReadOptions,
    rng: &mut Rng,
    report: &mut Report,
    progress: &mut dyn FnMut(f64),
) -> Result<Quartets, InputError> {
    let first_trees = samples.iter().filter_map(|sample| sample.trees().next());
    let on_species: Vec<GeneTree> =
        first_trees.map(|tree| tree.relabelled(|name| species.of(name))).collect();
    let sets = choose_sets(&species.taxa, &on_species, MAX_SETS, options, rng, report)?;
    if on_species.iter().any(|tree| tree.repeated_tip().is_some()) {
        report
            .remark(format!("Each set's CFs are the mean over up to {MAX_CHOICES} choices of individuals."));
    }
    // Names that are left out would only slow the counting.
    for tree in samples.iter_mut().flat_map(TreeSample::trees_mut) {
        *tree = tree.relabelled(|name| species.of(name).map(|_| name));
    }
    let table = sampled_table::rows(samples, species, &sets, rng, progress);
    // The sets have been sampled already, and the user gave no rows, so the merge gets no options and its
    // notes are dropped.
    let quartets = merge(vec![table], species, &ReadOptions::default(), rng, &mut Report::default());
    warn_of_uninformed(sets.len(), &quartets, UNRESOLVED, report);
    Ok(quartets)
}

/// Warns if the table has fewer sets than were `wanted`, since the data say nothing of the others.
pub fn warn_of_uninformed(wanted: usize, quartets: &Quartets, why: &str, report: &mut Report) {
    if quartets.sets.len() < wanted {
        let unresolved = counted(wanted - quartets.sets.len(), "set");
        report.warn(format!("Left out {unresolved} of four taxa that {why}."));
    }
}

/// For each species, whether some tree has it twice.
fn repeated_species(taxa: &Taxa, trees: &[GeneTree]) -> Vec<bool> {
    let (mut repeats, mut last_seen) = (vec![false; taxa.len()], vec![None; taxa.len()]);
    for (index, tree) in trees.iter().enumerate() {
        for tip in tree.tips().iter().map(|&tip| usize::from(tip)) {
            repeats[tip] |= last_seen[tip].replace(index) == Some(index);
        }
    }
    repeats
}
