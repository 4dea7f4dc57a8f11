//! Cuts alignments into loci, and puts the gene trees of those in the place of their sites.

use std::ops::Range;

use super::content::{Aligned, Sites};
use super::gather::Gathered;
use super::gene_trees::{TreeFile, TreeReader};
use super::progress::Stages;
use super::side_files::folder_and_name;
use super::species::Species;
use super::{Account, CountFrom, InputError, ReadOptions, UserFile};
use crate::formats::Fault;
use crate::formats::alignment::Alignment;
use crate::formats::partitions::{self, Partition};
use crate::formats::wording::{counted, grouped};
use crate::genes::MinLength;
use crate::loci::{Locus, LocusEstimate, LocusRemark};

/// A lone alignment with no partitions is cut into windows of so many columns.
const DEFAULT_WINDOW: usize = 1000;
/// Gene trees are chosen if there are so many loci, and the median one has so many informative sites for each inner edge.
const ENOUGH_LOCI: usize = 20;
const ENOUGH_SITES_PER_EDGE: f64 = 0.5;
/// The most sequences times patterns in one locus. Each takes 160 bytes while its tree is estimated.
const MAX_LOCUS_CELLS: usize = 3_000_000;

/// The loci and their names. There are none unless the options ask for gene trees, or leave the choice open and the loci
/// are good enough.
pub fn choose_loci(
    found: &mut Gathered,
    species: &Species,
    files: &[&dyn UserFile],
    stages: &mut Stages,
) -> Result<(Vec<String>, Vec<Locus>), InputError> {
    let none = Ok((vec![], vec![]));
    let options = &species.options;
    let is_open = options.from == Some(CountFrom::Auto);
    if found.sites.parts.is_empty() || !is_open && options.from != Some(CountFrom::Trees) {
        return none;
    } else if !found.sites.are_bases() {
        let cause = "gene trees need aligned DNA, and these data are SNPs. Count their sites instead";
        return if is_open { none } else { Err(InputError::of_file(&found.sites.parts[0].name, cause)) };
    }
    let (names, loci): (Vec<String>, Vec<Locus>) =
        cut_into_loci(found, species, files, stages)?.into_iter().unzip();
    if is_open {
        let (are_better, why) = are_trees_better(&loci);
        found.account.remark(why);
        if !are_better {
            return none;
        }
    }
    if let Some(place) = loci.iter().position(|locus| locus.cells() > MAX_LOCUS_CELLS) {
        let sites = grouped(loci[place].summary().sites);
        let cause =
            format!("with {sites} sites it is too large for one gene tree. Give partitions, or a window");
        return Err(InputError::of_file(&names[place], cause));
    }
    Ok((names, loci))
}

/// Each locus with its name, and without the individuals that are left out.
fn cut_into_loci(
    Gathered { sites, names: known, rules, account, .. }: &mut Gathered,
    Species { options, of_names, .. }: &Species,
    files: &[&dyn UserFile],
    stages: &mut Stages,
) -> Result<Vec<(String, Locus)>, InputError> {
    let is_kept =
        |name: &str| known.find_untrimmed(name).is_some_and(|name| of_names[usize::from(name)].is_some());
    if !options.partitions.is_empty() && !sites.is_one_alignment() {
        return Err(InputError::new("partitions are of one long alignment, and these data have several"));
    }
    // A long alignment that comes with no partitions may be a matrix of SNPs, so only the user has it cut.
    let is_cut = sites.is_one_alignment() && options.from == Some(CountFrom::Trees);
    let window = options.window.map(|window| window as usize).or(is_cut.then_some(DEFAULT_WINDOW));
    let mut loci = Vec::new();
    sites.each_part(files, *rules, &mut stages.reading(), &mut |path, part, _| {
        let Sites::Aligned(aligned) = part else { return Ok(()) };
        let given = match &aligned {
            Aligned::Text(_, text) if options.partitions.is_empty() && sites.is_one_alignment() => {
                partitions::in_alignment(text)?
            }
            _ => options.partitions.clone(),
        };
        let (file, mut number, mut outcome) = (folder_and_name(path).1, 0, Ok(()));
        sites.reader.each_alignment(aligned, &mut |alignment, names| {
            number += 1;
            let name = if number == 1 { file.to_owned() } else { format!("{file}:{number}") };
            let names: Vec<Option<&str>> =
                names.iter().map(|&name| Some(name).filter(|name| is_kept(name))).collect();
            match stretches(name, alignment, &given, window) {
                Ok(all) => {
                    if all.len() > 1 && given.is_empty() {
                        account.origins.window = window.map(|window| window as u64);
                    }
                    loci.extend(
                        all.into_iter().map(|one| (one.name, Locus::of_named(alignment, &names, one.sites))),
                    );
                }
                Err(fault) => outcome = Err(fault),
            }
        })?;
        outcome
    })?;
    Ok(loci)
}

