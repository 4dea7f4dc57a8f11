//! The lessons of Learn: their words, their controls, and what the engine makes of each setting.
//!
//! A [`Lesson`] turns the [`Values`] of its [`Knob`]s into [`Stage`]s, which the page shows with a few
//! shared views. Nothing here touches the page, so every claim is tested natively.
//!
//! # Adding a lesson
//!
//! 1. Write a `Lesson` in the file of its topic, such as `cycles.rs`: its words, its knobs, and a function from their
//!    values to its stages. `template.rs` makes a network from Newick with the knobs' values in it.
//!    The page calls that function on its main thread, so it must be quick. The helpers in `stage.rs` and
//!    `gene_picture.rs` use the paper's model, with ρ = 0; a lesson on another must give them a `Model`.
//! 2. Put it in [`LESSONS`], where it is taught, and before the sandbox. The page lists and shows it from there, and its `name` becomes an
//!    address that must never change.
//! 3. In `tests.rs`, check each claim that its words make. Add its row to `MOVES` in `tests/browser/learn.spec.js`.
//!
//! # Example
//!
//! ```
//! use quartweave::lessons::{Lesson, Values};
//!
//! let lesson = Lesson::named("bad-diamond-1").unwrap();
//! let stage = &lesson.stages(&Values::read(lesson.knobs, "gamma=0.4")).unwrap()[0];
//! assert_eq!(stage.reading("Parameters that the CFs determine"), Some("3 of 4"));
//! ```

mod basics;
mod big_tree;
mod chart;
mod contour;
mod cycles;
mod gene_picture;
mod inference;
mod knobs;
mod landscape;
mod lesson;
mod overlaps;
mod sandbox;
mod scan;
mod stage;
mod template;
#[cfg(test)]
mod tests;

pub use chart::{Axis, Chart, HEAT_LEVELS, Marks, Trace};
pub use contour::regions_below;
pub use knobs::{Control, Knob, Values};
pub use lesson::Lesson;
pub use sandbox::{SANDBOX, is_idle, simulated_genes};
pub use stage::{Drawing, Series, Stage};

/// Every lesson, in the order in which they are taught.
pub static LESSONS: [&Lesson; 13] = [
    &basics::DISCORDANCE,
    &basics::HYBRID,
    &basics::HIDDEN_CYCLES,
    &cycles::GOOD_TRIANGLE,
    &cycles::GOOD_DIAMOND,
    &cycles::BAD_DIAMOND_1,
    &cycles::BAD_DIAMOND_2,
    &inference::DIRECTION,
    &inference::TRIPLES,
    &inference::HOW_MANY,
    &overlaps::OVERLAPS,
    &big_tree::BIG_TREE,
    &SANDBOX,
];

impl Lesson {
    pub fn named(name: &str) -> Option<&'static Self> {
        LESSONS.into_iter().find(|lesson| lesson.name == name)
    }
}
