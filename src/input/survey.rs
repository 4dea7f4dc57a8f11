//! The steps of reading: a survey of the files, the gene trees of any loci, and the counting of what was found.
//!
//! Counting is the step that meets the limits. A front end keeps the survey's account, so that the user can then add
//! a map, leave taxa out or take a sample.

use std::sync::Arc;

use super::gather::{Gathered, gather};
use super::locus_trees::{choose_loci, take_trees};
use super::merge::merge;
use super::missing::Presence;
use super::progress::{Stage, Stages};
use super::reconcile::reconcile;
use super::site_files::Sampling;
use super::species::{Species, check_taxon_count};
use super::{Account, CountFrom, InputError, ReadOptions, ReadingRules, Remedy, Study, UserFile};
use crate::balance::FEW_TAXA;
use crate::data::{Dataset, MAX_CHOICES, Samples, Source};
use crate::formats::wording::{counted, listed};
use crate::genes::{GeneTree, MinLength, Sets};
use crate::loci::{Locus, LocusEstimate};
use crate::model::Evidence;
use crate::network::MAX_NETWORK_TAXA;
use crate::quartets::{Quartets, Taxa};

/// What the files hold, with a species for each name.
pub struct Survey {
    found: Gathered,
    species: Species,
    /// The names of the loci whose trees are to take the place of their sites.
    locus_names: Vec<String>,
}

impl Survey {
    pub fn of(
        files: &[&dyn UserFile],
        options: &ReadOptions,
        rules: ReadingRules,
        progress: &mut dyn FnMut(Stage),
    ) -> Result<Self, InputError> {
        options.check()?;
        let gatherer = gather(files, options, rules, &mut Stages(progress).reading())?;
        let mut found = reconcile(gatherer, options)?;
        let species = Species::assign(&mut found, options)?;
        let repeated = found.trees().find_map(GeneTree::repeated_tip);
        if let Some(name) = repeated {
            found.account.warn(format!(
                "Some trees have a name at several tips, such as {}. Those tips count as individuals of one species.",
                found.names.list()[usize::from(name)]
            ));
        }
        Ok(Self { found, species, locus_names: vec![] })
    }

    pub fn account(&self) -> &Account {
        &self.found.account
    }

    /// The loci whose gene trees are to be estimated. There are none unless the data are alignments, and the options
    /// ask for gene trees or leave that to the loci.
    pub fn loci(
        &mut self,
        files: &[&dyn UserFile],
        progress: &mut dyn FnMut(Stage),
    ) -> Result<Vec<Locus>, InputError> {
        if check_taxon_count(&self.species.taxa).is_err() {
            return Ok(vec![]);
        }
        let (names, loci) = choose_loci(&mut self.found, &self.species, files, &mut Stages(progress))?;
        self.locus_names = names;
        Ok(loci)
    }

    /// Makes the data set, and checks it. It takes an estimate for each of the [`loci`](Self::loci). The files are needed
    /// again only for sites, which are not held in between.
    pub fn count(
        self,
        files: &[&dyn UserFile],
        estimates: Vec<LocusEstimate>,
        progress: &mut dyn FnMut(Stage),
    ) -> Result<Study, InputError> {
        let Self { mut found, species, locus_names } = self;
        if !locus_names.is_empty() {
            take_trees(&mut found, &species.options, locus_names, estimates)?;
        }
        let surplus_names = found.surplus_names.take();
        let has_too_many = species.taxa.len() > MAX_NETWORK_TAXA;
        Self::counted(found, species, files, progress).map_err(|error| {
            let is_a_limit = has_too_many || matches!(error.remedy, Some(Remedy::Sample(_)));
            error.following_from(surplus_names.as_ref().filter(|_| is_a_limit))
        })
    }

