//! Runs jobs on one data set.

use std::sync::Arc;

use super::fitted_network::parse_on;
use super::{
    AnalysisError, FittedNetwork, Job, Outcome, Task, bootstrap, contenders, cross_validation, directions,
    misfit, outgroup, step,
};
use crate::fit::Fitter;
use crate::input::{Dataset, SharedTaxa};
use crate::model::Model;
use crate::quartets::Quartets;
use crate::search::Scored;

/// Runs jobs, one at a time, so each thread or worker has its own. It keeps its [`Fitter`] between jobs,
/// since making one takes a pass over the whole table.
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
            // These jobs make a fitter for a table of their own, so the memory of this one is given back
            // first.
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
                Outcome::Directions(directions::refit_all(self.fitter_on(quartets, *model), &network))
            }
            Job::Replicate { settings, source, simulated_on, number } => Outcome::Network(
                bootstrap::replicate(&dataset, settings, *source, simulated_on.as_deref(), *number)?,
            ),
            Job::Fold { settings, folds, number } => {
                Outcome::Values(cross_validation::held_out_scores(&dataset, settings, *folds, *number)?)
            }
            Job::Outliers { newick, rho } => {
                Outcome::Misfit(misfit::of_data(&dataset.quartets, &network(newick)?, *rho))
            }
            Job::Simulations { newick, rho, seed, numbers } => Outcome::Discrepancies(
                misfit::of_simulations(&dataset, &network(newick)?, *rho, *seed, numbers.clone()),
            ),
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

    /// Gives a fitter for the data's table, or for its part on fewer taxa. The taxa decide which part it is,
    /// so the last fitter serves again if it has the same taxa and model.
    fn fitter_on(&mut self, quartets: Arc<Quartets>, model: Model) -> &mut Fitter {
        self.fitter.take_if(|fitter| fitter.model() != model || fitter.quartets().taxa != quartets.taxa);
        self.fitter.get_or_insert_with(|| Fitter::new(quartets, model))
    }
}
