//! The commands on networks whose cycles overlap.

use quartweave::network::Network;
use serde_json::{Value, json};

use crate::harness::{Shell, assert_has, real_data};

/// Level 2: the cycles of D and F share two edges.
const TRUTH: &str = "(((A:1,#H1:::0.35):1.2,H:1):0.8,(((C:1,(D:1)#H1):1.1,#H2:::0.3):0.5,B:1):0.6,((E:1,(F:1)#H2):1,G:1):0.9);";
/// Not galled: a hybrid stands on another's cycle.
const STACKED: &str =
    "((A:1,#H1:0.2::0.4):0.5,((((B:1,C:1):0.1,D:1):0.2)#H1:0.3::0.6)#H2:0.4::0.7,(E:1,#H2:0.1::0.3):0.6);";

fn study() -> Shell {
    let shell = Shell::with(&[("truth.net", TRUTH), ("stacked.net", STACKED)]);
    shell.write("genes.tre", &shell.run("simulate truth.net --genes 2000").out);
    shell
}

fn topology(newick: &Value) -> u64 {
    newick.as_str().unwrap().parse::<Network>().unwrap().fingerprint()
}

fn scores(results: &Value, field: &str) -> Vec<f64> {
    results["fits"].as_array().unwrap().iter().map(|fit| fit[field].as_f64().unwrap()).collect()
}

#[test]
fn a_level_1_scan_warns_and_can_be_carried_on_into_galled_networks() {
    let shell = study();
    let printed = shell.run("fit genes.tre --hmax 3 --runs 3 --json --out first");
    let level_1 = printed.json();
    assert_has(&printed.err, "not to be trusted");
    assert_has(&printed.err, "--networks galled");
    assert!(level_1["look_ahead"]["gain"].as_f64().unwrap() > 10.0 && level_1["networks"] == "level-1");
    assert_eq!(shell.run("fit first/analysis.json --json").json(), level_1);
    shell.run("bootstrap first/analysis.json --hmax 2 --replicates 2 --replicate-runs 1 --out checked");

    let printed = shell.run("fit checked/analysis.json --networks galled --json --out second");
    let galled = printed.json();
    assert!(!printed.err.contains("afresh") && !printed.err.contains("trusted"), "{}", printed.err);
    assert_eq!(
        galled,
        shell.run("fit genes.tre --hmax 3 --runs 3 --json --networks galled --threads 1").json()
    );
    assert_eq!(
        (topology(&galled["fits"][2]["newick"]), &galled["suggested_h"]),
        (topology(&json!(TRUTH)), &json!(2))
    );
    assert_eq!(scores(&galled, "level_1_score"), scores(&level_1, "score"));
    assert!(
        scores(&galled, "score").iter().zip(scores(&level_1, "score")).all(|(ours, theirs)| *ours <= theirs)
    );
    let first = &galled["fits"][2]["reticulations"][0];
    assert_eq!(
        json!([
            first["recipient"],
            first["donor"],
            first["major_sister"],
            first["overlaps"],
            first["cycle_size"]
        ]),
        json!([["D"], ["A"], ["C"], [["F"]], 6])
    );

    // The level-1 bootstrap says nothing of the galled network, and is there again on turning back.
    assert!(!shell.path("second/support.json").exists());
    assert_eq!(shell.run("fit second/analysis.json --networks level-1 --json --out third").json(), level_1);
    assert_eq!(shell.text("third/support.json"), shell.text("checked/support.json"));
}

