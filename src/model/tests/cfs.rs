//! Expected CFs against first principles, the paper and simulation.

use super::{AWKWARD, SHAPES, assert_close, level_1_networks, random_networks, reference, sets_with_doubles};
use crate::assess::reticulations;
use crate::fit::Coverage;
use crate::fit::conventional_gamma;
use crate::model::{Bounds, Expected, Rho, Ridge, Shape, Simulator, jacobian_rank, perfect_data};
use crate::network::{Network, Rooted};
use crate::quartets::quartet_pairing;
use crate::random::shuffle;

fn cfs(newick: &str, names: &str) -> [f64; 3] {
    let network: Network = newick.parse().unwrap();
    let taxa: Vec<_> = names.chars().map(|name| network.taxa().find(&name.to_string()).unwrap()).collect();
    Expected::new(&network, Rho::INDEPENDENT).cfs(taxa.try_into().unwrap())
}

fn check_against_reference(
    network: &Network,
    rooted: &Rooted,
    rho: Rho,
    mut reorder: impl FnMut(&mut [u16]),
) {
    let expected = Expected::new(network, rho);
    for mut set in sets_with_doubles(network) {
        reorder(&mut set);
        assert_close(
            &expected.cfs(set),
            &reference::cfs(rooted, rho.get(), set.map(|taxon| network.taxa().name(taxon))),
            1e-12,
        );
    }
}

#[test]
fn cfs_agree_with_first_principles_on_every_shape_and_root() {
    let mut shapes = Vec::new();
    for (network, rho, mut rng) in random_networks(270) {
        let rooting =
            network.root_on(network.random_edge(&mut rng)).unwrap_or_else(|_| network.root_anywhere());
        check_against_reference(&network, &rooting.rooted, rho, |set| shuffle(&mut rng, set));
        shapes.extend(
            reticulations(&network, &Coverage::default()).into_iter().map(|reticulation| reticulation.shape),
        );
    }
    for shape in SHAPES.map(|(shape, ..)| shape).into_iter().chain([
        Shape::BadTriangle,
        Shape::OverlappingDiamond,
        Shape::Entangled,
    ]) {
        assert!(shapes.contains(&shape), "no {shape:?} was tried");
    }
}

#[test]
fn unrooting_keeps_the_cfs_of_awkward_networks() {
    for newick in AWKWARD {
        let rooted = crate::formats::newick::parse(newick).unwrap();
        for rho in [0.0, 0.4, 1.0] {
            check_against_reference(
                &Network::from_rooted(&rooted).unwrap(),
                &rooted,
                rho.try_into().unwrap(),
                |_| (),
            );
        }
    }
}

#[test]
fn the_papers_four_taxon_formulas_hold() {
    let (gamma, delta) = (0.3, 0.7);
    let major = |length: f64| 1.0 - 2.0 / 3.0 * (-length).exp();
    let minor = |length: f64| (-length).exp() / 3.0;
    assert_close(&cfs("((A,B):0.8,C,D);", "ABCD"), &[major(0.8), minor(0.8), minor(0.8)], 1e-15);

    // A hybrid with one descendant, between the stem of AB and D.
    let unseen = delta * minor(0.8) + gamma * minor(0.8 + 0.5);
    let found = cfs("((A,B):0.8,(C)#H1:::0.7,(#H1:::0.3,D):0.5);", "ABCD");
    assert_close(&found, &[delta * major(0.8) + gamma * major(0.8 + 0.5), unseen, unseen], 1e-15);

    // A hybrid with two descendants, in a cycle that ends before C and D part.
    let (t1, t2, t3, t4): (f64, f64, f64, f64) = (0.4, 0.9, 0.2, 0.6);
    let above =
        delta * delta * major(t2 + t3) + 2.0 * gamma * delta * major(t2) + gamma * gamma * major(t4 + t2);
    let found = cfs("((((A,B):0.4)#H1:0.2::0.7,#H1:0.6::0.3):0.9,C,D);", "ABCD");
    assert_close(&found[..1], &[1.0 - (-t1).exp() + (-t1).exp() * above], 1e-15);

    // A diamond is a mixture of two trees.
    let found = cfs("((A,#H1:::0.3):1,(C,(D)#H1):0.7,B);", "ADBC");
    let wanted = [[major(1.0), minor(0.7)], [minor(1.0), major(0.7)], [minor(1.0), minor(0.7)]];
    assert_close(&found, &wanted.map(|[first, second]| gamma * first + delta * second), 1e-15);
}

