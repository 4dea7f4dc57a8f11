//! From alignments to gene trees, and on to findings.

use crate::harness::*;

const NAMES: [&str; 6] = ["A", "B", "C", "D", "E", "F"];

/// The columns of a locus in which each of some clades has `each` mutations of its own.
fn columns(clades: &[&str], each: usize) -> Vec<Vec<char>> {
    let varied = |(place, clade): (usize, &&str)| {
        let [derived, ancestral] = [['G', 'A'], ['T', 'C']][place % 2];
        NAMES.map(|name| if clade.contains(name) { derived } else { ancestral }).to_vec()
    };
    let mut all: Vec<_> = clades.iter().enumerate().flat_map(|clade| vec![varied(clade); each]).collect();
    let constant = "ACGT".chars().cycle().map(|base| vec![base; NAMES.len()]);
    all.extend(constant.take(200 - all.len()));
    all
}

fn rows(columns: &[Vec<char>]) -> impl DoubleEndedIterator<Item = (&'static str, String)> {
    (0..NAMES.len()).map(|row| (NAMES[row], columns.iter().map(|column| column[row]).collect()))
}

fn fasta(columns: &[Vec<char>]) -> String {
    rows(columns).map(|(name, bases)| format!(">{name}\n{bases}\n")).collect()
}

/// C goes with D in two loci of three, and with B in the others.
fn hybrid_locus(number: usize, each: usize) -> Vec<Vec<char>> {
    let clades = if number.is_multiple_of(3) { ["BC", "ABC", "EF"] } else { ["AB", "CD", "EF"] };
    columns(&[&clades[..], &NAMES].concat(), each)
}

fn with_loci(count: usize, each: usize) -> Shell {
    let shell = Shell::with(&[]);
    std::fs::create_dir(shell.path("loci")).unwrap();
    (0..count).for_each(|n| shell.write(&format!("loci/gene{n:03}.fa"), &fasta(&hybrid_locus(n, each))));
    shell
}

#[test]
fn infer_estimates_gene_trees_of_variable_loci_and_keeps_them() {
    let shell = with_loci(90, 4);
    let printed = shell.run("infer loci --json --runs 2 --out o");
    assert_has(
        &printed.err,
        "Gene trees were estimated, since a typical locus has enough for one: 12 informative sites.",
    );
    let finding = &printed.json()["findings"][0];
    assert_eq!([&finding["recipient"][0], &finding["donor"][0]], ["C", "B"]);
    assert!((finding["gamma"].as_f64().unwrap() - 1.0 / 3.0).abs() < 0.02, "{finding}");
    assert_has(shell.text("o/methods.txt"), "by maximum likelihood under HKY+Γ");
    assert_has(shell.text("o/genes.csv"), "\ngene089.fa,-");

    let trees = shell.run("trees loci --threads 3").out;
    assert_eq!(trees.lines().count(), 90);
    for same in [
        shell.text("o/gene-trees.tre"),
        shell.run("trees loci --threads 1").out,
        shell.run("trees o/analysis.json").out,
    ] {
        assert_eq!(same, trees);
    }
}

#[test]
fn the_released_commands_and_poor_loci_keep_to_sites() {
    let shell = with_loci(30, 4);
    assert_has(shell.run("table loci").err, "informative sites");
    assert_has(shell.run("table loci --from trees").err, "30 gene trees");
    assert_has(with_loci(10, 4).run("table loci --from auto").err, "would need at least 20 loci");
    (0..30).for_each(|n| {
        shell.write(&format!("loci/gene{n:03}.fa"), &fasta(&columns(&[["AB", "CD"][n % 2]], 1)))
    });
    assert_has(shell.run("table loci --from auto").err, "too few for a gene tree: 1 informative site.");
}

#[test]
fn one_long_alignment_is_cut_by_charsets_a_partition_file_or_windows() {
    let shell = with_loci(3, 4);
    let all: Vec<_> = (0..3).flat_map(|number| hybrid_locus(number, 4)).collect();
    let matrix: String = rows(&all).rev().map(|(name, bases)| format!("{name} {bases}\n")).collect();
    shell.write(
        "all.nex",
        &format!(
            "#NEXUS\nbegin data; dimensions ntax=6 nchar=600; format datatype=dna;\nmatrix\n{matrix};\nend;\n\
             begin sets; charset a = 1-200; charset b = 201-400; charset c = 401-.; end;\n"
        ),
    );
    shell.write("all.fa", &fasta(&all));
    shell.write("parts.txt", "DNA, a = 1-200\nDNA, b = 201-400, 401-600\n");
    let trees = shell.run("trees loci").out;
    for arguments in ["all.nex", "all.fa --partitions parts.txt", "all.fa --window 200"] {
        assert_eq!(shell.run(&format!("trees {arguments}")).out, trees, "{arguments}");
    }
    shell.write("parts.txt", "DNA, a = 1-200\nDNA, b = 201-601\n");
    assert_has(shell.fail("trees all.fa --partitions parts.txt"), "the partition b runs past its 600 sites");
    assert_has(shell.fail("trees loci --partitions parts.txt"), "partitions are of one long alignment");
}

