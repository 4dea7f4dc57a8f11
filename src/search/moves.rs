//! The changes that are worth trying on a network.

use super::Space;
use super::residuals::{Residual, residuals, strongest};
use super::trials::Trials;
use crate::fit::Fitter;
use crate::network::{Group, HalfEdge, Lineage, Network, Node};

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
                debug_assert!(added.is_ok(), "a residual leads to another edge");
            }
        }
    }
}

/// Every regraft across one edge, some of them several times over, with the edge that is crossed.
///
/// Moving clades makes every NNI but those round an edge that has only cycles' edges beside it. Such an
/// NNI may join two blobs into one, so it is no move among level-1 networks.
pub fn neighbours(network: &Network, space: Space) -> impl Iterator<Item = (HalfEdge, HalfEdge, HalfEdge)> {
    let inner = |node: Node| network.taxon(node).is_none();
    let is_among_cycles = |half: HalfEdge| {
        !network.is_hybrid(half.node())
            && network.siblings(half).into_iter().all(|beside| network.in_cycle(beside))
    };
    let may_cross = move |moved: HalfEdge, edge: HalfEdge| {
        let stands_for_all = || network.edge(edge) == edge && network.siblings(edge)[0] == moved;
        let needs_it = || stands_for_all() && is_among_cycles(edge) && is_among_cycles(network.twin(edge));
        inner(network.across(edge)) && (!network.in_cycle(moved) || space == Space::Galled && needs_it())
    };
    let movable = network.nodes().filter(move |&node| inner(node) && !network.is_hybrid(node));
    let regrafts = movable.flat_map(|node| network.half_edges(node)).flat_map(move |moved| {
        let crossed = network.siblings(moved).into_iter().filter(move |&edge| may_cross(moved, edge));
        crossed.flat_map(move |edge| network.siblings(network.twin(edge)).map(|onto| (moved, edge, onto)))
    });
    regrafts.filter(|&(moved, _, onto)| network.across(onto) != moved.node())
}

/// The regrafts across one edge, but for NNIs that the quartets round the edge rule out.
pub fn local_moves(fitter: &mut Fitter, network: &Network, space: Space) -> Vec<Move> {
    fitter.trace(network);
    let mut moves = Vec::new();
    for (clade, crossed, onto) in neighbours(network, space) {
        let entry = network.twin(crossed);
        let mut length = network.length(crossed).unwrap_or(0.0);
        if network.is_ordinary(clade.node()) && network.is_ordinary(entry.node()) {
            // One clade at one end of the edge makes both NNIs.
            if network.edge(crossed) != crossed || network.siblings(crossed)[0] != clade {
                continue;
            }
            let [left, right] = network.siblings(entry);
            let beside = network.siblings(crossed)[1];
            let sides = [clade, onto, if onto == left { right } else { left }, beside]
                .map(|cut| Lineage::new(fitter.outline(), Group::from(fitter.outline().span(cut)), 0));
            let [ahead, _, behind] = fitter.block(sides.each_ref());
            if ahead > behind {
                length = 0.0;
            } else if ahead < CONTESTED * behind && length > COLLAPSED {
                continue;
            }
        }
        moves.push((length, Move::Regraft { clade, onto }));
    }
    moves.sort_by(|first, second| first.0.total_cmp(&second.0));
    moves.into_iter().map(|(_, regraft)| regraft).collect()
}

/// The `count` shortest regrafts across two edges that start on, end on or cross a cycle. An edge of
/// length 0 hides no order, so what lies beyond it is as near as any neighbour.
pub fn leaps(network: &Network, count: usize) -> Vec<Move> {
    let mut leaps = Vec::new();
    for (clade, first, second) in neighbours(network, Space::Level1) {
        let landing = network.across(second);
        let nodes = [clade.node(), second.node(), landing];
        if network.taxon(landing).is_none() && nodes.into_iter().any(|node| !network.is_ordinary(node)) {
            let length = [first, second].map(|edge| network.length(edge).unwrap_or(0.0)).iter().sum::<f64>();
            let edges = network.siblings(network.twin(second)).into_iter();
            let elsewhere = edges.filter(|&onto| network.across(onto) != clade.node());
            leaps.extend(elsewhere.map(|onto| (length, Move::Regraft { clade, onto })));
        }
    }
    leaps.sort_by(|first, second| first.0.total_cmp(&second.0));
    leaps.into_iter().take(count).map(|(_, regraft)| regraft).collect()
}

