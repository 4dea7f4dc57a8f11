//! What lies on each of the three sides of each node of a galled blob's skeleton.
//!
//! A *fork* is a node of the skeleton (see `blob.rs`), and a *side* is all that is beyond one of its three edges
//! without passing a hybrid: some fixed ports, and some feet.
//!
//! ```text
//!     A   B   C   D
//!     |   |   |   |         The sides of the fork v:
//!     o---v---o---o           left     the fixed port A, and one foot
//!    /             \          up       the fixed port B
//!  foot           foot        right    the fixed ports C and D, and the other foot
//! ```
//!
//! Seen from the fork, genes from any taxon of one side arrive by the same edge. So the fit can treat those
//! taxa as one, and add up their quartets. Such a group of taxa is a *lineage*. Finding all the sides takes two
//! passes over the skeleton.

use super::{Blob, Group, HalfEdge, Network, Outline, Span, Vertex};

/// A group of taxa that can be treated as one, because it makes no difference to the quartets at hand which
/// of them a gene comes from.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lineage {
    pub taxa: Group,
    /// The [`Outline::hash`] of the taxa.
    pub hash: u64,
    /// The vertex at which one of them comes into the blob, to stand for all.
    pub vertex: usize,
}

impl Lineage {
    #[inline(always)]
    pub fn new(outline: &Outline, taxa: Group, vertex: usize) -> Self {
        Self { taxa, hash: outline.hash(taxa), vertex }
    }

    /// The taxa beyond a cut edge, for adding up their quartets. Its `vertex` means nothing.
    #[inline(always)]
    pub fn beyond(outline: &Outline, cut: HalfEdge) -> Self {
        Self::new(outline, outline.span(cut).into(), 0)
    }
}

/// All that is beyond one edge at a node of the skeleton.
#[derive(Clone, Copy, Debug)]
pub struct Side {
    pub edge: HalfEdge,
    /// The taxa of its fixed ports.
    pub lineage: Lineage,
    /// Those ports, as a stretch of the blob's list of fixed ports, and not of the outline. It may run past the
    /// last port and round to the first.
    pub ports: Span,
    /// The feet on this side. Bits 2k and 2k + 1 stand for the first and second foot of the blob's hybrid k,
    /// with the hybrids in the order of their vertices.
    pub feet: u64,
    /// The vertex at the far end, unless that is a foot or is outside the blob.
    next: Option<usize>,
    /// Which of that vertex's sides looks back.
    back: usize,
}

/// What is at a vertex of the skeleton or below it, as the skeleton hangs from its root.
#[derive(Clone, Copy, Debug)]
struct Subtree {
    /// Both are as in a [`Side`].
    ports: Span,
    feet: u64,
}

/// For each of a fork's three sides, the next one round and the one after that.
const NEXT_SIDE: [usize; 3] = [1, 2, 0];
const LAST_SIDE: [usize; 3] = [2, 0, 1];

/// The sides of all the forks of one blob. It can trace one blob after another, and then allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Forks {
    /// For each vertex of the skeleton, its three sides, of which its port is the first if it has one. A foot
    /// has only one side.
    sides: Vec<[Option<Side>; 3]>,
    /// For each vertex of the skeleton.
    below: Vec<Subtree>,
    /// For each fixed port, how many taxa the earlier ones have.
    taxa_before: Vec<u16>,
}

