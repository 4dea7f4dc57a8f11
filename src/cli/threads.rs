//! Runs a task's jobs on threads.

use std::sync::{Arc, Mutex, PoisonError, mpsc};

use super::console::{Failure, progress_bar};
use crate::analysis::{AnalysisError, Engine, Job, Task, Ticket};
use crate::input::Dataset;

/// Completes a task on up to so many threads, each with its own engine. The task itself stays on the calling
/// thread, where `on_result` is called after each job. An error from that, or from a job, ends the task.
pub fn run_task<T: Task, E: From<AnalysisError>>(
    task: &mut T,
    dataset: &Arc<Dataset>,
    threads: usize,
    mut on_result: impl FnMut(&T) -> Result<(), E>,
) -> Result<(), E> {
    let (job_sender, jobs) = mpsc::channel::<(Ticket, Job)>();
    let (outcome_sender, outcomes) = mpsc::channel();
    let jobs = Mutex::new(jobs);
    let work = |outcome_sender: mpsc::Sender<_>| {
        let mut engine = Engine::new(Arc::clone(dataset));
        let next = || jobs.lock().unwrap_or_else(PoisonError::into_inner).recv();
        while let Ok((ticket, job)) = next() {
            // Were a panic not reported, the task would wait for this job for ever.
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| engine.run(&job)));
            let outcome = outcome
                .unwrap_or_else(|_| Err(AnalysisError("the engine failed; please report this".into())));
            if outcome_sender.send((ticket, outcome)).is_err() {
                break;
            }
        }
    };
    std::thread::scope(|scope| {
        // Moving the sender in here drops it on every way out, which ends the threads so that the scope can
        // return.
        let job_sender = job_sender;
        let (mut running, mut started) = (Vec::new(), 0);
        loop {
            while running.len() < threads.max(1)
                && let Some((ticket, job)) = task.next_job(&running)
            {
                running.push(ticket);
                if started < running.len() {
                    let outcome_sender = outcome_sender.clone();
                    let spawned =
                        std::thread::Builder::new().spawn_scoped(scope, move || work(outcome_sender));
                    spawned.map_err(|cause| AnalysisError(format!("cannot start a thread: {cause}")))?;
                    started += 1;
                }
                job_sender.send((ticket, job)).ok();
            }
            // If no job is running now, the task has none left.
            let Some((ticket, outcome)) = running.first().and_then(|_| outcomes.recv().ok()) else {
                return Ok(());
            };
            running.retain(|&other| other != ticket);
            task.record(ticket, outcome?);
            on_result(task)?;
        }
    })
}

/// As [`run_task`], under a progress bar.
pub fn run_with_bar<T: Task>(
    label: &'static str,
    task: &mut T,
    dataset: &Arc<Dataset>,
    threads: usize,
    mut on_result: impl FnMut(&T),
) -> Result<(), Failure> {
    let bar = progress_bar(label, task.progress().total);
    run_task(task, dataset, threads, |task| {
        bar.set_position(task.progress().done as u64);
        on_result(task);
        Ok(())
    })
}
