//! Where a network fits the data badly. A worker bins the sets into dots, so that the page draws
//! no more for 230,000 sets than for 10,000.

use std::fmt::Write;

use serde::{Deserialize, Serialize};

use quartweave::figure::{Point, simplex};
use quartweave::model::{Expected, Model, SET_WEIGHT, divergence};
use quartweave::network::Network;
use quartweave::quartets::{Cfs, Observed, Quartets, Taxon};

/// The plots are this many cells wide and high. Points are in cells, from the top left.
const CELLS: usize = 260;
pub const SIZE: f64 = CELLS as f64;
const WORST: usize = 100;

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Inspection {
    pub scatter: Cloud,
    /// The observed CFs, and the expected ones.
    pub simplex: [Cloud; 2],
    /// The worst first.
    pub worst: Vec<SetFit>,
    /// The mean misfit of each taxon's sets.
    pub by_taxon: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct SetFit {
    /// In the table.
    pub place: usize,
    pub set: Observed,
    pub expected: Cfs,
    /// Its part of the score, when all sets weigh the same.
    pub misfit: f64,
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
pub struct Cloud {
    /// SVG paths of the cells with one point, a few, and many.
    pub layers: [String; 3],
    /// Each cell that has points, with the worst of their sets.
    cells: Vec<([u16; 2], u32)>,
}

impl SetFit {
    pub fn of(quartets: &Quartets, place: usize, network: &Expected) -> Self {
        let set = quartets.sets[place];
        let expected = network.cfs(set.taxa);
        Self { place, set, expected, misfit: SET_WEIGHT * divergence(set.cfs, expected) }
    }

    /// Expected across, observed up.
    pub fn in_scatter(&self) -> [Point; 3] {
        [0, 1, 2].map(|quartet| Point::new(self.expected[quartet], 1.0 - self.set.cfs[quartet]) * SIZE)
    }

    /// The observed and the expected point. The quartet with the largest expected CF is the top
    /// corner, and that with the smallest the right one.
    pub fn in_simplex(&self) -> [Point; 2] {
        let mut order = [0, 1, 2];
        order.sort_by(|&first, &second| self.expected[second].total_cmp(&self.expected[first]));
        [self.set.cfs, self.expected].map(|cfs| simplex::point(order.map(|quartet| cfs[quartet])) * SIZE)
    }
}

/// Looks at all sets, or only at those with one taxon.
pub fn inspect(quartets: &Quartets, network: &Network, model: Model, only: Option<Taxon>) -> Inspection {
    let expected = Expected::new(network, model);
    let [mut scatter, mut observed_simplex, mut expected_simplex] = [(); 3].map(|()| Bins::new());
    let mut totals = vec![(0.0, 0.0_f64); quartets.taxa.len()];
    let mut worst: Vec<SetFit> = Vec::new();
    let is_wanted = |set: &Observed| only.is_none_or(|taxon| set.taxa.contains(&taxon));
    for (place, set) in quartets.sets.iter().enumerate().filter(|(_, set)| is_wanted(set)) {
        let fit = SetFit::of(quartets, place, &expected);
        for point in fit.in_scatter() {
            scatter.add(point, &fit);
        }
        let [seen, due] = fit.in_simplex();
        observed_simplex.add(seen, &fit);
        expected_simplex.add(due, &fit);
        for taxon in set.taxa.chunk_by(|first, second| first == second) {
            let (sum, sets) = &mut totals[usize::from(taxon[0])];
            (*sum, *sets) = (*sum + fit.misfit, *sets + 1.0);
        }
        worst.insert(worst.partition_point(|other| other.misfit >= fit.misfit), fit);
        worst.truncate(WORST);
    }
    Inspection {
        scatter: scatter.into_cloud(),
        simplex: [observed_simplex, expected_simplex].map(Bins::into_cloud),
        worst,
        by_taxon: totals.into_iter().map(|(sum, sets)| sum / sets.max(1.0)).collect(),
    }
}

impl Cloud {
    pub fn is_sparse(&self) -> bool {
        self.cells.len() < 500
    }

    /// Each dot, in a plot whose sides are 1 long.
    pub fn points(&self) -> impl Iterator<Item = Point> {
        self.cells.iter().map(|&([across, down], _)| Point::new(across.into(), down.into()) * (1.0 / SIZE))
    }

    /// The place in the table of the set whose dot is nearest.
    pub fn nearest(&self, Point { x, y }: Point) -> Option<usize> {
        let distance =
            |[across, down]: [u16; 2]| (f64::from(across) - x).powi(2) + (f64::from(down) - y).powi(2);
        let nearest =
            self.cells.iter().min_by(|first, second| distance(first.0).total_cmp(&distance(second.0)));
        nearest.map(|&(_, set)| set as usize)
    }
}

#[derive(Clone, Copy, Default)]
struct Bin {
    points: u32,
    worst_set: u32,
    worst_misfit: f64,
}

struct Bins(Vec<Bin>);

impl Bins {
    const SIDE: usize = CELLS + 1;

    fn new() -> Self {
        Self(vec![Bin::default(); Self::SIDE * Self::SIDE])
    }

    fn add(&mut self, point: Point, &SetFit { place, misfit, .. }: &SetFit) {
        let [across, down] = [point.x, point.y].map(|cells| CELLS.min(cells.round() as usize));
        let bin = &mut self.0[down * Self::SIDE + across];
        if bin.points == 0 || misfit > bin.worst_misfit {
            (bin.worst_set, bin.worst_misfit) = (place as u32, misfit);
        }
        bin.points += 1;
    }

    fn into_cloud(self) -> Cloud {
        let mut cloud = Cloud::default();
        for (place, bin) in self.0.iter().enumerate().filter(|(_, bin)| bin.points > 0) {
            let [across, down] = [place % Self::SIDE, place / Self::SIDE].map(|cells| cells as u16);
            let layer = usize::from(bin.points > 1) + usize::from(bin.points > 7);
            write!(cloud.layers[layer], "M{across} {down}h0").ok();
            cloud.cells.push(([across, down], bin.worst_set));
        }
        cloud
    }
}
