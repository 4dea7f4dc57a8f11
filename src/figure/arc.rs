//! Finds a way for an arrow between two points of a figure that is already drawn.
//!
//! It tries a fixed family of cubic Bézier curves, each given by the *handles* at its two ends, and takes
//! the cheapest.

use super::Point;
use super::geometry::{Rectangle, Segment, boxes_meet, cross, nearest, segments};

/// An arc is drawn as this many straight pieces.
pub const PIECES: usize = 24;
/// How far each handle may stand to the side, as a share of the distance between the ends.
const ASIDE: [f64; 13] = [0.0, 0.15, -0.15, 0.3, -0.3, 0.5, -0.5, 0.8, -0.8, 1.2, -1.2, 1.8, -1.8];
/// How far the handles may stand toward the other end. One that points away makes a loop round a clade.
const TOWARD: [f64; 3] = [0.3, 0.0, -0.5];
/// Between ends that are closer than this, the handles would be too short to get round anything.
const LEAST_SPAN: f64 = 50.0;
/// An arc that comes nearer than this to an edge or a node is hard to tell from it.
const CLEARANCE: f64 = 9.0;
/// The cosine of the least angle at which two arrowheads at one node stay apart.
const APART: f64 = 0.7;

/// The room that an arc keeps from labels, in pixels.
const LABEL_CLEARANCE: f64 = 3.0;

// An arc's cost is counted in crossings: each edge that it crosses costs 1.

/// The cost of each piece that touches a label, which outweighs all else.
const THROUGH_LABEL: f64 = 1000.0;
/// The cost of each pixel that it runs right along an edge.
const GRAZING: f64 = 0.07;
/// The cost of running right through a node, where it would seem to end.
const THROUGH_NODE: f64 = 2.0;
/// The cost of meeting its node right along another edge, where one arrowhead would hide the other.
const CROWDED_END: f64 = 2.0;
/// The cost of each pixel of its length.
const LENGTH: f64 = 0.009;
/// The cost of each radian by which it turns.
const BENDING: f64 = 0.2;

/// The cubic curve that keeps off the labels, and then best avoids both the edges and a detour.
pub fn arc([from, to]: Segment, edges: &[Segment], labels: &[Rectangle]) -> Vec<Point> {
    let span = (to - from).unit() * (to - from).length().max(LEAST_SPAN);
    let mut arcs = Vec::new();
    for toward in TOWARD.map(|share| if share > 0.0 { (to - from) * share } else { span * share }) {
        for [early, late] in ASIDE.into_iter().flat_map(|early| ASIDE.map(|late| [early, late])) {
            let points =
                cubic([from, from + toward + span.normal() * early, to - toward + span.normal() * late, to]);
            arcs.push((awkwardness(&points), points));
        }
    }
    arcs.sort_by(|first, second| first.0.total_cmp(&second.0));
    // Obstruction only adds to a cost, so no arc after one that is too awkward can be the best.
    let mut best = (f64::INFINITY, Vec::new());
    for (awkwardness, points) in arcs {
        if awkwardness >= best.0 {
            break;
        }
        let cost = awkwardness + obstruction(&points, edges, labels, best.0 - awkwardness);
        if cost < best.0 {
            best = (cost, points);
        }
    }
    best.1
}

fn cubic([from, early, late, to]: [Point; 4]) -> Vec<Point> {
    let inner = (1..PIECES).map(|piece| piece as f64 / PIECES as f64).map(|share| {
        let middle = early.mix(late, share);
        from.mix(early, share).mix(middle, share).mix(middle.mix(late.mix(to, share), share), share)
    });
    [from].into_iter().chain(inner).chain([to]).collect()
}

/// What an arc costs on an empty page.
fn awkwardness(points: &[Point]) -> f64 {
    let steps = || segments(points).map(|[from, to]| to - from);
    let turns = steps().zip(steps().skip(1)).map(|(first, second)| (second.unit() - first.unit()).length());
    LENGTH * steps().map(Point::length).sum::<f64>() + BENDING * turns.sum::<f64>()
}

/// What an arc costs for the things in its way. The count ends once that is more than the `budget`.
fn obstruction(points: &[Point], edges: &[Segment], labels: &[Rectangle], budget: f64) -> f64 {
    let closeness = |gap: Point| (1.0 - gap.length() / CLEARANCE).max(0.0);
    let is_end = |node: Point| [0, PIECES].iter().any(|&end| (node - points[end]).length() <= CLEARANCE);
    let ends = [[points[0], points[1]], [points[PIECES], points[PIECES - 1]]];
    let (mut cost, mut at_node) = (CROWDED_END * (crowding(ends[0], edges) + crowding(ends[1], edges)), 0.0);
    for piece @ [from, to] in segments(points) {
        let rectangle = Rectangle::along(piece, LABEL_CLEARANCE);
        for &edge in edges.iter().filter(|&&edge| boxes_meet(piece, edge, CLEARANCE)) {
            let alongside = (to - from).dot((edge[1] - edge[0]).unit()).abs();
            cost += f64::from(u8::from(cross(piece, edge)));
            cost += GRAZING * alongside * closeness(nearest([rectangle.centre; 2], edge).gap);
            for node in edge.into_iter().filter(|&node| !is_end(node)) {
                at_node = closeness(nearest([node; 2], piece).gap).max(at_node);
            }
        }
        if labels.iter().any(|label| label.overlaps(&rectangle)) {
            cost += THROUGH_LABEL;
        }
        if cost > budget {
            break;
        }
    }
    cost + THROUGH_NODE * at_node
}

/// From 0 to 1, how nearly a piece leaves its node in the direction of an edge there.
fn crowding([node, next]: Segment, edges: &[Segment]) -> f64 {
    let leaving =
        edges.iter().flat_map(|&[from, to]| [[from, to], [to, from]]).filter(|edge| edge[0] == node);
    let cosine = leaving.map(|[_, far]| (far - node).unit().dot((next - node).unit())).fold(APART, f64::max);
    (cosine - APART) / (1.0 - APART)
}
