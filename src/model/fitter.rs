//! Scores networks, and fits their lengths and γ.

use std::sync::Arc;

use super::classes::{Classes, Parameter};
use super::descent::{Descent, Goal};
use super::sums::Sums;
use super::{MAX_LENGTH, Ridge, Shape, Weighting, length_of};
use crate::network::{HalfEdge, Network, Outline};
use crate::quartets::{Quartets, Taxon};

/// Where an edge with no length starts: about half a coalescent unit.
const FIRST_SURVIVAL: f64 = 0.6;

/// Holds the sums of one table. Networks must be on its taxa.
pub struct Fitter {
    quartets: Arc<Quartets>,
    doubled: Vec<Taxon>,
    sums: Sums,
    outline: Outline,
    classes: Classes,
    descent: Descent,
}

impl Fitter {
    pub fn new(quartets: Arc<Quartets>, weighting: Weighting) -> Self {
        let sums = Sums::new(Arc::clone(&quartets), weighting);
        Self {
            doubled: quartets.doubled(),
            quartets,
            descent: Descent::new(sums.entropy(), sums.total_weight()),
            sums,
            outline: Outline::default(),
            classes: Classes::default(),
        }
    }

    /// About how many bytes a fitter and its table take.
    pub fn footprint(taxa: usize, sets: usize) -> u64 {
        Sums::footprint(taxa, sets) + sets as u64 * size_of::<crate::quartets::Observed>() as u64
    }

    pub fn quartets(&self) -> &Arc<Quartets> {
        &self.quartets
    }

    /// The species of which some set has two individuals.
    pub fn doubled(&self) -> &[Taxon] {
        &self.doubled
    }

    /// The pseudo-deviance, with the network's own lengths and γ. A missing length counts as 0.
    pub fn score(&mut self, network: &Network) -> f64 {
        self.trace(network);
        self.gather(network, 1.0);
        self.descent.score(&self.classes).max(0.0)
    }

    /// Fits the lengths and γ as closely as rounding allows, and returns the score. The network is
    /// left as it is reported: on the conventional point of each ridge, and with no length that no
    /// CF depends on.
    pub fn fit(&mut self, network: &mut Network) -> f64 {
        let goal = Goal { to_beat: f64::INFINITY, tolerance: 1e-15 * self.sums.total_weight() };
        self.trace(network);
        self.descend(network, goal);
        for cycle in network.cycles() {
            let ridge = Ridge::of(network, &cycle, Shape::of(&cycle, &self.outline, &self.doubled));
            if let Some(slid) = ridge.and_then(|ridge| ridge.slide(network, ridge.conventional_gamma())) {
                *network = slid;
            }
        }
        let informed = self.informed_edges(network);
        for edge in network.edges().filter(|edge| !informed.contains(edge)).collect::<Vec<_>>() {
            network.set_length(edge, None);
        }
        self.score(network)
    }

    /// Like [`fit`](Self::fit), for a network whose values may be far from the best: the score can
    /// have several minima in γ, so each hybrid is also started from a few others.
    pub fn fit_afresh(&mut self, network: &mut Network) -> f64 {
        let mut best = self.fit(network);
        for hybrid in network.hybrids().collect::<Vec<_>>() {
            for gamma in [0.1, 0.5, 0.9] {
                let (mut restarted, cycle) = (network.clone(), network.cycle(hybrid));
                restarted.set_gamma(cycle.edges[0], gamma);
                cycle
                    .edges
                    .iter()
                    .chain(&cycle.ports[..1])
                    .for_each(|&edge| restarted.set_length(edge, None));
                let score = self.fit(&mut restarted);
                if score < best - 1e-6 {
                    (best, *network) = (score, restarted);
                }
            }
        }
        best
    }

    /// The edges on whose lengths some CF in the table depends, each as its [`Network::edge`].
    pub fn informed_edges(&mut self, network: &Network) -> Vec<HalfEdge> {
        self.trace(network);
        self.gather(network, 1.0);
        // Ask at a point where nothing is hidden behind a long edge or a small γ.
        for (value, parameter) in self.descent.point.iter_mut().zip(self.classes.parameters()) {
            *value = if matches!(parameter, Parameter::Gamma(_)) { 0.4 } else { 0.98 };
        }
        let parameters = self.classes.parameters().iter().zip(self.descent.informed(&self.classes));
        parameters
            .filter_map(|(parameter, is_informed)| match *parameter {
                Parameter::Survival(edge) if is_informed => Some(network.edge(edge)),
                _ => None,
            })
            .collect()
    }

    /// Makes `network` the one that [`descend`](Self::descend) and [`block`](Self::block) work on.
    pub fn trace(&mut self, network: &Network) -> &Outline {
        self.outline.trace(network);
        self.sums.follow(&self.outline);
        &self.outline
    }

    pub fn outline(&self) -> &Outline {
        &self.outline
    }

    /// The observed weights of AB|CD, AC|BD and AD|BC, where A, B and C are beyond three cut edges
    /// of the traced network, the last two at one node, and D is all the other taxa.
    pub fn block(&mut self, cuts: [HalfEdge; 3]) -> [f64; 3] {
        self.sums.block_with_rest(&self.outline, cuts.map(|cut| self.outline.span(cut)))
    }

    /// Takes Newton steps from the traced network's values, and leaves it with the last ones.
    /// Returns its score or, if the fit was dropped, the least that it seemed able to reach.
    pub fn descend(&mut self, network: &mut Network, goal: Goal) -> f64 {
        self.gather(network, FIRST_SURVIVAL);
        let score = self.descent.minimise(&self.classes, goal);
        if score < goal.to_beat {
            for (&value, parameter) in self.descent.point.iter().zip(self.classes.parameters()) {
                match *parameter {
                    Parameter::Survival(edge) => {
                        network.set_length(edge, Some(length_of(value).min(MAX_LENGTH)))
                    }
                    Parameter::Gamma(edge) => network.set_gamma(edge, value),
                }
            }
        }
        score
    }

    fn gather(&mut self, network: &Network, missing: f64) {
        self.classes.gather(network, &self.outline, &mut self.sums, &self.doubled);
        self.descent.point.clear();
        self.descent.point.extend(self.classes.parameters().iter().map(|parameter| match *parameter {
            Parameter::Survival(edge) => network.length(edge).map_or(missing, |length| libm::exp(-length)),
            Parameter::Gamma(edge) => network.gamma(edge).unwrap_or(0.5),
        }));
    }

    /// A network's parameters, and their [derivatives](Descent::derivatives) at its values.
    #[cfg(test)]
    pub(super) fn derivatives(
        &mut self,
        network: &Network,
        is_chosen: impl FnMut(&usize) -> bool,
    ) -> (Vec<Parameter>, Vec<[f64; 2]>, Vec<Vec<f64>>) {
        self.score(network);
        let chosen: Vec<usize> = (0..self.descent.point.len()).filter(is_chosen).collect();
        let (slopes, information) = self.descent.derivatives(&self.classes, &chosen);
        (self.classes.parameters().to_vec(), slopes, information)
    }
}
