//! What is within the stated limits is read, and what is past them is refused clearly.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use quartweave::formats::archive::{MAX_BYTES, check_size};
use quartweave::formats::newick::{self, MAX_NESTING};
use quartweave::input::{InputFile, ReadOptions, Remedy};

use crate::harness::*;

fn ladder(tips: usize) -> String {
    format!("{}t0{};", "(".repeat(tips - 1), (1..tips).map(|tip| format!(",t{tip})")).collect::<String>())
}

fn refusal(bytes: Vec<u8>) -> String {
    read_with(&[InputFile::new("file", bytes)], &ReadOptions::default()).unwrap_err().to_string()
}

fn gzip(bytes: Vec<u8>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(&bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn deep_nesting_needs_no_stack() {
    let nested = |depth| format!("{}(A,B),C,D{};", "(".repeat(depth), ")".repeat(depth));
    let deepest = nested(MAX_NESTING - 1);
    assert_eq!(rows(&read(&deepest).unwrap()), "A,B,C,D,1.0,0.0,0.0,1.0\n");
    assert_eq!(newick::write(&newick::parse(&deepest).unwrap()), deepest);
    assert_has(read(&nested(1_000_000)).unwrap_err(), "nested more than 20000 deep");
    assert_has(read(&format!("({});", "A,".repeat(200_000))).unwrap_err(), "more than 100000 nodes");
}

#[test]
fn many_species_individuals_and_trees_are_read() {
    let mut options = ReadOptions { sample: Some(5000), ..ReadOptions::default() };
    options.map.extend((0..2048).map(|tip| (format!("t{tip}"), format!("s{:03}", tip / 8))));
    let data = read_texts(&[&ladder(2048)], &options).unwrap();
    assert_eq!((data.quartets.taxa.len(), data.quartets.sets.len()), (256, 5000));
    assert!(
        data.quartets.sets.iter().all(|set| set.cfs == [1.0, 0.0, 0.0] && (set.genes - 1.0).abs() < 1e-12)
    );
    assert_eq!(rows(&read(&"((A,B),C,D);\n".repeat(100_000)).unwrap()), "A,B,C,D,1.0,0.0,0.0,100000.0\n");
}

#[test]
fn too_many_sets_or_taxa_are_refused() {
    let error = read(&ladder(200)).unwrap_err();
    assert_has(&error, "64,684,950 sets of four among 200 taxa");
    assert_eq!(error.remedy, Some(Remedy::Sample(1_000_000)));
    assert_has(read(&ladder(1001)).unwrap_err(), "1,001 taxa, and the limit is 1,000");
    assert_has(read(&format!("((A,B),C,{});", "D".repeat(501))).unwrap_err(), "longer than 500 bytes");
}

#[test]
fn archives_are_bounded() {
    let tree = || b"((A,B),C,D);".to_vec();
    assert_has(refusal(gzip(gzip(gzip(gzip(tree()))))), "nested more than 3 deep");
    assert_has(refusal(gzip(tree())[..20].to_vec()), "cannot be unpacked");
    assert!(check_size(MAX_BYTES).is_ok() && check_size(MAX_BYTES + 1).is_err());

    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("huge.tre", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(&tree()).unwrap();
    let mut bytes = zip.finish().unwrap().into_inner();
    let directory = bytes.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    bytes[directory + 24..][..4].copy_from_slice(&3_000_000_000_u32.to_le_bytes());
    assert_has(refusal(bytes), "unpacked, it is larger than the limit of 1,000 MB");
}

#[test]
fn other_kinds_of_file_are_named() {
    assert_has(refusal(b"\xd0\xcf\x11\xe0\xa1\xb1".to_vec()), "Save it as xlsx or CSV");
    assert_has(refusal(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR".to_vec()), "this is not a text file");
}

#[test]
fn the_expected_cfs_of_too_many_taxa_are_refused_at_once() {
    let refusal = Shell::with(&[("ladder.tre", &ladder(1000))]).fail("expected ladder.tre");
    assert_has(refusal, "41,417,124,750 sets of four among 1,000 taxa, and the limit is 10,000,000");
}

#[test]
fn weights_count_by_their_ratios_however_small_or_large_they_are() {
    let shell = Shell::with(&[("tree.tre", "((A,C):1,B,(D,E):1);")]);
    let score = |genes: &str| {
        let rows = format!(
            "A,B,C,D,0.8,0.1,0.1,1{genes}\nA,B,C,E,0.7,0.2,0.1,3{genes}\nA,B,D,E,0.6,0.2,0.2,2{genes}\n"
        );
        shell.write("cf.csv", &format!("{HEADER}{rows}"));
        shell.run("score tree.tre cf.csv --weigh-by-genes --json").json()["score"].as_f64().unwrap()
    };
    let usual = score("");
    assert!(
        usual > 10.0
            && (score("e-300") / usual - 1.0).abs() < 1e-9
            && (score("e9") / usual - 1.0).abs() < 1e-9
    );
}
