//! What sequencing pipelines write, and what must not be taken for data.

mod folders;
mod messages;
mod names;
mod samplers;
mod sheets;
mod sites;

use std::io::{Cursor, Write};

use flate2::write::GzEncoder;
use flate2::{Compression, GzBuilder};
use quartweave::formats::gzip::BGZIP_END;
use quartweave::input::{InputFile, ReadOptions, ReadingRules, Study, Survey, UserFile};
use zip::write::SimpleFileOptions;

use crate::harness::*;

const TREE: &str = "((A,B),(C,D));\n";

/// A VCF of A to D, from lines of CHROM, POS, REF, ALT, FORMAT and the calls, with spaces between them.
fn vcf(records: &[&str]) -> String {
    let line = |record: &&str| {
        let cells: Vec<&str> = record.split(' ').collect();
        [&cells[..2], &["."], &cells[2..4], &[".", "PASS", "."], &cells[4..]].concat().join("\t") + "\n"
    };
    "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tA\tB\tC\tD\n".to_owned()
        + &records.iter().map(line).collect::<String>()
}

/// How many sites or genes have each quartet of the first set.
fn counts(data: &Study) -> [f64; 3] {
    let set = data.quartets.sets[0];
    set.cfs.map(|cf| (cf * set.genes * 1e4).round() / 1e4)
}

fn taxa(data: &Study) -> String {
    data.quartets.taxa.names().join(" ")
}

fn read_bytes(bytes: Vec<u8>) -> Study {
    read_with(&[InputFile::new("packed", bytes)], &ReadOptions::default()).unwrap()
}

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn tar_with_a_link() -> Vec<u8> {
    let (mut tar, mut header) = (tar::Builder::new(Vec::new()), tar::Header::new_gnu());
    header.set_size(TREE.len() as u64);
    tar.append_data(&mut header, "one.tre", TREE.as_bytes()).unwrap();
    header.set_size(0);
    header.set_entry_type(tar::EntryType::Link);
    tar.append_link(&mut header, "two.tre", "one.tre").unwrap();
    tar.into_inner().unwrap()
}

const SOUND: &str = "c1 1 A G GT 0/0 0/0 1/1 1/1";
const UNREAD: &str = "c2 1 A G GT:DP 0/0:9 1/1:9 0/0:0 1/1:9";

#[test]
fn a_call_with_no_reads_or_a_failed_filter_is_missing() {
    for (record, note) in [
        (UNREAD, "Took 1 call of the reference allele with no reads as missing"),
        ("c2 1 A G GT:AD:DP 0|0:0,0:. 1/1:0,9:9 0/0:9,0:9 1/1:0,9:9", "Took 1 call"),
        ("c2 1 A G GT:FT 0/0:PASS 1/1:lowGQ 0/0:. 1/1", "Skipped 1 call that failed a filter"),
    ] {
        let data = read(&vcf(&[SOUND, record])).unwrap();
        assert_eq!(counts(&data), [1.0, 0.0, 0.0], "{record}");
        assert_has(notes(&data), note);
    }
    // Depths that are all 0 or missing say nothing, and another allele cannot come from a lack of reads.
    for calls in ["0/0:0 1/1:0 0/0:0 1/1:0", "0/0:. 1/1:9 0/0 1/1:9", "0/0:10 1/1:0 0/0:9 1/1:9"] {
        assert_eq!(
            counts(&read(&vcf(&[SOUND, &format!("c2 1 A G GT:DP {calls}")])).unwrap()),
            [1.0, 1.0, 0.0]
        );
    }
    assert_has(read(&vcf(&["c1 1 A G GT ./. ./. ./. ./."])).unwrap_err(), "no genotype is called");
}

