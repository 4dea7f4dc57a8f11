//! The formulas of one blob: those of its [links](super::classes), and those of its *mixtures*, which are the
//! classes of sets on four of its ports.
//!
//! A formula is for four lineages that enter the blob at given vertices. In a galled blob it is a sum of
//! *terms*, one for each tree that the lineages can [display](crate::model::Displayed). Formulas whose
//! lineages choose at the same hybrids share the chances of their terms, and are evaluated together as a
//! *batch*.
//!
//! A blob has one parameter for each vertex: the survival of the edge above it, or a hybrid's γ. But
//! derivatives are first taken with respect to *depths*. A vertex's depth is the logarithm of the survival
//! from the skeleton's root down to it.
//!
//! ```text
//!         root
//!          |
//!         top            ln(survival from near to far) = depth(near) + depth(far) − 2 · depth(top)
//!        /   \
//!       o    far
//!      /
//!    near
//! ```
//!
//! So a term depends on three depths, however long its path is. An edge moves all the depths below it, so its
//! derivative is the sum of theirs.
//!
//! A blob that is not galled has no terms and no depths. Its lineages are followed anew at each use, in
//! `ungalled`.

mod accumulator;
mod chances;
mod depths;
mod groups;
mod score;
mod sites;
mod slopes;
mod ungalled;

use std::ops::Range;

pub use accumulator::{Accumulator, BlobSlopes};
pub use groups::Groups;

use crate::model::{Displayed, Routes, Skeleton};
use crate::network::Blob;

/// A formula with c choosing lineages, of which there are at most 4, depends on c + 3 depths and c values of γ.
const MOST_VARIABLES: usize = 11;
/// So the depths have fewer places than this. Taking a place modulo it changes nothing, but spares a bounds check.
const DEPTH_PLACES: usize = 8;

/// What a formula is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// It gives one number, the blob's equivalent survival.
    Link,
    /// It gives three CFs.
    Mixture,
}

#[derive(Clone, Copy, Debug)]
struct Formula {
    /// Where its result goes: its link's number, or the place of its first CF among the mixtures'.
    target: u32,
    /// With c choosing lineages, the first c + 3 are the vertices on whose depths it depends, padded with the
    /// root. The next c are the hybrids. In a blob that is not galled, the first four are simply the vertices
    /// at which the lineages enter.
    variables: [u16; MOST_VARIABLES],
}

/// One displayed tree of a formula.
#[derive(Clone, Copy, Debug)]
struct Term {
    /// Where the survival of its internal path is, in the table of all paths.
    path: u32,
    quartet: u8,
    /// The places, among the formula's variables, of the two ends of that path.
    ends: [u8; 2],
    /// The place of the path's highest vertex.
    top: u8,
}

/// Neighbouring formulas whose lineages choose at the same hybrids, so that their terms have the same
/// chances.
#[derive(Clone, Debug)]
struct Batch {
    kind: Kind,
    routes: Routes,
    formulas: Range<usize>,
    first_term: usize,
}

/// Where the values of formulas go. Each formula's `target` is a place in one of these.
struct Results<'a> {
    links: &'a mut [f64],
    mixtures: &'a mut [f64],
}

/// All the formulas of one blob. It is reusable.
#[derive(Debug, Default)]
pub struct BlobFormulas {
    pub blob: Blob,
    /// The number of the first vertex's parameter.
    pub first: usize,
    skeleton: Skeleton,
    batches: Vec<Batch>,
    formulas: Vec<Formula>,
    terms: Vec<Term>,
    /// For each vertex, its place among the variables of the last formula that had it. An entry may be stale,
    /// so it is checked before it is used.
    places: Vec<u8>,
}

impl BlobFormulas {
    /// Starts on a new blob, with no formulas. Its parameters are numbered from `first`.
    pub fn begin(&mut self, blob: &Blob, first: usize) {
        self.blob.clone_from(blob);
        self.first = first;
        self.skeleton.trace(blob);
        self.batches.clear();
        self.formulas.clear();
        self.terms.clear();
        self.places.resize(blob.skeleton, 0);
    }

    /// The numbers of the blob's parameters, which are in the order of its vertices.
    pub fn parameters(&self) -> Range<usize> {
        self.first..self.first + self.blob.vertices.len()
    }

