//! Each lesson's claim, checked on what the lesson itself shows.

use super::*;
use crate::assess::reticulations;
use crate::figure::{Layout, Line, Scene};
use crate::fit::Coverage;
use crate::formats::newick;
use crate::model::Shape;
use crate::random::{Rng, between, seeded};

const RANK: &str = "Parameters that the CFs determine";

fn stages(name: &str, query: &str) -> Vec<Stage> {
    let lesson = Lesson::named(name).unwrap();
    lesson.stages(&Values::read(lesson.knobs, query)).unwrap()
}

fn stage(name: &str, query: &str) -> Stage {
    stages(name, query).pop().unwrap()
}

fn number(stage: &Stage, reading: &str) -> f64 {
    stage.reading(reading).unwrap().parse().unwrap()
}

/// Sliders are as often at an end as between the ends.
fn random_values(lesson: &Lesson, rng: &mut Rng) -> Values {
    lesson.knobs.iter().fold(Values::read(lesson.knobs, ""), |values, knob| {
        let value = match knob.control {
            Control::Slider(low, high) => low + (high - low) * between(rng, -0.3, 1.3),
            Control::Stops(stops) => between(rng, 0.0, f64::from(stops[stops.len() - 1]) + 1.0),
            _ => between(rng, 0.0, 1.5),
        };
        values.with(knob.key, value)
    })
}

fn at_random(name: &str) -> impl Iterator<Item = (Values, Stage)> {
    let (lesson, mut rng) = (Lesson::named(name).unwrap(), seeded(6, 0));
    (0..40).map(move |_| {
        let values = random_values(lesson, &mut rng);
        let stage = lesson.stages(&values).unwrap().pop().unwrap();
        (values, stage)
    })
}

/// The γ of the columns of a heat map that hold a nearly perfect fit.
fn floor(stage: &Stage) -> [f64; 2] {
    let heat = &stage.chart.as_ref().unwrap().heat;
    let is_low = |column: &Vec<f64>| column.iter().any(|&score| score < HEAT_LEVELS[0]);
    [heat.iter().position(is_low), heat.iter().rposition(is_low)]
        .map(|column| column.unwrap() as f64 / heat.len() as f64)
}

#[test]
fn simulated_genes_approach_the_formula_whose_minor_cfs_are_equal() {
    for (values, stage) in at_random("discordance").take(8) {
        let minor = (-values.get("t1")).exp() / 3.0;
        assert!(stage.series[0].cfs[0][1..].iter().all(|cf| (cf - minor).abs() < 1e-12));
        // Four standard errors, at 5,000 genes.
        assert!(stage.series[0].distance(&stage.series[1]) < 4.0 * (0.25f64 / 5000.0).sqrt());
    }
}

#[test]
fn each_drawn_gene_is_counted_as_its_caption_says() {
    let (mut counts, mut coalesced) = ([0; 3], 0);
    for more in 0..40 {
        let stage = &stages("discordance", &format!("more={more}"))[0];
        let (caption, picture) = stage.gene.as_ref().unwrap();
        let quartet =
            ["AB | CD", "AC | BD", "AD | BC"].iter().position(|quartet| caption.contains(quartet)).unwrap();
        counts[quartet] += 1;
        assert_eq!(
            stage.reading("Genes with each quartet").unwrap(),
            format!("{}, {}, {}", counts[0], counts[1], counts[2])
        );
        assert!(caption.contains("fail") || quartet == 0, "{caption}");
        coalesced += usize::from(!caption.contains("fail"));
        // Six lineages, each of which ends at one of the three dots.
        let dots = &picture.strokes.last().unwrap().points;
        let lineages =
            picture.strokes.iter().filter(|stroke| stroke.line == Line::Band(3) && stroke.points.len() > 1);
        assert_eq!(
            (dots.len(), lineages.filter(|way| dots.contains(way.points.last().unwrap())).count()),
            (3, 6)
        );
    }
    // 1 − exp(−0.8) of 40 is 22, with a standard error of 3.
    assert!((13..=31).contains(&coalesced), "{coalesced}");
}

