//! The goodness of fit of one network: the outlier test, and the simulations that correct it.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::design::Design;
use super::error::require;
use super::fitted_network::parse_on;
use super::job::first_open;
use super::{AnalysisError, Job, Outcome, Progress, Settings, Task, Ticket};
use crate::assess::{Discrepancy, Outlier, outliers};
use crate::input::Dataset;
use crate::model::{Evidence, Expected, Rho};
use crate::network::Network;
use crate::quartets::Quartets;
use crate::random::Purpose;

/// The data sets that one job simulates.
const BATCH: usize = 5;
const MAX_SIMULATIONS: usize = 100_000;
/// The outlying sets that are kept by name.
const LISTED: usize = 1000;

/// The outlier test on the data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Misfit {
    pub sets: usize,
    pub outlying_sets: usize,
    pub z: f64,
    /// See [`Discrepancy`]. It is 0 if it was not kept, which makes a tie count against rejection.
    pub mean_g: f64,
    /// The worst of them, worst first.
    pub outliers: Vec<Outlier>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Verdict {
    pub simulations: usize,
    /// The root mean square of their z.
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
    /// The mean G of each, in the same batches, where it was kept.
    pub(super) mean_gs: Vec<Vec<f64>>,
}

impl GoodnessOfFit {
    /// The settings give its seed and ρ.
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
        let batches = vec![None; simulations.div_ceil(BATCH)];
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

    /// Without the gene trees, nothing tells how many individuals stand behind each CF.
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

    /// Whether, once it is done, it is the other. Release 0.1 simulated in another way, and kept no mean G.
    pub(super) fn leads_to(&self, other: &Self) -> bool {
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

    /// From the simulations that are done.
    pub fn verdict(&self) -> Option<Verdict> {
        let mut simulated = Vec::new();
        for (batch, mean_gs) in self.batches.iter().zip(&self.mean_gs) {
            let mean_gs = mean_gs.iter().copied().chain(std::iter::repeat(f64::INFINITY));
            simulated
                .extend(batch.iter().flatten().zip(mean_gs).map(|(&z, mean_g)| Discrepancy { z, mean_g }));
        }
        let &Misfit { z, mean_g, .. } = self.misfit.as_ref().filter(|_| !simulated.is_empty())?;
        let sigma =
            (simulated.iter().map(|other| other.z * other.z).sum::<f64>() / simulated.len() as f64).sqrt();
        Some(Verdict { simulations: simulated.len(), sigma, p: Discrepancy { z, mean_g }.p(&simulated) })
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
        let numbers = batch * BATCH..self.simulations.min((batch + 1) * BATCH);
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

pub(super) fn misfit(quartets: &Quartets, network: &Network, rho: Rho) -> Misfit {
    let expected = Expected::new(network, rho);
    let (outlying_sets, Discrepancy { z, mean_g }) = Discrepancy::of(quartets, &expected);
    Misfit {
        sets: quartets.sets.len(),
        outlying_sets,
        z,
        mean_g,
        outliers: outliers(quartets, &expected, LISTED),
    }
}

/// Each data set is sampled as the data were. Nothing is refitted.
pub(super) fn simulate(
    dataset: &Dataset,
    network: &Network,
    rho: Rho,
    seed: u64,
    numbers: Range<usize>,
) -> Vec<Discrepancy> {
    let (design, expected) = (Design::new(dataset, network, rho), Expected::new(network, rho));
    let table = |number| design.table(&mut Purpose::Simulation.seeded(seed, number));
    numbers.map(|number| Discrepancy::of(&table(number), &expected).1).collect()
}
