//! The gradient of the score and its Fisher information, which stands in for the Hessian.
//!
//! Derivatives are with respect to γ and to the *logarithm* of each survival.
//!
//! The gradient of ln P is a sum along the class's path, so it is J(u) + J(v) + J(apex) less J above
//! the two tops, where J(link) is the sum from the link up to its root. The information is
//! Σ h · ∇ln P · ∇ln Pᵀ. Written as S + Sᵀ with S = Σ J(link) · Z(link)ᵀ, it costs one vector
//! operation for each class, however long the paths are.
//!
//! Until the end, a ring's variables are the *positions* of its ports round it, of which each
//! ln X(from, to) is a difference.

use multiversion::multiversion;

use super::{Classes, Evaluation, Link, LinkId, NO_LINK, Source};
use crate::model::kernels::{LANES, Lanes, Matrix, add_scaled};

#[derive(Debug, Default)]
pub struct Slopes {
    pub gradient: Vec<f64>,
    pub information: Matrix,
    /// For each class: the major quartet's part of ∂score/∂ln P, and h.
    pulls: Vec<f64>,
    curvatures: Vec<f64>,
    link_pulls: Vec<f64>,
    link_curvatures: Vec<f64>,
    row_curvatures: Vec<f64>,
    entries: Vec<Entry>,
    /// Some columns of J and of Z.
    scratch: Vec<Lanes>,
}

/// A part of the gradient of a link's logarithm.
#[derive(Clone, Copy, Debug)]
struct Entry {
    link: LinkId,
    parameter: usize,
    slope: f64,
}

