//! Which lengths and γ the CFs of the sets at hand do not determine.
//!
//! The paper answers this for level-1 networks and complete data (S1 Text, section 3). This answers it by
//! numbers, for any network and any sets, in O(p³) for p parameters.
//!
//! A direction in which no expected CF changes is in the null space of their Jacobian J, and so of the Fisher
//! information JᵀWJ, where W holds positive weights. That null space is found at a *generic* point, one with
//! no coincidence among its values, where it depends on the topology and the sets alone. A γ that such a
//! direction moves is then walked along its [ridge](Ridge), to see how far it can go.
//!
//! A library such as nalgebra would not replace the elimination here. Its singular value decomposition gives
//! null directions that mix unrelated ridges, and they would need this same elimination to be told apart. The
//! results must also be the same to the last bit on every platform, which a library does not promise.

use super::classes::{Classes, Parameter};
use super::descent::{Descent, Goal};
use super::sums::Sums;
use crate::model::{Bounds, MIN_GAMMA, Model, Ridge, Shape, survival_of};
use crate::network::{Cycle, HalfEdge, Network, Outline};
use crate::quartets::Taxon;
use crate::random::{between, seeded};

/// A parameter is determined by others if they leave less than this share of its information.
const DEPENDENT: f64 = 1e-9;
/// A null direction moves a parameter if it does so by this much, in units of its information.
const MOVED: f64 = 1e-5;
/// CFs count as unchanged if they score below this, with a weight of 1 for each class.
const UNCHANGED: f64 = 1e-11;
/// A fit along a ridge converges to within this, so that stopping early is not mistaken for leaving the ridge.
const TOLERANCE: f64 = 0.01 * UNCHANGED;
/// The first step of γ along a ridge. A step is halved whenever it leaves the ridge.
const FIRST_STEP: f64 = 0.05;
/// The walk ends when the step is smaller than this, which is thus about the precision of a range.
const LAST_STEP: f64 = 1e-4;
/// On a ridge an edge may be as long as it likes: this survival is that of about 28 coalescent units.
const LEAST_SURVIVAL: f64 = 1e-12;
/// At the generic point each γ is drawn from here, well away from 0 and from the symmetry at one half.
const GENERIC_GAMMA: Bounds = Bounds { low: 0.25, high: 0.45 };
/// The lengths of a blob's edges are drawn from here, in coalescent units.
const GENERIC_LENGTH: Bounds = Bounds { low: 0.3, high: 0.9 };
/// A blob with more vertices than this gets shorter edges, so that no path through it has a survival near 0.
const LARGE_BLOB: f64 = 12.0;
/// Cut edges are kept very short, since a sample of the sets may see one only as part of a long path.
const GENERIC_CUT_SURVIVAL: Bounds = Bounds { low: 0.95, high: 0.99 };

/// What the data cannot tell about one reticulation.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ambiguity {
    /// The values of the minor edge's γ that give the very same CFs, where there are several.
    pub gamma_range: Option<Bounds>,
    /// The edges whose lengths trade off against γ or the cycle's, each as its [`Network::edge`].
    pub confounded: Vec<HalfEdge>,
}

/// Some parameters, by their numbers, that can move together without any CF changing.
struct Confounded {
    parameters: Vec<usize>,
    /// The number of independent ways in which they can do so.
    freedom: usize,
}

/// Works out what some sets can identify of one network.
pub struct Identifiability<'a> {
    network: &'a Network,
    doubled: &'a [Taxon],
    model: Model,
    outline: Outline,
    classes: Classes,
    descent: Descent,
}

/// Gives the parameters values with no special relation, at which none hides behind a long path or a small γ.
pub fn move_to_generic_point(descent: &mut Descent, classes: &Classes, outline: &Outline) {
    let largest = outline.blobs().iter().map(|blob| blob.vertices.len()).max().unwrap_or(0);
    let (scale, mut rng) = ((LARGE_BLOB / largest as f64).min(1.0), seeded(0, 0));
    let mut draw = |Bounds { low, high }| between(&mut rng, low, high);
    for (value, parameter) in descent.point.iter_mut().zip(classes.parameters()) {
        *value = match parameter {
            Parameter::Gamma(_) => draw(GENERIC_GAMMA),
            _ => survival_of(Some(scale * draw(GENERIC_LENGTH))),
        };
    }
    // The blobs' parameters come first, and all the rest are cut edges.
    let in_blobs: usize = outline.blobs().iter().map(|blob| blob.vertices.len()).sum();
    descent.point[in_blobs..].iter_mut().for_each(|value| *value = draw(GENERIC_CUT_SURVIVAL));
}

