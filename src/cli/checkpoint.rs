//! The files from which an interrupted command goes on: the gene trees that it has estimated, and all its results so
//! far, without the data.

use std::fs;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::console::Failure;
use super::files::{failure, write_file};
use crate::analysis::{Analysis, GeneTrees};
use crate::report::files::File;

pub const NAME: &str = "unfinished.json";
const GENE_TREES: &str = "unfinished-trees.json";
/// After a checkpoint, the work goes on for at least this many times as long as writing it took. So
/// checkpoints take at most about a twentieth of the time.
const WORK_PER_CHECKPOINT: u32 = 20;

/// When the next checkpoint is due. The first is at once.
#[derive(Clone, Copy, Default)]
pub struct Pace(Option<Instant>);

impl Pace {
    pub fn if_due(&mut self, save: impl FnOnce()) {
        let start = Instant::now();
        if self.0.is_none_or(|due| start >= due) {
            save();
            self.0 = Some(Instant::now() + WORK_PER_CHECKPOINT * start.elapsed());
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Checkpoint {
    /// The release that wrote it. No other goes on from it, since it might find other networks.
    version: String,
    /// The id of the data.
    data: u64,
    /// The analysis without its data, from [`Analysis::results_json`].
    results: String,
}

pub fn is_in(folder: &Path) -> bool {
    folder.join(NAME).is_file()
}

pub fn file(analysis: &Analysis) -> File<'static> {
    let checkpoint = Checkpoint {
        version: crate::VERSION.into(),
        data: analysis.study().id(),
        results: analysis.results_json(),
    };
    File { name: NAME.into(), write: Box::new(move |to| Ok(serde_json::to_writer(to, &checkpoint)?)) }
}

/// Opens the folder's checkpoint, if it is of the same data as `analysis` and has gone on from it. One that is
/// missing, damaged or of other work gives `None`.
pub fn later_state(folder: &Path, analysis: &Analysis) -> Option<Analysis> {
    let Checkpoint { version, data, results } =
        serde_json::from_slice(&fs::read(folder.join(NAME)).ok()?).ok()?;
    let is_ours = version == crate::VERSION && data == analysis.study().id();
    let later = Analysis::from_results_json(is_ours.then_some(&results)?, Arc::clone(analysis.study()));
    later.ok().filter(|later| later.follows(analysis))
}

/// The gene trees in a folder, if this release estimated them.
pub fn gene_trees(folder: &Path) -> Option<GeneTrees> {
    let (version, trees): (String, _) =
        serde_json::from_slice(&fs::read(folder.join(GENE_TREES)).ok()?).ok()?;
    (version == crate::VERSION).then_some(trees)
}

pub fn save_gene_trees(folder: &Path, trees: &GeneTrees) -> Result<(), Failure> {
    write_file(&folder.join(GENE_TREES), |to| Ok(serde_json::to_writer(to, &(crate::VERSION, trees))?))
}

pub fn remove(folder: &Path) -> Result<(), Failure> {
    let mut paths =
        [NAME, GENE_TREES].into_iter().map(|name| folder.join(name)).filter(|path| path.is_file());
    paths.try_for_each(|path| fs::remove_file(&path).map_err(|error| failure("remove", &path, &error)))
}
