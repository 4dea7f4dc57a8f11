//! The outlier test of goodness of fit (Cai and Ané 2021).

use serde::{Deserialize, Serialize};

use crate::model::{Expected, divergence};
use crate::quartets::{Cfs, Observed, Quartets};

/// A set is an outlier if its p-value is below this.
const LEVEL: f64 = 0.05;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outlier {
    pub taxa: [String; 4],
    pub observed: Cfs,
    pub expected: Cfs,
    pub p: f64,
}

/// G = 2 · genes · Σ obs · ln(obs / exp) is χ² with 2 degrees of freedom, whose tail is exp(−G/2).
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

/// The number of outliers, and how far their share is above 5%, in the standard errors that it
/// would have if sets were independent.
pub fn outlier_z(quartets: &Quartets, expected: &Expected) -> (usize, f64) {
    let limit = libm::log(LEVEL);
    let count = quartets.sets.iter().filter(|set| log_p(set, expected.cfs(set.taxa)) < limit).count();
    let sets = quartets.sets.len() as f64;
    (count, (count as f64 / sets - LEVEL) / (LEVEL * (1.0 - LEVEL) / sets).sqrt())
}

/// Sets share genes and edges, so z varies more than it would if they were independent. Returns its
/// standard deviation σ in data simulated on the network, and 1 − Φ(z/σ).
pub fn corrected_p(z: f64, simulated: &[f64]) -> (f64, f64) {
    let sigma = (simulated.iter().map(|z| z * z).sum::<f64>() / simulated.len() as f64).sqrt();
    (sigma, 0.5 * libm::erfc(z / sigma.max(f64::MIN_POSITIVE) / std::f64::consts::SQRT_2))
}
