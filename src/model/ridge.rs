//! A *ridge* is a line of parameter values that all give the same CFs, in a cycle with one parameter too
//! many.
//!
//! The paper finds these cycles in its S1 Text, section 3. In each, any γ within a range fixes the lengths in
//! closed form, provided that lineages choose their parents independently. The formulas below use these
//! names:
//!
//! ```text
//!         diamond                triangle
//!            2                                     a, b, c, d   the survivals of the cycle's edges
//!         b / \ c            z₁    b    z₂         z, z₁, z₂    those of the edges that leave it
//!          1   3             --1-------2--         γ            the inheritance of the minor edge, a
//!         a \ / d             a \     / d          δ            1 − γ, that of the major edge, d
//!            0                   `-0-'             X(i, j)      the survival from node i round to node j
//!            | z                   | z
//! ```

use super::{Bounds, MAX_LENGTH, Shape, length_of, survival_of};
use crate::network::{Cycle, HalfEdge, Network};

/// How far rounding may carry a survival past its bounds.
const SLACK: f64 = 1e-11;
/// A system with a smaller determinant is so near singular that rounding would move the CFs.
const LEAST_DETERMINANT: f64 = 1e-7;
/// A ridge's end is first sought in so many equal steps, lest a bisection jump over a gap in it.
const SCAN_STEPS: u32 = 200;
/// So many halvings then narrow one such step to the precision of a float.
const BISECTIONS: usize = 50;

/// All that the CFs of one taxon from each of a diamond's four ports depend on.
#[derive(Clone, Copy, Debug)]
struct DiamondInvariants {
    /// γ(1 − b): the chance of taking the minor edge and then coalescing on the side beyond it.
    x: f64,
    /// δ(1 − c): the same for the major edge.
    y: f64,
}

/// The ridge of a good triangle, a bad diamond or a diamond on four taxa.
#[derive(Clone, Debug)]
pub struct Ridge {
    shape: Shape,
    cycle: Cycle,
    /// The survivals of the cycle's edges, and of its ports' edges.
    sides: Vec<f64>,
    ports: Vec<f64>,
    /// The least survival that a point on the ridge may have.
    least_survival: f64,
}

impl Ridge {
    /// The ridge through the network's present values, if a cycle of this shape has one.
    pub fn of(network: &Network, cycle: &Cycle, shape: Shape) -> Option<Self> {
        use Shape::*;
        let [sides, ports] = [&cycle.edges, &cycle.ports]
            .map(|edges| edges.iter().map(|&edge| survival_of(network.length(edge))).collect::<Vec<_>>());
        let least_survival =
            sides.iter().chain(&ports).copied().fold(survival_of(Some(MAX_LENGTH)), f64::min);
        let has_ridge = matches!(shape, GoodTriangle | FourTaxa | BadDiamondI | BadDiamondII);
        has_ridge.then(|| Self { shape, cycle: cycle.clone(), sides, ports, least_survival })
    }

    /// The whole ridge, with the part on which an edge is longer than a fit would make it.
    pub fn at_any_length(self) -> Self {
        Self { least_survival: 0.0, ..self }
    }

    /// The values of the present minor edge's γ that keep the CFs.
    pub fn gamma_range(&self) -> Bounds {
        if matches!(self.shape, Shape::BadDiamondI | Shape::FourTaxa) {
            let DiamondInvariants { x, y } = self.diamond_invariants();
            // The survivals b = 1 − x/γ and c = 1 − y/δ cannot be negative.
            return Bounds { low: x, high: 1.0 - y };
        }
        Bounds { low: self.end_toward(0.0), high: self.end_toward(1.0) }
    }

    /// The network with the same CFs in which the present minor edge has this γ, if there is one.
    pub fn slide(&self, network: &Network, gamma: f64) -> Option<Network> {
        let mut slid = network.clone();
        slid.set_gamma(self.cycle.edges[0], gamma);
        for (edge, survival) in self.point(gamma)? {
            slid.set_length(edge, Some(length_of(survival)));
        }
        Some(slid)
    }

    /// The γ of the network from which this ridge was made.
    pub fn own_gamma(&self) -> f64 {
        self.cycle.gamma
    }

    /// If the ridge changes only a diamond's two sides, b and c, the γ at which they are equal.
    pub fn gamma_of_equal_sides(&self) -> Option<f64> {
        matches!(self.shape, Shape::BadDiamondI | Shape::FourTaxa).then(|| {
            let DiamondInvariants { x, y } = self.diamond_invariants();
            if x + y > 0.0 { x / (x + y) } else { self.cycle.gamma }
        })
    }

    /// In a good triangle or a bad diamond II, the survival z of the edge below the hybrid at this γ, if the
    /// ridge reaches so far.
    pub fn survival_below_hybrid(&self, gamma: f64) -> Option<f64> {
        self.point(gamma).map(|point| point[0].1)
    }

