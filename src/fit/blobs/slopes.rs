//! What a blob's formulas add to the gradient of the score, and to its Fisher information.

use multiversion::multiversion;

use super::score::{MOST_TERMS, chances};
use super::{Batch, BlobFormulas, Kind, Term, sites};
use crate::fit::derivatives::{Derivatives, LinkSlope, TimeSlopes};
use crate::fit::kernels::add;
use crate::model::{Evidence, Rho, Times};

/// Keeps the inverse of a CF that has underflowed from overflowing.
const TINY: f64 = 1e-150;

/// The information that the mixtures hold on each two of the blob's parameters. Reusable.
#[derive(Debug, Default)]
pub struct BlobSlopes {
    size: usize,
    information: Vec<f64>,
}

impl BlobSlopes {
    pub fn row(&self, vertex: usize) -> &[f64] {
        &self.information[vertex * self.size..][..self.size]
    }
}

/// What the slopes of a blob are made from, and where they go.
pub struct Sink<'a> {
    /// For each link, its value, and the derivatives of the score in the logarithm of that.
    pub link_values: &'a [f64],
    pub of_links: &'a [Derivatives],
    /// For each mixture, the weights of its three quartets, and their expected CFs.
    pub observed: &'a [f64],
    pub expected: &'a [f64],
    /// For the blob's own parameters.
    pub of_parameters: &'a mut [Derivatives],
    pub link_slopes: &'a mut Vec<LinkSlope>,
    pub own: &'a mut BlobSlopes,
    /// Under the site model: each link's value, each mixture's sum before scaling, and where the links' slopes go.
    pub link_times: &'a [Times],
    pub totals: &'a [f64],
    pub time_slopes: &'a mut Vec<TimeSlopes>,
}

/// A mixture's information has rank 2, since its CFs add up to 1: one part is on how often the first
/// quartet is seen, and one on how the rest is shared. So three sums of its CFs are enough to
/// differentiate: the one that the score changes with, and those two.
pub(super) struct Mixture {
    /// What each quartet's CF counts for in each sum. The fourth sum is padding.
    pub worth: [[f64; 4]; 3],
    on_first: f64,
    on_rest: f64,
}

impl Sink<'_> {
    #[inline(always)]
    pub(super) fn mixture(&self, target: usize) -> Mixture {
        let (observed, expected) = (&self.observed[target..][..3], &self.expected[target..][..3]);
        let [first, second, third] = [0, 1, 2].map(|quartet| expected[quartet].max(TINY));
        let [per_first, per_second, per_third, per_rest] =
            [first, second, third, second + third].map(|cf| 1.0 / cf);
        let total = observed[0] + observed[1] + observed[2];
        Mixture {
            worth: [
                [-observed[0] * per_first, 1.0, 0.0, 0.0],
                [-observed[1] * per_second, 0.0, third * per_rest, 0.0],
                [-observed[2] * per_third, 0.0, -second * per_rest, 0.0],
            ],
            on_first: total * (per_first + per_rest),
            on_rest: total * (per_second + per_third),
        }
    }

    /// What each quartet's CF counts for in the logarithm of a link's value, to first order.
    #[inline(always)]
    pub(super) fn link_worth(&self, link: usize) -> [[f64; 1]; 3] {
        let minor = 1.5 / self.link_values[link].max(TINY);
        [[0.0], [minor], [minor]]
    }

    /// Fills one triangle of the information, in effect. [`BlobFormulas::conclude`] adds its transpose.
    #[inline(always)]
    pub(super) fn add_mixture(&mut self, mixture: &Mixture, variables: &[u16], slopes: &[[f64; 4]]) {
        let size = self.own.size;
        for (place, (&variable, &[slope, first, rest, _])) in variables.iter().zip(slopes).enumerate() {
            self.of_parameters[usize::from(variable)].slope += slope;
            let row = &mut self.own.information[usize::from(variable) * size..][..size];
            let (weighed_first, weighed_rest) = (mixture.on_first * first, mixture.on_rest * rest);
            for (&other, &[_, first, rest, _]) in variables[..place].iter().zip(slopes) {
                row[usize::from(other)] += weighed_first * first + weighed_rest * rest;
            }
            row[usize::from(variable)] += 0.5 * (weighed_first * first + weighed_rest * rest);
        }
    }

    #[inline(always)]
    pub(super) fn add_link(&mut self, link: usize, first: usize, variables: &[u16], slopes: &[[f64; 1]]) {
        let of_link = self.of_links[link];
        for (&variable, &[slope]) in variables.iter().zip(slopes) {
            self.of_parameters[usize::from(variable)] += Derivatives {
                slope: of_link.slope * slope,
                information: of_link.information * slope * slope,
            };
        }
        self.link_slopes.extend(variables.iter().zip(slopes).map(|(&variable, &[slope])| LinkSlope {
            link: link as u32,
            variable: first as u32 + u32::from(variable),
            slope,
        }));
    }
}

