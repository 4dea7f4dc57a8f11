//! Newton steps on one topology's parameters, until they are best or cannot become good enough.

use super::classes::{Classes, Evaluation, Information, Parameter, Slopes};
use super::derivatives::Derivatives;
use super::kernels::Matrix;
use super::newton::{Bounds, Free, Newton, Problem};
use crate::model::MIN_GAMMA;
use crate::network::Network;

struct Tuning {
    /// One step leaves at least this share of a survival, of γ and of 1 − γ, since near 0 the
    /// quadratic model is poor.
    least_share: f64,
    most_steps: usize,
    /// Damping never falls below this, which copes with parameters that are not identifiable.
    least_damping: f64,
    /// A step that keeps less than this share of its promise raises the damping, to at least `damping_on_doubt`.
    well_kept: f64,
    damping_on_doubt: f64,
    /// A step that is damped more than this promises too little to judge a candidate by.
    damping_to_trust: f64,
    /// A move leaves most parameters almost at their best. So a candidate's first `near_steps` change only
    /// the `near` parameters that gain most; few candidates outlast them.
    near_steps: usize,
    near: usize,
    /// A fit may gain so many times what its next step promises. A first step, from another topology's
    /// values, is the least reliable; and parameters can gain far more together than each does alone.
    hope_at_first: f64,
    hope_later: f64,
    hope_elsewhere: f64,
}

const TUNING: Tuning = Tuning {
    least_share: 0.1,
    most_steps: 300,
    least_damping: 1e-9,
    well_kept: 0.3,
    damping_on_doubt: 1e-3,
    damping_to_trust: 0.05,
    near_steps: 4,
    near: 16,
    hope_at_first: 3.0,
    hope_later: 2.0,
    hope_elsewhere: 10.0,
};

