//! Keeps account of what has been drawn, and finds free room among it for labels and arcs.

use super::arc::arc;
use super::detour::detour;
use super::geometry::{Rectangle, Segment, cross, segments};
use super::notes::Note;
use super::{Label, Point};

/// How far a detour may stray from its ends, in pixels. One that goes further is harder to follow than a
/// crossing.
const DETOUR_REACH: f64 = 260.0;

/// The gaps between a note and its edge that are tried in turn, in label sizes.
const GAPS: [f64; 8] = [0.0, 0.25, 1.0, 1.4, 1.9, 2.5, 3.2, 4.2];
/// A note at this gap or more needs a leader line to show which edge it belongs to.
const LEADER_GAP: f64 = 1.0;
/// How far a note may slide sideways from being centred, as shares of its half width, the best first.
const SLIDES: [f64; 3] = [0.0, 0.7, -0.7];
/// Where along its edge a note may stand, from the middle outward.
const ALONG: [f64; 7] = [0.5, 0.4, 0.6, 0.3, 0.7, 0.15, 0.85];
/// How far labels keep from the middle of an edge and of a leader line, in pixels.
const EDGE_CLEARANCE: f64 = 1.4;
const LEADER_CLEARANCE: f64 = 0.5;
/// How far an arc or a leader line keeps from the labels that are there already, in pixels.
const LABEL_CLEARANCE: f64 = 1.1;

/// Whether a note may stand away from its edge, joined to it by a thin *leader line*.
#[derive(Clone, Copy, PartialEq)]
pub enum Leaders {
    Forbidden,
    /// It may, if the line crosses no edge.
    Uncrossed,
    MayCross,
}

/// Where a note goes.
pub struct Placement {
    pub centre: Point,
    pub leader: Option<Segment>,
}

/// A place to try beside an edge.
struct Candidate {
    /// One of [`SLIDES`].
    slide: f64,
    /// One of [`ALONG`].
    along: f64,
    /// The unit vector from the edge toward the note.
    side: Point,
}

/// What has been drawn so far.
#[derive(Default)]
pub struct Page {
    /// The room that edges, arrowheads and leader lines take, which labels must keep off.
    lines: Vec<Rectangle>,
    labels: Vec<Rectangle>,
    /// The middle lines of the edges, whose crossings are counted.
    edges: Vec<Segment>,
    /// The corners of each cycle that is drawn as a polygon.
    pub faces: Vec<Vec<Point>>,
}

impl Page {
    pub fn draw_line(&mut self, points: &[Point]) {
        self.lines.extend(segments(points).map(|segment| Rectangle::along(segment, EDGE_CLEARANCE)));
        self.edges.extend(segments(points));
    }

    pub fn draw_arrowhead(&mut self, [tip, left, right]: [Point; 3]) {
        self.lines.push(Rectangle::along([left.mix(right, 0.5), tip], (left - right).length() * 0.4));
    }

    fn is_free(&self, rectangle: &Rectangle) -> bool {
        !self.labels.iter().chain(&self.lines).any(|other| other.overlaps(rectangle))
    }

    /// Writes a label where it stands, and tells whether that place was free.
    pub fn write(&mut self, label: &Label) -> bool {
        let is_free = self.is_free(&label.rectangle());
        self.labels.push(label.rectangle());
        is_free
    }

    /// The best free place for a note beside one of some segments, the best of which come first. If there is
    /// none, it is put on the first segment, where writing it will fail.
    pub fn find_room(&mut self, note: &Note, beside: &[Segment], leaders: Leaders) -> Placement {
        let mut gaps = GAPS.into_iter().filter(|&gap| leaders != Leaders::Forbidden || gap < LEADER_GAP);
        let found =
            gaps.find_map(|gap| beside.iter().find_map(|&segment| self.room_at(note, segment, gap, leaders)));
        let placement =
            found.unwrap_or(Placement { centre: beside[0][0].mix(beside[0][1], 0.5), leader: None });
        self.lines.extend(placement.leader.map(|leader| Rectangle::along(leader, LEADER_CLEARANCE)));
        placement
    }

