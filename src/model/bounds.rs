//! The ranges within which lengths and γ may lie.

/// The longest edge that is fitted, in coalescent units. Only about one pair of lineages in 22,000 stays
/// apart for so long, so the CFs can hardly tell a longer edge from it.
pub const MAX_LENGTH: f64 = 10.0;

/// The least γ that is fitted. A reticulation that ends there adds nothing.
pub const MIN_GAMMA: f64 = 1e-7;

/// The values from `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub low: f64,
    pub high: f64,
}

impl Bounds {
    /// Every value that a γ can have.
    pub const ANY_GAMMA: Self = Self { low: 0.0, high: 1.0 };

    /// Given the range of one hybrid edge's γ, returns that of the other edge's, which is 1 − γ.
    pub fn complement(self) -> Self {
        Self { low: 1.0 - self.high, high: 1.0 - self.low }
    }
}
