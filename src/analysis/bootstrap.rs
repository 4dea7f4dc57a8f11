//! The bootstrap: a whole search on each of many resampled tables.

use rand::RngCore;
use serde::{Deserialize, Serialize};

use super::design::Design;
use super::error::require;
use super::fitted_network::parse_on;
use super::step::best_at_each_h;
use super::{AnalysisError, FittedNetwork, Job, Outcome, Progress, Scan, Settings, Shard, Task, Ticket};
use crate::assess::{Support, add_departures, draw_from_intervals, support};
use crate::fit::Coverage;
use crate::genes::recount;
use crate::input::Dataset;
use crate::model::{Evidence, Expected};
use crate::network::Network;
use crate::random::{Purpose, below};

/// The runs on each resampled table, unless the user asks for another number.
pub const REPLICATE_RUNS: usize = 3;
pub(super) const SEVERAL_BLOCKS: &str =
    "several blocks of sites, from a VCF or an alignment. A smaller window (--window) makes more";
const MAX_REPLICATES: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Resampling {
    /// One of each gene's bootstrap trees.
    BootstrapTrees,
    /// Each CF from within its credibility interval.
    Intervals,
    /// As many genes as there are, with replacement.
    Genes,
    /// The table, with the noise of as many genes simulated on the best network.
    Simulation,
    /// As many batches of blocks of sites as there are, with replacement.
    Blocks,
}

impl Resampling {
    /// The best first.
    pub const ALL: [Self; 5] =
        [Self::Blocks, Self::BootstrapTrees, Self::Genes, Self::Simulation, Self::Intervals];

    /// The best that the data allow.
    pub fn of(dataset: &Dataset, evidence: Evidence) -> Result<Self, AnalysisError> {
        Self::ALL.into_iter().find(|source| source.check(dataset, evidence).is_ok()).ok_or_else(|| {
            if dataset.blocks.is_some() || evidence == Evidence::Sites {
                return AnalysisError(format!("sites are linked, so a bootstrap needs {SEVERAL_BLOCKS}"));
            }
            AnalysisError(
                "these data hold nothing to resample: a bootstrap needs several gene trees, bootstrap trees for each \
                 gene, or a table with an ngenes column or credibility intervals (CF12_34_lo, CF12_34_hi, …)"
                    .into(),
            )
        })
    }

    pub fn check(self, dataset: &Dataset, evidence: Evidence) -> Result<(), AnalysisError> {
        let has_counts = dataset.quartets.has_gene_counts && dataset.genes.len() != 1;
        let (is_allowed, need) = match self {
            Self::BootstrapTrees => (!dataset.bootstrap_trees.is_empty(), "bootstrap trees for each gene"),
            Self::Genes => (dataset.genes.len() > 1, "several gene trees"),
            Self::Blocks => (dataset.blocks.is_some() && dataset.units() > 1, SEVERAL_BLOCKS),
            Self::Simulation if dataset.blocks.is_some() || evidence == Evidence::Sites => {
                (false, "genes: sites are linked, so their count is no sample size")
            }
            Self::Simulation => (has_counts, "several gene trees, or a table with an ngenes column"),
            Self::Intervals => (dataset.quartets.intervals.is_some(), "a table with credibility intervals"),
        };
        require(is_allowed, || format!("a bootstrap by {} needs {need}", self.describe()))
    }

    /// As the command line spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::BootstrapTrees => "bootstrap-trees",
            Self::Intervals => "intervals",
            Self::Genes => "genes",
            Self::Simulation => "simulation",
            Self::Blocks => "blocks",
        }
    }

    pub fn describe(self) -> &'static str {
        match self {
            Self::BootstrapTrees => "drawing one bootstrap tree for each gene",
            Self::Intervals => "drawing each CF within its credibility interval",
            Self::Genes => "resampling the genes",
            Self::Simulation => "adding the noise of genes simulated on the best network",
            Self::Blocks => "resampling the blocks of sites",
        }
    }

    pub fn caution(self) -> Option<&'static str> {
        (self == Self::Intervals).then_some(
            "Each CF is drawn by itself, although sets share genes, so the noise averages away: support will be \
             too high, and the range of γ far too narrow.",
        )
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bootstrap {
    /// Of the search on each table; its `hmax` is the bootstrap's h.
    pub(super) settings: Settings,
    pub(super) source: Resampling,
    /// The network on which genes are simulated, if that is the source.
    pub(super) simulated_on: Option<String>,
    /// The part of the replicates that is done here, if not all.
    pub(super) shard: Option<Shard>,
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
        let settings = scan.settings().for_resampled_data(&dataset.quartets, h, runs)?;
        let source = Resampling::of(dataset, settings.evidence)?;
        Self { settings, source, simulated_on: None, shard: None, replicates: vec![None; replicates] }
            .by(source, dataset, scan)
    }

    /// The same bootstrap, not yet begun, from another source. To simulate, the scan must have reached its h.
    pub fn by(self, source: Resampling, dataset: &Dataset, scan: &Scan) -> Result<Self, AnalysisError> {
        source.check(dataset, self.settings.evidence)?;
        let best = scan.best(self.h()).filter(|_| source == Resampling::Simulation);
        Ok(Self { source, simulated_on: best.map(|best| best.newick.clone()), ..self })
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

    /// Whether each replicate of the two is the same as the other's of that number.
    pub fn draws_like(&self, other: &Self) -> bool {
        (&self.settings, self.source, &self.simulated_on)
            == (&other.settings, other.source, &other.simulated_on)
    }

    /// Whether it has every replicate that the other has.
    pub(super) fn holds(&self, other: &Self) -> bool {
        let has = |number: usize| {
            self.draws_like(other) && self.replicates.get(number).is_some_and(Option::is_some)
        };
        (0..other.replicates.len()).all(|number| other.replicates[number].is_none() || has(number))
    }

    /// Takes the replicates of one that draws alike, even past the number that was asked for. A replicate
    /// follows from its number alone, so they are the ones that it would make itself.
    pub(super) fn take_over(&mut self, other: &Self) {
        for (number, found) in other.replicates.iter().enumerate().filter(|(_, found)| found.is_some()) {
            self.replicates.resize(self.replicates.len().max(number + 1), None);
            self.replicates[number].clone_from(found);
        }
    }

    /// Without the replicates past the first so many.
    pub fn cut_to(mut self, replicates: usize) -> Self {
        self.replicates.truncate(replicates);
        self
    }

    /// Those that are done, in order.
    pub fn replicates(&self) -> impl Iterator<Item = &FittedNetwork> {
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
        let (settings, simulated_on) = (self.settings.clone(), self.simulated_on.clone());
        Some((number, Job::Replicate { settings, source: self.source, simulated_on, number }))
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
