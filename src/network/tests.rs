use super::{Network, NetworkError, Refusal, RootingError};
use crate::random::{below, seeded};

const DIAMOND: &str = "((A,#H1:::0.3),((C,F),((D,G))#H1),(B,E));";

fn network(newick: &str) -> Network {
    newick.parse().unwrap()
}

fn leaf(network: &Network, name: &str) -> super::HalfEdge {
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
        (Network::random(&mut rng, taxa, h, |_| true), rng)
    })
}

#[test]
fn every_root_gives_back_the_same_network() {
    for (network, _) in random_networks() {
        let on_edges = network.edges().filter_map(|edge| network.root_on(edge).ok());
        for rooting in network.rootings().chain(on_edges) {
            assert_eq!(Network::from_rooted(&rooting.rooted).unwrap().to_string(), network.to_string());
        }
    }
}

#[test]
fn a_removed_hybrid_edge_can_be_put_back() {
    for (network, _) in random_networks() {
        for parent in network.hybrids().flat_map(|hybrid| network.parents(hybrid)) {
            let mut changed = network.clone();
            let opened = changed.remove_hybrid_edge(parent);
            assert_eq!(changed.h(), network.h() - 1);
            changed.add_reticulation(opened.donor, opened.recipient, 0.2).unwrap();
            assert_eq!(changed.fingerprint(), network.fingerprint());
        }
    }
}

#[test]
fn a_network_can_be_rooted_exactly_when_some_edge_can_take_the_root() {
    let mut refused = 0;
    for (mut network, mut rng) in random_networks() {
        for cycle in network.cycles() {
            network.move_hybrid(cycle.hybrid(), cycle.ports[below(&mut rng, cycle.size())].node(), 0.3);
        }
        assert_eq!(network.can_be_rooted(), network.edges().any(|edge| network.check_root(edge).is_ok()));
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
fn a_reticulation_may_not_touch_a_cycle() {
    let start = network(DIAMOND);
    let add = |donor, recipient| start.clone().add_reticulation(donor, recipient, 0.2).map(drop);
    assert_eq!(add(leaf(&start, "B"), leaf(&start, "E")), Ok(()));
    assert_eq!(add(leaf(&start, "B"), leaf(&start, "B")), Err(Refusal::SameEdge));
    assert_eq!(add(leaf(&start, "B"), leaf(&start, "C")), Err(Refusal::TouchesCycle));
    assert_eq!(add(start.cycles()[0].edges[1], leaf(&start, "A")), Err(Refusal::TouchesCycle));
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
fn what_is_not_a_level_one_network_is_refused_with_the_reason() {
    for (newick, reason) in [
        ("((A,#H1),((B)#H1,#H2),((C)#H2,D));", "share an edge"),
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