#[test]
fn the_hybrids_genes_choose_a_parent_by_gamma() {
    let reading = |query: &str| {
        stage("hybrid", query).reading("Genes in which B took the side of A").unwrap().to_owned()
    };
    assert_eq!([reading("gamma=0&more=49"), reading("gamma=1&more=49&t2=0")], ["0 of 50", "50 of 50"]);
    let count: f64 = reading("more=1999").split(' ').next().unwrap().parse().unwrap();
    assert!((count - 600.0).abs() < 4.0 * (2000.0f64 * 0.21).sqrt(), "{count}");
    assert!(stage("hybrid", "gamma=1").gene.unwrap().0.contains("the side of A"));
}

#[test]
fn level_1_networks_level_off_above_the_truth_which_galled_ones_reach() {
    let [level_1, galled] = ["networks=0", "networks=1"].map(|query| stages("overlaps", query));
    assert!(
        number(&level_1[2], "Score") > 100.0 && level_1[2].reading("Score") == level_1[3].reading("Score")
    );
    assert!(level_1.iter().all(|stage| stage.drawings[1].network.level() <= 1));
    assert_eq!(
        (galled[2].reading("Score"), galled[2].reading("Against the truth")),
        (Some("0.0"), Some("the same network"))
    );
    assert_eq!(stage("overlaps", "apart=1").reading("Against the truth"), Some("the same network"));
}

#[test]
fn a_hybrid_is_the_mixture_of_its_trees_and_leaves_their_lines() {
    for (values, stage) in at_random("hybrid") {
        let gamma = values.get("gamma");
        for quartet in stage.quartets_of(0) {
            let cfs = stage.cfs_of(quartet);
            assert!((cfs[0] - gamma * cfs[1] - (1.0 - gamma) * cfs[2]).abs() < 1e-12);
        }
    }
    let gap = |query| number(&stage("hybrid", query), "Gap between the two minor CFs");
    assert!(gap("") > 0.2);
    assert_eq!([gap("gamma=0"), gap("gamma=1"), gap("gamma=0.5&t1=0")], [0.0; 3]);
}

#[test]
fn a_tree_has_the_cfs_of_a_2_cycle_and_of_a_bad_triangle() {
    for (values, stage) in at_random("hidden-cycles") {
        let shape = reticulations(&stage.drawings[0].network, &Coverage::default())[0].shape;
        assert_eq!(shape, [Shape::TwoCycle, Shape::BadTriangle][values.whole("cycle")]);
        assert_eq!(stage.drawings[1].network.h(), 0);
        assert!(stage.series[0].distance(&stage.series[1]) < 1e-9, "{:?}", values.pairs());
    }
}

#[test]
fn ridges_move_gamma_and_leave_every_cf_unchanged() {
    for name in ["good-triangle", "bad-diamond-1", "bad-diamond-2"] {
        for (values, stage) in at_random(name) {
            assert!(stage.series[0].distance(&stage.series[1]) < 1e-9, "{name} {:?}", values.pairs());
        }
        let [low, high] =
            ["ridge=-1", "ridge=1"].map(|query| number(&stage(name, query), "γ along the ridge"));
        assert!(low < 0.27 && high > 0.33, "{name}: {low} to {high}");
    }
}

#[test]
fn each_cycle_has_the_shape_and_the_rank_that_its_lesson_says() {
    for (name, shape, rank) in [
        ("good-triangle", Shape::GoodTriangle, "6 of 7"),
        ("good-diamond", Shape::GoodDiamond, "4 of 4"),
        ("bad-diamond-1", Shape::BadDiamondI, "3 of 4"),
        ("bad-diamond-2", Shape::BadDiamondII, "5 of 6"),
    ] {
        let stage = stage(name, "");
        assert_eq!(reticulations(&stage.drawings[0].network, &Coverage::default())[0].shape, shape);
        assert_eq!(stage.reading(RANK), Some(rank), "{name}");
    }
    assert!(number(&stage("good-triangle", ""), "Misfit of a tree") > 0.1);
}

