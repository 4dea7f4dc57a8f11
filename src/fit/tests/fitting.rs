//! The score by classes, its derivatives, and the fit.

use std::sync::Arc;

use crate::assess::reticulations;
use crate::fit::classes::Parameter;
use crate::fit::derivatives::Derivatives;
use crate::fit::{Coverage, Fitter};
use crate::model::tests::{
    AWKWARD, SHAPES, assert_close, is_galled, level_1_networks, noise, random_networks, sets_with_doubles,
};
use crate::model::{Evidence, Expected, Model, Weighting, perfect_data};
use crate::network::Network;
use crate::quartets::Quartets;
use crate::random::{Rng, below, seeded, shuffle};

fn score_set_by_set(network: &Network, quartets: &Quartets, model: Model) -> f64 {
    let (expected, weighting) = (Expected::new(network, model), model.weighting);
    let mean = quartets.sets.iter().map(|set| weighting.share(set)).sum::<f64>() / quartets.sets.len() as f64;
    quartets.sets.iter().map(|set| 100.0 * weighting.share(set) / mean * expected.divergence(set)).sum()
}

/// Each of so many random networks under both models.
fn under_each_model(count: u64) -> impl Iterator<Item = (Network, Model, Rng)> {
    Evidence::ALL.into_iter().flat_map(move |evidence| {
        random_networks(count)
            .map(move |(network, rho, rng)| (network, Model { evidence, ..rho.into() }, rng))
    })
}

fn without_values(network: &Network) -> Network {
    let mut bare = network.clone();
    for edge in network.edges() {
        bare.set_length(edge, None);
        bare.set_gamma(edge, 0.5);
    }
    bare
}

#[test]
fn classes_score_as_the_sets_do() {
    for (network, model, mut rng) in under_each_model(300) {
        let sets = if below(&mut rng, 2) == 0 {
            sets_with_doubles(&network)
        } else {
            network.taxa().sets().collect()
        };
        let quartets = Arc::new(noise(&network, sets, 0.7, &mut rng));
        for model in [Weighting::Equal, Weighting::Genes].map(|weighting| Model { weighting, ..model }) {
            let mut fitter = Fitter::new(Arc::clone(&quartets), model);
            // The second network meets a table and a cache that were made for the first.
            for network in [&Network::random(&mut rng, network.taxa().len(), 2, |_| true), &network] {
                assert_close(&[fitter.score(network)], &[score_set_by_set(network, &quartets, model)], 1e-7);
            }
        }
    }
}

#[test]
fn awkward_networks_are_scored() {
    let two_cycles = "((((A,B):0.3)#H1:0.7::0.6,#H1:0.2::0.4):0.5,((C)#H2:1::0.8,#H2:2),(D,E):1);";
    for network in AWKWARD.into_iter().chain([two_cycles]).map(|newick| newick.parse::<Network>().unwrap()) {
        for sets in [sets_with_doubles(&network), network.taxa().sets().collect()] {
            let quartets = Arc::new(noise(&network, sets, 1.0, &mut seeded(1, 0)));
            for model in Evidence::ALL.map(|evidence| Model { evidence, ..Model::default() }) {
                let score = Fitter::new(Arc::clone(&quartets), model).score(&network);
                assert_close(&[score], &[score_set_by_set(&network, &quartets, model)], 1e-9);
            }
        }
    }
}

#[test]
fn sampled_sets_of_many_taxa_score_as_the_sets_do() {
    for taxa in [30, 65, 130, 300] {
        let mut rng = seeded(taxa as u64, 0);
        let network = Network::random(&mut rng, taxa, 4, is_galled);
        let mut order: Vec<_> = network.taxa().iter().collect();
        let mut sets: Vec<[u16; 4]> = (0..10 * taxa)
            .map(|_| {
                shuffle(&mut rng, &mut order);
                order[..4].sort_unstable();
                order[..4].try_into().unwrap()
            })
            .collect();
        sets.sort_unstable();
        sets.dedup();
        let quartets = Arc::new(noise(&network, sets, 1.0, &mut rng));
        let score = Fitter::new(Arc::clone(&quartets), Model::default()).score(&network);
        assert_close(&[score], &[score_set_by_set(&network, &quartets, Model::default())], 1e-5);
    }
}

