//! What the reader is being shown.

use super::{Part, Splits};
use crate::network::{HalfEdge, Network, Node};
use crate::quartets::Taxon;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Lit {
    #[default]
    Nothing,
    Taxa(Vec<String>),
    /// Some taxa, and every edge that genes can take between them.
    Set(Vec<String>),
    Edge(HalfEdge),
    /// By its hybrid.
    Reticulation(Node),
}

/// The parts that light up.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Glow(Vec<Part>);

impl Glow {
    pub fn has(&self, part: Part) -> bool {
        self.0.contains(&part)
    }

    /// Lights as well whatever of this the network has.
    pub fn and(mut self, lit: &Lit, network: &Network) -> Self {
        let find = |names: &[String]| names.iter().filter_map(|name| network.taxa().find(name)).collect();
        let (taxa, edges): (Vec<Taxon>, Vec<HalfEdge>) = match lit {
            Lit::Taxa(names) => {
                let taxa: Vec<Taxon> = find(names);
                (taxa.clone(), taxa.into_iter().map(|taxon| network.leaf_edge(taxon)).collect())
            }
            Lit::Set(names) => (find(names), edges_among(network, &find(names))),
            &Lit::Edge(edge) if edge.node() < network.node_bound() => (vec![], vec![edge]),
            &Lit::Reticulation(hybrid) if network.hybrids().any(|ours| ours == hybrid) => {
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

fn edges_among(network: &Network, taxa: &[Taxon]) -> Vec<HalfEdge> {
    let splits = Splits::of(network);
    let leads_to_one = |half: HalfEdge| taxa.iter().any(|taxon| splits.beyond(half).contains(taxon));
    let parts_them = |&edge: &HalfEdge| leads_to_one(edge) && leads_to_one(network.twin(edge));
    let mixing = network.cycles().into_iter().filter(|cycle| parts_them(&cycle.recipient()));
    network.edges().filter(parts_them).chain(mixing.flat_map(|cycle| cycle.edges)).collect()
}
