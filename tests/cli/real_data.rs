//! Other people's files, from the folder that QUARTWEAVE_DATA names.

use std::fs;
use std::path::{Path, PathBuf};

use quartweave::analysis::input::{Kind, ReadOptions, kind_of, read_networks};

use crate::harness::*;

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

#[test]
fn gene_trees_give_their_published_tables() {
    let Some(folder) = real_data() else { return };
    let read = |names: &[&str]| {
        let files: Vec<_> = names.iter().map(|name| load(&folder.join(name))).collect();
        read_with(&files, &ReadOptions::default()).unwrap().quartets
    };
    for (trees, table) in [
        (&["tutorial/raxmltrees.tre"][..], "tutorial/tableCF.txt"),
        (&["frog/genetrees.tre"], "frog/table.csv"),
        (&["lychnophora/genetrees.tre"], "lychnophora/table.csv"),
        (
            &["tutorial/genetrees_alleletips.tre", "tutorial/mappingIndividuals.csv"],
            "tutorial/tableCF_species.csv",
        ),
    ] {
        assert_same_table(&read(trees), &read(&[table]), table);
    }
}

#[test]
fn every_file_opens_or_gets_its_message() {
    let Some(folder) = real_data() else { return };
    for path in files_under(&folder) {
        let (file, shown) = (load(&path), path.display());
        let data = || read_with(std::slice::from_ref(&file), &ReadOptions::default());
        match (file.name.as_str(), file.name.rsplit('.').next().unwrap()) {
            ("README.md" | "best-known.csv", _) => {
                assert_has(data().unwrap_err(), "holds no Newick or NEXUS trees")
            }
            ("truncated.trees", _) => {
                assert_has(data().unwrap_err(), "tree 254 is damaged: the text ends in mid-tree")
            }
            ("Imap.txt" | "mappingIndividuals.csv", _) => assert_eq!(kind_of(&file), Some(Kind::Map)),
            ("test_reticulatetreeblock.nex", _) => {
                let given = read_networks(&file).unwrap();
                let gammas: Vec<f64> =
                    given.networks.iter().map(|given| given.network().unwrap().cycles()[0].gamma).collect();
                assert_eq!(
                    gammas.iter().map(|gamma| (100.0 * gamma).round()).collect::<Vec<_>>(),
                    [8.0, 43.0, 28.0]
                );
                assert_has(&given.notes[0], "Skipped 2 damaged networks");
            }
            (_, "out" | "net" | "networks") => {
                let given = read_networks(&file).unwrap();
                assert_eq!((kind_of(&file), given.notes), (Some(Kind::Networks), vec![]), "{shown}");
                given.networks.iter().for_each(|given| drop(given.network().unwrap()));
            }
            _ => assert_eq!(data().unwrap().check(), Ok(()), "{shown}"),
        }
    }
}
