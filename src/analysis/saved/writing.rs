//! Writes an analysis in the newest format.

use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use serde::Serialize;

use super::format::{FORMAT, VERSION};
use crate::analysis::Analysis;
use crate::quartets::{Quartets, Taxa};

#[derive(Serialize)]
struct File<'a> {
    format: &'a str,
    version: u64,
    #[serde(flatten)]
    analysis: &'a Analysis,
}

impl Analysis {
    pub fn write_json(&self, to: &mut dyn Write) -> io::Result<()> {
        let mut to = BufWriter::with_capacity(1 << 16, to);
        serde_json::to_writer(&mut to, &File { format: FORMAT, version: VERSION, analysis: self })?;
        to.flush()
    }

    pub fn to_json(&self) -> String {
        let mut json = Vec::new();
        self.write_json(&mut json).expect("every map in an analysis has text for keys");
        String::from_utf8(json).expect("JSON is UTF-8")
    }

    /// The saved file with empty data in place of the real ones, for a checkpoint or the browser's store,
    /// which have the data already. [`Self::from_results_json`] reads it.
    pub fn results_json(&self) -> String {
        let nothing =
            Quartets { taxa: Taxa::new([""; 0]), sets: vec![], has_gene_counts: false, intervals: None };
        Self { dataset: Arc::new(nothing.into()), ..self.clone() }.to_json()
    }
}
