//! The one scheduler, which both front ends use. They choose where a job runs, never which job is next.
//!
//! A [`Key`] holds all that makes a *series* of results, such as the replicates of one bootstrap, and a [`Slot`] is
//! one of them by its number. [`Results`] keeps each outcome in its slot, and never replaces or drops one. So a stale
//! result is one that is not looked up, and work goes on by filling the slots that are still empty.
//!
//! A [`Request`] becomes a [`Plan`], which lists series. A [`Scheduler`] hands out a [`Job`] for each empty slot
//! whose inputs are there. It holds nothing but the slots that are being worked on, so work can be stopped, saved and
//! taken up again between any two jobs.

mod key;
mod ledger;
mod merge;
mod plan;
mod request;
mod results;
mod shard;

pub use key::{Basis, Inputs, Job, Key, Kind, Outcome, Slot};
pub use ledger::{GeneTrees, Ledger};
pub use merge::merge;
pub use plan::{Plan, Progress, Scheduler, Series};
pub(super) use request::MAX_DRAWS;
pub use request::{REPLICATE_RUNS, Request};
pub use results::Results;
pub use shard::Shard;
