//! The changes that are worth trying on a network.

use super::pulls::{Pull, pulls, strongest};
use crate::arrange::Arrange;
use crate::model::Fitter;
use crate::network::{HalfEdge, Network, Node};

/// An NNI between ordinary nodes is tried if its quartets have this share of the present ones' weight.
const CONTESTED: f64 = 0.5;
/// An edge shorter than this counts as 0, so the NNIs round it are tried first.
pub const COLLAPSED: f64 = 1e-4;

#[derive(Clone, Copy, Debug)]
pub enum Move {
    /// Between ordinary nodes, an NNI or a longer subtree move. At a cycle it takes a port in or
    /// out, or swaps two; next to the hybrid, that moves the origin or the target of a hybrid edge.
    Regraft {
        clade: HalfEdge,
        onto: HalfEdge,
    },
    /// To a neighbour of the hybrid, this flips a hybrid edge.
    Hybrid {
        hybrid: Node,
        to: Node,
        gamma: f64,
    },
    Add {
        donor: HalfEdge,
        recipient: HalfEdge,
        gamma: f64,
    },
}

impl Move {
    pub fn applied(self, network: &Network) -> Network {
        let mut changed = network.clone();
        self.apply(network, &mut changed);
        changed
    }

    /// Makes `changed` into `network` after this move, reusing its memory.
    pub fn apply(self, network: &Network, changed: &mut Network) {
        changed.clone_from(network);
        match self {
            Self::Regraft { clade, onto } => changed.regraft(clade, onto),
            Self::Hybrid { hybrid, to, gamma } => changed.move_hybrid(hybrid, to, gamma),
            Self::Add { donor, recipient, gamma } => {
                let added = changed.add_reticulation(donor, recipient, gamma);
                debug_assert!(added.is_ok(), "pulls go through ordinary nodes only");
            }
        }
    }
}

/// Every regraft across one edge, some of them several times over, with the edge that is crossed.
pub fn neighbours(network: &Network) -> impl Iterator<Item = (HalfEdge, HalfEdge, HalfEdge)> {
    let inner = |node: Node| network.taxon(node).is_none();
    let movable = network.nodes().filter(move |&node| inner(node) && !network.is_hybrid(node));
    let clades = movable.flat_map(|node| network.half_edges(node)).filter(|&clade| !network.in_cycle(clade));
    clades.flat_map(move |clade| {
        let crossed = network.siblings(clade).into_iter().filter(move |&edge| inner(network.across(edge)));
        crossed.flat_map(move |edge| network.siblings(network.twin(edge)).map(|onto| (clade, edge, onto)))
    })
}

/// The regrafts across one edge, but for NNIs that the quartets round the edge rule out.
pub fn local_moves(fitter: &mut Fitter, network: &Network) -> Vec<Move> {
    fitter.trace(network);
    let mut moves = Vec::new();
    for (clade, crossed, onto) in neighbours(network) {
        let entry = network.twin(crossed);
        let mut length = network.length(crossed).unwrap_or(0.0);
        if network.is_ordinary(clade.node()) && network.is_ordinary(entry.node()) {
            // One clade at one end of the edge makes both NNIs.
            if network.edge(crossed) != crossed || network.siblings(crossed)[0] != clade {
                continue;
            }
            let [left, right] = network.siblings(entry);
            let [ahead, _, behind] = fitter.block([clade, onto, if onto == left { right } else { left }]);
            if ahead > behind {
                length = 0.0;
            } else if ahead < CONTESTED * behind && length > COLLAPSED {
                continue;
            }
        }
        moves.push((length, Move::Regraft { clade, onto }));
    }
    moves.arrange_by(|first, second| first.0.total_cmp(&second.0));
    moves.into_iter().map(|(_, regraft)| regraft).collect()
}

/// The `count` shortest regrafts across two edges that start on, end on or cross a cycle. An edge of
/// length 0 hides no order, so what lies beyond it is as near as any neighbour.
pub fn leaps(network: &Network, count: usize) -> Vec<Move> {
    let mut leaps = Vec::new();
    for (clade, first, second) in neighbours(network) {
        let landing = network.across(second);
        let nodes = [clade.node(), second.node(), landing];
        if network.taxon(landing).is_none() && nodes.into_iter().any(|node| !network.is_ordinary(node)) {
            let length = [first, second].map(|edge| network.length(edge).unwrap_or(0.0)).iter().sum::<f64>();
            let edges = network.siblings(network.twin(second)).into_iter();
            let elsewhere = edges.filter(|&onto| network.across(onto) != clade.node());
            leaps.extend(elsewhere.map(|onto| (length, Move::Regraft { clade, onto })));
        }
    }
    leaps.arrange_by(|first, second| first.0.total_cmp(&second.0));
    leaps.into_iter().take(count).map(|(_, regraft)| regraft).collect()
}

/// Each hybrid, moved to each other node of its cycle.
pub fn hybrid_moves(network: &Network) -> Vec<Move> {
    let mut moves = Vec::new();
    for cycle in network.cycles() {
        moves.extend(cycle.ports.iter().enumerate().skip(1).map(|(place, port)| {
            // The new hybrid's minor edge is the one nearer to the old minor edge.
            let gamma = if 2 * place <= cycle.size() { 1.0 - cycle.gamma } else { cycle.gamma };
            Move::Hybrid { hybrid: cycle.hybrid(), to: port.node(), gamma }
        }));
    }
    moves
}

/// The most promising regrafts across several edges.
pub fn subtree_moves(fitter: &mut Fitter, network: &Network, count: usize) -> Vec<Move> {
    let mut pulls = pulls(fitter, network);
    pulls.retain(|pull| pull.steps > 1 && pull.ahead > CONTESTED * pull.behind);
    let chosen = strongest(pulls, count, |pull| pull.ahead / (pull.ahead + pull.behind));
    chosen.into_iter().map(|pull| Move::Regraft { clade: pull.clade, onto: pull.toward }).collect()
}

/// Which new reticulations to try.
#[derive(Clone, Copy, Debug)]
pub struct Additions {
    /// How many of the most promising.
    pub count: usize,
    pub largest_cycle: usize,
    /// Triangles leave the minor CFs equal, so nothing ranks them: all are tried, or none.
    pub triangles: bool,
}

impl Additions {
    pub fn list(self, fitter: &mut Fitter, network: &Network) -> Vec<Move> {
        let mut pulls = pulls(fitter, network);
        // The new hybrid must not point at another: its clade has to be able to lie below it.
        let mut last = None;
        pulls.retain(|pull| {
            let known = last.filter(|&(clade, _)| clade == pull.clade);
            let (_, descends) =
                *last.insert(known.unwrap_or_else(|| (pull.clade, network.descends(pull.clade))));
            descends && pull.steps + 3 <= self.largest_cycle
        });
        let is_triangle = |pull: &&Pull| pull.steps == 0 && pull.toward == network.siblings(pull.clade)[0];
        let triangles: Vec<Pull> =
            pulls.iter().filter(|pull| self.triangles && is_triangle(pull)).copied().collect();
        pulls.retain(|pull| pull.steps > 0);
        let chosen = strongest(pulls, self.count, |pull| pull.asymmetry).into_iter().chain(triangles);
        chosen
            .map(|pull| Move::Add { donor: pull.toward, recipient: pull.clade, gamma: pull.gamma() })
            .collect()
    }
}
