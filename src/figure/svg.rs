//! A scene as SVG elements, styled by attributes alone so that any editor reads them alike.

use std::fmt::{self, Display, Write};

use super::{Label, Line, Part, Point, Scene, Stroke};

/// These share the widths that labels are measured by.
pub const FONT: &str = "Helvetica, Arial, 'Liberation Sans', sans-serif";

#[derive(Clone, Debug, PartialEq)]
pub struct Element {
    pub tag: &'static str,
    pub attributes: Vec<(&'static str, String)>,
    /// Plain text, not markup.
    pub text: String,
}

impl Element {
    fn new(tag: &'static str) -> Self {
        Self { tag, attributes: Vec::new(), text: String::new() }
    }

    fn with(self, name: &'static str, value: impl Display) -> Self {
        self.with_some(name, Some(value))
    }

    fn with_some(mut self, name: &'static str, value: Option<impl Display>) -> Self {
        self.attributes.extend(value.map(|value| (name, value.to_string())));
        self
    }
}

impl Display for Element {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "<{}", self.tag)?;
        self.attributes.iter().try_for_each(|(name, value)| write!(out, " {name}=\"{value}\""))?;
        if self.text.is_empty() {
            return out.write_str("/>");
        }
        out.write_char('>')?;
        self.text.chars().try_for_each(|letter| match letter {
            '&' => out.write_str("&amp;"),
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            // XML has no way to write these.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => out.write_char(char::REPLACEMENT_CHARACTER),
            _ => out.write_char(letter),
        })?;
        write!(out, "</{}>", self.tag)
    }
}

impl Display for Point {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:.1} {:.1}", self.x, self.y)
    }
}

/// Path data through the points, with corners rounded to a radius.
fn path(points: &[Point], radius: f64) -> String {
    let step = |(index, &point): (usize, &Point)| match points.get(index + 1) {
        _ if index == 0 => format!("M{point}"),
        Some(&next) if radius > 0.0 => {
            let [start, end] = [points[index - 1], next]
                .map(|other| point + (other - point).unit() * radius.min((other - point).length() / 2.0));
            format!("L{start}Q{point} {end}")
        }
        _ => format!("L{point}"),
    };
    points.iter().enumerate().map(step).collect()
}

impl Stroke {
    /// The path data of its whole length.
    pub fn path(&self) -> String {
        path(&self.points, 0.0)
    }

    pub fn elements(&self, paint: &str) -> Vec<Element> {
        let filled =
            |points: &[Point]| Element::new("path").with("d", path(points, 0.0) + "Z").with("fill", paint);
        let (width, dashes, radius) = match self.line {
            Line::Face => return vec![filled(&self.points).with("fill-opacity", 0.09)],
            Line::Tree => (1.6, None, 0.0),
            Line::Major => (2.2, None, 0.0),
            Line::Minor => (1.8, Some("4 4.5"), 5.0),
            Line::Origin => (6.0, None, 0.0),
            Line::Rival => (1.6, Some("0.1 4"), 0.0),
            Line::Pointer => (0.6, None, 0.0),
        };
        let mut points = self.points.clone();
        let head = self.arrowhead();
        if let Some([tip, left, right]) = head {
            // The line stops inside the head, which would otherwise be blunt.
            let neck = tip.mix(left.mix(right, 0.5), 0.9);
            while points.len() > 1 && (points[points.len() - 1] - tip).length() < (neck - tip).length() {
                points.pop();
            }
            points.push(neck);
        }
        let line = Element::new("path")
            .with("d", path(&points, radius))
            .with("fill", "none")
            .with("stroke", paint)
            .with("stroke-width", width)
            .with_some("stroke-dasharray", dashes)
            .with_some("stroke-opacity", self.pale.then_some(0.4));
        [line].into_iter().chain(head.map(|head| filled(&head))).collect()
    }
}

impl Label {
    pub fn element(&self, paint: &str) -> Element {
        // Editors differ over `dominant-baseline`, so the baseline is placed here.
        let is_key = self.part == Part::Key;
        let from_centre = Point::new(if is_key { -self.width() / 2.0 } else { 0.0 }, 0.0);
        let Point { x, y } = self.centre + from_centre + self.axis.normal() * (0.34 * self.size);
        let turn = format!("rotate({:.1} {})", self.axis.angle().to_degrees(), Point::new(x, y));
        Element { text: self.text.clone(), ..Element::new("text") }
            .with("x", format!("{x:.1}"))
            .with("y", format!("{y:.1}"))
            .with("font-size", format!("{:.1}", self.size))
            .with_some("text-anchor", is_key.then_some("start"))
            .with_some("font-style", matches!(self.part, Part::Taxon(_)).then_some("italic"))
            .with("fill", paint)
            .with_some("transform", (self.axis.y != 0.0).then_some(turn))
    }

    /// The path data of the box round it.
    pub fn outline(&self) -> String {
        path(&self.slab().corners(), 0.0) + "Z"
    }
}

impl Scene {
    /// A standalone file, on white.
    pub fn svg(&self) -> String {
        let Point { x: width, y: height } = self.size;
        let title = Element { text: self.title.clone(), ..Element::new("title") };
        let paper = Element::new("rect").with("width", width).with("height", height).with("fill", "#fff");
        let strokes = self.strokes.iter().flat_map(|stroke| stroke.elements(stroke.ink.on_white()[0]));
        let labels = self.labels.iter().map(|label| label.element(label.ink.on_white()[1]));
        let elements = [title, paper].into_iter().chain(strokes).chain(labels);
        let body: String = elements.map(|element| element.to_string() + "\n").collect();
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" font-family=\"{FONT}\" text-anchor=\"middle\" \
             stroke-linecap=\"round\" stroke-linejoin=\"round\">\n{body}</svg>\n"
        )
    }
}
