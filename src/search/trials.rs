//! Fits candidates that the rules allow, and remembers how each fared.

use std::collections::HashMap;

use super::Rules;
use crate::fit::{Fitter, Goal};
use crate::network::Network;

/// A change that lowers the score by less than this does not help.
pub const MIN_GAIN: f64 = 1e-3;

#[derive(Clone, Debug)]
pub struct Scored {
    pub network: Network,
    pub score: f64,
}

enum Fate {
    Refused,
    /// Dropped, as unable to get below this score.
    Above(f64),
    Fitted(Box<Scored>),
}

impl Fate {
    fn below(&self, to_beat: f64) -> Option<Scored> {
        match self {
            Self::Fitted(scored) if scored.score < to_beat => Some(Scored::clone(scored)),
            _ => None,
        }
    }
}

/// What is known of a candidate from earlier ones.
#[derive(Clone, Copy)]
pub struct Precedent {
    /// The split hash and the score of the network that it is a change of.
    pub hash: u64,
    pub score: f64,
}

impl Precedent {
    pub fn of(scored: &Scored) -> Self {
        Self { hash: scored.network.split_hash().unwrap_or(0), score: scored.score }
    }
}

pub struct Trials<'a> {
    pub fitter: &'a mut Fitter,
    pub rules: &'a Rules,
    pub fits: u64,
    /// Whether to pass over a change that has already failed on another network.
    pub hasty: bool,
    fates: HashMap<u64, Fate>,
    /// The least that each change has cost, by the difference of two split hashes.
    setbacks: HashMap<u64, f64>,
}

impl<'a> Trials<'a> {
    pub fn new(fitter: &'a mut Fitter, rules: &'a Rules) -> Self {
        Self { fitter, rules, fits: 0, hasty: false, fates: HashMap::new(), setbacks: HashMap::new() }
    }

    pub fn is_spent(&self) -> bool {
        self.rules.max_fits.is_some_and(|most| self.fits >= most)
    }

    /// Whether the rules allow a network. If so, it is left traced.
    pub fn admits(&mut self, network: &Network) -> bool {
        network.can_be_rooted() && self.admits_rootable(network)
    }

    fn admits_rootable(&mut self, network: &Network) -> bool {
        self.fitter.trace(network);
        self.rules.space.holds(self.fitter.outline(), self.fitter.doubled()) && self.rules.can_root(network)
    }

    /// Fits a network to go on from, even if the limit on fits is spent.
    pub fn fit(&mut self, mut network: Network) -> Option<Scored> {
        self.judge(&mut network, f64::INFINITY, None)
    }

    /// The candidate, fitted, if it scores below `to_beat`.
    pub fn attempt(&mut self, candidate: &mut Network, to_beat: f64, from: Precedent) -> Option<Scored> {
        if self.is_spent() { None } else { self.judge(candidate, to_beat, Some(from)) }
    }

    fn judge(&mut self, candidate: &mut Network, to_beat: f64, from: Option<Precedent>) -> Option<Scored> {
        let hash = candidate.split_hash()?;
        match self.fates.get(&hash) {
            Some(Fate::Above(least)) if *least < to_beat => {}
            Some(fate) => return fate.below(to_beat),
            None => {}
        }
        let change = from.map(|from| (hash.wrapping_sub(from.hash), from.score));
        if let Some((change, score)) = change.filter(|_| self.hasty)
            && self.setbacks.get(&change).is_some_and(|setback| score + setback > to_beat)
        {
            return None;
        }
        if !self.admits_rootable(candidate) {
            self.fates.insert(hash, Fate::Refused);
            return None;
        }

        self.fits += 1;
        let reached = self.fitter.descend(candidate, Goal { to_beat, tolerance: 0.3 * MIN_GAIN });
        if let Some((change, score)) = change {
            let setback = self.setbacks.entry(change).or_insert(f64::INFINITY);
            *setback = setback.min(reached - score);
        }
        let fate = match reached < to_beat {
            false => Fate::Above(reached),
            // A γ that passed one half has changed the major tree.
            true if !self.rules.can_root(candidate) => Fate::Refused,
            true => Fate::Fitted(Box::new(Scored { network: candidate.clone(), score: reached })),
        };
        self.fates.entry(hash).insert_entry(fate).get().below(to_beat)
    }
}
