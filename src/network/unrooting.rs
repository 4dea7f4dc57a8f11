//! From any rooted network to the binary semi-directed one with the same CFs.
//!
//! The paper's "Phylogenetic networks" gets a semi-directed network by suppressing the root. Networks from files
//! need more than that, in these steps:
//!
//! 1. Whatever leads to no wanted taxon is dropped.
//! 2. So is all above the last stable ancestor, the lowest node that every path from the root to a leaf passes.
//! 3. The network is built from the leaves up. Nodes with two edges, such as the root, are suppressed, and
//!    polytomies are resolved with edges of length 0.
//!
//! A tree takes O(n log n) for n taxa, and each hybrid adds a walk round its cycle.

use super::graph::{Role, add_lengths};
use super::limits::{MAX_NETWORK_TAXA, NetworkError};
use super::{HalfEdge, Network, Rooted};
use crate::quartets::Taxa;

/// How far a hybrid's two γ may be from adding up to 1, since files round them.
const GAMMA_SLACK: f64 = 0.011;

/// A finished part of the network, with a loose half-edge at its top by which to join it to the rest.
#[derive(Clone, Copy)]
struct Hanging {
    half: HalfEdge,
    stem: Stem,
}

/// The rooted network's edges that lie end to end above a finished part. They will become one edge.
#[derive(Clone, Copy)]
enum Stem {
    /// There are none so far. If it stays so, the edge is a new one that resolves a polytomy.
    Empty,
    Edges {
        length: Option<f64>,
    },
}

impl Hanging {
    fn new(half: HalfEdge) -> Self {
        Self { half, stem: Stem::Empty }
    }

    /// The same part, with more edges on top of its stem.
    fn extended(self, above: Stem) -> Self {
        let stem = match (self.stem, above) {
            (Stem::Edges { length: lower }, Stem::Edges { length: upper }) => {
                Stem::Edges { length: add_lengths(lower, upper) }
            }
            (Stem::Empty, stem) | (stem, Stem::Empty) => stem,
        };
        Self { stem, ..self }
    }

    /// The length of the edge that joins this part to the rest.
    fn length(self) -> Option<f64> {
        match self.stem {
            Stem::Empty => Some(0.0),
            Stem::Edges { length } => length,
        }
    }
}

impl Network {
    /// The semi-directed network of a rooted one, or what is wrong with that.
    pub fn from_rooted(rooted: &Rooted) -> Result<Self, NetworkError> {
        Self::from_rooted_keeping(rooted, |_| true)
    }

    /// Leaves out the taxa whose names `keep` refuses, and what leads only to them.
    pub fn from_rooted_keeping(rooted: &Rooted, keep: impl Fn(&str) -> bool) -> Result<Self, NetworkError> {
        let order = rooted.top_down().ok_or(NetworkError::OwnAncestor)?;
        let mut lengths = rooted.edges.iter().filter_map(|edge| edge.length);
        if let Some(length) = lengths.find(|length| !(0.0..f64::INFINITY).contains(length)) {
            return Err(NetworkError::BadLength(length));
        }
        let mut children = rooted.child_edges();
        let leaves: Vec<usize> = (0..children.len())
            .filter(|&node| children[node].is_empty() && keep(&rooted.names[node]))
            .collect();
        let taxa = leaf_taxa(rooted, &leaves)?;

        // From the leaves up, keep the nodes and edges that lead to a kept leaf.
        let mut kept = vec![false; order.len()];
        leaves.iter().for_each(|&leaf| kept[leaf] = true);
        for &node in order.iter().rev() {
            children[node].retain(|&edge| kept[rooted.edges[edge].child]);
            kept[node] |= !children[node].is_empty();
        }
        let order: Vec<usize> = order.into_iter().filter(|&node| kept[node]).collect();
        let order = &order[last_stable_ancestor(rooted, &order, &children)..];
        let network = assemble(rooted, taxa, order, &children)?;
        network.check_size()?;
        Ok(network)
    }

