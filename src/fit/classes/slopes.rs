//! The gradient of the score, and the Fisher information of each parameter by itself.
//!
//! A class depends on the parameters only through ln P, which is a sum over the links of its path. So
//! the derivatives in ln P are added up for each link, and each link hands them on to its variables.

use multiversion::multiversion;

use super::{Classes, Evaluation, sites};
use crate::fit::blobs::{BlobSlopes, Sink};
use crate::fit::derivatives::{Derivatives, LinkSlope, TimeSlopes};
use crate::fit::kernels::Matrix;
use crate::model::Evidence;

#[derive(Debug, Default)]
pub struct Slopes {
    pub of_parameters: Vec<Derivatives>,
    /// In ln P. For genes, their slopes are only those of the major quartets.
    pub(super) of_classes: Vec<Derivatives>,
    pub(super) of_ends: Vec<Derivatives>,
    pub(super) of_rows: Vec<Derivatives>,
    /// In the logarithm of each link's value.
    of_links: Vec<Derivatives>,
    pub(super) link_slopes: Vec<LinkSlope>,
    pub(super) of_blobs: Vec<BlobSlopes>,
    /// Under the site model, these take the place of the links' slopes.
    pub(super) time_slopes: Vec<TimeSlopes>,
    /// For each class, the derivatives of ln P in ln A, L and M.
    pub(super) by_sums: Vec<[f64; 3]>,
    pub(super) scratch: Matrix,
}

impl Classes {
    /// `evaluation` must be that of `point`.
    pub fn differentiate(&self, point: &[f64], evaluation: &Evaluation, slopes: &mut Slopes) {
        clear(&mut slopes.of_parameters, point.len());
        slopes.link_slopes.clear();
        slopes.time_slopes.clear();
        if self.evidence == Evidence::Sites {
            self.differentiate_blobs(point, evaluation, slopes);
            return sites::differentiate(self, evaluation, slopes);
        }
        differentiate_links(self, evaluation, slopes);
        for edge in &self.cut_edges {
            slopes.of_parameters[edge.parameter] = slopes.of_links[edge.link];
            slopes.link_slopes.push(LinkSlope {
                link: edge.link as u32,
                variable: edge.parameter as u32,
                slope: 1.0,
            });
        }
        self.differentiate_blobs(point, evaluation, slopes);
    }

    fn differentiate_blobs(&self, point: &[f64], evaluation: &Evaluation, slopes: &mut Slopes) {
        let Slopes { of_parameters, of_links, link_slopes, of_blobs, time_slopes, .. } = slopes;
        of_blobs.resize_with(of_blobs.len().max(self.blob_count), BlobSlopes::default);
        for ((blob, paths), own) in self.blobs().iter().zip(&evaluation.paths).zip(of_blobs) {
            let mut sink = Sink {
                link_values: &evaluation.values[self.first_link_weight..],
                of_links,
                observed: &self.weights[self.minors.len()..],
                expected: &evaluation.values[self.minors.len()..],
                of_parameters: &mut of_parameters[blob.parameters()],
                link_slopes,
                own,
                link_times: &evaluation.times.of_links,
                totals: &evaluation.times.totals,
                time_slopes,
            };
            blob.differentiate(&point[blob.parameters()], self.rho, self.evidence, paths, &mut sink);
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn differentiate_links(classes: &Classes, evaluation: &Evaluation, slopes: &mut Slopes) {
    let count = classes.minors.len();
    slopes.of_classes.resize(count, Derivatives::default());
    let of_classes = &mut slopes.of_classes[..count];
    let (majors, minors) = (&classes.weights[..count], &classes.minors[..count]);
    let (survivals, major_cfs) = (&evaluation.survivals[..count], &evaluation.values[..count]);
    for class in 0..count {
        let odds_of_minors = survivals[class] * (2.0 / 3.0) / major_cfs[class];
        of_classes[class] = Derivatives {
            slope: majors[class] * odds_of_minors,
            information: (majors[class] + minors[class]) * odds_of_minors,
        };
    }

    clear(&mut slopes.of_ends, classes.ends.len());
    slopes.of_rows.clear();
    for row in &classes.rows {
        let mut total = Derivatives::default();
        for (end, &class) in slopes.of_ends[row.ends.clone()].iter_mut().zip(&of_classes[row.classes.clone()])
        {
            *end += class;
            total += class;
        }
        slopes.of_rows.push(total);
    }

    clear(&mut slopes.of_links, classes.parents.len());
    classes.ends.iter().zip(&slopes.of_ends).for_each(|(end, &total)| slopes.of_links[end.link] += total);
    classes.spread_over_links(&slopes.of_rows, &mut slopes.of_links);
    let minors = &classes.weights[classes.first_link_weight..];
    slopes.of_links.iter_mut().zip(minors).for_each(|(link, minors)| link.slope -= minors);
}

#[inline(always)]
fn clear(totals: &mut Vec<Derivatives>, count: usize) {
    totals.clear();
    totals.resize(count, Derivatives::default());
}
