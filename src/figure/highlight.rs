//! What the reader has picked out, and the marks of a figure that stand for it.

use super::{Part, Splits};
use crate::network::{HalfEdge, Network, Node};
use crate::quartets::Taxon;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Highlight {
    #[default]
    Nothing,
    Taxa(Vec<String>),
    /// Some taxa, and every edge that genes can take between them.
    Set(Vec<String>),
    Edge(HalfEdge),
    /// The reticulation that has this hybrid.
    Reticulation(Node),
}

/// The marks of one network's figure that are highlighted.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct HighlightedParts(Vec<Part>);

impl HighlightedParts {
    pub fn has(&self, part: Part) -> bool {
        self.0.contains(&part)
    }

    /// Adds whatever of a highlight the network has.
    pub fn and(mut self, highlight: &Highlight, network: &Network) -> Self {
        let find = |names: &[String]| names.iter().filter_map(|name| network.taxa().find(name)).collect();
        let (taxa, edges): (Vec<Taxon>, Vec<HalfEdge>) = match highlight {
            Highlight::Taxa(names) => {
                let taxa: Vec<Taxon> = find(names);
                (taxa.clone(), taxa.into_iter().map(|taxon| network.leaf_edge(taxon)).collect())
            }
            Highlight::Set(names) => (find(names), edges_among(network, &find(names))),
            &Highlight::Edge(edge) if edge.node() < network.node_bound() => (vec![], vec![edge]),
            &Highlight::Reticulation(hybrid) if network.hybrids().any(|ours| ours == hybrid) => {
                self.0.push(Part::Reticulation(hybrid));
                let cycle = network.cycle(hybrid);
                (network.taxa_beyond(cycle.recipient()), cycle.edges)
            }
            _ => return self,
        };
        self.0.extend(taxa.into_iter().map(Part::Taxon));
        self.0.extend(edges.into_iter().map(|edge| Part::Edge(network.edge(edge))));
        self
    }
}

/// The edges above the taxa, less those that lead only to the root.
fn edges_among(network: &Network, taxa: &[Taxon]) -> Vec<HalfEdge> {
    let splits = Splits::of(network);
    let leads_to_one = |half: HalfEdge| taxa.iter().any(|taxon| splits.beyond(half).contains(taxon));
    let is_chosen = |node: Node| network.taxon(node).is_some_and(|taxon| taxa.contains(&taxon));
    let mut is_ancestor: Vec<bool> = (0..network.node_bound()).map(is_chosen).collect();
    for edge in network.top_down().unwrap_or_default().into_iter().rev() {
        is_ancestor[edge.node()] |= is_ancestor[network.across(edge)];
    }
    // Genes leave a blob only by a cut edge that parts the taxa.
    let is_open = |&half: &HalfEdge| {
        is_ancestor[network.across(half)]
            && (network.in_cycle(half) || leads_to_one(half) && leads_to_one(network.twin(half)))
    };
    let (mut edges, mut waiting) = (Vec::new(), Vec::from_iter(taxa.iter().map(|&taxon| Node::from(taxon))));
    while let Some(node) = waiting.pop() {
        for half in network.half_edges(node).filter(is_open) {
            if !edges.contains(&network.edge(half)) {
                edges.push(network.edge(half));
                waiting.push(network.across(half));
            }
        }
    }
    let is_dead_end = |node: Node, edges: &[HalfEdge]| {
        !is_chosen(node)
            && network.half_edges(node).filter(|&half| edges.contains(&network.edge(half))).count() == 1
    };
    while let Some(place) = edges
        .iter()
        .position(|&edge| is_dead_end(edge.node(), &edges) || is_dead_end(network.across(edge), &edges))
    {
        edges.swap_remove(place);
    }
    edges
}
