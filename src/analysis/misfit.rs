//! The jobs of the test of fit: the outlier test on the data, and on data sets simulated on the network.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::design::Design;
use crate::assess::{Discrepancy, Outlier, outliers};
use crate::input::Dataset;
use crate::model::{Expected, Rho};
use crate::network::Network;
use crate::quartets::Quartets;
use crate::random::Purpose;

/// The most outlying sets that are kept with their names and CFs. The others are only counted.
const MAX_LISTED_OUTLIERS: usize = 1000;

/// The result of the outlier test on the data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Misfit {
    pub sets: usize,
    pub outlying_sets: usize,
    /// The excess of outlying sets, as in [`Discrepancy`].
    pub z: f64,
    /// The mean G statistic, which breaks ties in z: see [`Discrepancy`]. Release 0.1 did not keep it. There
    /// it is 0, which makes a tie count against rejection.
    pub mean_g: f64,
    /// The most outlying sets, worst first.
    pub outliers: Vec<Outlier>,
}

pub(super) fn of_data(quartets: &Quartets, network: &Network, rho: Rho) -> Misfit {
    let expected = Expected::new(network, rho);
    let (outlying_sets, Discrepancy { z, mean_g }) = Discrepancy::of(quartets, &expected);
    Misfit {
        sets: quartets.sets.len(),
        outlying_sets,
        z,
        mean_g,
        outliers: outliers(quartets, &expected, MAX_LISTED_OUTLIERS),
    }
}

/// Tests one simulated data set for each of `numbers`. Each is sampled as the data were, and the network is
/// not refitted to it.
pub(super) fn of_simulations(
    dataset: &Dataset,
    network: &Network,
    rho: Rho,
    seed: u64,
    numbers: Range<usize>,
) -> Vec<Discrepancy> {
    let (design, expected) = (Design::new(dataset, network, rho), Expected::new(network, rho));
    let table = |number| design.table(&mut Purpose::Simulation.seeded(seed, number));
    numbers.map(|number| Discrepancy::of(&table(number), &expected).1).collect()
}
