//! The goodness of fit of one network: the outlier test, and the simulations that correct it.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::error::require;
use super::found::parse_on;
use super::input::Dataset;
use super::job::first_open;
use super::{AnalysisError, Job, Outcome, Progress, Settings, Task, Ticket};
use crate::assess::{Outlier, corrected_p, outlier_z, outliers};
use crate::genes::recount;
use crate::model::{Expected, Rho, Simulator};
use crate::network::Network;
use crate::quartets::Quartets;
use crate::random::Purpose;

/// The data sets that one job simulates.
const BATCH: usize = 5;
const MAX_SIMULATIONS: usize = 100_000;
/// A table of site counts may claim millions of "genes". Long before this many, z has the
/// distribution that it has in the limit.
const MOST_GENES: f64 = 5000.0;
/// The outlying sets that are kept by name.
const LISTED: usize = 1000;

/// The outlier test on the data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Misfit {
    pub sets: usize,
    pub outlying_sets: usize,
    pub z: f64,
    /// The worst of them, worst first.
    pub outliers: Vec<Outlier>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Verdict {
    pub simulations: usize,
    pub sigma: f64,
    /// A small p means that the network does not explain the data.
    pub p: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GoodnessOfFit {
    /// The h of the scan at which the network was the best.
    pub h: usize,
    pub newick: String,
    pub(super) rho: Rho,
    pub(super) seed: u64,
    pub(super) simulations: usize,
    pub(super) misfit: Option<Misfit>,
    /// The z of each simulated data set, in batches.
    pub(super) batches: Vec<Option<Vec<f64>>>,
}

impl GoodnessOfFit {
    /// The settings give its seed and ρ.
    pub fn new(
        quartets: &Quartets,
        h: usize,
        newick: &str,
        simulations: usize,
        &Settings { seed, rho, .. }: &Settings,
    ) -> Result<Self, AnalysisError> {
        Self::is_possible(quartets, simulations)?;
        parse_on(newick, &quartets.taxa)?;
        let batches = vec![None; simulations.div_ceil(BATCH)];
        Ok(Self { h, newick: newick.into(), rho, seed, simulations, misfit: None, batches })
    }

    pub fn is_possible(quartets: &Quartets, simulations: usize) -> Result<(), AnalysisError> {
        require(quartets.has_gene_counts, || {
            "the test of fit needs each set's number of genes, and the table has no ngenes column".into()
        })?;
        require((1..=MAX_SIMULATIONS).contains(&simulations), || {
            format!("the number of simulations can be 1 to {MAX_SIMULATIONS}, not {simulations}")
        })
    }

    /// A gene's share of a CF is then a mean over its individuals, which varies less than the test assumes.
    pub fn caveat(dataset: &Dataset) -> Option<&'static str> {
        dataset.has_several_individuals().then_some(
            "With several individuals of a species this test is too lenient: a rejection stands, but a pass \
             says little. Leave out all but one of each for a sharper test.",
        )
    }

    pub fn seed(&self) -> u64 {
        self.seed
    }

    pub fn misfit(&self) -> Option<&Misfit> {
        self.misfit.as_ref()
    }

    /// From the simulations that are done.
    pub fn verdict(&self) -> Option<Verdict> {
        let simulated: Vec<f64> = self.batches.iter().flatten().flatten().copied().collect();
        let (sigma, p) = corrected_p(self.misfit.as_ref().filter(|_| !simulated.is_empty())?.z, &simulated);
        Some(Verdict { simulations: simulated.len(), sigma, p })
    }

    /// Checks a test that came from a file.
    pub(super) fn check(&self, quartets: &Quartets) -> Result<(), AnalysisError> {
        let fresh = Self::new(quartets, self.h, &self.newick, self.simulations, &Settings::default())?;
        require(fresh.batches.len() == self.batches.len(), || {
            "its simulations do not match their number".into()
        })
    }
}

impl Task for GoodnessOfFit {
    /// The ticket after those of the batches is for the test on the data.
    fn next_job(&self, running: &[Ticket]) -> Option<(Ticket, Job)> {
        let (newick, rho) = (self.newick.clone(), self.rho);
        if self.misfit.is_none() && !running.contains(&self.batches.len()) {
            return Some((self.batches.len(), Job::Outliers { newick, rho }));
        }
        let batch = first_open(&self.batches, running)?;
        let numbers = batch * BATCH..self.simulations.min((batch + 1) * BATCH);
        Some((batch, Job::Simulations { newick, rho, seed: self.seed, numbers }))
    }

    fn record(&mut self, ticket: Ticket, outcome: Outcome) {
        match (self.batches.get_mut(ticket), outcome) {
            (Some(batch), Outcome::Values(simulated)) => *batch = Some(simulated),
            (None, Outcome::Misfit(misfit)) => self.misfit = Some(misfit),
            _ => {}
        }
    }

    fn progress(&self) -> Progress {
        let done = usize::from(self.misfit.is_some()) + self.batches.iter().flatten().count();
        Progress { done, total: 1 + self.batches.len() }
    }
}

pub(super) fn misfit(quartets: &Quartets, network: &Network, rho: Rho) -> Misfit {
    let expected = Expected::new(network, rho);
    let (outlying_sets, z) = outlier_z(quartets, &expected);
    Misfit { sets: quartets.sets.len(), outlying_sets, z, outliers: outliers(quartets, &expected, LISTED) }
}

/// Each data set has the table's sets and its median number of genes. Nothing is refitted.
pub(super) fn simulated_z(
    quartets: &Quartets,
    network: &Network,
    rho: Rho,
    seed: u64,
    numbers: Range<usize>,
) -> Vec<f64> {
    let mut counts: Vec<f64> = quartets.sets.iter().map(|set| set.genes).collect();
    let genes = counts
        .select_nth_unstable_by(quartets.sets.len() / 2, f64::total_cmp)
        .1
        .clamp(1.0, MOST_GENES)
        .round() as usize;
    // The expected CFs count a missing length as 0, so the simulation must too.
    let mut rooted = network.root_anywhere().rooted;
    rooted.edges.iter_mut().for_each(|edge| edge.length = edge.length.or(Some(0.0)));
    let doubled = quartets.doubled();
    let individuals =
        |name: &str| 1 + usize::from(quartets.taxa.find(name).is_some_and(|taxon| doubled.contains(&taxon)));
    let (simulator, expected) = (Simulator::new(&rooted, rho, individuals), Expected::new(network, rho));
    let z = |number| {
        let mut rng = Purpose::Simulation.seeded(seed, number);
        outlier_z(&recount(quartets, simulator.topologies(&quartets.taxa, &mut rng).take(genes)), &expected).1
    };
    numbers.map(z).collect()
}
