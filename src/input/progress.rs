//! How far the reading is.

use serde::{Deserialize, Serialize};

/// The share of a stage that is done, from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Stage {
    Reading(f64),
    Counting(f64),
}

/// Passes on the progress of each pass over the data, a hundred times at most.
pub struct Stages<'a>(pub &'a mut dyn FnMut(Stage));

impl Stages<'_> {
    pub fn reading(&mut self) -> impl FnMut(f64) {
        by_per_cent(|share| self.0(Stage::Reading(share)))
    }

    pub fn counting(&mut self) -> impl FnMut(f64) {
        by_per_cent(|share| self.0(Stage::Counting(share)))
    }
}

fn by_per_cent(mut tell: impl FnMut(f64)) -> impl FnMut(f64) {
    let mut next = 0.0;
    move |share| {
        if share >= next {
            next = share + 0.01;
            tell(share);
        }
    }
}
