//! The gradient of the score, and the Fisher information of each parameter by itself.
//!
//! A class with a cut edge depends on the parameters only through ln P. Let r = ⅔P / (1 − ⅔P) be the odds of
//! a minor quartet. From the class's part of the score, its derivatives with respect to ln P are
//!
//! ```text
//! slope = major · r − minors            information = (major + minors) · r
//! ```
//!
//! Now ln P is a sum over the links of the class's path. So these are added up for each link, and each link
//! hands them on to its variables by the chain rule. That takes constant time for each class.

use multiversion::multiversion;

use super::results::{Evaluation, Slopes};
use super::{Classes, sites};
use crate::fit::blobs::{Accumulator, BlobSlopes};
use crate::fit::derivatives::{Derivatives, LinkSlope};
use crate::model::Evidence;

impl Classes {
    /// Fills `slopes` with the derivatives at `point`. The `evaluation` must have been made at that point.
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
            let mut accumulator = Accumulator {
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
            blob.differentiate(&point[blob.parameters()], self.rho, self.evidence, paths, &mut accumulator);
        }
    }
}

/// Finds the derivatives with respect to the logarithm of each link's value.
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
    // The minor quartets' part of the slope is constant, and has been added up for each link already.
    let minors = &classes.weights[classes.first_link_weight..];
    slopes.of_links.iter_mut().zip(minors).for_each(|(link, minors)| link.slope -= minors);
}

#[inline(always)]
fn clear(totals: &mut Vec<Derivatives>, count: usize) {
    totals.clear();
    totals.resize(count, Derivatives::default());
}
