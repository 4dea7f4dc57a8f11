//! From what the files held to one table on the species.

use std::sync::Arc;

use super::gather::Gathered;
use super::merge::merge;
use super::sampled_table::{self, MAX_CHOICES};
use super::species::{Species, check_count};
use super::{Dataset, InputError, MAX_SETS, ReadOptions, Remedy, Report, UserFile};
use crate::formats::wording::{counted, grouped, listed};
use crate::genes::{self, GeneTree, Sets, TreeSample};
use crate::quartets::{Quartets, Taxa, Taxon};
use crate::random::{self, Rng};
use crate::sites;

/// Keeps the sample apart from a search that has the same seed.
const SAMPLE_STREAM: u64 = u64::MAX;
const UNRESOLVED: &str = "no gene tree has and resolves";

pub fn assemble(
    mut found: Gathered,
    files: &[&dyn UserFile],
    options: &ReadOptions,
    progress: &mut dyn FnMut(f64),
) -> Result<Dataset, InputError> {
    let species = Species::assign(&mut found, options)?;
    let Gathered { names, tables, mut genes, mut samples, sites, mut bootstrap_trees, mut report, .. } =
        found;
    if let Some(name) =
        genes.iter().chain(samples.iter().flat_map(TreeSample::trees)).find_map(GeneTree::repeated_tip)
    {
        report.warn(format!(
            "Some trees have a name at several tips, such as {}. Those tips count as individuals of one species.",
            names.list()[usize::from(name)]
        ));
    }
    relabel(&mut genes, &mut bootstrap_trees, |name| species.of(name));
    let mut rng = random::seeded(options.sample_seed, SAMPLE_STREAM);
    let (is_table, mut blocks) = (!tables.is_empty(), None);
    let mut quartets = if is_table {
        merge(tables, &species, options, &mut rng, &mut report)
    } else if !sites.parts.is_empty() {
        if options.repeated_species || options.min_support.is_some() {
            report.warn("Sites have no support values, and are counted only on four different species.");
        }
        let of_sites = ReadOptions { repeated_species: false, ..options.clone() };
        let sets = choose_sets(&species.taxa, &[], sites::MAX_SETS, &of_sites, &mut rng, &mut report)?;
        let counted_sites = sites.count(files, (&names, &species), &sets, options, &mut report, progress)?;
        warn_of_uninformed(sets.len(), &counted_sites.0, "no site splits two against two", &mut report);
        blocks = Some(counted_sites.1);
        counted_sites.0
    } else if samples.is_empty() {
        count(&species.taxa, &genes, options, &mut rng, &mut report, progress)?
    } else {
        weigh(&mut samples, (names.list().len(), &species), options, &mut rng, &mut report, progress)?
    };
    if quartets.sets.is_empty() {
        return Err(InputError::new(match is_table {
            true => "no row of the table is left",
            false => "no gene tree resolves any set of four taxa",
        }));
    }
    if let Some(numbers) = drop_unseen_taxa(&mut quartets, &mut report) {
        check_count(&quartets.taxa)?;
        relabel(&mut genes, &mut bootstrap_trees, |taxon| numbers[usize::from(taxon)]);
    }
    if options.sample.is_some() {
        report.remark(format!("The sets are a random sample, drawn with the seed {}.", options.sample_seed));
    }
    if options.window.is_some() && blocks.is_none() {
        report.warn("The window was not used, since the data are not sites.");
    }
    check_bootstrap_trees(&bootstrap_trees, &quartets, genes.len(), &mut report)?;
    report.review(&quartets, if blocks.is_some() { "sites a set" } else { "genes a set" });
    let mut dataset = Dataset {
        quartets: Arc::new(quartets),
        genes,
        bootstrap_trees,
        blocks,
        options: species.options,
        report,
    };
    for place in 0..dataset.report.networks.len() {
        let (newick, note) = dataset.newick_on_species(&dataset.report.networks[place].newick);
        dataset.report.networks[place].newick = newick;
        dataset.report.notes.extend(note);
    }
    Ok(dataset)
}

