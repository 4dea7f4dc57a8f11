//! The files of the bootstrap, the test of fit and the cross-validation.

use serde_json::{Value, json};

use super::File;
use crate::analysis::{Analysis, Bootstrap, CrossValidation, Fit, GoodnessOfFit};
use crate::formats::cells::text_cell;

/// What follows `net` and the h in the name of the file of replicates.
pub const ENDING: &str = "-bootstrap.net";
pub const NAMES: [&str; 4] = ["support.json", "goodness-of-fit.csv", "outliers.csv", "cross-validation.csv"];

/// Makes the files of each check that has been begun.
pub fn files_of_assessments(analysis: &Analysis) -> Vec<File<'_>> {
    let [support, goodness, outliers, held_out] = NAMES;
    let (mut files, mut supports) = (Vec::new(), Vec::new());
    for bootstrap in &analysis.bootstraps {
        let h = bootstrap.h();
        let networks = bootstrap.replicates().map(|found| format!("{}\n", found.newick));
        files.push(File::new(format!("net{h}{ENDING}"), networks.collect()));
        supports.extend(analysis.scan.fit(h).map(|fit| bootstrap_json(analysis, bootstrap, &fit)));
    }
    if !supports.is_empty() {
        files.push(File::new(support, format!("{:#}\n", Value::Array(supports))));
    }
    if !analysis.goodness_of_fit.is_empty() {
        files.push(File::new(goodness, goodness_of_fit_csv(&analysis.goodness_of_fit)));
        files.push(File::new(outliers, outliers_csv(&analysis.goodness_of_fit, usize::MAX)));
    }
    files.extend(
        analysis.cross_validation.iter().map(|validation| File::new(held_out, held_out_csv(validation))),
    );
    files
}

pub fn bootstrap_json(analysis: &Analysis, bootstrap: &Bootstrap, fit: &Fit) -> Value {
    let support = bootstrap.support(&fit.network, &analysis.coverage());
    json!({
        "h": fit.h,
        "score": fit.score,
        "newick": fit.newick,
        "source": bootstrap.source(),
        "replicates": support.replicates,
        "reticulations": support.reticulations,
        "edges": support.edges,
        "networks": bootstrap.replicates().map(|found| &found.newick).collect::<Vec<_>>(),
    })
}

pub fn goodness_of_fit_csv(tests: &[GoodnessOfFit]) -> String {
    let rows = tests.iter().filter_map(|test| {
        let (misfit, verdict) = (test.misfit()?, test.verdict()?);
        let counts = format!("{},{},{},{}", test.h, misfit.sets, misfit.outlying_sets, verdict.simulations);
        Some(format!("{counts},{:?},{:?},{:?}\n", misfit.z, verdict.sigma, verdict.p))
    });
    "h,sets,outlying_sets,simulations,z,sigma,p\n".to_owned() + &rows.collect::<String>()
}

/// Lists the worst sets of each test, up to `most` of them.
pub fn outliers_csv(tests: &[GoodnessOfFit], most: usize) -> String {
    let mut text = "h,t1,t2,t3,t4,obsCF12,obsCF13,obsCF14,expCF12,expCF13,expCF14,p\n".to_owned();
    for test in tests {
        for outlier in test.misfit().into_iter().flat_map(|misfit| &misfit.outliers).take(most) {
            let taxa: Vec<_> = outlier.taxa.iter().map(|name| text_cell(name)).collect();
            let cfs: Vec<_> =
                outlier.observed.iter().chain(&outlier.expected).map(|cf| format!("{cf:.6}")).collect();
            text += &format!("{},{},{},{:.3e}\n", test.h, taxa.join(","), cfs.join(","), outlier.p);
        }
    }
    text
}

pub fn held_out_csv(validation: &CrossValidation) -> String {
    let rows = validation
        .held_out()
        .into_iter()
        .map(|scores| format!("{},{:?},{:?}\n", scores.h, scores.mean, scores.error_of_difference));
    "h,mean,error_of_difference\n".to_owned() + &rows.collect::<String>()
}
