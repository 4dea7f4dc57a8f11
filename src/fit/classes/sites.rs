//! The score of the same classes under the site model, with its gradient and information.
//!
//! For gene trees a link is one factor of P. Here it contributes [`Times`] to a path. A class's shares are
//! still those of a tree with some survival P, but ln P is no longer a sum over links. It follows from three
//! quantities that are, the [`PATH_SUMS`] ln A, L and M:
//!
//! ```text
//! P = (A + 3M) / (A + L + 2M)
//! ```
//!
//! So each class's gradient is made in full, from the gradients of those three. With p parameters a class
//! then costs O(p) for the slopes, and up to O(p²) for the information.

use multiversion::multiversion;

use super::links::{CutEdge, NO_LINK};
use super::results::{Evaluation, Slopes};
use super::{Classes, Parameter};
use crate::fit::blobs::Kind;
use crate::fit::derivatives::{Derivatives, PATH_SUMS, TINY, TimeSlopes};
use crate::fit::kernels::{LANES, Lanes, Matrix, add_scaled, ln, weighted_logs};
use crate::model::{Times, tree_cfs};

/// The derivatives with respect to one vector's worth of parameters.
#[derive(Clone, Copy, Default)]
struct DerivativeLanes {
    slope: Lanes,
    information: Lanes,
}

/// The [cross-entropy](Classes::cross_entropy) under the site model.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn evaluate(classes: &Classes, point: &[f64], evaluation: &mut Evaluation) -> f64 {
    let Evaluation { paths, survivals, values, times, .. } = evaluation;
    // The links have no logarithms of their own here, so their values are left at 1.
    values.clear();
    values.resize(classes.weights.len(), 1.0);
    let (majors, mixtures) = values[..classes.first_link_weight].split_at_mut(classes.minors.len());
    times.of_links.clear();
    times.of_links.resize(classes.parents.len(), Times::NONE);
    classes.cut_edges.iter().for_each(|edge| times.of_links[edge.link] = Times::along(point[edge.parameter]));
    times.totals.resize(mixtures.len(), 0.0);
    paths.resize(paths.len().max(classes.blob_count), vec![]);
    for (blob, paths) in classes.blobs().iter().zip(paths) {
        blob.evaluate_sites(&point[blob.parameters()], classes.rho, paths, &mut |kind, target, found| {
            if kind == Kind::Link {
                times.of_links[target] = found;
            } else {
                mixtures[target..][..3].copy_from_slice(&found.shares());
                times.totals[target] = found.total();
            }
        });
    }

    classes.follow_paths(&times.of_links, Times::then, &mut times.climbed, &mut times.of_classes);
    survivals.clear();
    survivals.extend(times.of_classes.iter().map(|times| times.equivalent_survival()));
    majors.iter_mut().zip(survivals.iter()).for_each(|(major, &survival)| *major = tree_cfs(0, survival)[0]);
    let of_minors: f64 =
        classes.minors.iter().zip(survivals.iter()).map(|(minor, &path)| minor * ln(path)).sum();
    classes.minors_constant - of_minors - weighted_logs(&classes.weights, values)
}

/// Adds the part of the classes with a cut edge to `slopes`, which must already hold that of the mixtures.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn differentiate(classes: &Classes, evaluation: &Evaluation, slopes: &mut Slopes) {
    // A cut edge with the survival x adds ln x to ln A, −ln x to L, and nothing to M.
    let of_edge =
        |edge: &CutEdge| TimeSlopes { link: edge.link, variable: edge.parameter, slopes: [1.0, -1.0, 0.0] };
    slopes.time_slopes.extend(classes.cut_edges.iter().map(of_edge));
    slopes.of_classes.clear();
    slopes.by_sums.clear();
    for (class, &times) in evaluation.times.of_classes.iter().enumerate() {
        let (major, minor) = (classes.weights[class], classes.minors[class]);
        let odds_of_minors = evaluation.survivals[class] * (2.0 / 3.0) / evaluation.values[class];
        slopes.of_classes.push(Derivatives {
            slope: major * odds_of_minors - minor,
            information: (major + minor) * odds_of_minors,
        });
        // ln P = ln(A + 3M) − ln(A + L + 2M)
        let (per_whole, per_minors) =
            (1.0 / times.total(), 1.0 / (times.apart + 3.0 * times.together[1]).max(TINY));
        slopes.by_sums.push([
            times.apart * (per_minors - per_whole),
            -per_whole,
            3.0 * per_minors - 2.0 * per_whole,
        ]);
    }

    let all: Vec<usize> = (0..classes.parameters.len()).collect();
    let mut totals = vec![DerivativeLanes::default(); all.len().div_ceil(LANES)];
    let mut scratch = std::mem::take(&mut slopes.scratch);
    each_gradient(classes, slopes, &all, &mut scratch, |class, gradient| {
        for (DerivativeLanes { slope, information }, gradient) in totals.iter_mut().zip(gradient) {
            for lane in 0..LANES {
                slope[lane] += class.slope * gradient[lane];
                information[lane] += class.information * gradient[lane] * gradient[lane];
            }
        }
    });
    slopes.scratch = scratch;
    for (number, own) in slopes.of_parameters.iter_mut().enumerate() {
        let (total, lane) = (&totals[number / LANES], number % LANES);
        *own += Derivatives { slope: total.slope[lane], information: total.information[lane] };
    }
}

