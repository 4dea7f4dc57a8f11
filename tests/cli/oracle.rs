//! The engine against `scripts/oracle.py`, and against the best scores known for published data.

use std::process::Command;

use quartweave::network::{Blob, Network, Outline};
use quartweave::random::seeded;

use crate::harness::{Shell, assert_same_table, read, real_data};

fn oracle(arguments: &[&str]) -> String {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/oracle.py");
    let output =
        Command::new("python3").arg(script).args(arguments).output().expect("the oracle needs python3");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn expected_cfs_and_site_patterns_agree_with_the_oracle() {
    for seed in 0..27 {
        // Level-1, galled and unrestricted networks, each at three values of ρ.
        let accept = |network: &Network| match seed % 3 {
            0 => network.level() == 1,
            1 => Outline::of(network).blobs().iter().all(Blob::is_galled),
            _ => true,
        };
        let newick = Network::random(&mut seeded(seed, 0), 4 + seed as usize / 4, 4, accept).to_string();
        let rho = ["0", "0.37", "1"][seed as usize / 3 % 3];
        for (model, flag) in [("genes", &[][..]), ("sites", &["--sites"])] {
            let ours = Shell::with(&[("net", &newick)])
                .run(&format!("expected net --rho {rho} --model {model}"))
                .out;
            let theirs = oracle(&[&["expected", &newick, "--rho", rho], flag].concat());
            let [ours, theirs] = [ours, theirs].map(|table| read(&table).unwrap());
            assert_same_table(&ours.quartets, &theirs.quartets, &newick);
        }
    }
}

#[test]
#[ignore = "needs the published data in QUARTWEAVE_DATA"]
fn default_scans_reach_the_best_known_scores_and_the_oracle_confirms_them() {
    reach_the_best_known("best-known.csv", "level-1");
}

#[test]
#[ignore = "needs the published data in QUARTWEAVE_DATA"]
fn so_do_galled_scans() {
    reach_the_best_known("best-known-galled.csv", "galled");
}

fn reach_the_best_known(file: &str, networks: &str) {
    let data = real_data();
    let rows: Vec<_> =
        csv::Reader::from_path(data.join(file)).unwrap().into_records().map(Result::unwrap).collect();
    assert!(rows.len() > 10);
    for rows in rows.chunk_by(|first, second| first[0] == second[0]) {
        let (table, hmax) = (data.join(&rows[0][0]), &rows[rows.len() - 1][1]);
        let shell = Shell::with(&[("table", &std::fs::read_to_string(&table).unwrap())]);
        let found = shell.run(&format!("fit table --hmax {hmax} --networks {networks} --json")).json();
        let fits = found["fits"].as_array().unwrap();
        for row in rows {
            let fit = &fits[row[1].parse::<usize>().unwrap()];
            assert!(
                fit["score"].as_f64().unwrap() <= row[2].parse::<f64>().unwrap() + 0.01,
                "{row:?}: {fit}"
            );
        }
        let last = &fits[fits.len() - 1];
        let afresh = oracle(&["score", last["newick"].as_str().unwrap(), table.to_str().unwrap()]);
        assert!(
            (afresh.trim().parse::<f64>().unwrap() - last["score"].as_f64().unwrap()).abs() < 1e-6,
            "{afresh}: {last}"
        );
    }
}
