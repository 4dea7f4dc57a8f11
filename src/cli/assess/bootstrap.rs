//! `bootstrap` and `merge`.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::networks::support_text;
use crate::analysis::export::bootstrap_json;
use crate::analysis::input::InputError;
use crate::analysis::{Analysis, Bootstrap, REPLICATE_RUNS, Shard, Source, merge};
use crate::cli::console::{Failure, doubt, print, print_results, remark, say, warn};
use crate::cli::files::{files_in, read_file};
use crate::cli::scan::{ReportArgs, ScanArgs};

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
    resample: Option<Source>,
    /// Do only share I of N, from 1, and print it for `merge`
    #[arg(long, value_name = "I/N", conflicts_with = "out")]
    shard: Option<Shard>,
}

fn source_parser() -> impl TypedValueParser<Value = Source> {
    PossibleValuesParser::new(Source::ALL.map(Source::name))
        .map(|name| Source::ALL.into_iter().find(|source| source.name() == name).unwrap_or(Source::Genes))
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
        let (mut analysis, h) = self.scan.begin()?;
        let bootstrap =
            Bootstrap::new(&analysis.dataset, &analysis.scan, h, self.replicates, self.replicate_runs)?;
        let source = self.resample.unwrap_or(bootstrap.source());
        source.check(&analysis.dataset, analysis.scan.settings().evidence)?;
        say(format_args!("Bootstrapping at h = {h}, by {}.", source.describe()));
        source.caution().into_iter().for_each(warn);
        self.scan.search(&mut analysis)?;
        let mut bootstrap = bootstrap.by(source, &analysis.dataset, &analysis.scan)?.sharded(self.shard);
        self.scan.complete("Bootstrapping", &mut bootstrap, &analysis.dataset)?;
        analysis.set_bootstrap(bootstrap);
        match self.shard {
            Some(_) => print([&analysis.to_json(), "\n"]),
            None => report(&analysis, h, &self.scan.report),
        }
    }
}

impl MergeArgs {
    pub fn run(self) -> Result<(), Failure> {
        self.report.out.check()?;
        let lists = self
            .shares
            .iter()
            .map(|path| if path.is_dir() { files_in(path) } else { Ok(vec![path.clone()]) });
        let paths = lists.collect::<Result<Vec<_>, _>>()?.concat();
        // Each share holds the data, so they are opened one at a time.
        let open = |path: &PathBuf| -> Result<_, Failure> {
            let file = read_file(path)?;
            let refuse = |error| {
                InputError::of_file(
                    &file.name,
                    format!("{error}. If its job was killed, run that share again"),
                )
            };
            let analysis = Analysis::from_json(&file.bytes).map_err(refuse)?;
            Ok((file.name, analysis))
        };
        let (analysis, h) = merge(paths.iter().map(open))?;
        self.report.out.create()?;
        report(&analysis, h, &self.report)
    }
}

fn report(analysis: &Analysis, h: usize, to: &ReportArgs) -> Result<(), Failure> {
    to.save(analysis)?;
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
    support.reticulations.iter().filter_map(|found| doubt(&found.reticulation)).for_each(remark);
    print([format!("{}\n\n", fit.newick), support_text(&support)])
}