fn nudged(network: &Network, parameter: Parameter, by: f64) -> Network {
    let mut nudged = network.clone();
    match parameter {
        Parameter::Survival(edge) => nudged.set_length(edge, network.length(edge).map(|length| length - by)),
        Parameter::Gamma(edge) => nudged.set_gamma(edge, network.gamma(edge).unwrap() + by),
        Parameter::Root => {}
    }
    nudged
}

fn perfect_fitter(network: &Network, model: Model) -> Fitter {
    Fitter::new(Expected::new(network, model).table(network.taxa()).into(), model)
}

/// The parameters that are not roots, their derivatives, and the information of the chosen ones.
fn derivatives(
    fitter: &mut Fitter,
    network: &Network,
    is_chosen: impl Fn(&usize) -> bool,
) -> (Vec<Parameter>, Vec<Derivatives>, Vec<Vec<f64>>) {
    fitter.score(network);
    let Fitter { classes, descent, .. } = fitter;
    let (all, slopes) = (classes.parameters(), descent.derivatives(classes).to_vec());
    let real: Vec<usize> = (0..all.len()).filter(|&number| all[number] != Parameter::Root).collect();
    let chosen: Vec<usize> = (0..real.len()).filter(is_chosen).map(|place| real[place]).collect();
    let matrix = descent.information(classes, &chosen);
    let rows = (0..chosen.len()).map(|row| (0..chosen.len()).map(|column| matrix[(row, column)]).collect());
    (
        real.iter().map(|&number| all[number]).collect(),
        real.iter().map(|&number| slopes[number]).collect(),
        rows.collect(),
    )
}

const NUDGE: f64 = 1e-5;

#[test]
fn gradients_agree_with_finite_differences() {
    for (network, model, mut rng) in under_each_model(80) {
        let quartets = Arc::new(noise(&network, sets_with_doubles(&network), 0.8, &mut rng));
        let model = Model { weighting: Weighting::Genes, ..model };
        let (parameters, slopes, _) =
            derivatives(&mut Fitter::new(Arc::clone(&quartets), model), &network, |_| false);
        for (parameter, Derivatives { slope, .. }) in parameters.into_iter().zip(slopes) {
            let score = |by| score_set_by_set(&nudged(&network, parameter, by), &quartets, model);
            assert_close(
                &[slope],
                &[(score(NUDGE) - score(-NUDGE)) / (2.0 * NUDGE)],
                1e-4 + 1e-6 * slope.abs(),
            );
        }
    }
}

#[test]
fn on_perfect_data_the_information_is_the_hessian() {
    for (network, model, _) in under_each_model(90) {
        let mut fitter = perfect_fitter(&network, model);
        let (parameters, _, information) = derivatives(&mut fitter, &network, |_| true);
        for (parameter, row) in parameters.into_iter().zip(information) {
            let [high, low] = [NUDGE, -NUDGE]
                .map(|by| derivatives(&mut fitter, &nudged(&network, parameter, by), |_| false).1);
            let slopes: Vec<f64> =
                high.iter().zip(&low).map(|(high, low)| (high.slope - low.slope) / (2.0 * NUDGE)).collect();
            assert_close(&row, &slopes, 1e-3);
        }
    }
}

#[test]
fn the_information_of_some_parameters_is_their_part_of_the_whole() {
    for (network, model, mut rng) in under_each_model(150) {
        let quartets = Arc::new(noise(&network, sets_with_doubles(&network), 0.8, &mut rng));
        let mut fitter = Fitter::new(quartets, Model { weighting: Weighting::Genes, ..model });
        let (_, slopes, whole) = derivatives(&mut fitter, &network, |_| true);
        let own: Vec<f64> = slopes.iter().map(|own| own.information).collect();
        assert_close(&own, &(0..own.len()).map(|number| whole[number][number]).collect::<Vec<_>>(), 1e-6);

        let chosen: Vec<usize> = (0..own.len()).filter(|_| below(&mut rng, 2) == 0).collect();
        let (.., part) = derivatives(&mut fitter, &network, |number| chosen.contains(number));
        assert_eq!(part.len(), chosen.len());
        for (row, &number) in part.iter().zip(&chosen) {
            assert_close(row, &chosen.iter().map(|&other| whole[number][other]).collect::<Vec<_>>(), 1e-6);
        }
    }
}

