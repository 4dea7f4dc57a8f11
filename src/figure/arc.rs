//! Finds a way for an arrow between two points of a figure that is already drawn.

use super::Point;
use super::geometry::{Segment, Slab, boxes_meet, cross, nearest, segments};

/// The straight pieces of an arc.
pub const PIECES: usize = 24;
/// How far each handle of an arc may stand aside, and how far toward the other end, as shares of its span.
const ASIDE: [f64; 13] = [0.0, 0.15, -0.15, 0.3, -0.3, 0.5, -0.5, 0.8, -0.8, 1.2, -1.2, 1.8, -1.8];
const TOWARD: [f64; 3] = [0.3, 0.0, -0.5];
/// Between ends that are closer than this, the handles would be too short to get round anything.
const LEAST_SPAN: f64 = 50.0;
/// An arc that comes nearer than this to an edge or a node is hard to tell from it.
const CLEARANCE: f64 = 9.0;
/// The cosine of the least angle at which two arrowheads at one node stay apart.
const APART: f64 = 0.7;

// What is bad about an arc is counted in crossings.
const THROUGH_LABEL: f64 = 1000.0;
/// For each pixel that it runs right along an edge.
const GRAZING: f64 = 0.07;
/// For running right through a node, where it would seem to end.
const THROUGH_NODE: f64 = 2.0;
/// For meeting its node right along another edge, where one arrowhead would hide the other.
const CROWDED_END: f64 = 2.0;
/// For each pixel of its length.
const DETOUR: f64 = 0.009;
/// For each radian by which it turns.
const BENDING: f64 = 0.2;

/// The cubic curve that keeps off the labels, and then best avoids both the edges and a detour.
pub fn arc([from, to]: Segment, edges: &[Segment], labels: &[Slab]) -> Vec<Point> {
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
    DETOUR * steps().map(Point::length).sum::<f64>() + BENDING * turns.sum::<f64>()
}

/// What it costs on this page. The count ends once that is more than the `budget`.
fn obstruction(points: &[Point], edges: &[Segment], labels: &[Slab], budget: f64) -> f64 {
    let closeness = |gap: Point| (1.0 - gap.length() / CLEARANCE).max(0.0);
    let is_end = |node: Point| [0, PIECES].iter().any(|&end| (node - points[end]).length() <= CLEARANCE);
    let ends = [[points[0], points[1]], [points[PIECES], points[PIECES - 1]]];
    let (mut cost, mut at_node) = (CROWDED_END * (crowding(ends[0], edges) + crowding(ends[1], edges)), 0.0);
    for piece @ [from, to] in segments(points) {
        let slab = Slab::along(piece, 3.0);
        for &edge in edges.iter().filter(|&&edge| boxes_meet(piece, edge, CLEARANCE)) {
            let alongside = (to - from).dot((edge[1] - edge[0]).unit()).abs();
            cost += f64::from(u8::from(cross(piece, edge)));
            cost += GRAZING * alongside * closeness(nearest([slab.centre; 2], edge).1);
            for node in edge.into_iter().filter(|&node| !is_end(node)) {
                at_node = closeness(nearest([node; 2], piece).1).max(at_node);
            }
        }
        if labels.iter().any(|label| label.overlaps(&slab)) {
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
