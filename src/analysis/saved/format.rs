//! The name and version of the saved format, and the errors for a file that cannot be opened.

use std::fmt::Display;

use crate::analysis::AnalysisError;

pub const FORMAT: &str = "quartweave-analysis";

pub const VERSION: u64 = 2;

pub fn damaged(cause: impl Display) -> AnalysisError {
    AnalysisError(format!("this saved analysis is damaged: {cause}"))
}

pub fn newer(version: u64) -> AnalysisError {
    AnalysisError(format!(
        "this analysis was saved by a newer Quartweave, in format {version}; this one reads up to format {VERSION}. \
         Update Quartweave to open it"
    ))
}
