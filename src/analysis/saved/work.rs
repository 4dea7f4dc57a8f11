//! What the browser stores of an analysis, beside the user's own files.

use serde::{Deserialize, Deserializer, Serialize};

use super::format::{VERSION, damaged, newer};
use super::version_1;
use crate::analysis::{AnalysisError, FittedNetwork, Notebook, Settings};
use crate::input::ReadOptions;

/// The state of the page. It shares its types with the saved file, and so its version too.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Work {
    version: u64,
    pub options: ReadOptions,
    /// The settings as they stand in the form, which may differ from those of the results.
    pub settings: Settings,
    /// The results so far, as [`results_json`](crate::analysis::Analysis::results_json) writes them.
    pub results: Option<String>,
    /// The user's own networks, in the order in which Undo goes back through them. The last is shown.
    pub trials: Vec<FittedNetwork>,
    pub notebook: Notebook,
}

#[derive(Deserialize)]
struct Header {
    version: Option<u64>,
}

impl Work {
    pub fn new(
        options: ReadOptions,
        settings: Settings,
        results: Option<String>,
        trials: Vec<FittedNetwork>,
        notebook: Notebook,
    ) -> Self {
        Self { version: VERSION, options, settings, results, trials, notebook }
    }

    /// Reads work of any released version. `stored` is called twice: for the version, then for the rest.
    pub fn read<'de, D: Deserializer<'de>>(stored: impl Fn() -> D) -> Result<Self, AnalysisError> {
        match Header::deserialize(stored()).map_err(damaged)?.version.unwrap_or(1) {
            ..=1 => version_1::Work::deserialize(stored()).map(Self::from).map_err(damaged),
            VERSION => Self::deserialize(stored()).map_err(damaged),
            version => Err(newer(version)),
        }
    }
}
