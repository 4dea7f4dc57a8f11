//! The formulas of one blob: those of its links, and those of the *mixtures*, which are the classes of
//! sets on four of its ports.
//!
//! A blob has one parameter for each vertex. In a galled blob a formula is a few [terms](Term), one for
//! each displayed tree, and its variables are the *depths* of the skeleton's vertices: the logarithm of
//! the survival from the root down to each. A path's survival depends on three depths however long it
//! is, and an edge moves all the depths below it. Any other blob follows its lineages at each use.

mod groups;
mod score;
mod sites;
mod slopes;
mod ungalled;

use std::ops::Range;

pub use groups::Groups;
pub use slopes::{BlobSlopes, Sink};

use crate::model::{Displayed, Routes, Skeleton};
use crate::network::Blob;

/// A formula with c choosing lineages depends on c + 3 depths and c values of γ.
const MOST_VARIABLES: usize = 11;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Gives one number, the blob's equivalent survival.
    Link,
    /// Gives three CFs.
    Mixture,
}

#[derive(Clone, Copy, Debug)]
struct Formula {
    /// Where its result goes: its link's number, or the place of its first CF among the mixtures'.
    target: u32,
    /// The vertices whose depths it depends on, padded with the root, then its hybrids. In a blob that
    /// is not galled, the vertices at which its four lineages come in.
    variables: [u16; MOST_VARIABLES],
}

/// One displayed tree of a formula.
#[derive(Clone, Copy, Debug)]
struct Term {
    /// Where the survival of its internal path is, in the table of all paths.
    path: u32,
    quartet: u8,
    /// Which of the formula's variables are the two ends of that path, and which is its top.
    ends: [u8; 2],
    top: u8,
}

/// Neighbouring formulas whose lineages choose at the same hybrids, so that their terms weigh the same.
#[derive(Clone, Debug)]
struct Batch {
    kind: Kind,
    routes: Routes,
    formulas: Range<usize>,
    first_term: usize,
}

/// Reusable.
#[derive(Debug, Default)]
pub struct BlobFormulas {
    pub blob: Blob,
    /// The number of the first vertex's parameter.
    pub first: usize,
    skeleton: Skeleton,
    batches: Vec<Batch>,
    formulas: Vec<Formula>,
    terms: Vec<Term>,
    /// For each vertex, its place in the last formula that had it.
    places: Vec<u8>,
}

impl BlobFormulas {
    pub fn begin(&mut self, blob: &Blob, first: usize) {
        self.blob.clone_from(blob);
        self.first = first;
        self.skeleton.trace(blob);
        self.batches.clear();
        self.formulas.clear();
        self.terms.clear();
        self.places.resize(blob.skeleton, 0);
    }

    pub fn parameters(&self) -> Range<usize> {
        self.first..self.first + self.blob.vertices.len()
    }

    /// Each vertex whose variable is a depth, with its parent, from the root down.
    #[inline(always)]
    pub fn nested(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        let end = if self.blob.is_galled() { self.blob.skeleton } else { 0 };
        (1..end).map(|vertex| (vertex, self.blob.parent(vertex)))
    }

    /// They come after the links.
    fn has_mixtures(&self) -> bool {
        self.batches.last().is_some_and(|batch| batch.kind == Kind::Mixture)
    }

    /// Whether lineages from these vertices have no choice to make and no edge to share.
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
            let top = self.skeleton.meeting(near, far);
            let mut place_of = |vertex: usize| {
                // Whether a vertex is new cannot be foreseen, so this is written to need no branch.
                let last = self.places[vertex];
                let is_known = (last < count) & (variables[usize::from(last) % 8] == vertex as u16);
                let place = std::hint::select_unpredictable(is_known, last, count);
                (self.places[vertex], variables[usize::from(place) % 8]) = (place, vertex as u16);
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
