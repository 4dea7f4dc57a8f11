use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::{HalfEdge, Network, NetworkError, Node, Outline, Refusal, RootingError};
use crate::random::{below, seeded};

const DIAMOND: &str = "((A,#H1:::0.3),((C,F),((D,G))#H1),(B,E));";

fn network(newick: &str) -> Network {
    newick.parse().unwrap()
}

fn leaf(network: &Network, name: &str) -> HalfEdge {
    network.leaf_edge(network.taxa().find(name).unwrap())
}

#[track_caller]
fn assert_topology(found: &Network, wanted: &str) {
    assert_eq!(found.fingerprint(), network(wanted).fingerprint(), "{found} is not {wanted}");
}

fn random_networks() -> impl Iterator<Item = (Network, crate::random::Rng)> {
    (0..200).map(|seed| {
        let mut rng = seeded(seed, 0);
        let (taxa, h) = (4 + below(&mut rng, 20), below(&mut rng, 6));
        (Network::random(&mut rng, taxa, h, |network| seed % 2 == 0 || network.level() == 1), rng)
    })
}

#[test]
fn every_root_gives_back_the_same_network() {
    for (network, _) in random_networks() {
        let on_edges = network.edges().filter_map(|edge| network.root_on(edge).ok());
        for rooting in network.rootings().chain(on_edges) {
            let again = Network::from_rooted(&rooting.rooted).unwrap();
            assert_eq!(
                (again.fingerprint(), again.split_hash()),
                (network.fingerprint(), network.split_hash())
            );
            assert!(network.level() > 1 || again.to_string() == network.to_string());
        }
    }
}

#[test]
fn an_added_hybrid_edge_can_be_taken_out() {
    for (network, mut rng) in random_networks() {
        let (mut grown, [donor, recipient]) =
            (network.clone(), [(); 2].map(|()| network.random_edge(&mut rng)));
        if let Ok(hybrid) = grown.add_reticulation(donor, recipient, 0.2)
            && grown.can_be_rooted()
        {
            assert_eq!(grown.h(), network.h() + 1);
            assert_ne!(grown.fingerprint(), network.fingerprint());
            assert_eq!(
                grown.without_minor_edges(|other| other == hybrid).fingerprint(),
                network.fingerprint()
            );
        }
    }
}

#[test]
fn a_reticulations_clades_are_those_that_it_has_alone() {
    for (network, _) in random_networks().filter(|(network, _)| network.is_strongly_tree_child()) {
        let clades = |network: &Network, hybrid| {
            let cycle = network.cycle(hybrid);
            [cycle.recipient(), cycle.donor(), cycle.major_sister()].map(|port| network.taxa_beyond(port))
        };
        for hybrid in network.hybrids() {
            assert_eq!(
                clades(&network, hybrid),
                clades(&network.without_minor_edges(|other| other != hybrid), hybrid)
            );
        }
        assert_eq!(network.major_tree().h(), 0);
    }
}

/// Checks each edge against a search for a way round it, and that each hybrid is in one blob.
fn assert_cycles_are_marked(network: &Network) {
    for edge in network.edges() {
        let mut reached = vec![edge.node()];
        for next in 0.. {
            let Some(&node) = reached.get(next) else { break };
            let onward = network.half_edges(node).filter(|&half| network.edge(half) != edge);
            let new: Vec<_> =
                onward.map(|half| network.across(half)).filter(|node| !reached.contains(node)).collect();
            reached.extend(new);
        }
        assert_eq!(network.in_cycle(edge), reached.contains(&network.across(edge)));
    }
    assert_eq!(Outline::of(network).blobs().iter().map(|blob| blob.level()).sum::<usize>(), network.h());
}

#[test]
fn a_cut_edge_is_one_without_which_the_network_falls_apart() {
    for (network, _) in random_networks() {
        assert_cycles_are_marked(&network);
    }
}