#[test]
fn psi_1_and_psi_2_differ_in_one_quartet() {
    let psi_1 = "(((A,#H1:0::0.663163):1.951019,((B)#H1:0,(C,D):1.841435):0.207841):1,E);";
    let psi_2 = "(((B,#H1:0::0.1):1,A):1,((C,D):1)#H1:2,E);";
    for (newick, last) in [(psi_1, 0.956292), (psi_2, 0.929559)] {
        let found = ["BCAE", "BACE", "BECD", "AECD", "ABCD"].map(|names| cfs(newick, names)[0]);
        assert_close(&found, &[0.185839, 0.691535, 0.907431, 0.914115, last], 1e-6);
    }
}

#[test]
fn each_shape_has_its_rank() {
    for (shape, newick, parameters, rank) in SHAPES {
        let network: Network = newick.parse().unwrap();
        assert_eq!(reticulations(&network, &Coverage::default())[0].shape, shape);
        let found = jacobian_rank(&network);
        assert_eq!((found.parameters, found.rank), (parameters, rank), "{shape:?}");
    }
}

#[test]
fn a_second_individual_counts_as_a_second_taxon() {
    let network: Network = SHAPES[0].1.parse().unwrap();
    let shape = |name| {
        reticulations(
            &network,
            &Coverage::complete(vec![network.taxa().find(name).unwrap()], Rho::INDEPENDENT),
        )[0]
        .shape
    };
    assert_eq!(["A", "B", "D"].map(shape), [Shape::GoodDiamond, Shape::BadDiamondI, Shape::BadDiamondII]);
}

#[test]
fn ridges_keep_every_cf_and_end_where_a_length_meets_its_bound() {
    let all_cfs =
        |network: &Network| perfect_data(network).sets.iter().flat_map(|set| set.cfs).collect::<Vec<_>>();
    let mut slid = 0;
    for (network, _) in level_1_networks(400) {
        for reticulation in reticulations(&network, &Coverage::default()) {
            let Some(ridge) = Ridge::of(&network, &network.cycle(reticulation.hybrid), reticulation.shape)
            else {
                continue;
            };
            let Bounds { low, high } = ridge.gamma_range();
            assert!(low < reticulation.gamma && reticulation.gamma < high);
            for gamma in [0.99 * low + 0.01 * high, 0.01 * low + 0.99 * high, conventional_gamma(&ridge)] {
                assert_close(&all_cfs(&ridge.slide(&network, gamma).unwrap()), &all_cfs(&network), 1e-9);
            }
            assert!(
                ridge.slide(&network, low - 1e-4).is_none() && ridge.slide(&network, high + 1e-4).is_none()
            );
            slid += 1;
        }
    }
    assert!(slid > 30);
}

#[test]
fn simulated_quartets_match_the_expected_cfs() {
    const GENES: usize = 3000;
    let (mut squares, mut count) = (0.0, 0.0);
    for (network, rho, mut rng) in random_networks(36) {
        let simulator = Simulator::new(&network.root_anywhere().rooted, rho, |_| 2);
        let mut sets = sets_with_doubles(&network);
        shuffle(&mut rng, &mut sets);
        sets.truncate(8);
        let leaves = |set: &[u16; 4]| {
            [0, 1, 2, 3].map(|place| {
                let name = format!("{}_{}", network.taxa().name(set[place]), 1 + place % 2);
                simulator.names().iter().position(|other| *other == name).unwrap()
            })
        };
        let leaves: Vec<_> = sets.iter().map(leaves).collect();
        let mut counts = vec![[0.0; 3]; sets.len()];
        for _ in 0..GENES {
            let parents = simulator.gene(&mut rng).parents;
            let ancestor = |mut first: usize, mut second: usize| {
                while first != second {
                    (first, second) = (parents[first.min(second)], first.max(second));
                }
                first
            };
            for (leaves, counts) in leaves.iter().zip(&mut counts) {
                // Nodes are numbered after their children, so the least common ancestor is a cherry's.
                let pairs = (0..4).flat_map(|second| (0..second).map(move |first| (first, second)));
                let (first, second) =
                    pairs.min_by_key(|&(first, second)| ancestor(leaves[first], leaves[second])).unwrap();
                counts[quartet_pairing(first, second)] += 1.0;
            }
        }
        let expected = Expected::new(&network, rho);
        for (count_seen, cf) in
            sets.iter().zip(counts).flat_map(|(&set, counts)| counts.into_iter().zip(expected.cfs(set)))
        {
            let z = (count_seen - GENES as f64 * cf) / (GENES as f64 * cf * (1.0 - cf)).sqrt();
            assert!(z.abs() < 4.5, "{network}: z = {z}");
            (squares, count) = (squares + z * z, count + 1.0);
        }
    }
    assert_close(&[squares / count], &[1.0], 0.25);
}
