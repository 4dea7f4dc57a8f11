//! The last stage of reading: makes one table on the species from what the files held, and checks it.

use std::sync::Arc;

use super::counting::{choose_sets, count_gene_trees, estimate_from_samples, warn_of_uninformed};
use super::gather::Gathered;
use super::merge::merge;
use super::site_files::Sampling;
use super::species::{Species, check_taxon_count};
use super::{Dataset, InputError, ReadOptions, Report, UserFile};
use crate::formats::wording::{counted, listed};
use crate::genes::{GeneTree, TreeSample};
use crate::quartets::{Quartets, Taxa, Taxon};
use crate::random;
use crate::sites;

/// The random stream from which sets are sampled. No search uses it, so a sample and a search may share a
/// seed.
const SAMPLE_STREAM: u64 = u64::MAX;

/// `files` are needed again only for sites, which are counted in a second pass.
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
        let sampling = Sampling { taxa: &species.taxa, taxon_of: &|name| species.of(names.find(name)?) };
        let (patterns, by_block) = sites.count(files, sampling, &sets, options, &mut report, progress)?;
        warn_of_uninformed(sets.len(), &patterns, "no site splits two against two", &mut report);
        blocks = Some(by_block);
        patterns
    } else if samples.is_empty() {
        count_gene_trees(&species.taxa, &genes, options, &mut rng, &mut report, progress)?
    } else {
        estimate_from_samples(&mut samples, &species, options, &mut rng, &mut report, progress)?
    };
    if quartets.sets.is_empty() {
        return Err(InputError::new(match is_table {
            true => "no row of the table is left",
            false => "no gene tree resolves any set of four taxa",
        }));
    }
    if let Some(numbers) = drop_unseen_taxa(&mut quartets, &mut report) {
        check_taxon_count(&quartets.taxa)?;
        relabel(&mut genes, &mut bootstrap_trees, |taxon| numbers[usize::from(taxon)]);
    }
    if options.sample.is_some() {
        report.remark(format!("The sets are a random sample, drawn with the seed {}.", options.sample_seed));
    }
    if options.window.is_some() && blocks.is_none() {
        report.warn("The window was not used, since the data are not sites.");
    }
    check_bootstrap_trees(&bootstrap_trees, &quartets, genes.len(), &mut report)?;
    report.warn_of_weak_data(&quartets, if blocks.is_some() { "sites a set" } else { "genes a set" });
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

/// Renumbers the tips of all the trees, and prunes those for which `taxon` gives `None`.
fn relabel(
    genes: &mut [GeneTree],
    bootstrap_trees: &mut [Vec<GeneTree>],
    taxon: impl Fn(Taxon) -> Option<Taxon>,
) {
    for tree in genes.iter_mut().chain(bootstrap_trees.iter_mut().flatten()) {
        *tree = tree.relabelled(&taxon);
    }
}

/// Removes the taxa that are in no set, since nothing could place them in a network. If there are any, it
/// returns the new number of each taxon.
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

/// Checks that the bootstrap trees belong with the data. `groups` has the trees of each file, and `genes` is
/// the number of gene trees, which is 0 for a table.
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
