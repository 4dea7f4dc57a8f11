//! The moves of the search, and the lists of those that are worth fitting on a network.
//!
//! Most are *regrafts*: a clade is cut off with the node that it hangs from, and that node is put in the middle
//! of another edge. Across one edge, this is a nearest-neighbour interchange (NNI).
//!
//! ```text
//!    X                C             B            C
//!     \ clade        / onto          \          /
//!      o------------o        =>       o--------o
//!     /   crossed    \               /          \
//!    B                D             D            X
//! ```
//!
//! What is moved may be a hybrid edge as well as a clade. So regrafts make three of the paper's five moves
//! (S1 Text, "Heuristic search in the space of networks"): the NNI, and moving a hybrid edge's origin or target.
//!
//! A list may hold moves whose results the rules refuse, or that cannot be rooted. Those are weeded out when
//! they are tried. New reticulations are listed in `additions.rs`.

use super::residuals::{residuals, strongest};
use super::rules::Space;
use super::tuning::{COLLAPSED_LENGTH, MIN_QUARTET_SUPPORT};
use crate::fit::Fitter;
use crate::network::{HalfEdge, Lineage, Network, Node};

/// A change of topology. Its nodes and half-edges are those of the network for which it was listed.
#[derive(Clone, Copy, Debug)]
pub enum Move {
    /// Moves what is beyond `clade` to the middle of `onto`. At a cycle, this puts a clade on it, takes one
    /// off, or swaps two. Next to the hybrid, that amounts to moving a hybrid edge's origin or target.
    Regraft { clade: HalfEdge, onto: HalfEdge },
    /// Makes another node of a hybrid's cycle the hybrid: see [`Network::move_hybrid`]. If the two are
    /// neighbours, this is the paper's change of direction of a hybrid edge.
    Hybrid { hybrid: Node, to: Node, gamma: f64 },
    /// Adds a reticulation: see [`Network::add_reticulation`].
    Add { donor: HalfEdge, recipient: HalfEdge, gamma: f64 },
}

