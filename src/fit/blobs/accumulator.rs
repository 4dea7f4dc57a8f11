//! The chain rule, from the derivatives of a blob's formulas to those of the score.
//!
//! The score needs only a few linear combinations of a formula's three CFs, called its *sums*: one for a
//! link, and three for a mixture. So each formula is handled in three steps. The [`Accumulator`] gives the
//! *coefficients* of those sums. The caller differentiates the sums, in whatever way suits the blob. The
//! accumulator then adds the result to the score's derivatives.

use super::Kind;
use crate::fit::derivatives::{Derivatives, LinkSlope, TINY, TimeSlopes};
use crate::model::Times;

/// The Fisher information that a blob's mixtures hold on its parameters, as a square matrix. It is reusable.
#[derive(Debug, Default)]
pub struct BlobSlopes {
    pub(super) size: usize,
    pub(super) information: Vec<f64>,
}

impl BlobSlopes {
    pub fn row(&self, vertex: usize) -> &[f64] {
        &self.information[vertex * self.size..][..self.size]
    }
}

/// What the derivatives of one blob are made from, and where they go.
pub struct Accumulator<'a> {
    /// The value of each link.
    pub link_values: &'a [f64],
    /// For each link, the derivatives of the score with respect to the logarithm of its value.
    pub of_links: &'a [Derivatives],
    /// For each mixture, the observed weights of its three quartets.
    pub observed: &'a [f64],
    /// For each mixture, its three expected CFs.
    pub expected: &'a [f64],
    /// The score's derivatives with respect to the blob's own variables, which are added to.
    pub of_parameters: &'a mut [Derivatives],
    /// The links' own derivatives are appended here, for the information matrix.
    pub link_slopes: &'a mut Vec<LinkSlope>,
    pub own: &'a mut BlobSlopes,
    /// Under the site model, the value of each link.
    pub link_times: &'a [Times],
    /// Under the site model, the total by which each mixture's shares were divided.
    pub totals: &'a [f64],
    /// Under the site model, the links' own derivatives are appended here.
    pub time_slopes: &'a mut Vec<TimeSlopes>,
}

/// The three sums of a mixture's CFs that are enough to differentiate it.
///
/// Let the expected CFs be c₁, c₂ and c₃, and let d mark a derivative. The first sum is the score's slope, −Σ
/// obs · dc / c. The information is weight · Σ dc² / c, which has rank 2 because the CFs add up to 1:
///
/// ```text
/// weight · (1/c₁ + 1/(c₂ + c₃)) · dc₁²   +   weight · (1/c₂ + 1/c₃) · ((c₃ dc₂ − c₂ dc₃) / (c₂ + c₃))²
/// ```
///
/// The two squared quantities are the other two sums. One says how often the first quartet is seen, and the
/// other how the rest is shared.
pub(super) struct MixtureSums {
    /// For each quartet, the coefficient of its CF in each sum. A fourth sum pads them to a vector.
    pub coefficients: [[f64; 4]; 3],
    /// The factor of the first square in the information.
    on_first: f64,
    /// The factor of the second.
    on_rest: f64,
}

impl Accumulator<'_> {
    #[inline(always)]
    pub(super) fn mixture_sums(&self, target: usize) -> MixtureSums {
        let (observed, expected) = (&self.observed[target..][..3], &self.expected[target..][..3]);
        let [first, second, third] = [0, 1, 2].map(|quartet| expected[quartet].max(TINY));
        let [per_first, per_second, per_third, per_rest] =
            [first, second, third, second + third].map(|cf| 1.0 / cf);
        let total = observed[0] + observed[1] + observed[2];
        MixtureSums {
            coefficients: [
                [-observed[0] * per_first, 1.0, 0.0, 0.0],
                [-observed[1] * per_second, 0.0, third * per_rest, 0.0],
                [-observed[2] * per_third, 0.0, -second * per_rest, 0.0],
            ],
            on_first: total * (per_first + per_rest),
            on_rest: total * (per_second + per_third),
        }
    }

    /// The coefficients of a link's one sum, which changes as the logarithm of its value does. That value is
    /// the equivalent survival, 1.5 · (c₂ + c₃).
    #[inline(always)]
    pub(super) fn link_coefficients(&self, link: usize) -> [[f64; 1]; 3] {
        let minor = 1.5 / self.link_values[link].max(TINY);
        [[0.0], [minor], [minor]]
    }

    /// Adds a mixture, given the `slopes` of its sums with respect to each of its `variables`. Each pair of
    /// variables is entered in the information only once, and the diagonal by half, since the transpose is
    /// added at the end.
    #[inline(always)]
    pub(super) fn add_mixture(&mut self, mixture: &MixtureSums, variables: &[u16], slopes: &[[f64; 4]]) {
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

    /// Adds a link, given the `slopes` of its logarithm with respect to each of its `variables`. `first` is
    /// the number of the blob's first parameter.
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

/// Under the site model, the coefficients of a formula's [`Times`] in each of four sums.
pub(super) struct TimeCoefficients {
    pub apart: [f64; 4],
    pub together: [[f64; 4]; 3],
}

impl Accumulator<'_> {
    /// Adds a link or a mixture under the site model. `slopes_of` must differentiate the sums with the given
    /// coefficients, with respect to each of the formula's `variables`.
    #[inline(always)]
    pub(super) fn add_times<S: AsRef<[[f64; 4]]>>(
        &mut self,
        kind: Kind,
        target: usize,
        first: usize,
        variables: &[u16],
        slopes_of: impl FnOnce(&TimeCoefficients) -> S,
    ) {
        if kind == Kind::Link {
            // The sums are ln A, L and M, as in `PATH_SUMS`. M is the mean of the two other pairings' times.
            let (apart, other) = (1.0 / self.link_times[target].apart.max(TINY), [0.0, 0.0, 0.5, 0.0]);
            let slopes = slopes_of(&TimeCoefficients {
                apart: [apart, 0.0, 0.0, 0.0],
                together: [[0.0, 1.0, 0.0, 0.0], other, other],
            });
            self.time_slopes.extend(variables.iter().zip(slopes.as_ref()).map(
                |(&variable, &[a, l, m, _])| TimeSlopes {
                    link: target,
                    variable: first + usize::from(variable),
                    slopes: [a, l, m],
                },
            ));
            return;
        }
        // A share is N / ΣN, in the terms of the site model. So more of one N raises its own share, and
        // lowers all three in proportion. Each N has a third of `apart` in it.
        let (mixture, shares, scale) =
            (self.mixture_sums(target), &self.expected[target..][..3], 1.0 / self.totals[target]);
        let mean: [f64; 4] =
            std::array::from_fn(|sum| (0..3).map(|i| shares[i] * mixture.coefficients[i][sum]).sum());
        let together = mixture
            .coefficients
            .map(|coefficients| std::array::from_fn(|sum| scale * (coefficients[sum] - mean[sum])));
        let apart = std::array::from_fn(|sum| (0..3).map(|i| together[i][sum]).sum::<f64>() * (1.0 / 3.0));
        self.add_mixture(&mixture, variables, slopes_of(&TimeCoefficients { apart, together }).as_ref());
    }
}
