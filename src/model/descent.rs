//! Newton steps on one topology's parameters, until they are best or cannot become good enough.

use super::MIN_GAMMA;
use super::classes::{Classes, Evaluation, Information, Parameter, Slopes};
use super::newton::{Free, Newton, Problem};

/// One step leaves at least this share of a survival, of γ and of 1 − γ, since near 0 the
/// quadratic model is poor.
const LEAST_SHARE: f64 = 0.1;
const LEAST_DAMPING: f64 = 1e-9;
const MOST_STEPS: usize = 300;
/// A move leaves most parameters almost at their best. So a candidate's first few steps change only
/// those near it, which gain most; few candidates outlast them.
const NEAR_STEPS: usize = 4;
const NEAR: usize = 16;
/// Parameters can gain far more together than each does by itself.
const DOUBT_ELSEWHERE: f64 = 10.0;

/// How far to take a fit.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    /// The fit is dropped once it seems unable to get below this score.
    pub to_beat: f64,
    /// It ends when a step promises less than this.
    pub tolerance: f64,
}

/// Holds every buffer that a fit needs.
#[derive(Default)]
pub struct Descent {
    /// A value for each of the classes' parameters.
    pub point: Vec<f64>,
    /// The part of the score that no network changes.
    entropy: f64,
    /// Information below this is rounding noise.
    noise: f64,
    trial: Vec<f64>,
    evaluation: Evaluation,
    slopes: Slopes,
    /// The parameters of this step, and their numbers.
    free: Vec<Free>,
    chosen: Vec<usize>,
    gains: Vec<f64>,
    information: Information,
    newton: Newton,
}

impl Descent {
    pub fn new(entropy: f64, total_weight: f64) -> Self {
        Self { entropy, noise: 1e-13 * total_weight, ..Self::default() }
    }

    pub fn score(&mut self, classes: &Classes) -> f64 {
        self.entropy + classes.cross_entropy(&self.point, &mut self.evaluation)
    }

    /// For each parameter, whether the score depends on it at the point.
    pub fn informed(&mut self, classes: &Classes) -> impl Iterator<Item = bool> {
        self.score(classes);
        classes.differentiate(&self.point, &self.evaluation, &mut self.slopes);
        self.slopes.of_parameters.iter().map(|&[_, curvature]| curvature > self.noise)
    }

    /// Moves the point, and returns its score or, if the fit was dropped, the least that it seemed
    /// able to reach.
    pub fn minimise(&mut self, classes: &Classes, goal: Goal) -> f64 {
        for (value, parameter) in self.point.iter_mut().zip(classes.parameters()) {
            let [low, high] = range(parameter);
            *value = value.clamp(low, high);
        }
        let mut score = self.score(classes);
        let (mut damping, mut last_gain) = (LEAST_DAMPING, 0.0);
        let mut near_steps = if goal.to_beat.is_finite() { NEAR_STEPS } else { 0 };
        for step in 0..MOST_STEPS {
            classes.differentiate(&self.point, &self.evaluation, &mut self.slopes);
            self.find_free(classes);
            let elsewhere = if step < near_steps { self.keep_near() } else { None };
            classes.inform(&self.slopes, &self.chosen, &mut self.information);
            loop {
                let promised = self.propose(classes, damping);
                // A first step, from another topology's values, can promise too little.
                let doubt = if step == 0 { 3.0 } else { 2.0 };
                let hoped = doubt * promised + DOUBT_ELSEWHERE * elsewhere.unwrap_or(0.0);
                if promised.is_nan() || promised <= goal.tolerance {
                    if elsewhere.is_none() {
                        return score;
                    }
                    near_steps = 0;
                    // A step that failed may have left the evaluation at another point.
                    self.score(classes);
                    break;
                }
                if damping < 0.05 && score - hoped > goal.to_beat {
                    return score - hoped;
                }
                let reached = self.entropy + classes.cross_entropy(&self.trial, &mut self.evaluation);
                let kept = (score - reached) / promised;
                damping =
                    if kept > 0.3 { (damping / 10.0).max(LEAST_DAMPING) } else { (damping * 10.0).max(1e-3) };
                if kept > 0.0 {
                    let gain = std::mem::replace(&mut score, reached) - reached;
                    std::mem::swap(&mut self.point, &mut self.trial);
                    // Gains shrink about geometrically, so the next one can be foreseen.
                    if elsewhere.is_none() {
                        if gain < 30.0 * goal.tolerance && gain * gain < 0.1 * goal.tolerance * last_gain {
                            return score;
                        }
                        last_gain = gain;
                    }
                    break;
                }
            }
        }
        score
    }

