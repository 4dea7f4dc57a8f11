//! All that a figure shows: what both the SVG file and the page are drawn from.

use super::draft::Draft;
use super::notes::Notes;
use super::{Ink, Label, Layout, Options, Point};
use crate::network::{HalfEdge, Network, Node};
use crate::quartets::Taxon;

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
    /// The dot at the start of a loose minor edge, which tells that from a crossing.
    Origin,
    Rival,
    /// From a number to its edge.
    Pointer,
    /// The tint inside a cycle.
    Face,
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
    pub(super) fn new(points: Vec<Point>, line: Line, ink: Ink, part: Part) -> Self {
        Self { points, line, ink, pale: false, part }
    }

    /// The tip and the two barbs.
    pub(super) fn arrowhead(&self) -> Option<[Point; 3]> {
        let size = match self.line {
            Line::Major | Line::Minor => 10.0,
            Line::Rival => 8.0,
            Line::Tree | Line::Origin | Line::Pointer | Line::Face => return None,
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

impl Scene {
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
