//! Why an analysis cannot be done.

use serde::{Deserialize, Serialize};

use crate::input::InputError;

/// A sentence for the user: the cause and, where there is one, the way out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("{0}")]
pub struct AnalysisError(pub String);

impl From<InputError> for AnalysisError {
    fn from(error: InputError) -> Self {
        Self(error.to_string())
    }
}

/// Fails with the message unless the condition holds.
pub(super) fn require(holds: bool, message: impl FnOnce() -> String) -> Result<(), AnalysisError> {
    if holds { Ok(()) } else { Err(AnalysisError(message())) }
}
