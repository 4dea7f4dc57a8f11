//! Where a figure's edges end: at the taxa, and at the clades that the user has collapsed.

use super::{Clade, Ink, Label, Options, Part, Splits};
use crate::formats::wording::counted;
use crate::network::{HalfEdge, Network, Node};

/// A clade is not collapsed if that would leave fewer tips than this, which cannot be laid out.
const LEAST_TIPS: usize = 3;

pub struct Tips {
    /// For each node that is a tip, its name.
    names: Vec<Option<Label>>,
    /// For each node, whether it lies within a collapsed clade, below that clade's tip.
    hidden: Vec<bool>,
    /// For each edge, by its [`Network::edge`], the colour of the smallest coloured clade that holds it.
    inks: Vec<Ink>,
}

impl Tips {
    pub fn of(network: &Network, options: &Options) -> Self {
        let (nodes, style, splits) = (network.node_bound(), &options.style, Splits::of(network));
        let mut tips =
            Self { names: vec![None; nodes], hidden: vec![false; nodes], inks: vec![Ink::Plain; 3 * nodes] };
        for taxon in network.taxa().iter() {
            let name = style.tip_name(network.taxa().name(taxon));
            tips.names[usize::from(taxon)] =
                Some(Label::new(name, style.label_size, Ink::Plain, Part::Taxon(taxon)));
        }
        for clade in style.clades_from_largest() {
            let stem = splits.find(&clade.taxa);
            if let Some(colour) = clade.colour {
                tips.paint(network, clade, stem, Ink::Clade(colour));
            }
            if let Some(stem) = stem.filter(|_| clade.is_collapsed) {
                tips.collapse(network, clade, stem, options);
            }
        }
        tips
    }

    pub fn name(&self, node: Node) -> Option<&Label> {
        self.names[node].as_ref()
    }

    pub fn count(&self) -> usize {
        self.names.iter().flatten().count()
    }

    pub fn is_hidden(&self, node: Node) -> bool {
        self.hidden[node]
    }

    /// `edge` is a [`Network::edge`].
    pub fn ink(&self, edge: HalfEdge) -> Ink {
        self.inks[edge.index()]
    }

    /// The first tip's edge, seen from the tip.
    pub fn first_edge(&self, network: &Network) -> HalfEdge {
        let is_shown = |half: &HalfEdge| !self.hidden[network.across(*half)];
        let mut tips = network.nodes().filter(|&node| self.name(node).is_some());
        tips.find_map(|tip| network.half_edges(tip).find(is_shown)).unwrap_or(network.leaf_edge(0))
    }

    /// Taxa that are no clade in this network, and so have no stem, still have their colour.
    fn paint(&mut self, network: &Network, clade: &Clade, stem: Option<HalfEdge>, ink: Ink) {
        for taxon in clade.taxa.iter().filter_map(|name| network.taxa().find(name)) {
            self.names[usize::from(taxon)].iter_mut().for_each(|name| name.ink = ink);
        }
        for edge in stem.into_iter().flat_map(|stem| major_edges_from(network, stem)) {
            self.inks[network.edge(edge).index()] = ink;
        }
    }

    /// Leaves the clade open if gene flow or the root reaches into it.
    fn collapse(&mut self, network: &Network, clade: &Clade, stem: HalfEdge, options: &Options) {
        let (top, edges) = (network.across(stem), major_edges_from(network, stem));
        let below: Vec<Node> = edges[1..].iter().map(|&edge| network.across(edge)).collect();
        let holds_root = options
            .root
            .is_some_and(|root| below.contains(&root.node()) || below.contains(&network.across(root)));
        let is_closed = !network.in_cycle(stem) && network.descends(stem) && !holds_root;
        let is_hidden = self.hidden[stem.node()] || self.name(stem.node()).is_some();
        if !is_closed || is_hidden || below.is_empty() || self.count() + 1 < LEAST_TIPS + clade.taxa.len() {
            return;
        }
        let mut contents = format!("{} taxa", clade.taxa.len());
        match below.iter().filter(|&&node| network.is_hybrid(node)).count() {
            0 => {}
            hybrids => contents += &format!(", {}", counted(hybrids, "reticulation")),
        }
        let text = match clade.name.trim() {
            "" => contents,
            name => format!("{name} ({contents})"),
        };
        let stem = network.edge(stem);
        self.names[top] = Some(Label::new(text, options.style.label_size, self.ink(stem), Part::Edge(stem)));
        below.into_iter().for_each(|node| (self.names[node], self.hidden[node]) = (None, true));
    }
}

/// An edge, and then all the edges of the major tree beyond it.
fn major_edges_from(network: &Network, stem: HalfEdge) -> Vec<HalfEdge> {
    let (mut edges, mut next) = (vec![stem], 0);
    while let Some(&edge) = edges.get(next) {
        let entry = network.twin(edge);
        edges.extend(
            network.half_edges(entry.node()).filter(|&half| half != entry && !network.is_minor(half)),
        );
        next += 1;
    }
    edges
}
