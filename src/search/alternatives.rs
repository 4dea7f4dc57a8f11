//! The best networks one move away from a given one. A climb leaves these behind, since each leads on to
//! a better; but the data may not tell them from it.

use super::Rules;
use super::moves::{hybrid_moves, local_moves};
use super::trials::{Precedent, Scored, Trials};
use crate::fit::Fitter;
use crate::network::Network;

/// At most `count`, best first: with a hybrid moved, with a reticulation fewer, or with a clade moved.
pub fn close_alternatives(fitter: &mut Fitter, rules: &Rules, best: &Scored, count: usize) -> Vec<Scored> {
    let (network, from) = (&best.network, Precedent::of(best));
    let moves = [hybrid_moves(network), local_moves(fitter, network, rules.space)].concat();
    let fewer = network.hybrids().map(|hybrid| network.without_minor_edges(|other| other == hybrid));
    let candidates: Vec<Network> =
        fewer.chain(moves.into_iter().map(|change| change.applied(network))).collect();

    let (mut trials, mut seen, mut closest) =
        (Trials::new(fitter, rules), vec![Some(from.hash)], Vec::<Scored>::new());
    for mut candidate in candidates {
        let hash = candidate.split_hash();
        let to_beat = closest.get(count - 1).map_or(f64::INFINITY, |last| last.score);
        if !seen.contains(&hash)
            && let Some(scored) = trials.attempt(&mut candidate, to_beat, from)
        {
            closest.insert(closest.partition_point(|other| other.score <= scored.score), scored);
            closest.truncate(count);
        }
        seen.push(hash);
    }
    closest.iter_mut().for_each(|scored| scored.score = fitter.fit(&mut scored.network));
    closest
}
