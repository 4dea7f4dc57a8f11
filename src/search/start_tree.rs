//! The tree from which a search starts if the user gives none.
//!
//! The paper asks the user for one, from a method such as ASTRAL. Here it is built by neighbour joining
//! (Saitou and Nei 1987) on distances that come from the CFs. That costs one pass over the table, and O(n³)
//! for n taxa.

use super::tuning::START_NOISE;
use crate::network::Network;
use crate::quartets::{PAIRS, Quartets, Taxon, quartet_pairing};
use crate::random::{Rng, between};

/// The distance of two taxa that share no set. Two of a set's three quartets part any given pair.
const UNINFORMED_DISTANCE: f64 = 2.0 / 3.0;

/// What the table says of two taxa.
#[derive(Clone, Copy, Default)]
struct PairCount {
    /// The number of sets that have both.
    sets: f64,
    /// The number of those whose most frequent quartet pairs the two. Quartets that tie share a set.
    together: f64,
}

/// For each two taxa, the share of their sets whose most frequent quartet parts them.
///
/// On the quartets of a tree this is a tree metric with the same topology, so neighbour joining finds it.
pub fn distances(quartets: &Quartets) -> Vec<Vec<f64>> {
    let count = quartets.taxa.len();
    let mut pairs = vec![vec![PairCount::default(); count]; count];
    for set in quartets.sets.iter().filter(|set| set.has_four_species()) {
        let most = set.cfs.into_iter().fold(0.0, f64::max);
        let dominant = set.cfs.map(|cf| if cf == most { 1.0 } else { 0.0 });
        let share = 1.0 / dominant.iter().sum::<f64>();
        for [first, second, ..] in PAIRS {
            let pair = &mut pairs[usize::from(set.taxa[first])][usize::from(set.taxa[second])];
            pair.together += share * dominant[quartet_pairing(first, second)];
            pair.sets += 1.0;
        }
    }
    let distance = |first: usize, second: usize| match pairs[first.min(second)][first.max(second)] {
        _ if first == second => 0.0,
        PairCount { sets: 0.0, .. } => UNINFORMED_DISTANCE,
        PairCount { sets, together } => 1.0 - together / sets,
    };
    (0..count).map(|first| (0..count).map(|second| distance(first, second)).collect()).collect()
}

/// The neighbour-joining tree of the quartet distances, with no lengths. The taxa named in `clade`, which
/// may be none, are forced to form a clade. With `noise`, the distances are perturbed, so that runs start apart.
pub fn start_tree(quartets: &Quartets, clade: &[String], mut noise: Option<&mut Rng>) -> Network {
    let mut distances = distances(quartets);
    let count = distances.len();
    let in_clade = |taxon: usize| clade.contains(&quartets.taxa.names()[taxon]);
    for (first, second) in pairs_below(count) {
        let jitter = noise.as_deref_mut().map_or(0.0, |rng| between(rng, 0.0, START_NOISE / count as f64));
        // The distances are shares, so an edge this long between the clade and the rest outweighs them all.
        let across_clade = if in_clade(first) == in_clade(second) { 0.0 } else { count as f64 };
        distances[first][second] += jitter + across_clade;
        distances[second][first] = distances[first][second];
    }

    // Each cluster goes by one of its taxa, whose row of `distances` it takes over.
    let mut clusters: Vec<usize> = (0..count).collect();
    let mut joins = Vec::new();
    while clusters.len() > 2 {
        let (i, j) = closest_neighbours(&distances, &clusters);
        let (kept, joined) = (clusters[i], clusters.remove(j));
        for &other in clusters.iter().filter(|&&other| other != kept) {
            distances[kept][other] =
                (distances[kept][other] + distances[joined][other] - distances[kept][joined]) / 2.0;
            distances[other][kept] = distances[kept][other];
        }
        joins.push((kept as Taxon, joined as Taxon));
    }
    // The tree is built by undoing the joins from the last: each splits a leaf in two.
    let mut tree = Network::pair(quartets.taxa.clone(), [clusters[0] as Taxon, clusters[1] as Taxon]);
    for &(kept, joined) in joins.iter().rev() {
        tree.attach(joined, tree.leaf_edge(kept));
    }
    tree
}

/// The places i < j of the two clusters to join: those with the least d(i, j) − r(i) − r(j), where the net
/// divergence r(i) is Σ d(i, k) over all m clusters, divided by m − 2.
fn closest_neighbours(distances: &[Vec<f64>], clusters: &[usize]) -> (usize, usize) {
    let divergence = |&from: &usize| {
        clusters.iter().map(|&to| distances[from][to]).sum::<f64>() / (clusters.len() - 2) as f64
    };
    let divergences: Vec<f64> = clusters.iter().map(divergence).collect();
    let cost =
        |&(i, j): &(usize, usize)| distances[clusters[i]][clusters[j]] - divergences[i] - divergences[j];
    pairs_below(clusters.len()).min_by(|first, second| cost(first).total_cmp(&cost(second))).unwrap_or((0, 1))
}

/// Every (i, j) with i < j < `count`.
fn pairs_below(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|j| (0..j).map(move |i| (i, j)))
}