/// Whether all nodes can be taken in turn from a root: a hybrid after both parents, and any other node
/// after exactly one neighbour, by an edge that does not lead up from a hybrid.
fn orients(network: &Network, root: usize) -> bool {
    let mut taken = vec![root];
    let is_ready = |node: usize, taken: &[usize]| {
        let arrivals: Vec<_> =
            network.half_edges(node).filter(|&half| taken.contains(&network.across(half))).collect();
        let from_parents = arrivals.iter().filter(|&&half| network.is_parent(half)).count();
        !taken.contains(&node)
            && arrivals.len() == 1 + usize::from(network.is_hybrid(node))
            && from_parents == 2 * usize::from(network.is_hybrid(node))
    };
    while let Some(node) = network.nodes().find(|&node| is_ready(node, &taken)) {
        taken.push(node);
    }
    !network.is_hybrid(root) && taken.len() == network.nodes().count()
}

#[test]
fn a_network_can_be_rooted_exactly_when_some_node_can_be_the_root() {
    let mut refused = 0;
    for (mut network, mut rng) in random_networks() {
        for hybrid in network.hybrids().collect::<Vec<_>>() {
            if network.can_be_rooted() {
                let ports = network.cycle(hybrid).ports;
                network.move_hybrid(hybrid, ports[below(&mut rng, ports.len())].node(), 0.3);
            }
        }
        assert_eq!(network.can_be_rooted(), network.nodes().any(|root| orients(&network, root)));
        refused += usize::from(!network.can_be_rooted());
    }
    assert!(refused > 0);
}

#[test]
fn moves_give_the_named_networks() {
    let start = network(DIAMOND);
    let cycle = &start.cycles()[0];
    assert_topology(&start.major_tree(), "(A,((C,F),(D,G)),(B,E));");

    let mut flipped = start.clone();
    let hybrid = flipped.flip(cycle.hybrid());
    assert_topology(&flipped, "((A)#H1,((C,F),((D,G),#H1)),(B,E));");
    assert_eq!(flipped.names_beyond(flipped.cycle(hybrid).donor()), ["D", "G"]);

    let regrafted = |name: &str, onto| {
        let mut changed = start.clone();
        changed.regraft(start.twin(leaf(&start, name)), onto);
        changed
    };
    assert_topology(&regrafted("B", cycle.edges[0]), "((A,(B,#H1)),((C,F),((D,G))#H1),E);");
    assert_topology(&regrafted("G", cycle.edges[3]), "((A,#H1),((C,F),(G,(D)#H1)),(B,E));");
    assert_topology(&regrafted("A", leaf(&start, "B")), "(#H1,((C,F),((D,G))#H1),((A,B),E));");
}

#[test]
fn a_reticulation_may_overlap_a_cycle() {
    let start = network(DIAMOND);
    let add = |donor, recipient| {
        let mut grown = start.clone();
        let added = grown.add_reticulation(donor, start.twin(recipient), 0.2);
        added.map(|_| {
            grown
                .can_be_rooted()
                .then(|| (grown.level(), Outline::of(&grown).blobs().iter().all(|blob| blob.is_galled())))
        })
    };
    assert_eq!(add(leaf(&start, "B"), leaf(&start, "E")), Ok(Some((1, true))));
    assert_eq!(add(leaf(&start, "B"), leaf(&start, "B")), Err(Refusal::SameEdge));
    assert_eq!(add(leaf(&start, "B"), leaf(&start, "C")), Ok(Some((2, true))));
    assert_eq!(add(leaf(&start, "B"), leaf(&start, "D")), Ok(Some((2, false))));
    assert_eq!(add(leaf(&start, "D"), start.cycles()[0].edges[0]), Ok(None));
}

#[test]
fn cycles_that_only_touch_at_a_polytomy_do_not_overlap() {
    assert_eq!(network("((A,#H1),(D,#H2),((B)#H1,C),((E)#H2,F));").level(), 1);
    assert_eq!(network("(G,#H3,(((H)#H3,I),(A,#H1),J,((B)#H1,C)));").level(), 1);
}

