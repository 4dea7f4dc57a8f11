use std::sync::Arc;

use serde_json::{Value, json};

use super::Work;
use super::format::VERSION;
use crate::analysis::*;
use crate::input::{self, InputFile};
use crate::random::{below, seeded};
use crate::search::Space;

const VERSION_1: &str = include_str!("../../../tests/saved/version-1.json");
/// Simulated, with most of what the other fixture leaves empty.
const OPTIONS_1: &str = include_str!("../../../tests/saved/version-1-options.json");
/// Simulated: a galled scan and its test of fit, with a level-1 bootstrap set aside.
const VERSION_2: &str = include_str!("../../../tests/saved/version-2.json");
/// Simulated: blocks of sites, a replaced bootstrap, a cross-validation and a figure's style.
const SITES_2: &str = include_str!("../../../tests/saved/version-2-sites.json");
const STORAGE_1: &str = include_str!("../../../tests/saved/storage-1.json");
const STORAGE_2: &str = include_str!("../../../tests/saved/storage-2.json");

fn raw(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

fn open(file: &Value) -> Analysis {
    Analysis::from_json(file.to_string().as_bytes()).unwrap()
}

/// Every released value is in the same place, to the last bit. Only objects may have gained anything.
fn assert_kept(released: &Value, live: &Value, path: &str) {
    match (released, live) {
        (Value::Object(fields), Value::Object(live)) => {
            for (name, value) in
                fields.iter().filter(|(name, _)| !["format", "version"].contains(&name.as_str()))
            {
                let path = format!("{path}/{name}");
                assert_kept(value, live.get(name).unwrap_or_else(|| panic!("{path} is lost")), &path);
            }
        }
        (Value::Array(items), Value::Array(live)) => {
            assert_eq!(items.len(), live.len(), "{path}");
            for (place, (item, live)) in items.iter().zip(live).enumerate() {
                assert_kept(item, live, &format!("{path}/{place}"));
            }
        }
        _ => assert_eq!(released, live, "{path}"),
    }
}

/// Nothing is lost in opening a file, or in saving it again in the newest format.
fn open_whole(text: &str) -> Analysis {
    let analysis = Analysis::from_json(text.as_bytes()).unwrap();
    let saved_again = raw(&analysis.to_json());
    assert_eq!(saved_again["version"], VERSION);
    assert_kept(&raw(text), &saved_again, "");
    assert_eq!(Analysis::from_json(analysis.to_json().as_bytes()).unwrap(), analysis);
    analysis
}

#[test]
fn format_1_opens_whole() {
    let analysis = open_whole(VERSION_1);
    assert_eq!((analysis.scan.fits().len(), analysis.dataset.genes.len()), (2, 12));
    assert!(analysis.scan.is_done() && analysis.bootstraps[0].is_done());
    assert_eq!(analysis.goodness_of_fit.iter().filter(|test| test.is_done()).count(), 2);
    assert!(analysis.cross_validation.as_ref().unwrap().is_done());
    for h in 0..=1 {
        let best = &raw(VERSION_1)["scan"]["runs"][0][h]["networks"][0];
        assert_kept(best, &json!(analysis.scan.best(h)), "the best network");
    }
}

#[test]
fn format_2_opens_whole() {
    let mut analysis = open_whole(VERSION_2);
    assert!(analysis.scan.is_done() && analysis.scan.settings().rho.get() == 0.25);
    assert_eq!((analysis.goodness_of_fit.len(), analysis.bootstraps.len()), (3, 0));
    analysis.choose_networks(Space::Level1).unwrap();
    assert!(
        analysis.scan.is_done() && analysis.goodness_of_fit.is_empty() && analysis.bootstraps[0].is_done()
    );
}

#[test]
fn format_2_opens_whole_with_sites_and_a_style() {
    let analysis = open_whole(SITES_2);
    assert_eq!((analysis.dataset.units(), analysis.earlier_bootstraps(1).count()), (13, 1));
    assert!(analysis.cross_validation.unwrap().is_done() && analysis.notebook.style.clades[0].is_collapsed);
}

#[test]
fn format_1_opens_whole_with_every_option() {
    let analysis = open_whole(OPTIONS_1);
    let (dataset, settings) = (&analysis.dataset, analysis.scan.settings());
    assert!(dataset.quartets.intervals.is_some() && dataset.bootstrap_trees.len() == 2);
    assert!(settings.start.is_some() && settings.seed == u64::MAX && analysis.bootstraps[0].shard.is_some());
    assert!(analysis.scan.fits()[1].compatible.is_some());
}

#[test]
fn format_1_keeps_what_no_fixture_sets() {
    let outlier = json!({"taxa": ["A", "B", "C", "D"], "observed": [0.9, 0.0, 0.1], "expected": [0.6, 0.2, 0.2], "p": 0.01});
    for (path, value) in [
        ("/scan/settings/hold_outgroup", json!(true)),
        ("/scan/runs/0/1/cut_short", json!(true)),
        ("/goodness_of_fit/0/misfit/outlying_sets", json!(1)),
        ("/goodness_of_fit/0/misfit/outliers", json!([outlier])),
        ("/goodness_of_fit/1/misfit", Value::Null),
        ("/goodness_of_fit/1/batches/0", Value::Null),
        ("/cross_validation/folds/0", Value::Null),
        ("/dataset/options/min_support", json!(70.0)),
        ("/dataset/options/sample_seed", json!(9)),
        ("/dataset/options/repeated_species", json!(true)),
        ("/dataset/options/skip_damaged", json!(true)),
        ("/dataset/report/names/0/name", json!("A1")),
    ] {
        let mut file = raw(VERSION_1);
        *file.pointer_mut(path).unwrap() = value;
        open_whole(&file.to_string());
    }

    let mut file = raw(OPTIONS_1);
    file["dataset"]["bootstrap_trees"] = json!([]);
    file["bootstraps"][0]["source"] = json!("intervals");
    open_whole(&file.to_string());
}

#[test]
fn shares_in_format_1_merge() {
    let (first, mut second) = (raw(OPTIONS_1), raw(OPTIONS_1));
    let [ours, theirs] =
        [&first["bootstraps"][0]["replicates"][0], &first["scan"]["runs"][0][1]["networks"][0]];
    second["bootstraps"][0]["shard"]["number"] = json!(2);
    second["bootstraps"][0]["replicates"] = json!([null, theirs]);
    let shares = [&first, &second].map(|share| Ok(("share".into(), open(share))));
    let (whole, h) = merge::<AnalysisError>(shares).unwrap();
    let replicates: Vec<&FittedNetwork> = whole.bootstrap(h).unwrap().replicates().collect();
    assert_kept(&json!([ours, theirs]), &json!(replicates), "replicates");
}

/// The fixture of the browser's storage marks the JavaScript values that JSON lacks.
fn unmarked(value: &Value) -> Value {
    match value {
        _ if value["bigint"].is_string() => raw(value["bigint"].as_str().unwrap()),
        _ if value["pairs"].is_array() => {
            let pairs = value["pairs"].as_array().unwrap();
            pairs.iter().map(|pair| (pair[0].as_str().unwrap(), pair[1].clone())).collect()
        }
        Value::Object(fields) => fields.iter().map(|(name, field)| (name, unmarked(field))).collect(),
        Value::Array(items) => items.iter().map(unmarked).collect(),
        // JavaScript writes 15.0 as 15. Its whole numbers are the marked ones.
        Value::Number(number) => json!(number.as_f64()),
        _ => value.clone(),
    }
}

#[test]
fn stored_work_opens_whole() {
    [STORAGE_1, STORAGE_2].into_iter().for_each(open_stored_whole);
}

fn open_stored_whole(text: &str) {
    let stored = unmarked(&raw(text));
    let work = Work::read(|| &stored["work"]).unwrap();
    let stored_again = json!(work);
    assert_eq!(stored_again["version"], VERSION);
    assert_kept(&stored["work"], &stored_again, "work");
    assert_eq!(Work::read(|| &stored_again).unwrap(), work);
    assert!(work.trials[0].network().is_ok());
    assert_eq!(work.notebook.tried[0].found, work.trials[0]);

    let file = &stored["files"][0];
    let file = InputFile::new(file[0].as_str().unwrap(), file[1]["utf8"].as_str().unwrap());
    let dataset = Arc::new(input::read(&[file], &work.options, &mut |_| {}).unwrap());
    let results = work.results.unwrap();
    let analysis = Analysis::from_results_json(&results, dataset).unwrap();
    assert_kept(&raw(&results), &raw(&analysis.results_json()), "results");
    assert!(analysis.scan.is_done() && analysis.dataset.genes.len() == 12);
}

#[test]
fn newer_and_damaged_work_is_refused() {
    for (stored, cause) in [(json!({"version": VERSION + 1}), "newer Quartweave"), (json!({}), "damaged")] {
        let message = Work::read(|| &stored).unwrap_err().0;
        assert!(message.contains(cause), "{message}");
    }
}

/// Everything that can be asked of an analysis, which must not panic on one that was let in.
fn use_fully(analysis: &Analysis) {
    analysis.scan.suggestion(&analysis.dataset.quartets);
    for fit in analysis.scan.fits() {
        analysis
            .bootstraps
            .iter()
            .for_each(|bootstrap| drop(bootstrap.support(&fit.network, &analysis.coverage())));
    }
    analysis
        .goodness_of_fit
        .iter()
        .for_each(|test| assert!(test.verdict().is_none_or(|verdict| verdict.simulations > 0)));
    analysis.cross_validation.as_ref().map(CrossValidation::suggested_h);
}

#[test]
fn newer_foreign_and_damaged_files_are_refused() {
    let newest = open(&raw(VERSION_1)).to_json();
    for (version, sound) in [(1, VERSION_1), (VERSION, &newest)] {
        let [ours, newer] = [version, VERSION + 1].map(|version| format!("\"version\":{version}"));
        for (text, cause) in [
            (sound.replacen(&ours, &newer, 1), "newer Quartweave"),
            ("{\"fits\":[]}".into(), "not an analysis"),
            (sound[..sound.len() / 2].into(), "damaged"),
            (sound.replacen("\"runs\":2", "\"runs\":3", 1), "do not match"),
            (sound.replacen("[\"A\",\"B\",", "[\"B\",\"A\",", 1), "not a sorted list"),
        ] {
            let message = Analysis::from_json(text.as_bytes()).unwrap_err().0;
            assert!(message.contains(cause), "{message}");
        }
        let mut rng = seeded(1, 0);
        for _ in 0..1500 {
            let mut bytes = sound.as_bytes().to_vec();
            let place = below(&mut rng, bytes.len());
            bytes[place] = b"019-AZ,"[below(&mut rng, 7)];
            Analysis::from_json(&bytes).iter().for_each(use_fully);
        }
    }
}
