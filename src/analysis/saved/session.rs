//! What the browser stores of an analysis, beside the user's own files and the data as they were counted.

use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize};

use super::{VERSION, migration, version_1, version_2};
use crate::analysis::{Analysis, AnalysisError, Outcome, Settings};
use crate::input::{ReadOptions, ReadingRules, Study};

/// The state of the page. It shares its types with the saved file, and so its version too.
#[derive(Serialize, Deserialize)]
pub struct Session {
    version: u64,
    /// How the files were read.
    pub options: ReadOptions,
    /// Whether the one file is a saved analysis. Of an earlier format, only reading it tells.
    pub is_of_saved_file: bool,
    /// The settings as they stand in the form, which may differ from those of the results.
    pub form: Settings,
    /// The user's own networks, in the order in which Undo goes back through them. The last is shown.
    pub trials: Vec<String>,
    /// As [`Analysis::results_json`] writes them, in any version.
    pub results: Option<String>,
    #[serde(skip)]
    earlier: Option<Earlier>,
}

/// What a format before 3 kept apart from its results. It had no counted data, so its files must be read again.
struct Earlier {
    rules: ReadingRules,
    notebook: version_2::Notebook,
    trials: Vec<version_2::Found>,
}

#[derive(Deserialize)]
struct Header {
    version: Option<u64>,
}

impl Session {
    pub fn new(
        analysis: &Analysis,
        options: ReadOptions,
        is_of_saved_file: bool,
        form: Settings,
        trials: Vec<String>,
    ) -> Self {
        Self {
            version: VERSION,
            options,
            is_of_saved_file,
            form,
            trials,
            results: Some(analysis.results_json()),
            earlier: None,
        }
    }

    /// Reads a session of any released version. `stored` is called twice: for the version, then for the rest.
    pub fn read<'de, D: Deserializer<'de>>(stored: impl Fn() -> D) -> Result<Self, AnalysisError> {
        let damaged = AnalysisError::damaged;
        match Header::deserialize(stored()).map_err(damaged)?.version.unwrap_or(1) {
            ..=1 => Self::migrated(version_1::Work::deserialize(stored()).map_err(damaged)?.into()),
            2 => Self::migrated(version_2::Work::deserialize(stored()).map_err(damaged)?),
            VERSION => Self::deserialize(stored()).map_err(damaged),
            version => Err(AnalysisError::NewerFormat(version)),
        }
    }

    fn migrated(old: version_2::Work) -> Result<Self, AnalysisError> {
        Ok(Self {
            version: VERSION,
            is_of_saved_file: false,
            form: migration::settings(old.settings)?,
            trials: old.trials.iter().map(|found| found.newick.clone()).collect(),
            results: old.results,
            earlier: Some(Earlier {
                rules: migration::reading_rules(&old.options),
                notebook: old.notebook,
                trials: old.trials,
            }),
            options: old.options.into(),
        })
    }

    /// The rules by which to read the files, if the data were not stored as they were counted.
    pub fn rules_for_files(&self) -> Option<ReadingRules> {
        self.earlier.as_ref().map(|earlier| earlier.rules)
    }

    /// The analysis that was stored, on its data.
    pub fn analysis(self, study: Arc<Study>) -> Result<Analysis, AnalysisError> {
        let analysis = match &self.results {
            Some(json) => Analysis::from_results_json(json, study)?,
            None => Analysis::new(study),
        };
        self.completing(analysis)
    }

    /// Adds what an earlier format kept apart to the analysis that has been read from the results.
    pub fn completing(self, mut analysis: Analysis) -> Result<Analysis, AnalysisError> {
        if let Some(Earlier { notebook, trials, .. }) = self.earlier {
            migration::add_notebook(&mut analysis, notebook)?;
            let model = if self.results.is_some() { analysis.settings.model } else { self.form.model };
            for found in trials {
                if analysis.notebook.place_of(&found.newick).is_none() {
                    analysis.notebook.add(found.newick.clone(), "Network");
                }
                analysis.record(analysis.refit_slot(model, &found.newick), Outcome::Network(found.into()));
            }
            analysis.check()?;
        }
        Ok(analysis)
    }
}
