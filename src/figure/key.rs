//! The lines under a figure that explain its marks.

use super::{Ink, Label, Line, Part, Point, Stroke};

/// The length of the piece of line that stands before an entry.
const SAMPLE: f64 = 30.0;

pub struct Key {
    /// Where the next line begins.
    start: Point,
    size: f64,
    pub strokes: Vec<Stroke>,
    pub labels: Vec<Label>,
}

impl Key {
    /// `corner` is the bottom left of the figure, and `size` that of the key's letters.
    pub fn under(corner: Point, size: f64) -> Self {
        Self { start: corner + Point::new(0.0, 1.4 * size), size, strokes: vec![], labels: vec![] }
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.write(text.into(), 0.0);
    }

    /// Says what a kind of line stands for.
    pub fn explain(&mut self, line: Line, ink: Ink, text: impl Into<String>) {
        let shares: &[f64] = if matches!(line, Line::Dots(_)) { &[0.5] } else { &[0.0, 1.0] };
        let points = shares.iter().map(|share| self.start + Point::new(share * SAMPLE, 0.0));
        self.strokes.push(Stroke::new(points.collect(), line, ink, Part::Key));
        self.write(text.into(), SAMPLE + 8.0);
    }

    /// The longest bar of a round number of coalescent units that fits the room.
    pub fn scale_bar(&mut self, unit: f64, room: f64) {
        let power = libm::floor(libm::log10(room / unit));
        let sizes = [5.0, 2.0, 1.0].map(|digit| digit * libm::exp10(power));
        let size = sizes.into_iter().find(|size| size * unit <= room).unwrap_or(sizes[2]);
        let (digits, plural) = ((-power).max(0.0) as usize, if size == 1.0 { "" } else { "s" });
        let bar = vec![self.start, self.start + Point::new(size * unit, 0.0)];
        self.strokes.push(Stroke::new(bar, Line::Tree, Ink::Plain, Part::Key));
        self.write(format!("{size:.digits$} coalescent unit{plural}"), size * unit + 8.0);
    }

    fn write(&mut self, text: String, indent: f64) {
        let label = Label::new(text, self.size, Ink::Muted, Part::Key);
        self.labels.push(label.placed(self.start + Point::new(indent, 0.0), 0.0));
        self.start.y += 1.35 * self.size;
    }
}
