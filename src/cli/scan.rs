//! What the commands that search have in common.

use std::sync::Arc;

use clap::Args;

use super::console::{Failure, progress_bar, remark};
use super::data::{Data, DataArgs};
use super::out::OutArgs;
use super::search::{SearchArgs, ThreadArgs};
use super::threads::run_task;
use crate::analysis::input::Dataset;
use crate::analysis::{Analysis, Scan, Settings, Task};

#[derive(Args, Debug)]
pub struct ScanArgs {
    #[command(flatten)]
    data: DataArgs,
    #[command(flatten)]
    pub search: SearchArgs,
    #[command(flatten)]
    pub threads: ThreadArgs,
    #[command(flatten)]
    pub report: ReportArgs,
}

#[derive(Args, Debug)]
pub struct ReportArgs {
    #[command(flatten)]
    pub out: OutArgs,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

impl ScanArgs {
    pub fn load(&self) -> Result<Data, Failure> {
        self.report.out.check()?;
        self.data.load()
    }

    /// An analysis whose scan is still to be run, and the hmax that was asked for. A saved scan that
    /// goes higher is kept whole.
    pub fn begin(&self) -> Result<(Analysis, usize), Failure> {
        let data = self.load()?;
        let settings = self.search.settings(&data)?;
        let asked = settings.hmax;
        let analysis = take_up(data, settings)?;
        analysis.dataset.model_note(analysis.scan.settings().evidence).iter().for_each(remark);
        analysis.scan.notes().iter().for_each(remark);
        self.report.out.create()?;
        Ok((analysis, asked))
    }

    pub fn search(&self, analysis: &mut Analysis) -> Result<(), Failure> {
        self.complete("Searching", &mut analysis.scan, &analysis.dataset)
    }

    pub fn complete(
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
    pub fn save(&self, analysis: &Analysis) -> Result<(), Failure> {
        self.out.warn_of_stale(&self.out.write(analysis, &analysis.scan.fits())?)
    }
}

/// Takes up a saved scan where the settings differ only in hmax, the kind of networks or an outgroup
/// that does not bind the search, or ask for more runs.
fn take_up(Data { dataset, saved }: Data, settings: Settings) -> Result<Analysis, Failure> {
    if let Some(mut saved) = saved {
        saved.choose_networks(settings.networks)?;
        saved.scan.extend(settings.hmax, settings.runs)?;
        if saved.scan.searches_like(&settings) && saved.scan.settings().runs == settings.runs {
            saved.scan.root_on(&settings.outgroup, &dataset.quartets.taxa)?;
            return Ok(saved);
        }
        remark("The settings differ from the saved ones, so the search starts afresh.");
    }
    let scan = Scan::new(&dataset.quartets, settings)?;
    Ok(Analysis::new(dataset, scan))
}
