//! The search among topologies.
//!
//! A run goes through h = 0, 1, 2, … and hands a few distinct networks from each h to the next. At
//! each h it adds the most promising reticulations to those, climbs until no move helps, and then
//! shakes its best network and climbs again, until that keeps leading back to the same one.
//!
//! ```
//! use quartweave::fit::Fitter;
//! use quartweave::model::{Model, perfect_data};
//! use quartweave::network::Network;
//! use quartweave::search::{Rules, Search};
//!
//! let truth: Network = "((((A,B):1,#H1:::0.3):0.8,F):1,(C,(D)#H1):0.5,E);".parse().unwrap();
//! let mut fitter = Fitter::new(perfect_data(&truth).into(), Model::default());
//! let rules = Rules::default();
//! let trees = Search::new(&mut fitter, &rules, 1, 0, 0).from(vec![], None);
//! let networks = Search::new(&mut fitter, &rules, 1, 0, 1).from(trees.networks(), None);
//! assert_eq!(networks.best[0].network.fingerprint(), truth.fingerprint());
//! ```

mod alternatives;
mod at_one_h;
mod climb;
mod directions;
mod moves;
mod residuals;
mod rules;
mod shake;
mod simplest;
mod start;
#[cfg(test)]
mod tests;
mod trials;

pub use alternatives::close_alternatives;
pub use at_one_h::{BestAtH, Search, look_ahead};
pub use climb::{MoveKind, climb_steps};
pub use directions::other_directions;
pub use moves::hybrid_moves;
pub use rules::{Rules, Space};
pub use start::{Start, start_tree};
pub use trials::{MIN_GAIN, Scored};