impl Move {
    /// A copy of `network` after this move.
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

/// A regraft across one edge, with the names of the picture above.
#[derive(Clone, Copy, Debug)]
pub struct Neighbour {
    /// This and `crossed` are seen from the node that moves.
    pub clade: HalfEdge,
    pub crossed: HalfEdge,
    /// This is seen from the far end of `crossed`.
    pub onto: HalfEdge,
}

impl Neighbour {
    pub fn regraft(self) -> Move {
        Move::Regraft { clade: self.clade, onto: self.onto }
    }
}

/// Every regraft across one edge. Several of them may give the same network.
pub fn neighbours(network: &Network, space: Space) -> impl Iterator<Item = Neighbour> {
    let movable = network.nodes().filter(|&node| network.taxon(node).is_none() && !network.is_hybrid(node));
    let regrafts = movable.flat_map(|node| network.half_edges(node)).flat_map(move |clade| {
        let edges = network.siblings(clade).into_iter();
        edges.filter(move |&crossed| may_cross(network, space, clade, crossed)).flat_map(move |crossed| {
            network.siblings(network.twin(crossed)).map(|onto| Neighbour { clade, crossed, onto })
        })
    });
    // Round a 2-cycle, `onto` can lead back to the node that moves.
    regrafts.filter(|neighbour| network.across(neighbour.onto) != neighbour.clade.node())
}

/// Whether to list the regrafts of one edge at a node across another.
///
/// Moving cut edges makes every NNI, except round an edge whose four neighbours all lie on cycles. There an
/// edge of a cycle has to move. That may join two blobs into one, so it is no move among level-1 networks.
fn may_cross(network: &Network, space: Space, moved: HalfEdge, crossed: HalfEdge) -> bool {
    let far_end = network.twin(crossed);
    let has_only_cycles_beside = |end: HalfEdge| {
        !network.is_hybrid(end.node()) && network.siblings(end).into_iter().all(|edge| network.in_cycle(edge))
    };
    if network.taxon(far_end.node()).is_some() {
        return false;
    }
    !network.in_cycle(moved)
        || space == Space::Galled
            && is_representative(network, moved, crossed)
            && has_only_cycles_beside(crossed)
            && has_only_cycles_beside(far_end)
}

/// Moving any one of the four edges round `crossed` makes both of its NNIs. This is true of just one of the
/// four, so that each NNI need be listed only once.
fn is_representative(network: &Network, moved: HalfEdge, crossed: HalfEdge) -> bool {
    network.edge(crossed) == crossed && network.siblings(crossed)[0] == moved
}

/// The regrafts across one edge, with the shortest edges first, since those are the likeliest to be wrong.
///
/// Away from cycles, the observed quartets round the edge can judge an NNI without a fit. One that they
/// favour is listed among the first, and one that they are clearly against is left out.
pub fn local_moves(fitter: &mut Fitter, network: &Network, space: Space) -> Vec<Move> {
    fitter.trace(network);
    let mut moves = Vec::new();
    for neighbour in neighbours(network, space) {
        let Neighbour { clade, crossed, onto } = neighbour;
        let far_end = network.twin(crossed);
        let mut length = network.length(crossed).unwrap_or(0.0);
        if network.is_ordinary(clade.node()) && network.is_ordinary(far_end.node()) {
            if !is_representative(network, clade, crossed) {
                continue;
            }
            let ([_, sister], [left, right]) = (network.siblings(crossed), network.siblings(far_end));
            let beside_onto = if onto == left { right } else { left };
            let sides = [clade, onto, beside_onto, sister].map(|cut| Lineage::beyond(fitter.outline(), cut));
            let [with_onto, _, with_sister] = fitter.block(sides.each_ref());
            if with_onto > with_sister {
                length = 0.0;
            } else if with_onto < MIN_QUARTET_SUPPORT * with_sister && length > COLLAPSED_LENGTH {
                continue;
            }
        }
        moves.push((length, neighbour.regraft()));
    }
    shortest_first(moves).collect()
}

/// The `count` shortest regrafts across two edges that start on, end on or cross a cycle.
///
/// Where an edge has a length of about 0, the order of its two ends hardly matters to the score. A regraft
/// across it alone then gains nothing, although one that goes a step further may.
pub fn two_edge_regrafts(network: &Network, count: usize) -> Vec<Move> {
    let length = |edge| network.length(edge).unwrap_or(0.0);
    let mut moves = Vec::new();
    // Asking for level-1 neighbours keeps to those that move a cut edge, in either space.
    for Neighbour { clade, crossed: first, onto: second } in neighbours(network, Space::Level1) {
        let landing = network.across(second);
        let nodes = [clade.node(), second.node(), landing];
        if network.taxon(landing).is_none() && nodes.into_iter().any(|node| !network.is_ordinary(node)) {
            let distance = length(first) + length(second);
            let edges = network.siblings(network.twin(second)).into_iter();
            let elsewhere = edges.filter(|&onto| network.across(onto) != clade.node());
            moves.extend(elsewhere.map(|onto| (distance, Move::Regraft { clade, onto })));
        }
    }
    shortest_first(moves).take(count).collect()
}

/// Sorts moves by the lengths that come with them. Those that tie keep their order.
fn shortest_first(mut moves: Vec<(f64, Move)>) -> impl Iterator<Item = Move> {
    moves.sort_by(|(first, _), (second, _)| first.total_cmp(second));
    moves.into_iter().map(|(_, change)| change)
}

/// The origin of each hybrid edge, moved across two edges. Where cycles overlap, a move across one edge
/// often ends in a network that the rules refuse, so a climb could not get there in two steps.
pub fn origin_moves(network: &Network) -> Vec<Move> {
    let onward = |edge: HalfEdge| {
        let entry = network.twin(edge);
        network.half_edges(entry.node()).filter(move |&next| next != entry && !network.is_hybrid_edge(next))
    };
    let mut moves = Vec::new();
    for parent in network.hybrids().flat_map(|hybrid| network.parents(hybrid)) {
        let origin = network.twin(parent);
        let edges = network.siblings(origin).into_iter().flat_map(onward).flat_map(onward);
        moves.extend(edges.map(|onto| Move::Regraft { clade: origin, onto }));
    }
    moves
}

/// Each clade round a cycle, moved to below its hybrid. However far round the cycle a clade lies, some of
/// the hybrid's genes pass it, so it may well be of hybrid origin too.
pub fn recipient_moves(network: &Network) -> Vec<Move> {
    let mut moves = Vec::new();
    for cycle in network.cycles() {
        let clades = cycle.ports[1..].iter().filter(|&&port| !network.in_cycle(port));
        moves.extend(clades.map(|&clade| Move::Regraft { clade, onto: cycle.recipient() }));
    }
    moves
}

/// The reverse: each clade two nodes below a hybrid, moved out onto either of its parent edges. A recipient that is
/// too large is resolved to suit the gene flow, so no move across one edge leads out of it.
pub fn departures(network: &Network) -> Vec<Move> {
    let below = |edge: HalfEdge| {
        let entry = network.twin(edge);
        network.is_ordinary(entry.node()).then(|| network.siblings(entry)).into_iter().flatten()
    };
    let of_hybrid = |hybrid: Node| {
        let clades = below(network.child_edge(hybrid)).flat_map(below);
        clades.flat_map(move |clade| network.parents(hybrid).map(|onto| Move::Regraft { clade, onto }))
    };
    network.hybrids().flat_map(of_hybrid).collect()
}

/// Each hybrid, moved to each other node of its cycle that has a cut edge.
pub fn hybrid_moves(network: &Network) -> Vec<Move> {
    let mut moves = Vec::new();
    for cycle in network.cycles() {
        for (place, port) in
            cycle.ports.iter().enumerate().skip(1).filter(|&(_, &port)| !network.in_cycle(port))
        {
            // This γ is for the edge that leads on round the cycle, toward the old major edge. In the first
            // half of the cycle that edge becomes the major one, and in the second half the minor one.
            let is_in_first_half = 2 * place <= cycle.ports.len();
            let gamma = if is_in_first_half { 1.0 - cycle.gamma } else { cycle.gamma };
            moves.push(Move::Hybrid { hybrid: cycle.hybrid(), to: port.node(), gamma });
        }
    }
    moves
}

/// The `count` most promising regrafts across several edges. They are ranked by the share of the quartets
/// on the way that pair the clade with its new place rather than with its old one.
pub fn distant_regrafts(fitter: &mut Fitter, network: &Network, space: Space, count: usize) -> Vec<Move> {
    let mut residuals = residuals(fitter, network, space);
    residuals.retain(|residual| residual.steps > 1 && residual.ahead > MIN_QUARTET_SUPPORT * residual.behind);
    let chosen = strongest(residuals, count, |residual| residual.ahead / (residual.ahead + residual.behind));
    chosen
        .into_iter()
        .map(|residual| Move::Regraft { clade: residual.clade, onto: residual.toward })
        .collect()
}
