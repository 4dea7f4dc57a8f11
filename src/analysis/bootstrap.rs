//! The bootstrap: a whole search on each of many resampled tables.

use rand::RngCore;
use serde::{Deserialize, Serialize};

use super::error::require;
use super::input::Dataset;
use super::step::best_at_each_h;
use super::{AnalysisError, Found, Job, Outcome, Progress, Scan, Settings, Shard, Task, Ticket};
use crate::assess::{Support, draw_from_intervals, support};
use crate::fit::Coverage;
use crate::genes::recount;
use crate::network::Network;
use crate::random::{Purpose, below};

/// The runs on each resampled table, unless the user asks for another number.
pub const REPLICATE_RUNS: usize = 3;
const MAX_REPLICATES: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Source {
    /// One of each gene's bootstrap trees.
    BootstrapTrees,
    /// Each CF from within its credibility interval.
    Intervals,
    /// As many genes as there are, with replacement.
    Genes,
}

impl Source {
    /// The first that the data allow.
    pub fn of(dataset: &Dataset) -> Result<Self, AnalysisError> {
        let allowed = [
            (Self::BootstrapTrees, !dataset.bootstrap_trees.is_empty()),
            (Self::Intervals, dataset.quartets.intervals.is_some()),
            (Self::Genes, dataset.genes.len() > 1),
        ];
        allowed.into_iter().find_map(|(source, is_allowed)| is_allowed.then_some(source)).ok_or_else(|| {
            AnalysisError(
                "these data hold nothing to resample: a bootstrap needs a table with credibility intervals \
                 (CF12_34_lo, CF12_34_hi, …), several gene trees, or bootstrap trees for each gene"
                    .into(),
            )
        })
    }

    pub fn describe(self) -> &'static str {
        match self {
            Self::BootstrapTrees => "drawing one bootstrap tree for each gene",
            Self::Intervals => "drawing each CF within its credibility interval",
            Self::Genes => "resampling the genes",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bootstrap {
    /// Of the search on each table; its `hmax` is the bootstrap's h.
    pub(super) settings: Settings,
    pub(super) source: Source,
    /// The part of the replicates that is done here, if not all.
    pub(super) shard: Option<Shard>,
    pub(super) replicates: Vec<Option<Found>>,
}

impl Bootstrap {
    /// Replicates follow the scan's settings, but not its start or its results: each begins from a
    /// tree of its own data, so that none leans toward the best network.
    pub fn new(
        dataset: &Dataset,
        scan: &Scan,
        h: usize,
        replicates: usize,
        runs: usize,
    ) -> Result<Self, AnalysisError> {
        require((1..=MAX_REPLICATES).contains(&replicates), || {
            format!("the number of replicates can be 1 to {MAX_REPLICATES}, not {replicates}")
        })?;
        let settings = scan.settings().for_resampled_data(&dataset.quartets, h, runs)?;
        Ok(Self { settings, source: Source::of(dataset)?, shard: None, replicates: vec![None; replicates] })
    }

    pub fn h(&self) -> usize {
        self.settings.hmax
    }

    pub fn runs(&self) -> usize {
        self.settings.runs
    }

    pub fn source(&self) -> Source {
        self.source
    }

    /// Those that are done, in order.
    pub fn replicates(&self) -> impl Iterator<Item = &Found> {
        self.replicates.iter().flatten()
    }

    /// From the replicates that are done.
    pub fn support(&self, reference: &Network, coverage: &Coverage) -> Support {
        support(
            reference,
            &self.replicates().filter_map(|found| found.network().ok()).collect::<Vec<_>>(),
            coverage,
        )
    }

    fn ours(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.replicates.len()).filter(|&number| self.shard.is_none_or(|shard| shard.holds(number)))
    }
}

impl Task for Bootstrap {
    fn next_job(&self, running: &[Ticket]) -> Option<(Ticket, Job)> {
        let number =
            self.ours().find(|number| self.replicates[*number].is_none() && !running.contains(number))?;
        Some((number, Job::Replicate { settings: self.settings.clone(), source: self.source, number }))
    }

    fn record(&mut self, ticket: Ticket, outcome: Outcome) {
        if let (Some(slot), Outcome::Network(found)) = (self.replicates.get_mut(ticket), outcome) {
            *slot = Some(found);
        }
    }

    fn progress(&self) -> Progress {
        let done = self.ours().filter(|&number| self.replicates[number].is_some());
        Progress { done: done.count(), total: self.ours().count() }
    }
}

pub(super) fn replicate(
    dataset: &Dataset,
    settings: &Settings,
    source: Source,
    number: usize,
) -> Result<Found, AnalysisError> {
    let mut rng = Purpose::Replicate.seeded(settings.seed, number);
    let Dataset { quartets, genes, bootstrap_trees, .. } = dataset;
    let resampled = match source {
        Source::Intervals => draw_from_intervals(quartets, &mut rng),
        Source::Genes => Some(recount(quartets, genes.iter().map(|_| &genes[below(&mut rng, genes.len())]))),
        Source::BootstrapTrees => {
            Some(recount(quartets, bootstrap_trees.iter().map(|trees| &trees[below(&mut rng, trees.len())])))
        }
    };
    let settings = Settings { seed: rng.next_u64(), ..settings.clone() };
    let best = resampled
        .filter(|table| !table.sets.is_empty())
        .map(|table| best_at_each_h(table, &settings))
        .transpose()?;
    best.and_then(|mut best| best.pop())
        .ok_or_else(|| AnalysisError(format!("replicate {} resolves no 4-taxon set", number + 1)))
}
