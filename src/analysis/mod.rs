//! What both front ends call: tasks cut into jobs, their results, and the file in
//! which all of that is saved.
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
mod contenders;
mod cross_validation;
mod design;
mod engine;
mod error;
pub mod export;
mod fits;
mod fitted_network;
mod goodness;
mod job;
mod look_ahead;
mod notebook;
mod outgroup;
mod saved;
mod scan;
mod scoring;
mod settings;
mod shards;
mod step;
#[cfg(test)]
mod tests;
mod verdict;

pub use bootstrap::{Bootstrap, REPLICATE_RUNS, Resampling};
pub use contenders::{Contenders, RivalNetwork, in_every_rival};
pub use cross_validation::{CrossValidation, HeldOut};
pub use engine::{Direction, Engine};
pub use error::AnalysisError;
pub use fits::{Fit, Group};
pub use fitted_network::FittedNetwork;
pub use goodness::{GoodnessOfFit, Misfit, Verdict};
pub use job::{Job, Outcome, Progress, Task, Ticket};
pub use look_ahead::LookAhead;
pub use notebook::{Notebook, Tried};
pub use saved::{Analysis, Work};
pub use scan::Scan;
pub use scoring::{Predictor, ScoredNetwork, Scorer};
pub use settings::{MAX_H, MAX_RUNS, Settings};
pub use shards::{Shard, merge};
pub use step::Step;