#[test]
fn what_is_wrong_with_a_locus_is_said() {
    let shell = with_loci(3, 4);
    shell.write("loci/flat.fa", &fasta(&columns(&[], 0)));
    let mut gappy = hybrid_locus(1, 4);
    gappy[5..].iter_mut().for_each(|column| column[5] = '-');
    shell.write("loci/gappy.fa", &fasta(&gappy));
    let printed = shell.run("trees loci --leave-out A");
    assert_has(&printed.err, "No tree, as no site is informative: flat.fa.");
    assert_has(&printed.err, "Left out, as they are nearly all gaps: F in gappy.fa.");
    assert_eq!((printed.out.lines().count(), printed.out.contains('A')), (4, false));

    shell.write("genes.tre", "((A,B),(C,D));((A,C),(B,D));");
    assert_has(shell.fail("trees genes.tre"), "the data are not alignments");
    shell.write("snps.vcf", &shell.run("simulate genes.tre --model sites").out);
    assert_has(shell.fail("trees snps.vcf"), "gene trees need aligned DNA");
}

#[test]
#[ignore = "needs the published data"]
fn the_papers_alignments_give_the_findings_of_raxmls_trees() {
    let findings = |file: &str| {
        let path = real_data().join("paper-n15").join(file);
        let answer =
            Shell::with(&[]).run(&format!("infer {} --hmax 2 --runs 1 --json", path.display())).json();
        let each = answer["findings"].as_array().unwrap().iter();
        each.map(|finding| format!("{} {}", finding["recipient"], finding["donor"])).collect::<Vec<_>>()
    };
    assert_eq!(findings("alignments.tar.gz"), [r#"["10"] ["11"]"#, r#"["2","3"] ["4"]"#]);
    assert_eq!(findings("raxml.tre"), [r#"["10"] ["11"]"#, r#"["2","3"] ["4"]"#]);
}

#[test]
fn a_command_that_ends_early_does_not_estimate_its_gene_trees_again() {
    let shell = with_loci(30, 4);
    assert_has(shell.fail("infer loci --outgroup Z --out o"), "the outgroup names Z");
    let path = shell.path("o/unfinished-trees.json");
    let mut saved: serde_json::Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
    saved[1][0]["outcomes"].as_array_mut().unwrap().truncate(12);
    std::fs::write(&path, saved.to_string()).unwrap();

    let resumed = shell.run("infer loci --runs 1 --json --out o");
    assert_has(&resumed.err, "Of the 30 gene trees, 12 had been estimated already.");
    assert_eq!(resumed.out, shell.run("infer loci --runs 1 --json").out);
    assert!(!path.exists());
}

#[test]
fn sequences_that_are_unaligned_or_not_dna_are_refused_with_the_way_out() {
    let shell = Shell::with(&[
        ("raw.fa", ">A\nACGTACGTAC\n>B\nACGTACG\n>C\nACGTACGTA\n>D\nACGTAC\n"),
        ("protein.fa", ">A\nMKVLEFPQIW\n>B\nMKVLEFPQLW\n>C\nMRVLEYPQIW\n>D\nMRVLEYPQLW\n"),
    ]);
    assert_has(shell.fail("trees raw.fa"), "MAFFT");
    assert_has(shell.fail("trees protein.fa"), "amino acids");
}

#[test]
fn options_for_edges_are_reported_on_what_was_counted() {
    let shell = with_loci(30, 4);
    let of_trees = shell.run("table loci --from trees --min-support 90 --min-length 0.5").err;
    assert_has(&of_trees, "which are shorter than 0.5");
    assert!(!of_trees.contains("No edge was collapsed"), "{of_trees}");
    let of_sites = shell.run("table loci --min-support 90");
    assert_eq!(of_sites.err.matches("No edge was collapsed").count(), 1, "{}", of_sites.err);
    shell.write("table.csv", &of_sites.out);
    assert_has(shell.run("table table.csv --from trees").err, "No gene trees were estimated");
}
