//! Saves and opens an [`Analysis`](super::Analysis) as JSON, and the [`Session`] that the browser stores.
//!
//! The newest version is written from the live types. Every released version must open for ever, so each earlier one
//! is read into frozen types of its own, and migrated one version at a time.

mod migration;
mod newest;
mod opening;
mod session;
#[cfg(test)]
mod tests;
mod version_1;
mod version_2;

pub use newest::{Detached, stored_study};
pub use session::Session;

const FORMAT: &str = "quartweave-analysis";
pub(super) const VERSION: u64 = 3;
/// The name of the saved analysis among the exported files.
pub const SAVED_FILE: &str = "analysis.json";