#[test]
fn a_site_that_is_split_by_allele_counts_as_the_whole_one() {
    let whole = [SOUND, "c2 5 A C,T GT 1/1 2/2 1/1 2/2", "c3 5 A C,T GT 1/2 0/0 2/2 0/1"];
    let split = [
        SOUND,
        "c2 5 A C GT 1/1 0/0 1/1 0/0",
        "c2 5 A T GT 0/0 1/1 0/0 1/1",
        "c3 5 A C GT 1/0 0/0 0/0 0/1",
        "c3 5 A T GT 0/1 0/0 1/1 0/0",
    ];
    let data = read(&vcf(&split)).unwrap();
    assert_eq!(counts(&data), counts(&read(&vcf(&whole)).unwrap()));
    assert_has(notes(&data), "Joined 2 records");
    // No individual can have both of these, so they only share a made-up position.
    assert_eq!(counts(&read(&vcf(&[SOUND, "c1 1 A T GT 0/0 0/0 1/1 1/1"])).unwrap()), [2.0, 0.0, 0.0]);
}

#[test]
fn a_padded_snp_is_a_snp() {
    let records =
        [("ATT", "GTT"), ("ATT", "ATC,ATG"), ("ATT", "GTC"), ("ATT", "GTT,ATC"), ("ATT", "A"), ("ATT", ".")];
    for ((reference, others), sites) in records.into_iter().zip([1.0, 1.0, 0.0, 0.0, 0.0, 0.0]) {
        let record = format!("c2 1 {reference} {others} GT 0/0 1/1 0/0 1/1");
        assert_eq!(counts(&read(&vcf(&[SOUND, &record])).unwrap()), [1.0, sites, 0.0], "{record}");
    }
}

#[test]
fn snps_with_no_position_are_cut_into_blocks_by_their_order() {
    let data = read(&vcf(&["0 0 A G GT 0/0 0/0 1/1 1/1"; 300])).unwrap();
    assert_eq!(data.blocks().unwrap().count, 100);
}

#[test]
fn ry_coding_is_two_alleles() {
    let data = read(">A\nRRRY\n>B\nRRYY\n>C\nRYRR\n>D\nRYY-\n").unwrap();
    assert_eq!(counts(&data), [1.0, 1.0, 0.0]);
    assert_has(notes(&data), "R and Y were read as two alleles");
    assert!(!notes(&read(">A\nARY\n>B\nARY\n>C\nGRY\n>D\nGRY\n").unwrap()).contains("two alleles, and not"));
}

#[test]
fn a_placeholder_in_a_map_is_no_species() {
    let trees = "((a,b),(c,d),(x,y));\n((a,x),(c,d),(b,y));";
    for word in ["xxx", "NA", "#N/A"] {
        let map = format!("individual,species\na,A\nb,B\nc,C\nd,D\nx,{word}\ny,{word}\n");
        let data = read_texts(&[trees, &map], &ReadOptions::default()).unwrap();
        assert_eq!(data.quartets.taxa.names(), ["A", "B", "C", "D"]);
        assert_has(notes(&data), &format!("in place of their species: x ({word}), y ({word})"));
        let own = ReadOptions { map: [("x".into(), word.into())].into(), ..ReadOptions::default() };
        assert_eq!(read_texts(&[trees, &map], &own).unwrap().quartets.taxa.len(), 5);
    }
}

#[test]
fn decorated_names_are_found_in_the_map() {
    let map = "a1 W\na2 W\nb1 X\nc1 Y\nd1 Z\n";
    for pattern in ["_R_@", "locus7^@", "@.sorted.bam", "reads/@_dedup.cram"] {
        let [a1, a2, b1, c1, d1] = ["a1", "a2", "b1", "c1", "d1"].map(|name| pattern.replace('@', name));
        let trees = format!("(({a1},{a2}),{b1},({c1},{d1}));\n").repeat(2);
        let data = read_texts(&[&trees, map], &ReadOptions::default()).unwrap();
        assert_eq!(data.quartets.taxa.names(), ["W", "X", "Y", "Z"], "{pattern}");
        assert_has(notes(&data), &format!("{a1} as a1"));
    }
    assert_eq!(counts(&read(&format!("{TREE}((_R_A,B),(C,D));")).unwrap()), [2.0, 0.0, 0.0]);
    let whole = [
        "((W_1.bam,X_1.bam),(Y_1.bam,Z_1.bam));".repeat(2),
        "W_1.bam W\nX_1.bam X\nY_1.bam Y\nZ_1.bam Z\n".into(),
    ];
    let data = read_texts(&[&whole[0], &whole[1]], &ReadOptions::default()).unwrap();
    assert_eq!(data.quartets.taxa.names(), ["W", "X", "Y", "Z"]);
    let spaced = vcf(&[SOUND]).replace("\tA\tB\t", "\tA \t B\t");
    assert_eq!(read(&spaced).unwrap().quartets.taxa.names(), ["A", "B", "C", "D"]);
}

