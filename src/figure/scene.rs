//! All that a figure shows: what both the SVG file and the page are drawn from.

use super::draft::Draft;
use super::geometry::bounds;
use super::notes::Notes;
use super::{Ink, Label, Layout, Options, Point};
use crate::network::{HalfEdge, Network, Node};
use crate::quartets::Taxon;

const MARGIN: f64 = 10.0;

/// What a mark stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Taxon(Taxon),
    /// As its [`Network::edge`].
    Edge(HalfEdge),
    /// By its hybrid.
    Reticulation(Node),
    Key,
}

impl Part {
    /// The edge that picking it picks.
    pub fn edge(self, network: &Network) -> Option<HalfEdge> {
        match self {
            Self::Taxon(taxon) => Some(network.leaf_edge(taxon)),
            Self::Edge(edge) => Some(edge),
            Self::Reticulation(_) | Self::Key => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Line {
    Tree,
    Major,
    Minor,
    Rival,
    /// From a number to its edge.
    Pointer,
    /// The tint inside a cycle.
    Face,
    /// The triangle at the tip of a collapsed clade.
    Wedge,
    /// A clade's bracket, or a plot's main curve.
    Heavy,
    /// An axis, or a line of a grid.
    Rule,
    Dashes,
    /// A dot so many pixels wide at each point.
    Dots(u8),
    /// A line so many pixels wide.
    Band(u8),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stroke {
    pub points: Vec<Point>,
    pub line: Line,
    pub ink: Ink,
    /// Whether it is not to scale, in a figure that is.
    pub pale: bool,
    pub part: Part,
}

impl Stroke {
    pub fn new(points: Vec<Point>, line: Line, ink: Ink, part: Part) -> Self {
        Self { points, line, ink, pale: false, part }
    }

    /// The tip and the two barbs.
    pub(super) fn arrowhead(&self) -> Option<[Point; 3]> {
        let size = match self.line {
            Line::Major | Line::Minor => 10.0,
            Line::Rival => 8.0,
            _ => return None,
        };
        let &[.., from, to] = &self.points[..] else { return None };
        let direction = (to - from).unit();
        let (tip, barb) = (to - direction, direction.normal() * (0.4 * size));
        Some([tip, tip - direction * size + barb, tip - direction * size - barb])
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    /// The top left corner is the origin.
    pub size: Point,
    /// From the back to the front.
    pub strokes: Vec<Stroke>,
    pub labels: Vec<Label>,
    /// For those who cannot see it.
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
    bounds(corners.chain(labels.iter().flat_map(|label| label.slab().corners())))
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

    pub fn of(network: &Network, options: &Options) -> Self {
        Self::on(&Layout::of(network, options), network, options)
    }

    /// Stretches the layout until every label has room.
    pub fn on(layout: &Layout, network: &Network, options: &Options) -> Self {
        let notes = Notes::of(network, options);
        let (mut layout, mut stretch) = (layout.clone(), 1.0);
        loop {
            let mut draft = Draft::new(&layout, network, &notes);
            if draft.write_labels(options, stretch) {
                if options.has_key {
                    draft.write_key(options);
                }
                return draft.finish();
            }
            let step = if stretch < 2.0 { 1.05 } else { 1.2 };
            // Arcs are slow to find, so they are stretched with the rest.
            (layout, stretch) = (Layout { courses: draft.courses, ..layout }.stretched(step), stretch * step);
        }
    }
}
