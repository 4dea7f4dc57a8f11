//! Which way round each node's edges go.
//!
//! The major tree gives the taxa a preferred order. An ordinary node can always follow it. A blob's
//! nodes are set so that its minor edges cross as little as they can, which leaves it two ways round,
//! and it takes the nearer. So taxa keep their places from one h to the next, as far as the new cycle
//! allows, though a figure knows nothing of those drawn before it.
//!
//! A *face* is a cycle that is drawn with nothing inside it. The minor edge of any other cycle is *loose*:
//! the layout fixes only its ends, and it is drawn last, as an arc that crosses as little as it can.
//!
//! ```text
//!          B     C                        B
//!          |     |                        |
//!    o-----o-----o-----H            o-----o-----o-----H
//!     \. . . . . . . ./              \.         |    ./
//!                                      ' .      C  .'
//!          a face                          ' . . '     a loose edge
//! ```

use super::Splits;
use super::crossings::{BlobCycles, Turn};
use crate::network::{Cycle, HalfEdge, Network, Node};
use crate::quartets::Taxon;

/// The figure hangs from the middle of one edge. That point counts as the node after the network's last.
pub struct Embedding<'a> {
    network: &'a Network,
    top: HalfEdge,
    /// For each taxon, its place in the preferred order.
    pub ranks: Vec<usize>,
    /// For each node, whether its edges go against their order in the network.
    mirrored: Vec<bool>,
    /// For each half-edge, the number of nodes of the face in the corner before it, if there is one.
    faces: Vec<Option<usize>>,
}

impl<'a> Embedding<'a> {
    /// Hangs the figure from the edge `top`. Sister clades are put in the order of their `key`, except at the
    /// `rotated` nodes. A blob is mirrored whole, once for each of its nodes that is among those.
    pub fn new<K: Ord>(
        network: &'a Network,
        top: HalfEdge,
        rotated: &[Node],
        key: impl Fn(&[Taxon]) -> K,
    ) -> Self {
        let splits = Splits::of(network);
        let (ranks, mirrored) = (vec![0; network.taxa().len()], vec![false; network.node_bound() + 1]);
        let mut embedding =
            Self { network, top, ranks, mirrored, faces: vec![None; 3 * network.node_bound()] };
        let blobs = embedding.prefer(|half| {
            let recipient = || network.taxa_beyond(half);
            (network.is_minor(half).then(recipient), key(splits.beyond(half)))
        });
        let is_free = |node: Node| {
            if node == network.node_bound() { !network.in_cycle(top) } else { network.is_ordinary(node) }
        };
        rotated.iter().filter(|&&node| is_free(node)).for_each(|&node| embedding.mirrored[node] ^= true);
        blobs.iter().for_each(|entries| embedding.orient_blob(entries, rotated, &splits));
        embedding
    }

    /// The other two edges at an inner node, clockwise from `entry`.
    pub fn onward(&self, entry: HalfEdge) -> [HalfEdge; 2] {
        let [first, second] = self.network.siblings(entry);
        if self.mirrored[entry.node()] { [second, first] } else { [first, second] }
    }

    /// The two halves of the top edge, clockwise.
    pub fn sides(&self) -> [HalfEdge; 2] {
        let (top, twin) = (self.top, self.network.twin(self.top));
        if self.mirrored[self.network.node_bound()] { [twin, top] } else { [top, twin] }
    }

    /// The size of the face in the corner that ends, clockwise, at this edge.
    pub fn face_before(&self, half: HalfEdge) -> Option<usize> {
        self.faces[half.index()]
    }

    /// The sizes of the faces on an edge's two sides.
    pub fn faces_beside(&self, edge: HalfEdge) -> [Option<usize>; 2] {
        [edge, self.network.twin(edge)].map(|half| self.face_before(half))
    }

    /// Whether this is a minor edge whose cycle is not a face, so that it has to find a way of its own.
    pub fn is_loose(&self, edge: HalfEdge) -> bool {
        self.network.is_minor(edge) && self.faces_beside(edge) == [None; 2]
    }

    /// Puts every node in the preferred order. Returns, for each blob, the edges by which the walk
    /// entered its nodes, in that order.
    fn prefer<K: Ord>(&mut self, key: impl Fn(HalfEdge) -> K) -> Vec<Vec<HalfEdge>> {
        let network = self.network;
        // A root on a minor edge has no side in the major tree, so the hybrid's other edge stands in.
        let start = match [self.top, network.twin(self.top)].into_iter().find(|&half| network.is_parent(half))
        {
            Some(half) if network.is_minor(half) => network.major_edge(half.node()),
            _ => self.top,
        };
        let (mut blobs, mut rank) = (vec![vec![]], 0);
        let mut waiting = vec![(network.twin(start), 0), (start, 0)];
        while let Some((edge, mut blob)) = waiting.pop() {
            let entry = network.twin(edge);
            if let Some(taxon) = network.taxon(entry.node()) {
                (self.ranks[usize::from(taxon)], rank) = (rank, rank + 1);
                continue;
            }
            if !network.is_ordinary(entry.node()) {
                if !network.in_cycle(edge) {
                    blob = blobs.len();
                    blobs.push(vec![]);
                }
                blobs[blob].push(entry);
            }
            let [first, second] = network.siblings(entry);
            self.mirrored[entry.node()] = key(first) > key(second);
            let onward = self.onward(entry).into_iter().rev().filter(|&half| !network.is_minor(half));
            waiting.extend(onward.map(|half| (half, blob)));
        }
        blobs.retain(|entries| !entries.is_empty());
        blobs
    }

