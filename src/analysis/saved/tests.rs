use std::sync::Arc;

use serde_json::{Value, json};

use super::VERSION;
use crate::analysis::*;
use crate::input::{InputFile, Survey, UserFile};
use crate::random::{below, seeded};
use crate::report::{self, Report};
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
            for (name, value) in fields {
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

/// The items of a list, of which a field that a format lacks has none.
fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn without(object: &Value, field: &str) -> Value {
    object
        .as_object()
        .unwrap()
        .iter()
        .filter(|(name, _)| *name != field)
        .map(|(name, value)| (name, value.clone()))
        .collect()
}

/// The settings in the terms of the released formats, which the exported `settings.json` keeps.
fn released_settings(analysis: &Analysis, settings: Settings) -> Value {
    report::json::settings(&Report { settings, ..Report::of(analysis) })["search"].clone()
}

/// The outcome in a slot as JSON, without the name of its variant.
fn outcome(analysis: &Analysis, key: &Key, number: usize) -> Value {
    let tagged = json!(analysis.results().get(key, number));
    tagged.as_object().map_or(Value::Null, |variant| variant.values().next().unwrap().clone())
}

fn assert_scan_kept(scan: &Value, analysis: &Analysis) {
    let runs = analysis.settings().effort.runs;
    let outgroup: Vec<String> = serde_json::from_value(scan["settings"]["outgroup"].clone()).unwrap();
    let found = |space, kind, number| outcome(analysis, &analysis.scan().key(space, kind), number);
    let as_searched =
        Settings { display: Display { outgroup: outgroup.clone() }, ..analysis.settings().clone() };
    assert_kept(&scan["settings"], &released_settings(analysis, as_searched), "settings");
    let shown_on = if scan["rerooted"].is_null() { &scan["settings"]["outgroup"] } else { &scan["rerooted"] };
    assert_kept(shown_on, &json!(analysis.settings().display.outgroup), "outgroup");
    assert_kept(&scan["notes"], &json!(analysis.notes()), "notes");

    for (space, field, first_h) in [(Space::Level1, "runs", 0), (Space::Galled, "galled_runs", 2)] {
        for (run, steps) in items(&scan[field]).enumerate() {
            for (h, step) in (first_h..).zip(items(steps)) {
                let mut live = found(space, Kind::Runs { h }, run);
                let rootable = found(space, Kind::Rootable { h, outgroup: outgroup.clone() }, run);
                live["compatible"] = if outgroup.is_empty() { json!([]) } else { rootable };
                assert_kept(step, &live, field);
            }
        }
        for (h, contenders) in items(&scan["contenders"][space as usize]).enumerate() {
            assert_kept(contenders, &found(space, Kind::Contenders { h, runs }, 0), "contenders");
        }
    }
    for (h, network) in (1..).zip(items(&scan["look_aheads"])) {
        assert_kept(network, &found(Space::Level1, Kind::LookAhead { h, runs }, 0), "look-aheads");
    }
}

/// A listed check, in the terms of format 2.
fn as_released(analysis: &Analysis, Series { key, count, shard }: &Series) -> Value {
    let outcomes: Vec<Value> = (0..*count).map(|number| outcome(analysis, key, number)).collect();
    let settings = |hmax, runs| {
        let searched =
            Settings { model: key.model, constraints: key.constraints.clone(), ..Settings::default() };
        released_settings(analysis, searched.up_to(hmax).with_runs(runs).seeded(key.seed))
    };
    match &key.kind {
        Kind::Replicates { h, runs, way, basis } => json!({
            "settings": settings(*h, *runs), "source": way, "simulated_on": json!(basis)["network"], "shard": shard,
            "replicates": outcomes,
        }),
        Kind::Folds { hmax, runs, .. } => json!({ "settings": settings(*hmax, *runs), "folds": outcomes }),
        Kind::Test { newick, .. } => {
            let z = |simulated: &Value| simulated.get("z").unwrap_or(simulated).clone();
            let batches = outcomes[1..].chunks(5);
            json!({
                "newick": newick, "rho": key.model.rho, "seed": key.seed, "simulations": count - 1, "misfit": outcomes[0],
                "batches": batches.clone().map(|batch| (!batch[0].is_null()).then(|| batch.iter().map(z).collect::<Value>())).collect::<Vec<_>>(),
                "mean_gs": batches.map(|batch| batch.iter().filter_map(|one| one.get("mean_g").cloned()).collect::<Value>()).collect::<Value>(),
            })
        }
        other => panic!("{other:?} is no check"),
    }
}

fn assert_checks_kept(file: &Value, analysis: &Analysis) {
    let (aside, live) = (&file["set_aside"], analysis.checks().map(|series| as_released(analysis, series)));
    let live: Vec<Value> = live.collect();
    let lists = [&file["bootstraps"], &aside["bootstraps"], &file["earlier_bootstraps"]];
    let validations =
        [&file["cross_validation"], &aside["cross_validation"]].into_iter().filter(|one| !one.is_null());
    for check in lists.into_iter().flat_map(items).chain(validations) {
        let is_it = |live: &&Value| {
            ["hmax", "runs", "networks"]
                .iter()
                .all(|name| check["settings"].get(name).is_none_or(|value| *value == live["settings"][name]))
                && live["source"] == check["source"]
        };
        assert_kept(check, live.iter().find(is_it).expect("a check is lost"), "check");
    }
    for test in items(&file["goodness_of_fit"]).chain(items(&aside["goodness_of_fit"])) {
        let live = live.iter().find(|live| live["newick"] == test["newick"]).expect("a test is lost");
        assert_kept(&without(test, "h"), live, "test");
    }
    // A test's h is now where its network is the best.
    let report = Report::of(analysis);
    assert!(
        items(&file["goodness_of_fit"])
            .all(|test| report.test(test["h"].as_u64().unwrap() as usize).is_some())
    );
}

fn assert_notebook_kept(notebook: &Value, analysis: &Analysis) {
    let mut live = json!(analysis.notebook);
    for (tried, live) in items(&notebook["tried"]).zip(live["tried"].as_array_mut().unwrap()) {
        let model = serde_json::from_value(tried["model"].clone()).unwrap();
        live["found"] = json!(analysis.refitted(model, live["newick"].as_str().unwrap()));
        live["model"] = json!(model);
    }
    assert_kept(notebook, &live, "notebook");
}

fn assert_results_kept(file: &Value, analysis: &Analysis) {
    assert_eq!(file["made_by"], analysis.made_by);
    assert_scan_kept(&file["scan"], analysis);
    assert_checks_kept(file, analysis);
}

/// Nothing is lost in opening a file, or in saving it again in the newest format.
fn open_whole(text: &str) -> Analysis {
    let (file, analysis) = (raw(text), Analysis::from_json(text.as_bytes()).unwrap());
    assert_results_kept(&file, &analysis);
    file.get("notebook").inspect(|notebook| assert_notebook_kept(notebook, &analysis));

    let study = analysis.study();
    let mut live = json!({
        "quartets": study.quartets, "genes": study.genes(), "bootstrap_trees": study.bootstrap_trees(), "blocks": study.blocks(),
        "options": report::json::settings(&Report::of(&analysis))["reading"], "report": study.account,
    });
    let sets =
        study.quartets.sets.iter().map(|set| json!({ "taxa": set.taxa, "cfs": set.cfs, "genes": set.genes }));
    live["quartets"]["sets"] = sets.collect();
    // Counts in blocks have single precision, whose digits only text shows as the file has them.
    live["blocks"] = raw(&serde_json::to_string(&study.blocks()).unwrap());
    assert_kept(&file["dataset"], &live, "dataset");

    assert_eq!(raw(&analysis.to_json())["version"], VERSION);
    assert_eq!(Analysis::from_json(analysis.to_json().as_bytes()).unwrap(), analysis);
    analysis
}

#[test]
fn format_1_opens_whole() {
    let report = Report::of(&open_whole(VERSION_1));
    assert_eq!((report.fits.len(), report.study.genes().len()), (2, 12));
    assert!(
        report.is_finished && report.bootstraps[0].progress.is_done() && report.cross_validation().is_some()
    );
    assert_eq!(report.tests.iter().filter(|test| test.goodness.progress.is_done()).count(), 2);
    for fit in &report.fits {
        assert_eq!(raw(VERSION_1)["scan"]["runs"][0][fit.h]["networks"][0]["score"], fit.score);
    }
}

#[test]
fn a_test_from_format_1_is_not_mixed_with_new_simulations() {
    let mut analysis = open(&raw(VERSION_1));
    let before = Report::of(&analysis).tests;
    assert_eq!(
        crate::analysis::tests::complete(&mut analysis, Request::Tests { hmax: 1, simulations: 1 }),
        4
    );
    assert_eq!(Report::of(&analysis).tests, before);
}

#[test]
fn format_2_opens_whole() {
    let mut analysis = open_whole(VERSION_2);
    let galled = Report::of(&analysis);
    assert!(galled.is_finished && galled.settings.model.rho.get() == 0.25);
    assert_eq!((galled.tests.len(), galled.bootstraps.len()), (3, 0));
    analysis.choose(galled.settings.among(Space::Level1)).unwrap();
    let level_1 = Report::of(&analysis);
    assert!(level_1.is_finished && level_1.bootstraps[0].progress.is_done());
}

#[test]
fn format_2_opens_whole_with_sites_and_a_style() {
    let analysis = open_whole(SITES_2);
    let report = Report::of(&analysis);
    assert_eq!(
        (report.study.units(), report.bootstraps.len(), report.bootstrap(1).unwrap().runs),
        (13, 2, 2)
    );
    assert!(report.cross_validation().is_some() && analysis.notebook.style.clades[0].is_collapsed);
}

#[test]
fn format_1_opens_whole_with_every_option() {
    let Report { study, settings, bootstraps, fits, .. } = Report::of(&open_whole(OPTIONS_1));
    assert!(study.quartets.intervals.is_some() && study.bootstrap_trees().len() == 2);
    assert!(settings.constraints.start.is_some() && settings.effort.seed == u64::MAX);
    assert!(bootstraps[0].series.shard.is_some() && fits[1].compatible.is_some());
}

/// Opens a gzip of format 3, whose every value must survive and still be looked up.
fn report_of_format_3(gzip: &[u8]) -> Report {
    let released: Value = serde_json::from_reader(flate2::read::GzDecoder::new(gzip)).unwrap();
    let analysis = open(&released);
    assert_kept(&released, &raw(&analysis.to_json()), "");
    let report = Report::of(&analysis);
    assert!(report.is_finished && report.answer.is_some());
    report
}

/// All three are simulated: findings with every check and question, sites, and a search by parts.
#[test]
fn format_3_opens_whole() {
    let report = report_of_format_3(include_bytes!("../../../tests/saved/version-3.json.gz"));
    assert_eq!(report.answer.as_ref().unwrap().findings[0].reticulation.recipient, ["H"]);
    assert!(report.bootstrap(1).is_some() && report.test(1).is_some() && report.cross_validation().is_some());
    assert!(
        report_of_format_3(include_bytes!("../../../tests/saved/version-3-sites.json.gz"))
            .study
            .blocks()
            .is_some()
    );
    assert!(report_of_format_3(include_bytes!("../../../tests/saved/version-3-parts.json.gz")).is_local());
}

#[test]
fn a_saved_analysis_is_not_far_larger_than_its_data() {
    let many_taxa = crate::network::Network::random(&mut seeded(1, 0), 30, 0, |_| true).to_string();
    let given = crate::input::GivenNetwork { file: "net".into(), line: 1, newick: many_taxa };
    let simulation = || Simulation::new(&given, Default::default(), 1, 1).unwrap();
    let texts: [String; 2] =
        [simulation().gene_trees(20).collect(), simulation().vcf(40, 0.3).unwrap().collect()];
    for text in texts {
        let study =
            crate::input::read(&[InputFile::new("data", text.clone())], &Default::default(), &mut |_| {})
                .unwrap();
        let analysis = Analysis::new(study);
        assert!(analysis.to_json().len() < 2 * text.len());
        assert_eq!(Analysis::from_json(analysis.to_json().as_bytes()).unwrap(), analysis);
    }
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
    let replicates = Report::of(&whole).bootstrap(h).unwrap().replicates.clone();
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
    let (work, file) = (&stored["work"], &stored["files"][0]);
    let session = Session::read(|| work).unwrap();
    let file = InputFile::new(file[0].as_str().unwrap(), file[1]["utf8"].as_str().unwrap());
    let files: [&dyn UserFile; 1] = [&file];
    let survey =
        Survey::of(&files, &session.options, session.rules_for_files().unwrap(), &mut |_| {}).unwrap();
    let study = Arc::new(survey.count(&files, vec![], &mut |_| {}).unwrap());
    let (options, form, trials) = (session.options.clone(), session.form.clone(), session.trials.clone());
    let analysis = session.analysis(Arc::clone(&study)).unwrap();
    assert!(analysis.scan().is_done() && study.genes().len() == 12);

    assert_results_kept(&raw(work["results"].as_str().unwrap()), &analysis);
    work.get("notebook").inspect(|notebook| assert_notebook_kept(notebook, &analysis));
    assert_kept(&without(&work["options"], "as_first_release"), &json!(options), "options");
    assert_kept(&work["settings"], &released_settings(&analysis, form.clone()), "form");
    let fitted: Vec<_> =
        trials.iter().map(|trial| analysis.refitted(analysis.settings().model, trial)).collect();
    assert_kept(&work["trials"], &json!(fitted), "trials");
    assert_eq!(analysis.notebook.tried[0].newick, trials[0]);

    // Stored anew, it needs neither the files nor the rules of the release that read them.
    let again = json!(Session::new(&analysis, options, false, form, trials));
    let data = InputFile::new("data", stored_study(&study).unwrap());
    let (session, data) = (Session::read(|| &again).unwrap(), Analysis::open(&data).unwrap().unwrap());
    assert!(again["version"] == VERSION && session.rules_for_files().is_none());
    assert_eq!(session.analysis(Arc::clone(data.study())).unwrap(), analysis);
}

#[test]
fn newer_and_damaged_work_is_refused() {
    for (stored, cause) in [(json!({"version": VERSION + 1}), "newer Quartweave"), (json!({}), "damaged")] {
        let message = Session::read(|| &stored).err().unwrap().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

/// Everything that can be asked of an analysis, which must not panic on one that was let in.
fn use_fully(analysis: &Analysis) {
    let report = Report::of(analysis);
    assert!(report::files::summaries(&report).len() >= 3);
    assert!(report.tests.iter().all(|test| test.goodness.result.is_none_or(|result| result.simulations > 0)));
}

#[test]
fn newer_foreign_and_damaged_files_are_refused() {
    let newest = open(&raw(VERSION_1)).to_json();
    let (more_runs, other_data) = (["\"runs\":2", "\"runs\":3"], ["\"data\":", "\"data\":1"]);
    for (version, sound, mismatch) in [(1, VERSION_1, more_runs), (VERSION, &newest, other_data)] {
        let [ours, newer] = [version, VERSION + 1].map(|version| format!("\"version\":{version}"));
        for (text, cause) in [
            (sound.replacen(&ours, &newer, 1), "newer Quartweave"),
            ("{\"fits\":[]}".into(), "not an analysis"),
            (sound[..sound.len() / 2].into(), "damaged"),
            (sound.replacen(mismatch[0], mismatch[1], 1), "do not match"),
            (sound.replacen("[\"A\",\"B\",", "[\"B\",\"A\",", 1), "not a sorted list"),
        ] {
            let message = Analysis::from_json(text.as_bytes()).expect_err(cause).to_string();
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
