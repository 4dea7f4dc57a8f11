//! The line of parameter values that all give the same CFs, in a cycle with one parameter too many.
//!
//! Each γ in a range fixes the lengths, in closed form, if lineages choose their parents independently.
//! The paper finds these cases in its S1 Text, section 3. Below, δ is 1 − γ, and X(i, j) is the survival
//! of the cycle's edges from node i to node j.

use super::{MAX_LENGTH, Shape, survival_of};
use crate::network::{Cycle, HalfEdge, Network};

/// How far rounding may carry a survival past its bounds.
const SLACK: f64 = 1e-11;

/// The ridge of a good triangle, a bad diamond or a diamond on four taxa.
#[derive(Clone, Debug)]
pub struct Ridge {
    shape: Shape,
    cycle: Cycle,
    /// The survivals of the cycle's edges, and of its ports' edges.
    ring: Vec<f64>,
    ports: Vec<f64>,
    /// The least survival that a point on the ridge may have.
    lowest: f64,
}

impl Ridge {
    pub fn of(network: &Network, cycle: &Cycle, shape: Shape) -> Option<Self> {
        use Shape::*;
        let [ring, ports] = [&cycle.edges, &cycle.ports]
            .map(|edges| edges.iter().map(|&edge| survival_of(network.length(edge))).collect::<Vec<_>>());
        let lowest = ring.iter().chain(&ports).copied().fold(survival_of(Some(MAX_LENGTH)), f64::min);
        let has_ridge = matches!(shape, GoodTriangle | FourTaxa | BadDiamondI | BadDiamondII);
        has_ridge.then(|| Self { shape, cycle: cycle.clone(), ring, ports, lowest })
    }

    /// The whole ridge, with the part on which an edge is longer than a fit would make it.
    pub fn at_any_length(self) -> Self {
        Self { lowest: 0.0, ..self }
    }

    /// The values of the present minor edge's γ that keep the CFs.
    pub fn gamma_range(&self) -> [f64; 2] {
        if matches!(self.shape, Shape::BadDiamondI | Shape::FourTaxa) {
            let (x, y) = self.diamond_invariants();
            return [x, 1.0 - y];
        }
        [0.0, 1.0].map(|limit| self.furthest(limit, |gamma| self.point(gamma).is_some()))
    }

    /// The network with the same CFs in which the present minor edge has this γ, if there is one.
    pub fn slide(&self, network: &Network, gamma: f64) -> Option<Network> {
        let mut slid = network.clone();
        slid.set_gamma(self.cycle.edges[0], gamma);
        for (edge, survival) in self.point(gamma)? {
            slid.set_length(edge, Some(super::length_of(survival)));
        }
        Some(slid)
    }

    /// The γ to report. In a bad diamond I, as in SNaQ, it makes the two lengths equal. Elsewhere it
    /// makes the edge below the hybrid as short as it can be: 0, where possible, as in the paper.
    pub fn conventional_gamma(&self) -> f64 {
        if matches!(self.shape, Shape::BadDiamondI | Shape::FourTaxa) {
            let (x, y) = self.diamond_invariants();
            return if x + y > 0.0 { x / (x + y) } else { self.cycle.gamma };
        }
        let below = |gamma: f64| self.point(gamma).map_or(0.0, |point| point[0].1);
        let [mut low, mut high] = self.gamma_range();
        let ends = [low, high];
        for _ in 0..60 {
            let third = (high - low) / 3.0;
            if below(low + third) < below(high - third) { low += third } else { high -= third }
        }
        // Of equally short ones, the last is taken: the end that is nearer the fitted γ's side.
        let choices = [self.cycle.gamma, low, ends[1], ends[0]];
        let shortest = choices.into_iter().map(below).fold(0.0, f64::max);
        choices.into_iter().rfind(|&gamma| below(gamma) >= shortest - 1e-9).unwrap_or(self.cycle.gamma)
    }

    /// Walks from the fitted γ toward `limit` while `holds`.
    fn furthest(&self, limit: f64, holds: impl Fn(f64) -> bool) -> f64 {
        const STEPS: u32 = 200;
        let along =
            |step: u32| self.cycle.gamma + (limit - self.cycle.gamma) * f64::from(step) / f64::from(STEPS);
        let failed = (1..STEPS).find(|&step| !holds(along(step))).unwrap_or(STEPS);
        let (mut good, mut bad) = (along(failed - 1), along(failed));
        for _ in 0..50 {
            let middle = (good + bad) / 2.0;
            if holds(middle) { good = middle } else { bad = middle }
        }
        good
    }

    /// x = γ(1 − X(1,2)) and y = δ(1 − X(2,3)): all that the four ports' own quartets know.
    pub fn diamond_invariants(&self) -> (f64, f64) {
        (self.cycle.gamma * (1.0 - self.ring[1]), (1.0 - self.cycle.gamma) * (1.0 - self.ring[2]))
    }

