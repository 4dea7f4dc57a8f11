//! Finds free room for labels.

use super::arc::arc;
use super::detour::detour;
use super::geometry::{Segment, Slab, cross, segments};
use super::notes::Note;
use super::{Label, Point};

/// How far a detour may stray from its ends, in pixels. One that goes further is harder to follow than a crossing.
const DETOUR_REACH: f64 = 260.0;

/// How far a number may go from its edge.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Licence {
    Beside,
    /// At the end of a pointer.
    Away,
    /// At the end of a pointer that crosses edges.
    Across,
}

/// What has been drawn so far.
#[derive(Default)]
pub struct Page {
    lines: Vec<Slab>,
    labels: Vec<Slab>,
    edges: Vec<Segment>,
    /// The corners of each cycle that is drawn as a polygon.
    pub rings: Vec<Vec<Point>>,
}

impl Page {
    pub fn draw_line(&mut self, points: &[Point]) {
        self.lines.extend(segments(points).map(|segment| Slab::along(segment, 1.4)));
        self.edges.extend(segments(points));
    }

    pub fn draw_arrowhead(&mut self, [tip, left, right]: [Point; 3]) {
        self.lines.push(Slab::along([left.mix(right, 0.5), tip], (left - right).length() * 0.4));
    }

    fn is_free(&self, slab: &Slab) -> bool {
        !self.labels.iter().chain(&self.lines).any(|other| other.overlaps(slab))
    }

    /// Writes a label where it stands, and tells whether that place was free.
    pub fn write(&mut self, label: &Label) -> bool {
        let is_free = self.is_free(&label.slab());
        self.labels.push(label.slab());
        is_free
    }

    /// The best free place for a note's centre beside one of some segments, the best of which come first;
    /// and the pointer back to it, if it has to go far.
    pub fn find_room(
        &mut self,
        note: &Note,
        beside: &[Segment],
        licence: Licence,
    ) -> (Point, Option<Segment>) {
        let aways = [0.0, 0.25, 1.0, 1.4, 1.9, 2.5, 3.2, 4.2].into_iter();
        let found = aways
            .filter(|&away| licence > Licence::Beside || away < 1.0)
            .find_map(|away| beside.iter().find_map(|&segment| self.room_at(note, segment, away, licence)));
        let (centre, pointer) = found.unwrap_or((beside[0][0].mix(beside[0][1], 0.5), None));
        self.lines.extend(pointer.map(|pointer| Slab::along(pointer, 0.5)));
        (centre, pointer)
    }

    /// A free place for a note's centre, so many label sizes `away` from a segment, and its pointer.
    fn room_at(
        &self,
        note: &Note,
        [from, to]: Segment,
        away: f64,
        licence: Licence,
    ) -> Option<(Point, Option<Segment>)> {
        let normal = (to - from).unit().normal();
        // Inside a cycle a number is near several edges. Elsewhere readers look above, or to the left.
        let ring = self.rings.iter().find(|ring| ring.contains(&from) && ring.contains(&to));
        let inward =
            ring.map(|ring| ring.iter().fold(Point::default(), |sum, &corner| sum + (corner - from)));
        let normal =
            if normal.dot(inward.unwrap_or(Point::new(0.01, 1.0))) > 0.0 { normal * -1.0 } else { normal };
        let label = &note.labels[0];
        let slab = Slab { half: note.half(), ..label.slab() };
        places(normal).find_map(|(slide, along, side)| {
            let foot = from.mix(to, along);
            // A pointer slants instead, to get past the labels that are beside the edge already.
            let (slide, side) =
                if away < 1.0 { (slide, side) } else { (0.0, (side + side.normal() * (2.5 * slide)).unit()) };
            // A wide label meets a slanting edge with its corner, and a level one with its middle.
            let sideways = ((3.0 * side.x).clamp(-1.0, 1.0) + slide * side.y).clamp(-1.0, 1.0);
            let corner = Point::new(sideways * slab.half.x, side.y * slab.half.y);
            let near = foot + side * (2.0 + away * label.size + slab.reach(side) - corner.dot(side));
            let (start, centre) = (foot + side * 1.0, near + corner);
            let may_cross = licence == Licence::Across && away >= 1.0;
            let is_direct = || {
                self.labels_hit(&[start, near]) == 0
                    && (may_cross || !self.edges.iter().any(|&edge| cross(edge, [start, centre])))
            };
            // With a hair to spare, or rounding could make two labels that touch overlap.
            let has_room = self.is_free(&Slab { centre, half: slab.half + Point::new(0.01, 0.01), ..slab });
            (has_room && is_direct()).then_some((centre, (away >= 1.0).then_some([start, near])))
        })
    }

    pub fn labels_hit(&self, points: &[Point]) -> usize {
        let slabs = segments(points).map(|segment| Slab::along(segment, 1.1));
        slabs.map(|slab| self.labels.iter().filter(|label| label.overlaps(&slab)).count()).sum()
    }

    pub fn arc(&self, ends: Segment) -> Vec<Point> {
        arc(ends, &self.edges, &self.labels)
    }

    /// An arc or, if that crosses anything, a way round.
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

/// The best first: how far a label is slid from its middle, how far along the edge, and on which side.
fn places(normal: Point) -> impl Iterator<Item = (f64, f64, Point)> {
    [0.0, 0.7, -0.7].into_iter().flat_map(move |slide| {
        let alongs = [0.5, 0.4, 0.6, 0.3, 0.7, 0.15, 0.85].into_iter();
        alongs.flat_map(move |along| [normal, normal * -1.0].map(|side| (slide, along, side)))
    })
}