/// Fills `matrix` with the information that the classes with a cut edge hold on the `chosen` parameters.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn fill_information(
    classes: &Classes,
    slopes: &Slopes,
    chosen: &[usize],
    matrix: &mut Matrix,
    scratch: &mut Matrix,
) {
    matrix.reset(chosen.len(), chosen.len());
    each_gradient(classes, slopes, chosen, scratch, |class, gradient| {
        let own = gradient.as_flattened()[..chosen.len()].iter().enumerate();
        for (row, slope) in own.filter(|&(_, &slope)| slope != 0.0) {
            add_scaled(matrix.row_mut(row), class.information * slope, gradient);
        }
    });
}

/// Visits each class that has any set, with the derivatives of its ln P in the `chosen` parameters.
#[inline(always)]
fn each_gradient(
    classes: &Classes,
    slopes: &Slopes,
    chosen: &[usize],
    from_root: &mut Matrix,
    mut visit: impl FnMut(Derivatives, &[Lanes]),
) {
    sum_from_root(classes, &slopes.time_slopes, chosen, from_root);
    let width = from_root.width();
    let (mut shared, mut gradient) = (vec![[0.0; LANES]; PATH_SUMS * width], vec![[0.0; LANES]; width]);
    let of_link = |link: usize, sum: usize| from_root.row(PATH_SUMS * link + sum);
    for row in classes.rows.iter().filter(|_| width > 0) {
        shared.fill([0.0; LANES]);
        for (sum, shared) in shared.chunks_exact_mut(width).enumerate() {
            for (link, sign) in row.signed_links() {
                add_scaled(shared, sign, of_link(link, sum));
            }
        }
        for (end, class) in classes.ends[row.ends.clone()].iter().zip(row.classes.clone()) {
            if classes.weights[class] + classes.minors[class] == 0.0 {
                continue;
            }
            gradient.fill([0.0; LANES]);
            for (sum, (shared, by_sum)) in shared.chunks_exact(width).zip(slopes.by_sums[class]).enumerate() {
                // Adding `shared` and `own` before scaling lets the links above the path cancel exactly.
                for ((total, shared), own) in gradient.iter_mut().zip(shared).zip(of_link(end.link, sum)) {
                    (0..LANES).for_each(|lane| total[lane] += by_sum * (shared[lane] + own[lane]));
                }
            }
            visit(slopes.of_classes[class], &gradient);
        }
    }
}

/// For each link and each of the three sums, the gradient of that sum from the link up to its root.
#[inline(always)]
fn sum_from_root(classes: &Classes, entries: &[TimeSlopes], chosen: &[usize], from_root: &mut Matrix) {
    let (mut columns, mut above) =
        (vec![None; classes.parameters.len()], vec![None; classes.parameters.len()]);
    for (column, &parameter) in chosen.iter().enumerate() {
        columns[parameter] = (classes.parameters[parameter] != Parameter::Root).then_some(column);
    }
    for blob in classes.blobs() {
        blob.nested().for_each(|(vertex, parent)| above[blob.first + vertex] = Some(blob.first + parent));
    }
    from_root.reset(PATH_SUMS * classes.parents.len(), chosen.len());
    for entry in entries {
        // A depth moves with every edge above it.
        let movers = std::iter::successors(Some(entry.variable), |&variable| above[variable]);
        for column in movers.filter_map(|parameter| columns[parameter]) {
            for (sum, slope) in entry.slopes.into_iter().enumerate() {
                from_root.row_mut(PATH_SUMS * entry.link + sum).as_flattened_mut()[column] += slope;
            }
        }
    }
    for (link, &parent) in classes.parents.iter().enumerate().filter(|&(_, &parent)| parent != NO_LINK) {
        for sum in 0..PATH_SUMS {
            let (above, own) = from_root.rows_mut(PATH_SUMS * parent + sum, PATH_SUMS * link + sum);
            add_scaled(own, 1.0, above);
        }
    }
}
