//! Runs jobs on one data set.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::fitted_network::parse_on;
use super::{
    AnalysisError, FittedNetwork, Job, Outcome, Task, bootstrap, contenders, cross_validation, goodness,
    outgroup, step,
};
use crate::fit::Fitter;
use crate::input::{Dataset, SharedTaxa};
use crate::model::Model;
use crate::quartets::Quartets;
use crate::search::{Scored, other_directions};

/// A network with one hybrid moved round its cycle.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Direction {
    /// The taxa below that hybrid, before and after.
    pub former_recipient: Vec<String>,
    pub recipient: Vec<String>,
    pub found: FittedNetwork,
}

/// One for each thread or worker. It keeps the table's sums between jobs.
pub struct Engine {
    dataset: Arc<Dataset>,
    fitter: Option<Fitter>,
}

impl Engine {
    pub fn new(dataset: Arc<Dataset>) -> Self {
        Self { dataset, fitter: None }
    }

    pub fn run(&mut self, job: &Job) -> Result<Outcome, AnalysisError> {
        let dataset = Arc::clone(&self.dataset);
        let network = |newick| parse_on(newick, &dataset.quartets.taxa);
        if matches!(job, Job::Replicate { .. } | Job::Fold { .. }) {
            // These make sums of their own, and need the memory.
            self.fitter = None;
        }
        Ok(match job {
            Job::Search { settings, run, h, earlier } => {
                Outcome::Step(step::search(self.fitter(settings.model()), settings, *run, *h, earlier)?)
            }
            Job::LookAhead { settings, newick } => {
                Outcome::Network(step::look_ahead(self.fitter(settings.model()), settings, network(newick)?))
            }
            Job::Compare { settings, networks } => {
                let networks =
                    contenders::with_neighbours(self.fitter(settings.model()), settings, networks)?;
                Outcome::Contenders(contenders::compare(&dataset, settings, &networks)?)
            }
            Job::Compatible { settings, near } => {
                Outcome::Network(outgroup::search_compatible(self.fitter(settings.model()), settings, near)?)
            }
            Job::Refit { newick, model } => {
                let SharedTaxa { mut network, quartets, .. } =
                    SharedTaxa::of_newick(newick, &dataset.quartets)?;
                let score = self.fitter_on(quartets, *model).fit_afresh(&mut network);
                Outcome::Network(FittedNetwork::from(&Scored { network, score }))
            }
            Job::Directions { newick, model } => {
                let SharedTaxa { network, quartets, .. } = SharedTaxa::of_newick(newick, &dataset.quartets)?;
                let directions = other_directions(self.fitter_on(quartets, *model), &network);
                let describe = |([former, hybrid], scored): ([usize; 2], Scored)| Direction {
                    former_recipient: network.names_beyond(network.child_edge(former)),
                    recipient: scored.network.names_beyond(scored.network.child_edge(hybrid)),
                    found: FittedNetwork::from(&scored),
                };
                Outcome::Directions(directions.into_iter().map(describe).collect())
            }
            Job::Replicate { settings, source, simulated_on, number } => Outcome::Network(
                bootstrap::replicate(&dataset, settings, *source, simulated_on.as_deref(), *number)?,
            ),
            Job::Fold { settings, folds, number } => {
                Outcome::Values(cross_validation::held_out_scores(&dataset, settings, *folds, *number)?)
            }
            Job::Outliers { newick, rho } => {
                Outcome::Misfit(goodness::misfit(&dataset.quartets, &network(newick)?, *rho))
            }
            Job::Simulations { newick, rho, seed, numbers } => Outcome::Discrepancies(goodness::simulate(
                &dataset,
                &network(newick)?,
                *rho,
                *seed,
                numbers.clone(),
            )),
        })
    }

    /// Runs a whole task here, one job after another.
    pub fn complete(&mut self, task: &mut impl Task) -> Result<(), AnalysisError> {
        while let Some((ticket, job)) = task.next_job(&[]) {
            task.record(ticket, self.run(&job)?);
        }
        Ok(())
    }

    fn fitter(&mut self, model: Model) -> &mut Fitter {
        self.fitter_on(Arc::clone(&self.dataset.quartets), model)
    }

    /// For the data's sets on some of their taxa.
    fn fitter_on(&mut self, quartets: Arc<Quartets>, model: Model) -> &mut Fitter {
        self.fitter.take_if(|fitter| fitter.model() != model || fitter.quartets().taxa != quartets.taxa);
        self.fitter.get_or_insert_with(|| Fitter::new(quartets, model))
    }
}
