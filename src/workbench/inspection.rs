//! All that the tab "Fit to the data" shows of a network, from one pass over the table.

use serde::{Deserialize, Serialize};

use crate::assess::{Misfits, SetFit};
use crate::figure::cloud::{Bins, Cloud, InSimplex, in_scatter};
use crate::model::{Expected, Model};
use crate::network::Network;
use crate::quartets::{Observed, Quartets, Taxon};

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Inspection {
    pub scatter: Cloud,
    pub observed_in_simplex: Cloud,
    pub expected_in_simplex: Cloud,
    /// The sets that fit worst, the very worst first.
    pub worst: Vec<SetFit>,
    /// The mean misfit of each taxon's sets.
    pub by_taxon: Vec<f64>,
}

/// Looks at all sets, or `only` at those with one taxon.
pub fn inspect(quartets: &Quartets, network: &Network, model: Model, only: Option<Taxon>) -> Inspection {
    let network = Expected::new(network, model);
    let [mut scatter, mut observed, mut expected]: [Bins; 3] = Default::default();
    let mut misfits = Misfits::new(quartets.taxa.len());
    let is_wanted = |set: &Observed| only.is_none_or(|taxon| set.taxa.contains(&taxon));
    for (place, _) in quartets.sets.iter().enumerate().filter(|(_, set)| is_wanted(set)) {
        let fit = SetFit::of(quartets, place, &network);
        for point in in_scatter(&fit) {
            scatter.add(point, &fit);
        }
        let in_simplex = InSimplex::of(&fit);
        observed.add(in_simplex.observed, &fit);
        expected.add(in_simplex.expected, &fit);
        misfits.add(fit);
    }
    Inspection {
        scatter: scatter.into_cloud(),
        observed_in_simplex: observed.into_cloud(),
        expected_in_simplex: expected.into_cloud(),
        by_taxon: misfits.mean_by_taxon(),
        worst: misfits.worst,
    }
}
