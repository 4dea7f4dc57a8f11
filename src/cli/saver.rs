//! Keeps the `--out` folder up to date while a command works.
//!
//! Progress goes to a checkpoint, which is small. The saved analysis holds the data too, so a large one is written only
//! with the first h, and when the search or a check ends. A file that cannot be written stops no other, and is tried
//! again at the end.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::PathBuf;

use super::checkpoint::{self, Pace};
use super::console::{Failure, warn};
use super::files::{remove_drafts, write_file};
use super::lock::Lock;
use super::out::{OutArgs, results_in};
use crate::analysis::{Analysis, Fit, SAVED_FILE};
use crate::formats::wording::listed;
use crate::report::Report;
use crate::report::files::{File, files_of_fits, saved_analysis, summaries};

/// A saved analysis smaller than this is rewritten with every checkpoint, since that costs next to nothing.
const SMALL_ANALYSIS_BYTES: u64 = 500_000;

pub struct Saver {
    folder: PathBuf,
    _lock: Lock,
    pace: Pace,
    /// The names of the files that this command has written. Any other results in the folder are stale.
    written: BTreeSet<String>,
    /// The files whose last writing failed, each with the message.
    unwritten: BTreeMap<String, String>,
}

impl Saver {
    /// There is none without a folder.
    pub fn new(out: &OutArgs, lock: Option<Lock>) -> Option<Self> {
        let (folder, _lock) = out.out.clone().zip(lock)?;
        remove_drafts(&folder);
        Some(Self {
            folder,
            _lock,
            pace: Pace::default(),
            written: BTreeSet::new(),
            unwritten: BTreeMap::new(),
        })
    }

    pub fn save_checkpoint_if_due(&mut self, analysis: &Analysis) {
        let mut pace = self.pace;
        pace.if_due(|| self.save(analysis, vec![], false));
        self.pace = pace;
    }

    /// Writes the files for the values of h that have just been finished, and the summaries so far.
    pub fn save_fits(&mut self, analysis: &Analysis, report: &Report, fits: &[Fit]) -> Result<(), Failure> {
        let mut files = files_of_fits(analysis, report, fits)?;
        files.extend(summaries(report));
        // The first h writes the saved analysis, so that a stopped command leaves one. The last need not,
        // since `save_whole` follows it.
        let is_last = fits.last().is_some_and(|fit| fit.h == report.settings.effort.hmax);
        self.save(analysis, files, !is_last && !self.written.contains(SAVED_FILE));
        Ok(())
    }

    /// Writes the summaries, and the saved analysis whatever its size.
    pub fn save_whole(&mut self, analysis: &Analysis, report: &Report) {
        self.save(analysis, summaries(report), true);
        // The first result of whatever follows is saved at once.
        self.pace = Pace::default();
    }

    /// Removes the checkpoint, and warns of files left from an earlier run. If some file still cannot be written, it
    /// keeps the checkpoint and fails.
    pub fn finish(mut self, analysis: &Analysis, report: &Report) -> Result<(), Failure> {
        if !self.unwritten.is_empty() {
            let mut files = files_of_fits(analysis, report, &report.fits)?;
            files.extend(summaries(report).into_iter().chain([saved_analysis(analysis)]));
            files.retain(|file| self.unwritten.contains_key(&file.name));
            files.into_iter().for_each(|file| self.write(file));
        }
        self.unwritten.remove(checkpoint::NAME);
        if let Some(first) = self.unwritten.values().next() {
            let names: Vec<&String> = self.unwritten.keys().collect();
            return Err(Failure::new(format!("{first}. All is saved but {}", listed(&names))));
        }
        checkpoint::remove(&self.folder)?;
        let mut stale = results_in(&self.folder)?;
        stale.retain(|name| !self.written.contains(name));
        if !stale.is_empty() {
            warn(format_args!(
                "These files of an earlier run stay in {}: {}.",
                self.folder.display(),
                listed(&stale)
            ));
        }
        Ok(())
    }

    /// Writes the checkpoint first, so that it is never older than the saved analysis beside it.
    fn save(&mut self, analysis: &Analysis, files: Vec<File>, must_save_data: bool) {
        let is_small = self.written.contains(SAVED_FILE)
            && fs::metadata(self.folder.join(SAVED_FILE))
                .is_ok_and(|about| about.len() < SMALL_ANALYSIS_BYTES);
        self.write(checkpoint::file(analysis));
        files.into_iter().for_each(|file| self.write(file));
        if must_save_data || is_small {
            self.write(saved_analysis(analysis));
        }
    }

    fn write(&mut self, File { name, write }: File) {
        if let Err(Failure::Message(cause)) = write_file(&self.folder.join(&name), write) {
            if self.unwritten.insert(name, cause.clone()).is_none() {
                warn(format_args!("{cause}. The work goes on, and the other files are saved."));
            }
        } else {
            self.unwritten.remove(&name);
            self.written.insert(name);
        }
    }
}