#[test]
fn every_check_works_among_galled_networks() {
    let shell = study();
    shell.run("fit genes.tre --hmax 2 --runs 2 --networks galled --outgroup G --hold-outgroup --out scan");
    assert!(shell.text("scan/net2.tre").trim().ends_with(",G);"));
    assert!(shell.text("scan/net2.networks").lines().count() > 3);

    let bootstrap = "bootstrap scan/analysis.json --replicates 4 --replicate-runs 1";
    let whole = shell.run(&format!("{bootstrap} --json")).json();
    assert!(
        whole["reticulations"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|found| found["support"]["recipient"] == 100.0)
            .count()
            == 2
    );
    for share in 1..=2 {
        shell.write(&format!("shares/{share}"), &shell.run(&format!("{bootstrap} --shard {share}/2")).out);
    }
    assert_eq!(shell.run("merge shares --json").json(), whole);

    assert_eq!(
        shell.run("cross-validate scan/analysis.json --folds 3 --replicate-runs 1 --json").json()["suggested_h"],
        2
    );
    let tests = shell.run("gof scan/analysis.json --simulations 20 --json").json();
    let p = |h: usize| tests["tests"][h]["p"].as_f64().unwrap();
    assert!(p(1) < 0.01 && p(2) > 0.05, "{} and {}", p(1), p(2));
}

#[test]
fn a_start_keeps_what_the_search_allows() {
    let shell = study();
    let fit = |options: &str| {
        shell.run(&format!("fit genes.tre --hmax 2 --runs 1 --start truth.net --json {options}"))
    };
    let galled = fit("--networks galled --max-fits 1");
    assert!(!galled.err.contains("taken out"));
    assert_eq!(topology(&galled.json()["fits"][2]["newick"]), topology(&json!(TRUTH)));
    assert_has(fit("--networks level-1").err, "reticulation into F overlaps another");
    assert_has(
        shell.run("fit genes.tre --hmax 2 --runs 1 --start stacked.net --networks galled").err,
        "tangled cycle",
    );
}

#[test]
fn any_network_is_simulated_refitted_tested_and_compared_at_any_rho() {
    let shell = study();
    shell.write("cf.csv", &shell.run("expected stacked.net --rho 0.6").out);
    let score = |options: &str| shell.run(&format!("score stacked.net {options} --json")).json();
    assert!(score("cf.csv --rho 0.6")["score"].as_f64().unwrap() < 1e-9);
    assert!(score("cf.csv")["score"].as_f64().unwrap() > 0.1);
    let refitted = score("cf.csv --rho 0.6 --optimize");
    assert!(
        refitted["score"].as_f64().unwrap() < 1e-9 && refitted["reticulations"][0]["shape"] == "entangled"
    );
    shell.write("refitted.net", refitted["newick"].as_str().unwrap());
    assert_eq!(shell.run("compare stacked.net refitted.net --json").json()["same"], true);

    shell.write("together.tre", &shell.run("simulate stacked.net --genes 5000 --rho 1").out);
    let p = |rho| {
        let printed =
            shell.run(&format!("gof together.tre --network stacked.net --simulations 20 --rho {rho} --json"));
        printed.json()["tests"][0]["p"].as_f64().unwrap()
    };
    assert!(p(1) > 0.05 && p(0) < 0.01);
    assert_eq!(shell.run("fit cf.csv --hmax 1 --rho 0.6 --json --out scan").json()["rho"], 0.6);
    assert_eq!(shell.run("fit scan/analysis.json --json").json()["rho"], 0.6);
    for bad in ["1.5", "-0.1", "NaN", "half"] {
        let output = shell.command(&format!("expected stacked.net --rho {bad}")).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert_has(String::from_utf8_lossy(&output.stderr), "must be a number from 0 to 1");
    }
}

#[test]
#[ignore = "needs the published data in QUARTWEAVE_DATA"]
fn expected_cfs_agree_with_phylonetworks() {
    let data = real_data();
    let rows = csv::Reader::from_path(data.join("any-level/expected-cfs.csv")).unwrap().into_records();
    let rows: Vec<_> = rows.map(Result::unwrap).collect();
    assert!(rows.len() > 3);
    for row in rows {
        let network: Network = row[0].parse().unwrap();
        let taxa = [5, 6, 7, 8].map(|column| network.taxa().find(&row[column]).unwrap());
        let cfs =
            quartweave::model::Expected::new(&network, row[4].parse::<quartweave::model::Rho>().unwrap())
                .cfs(taxa);
        let is_close =
            |quartet: usize| (cfs[quartet] / row[9 + quartet].parse::<f64>().unwrap() - 1.0).abs() < 5e-4;
        assert!((0..3).all(is_close), "{row:?}: {cfs:?}");
    }
}
