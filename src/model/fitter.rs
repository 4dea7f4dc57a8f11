//! Scores networks, and fits their lengths and γ.

use std::sync::Arc;

use super::classes::{Classes, Evaluation, Parameter, Slopes};
use super::newton::{Newton, Problem};
use super::sums::Sums;
use super::{MAX_LENGTH, MIN_GAMMA, Ridge, Shape, Weighting, length_of};
use crate::network::{HalfEdge, Network, Outline};
use crate::quartets::{Quartets, Taxon};

/// Where an edge with no length starts: about half a coalescent unit.
const FIRST_SURVIVAL: f64 = 0.6;
/// One step leaves at least this share of a survival, of γ and of 1 − γ, since near 0 the
/// quadratic model is poor.
const LEAST_SHARE: f64 = 0.1;
const LEAST_DAMPING: f64 = 1e-9;
/// Information below this share of the table's weight is rounding noise.
const NOISE: f64 = 1e-13;

/// How far to take a fit.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    /// The fit is dropped once it seems unable to get below this score.
    pub to_beat: f64,
    /// It ends when a step promises less than this.
    pub tolerance: f64,
}

/// Holds the sums of one table, and every buffer that a fit needs. Networks must be on its taxa.
pub struct Fitter {
    quartets: Arc<Quartets>,
    doubled: Vec<Taxon>,
    entropy: f64,
    sums: Sums,
    outline: Outline,
    classes: Classes,
    evaluation: Evaluation,
    slopes: Slopes,
    newton: Newton,
    point: Vec<f64>,
    trial: Vec<f64>,
}

impl Fitter {
    pub fn new(quartets: Arc<Quartets>, weighting: Weighting) -> Self {
        let sums = Sums::new(Arc::clone(&quartets), weighting);
        Self {
            doubled: quartets.doubled(),
            quartets,
            entropy: sums.entropy(),
            sums,
            outline: Outline::default(),
            classes: Classes::default(),
            evaluation: Evaluation::default(),
            slopes: Slopes::default(),
            newton: Newton::default(),
            point: vec![],
            trial: vec![],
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
        (self.entropy + self.classes.cross_entropy(&self.point, &mut self.evaluation)).max(0.0)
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
        for (value, parameter) in self.point.iter_mut().zip(self.classes.parameters()) {
            *value = if matches!(parameter, Parameter::Gamma(_)) { 0.4 } else { 0.98 };
        }
        self.classes.cross_entropy(&self.point, &mut self.evaluation);
        self.classes.differentiate(&self.point, &self.evaluation, &mut self.slopes);
        let is_informed =
            |number| self.slopes.information[(number, number)] > NOISE * self.sums.total_weight();
        let parameters = self.classes.parameters().iter().enumerate();
        parameters
            .filter_map(|(number, parameter)| match *parameter {
                Parameter::Survival(edge) if is_informed(number) => Some(network.edge(edge)),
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
        for (value, parameter) in self.point.iter_mut().zip(self.classes.parameters()) {
            let [low, high] = range(parameter);
            *value = value.clamp(low, high);
        }
        let score = self.minimise(goal);
        if score < goal.to_beat {
            for (&value, parameter) in self.point.iter().zip(self.classes.parameters()) {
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
        self.point.clear();
        self.point.extend(self.classes.parameters().iter().map(|parameter| match *parameter {
            Parameter::Survival(edge) => network.length(edge).map_or(missing, |length| libm::exp(-length)),
            Parameter::Gamma(edge) => network.gamma(edge).unwrap_or(0.5),
        }));
    }

    fn minimise(&mut self, goal: Goal) -> f64 {
        const MOST_STEPS: usize = 300;
        let mut score = self.entropy + self.classes.cross_entropy(&self.point, &mut self.evaluation);
        let (mut damping, mut last_gain) = (LEAST_DAMPING, 0.0);
        for step in 0..MOST_STEPS {
            self.classes.differentiate(&self.point, &self.evaluation, &mut self.slopes);
            self.bound_step();
            loop {
                let promised = self.propose(damping);
                // A first step, from another topology's values, can promise too little.
                let doubt = if step == 0 { 3.0 } else { 2.0 };
                if promised.is_nan() || promised <= goal.tolerance {
                    return score;
                }
                if damping < 0.05 && score - doubt * promised > goal.to_beat {
                    return score - doubt * promised;
                }
                let reached = self.entropy + self.classes.cross_entropy(&self.trial, &mut self.evaluation);
                let kept = (score - reached) / promised;
                damping =
                    if kept > 0.3 { (damping / 10.0).max(LEAST_DAMPING) } else { (damping * 10.0).max(1e-3) };
                if kept > 0.0 {
                    let gain = std::mem::replace(&mut score, reached) - reached;
                    std::mem::swap(&mut self.point, &mut self.trial);
                    // Gains shrink about geometrically, so the next one can be foreseen.
                    if gain < 30.0 * goal.tolerance && gain * gain < 0.1 * goal.tolerance * last_gain {
                        return score;
                    }
                    last_gain = gain;
                    break;
                }
            }
        }
        score
    }

    /// A survival's step is a share of its value. The CFs are linear in each survival, so that a
    /// Fisher step in one alone lands on its optimum.
    fn bound_step(&mut self) {
        self.newton.bounds.clear();
        self.newton.bounds.extend(self.point.iter().zip(self.classes.parameters()).map(
            |(&value, parameter)| {
                let [low, high] = range(parameter);
                let low = low.max(LEAST_SHARE * value);
                match parameter {
                    Parameter::Survival(_) => [low / value - 1.0, high / value - 1.0],
                    Parameter::Gamma(_) => [low - value, high.min(1.0 - LEAST_SHARE * (1.0 - value)) - value],
                }
            },
        ));
    }

    /// Fills `trial`, and returns the gain that it promises.
    fn propose(&mut self, damping: f64) -> f64 {
        let Slopes { gradient, information, .. } = &self.slopes;
        let promised = self.newton.solve(&Problem {
            gradient,
            information,
            damping,
            negligible: NOISE * self.sums.total_weight(),
        });
        self.trial.clear();
        let steps = self.point.iter().zip(&self.newton.step).zip(self.classes.parameters());
        self.trial.extend(steps.map(|((value, step), parameter)| {
            let moved =
                if matches!(parameter, Parameter::Gamma(_)) { value + step } else { value + value * step };
            // Snap to a bound that the step was meant to reach.
            let [low, high] = range(parameter);
            if moved < low * (1.0 + 1e-10) {
                low
            } else if moved > high - 1e-12 {
                high
            } else {
                moved
            }
        }));
        promised
    }

    /// The gradient at the network's values, for each parameter.
    #[cfg(test)]
    pub(super) fn gradient(&mut self, network: &Network) -> Vec<(Parameter, f64, Vec<f64>)> {
        self.score(network);
        self.classes.differentiate(&self.point, &self.evaluation, &mut self.slopes);
        let row = |number| self.slopes.information.row(number).as_flattened().to_vec();
        let parameters = self.classes.parameters().iter().enumerate();
        parameters
            .map(|(number, &parameter)| (parameter, self.slopes.gradient[number], row(number)))
            .collect()
    }
}

fn range(parameter: &Parameter) -> [f64; 2] {
    /// exp(−[`MAX_LENGTH`])
    const LEAST_SURVIVAL: f64 = 4.539_992_976_248_485_4e-5;
    match parameter {
        Parameter::Survival(_) => [LEAST_SURVIVAL, 1.0],
        Parameter::Gamma(_) => [MIN_GAMMA, 1.0 - MIN_GAMMA],
    }
}
