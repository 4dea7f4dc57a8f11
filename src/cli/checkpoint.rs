//! The file from which an interrupted command goes on: all its results so far, without the data.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::console::Failure;
use super::files::{failure, write_file};
use crate::analysis::Analysis;

const NAME: &str = "unfinished.json";

#[derive(Serialize, Deserialize)]
struct Checkpoint {
    /// The release that wrote it. No other goes on from it, since it might find other networks.
    version: String,
    /// The data's fingerprint.
    data: u64,
    /// The analysis without its data, from [`Analysis::results_json`].
    results: String,
}

pub fn is_in(folder: &Path) -> bool {
    folder.join(NAME).is_file()
}

pub fn write(folder: &Path, analysis: &Analysis, fingerprint: u64) -> Result<(), Failure> {
    let checkpoint =
        Checkpoint { version: crate::VERSION.into(), data: fingerprint, results: analysis.results_json() };
    write_file(&folder.join(NAME), |to| Ok(serde_json::to_writer(to, &checkpoint)?))
}

/// Opens the folder's checkpoint, if it is of the same data as `analysis` and has gone on from it. One that is
/// missing, damaged or of other work gives `None`.
pub fn later_state(folder: &Path, analysis: &Analysis) -> Option<Analysis> {
    let Checkpoint { version, data, results } =
        serde_json::from_slice(&fs::read(folder.join(NAME)).ok()?).ok()?;
    let is_ours = version == crate::VERSION && data == analysis.dataset.fingerprint();
    let later = Analysis::from_results_json(is_ours.then_some(&results)?, Arc::clone(&analysis.dataset));
    later.ok().filter(|later| later.follows(analysis))
}

pub fn remove(folder: &Path) -> Result<(), Failure> {
    let path = folder.join(NAME);
    if path.is_file() {
        fs::remove_file(&path).map_err(|error| failure("remove", &path, &error))
    } else {
        Ok(())
    }
}
