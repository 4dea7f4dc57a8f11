//! Plots of very many 4-taxon sets. Their points are binned on a grid, and each cell is drawn as one
//! dot, so that the page draws no more for 230,000 sets than for 10,000.
//!
//! Points are measured in cells, from the top left.

use std::fmt::Write;

use serde::{Deserialize, Serialize};

use super::{Point, simplex};
use crate::assess::SetFit;
use crate::quartets::Cfs;

/// A plot is this many cells wide and high.
const CELLS: usize = 260;
pub const SIZE: f64 = CELLS as f64;
/// A cell with more points than this is drawn in the darkest layer.
const FEW_POINTS: u32 = 7;
/// A plot with fewer dots than this has room to draw them larger.
pub(super) const FEW_DOTS: usize = 500;

/// A point for each of a set's three quartets, with the expected CF across and the observed one up.
pub fn in_scatter(fit: &SetFit) -> [Point; 3] {
    [0, 1, 2].map(|quartet| Point::new(fit.expected[quartet], 1.0 - fit.set.cfs[quartet]) * SIZE)
}

/// Where a set lies in the simplex. The quartet with the largest expected CF is the top corner, and
/// that with the smallest the right one.
pub struct InSimplex {
    pub observed: Point,
    pub expected: Point,
}

impl InSimplex {
    pub fn of(fit: &SetFit) -> Self {
        let mut order = [0, 1, 2];
        order.sort_by(|&first, &second| fit.expected[second].total_cmp(&fit.expected[first]));
        let point = |cfs: Cfs| simplex::point(order.map(|quartet| cfs[quartet])) * SIZE;
        Self { observed: point(fit.set.cfs), expected: point(fit.expected) }
    }
}

/// The dots of one plot.
#[derive(Default, PartialEq, Serialize, Deserialize)]
pub struct Cloud {
    /// SVG path data for the cells with one point, with a few, and with many.
    pub layers: [String; 3],
    dots: Vec<Dot>,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct Dot {
    across: u16,
    down: u16,
    /// The row in the table of the set that fits worst, of those in the cell.
    worst_set: u32,
}

impl Cloud {
    pub fn is_sparse(&self) -> bool {
        self.dots.len() < FEW_DOTS
    }

    /// Each dot, in a plot whose sides are 1 long.
    pub fn points(&self) -> impl Iterator<Item = Point> {
        self.dots.iter().map(|dot| Point::new(dot.across.into(), dot.down.into()) * (1.0 / SIZE))
    }

    /// The row in the table of the worst set at the nearest dot.
    pub fn nearest(&self, Point { x, y }: Point) -> Option<usize> {
        let distance = |dot: &Dot| (f64::from(dot.across) - x).powi(2) + (f64::from(dot.down) - y).powi(2);
        let nearest = self.dots.iter().min_by(|first, second| distance(first).total_cmp(&distance(second)));
        nearest.map(|dot| dot.worst_set as usize)
    }
}

/// The grid in which a [`Cloud`] is counted, row by row.
pub struct Bins(Vec<Bin>);

#[derive(Clone, Copy, Default)]
struct Bin {
    points: u32,
    worst_set: u32,
    worst_misfit: f64,
}

impl Default for Bins {
    fn default() -> Self {
        Self(vec![Bin::default(); Self::SIDE * Self::SIDE])
    }
}

impl Bins {
    /// Points are rounded to the nearest whole cell, so both 0 and [`CELLS`] need a bin.
    const SIDE: usize = CELLS + 1;

    pub fn add(&mut self, point: Point, &SetFit { place, misfit, .. }: &SetFit) {
        let [across, down] = [point.x, point.y].map(|cells| CELLS.min(cells.round() as usize));
        let bin = &mut self.0[down * Self::SIDE + across];
        if bin.points == 0 || misfit > bin.worst_misfit {
            (bin.worst_set, bin.worst_misfit) = (place as u32, misfit);
        }
        bin.points += 1;
    }

    pub fn into_cloud(self) -> Cloud {
        let mut cloud = Cloud::default();
        for (place, bin) in self.0.iter().enumerate().filter(|(_, bin)| bin.points > 0) {
            let [across, down] = [place % Self::SIDE, place / Self::SIDE].map(|cells| cells as u16);
            let layer = usize::from(bin.points > 1) + usize::from(bin.points > FEW_POINTS);
            // A line of no length is drawn as its round caps, which make a dot.
            write!(cloud.layers[layer], "M{across} {down}h0").ok();
            cloud.dots.push(Dot { across, down, worst_set: bin.worst_set });
        }
        cloud
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::perfect_data;

    fn fit(place: usize, misfit: f64) -> SetFit {
        let set = perfect_data(&"((A,B):1,C,D);".parse().unwrap()).sets[0];
        SetFit { place, set, expected: set.cfs, misfit }
    }

    #[test]
    fn a_cell_is_one_dot_that_stands_for_its_worst_set() {
        let mut bins = Bins::default();
        bins.add(Point::new(SIZE, SIZE), &fit(0, 0.0));
        for (place, misfit) in [(1, 1.0), (2, 5.0), (3, 2.0)] {
            bins.add(Point::new(9.4 + 0.2 * place as f64, 20.0), &fit(place, misfit));
        }
        (4..12).for_each(|place| bins.add(Point::default(), &fit(place, 0.0)));
        let cloud = bins.into_cloud();
        assert_eq!(cloud.layers, ["M260 260h0", "M10 20h0", "M0 0h0"]);
        assert_eq!(cloud.nearest(Point::new(14.0, 25.0)), Some(2));
        assert_eq!(cloud.nearest(Point::new(200.0, 200.0)), Some(0));
        assert_eq!(Cloud::default().nearest(Point::default()), None);
    }

    #[test]
    fn the_quartet_that_is_expected_most_is_the_top_corner() {
        let mut fit = SetFit { expected: [0.0, 0.0, 1.0], ..fit(0, 0.0) };
        fit.set.cfs = [1.0, 0.0, 0.0];
        let InSimplex { observed, expected } = InSimplex::of(&fit);
        assert_eq!(expected, Point::new(130.0, 0.0));
        assert_eq!(observed.x, 0.0);
        assert_eq!(in_scatter(&fit), [Point::new(0.0, 0.0), Point::new(0.0, SIZE), Point::new(SIZE, SIZE)]);
    }
}