impl BlobFormulas {
    /// `paths` must be as [`evaluate`](Self::evaluate) left them for these `values`.
    pub fn differentiate(
        &self,
        values: &[f64],
        rho: Rho,
        evidence: Evidence,
        paths: &[f64],
        sink: &mut Sink,
    ) {
        let size = self.blob.vertices.len();
        sink.own.size = size;
        sink.own.information.clear();
        sink.own.information.resize(size * size, 0.0);
        match (self.blob.is_galled(), evidence) {
            (true, Evidence::Genes) => differentiate(self, values, rho, paths, sink),
            (true, Evidence::Sites) => sites::differentiate(self, values, rho, paths, sink),
            (false, _) => {
                self.retrace_lineages(values, rho, evidence, sink);
                self.conclude(sink);
            }
        }
    }

    #[inline(always)]
    fn differentiate_batch<const CHOOSING: usize, const VARIABLES: usize>(
        &self,
        batch: &Batch,
        values: &[f64],
        rho: Rho,
        paths: &[f64],
        sink: &mut Sink,
    ) {
        let weights = Weights::<CHOOSING>::of(batch, values, rho);
        for (formula, terms) in self.formulas_of::<CHOOSING>(batch) {
            let (target, variables) = (formula.target as usize, &formula.variables[..VARIABLES]);
            if batch.kind == Kind::Mixture {
                let mixture = sink.mixture(target);
                sink.add_mixture(
                    &mixture,
                    variables,
                    &weights.slopes::<VARIABLES, 4>(terms, worth_to_genes(paths, &mixture.worth)),
                );
                continue;
            }
            let slopes =
                weights.slopes::<VARIABLES, 1>(terms, worth_to_genes(paths, &sink.link_worth(target)));
            sink.add_link(target, self.first, variables, &slopes);
            // An edge moves two depths together if it is above the vertex where they meet. A path has
            // at most one link in each blob, so this completes each edge's own information.
            let twice = 2.0 * sink.of_links[target].information;
            for place in 1..CHOOSING + 3 {
                for other in 0..place {
                    let meeting = self.skeleton.meeting(variables[place].into(), variables[other].into());
                    sink.of_parameters[meeting].information += twice * slopes[place][0] * slopes[other][0];
                }
            }
        }
    }

    /// A link with no choice is the survival of one path, so its logarithm is a sum of three depths.
    #[inline(always)]
    fn differentiate_plain_links(&self, batch: &Batch, sink: &mut Sink) {
        for (formula, terms) in self.formulas_of::<0>(batch) {
            let (link, of_link) = (formula.target, sink.of_links[formula.target as usize]);
            let [near, far, top] = [terms[0].ends[0], terms[0].ends[1], terms[0].top]
                .map(|place| usize::from(formula.variables[usize::from(place) % 8]));
            sink.of_parameters[near] += of_link;
            sink.of_parameters[far] += of_link;
            sink.of_parameters[top] -= of_link;
            sink.of_parameters[top] -= of_link;
            let slope_of =
                |vertex: usize, slope| LinkSlope { link, variable: (self.first + vertex) as u32, slope };
            sink.link_slopes.extend_from_slice(&[
                slope_of(near, 1.0),
                slope_of(far, 1.0),
                slope_of(top, -2.0),
            ]);
        }
    }

    /// Adds each vertex's row to its parent's, from the leaves up.
    #[inline(always)]
    fn add_up_rows(&self, matrix: &mut [f64], size: usize) {
        for (vertex, parent) in self.nested().rev() {
            let (earlier, row) = matrix.split_at_mut(vertex * size);
            earlier[parent * size..][..size].iter_mut().zip(row).for_each(|(total, cell)| *total += *cell);
        }
    }