impl<'a> Identifiability<'a> {
    pub fn new(network: &'a Network, sums: &mut Sums, doubled: &'a [Taxon], model: Model) -> Self {
        let (outline, mut classes) = (Outline::of(network), Classes::new(model));
        sums.follow(&outline);
        classes.gather(network, &outline, sums, doubled);
        let descent = Descent::new(0.0, classes.count() as f64);
        Self { network, doubled, model, outline, classes, descent }
    }

    /// What is left open about each hybrid, in their order. With all the sets, an edge that touches no cycle
    /// is known to be identifiable, and is left out to save time.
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

    /// Finds the groups of `chosen` parameters that are confounded.
    ///
    /// The information is scaled to have ones on its diagonal. Gauss–Jordan elimination then always pivots on
    /// the parameter that has the most information left. Each that is never a pivot gives one null direction,
    /// in its column.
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

        // Null directions that move a parameter in common belong to one group.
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

    /// The number of the parameter that is a cycle's γ.
    fn gamma_of(&self, cycle: &Cycle) -> Option<usize> {
        self.classes.parameters().iter().position(|parameter| match *parameter {
            Parameter::Gamma(edge) => self.network.across(edge) == cycle.hybrid(),
            _ => false,
        })
    }

    /// What is left open about one cycle. Some CF depends on each of the `informed` parameters.
    fn ambiguity(&mut self, cycle: &Cycle, informed: &[usize], groups: &[Confounded]) -> Ambiguity {
        let (network, parameters) = (self.network, self.classes.parameters());
        let Some(gamma) = self.gamma_of(cycle).filter(|gamma| informed.contains(gamma)) else {
            return Ambiguity { gamma_range: Some(Bounds::ANY_GAMMA), confounded: vec![] };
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

    /// The range of the minor edge's γ. `gamma` is the number of the cycle's γ, which is in this confounded
    /// `group`.
    fn gamma_range(&mut self, cycle: &Cycle, gamma: usize, group: &Confounded) -> Bounds {
        let shape = Shape::of(self.network, cycle.hybrid(), &self.outline, self.doubled);
        let named = Ridge::of(self.network, cycle, shape).filter(|_| self.model.is_the_papers());
        let known = named.map(|ridge| ridge.at_any_length().gamma_range());
        // A named ridge is exact, and if there is only one way to move, it is that way.
        if let Some(range) = known.filter(|_| group.freedom == 1) {
            return range;
        }
        let walked = self.walk_both_ways(cycle, gamma, group);
        known.map_or(walked, |known| Bounds {
            low: walked.low.min(known.low),
            high: walked.high.max(known.high),
        })
    }

    /// The range of the minor edge's γ, found by walking. The parameter itself may be the major edge's γ.
    fn walk_both_ways(&mut self, cycle: &Cycle, gamma: usize, group: &Confounded) -> Bounds {
        let range = Bounds {
            low: self.walk(gamma, MIN_GAMMA, group),
            high: self.walk(gamma, 1.0 - MIN_GAMMA, group),
        };
        let is_minor =
            self.classes.parameters()[gamma] == Parameter::Gamma(self.network.twin(cycle.edges[0]));
        if is_minor { range } else { range.complement() }
    }

    /// Moves a γ toward a limit for as long as the rest of its group can keep every CF as it is.
    fn walk(&mut self, gamma: usize, limit: f64, group: &Confounded) -> f64 {
        let Self { classes, descent, network, .. } = self;
        descent.start_at(classes, network, 1.0);
        // Only the group may move, so every other parameter is bounded by its own value.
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
            if descent.minimise(classes, Goal { to_beat: f64::INFINITY, tolerance: TOLERANCE }) < UNCHANGED {
                on_ridge.clone_from(&descent.point);
            } else {
                step /= 2.0;
            }
        }
        // A γ that reaches its limit is reported as exactly 0 or 1.
        if on_ridge[gamma] == limit { limit.round() } else { on_ridge[gamma] }
    }

    /// The range of a hybrid's γ by walking alone, to be checked against the named ridges.
    #[cfg(test)]
    pub fn walked_range(mut self, cycle: &Cycle) -> Bounds {
        let gamma = self.gamma_of(cycle).unwrap();
        let all = Confounded { parameters: (0..self.classes.parameters().len()).collect(), freedom: 1 };
        self.walk_both_ways(cycle, gamma, &all)
    }
}
