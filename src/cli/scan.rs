//! What the commands that search have in common: their arguments, and work that is saved as it goes.

use std::path::PathBuf;

use clap::Args;

use super::checkpoint;
use super::console::{Failure, progress_bar, remark, say, tell};
use super::data::{DataArgs, Opened, Reading};
use super::out::OutArgs;
use super::saver::Saver;
use super::search::{SearchArgs, ThreadArgs};
use super::threads::{run_plan, run_with_bar};
use crate::analysis::{Analysis, Fit, Plan, Request, Settings};
use crate::fit::Coverage;
use crate::report::{Report, words};

#[derive(Args, Debug)]
pub struct ScanArgs {
    #[command(flatten)]
    pub data: DataArgs,
    #[command(flatten)]
    pub search: SearchArgs,
    #[command(flatten)]
    pub threads: ThreadArgs,
    #[command(flatten)]
    pub output: OutputArgs,
}

#[derive(Args, Debug)]
pub struct OutputArgs {
    #[command(flatten)]
    pub out: OutArgs,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

/// What holds where no flag says otherwise.
#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    /// The paper's: equal weights, level-1 networks, and every edge of the gene trees.
    Paper,
    /// The choices that serve best.
    Findings,
}

/// An analysis under way.
pub struct RunningAnalysis {
    pub analysis: Analysis,
    /// The highest h that the command asked for. A saved scan that goes higher is kept whole, but is reported
    /// only up to this. Where the h is automatic, the search brings this down to where it ended.
    pub hmax: usize,
    coverage: Coverage,
    saver: Option<Saver>,
    threads: ThreadArgs,
}

impl ScanArgs {
    pub fn begin(&self) -> Result<RunningAnalysis, Failure> {
        self.begin_with(Method::Paper, |_| {})
    }

    /// Claims the folder, reads the data, and takes up whatever has been done already. `adjust` has the last word on the
    /// settings.
    pub fn begin_with(
        &self,
        method: Method,
        adjust: impl FnOnce(&mut Settings),
    ) -> Result<RunningAnalysis, Failure> {
        let out = &self.output.out;
        let inputs: Vec<PathBuf> = self.data.paths().into_iter().chain(self.search.paths()).collect();
        let lock = out.claim(&inputs)?;
        let (weighting, folder) = (self.search.weights.asked(), out.out.as_deref());
        let opened =
            self.data.load_for(Reading { weighting, threads: self.threads, folder, ..method.into() })?;
        let mut settings = self.search.settings(&opened, method)?;
        adjust(&mut settings);
        let (hmax, Opened { mut analysis, was_saved }) = (settings.effort.hmax, opened);
        if was_saved && analysis.settings().is_same_search(&settings) {
            settings.effort.hmax = hmax.max(analysis.scan().hmax());
        } else {
            if was_saved {
                remark("The settings differ from the saved ones, so the search starts afresh.");
            }
            inputs.iter().try_for_each(|input| out.refuse_to_overwrite_saved(input))?;
        }
        analysis.choose(settings.clone())?;

        // A checkpoint of this search is never wasted. But unless this is the very command that was stopped, the
        // folder's results are about to change, and that needs --force.
        let stopped =
            out.out.as_ref().and_then(|folder| Some((folder, checkpoint::later_state(folder, &analysis)?)));
        let extent =
            |analysis: &Analysis| (analysis.settings().effort, analysis.settings().constraints.networks);
        if stopped.as_ref().is_none_or(|(_, later)| extent(later) != extent(&analysis)) {
            out.check_earlier_results()?;
        }
        if let Some((folder, later)) = stopped {
            say(format_args!("Going on from where the work in {} was stopped.", folder.display()));
            analysis = later;
            analysis.choose(settings)?;
        }
        words::model_note(analysis.study(), analysis.settings().model.evidence).iter().for_each(remark);
        analysis.notes().iter().for_each(remark);
        Ok(RunningAnalysis::new(analysis, hmax, Saver::new(out, lock), self.threads))
    }
}

