//! What is computed to be identifiable, against the named shapes and the Jacobian of the plain model.

use std::sync::Arc;

use crate::assess::{Reticulation, reticulations};
use crate::fit::identify::Identifiability;
use crate::fit::sums::Sums;
use crate::fit::{Ambiguity, Coverage, Fitter};
use crate::model::tests::{SHAPES, assert_close, is_galled, level_1_networks, random_networks};
use crate::model::{Bounds, Model, Rho, Ridge, Shape, jacobian_rank, perfect_data};
use crate::network::Network;
use crate::quartets::Quartets;

#[test]
fn with_all_sets_a_lone_cycle_is_as_identifiable_as_its_shape() {
    for (network, _) in level_1_networks(300) {
        for found in reticulations(&network, &Coverage::default()) {
            assert_eq!(found.gamma_range.is_none(), found.shape.is_identifiable(), "{network}: {found:?}");
            assert!(!found.shape.is_identifiable() || found.confounded.is_empty(), "{network}");
        }
    }
}

#[test]
fn something_is_confounded_exactly_when_the_jacobian_lacks_rank() {
    let mut lacking = 0;
    for (network, ..) in random_networks(150) {
        let (rank, found) = (jacobian_rank(&network), Coverage::default().ambiguities(&network));
        // Stacked hybrids can confound two γ and no length. A γ that no CF depends on has the whole range.
        let has_ridge =
            |ambiguity: &Ambiguity| ambiguity.gamma_range.is_some_and(|range| range != Bounds::ANY_GAMMA);
        let is_confounded =
            found.iter().any(|ambiguity| !ambiguity.confounded.is_empty() || has_ridge(ambiguity));
        // Behind many stacked hybrids a slope can be so faint that it counts as none, which errs on the safe side.
        let may_be_faint = is_confounded && !is_galled(&network);
        assert!(is_confounded == (rank.rank < rank.parameters) || may_be_faint, "{network}: {rank:?}");
        lacking += usize::from(is_confounded);
    }
    assert!((20..130).contains(&lacking), "{lacking}");
}

#[test]
fn a_walk_along_a_named_ridge_ends_where_its_formula_does() {
    for (shape, newick, ..) in SHAPES.into_iter().filter(|(shape, ..)| !shape.is_identifiable()) {
        let network: Network = newick.parse().unwrap();
        let cycle = &network.cycles()[0];
        let walked = Identifiability::new(&network, &mut Sums::complete(), &[], Rho::INDEPENDENT.into())
            .walked_range(cycle);
        let named = Ridge::of(&network, cycle, shape).unwrap().at_any_length().gamma_range();
        assert_close(&[walked.low, walked.high], &[named.low, named.high], 3e-3);
    }
}

fn refitted(start: &str, quartets: Quartets) -> Reticulation {
    let (mut network, quartets): (Network, _) = (start.parse().unwrap(), Arc::new(quartets));
    assert!(Fitter::new(Arc::clone(&quartets), Model::default()).fit_afresh(&mut network) < 1e-3);
    reticulations(&network, &Coverage::of(&quartets, Rho::INDEPENDENT)).remove(0)
}

#[test]
fn missing_sets_leave_gamma_a_range_that_holds_the_truth() {
    let truth: Network = "(((A,E):0.6,#H1:::0.3):1,(C,(D)#H1):0.7,B);".parse().unwrap();
    let start = "(((A,E):0.3,#H1:::0.45):2,(C,(D)#H1):1.5,B);";
    let mut quartets = perfect_data(&truth);
    assert_eq!(refitted(start, quartets.clone()).gamma_range, None);
    // Without A and E together, it is a diamond on four taxa twice over.
    quartets.sets.retain(|set| !(set.taxa.contains(&0) && set.taxa.contains(&4)));
    let found = refitted(start, quartets);
    assert!(found.shape == Shape::GoodDiamond && !found.is_identifiable());
    assert_close(
        &found.gamma_range.unwrap(),
        &[0.3 * (1.0 - (-1f64).exp()), 1.0 - 0.7 * (1.0 - (-0.7f64).exp())],
        1e-3,
    );
}

#[test]
fn the_longest_fitted_length_does_not_cut_a_ridge_short() {
    let truth = "(((A,B):0.6,#H1:0.3::0.3):12,((C,D):0.4)#H1:0.5,(E,F):0.8);";
    let [low, high] = refitted(truth, perfect_data(&truth.parse().unwrap())).gamma_range.unwrap();
    assert!(low < 0.3 && 0.3 < high, "{low} to {high}");
}

#[test]
fn an_overlapping_diamond_is_flagged() {
    let network: Network =
        "((A,#H1:::0.3):1,(((C,(D)#H1):0.7,#H2:::0.2):0.4,B):0.5,((E,(F)#H2):0.6,G):0.9);".parse().unwrap();
    let found = reticulations(&network, &Coverage::default());
    let summary: Vec<_> =
        found.iter().map(|found| (found.cycle_size, found.overlaps.concat().concat())).collect();
    assert_eq!(summary, [(5, "F".into()), (6, "D".into())]);
    let network = network.restricted(|name| !"BG".contains(name)).unwrap();
    let found = reticulations(&network, &Coverage::default());
    assert_eq!((found[1].shape, found[1].is_identifiable()), (Shape::OverlappingDiamond, false));
    assert!(found[1].caveat().contains("other networks"));
}
