//! The files that an analysis is exported as, alike from the page and from the command line.

mod assessments;
mod file;
mod methods;
mod networks;
mod summary;

use std::io::{self, Cursor};

pub use assessments::{bootstrap_json, goodness_of_fit_csv, held_out_csv, outliers_csv};
pub use file::File;
pub use methods::{methods_paragraph, p_value};
use networks::files_of_fit;
use summary::files_of_analysis;
pub use summary::{SAVED, saved_analysis};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{Analysis, AnalysisError, Fit};

/// Makes the files of some fits, followed by those of the whole analysis. It refits the other directions of
/// each network, which is slow, so the page calls it in a worker.
pub fn files<'a>(analysis: &'a Analysis, fits: &[Fit]) -> Result<Vec<File<'a>>, AnalysisError> {
    let mut files = Vec::new();
    for fit in fits {
        files.extend(files_of_fit(analysis, fit)?);
    }
    files.extend(files_of_analysis(analysis));
    Ok(files)
}

/// All the [`files`] as one zip.
pub fn zip(analysis: &Analysis) -> Result<Vec<u8>, AnalysisError> {
    pack(files(analysis, &analysis.scan.fits())?)
        .map_err(|error| AnalysisError(format!("the zip cannot be made: {error}")))
}

fn pack(files: Vec<File>) -> io::Result<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for file in files {
        zip.start_file(file.name, SimpleFileOptions::default())?;
        (file.write)(&mut zip)?;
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
