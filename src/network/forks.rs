//! What lies on each of the three sides of each node of a galled blob's skeleton.

use super::{Blob, Group, HalfEdge, Network, Outline, Span, Vertex};

/// Some taxa whose lineages all come into a blob alike, as far as some purpose goes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lineage {
    pub taxa: Group,
    /// The [`Outline::hash`] of the taxa.
    pub hash: u64,
    /// The vertex at which one of them comes in, to stand for all.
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
    /// Those ports are so many neighbours, which may run past the last and round to the first.
    pub ports: Span,
    /// Two bits for each hybrid, in the order of their vertices, of which one is set for each foot.
    pub feet: u64,
    /// The vertex at the far end, unless that is a foot or is outside the blob.
    next: Option<usize>,
    /// Which of that vertex's sides looks back.
    back: usize,
}

/// Reusable.
#[derive(Clone, Debug, Default)]
pub struct Forks {
    /// For each vertex of the skeleton, its three sides. A foot has only one.
    sides: Vec<[Option<Side>; 3]>,
    /// For each vertex, the fixed ports and the feet below it.
    below: Vec<(Span, u64)>,
    /// For each fixed port, how many taxa the earlier ones have.
    taxa_before: Vec<u16>,
}

impl Forks {
    pub fn trace(&mut self, network: &Network, blob: &Blob, outline: &Outline) {
        self.count_below(blob, outline);
        self.sides.clear();
        self.sides.resize(blob.skeleton, [None; 3]);
        let fixed = blob.fixed_ports as u16;
        let all = self.span(blob, outline, Span { start: 0, len: fixed });
        let lineage =
            |taxa, ports: Span| Lineage::new(outline, taxa, blob.ports[usize::from(ports.start)].vertex);
        for (port, start) in blob.ports.iter().zip(0..fixed) {
            let ports = Span { start, len: 1 };
            let lineage = lineage(outline.span(port.edge).into(), ports);
            self.sides[port.vertex][0] =
                Some(Side { edge: port.edge, lineage, ports, feet: 0, next: None, back: 0 });
        }
        for vertex in 1..blob.skeleton {
            let Vertex::Child { parent, edge } = blob.vertices[vertex] else { continue };
            let [at_parent, here] =
                [parent, vertex].map(|vertex| self.sides[vertex].iter().flatten().count());
            let (ports, feet) = self.below[vertex];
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
                feet: self.below[0].1 & !feet,
                next: Some(parent),
                back: at_parent,
            });
        }
    }

    fn count_below(&mut self, blob: &Blob, outline: &Outline) {
        let fixed = &blob.ports[..blob.fixed_ports];
        self.taxa_before.clear();
        self.taxa_before.push(0);
        self.below.clear();
        for vertex in 0..blob.skeleton {
            let earlier = self.taxa_before.len() - 1;
            let port = fixed.get(earlier).filter(|port| port.vertex == vertex);
            self.taxa_before.extend(port.map(|port| self.taxa_before[earlier] + outline.span(port.edge).len));
            self.below.push((Span { start: earlier as u16, len: port.is_some().into() }, 0));
        }
        for (number, hybrid) in blob.vertices[blob.skeleton..].iter().enumerate() {
            if let Vertex::Hybrid { feet, .. } = *hybrid {
                (0..2).for_each(|foot| self.below[feet[foot]].1 = 1 << (2 * number + foot));
            }
        }
        for vertex in (1..blob.skeleton).rev() {
            if let Vertex::Child { parent, .. } = blob.vertices[vertex] {
                self.below[parent].0.len += self.below[vertex].0.len;
                self.below[parent].1 |= self.below[vertex].1;
            }
        }
    }

    /// Where the taxa of some fixed ports lie. These must not run past the last.
    fn span(&self, blob: &Blob, outline: &Outline, ports: Span) -> Span {
        let (first, end) = (usize::from(ports.start), usize::from(ports.start + ports.len));
        let len = self.taxa_before[end] - self.taxa_before[first];
        Span { start: outline.span(blob.ports[first].edge).start, len }
    }

    /// The sides of each node of the skeleton.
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

    /// The two sides into which one forks at its far end.
    #[inline(always)]
    pub fn onward(&self, side: &Side) -> Option<[&Side; 2]> {
        self.others(side.next?, side.back)
    }

    #[inline(always)]
    fn others(&self, vertex: usize, side: usize) -> Option<[&Side; 2]> {
        let sides = self.sides.get(vertex)?;
        Some([sides[[1, 2, 0][side]].as_ref()?, sides[[2, 0, 1][side]].as_ref()?])
    }
}