    /// The last γ that is still on the ridge, on the way from the fitted γ toward `limit`.
    fn end_toward(&self, limit: f64) -> f64 {
        let is_on_ridge = |gamma: f64| self.point(gamma).is_some();
        let along = |step: u32| {
            self.cycle.gamma + (limit - self.cycle.gamma) * f64::from(step) / f64::from(SCAN_STEPS)
        };
        let failed = (1..SCAN_STEPS).find(|&step| !is_on_ridge(along(step))).unwrap_or(SCAN_STEPS);
        let (mut good, mut bad) = (along(failed - 1), along(failed));
        for _ in 0..BISECTIONS {
            let middle = (good + bad) / 2.0;
            if is_on_ridge(middle) { good = middle } else { bad = middle }
        }
        good
    }

    fn diamond_invariants(&self) -> DiamondInvariants {
        let (gamma, delta) = (self.cycle.gamma, 1.0 - self.cycle.gamma);
        DiamondInvariants { x: gamma * (1.0 - self.sides[1]), y: delta * (1.0 - self.sides[2]) }
    }

    /// The edges that change along the ridge, each with its survival at this γ. If the edge below the hybrid
    /// is among them, it comes first. There is no point if some survival would be out of bounds.
    fn point(&self, gamma: f64) -> Option<Vec<(HalfEdge, f64)>> {
        let point = match self.shape {
            Shape::GoodTriangle => self.triangle_point(gamma),
            Shape::BadDiamondII => self.diamond_two_point(gamma),
            _ => self.cycle.edges[1..3].iter().copied().zip(self.diamond_sides(gamma)).collect(),
        };
        let least_survival = self.least_survival;
        let possible =
            point.iter().all(|(_, survival)| (least_survival - SLACK..=1.0 + SLACK).contains(survival));
        possible.then(|| {
            point.into_iter().map(|(edge, survival)| (edge, survival.clamp(least_survival, 1.0))).collect()
        })
    }

    /// The survivals b and c that keep a diamond's invariants at this γ.
    fn diamond_sides(&self, gamma: f64) -> [f64; 2] {
        let DiamondInvariants { x, y } = self.diamond_invariants();
        [1.0 - x / gamma, 1.0 - y / (1.0 - gamma)]
    }

    /// The point of a bad diamond II. Two lineages can come from below its hybrid, so three more quantities
    /// must be kept: one for each pair of the other three ports.
    fn diamond_two_point(&self, gamma: f64) -> Vec<(HalfEdge, f64)> {
        let [b, c] = self.diamond_sides(gamma);
        // The sets with two taxa below the hybrid fix the other three quantities.
        let known = [[1, 2], [2, 3], [1, 3]].map(|[i, j]| self.ports[0] * self.pair_from_hybrid(i, j));
        let mut point =
            self.hybrid_edges(gamma, [[1.0, c, 3.0 - b], [b, 1.0, 3.0 - c], [1.0, 1.0, 3.0 - b * c]], known);
        point.extend([(self.cycle.edges[1], b), (self.cycle.edges[2], c)]);
        point
    }

    /// The point of a good triangle. Its CFs fix six quantities, which give the six survivals at this γ.
    fn triangle_point(&self, gamma: f64) -> Vec<(HalfEdge, f64)> {
        let (delta, z) = (1.0 - gamma, &self.ports);
        // The sets with at most one taxon below the hybrid fix z₁(γ + δb), z₂(γb + δ) and z₁z₂b. Together
        // these fix γδ(1 − b)²/b, which is a quadratic equation for b. The first two then give z₁ and z₂.
        let (fitted, side) = (self.cycle.gamma, self.sides[1]);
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

    /// Solves for the survivals z, a and d of the three edges at the hybrid, by Cramer's rule. Each `known`
    /// quantity is z times a [`pair_from_hybrid`](Self::pair_from_hybrid), and so is linear in zγ²a, zδ²d and
    /// zγδ. The `rows` hold the coefficients of those three.
    fn hybrid_edges(&self, gamma: f64, rows: [[f64; 3]; 3], known: [f64; 3]) -> Vec<(HalfEdge, f64)> {
        let determinant = |[a, b, c]: [[f64; 3]; 3]| -> f64 {
            (0..3).map(|i| a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3])).sum()
        };
        // A NaN is within no bounds, so a nearly singular system gives no point.
        let whole =
            Some(determinant(rows)).filter(|whole| whole.abs() > LEAST_DETERMINANT).unwrap_or(f64::NAN);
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

    /// The cycle's equivalent survival, for two lineages from the hybrid and two from the nodes i ≤ j:
    ///
    /// ```text
    /// γ² X(0, i)  +  δ² X(j, 0)  +  γδ (3 − X(i, j))
    /// ```
    ///
    /// The first two both take the minor edge, or both take the major one, or else they part, and then one of
    /// them may coalesce with a lineage of the other pair. Compare network 1 in the paper's S1 Text, section
    /// 1.1.
    fn pair_from_hybrid(&self, i: usize, j: usize) -> f64 {
        let (gamma, delta) = (self.cycle.gamma, 1.0 - self.cycle.gamma);
        let along = |edges: &[f64]| edges.iter().product::<f64>();
        gamma * gamma * along(&self.sides[..i])
            + delta * delta * along(&self.sides[j..])
            + gamma * delta * (3.0 - along(&self.sides[i..j]))
    }
}
