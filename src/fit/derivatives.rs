//! The small types in which the score's derivatives are passed around.
//!
//! Derivatives are taken with respect to each γ, and to the *logarithm* of each survival, which is minus the
//! edge's length. Links are defined in [`classes`](super::classes). A *variable* has the number of a
//! parameter, and is that parameter itself, except in a galled blob, where a depth stands in for each
//! survival: see [`blobs`](super::blobs).

use std::ops::{AddAssign, SubAssign};

/// The first two derivatives of the score with respect to one variable.
#[derive(Clone, Copy, Debug, Default)]
pub struct Derivatives {
    pub slope: f64,
    /// The Fisher information, which stands in for the second derivative and is never negative.
    pub information: f64,
}

impl AddAssign for Derivatives {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = Self { slope: self.slope + other.slope, information: self.information + other.information };
    }
}

impl SubAssign for Derivatives {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = Self { slope: self.slope - other.slope, information: self.information - other.information };
    }
}

/// A CF or a survival is raised to this before it is inverted, so that one that has underflowed to 0 gives no
/// infinity. The square of the inverse is still finite.
pub const TINY: f64 = 1e-150;

/// The derivative of the logarithm of one link's value, with respect to one variable.
#[derive(Clone, Copy, Debug, Default)]
pub struct LinkSlope {
    pub link: u32,
    pub variable: u32,
    pub slope: f64,
}

/// Under the site model, three quantities add up along a path, where for gene trees only ln P does. They are
/// kept in this order: ln A, for the chance A that no two lineages coalesce; the time L that the path's own
/// pairs spend together; and the time M of either other pairing.
pub const PATH_SUMS: usize = 3;

/// The derivatives of one link's part of the [`PATH_SUMS`], with respect to one variable.
#[derive(Clone, Copy, Debug)]
pub struct TimeSlopes {
    pub link: usize,
    pub variable: usize,
    pub slopes: [f64; PATH_SUMS],
}
