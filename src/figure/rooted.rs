//! The rooted layout: the major tree with square corners, one taxon to a row.
//!
//! Where a cycle is a face, its donor and recipient are neighbours in the order of the rows, so the minor
//! edge runs from one to the other through a *lane*: extra height between their clades. Any other minor
//! edge is loose.
//!
//! ```text
//!        +-----o----- A      a row
//!        |     :
//!    ----+     : 0.3         the lane
//!        |     v
//!        +-----H----- B      a row
//! ```

use super::embedding::Embedding;
use super::geometry::boxes_meet;
use super::label::Orientation;
use super::layout::{EdgePath, Layout};
use super::notes::{Notes, ROOM_FOR_ARROW};
use super::ruler::{Measured, Ruler};
use super::tips::Tips;
use super::{Options, Point};
use crate::network::{HalfEdge, Network, Node};

// Lengths are in pixels, unless they are said to be in label sizes.

/// The width that the edges aim to fill for the usual number of tips. It goes with the square root of that.
const WIDTH: f64 = 560.0;
const USUAL_TIPS: f64 = 24.0;
/// With more tips a figure grows only downward, since a wider one would be shrunk to fit its page.
const MOST_TIPS_TO_WIDEN: usize = 32;
/// The least height of a row in label sizes, without and with numbers on the tree's edges.
const ROW: f64 = 1.4;
const ROW_WITH_NUMBERS: f64 = 1.75;
/// A few taxa spread over up to this height, but their rows grow by no more than this factor.
const HEIGHT: f64 = 330.0;
const MOST_ROW_GROWTH: f64 = 1.8;
/// In a figure to scale: the length of an edge that has none, and the least length of any.
const UNKNOWN_LENGTH: f64 = 24.0;
const SHORTEST_TO_SCALE: f64 = 4.0;
/// An arrow that meets a branch must stand this far from the clade below.
const SHORTEST_AT_ARROW: f64 = 12.0;
/// With the tips in one column: the least length of an edge, and how much longer it is than its numbers.
const SHORTEST_ALIGNED: f64 = 14.0;
const ROOM_BESIDE_NOTE: f64 = 6.0;
/// A minor edge whose ends are less far apart sideways is drawn straight, with no corners.
const LEAST_JOG: f64 = 3.0;
/// The gap between loose minor edges, as a share of an edge's length. Its small multiples are not whole, so
/// they miss the tree's corners.
const COLUMN: f64 = 0.57;

pub fn layout(network: &Network, root: HalfEdge, options: &Options) -> Layout {
    let embedding = Embedding::new(network, root, &options.rotated_nodes(network), |taxa| {
        (taxa.len(), taxa.first().copied())
    });
    let notes = Notes::of(network, options);
    let tightest = options.style.label_size * if notes.on_tree_edges() { ROW_WITH_NUMBERS } else { ROW };
    let row_height = (HEIGHT / notes.tips.count() as f64).clamp(tightest, MOST_ROW_GROWTH * tightest);
    let stacked = network.hybrids().map(|hybrid| notes.on(network.minor_edge(hybrid)).len()).max();
    let nodes = network.node_bound();
    let mut rows = Rows {
        network,
        tips: &notes.tips,
        embedding,
        row_height,
        lane_height: ((1.3 + stacked.unwrap_or(1) as f64) * options.style.label_size - row_height)
            .max(0.3 * row_height),
        next_y: 0.0,
        at: vec![Point::default(); nodes + 1],
        lanes: vec![0.0; nodes],
        branches: Vec::new(),
        minors: Vec::new(),
    };
    // Clockwise round the figure is down the page.
    rows.stack(nodes, rows.embedding.sides());
    let width = WIDTH * (notes.tips.count().min(MOST_TIPS_TO_WIDEN) as f64 / USUAL_TIPS).sqrt();
    let ruler = options.style.to_scale.then(|| rows.ruler(width)).flatten();
    match ruler {
        Some(ruler) => rows.measure(ruler, &notes),
        None => rows.align_tips(width, &notes),
    }
    let branches = rows.branches.iter().map(|branch| rows.branch_path(branch));
    let paths = branches.chain(rows.minors.iter().map(|minor| rows.minor_path(minor))).collect();
    Layout {
        paths,
        orientation: Orientation::Level,
        unit: ruler.map(|ruler| ruler.unit),
        root: Some(rows.at[nodes]),
    }
}