    /// The edges that change, with their survivals at this γ; first that below the hybrid, if it does.
    fn point(&self, gamma: f64) -> Option<Vec<(HalfEdge, f64)>> {
        let point = match self.shape {
            Shape::GoodTriangle => self.triangle_point(gamma),
            Shape::BadDiamondII => self.diamond_two_point(gamma),
            _ => self.cycle.edges[1..3].iter().copied().zip(self.diamond_sides(gamma)).collect(),
        };
        let lowest = self.lowest;
        let possible = point.iter().all(|(_, survival)| (lowest - SLACK..=1.0 + SLACK).contains(survival));
        possible
            .then(|| point.into_iter().map(|(edge, survival)| (edge, survival.clamp(lowest, 1.0))).collect())
    }

    fn diamond_sides(&self, gamma: f64) -> [f64; 2] {
        let (x, y) = self.diamond_invariants();
        [1.0 - x / gamma, 1.0 - y / (1.0 - gamma)]
    }

    fn diamond_two_point(&self, gamma: f64) -> Vec<(HalfEdge, f64)> {
        let [b, c] = self.diamond_sides(gamma);
        let known = [[1, 2], [2, 3], [1, 3]].map(|[i, j]| self.ports[0] * self.pair_from_hybrid(i, j));
        let mut point =
            self.hybrid_edges(gamma, [[1.0, c, 3.0 - b], [b, 1.0, 3.0 - c], [1.0, 1.0, 3.0 - b * c]], known);
        point.extend([(self.cycle.edges[1], b), (self.cycle.edges[2], c)]);
        point
    }

    fn triangle_point(&self, gamma: f64) -> Vec<(HalfEdge, f64)> {
        let (delta, z) = (1.0 - gamma, &self.ports);
        // The quartets that avoid the edges above the hybrid keep γδ(1 − b)²/b fixed.
        let (fitted, side) = (self.cycle.gamma, self.ring[1]);
        let fixed = fitted * (1.0 - fitted) * (1.0 - side).powi(2) / side;
        let half = fixed / (2.0 * gamma * delta);
        let b = 1.0 / (1.0 + half + (half * (half + 2.0)).sqrt());
        let first = z[1] * (fitted + (1.0 - fitted) * side) / (gamma + delta * b);
        let second = z[2] * (fitted * side + 1.0 - fitted) / (gamma * b + delta);
        let known = [
            z[0] * z[1] * self.pair_from_hybrid(1, 1) / first,
            z[0] * z[2] * self.pair_from_hybrid(2, 2) / second,
            z[0] * self.pair_from_hybrid(1, 2),
        ];
        let mut point = self.hybrid_edges(gamma, [[1.0, b, 2.0], [b, 1.0, 2.0], [1.0, 1.0, 3.0 - b]], known);
        point.extend([(self.cycle.edges[1], b), (self.cycle.ports[1], first), (self.cycle.ports[2], second)]);
        point
    }

    /// With z below the hybrid and a and d above it, three known products are linear in zγ²a, zδ²d
    /// and zγδ. Solves for them by Cramer's rule.
    fn hybrid_edges(&self, gamma: f64, rows: [[f64; 3]; 3], known: [f64; 3]) -> Vec<(HalfEdge, f64)> {
        let determinant = |[a, b, c]: [[f64; 3]; 3]| -> f64 {
            (0..3).map(|i| a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3])).sum()
        };
        // Near a singular system rounding would move the CFs, so such a point counts as impossible.
        let whole = Some(determinant(rows)).filter(|whole| whole.abs() > 1e-7).unwrap_or(f64::NAN);
        let [minor, major, apart] = [0, 1, 2].map(|column| {
            let mut replaced = rows;
            (0..3).for_each(|row| replaced[row][column] = known[row]);
            determinant(replaced) / whole
        });
        let delta = 1.0 - gamma;
        let below = apart / (gamma * delta);
        vec![
            (self.cycle.ports[0], below),
            (self.cycle.edges[0], minor / (below * gamma * gamma)),
            (self.cycle.edges[self.cycle.size() - 1], major / (below * delta * delta)),
        ]
    }

    /// The cycle's equivalent survival for two lineages from the hybrid, and two from nodes i ≤ j.
    ///
    /// The first two take the same side of the cycle, or else one may meet a lineage of the other pair.
    fn pair_from_hybrid(&self, i: usize, j: usize) -> f64 {
        let (gamma, delta) = (self.cycle.gamma, 1.0 - self.cycle.gamma);
        let along = |edges: &[f64]| edges.iter().product::<f64>();
        gamma * gamma * along(&self.ring[..i])
            + delta * delta * along(&self.ring[j..])
            + gamma * delta * (3.0 - along(&self.ring[i..j]))
    }
}
