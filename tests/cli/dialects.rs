//! Other programs' files are read correctly, or refused by name. A kind is claimed only on evidence.

use crate::harness::*;

const TREE: &str = "((((Ash,Birch):1.5,Cedar):0.3,(Elm,Fir):0.7):1,Gum,Oak);";
const BEST: &str =
    "((((Ash,Birch):1.5,(Cedar)#H1:0.3::0.7):0.8,((Elm,#H1:0.2::0.3):0.7,Fir):0.9):1,Gum,Oak);";
const INDIVIDUALS: &str = "(((a1,a2),b1),(c1,d1),e1);\n(((a1,b1),a2),(c1,d1),e1);\n";

/// `cf.csv` holds what `best.net` predicts.
fn with_perfect_data() -> Shell {
    let shell = Shell::with(&[("best.net", BEST), ("tree.tre", TREE)]);
    shell.write("cf.csv", &shell.run("expected best.net").out);
    shell
}

fn score(shell: &Shell, file: &str) -> f64 {
    shell.run(&format!("score {file} cf.csv --json")).json()["score"].as_f64().unwrap()
}

#[test]
fn snaqs_log_gives_its_best_network() {
    let shell = with_perfect_data();
    let end = format!("MaxNet is {BEST} \nwith -loglik 0.0\n");
    shell.write("serial.log", &format!("seed: 11 for run 1\n{TREE}\nseed: 12 for run 2\n{BEST}\n{end}"));
    shell.write("parallel.log", &format!("seed: 11 for run 1\nseed: 12 for run 2\n{end}"));
    assert!(score(&shell, "serial.log") < 1e-9 && score(&shell, "parallel.log") < 1e-9);
}

#[test]
fn hybrid_lambda_is_read_and_bpp_and_treemix_are_refused_by_name() {
    let shell = with_perfect_data();
    let spelt = |major, minor| BEST.replace("#H1:0.3::0.7", major).replace("#H1:0.2::0.3", minor);
    shell.write("lambda.net", &spelt("h1#0.7:0.3", "h1#0.7:0.2"));
    assert!(score(&shell, "lambda.net") < 1e-9);
    for (major, minor) in [("H[&phi=0.7]:0.3", "H[&phi=0.3]:0.2"), ("H:0.3", "H:0.2")] {
        shell.write("bpp.net", &spelt(major, minor));
        assert_has(shell.fail("score bpp.net cf.csv"), "BPP's notation");
    }
    shell.write("treeout", &format!("{TREE}\n0.3 NA NA NA Elm:0.1 Cedar:0.2\n"));
    assert_has(shell.fail("score treeout cf.csv"), "TreeMix");
}

#[test]
fn buckys_population_tree_and_endless_edges_are_read() {
    let shell = with_perfect_data();
    let concordance = "translate\n 1 Ash,\n 2 Birch,\n 3 Cedar,\n 4 Elm;\n\nPopulation Tree:\n((1,2),3,4);\n\n\
                       Primary Concordance Tree Topology:\n((1,3),2,4);\n";
    shell.write("run.concordance", concordance);
    shell.write("four.tre", "((Ash,Birch),Cedar,Elm);");
    assert_eq!(shell.run("draw run.concordance").out, shell.run("draw four.tre").out);
    shell.write("inf.tre", &TREE.replace("1.5", "inf"));
    let expected = shell.run("expected inf.tre");
    assert_has(expected.err, "1 infinite length");
    assert!(read(&expected.out).unwrap().quartets.sets[0].cfs[0] > 0.9999);
}

#[test]
fn any_network_of_a_file_can_be_chosen_and_all_can_be_scored() {
    let shell = with_perfect_data();
    shell.write(
        "series.net",
        &format!("{TREE}\n{}\n{BEST}\n", BEST.replace("::0.7", "").replace("::0.3", "")),
    );
    let first = shell.run("score series.net cf.csv");
    assert!(!first.err.contains("warning") && first.err.contains("series.net:2"), "{}", first.err);
    assert_has(shell.run("score series.net:2 cf.csv").err, "γ is missing");
    assert_has(shell.fail("score series.net:4 cf.csv"), "it has 3 networks, so none is number 4");
    assert_has(shell.run("compare series.net:3 best.net").out, "same\ttrue");

    let all = shell.run("score series.net cf.csv --all --json").json();
    let lines = shell.run("score series.net cf.csv --all").out;
    assert_eq!((all["networks"].as_array().unwrap().len(), lines.lines().count()), (3, 4));
    for number in 1..=3 {
        let alone = score(&shell, &format!("series.net:{number}"));
        assert_eq!(all["networks"][number - 1]["score"], alone);
        assert!(lines.lines().nth(number).unwrap().starts_with(&format!("{number}\t{alone}\t")));
    }
    assert!(score(&shell, "series.net:1") > 1.0 && score(&shell, "series.net:3") < 1e-9);
}

