//! The rules of `docs/code-map.md`, held against the source.

use std::fs;
use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The names in the code map's first table, from the top floor down.
fn floors() -> Vec<&'static str> {
    let rows = include_str!("../../docs/code-map.md").lines().filter_map(|line| line.strip_prefix("| `src/"));
    rows.filter_map(|row| Some(row.split_once('`')?.0.trim_end_matches(".rs"))).collect()
}

fn files_in(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files_in(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.into()],
    }
}

/// Each line of a floor's code with its place, without comments and tests.
fn code_of(floor: &str) -> Vec<(String, String)> {
    let folder = root().join("src").join(floor);
    let mut lines = Vec::new();
    for path in files_in(&if folder.is_dir() { folder } else { folder.with_extension("rs") }) {
        let name = path.strip_prefix(root()).unwrap().display().to_string();
        if name.ends_with(".rs") && !name.contains("tests") {
            let text = fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines().zip(1..);
            let code = code.filter(|(line, _)| !line.trim_start().starts_with("//"));
            lines.extend(code.map(|(line, number)| (format!("{name}:{number}"), line.to_owned())));
        }
    }
    lines
}

#[test]
fn the_code_map_lists_every_floor() {
    let entries = fs::read_dir(root().join("src")).unwrap().map(|entry| entry.unwrap().path());
    let mut present: Vec<String> =
        entries.map(|path| path.file_stem().unwrap().display().to_string()).collect();
    present.retain(|name| name != "bin" && name != "lib");
    let mut listed = floors();
    present.sort();
    listed.sort();
    assert_eq!(present, listed);
}

#[test]
fn no_floor_uses_one_above_it() {
    let floors = floors();
    // The page and its workers are packages of their own, which the library cannot use.
    for (height, floor) in floors.iter().enumerate().skip(2) {
        for (place, line) in code_of(floor) {
            assert!(!line.contains("crate::{"), "{place} hides which floors it uses");
            for above in &floors[..height] {
                assert!(!line.contains(&format!("crate::{above}::")), "{place} uses {above}");
            }
        }
    }
}

#[test]
fn no_message_below_the_front_ends_names_a_flag() {
    let shell = crate::harness::Shell::with(&[]);
    let help: String = ["fit", "bootstrap", "gof", "cross-validate", "score"]
        .map(|name| shell.run(&format!("{name} --help")).out)
        .concat();
    let words = help.split(|letter: char| !letter.is_ascii_lowercase() && letter != '-');
    let flags: Vec<&str> = words.filter(|word| word.len() > 2 && word.starts_with("--")).collect();
    assert!(flags.contains(&"--window"));
    for floor in &floors()[3..] {
        for (place, line) in code_of(floor) {
            assert_eq!(flags.iter().find(|flag| line.contains(**flag)), None, "{place}");
        }
    }
}