#[test]
fn nothing_beside_a_tree_is_dropped_in_silence() {
    assert_has(read("((A,B),(C,D)); 120\n((A,C),(B,D)); 30\n").unwrap_err(), "weights are not read");
    let rows = ["A", "B", "C", "D"].map(|name| format!("{name}  {}\n", "ACGT".repeat(8))).concat();
    let nexus = format!(
        "#NEXUS\nbegin data;\ndimensions ntax=4 nchar=32;\nmatrix\n{rows};\nend;\nbegin trees;\ntree t = {TREE}end;"
    );
    for text in [format!("4 32\n{rows}1\n{TREE}"), nexus] {
        assert_has(notes(&read(&text).unwrap()), "its sequences were passed over");
    }
}

#[test]
fn an_archive_gives_each_gene_once() {
    let document = zipped(&[("word/document.xml", b"<w/>")]);
    let tree = TREE.as_bytes();
    let files =
        [("a.tre", tree), (".ipynb_checkpoints/a.tre", tree), ("notes.docx", &document), ("./b.tre", tree)];
    let data = read_bytes(zipped(&files));
    assert_eq!(data.genes().len(), 2);
    assert_has(notes(&data), "notes.docx");
    assert_eq!(read_bytes(tar_with_a_link()).genes().len(), 2);

    let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
    gzip.write_all(tree).unwrap();
    assert_eq!(read_bytes([gzip.finish().unwrap().repeat(2), vec![0; 700]].concat()).genes().len(), 2);
}

#[test]
fn a_programs_folder_gives_each_genes_best_tree_as_its_zip_does() {
    let (other, many) = ("((A,C),(B,D));\n", "((A,D),(B,C));\n".repeat(20));
    let files = [
        ("out/a.fa.treefile", TREE),
        ("out/a.fa.contree", other),
        ("out/a.fa.bionj", other),
        ("out/a.fa.ufboot", &many),
        ("out/a.fa.iqtree", "Tree in newick format:\n\n((A,C),(B,D));\n"),
        ("out/b.fa.treefile", ""),
        ("out/b.fa.contree", TREE),
        ("out/RAxML_bestTree.c", other),
        ("out/RAxML_bipartitions.c", TREE),
        ("out/RAxML_result.c.RUN.1", other),
        ("out/plot.R", "plot(c(1,2));\n"),
        ("out/README", "Three genes.\n"),
    ];
    let data = read_bytes(zipped(&files.map(|(name, text)| (name, text.as_bytes()))));
    assert_eq!(counts(&data), [3.0, 0.0, 0.0]);
    assert_has(notes(&data), "the lesser files of each gene: packed/out/RAxML_bestTree.c");
    let shell = Shell::with(&files);
    assert_eq!(counts(&read(&shell.run("table out").out).unwrap()), [3.0, 0.0, 0.0]);
    // A file that the user names is read, whatever its name.
    assert_eq!(
        counts(&read(&shell.run("table out/a.fa.treefile out/a.fa.bionj").out).unwrap()),
        [1.0, 1.0, 0.0]
    );
}

#[test]
fn a_frameshift_is_a_gap_and_stacks_may_sign_its_matrix() {
    assert_eq!(counts(&read(">A\nAA\n>B\nA!\n>C\nGG\n>D\nGG\n").unwrap()), [1.0, 0.0, 0.0]);
    let rows = [("A", "A"), ("B", "A"), ("C", "G"), ("D", "G")]
        .map(|(name, base)| format!("{name}  {}\n", base.repeat(20)));
    assert_eq!(counts(&read(&format!("4 20\n{}# Stacks v2.65\n", rows.concat())).unwrap()), [20.0, 0.0, 0.0]);
}

