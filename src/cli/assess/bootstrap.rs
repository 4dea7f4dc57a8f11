//! `bootstrap`, which finds the support for the best network, and `merge`, which joins a bootstrap's shares.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::networks::support_text;
use crate::analysis::export::bootstrap_json;
use crate::analysis::{Analysis, Bootstrap, Progress, REPLICATE_RUNS, Resampling, Shard, Task, merge};
use crate::cli::console::{Failure, print, print_analysis, print_results, remark, say, warn};
use crate::cli::files::{DataFile, files_at};
use crate::cli::reticulations::identifiability_note;
use crate::cli::saver::Saver;
use crate::cli::scan::{ReportArgs, ScanArgs};
use crate::input::{InputError, UserFile};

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
    #[arg(long, value_name = "HOW", value_parser = source_parser())]
    resample: Option<Resampling>,
    /// Do only share I of N, from 1, and print it for `merge`
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
}

fn source_parser() -> impl TypedValueParser<Value = Resampling> {
    PossibleValuesParser::new(Resampling::ALL.map(Resampling::name)).map(|name| {
        Resampling::ALL.into_iter().find(|source| source.name() == name).unwrap_or(Resampling::Genes)
    })
}

#[derive(Args, Debug)]
pub struct MergeArgs {
    /// What `bootstrap --shard` printed: the files, or a folder of them
    #[arg(required = true)]
    shares: Vec<PathBuf>,
    #[command(flatten)]
    report: ReportArgs,
}

impl BootstrapArgs {
    pub fn run(self) -> Result<(), Failure> {
        let mut work = self.scan.begin()?;
        let (analysis, h) = (&work.analysis, work.hmax);
        // The bootstrap is planned before the search, so that data that cannot be resampled are refused at
        // once.
        let bootstrap =
            Bootstrap::new(&analysis.dataset, &analysis.scan, h, self.replicates, self.replicate_runs)?;
        let source = self.resample.unwrap_or(bootstrap.source());
        source.check(&analysis.dataset, analysis.scan.settings().evidence)?;
        say(format_args!("Bootstrapping at h = {h}, by {}.", source.describe()));
        source.caution().into_iter().for_each(warn);
        work.search(|_| Ok(()))?;
        let analysis = &work.analysis;
        let bootstrap = bootstrap.by(source, &analysis.dataset, &analysis.scan)?.sharded(self.shard);
        let bootstrap = analysis.resumed(bootstrap).cut_to(self.replicates);
        if let Progress { done: done @ 1.., total } = bootstrap.progress() {
            say(format_args!("Of the {total} replicates, {done} had been done already."));
        }
        work.run_check("Bootstrapping", bootstrap, Analysis::set_bootstrap)?;
        work.save_checks();
        work.finish(|analysis| match self.shard {
            Some(_) => print_analysis(analysis),
            None => report(analysis, h, &self.scan.report),
        })
    }
}

impl MergeArgs {
    pub fn run(self) -> Result<(), Failure> {
        let out = &self.report.out;
        out.check(&self.shares).and_then(|()| out.check_earlier_results())?;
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
        let mut saver = Saver::new(out, &analysis);
        saver.save_fits(&analysis, &analysis.scan.fits());
        saver.save_whole(&analysis);
        let printed = report(&analysis, h, &self.report);
        saver.finish().and(printed)
    }
}

/// Prints the best network at this h, with the support from its bootstrap.
fn report(analysis: &Analysis, h: usize, to: &ReportArgs) -> Result<(), Failure> {
    let (fit, bootstrap) = analysis
        .scan
        .fit(h)
        .zip(analysis.bootstrap(h))
        .ok_or_else(|| Failure::new("the scan is unfinished"))?;
    if to.json {
        return print_results(
            bootstrap_json(analysis, bootstrap, &fit),
            analysis.scan.settings().seed,
            analysis.scan.settings().evidence,
        );
    }
    let support = bootstrap.support(&fit.network, &analysis.coverage());
    support
        .reticulations
        .iter()
        .filter_map(|found| identifiability_note(&found.reticulation))
        .for_each(remark);
    print([format!("{}\n\n", fit.newick), support_text(&support)])
}
