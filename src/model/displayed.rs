//! The CFs of four lineages that enter a galled blob, as a mixture of the trees that it displays.
//!
//! A lineage from below a hybrid *chooses*: it steps onto the skeleton at one foot or the other, and from
//! there on it is in a plain tree. So each choice of feet *displays* one tree on the four lineages.
//!
//! ```text
//!     A     B     C
//!     |     |     |          D takes the left foot, with the chance γ:   AD|BC, internal path u to v
//!     u-----v-----w          D takes the right foot, with 1 − γ:         AB|CD, internal path v to w
//!      \         /
//!       `-->H<--'
//!           |                CFs = Σ over the choices:  its chance × the CFs of the tree that it displays
//!           D
//! ```
//!
//! Two lineages on one foot share that hybrid edge, which the internal path then includes. With one hybrid
//! this gives the formulas of the paper's S1 Text, section 1.1; the picture is its network 3. With c choosing
//! lineages there are 2ᶜ trees, and so at most 16.

use super::sites::time_of;
use super::{Inheritance, Rho, Route, Times, tree_cfs};
use crate::network::{Blob, Vertex};
use crate::quartets::Cfs;

/// The tree that four lineages on a skeleton make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Displayed {
    /// 0 for 12|34, 1 for 13|24 and 2 for 14|23.
    pub quartet: usize,
    /// The two ends of its internal path: the vertices at which each of its two pairs parts.
    pub ends: [usize; 2],
}

/// A table of the lowest common ancestor of each two vertices of a blob's skeleton. It keeps its memory from
/// one blob to the next.
#[derive(Clone, Debug, Default)]
pub struct Skeleton {
    size: usize,
    ancestors: Vec<u16>,
}

impl Skeleton {
    /// Fills the table for a blob, in time proportional to the square of its size.
    pub fn trace(&mut self, blob: &Blob) {
        let size = blob.skeleton;
        self.size = size;
        self.ancestors.clear();
        self.ancestors.resize(size * size, 0);
        for (vertex, kind) in blob.vertices[..size].iter().enumerate() {
            let Vertex::Child { parent, .. } = *kind else { continue };
            // No earlier vertex is below this one, so each meets it where it meets its parent.
            for earlier in 0..vertex {
                let common_ancestor = self.ancestors[parent * size + earlier];
                self.ancestors[vertex * size + earlier] = common_ancestor;
                self.ancestors[earlier * size + vertex] = common_ancestor;
            }
            self.ancestors[vertex * size + vertex] = vertex as u16;
        }
    }

    /// The lowest common ancestor of two vertices.
    #[inline(always)]
    pub fn common_ancestor(&self, first: usize, second: usize) -> usize {
        self.ancestors[first * self.size + second].into()
    }

    /// The tree that the skeleton displays on lineages that stand at these four vertices.
    #[inline(always)]
    pub fn displayed(&self, [a, b, c, d]: [usize; 4]) -> Displayed {
        // The *median* of three vertices is where the paths between them come together. Of their three
        // pairwise common ancestors two are always the same, and the other is the median. An exclusive-or
        // cancels the two, and so finds it with no branch.
        let (ab, ac, bc) =
            (self.common_ancestor(a, b), self.common_ancestor(a, c), self.common_ancestor(b, c));
        let (ad, bd, cd) =
            (self.common_ancestor(a, d), self.common_ancestor(b, d), self.common_ancestor(c, d));
        let (abc, abd, acd) = (ab ^ ac ^ bc, ab ^ ad ^ bd, ac ^ ad ^ cd);
        // In the tree ab|cd, quartet 0, both c and d join the path from a to b at one vertex, so the medians
        // abc and abd are the same. Likewise abc and acd are the same in ac|bd, quartet 1. Otherwise it is
        // quartet 2.
        let quartet = if abc == abd { 0 } else { 2 - usize::from(abc == acd) };
        Displayed { quartet, ends: [abc, if quartet == 0 { acd } else { abd }] }
    }

    /// The CFs of lineages that enter a galled blob at these vertices. Two that share a vertex must be the
    /// first two or the last two. `values` has each vertex's survival or γ.
    pub(super) fn cfs(&self, blob: &Blob, values: &[f64], rho: Rho, lineages: [usize; 4]) -> Cfs {
        let mut cfs = [0.0; 3];
        self.each_tree(blob, values, rho, lineages, |chance, quartet, survival| {
            let tree = tree_cfs(quartet, survival);
            cfs = [0, 1, 2].map(|quartet| cfs[quartet] + chance * tree[quartet]);
        });
        cfs
    }

    /// What [`cfs`](Self::cfs) gives for gene trees, this gives for the site model.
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
        let (top, mut survival) = (self.common_ancestor(ends[0], ends[1]), 1.0);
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

    /// How many different choices of feet they can make together.
    pub fn choices(&self) -> usize {
        1 << self.count
    }

    /// The vertex of the hybrid at which the nth choosing lineage chooses.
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
