//! A plot, as data.

use crate::figure::Point;

/// The scores at which a heat map's shade changes.
pub const HEAT_LEVELS: [f64; 6] = [0.02, 0.1, 0.3, 1.0, 3.0, 10.0];

#[derive(Clone, Debug, PartialEq)]
pub struct Chart {
    pub title: &'static str,
    pub x: Axis,
    pub y: Axis,
    /// Columns of scores that fill the plot, from the left, each from the bottom.
    pub heat: Vec<Vec<f64>>,
    pub traces: Vec<Trace>,
}

/// An axis, which runs from its first tick to its last.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub name: &'static str,
    pub ticks: Vec<f64>,
    pub is_log: bool,
}

impl Axis {
    pub fn linear(name: &'static str, ticks: &[f64]) -> Self {
        Self { name, ticks: ticks.to_vec(), is_log: false }
    }

    /// From 0 to a round number that is at least `most`.
    pub fn up_to(name: &'static str, most: f64) -> Self {
        let steps = (0..9).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)));
        let step = steps.into_iter().find(|step| 5.0 * step >= most).unwrap_or(most);
        let ticks = (0..=(most / step).ceil().max(1.0) as u32).map(|tick| f64::from(tick) * step);
        Self { name, ticks: ticks.collect(), is_log: false }
    }

    /// How far along a value lies, from 0 to 1. One that is off the axis is put at its end.
    pub fn share(&self, value: f64) -> f64 {
        let ends = [self.ticks[0], self.ticks[self.ticks.len() - 1], value];
        let [low, high, value] = ends.map(|value| if self.is_log { libm::log(value) } else { value });
        ((value - low) / (high - low)).clamp(0.0, 1.0)
    }
}

/// Some points that are drawn alike.
#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    /// Its name in the chart's key. A trace with no name is left out of the key.
    pub name: String,
    /// Which of the three series' colours and symbols it has.
    pub style: usize,
    pub marks: Marks,
    pub points: Vec<Point>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Marks {
    Symbols,
    Joined,
    Dashes,
}

impl Trace {
    pub fn new(name: impl Into<String>, style: usize, marks: Marks, points: Vec<Point>) -> Self {
        Self { name: name.into(), style, marks, points }
    }
}
