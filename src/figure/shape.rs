//! A stroke as the paths that are drawn or filled, which SVG and PDF both take.

use super::{Line, Point, Stroke};

#[derive(Clone, Copy)]
pub enum PathCommand {
    Move(Point),
    Line(Point),
    /// Along the parabola that leans toward the corner.
    Bend {
        corner: Point,
        to: Point,
    },
}

#[derive(Clone, Copy)]
pub struct Pen {
    pub width: f64,
    /// The length of each dash, and of each gap.
    pub dashes: Option<[f64; 2]>,
}

pub struct Shape {
    pub commands: Vec<PathCommand>,
    /// With none, the path is closed and filled.
    pub pen: Option<Pen>,
    pub opacity: f64,
}

/// The path through the points, with corners rounded to a radius.
pub fn through(points: &[Point], radius: f64) -> Vec<PathCommand> {
    let mut commands = Vec::new();
    for (index, &point) in points.iter().enumerate() {
        match points.get(index + 1) {
            _ if index == 0 => commands.push(PathCommand::Move(point)),
            Some(&next) if radius > 0.0 => {
                let [start, end] = [points[index - 1], next]
                    .map(|other| point + (other - point).unit() * radius.min((other - point).length() / 2.0));
                commands.extend([PathCommand::Line(start), PathCommand::Bend { corner: point, to: end }]);
            }
            _ => commands.push(PathCommand::Line(point)),
        }
    }
    commands
}

impl Stroke {
    pub(super) fn shapes(&self) -> Vec<Shape> {
        let filled = |points: &[Point], opacity| Shape { commands: through(points, 0.0), pen: None, opacity };
        let (width, dashes) = match self.line {
            Line::Face => return vec![filled(&self.points, 0.09)],
            Line::Wedge => return vec![filled(&self.points, 1.0)],
            Line::Tree => (1.6, None),
            Line::Major | Line::Heavy => (2.2, None),
            Line::Minor => (1.8, Some([4.0, 4.5])),
            Line::Rival => (1.6, Some([0.1, 4.0])),
            Line::Leader => (0.6, None),
            Line::Rule => (1.0, None),
            Line::Dashes => (1.0, Some([4.0, 4.0])),
            Line::Dots(width) | Line::Band(width) => (f64::from(width), None),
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
        let commands = match self.line {
            // A line of no length has round caps, and nothing else.
            Line::Dots(_) => {
                points.iter().flat_map(|&dot| [PathCommand::Move(dot), PathCommand::Line(dot)]).collect()
            }
            Line::Minor => through(&points, 5.0),
            _ => through(&points, 0.0),
        };
        let line =
            Shape { commands, pen: Some(Pen { width, dashes }), opacity: if self.pale { 0.4 } else { 1.0 } };
        [line].into_iter().chain(head.map(|head| filled(&head, 1.0))).collect()
    }
}
