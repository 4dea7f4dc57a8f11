use super::*;
use crate::fit::Fitter;
use crate::model::{Model, perfect_data};
use crate::network::{Network, Outline};
use crate::random::{below, seeded};

/// The best of a few runs.
fn search(truth: &Network, hmax: usize, rules: &Rules, start: Option<&Network>) -> BestAtH {
    let mut fitter = Fitter::new(perfect_data(truth).into(), Model::default());
    let run = |run| {
        let mut found = Search::new(&mut fitter, rules, 1, run, 0).from(vec![], start);
        for h in 1..=hmax {
            found = Search::new(&mut fitter, rules, 1, run, h).from(found.networks(), start);
        }
        found
    };
    (0..3).map(run).min_by(|first, second| first.best[0].score.total_cmp(&second.best[0].score)).unwrap()
}

fn is_searchable(network: &Network) -> bool {
    Space::Level1.holds(&Outline::of(network), &[])
}

#[test]
fn perfect_data_gives_back_its_network() {
    for newick in [
        "(((A,B):1,C):0.1,(D,E):2,F);",
        // A good diamond, bad diamonds I and II, and a good triangle.
        "(((A,E):0.6,#H1:::0.3):1,(C,(D)#H1):0.7,B);",
        "((A,#H1:::0.3):1,(C,(D)#H1):0.7,(B,E):0.8);",
        "((A,#H1:0.5::0.3):1,(C,((D,E):2)#H1:0.5):1,B);",
        "(((A,B):0.6,#H1:0.3::0.3):2,((C,D):0.1)#H1:0.5,(E,F):0.8);",
        // A diamond with a side of 0 fits this triangle just as well.
        "(((A,B):1,#H1:1::0.3):1.5,((C,D):0.5)#H1:1,(E,F):1);",
        // Three reticulations, one of them below another.
        "((((A,#H1:::0.2):1,B):0.5,(C,(D)#H1):0.7):1,((E,#H2:1::0.4):0.6,((((F,#H3:::0.3):1,(G,(H)#H3):1):0.5)#H2:0.5,I):0.9):1,J);",
    ] {
        let truth: Network = newick.parse().unwrap();
        let Scored { network, score } = &search(&truth, truth.h() + 1, &Rules::default(), None).best[0];
        assert!(
            *score < 1e-6 && network.fingerprint() == truth.fingerprint(),
            "{newick} gave {network}, at {score}"
        );
    }
}

#[test]
fn perfect_data_on_random_networks_scores_zero() {
    for seed in 0..40 {
        let mut rng = seeded(seed, 0);
        let (taxa, h) = (4 + below(&mut rng, 12), 1 + below(&mut rng, 3));
        let truth = Network::random(&mut rng, taxa, h, is_searchable);
        let found = search(&truth, truth.h(), &Rules::default(), None);
        assert!(found.best[0].score < 10.0 * MIN_GAIN, "{truth} gave {:?}", found.best[0].score);
        assert!(found.networks().iter().all(|network| is_searchable(network) && network.can_be_rooted()));
    }
}

#[test]
fn a_clade_can_leave_a_recipient_from_two_nodes_down() {
    let [too_large, truth]: [Network; 2] = [
        "((A,(B,#H1:::0.4):1):1,((((C,X):1,D):1)#H1,E):1,F);",
        "((A,(B,#H1:::0.4):1):1,((((C,D):1)#H1,X):1,E):1,F);",
    ]
    .map(|newick| newick.parse().unwrap());
    let reached = moves::departures(&too_large).into_iter().map(|change| change.applied(&too_large));
    assert_eq!(reached.filter(|network| network.fingerprint() == truth.fingerprint()).count(), 1);
}

#[test]
fn one_event_into_a_clade_is_not_two_into_its_halves() {
    let [truth, mut halves]: [Network; 2] = [
        "(((A,#H1:::0.4):1,B):1,((((C,D):0.01)#H1:0.01,(E,G):1):1,I):1,F);",
        "((((A,#H1:::0.4):0.01,#H2:::0.4):1,B):1,(((D)#H2,((C)#H1,(E,G):1):0.01):1,I):1,F);",
    ]
    .map(|newick| newick.parse().unwrap());
    let mut fitter = Fitter::new(perfect_data(&truth).into(), Model::default());
    fitter.fit(&mut halves);
    for hybrid in halves.hybrids() {
        assert!(best_without(&mut fitter, &galled(), &halves, hybrid).score < 0.01);
    }
}

