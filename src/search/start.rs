//! Where a search starts: a tree from the CFs, or the user's own tree or network.

use super::Space;
use crate::formats::wording::{listed, with_guesses};
use crate::model::Shape;
use crate::network::{Network, NetworkError, Node, Outline};
use crate::quartets::{PAIRS, Quartets, Taxon, quartet_pairing};
use crate::random::{Rng, between};

/// For each two taxa, the share of their sets whose most frequent quartet parts them.
///
/// On the quartets of a tree this is a tree metric with the same topology.
fn distances(quartets: &Quartets) -> Vec<Vec<f64>> {
    let count = quartets.taxa.len();
    let mut sums = vec![vec![(0.0, 0.0); count]; count];
    for set in quartets.sets.iter().filter(|set| set.has_four_species()) {
        let most = set.cfs.into_iter().fold(0.0, f64::max);
        let dominant = set.cfs.map(|cf| f64::from(u8::from(cf == most)));
        let share = 1.0 / dominant.iter().sum::<f64>();
        for [first, second, ..] in PAIRS {
            let (together, sets) = &mut sums[usize::from(set.taxa[first])][usize::from(set.taxa[second])];
            *together += share * dominant[quartet_pairing(first, second)];
            *sets += 1.0;
        }
    }
    let distance = |first: usize, second: usize| match sums[first.min(second)][first.max(second)] {
        _ if first == second => 0.0,
        (_, 0.0) => 2.0 / 3.0,
        (together, sets) => 1.0 - together / sets,
    };
    (0..count).map(|first| (0..count).map(|second| distance(first, second)).collect()).collect()
}

/// The neighbour-joining tree of the quartet distances, in which `clade` is
/// one. With `noise`, the distances are perturbed, so that runs start apart.
pub fn start_tree(quartets: &Quartets, clade: &[String], mut noise: Option<&mut Rng>) -> Network {
    let mut distances = distances(quartets);
    let count = distances.len();
    let in_clade = |taxon: usize| clade.contains(&quartets.taxa.names()[taxon]);
    for (first, second) in (0..count).flat_map(|second| (0..second).map(move |first| (first, second))) {
        let jitter = noise.as_deref_mut().map_or(0.0, |rng| between(rng, 0.0, 2.0 / count as f64));
        // A split this long outweighs every other distance.
        distances[first][second] +=
            jitter + if in_clade(first) == in_clade(second) { 0.0 } else { count as f64 };
        distances[second][first] = distances[first][second];
    }

    let mut open: Vec<usize> = (0..count).collect();
    let mut joins = Vec::new();
    while open.len() > 2 {
        let spread =
            |&from: &usize| open.iter().map(|&to| distances[from][to]).sum::<f64>() / (open.len() - 2) as f64;
        let spreads: Vec<f64> = open.iter().map(spread).collect();
        let cost = |&(i, j): &(usize, usize)| distances[open[i]][open[j]] - spreads[i] - spreads[j];
        let pairs = (0..open.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
        let (i, j) = pairs.min_by(|first, second| cost(first).total_cmp(&cost(second))).unwrap_or((0, 1));
        let (kept, joined) = (open[i], open.remove(j));
        for &other in open.iter().filter(|&&other| other != kept) {
            distances[kept][other] =
                (distances[kept][other] + distances[joined][other] - distances[kept][joined]) / 2.0;
            distances[other][kept] = distances[kept][other];
        }
        joins.push([kept, joined].map(|taxon| taxon as Taxon));
    }
    // Undone from the last, each join splits a leaf in two.
    let mut tree = Network::pair(quartets.taxa.clone(), [open[0] as Taxon, open[1] as Taxon]);
    for &[kept, joined] in joins.iter().rev() {
        tree.attach(joined, tree.leaf_edge(kept));
    }
    tree
}

/// The user's tree or network, made fit to start from, and what was done to it.
#[derive(Clone, Debug)]
pub struct Start {
    /// On those of the table's taxa that the user's has.
    network: Network,
    pub notes: Vec<String>,
}

impl Start {
    pub fn new(given: &Network, quartets: &Quartets, space: Space) -> Result<Self, NetworkError> {
        let mut network = given.restricted(|name| quartets.taxa.find(name).is_some())?;
        let mut notes = Vec::new();
        let (extra, missing) = (given.taxa().not_in(&quartets.taxa), quartets.taxa.not_in(given.taxa()));
        if !extra.is_empty() {
            notes.push(format!(
                "Pruned from the start, since the data lack them: {}.",
                with_guesses(&extra, &missing)
            ));
        }
        if !missing.is_empty() {
            notes.push(format!("Added to the start, beside their nearest taxa: {}.", listed(&missing)));
        }
        let doubled =
            quartets.doubled().into_iter().filter_map(|taxon| network.taxa().find(quartets.taxa.name(taxon)));
        let doubled: Vec<Taxon> = doubled.collect();
        while let Some((hybrid, shape)) = least_welcome(&network, space, &doubled) {
            let recipient = network.names_beyond(network.child_edge(hybrid)).join(", ");
            let fault = match shape.is_detectable() || space == Space::Level1 && shape == Shape::Entangled {
                true => "overlaps another, which a level-1 search does not allow,".to_owned(),
                false => format!("is a {}, which quartets cannot identify,", shape.name()),
            };
            notes.push(format!("The start's reticulation into {recipient} {fault} and was taken out."));
            let rest = network.without_minor_edges(|other| other == hybrid);
            network = if rest.h() < network.h() { rest } else { network.major_tree() };
        }
        Ok(Self { network, notes })
    }

    pub fn can_root(&self, outgroup: &[String]) -> bool {
        let present: Vec<&String> =
            outgroup.iter().filter(|name| self.network.taxa().find(name).is_some()).collect();
        present.is_empty() || self.network.outgroup_edge(&present).is_ok()
    }

    /// The start on all the table's taxa. Its lengths may be in any unit, so a tree's are dropped.
    pub fn complete(&self, quartets: &Quartets) -> Option<Network> {
        let mut network = self.network.among(&quartets.taxa)?;
        if self.network.taxa().len() < quartets.taxa.len() {
            let distances = distances(quartets);
            for taxon in quartets.taxa.iter().filter(|&taxon| !network.is_attached(taxon)).collect::<Vec<_>>()
            {
                let away = |other: &Taxon| distances[usize::from(taxon)][usize::from(*other)];
                let placed = quartets.taxa.iter().filter(|&other| network.is_attached(other));
                let nearest = placed.min_by(|first, second| away(first).total_cmp(&away(second)))?;
                network.attach(taxon, network.leaf_edge(nearest));
            }
        }
        if network.h() == 0 {
            network.edges().collect::<Vec<_>>().into_iter().for_each(|edge| network.set_length(edge, None));
        }
        Some(network)
    }
}

/// The hybrid to take out first from a network that is not in the space: in a blob that is at fault, the
/// one with the least γ, of those that are not detectable if there are any.
fn least_welcome(network: &Network, space: Space, doubled: &[Taxon]) -> Option<(Node, Shape)> {
    let outline = Outline::of(network);
    let blob = outline.blobs().iter().find(|blob| !space.holds_blob(blob, &outline, doubled))?;
    let hybrids = Shape::in_blob(blob, &outline, doubled).map(|(edge, shape)| (network.across(edge), shape));
    let gamma = |hybrid| network.gamma(network.minor_edge(hybrid)).unwrap_or(0.0);
    hybrids.min_by(|&(first, ours), &(second, theirs)| {
        ours.is_detectable().cmp(&theirs.is_detectable()).then(gamma(first).total_cmp(&gamma(second)))
    })
}
