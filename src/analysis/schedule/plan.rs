//! Which slots are wanted, and which of their jobs is next.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Inputs, Job, Key, Results, Shard, Slot};
use crate::analysis::scan::Subject;
use crate::analysis::{Scan, Settings};
use crate::loci::Locus;

/// The first so many slots under a key.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Series {
    pub key: Key,
    pub count: usize,
    /// The part of them that is done here, if not all.
    pub shard: Option<Shard>,
}

/// How many of the wanted slots are full.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    pub done: usize,
    pub total: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Plan {
    /// A scan of these data. What it needs next depends on what it has found.
    Scan { data: Subject, settings: Box<Settings> },
    /// The gene tree of each locus.
    GeneTrees { key: Box<Key>, loci: Arc<[Locus]> },
    /// Series whose jobs build on no other results.
    Listed(Vec<Series>),
}

/// Hands out the jobs of a plan.
pub struct Scheduler {
    plan: Plan,
    running: Vec<Slot>,
}

impl Series {
    pub fn of(key: Key, count: usize) -> Self {
        Self { key, count, shard: None }
    }

    fn numbers(&self) -> impl Iterator<Item = usize> {
        (0..self.count).filter(|&number| self.shard.is_none_or(|shard| shard.holds(number)))
    }

    fn empty_slots(&self, results: &Results) -> impl Iterator<Item = usize> {
        let slots = results.slots(&self.key);
        self.numbers().filter(|&number| slots.get(number).is_none_or(Option::is_none))
    }

    pub fn progress(&self, results: &Results) -> Progress {
        let total = self.numbers().count();
        Progress { done: total - self.empty_slots(results).count(), total }
    }
}

impl Progress {
    pub fn is_done(self) -> bool {
        self.done == self.total
    }
}

impl Plan {
    /// The series that are wanted by now, the most urgent first.
    pub fn series(&self, results: &Results) -> Vec<Series> {
        match self {
            Self::Scan { data, settings } => Scan::new(*data, settings, results).series(),
            Self::GeneTrees { key, loci } => vec![Series::of(Key::clone(key), loci.len())],
            Self::Listed(series) => series.clone(),
        }
    }

    pub fn progress(&self, results: &Results) -> Progress {
        let each = self.series(results).into_iter().map(|series| series.progress(results));
        each.fold(Progress::default(), |sum, next| Progress {
            done: sum.done + next.done,
            total: sum.total + next.total,
        })
    }

    /// The job for a slot, once all that it builds on is there.
    fn job(&self, slot: Slot, results: &Results) -> Option<Job> {
        match self {
            Self::Scan { data, settings } => {
                Some(Job { from: Scan::new(*data, settings, results).inputs(&slot)?, slot })
            }
            Self::GeneTrees { loci, .. } => {
                Some(Job { from: Inputs::Locus(loci.get(slot.number)?.clone()), slot })
            }
            Self::Listed(_) => Some(slot.into()),
        }
    }
}

impl Scheduler {
    pub fn new(plan: Plan) -> Self {
        Self { plan, running: vec![] }
    }

    /// The jobs to start now, so that up to so many `workers` are busy. A job counts as running until its slot is
    /// full. The plan is done when none is running and this gives none.
    pub fn next_jobs(&mut self, results: &Results, workers: usize) -> Vec<Job> {
        self.running.retain(|slot| results.get(&slot.key, slot.number).is_none());
        let mut jobs = Vec::new();
        for series in self.plan.series(results) {
            for number in series.empty_slots(results) {
                if self.running.len() >= workers.max(1) {
                    return jobs;
                }
                let slot = series.key.clone().slot(number);
                if !self.running.contains(&slot)
                    && let Some(job) = self.plan.job(slot, results)
                {
                    self.running.push(job.slot.clone());
                    jobs.push(job);
                }
            }
        }
        jobs
    }
}