    /// The network on those of its taxa that `keep` accepts, with the same CFs.
    pub fn restricted(&self, keep: impl Fn(&str) -> bool) -> Result<Self, NetworkError> {
        Self::from_rooted_keeping(&self.root_anywhere().rooted, keep)
    }
}

/// The names of the leaves, if they are distinct and neither too few nor too many.
fn leaf_taxa(rooted: &Rooted, leaves: &[usize]) -> Result<Taxa, NetworkError> {
    let mut names: Vec<&str> = leaves.iter().map(|&leaf| rooted.names[leaf].as_str()).collect();
    names.sort_by(Ord::cmp);
    if names.first() == Some(&"") {
        return Err(NetworkError::UnnamedLeaf);
    }
    if let Some(pair) = names.windows(2).find(|pair| pair[0] == pair[1]) {
        return Err(NetworkError::RepeatedTaxon(pair[0].to_owned()));
    }
    match names.len() {
        count @ 0..4 => Err(NetworkError::TooFewTaxa(count)),
        4..=MAX_NETWORK_TAXA => Ok(Taxa::new(names)),
        _ => Err(NetworkError::TooLarge),
    }
}

/// The place in `order` of the lowest node that every path from the root to a leaf passes. No CF depends on
/// what is above it.
///
/// Going down in topological order, an edge is *open* from its parent's turn until its child's. A node is on
/// every path if no edge is open but those into it, and no leaf has been passed.
fn last_stable_ancestor(rooted: &Rooted, order: &[usize], children: &[Vec<usize>]) -> usize {
    let mut arriving = vec![0; children.len()];
    let (mut open, mut stable) = (0, 0);
    for (place, &node) in order.iter().enumerate() {
        open -= arriving[node];
        if open == 0 {
            stable = place;
        }
        if children[node].is_empty() {
            break;
        }
        open += children[node].len();
        children[node].iter().for_each(|&edge| arriving[rooted.edges[edge].child] += 1);
    }
    stable
}

/// For each edge of the rooted network, a number for its blob, or `None` for a cut edge. Each hybrid's cycle
/// is walked, and cycles that share an edge get the same number.
fn number_blobs(rooted: &Rooted, order: &[usize], parents: &[Vec<usize>]) -> Vec<Option<usize>> {
    let mut ranks = vec![0; parents.len()];
    order.iter().enumerate().for_each(|(rank, &node)| ranks[node] = rank);
    let mut cycles: Vec<Option<usize>> = vec![None; rooted.edges.len()];
    let mut blobs_of_cycles: Vec<usize> = Vec::new();
    for &hybrid in order[1..].iter().filter(|&&node| parents[node].len() > 1) {
        let cycle = blobs_of_cycles.len();
        blobs_of_cycles.push(cycle);
        // Climb both sides, the lower first, until they meet.
        let mut edges = parents[hybrid].clone();
        let mut tops = [0, 1].map(|side| rooted.edges[edges[side]].parent);
        while tops[0] != tops[1] {
            let lower = usize::from(ranks[tops[1]] > ranks[tops[0]]);
            let Some(&edge) = parents[tops[lower]].first() else { break };
            edges.push(edge);
            tops[lower] = rooted.edges[edge].parent;
        }
        for other in edges.into_iter().filter_map(|edge| cycles[edge].replace(cycle)) {
            let overlapped = blobs_of_cycles[other];
            if overlapped != cycle {
                blobs_of_cycles.iter_mut().filter(|blob| **blob == overlapped).for_each(|blob| *blob = cycle);
            }
        }
    }
    cycles.into_iter().map(|cycle| cycle.map(|cycle| blobs_of_cycles[cycle])).collect()
}

