//! Runs a task's jobs on threads.

use std::sync::{Arc, Mutex, PoisonError, mpsc};

use crate::analysis::{AnalysisError, Engine, Job, Task, Ticket};
use crate::input::Dataset;

/// Calls `on_result` after each job, on this thread. An error from it, or from a job, ends the task.
pub fn run_task<T: Task, E: From<AnalysisError>>(
    task: &mut T,
    dataset: &Arc<Dataset>,
    threads: usize,
    mut on_result: impl FnMut(&T) -> Result<(), E>,
) -> Result<(), E> {
    let (offer, offered) = mpsc::channel::<(Ticket, Job)>();
    let (report, reports) = mpsc::channel();
    let offered = Mutex::new(offered);
    let work = |report: mpsc::Sender<_>| {
        let mut engine = Engine::new(Arc::clone(dataset));
        let next = || offered.lock().unwrap_or_else(PoisonError::into_inner).recv();
        while let Ok((ticket, job)) = next() {
            // Were a panic not reported, the task would wait for this job for ever.
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| engine.run(&job)));
            let outcome = outcome
                .unwrap_or_else(|_| Err(AnalysisError("the engine failed; please report this".into())));
            if report.send((ticket, outcome)).is_err() {
                break;
            }
        }
    };
    std::thread::scope(|scope| {
        // Dropped on the way out, which ends the threads.
        let offer = offer;
        let (mut running, mut started) = (Vec::new(), 0);
        loop {
            while running.len() < threads.max(1)
                && let Some((ticket, job)) = task.next_job(&running)
            {
                running.push(ticket);
                if started < running.len() {
                    let report = report.clone();
                    let spawned = std::thread::Builder::new().spawn_scoped(scope, move || work(report));
                    spawned.map_err(|cause| AnalysisError(format!("cannot start a thread: {cause}")))?;
                    started += 1;
                }
                offer.send((ticket, job)).ok();
            }
            let Some((ticket, outcome)) = running.first().and_then(|_| reports.recv().ok()) else {
                return Ok(());
            };
            running.retain(|&other| other != ticket);
            task.record(ticket, outcome?);
            on_result(task)?;
        }
    })
}
