//! Runs a plan's jobs on threads.

use std::sync::{Mutex, PoisonError, mpsc};

use super::console::{Failure, bar_with_time_left};
use crate::analysis::{AnalysisError, Engine, Job, Ledger, Plan, Scheduler};

/// Carries out a plan on up to so many threads, each with its own engine. The ledger stays on the calling
/// thread, where `on_result` is called after each job. An error from that, or from a job, ends the work.
pub fn run_plan<L: Ledger, E: From<AnalysisError>>(
    ledger: &mut L,
    plan: Plan,
    threads: usize,
    mut on_result: impl FnMut(&L) -> Result<(), E>,
) -> Result<(), E> {
    let dataset = ledger.dataset();
    let (job_sender, jobs) = mpsc::channel::<Job>();
    let (outcome_sender, outcomes) = mpsc::channel();
    let jobs = Mutex::new(jobs);
    let work = |outcome_sender: mpsc::Sender<_>| {
        let mut engine = dataset.clone().map(Engine::new);
        let next = || jobs.lock().unwrap_or_else(PoisonError::into_inner).recv();
        while let Ok(job) = next() {
            // Were a panic not reported, the plan would wait for this job for ever.
            let run = || engine.as_mut().map_or_else(|| Engine::run_alone(&job), |engine| engine.run(&job));
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run));
            let outcome = outcome.unwrap_or_else(|_| {
                Err(AnalysisError::Failed("the engine failed; please report this".into()))
            });
            if outcome_sender.send((job.slot, outcome)).is_err() {
                break;
            }
        }
    };
    std::thread::scope(|scope| {
        // Moving the sender in here drops it on every way out, which ends the threads so that the scope can
        // return.
        let job_sender = job_sender;
        let (mut scheduler, mut running, mut started) = (Scheduler::new(plan), 0, 0);
        loop {
            for job in scheduler.next_jobs(ledger.results(), threads) {
                running += 1;
                if started < running {
                    let outcome_sender = outcome_sender.clone();
                    let spawned =
                        std::thread::Builder::new().spawn_scoped(scope, move || work(outcome_sender));
                    spawned
                        .map_err(|cause| AnalysisError::Failed(format!("cannot start a thread: {cause}")))?;
                    started += 1;
                }
                job_sender.send(job).ok();
            }
            // If no job is running now, the plan has none left.
            let Some((slot, outcome)) = (running > 0).then(|| outcomes.recv().ok()).flatten() else {
                return Ok(());
            };
            running -= 1;
            ledger.record(slot, outcome?);
            on_result(ledger)?;
        }
    })
}

/// As [`run_plan`], under a progress bar. Its jobs must be alike, since the bar tells the time that is left.
pub fn run_with_bar<L: Ledger>(
    label: &'static str,
    ledger: &mut L,
    plan: Plan,
    threads: usize,
    mut on_result: impl FnMut(&L),
) -> Result<(), Failure> {
    let progress = plan.progress(ledger.results());
    let bar = bar_with_time_left(label, progress);
    run_plan(ledger, plan, threads, |ledger| {
        bar.inc(1);
        on_result(ledger);
        Ok(())
    })
}
