//! When the search at one h has gone on long enough without finding a better network.
//!
//! The paper stops after a number of failed proposals. Here a climb ends by itself, so the question is how
//! often to perturb. The answer is a budget of fits, which grows with h, and is smaller once perturbations
//! keep leading back to the best network.

use super::tuning::{
    CONVINCING_RETURNS, FITS_CHARGED_PER_PERTURBATION, FITS_IF_CONVINCED, FITS_IF_IN_DOUBT, MAX_CROWDING,
    MIN_PERTURBATIONS, UNCROWDED_TAXA,
};

/// The effort that has been spent since the best network was found.
pub struct Stagnation {
    /// How many fits the search had made by then.
    fits_before: u64,
    perturbations: u64,
    /// How many of the perturbations led away from the best network, and then climbed back to it.
    returns: u64,
}

impl Stagnation {
    pub fn since(fits_before: u64) -> Self {
        Self { fits_before, perturbations: 0, returns: 0 }
    }

    pub fn count_perturbation(&mut self, has_returned: bool) {
        self.perturbations += 1;
        self.returns += u64::from(has_returned);
    }

    /// Whether to stop, now that the search has made `fits` in all.
    pub fn exhausts(&self, budget: &Budget, fits: u64) -> bool {
        let spent = fits - self.fits_before + FITS_CHARGED_PER_PERTURBATION * self.perturbations;
        let allowed =
            if self.returns >= CONVINCING_RETURNS { budget.if_convinced } else { budget.if_in_doubt };
        self.perturbations >= MIN_PERTURBATIONS && spent >= allowed
    }
}

/// How many fits may pass with no better network.
pub struct Budget {
    if_convinced: u64,
    if_in_doubt: u64,
}

impl Budget {
    pub fn new(taxa: usize, h: usize) -> Self {
        let crowding = (UNCROWDED_TAXA / taxa as f64).clamp(1.0, MAX_CROWDING);
        let scale = h as f64 * crowding * crowding * crowding;
        Self {
            if_convinced: (FITS_IF_CONVINCED * scale) as u64,
            if_in_doubt: (FITS_IF_IN_DOUBT * scale) as u64,
        }
    }
}
