//! How many of a network's parameters its CFs determine: the rank of their Jacobian.

use super::{Expected, Rho};
use crate::network::{HalfEdge, Network};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rank {
    /// The lengths and γ on which some CF depends.
    pub parameters: usize,
    pub rank: usize,
}

/// At the network's own values, over all its 4-taxon sets: meant for up to about 20 taxa.
pub fn jacobian_rank(network: &Network) -> Rank {
    let all_cfs = |network: &Network| -> Vec<f64> {
        let expected = Expected::new(network, Rho::INDEPENDENT);
        network.taxa().sets().flat_map(|set| expected.cfs(set)).collect()
    };
    // CFs are linear in each survival and quadratic in each γ, so these differences are exact slopes.
    let slope = |change: &dyn Fn(&mut Network, f64)| -> Vec<f64> {
        let [low, high] = [-0.25, 0.25].map(|by| {
            let mut changed = network.clone();
            change(&mut changed, by);
            all_cfs(&changed)
        });
        high.iter().zip(low).map(|(high, low)| high - low).collect()
    };
    let by_length = |edge: HalfEdge| slope(&|network, by| network.set_length(edge, Some(0.5 + by)));
    let by_gamma = |hybrid| {
        let cycle = network.cycle(hybrid);
        slope(&|network, by| network.set_gamma(cycle.edges[0], cycle.gamma + by))
    };
    let norm = |column: &[f64]| column.iter().map(|slope| slope * slope).sum::<f64>().sqrt();
    let columns = network.edges().map(by_length).chain(network.hybrids().map(by_gamma));
    let columns: Vec<Vec<f64>> = columns.filter(|column| norm(column) > 1e-13).collect();

    // Gram-Schmidt, twice over, since once leaves too much rounding in a nearly dependent column.
    let mut basis: Vec<Vec<f64>> = Vec::new();
    let parameters = columns.len();
    for mut column in columns {
        let whole = norm(&column);
        for axis in basis.iter().chain(&basis) {
            let along: f64 = axis.iter().zip(&column).map(|(axis, slope)| axis * slope).sum();
            column.iter_mut().zip(axis).for_each(|(slope, axis)| *slope -= along * axis);
        }
        let rest = norm(&column);
        if rest > 1e-8 * whole {
            basis.push(column.into_iter().map(|slope| slope / rest).collect());
        }
    }
    Rank { parameters, rank: basis.len() }
}