    /// Each vertex whose variable is a depth, with its parent, from the root down.
    #[inline(always)]
    pub fn nested(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        let end = if self.blob.is_galled() { self.blob.skeleton } else { 0 };
        (1..end).map(|vertex| (vertex, self.blob.parent(vertex)))
    }

    /// Mixtures are added after all the links, so the last batch tells whether there are any.
    fn has_mixtures(&self) -> bool {
        self.batches.last().is_some_and(|batch| batch.kind == Kind::Mixture)
    }

    /// Whether lineages from these vertices have no choice to make and no edge to share, so that the blob's
    /// factor of P is always 1.
    #[inline(always)]
    pub fn has_no_effect(&self, lineages: [usize; 4]) -> bool {
        lineages.iter().all(|&vertex| vertex < self.blob.skeleton)
            && matches!(self.skeleton.displayed(lineages).ends, [near, far] if near == far)
    }

    /// Adds the formula for four lineages that come in at these vertices.
    #[inline(always)]
    pub fn add(&mut self, kind: Kind, target: usize, lineages: [usize; 4]) {
        let is_galled = self.blob.is_galled();
        let routes = if is_galled { Routes::of(&self.blob, lineages) } else { Routes::default() };
        let number = self.formulas.len();
        match self.batches.last_mut() {
            Some(batch) if batch.kind == kind && batch.routes == routes => batch.formulas.end += 1,
            _ => self.batches.push(Batch {
                kind,
                routes,
                formulas: number..number + 1,
                first_term: self.terms.len(),
            }),
        }
        let mut variables = [0; MOST_VARIABLES];
        match routes.count() {
            _ if !is_galled => variables[..4].copy_from_slice(&lineages.map(|vertex| vertex as u16)),
            0 => self.add_terms::<0>(&routes, lineages, &mut variables),
            1 => self.add_terms::<1>(&routes, lineages, &mut variables),
            2 => self.add_terms::<2>(&routes, lineages, &mut variables),
            3 => self.add_terms::<3>(&routes, lineages, &mut variables),
            _ => self.add_terms::<4>(&routes, lineages, &mut variables),
        }
        self.formulas.push(Formula { target: target as u32, variables });
    }

    /// Adds a term for each choice of feet, and fills in the formula's `variables`. The number of choosing
    /// lineages is a constant, here and in the other loops over terms, so that the compiler can unroll them.
    #[inline(always)]
    fn add_terms<const CHOOSING: usize>(
        &mut self,
        routes: &Routes,
        lineages: [usize; 4],
        variables: &mut [u16; MOST_VARIABLES],
    ) {
        let mut count = 0;
        for choice in 0..1 << CHOOSING {
            let Displayed { quartet, ends: [near, far] } =
                self.skeleton.displayed(Routes::feet(&self.blob, lineages, choice));
            let top = self.skeleton.common_ancestor(near, far);
            let mut place_of = |vertex: usize| {
                // Whether a vertex is new cannot be foreseen, so this is written to need no branch.
                let last = self.places[vertex];
                let is_known =
                    (last < count) & (variables[usize::from(last) % DEPTH_PLACES] == vertex as u16);
                let place = std::hint::select_unpredictable(is_known, last, count);
                (self.places[vertex], variables[usize::from(place) % DEPTH_PLACES]) = (place, vertex as u16);
                count += u8::from(!is_known);
                place
            };
            self.terms.push(Term {
                path: (near.max(far) * self.blob.skeleton + near.min(far)) as u32,
                quartet: quartet as u8,
                ends: [place_of(near), place_of(far)],
                top: place_of(top),
            });
        }
        (0..CHOOSING).for_each(|nth| variables[CHOOSING + 3 + nth] = routes.hybrid(nth) as u16);
    }

    /// A batch's formulas, each with its terms.
    #[inline(always)]
    fn formulas_of<const CHOOSING: usize>(&self, batch: &Batch) -> impl Iterator<Item = (&Formula, &[Term])> {
        self.formulas[batch.formulas.clone()]
            .iter()
            .zip(self.terms[batch.first_term..].chunks_exact(1 << CHOOSING))
    }
}
