//! Points, segments and rectangles in the plane.

use std::ops::{Add, AddAssign, Mul, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

pub type Segment = [Point; 2];

impl Point {
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// The unit vector at an angle, clockwise from the right.
    pub fn toward(angle: f64) -> Self {
        let (y, x) = libm::sincos(angle);
        Self { x, y }
    }

    pub fn angle(self) -> f64 {
        libm::atan2(self.y, self.x)
    }

    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub fn unit(self) -> Self {
        let length = self.length();
        if length > 0.0 { self * (1.0 / length) } else { Self::new(1.0, 0.0) }
    }

    /// Turned clockwise by a right angle.
    pub fn normal(self) -> Self {
        Self::new(-self.y, self.x)
    }

    /// That share of the way to another point.
    pub fn mix(self, other: Self, share: f64) -> Self {
        self + (other - self) * share
    }
}

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl AddAssign for Point {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

pub fn segments(points: &[Point]) -> impl Iterator<Item = Segment> {
    points.windows(2).map(|pair| [pair[0], pair[1]])
}

/// The parabola from the first point to the last that leans toward the second, in straight pieces.
pub fn curve([from, control, to]: [Point; 3], pieces: u32) -> Vec<Point> {
    let inner = (1..pieces).map(|piece| f64::from(piece) / f64::from(pieces));
    let inner = inner.map(|share| from.mix(control, share).mix(control.mix(to, share), share));
    [from].into_iter().chain(inner).chain([to]).collect()
}

/// Whether each segment passes from one side of the other to its other side.
pub fn cross(first: Segment, second: Segment) -> bool {
    let parts = |[a, b]: Segment, [c, d]: Segment| (b - a).cross(c - a) * (b - a).cross(d - a) < 0.0;
    parts(first, second) && parts(second, first)
}

/// Where two segments come closest.
#[derive(Clone, Copy)]
pub struct Approach {
    /// How far along the first segment that is, and how far along the second, from 0 to 1.
    pub on_first: f64,
    pub on_second: f64,
    /// The vector from the second segment to the first.
    pub gap: Point,
}

/// The closest approach of an end of either segment to the other. Unless they cross, none is closer.
pub fn nearest(first: Segment, second: Segment) -> Approach {
    let foot = |[a, b]: Segment, point: Point| {
        ((point - a).dot(b - a) / (b - a).dot(b - a).max(1e-12)).clamp(0.0, 1.0)
    };
    let approach = |[on_first, on_second]: [f64; 2]| Approach {
        on_first,
        on_second,
        gap: first[0].mix(first[1], on_first) - second[0].mix(second[1], on_second),
    };
    let others =
        [[1.0, foot(second, first[1])], [foot(first, second[0]), 0.0], [foot(first, second[1]), 1.0]];
    others.into_iter().map(approach).fold(approach([0.0, foot(second, first[0])]), |best, next| {
        if next.gap.dot(next.gap) < best.gap.dot(best.gap) { next } else { best }
    })
}

/// The top left and bottom right corners of the upright box round some points.
pub fn bounds(points: impl IntoIterator<Item = Point>) -> [Point; 2] {
    let far = Point::new(f64::INFINITY, f64::INFINITY);
    points.into_iter().fold([far, far * -1.0], |[low, high], Point { x, y }| {
        [Point::new(low.x.min(x), low.y.min(y)), Point::new(high.x.max(x), high.y.max(y))]
    })
}

/// Whether the upright boxes round two segments come within a margin of each other.
pub fn boxes_meet([a, b]: Segment, [c, d]: Segment, margin: f64) -> bool {
    let meet =
        |a: f64, b: f64, c: f64, d: f64| a.min(b) - margin <= c.max(d) && c.min(d) - margin <= a.max(b);
    meet(a.x, b.x, c.x, d.x) && meet(a.y, b.y, c.y, d.y)
}

/// Visits each pair of segments whose boxes overlap when each is grown by its margin.
pub fn neighbours(items: impl Iterator<Item = (Segment, f64)>, mut visit: impl FnMut(usize, usize)) {
    let grown = |(index, (ends, margin)): (usize, (Segment, f64))| {
        let [low, high] = bounds(ends);
        (index, low - Point::new(margin, margin), high + Point::new(margin, margin))
    };
    let mut boxes: Vec<_> = items.enumerate().map(grown).collect();
    boxes.sort_by(|first, second| first.1.y.total_cmp(&second.1.y));
    for (place, &(first, low, high)) in boxes.iter().enumerate() {
        for &(second, left, right) in boxes[place + 1..].iter().take_while(|other| other.1.y <= high.y) {
            if left.x <= high.x && low.x <= right.x {
                visit(first, second);
            }
        }
    }
}

/// A rectangle at any angle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rectangle {
    pub centre: Point,
    /// The unit vector along it.
    pub axis: Point,
    /// Half its size, along and across.
    pub half: Point,
}

impl Rectangle {
    pub fn along([from, to]: Segment, half_width: f64) -> Self {
        let half = Point::new((to - from).length() / 2.0, half_width);
        Self { centre: from.mix(to, 0.5), axis: (to - from).unit(), half }
    }

    pub fn corners(&self) -> [Point; 4] {
        [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(|(along, across)| {
            self.centre + self.axis * (along * self.half.x) + self.axis.normal() * (across * self.half.y)
        })
    }

    /// How far it reaches from its centre in the direction of a unit vector.
    pub fn reach(&self, direction: Point) -> f64 {
        self.half.x * self.axis.dot(direction).abs() + self.half.y * self.axis.cross(direction).abs()
    }

    /// Two rectangles are apart only if they are so along a side of one.
    pub fn overlaps(&self, other: &Self) -> bool {
        let apart = other.centre - self.centre;
        [self.axis.normal(), self.axis, other.axis.normal(), other.axis]
            .into_iter()
            .all(|side| apart.dot(side).abs() < self.reach(side) + other.reach(side))
    }
}
