//! From any rooted network to the semi-directed level-1 one with the same CFs.
//!
//! Polytomies are resolved with edges of length 0, and nodes with two edges are dropped.

use super::graph::{Role, add_lengths};
use super::{HalfEdge, Network, Rooted};
use crate::arrange::Arrange;
use crate::quartets::Taxa;

/// Bounds the depth of every walk through a network.
pub const MAX_NETWORK_TAXA: usize = 1000;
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
    #[error("the network is not level-1: the hybrid {0} has more than two parents")]
    TooManyParents(String),
    #[error("the network is not level-1: the cycles of the hybrids {0} and {1} share an edge")]
    SharedEdge(String, String),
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

/// A cycle of the rooted network: the edges of its two sides, each from the hybrid up to `top`.
struct Sides {
    hybrid: usize,
    top: usize,
    edges: [Vec<usize>; 2],
    gammas: [f64; 2],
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
        let cycles = find_cycles(rooted, order)?;
        Ok(assemble(rooted, taxa, order, &children, &cycles))
    }

    /// The network on those of its taxa that `keep` accepts, with the same CFs.
    pub fn restricted(&self, keep: impl Fn(&str) -> bool) -> Result<Self, NetworkError> {
        Self::from_rooted_keeping(&self.root_anywhere().rooted, keep)
    }
}

fn leaf_taxa(rooted: &Rooted, leaves: &[usize]) -> Result<Taxa, NetworkError> {
    let mut names: Vec<&str> = leaves.iter().map(|&leaf| rooted.names[leaf].as_str()).collect();
    names.arrange_by(Ord::cmp);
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

fn find_cycles(rooted: &Rooted, order: &[usize]) -> Result<Vec<Sides>, NetworkError> {
    let parents = rooted.parent_edges();
    let mut ranks = vec![0; parents.len()];
    order.iter().enumerate().for_each(|(rank, &node)| ranks[node] = rank);
    let mut owners: Vec<Option<usize>> = vec![None; rooted.edges.len()];
    let mut cycles = Vec::new();
    for &hybrid in order[1..].iter().filter(|&&node| parents[node].len() > 1) {
        let name = || rooted.names[hybrid].clone();
        let &[first, second] = &parents[hybrid][..] else { return Err(NetworkError::TooManyParents(name())) };
        if cycles.len() == MAX_NETWORK_TAXA {
            return Err(NetworkError::TooLarge);
        }
        let mut edges = [vec![first], vec![second]];
        let mut tops = [first, second].map(|edge| rooted.edges[edge].parent);
        while tops[0] != tops[1] {
            let lower = usize::from(ranks[tops[1]] > ranks[tops[0]]);
            let &edge = parents[tops[lower]].first().ok_or(NetworkError::OwnAncestor)?;
            edges[lower].push(edge);
            tops[lower] = rooted.edges[edge].parent;
        }
        for &edge in edges.iter().flatten() {
            if let Some(other) = owners[edge].replace(hybrid) {
                return Err(NetworkError::SharedEdge(rooted.names[other].clone(), name()));
            }
        }
        let [left, right] = match [first, second].map(|edge| rooted.edges[edge].gamma) {
            [Some(left), Some(right)] => [left, right],
            [Some(left), None] => [left, 1.0 - left],
            [None, Some(right)] => [1.0 - right, right],
            [None, None] => [0.5, 0.5],
        };
        if !(left >= 0.0 && right >= 0.0 && (left + right - 1.0).abs() <= GAMMA_SLACK) {
            return Err(NetworkError::BadGamma(name(), left, right));
        }
        cycles.push(Sides {
            hybrid,
            top: tops[0],
            edges,
            gammas: [left, right].map(|gamma| gamma / (left + right)),
        });
    }
    Ok(cycles)
}

fn assemble(
    rooted: &Rooted,
    taxa: Taxa,
    order: &[usize],
    children: &[Vec<usize>],
    cycles: &[Sides],
) -> Network {
    let mut network = Network::unconnected(taxa);
    let mut in_cycle = vec![false; rooted.edges.len()];
    let mut topped: Vec<Vec<&Sides>> = vec![Vec::new(); children.len()];
    for cycle in cycles {
        cycle.edges.iter().flatten().for_each(|&edge| in_cycle[edge] = true);
        topped[cycle.top].push(cycle);
    }
    let mut below: Vec<Option<Hanging>> = vec![None; children.len()];
    for &node in order.iter().rev() {
        let cuts = children[node].iter().filter(|&&edge| !in_cycle[edge]).map(|&edge| rooted.edges[edge]);
        let mut parts: Vec<Hanging> =
            cuts.filter_map(|edge| Some(below[edge.child]?.extended(Some(edge.length)))).collect();
        parts.extend(topped[node].iter().map(|cycle| network.close_cycle(rooted, cycle, &below)));
        if children[node].is_empty() {
            let taxon = network.taxa().find(&rooted.names[node]);
            parts.extend(taxon.map(|taxon| Hanging { half: network.leaf_edge(taxon), stem: None }));
        }
        let beside_root = if node == order[0] { parts.pop() } else { None };
        below[node] = parts.into_iter().reduce(|left, right| network.fork(left, right));
        match (beside_root, below[node]) {
            (Some(last), Some(rest)) => network.join(last.half, rest.half, last.extended(rest.stem).length()),
            (Some(top_of_cycle), None) => drop(network.suppress(top_of_cycle.half)),
            (None, _) => {}
        }
    }
    network
}

impl Network {
    fn fork(&mut self, left: Hanging, right: Hanging) -> Hanging {
        let [up, to_left, to_right] = self.add_node();
        self.join(to_left, left.half, left.length());
        self.join(to_right, right.half, right.length());
        Hanging { half: up, stem: None }
    }

    fn close_cycle(&mut self, rooted: &Rooted, cycle: &Sides, below: &[Option<Hanging>]) -> Hanging {
        let (_, parents) = self.ring_node(below[cycle.hybrid]);
        let (up, from_top) = self.ring_node(None);
        for side in 0..2 {
            self.set_role(parents[side], Role::Parent(cycle.gammas[side]));
            let (mut loose, mut length) = (parents[side], None);
            for edge in cycle.edges[side].iter().map(|&edge| rooted.edges[edge]) {
                length = add_lengths(length, edge.length);
                if edge.parent != cycle.top && below[edge.parent].is_some() {
                    let (_, [down, onward]) = self.ring_node(below[edge.parent]);
                    self.join(loose, down, length.take());
                    loose = onward;
                }
            }
            self.join(loose, from_top[side], length);
        }
        Hanging { half: up, stem: None }
    }

    /// A node for a cycle, with its port and its two loose halves on the ring.
    fn ring_node(&mut self, hanging: Option<Hanging>) -> (HalfEdge, [HalfEdge; 2]) {
        let [port, first, second] = self.add_node();
        if let Some(hanging) = hanging {
            self.join(port, hanging.half, hanging.length());
        }
        self.set_role(first, Role::Ring);
        self.set_role(second, Role::Ring);
        (port, [first, second])
    }
}
