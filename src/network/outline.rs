//! The taxa in a circular order in which those beyond any cut edge lie together; and the network's blobs.
//!
//! That order is the *outline*: the order in which a walk round a drawing of the network meets the leaves.
//! A stretch of it is a *span*, so the taxa beyond a cut edge take only two numbers. A span with a hole in it is
//! a *group*.
//!
//! ```text
//!    B       C       D        outline               A B C D E
//!     \      |      /         beyond e                  C D E      start 2, len 3
//!      o--e--o-----o          beyond e's twin       A B            start 0, len 2
//!     /             \         all but C             A B   D E      start 3, len 4: it wraps round
//!    A               E        beyond e, but not D       C   E      a group
//! ```
//!
//! Round a blob the order is that of its ports, so the taxa of neighbouring ports lie together too. To *trace*
//! a network is to work all this out, which takes O(n) for n taxa.

use super::{Blob, HalfEdge, Network};
use crate::quartets::Taxon;
use crate::random::scramble;

/// A stretch of the [`Outline`], which may run past its end and round to the start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u16,
    pub len: u16,
}

/// The taxa of a span, but for those of a `hole` in it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Group {
    pub span: Span,
    pub hole: Span,
}

impl From<Span> for Group {
    fn from(span: Span) -> Self {
        Self { span, hole: Span { start: span.start, len: 0 } }
    }
}

impl Group {
    pub fn size(self) -> u16 {
        self.span.len - self.hole.len
    }
}

/// One network's outline and blobs. It can trace one network after another, and then allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// The taxa, twice over, so that a span that wraps round is still a slice.
    order: Vec<Taxon>,
    /// Running sums of the taxa's hashes along `order`.
    hashes: Vec<u64>,
    /// For the index of each half of a cut edge, the taxa beyond it.
    spans: Vec<Span>,
    /// The first `blob_count` are this network's. The rest only keep their memory.
    blobs: Vec<Blob>,
    blob_count: usize,
}

impl Outline {
    /// The outline of a network, which must be one that can be rooted.
    pub fn of(network: &Network) -> Self {
        let mut outline = Self::default();
        outline.trace(network);
        outline
    }

    /// The same as [`of`](Self::of), but it reuses this outline's memory.
    pub fn trace(&mut self, network: &Network) {
        let attached = network.taxa().iter().filter(|&taxon| network.is_attached(taxon));
        let count = attached.clone().count() as u16;
        self.order.clear();
        self.spans.clear();
        self.spans.resize(3 * network.node_bound(), Span::default());
        self.blob_count = 0;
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

    /// Adds the taxa and blobs beyond a cut edge, and sets the spans of both its halves. `count` is the number
    /// of all the taxa.
    fn follow(&mut self, network: &Network, edge: HalfEdge, count: u16) {
        let start = self.order.len() as u16;
        let entry = network.twin(edge);
        if let Some(taxon) = network.taxon(entry.node()) {
            self.order.push(taxon);
        } else if network.is_ordinary(entry.node()) {
            network.siblings(entry).into_iter().for_each(|port| self.follow(network, port, count));
        } else {
            let number = self.blob_count;
            self.blob_count += 1;
            self.blobs.resize_with(self.blobs.len().max(self.blob_count), Blob::default);
            self.blobs[number].take_apart(network, entry.node());
            let ports = &self.blobs[number].ports;
            let (size, first) = (ports.len(), ports.iter().position(|port| port.edge == entry).unwrap_or(0));
            // Go round the other ports, beginning after the one by which the walk came in.
            for place in (first + 1..size).chain(0..first) {
                self.follow(network, self.blobs[number].ports[place].edge, count);
            }
        }
        let end = self.order.len() as u16;
        self.spans[edge.index()] = Span { start, len: end - start };
        self.spans[entry.index()] = Span { start: end % count, len: count - (end - start) };
    }

    /// The attached taxa, starting with the first.
    pub fn order(&self) -> &[Taxon] {
        &self.order[..self.order.len() / 2]
    }

    pub fn blobs(&self) -> &[Blob] {
        &self.blobs[..self.blob_count]
    }

    /// Which of the [`blobs`](Self::blobs) has this port, and which of its ports that is.
    pub fn find_port(&self, edge: HalfEdge) -> Option<(usize, usize)> {
        let place = |blob: &Blob| blob.ports.iter().position(|port| port.edge == edge);
        self.blobs().iter().enumerate().find_map(|(number, blob)| Some((number, place(blob)?)))
    }

    /// Where the taxa beyond a cut edge lie.
    pub fn span(&self, cut: HalfEdge) -> Span {
        self.spans[cut.index()]
    }

    pub fn taxa(&self, span: Span) -> &[Taxon] {
        &self.order[span.start.into()..][..span.len.into()]
    }

    /// The parts of a group before its hole and after it.
    pub fn parts(&self, Group { span, hole }: Group) -> [Span; 2] {
        let count = self.order().len() as u16;
        let before = if hole.len == 0 { span.len } else { (hole.start + count - span.start) % count };
        let after = Span { start: (hole.start + hole.len) % count, len: span.len - hole.len - before };
        [Span { start: span.start, len: before }, after]
    }

    pub fn members(&self, group: Group) -> impl Iterator<Item = Taxon> + Clone {
        let [before, after] = self.parts(group);
        self.taxa(before).iter().chain(self.taxa(after)).copied()
    }

    /// Whether `outer` holds the first taxon of `inner`. For spans that are nested or apart, that tells which.
    pub fn holds(&self, outer: Span, inner: Span) -> bool {
        let count = self.order().len() as u16;
        (inner.start + count - outer.start) % count < outer.len
    }

    /// A hash of a group's taxa, in O(1). It does not depend on their order, so the same taxa have the same
    /// hash in any network, and sums of quartets can be cached under it.
    #[inline(always)]
    pub fn hash(&self, group: Group) -> u64 {
        let sum = |span: Span| {
            self.hashes[usize::from(span.start + span.len)].wrapping_sub(self.hashes[usize::from(span.start)])
        };
        scramble(sum(group.span).wrapping_sub(sum(group.hole)))
    }
}

impl Network {
    /// The most hybrids in one blob: 0 for a tree, and 1 if no cycles overlap.
    pub fn level(&self) -> usize {
        Outline::of(self).blobs().iter().map(Blob::level).max().unwrap_or(0)
    }
}
