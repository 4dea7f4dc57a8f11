//! The three CFs of a set as a point in a triangle whose sides are 1 long.
//!
//! The CFs of trees lie on the three lines from the centre to the corners.

use super::Point;
use crate::quartets::Cfs;

pub const HEIGHT: f64 = 0.866_025_403_784_438_6;
/// Where each CF is 1: at the top, the left and the right.
pub const CORNERS: [Point; 3] = [Point::new(0.5, 0.0), Point::new(0.0, HEIGHT), Point::new(1.0, HEIGHT)];
/// Where all three are equal.
pub const CENTRE: Point = Point::new(0.5, HEIGHT * 2.0 / 3.0);

pub fn point(cfs: Cfs) -> Point {
    CORNERS[0] * cfs[0] + CORNERS[1] * cfs[1] + CORNERS[2] * cfs[2]
}
