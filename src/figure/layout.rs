//! Where a network's edges lie, whether `rooted` or `semi_directed` put them there.

use super::Point;
use super::geometry::{Segment, bounds};
use super::label::Orientation;
use crate::network::{HalfEdge, Network};

/// The lines of a network's edges, with no labels. Unless it is drawn to scale, a layout also serves its
/// network with other lengths and γ.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    /// The paths are in an order that does not depend on how the network numbers its nodes.
    pub(super) paths: Vec<EdgePath>,
    pub(super) orientation: Orientation,
    /// The length of one coalescent unit, if edges are drawn to scale.
    pub(super) unit: Option<f64>,
    pub(super) root: Option<Point>,
}

/// The line of an edge, or of half of the edge that holds the root.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct EdgePath {
    /// The edge, as seen from the first point.
    pub edge: HalfEdge,
    pub points: Vec<Point>,
    /// The number of the straight piece beside which its numbers belong.
    pub main: usize,
    /// Whether it is not to scale, in a figure that is.
    pub off_scale: bool,
    /// Whether it is a minor edge of which only the ends are fixed.
    pub is_loose: bool,
}

impl EdgePath {
    pub fn straight(edge: HalfEdge, ends: Segment) -> Self {
        Self { edge, points: ends.to_vec(), main: 0, off_scale: false, is_loose: false }
    }

    pub fn loose(edge: HalfEdge, ends: Segment) -> Self {
        Self { is_loose: true, ..Self::straight(edge, ends) }
    }

    pub fn main(&self) -> Segment {
        [self.points[self.main], self.points[self.main + 1]]
    }
}

impl Layout {
    /// A semi-directed layout, turned to be as low as it can, with the first taxon on the left.
    pub fn laid_flat(&self, network: &Network) -> Self {
        let turn = |by: Point, point: Point| by * point.x + by.normal() * point.y;
        let first = self.paths.iter().find(|path| network.across(path.edge) == 0);
        let first = first.map_or(Point::default(), |path| path.points[1]);
        // The height is counted in whole hundredths of a pixel, so that it can be ordered.
        let height = |&by: &Point| {
            let points = self.paths.iter().flat_map(|path| &path.points);
            let [low, high] = bounds(points.map(|&point| turn(by, point)));
            let is_left = turn(by, first).x <= low.mix(high, 0.5).x;
            (!is_left, (100.0 * (high.y - low.y)) as u64)
        };
        let turns = (0..360).map(|degrees| Point::toward(f64::from(degrees).to_radians()));
        let best = turns.min_by_key(height).unwrap_or(Point::toward(0.0));
        self.moved(|point| turn(best, point))
    }

    fn moved(&self, to: impl Fn(Point) -> Point) -> Self {
        let mut layout = self.clone();
        let points = layout.paths.iter_mut().flat_map(|path| &mut path.points);
        points.chain(&mut layout.root).for_each(|point| *point = to(*point));
        layout
    }

    /// The same layout, made larger to give labels more room.
    pub(super) fn stretched(&self, factor: f64) -> Self {
        // Rows have room already, so a rooted figure grows mostly sideways.
        let taller = if self.root.is_some() { factor.sqrt() } else { factor };
        let layout = self.moved(|point| Point::new(point.x * factor, point.y * taller));
        Self { unit: self.unit.map(|unit| unit * factor), ..layout }
    }
}
