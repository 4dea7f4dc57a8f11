//! Work cut into jobs, each a pure function of the data and of what the job holds. A thread, a Web
//! Worker or a cluster task can take any of them, and the result is the same.

use serde::{Deserialize, Serialize};

use super::{Contenders, Direction, FittedNetwork, Misfit, Resampling, Settings, Step};
use crate::assess::Discrepancy;
use crate::model::{Model, Rho};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Job {
    /// One run at one h, going on from its `earlier` steps: that at the last h and, among galled
    /// networks, its level-1 step at this h. Gives [`Outcome::Step`].
    Search { settings: Settings, run: usize, h: usize, earlier: Vec<Step> },
    /// Adds one reticulation that may overlap others, and climbs. Gives [`Outcome::Network`].
    LookAhead { settings: Settings, newick: String },
    /// Works out how the genes bear on the scores of some networks, and of the first one's neighbours.
    /// Gives [`Outcome::Contenders`].
    Compare { settings: Settings, networks: Vec<FittedNetwork> },
    /// Searches among the networks that can be rooted on the outgroup, from some good ones at each h.
    /// Gives the best at the last h, as [`Outcome::Network`].
    Compatible { settings: Settings, near: Vec<Vec<FittedNetwork>> },
    /// Fits the lengths and γ of any network, on the taxa that it shares with the data. Gives [`Outcome::Network`].
    Refit { newick: String, model: Model },
    /// Gives [`Outcome::Directions`].
    Directions { newick: String, model: Model },
    /// A whole search, up to `settings.hmax`, on resampled data. Gives [`Outcome::Network`].
    Replicate { settings: Settings, source: Resampling, simulated_on: Option<String>, number: usize },
    /// A scan without one fold of the genes. Gives that fold's score at each h, as [`Outcome::Values`].
    Fold { settings: Settings, folds: usize, number: usize },
    /// The outlier test on the data. Gives [`Outcome::Misfit`].
    Outliers { newick: String, rho: Rho },
    /// The same on data sets simulated on the network. Gives [`Outcome::Discrepancies`].
    Simulations { newick: String, rho: Rho, seed: u64, numbers: std::ops::Range<usize> },
}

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub done: usize,
    pub total: usize,
}

/// Holds only results, so it can be stopped, saved and taken up again between any two of them.
pub trait Task {
    /// A job that can start now, beside those that are `running`.
    fn next_job(&self, running: &[Ticket]) -> Option<(Ticket, Job)>;

    /// Outcomes may come in any order. One that the task did not ask for is ignored.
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
