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

/// A saved analysis smaller than this is rewritten with every checkpoint, since that costs next to nothing.
const SMALL_ANALYSIS_BYTES: u64 = 500_000;
/// After a checkpoint, the work goes on for at least this many times as long as writing it took. So
/// checkpoints take at most about a twentieth of the time.
const WORK_PER_CHECKPOINT: u32 = 20;

/// Whether a save must write the saved analysis too, which holds the data and may be large.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SaveAnalysis {
    Always,
    OnlyIfSmall,
}

pub struct Saver {
    /// The `--out` folder. Without one, nothing is saved.
    folder: Option<PathBuf>,
    /// The fingerprint of the data, which each checkpoint carries.
    fingerprint: u64,
    next_checkpoint: Instant,
    /// The names of the files that this command has written. Any other results in the folder are stale.
    written: BTreeSet<String>,
    /// The error that ended the saving, such as a full disk. The work goes on, so that its result can still
    /// be printed.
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
        self.save(analysis, || Ok(vec![]), SaveAnalysis::OnlyIfSmall);
        self.next_checkpoint = Instant::now() + WORK_PER_CHECKPOINT * start.elapsed();
    }

    /// Writes the files for the values of h that have just been finished, and the summaries so far.
    pub fn save_fits(&mut self, analysis: &Analysis, fits: &[Fit]) {
        let is_last = fits.last().is_some_and(|fit| fit.h == analysis.scan.settings().hmax);
        // The first h writes the saved analysis, so that a stopped command leaves one. The last need not,
        // since `save_whole` follows it.
        let when = if is_last || self.written.contains(export::SAVED) {
            SaveAnalysis::OnlyIfSmall
        } else {
            SaveAnalysis::Always
        };
        self.save(analysis, || Ok(export::files(analysis, fits)?), when);
    }

    /// Writes the files of the analysis as a whole, with the saved analysis whatever its size.
    pub fn save_whole(&mut self, analysis: &Analysis) {
        self.save(analysis, || Ok(export::files(analysis, &[])?), SaveAnalysis::Always);
        // The first result of whatever follows is saved at once.
        self.next_checkpoint = Instant::now();
    }

    /// Removes the checkpoint, and warns of files left from an earlier run. If the saving failed, it keeps
    /// the checkpoint and returns that error.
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

    /// Writes a checkpoint and some files. They are made only if they will be written, since that can be
    /// slow.
    fn save<'a>(
        &mut self,
        analysis: &'a Analysis,
        files: impl FnOnce() -> Result<Vec<File<'a>>, Failure>,
        when: SaveAnalysis,
    ) {
        let Some(folder) = self.folder.clone().filter(|_| self.is_saving()) else { return };
        let is_small = self.written.contains(export::SAVED)
            && fs::metadata(folder.join(export::SAVED)).is_ok_and(|about| about.len() < SMALL_ANALYSIS_BYTES);
        let saved = files().and_then(|mut files| {
            files.retain(|file| file.name != export::SAVED);
            files
                .extend((when == SaveAnalysis::Always || is_small).then(|| export::saved_analysis(analysis)));
            self.write(&folder, analysis, files)
        });
        if let Err(Failure::Message(cause)) = &saved {
            warn(format_args!("{cause}. The work goes on, and its result will only be printed."));
        }
        self.failure = saved.err();
    }

    /// Writes the checkpoint first, so that it is never older than the saved analysis beside it.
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
