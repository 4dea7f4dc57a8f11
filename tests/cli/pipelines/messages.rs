//! The first cause is the one told, with advice that would work.

use super::*;

fn vcf_of(individuals: usize) -> String {
    let names: String = (0..individuals).map(|number| format!("\tind{number}")).collect();
    vcf(&[]).replace("\tA\tB\tC\tD", &names)
}

#[test]
fn a_map_that_matches_nothing_comes_before_the_limit() {
    for (individuals, limit) in [(60, "487,635 sets of four"), (1001, "the data have 1,001 taxa")] {
        for map in ["individual,species\nx1,X\nx2,X\n", "x1,X\nx2,X\n"] {
            let error = read_texts(&[&vcf_of(individuals), map], &ReadOptions::default()).unwrap_err();
            assert_has(&error, &format!("such as x1, and the data such as ind0. As it is, {limit}"));
            assert_eq!(error.remedy, None);
        }
    }
}

#[test]
fn data_that_cannot_be_read_are_blamed_and_not_their_map() {
    let shell = Shell::with(&[("loci/a.fasta", ">A\nAC\n>B\nA\n"), ("map", "A W\nB X\n")]);
    assert_has(shell.fail("table loci --map map"), "a.fasta, line 3");
}

#[test]
fn advice_suits_the_format() {
    assert_has(
        read(&vcf_of(20_001)).unwrap_err(),
        "this VCF has 20,001 individuals, and the limit is 20,000",
    );
    assert_has(read(">Ilex alba\nA\n>Ilex cana\nA\n").unwrap_err(), "A name ends at its first space");
    for text in [">A\nA\n>A\nA\n", "#NEXUS\nbegin data; dimensions nchar=1; matrix 'A a' A 'A a' A;"] {
        assert_has(read(text).unwrap_err(), "Give each a name of its own");
    }
    let plink = read_with(&[InputFile::new("x.bed", *b"\x6c\x1b\x01\0")], &ReadOptions::default());
    assert_has(plink.unwrap_err(), "plink --recode vcf-iid");
    let few_sites = read(&vcf(&[SOUND])).unwrap();
    assert_has(notes(&few_sites), "Only more sites would give enough");
    assert!(few_sites.account.notes.iter().all(|note| note.remedy.is_none()));
}

#[test]
fn sets_of_taxa_that_are_left_out_are_not_counted_as_lacking() {
    let told = notes(&read("((A,B),C,(D,E));\n(A,F,G);").unwrap());
    assert_has(&told, "in no 4-taxon set: F, G");
    assert!(!told.contains("of four taxa that"), "{told}");
    assert_has(notes(&read("((A,B),C,D,E);\n(A,F,G);").unwrap()), "Left out 2 sets of four taxa");
}

#[test]
fn an_ods_with_a_far_cell_is_refused_before_it_is_filled_out() {
    let cell = r#"<table:table-cell office:value-type="float" office:value="1"/>"#;
    let content = format!(
        r#"<table:table><table:table-row>{cell}</table:table-row><table:table-row table:number-rows-repeated="65534"/>
        <table:table-row><table:table-cell table:number-columns-repeated="1023"/>{cell}</table:table-row></table:table>"#
    );
    let ods = zipped(&[("META-INF/manifest.xml", b""), ("content.xml", content.as_bytes())]);
    let error = read_with(&[InputFile::new("far.ods", ods)], &ReadOptions::default()).unwrap_err();
    assert_has(error, "as far out as row 65,536 and column 1,024");
}
