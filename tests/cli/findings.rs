//! `infer` and `test`: what is found with no options, and what is said of it.

use quartweave::report::findings::Namer;
use serde_json::{Value, json};

use crate::harness::*;

/// H takes 30% of its genes from R's lineage, and the rest from U's.
const HYBRID: &str =
    "(((((A,B):1.2,N):0.6,(R,#H1:0.1::0.3):0.8):1,(((H)#H1:0.3::0.7,U):0.9,(F,L):0.5):0.7):1.5,(O,P):2);";
const SMALL_HYBRID: &str = "((((A,(B)#H1:0.3::0.7):1,((C,#H1:0.1::0.3):1,D):1):1,E):1,O);";
const TREE: &str = "(((((A,B):1.2,N):0.6,R):1,((H,U):0.9,(F,L):0.5):0.7):1.5,(O,P):2);";

fn simulated(network: &str, options: &str) -> Shell {
    let shell = Shell::with(&[("true.net", network), ("tree.net", TREE)]);
    shell.write("data", &shell.run(&format!("simulate true.net {options}")).out);
    shell
}

fn holds(interval: &Value, gamma: f64) -> bool {
    (interval[0].as_f64().unwrap()..=interval[1].as_f64().unwrap()).contains(&gamma)
}

fn p(answer: &Value) -> f64 {
    answer["p"].as_f64().unwrap()
}

#[test]
fn a_hybrid_is_found_with_its_gamma_p_and_direction() {
    let shell = simulated(HYBRID, "--genes 500 --seed 2");
    let printed = shell.run("infer data --runs 2 --outgroup O,P --out out");
    assert_has(&printed.out, "Genes flowed from R into H (p < 0.001)");
    assert_has(&printed.out, "(→1)─ H");
    assert_has(&printed.out, "balanced weights, galled networks, an automatic h");

    let answer = shell.run("infer out/analysis.json --json").json();
    let finding = &answer["findings"][0];
    assert_eq!((&answer["h"], answer["findings"].as_array().unwrap().len()), (&json!(1), 1));
    assert_eq!((&finding["recipient"], &finding["donor"]), (&json!(["H"]), &json!(["R"])));
    assert!(p(finding) < 1e-10 && holds(&finding["gamma_interval"], 0.3));
    assert!(!holds(&finding["gamma_interval"], 0.2) && !holds(&finding["gamma_interval"], 0.42));
    assert_eq!(finding["direction_is_clear"], true);
    assert_eq!(finding["sensitive_to"], json!(["leaving out H, a single sample"]));
    assert_has(shell.text("out/results.txt"), "It rests on a single sample, H.");
    assert_has(shell.text("out/findings.csv"), "\n1,H,R,U,0.3");
    assert_eq!(shell.run("infer data --runs 2 --outgroup O,P --threads 1").out, printed.out);
}

#[test]
fn a_tree_gets_no_finding_and_is_told_what_could_have_been_missed() {
    let shell = simulated(TREE, "--genes 300");
    let answer = shell.run("infer data --runs 2 --json").json();
    assert_eq!((&answer["h"], &answer["findings"]), (&json!(0), &json!([])));
    assert_has(&answer["results"], "would typically have been missed at a γ below about 0.");
}

#[test]
fn four_taxa_have_no_direction_and_the_whole_ridge_for_an_interval() {
    let shell = simulated("((A,#H1:::0.3):1.5,(C,(B)#H1):1.5,D);", "--genes 1000");
    let printed = shell.run("infer data --runs 1 --out out").out;
    assert_has(&printed, "between");
    assert!(!printed.contains('→') && !printed.contains("flowed"), "{printed}");
    let finding = &shell.run("infer out/analysis.json --json").json()["findings"][0];
    assert_eq!(finding["direction_is_clear"], false);
    assert!(finding["alternatives"].as_array().unwrap().len() >= 3);
    assert!(holds(&finding["gamma_interval"], 0.3) && holds(&finding["gamma_interval"], 0.4));
    assert_has(shell.run("draw out/analysis.json").out, "cannot say in which direction");
}

