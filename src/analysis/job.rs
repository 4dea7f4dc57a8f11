//! Work cut into jobs, each a pure function of the data and of what the job holds. A thread, a Web
//! Worker or a cluster task can take any of them, and the result is the same.

use serde::{Deserialize, Serialize};

use super::{Contenders, Direction, FittedNetwork, Misfit, Resampling, Settings, Step};
use crate::assess::Discrepancy;
use crate::model::{Model, Rho};

/// One piece of work for an [`Engine`](super::Engine). Each variant says which [`Outcome`] it gives.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Job {
    /// Searches in one run at one h. It starts from the run's `earlier` steps: the one at h − 1 and, in a
    /// search among galled networks, also the level-1 one at this h. Gives [`Outcome::Step`].
    Search { settings: Settings, run: usize, h: usize, earlier: Vec<Step> },
    /// Adds one reticulation that may overlap others, and climbs. Gives [`Outcome::Network`].
    LookAhead { settings: Settings, newick: String },
    /// Works out how the genes bear on the scores of some networks, and of the first one's neighbours.
    /// Gives [`Outcome::Contenders`].
    Compare { settings: Settings, networks: Vec<FittedNetwork> },
    /// Searches among the networks that can be rooted on the outgroup. `near` has good networks to start
    /// from, for each h from 0. Gives the best at the last h, as [`Outcome::Network`].
    Compatible { settings: Settings, near: Vec<Vec<FittedNetwork>> },
    /// Fits the lengths and γ of any network, on the taxa that it shares with the data. Gives [`Outcome::Network`].
    Refit { newick: String, model: Model },
    /// Moves each hybrid round its cycle, and fits each such network. Gives [`Outcome::Directions`].
    Directions { newick: String, model: Model },
    /// A whole search, up to `settings.hmax`, on resampled data. Gives [`Outcome::Network`].
    Replicate { settings: Settings, source: Resampling, simulated_on: Option<String>, number: usize },
    /// A scan without one fold of the genes. Gives that fold's score at each h, as [`Outcome::Values`].
    Fold { settings: Settings, folds: usize, number: usize },
    /// Finds the 4-taxon sets of the data that the network does not explain. Gives [`Outcome::Misfit`].
    Outliers { newick: String, rho: Rho },
    /// Makes the outlier test on data sets that are simulated on the network, one for each of `numbers`.
    /// Gives [`Outcome::Discrepancies`].
    Simulations { newick: String, rho: Rho, seed: u64, numbers: std::ops::Range<usize> },
}

/// The result of a [`Job`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Outcome {
    Step(Step),
    Network(FittedNetwork),
    Directions(Vec<Direction>),
    Contenders(Contenders),
    Misfit(Misfit),
    Discrepancies(Vec<Discrepancy>),
    Values(Vec<f64>),
}

/// Tells the jobs of one task apart.
pub type Ticket = usize;

/// How many of a task's jobs are done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub done: usize,
    pub total: usize,
}

/// Work that is handed out as jobs. A task holds only their results, so it can be stopped, saved and taken up
/// again between any two of them.
pub trait Task {
    /// Gives a job that can start now, beside those that are `running`. `None` does not mean that the task is
    /// done, since its other jobs may be waiting for those.
    fn next_job(&self, running: &[Ticket]) -> Option<(Ticket, Job)>;

    /// Takes the outcome of a job. Outcomes may come in any order, and one that the task did not ask for is
    /// ignored.
    fn record(&mut self, ticket: Ticket, outcome: Outcome);

    fn progress(&self) -> Progress;

    fn is_done(&self) -> bool {
        let Progress { done, total } = self.progress();
        done >= total
    }
}

/// The first of some numbered slots that is empty, and that no running job will fill.
pub(super) fn first_open<T>(slots: &[Option<T>], running: &[Ticket]) -> Option<Ticket> {
    (0..slots.len()).find(|number| slots[*number].is_none() && !running.contains(number))
}