    /// A free place for a note, at a `gap` of so many label sizes from a segment.
    fn room_at(&self, note: &Note, [from, to]: Segment, gap: f64, leaders: Leaders) -> Option<Placement> {
        let normal = (to - from).unit().normal();
        // Inside a cycle a number is near several edges. Elsewhere readers look above, or to the left.
        let face = self.faces.iter().find(|face| face.contains(&from) && face.contains(&to));
        let inward =
            face.map(|face| face.iter().fold(Point::default(), |sum, &corner| sum + (corner - from)));
        let normal =
            if normal.dot(inward.unwrap_or(Point::new(0.01, 1.0))) > 0.0 { normal * -1.0 } else { normal };
        let label = &note.labels[0];
        let rectangle = Rectangle { half: note.half(), ..label.rectangle() };
        let has_leader = gap >= LEADER_GAP;
        candidates(normal).find_map(|Candidate { slide, along, side }| {
            let foot = from.mix(to, along);
            // A note on a leader line does not slide: the line slants instead, to get past other labels.
            let (slide, side) =
                if has_leader { (0.0, (side + side.normal() * (2.5 * slide)).unit()) } else { (slide, side) };
            // A wide label meets a slanting edge with its corner, and a level one with its middle.
            let sideways = ((3.0 * side.x).clamp(-1.0, 1.0) + slide * side.y).clamp(-1.0, 1.0);
            let corner = Point::new(sideways * rectangle.half.x, side.y * rectangle.half.y);
            let near = foot + side * (2.0 + gap * label.size + rectangle.reach(side) - corner.dot(side));
            let (start, centre) = (foot + side * 1.0, near + corner);
            let may_cross = leaders == Leaders::MayCross && has_leader;
            let is_direct = || {
                self.labels_hit(&[start, near]) == 0
                    && (may_cross || !self.edges.iter().any(|&edge| cross(edge, [start, centre])))
            };
            // With a hair to spare, or rounding could make two labels that touch overlap.
            let has_room = self.is_free(&Rectangle {
                centre,
                half: rectangle.half + Point::new(0.01, 0.01),
                ..rectangle
            });
            (has_room && is_direct())
                .then_some(Placement { centre, leader: has_leader.then_some([start, near]) })
        })
    }

    pub fn labels_hit(&self, points: &[Point]) -> usize {
        let rectangles = segments(points).map(|segment| Rectangle::along(segment, LABEL_CLEARANCE));
        rectangles
            .map(|rectangle| self.labels.iter().filter(|label| label.overlaps(&rectangle)).count())
            .sum()
    }

    pub fn arc(&self, ends: Segment) -> Vec<Point> {
        arc(ends, &self.edges, &self.labels)
    }

    /// An arc or, if that crosses anything, a detour that does not. With no such detour it is the arc.
    pub fn way_round(&self, ends: Segment) -> Vec<Point> {
        let is_clear = |points: &Vec<Point>| {
            self.labels_hit(points) == 0
                && !segments(points).any(|piece| self.edges.iter().any(|&edge| cross(piece, edge)))
        };
        let arc = self.arc(ends);
        (!is_clear(&arc))
            .then(|| detour(ends, DETOUR_REACH, &self.edges, &self.labels))
            .flatten()
            .filter(is_clear)
            .unwrap_or(arc)
    }
}

/// The places beside an edge, the best first. `normal` points to the better side.
fn candidates(normal: Point) -> impl Iterator<Item = Candidate> {
    SLIDES.into_iter().flat_map(move |slide| {
        ALONG
            .into_iter()
            .flat_map(move |along| [normal, normal * -1.0].map(|side| Candidate { slide, along, side }))
    })
}
