//! The gradient of the score, and the Fisher information of each parameter by itself.
//!
//! Derivatives are with respect to γ and to the *logarithm* of each survival. A class adds
//! h · ∇ln P · ∇ln Pᵀ to the information, and ln P is a sum over the links of its path.
//!
//! Until the end, a ring's variables are the *positions* of its ports round it, of which each
//! ln X(from, to) is a difference. An edge moves every port after it.

use multiversion::multiversion;

use super::{Classes, Evaluation, Link, Ring, Source};
use crate::model::factor::Weights;
use crate::model::kernels::add;

#[derive(Debug, Default)]
pub struct Slopes {
    /// For each parameter, the slope of the score and its own information.
    pub of_parameters: Vec<[f64; 2]>,
    /// For each class, end, row and link: the major quartets' part of ∂score/∂ln P, and h.
    pub(super) of_classes: Vec<[f64; 2]>,
    pub(super) of_ends: Vec<[f64; 2]>,
    pub(super) of_rows: Vec<[f64; 2]>,
    of_links: Vec<[f64; 2]>,
    gamma_slopes: Vec<Weights>,
    pub(super) entries: Vec<Entry>,
    pub(super) mixtures: Vec<Mixture>,
}

/// A part of the gradient of a link's logarithm.
#[derive(Clone, Copy, Debug, Default)]
pub struct Entry {
    pub link: u32,
    pub variable: u32,
    pub slope: f64,
}

/// A mixture depends on γ, ln X(j, l) and ln X(l, m) alone, however far apart its ports are.
#[derive(Clone, Copy, Debug)]
pub struct Mixture {
    /// γ, and the positions of j, l and m.
    pub variables: [usize; 4],
    pub information: [[f64; 3]; 3],
}

