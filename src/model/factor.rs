//! The factors of P, the chance that neither pair of a quartet has coalesced before the pairs meet.
//!
//! Where a cut edge parts ab from cd, the CFs are 1 − 2P/3 for ab|cd and P/3 for the other two, and
//! P is a product along the path from the junction where a and b part to that where c and d do.
//! `docs/method.md` has the table that this file implements.

/// Which of the cycle's edges two lineages may share.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Way {
    /// Those between two ports, for certain.
    Along,
    /// The same, if the lineage from the hybrid takes edge 0.
    IfGamma,
    /// The same, if it takes the other.
    IfDelta,
    /// Either side of the cycle, between a port and the hybrid.
    ToHybrid,
}

/// For each [`Way`], the weights of a factor's four [terms](Factor::terms).
#[derive(Clone, Copy, Debug)]
pub struct Weights([[f64; 4]; 4]);

impl Weights {
    /// At the inheritance γ of edge 0.
    #[inline(always)]
    pub fn at(gamma: f64) -> Self {
        let delta = 1.0 - gamma;
        let both = gamma * delta;
        Self([
            [0.0, 1.0, 0.0, 0.0],
            [delta, gamma, 0.0, 0.0],
            [gamma, delta, 0.0, 0.0],
            [3.0 * both, -both, gamma * gamma, delta * delta],
        ])
    }

    /// Their derivatives in γ.
    #[inline(always)]
    pub fn slopes_at(gamma: f64) -> Self {
        let delta = 1.0 - gamma;
        let both = delta - gamma;
        Self([
            [0.0; 4],
            [-1.0, 1.0, 0.0, 0.0],
            [1.0, -1.0, 0.0, 0.0],
            [3.0 * both, -both, 2.0 * gamma, -2.0 * delta],
        ])
    }
}

/// What a cycle does to two lineages. All have one form, so that the fit need not branch on them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Factor {
    way: Way,
    /// 0 < near ≤ far < k, where k is the number of ports.
    ports: [u16; 3],
}

impl Factor {
    fn new(way: Way, first: usize, second: usize, k: usize) -> Self {
        Self { way, ports: [first.min(second), first.max(second), k].map(|port| port as u16) }
    }

    /// Both lineages come in at one port and leave by another.
    pub fn through(k: usize, first: usize, second: usize) -> Self {
        match (first.min(second), first.max(second)) {
            // From the hybrid they take the same side of the cycle, or else cannot meet on it.
            (0, j) => Self::new(Way::ToHybrid, j, j, k),
            (i, j) => Self::new(Way::Along, i, j, k),
        }
    }

    /// The lineages come in at two ports, and the other pair lies behind `exit`.
    pub fn parting(k: usize, pair: [usize; 2], exit: usize) -> Self {
        match (pair[0].min(pair[1]), pair[0].max(pair[1]), exit) {
            // The other pair may part on the way up, and coalesce with ours: this can exceed 1.
            (i, j, 0) => Self::new(Way::ToHybrid, i, j, k),
            (0, j, l) => Self::new(if j < l { Way::IfGamma } else { Way::IfDelta }, j, l, k),
            (i, j, l) => Self::new(Way::Along, l.clamp(i, j), l, k),
        }
    }

    pub fn is_one(&self) -> bool {
        self.way == Way::Along && self.ports[0] == self.ports[1]
    }

    /// Near, far and k.
    #[inline(always)]
    pub fn ports(&self) -> [usize; 3] {
        self.ports.map(usize::from)
    }

    /// It depends on the first so many of: the near port's position, the far port's, γ, and port k's.
    #[inline(always)]
    pub fn variables(&self) -> usize {
        [2, 3, 3, 4][self.way as usize]
    }

    /// 1, X(near, far), X(0, near) and X(far, k), each times its weight. `survival(from, to)` is
    /// X(from, to): the chance that two lineages do not coalesce along those edges.
    #[inline(always)]
    pub fn terms(&self, weights: &Weights, survival: impl Fn(usize, usize) -> f64) -> [f64; 4] {
        let ([near, far, k], [one, between, before, after]) = (self.ports(), weights.0[self.way as usize]);
        [one, between * survival(near, far), before * survival(0, near), after * survival(far, k)]
    }

    #[inline(always)]
    pub fn value(&self, weights: &Weights, survival: impl Fn(usize, usize) -> f64) -> f64 {
        let [one, between, before, after] = self.terms(weights, survival);
        (one + between) + (before + after)
    }

    /// The same value, for a caller that must work out each X.
    #[inline(always)]
    pub fn value_at(&self, gamma: f64, survival: impl Fn(usize, usize) -> f64) -> f64 {
        let [near, far, _] = self.ports();
        if self.way == Way::Along { survival(near, far) } else { self.value(&Weights::at(gamma), survival) }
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
