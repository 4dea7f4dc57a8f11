//! Which lengths and γ the CFs of the sets at hand do not determine.
//!
//! A direction in which no expected CF changes is in the null space of their Jacobian J, and so of the
//! information JᵀWJ. That is found at a generic point, where it depends on the topology and the sets
//! alone. A γ that such a direction moves is then walked along its ridge, to see how far it can go.

use super::classes::{Classes, Parameter};
use super::descent::{Descent, Goal};
use super::newton::Bounds;
use super::sums::Sums;
use crate::model::{MIN_GAMMA, Model, Ridge, Shape, survival_of};
use crate::network::{Cycle, HalfEdge, Network, Outline};
use crate::quartets::Taxon;
use crate::random::{between, seeded};

/// A parameter is determined by others if they leave less than this share of its information.
const DEPENDENT: f64 = 1e-9;
/// A null direction moves a parameter if it does so by this much, in units of its information.
const MOVED: f64 = 1e-5;
/// CFs count as unchanged if they score below this, with a weight of 1 for each class.
const UNCHANGED: f64 = 1e-11;
/// The first step of γ along a ridge, and the last.
const FIRST_STEP: f64 = 0.05;
const LAST_STEP: f64 = 1e-4;
/// On a ridge an edge may be as long as it likes: this survival is that of about 28 coalescent units.
const LEAST_SURVIVAL: f64 = 1e-12;

/// What the data cannot tell about one reticulation.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ambiguity {
    /// The values of the minor edge's γ that give the very same CFs, where there are several.
    pub gamma_range: Option<[f64; 2]>,
    /// The edges whose lengths trade off against γ or the cycle's, each as its [`Network::edge`].
    pub confounded: Vec<HalfEdge>,
}

/// Some parameters, by their numbers, that can move together without any CF changing.
struct Confounded {
    parameters: Vec<usize>,
    /// In how many independent ways.
    freedom: usize,
}

pub struct Inquiry<'a> {
    network: &'a Network,
    doubled: &'a [Taxon],
    model: Model,
    outline: Outline,
    classes: Classes,
    descent: Descent,
}

/// Values with no special relation, at which nothing hides behind a long path or a small γ.
pub fn move_to_generic_point(descent: &mut Descent, classes: &Classes, outline: &Outline) {
    /// So many edges of ordinary length may lie on a path. Larger blobs get shorter ones.
    const EDGES: f64 = 12.0;
    let largest = outline.blobs().iter().map(|blob| blob.vertices.len()).max().unwrap_or(0);
    let (scale, mut rng) = ((EDGES / largest as f64).min(1.0), seeded(0, 0));
    for (value, parameter) in descent.point.iter_mut().zip(classes.parameters()) {
        *value = match parameter {
            Parameter::Gamma(_) => between(&mut rng, 0.25, 0.45),
            _ => survival_of(Some(scale * between(&mut rng, 0.3, 0.9))),
        };
    }
    // A sample of the sets may see a cut edge only from far away.
    let in_blobs: usize = outline.blobs().iter().map(|blob| blob.vertices.len()).sum();
    descent.point[in_blobs..].iter_mut().for_each(|value| *value = between(&mut rng, 0.95, 0.99));
}

impl<'a> Inquiry<'a> {
    pub fn new(network: &'a Network, sums: &mut Sums, doubled: &'a [Taxon], model: Model) -> Self {
        let (outline, mut classes) = (Outline::of(network), Classes::new(model));
        sums.follow(&outline);
        classes.gather(network, &outline, sums, doubled);
        let descent = Descent::new(0.0, classes.count() as f64);
        Self { network, doubled, model, outline, classes, descent }
    }

    /// One for each hybrid, in order. With all the sets, an edge that touches no cycle is known to be
    /// identifiable, and is left out to save time.
    pub fn ambiguities(mut self, has_all_sets: bool) -> Vec<Ambiguity> {
        let network = self.network;
        self.descent.start_at(&self.classes, network, 1.0);
        move_to_generic_point(&mut self.descent, &self.classes, &self.outline);
        self.descent.make_perfect(&mut self.classes);
        let mut informed = self.descent.informed(&self.classes);
        let touches_cycle = |edge: HalfEdge| {
            [edge.node(), network.across(edge)]
                .iter()
                .flat_map(|&node| network.half_edges(node))
                .any(|half| network.in_cycle(half))
        };
        informed.retain(|&number| match self.classes.parameters()[number] {
            Parameter::Survival(edge) if has_all_sets => touches_cycle(edge),
            _ => true,
        });
        let confounded = self.null_space(&informed);
        network.cycles().iter().map(|cycle| self.ambiguity(cycle, &informed, &confounded)).collect()
    }

    /// Gauss–Jordan elimination, always on the parameter with the most information left. Each that is
    /// never a pivot then gives one null direction, in its column.
    fn null_space(&mut self, chosen: &[usize]) -> Vec<Confounded> {
        let (information, count) = (self.descent.information(&self.classes, chosen), chosen.len());
        let scales: Vec<f64> = (0..count).map(|place| information[(place, place)].sqrt()).collect();
        let scaled = |row: usize, column: usize| information[(row, column)] / (scales[row] * scales[column]);
        let mut rows: Vec<Vec<f64>> =
            (0..count).map(|row| (0..count).map(|column| scaled(row, column)).collect()).collect();
        let (mut pivots, mut dependent): (Vec<usize>, Vec<usize>) = (vec![], (0..count).collect());
        while let Some(pivot) = dependent.iter().copied().max_by(|&a, &b| rows[a][a].total_cmp(&rows[b][b]))
            && rows[pivot][pivot] > DEPENDENT
        {
            let unit: Vec<f64> = rows[pivot].iter().map(|cell| cell / rows[pivot][pivot]).collect();
            for row in &mut rows {
                let share = row[pivot];
                row.iter_mut().zip(&unit).for_each(|(cell, unit)| *cell -= share * unit);
            }
            rows[pivot] = unit;
            dependent.retain(|&other| other != pivot);
            pivots.push(pivot);
        }

        let mut groups: Vec<Confounded> = Vec::new();
        for column in dependent {
            let moved = pivots.iter().filter(|&&pivot| rows[pivot][column].abs() > MOVED).chain([&column]);
            let own: Vec<usize> = moved.map(|&place| chosen[place]).collect();
            let mut group = Confounded { parameters: own.clone(), freedom: 1 };
            for other in
                groups.extract_if(.., |other| other.parameters.iter().any(|number| own.contains(number)))
            {
                group.parameters.extend(other.parameters.into_iter().filter(|number| !own.contains(number)));
                group.freedom += other.freedom;
            }
            groups.push(group);
        }
        groups
    }