/// The origin of each hybrid edge, moved across two edges. One step often lands where it may not stay:
/// beside another origin.
pub fn origin_moves(network: &Network) -> Vec<Move> {
    let onward = |edge: HalfEdge| {
        let entry = network.twin(edge);
        network.half_edges(entry.node()).filter(move |&next| next != entry && !network.is_hybrid_edge(next))
    };
    let mut moves = Vec::new();
    for origin in
        network.hybrids().flat_map(|hybrid| network.parents(hybrid)).map(|parent| network.twin(parent))
    {
        let edges = network.siblings(origin).into_iter().flat_map(onward).flat_map(onward);
        moves.extend(edges.map(|onto| Move::Regraft { clade: origin, onto }));
    }
    moves
}

/// Each clade round a cycle, moved to below its hybrid. However far round it lies, the hybrid's genes
/// pass it, so it may well share their ancestry.
pub fn recipient_moves(network: &Network) -> Vec<Move> {
    let mut moves = Vec::new();
    for cycle in network.cycles() {
        let clades = cycle.ports[1..].iter().filter(|&&port| !network.in_cycle(port));
        moves.extend(clades.map(|&clade| Move::Regraft { clade, onto: cycle.recipient() }));
    }
    moves
}

/// Each hybrid, moved to each other node of its cycle that has a cut edge.
pub fn hybrid_moves(network: &Network) -> Vec<Move> {
    let mut moves = Vec::new();
    for cycle in network.cycles() {
        moves.extend(
            cycle.ports.iter().enumerate().skip(1).filter(|&(_, &port)| !network.in_cycle(port)).map(
                |(place, port)| {
                    // The new hybrid's minor edge is the one nearer to the old minor edge.
                    let gamma = if 2 * place <= cycle.ports.len() { 1.0 - cycle.gamma } else { cycle.gamma };
                    Move::Hybrid { hybrid: cycle.hybrid(), to: port.node(), gamma }
                },
            ),
        );
    }
    moves
}

/// The most promising regrafts across several edges.
pub fn subtree_moves(fitter: &mut Fitter, network: &Network, space: Space, count: usize) -> Vec<Move> {
    let mut residuals = residuals(fitter, network, space);
    residuals.retain(|residual| residual.steps > 1 && residual.ahead > CONTESTED * residual.behind);
    let chosen = strongest(residuals, count, |residual| residual.ahead / (residual.ahead + residual.behind));
    chosen
        .into_iter()
        .map(|residual| Move::Regraft { clade: residual.clade, onto: residual.toward })
        .collect()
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
    pub fn list(self, trials: &mut Trials, network: &Network) -> Vec<Move> {
        let space = trials.rules.space;
        let mut residuals = residuals(trials.fitter, network, space);
        // The new hybrid must not point at another, nor take its major edge from another's origin.
        let can_receive = |clade| {
            network.descends(clade)
                && network.siblings(clade).into_iter().all(|edge| !network.is_hybrid_edge(edge))
        };
        let mut last = None;
        residuals.retain(|residual| {
            let known = last.filter(|&(clade, _)| clade == residual.clade);
            let (_, can) =
                *last.insert(known.unwrap_or_else(|| (residual.clade, can_receive(residual.clade))));
            can && residual.steps + 3 <= self.largest_cycle
        });
        let add = |residual: &Residual| Move::Add {
            donor: residual.toward,
            recipient: residual.clade,
            gamma: residual.gamma(),
        };
        let is_triangle = |residual: &&Residual| {
            residual.toward == network.siblings(residual.clade)[0]
                && network.is_ordinary(residual.clade.node())
        };
        let triangles: Vec<Move> =
            residuals.iter().filter(|_| self.triangles).filter(is_triangle).map(add).collect();
        residuals.retain(|residual| residual.steps > 0);

        // A new cycle can make another's own cycle too small, so some are listed to spare.
        let is_galled = space == Space::Galled;
        let ranked = strongest(residuals, if is_galled { 4 * self.count } else { self.count }, |residual| {
            residual.asymmetry
        });
        let allowed =
            ranked.iter().map(add).filter(|addition| !is_galled || trials.admits(&addition.applied(network)));
        allowed.take(self.count).chain(triangles).collect()
    }
}
