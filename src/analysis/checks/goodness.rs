//! Tests whether one network explains the data, by the outlier test of Cai and Ané (2021).
//!
//! Its statistic, z, measures the excess of 4-taxon sets that the network does not explain. Sets share genes,
//! so z is not standard normal. It is compared with the z of data sets that are simulated on the network.

use std::cell::LazyCell;

use serde::{Deserialize, Serialize};

use crate::analysis::fitted_network::parse;
use crate::analysis::{Analysis, Key, Kind, Outcome, Progress, Series};
use crate::assess::{Discrepancy, Outlier};
use crate::network::Network;

/// The result of the outlier test on the data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Misfit {
    pub sets: usize,
    pub outlying_sets: usize,
    /// The excess of outlying sets, as in [`Discrepancy`].
    pub z: f64,
    /// The mean G statistic, which breaks ties in z: see [`Discrepancy`]. Where it was not kept it is 0, which makes
    /// a tie count against rejection.
    pub mean_g: f64,
    /// The most outlying sets, worst first.
    pub outliers: Vec<Outlier>,
}

/// The result of the test.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct TestResult {
    /// How many simulated data sets it rests on.
    pub simulations: usize,
    /// The root mean square of the simulated z. It would be about 1 if the sets were independent.
    pub sigma: f64,
    /// A small p means that the network does not explain the data.
    pub p: f64,
}

/// The test of one network, so far.
#[derive(Clone, Debug, PartialEq)]
pub struct GoodnessOfFit {
    pub series: Series,
    pub progress: Progress,
    pub misfit: Option<Misfit>,
    /// It is there once the data have been tested, and any simulation is done.
    pub result: Option<TestResult>,
}

impl GoodnessOfFit {
    /// Whether more simulations would be made as its own were.
    pub fn can_go_on(&self) -> bool {
        matches!(self.series.key.kind, Kind::Test { copies_sampling: true, .. })
    }
}

impl Analysis {
    /// The tests of a topology under the present model, however it was rooted, the latest first.
    pub fn tests_of(&self, network: &Network) -> impl Iterator<Item = GoodnessOfFit> {
        let (topology, present) = (LazyCell::new(|| network.fingerprint()), self.test_key(String::new()));
        let is_its = move |key: &Key| {
            let Kind::Test { newick, .. } = &key.kind else { return false };
            *key == Key { kind: key.kind.clone(), ..present.clone() }
                && parse(newick).is_ok_and(|tested| tested.fingerprint() == *topology)
        };
        self.checks().filter(move |series| is_its(&series.key)).map(|series| self.test(series))
    }

    /// Sums up the series of a test.
    pub fn test(&self, series: &Series) -> GoodnessOfFit {
        let (mut misfit, mut simulated) = (None, Vec::new());
        for (_, outcome) in
            self.results().series(&series.key).take_while(|&(number, _)| number < series.count)
        {
            match outcome {
                Outcome::Misfit(of_data) => misfit = Some(of_data.clone()),
                Outcome::Discrepancy(discrepancy) => simulated.push(*discrepancy),
                &Outcome::Excess(z) => simulated.push(Discrepancy { z, mean_g: f64::INFINITY }),
                _ => {}
            }
        }
        let result =
            misfit.as_ref().filter(|_| !simulated.is_empty()).map(|&Misfit { z, mean_g, .. }| TestResult {
                simulations: simulated.len(),
                sigma: (simulated.iter().map(|other| other.z * other.z).sum::<f64>()
                    / simulated.len() as f64)
                    .sqrt(),
                p: Discrepancy { z, mean_g }.p(&simulated),
            });
        GoodnessOfFit { series: series.clone(), progress: series.progress(self.results()), misfit, result }
    }
}