    /// Completes the information, and goes from depths to edges.
    #[inline(always)]
    pub(super) fn conclude(&self, sink: &mut Sink) {
        let BlobSlopes { size, information } = &mut *sink.own;
        let size = *size;
        if self.has_mixtures() {
            self.add_up_rows(information, size);
            for row in 1..size {
                (0..row).for_each(|column| information.swap(row * size + column, column * size + row));
            }
            self.add_up_rows(information, size);
            for row in 1..size {
                for column in 0..row {
                    let sum = information[row * size + column] + information[column * size + row];
                    (information[row * size + column], information[column * size + row]) = (sum, sum);
                }
            }
        }

        for (vertex, parent) in self.nested().rev() {
            let below = sink.of_parameters[vertex];
            sink.of_parameters[parent] += below;
        }
        for (vertex, own) in sink.of_parameters.iter_mut().enumerate() {
            information[vertex * size + vertex] *= 2.0;
            own.information += information[vertex * size + vertex];
        }
        // The root has no edge, and what it has gathered is rounding.
        sink.of_parameters[0] = Derivatives::default();
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn differentiate(formulas: &BlobFormulas, values: &[f64], rho: Rho, paths: &[f64], sink: &mut Sink) {
    for batch in &formulas.batches {
        match batch.routes.count() {
            0 if batch.kind == Kind::Link => formulas.differentiate_plain_links(batch, sink),
            0 => formulas.differentiate_batch::<0, 3>(batch, values, rho, paths, sink),
            1 => formulas.differentiate_batch::<1, 5>(batch, values, rho, paths, sink),
            2 => formulas.differentiate_batch::<2, 7>(batch, values, rho, paths, sink),
            3 => formulas.differentiate_batch::<3, 9>(batch, values, rho, paths, sink),
            _ => formulas.differentiate_batch::<4, 11>(batch, values, rho, paths, sink),
        }
    }
    formulas.conclude(sink);
}

/// The chances of a batch's terms, and their derivatives in the γ of each choosing lineage.
pub(super) struct Weights<const CHOOSING: usize> {
    chances: [f64; MOST_TERMS],
    by_gamma: [[f64; MOST_TERMS]; CHOOSING],
}

impl<const CHOOSING: usize> Weights<CHOOSING> {
    #[inline(always)]
    pub(super) fn of(batch: &Batch, values: &[f64], rho: Rho) -> Self {
        let mut by_gamma = [[0.0; MOST_TERMS]; CHOOSING];
        for nth in 0..CHOOSING {
            // Two lineages from one hybrid see one γ, whose whole slope goes to the first.
            let slopes = chances::<CHOOSING>(&batch.routes, values, rho, Some(nth));
            let total = &mut by_gamma[nth - usize::from(batch.routes.is_second(nth))];
            (0..1 << CHOOSING).for_each(|term| total[term] += slopes[term]);
        }
        Self { chances: chances::<CHOOSING>(&batch.routes, values, rho, None), by_gamma }
    }

    /// For each of a formula's variables, the slopes of `SUMS` sums. `worth` gives what a displayed tree
    /// counts for in each sum, and the derivative of that in the logarithm of its survival.
    #[inline(always)]
    pub(super) fn slopes<const VARIABLES: usize, const SUMS: usize>(
        &self,
        terms: &[Term],
        worth: impl Fn(&Term) -> [[f64; SUMS]; 2],
    ) -> [[f64; SUMS]; VARIABLES] {
        let mut slopes = [[0.0; SUMS]; VARIABLES];
        for (number, term) in terms.iter().enumerate().take(1 << CHOOSING) {
            let [value, change] = worth(term);
            let by_path = change.map(|change| self.chances[number] * change);
            add(&mut slopes[usize::from(term.ends[0])], by_path);
            add(&mut slopes[usize::from(term.ends[1])], by_path);
            add(&mut slopes[usize::from(term.top)], by_path.map(|slope| -2.0 * slope));
            for (nth, by_gamma) in self.by_gamma.iter().enumerate() {
                add(&mut slopes[CHOOSING + 3 + nth], value.map(|value| by_gamma[number] * value));
            }
        }
        slopes
    }
}

/// For sums of CFs, in which each quartet has this `worth`.
#[inline(always)]
fn worth_to_genes<const SUMS: usize>(
    paths: &[f64],
    worth: &[[f64; SUMS]; 3],
) -> impl Fn(&Term) -> [[f64; SUMS]; 2] {
    let unresolved: [f64; SUMS] =
        std::array::from_fn(|sum| (worth[0][sum] + worth[1][sum] + worth[2][sum]) * (1.0 / 3.0));
    #[inline(always)]
    move |term| {
        // The tree is worth `resolved` if its lineages coalesce on its internal path.
        let (survival, resolved) = (paths[term.path as usize], worth[usize::from(term.quartet)]);
        let change: [f64; SUMS] = std::array::from_fn(|sum| survival * (unresolved[sum] - resolved[sum]));
        [std::array::from_fn(|sum| resolved[sum] + change[sum]), change]
    }
}