#[test]
fn perfect_data_is_fitted_to_zero() {
    let shapes = SHAPES.map(|(_, newick, ..)| newick.parse().unwrap());
    for network in shapes.into_iter().chain(level_1_networks(150).map(|(network, _)| network)) {
        let mut fitted = without_values(&network);
        let score = Fitter::new(perfect_data(&network).into(), Model::default()).fit_afresh(&mut fitted);
        assert!(score < 1e-6, "{network} scores {score}");
        if reticulations(&network, &Coverage::default())
            .iter()
            .all(|reticulation| reticulation.shape.is_identifiable())
        {
            for edge in network.edges().filter(|&edge| fitted.length(edge).is_some()) {
                let values =
                    |network: &Network| [network.length(edge).unwrap(), network.gamma(edge).unwrap_or(0.0)];
                assert_close(&values(&fitted), &values(&network), 1e-2);
            }
        }
    }
}

#[test]
fn any_network_is_refitted_to_its_own_cfs() {
    for (network, model, _) in under_each_model(90) {
        let mut moved = network.clone();
        for edge in network.edges() {
            moved.set_length(edge, network.length(edge).map(|length| 0.7 * length + 0.1));
        }
        network.cycles().iter().for_each(|cycle| moved.set_gamma(cycle.edges[0], 0.8 * cycle.gamma));
        let score = perfect_fitter(&network, model).fit_afresh(&mut moved);
        assert!(score < 1e-4, "{network} scores {score} at {model:?}");
    }
}

fn refitted(newick: &str) -> (Network, Network) {
    let network: Network = newick.parse().unwrap();
    let mut fitted = without_values(&network);
    assert!(Fitter::new(perfect_data(&network).into(), Model::default()).fit_afresh(&mut fitted) < 1e-8);
    (network, fitted)
}

#[test]
fn a_bad_diamond_i_is_reported_as_snaq_does() {
    let (_, fitted) = refitted(SHAPES[1].1);
    let (x, y) = (0.3 * (1.0 - (-1f64).exp()), 0.7 * (1.0 - (-0.7f64).exp()));
    let (cycle, reticulation) = (&fitted.cycles()[0], &reticulations(&fitted, &Coverage::default())[0]);
    assert_close(&[cycle.gamma], &[x / (x + y)], 1e-6);
    assert_close(&reticulation.gamma_range.unwrap(), &[x, 1.0 - y], 1e-6);
    let lengths: Vec<_> = cycle.edges.iter().filter_map(|&edge| fitted.length(edge)).collect();
    assert_close(&lengths, &[-(1.0 - x - y).ln(); 2], 1e-6);
}

#[test]
fn the_edge_below_a_ridge_is_as_short_as_the_fit_allows() {
    let below = |network: &Network| network.length(network.cycles()[0].recipient()).unwrap();
    let (truth, fitted) = refitted(SHAPES[2].1);
    assert!(0.5 < below(&fitted) && below(&fitted) < below(&truth), "{fitted}");
    for short in [SHAPES[2].1.replace("E):2", "E):0.02"), SHAPES[5].1.replace("D):0.4", "D):0.02")] {
        assert_close(&[below(&refitted(&short).1)], &[0.0], 1e-9);
    }
}

#[test]
fn lengths_that_no_cf_depends_on_are_left_out() {
    let network: Network = "((A:1,#H1:1::0.3):1,((C:1,F:1):1,(D:1)#H1:1):0.7,(B:1,E:1):1);".parse().unwrap();
    let mut quartets = perfect_data(&network);
    let [b, e] = ["B", "E"].map(|name| network.taxa().find(name).unwrap());
    quartets.sets.retain(|set| !(set.taxa.contains(&b) && set.taxa.contains(&e)));
    let mut fitted = network.clone();
    Fitter::new(quartets.into(), Model::default()).fit(&mut fitted);
    assert_eq!(fitted.edges().filter_map(|edge| fitted.length(edge)).count(), 3, "{fitted}");
}