/// The inheritances of a hybrid's two edges, made to add up to 1. One that is missing is the rest of the other.
fn gammas(rooted: &Rooted, hybrid: usize, edges: [usize; 2]) -> Result<[f64; 2], NetworkError> {
    let [left, right] = match edges.map(|edge| rooted.edges[edge].gamma) {
        [Some(left), Some(right)] => [left, right],
        [Some(left), None] => [left, 1.0 - left],
        [None, Some(right)] => [1.0 - right, right],
        [None, None] => [0.5, 0.5],
    };
    if !(left >= 0.0 && right >= 0.0 && (left + right - 1.0).abs() <= GAMMA_SLACK) {
        return Err(NetworkError::BadGamma(rooted.names[hybrid].clone(), left, right));
    }
    Ok([left, right].map(|gamma| gamma / (left + right)))
}

/// Builds the network from the leaves up. `order` has the nodes that are kept, each after its parents, so
/// `order[0]` is the root. `children` has each node's edges to those.
fn assemble(
    rooted: &Rooted,
    taxa: Taxa,
    order: &[usize],
    children: &[Vec<usize>],
) -> Result<Network, NetworkError> {
    let parents = rooted.parent_edges();
    if order[1..].iter().filter(|&&node| parents[node].len() > 1).count() > MAX_NETWORK_TAXA {
        return Err(NetworkError::TooLarge);
    }
    let blobs = number_blobs(rooted, order, &parents);
    let mut network = Network::unconnected(taxa);
    // For each edge of the rooted network, the finished part below it.
    let mut hanging: Vec<Option<Hanging>> = vec![None; rooted.edges.len()];
    for &node in order.iter().rev() {
        // A polytomy is resolved so that cycles which only touch there do not come to share an edge:
        // each blob's edges are joined first, and the blob that goes on upward takes the rest last.
        let upward = parents[node].first().and_then(|&edge| blobs[edge]).filter(|_| node != order[0]);
        let mut edges = children[node].clone();
        edges.sort_by_cached_key(|&edge| (upward.is_some() && blobs[edge] == upward, blobs[edge]));
        let by_blob =
            edges.chunk_by(|&first, &second| blobs[first].is_some() && blobs[first] == blobs[second]);
        let groups: Vec<Vec<Hanging>> =
            by_blob.map(|edges| edges.iter().filter_map(|&edge| hanging[edge]).collect()).collect();
        let mut parts = match &groups[..] {
            [only] => only.clone(),
            _ => groups.into_iter().filter_map(|group| network.join_all(group)).collect(),
        };
        let taxon = network.taxa().find(&rooted.names[node]).filter(|_| children[node].is_empty());
        parts.extend(taxon.map(|taxon| Hanging::new(network.leaf_edge(taxon))));

        // The root gets no node: its last part is joined straight to the others.
        let beside_root = if node == order[0] { parts.pop() } else { None };
        let Some(below) = network.join_all(parts) else { continue };
        let mut hang = |edge: usize, part: Hanging| {
            hanging[edge] = Some(part.extended(Stem::Edges { length: rooted.edges[edge].length }))
        };
        match (beside_root, &parents[node][..]) {
            (Some(last), _) => network.join(last.half, below.half, last.extended(below.stem).length()),
            (None, &[edge]) => hang(edge, below),
            (None, &[first, second]) => {
                let [down, left, right] = network.add_node();
                network.join(down, below.half, below.length());
                let [of_first, of_second] = gammas(rooted, node, [first, second])?;
                for (edge, half, gamma) in [(first, left, of_first), (second, right, of_second)] {
                    network.set_role(half, Role::Parent(gamma));
                    hang(edge, Hanging::new(half));
                }
            }
            (None, _) => return Err(NetworkError::TooManyParents(rooted.names[node].clone())),
        }
    }
    network.find_cycles();
    Ok(network)
}

impl Network {
    /// Hangs all the parts from one half, by as many new nodes as that takes.
    fn join_all(&mut self, parts: Vec<Hanging>) -> Option<Hanging> {
        parts.into_iter().reduce(|left, right| {
            // No node has been freed yet, so none is looked for.
            let [up, to_left, to_right] = self.put_node(self.node_bound());
            self.join(to_left, left.half, left.length());
            self.join(to_right, right.half, right.length());
            Hanging::new(up)
        })
    }
}
