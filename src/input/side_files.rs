//! The other files that a program leaves beside its results. Many hold trees or sequences too, so only their names
//! tell that they are not further genes. None of them is opened.

use std::collections::{BTreeMap, BTreeSet};

use crate::formats::archive::Listed;

/// How the names of files with no data end, before any `.gz`.
const NO_DATA_ENDINGS: [&[&str]; 6] = [
    // Logs and scripts
    &[".log", ".R", ".py", ".sh", ".jl", ".Rev"],
    // IQ-TREE and RAxML
    &[
        ".iqtree",
        ".ckp",
        ".model",
        ".mldist",
        ".splits.nex",
        ".uniqueseq.phy",
        ".best_model.nex",
        ".best_scheme.nex",
        ".best_scheme",
    ],
    &[".reduced", ".raxml.reduced.phy", ".raxml.rba", ".raxml.bestModel"],
    // MrBayes
    &[".p", ".mcmc", ".ckp~", ".parts", ".pstat", ".lstat", ".tstat", ".vstat"],
    // Reads, and HybPiper's proteins
    &[".fastq", ".fq", ".bam", ".cram", ".sam", ".FAA"],
    // Stacks and ipyrad
    &[
        "catalog.fa",
        "catalog.calls",
        ".tags.tsv",
        ".snps.tsv",
        ".alleles.tsv",
        ".matches.tsv",
        ".log.distribs",
        ".hdf5",
        ".snpsmap",
    ],
];
const INDEX_ENDINGS: [&str; 5] = [".tbi", ".csi", ".fai", ".gzi", ".bai"];
const NO_DATA_STARTS: [&str; 2] = ["RAxML_info.", "RAxML_log."];
/// A folder with one of these holds Quartweave's own results.
pub const OWN_FILES: [&str; 2] = ["analysis.json", "unfinished.json"];
pub const EXABAYES_CHAIN: &str = "ExaBayes_topologies.";

/// What a program puts before and after the name of a gene, for a file of its best tree. The best file is first.
const OF_BEST_TREE: [(&str, &str); 12] = [
    ("", ".treefile"),
    ("", ".raxml.support"),
    ("", ".raxml.bestTree"),
    ("", ".contree"),
    ("", ".raxml.bestTreeCollapsed"),
    ("", ".raxml.mlTrees"),
    ("RAxML_bipartitions.", ""),
    ("RAxML_bipartitionsBranchLabels.", ""),
    ("RAxML_bestTree.", ""),
    ("RAxML_result.", ""),
    ("ExaBayes_ConsensusExtendedMajorityRuleNewick.", ""),
    ("ExaBayes_ConsensusExtendedMajorityRuleNexus.", ""),
];
const OF_BOOTSTRAP: [(&str, &str); 4] =
    [("", ".ufboot"), ("", ".boottrees"), ("", ".raxml.bootstraps"), ("RAxML_bootstrap.", "")];
const OF_START: [(&str, &str); 4] =
    [("", ".bionj"), ("", ".parstree"), ("", ".raxml.startTree"), ("RAxML_parsimonyTree.", "")];

/// Which of a gene's files is wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    BestTree,
    BootstrapTrees,
}

/// The paths of the files that hold no data, or a gene that a better file holds too.
pub fn side_files(files: &[Listed], wanted: Wanted) -> BTreeSet<String> {
    let mut best_ranks = BTreeMap::new();
    // A search that failed leaves an empty file.
    for (gene, rank) in
        files.iter().filter(|file| !file.is_empty).filter_map(|file| gene_and_rank(&file.path, wanted))
    {
        best_ranks.entry(gene).and_modify(|best: &mut usize| *best = rank.min(*best)).or_insert(rank);
    }
    let paths = || files.iter().map(|file| file.path.as_str());
    let folders_with = |is_it: fn(&str) -> bool| -> BTreeSet<&str> {
        paths().map(folder_and_name).filter(|(_, name)| is_it(name)).map(|(folder, _)| folder).collect()
    };
    let of_exabayes = folders_with(|name| name.starts_with(EXABAYES_CHAIN));
    let mut of_results = folders_with(|name| OWN_FILES.contains(&name));
    of_results.retain(|folder| paths().any(|path| !path.starts_with(folder)));
    let is_side_file = |path: &&str| {
        let (folder, name) = folder_and_name(path);
        let is_outranked = |(gene, rank)| best_ranks.get(&gene).is_some_and(|&best| best < rank);
        holds_no_data(name)
            || of_results.contains(folder)
            || of_exabayes.contains(folder)
                && name.starts_with("ExaBayes_")
                && !name.starts_with(EXABAYES_CHAIN)
            || gene_and_rank(path, wanted).is_some_and(is_outranked)
    };
    paths().filter(is_side_file).map(String::from).collect()
}

/// Whether a file is an index of another. A pattern such as `calls.vcf*` brings it along.
pub fn is_index(name: &str) -> bool {
    INDEX_ENDINGS.iter().any(|ending| name.ends_with(ending))
}

fn holds_no_data(name: &str) -> bool {
    let name = name.strip_suffix(".gz").unwrap_or(name);
    NO_DATA_ENDINGS.into_iter().flatten().any(|ending| name.ends_with(ending))
        || NO_DATA_STARTS.iter().any(|start| name.starts_with(start))
        || is_index(name)
}

/// The folder keeps its last slash.
pub fn folder_and_name(path: &str) -> (&str, &str) {
    path.split_at(path.rfind(['/', '\\']).map_or(0, |slash| slash + 1))
}

/// The gene whose trees a file holds, as its folder and its name, and how far down the file is among that gene's.
pub fn gene_and_rank(path: &str, wanted: Wanted) -> Option<((&str, &str), usize)> {
    let (folder, name) = folder_and_name(path.strip_suffix(".gz").unwrap_or(path));
    let kinds: [&[_]; 3] = match wanted {
        Wanted::BestTree => [&OF_BEST_TREE, &OF_BOOTSTRAP, &OF_START],
        Wanted::BootstrapTrees => [&OF_BOOTSTRAP, &OF_BEST_TREE, &OF_START],
    };
    let mut ranked = kinds.into_iter().flatten().enumerate();
    let (gene, rank) =
        ranked.find_map(|(rank, (start, end))| Some((name.strip_prefix(start)?.strip_suffix(end)?, rank)))?;
    // RAxML writes a result for each of several searches.
    Some(((folder, gene.split(".RUN.").next()?), rank))
}
