//! The *classes* of one topology: groups of sets whose expected CFs have the same formula.
//!
//! Take a set in which a cut edge parts two taxa from the other two. As [`Expected`](crate::model::Expected)
//! shows, its CFs are those of a tree whose survival P is a product along a path. The path runs between two
//! *ends*, the places where each pair parts. An end is a node, or two ports of a blob, where ports that hang
//! alike count as one. All the sets
//! with the same two ends make one class, so the score of n⁴/24 sets is exactly that of about n²/2 classes.
//! Any other set lies on four ports of one blob; its class is a *mixture*, and is left to
//! [`blobs`](super::blobs).
//!
//! The network is hung from its first taxon, which gives "up" a meaning. Each factor of P is a *link*: a cut
//! edge's survival, or a blob's equivalent survival for a pair that passes through it or parts in it. A
//! link's parent is the next link on the way up, so the links make a forest. A path climbs from both ends to
//! its *apex*, which adds one more link if it is in a blob.
//!
//! ```text
//!                 apex
//!           link /    \ link
//!               o      end (c, d)
//!         link / \ link
//!    end (a, b)   end (a', b')        one row of two classes: ab|cd and a'b'|cd
//! ```
//!
//! A *row* is the classes that share an apex and one end, their *other* end. Their remaining ends, the *near*
//! ones, are all those below one link, and are neighbours in memory. So a row is one plain loop.
//!
//! The quartet that a class's tree shows is its *major* quartet, and the two others are *minor*. With their
//! observed weights, the class adds this to the score, beside a constant:
//!
//! ```text
//! − major · ln(1 − ⅔P) − minors · ln(P/3)
//! ```
//!
//! `gather` lists the classes, `score` evaluates them, `slopes` gives the gradient and `information` the
//! matrix for a Newton step. `sites` does the last three for the site model.

mod gather;
mod information;
mod links;
mod results;
mod score;
mod scratch;
mod sites;
mod slopes;

use std::ops::{AddAssign, SubAssign};

pub use information::Information;
use links::{CutEdge, End, LinkId, NO_LINK, PathStep, Row};
pub use results::{Evaluation, Slopes};
use scratch::Scratch;

use super::blobs::BlobFormulas;
use super::kernels::LANES;
use crate::model::{Evidence, Model, Rho, survival_of};
use crate::network::{HalfEdge, Network};

/// What the optimiser varies, between 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Parameter {
    /// exp(−length) of an edge.
    Survival(HalfEdge),
    /// The inheritance of a hybrid edge.
    Gamma(HalfEdge),
    /// Stands for the root of a blob's skeleton, so that vertices and parameters are numbered alike.
    Root,
}

impl Parameter {
    /// An edge with no length is given the `missing_survival`.
    pub fn value_in(self, network: &Network, missing_survival: f64) -> f64 {
        match self {
            Self::Survival(edge) => {
                network.length(edge).map_or(missing_survival, |length| survival_of(Some(length)))
            }
            Self::Gamma(edge) => network.gamma(edge).unwrap_or(0.5),
            Self::Root => 1.0,
        }
    }
}

/// The classes of one topology, with their observed weights. It is reusable: gathering another topology
/// allocates little once the buffers have grown.
#[derive(Debug, Default)]
pub struct Classes {
    rho: Rho,
    evidence: Evidence,
    /// One for each vertex of each blob, and then one for each cut edge on which a CF can depend.
    parameters: Vec<Parameter>,
    /// The parent of each link.
    parents: Vec<LinkId>,
    cut_edges: Vec<CutEdge>,
    ends: Vec<End>,
    path_steps: Vec<PathStep>,
    rows: Vec<Row>,
    /// The first `blob_count` are this topology's. The rest only keep their memory.
    blobs: Vec<BlobFormulas>,
    blob_count: usize,
    /// The weight of each logarithm in the score, in three parts and then padded to whole vectors:
    ///
    /// ```text
    /// | 1 for each class: its major quartet | 3 for each mixture | 1 for each link: see `weigh_links` |
    /// 0                                     minors.len()         first_link_weight
    /// ```
    weights: Vec<f64>,
    /// For each class with a cut edge, the weight of its two minor quartets.
    minors: Vec<f64>,
    /// Where the links' weights start.
    first_link_weight: usize,
    /// A minor CF is P/3, so each unit of minor weight adds ln 3 to the score, whatever P is. This is the
    /// total.
    minors_constant: f64,
    scratch: Scratch,
}

