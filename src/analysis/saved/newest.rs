//! The newest format, which is written from the live types.

use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use flate2::Compression;
use flate2::write::GzEncoder;
use serde::{Deserialize, Serialize};

use super::{FORMAT, VERSION};
use crate::analysis::{Analysis, AnalysisError, Notebook, Results, Series, Settings};
use crate::data::Packed;
use crate::input::{Account, ReadOptions, Study};

#[derive(Serialize, Deserialize)]
pub struct File {
    format: String,
    version: u64,
    made_by: String,
    settings: Settings,
    notes: Vec<String>,
    checks: Vec<Series>,
    results: Results,
    notebook: Notebook,
    /// There is none in a checkpoint or in the browser's store, which have the data already.
    study: Option<SavedStudy>,
}

/// An analysis that has been opened and checked, without its data. A worker hands it to the page, which so needs no reader
/// of saved files.
#[derive(Serialize, Deserialize)]
pub struct Detached(File);

impl Detached {
    pub fn on(self, study: Arc<Study>) -> Analysis {
        self.0.on(study)
    }
}

#[derive(Serialize, Deserialize)]
struct SavedStudy {
    options: ReadOptions,
    account: Account,
    data: Packed,
}

impl SavedStudy {
    fn of(study: &Study) -> Self {
        Self { options: study.options.clone(), account: study.account.clone(), data: study.packed() }
    }

    fn open(self) -> Result<Arc<Study>, AnalysisError> {
        let data = self.data.try_into().map_err(AnalysisError::damaged)?;
        Ok(Arc::new(Study { data: Arc::new(data), options: self.options, account: self.account }))
    }
}

impl File {
    fn of(analysis: &Analysis, study: Option<SavedStudy>) -> Self {
        let Analysis { made_by, settings, notes, checks, results, notebook, study: _ } = analysis.clone();
        Self {
            format: FORMAT.into(),
            version: VERSION,
            made_by,
            settings,
            notes,
            checks,
            results,
            notebook,
            study,
        }
    }

    /// A `study` takes the place of the file's own.
    pub fn open(mut self, study: Option<Arc<Study>>) -> Result<Analysis, AnalysisError> {
        let study = match study {
            Some(study) => study,
            None => self.study.take().ok_or_else(|| AnalysisError::damaged("it has no data"))?.open()?,
        };
        Ok(self.on(study))
    }

    fn on(self, study: Arc<Study>) -> Analysis {
        let Self { made_by, settings, notes, checks, results, notebook, .. } = self;
        Analysis { made_by, settings, notes, checks, results, notebook, study }
    }
}

impl Analysis {
    pub fn write_json(&self, to: &mut dyn Write) -> io::Result<()> {
        let mut to = BufWriter::with_capacity(1 << 16, to);
        serde_json::to_writer(&mut to, &File::of(self, Some(SavedStudy::of(&self.study))))?;
        to.flush()
    }

    pub fn to_json(&self) -> String {
        json(&File::of(self, Some(SavedStudy::of(&self.study))))
    }

    pub fn detached(&self) -> Detached {
        Detached(File::of(self, None))
    }

    /// The saved file without its data. [`Self::from_results_json`] reads it.
    pub fn results_json(&self) -> String {
        json(&File::of(self, None))
    }
}

/// The data as they were counted, for the browser to store once. It is the gzip of a saved analysis with no results,
/// so that it names its version, and is opened and migrated like any other.
pub fn stored_study(study: &Arc<Study>) -> io::Result<Vec<u8>> {
    let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
    Analysis::new(Arc::clone(study)).write_json(&mut gzip)?;
    gzip.finish()
}

fn json(file: &File) -> String {
    serde_json::to_string(file).expect("every map in an analysis has text for keys")
}
