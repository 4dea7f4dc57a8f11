//! Finds a way for an arrow that crosses nothing, however it has to wind among the clades.
//!
//! It is the shortest path over a grid of free cells (Dijkstra's), which is then smoothed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Point;
use super::arc::PIECES;
use super::geometry::{Rectangle, Segment, bounds, cross, nearest, segments};

// Lengths are in pixels.

/// The side of a cell of the grid.
const CELL: f64 = 4.0;
/// The path keeps at least this far from edges and names, and prefers ample room where there is any.
const LEAST_ROOM: f64 = 4.5;
const AMPLE_ROOM: f64 = 14.0;
/// From each end the path goes straight for up to this far, since its own node's edges leave no room there.
const LEAD: f64 = 13.0;
/// A step reaches this far across and down, which takes in the eight cells round one and no others.
const STEP_REACH: f64 = 1.2 * CELL;
/// Costs are whole numbers, so that they can be ordered, with this many to a pixel.
const COST_PER_PIXEL: f64 = 10.0;
/// Each pass of smoothing moves each point this share of the way to the middle of its neighbours.
const SMOOTHING: f64 = 0.8;
const SMOOTHING_PASSES: usize = 60;
/// Smoothing cuts corners, but takes no point nearer to anything than this.
const SMOOTHED_ROOM: f64 = 1.3 * LEAST_ROOM;

/// For each cell, how far its centre is from everything, up to [`AMPLE_ROOM`].
struct Grid {
    origin: Point,
    columns: usize,
    room: Vec<f64>,
}

impl Grid {
    fn new(corners: [Point; 2], edges: &[Segment], labels: &[Rectangle]) -> Self {
        let cells = |pixels: f64| (pixels / CELL) as usize + 1;
        let (origin, size) = (corners[0], corners[1] - corners[0]);
        let mut grid =
            Self { origin, columns: cells(size.x), room: vec![AMPLE_ROOM; cells(size.x) * cells(size.y)] };
        for &edge in edges {
            for cell in grid.cells_near(bounds(edge), AMPLE_ROOM) {
                grid.room[cell] = grid.room[cell].min(nearest([grid.centre(cell); 2], edge).gap.length());
            }
        }
        for label in labels {
            for cell in grid.cells_near(bounds(label.corners()), AMPLE_ROOM) {
                let apart = grid.centre(cell) - label.centre;
                let outside =
                    Point::new(apart.dot(label.axis).abs(), label.axis.cross(apart).abs()) - label.half;
                grid.room[cell] =
                    grid.room[cell].min(Point::new(outside.x.max(0.0), outside.y.max(0.0)).length());
            }
        }
        grid
    }

    fn centre(&self, cell: usize) -> Point {
        self.origin + Point::new((cell % self.columns) as f64, (cell / self.columns) as f64) * CELL
    }

    fn cells_near(&self, [low, high]: [Point; 2], margin: f64) -> impl Iterator<Item = usize> + use<> {
        let (columns, rows) = (self.columns, self.room.len() / self.columns);
        let span = |low: f64, high: f64, count: usize| {
            ((low - margin) / CELL).ceil() as usize..count.min(((high + margin) / CELL + 1.0) as usize)
        };
        let (low, high) = (low - self.origin, high - self.origin);
        let across = span(low.x, high.x, columns);
        span(low.y, high.y, rows)
            .flat_map(move |row| across.clone().map(move |column| row * columns + column))
    }

    fn room_at(&self, point: Point) -> f64 {
        self.cells_near([point; 2], CELL / 2.0).map(|cell| self.room[cell]).fold(AMPLE_ROOM, f64::min)
    }

    /// The cheapest path from any start to any goal, listed from the goal back. Cramped cells cost up to
    /// twice as much as others.
    fn shortest_path(&self, starts: Vec<usize>, goals: &[usize]) -> Option<Vec<Point>> {
        let mut came_from = vec![None; self.room.len()];
        let mut waiting: BinaryHeap<_> = starts.into_iter().map(|cell| Reverse((0, cell, cell))).collect();
        while let Some(Reverse((cost, cell, before))) = waiting.pop() {
            if came_from[cell].is_some() {
                continue;
            }
            came_from[cell] = Some(before);
            if goals.contains(&cell) {
                let path = std::iter::successors(Some(cell), |&cell| {
                    came_from[cell].filter(|&before| before != cell)
                });
                return Some(path.map(|cell| self.centre(cell)).collect());
            }
            let around = self.cells_near([self.centre(cell); 2], STEP_REACH);
            for next in around.filter(|&next| came_from[next].is_none() && self.room[next] >= LEAST_ROOM) {
                let step =
                    (self.centre(next) - self.centre(cell)).length() * (2.0 - self.room[next] / AMPLE_ROOM);
                waiting.push(Reverse((cost + (COST_PER_PIXEL * step) as u32, next, cell)));
            }
        }
        None
    }
}

/// A path between two points that keeps within `reach` of the box round them, if there is one.
pub fn detour(
    [from, to]: Segment,
    reach: f64,
    edges: &[Segment],
    labels: &[Rectangle],
) -> Option<Vec<Point>> {
    let ([low, high], margin) = (bounds([from, to]), Point::new(reach, reach));
    let grid = Grid::new([low - margin, high + margin], edges, labels);
    // The cells that can be reached in a straight line from an end.
    let exits = |end: Point| -> Vec<usize> {
        let is_open = |&cell: &usize| {
            let lead = [end, grid.centre(cell)];
            (lead[1] - end).length() <= LEAD
                && grid.room[cell] >= LEAD / 2.0
                && !edges.iter().any(|&edge| cross(lead, edge))
        };
        grid.cells_near([end; 2], LEAD).filter(is_open).collect()
    };
    let path = grid.shortest_path(exits(to), &exits(from))?;
    let mut points: Vec<Point> = [from].into_iter().chain(path).chain([to]).collect();
    // Its numbers are placed as on an arc, so it needs as many pieces.
    while points.len() <= PIECES {
        points =
            segments(&points).flat_map(|[start, end]| [start, start.mix(end, 0.5)]).chain([to]).collect();
    }
    for _ in 0..SMOOTHING_PASSES {
        for place in 1..points.len() - 1 {
            let eased = points[place].mix(points[place - 1].mix(points[place + 1], 0.5), SMOOTHING);
            if grid.room_at(eased) >= grid.room_at(points[place]).min(SMOOTHED_ROOM) {
                points[place] = eased;
            }
        }
    }
    Some(points)
}
