//! What both front ends call: the search and the checks on it, their results, and the file that saves them.
//!
//! Long work is a [`Task`]. It hands out [`Job`]s, an [`Engine`] turns each into an [`Outcome`], and the task
//! records that. The front end decides only where each job runs. There are four tasks:
//!
//! - [`Scan`] searches for the best network at each number of reticulations, h, from 0 up. It has several
//!   independent runs, and the result of one run at one h is a [`Step`]. A [`Fit`] sums up all the runs at
//!   one h.
//! - [`Bootstrap`] searches again on resampled data.
//! - [`CrossValidation`] scores each h on genes that were held out of the search.
//! - [`GoodnessOfFit`] tests whether one network explains the data.
//!
//! The last three are called checks. An [`Analysis`] holds the data, a scan and its checks. `saved` writes
//! and opens it, and [`export`] makes the files of its results.
//!
//! A score is always a pseudo-deviance, so lower is better.
//!
//! ```
//! use std::sync::Arc;
//!
//! use quartweave::input::Dataset;
//! use quartweave::analysis::{Engine, Scan, Settings};
//! use quartweave::model::perfect_data;
//!
//! let truth = "((((A,B):1,#H1:::0.3):0.8,F):1,(C,(D)#H1):0.5,E);".parse().unwrap();
//! let dataset = Arc::new(Dataset::from(perfect_data(&truth)));
//! let mut scan = Scan::new(&dataset.quartets, Settings { hmax: 2, ..Settings::default() }).unwrap();
//! Engine::new(Arc::clone(&dataset)).complete(&mut scan).unwrap();
//! assert_eq!(scan.suggestion(&dataset.quartets).h, Some(1));
//! ```

mod bootstrap;
mod choice_of_h;
pub mod comparable;
mod contenders;
mod cross_validation;
mod design;
mod directions;
mod engine;
mod error;
pub mod export;
mod fits;
mod fitted_network;
mod goodness;
mod job;
mod look_ahead;
mod merge;
mod misfit;
mod notebook;
mod outgroup;
mod resampling;
mod results;
mod rivals;
mod rooting;
mod saved;
mod scan;
mod scoring;
mod settings;
mod shard;
mod simulation;
mod step;
#[cfg(test)]
mod tests;

pub use bootstrap::{Bootstrap, REPLICATE_RUNS};
pub use contenders::Contenders;
pub use cross_validation::{CrossValidation, HeldOut};
pub use directions::Direction;
pub use engine::Engine;
pub use error::AnalysisError;
pub use fits::{Fit, Group};
pub use fitted_network::FittedNetwork;
pub use goodness::{GoodnessOfFit, TestResult};
pub use job::{Job, Outcome, Progress, Task, Ticket};
pub use look_ahead::LookAhead;
pub use merge::merge;
pub use misfit::Misfit;
pub use notebook::{Notebook, Tried};
pub use resampling::Resampling;
pub use results::Analysis;
pub use rivals::{RivalNetwork, in_every_rival};
pub use saved::Work;
pub use scan::Scan;
pub use scoring::{Predictor, ScoredNetwork, Scorer};
pub use settings::{MAX_H, MAX_RUNS, Settings};
pub use shard::Shard;
pub use simulation::Simulation;
pub use step::Step;
