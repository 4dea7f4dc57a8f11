mod cfs;
mod fitting;
mod reference;

use crate::network::Network;
use crate::quartets::{Observed, Quartets, Taxon};
use crate::random::{Rng, below, between, seeded};

/// Networks of 4 to 12 taxa with up to 4 reticulations, of any shape but the 2-cycle.
fn random_networks(count: u64) -> impl Iterator<Item = (Network, Rng)> {
    (0..count).map(|seed| {
        let mut rng = seeded(seed, 0);
        let (taxa, h) = (4 + below(&mut rng, 9), below(&mut rng, 5));
        (Network::random(&mut rng, taxa, h, |_| true), rng)
    })
}

/// All sets, and those in which the first or the third taxon stands twice.
fn sets_with_doubles(network: &Network) -> Vec<[Taxon; 4]> {
    let taxa = network.taxa().iter();
    let pairs = taxa.clone().flat_map(|second| (0..second).map(move |first| [first, second]));
    let mut sets: Vec<_> = network.taxa().sets().chain([[0, 0, 2, 2]]).collect();
    for twice in [0, 2] {
        sets.extend(pairs.clone().filter(|pair| !pair.contains(&twice)).map(|[a, b]| [a, b, twice, twice]));
    }
    sets.iter_mut().for_each(|set| set.sort_unstable());
    sets.sort_unstable();
    sets
}

/// CFs that fit no network, some of them 0, on a random share of the given sets.
fn noise(network: &Network, sets: Vec<[Taxon; 4]>, share: f64, rng: &mut Rng) -> Quartets {
    let observe = |(number, taxa)| {
        let counts = [0, 0, 1].map(|least| (least + below(rng, 9)) as f64);
        let genes: f64 = counts.iter().sum();
        let kept = number == 0 || between(rng, 0.0, 1.0) < share;
        kept.then_some(Observed { taxa, cfs: counts.map(|count| count / genes), genes })
    };
    let sets = sets.into_iter().enumerate().filter_map(observe).collect();
    Quartets { taxa: network.taxa().clone(), sets, has_gene_counts: true, intervals: None }
}

#[track_caller]
fn assert_close(found: &[f64], wanted: &[f64], tolerance: f64) {
    assert_eq!(found.len(), wanted.len());
    assert!(
        found.iter().zip(wanted).all(|(found, wanted)| (found - wanted).abs() <= tolerance),
        "{found:?} is not {wanted:?}"
    );
}

/// One network for each shape, with the number of its parameters and the rank of its Jacobian.
const SHAPES: [(super::Shape, &str, usize, usize); 7] = {
    use super::Shape::*;
    [
        (FourTaxa, "((A,#H1:::0.3):1,(C,(D)#H1):0.7,B);", 3, 2),
        (BadDiamondI, "((A,#H1:::0.3):1,(C,(D)#H1):0.7,(B,E):0.8);", 4, 3),
        (BadDiamondII, "((A,#H1:0.5::0.3):1,(C,((D,E):2)#H1:0.5):1,B);", 6, 5),
        (GoodDiamond, "(((A,E):0.6,#H1:::0.3):1,(C,(D)#H1):0.7,B);", 4, 4),
        (GoodDiamond, "((A,#H1:0.4::0.3):1,(C,((D,F):0.5)#H1:0.6):0.7,(B,E):0.8);", 7, 7),
        (GoodTriangle, "(((A,B):0.6,#H1:0.3::0.3):0.9,((C,D):0.4)#H1:0.5,(E,F):0.8);", 7, 6),
        (LargeCycle, "(((A,#H1:::0.3):1,E):0.4,(C,(D)#H1):0.7,B);", 4, 4),
    ]
};