    /// Mirrors a blob's nodes so that little crosses, turns it the way round that is nearer to the preferred
    /// order, and records its faces.
    fn orient_blob(&mut self, entries: &[HalfEdge], rotated: &[Node], splits: &Splits) {
        let network = self.network;
        let mut nodes: Vec<Node> = entries.iter().map(|entry| entry.node()).collect();
        let hybrids = nodes.iter().filter(|&&node| network.is_hybrid(node));
        let cycles: Vec<Cycle> = hybrids.map(|&hybrid| network.cycle(hybrid)).collect();
        let mut clades: Vec<Vec<Node>> = entries.iter().map(|&entry| self.nodes_from(entry)).collect();
        let holds_top = network.in_cycle(entries[0]);
        if holds_top {
            nodes.push(network.node_bound());
            clades.push(vec![network.node_bound()]);
        }
        let blob = BlobCycles::new(cycles.iter().map(|cycle| self.turns(cycle)).collect(), clades);
        blob.minimise_crossings(&mut self.mirrored);

        let mut exits = Vec::new();
        for edge in if holds_top { self.sides() } else { self.onward(entries[0]) } {
            // The lower half of a minor edge that holds the root is no part of the major tree, but the
            // upper is.
            if !network.is_minor(edge) || edge == self.top_seen_from_hybrid() {
                self.gather_exits(edge, &mut exits);
            }
        }
        let is_rotated = rotated.iter().filter(|node| nodes.contains(node)).count() % 2 == 1;
        if self.is_backward(&exits, splits) != is_rotated {
            nodes.into_iter().for_each(|node| self.mirrored[node] ^= true);
        }
        for (_, Cycle { edges, .. }) in
            cycles.iter().enumerate().filter(|&(cycle, _)| blob.is_face(cycle, &self.mirrored))
        {
            let is_clockwise = self.onward(network.twin(edges[0]))[0] == edges[1];
            for &edge in edges {
                self.faces[if is_clockwise { edge } else { network.twin(edge) }.index()] = Some(edges.len());
            }
        }
    }

    fn top_seen_from_hybrid(&self) -> HalfEdge {
        if self.network.is_parent(self.top) { self.top } else { self.network.twin(self.top) }
    }

    /// An entry's node, and then those of its blob that lie beyond it in the major tree.
    fn nodes_from(&self, entry: HalfEdge) -> Vec<Node> {
        let network = self.network;
        let (mut nodes, mut waiting) = (Vec::new(), vec![entry]);
        while let Some(entry) = waiting.pop() {
            nodes.push(entry.node());
            let onward = network.siblings(entry).into_iter();
            let inner = onward.filter(|&half| network.in_cycle(half) && !network.is_minor(half));
            waiting.extend(inner.map(|half| network.twin(half)));
        }
        nodes
    }

    /// How a cycle passes through each of its nodes, from the origin of the minor edge to the hybrid.
    fn turns(&self, cycle: &Cycle) -> Vec<Turn> {
        let (network, mut turns) = (self.network, Vec::new());
        for (&edge, &next) in cycle.edges.iter().zip(cycle.edges.iter().cycle().skip(1)) {
            if network.edge(edge) == network.edge(self.top) {
                turns.push(Turn { node: network.node_bound(), takes_first: edge != self.top });
            }
            turns.push(Turn {
                node: next.node(),
                takes_first: network.siblings(network.twin(edge))[0] == next,
            });
        }
        turns
    }

    /// Adds the cut edges by which the major tree leaves a blob beyond an edge, clockwise.
    fn gather_exits(&self, edge: HalfEdge, exits: &mut Vec<HalfEdge>) {
        if !self.network.in_cycle(edge) {
            return exits.push(edge);
        }
        let onward = self.onward(self.network.twin(edge)).into_iter();
        onward.filter(|&next| !self.network.is_minor(next)).for_each(|next| self.gather_exits(next, exits));
    }

    /// Whether fewer pairs of taxa are out of their preferred order when these exits are reversed.
    fn is_backward(&self, exits: &[HalfEdge], splits: &Splits) -> bool {
        let ranks = |exit: HalfEdge| splits.beyond(exit).iter().map(|&taxon| self.ranks[usize::from(taxon)]);
        let mut balance = 0;
        for (place, &early) in exits.iter().enumerate() {
            for late in exits[place + 1..].iter().flat_map(|&exit| ranks(exit)) {
                balance += ranks(early).map(|early| if early > late { 1 } else { -1 }).sum::<i64>();
            }
        }
        let [first, last] =
            [exits.first(), exits.last()].map(|exit| exit.and_then(|&exit| ranks(exit).min()));
        balance > 0 || balance == 0 && first > last
    }
}
