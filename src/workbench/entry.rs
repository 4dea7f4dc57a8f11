//! How a stored analysis is listed.

use serde::{Deserialize, Serialize};

/// A line in the list of past analyses. It has no version, so any new field must be optional.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub id: String,
    pub name: String,
    pub summary: String,
    /// The time of the last save, in milliseconds since 1970.
    pub saved_at: f64,
    /// This is new with each save, so that a tab can tell whether another has saved since it did.
    pub revision: String,
}