#[test]
fn the_donors_genes_are_ranked_first_under_their_own_names() {
    let shell = simulated(TREE, "--genes 140");
    shell.write("donor.net", "(((((A,B):1.2,N):0.6,(R,H):0.8):1,(U,(F,L):0.5):0.7):1.5,(O,P):2);");
    let of_donor = shell.run("simulate donor.net --genes 60").out;
    for (prefix, trees) in [("own", shell.text("data")), ("=foreign", of_donor)] {
        trees
            .lines()
            .enumerate()
            .for_each(|(gene, tree)| shell.write(&format!("genes/{prefix}{gene}.tre"), tree));
    }
    shell.run("infer genes --runs 1 --out out");
    let table = shell.text("out/genes.csv");
    assert!(table.starts_with("gene,finding_1\n") && !table.contains("\n="), "{table}");
    let mean = |prefix: &str| {
        let rows = table.lines().filter(|row| row.contains(prefix));
        let scores: Vec<f64> = rows.map(|row| row.rsplit(',').next().unwrap().parse().unwrap()).collect();
        (scores.len(), scores.iter().sum::<f64>() / scores.len() as f64)
    };
    let ((own, of_own), (foreign, of_foreign)) = (mean("own"), mean("foreign"));
    assert_eq!((own, foreign), (140, 60));
    assert!(of_own < -0.7 && of_foreign > 0.7, "{of_own}, {of_foreign}");
}

#[test]
fn sites_get_their_windows_and_a_table_of_d() {
    let shell = simulated(HYBRID, "--model sites --genes 1500");
    let answer = shell.run("infer data --runs 1 --outgroup O,P --out out --json").json();
    assert_eq!(answer["findings"][0]["recipient"], json!(["H"]));
    assert!(shell.text("out/genes.csv").starts_with("chromosome,start,end,finding_1\n"));
    assert_has(shell.text("out/methods.txt"), "A block was a w");
    let trios = shell.text("out/d-statistics.csv");
    let z = |trio: &str| -> f64 {
        trios.lines().find(|row| row.starts_with(trio)).unwrap().split(',').nth(4).unwrap().parse().unwrap()
    };
    assert_eq!(trios.lines().count(), 1 + 56);
    assert!(z("U,H,R,") > 5.0);
}

#[test]
fn many_taxa_are_examined_window_by_window() {
    let ladder = (1..=24).fold("X0".to_owned(), |clade, rung| format!("({clade},X{rung}):0.8"));
    let shell = simulated(&HYBRID.replace("(O,P):2", &ladder), "--genes 400");
    let answer = shell.run("infer data --json").json();
    let finding = &answer["findings"][0];
    assert_eq!((&answer["h"], &finding["recipient"]), (&json!(1), &json!(["H"])));
    assert!(holds(&finding["gamma_interval"], 0.3) && finding["direction_is_clear"] == true, "{finding}");
    assert!(p(&shell.run("test data --hybrid H --parents R U --json").json()) < 0.001);
    assert!(p(&shell.run("test data --hybrid R --json").json()) > 0.05);
}

#[test]
fn a_users_hypothesis_is_accepted_only_if_it_is_true() {
    let shell = simulated(HYBRID, "--genes 500");
    let found =
        shell.run("infer data --runs 2 --out out --json").json()["findings"][0]["gamma"].as_f64().unwrap();
    let test = |question: &str| shell.run(&format!("test out/analysis.json {question} --json")).json();
    for question in ["--hybrid H", "--hybrid H --parents R U", "--hybrid H --parents U R"] {
        let answer = test(question);
        assert!(p(&answer) < 0.001 && holds(&answer["gamma_interval"], found), "{question}: {answer}");
        assert!((answer["gamma"].as_f64().unwrap() - found).abs() < 1e-3, "{question}: {answer}");
    }
    for question in [
        "--hybrid R",
        "--hybrid U",
        "--hybrid A,B",
        "--hybrid A,F",
        "--hybrid H --parents U O",
        "--hybrid H --parents A,B F",
    ] {
        assert!(p(&test(question)) > 0.05, "{question}");
    }
    assert!(p(&test("--network true.net")) > 0.05 && p(&test("--network tree.net")) < 0.001);
    shell.write("part.net", "(((A,B),R),(H,U),O);");
    assert!(p(&test("--network part.net")) < 0.001);
    assert_has(shell.run("test out/analysis.json --hybrid H").out, "Yes: H is a hybrid (p < 0.001), with 3");
    assert_has(shell.run("test out/analysis.json --hybrid A,F").err, "A, F are no clade of the best network");
    assert_has(shell.fail("test data --hybrid Q"), "names taxa that the data lack: Q");
    assert_has(shell.fail("test data --hybrid H --parents H U"), "H is named twice");
}

