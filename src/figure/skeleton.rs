//! A figure with no root, as a linkage whose parts can turn.
//!
//! Each edge of the major tree is a *branch*: a bar of fixed length, which turns at the *joint* nearer
//! to the middle of the figure. That middle joint is the *hub*. A minor edge that closes a face is a
//! *chord*: a straight line between two joints, of whatever length they give it. Branches and chords
//! are both *links*.
//!
//! ```text
//!     A                   B
//!      \                 /        o    a joint
//!       o . . . . . . . o         ---  a branch
//!        \             /          . .  a chord
//!         o-----------o--- C
//!        / hub
//!       D
//! ```
//!
//! A loose minor edge is no chord. It has a short branch at each end, which is never drawn, and which
//! keeps a way open for its arc.

use super::Point;
use super::label::Orientation;
use crate::network::HalfEdge;

/// The size of the panel that a figure should fit, in label sizes.
pub const PANEL: Point = Point::new(48.0, 38.0);
/// The most names that the panel is meant for.
const NAMES_IN_PANEL: f64 = 24.0;

/// How much wider and taller than the panel a figure may be. Its area grows with the number of names.
pub fn panel_growth(names: usize) -> f64 {
    (names as f64 / NAMES_IN_PANEL).max(1.0).sqrt()
}

/// Joint 0 is the hub, and every other joint is the far end of a branch from an earlier one.
#[derive(Clone, Debug, Default)]
pub struct Joint {
    pub parent: usize,
    pub length: f64,
    /// The direction of the branch that leads to it. This is measured on the page, not against its parent's.
    pub angle: f64,
    /// The number of leaves at or beyond it.
    pub leaves: usize,
    /// Its corners, clockwise.
    pub corners: Vec<Corner>,
    /// Half the size of the name that is written at it, if it is a tip.
    pub name: Option<Point>,
}

/// The angle at a joint between the link to one neighbour and the next link clockwise.
#[derive(Clone, Copy, Debug)]
pub struct Corner {
    pub neighbour: usize,
    /// The angle that would look best, in radians.
    pub ideal: f64,
    pub inside_cycle: bool,
}

/// A branch or a chord.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub joints: [usize; 2],
    pub edge: HalfEdge,
    pub is_chord: bool,
    /// The room to keep beside it for numbers.
    pub margin: f64,
    pub off_scale: bool,
}

pub struct LooseEdge {
    pub edge: HalfEdge,
    /// The far joints of the undrawn branches at its two ends.
    pub tips: [usize; 2],
}

pub struct Skeleton {
    pub joints: Vec<Joint>,
    pub links: Vec<Link>,
    pub loose: Vec<LooseEdge>,
    pub orientation: Orientation,
    pub label_size: f64,
    /// How much longer than usual the branches are.
    pub spread: f64,
}

impl Skeleton {
    pub fn positions(&self) -> Vec<Point> {
        let mut at = vec![Point::default(); self.joints.len()];
        for (index, joint) in self.joints.iter().enumerate().skip(1) {
            at[index] = at[joint.parent] + Point::toward(joint.angle) * joint.length;
        }
        at
    }

    /// The length of the longest path, if each branch is as long as `length` says.
    pub fn diameter(&self, length: impl Fn(HalfEdge) -> f64) -> f64 {
        let (mut depths, mut diameter) = (vec![0.0; self.joints.len()], 0.0);
        for &Link { joints: [parent, child], edge, .. } in
            self.links.iter().rev().filter(|link| !link.is_chord)
        {
            let depth = depths[child] + length(edge);
            diameter = f64::max(diameter, depths[parent] + depth);
            depths[parent] = f64::max(depths[parent], depth);
        }
        diameter
    }
}
