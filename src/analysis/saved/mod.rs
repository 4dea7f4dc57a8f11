//! Saves and opens an [`Analysis`](super::Analysis) as JSON, and the [`Work`] that the browser stores.
//!
//! The file has the fields of `Analysis`, beside `format` and `version`. The newest version is written from
//! the live types. Every released version must open for ever, so each earlier one is read into frozen types
//! of its own, and migrated.

mod format;
mod migration;
mod opening;
#[cfg(test)]
mod tests;
mod version_1;
mod work;
mod writing;

pub use work::Work;
