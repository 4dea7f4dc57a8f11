//! The factors of P, the chance that neither pair of a quartet has coalesced before the pairs meet.
//!
//! Where a cut edge parts ab from cd, the CFs are 1 − 2P/3 for ab|cd and P/3 for the other two, and
//! P is a product along the path from the junction where a and b part to that where c and d do.
//! `docs/method.md` has the table that this file implements.

/// A polynomial in the inheritance γ of edge 0, and δ = 1 − γ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Weight {
    One,
    Gamma,
    Delta,
    GammaGamma,
    DeltaDelta,
    /// That many times γδ.
    GammaDelta(i8),
}

impl Weight {
    /// The value, and its derivative in γ.
    #[inline(always)]
    pub fn at(self, gamma: f64) -> (f64, f64) {
        let delta = 1.0 - gamma;
        match self {
            Self::One => (1.0, 0.0),
            Self::Gamma => (gamma, 1.0),
            Self::Delta => (delta, -1.0),
            Self::GammaGamma => (gamma * gamma, 2.0 * gamma),
            Self::DeltaDelta => (delta * delta, -2.0 * delta),
            Self::GammaDelta(times) => (f64::from(times) * gamma * delta, f64::from(times) * (delta - gamma)),
        }
    }
}

/// `weight` times X(from, to): the chance that two lineages do not coalesce along those edges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    pub weight: Weight,
    pub from: u16,
    pub to: u16,
}

/// What a cycle of `k` ports does to two lineages: a sum of up to four terms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Factor {
    terms: [Term; 4],
    count: u8,
}

impl Factor {
    fn of<const N: usize>(parts: [(Weight, usize, usize); N]) -> Self {
        let mut terms = [Term { weight: Weight::One, from: 0, to: 0 }; 4];
        for (term, (weight, from, to)) in terms.iter_mut().zip(parts) {
            *term = Term { weight, from: from.min(to) as u16, to: from.max(to) as u16 };
        }
        Self { terms, count: N as u8 }
    }

    /// Both lineages come in at one port and leave by another.
    pub fn through(k: usize, first: usize, second: usize) -> Self {
        use Weight::*;
        match (first.min(second), first.max(second)) {
            // From the hybrid they take the same side of the cycle, or else cannot meet on it.
            (0, j) => Self::of([(GammaGamma, 0, j), (DeltaDelta, j, k), (GammaDelta(2), 0, 0)]),
            (i, j) => Self::of([(One, i, j)]),
        }
    }

    /// The lineages come in at two ports, and the other pair lies behind `exit`.
    pub fn parting(k: usize, pair: [usize; 2], exit: usize) -> Self {
        use Weight::*;
        match (pair[0].min(pair[1]), pair[0].max(pair[1]), exit) {
            // The other pair may part on the way up, and coalesce with ours: this can exceed 1.
            (i, j, 0) => Self::of([
                (GammaGamma, 0, i),
                (DeltaDelta, j, k),
                (GammaDelta(3), 0, 0),
                (GammaDelta(-1), i, j),
            ]),
            (0, j, l) if j < l => Self::of([(Gamma, j, l), (Delta, 0, 0)]),
            (0, j, l) => Self::of([(Gamma, 0, 0), (Delta, l, j)]),
            (i, j, l) => Self::of([(One, l.clamp(i, j), l)]),
        }
    }

    pub fn is_one(&self) -> bool {
        matches!(self.terms(), [term] if term.from == term.to)
    }

    pub fn terms(&self) -> &[Term] {
        &self.terms[..self.count.into()]
    }

    /// `survival(from, to)` is X(from, to).
    #[inline(always)]
    pub fn value(&self, gamma: f64, survival: impl Fn(usize, usize) -> f64) -> f64 {
        self.terms()
            .iter()
            .map(|term| term.weight.at(gamma).0 * survival(term.from.into(), term.to.into()))
            .sum()
    }
}

/// The CFs of ab|cd and of each of the two others, in a tree.
#[inline(always)]
pub fn tree_cfs(survival: f64) -> (f64, f64) {
    (1.0 - survival * (2.0 / 3.0), survival * (1.0 / 3.0))
}

/// The CFs of 0j|lm, 0l|jm and 0m|jl for ports 0 < j < l < m: a mixture of two trees, whose
/// internal edges have the survivals X(j, l) and X(l, m).
#[inline(always)]
pub fn mixture_cfs(gamma: f64, near: f64, far: f64) -> [f64; 3] {
    let (near, far, delta) = (tree_cfs(near), tree_cfs(far), 1.0 - gamma);
    [gamma * near.0 + delta * far.1, gamma * near.1 + delta * far.1, gamma * near.1 + delta * far.0]
}
