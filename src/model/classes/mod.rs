//! The classes of quartets of one topology, with the observed CFs added up for each.
//!
//! All sets whose two pairs part at the same two *ends* share one formula, and the score is linear
//! in the observed CFs. So the score of n⁴/24 sets is that of about n²/2 classes, exactly.
//!
//! The network hangs from its first taxon. Each factor of P is a *link* in a forest: a cut edge, a
//! way up through a cycle, or an end. A class's P is the product of the links from its two ends up
//! to where they meet, times an *apex* link there.

mod gather;
mod information;
mod score;
mod slopes;

use std::ops::Range;

pub use information::Information;
pub use score::Evaluation;
pub use slopes::Slopes;

use super::factor::Factor;
use super::kernels::add;
use super::sums::Pair;
use crate::network::HalfEdge;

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
}

#[derive(Clone, Copy, Debug)]
enum Source {
    /// A cut edge, by its parameter.
    Edge(usize),
    /// A cycle, by its place in `rings`.
    Ring(usize, Factor),
}

#[derive(Clone, Copy, Debug)]
struct Link {
    parent: LinkId,
    source: Source,
}

/// Where a pair parts, seen from above.
#[derive(Clone, Copy, Debug)]
struct End {
    pair: Pair,
    /// Its own factor, if that is not 1.
    own: LinkId,
    /// The lowest link on its way up.
    link: LinkId,
    /// The weight of the minor quartets in the rows that it is one of the `ends` of.
    minors: f64,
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
enum Step {
    /// These ends' paths go up through a link.
    Climb(Range<usize>, LinkId),
    /// By its place in `rows`.
    Meet(usize),
}

#[derive(Clone, Debug)]
struct Ring {
    size: usize,
    /// The parameter of edge 0. The other edges follow, then γ.
    first: usize,
    /// Where its table of X(from, to) starts.
    table: usize,
    /// Where its ports start, among those of all rings.
    first_port: usize,
}

impl Ring {
    fn gamma(&self) -> usize {
        self.first + self.size
    }

    fn cell(&self, from: usize, to: usize) -> usize {
        self.table + from * (self.size + 1) + to
    }

    /// The variable for ln X(0, port), which takes the place of the edge that leads to that port.
    fn position(&self, port: usize) -> usize {
        self.first + port - 1
    }

    /// The ports j < l < m that make a class with the hybrid's.
    #[inline(always)]
    fn mixtures(&self) -> impl Iterator<Item = [usize; 3]> + use<> {
        let size = self.size;
        std::iter::successors((size > 3).then_some([1, 2, 3]), move |&[j, l, m]| {
            let next = if j + 1 < l {
                [j + 1, l, m]
            } else if l + 1 < m {
                [1, l + 1, m]
            } else {
                [1, 2, m + 1]
            };
            (next[2] < size).then_some(next)
        })
    }
}

/// Reusable: gathering another topology allocates nothing once the buffers have grown.
#[derive(Debug, Default)]
pub struct Classes {
    parameters: Vec<Parameter>,
    links: Vec<Link>,
    ends: Vec<End>,
    steps: Vec<Step>,
    rows: Vec<Row>,
    rings: Vec<Ring>,
    /// The weight of each logarithm in the score: each class's major quartet, then the three
    /// quartets of each mixture, then each link, with the minor quartets of all classes through it.
    weights: Vec<f64>,
    /// For each class with a cut edge, the weight of its two minor quartets; and each row's total.
    minors: Vec<f64>,
    row_minors: Vec<f64>,
    /// Where the links' weights start.
    first_link_weight: usize,
    /// The minor CFs are P/3: this is the score's share of those thirds.
    thirds: f64,
    /// The ports of the junctions being gathered, then of every ring.
    open_ports: Vec<gather::Port>,
    ring_ports: Vec<gather::Port>,
}

impl Classes {
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// Turns the values that have been entered at the ends' links into, for each link, the total of
    /// the classes whose P it is a factor of. `of_rows` are the rows' totals.
    ///
    /// A class is entered at its ends and taken out again above its tops, so one pass up suffices.
    #[inline(always)]
    fn spread_over_links<const N: usize>(&self, of_rows: &[[f64; N]], totals: &mut [[f64; N]]) {
        for (row, &sum) in self.rows.iter().zip(of_rows) {
            row.taken.iter().for_each(|&link| add(&mut totals[link], sum));
            row.above.iter().for_each(|&link| add(&mut totals[link], sum.map(|sum| -sum)));
        }
        for (number, link) in self.links.iter().enumerate().skip(1).rev() {
            let total = totals[number];
            add(&mut totals[link.parent], total);
        }
        totals[NO_LINK] = [0.0; N];
    }
}
