//! `bootstrap`, which finds the support for the best network, and `merge`, which joins a bootstrap's shares.

use std::path::PathBuf;

use clap::Args;

use crate::analysis::{Analysis, Bootstrap, Progress, REPLICATE_RUNS, Request, Resampling, Shard, merge};
use crate::cli::console::{Failure, print, print_analysis, print_json, remark, say, warn};
use crate::cli::files::{DataFile, files_at};
use crate::cli::saver::Saver;
use crate::cli::scan::{OutputArgs, RunningAnalysis, ScanArgs};
use crate::cli::search::{ThreadArgs, one_of};
use crate::input::{InputError, UserFile};
use crate::report::{Report, json, text, words};

#[derive(Args, Debug)]
pub struct BootstrapArgs {
    #[command(flatten)]
    scan: ScanArgs,
    /// How many resampled data sets to search
    #[arg(long, value_name = "N", default_value_t = 100)]
    replicates: usize,
    /// Independent runs on each of them
    #[arg(long, value_name = "N", default_value_t = REPLICATE_RUNS)]
    replicate_runs: usize,
    /// How to resample [default: the first of these that the data allow]
    #[arg(long, value_name = "HOW", value_parser = one_of(Resampling::ALL, Resampling::name))]
    resample: Option<Resampling>,
    /// Do only share I of N, from 1, and print it for `merge`
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
}

#[derive(Args, Debug)]
pub struct MergeArgs {
    /// What `bootstrap --shard` printed: the files, or a folder of them
    #[arg(required = true)]
    shares: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

impl BootstrapArgs {
    pub fn run(self) -> Result<(), Failure> {
        let mut work = self.scan.begin()?;
        let analysis = &work.analysis;
        let way = self
            .resample
            .map_or_else(|| Resampling::of(analysis.study(), analysis.settings().model.evidence), Ok)?;
        let Self { replicates, replicate_runs: runs, shard, .. } = self;
        let request = |h| Request::Bootstrap { h, replicates, runs, way, shard };
        analysis.allows(&request(work.hmax))?;
        way.caution().into_iter().for_each(warn);
        work.search(|_, _| Ok(()))?;

        let h = work.chosen_h();
        say(format_args!("Bootstrapping at h = {h}, by {}.", way.describe()));
        let plan = work.analysis.ask(&request(h))?;
        if let Progress { done: done @ 1.., total } = plan.progress(work.analysis.results()) {
            say(format_args!("Of the {total} replicates, {done} had been done already."));
        }
        let series = plan.series(work.analysis.results());
        work.run_check("Bootstrapping", plan)?;
        work.finish(|analysis, report| match shard {
            Some(_) => print_analysis(analysis),
            // The analysis may have more replicates than were asked for.
            None => print_support(report, analysis.bootstrap(&series[0]).as_ref(), &self.scan.output),
        })
    }
}

impl MergeArgs {
    pub fn run(self) -> Result<(), Failure> {
        let out = &self.output.out;
        let lock = out.claim(&self.shares)?;
        out.check_earlier_results()?;
        let lists = self.shares.iter().map(|path| files_at(path));
        let paths = lists.collect::<Result<Vec<_>, _>>()?.concat();
        paths.iter().try_for_each(|path| out.refuse_to_overwrite_saved(path))?;
        // Each share holds the data, so they are opened one at a time.
        let open = |path: &PathBuf| -> Result<_, Failure> {
            let file = DataFile::at(path)?;
            let foreign = || Err(InputError::of_file(file.name(), "this is not a saved analysis"));
            let analysis = Analysis::open(&file).unwrap_or_else(foreign);
            let advise =
                |error| Failure::new(format!("{error}. If its job was killed, run that share again"));
            Ok((file.name().to_owned(), analysis.map_err(advise)?))
        };
        let (analysis, h) = merge(paths.iter().map(open))?;
        let mut work = RunningAnalysis::new(analysis, h, Saver::new(out, lock), ThreadArgs::default());
        // The shares have done the search, so this only writes its files.
        work.search(|_, _| Ok(()))?;
        work.finish(|_, report| print_support(report, report.bootstrap(h), &self.output))
    }
}

/// Prints the best network at a bootstrap's h, with its support.
fn print_support(report: &Report, bootstrap: Option<&Bootstrap>, output: &OutputArgs) -> Result<(), Failure> {
    let fit = bootstrap.and_then(|bootstrap| report.fits.get(bootstrap.h));
    let (fit, bootstrap) = fit.zip(bootstrap).ok_or_else(|| Failure::new("the scan is unfinished"))?;
    if output.json {
        return print_json(&json::repeatable(json::bootstrap(report, fit, bootstrap), &report.settings));
    }
    let support = report.support(fit, bootstrap);
    support
        .reticulations
        .iter()
        .filter_map(|found| words::identifiability_note(&found.reticulation))
        .for_each(remark);
    print([format!("{}\n\n", fit.newick), text::support(&support)])
}
