//! How many of a network's parameters its CFs determine: the rank of their Jacobian.
//!
//! The paper counts the independent equations among the CFs by algebra (S1 Text, section 3). This counts them
//! by numbers, in O(n⁴p²) for n taxa and p parameters. It is the plain reference for what `fit` finds faster.
//!
//! The rank is found by a dozen lines of Gram–Schmidt and not by a library such as nalgebra. They judge each
//! column against its own length, so that a faint parameter still counts, and they round alike on every
//! platform. A library's matrix products may use fused arithmetic where the processor has it.

use super::{Expected, Rho};
use crate::network::{HalfEdge, Network, Node};

/// A column of the Jacobian that is no longer than this is rounding: no CF depends on its parameter.
const NO_EFFECT: f64 = 1e-13;
/// A column depends on the earlier ones if they leave no more than this share of its length.
const DEPENDENT: f64 = 1e-8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rank {
    /// The number of lengths and γ on which some CF depends.
    pub parameters: usize,
    /// The number of independent combinations of them that the CFs determine.
    pub rank: usize,
    /// The hybrids whose γ changes no CF.
    pub idle_hybrids: Vec<Node>,
}

/// The rank at the network's own values, over all its 4-taxon sets. It is meant for up to about 20 taxa.
pub fn jacobian_rank(network: &Network) -> Rank {
    let all_cfs = |network: &Network| -> Vec<f64> {
        let expected = Expected::new(network, Rho::INDEPENDENT);
        network.taxa().sets().flat_map(|set| expected.cfs(set)).collect()
    };
    // CFs are linear in each survival and quadratic in each γ. So even a wide central difference is an exact
    // multiple of the slope, and multiples do not change the rank.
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
    let idle_hybrids = network.hybrids().filter(|&hybrid| norm(&by_gamma(hybrid)) <= NO_EFFECT).collect();
    let columns = network.edges().map(by_length).chain(network.hybrids().map(by_gamma));
    let columns: Vec<Vec<f64>> = columns.filter(|column| norm(column) > NO_EFFECT).collect();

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
        if rest > DEPENDENT * whole {
            basis.push(column.into_iter().map(|slope| slope / rest).collect());
        }
    }
    Rank { parameters, rank: basis.len(), idle_hybrids }
}
