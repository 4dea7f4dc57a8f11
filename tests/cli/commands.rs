//! `fit`, `score`, `expected`, `table` and `draw`, as a user runs them.

use std::io::Write;
use std::process::Stdio;

use quartweave::network::Network;
use quartweave::random::seeded;

use crate::harness::*;

const TRUTH: &str = "((((A,B):1,#H1:::0.3):0.8,F):1,(C,(D)#H1):0.5,E);";

/// With a network in `truth.net`, and its exact CFs in `cf.csv`.
pub fn study() -> Shell {
    let shell = Shell::with(&[("truth.net", TRUTH)]);
    let expected = shell.run("expected truth.net");
    assert_eq!(expected.err, "");
    shell.write("cf.csv", &expected.out);
    shell
}

fn topology(newick: &str) -> u64 {
    newick.parse::<Network>().unwrap().fingerprint()
}

#[test]
fn fit_finds_the_network_and_prints_scores_that_score_confirms() {
    let shell = study();
    let printed = shell.run("fit cf.csv --hmax 2 --runs 3 --threads 1 --json");
    assert_eq!(printed.out, shell.run("fit cf.csv --hmax 2 --runs 3 --threads 3 --json").out);
    assert_has(&printed.err, "6 taxa, 15 of 15 possible 4-taxon sets");
    let json = printed.json();
    let fits = json["fits"].as_array().unwrap();
    assert_eq!((fits.len(), &json["suggested_h"]), (3, &1.into()));
    assert_eq!(topology(fits[1]["newick"].as_str().unwrap()), topology(TRUTH));
    assert_eq!(fits[1]["reticulations"][0]["recipient"][0], "D");
    for (h, fit) in fits.iter().enumerate() {
        shell.write("found.net", fit["newick"].as_str().unwrap());
        let scored = shell.run("score found.net cf.csv --json");
        let gap = scored.json()["score"].as_f64().unwrap() - fit["score"].as_f64().unwrap();
        assert!(fit["h"] == h && gap.abs() < 1e-8 && !scored.err.contains("warning"));
    }
    let plain = shell.run("fit cf.csv --hmax 0 --runs 3").out;
    assert_eq!(
        plain,
        format!("h\tscore\tnewick\n0\t{}\t{}\n", fits[0]["score"], fits[0]["newick"].as_str().unwrap())
    );
}

#[test]
fn a_start_is_mended_or_refused_with_the_reason() {
    let shell = study();
    for (start, note) in [
        ("(((A,B),F),(C,D),(E,X));", "Pruned from the start, since the data lack them: X"),
        ("((A,B),(C,D),E);", "Added to the start"),
        ("(A,B,C,D,E,F);", "polytomy"),
        ("(((((A,B))#H1,#H1),F),(C,D),E);", "was taken out"),
    ] {
        shell.write("start.tre", start);
        let printed = shell.run("fit cf.csv --start start.tre --hmax 1 --runs 2 --json");
        assert_has(&printed.err, note);
        assert!(printed.json()["fits"][1]["score"].as_f64().unwrap() < 1e-4, "{start}");
    }
    assert_has(
        shell.run("fit cf.csv truth.net --hmax 0").err,
        "The search starts from the network in truth.net",
    );
    shell.write("start.tre", "((A,#H1),((B)#H1,C),(D,#H1));");
    assert_has(
        shell.fail("fit cf.csv --start start.tre"),
        "start.tre, line 1: the hybrid H1 has more than two parents",
    );
}

#[test]
fn an_outgroup_below_a_hybrid_gets_the_best_compatible_network() {
    let shell = study();
    let printed = shell.run("fit cf.csv --hmax 1 --runs 3 --outgroup D --json");
    assert_has(&printed.err, "below the hybrid");
    let held = shell.run("fit cf.csv --hmax 1 --runs 3 --outgroup D --hold-outgroup --json");
    for newick in [&printed.json()["fits"][1]["compatible"]["newick"], &held.json()["fits"][1]["newick"]] {
        assert!(newick.as_str().unwrap().parse::<Network>().unwrap().outgroup_edge(&["D"]).is_ok());
    }
    assert_has(shell.fail("fit cf.csv --outgroup A,Z"), "the outgroup names Z");
}

#[test]
fn score_uses_the_taxa_that_both_have_and_says_what_it_assumed() {
    let shell = study();
    for (network, options, note, is_perfect) in [
        ("((((A,B):1,#H1:::0.3):0.8,F):1,(C,(D)#H1):0.5,(E,X));", "", "the data lack them: X", true),
        (
            "(((A,#H1:::0.3):0.8,F):1,(C,(D)#H1):0.5,E);",
            "",
            "Left out 10 sets with taxa that the network lacks: B",
            true,
        ),
        (
            "((((A,B),#H1:::0.3):0.8,F):1,(C,(D)#H1):0.5,E);",
            "",
            "took 1 missing length that the CFs depend on as 0",
            false,
        ),
        ("((((A,B),#H1),F),(C,(D)#H1),E);", " --optimize", "γ is missing", true),
    ] {
        shell.write("given.net", network);
        let printed = shell.run(&format!("score given.net cf.csv --json{options}"));
        assert_has(&printed.err, note);
        assert_eq!(printed.json()["score"].as_f64().unwrap() < 1e-6, is_perfect, "{network}");
    }
    shell.write("given.net", "((a,b),C,D);");
    assert_has(shell.fail("score given.net cf.csv"), "shares 2 of its taxa with the data");
}

#[test]
fn expected_prints_the_coalescent_s_cfs() {
    let shell = Shell::with(&[("tree", "((D,A):1,C,B);"), ("bare", "(((A,B),(C)#H1:::0.6),(#H1,D),E);")]);
    let set = read(&shell.run("expected tree").out).unwrap().quartets.sets[0];
    assert!((set.cfs[2] - (1.0 - 2.0 / 3.0 * (-1.0_f64).exp())).abs() < 1e-15);
    assert_has(shell.run("expected bare").err, "took 3 missing lengths");
}

#[test]
fn table_takes_folders_maps_and_standard_input() {
    let shell =
        Shell::with(&[("genes/1", "((a,B)90,C,D,X);"), ("genes/2", "((a,C)10,B,D);"), ("map", "A\ta\n")]);
    let printed = shell.run("table genes --map map --min-support 50 --leave-out X");
    assert_eq!(printed.out, format!("{HEADER}A,B,C,D,1.0,0.0,0.0,1.0\n"));
    let mut child = shell
        .command("table -")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(printed.out.as_bytes()).unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, printed.out.as_bytes());
    assert_has(shell.fail("table genes/1 --map genes/2"), "genes/2: this is not a map");
    assert_has(shell.fail("table absent"), "cannot read absent");
    shell.write("genes/3", "((a,B),C");
    assert_has(shell.fail("table genes"), "add --skip-damaged");
    assert_has(shell.run("table genes --skip-damaged").err, "warning: Skipped");
}

#[test]
fn draw_keeps_names_as_text() {
    let shell = Shell::with(&[("net", "(('<b>&',#H1:::0.3),((B)#H1,C),D);")]);
    let svg = shell.run("draw net --outgroup D").out;
    assert!(svg.contains("<svg") && svg.contains("&lt;b&gt;&amp;") && svg != shell.run("draw net").out);
    assert_has(shell.fail("draw net --outgroup Z"), "the outgroup names Z");
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let shell = Shell::with(&[("net", &Network::random(&mut seeded(1, 0), 40, 0, |_| true).to_string())]);
    let mut child =
        shell.command("expected net").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}
