//! The engine, which runs jobs on one data set, and the work of each [`Kind`] of job.

mod contenders;
mod design;
mod directions;
mod examination;
mod focus;
mod gamma_interval;
mod influences;
mod local;
mod questions;
mod resampled;
mod significance;
mod step;

use std::sync::Arc;

pub use contenders::Contenders;
pub(super) use contenders::{OfBlocks, shortlist};
use design::Design;
pub use directions::Direction;
pub use examination::{Alternative, Examination, LOW_SUPPORT, Omission};
use influences::Batches;
pub use questions::{Duel, Hypothesis, HypothesisFit};
pub(super) use significance::GAUGE_GAMMA;
pub use significance::{Claim, Significance};
pub use step::Step;

use super::fitted_network::parse_on;
use super::{
    Analysis, AnalysisError, FittedNetwork, Inputs, Job, Key, Kind, Misfit, Outcome, Plan, Results, Scheduler,
};
use crate::assess::{Discrepancy, outliers};
use crate::data::Dataset;
use crate::fit::Fitter;
use crate::genes::GeneTree;
use crate::input::SharedTaxa;
use crate::model::{Expected, Model};
use crate::quartets::Quartets;
use crate::random::Purpose;
use crate::search::Scored;

/// The most outlying sets that are kept with their names and CFs. The others are only counted.
const MAX_LISTED_OUTLIERS: usize = 1000;

/// Runs jobs, one at a time, so each thread or worker has its own. It keeps what is slow to make between them.
pub struct Engine {
    dataset: Arc<Dataset>,
    fitter: Option<Fitter>,
    /// The counts of the data's own genes or blocks, batch by batch, with the model and the seed that chose their sets.
    batches: Option<((Model, u64), Batches)>,
    /// What the last test of fit simulated on, with its key.
    simulation: Option<(Key, Design, Expected)>,
    /// The genes that were simulated for the last examination, with its key.
    witnesses: Option<(Key, Arc<[GeneTree]>)>,
}

impl Engine {
    pub fn new(dataset: Arc<Dataset>) -> Self {
        Self { dataset, fitter: None, batches: None, simulation: None, witnesses: None }
    }

    /// Runs a job that needs no data set.
    pub fn run_alone(job: &Job) -> Result<Outcome, AnalysisError> {
        match &job.from {
            Inputs::Locus(locus) => Ok(Outcome::GeneTree(crate::loci::estimate(locus))),
            _ => Err(AnalysisError::Failed("a job came before its data".into())),
        }
    }

    pub fn run(&mut self, Job { slot, from }: &Job) -> Result<Outcome, AnalysisError> {
        let (dataset, key, number) = (Arc::clone(&self.dataset), &slot.key, slot.number);
        if key.data != dataset.id() {
            return Err(AnalysisError::Failed("a job came for other data than the engine holds".into()));
        }
        if matches!(
            key.kind,
            Kind::Replicates { .. } | Kind::Folds { .. } | Kind::CostOfConstraints { .. } | Kind::Duel { .. }
        ) {
            // These make a fitter for a table of their own, so the memory of this one is given back first.
            self.fitter = None;
            self.batches = None;
        }
        let from = match from {
            Inputs::Networks(networks) if key.kind != Kind::Rounds => networks,
            Inputs::Claim(claim) => {
                return significance::test(&dataset, key, claim, || self.fitter(key))
                    .map(Outcome::Significance);
            }
            Inputs::Newick(rung) if matches!(key.kind, Kind::Runs { .. }) => {
                return local::step(self.fitter(key), key, rung).map(Outcome::Step);
            }
            Inputs::Newick(settled) => {
                return local::ladder(self.fitter(key), key, settled).map(Outcome::Ladder);
            }
            _ => return local::advance(&dataset, key, from),
        };
        Ok(match &key.kind {
            Kind::GeneTrees
            | Kind::Rounds
            | Kind::Parts { .. }
            | Kind::Ladder
            | Kind::Rungs
            | Kind::Significance { .. }
            | Kind::Overlap { .. } => {
                return Err(AnalysisError::NothingFound);
            }
            &Kind::Runs { h } => Outcome::Step(step::search(self.fitter(key), key, number, h, from)?),
            Kind::Rootable { h, outgroup } => {
                Outcome::Networks(step::search_rootable(self.fitter(key), key, number, *h, outgroup, from)?)
            }
            Kind::LookAhead { .. } => Outcome::Network(step::look_ahead(self.fitter(key), key, from)?),
            Kind::Contenders { .. } => {
                let networks = contenders::with_neighbours(self.fitter(key), &key.constraints, from)?;
                Outcome::Contenders(self.compare(key.model, key.seed, &networks)?)
            }
            Kind::Neighbours { .. } => {
                let best = from.first().ok_or(AnalysisError::NothingFound)?;
                let networks = local::with_neighbours(self.fitter(key), key, best)?;
                Outcome::Contenders(self.compare(key.model, key.seed, &networks)?)
            }
            Kind::Replicates { h, runs, way, basis } => {
                Outcome::Network(resampled::replicate(&dataset, key, (*h, *runs), *way, basis, number)?)
            }
            &Kind::Folds { hmax, runs, folds } => {
                Outcome::Scores(resampled::held_out_scores(&dataset, key, (hmax, runs), folds, number)?)
            }
            Kind::Examinations { newick } => Outcome::Examination(self.examine(key, newick, number)?),
            Kind::CostOfConstraints { newick } => {
                Outcome::Duel(questions::duel_with_free(&dataset, key, newick)?)
            }
            Kind::Duel { best, given } => {
                Outcome::Duel(questions::duel_with_given(&dataset, key, best, given)?)
            }
            Kind::Hypothesis { best, hypothesis } => Outcome::Hypothesis(questions::try_hypothesis(
                &dataset,
                key,
                self.fitter(key),
                best,
                hypothesis,
            )?),
            Kind::Test { newick, .. } => self.test(key, newick, number)?,
            Kind::Refit { newick } => {
                let SharedTaxa { mut network, quartets, .. } =
                    SharedTaxa::of_newick(newick, &dataset.quartets)?;
                let score = self.fitter_on(quartets, key.model).fit_afresh(&mut network);
                Outcome::Network(FittedNetwork::from(&Scored { network, score }))
            }
            Kind::Directions { newick } => {
                let SharedTaxa { network, quartets, .. } = SharedTaxa::of_newick(newick, &dataset.quartets)?;
                Outcome::Directions(directions::refit_all(self.fitter_on(quartets, key.model), &network))
            }
        })
    }