#[test]
fn a_run_that_has_no_room_stops_searching() {
    let truth: Network = "((A,#H1:::0.3):1,(C,(D)#H1):0.7,(B,E):0.8);".parse().unwrap();
    let found = search(&truth, 5, &Rules::default(), None);
    assert_eq!((found.fits, found.has_room), (0, false));
    assert!(found.best[0].score < 1e-6);
}

fn galled() -> Rules {
    Rules { space: Space::Galled, ..Rules::default() }
}

#[test]
fn perfect_data_gives_back_overlapping_cycles() {
    for (level, newick) in [
        (2, "(((A,#H1:::0.35):1.2,H):0.8,(((C,(D)#H1):1.1,#H2:::0.3):0.5,B):0.6,((E,(F)#H2):1,G):0.9);"),
        // Its two cycles cross, so that the taxa cannot all be drawn on the outside.
        (
            2,
            "(((((A,#H1:::0.3):1,B):0.6,(C,#H2:::0.2):0.9):0.5,D):0.7,(E,(F)#H1):1.1,(G,(H,(I)#H2):0.8):0.6);",
        ),
        (
            3,
            "(((A,#H1:::0.3):1,B):0.6,((C,#H2:::0.2):0.9,(D,(E,(F)#H3):0.7):0.8):0.5,(((G,(H)#H1):1.1,(I,#H3:::0.4):0.9):0.7,(J,(K)#H2):0.8):0.6);",
        ),
        // One cycle crosses both the others.
        (
            3,
            "((((((A,#H1:::0.3):0.9,B):0.5,#H2:::0.25):0.6,C):0.4,#H3:::0.35):0.7,D,(((((E,(X)#H3):1,F):0.6,(Y)#H1):0.5,G):0.7,(Z)#H2):0.8);",
        ),
    ] {
        let truth: Network = newick.parse().unwrap();
        let Scored { network, score } = &search(&truth, truth.h() + 1, &galled(), None).best[0];
        assert_eq!(truth.level(), level);
        assert!(
            *score < 1e-6 && network.fingerprint() == truth.fingerprint(),
            "{newick} gave {network}, at {score}"
        );
    }
}

#[test]
fn perfect_data_on_random_galled_networks_gives_them_back() {
    let is_allowed = |network: &Network| Space::Galled.holds(&Outline::of(network), &[]);
    let mut levels = [0; 4];
    for seed in 0..24 {
        let mut rng = seeded(seed, 0);
        let (taxa, h) = (9 + below(&mut rng, 5), 2 + below(&mut rng, 2));
        let has_large_cycles = |network: &Network| network.cycles().iter().all(|cycle| cycle.size() > 4);
        let truth =
            Network::random(&mut rng, taxa, h, |network| is_allowed(network) && has_large_cycles(network));
        let found = search(&truth, truth.h(), &galled(), None);
        assert!(found.best[0].score < 1e-6, "{truth} gave {:?}", found.best[0].score);
        assert_eq!(found.best[0].network.fingerprint(), truth.fingerprint(), "{truth}");
        assert!(found.networks().iter().all(is_allowed));
        levels[truth.level()] += 1;
    }
    assert!(levels[2] > 3 && levels[3] > 3, "{levels:?}");
}

#[test]
fn an_edge_past_the_longest_gets_no_reticulation_to_split_it() {
    let truth: Network = "(((A,B):30,G):30,((C,F):30,H):1,(D,E):30);".parse().unwrap();
    let found = &search(&truth, 2, &Rules::default(), None).best[0].network;
    assert_eq!(found.h(), 0, "{found}");
}

