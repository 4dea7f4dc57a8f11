//! All that a figure shows: what both the SVG file and the page are drawn from.

use super::geometry::bounds;
use super::{Label, Line, Point, Stroke};

/// The blank border round a scene, in pixels.
const MARGIN: f64 = 10.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    /// The width and height. The top left corner is the origin.
    pub size: Point,
    /// These are drawn in order, so the first is at the back.
    pub strokes: Vec<Stroke>,
    pub labels: Vec<Label>,
    /// A description for those who cannot see the figure.
    pub title: String,
}

/// The top left and bottom right corners of the box round some marks.
pub(super) fn extent(strokes: &[Stroke], labels: &[Label]) -> [Point; 2] {
    let reach =
        |stroke: &Stroke| if let Line::Band(width) = stroke.line { f64::from(width) / 2.0 } else { 0.0 };
    let corners = strokes.iter().flat_map(|stroke| {
        let corner = Point::new(1.0, 1.0) * reach(stroke);
        stroke.points.iter().flat_map(move |&point| [point - corner, point + corner])
    });
    bounds(corners.chain(labels.iter().flat_map(|label| label.rectangle().corners())))
}

impl Scene {
    /// The scene that just holds these marks, wherever they lie.
    pub fn round(mut strokes: Vec<Stroke>, mut labels: Vec<Label>, title: String) -> Self {
        let [low, high] = extent(&strokes, &labels);
        let shift = Point::new(MARGIN, MARGIN) - low;
        let points = strokes.iter_mut().flat_map(|stroke| &mut stroke.points);
        points.chain(labels.iter_mut().map(|label| &mut label.centre)).for_each(|point| *point += shift);
        let size = Point::new((high.x + shift.x + MARGIN).ceil(), (high.y + shift.y + MARGIN).ceil());
        Self { size, strokes, labels, title }
    }
}
