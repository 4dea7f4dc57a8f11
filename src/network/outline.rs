//! The taxa in order round the outside of the network, where those beyond any cut edge lie together.

use super::{HalfEdge, Network};
use crate::quartets::Taxon;
use crate::random::scramble;

/// A stretch of the [`Outline`], which may run past its end and round to the start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u16,
    pub len: u16,
}

/// Reusable, so that tracing a network allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// Twice round, so that a span is a slice.
    order: Vec<Taxon>,
    /// Running sums of the taxa's hashes along `order`.
    hashes: Vec<u64>,
    spans: Vec<Span>,
}

impl Outline {
    pub fn of(network: &Network) -> Self {
        let mut outline = Self::default();
        outline.trace(network);
        outline
    }

    pub fn trace(&mut self, network: &Network) {
        let attached = network.taxa().iter().filter(|&taxon| network.is_attached(taxon));
        let count = attached.clone().count() as u16;
        self.order.clear();
        self.spans.clear();
        self.spans.resize(3 * network.node_bound(), Span::default());
        for first in attached.take(1) {
            self.order.push(first);
            self.follow(network, network.leaf_edge(first), count);
        }
        self.order.extend_from_within(..);
        self.hashes.clear();
        self.hashes.push(0);
        self.hashes.extend(self.order.iter().scan(0u64, |sum, &taxon| {
            *sum = sum.wrapping_add(scramble(taxon.into()));
            Some(*sum)
        }));
    }

    fn follow(&mut self, network: &Network, edge: HalfEdge, count: u16) {
        let start = self.order.len() as u16;
        let entry = network.twin(edge);
        match network.taxon(entry.node()) {
            Some(taxon) => self.order.push(taxon),
            None => network.other_ports(entry).for_each(|port| self.follow(network, port, count)),
        }
        let end = self.order.len() as u16;
        self.spans[edge.index()] = Span { start, len: end - start };
        self.spans[entry.index()] = Span { start: end % count, len: count - (end - start) };
    }

    /// The attached taxa, starting with the first.
    pub fn order(&self) -> &[Taxon] {
        &self.order[..self.order.len() / 2]
    }

    /// Where the taxa beyond a cut edge lie.
    pub fn span(&self, cut: HalfEdge) -> Span {
        self.spans[cut.index()]
    }

    pub fn taxa(&self, span: Span) -> &[Taxon] {
        &self.order[span.start.into()..][..span.len.into()]
    }

    /// Whether the `second` span starts where the `first` ends.
    pub fn follows(&self, first: Span, second: Span) -> bool {
        self.order[usize::from(first.start + first.len)] == self.order[usize::from(second.start)]
    }

    /// From the end of the `first` span on to the start of the `second`.
    pub fn gap(&self, first: Span, second: Span) -> Span {
        let count = self.order().len() as u16;
        let start = (first.start + first.len) % count;
        Span { start, len: (second.start + count - start) % count }
    }

    /// The same for the same taxa, in any network.
    pub fn hash(&self, span: Span) -> u64 {
        self.hashes[usize::from(span.start + span.len)].wrapping_sub(self.hashes[usize::from(span.start)])
    }

    /// A hash of the traced network's topology, with or without the directions of its hybrid edges.
    pub fn fingerprint(&self, network: &Network, directed: bool) -> u64 {
        let beyond = |cut: HalfEdge| scramble(self.hash(self.span(cut)));
        let mark = |edge: HalfEdge| {
            let ends = [edge, network.twin(edge)];
            if !network.in_cycle(edge) {
                return scramble(beyond(ends[0]).wrapping_add(beyond(ends[1])));
            }
            let [near, far] = ends.map(|end| {
                let port = beyond(network.port(end.node()));
                if directed && network.is_parent(end) { scramble(port) } else { port }
            });
            !scramble(near ^ far)
        };
        network.edges().map(mark).fold(0, u64::wrapping_add)
    }
}

impl Network {
    /// The taxa beyond a cut edge, sorted.
    pub fn taxa_beyond(&self, cut: HalfEdge) -> Vec<Taxon> {
        let outline = Outline::of(self);
        let mut taxa = outline.taxa(outline.span(cut)).to_vec();
        taxa.sort_unstable();
        taxa
    }

    pub fn names_beyond(&self, cut: HalfEdge) -> Vec<String> {
        self.taxa_beyond(cut).into_iter().map(|taxon| self.taxa().name(taxon).to_owned()).collect()
    }

    /// A hash of the semi-directed topology, whatever the lengths, γ and numbering of the nodes.
    pub fn fingerprint(&self) -> u64 {
        Outline::of(self).fingerprint(self, true)
    }
}