    /// Carries out a whole plan here, one job after another.
    pub fn complete(&mut self, analysis: &mut Analysis, plan: Plan) -> Result<(), AnalysisError> {
        self.fill(&mut analysis.results, plan)
    }

    fn fill(&mut self, results: &mut Results, plan: Plan) -> Result<(), AnalysisError> {
        let mut scheduler = Scheduler::new(plan);
        while let Some(job) = scheduler.next_jobs(results, 1).pop() {
            let outcome = self.run(&job)?;
            results.record(job.slot, outcome);
        }
        Ok(())
    }

    pub(super) fn compare(
        &mut self,
        model: Model,
        seed: u64,
        networks: &[FittedNetwork],
    ) -> Result<Contenders, AnalysisError> {
        self.batches.take_if(|(former, _)| *former != (model, seed));
        if self.batches.is_none() {
            self.batches =
                Batches::of_units(&self.dataset, model, seed).map(|batches| ((model, seed), batches));
        }
        let batches = self.batches.as_ref().map(|(_, batches)| batches);
        contenders::compare(&self.dataset, batches, model, seed, networks)
    }

    fn examine(&mut self, key: &Key, newick: &str, place: usize) -> Result<Examination, AnalysisError> {
        let dataset = Arc::clone(&self.dataset);
        let network = parse_on(newick, &dataset.quartets.taxa)?;
        self.witnesses.take_if(|(former, _)| former != key);
        let simulate = || (key.clone(), significance::simulate(&dataset, key, &network).into());
        let simulated = Arc::clone(&self.witnesses.get_or_insert_with(simulate).1);
        questions::examine_one(&dataset, key, (&network, place), &simulated, || self.fitter(key))
    }

    /// The outlier test on the data or, from the number 1 on, on a data set that is simulated on the network. That is
    /// sampled as the data were, and the network is not refitted to it.
    fn test(&mut self, key: &Key, newick: &str, number: usize) -> Result<Outcome, AnalysisError> {
        self.simulation.take_if(|(former, ..)| former != key);
        let (_, design, expected) = match &mut self.simulation {
            Some(simulation) => simulation,
            none => {
                let (network, rho) = (parse_on(newick, &self.dataset.quartets.taxa)?, key.model.rho);
                none.insert((
                    key.clone(),
                    Design::new(&self.dataset, &network, rho),
                    Expected::new(&network, rho),
                ))
            }
        };
        if let Some(simulation) = number.checked_sub(1) {
            let table = design.table(&mut Purpose::Simulation.seeded(key.seed, simulation));
            return Ok(Outcome::Discrepancy(Discrepancy::of(&table, expected).1));
        }
        let quartets = &self.dataset.quartets;
        let (outlying_sets, Discrepancy { z, mean_g }) = Discrepancy::of(quartets, expected);
        let outliers = outliers(quartets, expected, MAX_LISTED_OUTLIERS);
        Ok(Outcome::Misfit(Misfit { sets: quartets.sets.len(), outlying_sets, z, mean_g, outliers }))
    }

    fn fitter(&mut self, key: &Key) -> &mut Fitter {
        self.fitter_on(Arc::clone(&self.dataset.quartets), key.model)
    }

    /// Gives a fitter for the data's table, or for its part on fewer taxa. The taxa decide which part it is,
    /// so the last fitter serves again if it has the same taxa and model.
    fn fitter_on(&mut self, quartets: Arc<Quartets>, model: Model) -> &mut Fitter {
        self.fitter.take_if(|fitter| fitter.model() != model || fitter.quartets().taxa != quartets.taxa);
        self.fitter.get_or_insert_with(|| Fitter::new(quartets, model))
    }
}