    fn ambiguity(&mut self, cycle: &Cycle, informed: &[usize], groups: &[Confounded]) -> Ambiguity {
        let (network, parameters) = (self.network, self.classes.parameters());
        let is_own_gamma = |parameter: &Parameter| matches!(*parameter, Parameter::Gamma(edge) if network.across(edge) == cycle.hybrid());
        let Some(gamma) = parameters.iter().position(is_own_gamma).filter(|gamma| informed.contains(gamma))
        else {
            return Ambiguity { gamma_range: Some([0.0, 1.0]), confounded: vec![] };
        };
        let edge_of = |&number: &usize| match parameters[number] {
            Parameter::Survival(edge) => Some(network.edge(edge)),
            _ => None,
        };
        let is_on_cycle = |edge: HalfEdge| cycle.edges.iter().any(|&own| network.edge(own) == edge);
        let ours = groups.iter().filter(|group| {
            group.parameters.contains(&gamma) || group.parameters.iter().filter_map(edge_of).any(is_on_cycle)
        });
        let mut confounded: Vec<HalfEdge> =
            ours.flat_map(|group| &group.parameters).filter_map(edge_of).collect();
        confounded.sort_unstable();
        let group = groups.iter().find(|group| group.parameters.contains(&gamma));
        Ambiguity { gamma_range: group.map(|group| self.gamma_range(cycle, gamma, group)), confounded }
    }

    fn gamma_range(&mut self, cycle: &Cycle, gamma: usize, group: &Confounded) -> [f64; 2] {
        let shape = Shape::of(self.network, cycle.hybrid(), &self.outline, self.doubled);
        let named = Ridge::of(self.network, cycle, shape).filter(|_| self.model.is_the_papers());
        let known = named.map(|ridge| ridge.at_any_length().gamma_range());
        // A named ridge is exact, and if there is only one way to move, it is that way.
        if let Some(range) = known.filter(|_| group.freedom == 1) {
            return range;
        }
        let [low, high] = self.walk_both_ways(cycle, gamma, group);
        known.map_or([low, high], |known| [low.min(known[0]), high.max(known[1])])
    }

    fn walk_both_ways(&mut self, cycle: &Cycle, gamma: usize, group: &Confounded) -> [f64; 2] {
        let [low, high] = [MIN_GAMMA, 1.0 - MIN_GAMMA].map(|limit| self.walk(gamma, limit, group));
        let is_minor =
            self.classes.parameters()[gamma] == Parameter::Gamma(self.network.twin(cycle.edges[0]));
        if is_minor { [low, high] } else { [1.0 - high, 1.0 - low] }
    }

    /// Moves a γ toward a limit for as long as the rest of its group can keep every CF as it is.
    fn walk(&mut self, gamma: usize, limit: f64, group: &Confounded) -> f64 {
        let Self { classes, descent, network, .. } = self;
        descent.start_at(classes, network, 1.0);
        for (number, (value, limits)) in descent.point.iter_mut().zip(&mut descent.limits).enumerate() {
            let low = if matches!(classes.parameters()[number], Parameter::Gamma(_)) {
                MIN_GAMMA
            } else {
                LEAST_SURVIVAL
            };
            *value = value.clamp(low, limits.high);
            *limits = if group.parameters.contains(&number) {
                Bounds { low, ..*limits }
            } else {
                Bounds { low: *value, high: *value }
            };
        }
        descent.make_perfect(classes);
        let (mut on_ridge, mut step) = (descent.point.clone(), FIRST_STEP);
        while step >= LAST_STEP && on_ridge[gamma] != limit {
            let next = limit.clamp(on_ridge[gamma] - step, on_ridge[gamma] + step);
            descent.point.clone_from(&on_ridge);
            descent.limits[gamma] = Bounds { low: next, high: next };
            if descent.minimise(classes, Goal { to_beat: f64::INFINITY, tolerance: 0.01 * UNCHANGED })
                < UNCHANGED
            {
                on_ridge.clone_from(&descent.point);
            } else {
                step /= 2.0;
            }
        }
        if on_ridge[gamma] == limit { limit.round() } else { on_ridge[gamma] }
    }

    /// The range of a hybrid's γ by walking alone, to be checked against the named ridges.
    #[cfg(test)]
    pub fn walked_range(mut self, cycle: &Cycle) -> [f64; 2] {
        let is_own = |parameter: &Parameter| matches!(*parameter, Parameter::Gamma(edge) if self.network.across(edge) == cycle.hybrid());
        let gamma = self.classes.parameters().iter().position(is_own).unwrap();
        let all = Confounded { parameters: (0..self.classes.parameters().len()).collect(), freedom: 1 };
        self.walk_both_ways(cycle, gamma, &all)
    }
}