    fn counted(
        found: Gathered,
        species: Species,
        files: &[&dyn UserFile],
        progress: &mut dyn FnMut(Stage),
    ) -> Result<Study, InputError> {
        let Gathered {
            rules,
            names,
            tables,
            mut genes,
            samples,
            sites,
            mut bootstrap_trees,
            mut account,
            ..
        } = found;
        let Species { taxa, options, .. } = &species;
        check_taxon_count(taxa)?;
        let one_of_each_sample = samples.iter().filter_map(|sample| sample.trees().next());
        let in_genes = Presence::in_genes(&names, genes.iter().chain(one_of_each_sample));
        if in_genes.total > 0 {
            in_genes.report(&names, &species, "genes", &mut account);
        }
        for tree in genes.iter_mut().chain(bootstrap_trees.iter_mut().flatten()) {
            *tree = tree.relabelled(|name| species.of(name));
        }

        let stages = &mut Stages(progress);
        let dataset = if !tables.is_empty() {
            let table = merge(tables, &species, options, &mut account);
            if table.sets.is_empty() {
                return Err(InputError::new("no row of the table is left"));
            }
            Dataset::new(taxa, Source::Table(Arc::new(table)), options.selection(), &mut stages.counting())?
        } else if !sites.parts.is_empty() {
            if options.repeated_species {
                account.warn("Sites are counted only on four different species.");
            }
            if options.min_support.is_some() || matches!(options.min_length, Some(MinLength::Below(_))) {
                account.warn("No edge was collapsed, since sites were counted, and not gene trees.");
            }
            let sampling = Sampling { taxa, names: &names, of_names: &species.of_names };
            let (dataset, presence) = sites.count(files, rules, sampling, options, &mut account, stages)?;
            presence.report(&names, &species, "sites", &mut account);
            let possible = Sets { may_repeat: vec![false; taxa.len()] };
            warn_of_uninformed(&possible, options, &dataset, "no site splits two against two", &mut account);
            dataset
        } else if samples.is_empty() {
            count_trees(Source::GeneTrees(genes.into()), &species, &mut account, stages)?
        } else {
            let samples = Samples::new(samples, species.of_names.clone());
            count_trees(Source::Samples(Arc::new(samples)), &species, &mut account, stages)?
        };
        let dataset = without_unseen_taxa(dataset.with_bootstrap_trees(bootstrap_trees), &mut account)?;
        review(&dataset, options, &mut account)?;
        let mut study = Study { data: Arc::new(dataset), options: species.options, account };
        for place in 0..study.account.networks.len() {
            let (newick, note) = study.newick_on_species(&study.account.networks[place].newick);
            study.account.networks[place].newick = newick;
            study.account.notes.extend(note);
        }
        Ok(study)
    }
}

/// Counts the quartets of gene trees, or of samples of them.
fn count_trees(
    source: Source,
    Species { taxa, options, .. }: &Species,
    account: &mut Account,
    stages: &mut Stages,
) -> Result<Dataset, InputError> {
    let possible = source.possible_sets(taxa, options.selection());
    if options.repeated_species && !possible.may_repeat.contains(&true) {
        account.warn("No set has a species twice, since no tree has two individuals of one.");
    }
    if let Source::Samples(samples) = &source
        && samples.first_trees().iter().any(|tree| tree.repeated_tip().is_some())
    {
        account
            .remark(format!("Each set's CFs are the mean over up to {MAX_CHOICES} choices of individuals."));
    }
    let dataset = Dataset::new(taxa, source, options.selection(), &mut stages.counting())?;
    if dataset.quartets.sets.is_empty() {
        return Err(InputError::new("no gene tree resolves any set of four taxa"));
    }
    let small = dataset.genes().iter().filter(|tree| tree.tips().len() < 4).count();
    if small > 0 {
        account.warn(format!("No set is informed by {} with fewer than four taxa.", counted(small, "tree")));
    }
    warn_of_uninformed(&possible, options, &dataset, "no gene tree has and resolves", account);
    Ok(dataset)
}