#[test]
fn a_table_for_snaq_has_whole_numbers_of_genes() {
    let shell = Shell::with(&[(
        "cf.csv",
        "t1,t2,t3,t4,CF12_34,CF13_24,CF14_23,ngenes\nA,B,C,D,0.5,0.25,0.25,2.75\n",
    )]);
    assert!(shell.run("table cf.csv --for-snaq").out.ends_with(",3.0\n"));
    assert!(shell.run("table cf.csv").out.ends_with(",2.75\n"));
}

#[test]
fn an_archive_without_its_end_marker_gets_a_warning() {
    let block = |text: &str| {
        let mut gzip = GzBuilder::new().extra(*b"BC\x02\0\0\0").write(Vec::new(), Compression::fast());
        gzip.write_all(text.as_bytes()).unwrap();
        gzip.finish().unwrap()
    };
    let tar = tar_with_a_link();
    let (members, tar_end) = tar.split_at(tar.len() - 1024);
    for (start, end) in
        [(block(&vcf(&[SOUND])), BGZIP_END), (block(TREE), BGZIP_END), (members.to_vec(), tar_end)]
    {
        assert!(!notes(&read_bytes([&start, end].concat())).contains("cut short"));
        assert_has(notes(&read_bytes(start)), "packed lacks its end marker");
    }
}

#[test]
fn what_an_earlier_release_stored_gives_the_table_that_it_fitted() {
    let rules = ReadingRules { takes_data_at_face_value: true, ..ReadingRules::default() };
    let as_stored = |bytes: Vec<u8>| {
        let files: [&dyn UserFile; 1] = [&InputFile::new("stored", bytes)];
        let survey = Survey::of(&files, &ReadOptions::default(), rules, &mut |_| {}).unwrap();
        counts(&survey.count(&files, vec![], &mut |_| {}).unwrap())
    };
    let records = [
        SOUND,
        UNREAD,
        "c3 1 AT GT GT 0/0 1/1 1/1 0/0",
        "c4 1 A C GT 1/1 1/1 0/0 0/0",
        "c4 1 A T GT 0/0 0/0 1/1 1/1",
    ];
    assert_eq!(as_stored(vcf(&records).into()), [3.0, 1.0, 0.0]);
    assert_eq!(as_stored(b"((A,B),(C,D)); 120\n((_R_A,B),(C,D)); 3".into()), [1.0, 0.0, 0.0]);
    assert_eq!(as_stored(zipped(&[("a", TREE.as_bytes()), (".old/a", TREE.as_bytes())])), [2.0, 0.0, 0.0]);
    let locus = b">A\nA\n>B\nA\n>C\nG\n>D\nG\n";
    assert_eq!(as_stored(zipped(&[("a", locus), (".old/a", locus)])), [2.0, 0.0, 0.0]);
    assert_eq!(as_stored(tar_with_a_link()), [1.0, 0.0, 0.0]);
    assert_eq!(as_stored(zipped(&[("a.fasta", locus), ("a.fa", locus)])), [2.0, 0.0, 0.0]);
    assert_eq!(as_stored(format!("Iteration\tpsi\n0\t{TREE}10\t{TREE}").into()), [2.0, 0.0, 0.0]);
    assert_eq!(as_stored(b"((a_A,a_B),(a_C,a_D));((b_A,b_B),(b_C,b_D));".into()), [1.0, 0.0, 0.0]);
    let passed_over = [
        "A AAAAAAAAAAAA\nB AAAAAAAAAAAA\nC GGGGGGGGGGGG\nD GGGGGGGGGGGG\n",
        "#NEXUS\nbegin data; dimensions nchar=1; format equate=\"Z=A\"; matrix A A B Z C G D G;",
        "#NEXUS\nbegin data; dimensions nchar=1; matrix A A B A C G D G end;",
        ">A\nA\n>B\n.\n>C\nG\n>D\nG\n",
        "id,species,site\nA,Z,1\nB,Y,1\nC,X,1\nD,Z,1\n",
    ];
    for text in passed_over {
        assert_eq!(as_stored(zipped(&[("a", locus), ("b", text.as_bytes())])), [1.0, 0.0, 0.0], "{text}");
    }
}
