//! Work for the workers: plans, which Stop ends, and single questions.

use futures::StreamExt;
use futures::stream::FuturesUnordered;
use js_sys::Date;

use super::{Action, Activity, Loaded, Order, TaskKind, Workbench};
use crate::workers::{Capacity, Question};
use quartweave::analysis::{Analysis, Job, Plan, Scheduler, Settings};
use quartweave::workbench::Failure;

/// The workers that are kept after a task. They are enough for the views' questions, and the others'
/// memory is better given back.
const IDLE_WORKERS: usize = 2;

impl Workbench {
    pub fn begin(&self, order: Order) {
        self.stop();
        self.work_on(order);
    }

    fn work_on(&self, order: Order) {
        self.send(Action::Begin(order, Date::now()));
        let Activity::Working { kind, .. } = self.latest().activity else { return };
        let Some(plan) = self.latest().plan(kind) else { return };
        let bench = self.clone();
        self.store.running.task.start(async move {
            if let Err(failure) = bench.complete(plan).await {
                bench.send(Action::Stop);
                return bench.send(Action::Report(Some(failure.into())));
            }
            // "Done" waits for the save, so that a reload straight after it finds everything.
            bench.wait_for_saves().await;
            bench.send(Action::Finish(Date::now()));
        });
    }

    /// Changes the settings, and brings what is shown into line where that takes no search.
    pub fn set(&self, settings: Settings) {
        let (before, networks) = (self.latest(), settings.constraints.networks);
        self.send(Action::Set(settings));
        if networks != before.settings.constraints.networks && !before.is_busy() {
            self.send(Action::FollowNetworks);
            // A scan that was galled from the start has not looked ahead from its level-1 networks.
            if self.latest().is_cut_off() && !before.is_cut_off() {
                self.begin(Order::GoOn(TaskKind::Scan));
            }
            self.complete_tests();
        }
    }

    /// Works out the p-values that an analysis lacks because an earlier release saved it.
    pub(super) fn complete_tests(&self) {
        let lacks_them = |analysis: &Analysis| analysis.scan().is_done() && !analysis.scan().is_tested();
        let state = self.latest();
        if state.report.is_some()
            && !state.is_doing(TaskKind::Scan)
            && state.analysis.as_deref().is_some_and(lacks_them)
        {
            self.work_on(Order::GoOn(TaskKind::Scan));
        }
    }

    /// Ends any reading, search or check.
    pub fn stop(&self) {
        self.store.running.reading.end();
        self.send(Action::Reading(None));
        self.stop_work();
    }

    pub(super) fn stop_work(&self) {
        self.store.running.task.end();
        self.store.running.rooting.end();
        self.send(Action::Stop);
    }

    /// Shows the best network at this h that can be rooted on the outgroup.
    pub fn show_compatible(&self, h: usize) {
        let Some(plan) = self.latest().analysis.as_ref().map(|analysis| analysis.scan().up_to(h).plan())
        else {
            return;
        };
        let bench = self.clone();
        self.store.running.rooting.start(async move {
            let found = bench.complete(plan).await.and_then(|()| {
                let found =
                    bench.latest().analysis.as_ref().and_then(|analysis| analysis.scan().fit(h)?.compatible);
                found.ok_or(Failure::Refused("no network was found that can be rooted there".into()))
            });
            bench.send(match found {
                Ok(found) => Action::TryFitted(found, "Rootable"),
                Err(failure) => Action::Report(Some(failure.into())),
            });
        });
    }

    pub async fn ask<Q: Question>(&self, question: Q) -> Result<Q::Answer, Failure> {
        let loaded = self.latest().loaded.clone().ok_or(Failure::Refused("there are no data".into()))?;
        self.store.pool.ask(&loaded.data, question).await
    }

    /// Starts the workers that a search will need, so that they hold the data by the time of Run.
    pub(super) fn prepare_workers(&self) {
        let state = self.latest();
        if let Some(loaded) = state.loaded.as_ref().filter(|_| state.report.is_none()) {
            self.store.pool.prepare(&loaded.data, worker_count(loaded, state.worker_limit));
        }
    }

    /// Keeps the workers busy with the jobs of a plan until there are none left.
    async fn complete(&self, plan: Plan) -> Result<(), Failure> {
        let (mut scheduler, mut running) = (Scheduler::new(plan), FuturesUnordered::new());
        loop {
            let jobs = self.next_jobs(&mut scheduler).into_iter();
            running.extend(jobs.map(|job| async move { (job.slot.clone(), self.ask(job).await) }));
            let Some((slot, outcome)) = running.next().await else { break };
            self.send_paced(Action::Record(slot, outcome?));
        }
        self.publish_progress();
        self.store.pool.trim(IDLE_WORKERS);
        Ok(())
    }

    fn next_jobs(&self, scheduler: &mut Scheduler) -> Vec<Job> {
        let state = self.latest();
        let (Some(loaded), Some(analysis)) = (&state.loaded, &state.analysis) else { return vec![] };
        scheduler.next_jobs(analysis.results(), worker_count(loaded, state.worker_limit))
    }
}

/// As many workers as the computer can bear, or as the user's `limit` allows.
fn worker_count(loaded: &Loaded, limit: Option<usize>) -> usize {
    Capacity::for_data(&loaded.data).workers.min(limit.unwrap_or(usize::MAX))
}
