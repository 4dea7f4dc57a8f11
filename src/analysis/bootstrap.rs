//! The bootstrap: a whole search on each of many resampled tables.

use rand::RngCore;
use serde::{Deserialize, Serialize};

use super::design::Design;
use super::error::require;
use super::fitted_network::parse_on;
use super::scan::best_at_each_h;
use super::{
    AnalysisError, FittedNetwork, Job, Outcome, Progress, Resampling, Scan, Settings, Shard, Task, Ticket,
};
use crate::assess::{Support, add_departures, draw_from_intervals, support};
use crate::fit::Coverage;
use crate::genes::recount;
use crate::input::Dataset;
use crate::model::Expected;
use crate::network::Network;
use crate::random::{Purpose, below};

/// The runs on each resampled table, unless the user asks for another number.
pub const REPLICATE_RUNS: usize = 3;
const MAX_REPLICATES: usize = 100_000;

/// The replicates of a bootstrap at one h. As a [`Task`], it hands out a job for each that is missing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bootstrap {
    /// The settings of the search on each resampled table. Their `hmax` is the bootstrap's h.
    pub(super) settings: Settings,
    pub(super) source: Resampling,
    /// The network on which genes are simulated, if that is the source.
    pub(super) simulated_on: Option<String>,
    /// The part of the replicates that is done here, if not all.
    pub(super) shard: Option<Shard>,
    /// The best network of each replicate, by its number, once it is done.
    pub(super) replicates: Vec<Option<FittedNetwork>>,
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
        let settings = scan.settings_for_resampled_data(&dataset.quartets, h, runs)?;
        let source = Resampling::of(dataset, settings.evidence)?;
        Self { settings, source, simulated_on: None, shard: None, replicates: vec![None; replicates] }
            .by(source, dataset, scan)
    }

    /// Changes the way of resampling of a bootstrap that has not begun. Simulation needs the best network, so
    /// for that the scan must have reached the bootstrap's h.
    pub fn by(self, source: Resampling, dataset: &Dataset, scan: &Scan) -> Result<Self, AnalysisError> {
        source.check(dataset, self.settings.evidence)?;
        let best = scan.best(self.h()).filter(|_| source == Resampling::Simulation);
        Ok(Self { source, simulated_on: best.map(|best| best.newick.clone()), ..self })
    }

    /// Limits the work to one share of the replicates, or with `None` lifts that limit.
    pub fn sharded(self, shard: Option<Shard>) -> Self {
        Self { shard, ..self }
    }

    pub fn h(&self) -> usize {
        self.settings.hmax
    }

    pub fn runs(&self) -> usize {
        self.settings.runs
    }

    pub fn source(&self) -> Resampling {
        self.source
    }

    /// Whether the two bootstraps would give the same network for each replicate number.
    pub fn draws_like(&self, other: &Self) -> bool {
        (&self.settings, self.source, &self.simulated_on)
            == (&other.settings, other.source, &other.simulated_on)
    }

    /// Whether it has every replicate that the other has.
    pub(super) fn includes(&self, other: &Self) -> bool {
        let has = |number: usize| {
            self.draws_like(other) && self.replicates.get(number).is_some_and(Option::is_some)
        };
        (0..other.replicates.len()).all(|number| other.replicates[number].is_none() || has(number))
    }

    /// Copies the finished replicates of a bootstrap that [draws alike](Self::draws_like), even past the
    /// number that was asked for. A replicate follows from its number alone, so they are the ones that this
    /// would make itself.
    pub(super) fn take_over(&mut self, other: &Self) {
        for (number, found) in other.replicates.iter().enumerate().filter(|(_, found)| found.is_some()) {
            self.replicates.resize(self.replicates.len().max(number + 1), None);
            self.replicates[number].clone_from(found);
        }
    }

    /// Keeps only the first so many replicates.
    pub fn cut_to(mut self, replicates: usize) -> Self {
        self.replicates.truncate(replicates);
        self
    }

    /// The networks of the replicates that are done, in order.
    pub fn replicates(&self) -> impl Iterator<Item = &FittedNetwork> {
        self.replicates.iter().flatten()
    }

    /// The support that the finished replicates give to each part of the `reference` network.
    pub fn support(&self, reference: &Network, coverage: &Coverage) -> Support {
        support(
            reference,
            &self.replicates().filter_map(|found| found.network().ok()).collect::<Vec<_>>(),
            coverage,
        )
    }

    /// The numbers of the replicates that are to be done here: all, unless this is one share.
    fn numbers_in_shard(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.replicates.len()).filter(|&number| self.shard.is_none_or(|shard| shard.holds(number)))
    }
}

impl Task for Bootstrap {
    fn next_job(&self, running: &[Ticket]) -> Option<(Ticket, Job)> {
        let number = self
            .numbers_in_shard()
            .find(|number| self.replicates[*number].is_none() && !running.contains(number))?;
        let (settings, simulated_on) = (self.settings.clone(), self.simulated_on.clone());
        Some((number, Job::Replicate { settings, source: self.source, simulated_on, number }))
    }

    fn record(&mut self, ticket: Ticket, outcome: Outcome) {
        if let (Some(slot), Outcome::Network(found)) = (self.replicates.get_mut(ticket), outcome) {
            *slot = Some(found);
        }
    }

    fn progress(&self) -> Progress {
        let done = self.numbers_in_shard().filter(|&number| self.replicates[number].is_some());
        Progress { done: done.count(), total: self.numbers_in_shard().count() }
    }
}

/// Resamples the data and searches the new table from h = 0 up. All its draws follow from the seed and
/// `number`.
pub(super) fn replicate(
    dataset: &Dataset,
    settings: &Settings,
    source: Resampling,
    simulated_on: Option<&str>,
    number: usize,
) -> Result<FittedNetwork, AnalysisError> {
    let mut rng = Purpose::Replicate.seeded(settings.seed, number);
    let Dataset { quartets, bootstrap_trees, .. } = dataset;
    let resampled = match source {
        Resampling::Simulation => {
            let newick =
                simulated_on.ok_or_else(|| AnalysisError("the scan has no network to simulate on".into()))?;
            let network = parse_on(newick, &quartets.taxa)?;
            let simulated = Design::new(dataset, &network, settings.rho).table(&mut rng);
            Some(add_departures(quartets, &simulated, &Expected::new(&network, settings.rho)))
        }
        Resampling::Intervals => draw_from_intervals(quartets, &mut rng),
        Resampling::Genes | Resampling::Blocks => Some(
            dataset.recount(quartets, &mut (0..dataset.units()).map(|_| below(&mut rng, dataset.units()))),
        ),
        Resampling::BootstrapTrees => {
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
