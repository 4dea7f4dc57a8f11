//! The folder that `--out` names.

use std::fs;
use std::path::PathBuf;

use clap::Args;

use super::console::{Failure, warn};
use super::files::{failure, files_in, write_file};
use crate::analysis::{Analysis, Fit, export};
use crate::formats::wording::listed;

#[derive(Args, Clone, Debug)]
pub struct OutArgs {
    /// Write the results, and the saved analysis, into this folder as each h is finished
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Overwrite earlier results in that folder
    #[arg(long, requires = "out")]
    force: bool,
}

impl OutArgs {
    pub fn is_wanted(&self) -> bool {
        self.out.is_some()
    }

    /// The files in the folder that have the names of results.
    fn earlier(&self) -> Result<Vec<String>, Failure> {
        let paths = self.out.as_deref().filter(|folder| folder.is_dir()).map(files_in).transpose()?;
        let names =
            paths.into_iter().flatten().filter_map(|path| Some(path.file_name()?.to_str()?.to_owned()));
        Ok(names.filter(|name| export::is_result(name)).collect())
    }

    /// Refuses, before any work is done, a folder whose files would be overwritten unasked.
    pub fn check(&self) -> Result<(), Failure> {
        match (&self.out, self.earlier()?) {
            (Some(folder), earlier) if !earlier.is_empty() && !self.force => Err(Failure::Message(format!(
                "{} already has {}. Name another folder, or add --force to overwrite",
                folder.display(),
                listed(&earlier)
            ))),
            _ => Ok(()),
        }
    }

    pub fn create(&self) -> Result<(), Failure> {
        let Some(folder) = &self.out else { return Ok(()) };
        fs::create_dir_all(folder).map_err(|error| failure("create the folder", folder, &error))
    }

    /// Writes some values of h, and brings the files of the whole analysis up to date. Returns their names.
    pub fn write(&self, analysis: &Analysis, fits: &[Fit]) -> Result<Vec<String>, Failure> {
        let Some(folder) = &self.out else { return Ok(vec![]) };
        let files = export::files(analysis, fits)?.into_iter();
        files.map(|file| write_file(&folder.join(&file.name), file.text).map(|()| file.name)).collect()
    }

    /// Results that were not `written` now may be of other data.
    pub fn warn_of_stale(&self, written: &[String]) -> Result<(), Failure> {
        let stale: Vec<String> = self.earlier()?.into_iter().filter(|name| !written.contains(name)).collect();
        if let Some(folder) = self.out.as_ref().filter(|_| !stale.is_empty()) {
            warn(format_args!(
                "These files of an earlier run stay in {}: {}.",
                folder.display(),
                listed(&stale)
            ));
        }
        Ok(())
    }
}
