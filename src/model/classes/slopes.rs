//! The gradient of the score and its Fisher information, which stands in for the Hessian.
//!
//! Derivatives are with respect to γ and to the *logarithm* of each survival.
//!
//! The gradient of ln P is a sum along the class's path, so it is J(u) + J(v) + J(apex) less J above
//! the two tops, where J(link) is the sum from the link up to its root. The information is
//! Σ h · ∇ln P · ∇ln Pᵀ. Written as S + Sᵀ with S = Σ J(link) · Z(link)ᵀ, it costs one vector
//! operation for each class, however long the paths are.

use multiversion::multiversion;

use super::{Classes, Evaluation, NO_LINK, Ring, Source};
use crate::model::kernels::{LANES, Matrix, add_scaled, plus_scaled};

#[derive(Debug, Default)]
pub struct Slopes {
    pub gradient: Vec<f64>,
    pub information: Matrix,
    /// For each class: the major quartet's part of ∂score/∂ln P, and h.
    pulls: Vec<f64>,
    curvatures: Vec<f64>,
    link_pulls: Vec<f64>,
    link_curvatures: Vec<f64>,
    /// The gradients of the links' logarithms, as (link, parameter, slope).
    entries: Vec<(usize, usize, f64)>,
    /// J and Z, a row for each link.
    paths: Matrix,
    partners: Matrix,
    /// For a ring's mixtures, by its ports.
    by_ports: Matrix,
}

