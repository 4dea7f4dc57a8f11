//! Tells which files of trees are samples of one gene's tree, and puts the runs of each gene together.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::gene_trees::TreeReader;
use super::{InputError, ReadOptions, Report};
use crate::formats::Names;
use crate::formats::trees::{Mark, each_tree};
use crate::formats::wording::{counted, grouped, listed};
use crate::genes::{GeneTree, TreeSample};

/// Of all the genes together. Each takes about 4 bytes a tip and 100 more.
const MAX_TOPOLOGIES: usize = 5_000_000;

/// What the user says that the trees of a file are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TreesAre {
    /// Each tree is a gene of its own.
    Genes,
    /// Each file is a sample of one gene's tree.
    Samples,
}

impl TreesAre {
    pub const ALL: [Self; 2] = [Self::Genes, Self::Samples];

    /// As the command line spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Genes => "genes",
            Self::Samples => "samples",
        }
    }
}

/// The start of each chain that is dropped.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum BurnIn {
    Share(f64),
    Trees(usize),
}

/// MrBayes' own.
impl Default for BurnIn {
    fn default() -> Self {
        Self::Share(0.25)
    }
}

impl BurnIn {
    fn of(self, trees: usize) -> usize {
        match self {
            Self::Share(share) => (share * trees as f64 + 1e-9) as usize,
            Self::Trees(count) => count,
        }
    }
}

impl FromStr for BurnIn {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let share = match text.trim().strip_suffix('%') {
            Some(per_cent) => per_cent.trim().parse::<f64>().map(|per_cent| per_cent / 100.0),
            None => text.trim().parse(),
        };
        match (text.trim().parse(), share) {
            (Ok(trees), _) => Ok(Self::Trees(trees)),
            (_, Ok(share @ 0.0..1.0)) => Ok(Self::Share(share)),
            _ => Err("a burn-in is a share below 100%, such as 25% or 0.25, or a number of trees"),
        }
    }
}

impl fmt::Display for BurnIn {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Share(share) => write!(formatter, "{}%", (share * 1e8).round() / 1e6),
            Self::Trees(count) => write!(formatter, "{count}"),
        }
    }
}

/// How a file holds its sample. Where a gene has files of several forms, the first of these is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    /// The states of an MCMC, as in MrBayes' `.t` and BEAST's `.trees`.
    Chain,
    /// Topologies with weights, as in MrBayes' `.trprobs` and mbsum's files.
    Weighted,
    /// Trees with no mark, such as bootstrap trees.
    List,
}

impl Form {
    /// Nothing, if each tree of the text is a gene.
    pub fn of(text: &str, said: Option<TreesAre>) -> Option<Self> {
        let mut shown = None;
        // A fault is met again when the trees are read.
        let _ = each_tree(text, &mut |tree| {
            shown = match tree.mark {
                Mark::State(_) => Some(Self::Chain),
                Mark::Weight(weight) if weight != 1.0 => Some(Self::Weighted),
                Mark::Count(_) => Some(Self::Weighted),
                _ => None,
            };
            // Some programs give every gene the weight 1, and so does MrBayes the one tree of a sure gene.
            shown.is_none() && tree.mark == Mark::Weight(1.0)
        });
        let is_trprobs = text.get(..text.find("[&W").unwrap_or(0)).is_some_and(|head| head.contains("[p = "));
        match said {
            Some(TreesAre::Genes) => None,
            _ if is_trprobs => Some(Self::Weighted),
            Some(TreesAre::Samples) => shown.or(Some(Self::List)),
            None => shown,
        }
    }
}

/// A file's name without the endings that MrBayes and mbsum add, and the number of its run.
fn gene_and_run(file: &str) -> (&str, Option<u32>) {
    let file = file.strip_suffix(".gz").unwrap_or(file);
    let endings = [".t", ".trees", ".trprobs", ".in", ".con.tre", ".con"];
    let stem = endings.into_iter().find_map(|ending| file.strip_suffix(ending)).unwrap_or(file);
    let run = stem.rsplit_once("run").and_then(|(gene, run)| {
        let is_a_word = gene.is_empty() || gene.ends_with(['.', '_', '-', '/', '\\']);
        Some((gene.strip_suffix(['.', '_', '-']).unwrap_or(gene), run.parse().ok().filter(|_| is_a_word)?))
    });
    run.map_or((stem, None), |(gene, run)| (gene, Some(run)))
}

struct Gene {
    form: Form,
    runs: Vec<Option<u32>>,
    files: Vec<String>,
    sample: TreeSample,
}

/// What has been met in all the files so far.
#[derive(Default)]
pub struct SampleReader {
    reader: TreeReader,
    /// Files from different folders may come with one name, so a name may have several genes.
    genes: BTreeMap<String, Vec<Gene>>,
    topologies: usize,
    chains: usize,
    /// Of the chains, before and after the burn-in.
    states: [usize; 2],
    with_several_chains: Vec<String>,
    with_odd_weights: Vec<String>,
}

impl SampleReader {
    /// Whether a file is named for a gene of which there is a sample, as its consensus tree is.
    pub fn has_gene_of(&self, file: &str) -> bool {
        self.genes.contains_key(gene_and_run(file).0)
    }