#[test]
fn too_many_overlapping_cycles_are_refused() {
    let ladder = |count: usize, below: fn(usize, String) -> String| {
        let donors =
            (0..count).fold("A".to_owned(), |rest, number| format!("(({rest},#H{number}),d{number})"));
        format!("({donors},{},B);", (0..count).fold("C".to_owned(), |rest, number| below(number, rest)))
    };
    let galled = |number, rest| format!("({rest},(r{number})#H{number})");
    let stacked = |number, rest| format!("({rest})#H{number}");
    let level = |newick: String| {
        Network::from_rooted(&crate::formats::newick::parse(&newick).unwrap()).map(|network| network.level())
    };
    assert_eq!([level(ladder(24, galled)), level(ladder(10, stacked))], [Ok(24), Ok(10)]);
    assert_eq!(level(ladder(25, galled)), Err(NetworkError::LevelTooHigh(25)));
    assert_eq!(level(ladder(11, stacked)), Err(NetworkError::TooEntangled { level: 11, ports: 14 }));
}

#[test]
fn an_outgroup_is_a_clade_of_the_major_tree_that_is_below_no_hybrid() {
    let start = network(DIAMOND);
    let root = |outgroup: &[&str]| {
        Ok(crate::formats::newick::write(&start.root_on(start.outgroup_edge(outgroup)?)?.rooted))
    };
    assert_eq!(root(&["B", "E"]).unwrap(), "(((A,#H1:::0.3),((C,F),((D,G))#H1:::0.7)),(B,E));");
    assert_eq!(root(&["A", "B", "E"]).unwrap(), "(((A,#H1:::0.3),(B,E)),((C,F),((D,G))#H1:::0.7));");
    let below = Err(RootingError::BelowHybrid(vec!["D".into(), "G".into()]));
    assert_eq!([root(&["D"]), root(&["D", "G"])], [below.clone(), below]);
    assert_eq!(root(&["A", "C"]), Err(RootingError::NotAClade));
    assert_eq!(root(&["Z"]), Err(RootingError::UnknownTaxon("Z".into())));
}

#[test]
fn pruning_keeps_the_rest() {
    let without = |names: &str| network(DIAMOND).restricted(|name| !names.contains(name));
    assert_topology(&without("FG").unwrap(), "((A,#H1),(C,(D)#H1),(B,E));");
    assert_topology(&without("DG").unwrap(), "(A,(C,F),(B,E));");
    assert_eq!(without("ABCD").unwrap_err(), NetworkError::TooFewTaxa(3));
}

#[test]
fn what_is_no_binary_network_is_refused_with_the_reason() {
    for (newick, reason) in [
        ("((A,#H1),(B,#H1),((C)#H1,D));", "more than two parents"),
        ("((A,B),(C,A),D);", "A is in the network twice"),
        ("((A,B):-1,C,D);", "length -1"),
        ("((A,#H1:::0.3),(C,(D)#H1:::0.3),B);", "add up to 1"),
        ("((A,(B,#H1))#H1,C,D);", "own ancestor"),
    ] {
        let message = newick.parse::<Network>().unwrap_err().to_string();
        assert!(message.contains(reason), "{newick}: {message}");
    }
}

/// An edit whose edges and hybrids are picked by their places in a list, so that it suits any network.
#[derive(Clone, Debug)]
enum Edit {
    Regraft { edge: Index, onto: Index },
    Add { donor: Index, recipient: Index },
    Remove { hybrid: Index, by_major_edge: bool },
    MoveHybrid { hybrid: Index, to: Index },
    Flip { hybrid: Index },
}

fn any_edit() -> impl Strategy<Value = Edit> {
    prop_oneof![
        any::<(Index, Index)>().prop_map(|(edge, onto)| Edit::Regraft { edge, onto }),
        any::<(Index, Index)>().prop_map(|(donor, recipient)| Edit::Add { donor, recipient }),
        any::<(Index, bool)>().prop_map(|(hybrid, by_major_edge)| Edit::Remove { hybrid, by_major_edge }),
        any::<(Index, Index)>().prop_map(|(hybrid, to)| Edit::MoveHybrid { hybrid, to }),
        any::<Index>().prop_map(|hybrid| Edit::Flip { hybrid }),
    ]
}

