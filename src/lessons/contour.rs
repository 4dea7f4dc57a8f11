//! The regions of a heat map that lie below a level, by marching squares.

use crate::figure::Point;

/// Polygons that together cover where the score is below the `level`. The value in column x and row y stands at the point
/// (x, y). Near a minimum a score is a square, so it is its root that is interpolated.
pub fn regions_below(columns: &[Vec<f64>], level: f64) -> Vec<Vec<Point>> {
    let excess = |[x, y]: [usize; 2]| columns[x][y].max(0.0).sqrt() - level.sqrt();
    let point = |[x, y]: [usize; 2]| Point::new(x as f64, y as f64);
    let mut polygons = Vec::new();
    for (x, column) in columns.iter().enumerate().skip(1) {
        let corners = |low: usize, high: usize| [[x - 1, low], [x, low], [x, high], [x - 1, high]];
        let is_inside = |y: usize| corners(y - 1, y).into_iter().all(|corner| excess(corner) < 0.0);
        let rows: Vec<usize> = (1..column.len()).collect();
        // Cells that lie wholly inside are joined, which keeps the drawing small.
        for cells in rows.chunk_by(|&first, &second| is_inside(first) && is_inside(second)) {
            let (corners, mut polygon) = (corners(cells[0] - 1, cells[cells.len() - 1]), Vec::new());
            for (from, to) in (0..4).map(|side| (corners[side], corners[(side + 1) % 4])) {
                let (here, there) = (excess(from), excess(to));
                if here < 0.0 {
                    polygon.push(point(from));
                }
                if (here < 0.0) != (there < 0.0) {
                    polygon.push(point(from).mix(
                        point(to),
                        if there.is_finite() && here.is_finite() { here / (here - there) } else { 0.5 },
                    ));
                }
            }
            polygons.extend((!polygon.is_empty()).then_some(polygon));
        }
    }
    polygons
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bowl_gives_a_disc_with_no_steps() {
        let squared = |x: f64, y: f64| (x - 10.3).powi(2) + (y - 9.6).powi(2);
        let bowl: Vec<Vec<f64>> =
            (0..20).map(|x| (0..20).map(|y| squared(x.into(), y.into())).collect()).collect();
        let polygons = regions_below(&bowl, 36.0);
        let area = |corners: &Vec<Point>| {
            let sides = corners.iter().zip(corners.iter().cycle().skip(1));
            sides.map(|(from, to)| from.x * to.y - to.x * from.y).sum::<f64>() / 2.0
        };
        assert!((polygons.iter().map(area).sum::<f64>() / (36.0 * std::f64::consts::PI) - 1.0).abs() < 0.01);
        assert!(polygons.iter().flatten().all(|corner| squared(corner.x, corner.y) < 36.01));
    }
}