/// The loci of one alignment: its partitions if there are any, or else its windows, or else the whole.
fn stretches(
    name: String,
    alignment: &Alignment,
    given: &[Partition],
    window: Option<usize>,
) -> Result<Vec<Partition>, Fault> {
    let length = alignment.sites();
    let within = |sites: &Range<usize>| sites.start..sites.end.min(length);
    let is_outside =
        |one: &&Partition| one.sites.start >= length || (length + 1..usize::MAX).contains(&one.sites.end);
    if let Some(Partition { name, .. }) = given.iter().find(is_outside) {
        return Err(Fault::new(format!("the partition {name} runs past its {}", counted(length, "site"))));
    }
    let piece =
        |sites: Range<usize>| Partition { name: format!("{name}:{}-{}", sites.start + 1, sites.end), sites };
    Ok(match window.filter(|&window| window < length) {
        _ if !given.is_empty() => {
            given.iter().map(|one| Partition { name: one.name.clone(), sites: within(&one.sites) }).collect()
        }
        Some(window) => {
            (0..length).step_by(window).map(|start| piece(within(&(start..start + window)))).collect()
        }
        None => vec![Partition { name, sites: 0..length }],
    })
}

/// With the reason, as a sentence.
fn are_trees_better(loci: &[Locus]) -> (bool, String) {
    let per_edge = |locus: &Locus| {
        let summary = locus.summary();
        (
            summary.informative_sites as f64 / summary.usable_sequences.saturating_sub(3).max(1) as f64,
            summary.informative_sites,
        )
    };
    let mut all: Vec<(f64, usize)> = loci.iter().map(per_edge).collect();
    all.sort_by(|first, second| first.0.total_cmp(&second.0));
    match all.get(all.len() / 2).map(|&(per_edge, sites)| (per_edge, counted(sites, "informative site"))) {
        Some((ENOUGH_SITES_PER_EDGE.., sites)) if loci.len() >= ENOUGH_LOCI => {
            (true, format!("Gene trees were estimated, since a typical locus has enough for one: {sites}."))
        }
        Some((_, sites)) if loci.len() >= ENOUGH_LOCI => (
            false,
            format!(
                "Site patterns were counted, since a typical locus has too few for a gene tree: {sites}."
            ),
        ),
        _ => (
            false,
            format!("Site patterns were counted, since gene trees would need at least {ENOUGH_LOCI} loci."),
        ),
    }
}

fn report_remarks(names: &[String], estimates: &[LocusEstimate], account: &mut Account) {
    let mut lists: [Vec<String>; 4] = Default::default();
    for (locus, estimate) in names.iter().zip(estimates) {
        for remark in &estimate.remarks {
            match remark {
                LocusRemark::TooFewSequences { .. } => lists[0].push(locus.clone()),
                LocusRemark::NoInformativeSite => lists[1].push(locus.clone()),
                LocusRemark::MostlyGaps { name, .. } => lists[2].push(format!("{name} in {locus}")),
                LocusRemark::LongBranch { name, .. } => lists[3].push(format!("{name} in {locus}")),
            }
        }
    }
    let leads = [
        "No tree, as fewer than four sequences are usable",
        "No tree, as no site is informative",
        "Left out, as they are nearly all gaps",
        "On a branch so long that it is probably misaligned or a paralogue, but kept",
    ];
    leads.into_iter().zip(lists).for_each(|(lead, list)| account.warn_of(lead, &list));
}

/// Reads the trees as if the user had given them, and drops the sites.
pub fn take_trees(
    found: &mut Gathered,
    options: &ReadOptions,
    names: Vec<String>,
    estimates: Vec<LocusEstimate>,
) -> Result<(), InputError> {
    report_remarks(&names, &estimates, &mut found.account);
    let mut reader = TreeReader::new(None).keeping_edges();
    for (name, estimate) in names.into_iter().zip(estimates) {
        let Some(tree) = estimate.tree else { continue };
        let file = TreeFile { name: &name, text: &tree.newick };
        found.genes.extend(reader.read(file, options, &mut found.names, &mut |_| {})?);
        found.account.origins.gene_files.push((name, 1));
        found.account.origins.estimated_trees.push(tree.newick);
    }
    if found.genes.is_empty() {
        return Err(InputError::new("no locus has four usable sequences and an informative site"));
    }
    reader.report(options.min_support, &mut found.account);
    found.treat_short_edges(options.min_length.or(Some(MinLength::Auto)));
    found.account.origins.depths = reader.depths.by_name(&found.names);
    found.sites = Default::default();
    Ok(())
}