impl Edit {
    /// The edited network, unless the edit's preconditions fail or the result cannot be rooted.
    fn applied(&self, network: &Network) -> Option<Network> {
        let halves: Vec<HalfEdge> = network.nodes().flat_map(|node| network.half_edges(node)).collect();
        let hybrids: Vec<Node> = network.hybrids().collect();
        let pick_hybrid = |index: &Index| (!hybrids.is_empty()).then(|| *index.get(&hybrids));
        let mut changed = network.clone();
        match self {
            Self::Regraft { edge, onto } => {
                let (edge, onto) = (*edge.get(&halves), *onto.get(&halves));
                let node = edge.node();
                if network.taxon(node).is_some() || network.is_hybrid(node) {
                    return None;
                }
                let [left, right] = network.siblings(edge).map(|half| network.across(half));
                let is_on_two_cycle = left == right || [left, right].contains(&network.across(edge));
                if is_on_two_cycle || onto.node() == node || network.across(onto) == node {
                    return None;
                }
                changed.regraft(edge, onto);
                assert_eq!(changed.h(), network.h());
            }
            Self::Add { donor, recipient } => {
                changed.add_reticulation(*donor.get(&halves), *recipient.get(&halves), 0.25).ok()?;
                assert_eq!(changed.h(), network.h() + 1);
            }
            Self::Remove { hybrid, by_major_edge } => {
                let [minor, major] = network.parents(pick_hybrid(hybrid)?);
                changed = network.without_hybrid_edges(&[if *by_major_edge { major } else { minor }]);
                assert!(changed.h() < network.h() && changed.can_be_rooted());
            }
            Self::MoveHybrid { hybrid, to } => {
                let hybrid = pick_hybrid(hybrid)?;
                changed.move_hybrid(hybrid, to.get(&network.cycle(hybrid).ports).node(), 0.25);
            }
            Self::Flip { hybrid } => {
                changed.flip(pick_hybrid(hybrid)?);
            }
        }
        (changed.can_be_rooted() && changed.check_size().is_ok()).then_some(changed)
    }
}

/// Checks all that a network which can be rooted promises.
fn assert_invariants(network: &Network) {
    assert!(network.taxa().iter().all(|taxon| network.is_attached(taxon)));
    for node in network.nodes() {
        assert_eq!(network.half_edges(node).count(), if network.taxon(node).is_some() { 1 } else { 3 });
        for half in network.half_edges(node) {
            let twin = network.twin(half);
            assert_eq!(network.twin(twin), half);
            assert_eq!(
                (network.length(twin), network.in_cycle(twin)),
                (network.length(half), network.in_cycle(half))
            );
        }
        let parents = network.half_edges(node).filter(|&half| network.is_parent(half));
        match parents.filter_map(|half| network.gamma(half)).collect::<Vec<_>>()[..] {
            [] => assert!(!network.is_hybrid(node)),
            [first, second] => assert!(network.is_hybrid(node) && (first + second - 1.0).abs() < 1e-12),
            _ => panic!("node {node} has one parent edge, or three"),
        }
    }
    assert_cycles_are_marked(network);
    assert!(network.nodes().any(|root| orients(network, root)));
    let again: Network = network.to_string().parse().unwrap();
    assert_eq!((again.fingerprint(), again.split_hash()), (network.fingerprint(), network.split_hash()));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(500)
    })]

    #[test]
    fn any_sequence_of_edits_keeps_the_invariants(
        taxa in 4..10_usize,
        h in 0..4_usize,
        seed in 0..1000_u64,
        edits in prop::collection::vec(any_edit(), 0..20),
    ) {
        let mut network = Network::random(&mut seeded(seed, 0), taxa, h, |_| true);
        for edit in &edits {
            if let Some(changed) = edit.applied(&network) {
                assert_invariants(&changed);
                network = changed;
            }
        }
    }
}
