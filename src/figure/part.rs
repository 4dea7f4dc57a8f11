//! What each mark of a figure stands for, so that it can be picked and highlighted.

use crate::network::{HalfEdge, Network, Node};
use crate::quartets::Taxon;

/// What a mark stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Taxon(Taxon),
    /// An edge, always given as its [`Network::edge`].
    Edge(HalfEdge),
    /// The reticulation that has this hybrid.
    Reticulation(Node),
    /// The key, or any other mark that stands for no part of the network.
    Key,
}

impl Part {
    /// The edge that picking it picks.
    pub fn edge(self, network: &Network) -> Option<HalfEdge> {
        match self {
            Self::Taxon(taxon) => Some(network.leaf_edge(taxon)),
            Self::Edge(edge) => Some(edge),
            Self::Reticulation(_) | Self::Key => None,
        }
    }
}
