//! What the score's derivatives are made of.
//!
//! They are taken with respect to each γ, and to the *logarithm* of each survival.

use std::ops::{AddAssign, SubAssign};

/// Of the score, in one variable.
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

/// The derivative of the logarithm of one link's value, in one variable.
#[derive(Clone, Copy, Debug, Default)]
pub struct LinkSlope {
    pub link: u32,
    pub variable: u32,
    pub slope: f64,
}

/// The same under the site model, where a link has three values: ln A, L and M.
#[derive(Clone, Copy, Debug)]
pub struct TimeSlopes {
    pub link: usize,
    pub variable: usize,
    pub slopes: [f64; 3],
}
