//! The files for the analysis as a whole, and for its checks.

use serde_json::Value;

use super::File;
use crate::analysis::{Analysis, SAVED_FILE};
use crate::formats::table::write_weights;
use crate::report::findings::{sentences, tables};
use crate::report::{Report, csv, json};

/// What follows `net` and the h in the name of a file of replicates.
pub const REPLICATES_ENDING: &str = "-bootstrap.net";
pub const NAMES: [&str; 15] = [
    "scores.csv",
    "settings.json",
    "methods.txt",
    "support.json",
    "goodness-of-fit.csv",
    "outliers.csv",
    "cross-validation.csv",
    "guide.tre",
    "weights.csv",
    "results.txt",
    "findings.csv",
    "genes.csv",
    "d-statistics.csv",
    "gene-trees.tre",
    SAVED_FILE,
];

/// All but the saved analysis. A check has its files once it has any result.
pub fn summaries(report: &Report) -> Vec<File<'static>> {
    let [
        scores,
        settings,
        methods,
        support,
        goodness,
        outliers,
        held_out,
        guide,
        weights,
        results,
        findings,
        genes,
        trios,
        gene_trees,
        _,
    ] = NAMES;
    let mut files = vec![
        File::new(scores, csv::scores(&report.fits)),
        File::new(settings, format!("{:#}\n", json::settings(report))),
        File::new(methods, report.methods() + "\n"),
    ];
    if let Some(newick) = report.study.guide() {
        files.push(File::new(guide, format!("{newick}\n")));
        files.push(File::new(weights, write_weights(&report.study.quartets).collect()));
    }
    if let estimated @ [_, ..] = &report.study.account.origins.estimated_trees[..] {
        files.push(File::new(gene_trees, estimated.join("\n") + "\n"));
    }
    if let Some(answer) = &report.answer {
        files.push(File::new(results, sentences::results(report, answer) + "\n"));
        files.push(File::new(findings, tables::findings_csv(report, answer)));
        files.extend(tables::genes_csv(report, answer).map(|text| File::new(genes, text)));
        files.extend(tables::trios_csv(report).map(|text| File::new(trios, text)));
    }
    let mut supports = Vec::new();
    for (fit, bootstrap) in report.bootstrapped() {
        let networks = bootstrap.replicates.iter().map(|found| report.rooted(found) + "\n");
        files.push(File::new(format!("net{}{REPLICATES_ENDING}", fit.h), networks.collect()));
        supports.push(json::bootstrap(report, fit, bootstrap));
    }
    if !supports.is_empty() {
        files.push(File::new(support, format!("{:#}\n", Value::Array(supports))));
    }
    if !report.tests.is_empty() {
        files.push(File::new(goodness, csv::goodness_of_fit(&report.tests)));
        files.push(File::new(outliers, csv::outliers(&report.tests, usize::MAX)));
    }
    let validation = report.cross_validation().or(report.cross_validations.first());
    files.extend(validation.map(|validation| File::new(held_out, csv::held_out(validation))));
    files
}

pub fn saved_analysis(analysis: &Analysis) -> File<'_> {
    File { name: SAVED_FILE.into(), write: Box::new(|to| analysis.write_json(to)) }
}