/// For each taxon, whether it is in some set.
fn seen_taxa(Quartets { taxa, sets, .. }: &Quartets) -> Vec<bool> {
    let mut is_seen = vec![false; taxa.len()];
    sets.iter().flat_map(|set| set.taxa).for_each(|taxon| is_seen[usize::from(taxon)] = true);
    is_seen
}

/// Warns if the table has fewer sets than were asked for, since the data say nothing of the others. Taxa that are in
/// no set get a warning of their own, and a guide tree that draws its sets wants no given number.
fn warn_of_uninformed(
    possible: &Sets,
    options: &ReadOptions,
    dataset: &Dataset,
    why: &str,
    account: &mut Account,
) {
    let of_seen =
        possible.may_repeat.iter().zip(seen_taxa(&dataset.quartets)).filter(|&(_, is_seen)| is_seen);
    let wanted =
        options.selection().size(&Sets { may_repeat: of_seen.map(|(&may_repeat, _)| may_repeat).collect() });
    if let lacking @ 1.. = (wanted as usize).saturating_sub(dataset.quartets.sets.len())
        && !has_drawn_sets(dataset)
    {
        account.warn(format!("Left out {} of four taxa that {why}.", counted(lacking, "set")));
    }
}

fn has_drawn_sets(dataset: &Dataset) -> bool {
    dataset.guide().is_some()
        && dataset.quartets.taxa.len() > FEW_TAXA
        && !matches!(dataset.source(), Source::Table(_))
}

/// Removes the taxa that are in no set, since nothing could place them in a network.
fn without_unseen_taxa(dataset: Dataset, account: &mut Account) -> Result<Dataset, InputError> {
    let (taxa, is_seen) = (&dataset.quartets.taxa, seen_taxa(&dataset.quartets));
    let seen =
        Taxa::new(taxa.iter().filter(|&taxon| is_seen[usize::from(taxon)]).map(|taxon| taxa.name(taxon)));
    if seen == *taxa {
        return Ok(dataset);
    }
    account.warn_of("Left out, as they are in no 4-taxon set", &taxa.not_in(&seen));
    check_taxon_count(&seen)?;
    Ok(dataset.on_taxa(&seen))
}

/// Says what the user should know of the finished data set.
fn review(dataset: &Dataset, options: &ReadOptions, account: &mut Account) -> Result<(), InputError> {
    let are_sites = dataset.evidence() == Evidence::Sites;
    if options.sample.is_some() {
        account.remark(format!("The sets are a random sample, drawn with the seed {}.", options.sample_seed));
    }
    let are_estimated = !account.origins.estimated_trees.is_empty();
    if options.window.is_some() && !are_sites && !are_estimated {
        account.warn("The window was not used, since the data are not sites.");
    }
    if !options.partitions.is_empty() && !are_estimated {
        account.warn("The partitions were not used, since no gene trees were estimated.");
    }
    if options.from == Some(CountFrom::Sites) && !are_sites {
        account.warn("No sites were counted, since the data have none.");
    }
    if options.from == Some(CountFrom::Trees) && !are_estimated && dataset.genes().is_empty() {
        account.warn("No gene trees were estimated, since the data have no alignments.");
    }
    check_bootstrap_trees(dataset.bootstrap_trees(), &dataset.quartets, dataset.genes().len(), account)?;
    account.warn_of_weak_data(
        &dataset.quartets,
        if are_sites { "sites a set" } else { "genes a set" },
        has_drawn_sets(dataset),
    );
    Ok(())
}

/// Checks that the bootstrap trees belong with the data. `groups` has the trees of each file, and `genes` is
/// the number of gene trees, which is 0 for a table.
fn check_bootstrap_trees(
    groups: &[Vec<GeneTree>],
    quartets: &Quartets,
    genes: usize,
    account: &mut Account,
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
        account.warn(format!(
            "There are {} and {files} of bootstrap trees; each file counts as one gene.",
            if genes > 0 { counted(genes, "gene tree") } else { counted(in_table, "gene") }
        ));
    }
    Ok(())
}
