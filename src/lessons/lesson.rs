//! What every lesson has.

use super::{Knob, Stage, Values};

/// One lesson: what it says, which controls it has, and how to compute what it shows.
pub struct Lesson {
    /// Its place in the address, which links rely on.
    pub name: &'static str,
    pub title: &'static str,
    /// One line, for the list of lessons.
    pub idea: &'static str,
    pub text: &'static str,
    /// Something for the reader to try with the controls.
    pub task: &'static str,
    pub question: &'static str,
    pub answer: &'static str,
    pub knobs: &'static [Knob],
    pub(super) stages: fn(&Values) -> Result<Vec<Stage>, String>,
}

impl Lesson {
    /// One stage or, if the lesson has a [`Control::Steps`](super::Control::Steps), one for each step.
    pub fn stages(&self, values: &Values) -> Result<Vec<Stage>, String> {
        (self.stages)(values)
    }
}

impl PartialEq for Lesson {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}