fn relabel(
    genes: &mut [GeneTree],
    bootstrap_trees: &mut [Vec<GeneTree>],
    taxon: impl Fn(Taxon) -> Option<Taxon>,
) {
    for tree in genes.iter_mut().chain(bootstrap_trees.iter_mut().flatten()) {
        *tree = tree.relabelled(&taxon);
    }
}

/// All the sets that the options ask for, or their sample. `trees` show which species can stand twice.
fn choose_sets(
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
            remedy: Some(Remedy::Sample(limit.min(1_000_000))),
            ..InputError::new(cause)
        });
    }
    Ok(sets.sample(wanted as usize, rng))
}

fn count(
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
    let watched = trees.iter().enumerate().map(|(index, tree)| {
        progress(index as f64 / trees.len() as f64);
        tree
    });
    let wanted = sets.len();
    let quartets = genes::count(taxa, sets, watched);
    warn_of_uninformed(wanted, &quartets, UNRESOLVED, report);
    Ok(quartets)
}

/// The samples' tips are the numbers of so many `names`.
fn weigh(
    samples: &mut [TreeSample],
    (names, species): (usize, &Species),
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
    let table = sampled_table::rows(samples, (names, species), &sets, rng, progress);
    let quartets = merge(vec![table], species, &ReadOptions::default(), rng, &mut Report::default());
    warn_of_uninformed(sets.len(), &quartets, UNRESOLVED, report);
    Ok(quartets)
}

fn warn_of_uninformed(wanted: usize, quartets: &Quartets, why: &str, report: &mut Report) {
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

/// Nothing could place a taxon that is in no set. If there is one, this gives the taxa's new numbers.
fn drop_unseen_taxa(quartets: &mut Quartets, report: &mut Report) -> Option<Vec<Option<Taxon>>> {
    let mut is_seen = vec![false; quartets.taxa.len()];
    quartets.sets.iter().flat_map(|set| set.taxa).for_each(|taxon| is_seen[usize::from(taxon)] = true);
    let names = |wanted: bool| {
        quartets.taxa.names().iter().zip(&is_seen).filter(move |&(_, &is_seen)| is_seen == wanted)
    };
    let unseen: Vec<&String> = names(false).map(|(name, _)| name).collect();
    if unseen.is_empty() {
        return None;
    }
    report.warn_of("Left out, as they are in no 4-taxon set", &unseen);
    let taxa = Taxa::new(names(true).map(|(name, _)| name));
    let numbers: Vec<Option<Taxon>> = quartets.taxa.names().iter().map(|name| taxa.find(name)).collect();
    for set in &mut quartets.sets {
        set.taxa = set.taxa.map(|taxon| numbers[usize::from(taxon)].unwrap_or_default());
    }
    quartets.taxa = taxa;
    Some(numbers)
}

fn check_bootstrap_trees(
    groups: &[Vec<GeneTree>],
    quartets: &Quartets,
    genes: usize,
    report: &mut Report,
) -> Result<(), InputError> {
    if groups.is_empty() {
        return Ok(());
    }
    let mut lacking: Vec<Option<&String>> = quartets.taxa.names().iter().map(Some).collect();
    groups.iter().flatten().flat_map(GeneTree::tips).for_each(|&tip| lacking[usize::from(tip)] = None);
    let lacking: Vec<&String> = lacking.into_iter().flatten().collect();
    if !lacking.is_empty() {
        let lacking = listed(&lacking);
        return Err(InputError::new(format!(
            "no bootstrap tree has {lacking}. Are the names those of the data?"
        )));
    }
    if groups.len() == 1 {
        return Err(InputError::new(
            "bootstrap trees need a file for each gene, and there is only one. To resample the trees in it, \
             give it as the data",
        ));
    }
    // A table's counts leave out the genes that lack a set, so they only bound the number.
    let in_table = quartets.sets.iter().map(|set| set.genes).fold(0.0, f64::max).round() as usize;
    if genes > 0 && genes != groups.len() || in_table > groups.len() {
        let files = counted(groups.len(), "file");
        report.warn(format!(
            "There are {} and {files} of bootstrap trees; each file counts as one gene.",
            if genes > 0 { counted(genes, "gene tree") } else { counted(in_table, "gene") }
        ));
    }
    Ok(())
}