struct Branch {
    parent: Node,
    child: Node,
    edge: HalfEdge,
    off_scale: bool,
}

/// The layout as it is being made. The root is the node after the network's last.
struct Rows<'a> {
    network: &'a Network,
    tips: &'a Tips,
    embedding: Embedding<'a>,
    row_height: f64,
    /// The extra height between a donor and its recipient, for the arrow and its numbers.
    lane_height: f64,
    /// Where the next row will be.
    next_y: f64,
    at: Vec<Point>,
    /// For each hybrid, the y of the middle of the lane beside its clade.
    lanes: Vec<f64>,
    /// The edges of the major tree, each after the one that leads to it.
    branches: Vec<Branch>,
    minors: Vec<Branch>,
}

impl Rows<'_> {
    fn root(&self) -> Node {
        self.at.len() - 1
    }

    /// Gives rows to all below a node, and puts the node midway between its children.
    fn stack(&mut self, parent: Node, edges: [HalfEdge; 2]) {
        let (network, is_root) = (self.network, parent == self.root());
        let mut heights = Vec::new();
        for edge in edges {
            let (child, entry) = (network.across(edge), network.twin(edge));
            let branch = Branch { parent, child, edge, off_scale: false };
            // A node with only minor edges beyond it has a row of its own, between their lanes.
            if !is_root && edge == edges[1] && edges.iter().all(|&edge| network.is_minor(edge)) {
                heights.push(self.next_y);
                self.next_y += self.row_height;
            }
            if !is_root && network.is_parent(edge) {
                continue;
            }
            if network.is_parent(entry) && network.is_minor(edge) {
                self.lanes[child] = self.next_y + (self.lane_height - self.row_height) / 2.0;
                self.next_y += if self.embedding.is_loose(edge) { 0.0 } else { self.lane_height };
                self.minors.push(branch);
                continue;
            }
            self.branches.push(branch);
            if self.tips.name(child).is_some() {
                self.at[child].y = self.next_y;
                self.next_y += self.row_height;
            } else {
                self.stack(child, self.embedding.onward(entry));
            }
            heights.push(self.at[child].y);
        }
        self.at[parent].y = heights.iter().sum::<f64>() / heights.len() as f64;
    }

    /// A branch's length in coalescent units. The root halves its edge.
    fn length(&self, branch: &Branch) -> Option<f64> {
        let share = if branch.parent == self.root() { 0.5 } else { 1.0 };
        self.network.length(branch.edge).map(|length| length * share)
    }

    fn ruler(&self, width: f64) -> Option<Ruler> {
        let mut depths = vec![0.0; self.at.len()];
        for branch in &self.branches {
            depths[branch.child] = depths[branch.parent] + self.length(branch).unwrap_or(0.0);
        }
        let unit = Ruler::unit_to_fit(depths.into_iter().fold(0.0, f64::max), width - UNKNOWN_LENGTH)?;
        Some(Ruler { unit, unknown: UNKNOWN_LENGTH, shortest: SHORTEST_TO_SCALE })
    }

    fn measure(&mut self, ruler: Ruler, notes: &Notes) {
        for index in 0..self.branches.len() {
            let branch @ &Branch { parent, child, edge, .. } = &self.branches[index];
            let meets_arrow = self.minors.iter().any(|minor| minor.parent == parent || minor.child == parent);
            let needed = notes.least_length(edge).max(if meets_arrow { SHORTEST_AT_ARROW } else { 0.0 });
            let Measured { length, off_scale } = ruler.measure(self.length(branch), needed);
            self.at[child].x = self.at[parent].x + length;
            self.branches[index].off_scale = off_scale;
        }
    }

    /// Puts the taxa in one column, and each donor right above or below its hybrid, or else to its left.
    fn align_tips(&mut self, width: f64, notes: &Notes) {
        // A minor edge is `upright` if both its ends have one x. Each is made so if the others allow it.
        let mut upright = Vec::new();
        for minor in 0..self.minors.len() {
            upright.push(minor);
            // The donor may be an ancestor of its hybrid, or of something that shares its x with one.
            if !self.push_left(&upright, |_| 1.0) {
                upright.pop();
            }
        }
        self.push_left(&upright, |_| 1.0);
        let step = (width / -self.at[self.root()].x).max(SHORTEST_ALIGNED);
        let network = self.network;
        self.push_left(&upright, |edge| {
            let arrow = if network.gamma(edge).is_some() { ROOM_FOR_ARROW } else { ROOM_BESIDE_NOTE };
            step.max(notes.widest(edge) + arrow)
        });
    }

    /// Puts the tips at x = 0, and every other node as far right as the edges' least `length` allows. Tells
    /// whether they came to rest with both ends of each `upright` minor edge at one x.
    fn push_left(&mut self, upright: &[usize], length: impl Fn(HalfEdge) -> f64) -> bool {
        self.at.iter_mut().for_each(|point| point.x = 0.0);
        for (minor, column) in self.minors.iter().zip(self.columns()) {
            self.at[minor.child].x = -COLUMN * column as f64 * length(minor.edge);
        }
        // Each pass settles at least one more minor edge, if they can be settled.
        (0..=self.minors.len()).any(|_| {
            for branch in self.branches.iter().rev() {
                let x = self.at[branch.child].x - length(branch.edge);
                self.at[branch.parent].x = self.at[branch.parent].x.min(x);
            }
            let mut is_settled = true;
            for (number, minor) in self.minors.iter().enumerate() {
                let [from, to] = [minor.parent, minor.child].map(|node| self.at[node].x);
                if from > to || from < to && upright.contains(&number) {
                    (self.at[minor.parent].x, self.at[minor.child].x) = (from.min(to), from.min(to));
                    is_settled = false;
                }
            }
            is_settled
        })
    }

    /// For each minor edge, how many columns from the tips it must be. Loose ones that pass the same rows
    /// would otherwise lie on each other, and on the corners next to the tips.
    fn columns(&self) -> Vec<usize> {
        let ends =
            |minor: &Branch| [self.at[minor.parent], self.at[minor.child]].map(|end| Point::new(0.0, end.y));
        let mut columns: Vec<usize> = Vec::new();
        for minor in &self.minors {
            let is_free = |column: &usize| {
                let mut earlier = self.minors.iter().zip(&columns);
                !earlier.any(|(other, taken)| taken == column && boxes_meet(ends(minor), ends(other), 0.0))
            };
            let first = (1.0 / COLUMN) as usize + 1;
            columns
                .push((first..).find(is_free).filter(|_| self.embedding.is_loose(minor.edge)).unwrap_or(0));
        }
        columns
    }

    /// Whether a minor edge starts at the top of its cycle, so that no clade lies beyond its lane.
    fn is_from_ancestor(&self, minor: &Branch) -> bool {
        let up = |node: Node, branch: &Branch| {
            if branch.child == node && node != minor.parent { branch.parent } else { node }
        };
        self.branches.iter().rev().fold(minor.child, up) == minor.parent
    }

    fn branch_path(&self, branch: &Branch) -> EdgePath {
        let [from, to] = [self.at[branch.parent], self.at[branch.child]];
        let mut points = vec![from, Point::new(from.x, to.y), to];
        points.dedup();
        EdgePath {
            edge: branch.edge,
            main: points.len() - 2,
            points,
            off_scale: branch.off_scale,
            is_loose: false,
        }
    }

    fn minor_path(&self, minor: &Branch) -> EdgePath {
        let [from, to] = [self.at[minor.parent], self.at[minor.child]];
        if self.embedding.is_loose(minor.edge) {
            return EdgePath::loose(minor.edge, [from, to]);
        }
        let mut lane = self.lanes[minor.child];
        if self.is_from_ancestor(minor) {
            let near = (self.row_height + self.lane_height) * 0.75;
            lane = lane.clamp(to.y - near, to.y + near);
        }
        let (points, main) = if (to.x - from.x).abs() < LEAST_JOG {
            (vec![from, to], 0)
        } else {
            // Its numbers go beside the level piece if that is long enough, and else beside the taller
            // upright one.
            let is_wide = (to.x - from.x).abs() > (0.5 * (to.y - from.y).abs()).min(1.5 * self.row_height);
            let taller = if (lane - from.y).abs() > (to.y - lane).abs() { 0 } else { 2 };
            (
                vec![from, Point::new(from.x, lane), Point::new(to.x, lane), to],
                if is_wide { 1 } else { taller },
            )
        };
        EdgePath { edge: minor.edge, points, main, off_scale: false, is_loose: false }
    }
}
