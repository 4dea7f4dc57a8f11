//! From any rooted network to the binary semi-directed one with the same CFs.
//!
//! Polytomies are resolved with edges of length 0, and nodes with two edges are dropped.

use super::graph::{Role, add_lengths};
use super::{HalfEdge, Network, Outline, Rooted};
use crate::quartets::Taxa;

/// Bounds the depth of every walk through a network.
pub const MAX_NETWORK_TAXA: usize = 1000;
/// The most hybrids in one galled blob. The work grows as the fourth power of this.
pub const MAX_LEVEL: usize = 24;
/// The most hybrids and ports of any other blob, through which lineages are followed one step at a time.
const MAX_UNGALLED_LEVEL: usize = 10;
const MAX_UNGALLED_PORTS: usize = 60;
/// How far a hybrid's two γ may be from adding up to 1, since files round them.
const GAMMA_SLACK: f64 = 0.011;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum NetworkError {
    #[error("a network needs at least 4 taxa, and this one has {0}")]
    TooFewTaxa(usize),
    #[error("a network can have at most {MAX_NETWORK_TAXA} taxa, and as many hybrids")]
    TooLarge,
    #[error("a leaf has no name")]
    UnnamedLeaf,
    #[error("the taxon {0} is in the network twice")]
    RepeatedTaxon(String),
    #[error("a hybrid is its own ancestor, so the network cannot be rooted")]
    OwnAncestor,
    #[error("the hybrid {0} has more than two parents; write it as one hybrid above another")]
    TooManyParents(String),
    #[error("the cycles of {0} hybrids overlap, and at most {MAX_LEVEL} may")]
    LevelTooHigh(usize),
    #[error(
        "the cycles of {level} hybrids overlap, with {ports} clades round them. Where a hybrid lies on \
         another's cycle, as here, the limits are {MAX_UNGALLED_LEVEL} hybrids and {MAX_UNGALLED_PORTS} clades"
    )]
    TooEntangled { level: usize, ports: usize },
    #[error("an edge has the length {0}, but a length in coalescent units is 0 or more")]
    BadLength(f64),
    #[error("the two γ of the hybrid {0} are {1} and {2}, but must lie between 0 and 1 and add up to 1")]
    BadGamma(String, f64, f64),
}

/// A finished part of the network, hanging by a loose half.
#[derive(Clone, Copy)]
struct Hanging {
    half: HalfEdge,
    /// The edges of the file that lie above the half so far, if there are any.
    stem: Option<Option<f64>>,
}

impl Hanging {
    fn extended(self, stem: Option<Option<f64>>) -> Self {
        let both = self.stem.zip(stem).map(|(lower, upper)| add_lengths(lower, upper));
        Self { stem: both.or(self.stem).or(stem), ..self }
    }

    /// An edge that the file does not have resolves a polytomy.
    fn length(self) -> Option<f64> {
        self.stem.unwrap_or(Some(0.0))
    }
}

impl Network {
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

    /// Refuses a blob whose CFs would take too long to work out.
    pub fn check_size(&self) -> Result<(), NetworkError> {
        for blob in Outline::of(self).blobs() {
            let (level, ports) = (blob.level(), blob.ports.len());
            if !blob.is_galled() && (level > MAX_UNGALLED_LEVEL || ports > MAX_UNGALLED_PORTS) {
                return Err(NetworkError::TooEntangled { level, ports });
            }
            if level > MAX_LEVEL {
                return Err(NetworkError::LevelTooHigh(level));
            }
        }
        Ok(())
    }

    /// The network on those of its taxa that `keep` accepts, with the same CFs.
    pub fn restricted(&self, keep: impl Fn(&str) -> bool) -> Result<Self, NetworkError> {
        Self::from_rooted_keeping(&self.root_anywhere().rooted, keep)
    }
}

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

/// The place in `order` of the lowest node that every lineage passes. No CF depends on what is above.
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

/// For each edge that is on a cycle, a number that it shares with the edges of all cycles that overlap.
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

/// The inheritances of a hybrid's two edges, which add up to 1.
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

/// Builds the network from the leaves up to `order[0]`, which is then left out if it has two edges.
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
        parts.extend(taxon.map(|taxon| Hanging { half: network.leaf_edge(taxon), stem: None }));

        let beside_root = if node == order[0] { parts.pop() } else { None };
        let Some(below) = network.join_all(parts) else { continue };
        let mut hang =
            |edge: usize, part: Hanging| hanging[edge] = Some(part.extended(Some(rooted.edges[edge].length)));
        match (beside_root, &parents[node][..]) {
            (Some(last), _) => network.join(last.half, below.half, last.extended(below.stem).length()),
            (None, &[edge]) => hang(edge, below),
            (None, &[first, second]) => {
                let [down, left, right] = network.add_node();
                network.join(down, below.half, below.length());
                let [of_first, of_second] = gammas(rooted, node, [first, second])?;
                for (edge, half, gamma) in [(first, left, of_first), (second, right, of_second)] {
                    network.set_role(half, Role::Parent(gamma));
                    hang(edge, Hanging { half, stem: None });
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
            let [up, to_left, to_right] = self.add_node();
            self.join(to_left, left.half, left.length());
            self.join(to_right, right.half, right.length());
            Hanging { half: up, stem: None }
        })
    }
}
