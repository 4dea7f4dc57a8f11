//! CFs from a sample of each gene's tree, by the model of BUCKy (Ané et al. 2007; Larget et al. 2010).
//!
//! On four taxa that model is small. Gene g has the shares p_g(i) of its sampled trees that show quartet i. The
//! genes' true quartets are draws from frequencies with a Dirichlet(α/3) prior. The CF is the posterior mean of
//! the share of genes with quartet i. BUCKy finds it by MCMC; here it is the mean of r at the fixed point of
//!
//! ```text
//! r_g(i) ∝ p_g(i) · (α/3 + Σ over the other genes of r(i))
//! ```

use std::array::from_fn;
use std::collections::BTreeMap;

use super::{GeneTree, tally};
use crate::quartets::{Cfs, Interval, Observed, Taxon};

/// α/3, with BUCKy's default of α = 1.
const PRIOR: f64 = 1.0 / 3.0;
/// The fixed point is reached when no CF moves by more.
const TOLERANCE: f64 = 1e-7;
/// Only genes that say next to nothing need as many.
const MAX_SWEEPS: usize = 300;
/// How many pairs of a gene and a set are held at once, at 24 bytes each.
const HELD_SHARES: usize = 1 << 22;

/// What is believed of one gene's tree: its topologies, each with a weight on any scale.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TreeSample {
    /// Sorted by weight, so that trees of one weight can be counted together.
    trees: Vec<(GeneTree, f64)>,
}

impl TreeSample {
    /// Equal topologies become one, and those with no weight are dropped.
    pub fn new(weighted: impl IntoIterator<Item = (GeneTree, f64)>) -> Self {
        let mut distinct = BTreeMap::new();
        for (tree, weight) in weighted.into_iter().filter(|&(_, weight)| weight > 0.0) {
            distinct.entry(tree.fingerprint()).or_insert((tree, 0.0)).1 += weight;
        }
        let mut trees: Vec<(GeneTree, f64)> = distinct.into_values().collect();
        trees.sort_by(|first, second| first.1.total_cmp(&second.1));
        Self { trees }
    }

    /// With the trees of another run of the same gene.
    pub fn join(&mut self, other: Self) {
        *self = Self::new(std::mem::take(&mut self.trees).into_iter().chain(other.trees));
    }

    pub fn trees(&self) -> impl ExactSizeIterator<Item = &GeneTree> {
        self.trees.iter().map(|(tree, _)| tree)
    }

    pub fn trees_mut(&mut self) -> impl Iterator<Item = &mut GeneTree> {
        self.trees.iter_mut().map(|(tree, _)| tree)
    }

    /// For each set, p among the trees that resolve it; or zeros if none does.
    fn shares(&self, taxa: usize, sets: &[[Taxon; 4]]) -> impl Iterator<Item = Cfs> + use<> {
        let heaviest = self.trees.last().map_or(1.0, |(_, weight)| *weight);
        let mut sums = vec![[0.0; 3]; sets.len()];
        for alike in self.trees.chunk_by(|first, second| first.1 == second.1) {
            let counts = tally(taxa, sets.iter().copied(), alike.iter().map(|(tree, _)| tree));
            let weight = alike[0].1 / heaviest;
            for (sum, counted) in sums.iter_mut().zip(counts) {
                *sum = from_fn(|quartet| sum[quartet] + weight * counted.cfs[quartet]);
            }
        }
        sums.into_iter().map(|sum: Cfs| match sum.iter().sum() {
            0.0 => [0.0; 3],
            total => sum.map(|weight| weight / total),
        })
    }
}

/// The CFs and their central 95% intervals, on sorted sets of so many taxa. Sets that no gene informs are left out.
pub fn concordance(
    taxa: usize,
    sets: &[[Taxon; 4]],
    samples: &[TreeSample],
    progress: &mut dyn FnMut(f64),
) -> Vec<(Observed, Interval)> {
    let (mut rows, batch) = (Vec::new(), (HELD_SHARES / samples.len().max(1)).max(1));
    for (number, part) in sets.chunks(batch).enumerate() {
        let mut shares = Vec::with_capacity(samples.len() * part.len());
        for (gene, sample) in samples.iter().enumerate() {
            let done = (number * batch) as f64 + (part.len() * gene) as f64 / samples.len() as f64;
            progress(done / sets.len() as f64);
            shares.extend(sample.shares(taxa, part));
        }
        for (place, &taxa) in part.iter().enumerate() {
            let of_set = shares[place..].iter().step_by(part.len()).copied();
            let posterior = Posterior::of(of_set.filter(|shares| *shares != [0.0; 3]));
            if posterior.genes > 0.0 {
                rows.push((
                    Observed { taxa, cfs: posterior.cfs(), genes: posterior.genes },
                    posterior.interval(),
                ));
            }
        }
    }
    rows
}

/// Of the true quartets of the genes that inform one set.
pub(super) struct Posterior {
    genes: f64,
    /// The expected number of genes with each quartet.
    counts: Cfs,
    /// r, for the genes whose samples do not agree on one quartet.
    beliefs: Vec<Cfs>,
}

impl Posterior {
    pub(super) fn of(shares: impl Iterator<Item = Cfs>) -> Self {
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

    pub(super) fn cfs(&self) -> Cfs {
        let total: f64 = self.counts.iter().sum();
        self.counts.map(|count| count / total)
    }

    /// A normal interval for each count, in whole genes as BUCKy's is.
    pub(super) fn interval(&self) -> Interval {
        let variances = self.variances();
        let bound = |z: f64| {
            from_fn(|i| {
                (self.counts[i] + z * variances[i].sqrt()).clamp(0.0, self.genes).round() / self.genes
            })
        };
        Interval { low: bound(-1.96), high: bound(1.96) }
    }

    /// If the genes were independent, the counts would have the covariance V = Σ diag(r) − r·rᵀ. But a gene that
    /// leans to a quartet draws the others along, by B = diag(1/(α/3 + count)). So C = V + V·B·C, or C = (I − V·B)⁻¹·V.
    fn variances(&self) -> Cfs {
        let mut alone = [[0.0; 3]; 3];
        for belief in &self.beliefs {
            for (i, row) in alone.iter_mut().enumerate() {
                *row = from_fn(|j| row[j] + belief[i] * (f64::from(i == j) - belief[j]));
            }
        }
        let damped: [Cfs; 3] =
            from_fn(|i| from_fn(|j| f64::from(i == j) - alone[i][j] / (PRIOR + self.counts[j])));
        let cofactor = |i: usize, j: usize| {
            let at = |down: usize, right: usize| damped[(i + down) % 3][(j + right) % 3];
            at(1, 1) * at(2, 2) - at(1, 2) * at(2, 1)
        };
        let determinant: f64 = (0..3).map(|j| damped[0][j] * cofactor(0, j)).sum();
        from_fn(|i| ((0..3).map(|j| cofactor(j, i) * alone[j][i]).sum::<f64>() / determinant).max(0.0))
    }
}

fn add_up(start: Cfs, more: &[Cfs]) -> Cfs {
    more.iter().fold(start, |sum, shares| from_fn(|i| sum[i] + shares[i]))
}
