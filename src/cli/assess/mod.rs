//! The commands that say how sure a network is.

mod bootstrap;
mod checks;
mod networks;
mod simulate;

use std::sync::Arc;

use clap::{Args, Subcommand};

use super::console::{Failure, progress_bar, remark};
use super::data::{Data, DataArgs};
use super::out::OutArgs;
use super::search::{SearchArgs, ThreadArgs};
use super::threads::run_task;
use crate::analysis::input::Dataset;
use crate::analysis::{Analysis, Settings, Task};

#[derive(Debug, Subcommand)]
pub enum Assess {
    /// Search again on resampled data, and print the support for the best network at hmax
    Bootstrap(bootstrap::BootstrapArgs),
    /// Join the shares of a bootstrap into the result of a single run
    Merge(bootstrap::MergeArgs),
    /// Print the support that any set of networks gives to one
    Support(networks::SupportArgs),
    /// Choose h by how well networks predict genes that they were not fitted to
    CrossValidate(checks::CrossValidateArgs),
    /// Test whether the best network at each h explains the data
    Gof(checks::GofArgs),
    /// Print gene trees simulated in a network, one a line
    Simulate(simulate::SimulateArgs),
    /// Print how two networks differ
    Compare(networks::CompareArgs),
}

impl Assess {
    pub fn run(self) -> Result<(), Failure> {
        match self {
            Self::Bootstrap(arguments) => arguments.run(),
            Self::Merge(arguments) => arguments.run(),
            Self::Support(arguments) => arguments.run(),
            Self::CrossValidate(arguments) => arguments.run(),
            Self::Gof(arguments) => arguments.run(),
            Self::Simulate(arguments) => arguments.run(),
            Self::Compare(arguments) => arguments.run(),
        }
    }
}

/// The scan that an assessment is of.
#[derive(Args, Debug)]
struct ScanArgs {
    #[command(flatten)]
    data: DataArgs,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    threads: ThreadArgs,
    #[command(flatten)]
    report: ReportArgs,
}

#[derive(Args, Debug)]
struct ReportArgs {
    #[command(flatten)]
    out: OutArgs,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl ScanArgs {
    fn load(&self) -> Result<Data, Failure> {
        self.report.out.check()?;
        self.data.load()
    }

    /// The analysis, whose scan is not yet run, and the hmax that was asked for. A saved scan that
    /// goes higher is kept whole.
    fn begin(&self, data: Data) -> Result<(Analysis, usize), Failure> {
        let settings = self.search.settings(&data)?;
        let (asked, saved) =
            (settings.hmax, data.saved.as_ref().map_or(0, |saved| saved.scan.settings().hmax));
        let analysis = super::fit::begin(data, Settings { hmax: asked.max(saved), ..settings })?;
        analysis.scan.notes().iter().for_each(remark);
        self.report.out.create(analysis.scan.settings().hmax)?;
        Ok((analysis, asked))
    }

    fn search(&self, analysis: &mut Analysis) -> Result<(), Failure> {
        self.complete("Searching", &mut analysis.scan, &analysis.dataset)
    }

    fn complete(
        &self,
        label: &'static str,
        task: &mut impl Task,
        dataset: &Arc<Dataset>,
    ) -> Result<(), Failure> {
        let bar = progress_bar(label, task.progress().total);
        run_task(task, dataset, self.threads.count(), |task| {
            bar.set_position(task.progress().done as u64);
            Ok(())
        })
    }
}

impl ReportArgs {
    fn save(&self, analysis: &Analysis) -> Result<(), Failure> {
        analysis.scan.fits().iter().try_for_each(|fit| self.out.write(analysis, fit))
    }
}
