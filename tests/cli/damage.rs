//! No damage to a file makes a reader panic, or pass on data that are not sound.

use quartweave::input::{InputFile, ReadOptions, read_networks};
use quartweave::random::{Rng, below, choose, seeded};

use crate::harness::*;

const INSERTS: [&str; 30] = [
    "(",
    ")",
    ",",
    ";",
    ":",
    "[",
    "]",
    "'",
    "\"",
    "#",
    "#H1",
    "\n",
    "\r",
    "\t",
    " ",
    "\0",
    "é",
    "\u{a0}",
    "-",
    ".",
    "=",
    "%",
    "1e999",
    "1e-320",
    "NA",
    "__2",
    "/",
    "[&gamma=2]",
    "tree ",
    "translate ",
];

fn damaged(file: &InputFile, rng: &mut Rng) -> InputFile {
    let mut bytes = file.bytes.clone();
    for _ in 0..=below(rng, 3) {
        let start = below(rng, bytes.len() + 1);
        let end = bytes.len().min(start + below(rng, 12));
        match below(rng, 8) {
            0 => bytes.truncate(start),
            1 | 2 => drop(bytes.drain(start..end)),
            3 => bytes[start..end].iter_mut().take(1).for_each(|byte| *byte = below(rng, 256) as u8),
            4 => {
                let (piece, place) = (bytes[start..end].to_vec(), below(rng, bytes.len() + 1));
                bytes.splice(place..place, piece);
            }
            _ => drop(bytes.splice(start..start, choose(rng, &INSERTS).unwrap().bytes())),
        }
    }
    InputFile::new(&file.name, bytes)
}

/// Gives how many damaged files were read, and how many were refused.
fn check(folder: &str, beside: &[InputFile]) -> [usize; 2] {
    let (mut rng, mut outcomes) = (seeded(1, 0), [0; 2]);
    for (file, round) in fixtures(folder).iter().flat_map(|file| (0..300).map(move |round| (file, round))) {
        let file = damaged(file, &mut rng);
        let min_support = (round % 3 == 0).then_some(70.0);
        let options = ReadOptions {
            min_support,
            skip_damaged: round % 2 == 0,
            repeated_species: true,
            ..ReadOptions::default()
        };
        let data = read_with(&[beside, std::slice::from_ref(&file)].concat(), &options);
        outcomes[usize::from(data.is_err())] += 1;
        if let Ok(data) = data {
            assert_eq!(data.check(), Ok(()), "{}", String::from_utf8_lossy(&file.bytes));
        }
        for given in read_networks(&file).into_iter().flat_map(|given| given.networks) {
            if let Ok(network) = given.network() {
                assert!(network.can_be_rooted(), "{}", given.newick);
            }
        }
    }
    outcomes
}

#[test]
fn damaged_files_are_read_soundly_or_refused() {
    let trees = [InputFile::new("trees", "((a1,b1),(a2,c1),(b2,d1));((a1,a2),c1,d1);")];
    for (folder, beside) in [
        ("tables", &[][..]),
        ("trees", &[]),
        ("support", &[]),
        ("samples", &[]),
        ("sites", &[]),
        ("maps", &trees),
        ("networks", &trees),
    ] {
        assert!(check(folder, beside).iter().all(|&count| count > 100), "{folder}");
    }
}
