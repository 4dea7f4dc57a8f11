//! The CFs of four lineages that come into a galled blob, as a mixture of trees.
//!
//! A lineage from below a hybrid steps onto the skeleton at one foot or the other, and from there on
//! it is in a plain tree. So each choice of feet *displays* one quartet, with an internal path between
//! two vertices, and
//!
//! ```text
//! CFs = Σ over the choices:  the chance of the choice × the CFs of the tree that it displays
//! ```
//!
//! Two lineages on one foot share that hybrid edge, which the path then includes. With one hybrid this
//! gives the formulas of the paper's S1 Text, section 1.

use super::sites::time_of;
use super::{Inheritance, Rho, Route, Times, tree_cfs};
use crate::network::{Blob, Vertex};
use crate::quartets::Cfs;

/// The tree that four lineages on a skeleton make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Displayed {
    /// 0 for 12|34, 1 for 13|24 and 2 for 14|23.
    pub quartet: usize,
    /// The vertices at which its two pairs part.
    pub ends: [usize; 2],
}

/// Tells where any two vertices of a blob's skeleton meet. Reusable.
#[derive(Clone, Debug, Default)]
pub struct Skeleton {
    size: usize,
    meetings: Vec<u16>,
}

impl Skeleton {
    pub fn trace(&mut self, blob: &Blob) {
        let size = blob.skeleton;
        self.size = size;
        self.meetings.clear();
        self.meetings.resize(size * size, 0);
        for (vertex, kind) in blob.vertices[..size].iter().enumerate() {
            let Vertex::Child { parent, .. } = *kind else { continue };
            // No earlier vertex is below this one, so each meets it where it meets its parent.
            for earlier in 0..vertex {
                let meeting = self.meetings[parent * size + earlier];
                self.meetings[vertex * size + earlier] = meeting;
                self.meetings[earlier * size + vertex] = meeting;
            }
            self.meetings[vertex * size + vertex] = vertex as u16;
        }
    }

    /// The lowest common ancestor of two vertices.
    #[inline(always)]
    pub fn meeting(&self, first: usize, second: usize) -> usize {
        self.meetings[first * self.size + second].into()
    }

    #[inline(always)]
    pub fn displayed(&self, [a, b, c, d]: [usize; 4]) -> Displayed {
        // Of the three meetings of three vertices, two are the same and cancel. The one that is left
        // is the median: where the paths between the three come together.
        let (ab, ac, bc) = (self.meeting(a, b), self.meeting(a, c), self.meeting(b, c));
        let (ad, bd, cd) = (self.meeting(a, d), self.meeting(b, d), self.meeting(c, d));
        let (abc, abd, acd) = (ab ^ ac ^ bc, ab ^ ad ^ bd, ac ^ ad ^ cd);
        // In the tree ab|cd, both c and d join the path from a to b at one vertex; and so on.
        let quartet = if abc == abd { 0 } else { 2 - usize::from(abc == acd) };
        Displayed { quartet, ends: [abc, if quartet == 0 { acd } else { abd }] }
    }

    /// For lineages that come in at these vertices of a galled blob. Two that share a vertex must be
    /// the first two or the last two. `values` has each vertex's survival or γ.
    pub(super) fn cfs(&self, blob: &Blob, values: &[f64], rho: Rho, lineages: [usize; 4]) -> Cfs {
        let mut cfs = [0.0; 3];
        self.each_tree(blob, values, rho, lineages, |chance, quartet, survival| {
            let tree = tree_cfs(quartet, survival);
            cfs = [0, 1, 2].map(|quartet| cfs[quartet] + chance * tree[quartet]);
        });
        cfs
    }

    /// The same for the site model.
    pub(super) fn times(&self, blob: &Blob, values: &[f64], rho: Rho, lineages: [usize; 4]) -> Times {
        let mut times = Times { apart: 0.0, together: [0.0; 3] };
        self.each_tree(blob, values, rho, lineages, |chance, quartet, survival| {
            times.apart += chance * survival;
            times.together[quartet] += chance * time_of(survival);
        });
        times
    }

    /// Visits each displayed tree's chance, quartet and survival.
    fn each_tree(
        &self,
        blob: &Blob,
        values: &[f64],
        rho: Rho,
        lineages: [usize; 4],
        mut visit: impl FnMut(f64, usize, f64),
    ) {
        let routes = Routes::of(blob, lineages);
        for choice in 0..routes.choices() {
            let chance_at = |(hybrid, route)| Inheritance { gamma: values[hybrid], rho }.chance(route);
            let chance: f64 = (0..routes.count()).map(|nth| chance_at(routes.route(choice, nth))).product();
            let Displayed { quartet, ends } = self.displayed(Routes::feet(blob, lineages, choice));
            visit(chance, quartet, self.survival(blob, values, ends));
        }
    }

    /// The product of the survivals along the path between two vertices.
    fn survival(&self, blob: &Blob, values: &[f64], ends: [usize; 2]) -> f64 {
        let (top, mut survival) = (self.meeting(ends[0], ends[1]), 1.0);
        for mut vertex in ends {
            while let (true, Vertex::Child { parent, .. }) = (vertex != top, blob.vertices[vertex]) {
                survival *= values[vertex];
                vertex = parent;
            }
        }
        survival
    }
}

/// The hybrids at which some of four lineages must choose a foot, in the order of those lineages.
///
/// A *choice* is a number whose nth bit is the foot that the nth of them takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Routes {
    hybrids: [u16; 4],
    count: usize,
}

impl Routes {
    #[inline(always)]
    pub fn of(blob: &Blob, lineages: [usize; 4]) -> Self {
        let mut routes = Self::default();
        for hybrid in lineages.into_iter().filter(|&vertex| vertex >= blob.skeleton) {
            routes.hybrids[routes.count] = hybrid as u16;
            routes.count += 1;
        }
        routes
    }

    /// How many lineages choose.
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn choices(&self) -> usize {
        1 << self.count
    }

    #[inline(always)]
    pub fn hybrid(&self, nth: usize) -> usize {
        self.hybrids[nth].into()
    }

    /// Whether the nth lineage is the second of two from one hybrid.
    #[inline(always)]
    pub fn is_second(&self, nth: usize) -> bool {
        nth > 0 && self.hybrids[nth] == self.hybrids[nth - 1]
    }

    /// The nth lineage's hybrid, and its route there.
    #[inline(always)]
    pub fn route(&self, choice: usize, nth: usize) -> (usize, Route) {
        let foot = |nth: usize| (choice >> nth & 1) as u8;
        (self.hybrid(nth), Route { parent: foot(nth), after: self.is_second(nth).then(|| foot(nth - 1)) })
    }

    /// Where each lineage is on the skeleton, after a choice.
    #[inline(always)]
    pub fn feet(blob: &Blob, mut lineages: [usize; 4], mut choice: usize) -> [usize; 4] {
        for vertex in &mut lineages {
            if let Vertex::Hybrid { feet, .. } = blob.vertices[*vertex] {
                *vertex = feet[choice & 1];
                choice >>= 1;
            }
        }
        lineages
    }
}