#[test]
fn a_table_with_no_gene_counts_gets_no_p() {
    let shell = Shell::with(&[("true.net", HYBRID)]);
    shell.write("table.csv", &shell.run("expected true.net").out);
    let answer = shell.run("infer table.csv --runs 1 --json").json();
    assert_eq!(
        (&answer["findings"][0]["recipient"], &answer["findings"][0]["p"]),
        (&json!(["H"]), &Value::Null)
    );
    assert_has(shell.fail("test table.csv --hybrid H"), "an ngenes column");
}

#[test]
fn the_bootstrap_counts_gene_flow_within_the_clade_whatever_its_direction() {
    let shell = Shell::with(&[
        ("best.net", "((((A,#H1:::0.3),(C,(B)#H1)),D),E,F);"),
        ("others.net", "((((A)#H1,(C,(B,#H1:::0.3))),D),E,F);\n(((A,(C,B)),(D)#H1),(E,#H1:::0.2),F);"),
    ]);
    let support = shell.run("support best.net best.net best.net others.net --json").json();
    assert_eq!(support["reticulations"][0]["support"]["both_parents"], 50.0);
    assert_eq!(
        support["reticulations"][0]["within_clade"],
        json!({ "taxa": ["A", "B", "C"], "support": 75.0 })
    );
    assert_eq!(
        support["other_reticulations"][0],
        json!({ "recipient": ["A"], "donor": ["B"], "support": 25.0 })
    );
}

#[test]
fn compare_takes_the_shared_taxa_and_polytomies() {
    let shell = Shell::with(&[
        ("whole", "((A,B),(C,D),(E,F));"),
        ("more", "(((A,X),B),(C,D),(E,(F,Y)));"),
        ("loose", "((A,B),C,D,E,F);"),
        ("loose-too", "(F,(C,E,(B,A),D));"),
        ("apart", "((A,B),(P,Q));"),
    ]);
    let printed = shell.run("compare whole more --json");
    assert_eq!(printed.json()["same"], true);
    assert_has(printed.err, "Only one has X, Y");
    let differences =
        json!({ "same": false, "same_undirected": false, "robinson_foulds": 2, "hardwired": 2 });
    assert_eq!(shell.run("compare whole loose --json").json(), differences);
    assert_eq!(shell.run("compare loose loose-too --json").json()["same"], true);
    assert_has(shell.fail("compare whole apart"), "share 2 taxa");
}

#[test]
fn gene_flow_between_two_fast_lineages_is_told_that_it_may_be_their_attraction() {
    let cautions = |rate: f64| {
        let (fast, slow) = (format!(":{}", 0.1 * rate), ":0.1");
        let gene =
            |pairs: [&str; 2]| format!("(({}):0.01,({}):0.01,(O{slow},P{slow}):0.01);\n", pairs[0], pairs[1]);
        let own = gene([&format!("H{fast},U{slow}"), &format!("R{fast},A{slow}")]);
        let drawn = gene([&format!("(H{fast},R{fast}):0.01,A{slow}"), &format!("U{slow},V{slow}")]);
        let own = own.replace("((H", "(((H").replace("):0.01,(R", &format!("):0.01,V{slow}):0.01,(R"));
        let shell = Shell::with(&[("genes.tre", &(own.repeat(7) + &drawn.repeat(3)).repeat(20))]);
        let answer = shell.run("infer genes.tre --runs 1 --hmax 1 --json").json();
        assert_eq!(answer["findings"][0]["recipient"], json!(["H"]));
        answer["findings"][0]["cautions"].as_array().unwrap().contains(&json!("long_branches"))
    };
    assert_eq!([1.0, 2.0].map(cautions), [false, true]);
}