#[test]
fn a_good_diamond_has_one_best_point_and_a_bad_one_a_ridge() {
    let [low, high] = floor(&stage("good-diamond", ""));
    assert!(low > 0.25 && high < 0.35, "{low} to {high}");
    for (values, stage) in at_random("good-diamond") {
        assert!((number(&stage, "Fitted γ") - values.get("gamma")).abs() < 1e-3, "{:?}", values.pairs());
    }
    let bad = stage("bad-diamond-1", "");
    let (x, y) = (0.3 * (1.0 - (-1.0f64).exp()), 0.7 * (1.0 - (-0.7f64).exp()));
    assert_eq!(bad.reading("Range of γ").unwrap(), format!("{x:.3} to {:.3}", 1.0 - y));
    let [low, high] = floor(&bad);
    assert!((low - x).abs() < 0.03 && (high - (1.0 - y)).abs() < 0.03, "{low} to {high}");
}

#[test]
fn pinning_an_edge_loses_fit_only_when_it_is_long() {
    let score = |query| number(&stage("bad-diamond-2", query), "Score with t₁ pinned at 0");
    assert_eq!([score(""), score("t1=0"), score("t1=2")], [0.0, 0.0, 5.36]);
    let start = stage("bad-diamond-2", "");
    assert!(start.series[0].distance(&start.series[2]) < 1e-9, "the ridge does not reach 0");
}

#[test]
fn every_direction_fits_four_taxa_and_only_the_true_one_fits_five() {
    for (values, _) in at_random("direction") {
        let four =
            &Lesson::named("direction").unwrap().stages(&values.clone().with("fifth", 0.0)).unwrap()[0];
        assert_eq!(four.drawings.len(), 4);
        for other in &four.drawings {
            assert!(
                Series::expected("", &other.network).distance(&four.series[0]) < 1e-6,
                "{:?}",
                values.pairs()
            );
        }
    }
    assert!(number(&stage("direction", "fifth=1"), "Score of the best wrong direction") > 0.1);
}

#[test]
fn psi_1_and_psi_2_agree_on_four_cfs_and_not_on_the_fifth() {
    let stage = stage("quartets-and-triples", "");
    let published = [[0.185839; 2], [0.691535; 2], [0.907431; 2], [0.914115; 2], [0.929559, 0.956292]];
    for (&quartet, published) in stage.quartets.iter().zip(published) {
        assert!(
            stage.cfs_of(quartet).iter().zip(published).all(|(ours, theirs)| (ours - theirs).abs() < 1e-6)
        );
    }
}

#[test]
fn the_climb_only_improves_and_enough_genes_show_two_reticulations() {
    let steps = stages("how-many", "");
    assert!(steps.len() > 5);
    assert!(steps.windows(2).all(|pair| number(&pair[1], "Score") <= number(&pair[0], "Score")));
    assert_eq!(steps[steps.len() - 1].reading("Against the truth"), Some("the same network"));
    let suggests_two = |genes| {
        let runs = (1..=6).map(|seed| stage("how-many", &format!("genes={genes}&seed={seed}")));
        runs.filter(|stage| stage.reading("Suggested h") == Some("2")).count()
    };
    assert!(suggests_two(1000) >= 5 && suggests_two(10) <= 3);
}

#[test]
fn the_sandbox_names_each_shape_and_finds_its_rank() {
    for (query, shape, rank) in [
        ("size=2&n0=2&n1=2", "2-cycle", "1 of 5"),
        ("size=3", "bad triangle", "1 of 3"),
        ("size=3&n0=2&n1=2", "good triangle", "6 of 7"),
        ("n2=1", "diamond on four taxa", "2 of 3"),
        ("", "bad diamond I", "3 of 4"),
        ("n0=2&n2=1", "bad diamond II", "5 of 6"),
        ("n0=2", "good diamond", "7 of 7"),
        ("size=5&n2=1", "large cycle", "4 of 4"),
    ] {
        let stage = stage("sandbox", query);
        assert_eq!([stage.reading("Shape"), stage.reading(RANK)], [Some(shape), Some(rank)], "{query}");
    }
}

