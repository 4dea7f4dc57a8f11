//! What both front ends call: the search and the checks on it, their results, and the file that saves them.
//!
//! An [`Analysis`] holds the data, the present [`Settings`] and all [`Results`]. A [`Request`] to it gives a
//! [`Plan`], a [`Scheduler`] hands that out as [`Job`]s, an [`Engine`] turns each into an [`Outcome`], and the
//! analysis records that. The front end decides only where each job runs.
//!
//! | Room | Its job |
//! |---|---|
//! | `schedule` | Keys, results, plans and the scheduler |
//! | `jobs` | The engine, and the work of each kind of job |
//! | `scan` | The search at each number of reticulations, h. One run at one h is a [`Step`], and all are a [`Fit`]. |
//! | `checks` | The [`Bootstrap`], [`CrossValidation`] and [`GoodnessOfFit`] |
//! | `saved` | The saved file and what the browser stores, in every released format |
//!
//! A score is always a pseudo-deviance, so lower is better.
//!
//! ```
//! use quartweave::analysis::{Analysis, Engine, Request};
//! use quartweave::data::Dataset;
//! use quartweave::input::Study;
//! use quartweave::model::perfect_data;
//!
//! let truth = "((((A,B):1,#H1:::0.3):0.8,F):1,(C,(D)#H1):0.5,E);".parse().unwrap();
//! let study = Study::from(Dataset::from(perfect_data(&truth)));
//! let mut analysis = Analysis::new(study.clone());
//! let plan = analysis.ask(&Request::Scan { hmax: 2 }).unwrap();
//! Engine::new(study.data.clone()).complete(&mut analysis, plan).unwrap();
//! assert_eq!(analysis.scan().suggestion().h, Some(1));
//! ```

mod checks;
pub mod comparable;
mod constraints;
mod error;
mod fitted_network;
mod jobs;
mod notebook;
mod saved;
mod scan;
mod schedule;
mod scoring;
mod settings;
mod simulation;
#[cfg(test)]
pub(crate) mod tests;
mod whole;

pub use checks::{Bootstrap, CrossValidation, GoodnessOfFit, HeldOut, Misfit, Resampling, TestResult};
pub use constraints::Constraints;
pub use error::AnalysisError;
pub use fitted_network::FittedNetwork;
pub use jobs::{
    Alternative, Claim, Contenders, Direction, Duel, Engine, Examination, Hypothesis, HypothesisFit,
    LOW_SUPPORT, Omission, Significance, Step,
};
pub use notebook::{Notebook, Tried};
pub use saved::{Detached, SAVED_FILE, Session, stored_study};
pub use scan::{Ending, Fit, FitNote, Group, LookAhead, RivalNetwork, Scan, in_every_rival};
pub use schedule::{
    Basis, GeneTrees, Inputs, Job, Key, Kind, Ledger, Outcome, Plan, Progress, REPLICATE_RUNS, Request,
    Results, Scheduler, Series, Shard, Slot, merge,
};
pub use scoring::{Predictor, ScoredNetwork, Scorer};
pub use settings::{Display, Effort, MAX_H, MAX_RUNS, Settings};
pub use simulation::Simulation;
pub use whole::Analysis;
