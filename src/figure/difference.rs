//! What one network has that another on the same taxa lacks.

use std::collections::BTreeSet;

use super::Splits;
use crate::network::{Cycle, HalfEdge, Network};
use crate::quartets::Taxon;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Difference {
    /// The recipients of the reticulations that the other lacks. One whose parents only swap roles is the
    /// same.
    pub recipients: Vec<Vec<String>>,
    /// How many splits of the major tree the other's lacks.
    pub splits: usize,
    /// The edges of those splits, and the minor edges of those reticulations, each as its [`Network::edge`].
    pub edges: Vec<HalfEdge>,
}

impl Difference {
    pub fn between(network: &Network, other: &Network) -> Self {
        let mut difference = Self::default();
        let theirs: Vec<_> = other.cycles().iter().map(|cycle| family(other, cycle)).collect();
        for cycle in network.cycles().iter().filter(|cycle| !theirs.contains(&family(network, cycle))) {
            difference.recipients.push(network.names_beyond(cycle.recipient()));
            difference.edges.push(network.edge(cycle.edges[0]));
        }
        let theirs: BTreeSet<_> = sides(other).into_iter().map(|(_, taxa)| taxa).collect();
        let own: Vec<_> = sides(network).into_iter().filter(|(_, taxa)| !theirs.contains(taxa)).collect();
        difference.splits = own.iter().map(|(_, taxa)| taxa).collect::<BTreeSet<_>>().len();
        difference.edges.extend(own.iter().map(|&(edge, _)| edge));
        difference
    }
}

/// The recipient, and its two parents in either role.
fn family(network: &Network, cycle: &Cycle) -> (Vec<Taxon>, BTreeSet<Vec<Taxon>>) {
    let parents = [cycle.donor(), cycle.major_sister()].map(|parent| network.taxa_beyond(parent));
    (network.taxa_beyond(cycle.recipient()), parents.into())
}

/// Each inner edge of the major tree, with the taxa on its smaller side.
fn sides(network: &Network) -> Vec<(HalfEdge, Vec<Taxon>)> {
    let splits = Splits::of(network);
    let sides = network.edges().map(|edge| (edge, splits.beyond(splits.toward_fewer(edge)).to_vec()));
    sides.filter(|(_, taxa)| taxa.len() > 1).collect()
}