    /// A survival's step is a share of its value. The CFs are linear in each survival, so that a
    /// Fisher step in one alone lands on its optimum.
    fn find_free(&mut self, classes: &Classes) {
        self.free.clear();
        self.chosen.clear();
        let parameters = classes.parameters().iter().zip(&self.point).zip(&self.slopes.of_parameters);
        for (number, ((parameter, &value), &[slope, curvature])) in parameters.enumerate() {
            let [low, high] = range(parameter);
            let is_blocked = if slope > 0.0 { value <= low } else { value >= high };
            if curvature > self.noise && !is_blocked {
                let low = low.max(LEAST_SHARE * value);
                let bounds = match parameter {
                    Parameter::Survival(_) => [low / value - 1.0, high / value - 1.0],
                    Parameter::Gamma(_) => [low - value, high.min(1.0 - LEAST_SHARE * (1.0 - value)) - value],
                };
                self.free.push(Free { slope, curvature, bounds });
                self.chosen.push(number);
            }
        }
    }

    /// Keeps the parameters that gain most by themselves. If there are others, returns what they gain so.
    fn keep_near(&mut self) -> Option<f64> {
        if self.free.len() <= NEAR {
            return None;
        }
        self.gains.clear();
        self.gains.extend(self.free.iter().map(Free::gain));
        let (_, &mut cut, _) = self.gains.select_nth_unstable_by(self.free.len() - NEAR - 1, f64::total_cmp);
        let (mut count, mut elsewhere) = (0, 0.0);
        for place in 0..self.free.len() {
            let gain = self.free[place].gain();
            (self.free[count], self.chosen[count]) = (self.free[place], self.chosen[place]);
            count += usize::from(gain > cut);
            elsewhere += if gain > cut { 0.0 } else { gain };
        }
        self.free.truncate(count);
        self.chosen.truncate(count);
        Some(elsewhere)
    }

    /// Fills `trial`, and returns the gain that it promises.
    fn propose(&mut self, classes: &Classes, damping: f64) -> f64 {
        let promised =
            self.newton.solve(&Problem { free: &self.free, information: &self.information.matrix, damping });
        self.trial.clone_from(&self.point);
        for (&number, step) in self.chosen.iter().zip(self.newton.step()) {
            let (value, parameter) = (self.point[number], &classes.parameters()[number]);
            let moved =
                if matches!(parameter, Parameter::Gamma(_)) { value + step } else { value + value * step };
            // Snap to a bound that the step was meant to reach.
            let [low, high] = range(parameter);
            self.trial[number] = if moved < low * (1.0 + 1e-10) {
                low
            } else if moved > high - 1e-12 {
                high
            } else {
                moved
            };
        }
        promised
    }

    /// For each parameter, its slope and its own information; and the information of those `chosen`.
    #[cfg(test)]
    pub fn derivatives(&mut self, classes: &Classes, chosen: &[usize]) -> (Vec<[f64; 2]>, Vec<Vec<f64>>) {
        self.informed(classes).for_each(drop);
        classes.inform(&self.slopes, chosen, &mut self.information);
        let row = |row| self.information.matrix.row(row).as_flattened()[..chosen.len()].to_vec();
        (self.slopes.of_parameters.clone(), (0..chosen.len()).map(row).collect())
    }
}

fn range(parameter: &Parameter) -> [f64; 2] {
    /// exp(−[`MAX_LENGTH`](super::MAX_LENGTH))
    const LEAST_SURVIVAL: f64 = 4.539_992_976_248_485_4e-5;
    match parameter {
        Parameter::Survival(_) => [LEAST_SURVIVAL, 1.0],
        Parameter::Gamma(_) => [MIN_GAMMA, 1.0 - MIN_GAMMA],
    }
}
