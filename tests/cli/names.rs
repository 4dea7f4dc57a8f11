//! One name is one taxon, however it is spelt and wherever it enters; and it stays text.

use std::io::{Cursor, Write};

use crate::harness::*;

const COMPOSED: &str = "Iso\u{eb}tes";
const DECOMPOSED: &str = "Isoe\u{308}tes";
const INDIVIDUALS: &str = "(((a1,a2),b1),(c1,d1),e1);\n(((a1,b1),a2),(c1,d1),e1);\n";
const MAP: &str = "individual,species\na1,Ash\na2,Ash\nb1,Birch\nc1,Cedar\nd1,Elm\ne1,Fir\n";

fn taxa(table: &str) -> Vec<String> {
    read(table).unwrap().quartets.taxa.names().to_vec()
}

#[test]
fn two_encodings_of_a_name_are_one_taxon_in_every_input() {
    let tree = |name| format!("((A,B):1,(C,(D,{name}):1):1);\n");
    let row = |first, name| format!("{HEADER}{first},B,C,{name},0.8,0.1,0.1,9\n");
    let shell = Shell::with(&[
        ("1.tre", &tree(COMPOSED)),
        ("2.tre", &tree(DECOMPOSED)),
        ("1.csv", &row("A", COMPOSED)),
        ("2.csv", &row("D", DECOMPOSED)),
        ("map.csv", &format!("individual,species\n{DECOMPOSED},Q\n")),
        ("2.fasta", &format!(">A\nAAC\n>B\nAAC\n>C\nGGC\n>{DECOMPOSED}\nGGC\n")),
    ]);
    for files in ["1.tre 2.tre", "1.csv 2.csv"] {
        assert_eq!(taxa(&shell.run(&format!("table {files}")).out), ["A", "B", "C", "D", COMPOSED]);
    }
    assert_eq!(taxa(&shell.run("table 2.fasta").out), ["A", "B", "C", COMPOSED]);
    assert_eq!(taxa(&shell.run("table 1.tre --map map.csv").out), ["A", "B", "C", "D", "Q"]);
    assert_eq!(taxa(&shell.run(&format!("table 1.tre --leave-out {DECOMPOSED}")).out), ["A", "B", "C", "D"]);
    assert_eq!(shell.run("score 2.tre 1.tre").out, shell.run("score 1.tre 1.tre").out);
    assert_has(shell.run("compare 1.tre 2.tre").out, "same\ttrue");
    for command in ["draw 1.tre --outgroup", "fit 1.tre --hmax 0 --start 2.tre --outgroup"] {
        let [first, second] = [COMPOSED, DECOMPOSED].map(|name| shell.run(&format!("{command} {name}")).out);
        assert_eq!(first, second);
    }
}

#[test]
fn the_map_applies_to_a_start_an_outgroup_and_a_network_to_score() {
    let shell = Shell::with(&[
        ("genes.tre", INDIVIDUALS),
        ("map.csv", MAP),
        ("individuals.tre", "(((a1,a2),b1):1,(c1,d1):2,e1);"),
        ("species.tre", "((Ash,Birch):1,(Cedar,Elm):2,Fir);"),
    ]);
    let fit = |more| shell.run(&format!("fit genes.tre --map map.csv --hmax 0 --runs 1 {more}"));
    let mapped = fit("--start individuals.tre --outgroup e1 --out out");
    assert_eq!(mapped.out, fit("--start species.tre --outgroup Fir").out);
    assert_has(mapped.err, "these were pruned: a2");
    let score = |arguments| shell.run(arguments).out.split('\t').next().unwrap().to_owned();
    let on_species = score("score species.tre genes.tre --map map.csv");
    assert_eq!(score("score individuals.tre genes.tre --map map.csv"), on_species);
    assert_eq!(score("score individuals.tre out/analysis.json"), on_species);
}

#[test]
fn a_name_may_hold_a_comma() {
    let shell = Shell::with(&[("c.tre", "(('Smith, 1',B),(C,(D,E)),F);")]);
    assert_ne!(shell.run("draw c.tre --outgroup Smith,~1").out, shell.run("draw c.tre").out);
    assert_eq!(
        shell.run("draw c.tre --outgroup Smith,~1,B").out,
        shell.run("draw c.tre --outgroup B,Smith,~1").out
    );
    assert_eq!(taxa(&shell.run("table c.tre --leave-out Smith,~1,F").out), ["B", "C", "D", "E"]);
    assert_has(shell.run("fit c.tre --hmax 0 --outgroup Smith,~1").out, "),'Smith, 1');");
}

#[test]
fn taxa_to_keep_come_as_a_list_or_a_file() {
    let shell = Shell::with(&[
        ("genes.tre", INDIVIDUALS),
        ("map.csv", MAP),
        ("lines.txt", "\u{feff}# For the figure\r\nAsh\r\n Birch \r\n\r\nc1\r\nFir\r\n"),
        ("cells.csv", "\"Ash\",\"Birch\",,\n\"Cedar\",\"Fir\",,\n"),
        ("empty.txt", "\n"),
    ]);
    let table = |options| shell.run(&format!("table genes.tre --map map.csv {options}")).out;
    let expected = table("--leave-out Elm");
    for options in [
        "--keep Ash,Birch,Cedar,Fir",
        "--keep lines.txt",
        "--keep cells.csv",
        "--keep Ash,Birch --keep c1,e1",
    ] {
        assert_eq!(table(options), expected, "{options}");
    }
    assert_eq!(table("--keep lines.txt --leave-out a2"), table("--leave-out Elm,a2"));
    assert_has(
        shell.fail("table genes.tre --keep a1,a2,b1,c2"),
        "the data lack some of the names to keep: c2",
    );
    assert_has(shell.fail("table genes.tre --keep empty.txt"), "empty.txt: it holds no names");
}

#[test]
fn no_control_character_reaches_the_terminal() {
    let shell = Shell::with(&[
        ("g.tre", "((A,B),(C,D));"),
        ("map.csv", "individual,species\n\x1b[31mx,A\nA,A\n"),
        ("red.tre", "(('\x1b[31m',B),(C,D));"),
        ("\u{202e}turned.tre", "((A,B),(C,D));"),
    ]);
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in [("g.tre", "((A,B),(C,D));"), ("\x1b[2Jnotes", "nothing")] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    std::fs::write(shell.path("z.zip"), zip.finish().unwrap().into_inner()).unwrap();
    for arguments in [
        "table g.tre --map map.csv",
        "table z.zip",
        "table \u{202e}turned.tre",
        "table g.tre --leave-out \x1b[31m",
        "expected red.tre",
        "simulate red.tre",
        "draw red.tre",
    ] {
        let output = shell.command(arguments).output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(!printed.contains(['\x1b', '\u{202e}']), "{arguments}: {printed:?}");
        assert!(printed.contains("\\u{1b}") || printed.contains("\\u{202e}"), "{arguments}: {printed:?}");
    }
}
