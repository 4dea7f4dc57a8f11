//! Keeps the `--out` folder up to date while a command works.
//!
//! Progress goes to a checkpoint, which is small. The saved analysis holds the data too, so a large one is written only
//! with the first h, and when the search or a check ends.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::checkpoint;
use super::console::{Failure, warn};
use super::files::{failure, remove_drafts, write_file};
use super::out::{OutArgs, results_in};
use crate::analysis::export::{self, File};
use crate::analysis::{Analysis, Fit};
use crate::formats::wording::listed;

/// A saved analysis of fewer bytes is rewritten with every checkpoint, which then costs next to nothing.
const SMALL: u64 = 500_000;
/// Between two checkpoints the work goes on for at least so many times as long as one took.
const WORK_PER_CHECKPOINT: u32 = 20;

pub struct Saver {
    /// With none, nothing is saved.
    folder: Option<PathBuf>,
    fingerprint: u64,
    next_checkpoint: Instant,
    written: BTreeSet<String>,
    /// The work goes on past a full disk, so that its result can still be printed.
    failure: Option<Failure>,
}

impl Saver {
    pub fn new(out: &OutArgs, analysis: &Analysis) -> Self {
        out.out.iter().for_each(|folder| remove_drafts(folder));
        Self {
            folder: out.out.clone(),
            fingerprint: out.out.as_ref().map_or(0, |_| analysis.dataset.fingerprint()),
            next_checkpoint: Instant::now(),
            written: BTreeSet::new(),
            failure: None,
        }
    }

    pub fn is_saving(&self) -> bool {
        self.folder.is_some() && self.failure.is_none()
    }

    pub fn is_checkpoint_due(&self) -> bool {
        self.is_saving() && Instant::now() >= self.next_checkpoint
    }

    pub fn save_checkpoint(&mut self, analysis: &Analysis) {
        let start = Instant::now();
        self.save(analysis, || Ok(vec![]), false);
        self.next_checkpoint = Instant::now() + WORK_PER_CHECKPOINT * start.elapsed();
    }

    /// The files of values of h that have just been finished.
    pub fn save_fits(&mut self, analysis: &Analysis, fits: &[Fit]) {
        let is_last = fits.last().is_some_and(|fit| fit.h == analysis.scan.settings().hmax);
        let with_data = !is_last && !self.written.contains(export::SAVED);
        self.save(analysis, || Ok(export::files(analysis, fits)?), with_data);
    }

    /// The files of the analysis as a whole.
    pub fn save_whole(&mut self, analysis: &Analysis) {
        self.save(analysis, || Ok(export::files(analysis, &[])?), true);
    }

    /// Gives what went wrong with the saving, if anything did.
    pub fn finish(self) -> Result<(), Failure> {
        let Some(folder) = self.folder else { return Ok(()) };
        self.failure.map_or_else(|| checkpoint::remove(&folder), Err)?;
        let mut stale = results_in(&folder)?;
        stale.retain(|name| !self.written.contains(name));
        if !stale.is_empty() {
            warn(format_args!(
                "These files of an earlier run stay in {}: {}.",
                folder.display(),
                listed(&stale)
            ));
        }
        Ok(())
    }

    fn save<'a>(
        &mut self,
        analysis: &'a Analysis,
        files: impl FnOnce() -> Result<Vec<File<'a>>, Failure>,
        with_data: bool,
    ) {
        let Some(folder) = self.folder.clone().filter(|_| self.is_saving()) else { return };
        let is_small = self.written.contains(export::SAVED)
            && fs::metadata(folder.join(export::SAVED)).is_ok_and(|about| about.len() < SMALL);
        let saved = files().and_then(|mut files| {
            files.retain(|file| file.name != export::SAVED);
            files.extend((with_data || is_small).then(|| export::saved_analysis(analysis)));
            self.write(&folder, analysis, files)
        });
        if let Err(Failure::Message(cause)) = &saved {
            warn(format_args!("{cause}. The work goes on, and its result will only be printed."));
        }
        self.failure = saved.err();
    }

    /// The checkpoint comes first, so that it is never older than the saved analysis beside it.
    fn write(&mut self, folder: &Path, analysis: &Analysis, files: Vec<File>) -> Result<(), Failure> {
        fs::create_dir_all(folder).map_err(|error| failure("create the folder", folder, &error))?;
        checkpoint::write(folder, analysis, self.fingerprint)?;
        for File { name, write } in files {
            write_file(&folder.join(&name), write)?;
            self.written.insert(name);
        }
        Ok(())
    }
}