    /// Gives the number of trees in the file.
    pub fn read(
        &mut self,
        (file, text): (&str, &str),
        form: Form,
        options: &ReadOptions,
        names: &mut Names,
        progress: &mut dyn FnMut(f64),
    ) -> Result<usize, InputError> {
        let marked = self.reader.read_whole((file, text), options, names, progress)?;
        let count = marked.len();
        if count == 0 {
            return Ok(0);
        }
        let weighted = match form {
            Form::Chain => self.after_burn_in(file, marked, options.burn_in.unwrap_or_default()),
            Form::Weighted => self.with_weights(file, marked),
            Form::List => Ok(marked.into_iter().map(|(tree, _)| (tree, 1.0)).collect()),
        };
        let sample = TreeSample::new(weighted.map_err(|cause| InputError::of_file(file, cause))?);
        self.topologies += sample.trees().len();
        if self.topologies > MAX_TOPOLOGIES {
            let cause =
                format!("the samples have more than {} topologies. Thin them", grouped(MAX_TOPOLOGIES));
            return Err(InputError::of_file(file, cause));
        }
        self.add(file, form, sample);
        Ok(count)
    }

    fn after_burn_in(
        &mut self,
        file: &str,
        marked: Vec<(GeneTree, Mark)>,
        burn_in: BurnIn,
    ) -> Result<Vec<(GeneTree, f64)>, String> {
        let starts_again = |before, after| matches!((before, after), (Mark::State(before), Mark::State(after)) if after <= before);
        let lengths: Vec<usize> =
            marked.chunk_by(|before, after| !starts_again(before.1, after.1)).map(<[_]>::len).collect();
        if let Some(&length) = lengths.iter().find(|&&length| burn_in.of(length) >= length) {
            return Err(format!(
                "a burn-in of {burn_in} leaves nothing of a chain of {}",
                counted(length, "tree")
            ));
        }
        self.with_several_chains.extend((lengths.len() > 1).then(|| file.to_owned()));
        self.chains += lengths.len();
        self.states[0] += marked.len();
        let are_kept =
            lengths.iter().flat_map(|&length| (0..length).map(move |place| place >= burn_in.of(length)));
        let kept: Vec<_> = marked
            .into_iter()
            .zip(are_kept)
            .filter(|(_, is_kept)| *is_kept)
            .map(|((tree, _), _)| (tree, 1.0))
            .collect();
        self.states[1] += kept.len();
        Ok(kept)
    }

    fn with_weights(
        &mut self,
        file: &str,
        marked: Vec<(GeneTree, Mark)>,
    ) -> Result<Vec<(GeneTree, f64)>, String> {
        let are_counts = matches!(marked[0].1, Mark::Count(_));
        let weigh = |(tree, mark)| match mark {
            Mark::Weight(weight) => Ok((tree, weight)),
            Mark::Count(count) => Ok((tree, count as f64)),
            _ => Err("some of its trees have a weight, and some have none"),
        };
        let weighted = marked.into_iter().map(weigh).collect::<Result<Vec<_>, _>>()?;
        let total: f64 = weighted.iter().map(|(_, weight)| weight).sum();
        if total == 0.0 {
            return Err("all its trees have the weight 0".into());
        }
        // Rounding can add a little, and a credible set lacks a little.
        if !are_counts && !(0.9..1.1).contains(&total) {
            self.with_odd_weights.push(format!("{file} ({})", (total * 100.0).round() / 100.0));
        }
        Ok(weighted)
    }

    fn add(&mut self, file: &str, form: Form, sample: TreeSample) {
        let (name, run) = gene_and_run(file);
        let genes = self.genes.entry(name.to_owned()).or_default();
        let lacks_run = |gene: &&mut Gene| run.is_some() && gene.form == form && !gene.runs.contains(&run);
        match genes.iter_mut().find(lacks_run) {
            Some(gene) => {
                gene.runs.push(run);
                gene.files.push(file.to_owned());
                gene.sample.join(sample);
            }
            None => genes.push(Gene { form, runs: vec![run], files: vec![file.to_owned()], sample }),
        }
    }

    /// One sample for each gene. `summaries` are other files that were found to repeat a gene.
    pub fn finish(
        self,
        mut summaries: Vec<String>,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Vec<TreeSample> {
        self.reader.report(None, report);
        let (mut samples, mut files) = (Vec::new(), 0);
        for genes in self.genes.into_values() {
            let best = genes.iter().map(|gene| gene.form).min();
            for mut gene in genes {
                if Some(gene.form) == best {
                    files += gene.files.len();
                    samples.push(gene.sample);
                } else {
                    summaries.append(&mut gene.files);
                }
            }
        }
        if !samples.is_empty() {
            let (files, genes) = (counted(files, "file"), counted(samples.len(), "gene"));
            report.remark(format!(
                "Took {files} as the tree samples of {genes}. The CFs are BUCKy's, with α = 1."
            ));
        }
        if !summaries.is_empty() {
            report.remark(format!("Not used, as the gene has a fuller sample: {}.", listed(&summaries)));
        }
        if self.chains > 0 {
            let [all, kept] = self.states;
            report.remark(format!(
                "Dropped a burn-in of {} from {}, which leaves {} of {}.",
                match options.burn_in.unwrap_or_default() {
                    BurnIn::Trees(count) => counted(count, "tree"),
                    share => share.to_string(),
                },
                if self.chains == 1 {
                    "the chain".into()
                } else {
                    format!("each of {} chains", grouped(self.chains))
                },
                grouped(kept),
                counted(all, "tree")
            ));
        } else if options.burn_in.is_some() {
            report.warn("No burn-in was dropped, since no file is an MCMC's chain.");
        }
        if !samples.is_empty() && options.min_support.is_some() {
            report.warn("No edge was collapsed: a sample of trees already shows how unsure each edge is.");
        }
        report.warn_of(
            "Taken as runs of one gene, since a file holds several chains",
            &self.with_several_chains,
        );
        report.warn_of(
            "Taken as one gene each, although their weights do not add up to 1",
            &self.with_odd_weights,
        );
        samples
    }
}
