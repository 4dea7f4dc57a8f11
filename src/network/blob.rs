//! A blob, taken apart into a forest, so that lineages can be followed through it as through trees.
//!
//! The paper needs none of this, since its blobs are single cycles. It takes one pass over the blob, and
//! O(level²) to pair the feet.
//!
//! Cut both edges into every hybrid. What is left is one tree below each hybrid, and one that is
//! below none: the *skeleton*. Each hybrid edge hangs from its tree as a leaf, called a *foot*.
//!
//! ```text
//!    A   B   C   D          A   B   C   D
//!    |   |   |   |          |   |   |   |
//!    o---o---o---o          o---o---o---o       the skeleton, with four fixed ports
//!     \         /          /             \
//!      `-->H<--'        foot             foot
//!          |
//!          E                      H--E          the tree below the hybrid
//! ```
//!
//! The nodes and feet of the forest are its *vertices*. A port on the skeleton is *fixed*: a gene that comes
//! in there meets no hybrid, so its path is not left to chance.
//!
//! The blob is *galled* if each tree below a hybrid is that hybrid alone, as here. Its ports are then the
//! fixed ones, followed by one for each hybrid.

use super::{HalfEdge, Network, Node};

/// A node of the forest, or a foot. Vertices are known by their places in [`Blob::vertices`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vertex {
    /// Where the skeleton hangs from. No CF depends on which of its nodes that is.
    Root,
    /// A vertex that hangs from the vertex `parent`. The `edge` between them is seen from the parent.
    Child { parent: usize, edge: HalfEdge },
    /// The top of a hybrid's tree, with the vertices of its two feet. `edge` is the hybrid edge of the first
    /// foot, seen from its origin.
    Hybrid { feet: [usize; 2], edge: HalfEdge },
}

/// A cut edge at a blob.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Port {
    /// The cut edge, seen from the blob.
    pub edge: HalfEdge,
    /// The vertex that it is at.
    pub vertex: usize,
}

/// One blob's forest. It can be filled again and again, so that taking a blob apart allocates nothing.
#[derive(Debug, Default)]
pub struct Blob {
    /// Tree by tree, the skeleton first, and each in preorder. A hybrid comes after both its feet.
    pub vertices: Vec<Vertex>,
    /// In the order of their vertices.
    pub ports: Vec<Port>,
    /// How many of the vertices are the skeleton's.
    pub skeleton: usize,
    /// How many of the ports are on the skeleton. A lineage from one of these has no choice to make.
    pub fixed_ports: usize,
    /// In the order of their vertices.
    feet: Vec<Foot>,
}

#[derive(Clone, Copy, Debug)]
struct Foot {
    hybrid: Node,
    vertex: usize,
}

impl Clone for Blob {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, source: &Self) {
        self.vertices.clone_from(&source.vertices);
        self.ports.clone_from(&source.ports);
        self.feet.clone_from(&source.feet);
        (self.skeleton, self.fixed_ports) = (source.skeleton, source.fixed_ports);
    }
}

impl Blob {
    /// The number of its hybrids.
    pub fn level(&self) -> usize {
        self.feet.len() / 2
    }

    /// Whether the edge below every hybrid is a cut edge.
    pub fn is_galled(&self) -> bool {
        self.vertices.len() == self.skeleton + self.level()
    }

    /// The vertex above one in its tree, or that one itself if it is the tree's top.
    pub fn parent(&self, vertex: usize) -> usize {
        if let Vertex::Child { parent, .. } = self.vertices[vertex] { parent } else { vertex }
    }

    /// The vertices on the path between two of one tree, with those two, in no order.
    pub fn path(&self, ends: [usize; 2]) -> impl Iterator<Item = usize> {
        // A parent comes before its children, so the later of two vertices is never above the other.
        let climb = |&[first, second]: &[usize; 2]| {
            (first != second).then(|| [self.parent(first.max(second)), first.min(second)])
        };
        std::iter::successors(Some(ends), climb).map(|[first, second]| first.max(second))
    }

    /// Fills this with the blob that holds `node`, in a network that can be rooted.
    pub(super) fn take_apart(&mut self, network: &Network, mut node: Node) {
        // A tree that turns out to have a hybrid at its top is not the skeleton: go on upward.
        while let Err(hybrid) = self.start_at(network, node) {
            node = network.across(network.minor_edge(hybrid));
        }
        (self.skeleton, self.fixed_ports) = (self.vertices.len(), self.ports.len());
        let mut next = 0;
        // A hybrid's tree is grown when its second foot is met. That may add more feet to the list.
        while let Some(&Foot { hybrid, vertex: second }) = self.feet.get(next) {
            if let Some(&Foot { vertex: first, .. }) =
                self.feet[..next].iter().find(|foot| foot.hybrid == hybrid)
                && let Vertex::Child { edge, .. } = self.vertices[first]
            {
                self.vertices.push(Vertex::Hybrid { feet: [first, second], edge });
                let grown = self.grow(network, &[network.child_edge(hybrid)]);
                debug_assert!(grown.is_ok(), "no tree holds two hybrids");
            }
            next += 1;
        }
    }

    /// Starts afresh, with the tree that holds `root` as the skeleton. If that tree is below a hybrid, it is
    /// not the skeleton, and the error is that hybrid.
    fn start_at(&mut self, network: &Network, root: Node) -> Result<(), Node> {
        self.vertices.clear();
        self.ports.clear();
        self.feet.clear();
        if network.is_hybrid(root) {
            return Err(root);
        }
        self.vertices.push(Vertex::Root);
        self.grow(network, &[0, 1, 2].map(|slot| HalfEdge::new(root, slot)))
    }

    /// Adds all that hangs from the newest vertex by these edges. The error is a hybrid that is met from below.
    fn grow(&mut self, network: &Network, edges: &[HalfEdge]) -> Result<(), Node> {
        let parent = self.vertices.len() - 1;
        if let Some(&edge) = edges.iter().find(|&&edge| !network.in_cycle(edge)) {
            self.ports.push(Port { edge, vertex: parent });
        }
        for &edge in edges.iter().filter(|&&edge| network.in_cycle(edge)) {
            let entry = network.twin(edge);
            self.vertices.push(Vertex::Child { parent, edge });
            if network.is_parent(entry) {
                self.feet.push(Foot { hybrid: entry.node(), vertex: self.vertices.len() - 1 });
            } else if network.is_hybrid(entry.node()) {
                return Err(entry.node());
            } else {
                self.grow(network, &network.siblings(entry))?;
            }
        }
        Ok(())
    }
}
