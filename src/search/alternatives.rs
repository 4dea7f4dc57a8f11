//! The best networks one move away from a given one.
//!
//! A search does not report these, since a climb from any of them leads on to a better network. But the data
//! may not tell them from it. They cost one fit for each move, and most of those fits are dropped early.

use super::moves::{hybrid_moves, local_moves};
use super::rules::Rules;
use super::trials::{Baseline, Scored, Trials, insert_among_best};
use crate::fit::Fitter;
use crate::network::Network;

/// At most `count` networks, best first. Each is `best` with a reticulation fewer, with a hybrid moved round
/// its cycle, or with a clade moved across one edge.
pub fn close_alternatives(fitter: &mut Fitter, rules: &Rules, best: &Scored, count: usize) -> Vec<Scored> {
    let (network, from) = (&best.network, Baseline::of(best));
    let moves = [hybrid_moves(network), local_moves(fitter, network, rules.space)].concat();
    let fewer = network.hybrids().map(|hybrid| network.without_minor_edges(|other| other == hybrid));
    let candidates: Vec<Network> =
        fewer.chain(moves.into_iter().map(|change| change.applied(network))).collect();

    let mut trials = Trials::new(fitter, rules);
    let mut seen = vec![Some(from.split_hash)];
    let mut closest: Vec<Scored> = Vec::new();
    for mut candidate in candidates {
        let hash = candidate.split_hash();
        let to_beat = closest.get(count - 1).map_or(f64::INFINITY, |last| last.score);
        if !seen.contains(&hash)
            && let Some(scored) = trials.attempt(&mut candidate, to_beat, from)
        {
            insert_among_best(&mut closest, scored, count);
        }
        seen.push(hash);
    }
    closest.iter_mut().for_each(|scored| scored.score = fitter.fit(&mut scored.network));
    closest
}
