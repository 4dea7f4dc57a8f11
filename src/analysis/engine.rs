//! Runs jobs on one data set.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::found::parse_on;
use super::input::Dataset;
use super::{
    AnalysisError, Found, Job, Outcome, Settings, Task, bootstrap, cross_validation, goodness, step,
};
use crate::model::{Fitter, Weighting};
use crate::search::{Scored, other_directions};

/// A network with one hybrid moved round its cycle.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Direction {
    /// The taxa below that hybrid, before and after.
    pub former_recipient: Vec<String>,
    pub recipient: Vec<String>,
    pub found: Found,
}

/// One for each thread or worker. It keeps the table's sums between jobs.
pub struct Engine {
    dataset: Arc<Dataset>,
    fitter: Option<(Weighting, Fitter)>,
}

impl Engine {
    pub fn new(dataset: Arc<Dataset>) -> Self {
        Self { dataset, fitter: None }
    }

    pub fn run(&mut self, job: &Job) -> Result<Outcome, AnalysisError> {
        let dataset = Arc::clone(&self.dataset);
        let network = |newick| parse_on(newick, &dataset.quartets.taxa);
        let weighting = |&weigh_by_genes| Settings { weigh_by_genes, ..Settings::default() }.weighting();
        if matches!(job, Job::Replicate { .. } | Job::Fold { .. }) {
            // These make sums of their own, and need the memory.
            self.fitter = None;
        }
        Ok(match job {
            Job::Search { settings, run, h, previous } => Outcome::Step(step::search(
                self.fitter(settings.weighting()),
                settings,
                *run,
                *h,
                previous.as_ref(),
            )?),
            Job::Refit { newick, weigh_by_genes } => {
                let mut network = network(newick)?;
                let score = self.fitter(weighting(weigh_by_genes)).fit_afresh(&mut network);
                Outcome::Network(Found::from(&Scored { network, score }))
            }
            Job::Directions { newick, weigh_by_genes } => {
                let network = network(newick)?;
                let directions = other_directions(self.fitter(weighting(weigh_by_genes)), &network);
                let describe = |(nodes, scored): ([usize; 2], Scored)| {
                    let [former_recipient, recipient] =
                        nodes.map(|node| network.names_beyond(network.port(node)));
                    Direction { former_recipient, recipient, found: Found::from(&scored) }
                };
                Outcome::Directions(directions.into_iter().map(describe).collect())
            }
            Job::Replicate { settings, source, number } => {
                Outcome::Network(bootstrap::replicate(&dataset, settings, *source, *number)?)
            }
            Job::Fold { settings, folds, number } => {
                Outcome::Values(cross_validation::held_out_scores(&dataset, settings, *folds, *number)?)
            }
            Job::Outliers { newick } => {
                Outcome::Misfit(goodness::misfit(&dataset.quartets, &network(newick)?))
            }
            Job::Simulations { newick, seed, numbers } => Outcome::Values(goodness::simulated_z(
                &dataset.quartets,
                &network(newick)?,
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

    fn fitter(&mut self, weighting: Weighting) -> &mut Fitter {
        self.fitter.take_if(|(present, _)| *present != weighting);
        let new = || (weighting, Fitter::new(Arc::clone(&self.dataset.quartets), weighting));
        &mut self.fitter.get_or_insert_with(new).1
    }
}