#[test]
fn a_network_that_leaves_much_unexplained_says_so() {
    let two = HYBRID.replace("(O,P):2", "((O,#H2:0.1::0.4):2,(P,(Q,(S)#H2:0.1::0.6):2):2):2");
    let shell = simulated(&two, "--genes 1000");
    let is_said = |hmax| {
        shell.run(&format!("infer data --runs 1 --hmax {hmax} --json")).out.contains("not the whole history")
    };
    assert_eq!([1, 2].map(is_said), [true, false]);
}

#[test]
fn a_doubt_of_the_second_reticulation_does_not_hide_the_first() {
    let shell = simulated(SMALL_HYBRID, "--genes 300");
    let table = shell.run("table data").out;
    let without_genes: Vec<&str> = table.lines().map(|row| row.rsplit_once(',').unwrap().0).collect();
    shell.write("table.csv", &without_genes.join("\n"));
    let answer = shell.run("infer table.csv --runs 1 --json").json();
    assert_eq!((&answer["h"], &answer["findings"][0]["recipient"]), (&json!(1), &json!(["B"])));
    assert_has(&answer["results"], "One case of gene flow stands out by the scores alone.");
    assert_has(&answer["results"], "Unclear: the step to h = 2");
}

#[test]
fn a_search_that_was_cut_short_does_not_blame_the_data() {
    let shell = simulated(SMALL_HYBRID, "--genes 100");
    for (limit, cause) in [("--hmax 0", "no h above 0"), ("--max-fits 1", "the limit on fits")] {
        let printed = shell.run(&format!("infer data --runs 1 {limit}")).out;
        assert_has(&printed, cause);
        assert!(!printed.contains("gene counts"), "{printed}");
    }
}

#[test]
fn gene_flow_into_the_outgroup_is_doubted_and_the_way_out_is_named() {
    let shell = simulated(HYBRID, "--genes 500");
    let printed = shell.run("infer data --runs 1 --outgroup H --out out").out;
    assert_has(&printed, "--hold-outgroup");
    assert!(!printed.contains("name an --outgroup"), "{printed}");
    assert_has(shell.text("out/findings.csv"), ",into_outgroup\n");
    assert_has(shell.fail("infer out"), "analysis.json: this saved analysis came with its result files");
}

#[test]
fn a_lineage_is_named_as_the_outgroup_roots_it() {
    let network = "(O,(P,(A,(B,(C,D)))));".parse().unwrap();
    let names = |taxa: &str| -> Vec<String> { taxa.chars().map(String::from).collect() };
    let lineage = |taxa, outgroup| Namer::new(&network, &names(outgroup)).lineage(&names(taxa));
    assert!(lineage("ABCD", "O").starts_with("the ancestor of "));
    assert!(lineage("ABCD", "").starts_with("a lineage outside "));
    assert!(lineage("OP", "O").starts_with("a lineage outside "));
    assert_eq!(lineage("OP", "OP"), "the ancestor of O and P");
    assert_has(lineage("PABCD", "O"), "the ancestor of the clade from ");
}

#[test]
fn a_reticulation_that_is_not_claimed_is_marked_in_the_figure() {
    // The triangle gains more than the true but faint flow into H, and so comes first.
    let triangle = "((((A,B):0.2)#H2:0.2::0.5,(C,D):1.5):3,#H2:0.1::0.5):1.5";
    let network = format!("(({triangle},(E,F):1):1,((G,(H)#H1:0.1::0.98):1,((I,#H1:0.1::0.02):1,J):1):1,O);");
    let shell = simulated(&network, "--genes 10000");
    assert_has(shell.run("infer data --runs 1 --out out").out, "also has 1 reticulation too weak to claim");
    let figure = shell.run("draw out/analysis.json").out;
    assert_eq!(figure.matches("?<").count(), 2, "{figure}");
    assert_has(figure, "? Too weak to claim.");
}
