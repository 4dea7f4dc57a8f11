//! The networks that differ from a given one only in which node of a cycle is the hybrid.
//!
//! They have the same undirected graph, but other directions of gene flow, and the data often tell them apart
//! only weakly. Each costs one thorough fit.

use super::moves::{Move, hybrid_moves};
use super::trials::Scored;
use crate::fit::Fitter;
use crate::network::{Network, Node};

/// Each such network that can be rooted, fitted, best first. With it come `[from, to]`: the node that
/// was the hybrid, and the node that now is. They need not be networks that a search would visit.
pub fn other_directions(fitter: &mut Fitter, network: &Network) -> Vec<([Node; 2], Scored)> {
    let mut directions = Vec::new();
    for change in hybrid_moves(network) {
        let mut moved = change.applied(network);
        if let Move::Hybrid { hybrid, to, .. } = change
            && moved.is_hybrid(to)
            && moved.can_be_rooted()
            && moved.check_size().is_ok()
        {
            let score = fitter.fit_afresh(&mut moved);
            directions.push(([hybrid, to], Scored { network: moved, score }));
        }
    }
    directions.sort_by(|first, second| first.1.score.total_cmp(&second.1.score));
    directions
}
