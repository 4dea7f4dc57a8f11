//! Tests whether one network explains the data, by the outlier test of Cai and Ané (2021).
//!
//! Its statistic, z, measures the excess of 4-taxon sets that the network does not explain. Sets share genes,
//! so z is not standard normal. It is compared with the z of data sets that are simulated on the network.

use serde::{Deserialize, Serialize};

use super::error::require;
use super::fitted_network::parse_on;
use super::job::first_open;
use super::{AnalysisError, Job, Misfit, Outcome, Progress, Settings, Task, Ticket};
use crate::assess::Discrepancy;
use crate::input::Dataset;
use crate::model::{Evidence, Rho};
use crate::network::Network;

/// How many data sets one job simulates. They make one batch.
const SIMULATIONS_PER_JOB: usize = 5;
const MAX_SIMULATIONS: usize = 100_000;

/// The result of the test.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct TestResult {
    /// How many simulated data sets it rests on.
    pub simulations: usize,
    /// The root mean square of the simulated z. It would be about 1 if the sets were independent.
    pub sigma: f64,
    /// A small p means that the network does not explain the data.
    pub p: f64,
}

/// The test of one network, so far. As a [`Task`], it hands out the test on the data and then the
/// simulations.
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
    /// The mean G statistic of each simulated data set, in the same batches. A batch from release 0.1 has
    /// none.
    pub(super) mean_gs: Vec<Vec<f64>>,
}

impl GoodnessOfFit {
    /// Plans the test of a network. Of the settings it takes the seed and ρ.
    pub fn new(
        dataset: &Dataset,
        h: usize,
        newick: &str,
        simulations: usize,
        settings: &Settings,
    ) -> Result<Self, AnalysisError> {
        Self::is_possible(dataset, settings, simulations)?;
        parse_on(newick, &dataset.quartets.taxa)?;
        let Settings { seed, rho, .. } = *settings;
        let batches = vec![None; simulations.div_ceil(SIMULATIONS_PER_JOB)];
        Ok(Self {
            h,
            newick: newick.into(),
            rho,
            seed,
            simulations,
            misfit: None,
            mean_gs: vec![vec![]; batches.len()],
            batches,
        })
    }

    /// Refuses data that cannot be tested. A caller can ask this before it spends time on a search.
    pub fn is_possible(
        dataset: &Dataset,
        settings: &Settings,
        simulations: usize,
    ) -> Result<(), AnalysisError> {
        require(dataset.blocks.is_none() && settings.evidence == Evidence::Genes, || {
            "the test of fit is not valid for sites: it counts independent genes, and sites are linked. The bootstrap, \
             cross-validation and each reticulation's D statistic go by blocks, and are valid"
                .into()
        })?;
        require(dataset.quartets.has_gene_counts, || {
            "the test of fit needs each set's number of genes, and the table has no ngenes column".into()
        })?;
        require((1..=MAX_SIMULATIONS).contains(&simulations), || {
            format!("the number of simulations can be 1 to {MAX_SIMULATIONS}, not {simulations}")
        })
    }

    /// A warning for a table whose CFs are means over individuals. Without the gene trees, nothing tells how
    /// many individuals stand behind each CF, so the simulations cannot be sampled alike.
    pub fn caveat(dataset: &Dataset) -> Option<&'static str> {
        (dataset.genes.is_empty() && dataset.has_several_individuals()).then_some(
            "This table's CFs are means over several individuals, which cannot be simulated from the table alone. \
             The test is then too lenient: a rejection stands, but a pass says little. Give the gene trees instead.",
        )
    }

    /// Whether it tests this topology, however that is rooted.
    pub fn is_of(&self, network: &Network) -> bool {
        self.newick.parse::<Network>().is_ok_and(|own| own.fingerprint() == network.fingerprint())
    }

    /// Whether finishing this test would give the same result as doing the other afresh. That is not so for
    /// one from release 0.1, which simulated in another way. Such a test is known by its lack of mean G.
    pub(super) fn can_be_resumed_as(&self, other: &Self) -> bool {
        let plan = |test: &Self| (test.h, test.newick.clone(), test.rho, test.seed, test.simulations);
        let has_means =
            self.batches.iter().zip(&self.mean_gs).all(|(batch, means)| batch.is_none() || !means.is_empty());
        plan(self) == plan(other) && has_means
    }

    pub fn simulations(&self) -> usize {
        self.simulations
    }

    pub fn seed(&self) -> u64 {
        self.seed
    }

    pub fn misfit(&self) -> Option<&Misfit> {
        self.misfit.as_ref()
    }

    /// The result from the simulations that are done, once the data have been tested too.
    pub fn verdict(&self) -> Option<TestResult> {
        let mut simulated = Vec::new();
        for (batch, mean_gs) in self.batches.iter().zip(&self.mean_gs) {
            let mean_gs = mean_gs.iter().copied().chain(std::iter::repeat(f64::INFINITY));
            simulated
                .extend(batch.iter().flatten().zip(mean_gs).map(|(&z, mean_g)| Discrepancy { z, mean_g }));
        }
        let &Misfit { z, mean_g, .. } = self.misfit.as_ref().filter(|_| !simulated.is_empty())?;
        let sigma =
            (simulated.iter().map(|other| other.z * other.z).sum::<f64>() / simulated.len() as f64).sqrt();
        Some(TestResult { simulations: simulated.len(), sigma, p: Discrepancy { z, mean_g }.p(&simulated) })
    }

    /// Checks a test that came from a file.
    pub(super) fn check(&self, dataset: &Dataset) -> Result<(), AnalysisError> {
        let fresh = Self::new(dataset, self.h, &self.newick, self.simulations, &Settings::default())?;
        require([self.batches.len(), self.mean_gs.len()] == [fresh.batches.len(); 2], || {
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
        let numbers = batch * SIMULATIONS_PER_JOB..self.simulations.min((batch + 1) * SIMULATIONS_PER_JOB);
        Some((batch, Job::Simulations { newick, rho, seed: self.seed, numbers }))
    }

    fn record(&mut self, ticket: Ticket, outcome: Outcome) {
        match (self.batches.get_mut(ticket), outcome) {
            (Some(batch), Outcome::Discrepancies(simulated)) => {
                *batch = Some(simulated.iter().map(|discrepancy| discrepancy.z).collect());
                self.mean_gs[ticket] = simulated.iter().map(|discrepancy| discrepancy.mean_g).collect();
            }
            (None, Outcome::Misfit(misfit)) => self.misfit = Some(misfit),
            _ => {}
        }
    }

    fn progress(&self) -> Progress {
        let done = usize::from(self.misfit.is_some()) + self.batches.iter().flatten().count();
        Progress { done, total: 1 + self.batches.len() }
    }
}
