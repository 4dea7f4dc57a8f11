//! A quick test of whether one more reticulation would pay, at the cost of one climb.

use super::additions::Additions;
use super::rules::Rules;
use super::trials::{Scored, Trials};
use crate::fit::Fitter;
use crate::network::Network;

/// Adds the best reticulation that the rules allow, if any helps, and climbs from there. With rules that let
/// cycles overlap, this shows whether a level-1 search has merely run out of room. `None` if the rules refuse
/// the given network.
pub fn look_ahead(fitter: &mut Fitter, rules: &Rules, network: Network) -> Option<Scored> {
    let mut trials = Trials::new(fitter, rules);
    trials.uses_tabu = true;
    let (h, parent) = (network.h() + 1, trials.fit(network)?);
    let mut best = trials.grow(&parent, Additions::FIRST, 1).pop().unwrap_or(parent);
    while let Some((_, better)) = trials.improve(&best, h) {
        best = better;
    }
    best.score = fitter.fit(&mut best.network);
    Some(best)
}
