//! What one pass over the classes leaves for the next: the score's for the slopes, and theirs for the information.

use crate::fit::blobs::BlobSlopes;
use crate::fit::derivatives::{Derivatives, LinkSlope, PATH_SUMS, TimeSlopes};
use crate::fit::kernels::Matrix;
use crate::model::Times;

/// The values from which a score was made, which its slopes need too. It is reusable.
#[derive(Debug, Default)]
pub struct Evaluation {
    /// For each blob, the survivals between its vertices.
    pub(super) paths: Vec<Vec<f64>>,
    /// Each class's P.
    pub(super) survivals: Vec<f64>,
    /// The argument of each logarithm in the score, laid out as [`Classes::weights`](super::Classes::weights)
    /// is.
    pub(super) values: Vec<f64>,
    /// For each end, the product of the links climbed so far.
    pub(super) climbed: Vec<f64>,
    pub(super) times: PathTimes,
}

/// The part of an [`Evaluation`] that only the site model has.
#[derive(Debug, Default)]
pub(super) struct PathTimes {
    pub of_links: Vec<Times>,
    /// For each mixture, the total by which its three shares were divided. It is at the place of its first
    /// share.
    pub totals: Vec<f64>,
    pub climbed: Vec<Times>,
    pub of_classes: Vec<Times>,
}

/// The score's derivatives at one point, and the partial sums from which they were made. It is reusable.
#[derive(Debug, Default)]
pub struct Slopes {
    pub of_parameters: Vec<Derivatives>,
    /// For each class, the derivatives with respect to its ln P. For gene trees the slope leaves out the
    /// minor quartets, which are counted by link.
    pub(super) of_classes: Vec<Derivatives>,
    /// For each end, the total of those over the classes of which it is the near end.
    pub(super) of_ends: Vec<Derivatives>,
    /// For each row, the total of those over its classes.
    pub(super) of_rows: Vec<Derivatives>,
    /// For each link, the derivatives with respect to the logarithm of its value.
    pub(super) of_links: Vec<Derivatives>,
    /// How each link depends on its few variables.
    pub(super) link_slopes: Vec<LinkSlope>,
    pub(super) of_blobs: Vec<BlobSlopes>,
    /// Under the site model, these take the place of `link_slopes`.
    pub(super) time_slopes: Vec<TimeSlopes>,
    /// Under the site model, the derivatives of each class's ln P with respect to its [`PATH_SUMS`].
    pub(super) by_sums: Vec<[f64; PATH_SUMS]>,
    pub(super) scratch: Matrix,
}