impl Classes {
    /// `evaluation` must be that of `point`.
    pub fn differentiate(&self, point: &[f64], evaluation: &Evaluation, slopes: &mut Slopes) {
        differentiate(self, point, evaluation, slopes);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn differentiate(classes: &Classes, point: &[f64], evaluation: &Evaluation, slopes: &mut Slopes) {
    let count = point.len();
    slopes.weigh_classes(classes, evaluation);
    slopes.follow_links(classes, point, evaluation);
    slopes.pair_up(classes);

    slopes.gradient.clear();
    slopes.gradient.resize(count, 0.0);
    slopes.information.reset(count, count);
    let minors = &classes.weights[classes.first_link_weight..];
    for &(link, parameter, slope) in &slopes.entries {
        slopes.gradient[parameter] += (slopes.link_pulls[link] - minors[link]) * slope;
        add_scaled(slopes.information.row_mut(parameter), slope, slopes.partners.row(link));
    }
    for row in 0..count {
        for column in 0..=row {
            let sum = slopes.information[(row, column)] + slopes.information[(column, row)];
            slopes.information[(row, column)] = sum;
            slopes.information[(column, row)] = sum;
        }
    }
    let mut next = classes.minors.len();
    for ring in classes.rings.iter().filter(|ring| ring.size > 3) {
        slopes.add_mixtures(classes, ring, point[ring.gamma()], evaluation, &mut next);
    }
}

impl Slopes {
    #[inline(always)]
    fn weigh_classes(&mut self, classes: &Classes, evaluation: &Evaluation) {
        let count = classes.minors.len();
        self.pulls.resize(count, 0.0);
        self.curvatures.resize(count, 0.0);
        let (pulls, curvatures) = (&mut self.pulls[..count], &mut self.curvatures[..count]);
        let (majors, minors) = (&classes.weights[..count], &classes.minors[..count]);
        let (apart, major_cfs) = (&evaluation.apart[..count], &evaluation.values[..count]);
        for class in 0..count {
            let odds = apart[class] * (2.0 / 3.0) / major_cfs[class];
            pulls[class] = majors[class] * odds;
            curvatures[class] = (majors[class] + minors[class]) * odds;
        }
        self.link_pulls.clear();
        self.link_pulls.resize(classes.links.len(), 0.0);
        classes.spread_over_links(pulls, &mut self.link_pulls);
    }

    /// Fills `entries` and J.
    #[inline(always)]
    fn follow_links(&mut self, classes: &Classes, point: &[f64], evaluation: &Evaluation) {
        self.entries.clear();
        self.paths.reset(classes.links.len(), point.len());
        for (number, link) in classes.links.iter().enumerate().skip(1) {
            let (above, path) = self.paths.rows_mut(link.parent, number);
            if link.parent != NO_LINK {
                add_scaled(path, 1.0, above);
            }
            let path = path.as_flattened_mut();
            let mut enter = |parameter: usize, slope: f64| {
                path[parameter] += slope;
                self.entries.push((number, parameter, slope));
            };
            match &link.source {
                Source::Edge(parameter) => enter(*parameter, 1.0),
                Source::Ring(ring, factor) => {
                    let ring = &classes.rings[*ring];
                    let inverse = 1.0 / evaluation.values[classes.first_link_weight + number];
                    let mut by_gamma = 0.0;
                    for term in factor.terms() {
                        let (from, to) = (usize::from(term.from), usize::from(term.to));
                        let share = evaluation.survivals[ring.cell(from, to)] * inverse;
                        let (weight, slope) = term.weight.at(point[ring.gamma()]);
                        (from..to).for_each(|edge| enter(ring.first + edge, weight * share));
                        by_gamma += slope * share;
                    }
                    if by_gamma != 0.0 {
                        enter(ring.gamma(), by_gamma);
                    }
                }
            }
        }
    }

    /// Fills Z, and adds each link's to its parent's.
    #[inline(always)]
    fn pair_up(&mut self, classes: &Classes) {
        let Self { paths, partners, curvatures, link_curvatures, .. } = self;
        partners.reset(classes.links.len(), classes.parameters.len());
        link_curvatures.clear();
        link_curvatures.resize(classes.links.len(), 0.0);
        for (row, numbers) in classes.rows() {
            let (ends, curvatures) = (&classes.ends[row.ends.clone()], &curvatures[numbers]);
            let mut total = 0.0;
            for (end, curvature) in ends.iter().zip(curvatures) {
                link_curvatures[end.link] += curvature;
                total += curvature;
            }
            let (other, other_top) = classes.other_links(row);
            let above = [row.top, other_top].map(|top| classes.links[top].parent);
            let rest = [(other, 1.0), (row.apex, 1.0), (above[0], -1.0), (above[1], -1.0)];
            for lanes in 0..paths.width() {
                let mut partner = [0.0; LANES];
                for (end, &curvature) in ends.iter().zip(curvatures) {
                    partner = plus_scaled(partner, curvature, &paths.row(end.link)[lanes]);
                }
                for (link, sign) in rest {
                    partner = plus_scaled(partner, 0.5 * sign * total, &paths.row(link)[lanes]);
                }
                for (link, sign) in rest {
                    let cell = &mut partners.row_mut(link)[lanes];
                    *cell = plus_scaled(*cell, sign, &partner);
                }
            }
        }
        for (number, link) in classes.links.iter().enumerate().skip(1).rev() {
            let (above, partner) = partners.rows_mut(link.parent, number);
            add_scaled(partner, 0.5 * link_curvatures[number], paths.row(number));
            if link.parent != NO_LINK {
                add_scaled(above, 1.0, partner);
            }
        }
    }

    /// Works in the ports' positions round the ring, of which ln X(j, l) is a difference, so that a
    /// class costs the same however far apart its ports are. γ takes the place of port 0.
    #[inline(always)]
    fn add_mixtures(
        &mut self,
        classes: &Classes,
        ring: &Ring,
        gamma: f64,
        evaluation: &Evaluation,
        next: &mut usize,
    ) {
        let (k, table) = (ring.size, &mut self.by_ports);
        // Row k is the gradient.
        table.reset(k + 1, k);
        ring.for_each_mixture(|j, l, m| {
            let (near, far) =
                (evaluation.survivals[ring.cell(j, l)] / 3.0, evaluation.survivals[ring.cell(l, m)] / 3.0);
            let (observed, cfs) = (&classes.weights[*next..*next + 3], &evaluation.values[*next..*next + 3]);
            let (total, u, v) = (observed.iter().sum::<f64>(), gamma * near, (1.0 - gamma) * far);
            // For each quartet, the slopes of its CF in γ and in the positions of j, l and m.
            let slopes = [
                [1.0 - 2.0 * near - far, 2.0 * u, -2.0 * u - v, v],
                [near - far, -u, u - v, v],
                [near + 2.0 * far - 1.0, -u, u + 2.0 * v, -2.0 * v],
            ];
            let mut sums = [[0.0; 4]; 5];
            for quartet in 0..3 {
                let (inverse, slopes) = (1.0 / cfs[quartet], slopes[quartet]);
                for column in 0..4 {
                    let relative = inverse * slopes[column];
                    (0..4).for_each(|row| sums[row][column] += total * slopes[row] * relative);
                    sums[4][column] -= observed[quartet] * relative;
                }
            }
            for (row, sums) in [0, j, l, m, k].into_iter().zip(sums) {
                let row = table.row_mut(row).as_flattened_mut();
                [0, j, l, m].into_iter().zip(sums).for_each(|(column, sum)| row[column] += sum);
            }
            *next += 3;
        });
        // Edge e moves every port after it. No mixture depends on the hybrid edges' lengths.
        for port in (2..k - 1).rev() {
            let (here, after) = table.rows_mut(port, port + 1);
            add_scaled(here, 1.0, after);
        }
        let places =
            std::iter::once((0, ring.gamma())).chain((2..k).map(|port| (port, ring.first + port - 1)));
        for row in 0..=k {
            (2..k - 1).rev().for_each(|port| table[(row, port)] += table[(row, port + 1)]);
        }
        for (row, first) in places.clone() {
            self.gradient[first] += table[(k, row)];
            places
                .clone()
                .for_each(|(column, second)| self.information[(first, second)] += table[(row, column)]);
        }
    }
}
