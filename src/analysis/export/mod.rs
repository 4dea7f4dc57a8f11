//! The files that an analysis is exported as, alike from the page and from the command line.
//!
//! What leads to JSON or to the zip writer is `#[inline]`, so that the page compiles it for size.

mod assessments;
mod networks;
mod summary;

use std::io::{self, Cursor, Write};

pub use assessments::{bootstrap_json, goodness_of_fit_csv, held_out_csv, outliers_csv};
use networks::files_of_fit;
use summary::files_of_analysis;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{Analysis, AnalysisError, Fit};

pub struct File<'a> {
    pub name: String,
    /// In pieces that are made as they are asked for, since a table can be very long.
    pub text: Box<dyn Iterator<Item = String> + 'a>,
}

impl File<'_> {
    fn new(name: impl Into<String>, text: String) -> Self {
        Self { name: name.into(), text: Box::new(std::iter::once(text)) }
    }
}

/// The files of some fits, then those of the whole analysis. It refits the other directions of each
/// network, so the page calls it in a worker.
#[inline]
pub fn files<'a>(analysis: &'a Analysis, fits: &[Fit]) -> Result<Vec<File<'a>>, AnalysisError> {
    let mut files = Vec::new();
    for fit in fits {
        files.extend(files_of_fit(analysis, fit)?);
    }
    files.extend(files_of_analysis(analysis));
    Ok(files)
}

/// All the [`files`] as one zip.
#[inline]
pub fn zip(analysis: &Analysis) -> Result<Vec<u8>, AnalysisError> {
    pack(files(analysis, &analysis.scan.fits())?)
        .map_err(|error| AnalysisError(format!("the zip cannot be made: {error}")))
}

#[inline]
fn pack(files: Vec<File>) -> io::Result<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for mut file in files {
        zip.start_file(file.name, SimpleFileOptions::default())?;
        file.text.try_for_each(|piece| zip.write_all(piece.as_bytes()))?;
    }
    Ok(zip.finish()?.into_inner())
}

/// Whether an export could have a file of this name.
pub fn is_result(name: &str) -> bool {
    let h_before = |ending| name.strip_prefix("net")?.strip_suffix(ending)?.parse::<usize>().ok();
    networks::ENDINGS.into_iter().chain([assessments::ENDING]).any(|ending| h_before(ending).is_some())
        || summary::NAMES.contains(&name)
        || assessments::NAMES.contains(&name)
}