impl RunningAnalysis {
    pub fn new(analysis: Analysis, hmax: usize, saver: Option<Saver>, threads: ThreadArgs) -> Self {
        Self { coverage: analysis.coverage(), analysis, hmax, saver, threads }
    }

    /// Completes the scan. `announce` gets the best network at each h up to hmax, as soon as it is known.
    pub fn search(
        &mut self,
        mut announce: impl FnMut(&Report, &Fit) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let Self { analysis, hmax, coverage, saver, threads } = self;
        let plan = analysis.ask(&Request::Scan { hmax: *hmax })?;
        let (bar, mut next_h, mut earlier) = (progress_bar("Searching", 0), 0, Vec::new());
        // This is called after each job, to save and announce every h that is now settled.
        let mut catch_up = |analysis: &Analysis| {
            let progress = plan.progress(analysis.results());
            bar.set_length(progress.total as u64);
            bar.set_position(progress.done as u64);
            let scan = analysis.scan();
            let settled = (next_h..=scan.hmax()).take_while(|&h| scan.has_settled(h)).count();
            if settled == 0 {
                saver.iter_mut().for_each(|saver| saver.save_checkpoint_if_due(analysis));
                return Ok(());
            }
            let report = Report::after(&earlier, scan.hmax(), analysis, coverage.clone());
            let fits = &report.fits[next_h..next_h + settled];
            next_h += settled;
            saver.iter_mut().try_for_each(|saver| saver.save_fits(analysis, &report, fits))?;
            let mut wanted = fits.iter().filter(|fit| fit.h <= *hmax);
            let announced = bar.suspend(|| wanted.try_for_each(|fit| announce(&report, fit)));
            earlier = report.fits;
            match announced {
                // Nobody reads the output any more, but the files are still wanted, so the search goes on.
                Err(Failure::ClosedPipe) if saver.is_some() => Ok(()),
                announced => announced,
            }
        };
        catch_up(analysis)?;
        let threads = threads.for_search(&analysis.study().quartets);
        run_plan(analysis, plan.clone(), threads, catch_up)?;
        self.hmax = self.analysis.scan().up_to(self.hmax).hmax();
        self.save_whole();
        Ok(())
    }

    /// The h that the command is about: the one that was asked for or, if it is automatic, the suggested one.
    pub fn chosen_h(&self) -> usize {
        let is_automatic = self.analysis.settings().effort.ends_by_itself;
        if is_automatic { self.analysis.scan().suggestion().last_gaining_h() } else { self.hmax }
    }

    /// Completes a bootstrap, a cross-validation or the tests of fit.
    pub fn run_check(&mut self, label: &'static str, plan: Plan) -> Result<(), Failure> {
        let threads = self.threads.for_check(&self.analysis.study().quartets);
        run_with_bar(label, &mut self.analysis, plan, threads, |analysis| {
            self.saver.iter_mut().for_each(|saver| saver.save_checkpoint_if_due(analysis));
        })?;
        self.save_whole();
        Ok(())
    }

    fn report_up_to(&self, hmax: usize) -> Report {
        Report::up_to(hmax, &self.analysis, self.coverage.clone())
    }

    fn save_whole(&mut self) {
        if let Some(mut saver) = self.saver.take() {
            saver.save_whole(&self.analysis, &self.report_up_to(self.analysis.scan().hmax()));
            self.saver = Some(saver);
        }
    }

    /// Prints the result and ends the saving. The result is printed even if it could not be saved.
    pub fn finish(
        mut self,
        print: impl FnOnce(&Analysis, &Report) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let printed = print(&self.analysis, &self.report_up_to(self.hmax));
        let Some(saver) = self.saver.take() else { return printed };
        saver.finish(&self.analysis, &self.report_up_to(self.analysis.scan().hmax())).and(printed)
    }
}

/// Says which h is suggested, after why the scan ended and before what it may have missed.
pub fn say_verdict(report: &Report) {
    words::ending(report).into_iter().for_each(say);
    say(&report.verdict);
    tell(&words::warnings(report));
}
