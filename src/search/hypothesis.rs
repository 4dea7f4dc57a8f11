//! The best network in which a given clade is a hybrid, made from the best of all.

use serde::{Deserialize, Serialize};

use super::additions::Additions;
use super::alternatives::lineages;
use super::moves::Move;
use super::rules::Rules;
use super::trials::{Scored, Trials};
use super::tuning::DEFAULT_FIRST_GAMMA;
use crate::fit::Fitter;
use crate::network::{HalfEdge, Network, Node};
use crate::quartets::Taxon;

/// So many of the most promising donors are fitted.
const DONORS: usize = 6;

/// That a clade is a hybrid, perhaps of two given lineages. The taxa are names or numbers, and each list is sorted.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Origin<T> {
    pub hybrid: Vec<T>,
    pub parents: Option<[Vec<T>; 2]>,
}

impl<T: Ord> Origin<T> {
    /// Whether a reticulation is such a one. Each parent may be named by some of its clade, or by a clade that holds it.
    pub fn is_met_by(&self, [recipient, donor, sister]: [&[T]; 3]) -> bool {
        let names = |given: &[T], clade: &[T]| holds(clade, given) || holds(given, clade);
        let are_parents = |[first, second]: &[Vec<T>; 2]| {
            names(first, donor) && names(second, sister) || names(second, donor) && names(first, sister)
        };
        recipient == self.hybrid && self.parents.as_ref().is_none_or(are_parents)
    }
}

impl Origin<Taxon> {
    pub fn hybrid_in(&self, network: &Network) -> Option<Node> {
        network
            .hybrids()
            .find(|&hybrid| self.is_met_by(lineages(network, hybrid).each_ref().map(Vec::as_slice)))
    }

    /// The best fit of a network with such a reticulation put in. If its cycles leave no room, each in turn makes way.
    pub fn put_into(&self, fitter: &mut Fitter, rules: &Rules, network: &Network) -> Option<Scored> {
        let is_own = |hybrid: Node| network.taxa_beyond(network.child_edge(hybrid)) == self.hybrid;
        let base = network.without_minor_edges(is_own);
        let mut trials = Trials::new(fitter, rules);
        let mut best_from = |bases: Vec<Network>| {
            let candidates: Vec<Network> =
                bases.iter().flat_map(|base| self.candidates(&mut trials, base)).collect();
            let fitted = candidates.into_iter().filter_map(|candidate| trials.fit(candidate));
            let such = fitted.filter(|scored| self.hybrid_in(&scored.network).is_some());
            such.min_by(|first, second| first.score.total_cmp(&second.score))
        };
        best_from(vec![base.clone()]).or_else(|| {
            best_from(
                base.hybrids().map(|hybrid| base.without_minor_edges(|other| other == hybrid)).collect(),
            )
        })
    }

    fn candidates(&self, trials: &mut Trials, base: &Network) -> Vec<Network> {
        let Some(clade) =
            edge_to(base, &self.hybrid, &[]).filter(|&edge| base.taxa_beyond(edge) == self.hybrid)
        else {
            return vec![];
        };
        let Some([first, second]) = &self.parents else {
            let additions = Additions { count: DONORS, largest_cycle: None, triangles: false };
            return additions
                .into_clade(trials, base, clade)
                .into_iter()
                .map(|change| change.applied(base))
                .collect();
        };
        let with_parents = |[major, minor]: [&[Taxon]; 2]| {
            let (beside, mut network) = (edge_to(base, major, &self.hybrid)?, base.clone());
            if ![beside.node(), base.across(beside)].contains(&clade.node()) && !base.is_hybrid(clade.node())
            {
                network.regraft(clade, beside);
            }
            let network = Some(network).filter(Network::can_be_rooted)?;
            let (donor, recipient) =
                (edge_to(&network, minor, &self.hybrid)?, edge_to(&network, &self.hybrid, &[])?);
            Some(Move::Add { donor, recipient, gamma: DEFAULT_FIRST_GAMMA }.applied(&network))
        };
        [[&first[..], second], [second, first]].into_iter().filter_map(with_parents).collect()
    }
}

fn holds<T: Ord>(clade: &[T], taxa: &[T]) -> bool {
    taxa.iter().all(|taxon| clade.binary_search(taxon).is_ok())
}

/// The cut edge with the fewest taxa beyond it that has all of some taxa there, and none of some others.
pub(super) fn edge_to(network: &Network, taxa: &[Taxon], others: &[Taxon]) -> Option<HalfEdge> {
    let halves =
        network.edges().filter(|&edge| !network.in_cycle(edge)).flat_map(|edge| [edge, network.twin(edge)]);
    let clades = halves
        .filter(|edge| network.taxon(edge.node()).is_none())
        .map(|edge| (network.taxa_beyond(edge), edge));
    let fitting =
        clades.filter(|(clade, _)| holds(clade, taxa) && !others.iter().any(|&other| holds(clade, &[other])));
    fitting.min_by_key(|(clade, _)| clade.len()).map(|(_, edge)| edge)
}
