//! Work for the workers: tasks, which Stop ends, and single questions.

use std::time::Duration;

use futures::StreamExt;
use futures::future::select;
use futures::stream::FuturesUnordered;
use gloo::timers::future::sleep;
use js_sys::Date;

use super::{Action, Activity, Loaded, Plan, TaskKind, Trouble, Workbench};
use crate::workers::{Capacity, Question};
use quartweave::analysis::{FittedNetwork, Job, Outcome, Settings, Tried};
use quartweave::input::Networks;
use quartweave::workbench::Failure;

/// The most networks of one file that are fitted. A longer list would be of no use.
pub(super) const MOST_FITTED: usize = 100;

/// The workers that are kept after a task. They are enough for the views' questions, and the others'
/// memory is better given back.
const IDLE_WORKERS: usize = 2;
/// How long a finished task waits for its results to be saved, in case storage hangs.
const LONGEST_SAVE: Duration = Duration::from_secs(2);

impl Workbench {
    pub fn begin(&self, plan: Plan) {
        self.stop();
        self.send(Action::Begin(plan, Date::now()));
        let Activity::Working { kind, .. } = self.latest().activity else { return };
        self.in_foreground(async move |bench| {
            bench.complete(kind).await.map_err(Trouble::Failed)?;
            // "Done" waits for the save, so that a reload straight after it finds everything.
            select(Box::pin(bench.finish_saving()), sleep(LONGEST_SAVE)).await;
            bench.send(Action::Finish(Date::now()));
            Ok(())
        });
    }

    /// Changes the settings, and brings what is shown into line where that takes no search.
    pub fn set(&self, settings: Settings) {
        let (before, networks) = (self.latest(), settings.networks);
        self.send(Action::Set(settings));
        if let Some(trial) = before.trials.last().filter(|_| self.latest().model() != before.model()) {
            self.show_answer(self.refit_job(trial.newick.clone()), Action::Retry);
        }
        if networks != before.settings.networks && !before.is_busy() {
            self.send(Action::FollowNetworks);
            // A scan that was galled from the start has not looked ahead from its level-1 networks.
            if self.latest().is_cut_off() && !before.is_cut_off() {
                self.begin(Plan::GoOn(TaskKind::Scan));
            }
        }
    }

    /// Changes the settings, and searches with them.
    pub fn search(&self, settings: Settings) {
        self.send(Action::Set(settings));
        self.begin(Plan::Scan);
    }

    pub fn stop(&self) {
        self.store.foreground.end();
        self.send(Action::Stop);
    }

    /// Fits a network's lengths and γ, and shows it in place of the best.
    pub fn refit(&self, newick: String, origin: &'static str) {
        self.show_answer(self.refit_job(newick), move |found| Action::Try(found, origin));
    }

    /// Fits each network of a file, lists it among those tried, and shows the first.
    pub(super) fn refit_all(&self, read: &Networks) {
        let (bench, state) = (self.clone(), self.latest());
        let networks: Vec<_> =
            read.numbers.iter().copied().zip(read.networks.clone()).take(MOST_FITTED).collect();
        self.store.refit.start(async move {
            let (Some(dataset), model) = (state.dataset(), state.model()) else { return };
            for (number, given) in networks {
                let answer =
                    bench.ask(Job::Refit { newick: dataset.on_species(&given).0.newick, model }).await;
                match answer {
                    _ if bench.latest().generation != state.generation => return,
                    Ok(Outcome::Network(found)) => {
                        let name = format!("{} of {}", number, given.file);
                        bench.send(Action::List(Tried { name, found: found.clone(), model }));
                        if number == 1 {
                            bench.send(Action::Try(found, "Network"));
                        }
                    }
                    Ok(_) => {}
                    Err(Failure::Refused(cause)) => {
                        bench.send(Action::Report(Some(given.blame(cause).into())))
                    }
                    Err(crash) => return bench.send(Action::Report(Some(crash.into()))),
                }
            }
        });
    }

    /// Shows the best network at this h that can be rooted on the outgroup.
    pub fn show_compatible(&self, h: usize) {
        let Some(results) = self.latest().results.clone() else { return };
        let show = |found| Action::Try(found, "Rootable");
        match results.fits.get(h).and_then(|fit| fit.compatible.clone()) {
            Some(found) => self.send(show(found)),
            None => self.show_answer(results.analysis.scan.compatible_job(h), show),
        }
    }

    fn refit_job(&self, newick: String) -> Job {
        Job::Refit { newick, model: self.latest().model() }
    }

    /// Runs a job that gives a network, and sends the `action` for it, unless another analysis has begun by
    /// then.
    fn show_answer(&self, job: Job, action: impl FnOnce(FittedNetwork) -> Action + 'static) {
        let (bench, generation) = (self.clone(), self.latest().generation);
        self.store.refit.start(async move {
            match bench.ask(job).await {
                Ok(Outcome::Network(found)) if bench.latest().generation == generation => {
                    bench.send(action(found))
                }
                Ok(_) => {}
                Err(failure) => bench.send(Action::Report(Some(Trouble::Failed(failure)))),
            }
        });
    }

    pub async fn ask<Q: Question>(&self, question: Q) -> Result<Q::Answer, Failure> {
        let loaded = self.latest().loaded.clone().ok_or(Failure::Refused("there are no data".into()))?;
        self.store.pool.ask(&loaded.data, question).await
    }

    /// Starts the workers that a search will need, so that they hold the data by the time of Run.
    pub(super) fn prepare_workers(&self) {
        let state = self.latest();
        if let Some(loaded) = state.loaded.as_ref().filter(|_| state.results.is_none()) {
            let workers = worker_count(loaded, state.worker_limit);
            self.store.pool.prepare(&loaded.data, workers);
        }
    }

    /// Runs what Stop can end, in place of any other such thing.
    pub(super) fn in_foreground(&self, effect: impl AsyncFnOnce(&Self) -> Result<(), Trouble> + 'static) {
        let bench = self.clone();
        self.store.foreground.start(async move {
            if let Err(trouble) = effect(&bench).await {
                bench.send(Action::Stop);
                bench.send(Action::Report(Some(trouble)));
            }
        });
    }

    /// Keeps the workers busy with the jobs of some tasks until there are none left.
    async fn complete(&self, kind: TaskKind) -> Result<(), Failure> {
        let (mut jobs, mut running) = (FuturesUnordered::new(), Vec::new());
        loop {
            let state = self.latest();
            let (Some(loaded), Some(results)) = (&state.loaded, &state.results) else { return Ok(()) };
            let workers = worker_count(loaded, state.worker_limit);
            while running.len() < workers
                && let Some((id, job)) = results.next_job(kind, &running)
            {
                running.push(id);
                jobs.push(async move { (id, self.ask(job).await) });
            }
            let Some((id, outcome)) = jobs.next().await else { break };
            running.retain(|&other| other != id);
            self.send_paced(Action::Record(kind, id, outcome?));
        }
        self.publish();
        self.store.pool.trim(IDLE_WORKERS);
        Ok(())
    }
}

/// As many workers as the computer can bear, or as the user's `limit` allows.
fn worker_count(loaded: &Loaded, limit: Option<usize>) -> usize {
    Capacity::for_data(&loaded.data).workers.min(limit.unwrap_or(usize::MAX))
}
