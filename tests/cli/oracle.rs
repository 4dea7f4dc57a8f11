//! The engine against `scripts/oracle.py`, and against the best scores known for published data.

use std::process::Command;

use quartweave::network::Network;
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
fn expected_cfs_agree_with_the_oracle() {
    for seed in 0..16 {
        let newick = Network::random(&mut seeded(seed, 0), 4 + seed as usize / 2, 3, |_| true).to_string();
        let ours = Shell::with(&[("net", &newick)]).run("expected net").out;
        let [ours, theirs] = [ours, oracle(&["expected", &newick])].map(|table| read(&table).unwrap());
        assert_same_table(&ours.quartets, &theirs.quartets, &newick);
    }
}

#[test]
fn default_scans_reach_the_best_known_scores_and_the_oracle_confirms_them() {
    let Some(data) = real_data() else { return };
    let rows: Vec<_> = csv::Reader::from_path(data.join("best-known.csv"))
        .unwrap()
        .into_records()
        .map(Result::unwrap)
        .collect();
    for rows in rows.chunk_by(|first, second| first[0] == second[0]) {
        let table = data.join(&rows[0][0]);
        let shell = Shell::with(&[("table", &std::fs::read_to_string(&table).unwrap())]);
        let found = shell.run(&format!("fit table --hmax {} --json", rows.len() - 1)).json();
        let fits = found["fits"].as_array().unwrap();
        assert_eq!(fits.len(), rows.len());
        for (fit, row) in fits.iter().zip(rows) {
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
