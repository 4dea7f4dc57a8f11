//! Small line charts for the docs.

use std::fmt::Write;
use std::path::Path;

use crate::Fallible;

const COLOURS: [&str; 4] = ["#0072b2", "#d55e00", "#009e73", "#444444"];
const DASHES: [&str; 4] = ["none", "6 3", "2 3", "9 3 2 3"];
/// A panel's plotting area, and the room round it.
const WIDTH: f64 = 260.0;
const HEIGHT: f64 = 170.0;
const MARGIN: f64 = 56.0;

pub struct Axis<'a> {
    pub title: &'a str,
    pub ticks: &'a [f64],
    pub logarithmic: bool,
}

impl Axis<'_> {
    fn share(&self, value: f64) -> f64 {
        let scale = |value: f64| if self.logarithmic { value.ln() } else { value };
        (scale(value) - scale(self.ticks[0]))
            / (scale(self.ticks[self.ticks.len() - 1]) - scale(self.ticks[0]))
    }
}

pub struct Panel {
    pub title: String,
    /// The points of each line.
    pub lines: Vec<Vec<(f64, f64)>>,
}

/// Writes `docs/<name>`, with two panels in a row.
pub fn save(name: &str, [x, y]: [Axis; 2], legend: &[&str], panels: &[Panel]) -> Fallible {
    let (columns, rows) = (panels.len().min(2), panels.len().div_ceil(2));
    let (width, height) =
        (columns as f64 * (WIDTH + MARGIN) + 30.0, rows as f64 * (HEIGHT + 1.5 * MARGIN) + 30.0);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' width='{width}' font-family='sans-serif' \
         font-size='11' text-anchor='middle'>\n<rect width='100%' height='100%' fill='white'/>\n"
    );
    let stroke = |line: usize| {
        format!("fill='none' stroke='{}' stroke-width='2' stroke-dasharray='{}'", COLOURS[line], DASHES[line])
    };
    for (line, label) in legend.iter().enumerate() {
        let left = MARGIN + line as f64 * (width - MARGIN) / legend.len() as f64;
        writeln!(
            svg,
            "<path d='M{left} 16h24' {}/><text x='{}' y='20' text-anchor='start'>{label}</text>",
            stroke(line),
            left + 30.0
        )?;
    }
    for (number, panel) in panels.iter().enumerate() {
        let (left, top) = (
            MARGIN + (number % 2) as f64 * (WIDTH + MARGIN),
            60.0 + (number / 2) as f64 * (HEIGHT + 1.5 * MARGIN),
        );
        let place = |&(across, up): &(f64, f64)| (WIDTH * x.share(across), HEIGHT * (1.0 - y.share(up)));
        writeln!(
            svg,
            "<g transform='translate({left} {top})'><text x='{}' y='-10' font-weight='bold'>{}</text>",
            WIDTH / 2.0,
            panel.title
        )?;
        writeln!(svg, "<text x='{}' y='{}'>{}</text>", WIDTH / 2.0, HEIGHT + 34.0, x.title)?;
        writeln!(svg, "<text transform='translate(-38 {}) rotate(-90)'>{}</text>", HEIGHT / 2.0, y.title)?;
        for &tick in x.ticks {
            writeln!(svg, "<text x='{:.1}' y='{}'>{tick}</text>", WIDTH * x.share(tick), HEIGHT + 17.0)?;
        }
        for &tick in y.ticks {
            let level = HEIGHT * (1.0 - y.share(tick));
            writeln!(
                svg,
                "<path d='M0 {level:.1}h{WIDTH}' stroke='#ddd'/><text x='-7' y='{:.1}' text-anchor='end'>{tick}</text>",
                level + 4.0
            )?;
        }
        for (line, points) in panel.lines.iter().enumerate() {
            let corners: Vec<String> =
                points.iter().map(place).map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
            writeln!(svg, "<polyline points='{}' {}/>", corners.join(" "), stroke(line))?;
            for (x, y) in points.iter().map(place) {
                writeln!(svg, "<circle cx='{x:.1}' cy='{y:.1}' r='2.5' fill='{}'/>", COLOURS[line])?;
            }
        }
        svg += "</g>\n";
    }
    Ok(std::fs::write(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(name), svg + "</svg>\n")?)
}