impl Classes {
    /// `evaluation` must be that of `point`.
    pub fn differentiate(&self, point: &[f64], evaluation: &Evaluation, slopes: &mut Slopes) {
        differentiate(self, point, evaluation, slopes);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn differentiate(classes: &Classes, point: &[f64], evaluation: &Evaluation, slopes: &mut Slopes) {
    slopes.weigh_classes(classes, evaluation);
    slopes.differentiate_links(classes, point, evaluation);
    slopes.gradient.clear();
    slopes.gradient.resize(point.len(), 0.0);
    let minors = &classes.weights[classes.first_link_weight..];
    for entry in &slopes.entries {
        slopes.gradient[entry.parameter] +=
            (slopes.link_pulls[entry.link] - minors[entry.link]) * entry.slope;
    }

    slopes.information.reset(point.len(), point.len());
    let mut first = 0;
    while let Some(left @ 1..) = slopes.information.width().checked_sub(first) {
        match left {
            1 => slopes.fill_columns::<1>(classes, first),
            2 => slopes.fill_columns::<2>(classes, first),
            _ => slopes.fill_columns::<3>(classes, first),
        }
        first += 3;
    }

    let mut next = classes.minors.len();
    for ring in &classes.rings {
        for [j, l, m] in ring.mixtures() {
            let parameters = [ring.gamma(), ring.position(j), ring.position(l), ring.position(m)];
            let survivals = [evaluation.survivals[ring.cell(j, l)], evaluation.survivals[ring.cell(l, m)]];
            let (observed, cfs) = (&classes.weights[next..next + 3], &evaluation.values[next..next + 3]);
            slopes.add_mixture(parameters, point[ring.gamma()], survivals, observed, cfs);
            next += 3;
        }
    }
    slopes.conclude(classes);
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

        self.link_curvatures.clear();
        self.link_curvatures.resize(classes.links.len(), 0.0);
        self.row_curvatures.clear();
        for (row, numbers) in classes.rows() {
            let mut total = 0.0;
            for (end, curvature) in classes.ends[row.ends.clone()].iter().zip(&curvatures[numbers]) {
                self.link_curvatures[end.link] += curvature;
                total += curvature;
            }
            self.row_curvatures.push(total);
        }
    }

    #[inline(always)]
    fn differentiate_links(&mut self, classes: &Classes, point: &[f64], evaluation: &Evaluation) {
        self.entries.clear();
        for (link, Link { source, .. }) in classes.links.iter().enumerate().skip(1) {
            let mut enter = |parameter, slope| self.entries.push(Entry { link, parameter, slope });
            match source {
                Source::Edge(parameter) => enter(*parameter, 1.0),
                Source::Ring(ring, factor) => {
                    let ring = &classes.rings[*ring];
                    let inverse = 1.0 / evaluation.values[classes.first_link_weight + link];
                    let mut by_gamma = 0.0;
                    for term in factor.terms() {
                        let (from, to) = (usize::from(term.from), usize::from(term.to));
                        let share = evaluation.survivals[ring.cell(from, to)] * inverse;
                        let (weight, slope) = term.weight.at(point[ring.gamma()]);
                        by_gamma += slope * share;
                        if from < to {
                            enter(ring.position(to), weight * share);
                        }
                        if 0 < from && from < to {
                            enter(ring.position(from), -weight * share);
                        }
                    }
                    if by_gamma != 0.0 {
                        enter(ring.gamma(), by_gamma);
                    }
                }
            }
        }
    }

    /// Fills `N` lanes of every row of S, from lane `first`. Columns do not depend on each other, so
    /// a few at a time keep J and Z in the nearest cache, and the sums in registers.
    #[inline(always)]
    fn fill_columns<const N: usize>(&mut self, classes: &Classes, first: usize) {
        let links = &classes.links[..];
        self.scratch.clear();
        self.scratch.resize(2 * N * links.len(), [0.0; LANES]);
        let (paths, partners) = self.scratch.as_chunks_mut::<N>().0.split_at_mut(links.len());
        let partners = &mut partners[..links.len()];
        for entry in &self.entries {
            if let Some(cell) =
                paths[entry.link].as_flattened_mut().get_mut(entry.parameter.wrapping_sub(first * LANES))
            {
                *cell += entry.slope;
            }
        }
        for (number, link) in links.iter().enumerate().filter(|(_, link)| link.parent != NO_LINK) {
            let above = paths[link.parent];
            add_scaled(&mut paths[number], 1.0, &above);
        }

        for ((row, numbers), &total) in classes.rows().zip(&self.row_curvatures) {
            let (other, other_top) = classes.other_links(row);
            let [left, right] = [row.top, other_top].map(|top| links[top].parent);
            let mut partner = [[0.0; LANES]; N];
            for (link, sign) in [(other, 0.5), (row.apex, 0.5), (left, -0.5), (right, -0.5)] {
                add_scaled(&mut partner, sign * total, &paths[link]);
            }
            for (end, &curvature) in classes.ends[row.ends.clone()].iter().zip(&self.curvatures[numbers]) {
                add_scaled(&mut partner, curvature, &paths[end.link]);
            }
            for (link, sign) in [(other, 1.0), (row.apex, 1.0), (left, -1.0), (right, -1.0)] {
                add_scaled(&mut partners[link], sign, &partner);
            }
        }

        for (number, link) in links.iter().enumerate().skip(1).rev() {
            let mut partner = partners[number];
            add_scaled(&mut partner, 0.5 * self.link_curvatures[number], &paths[number]);
            partners[number] = partner;
            add_scaled(&mut partners[link.parent], 1.0, &partner);
        }
        for entry in &self.entries {
            add_scaled(
                &mut self.information.row_mut(entry.parameter)[first..first + N],
                entry.slope,
                &partners[entry.link],
            );
        }
    }

    /// A mixture depends on γ and on three positions, however far apart its ports are.
    #[inline(always)]
    fn add_mixture(
        &mut self,
        parameters: [usize; 4],
        gamma: f64,
        [near, far]: [f64; 2],
        observed: &[f64],
        cfs: &[f64],
    ) {
        let (near, far) = (near / 3.0, far / 3.0);
        let (total, u, v) = (observed[0] + observed[1] + observed[2], gamma * near, (1.0 - gamma) * far);
        // For each quartet, the slopes of its CF in γ and in the positions of j, l and m.
        let slopes = [
            [1.0 - 2.0 * near - far, 2.0 * u, -2.0 * u - v, v],
            [near - far, -u, u - v, v],
            [near + 2.0 * far - 1.0, -u, u + 2.0 * v, -2.0 * v],
        ];
        let (mut gradient, mut halves) = ([0.0; 4], [[0.0; 4]; 4]);
        for quartet in 0..3 {
            let (inverse, slopes) = (1.0 / cfs[quartet], slopes[quartet]);
            for column in 0..4 {
                let relative = inverse * slopes[column];
                gradient[column] -= observed[quartet] * relative;
                for row in 0..4 {
                    halves[row][column] += 0.5 * total * slopes[row] * relative;
                }
            }
        }
        for row in 0..4 {
            self.gradient[parameters[row]] += gradient[row];
            let cells = self.information.row_mut(parameters[row]).as_flattened_mut();
            for column in 0..4 {
                cells[parameters[column]] += halves[row][column];
            }
        }
    }

    /// Makes S into S + Sᵀ, and goes from positions to edges: an edge moves every port after it.
    #[inline(always)]
    fn conclude(&mut self, classes: &Classes) {
        let edges = classes.rings.iter().flat_map(|ring| (ring.first..ring.gamma() - 1).rev());
        self.information.add_transpose(self.gradient.len());
        for edge in edges.clone() {
            self.gradient[edge] += self.gradient[edge + 1];
            let (here, after) = self.information.rows_mut(edge, edge + 1);
            add_scaled(here, 1.0, after);
        }
        for edge in edges {
            for row in 0..self.gradient.len() {
                self.information[(row, edge)] += self.information[(row, edge + 1)];
            }
        }
    }
}
