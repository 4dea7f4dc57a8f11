//! What a figure shows.

use std::collections::BTreeMap;

use super::{Colouring, Splits, Style};
use crate::assess::Support;
use crate::fit::Coverage;
use crate::network::{HalfEdge, Network, Node};

#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    /// An edge that can hold the root, looking at the outgroup. With none, the figure is semi-directed.
    pub root: Option<HalfEdge>,
    pub style: Style,
    /// Whether lines under the figure explain its marks.
    pub has_key: bool,
    /// The colours that reticulations have had in other networks.
    pub colouring: Colouring,
    /// The sets that the data hold, which decide what is identifiable.
    pub coverage: Coverage,
    /// Bootstrap support. Whatever of it the network does not have is left out.
    pub support: Option<Support>,
    /// What is not clear of some reticulations, by their recipients.
    pub unclear: BTreeMap<Vec<String>, Unclear>,
    /// Other ends that the data allow some reticulations to have.
    pub other_ways: Vec<OtherWay>,
    /// The names of parameters. One that starts with γ goes before that value; any other stands for the
    /// length of its edge.
    pub symbols: Vec<(HalfEdge, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unclear {
    Direction,
    /// Whether there was any gene flow.
    Existence,
}

#[derive(Clone, Debug, PartialEq)]
pub struct OtherWay {
    /// The recipient of the reticulation as the network has it.
    pub instead_of: Vec<String>,
    pub donor: Vec<String>,
    pub recipient: Vec<String>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            root: None,
            style: Style::default(),
            has_key: true,
            colouring: Colouring::default(),
            coverage: Coverage::default(),
            support: None,
            unclear: BTreeMap::new(),
            other_ways: Vec::new(),
            symbols: Vec::new(),
        }
    }
}

impl Options {
    /// The nodes from which the rotated clades hang. The root counts as the node after the network's last.
    pub(super) fn rotated_nodes(&self, network: &Network) -> Vec<Node> {
        let splits = Splits::of(network);
        let stems = self.style.rotated.iter().filter_map(|taxa| splits.find(taxa));
        let holds_root = |stem| self.root.is_some_and(|root| network.edge(root) == network.edge(stem));
        stems.map(|stem| if holds_root(stem) { network.node_bound() } else { stem.node() }).collect()
    }
}
