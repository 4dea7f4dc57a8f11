//! Fits candidates that the rules allow, and remembers how each fared.

use std::collections::HashMap;

use crate::model::{Fitter, Goal, Shape};
use crate::network::{Network, Outline};
use crate::quartets::Taxon;

/// A change that lowers the score by less than this does not help.
pub const MIN_GAIN: f64 = 1e-3;

#[derive(Clone, Debug)]
pub struct Scored {
    pub network: Network,
    pub score: f64,
}

/// What the user asks of a search, beyond that every cycle be detectable.
#[derive(Clone, Debug, Default)]
pub struct Rules {
    /// Every network must be rootable on these taxa, if there are any.
    pub outgroup: Vec<String>,
    /// The most candidates to fit, in one run at one h.
    pub max_fits: Option<u64>,
}

impl Rules {
    pub fn can_root(&self, network: &Network) -> bool {
        self.outgroup.is_empty() || network.outgroup_edge(&self.outgroup).is_ok()
    }

    pub(super) fn admit(&self, network: &Network, outline: &Outline, doubled: &[Taxon]) -> bool {
        let shape = |hybrid| {
            let ports = network.round(network.parents(hybrid)[0]).map(|edge| network.port(edge.node()));
            Shape::from_ports(ports, outline, doubled)
        };
        network.hybrids().all(|hybrid| shape(hybrid).is_searchable())
            && network.can_be_rooted()
            && self.can_root(network)
    }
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
    /// The fingerprint and score of the network that it is a change of.
    pub fingerprint: u64,
    pub score: f64,
}

pub struct Trials<'a> {
    pub fitter: &'a mut Fitter,
    pub rules: &'a Rules,
    pub fits: u64,
    /// Whether to pass over a change that has already failed on another network.
    pub hasty: bool,
    fates: HashMap<u64, Fate>,
    /// The least that each change has cost. A fingerprint is a sum over edges, so the difference
    /// of two names a change whatever the rest of the network is.
    setbacks: HashMap<u64, f64>,
}

impl<'a> Trials<'a> {
    pub fn new(fitter: &'a mut Fitter, rules: &'a Rules) -> Self {
        Self { fitter, rules, fits: 0, hasty: false, fates: HashMap::new(), setbacks: HashMap::new() }
    }

    pub fn is_spent(&self) -> bool {
        self.rules.max_fits.is_some_and(|most| self.fits >= most)
    }

    pub fn admits(&mut self, network: &Network) -> bool {
        self.fitter.trace(network);
        self.rules.admit(network, self.fitter.outline(), self.fitter.doubled())
    }

    pub fn precedent(&mut self, scored: &Scored) -> Precedent {
        let fingerprint = self.fitter.trace(&scored.network).fingerprint(&scored.network, true);
        Precedent { fingerprint, score: scored.score }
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
        let fingerprint = self.fitter.trace(candidate).fingerprint(candidate, true);
        match self.fates.get(&fingerprint) {
            Some(Fate::Above(least)) if *least < to_beat => {}
            Some(fate) => return fate.below(to_beat),
            None => {}
        }
        let change = from.map(|from| (fingerprint.wrapping_sub(from.fingerprint), from.score));
        if let Some((change, score)) = change.filter(|_| self.hasty)
            && self.setbacks.get(&change).is_some_and(|setback| score + setback > to_beat)
        {
            return None;
        }
        if !self.rules.admit(candidate, self.fitter.outline(), self.fitter.doubled()) {
            self.fates.insert(fingerprint, Fate::Refused);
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
        self.fates.entry(fingerprint).insert_entry(fate).get().below(to_beat)
    }
}