impl Forks {
    /// Works out the sides of a galled blob, which is one of the `outline`'s.
    pub fn trace(&mut self, network: &Network, blob: &Blob, outline: &Outline) {
        self.count_below(blob, outline);
        self.sides.clear();
        self.sides.resize(blob.skeleton, [None; 3]);
        let fixed = blob.fixed_ports as u16;
        let all = self.span(blob, outline, Span { start: 0, len: fixed });
        let lineage =
            |taxa, ports: Span| Lineage::new(outline, taxa, blob.ports[usize::from(ports.start)].vertex);
        // Each fixed port is a side by itself.
        for (port, start) in blob.ports.iter().zip(0..fixed) {
            let ports = Span { start, len: 1 };
            let lineage = lineage(outline.span(port.edge).into(), ports);
            self.sides[port.vertex][0] =
                Some(Side { edge: port.edge, lineage, ports, feet: 0, next: None, back: 0 });
        }
        // Each edge of the skeleton makes two sides: the subtree below it, and all the rest.
        for vertex in 1..blob.skeleton {
            let Vertex::Child { parent, edge } = blob.vertices[vertex] else { continue };
            // The first free place among the sides of each of its ends.
            let [at_parent, here] =
                [parent, vertex].map(|vertex| self.sides[vertex].iter().flatten().count());
            let Subtree { ports, feet } = self.below[vertex];
            let ports = Span { start: ports.start % fixed, ..ports };
            let span = self.span(blob, outline, ports);
            let next = Some(vertex).filter(|_| !network.is_hybrid_edge(edge));
            self.sides[parent][at_parent] =
                Some(Side { edge, lineage: lineage(span.into(), ports), ports, feet, next, back: here });
            let ports = Span { start: (ports.start + ports.len) % fixed, len: fixed - ports.len };
            self.sides[vertex][here] = Some(Side {
                edge: network.twin(edge),
                lineage: lineage(Group { span: all, hole: span }, ports),
                ports,
                feet: self.below[0].feet & !feet,
                next: Some(parent),
                back: at_parent,
            });
        }
    }

    /// Fills `below` and `taxa_before`. The vertices are in preorder, so the ports of a subtree are neighbours
    /// in the list, and going through the vertices backwards meets children before their parents.
    fn count_below(&mut self, blob: &Blob, outline: &Outline) {
        let fixed = &blob.ports[..blob.fixed_ports];
        self.taxa_before.clear();
        self.taxa_before.push(0);
        self.below.clear();
        for vertex in 0..blob.skeleton {
            let earlier = self.taxa_before.len() - 1;
            let port = fixed.get(earlier).filter(|port| port.vertex == vertex);
            self.taxa_before.extend(port.map(|port| self.taxa_before[earlier] + outline.span(port.edge).len));
            self.below
                .push(Subtree { ports: Span { start: earlier as u16, len: port.is_some().into() }, feet: 0 });
        }
        for (number, hybrid) in blob.vertices[blob.skeleton..].iter().enumerate() {
            if let Vertex::Hybrid { feet, .. } = *hybrid {
                (0..2).for_each(|foot| self.below[feet[foot]].feet = 1 << (2 * number + foot));
            }
        }
        for vertex in (1..blob.skeleton).rev() {
            if let Vertex::Child { parent, .. } = blob.vertices[vertex] {
                self.below[parent].ports.len += self.below[vertex].ports.len;
                self.below[parent].feet |= self.below[vertex].feet;
            }
        }
    }

    /// Where the taxa of some fixed ports lie. These must not run past the last.
    fn span(&self, blob: &Blob, outline: &Outline, ports: Span) -> Span {
        let (first, end) = (usize::from(ports.start), usize::from(ports.start + ports.len));
        let len = self.taxa_before[end] - self.taxa_before[first];
        Span { start: outline.span(blob.ports[first].edge).start, len }
    }

    /// The three sides of each fork.
    #[inline(always)]
    pub fn nodes(&self) -> impl Iterator<Item = [&Side; 3]> {
        self.sides.iter().filter_map(|sides| match sides {
            [Some(first), Some(second), Some(third)] => Some([first, second, third]),
            _ => None,
        })
    }

    /// The two other sides at a fixed port's node.
    #[inline(always)]
    pub fn beside_port(&self, blob: &Blob, port: usize) -> Option<[&Side; 2]> {
        self.others(blob.ports[port].vertex, 0)
    }

    /// The two sides into which a side divides at its far end, unless it ends in a port or a foot.
    #[inline(always)]
    pub fn onward(&self, side: &Side) -> Option<[&Side; 2]> {
        self.others(side.next?, side.back)
    }

    /// The sides of a vertex other than the given one.
    #[inline(always)]
    fn others(&self, vertex: usize, side: usize) -> Option<[&Side; 2]> {
        let sides = self.sides.get(vertex)?;
        Some([sides[NEXT_SIDE[side]].as_ref()?, sides[LAST_SIDE[side]].as_ref()?])
    }
}
