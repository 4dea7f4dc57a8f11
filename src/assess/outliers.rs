//! The outlier test of goodness of fit (Cai and Ané 2021).
//!
//! Each set's counts are tested against its expected CFs by a G-test. If the network is right, about 5% of
//! sets are outliers. Sets are not independent, so the table's share of outliers is judged against tables
//! that were simulated on the network.

use serde::{Deserialize, Serialize};

use crate::model::{Expected, divergence};
use crate::quartets::{Cfs, Observed, Quartets};

/// A set is an outlier if its p-value is below this.
const LEVEL: f64 = 0.05;
/// Fewer simulations than this say too little of their spread.
const LEAST_TO_EXTRAPOLATE: usize = 10;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outlier {
    pub taxa: [String; 4],
    pub observed: Cfs,
    pub expected: Cfs,
    pub p: f64,
}

/// The logarithm of one set's p-value. G = 2 · genes · Σ obs · ln(obs / exp) is about χ² with 2 degrees of
/// freedom, whose tail is exp(−G/2).
fn log_p(set: &Observed, expected: Cfs) -> f64 {
    -set.genes * divergence(set.cfs, expected)
}

/// The outlying sets, the worst first, and no more than `most`.
pub fn outliers(quartets: &Quartets, expected: &Expected, most: usize) -> Vec<Outlier> {
    let tested = quartets.sets.iter().map(|set| (log_p(set, expected.cfs(set.taxa)), set));
    let mut outlying: Vec<_> = tested.filter(|(log_p, _)| *log_p < libm::log(LEVEL)).collect();
    outlying.sort_by(|first, second| first.0.total_cmp(&second.0));
    let describe = |(log_p, set): (f64, &Observed)| Outlier {
        taxa: set.taxa.map(|taxon| quartets.taxa.name(taxon).to_owned()),
        observed: set.cfs,
        expected: expected.cfs(set.taxa),
        p: libm::exp(log_p),
    };
    outlying.into_iter().take(most).map(describe).collect()
}

/// How far a whole table is from what a network expects.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Discrepancy {
    /// How far the share of outliers is above 5%, in the standard errors that it would have if sets
    /// were independent.
    pub z: f64,
    /// The mean of G. It decides between tables with equally many outliers, as when neither has any.
    pub mean_g: f64,
}

impl Discrepancy {
    /// Returns the number of outlying sets, and the table's discrepancy.
    pub fn of(quartets: &Quartets, expected: &Expected) -> (usize, Self) {
        let (limit, mut count, mut total) = (libm::log(LEVEL), 0, 0.0);
        for log_p in quartets.sets.iter().map(|set| log_p(set, expected.cfs(set.taxa))) {
            count += usize::from(log_p < limit);
            total -= 2.0 * log_p;
        }
        let sets = quartets.sets.len().max(1) as f64;
        let z = (count as f64 / sets - LEVEL) / (LEVEL * (1.0 - LEVEL) / sets).sqrt();
        (count, Self { z, mean_g: total / sets })
    }

    /// The share of tables that are at least as far off, among this one and those simulated on the network.
    ///
    /// Sets share genes and edges, so z is far from normal, and only the simulations can tell its tail.
    /// Past the last of them, the mean G takes over. It is a weighted sum of χ² variables, and its tail is
    /// taken to fall as slowly as such a sum's can: as that of one, when the sets all move together.
    pub fn p(self, simulated: &[Self]) -> f64 {
        let as_far =
            simulated.iter().filter(|other| (other.z, other.mean_g) >= (self.z, self.mean_g)).count();
        let count = simulated.len() as f64;
        let share = (1 + as_far) as f64 / (1.0 + count);
        if as_far > 0 || simulated.len() < LEAST_TO_EXTRAPOLATE {
            return share;
        }
        let mean = simulated.iter().map(|other| other.mean_g).sum::<f64>() / count;
        let variance =
            simulated.iter().map(|other| (other.mean_g - mean).powi(2)).sum::<f64>() / (count - 1.0);
        let furthest = simulated.iter().map(|other| other.mean_g).fold(0.0, f64::max);
        let is_beyond = self.mean_g > furthest && variance > 0.0;
        if is_beyond { share * libm::exp((furthest - self.mean_g) / (2.0 * variance).sqrt()) } else { share }
    }
}
