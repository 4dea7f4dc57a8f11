//! The files for the analysis as a whole.

use serde_json::json;

use super::{File, methods_paragraph};
use crate::analysis::Analysis;

/// The name of the saved analysis among the exported files.
pub const SAVED: &str = "analysis.json";
pub const NAMES: [&str; 4] = ["scores.csv", "settings.json", "methods.txt", SAVED];

pub fn files_of_analysis(analysis: &Analysis) -> Vec<File<'_>> {
    let [scores, settings, methods, _] = NAMES;
    let mut files = vec![
        File::new(scores, scores_text(analysis)),
        File::new(settings, settings_text(analysis)),
        File::new(methods, methods_paragraph(analysis) + "\n"),
        saved_analysis(analysis),
    ];
    files.extend(super::assessments::files_of_assessments(analysis));
    files
}

pub fn saved_analysis(analysis: &Analysis) -> File<'_> {
    File { name: SAVED.into(), write: Box::new(|to| analysis.write_json(to)) }
}

fn scores_text(analysis: &Analysis) -> String {
    let rows = analysis.scan.fits().into_iter().map(|fit| {
        let runs: usize = fit.groups.iter().map(|group| group.runs.len()).sum();
        let agreeing = fit.groups.first().map_or(0, |group| group.runs.len());
        format!("{},{:?},{},{runs},{agreeing}\n", fit.h, fit.score, fit.network.h())
    });
    std::iter::once("h,score,reticulations,runs,runs_at_best\n".to_owned()).chain(rows).collect()
}

fn settings_text(analysis: &Analysis) -> String {
    let dataset = &analysis.dataset;
    let settings = json!({
        "version": env!("CARGO_PKG_VERSION"),
        "search": analysis.scan.settings(),
        "outgroup": analysis.scan.outgroup(),
        "reading": dataset.options,
        "files": dataset.report.files,
        "data": dataset.summary(),
        "notes": dataset.report.notes.iter().map(|note| &note.text).chain(analysis.scan.notes()).collect::<Vec<_>>(),
    });
    format!("{settings:#}\n")
}
