//! The best network without one reticulation, against which that is tested.
//!
//! A search rearranges the tree to suit a reticulation, so merely taking it out would flatter it. Either parent's edge
//! is taken out, and the rest may then move across one edge at a time. No longer move is made, since that could put
//! another reticulation in its place. But the recipient may join that of another: one event into a clade must not pass
//! for two, into its halves.

use super::climb::MoveKind;
use super::hypothesis::edge_to;
use super::moves::Move;
use super::rules::Rules;
use super::trials::{Baseline, Scored, Trials};
use crate::fit::Fitter;
use crate::network::{Cycle, HalfEdge, Network, Node};
use crate::quartets::Taxon;

pub fn best_without(fitter: &mut Fitter, rules: &Rules, network: &Network, hybrid: Node) -> Scored {
    let rules = Rules { max_fits: None, ..rules.clone() };
    let mut trials = Trials::new(fitter, &rules);
    trials.uses_tabu = true;
    let reduced = network.parents(hybrid).map(|edge| network.without_hybrid_edges(&[edge]));
    let fitted = reduced.into_iter().filter_map(|reduced| trials.fit(reduced));
    let Some(mut best) = fitted.min_by(|first, second| first.score.total_cmp(&second.score)) else {
        // Without it, another cycle is one that no search would visit.
        let mut network = network.without_minor_edges(|other| other == hybrid);
        return Scored { score: fitter.fit(&mut network), network };
    };
    for mut joined in joined_with_other_recipients(network, hybrid) {
        best = trials.attempt(&mut joined, best.score, Baseline::of(&best)).unwrap_or(best);
    }
    while let Some(better) = trials.improve_by(MoveKind::Local, &best, network.h(), Baseline::of(&best)) {
        best = better;
    }
    best
}

/// The network without a reticulation, and with its recipient below another hybrid that has some of the same donors.
fn joined_with_other_recipients(network: &Network, hybrid: Node) -> Vec<Network> {
    let own = network.cycle(hybrid);
    let [recipient, donor] = [own.recipient(), own.donor()].map(|port| network.taxa_beyond(port));
    let reduced = network.without_minor_edges(|other| other == hybrid);
    let is_movable =
        |clade: &HalfEdge| reduced.taxa_beyond(*clade) == recipient && !reduced.is_hybrid(clade.node());
    let Some(clade) = edge_to(&reduced, &recipient, &[]).filter(is_movable) else { return vec![] };
    let shares = |port, taxa: &[Taxon]| reduced.taxa_beyond(port).iter().any(|taxon| taxa.contains(taxon));
    let has_like_parent =
        |other: &Cycle| [other.donor(), other.major_sister()].into_iter().any(|port| shares(port, &donor));
    let others = reduced.cycles().into_iter().filter(has_like_parent).map(|other| other.recipient());
    others
        .filter(|&onto| !shares(onto, &recipient) && reduced.across(onto) != clade.node())
        .map(|onto| Move::Regraft { clade, onto }.applied(&reduced))
        .collect()
}
