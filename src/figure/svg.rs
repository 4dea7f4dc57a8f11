//! A scene as SVG elements, styled by attributes alone so that any editor reads them alike.

use std::fmt::{self, Display, Write};

use super::shape::{PathCommand, Pen, Shape, through};
use super::{Label, Part, Point, Scene, Stroke};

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

fn path(commands: &[PathCommand]) -> String {
    let spell = |command: &PathCommand| match command {
        PathCommand::Move(to) => format!("M{to}"),
        PathCommand::Line(to) => format!("L{to}"),
        PathCommand::Bend { corner, to } => format!("Q{corner} {to}"),
    };
    commands.iter().map(spell).collect()
}

impl Stroke {
    /// The path data of its whole length.
    pub fn path(&self) -> String {
        path(&through(&self.points, 0.0))
    }

    pub fn elements(&self, paint: &str) -> Vec<Element> {
        let element = |Shape { commands, pen, opacity }: Shape| {
            let (element, opacity) = (Element::new("path"), (opacity < 1.0).then_some(opacity));
            let Some(Pen { width, dashes }) = pen else {
                return element
                    .with("d", path(&commands) + "Z")
                    .with("fill", paint)
                    .with_some("fill-opacity", opacity);
            };
            (element.with("d", path(&commands)).with("fill", "none").with("stroke", paint))
                .with("stroke-width", width)
                .with_some("stroke-dasharray", dashes.map(|[dash, gap]| format!("{dash} {gap}")))
                .with_some("stroke-opacity", opacity)
        };
        self.shapes().into_iter().map(element).collect()
    }
}

impl Label {
    pub fn element(&self, paint: &str) -> Element {
        // Editors differ over `dominant-baseline`, so the baseline is placed here.
        let is_key = self.part == Part::Key;
        let Point { x, y } = self.on_baseline(if is_key { 0.0 } else { 0.5 });
        let turn = format!("rotate({:.1} {})", self.axis.angle().to_degrees(), Point::new(x, y));
        Element { text: self.text.clone(), ..Element::new("text") }
            .with("x", format!("{x:.1}"))
            .with("y", format!("{y:.1}"))
            .with("font-size", format!("{:.1}", self.size))
            .with_some("text-anchor", is_key.then_some("start"))
            .with_some("font-style", self.is_italic().then_some("italic"))
            .with("fill", paint)
            .with_some("transform", (self.axis.y != 0.0).then_some(turn))
    }

    /// The path data of the box round it.
    pub fn outline(&self) -> String {
        path(&through(&self.rectangle().corners(), 0.0)) + "Z"
    }
}

impl Scene {
    /// A standalone file, on white.
    pub fn svg(&self) -> String {
        let Point { x: width, y: height } = self.size;
        let title = Element { text: self.title.clone(), ..Element::new("title") };
        let paper = Element::new("rect").with("width", width).with("height", height).with("fill", "#fff");
        let hex = |colour: u32| format!("#{colour:06x}");
        let strokes =
            self.strokes.iter().flat_map(|stroke| stroke.elements(&hex(stroke.ink.on_white().line)));
        let labels = self.labels.iter().map(|label| label.element(&hex(label.ink.on_white().text)));
        let elements = [title, paper].into_iter().chain(strokes).chain(labels);
        let body: String = elements.map(|element| element.to_string() + "\n").collect();
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" font-family=\"{FONT}\" text-anchor=\"middle\" \
             stroke-linecap=\"round\" stroke-linejoin=\"round\">\n{body}</svg>\n"
        )
    }
}