#[test]
fn the_start_tree_of_a_trees_cfs_is_that_tree() {
    for seed in 0..30 {
        let truth = Network::random(&mut seeded(seed, 0), 4 + seed as usize / 2, 0, |_| true);
        assert_eq!(
            start_tree(&perfect_data(&truth), &Rules::default(), None).fingerprint(),
            truth.fingerprint()
        );
    }
}

#[test]
fn a_climb_from_a_random_tree_does_not_stick() {
    for seed in 0..20 {
        let mut rng = seeded(seed, 0);
        let [truth, start] = [(); 2].map(|()| Network::random(&mut rng, 20, 0, |_| true));
        let steps = climb_steps(&mut Fitter::new(perfect_data(&truth).into(), Model::default()), &start, 0);
        assert!(steps.windows(2).all(|pair| pair[1].1.score < pair[0].1.score));
        assert_eq!(steps.last().unwrap().1.network.fingerprint(), truth.fingerprint());
    }
}

#[test]
fn a_reticulation_whose_gamma_goes_to_zero_is_taken_out() {
    let truth: Network = "(((A,B):1,C):1,(D,E):1,F);".parse().unwrap();
    let start: Network = "((((A,#H1:::0.3),B),C),((D)#H1,E),F);".parse().unwrap();
    let steps = climb_steps(&mut Fitter::new(perfect_data(&truth).into(), Model::default()), &start, 1);
    assert_eq!(steps.last().unwrap().1.network.fingerprint(), truth.fingerprint());
}

#[test]
fn a_held_search_can_be_rooted_on_its_outgroup() {
    let truth: Network = "((((A,F):1,#H1:::0.3):1,E):0.4,(C,(D)#H1):0.7,B);".parse().unwrap();
    for outgroup in [&["D"][..], &["A", "C"]] {
        let rules =
            Rules { outgroup: outgroup.iter().map(|&name| name.into()).collect(), ..Rules::default() };
        let found = search(&truth, 1, &rules, Some(&truth));
        assert!(
            found.best[0].score > 1.0 && found.networks().iter().all(|network| rules.allow_taxa(network))
        );
    }
}

#[test]
fn the_limit_on_fits_ends_a_search() {
    let mut rng = seeded(1, 0);
    let [truth, start] = [(); 2].map(|()| Network::random(&mut rng, 12, 0, |_| true));
    let found = search(&truth, 0, &Rules { max_fits: Some(1), ..Rules::default() }, Some(&start));
    assert!(found.cut_short && found.fits == 1);
    assert_eq!(found.best[0].network.fingerprint(), start.fingerprint());
}

#[test]
fn a_start_is_pruned_completed_and_repaired() {
    let truth: Network = "(((A,B):1,C):1,(D,E):1,F);".parse().unwrap();
    let given: Network = "((((A)#H1,#H1),Z),C,D,E,F);".parse().unwrap();
    let quartets = perfect_data(&truth);
    let start = Start::new(&given, &quartets, Space::Level1).unwrap();
    assert_eq!(start.notes.len(), 3);
    for (note, wanted) in start.notes.iter().zip(["lack them: Z", "taxa: B", "into A is a 2-cycle"]) {
        assert!(note.contains(wanted), "{note}");
    }
    let start = start.complete(&quartets).unwrap();
    assert_eq!((start.taxa(), start.h()), (truth.taxa(), 0));
    assert_eq!(
        search(&truth, 0, &Rules::default(), Some(&start)).best[0].network.fingerprint(),
        truth.fingerprint()
    );
}

#[test]
fn with_four_taxa_every_direction_fits_and_with_five_only_one() {
    for (newick, perfect) in
        [("((A,#H1:::0.3):1,(C,(D)#H1):0.7,B);", 3), ("(((A,E):1,#H1:::0.3):1,(C,(D)#H1):0.7,B);", 0)]
    {
        let truth: Network = newick.parse().unwrap();
        let directions =
            other_directions(&mut Fitter::new(perfect_data(&truth).into(), Model::default()), &truth);
        assert_eq!(directions.len(), 3);
        assert_eq!(directions.iter().filter(|(_, scored)| scored.score < 1e-6).count(), perfect);
    }
}