#[test]
fn the_sandbox_takes_a_pasted_network_and_says_what_is_wrong_with_one() {
    let paste = |text: &str| {
        let mut values = Values::read(SANDBOX.knobs, "");
        values.newick = text.into();
        SANDBOX.stages(&values)
    };
    let stage = &paste("((A,#H1:::0.3),(C,((D,E))#H1),B); -Ploglik = 3.1").unwrap()[0];
    assert_eq!(stage.reading("Shape"), Some("bad diamond II"));
    let genes = simulated_genes(&stage.drawings[0].network, 7, 1);
    assert_eq!(
        genes.lines().map(|line| newick::parse(line).unwrap().edges.len()).collect::<Vec<_>>(),
        [8; 7]
    );
    assert!(paste("((A,B),C").unwrap_err().starts_with("That network cannot be read"));
    assert!(SANDBOX.stages(&Values::read(SANDBOX.knobs, "size=2")).unwrap_err().contains("four taxa"));
}

#[test]
fn any_setting_gives_cfs_and_figures_and_survives_the_address() {
    let rng = &mut seeded(7, 0);
    for lesson in LESSONS.into_iter().flat_map(|lesson| [lesson; 6]) {
        let values = random_values(lesson, rng);
        assert_eq!(Values::read(lesson.knobs, &values.pairs().join("&")), values);
        let Ok(stages) = lesson.stages(&values) else {
            assert_eq!(lesson.name, "sandbox");
            continue;
        };
        for stage in [&stages[0], &stages[stages.len() - 1]] {
            let mut cfs = stage.series.iter().flat_map(|series| &series.cfs);
            assert!(cfs.all(|cfs| (cfs.iter().sum::<f64>() - 1.0).abs() < 1e-9), "{}", lesson.name);
            for Drawing { network, mould, options, .. } in &stage.drawings {
                let scene = Scene::on(&Layout::of(mould, options).laid_flat(mould), network, options);
                assert!(scene.size.length() < 900.0, "{}", lesson.name);
            }
        }
    }
}

#[test]
fn a_damaged_address_gives_the_nearest_values() {
    let values =
        Values::read(Lesson::named("how-many").unwrap().knobs, "gamma=7&genes=90&t1=NaN&x=1&seed&step=-3");
    assert_eq!(values.pairs(), ["genes=100", "gamma=0.5"]);
}

#[test]
fn the_sandbox_says_when_gamma_changes_no_cf() {
    for (text, rank) in
        [("(((A,E):1,#H1:::0.3):0,(C,(B)#H1):0,D);", "3 of 4"), ("((A,B):1,C,((D)#H1,#H1:::0.3));", "1 of 2")]
    {
        let mut values = Values::read(SANDBOX.knobs, "");
        values.newick = text.into();
        let stage = &SANDBOX.stages(&values).unwrap()[0];
        assert_eq!(stage.reading(RANK), Some(rank), "{text}");
        assert!(stage.verdicts[0].1.contains("γ changes no CF"), "{text}");
    }
}

#[test]
fn the_best_level_1_score_of_equal_hybrids_is_that_of_a_full_search() {
    assert_eq!(stage("overlaps", "gamma=0.5&gamma2=0.5").reading("Score"), Some("459.7"));
}

#[test]
fn equal_weights_lose_the_hybrid_among_many_taxa_and_balanced_ones_keep_it() {
    let found = |taxa: usize| {
        let all: Vec<Stage> =
            (1..=8).map(|seed| stage("big-tree", &format!("taxa={taxa}&seed={seed}"))).collect();
        ["Equal weights find", "Balanced weights find"]
            .map(|name| all.iter().filter(|stage| stage.reading(name) == Some("the true hybrid")).count())
    };
    let ([few_equal, few_balanced], [many_equal, many_balanced]) = (found(8), found(28));
    assert!(few_equal >= 7 && few_balanced >= 7, "{few_equal}, {few_balanced}");
    assert!(many_equal <= 2 && many_balanced >= 7, "{many_equal}, {many_balanced}");
}
