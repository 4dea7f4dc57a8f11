//! What the commands that search have in common: their arguments, and work that is saved as it goes.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;

use super::checkpoint;
use super::console::{Failure, progress_bar, remark, say};
use super::data::DataArgs;
use super::out::OutArgs;
use super::saver::Saver;
use super::search::{SearchArgs, ThreadArgs};
use super::threads::{run_task, run_with_bar};
use crate::analysis::{Analysis, Engine, Fit, Scan, Task};

#[derive(Args, Debug)]
pub struct ScanArgs {
    #[command(flatten)]
    pub data: DataArgs,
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

/// An analysis under way.
pub struct RunningAnalysis {
    pub analysis: Analysis,
    /// The highest h that the command asked for. A saved scan that goes higher is kept whole, but is reported
    /// only up to this.
    pub hmax: usize,
    saver: Saver,
    threads: ThreadArgs,
}

impl ScanArgs {
    /// Checks the folder, reads the data, and takes up whatever has been done already.
    pub fn begin(&self) -> Result<RunningAnalysis, Failure> {
        let (out, inputs): (_, Vec<PathBuf>) =
            (&self.report.out, self.data.paths().into_iter().chain(self.search.start_path()).collect());
        out.check(&inputs)?;
        let data = self.data.load()?;
        let settings = self.search.settings(&data)?;
        let (hmax, dataset) = (settings.hmax, Arc::clone(&data.dataset));
        let was_saved = data.saved.is_some();
        let continued = data.saved.map(|saved| saved.continued_with(&settings)).transpose()?.flatten();
        let mut analysis = match continued {
            Some(saved) => saved,
            None => {
                if was_saved {
                    remark("The settings differ from the saved ones, so the search starts afresh.");
                }
                inputs.iter().try_for_each(|input| out.refuse_to_overwrite_saved(input))?;
                Analysis::new(Arc::clone(&dataset), Scan::new(&dataset.quartets, settings.clone())?)
            }
        };
        // A checkpoint is taken up only if it is of this very search. Anything else in the folder needs
        // --force.
        let unfinished =
            out.out.as_ref().and_then(|folder| Some((folder, checkpoint::later_state(folder, &analysis)?)));
        match unfinished.filter(|(_, later)| later.scan.settings() == analysis.scan.settings()) {
            Some((folder, later)) => {
                say(format_args!("Going on from where the work in {} was stopped.", folder.display()));
                analysis = later;
                analysis.scan.root_on(&settings.outgroup, &dataset.quartets.taxa)?;
            }
            None => out.check_earlier_results()?,
        }
        dataset.model_note(settings.evidence).iter().for_each(remark);
        analysis.scan.notes().iter().for_each(remark);
        Ok(RunningAnalysis { saver: Saver::new(out, &analysis), analysis, hmax, threads: self.threads })
    }
}

impl RunningAnalysis {
    /// Completes the scan. `announce` gets the best network at each h up to hmax, as soon as it is known.
    pub fn search(&mut self, mut announce: impl FnMut(&Fit) -> Result<(), Failure>) -> Result<(), Failure> {
        let Self { analysis, hmax, saver, threads } = self;
        let (mut scan, dataset) = (analysis.scan.clone(), Arc::clone(&analysis.dataset));
        let (bar, mut next_h) = (progress_bar("Searching", scan.progress().total), 0);
        // This is called after each job, to save and announce every h that all the runs have now finished.
        let mut catch_up = |scan: &Scan| {
            bar.set_position(scan.progress().done as u64);
            let finished = (next_h..).take_while(|&h| scan.has_finished(h));
            let fits = scan.fits_with_compatible(finished, &mut Engine::new(Arc::clone(&dataset)))?;
            next_h += fits.len();
            if !fits.is_empty() {
                analysis.scan = scan.clone();
                saver.save_fits(analysis, &fits);
            } else if saver.is_checkpoint_due() {
                analysis.scan = scan.clone();
                saver.save_checkpoint(analysis);
            }
            match bar.suspend(|| fits.iter().filter(|fit| fit.h <= *hmax).try_for_each(&mut announce)) {
                // Nobody reads the output any more, but the files are still wanted, so the search goes on.
                Err(Failure::ClosedPipe) if saver.is_saving() => Ok(()),
                announced => announced,
            }
        };
        catch_up(&scan)?;
        run_task(&mut scan, &dataset, threads.for_search(&dataset.quartets), catch_up)?;
        analysis.scan = scan;
        saver.save_whole(analysis);
        Ok(())
    }

    /// Completes a bootstrap, a cross-validation or a test of fit. `keep` puts the task into the analysis,
    /// before each checkpoint and at the end.
    pub fn run_check<T: Task + Clone>(
        &mut self,
        label: &'static str,
        mut task: T,
        keep: impl Fn(&mut Analysis, T),
    ) -> Result<T, Failure> {
        let dataset = Arc::clone(&self.analysis.dataset);
        run_with_bar(label, &mut task, &dataset, self.threads.for_check(&dataset.quartets), |task| {
            if self.saver.is_checkpoint_due() {
                keep(&mut self.analysis, task.clone());
                self.saver.save_checkpoint(&self.analysis);
            }
        })?;
        keep(&mut self.analysis, task.clone());
        Ok(task)
    }

    /// Writes what the checks have added.
    pub fn save_checks(&mut self) {
        self.saver.save_whole(&self.analysis);
    }

    /// Prints the result and ends the saving. The result is printed even if it could not be saved.
    pub fn finish(self, print: impl FnOnce(&Analysis) -> Result<(), Failure>) -> Result<(), Failure> {
        let printed = print(&self.analysis);
        self.saver.finish().and(printed)
    }
}
