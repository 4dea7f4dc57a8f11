//! Where a network fits the data badly: each 4-taxon set's part of the score, and each taxon's.
//!
//! The *misfit* of a set is 100 · Σ observed · ln(observed / expected), over its three quartets. When
//! all sets weigh the same, the misfits add up to the network's score.

use serde::{Deserialize, Serialize};

use crate::model::{Expected, SET_WEIGHT, divergence};
use crate::quartets::{Cfs, Observed, Quartets};

/// How many of the worst sets are kept.
const MOST_KEPT: usize = 100;

/// One set's observed CFs beside those that a network expects.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct SetFit {
    /// The set's row in the table.
    pub place: usize,
    pub set: Observed,
    pub expected: Cfs,
    pub misfit: f64,
}

impl SetFit {
    pub fn of(quartets: &Quartets, place: usize, network: &Expected) -> Self {
        let set = quartets.sets[place];
        let expected = network.cfs(set.taxa);
        Self { place, set, expected, misfit: SET_WEIGHT * divergence(set.cfs, expected) }
    }
}

/// A summary of the sets added so far. It takes them one at a time, since a table may have millions.
pub struct Misfits {
    /// The sets that fit worst, the very worst first.
    pub worst: Vec<SetFit>,
    by_taxon: Vec<Total>,
}

#[derive(Clone, Copy, Default)]
struct Total {
    misfit: f64,
    sets: f64,
}

impl Misfits {
    pub fn new(taxa: usize) -> Self {
        Self { worst: Vec::new(), by_taxon: vec![Total::default(); taxa] }
    }

    pub fn add(&mut self, fit: SetFit) {
        // A set such as A,A,B,C counts once for A.
        for copies in fit.set.taxa.chunk_by(|first, second| first == second) {
            let total = &mut self.by_taxon[usize::from(copies[0])];
            total.misfit += fit.misfit;
            total.sets += 1.0;
        }
        self.worst.insert(self.worst.partition_point(|other| other.misfit >= fit.misfit), fit);
        self.worst.truncate(MOST_KEPT);
    }

    /// The mean misfit of each taxon's sets, which is 0 for a taxon that is in none.
    pub fn mean_by_taxon(&self) -> Vec<f64> {
        self.by_taxon.iter().map(|total| total.misfit / total.sets.max(1.0)).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::fit::Fitter;
    use crate::model::{Model, perfect_data};
    use crate::network::Network;

    const TRUTH: &str = "((((A,B):1,#H1:::0.3):0.8,F):1,(C,(D)#H1):0.5,E);";

    fn table(newick: &str) -> Quartets {
        perfect_data(&newick.parse().unwrap())
    }

    fn misfits(quartets: &Quartets, newick: &str) -> Misfits {
        let network: Network = newick.parse().unwrap();
        let expected = Expected::new(&network, Model::default());
        let mut misfits = Misfits::new(quartets.taxa.len());
        (0..quartets.sets.len()).for_each(|place| misfits.add(SetFit::of(quartets, place, &expected)));
        misfits
    }

    #[test]
    fn perfect_data_have_no_misfit() {
        let found = misfits(&table(TRUTH), TRUTH);
        assert_eq!(found.worst.len(), 15);
        assert!(found.worst.iter().all(|fit| fit.misfit.abs() < 1e-9));
    }

    #[test]
    fn misfits_add_up_to_the_fitters_score() {
        let (quartets, tree) = (Arc::new(table(TRUTH)), "(((A,B):1,F):1,(C,D):0.5,E);");
        let score = Fitter::new(Arc::clone(&quartets), Model::default()).score(&tree.parse().unwrap());
        let found = misfits(&quartets, tree);
        assert!(score > 1.0);
        assert!((found.worst.iter().map(|fit| fit.misfit).sum::<f64>() - score).abs() < 1e-6);
        // Each of the six taxa is in ten sets, and each set has four taxa.
        assert!((10.0 * found.mean_by_taxon().iter().sum::<f64>() - 4.0 * score).abs() < 1e-6);
    }

    #[test]
    fn a_misplaced_taxon_fits_worst_and_is_in_the_worst_sets() {
        let quartets = table("(((((A,X):1,B):1,C):1,D):1,E,((F,G):1,H):1);");
        let found = misfits(&quartets, "((((A,B):1,C):1,D):1,E,(((F,X):1,G):1,H):1);");
        let (misplaced, means) = (quartets.taxa.find("X").unwrap(), found.mean_by_taxon());
        assert!(means.iter().all(|&mean| mean <= means[usize::from(misplaced)]));
        assert!(found.worst[..20].iter().all(|fit| fit.set.taxa.contains(&misplaced)));
        assert_eq!((quartets.sets.len(), found.worst.len()), (126, 100));
        assert!(found.worst.is_sorted_by(|first, second| first.misfit >= second.misfit));
    }

    #[test]
    fn a_set_with_two_individuals_of_a_taxon_counts_once_for_it() {
        let (set, mut found) = (table(TRUTH).sets[0], Misfits::new(5));
        for (taxa, misfit) in [([0, 0, 1, 2], 6.0), ([0, 1, 2, 3], 2.0)] {
            found.add(SetFit { place: 0, set: Observed { taxa, ..set }, expected: set.cfs, misfit });
        }
        assert_eq!(found.mean_by_taxon(), [4.0, 4.0, 4.0, 2.0, 0.0]);
    }
}
