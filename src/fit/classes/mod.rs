//! The classes of quartets of one topology, with the observed CFs added up for each.
//!
//! An *end* is a place where two lineages part: a node, or two groups of a blob's ports. All sets whose
//! two pairs part at the same two ends, with a cut edge between, share one formula. So the score of
//! n⁴/24 sets is that of about n²/2 classes, exactly, beside the mixtures of the [blobs](super::blobs).
//!
//! The network hangs from its first taxon. Each factor of a class's survival P is a *link* in a forest:
//! a cut edge, a way up through a blob, or an end. P is the product of the links from the class's two
//! ends up to where they meet, times an *apex* link there. Classes that share one end and the apex
//! make a *row*, whose other ends are neighbours in memory.
//!
//! ```text
//!              apex
//!         link /  \ link
//!             o    end (c, d)
//!       link / \
//!   end (a, b)  end (a', b')        one row of two classes: ab|cd and a'b'|cd
//! ```

mod gather;
mod information;
mod score;
mod sites;
mod slopes;

use std::ops::{AddAssign, Range, SubAssign};

pub use information::Information;
pub use score::Evaluation;
pub use slopes::Slopes;

use super::blobs::BlobFormulas;
use super::kernels::LANES;
use super::sums::Pair;
use crate::model::{Evidence, Model, Rho, survival_of};
use crate::network::{HalfEdge, Network};

/// A link's number. A parent's is less than its children's.
type LinkId = usize;
/// The link that stands for no factor, and is every root's parent.
const NO_LINK: LinkId = 0;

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
    /// An edge with no length is given the survival `missing`.
    pub fn value_in(self, network: &Network, missing: f64) -> f64 {
        match self {
            Self::Survival(edge) => network.length(edge).map_or(missing, |length| survival_of(Some(length))),
            Self::Gamma(edge) => network.gamma(edge).unwrap_or(0.5),
            Self::Root => 1.0,
        }
    }
}

/// The link that a cut edge makes.
#[derive(Clone, Copy, Debug)]
struct CutEdge {
    link: LinkId,
    parameter: usize,
}

/// Where a pair parts, seen from above.
#[derive(Clone, Copy, Debug)]
struct End {
    pair: Pair,
    /// Its own factor, if that is not 1.
    own: LinkId,
    /// The lowest link on its way up.
    link: LinkId,
}

/// The classes between some ends and one other end.
#[derive(Clone, Debug)]
struct Row {
    ends: Range<usize>,
    classes: Range<usize>,
    /// The other end, unless it is at the apex itself.
    other: Option<usize>,
    /// The apex, and the other end's link: every path in the row takes these too.
    taken: [LinkId; 2],
    /// The first links above each side that the paths do not take.
    above: [LinkId; 2],
}

/// One pass over these, from the leaves up, gives every class's P.
#[derive(Clone, Debug)]
enum Stage {
    /// These ends' paths go up through a link.
    Climb(Range<usize>, LinkId),
    /// By its place in `rows`.
    Meet(usize),
}

/// Reusable: gathering another topology allocates little once the buffers have grown.
#[derive(Debug, Default)]
pub struct Classes {
    rho: Rho,
    evidence: Evidence,
    parameters: Vec<Parameter>,
    /// For each link.
    parents: Vec<LinkId>,
    cut_edges: Vec<CutEdge>,
    ends: Vec<End>,
    stages: Vec<Stage>,
    rows: Vec<Row>,
    /// The first `blob_count` are this topology's. The rest only keep their memory.
    blobs: Vec<BlobFormulas>,
    blob_count: usize,
    /// The weight of each logarithm in the score: each class's major quartet, then the three
    /// quartets of each mixture, then each link, with the minor quartets of all classes through it.
    weights: Vec<f64>,
    /// For each class with a cut edge, the weight of its two minor quartets.
    minors: Vec<f64>,
    /// Where the links' weights start.
    first_link_weight: usize,
    /// The minor CFs are P/3: this is the score's share of those thirds.
    thirds: f64,
    scratch: gather::Scratch,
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

    /// A minor CF is P/3, and ln P is a sum over links: so each link has a logarithm of its own, which
    /// weighs as much as all the minor quartets whose P it is a factor of.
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
        self.thirds = of_rows.iter().sum::<f64>() * libm::log(3.0);
        (self.weights, self.scratch.of_rows) = (weights, of_rows);
    }

    /// Turns the values that have been entered at the ends' links into, for each link, the total of
    /// the classes whose P it is a factor of. `of_rows` are the rows' totals.
    ///
    /// A class is entered at its ends and taken out again above its tops, so one pass up suffices.
    #[inline(always)]
    fn spread_over_links<T: Copy + Default + AddAssign + SubAssign>(&self, of_rows: &[T], totals: &mut [T]) {
        for (row, &sum) in self.rows.iter().zip(of_rows) {
            row.taken.iter().for_each(|&link| totals[link] += sum);
            row.above.iter().for_each(|&link| totals[link] -= sum);
        }
        for (link, &parent) in self.parents.iter().enumerate().skip(1).rev() {
            let total = totals[link];
            totals[parent] += total;
        }
        totals[NO_LINK] = T::default();
    }
}
