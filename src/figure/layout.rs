//! Where a network's edges lie.

use std::f64::consts::FRAC_PI_2;

use super::geometry::{Segment, bounds};
use super::label::Setting;
use super::skeleton::Attempt;
use super::{Options, Point, Scene, rooted, skeleton};
use crate::network::{HalfEdge, Network};

/// With more taxa than this, level names would spread a semi-directed figure too far.
const MOST_LEVEL_NAMES: usize = 50;
/// A figure of more taxa is zoomed into, so a smaller one is not worth several attempts.
const MOST_TAXA_TO_RETRY: usize = 200;
/// The size of the panel that a figure of up to 24 taxa should fit, in label sizes.
pub(super) const PANEL: Point = Point::new(48.0, 38.0);

/// Unless it is drawn to scale, a layout also serves its network with other lengths and γ.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    /// In an order that does not depend on how the network numbers its nodes.
    pub(super) courses: Vec<Course>,
    pub(super) setting: Setting,
    /// The length of one coalescent unit, if edges are drawn to scale.
    pub(super) unit: Option<f64>,
    pub(super) root: Option<Point>,
}

/// The line of an edge, or of half of the edge that holds the root.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Course {
    /// Seen from the first point.
    pub edge: HalfEdge,
    pub points: Vec<Point>,
    /// The stretch beside which its numbers belong.
    pub main: usize,
    pub off_scale: bool,
    /// Whether it is a minor edge of which only the ends are fixed.
    pub is_loose: bool,
}

impl Course {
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
    pub fn of(network: &Network, options: &Options) -> Self {
        match options.root {
            Some(root) => rooted::layout(network, root, options),
            None => Self::semi_directed(network, options),
        }
    }

    fn semi_directed(network: &Network, options: &Options) -> Self {
        let (taxa, mut best) = (network.taxa().len(), None::<(f64, Self)>);
        let settings = &[Setting::Level, Setting::Radial][usize::from(taxa > MOST_LEVEL_NAMES)..];
        let embedding = skeleton::embedding(network, options);
        let enough = 1.3 * (taxa as f64 / 24.0).max(1.0).sqrt();
        if taxa > MOST_TAXA_TO_RETRY {
            let attempt = Attempt { setting: Setting::Radial, spread: 1.5, turn: 0.0 };
            return skeleton::layout(network, &embedding, options, attempt);
        }
        // Names that are caught among short edges make a scene stretch, and longer rods may free them.
        // Before that, a figure that is only too tall is tried on its side.
        for (spread, turn) in [(1.0, 0.0), (1.0, FRAC_PI_2), (1.5, 0.0), (2.3, 0.0), (3.5, 0.0)] {
            for &setting in settings {
                if best.as_ref().is_some_and(|(size, _)| *size < enough * f64::sqrt(spread)) {
                    break;
                }
                let layout =
                    skeleton::layout(network, &embedding, options, Attempt { setting, spread, turn });
                // Level names are easier to read, so radial ones must save much room to be taken.
                let charge = if setting == settings[0] { 1.0 } else { 1.25 };
                // A turn moves the taxa from where they were at the last h.
                let charge = if turn == 0.0 { charge } else { 1.05 * charge };
                let Point { x, y } = Scene::on(&layout, network, options).size;
                let size = charge * (x / PANEL.x).max(y / PANEL.y) / options.style.label_size.max(15.0);
                best = best.filter(|(least, _)| *least <= size).or(Some((size, layout)));
            }
        }
        best.expect("the first attempt is always made").1
    }

    /// A semi-directed layout, turned to be as low as it can, with the first taxon on the left.
    pub fn laid_flat(&self, network: &Network) -> Self {
        let turn = |by: Point, point: Point| by * point.x + by.normal() * point.y;
        let first = self.courses.iter().find(|course| network.across(course.edge) == 0);
        let first = first.map_or(Point::default(), |course| course.points[1]);
        let height = |&by: &Point| {
            let points = self.courses.iter().flat_map(|course| &course.points);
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
        let points = layout.courses.iter_mut().flat_map(|course| &mut course.points);
        points.chain(&mut layout.root).for_each(|point| *point = to(*point));
        layout
    }

    pub(super) fn stretched(&self, factor: f64) -> Self {
        // Rows have room already, so a rooted figure grows mostly sideways.
        let taller = if self.root.is_some() { factor.sqrt() } else { factor };
        let layout = self.moved(|point| Point::new(point.x * factor, point.y * taller));
        Self { unit: self.unit.map(|unit| unit * factor), ..layout }
    }
}

/// How long to draw edges whose lengths may be unknown, or too short to see.
#[derive(Clone, Copy)]
pub(super) struct Ruler {
    pub unit: f64,
    pub unknown: f64,
    pub shortest: f64,
}

impl Ruler {
    /// The unit at which a path of this many coalescent units fills the room, if it has any length.
    pub fn unit_to_fit(path: f64, room: f64) -> Option<f64> {
        (path > 1e-6).then(|| room / path)
    }

    /// The length on the page, and whether it is off scale. It is at least as long as is `needed`.
    pub fn measure(self, length: Option<f64>, needed: f64) -> (f64, bool) {
        let shortest = self.shortest.max(needed);
        match length.map(|length| length * self.unit) {
            Some(drawn) => (drawn.max(shortest), drawn < shortest),
            None => (self.unknown.max(shortest), true),
        }
    }
}