impl Classes {
    /// `evaluation` must be that of `point`.
    pub fn differentiate(&self, point: &[f64], evaluation: &Evaluation, slopes: &mut Slopes) {
        differentiate(self, point, evaluation, slopes);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn differentiate(classes: &Classes, point: &[f64], evaluation: &Evaluation, slopes: &mut Slopes) {
    clear(&mut slopes.of_parameters, point.len());
    slopes.weigh_classes(classes, evaluation);
    slopes.differentiate_links(classes, point, evaluation);

    slopes.mixtures.clear();
    let mut next = classes.minors.len();
    for ring in &classes.rings {
        for [j, l, m] in ring.mixtures() {
            let survivals = [evaluation.survivals[ring.cell(j, l)], evaluation.survivals[ring.cell(l, m)]];
            let (observed, cfs) = (&classes.weights[next..next + 3], &evaluation.values[next..next + 3]);
            slopes.add_mixture(ring, [j, l, m], point[ring.gamma()], survivals, observed, cfs);
            next += 3;
        }
        for edge in (ring.first..ring.gamma() - 1).rev() {
            let after = slopes.of_parameters[edge + 1];
            add(&mut slopes.of_parameters[edge], after);
        }
    }
}

#[inline(always)]
fn clear(totals: &mut Vec<[f64; 2]>, count: usize) {
    totals.clear();
    totals.resize(count, [0.0; 2]);
}

impl Slopes {
    #[inline(always)]
    fn weigh_classes(&mut self, classes: &Classes, evaluation: &Evaluation) {
        let count = classes.minors.len();
        self.of_classes.resize(count, [0.0; 2]);
        let of_classes = &mut self.of_classes[..count];
        let (majors, minors) = (&classes.weights[..count], &classes.minors[..count]);
        let (apart, major_cfs) = (&evaluation.apart[..count], &evaluation.values[..count]);
        for class in 0..count {
            let odds = apart[class] * (2.0 / 3.0) / major_cfs[class];
            of_classes[class] = [majors[class] * odds, (majors[class] + minors[class]) * odds];
        }

        clear(&mut self.of_ends, classes.ends.len());
        self.of_rows.clear();
        for row in &classes.rows {
            let mut total = [0.0; 2];
            for (end, &class) in
                self.of_ends[row.ends.clone()].iter_mut().zip(&of_classes[row.classes.clone()])
            {
                add(end, class);
                add(&mut total, class);
            }
            self.of_rows.push(total);
        }

        clear(&mut self.of_links, classes.links.len());
        for (end, &total) in classes.ends.iter().zip(&self.of_ends) {
            add(&mut self.of_links[end.link], total);
        }
        classes.spread_over_links(&self.of_rows, &mut self.of_links);
    }

    /// A path has at most one link in each ring, so a parameter's own information is a sum over links.
    #[inline(always)]
    fn differentiate_links(&mut self, classes: &Classes, point: &[f64], evaluation: &Evaluation) {
        self.gamma_slopes.clear();
        self.gamma_slopes.extend(classes.rings.iter().map(|ring| Weights::slopes_at(point[ring.gamma()])));
        self.entries.clear();
        for (link, Link { source, .. }) in classes.links.iter().enumerate().skip(1) {
            let ([pull, h], place) = (self.of_links[link], classes.first_link_weight + link);
            let pull = pull - classes.weights[place];
            let mut enter = |variable: usize, [before, after]: [f64; 2]| {
                let slope = before - after;
                add(&mut self.of_parameters[variable], [pull * slope, h * slope * (before + after)]);
                Entry { link: link as u32, variable: variable as u32, slope }
            };
            match source {
                Source::Edge(parameter) => self.entries.push(enter(*parameter, [1.0, 0.0])),
                Source::Ring(number, factor) => {
                    let (ring, [near, far, k]) = (&classes.rings[*number], factor.ports());
                    let survival = |from, to| evaluation.survivals[ring.cell(from, to)];
                    let inverse = 1.0 / evaluation.values[place];
                    let [_, between, before, after] =
                        factor.terms(&evaluation.weights[*number], survival).map(|term| term * inverse);
                    let by_gamma = factor.value(&self.gamma_slopes[*number], survival) * inverse;
                    // Writing all four and dropping the zeros costs less than a branch.
                    let kept = self.entries.len() + factor.variables();
                    self.entries.extend_from_slice(&[
                        enter(ring.position(near), [before, between]),
                        enter(ring.position(far), [between, after]),
                        enter(ring.gamma(), [by_gamma, 0.0]),
                        enter(ring.position(k), [after, 0.0]),
                    ]);
                    self.entries.truncate(kept);
                }
            }
        }
    }

    #[inline(always)]
    fn add_mixture(
        &mut self,
        ring: &Ring,
        [j, l, m]: [usize; 3],
        gamma: f64,
        [near, far]: [f64; 2],
        observed: &[f64],
        cfs: &[f64],
    ) {
        let (near, far) = (near / 3.0, far / 3.0);
        let (total, u, v) = (observed[0] + observed[1] + observed[2], gamma * near, (1.0 - gamma) * far);
        // For each quartet, the slopes of its CF.
        let slopes = [
            [1.0 - 2.0 * near - far, -2.0 * u, v],
            [near - far, u, v],
            [near + 2.0 * far - 1.0, u, -2.0 * v],
        ];
        let (mut gradient, mut information) = ([0.0; 3], [[0.0; 3]; 3]);
        for quartet in 0..3 {
            let inverse = 1.0 / cfs[quartet];
            let relative = slopes[quartet].map(|slope| slope * inverse);
            add(&mut gradient, relative.map(|relative| -observed[quartet] * relative));
            for (row, slope) in information.iter_mut().zip(slopes[quartet]) {
                add(row, relative.map(|relative| total * slope * relative));
            }
        }
        let variables = [ring.gamma(), ring.position(j), ring.position(l), ring.position(m)];
        let slopes = by_positions(gradient);
        let own = by_positions([0, 1, 2].map(|place| information[place][place]));
        for place in 0..4 {
            add(&mut self.of_parameters[variables[place]], [slopes[place], own[place]]);
        }
        self.mixtures.push(Mixture { variables, information });
    }
}

/// From a value for each of the three things that a [`Mixture`] depends on to one for each variable.
#[inline(always)]
pub fn by_positions([gamma, near, far]: [f64; 3]) -> [f64; 4] {
    [gamma, -near, near - far, far]
}
