//! Reads files under progress bars, with the gene trees of any loci estimated on all the threads.

use std::path::Path;

use indicatif::ProgressBar;

use super::checkpoint::{self, Pace};
use super::console::{Failure, progress_bar, say, warn};
use super::files::DataFile;
use super::search::ThreadArgs;
use super::threads::run_with_bar;
use crate::analysis::{GeneTrees, Ledger, Progress};
use crate::input::{ReadOptions, ReadingRules, Stage, Study, Survey, UserFile};
use crate::loci::{Locus, LocusEstimate};

/// Gene trees are kept in the `folder` as they come, and those that are there already are not estimated again.
pub fn read(
    files: &[DataFile],
    options: &ReadOptions,
    threads: ThreadArgs,
    folder: Option<&Path>,
) -> Result<Study, Failure> {
    let files: Vec<&dyn UserFile> = files.iter().map(|file| file as &dyn UserFile).collect();
    let mut bar = progress_bar("Reading", 100);
    let mut survey = Survey::of(&files, options, ReadingRules::default(), &mut |stage| show(&bar, stage))?;
    let (loci, mut estimates) = (survey.loci(&files, &mut |stage| show(&bar, stage))?, vec![]);
    if !loci.is_empty() {
        bar.finish_and_clear();
        estimates = estimate(loci, threads, folder)?;
        bar = progress_bar("Counting", 100);
    }
    Ok(survey.count(&files, estimates, &mut |stage| show(&bar, stage))?)
}

fn show(bar: &ProgressBar, stage: Stage) {
    let (label, share) = match stage {
        Stage::Reading(share) => ("Reading", share),
        Stage::Counting(share) => ("Counting", share),
    };
    bar.set_message(label);
    bar.set_position((100.0 * share) as u64);
}

fn estimate(
    loci: Vec<Locus>,
    threads: ThreadArgs,
    folder: Option<&Path>,
) -> Result<Vec<LocusEstimate>, Failure> {
    let (threads, plan) = (threads.for_loci(&loci), GeneTrees::plan(loci));
    let mut trees = folder.and_then(checkpoint::gene_trees).unwrap_or_default();
    if let Progress { done: done @ 1.., total } = plan.progress(trees.results()) {
        say(format_args!("Of the {total} gene trees, {done} had been estimated already."));
    }
    let save = |trees: &GeneTrees| folder.map_or(Ok(()), |folder| checkpoint::save_gene_trees(folder, trees));
    let mut pace = Pace::default();
    // A failure to save is told once, below.
    run_with_bar("Gene trees", &mut trees, plan.clone(), threads, |trees| pace.if_due(|| drop(save(trees))))?;
    if let Err(Failure::Message(cause)) = save(&trees) {
        warn(format_args!("{cause}. If this command is stopped, the gene trees will be estimated again."));
    }
    trees.estimates(&plan).ok_or_else(|| Failure::new("the gene trees are unfinished"))
}