impl Classes {
    pub fn new(Model { rho, evidence, .. }: Model) -> Self {
        Self { rho, evidence, ..Self::default() }
    }

    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// How many classes there are, with the mixtures.
    pub fn count(&self) -> usize {
        self.minors.len() + (self.first_link_weight - self.minors.len()) / 3
    }

    fn blobs(&self) -> &[BlobFormulas] {
        &self.blobs[..self.blob_count]
    }

    /// Joins the values of the `links` along each class's path, and leaves the results in `of_classes`. For
    /// gene trees, to join is to multiply. `climbed` is only room to work in.
    #[inline(always)]
    fn follow_paths<T: Copy>(
        &self,
        links: &[T],
        join: impl Fn(T, T) -> T,
        climbed: &mut Vec<T>,
        of_classes: &mut Vec<T>,
    ) {
        climbed.clear();
        climbed.extend(self.ends.iter().map(|end| links[end.own]));
        of_classes.resize(self.minors.len(), links[NO_LINK]);
        for step in &self.path_steps {
            match step {
                PathStep::Climb { ends, link } => {
                    climbed[ends.clone()].iter_mut().for_each(|path| *path = join(*path, links[*link]))
                }
                PathStep::Meet { row } => {
                    let row = &self.rows[*row];
                    let rest = join(links[row.apex], row.other.map_or(links[NO_LINK], |end| climbed[end]));
                    let paths = of_classes[row.classes.clone()].iter_mut().zip(&climbed[row.ends.clone()]);
                    paths.for_each(|(whole, &path)| *whole = join(path, rest));
                }
            }
        }
    }

    /// Puts the CFs that were expected in an evaluation in the place of the observed ones. Each class
    /// that has any set then weighs 1.
    pub fn observe_expected(&mut self, evaluation: &Evaluation) {
        let (majors, mixtures) = self.weights[..self.first_link_weight].split_at_mut(self.minors.len());
        for ((major, minor), &survival) in majors.iter_mut().zip(&mut self.minors).zip(&evaluation.survivals)
        {
            if *major + *minor > 0.0 {
                *minor = survival * (2.0 / 3.0);
                *major = 1.0 - *minor;
            }
        }
        // A mixture with no set is never gathered.
        mixtures.copy_from_slice(&evaluation.values[self.minors.len()..self.first_link_weight]);
        self.weigh_links();
    }

    /// Works out the weight of each link's logarithm. A minor CF is P/3, and ln P is a sum over links. So the
    /// minor quartets need no logarithm for each class: one for each link will do, which weighs as much as
    /// all the minor quartets whose P has that link as a factor.
    fn weigh_links(&mut self) {
        let (mut weights, mut of_rows) =
            (std::mem::take(&mut self.weights), std::mem::take(&mut self.scratch.of_rows));
        weights.truncate(self.first_link_weight);
        weights.resize((weights.len() + self.parents.len()).next_multiple_of(LANES), 0.0);
        let of_links = &mut weights[self.first_link_weight..];
        of_rows.clear();
        for row in &self.rows {
            let mut total = 0.0;
            for (end, minor) in self.ends[row.ends.clone()].iter().zip(&self.minors[row.classes.clone()]) {
                of_links[end.link] += minor;
                total += minor;
            }
            of_rows.push(total);
        }
        self.spread_over_links(&of_rows, of_links);
        self.minors_constant = of_rows.iter().sum::<f64>() * libm::log(3.0);
        (self.weights, self.scratch.of_rows) = (weights, of_rows);
    }

    /// Given some value for each class, finds for each link its total over the classes whose paths take that
    /// link.
    ///
    /// On entry, `totals` must have each class's value at its near end's link, and `of_rows` the total of
    /// each row. A row's total is added at its apex and its other end, and taken away again at the two links
    /// above its paths. One pass that adds each link to its parent then finishes every total.
    #[inline(always)]
    fn spread_over_links<T: Copy + Default + AddAssign + SubAssign>(&self, of_rows: &[T], totals: &mut [T]) {
        for (row, &sum) in self.rows.iter().zip(of_rows) {
            totals[row.apex] += sum;
            totals[row.other_link] += sum;
            totals[row.above_near] -= sum;
            totals[row.above_other] -= sum;
        }
        for (link, &parent) in self.parents.iter().enumerate().skip(1).rev() {
            let total = totals[link];
            totals[parent] += total;
        }
        totals[NO_LINK] = T::default();
    }
}
