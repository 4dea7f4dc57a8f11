//! A line of text, and the room that it takes.

use super::geometry::Rectangle;
use super::{Ink, Part, Point};

/// The advances of Helvetica's printable ASCII characters, in hundredths of the font size, rounded
/// up. Arial and Liberation Sans have the same, upright or italic.
#[rustfmt::skip]
const ADVANCES: [u8; 95] = [
    28, 28, 36, 56, 56, 89, 67, 20, 34, 34, 39, 59, 28, 34, 28, 28, 56, 56, 56, 56, 56, 56, 56, 56,
    56, 56, 28, 28, 59, 59, 59, 56, 102, 67, 67, 73, 73, 67, 62, 78, 73, 28, 50, 67, 56, 84, 73, 78,
    67, 78, 73, 67, 62, 73, 67, 95, 67, 67, 62, 28, 28, 28, 47, 56, 34, 56, 56, 50, 56, 56, 28, 56,
    56, 23, 23, 50, 23, 84, 56, 56, 56, 56, 34, 50, 28, 56, 50, 73, 50, 50, 50, 34, 26, 34, 59,
];

#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub text: String,
    pub size: f64,
    pub centre: Point,
    /// The unit vector along which it reads.
    pub axis: Point,
    pub ink: Ink,
    pub part: Part,
}

impl Label {
    /// A level label, which is centred on the origin until it is placed.
    pub fn new(text: impl Into<String>, size: f64, ink: Ink, part: Part) -> Self {
        Self { text: text.into(), size, centre: Point::default(), axis: Point::new(1.0, 0.0), ink, part }
    }

    pub fn width(&self) -> f64 {
        let advance = |letter: char| match letter {
            ' '..='~' => f64::from(ADVANCES[letter as usize - 32]) / 100.0,
            'γ' | '†' | '‡' | '–' | '₀'..='₉' => 0.56,
            _ if letter.is_lowercase() => 0.7,
            _ => 1.05,
        };
        self.size * self.text.chars().map(advance).sum::<f64>()
    }

    /// The label, moved so that this share of its width lies to the left of a point.
    pub fn placed(self, at: Point, share: f64) -> Self {
        Self { centre: at + Point::new((0.5 - share) * self.width(), 0.0), ..self }
    }

    pub(super) fn is_italic(&self) -> bool {
        matches!(self.part, Part::Taxon(_))
    }

    /// The point that is this share of the way along the line on which its letters stand.
    pub(super) fn on_baseline(&self, share: f64) -> Point {
        self.centre + self.axis * ((share - 0.5) * self.width()) + self.axis.normal() * (0.34 * self.size)
    }

    /// The room that it takes, with a little padding.
    pub(super) fn rectangle(&self) -> Rectangle {
        let half = Point::new(self.width() / 2.0 + 0.08 * self.size, 0.58 * self.size);
        Rectangle { centre: self.centre, axis: self.axis, half }
    }
}

/// How taxon names sit at the ends of their edges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Orientation {
    Level,
    /// In line with the edge, which takes less room when there are many.
    Radial,
}

impl Orientation {
    /// Where a name of this half size lies from the tip of an edge that has this direction. It moves
    /// smoothly as the edge turns, and never covers it.
    pub fn rectangle(self, half: Point, direction: Point) -> Rectangle {
        /// An edge whose cosine is less than this has its name above or below it, not beside it.
        const STEEP: f64 = 0.3;
        let gap = 0.4 * half.y;
        match self {
            Self::Radial => {
                let axis = direction * direction.x.signum();
                Rectangle { centre: direction * (half.x + gap), axis, half }
            }
            Self::Level => {
                let sideways = (direction.x / STEEP).clamp(-1.0, 1.0);
                let rise = (direction.y * direction.y.abs() / (1.0 - STEEP * STEEP)).clamp(-1.0, 1.0);
                let centre = Point::new(sideways * (half.x + gap), rise * (half.y + gap));
                Rectangle { centre, axis: Point::new(1.0, 0.0), half }
            }
        }
    }
}