/// exp(−[`MAX_LENGTH`](crate::model::MAX_LENGTH))
const LEAST_SURVIVAL: f64 = 4.539_992_976_248_485_4e-5;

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
    /// A value for each of the classes' parameters, and the limits within which it may move.
    pub point: Vec<f64>,
    pub limits: Vec<Bounds>,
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

    /// Starts from a network's values. An edge with no length is given the survival `missing`.
    pub fn start_at(&mut self, classes: &Classes, network: &Network, missing: f64) {
        self.point.clear();
        self.point.extend(classes.parameters().iter().map(|parameter| parameter.value_in(network, missing)));
        self.limits.clear();
        self.limits.extend(classes.parameters().iter().map(|parameter| match parameter {
            Parameter::Gamma(_) => Bounds { low: MIN_GAMMA, high: 1.0 - MIN_GAMMA },
            _ => Bounds { low: LEAST_SURVIVAL, high: 1.0 },
        }));
    }

    pub fn score(&mut self, classes: &Classes) -> f64 {
        self.entropy + classes.cross_entropy(&self.point, &mut self.evaluation)
    }

    /// Makes the classes observe just what the point expects, so that it scores 0.
    pub fn make_perfect(&mut self, classes: &mut Classes) {
        self.score(classes);
        classes.observe_expected(&self.evaluation);
        self.entropy = -classes.cross_entropy(&self.point, &mut self.evaluation);
    }

    /// For each parameter, the derivatives at the point.
    pub fn derivatives(&mut self, classes: &Classes) -> &[Derivatives] {
        self.score(classes);
        classes.differentiate(&self.point, &self.evaluation, &mut self.slopes);
        &self.slopes.of_parameters
    }

    /// The numbers of the parameters on which the score depends at the point.
    pub fn informed(&mut self, classes: &Classes) -> Vec<usize> {
        let (noise, derivatives) = (self.noise, self.derivatives(classes));
        (0..derivatives.len()).filter(|&number| derivatives[number].information > noise).collect()
    }

    /// Of some parameters, in order, at the point whose [`derivatives`](Self::derivatives) were last taken.
    pub fn information(&mut self, classes: &Classes, chosen: &[usize]) -> &Matrix {
        classes.inform(&self.slopes, chosen, &mut self.information);
        &self.information.matrix
    }

    /// Moves the point, and returns its score or, if the fit was dropped, the least that it seemed
    /// able to reach.
    pub fn minimise(&mut self, classes: &Classes, goal: Goal) -> f64 {
        for (value, limits) in self.point.iter_mut().zip(&self.limits) {
            *value = value.clamp(limits.low, limits.high);
        }
        let mut score = self.score(classes);
        let (mut damping, mut last_gain) = (TUNING.least_damping, 0.0);
        let mut near_steps = if goal.to_beat.is_finite() { TUNING.near_steps } else { 0 };
        for step in 0..TUNING.most_steps {
            classes.differentiate(&self.point, &self.evaluation, &mut self.slopes);
            self.find_free(classes);
            let elsewhere = if step < near_steps { self.keep_near() } else { None };
            classes.inform(&self.slopes, &self.chosen, &mut self.information);
            loop {
                let promised = self.propose(classes, damping);
                if promised.is_nan() || promised <= goal.tolerance {
                    if elsewhere.is_none() {
                        return score;
                    }
                    near_steps = 0;
                    // A step that failed may have left the evaluation at another point.
                    self.score(classes);
                    break;
                }
                let hope = if step == 0 { TUNING.hope_at_first } else { TUNING.hope_later };
                let hoped = hope * promised + TUNING.hope_elsewhere * elsewhere.unwrap_or(0.0);
                if damping < TUNING.damping_to_trust && score - hoped > goal.to_beat {
                    return score - hoped;
                }
                let reached = self.entropy + classes.cross_entropy(&self.trial, &mut self.evaluation);
                let gain = score - reached;
                damping = if gain > TUNING.well_kept * promised {
                    (damping / 10.0).max(TUNING.least_damping)
                } else {
                    (damping * 10.0).max(TUNING.damping_on_doubt)
                };
                if gain > 0.0 {
                    score = reached;
                    std::mem::swap(&mut self.point, &mut self.trial);
                    if elsewhere.is_none()
                        && is_last_gain(gain, std::mem::replace(&mut last_gain, gain), goal)
                    {
                        return score;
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
        for (number, &Derivatives { slope, information }) in self.slopes.of_parameters.iter().enumerate() {
            let (value, Bounds { low, high }) = (self.point[number], self.limits[number]);
            let is_blocked = if slope > 0.0 { value <= low } else { value >= high };
            if information > self.noise && !is_blocked {
                let low = low.max(TUNING.least_share * value);
                let bounds = match classes.parameters()[number] {
                    Parameter::Gamma(_) => Bounds {
                        low: low - value,
                        high: high.min(1.0 - TUNING.least_share * (1.0 - value)) - value,
                    },
                    _ => Bounds { low: low / value - 1.0, high: high / value - 1.0 },
                };
                self.free.push(Free { slope, curvature: information, bounds });
                self.chosen.push(number);
            }
        }
    }

    /// Keeps the parameters that gain most by themselves. If there are others, returns what they gain so.
    fn keep_near(&mut self) -> Option<f64> {
        let others = self.free.len().checked_sub(TUNING.near + 1)?;
        self.gains.clear();
        self.gains.extend(self.free.iter().map(Free::gain));
        let (_, &mut cut, _) = self.gains.select_nth_unstable_by(others, f64::total_cmp);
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
            let (value, Bounds { low, high }) = (self.point[number], self.limits[number]);
            let is_gamma = matches!(classes.parameters()[number], Parameter::Gamma(_));
            let moved = if is_gamma { value + step } else { value + value * step };
            // Snap to a bound that the step was meant to reach.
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
}

/// Gains shrink about geometrically. So after a small one the next can be foreseen, and need not be
/// taken if it would be a tenth of the tolerance.
fn is_last_gain(gain: f64, gain_before: f64, goal: Goal) -> bool {
    let is_small = gain < 30.0 * goal.tolerance;
    is_small && gain * gain < 0.1 * goal.tolerance * gain_before
}
