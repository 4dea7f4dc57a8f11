//! One set's CFs, from genes whose trees are uncertain, by the model of BUCKy (Ané et al. 2007; Larget et al. 2010).
//!
//! On four taxa that model is small. Of gene g's sampled trees, the share p_g(i) display quartet i. The genes'
//! true quartets are drawn from frequencies that have a Dirichlet(α/3) prior. The CF of quartet i is the
//! posterior mean of the share of genes that truly have it.
//!
//! BUCKy finds that by MCMC. Here each gene has a *belief* r_g(i), the chance that its true quartet is i, and
//! the CF is the mean belief at the fixed point of
//!
//! ```text
//! r_g(i) ∝ p_g(i) · (α/3 + Σ over the other genes of r(i))
//! ```
//!
//! Each sweep toward it is one pass over the genes whose samples do not agree.

use std::array::from_fn;

use crate::quartets::{Cfs, Interval};

/// α/3, with BUCKy's default of α = 1.
const PRIOR: f64 = 1.0 / 3.0;
/// The fixed point is reached when no CF moves by more.
const TOLERANCE: f64 = 1e-7;
/// The sweeps stop here in any case. So many are needed only when the genes say next to nothing.
const MAX_SWEEPS: usize = 300;
/// The central 95% of a normal distribution lies within this many standard deviations of its mean.
const Z_95: f64 = 1.96;

/// What is believed of the true quartets of the genes that inform one set.
pub struct Posterior {
    pub genes: f64,
    /// The expected number of genes with each quartet.
    counts: Cfs,
    /// The beliefs of the genes whose samples do not agree on one quartet.
    beliefs: Vec<Cfs>,
}

impl Posterior {
    /// Finds the fixed point, given each gene's shares p.
    pub fn of(shares: impl Iterator<Item = Cfs>) -> Self {
        let (sure, unsure): (Vec<Cfs>, Vec<Cfs>) = shares.partition(|shares| shares.contains(&1.0));
        let (genes, of_sure) = ((sure.len() + unsure.len()) as f64, add_up([0.0; 3], &sure));
        let (mut counts, mut beliefs) = (add_up(of_sure, &unsure), unsure.clone());
        for _ in 0..MAX_SWEEPS {
            for (belief, shares) in beliefs.iter_mut().zip(&unsure) {
                let odds: Cfs = from_fn(|i| shares[i] * (PRIOR + counts[i] - belief[i]));
                let scale = 1.0 / (odds[0] + odds[1] + odds[2]);
                *belief = odds.map(|odds| odds * scale);
            }
            let before = std::mem::replace(&mut counts, add_up(of_sure, &beliefs));
            if (0..3).all(|i| (counts[i] - before[i]).abs() < TOLERANCE * genes) {
                break;
            }
        }
        Self { genes, counts, beliefs }
    }

    pub fn cfs(&self) -> Cfs {
        let total: f64 = self.counts.iter().sum();
        self.counts.map(|count| count / total)
    }

    /// A normal interval for each count, in whole genes as BUCKy's is.
    pub fn interval(&self) -> Interval {
        let variances = self.variances();
        let bound = |z: f64| {
            from_fn(|i| {
                (self.counts[i] + z * variances[i].sqrt()).clamp(0.0, self.genes).round() / self.genes
            })
        };
        Interval { low: bound(-Z_95), high: bound(Z_95) }
    }

    /// The variance of each count.
    ///
    /// If the genes were independent, the counts would have the covariance V = Σ diag(r) − r·rᵀ. But a gene that
    /// leans to a quartet draws the others along, by B = diag(1/(α/3 + count)). So C = V + V·B·C, or
    /// C = (I − V·B)⁻¹·V. The inverse is by Cramer's rule.
    fn variances(&self) -> Cfs {
        let mut independent = [[0.0; 3]; 3];
        for belief in &self.beliefs {
            for (i, row) in independent.iter_mut().enumerate() {
                *row = from_fn(|j| row[j] + belief[i] * (f64::from(i == j) - belief[j]));
            }
        }
        let i_minus_vb: [Cfs; 3] =
            from_fn(|i| from_fn(|j| f64::from(i == j) - independent[i][j] / (PRIOR + self.counts[j])));
        let cofactor = |i: usize, j: usize| {
            let at = |down: usize, right: usize| i_minus_vb[(i + down) % 3][(j + right) % 3];
            at(1, 1) * at(2, 2) - at(1, 2) * at(2, 1)
        };
        let determinant: f64 = (0..3).map(|j| i_minus_vb[0][j] * cofactor(0, j)).sum();
        from_fn(|i| ((0..3).map(|j| cofactor(j, i) * independent[j][i]).sum::<f64>() / determinant).max(0.0))
    }
}

fn add_up(start: Cfs, more: &[Cfs]) -> Cfs {
    more.iter().fold(start, |sum, shares| from_fn(|i| sum[i] + shares[i]))
}
