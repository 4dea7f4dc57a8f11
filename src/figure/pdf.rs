//! A scene as a PDF of one page.
//!
//! Its text is set in Helvetica and Symbol, which every reader has, so no font is embedded. Those
//! have the letters of Western Europe and of Greek.

use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Finish, Name, Pdf, Rect, Ref, Str, TextStr};

use super::shape::{PathCommand, Pen, Shape};
use super::{Label, Point, Scene};
use crate::formats::text::windows_1252_byte;

const POINTS_IN_A_MILLIMETRE: f64 = 72.0 / 25.4;
const UPRIGHT: Name = Name(b"Helvetica");
const ITALIC: Name = Name(b"Helvetica-Oblique");
const SYMBOL: Name = Name(b"Symbol");
/// The letters of Symbol that we use, and below each the byte that stands for it.
const SYMBOLS: [&str; 2] = [
    "αβγδεζηθικλμνξοπρςστυφχψωΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ−",
    "abgdezhqiklmnxoprVstufcywABGDEZHQIKLMNXOPRSTUFCYW-",
];

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the fonts of a PDF lack the letter {letter} in “{text}”. Rename it for display, or export the SVG")]
pub struct MissingLetter {
    letter: char,
    text: String,
}

impl Scene {
    /// The page is as large as the figure.
    pub fn pdf(&self, width_in_millimetres: f64) -> Result<Vec<u8>, MissingLetter> {
        let scale = width_in_millimetres * POINTS_IN_A_MILLIMETRE / self.size.x;
        let (width, height) = single(self.size * scale);
        let mut content = Content::new();
        // A PDF's y grows upward.
        content.transform([scale as f32, 0.0, 0.0, -scale as f32, 0.0, height]);
        content.set_line_cap(LineCapStyle::RoundCap).set_line_join(LineJoinStyle::RoundJoin);
        for stroke in &self.strokes {
            stroke.shapes().iter().for_each(|shape| draw(&mut content, shape, stroke.ink.on_white().line));
        }
        self.labels.iter().try_for_each(|label| write(&mut content, label))?;

        let mut pdf = Pdf::new();
        let [catalog, pages, page, stream, information] = [1, 2, 3, 4, 5].map(Ref::new);
        let fonts = [(UPRIGHT, Ref::new(6)), (ITALIC, Ref::new(7)), (SYMBOL, Ref::new(8))];
        pdf.catalog(catalog).pages(pages);
        pdf.document_info(information).title(TextStr(&self.title)).creator(TextStr("Quartweave"));
        pdf.pages(pages).kids([page]).count(1);
        let mut sheet = pdf.page(page);
        sheet.media_box(Rect::new(0.0, 0.0, width, height)).parent(pages).contents(stream);
        sheet.resources().fonts().pairs(fonts);
        sheet.finish();
        for (name, id) in fonts {
            let mut font = pdf.type1_font(id);
            font.base_font(name);
            if name != SYMBOL {
                font.encoding_predefined(Name(b"WinAnsiEncoding"));
            }
        }
        pdf.stream(stream, &content.finish());
        Ok(pdf.finish())
    }
}

/// A point in the single precision that a PDF takes.
fn single(point: Point) -> (f32, f32) {
    (point.x as f32, point.y as f32)
}

/// Red, green and blue, mixed with the white of the paper: some printers refuse transparency.
fn channels(colour: u32, opacity: f64) -> [f32; 3] {
    [16, 8, 0].map(|shift| (1.0 - opacity * (1.0 - f64::from(colour >> shift & 0xff) / 255.0)) as f32)
}

fn draw(content: &mut Content, shape: &Shape, colour: u32) {
    let [red, green, blue] = channels(colour, shape.opacity);
    match shape.pen {
        Some(Pen { width, dashes }) => content
            .set_stroke_rgb(red, green, blue)
            .set_line_width(width as f32)
            .set_dash_pattern(dashes.into_iter().flatten().map(|length| length as f32), 0.0),
        None => content.set_fill_rgb(red, green, blue),
    };
    let mut here = Point::default();
    for &command in &shape.commands {
        let (PathCommand::Move(to) | PathCommand::Line(to) | PathCommand::Bend { to, .. }) = command;
        let (x, y) = single(to);
        match command {
            PathCommand::Move(_) => content.move_to(x, y),
            PathCommand::Line(_) => content.line_to(x, y),
            PathCommand::Bend { corner, .. } => {
                // The cubic curve that is the same parabola.
                let [first, second] = [here, to].map(|end| single(end.mix(corner, 2.0 / 3.0)));
                content.cubic_to(first.0, first.1, second.0, second.1, x, y)
            }
        };
        here = to;
    }
    if shape.pen.is_some() {
        content.stroke()
    } else {
        content.fill_nonzero()
    };
}

fn write(content: &mut Content, label: &Label) -> Result<(), MissingLetter> {
    let spell = |letter: char| {
        let symbol = SYMBOLS[0].chars().zip(SYMBOLS[1].bytes()).find(|&(symbol, _)| symbol == letter);
        let latin =
            windows_1252_byte(letter).map(|byte| (if label.is_italic() { ITALIC } else { UPRIGHT }, byte));
        latin
            .or(symbol.map(|(_, byte)| (SYMBOL, byte)))
            .ok_or_else(|| MissingLetter { letter, text: label.text.clone() })
    };
    let letters = label.text.chars().map(spell).collect::<Result<Vec<_>, _>>()?;
    let [red, green, blue] = channels(label.ink.on_white().text, 1.0);
    let ((cos, sin), (x, y)) = (single(label.axis), single(label.on_baseline(0.0)));
    content.set_fill_rgb(red, green, blue).begin_text().set_text_matrix([cos, sin, sin, -cos, x, y]);
    for run in letters.chunk_by(|first, second| first.0 == second.0) {
        let bytes: Vec<u8> = run.iter().map(|&(_, byte)| byte).collect();
        content.set_font(run[0].0, label.size as f32).show(Str(&bytes));
    }
    content.end_text();
    Ok(())
}