#[test]
fn the_maps_of_astral_and_phylonet_are_read() {
    let phylonet = "<Ash:a1,a2; Birch:b1; Cedar:c1; Elm:d1; Fir:e1>";
    let trees: String =
        INDIVIDUALS.lines().zip(1..).map(|(tree, gene)| format!("Tree g{gene} = {tree}\n")).collect();
    let job = format!(
        "#NEXUS\nBEGIN TREES;\n{trees}END;\nBEGIN PHYLONET;\nInferNetwork_MPL (all) 1 -a {phylonet};\nEND;\n"
    );
    let shell = Shell::with(&[
        ("genes.tre", INDIVIDUALS),
        ("map.csv", "a1,Ash\na2,Ash\nb1,Birch\nc1,Cedar\nd1,Elm\ne1,Fir\n"),
        ("astral.map", "Ash 2 a1 a2\nBirch 1 b1\nCedar 1 c1\nElm 1 d1\nFir 1 e1\n"),
        ("phylonet.map", phylonet),
        ("job.nex", &job),
    ]);
    let expected = shell.run("table genes.tre --map map.csv").out;
    assert_has(&expected, "Ash,Birch,Cedar,Elm");
    for arguments in
        ["genes.tre --map astral.map", "genes.tre --map phylonet.map", "genes.tre phylonet.map", "job.nex"]
    {
        assert_eq!(shell.run(&format!("table {arguments}")).out, expected, "{arguments}");
    }
}

#[test]
fn two_columns_are_a_map_only_on_evidence() {
    for (text, cause) in [
        ("a1 ACGTACGTAACC\na2 ACGTACGTAACC\nb1 ACGTTCGTAACC\n", "so it is no map"),
        ("gene1,0.91\ngene2,0.43\n", "so it is no map"),
        ("apples,red\npears,green\n", "none of its names"),
    ] {
        assert_has(read(text).unwrap_err(), cause);
        let beside_trees = read_texts(&[INDIVIDUALS, text], &Default::default()).unwrap();
        assert_eq!(beside_trees.quartets.taxa.len(), 6);
        assert_has(notes(&beside_trees), cause);
    }
}

#[test]
fn snaqs_list_of_bootstrap_files_is_followed_and_a_stray_file_is_passed_over() {
    let (trees, list) = ("((A,B),(C,D));\n((A,C),(B,D));\n", "boot/g1.tre\r\nboot/g2.tre\r\n");
    let shell = Shell::with(&[
        ("genes.tre", trees),
        ("in/list.txt", list),
        ("in/gap.txt", "boot/g1.tre\nboot/g3.tre\n"),
    ]);
    ["in/boot/g1.tre", "in/boot/g2.tre"].iter().for_each(|name| shell.write(name, trees));
    assert_has(shell.run("table genes.tre --bootstrap-trees in/list.txt").err, "bootstrap trees for 2 genes");
    assert_has(shell.fail("table genes.tre --bootstrap-trees in/gap.txt"), "in/gap.txt, line 2: this list");
    shell.write("in/boot/list.bak", list);
    let stray = shell.run("table genes.tre --bootstrap-trees in/boot").err;
    assert_has(&stray, "bootstrap trees for 2 genes");
    assert_has(&stray, "warning: Passed over in/boot/list.bak");
}

#[test]
fn the_table_of_mscquartets_gives_counts() {
    let header = r#""","Fir","Birch","Cedar","Elm","Ash","12|34","13|24","14|23""#;
    let data = read(&format!("{header}\n\"1\",1,1,1,1,0,80,15,5\n\"2\",0.0,1.0,1,1,1,70,20,10\n")).unwrap();
    assert_eq!(
        rows(&data),
        "Ash,Birch,Cedar,Elm,0.1,0.2,0.7,100.0\nBirch,Cedar,Elm,Fir,0.05,0.15,0.8,100.0\n"
    );
}

#[test]
fn a_refusal_names_the_real_cause() {
    let shell = Shell::with(&[
        ("g.tre", "((A,B),(C,D));"),
        ("empty.csv", ""),
        ("stray.nex", "#NEXUS\nnote\nbegin trees;\ntree a = ((A,B),(C,D));\nend;\n"),
        ("comment.json", "// exported\n{\"format\":\"quartweave-analysis\",\"newick\":\"((A,B),(C,D));\"}"),
        ("clustal.aln", "CLUSTAL W (1.83) multiple sequence alignment\n\nA ACGT\nB ACGT\n"),
        ("trees.xml", "<?xml version=\"1.0\"?>\n<phyloxml/>"),
    ]);
    for (arguments, cause) in [
        ("table stray.nex", "stray.nex, line 2"),
        ("table g.tre --map empty.csv", "empty.csv: the file is empty"),
        ("fit comment.json", "a saved analysis with other text before"),
        ("table clustal.aln", "a Clustal alignment"),
        ("table trees.xml", "this is XML"),
    ] {
        assert_has(shell.fail(arguments), cause);
    }
}
