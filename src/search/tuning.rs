//! The numbers that steer the search.
//!
//! Most trade time against the chance of missing the best network. `docs/accuracy.md` has the benchmarks
//! on which to judge a change. Any change here changes the networks that a given seed finds.

use crate::model::MIN_GAMMA;

// What counts as a difference

/// A change that lowers the score by less than this does not help. SNaQ's default tolerance is the same.
pub const MIN_GAIN: f64 = 1e-3;
/// A candidate's fit ends when a step promises less than this. It is well below [`MIN_GAIN`], so that
/// fitting one network a little further seldom passes for finding a better one.
pub const FIT_TOLERANCE: f64 = 0.3 * MIN_GAIN;
/// How much the score may rise for the sake of a simpler network. It is less than [`MIN_GAIN`], so a
/// climb cannot take a reticulation out and put it back for ever.
pub const PRICE_OF_SIMPLICITY: f64 = MIN_GAIN / 2.0;
/// An edge shorter than this, in coalescent units, counts as having length 0.
pub const COLLAPSED_LENGTH: f64 = 1e-4;
/// A γ below this counts as 0. A fit cannot go below [`MIN_GAMMA`], and may stop a little short of it.
pub const NEGLIGIBLE_GAMMA: f64 = 10.0 * MIN_GAMMA;

// From one h to the next. Larger numbers make the search wider, and slower in proportion.

/// How many networks are handed on. The best network at one h need not grow from the best at the last.
pub const NETWORKS_HANDED_ON: usize = 3;
/// How many of the most promising new reticulations are fitted on each network that was handed on.
pub const FIRST_ADDITIONS: usize = 24;
/// How many of the best networks that result are climbed from.
pub const FIRST_CLIMBS: usize = 2;
/// Once a run has found no use for another reticulation at so many values of h in a row, it searches no more.
pub const MOST_FRUITLESS_STEPS: usize = 2;
/// How many local optima are remembered, to be perturbed.
pub const OPTIMA_KEPT: usize = 6;

// Climbing. Every climb ends by trying all these moves in vain, so they set the least that one costs.

/// How many of the most promising new reticulations are fitted, while there are fewer than h.
pub const ADDITIONS: usize = 12;
/// How many are fitted in place of each hybrid edge that is taken out.
pub const REINSERTIONS: usize = 4;
/// How many of the most promising regrafts across several edges are fitted.
pub const DISTANT_REGRAFTS: usize = 6;
/// How many of the shortest regrafts across two edges are fitted, for each reticulation.
pub const TWO_EDGE_REGRAFTS: usize = 10;
/// A regraft is worth fitting if the quartets that it would display have this share of the weight of those
/// that it would give up. It is below 1 because gene flow can make the species tree's quartet the rarer.
pub const MIN_QUARTET_SUPPORT: f64 = 0.5;

// Adding a reticulation

/// Among galled networks, a new cycle can make another hybrid's own cycle too small, and be refused. So
/// this many times as many additions are ranked as are wanted.
pub const GALLED_SURPLUS: usize = 4;
/// The bounds on a first guess at γ. It is kept away from 0, where the lengths on the new cycle would
/// hardly affect the score, and it is that of the minor edge.
pub const MIN_FIRST_GAMMA: f64 = 0.03;
pub const MAX_FIRST_GAMMA: f64 = 0.5;
/// The first guess where the quartets show no excess to guess from, as in a triangle.
pub const DEFAULT_FIRST_GAMMA: f64 = 0.1;

// Perturbing. A stronger perturbation escapes more local optima, but the climb after it is longer.

/// An ordinary perturbation takes out between one reticulation and this many.
pub const MAX_REMOVALS: usize = 4;
/// It takes out one in this many by the major edge, which changes the major tree.
pub const MAJOR_EDGE_ONE_IN: usize = 4;
/// It then makes up to this many random regrafts.
pub const MAX_RANDOM_MOVES: usize = 2;
/// One perturbation in this many is a restart, which takes out every reticulation. A better network can
/// lie far away, with another major tree.
pub const RESTART_ONE_IN: usize = 5;
/// A restart takes out major and minor edges equally often.
pub const MAJOR_EDGE_ONE_IN_ON_RESTART: usize = 2;
/// A restart makes this many more random regrafts. So does every perturbation at h = 0, which has
/// nothing to take out.
pub const EXTRA_MOVES_ON_RESTART: usize = 4;
/// One time in this many, the first reticulation to go back in is drawn from the most promising, with no
/// fit to judge it. That reaches those that pay only after the network round them has changed.
pub const UNFITTED_ADDITION_ONE_IN: usize = 2;
/// How many of the most promising it is drawn from.
pub const UNFITTED_ADDITION_POOL: usize = 16;
/// For each of the other reticulations that go back in, this many of the most promising are fitted.
pub const REFILL_ADDITIONS: usize = 6;
/// One of the best this many is then taken. Always to take the best would rebuild the same network.
pub const REFILL_RANKS: usize = 3;
/// The most nodes that a new cycle may have is drawn from these, where `None` is no limit. The best
/// reticulation often has a large cycle, which can leave no room for the next.
pub const CYCLE_LIMITS: [Option<usize>; 5] = [Some(4), Some(5), Some(6), Some(8), None];

// Stopping. Everything is counted from the last time that a better network was found.

/// The search never stops before this many perturbations. At h = 0 that is the whole rule.
pub const MIN_PERTURBATIONS: u64 = 3;
/// Once this many perturbations have led back to the best network, it is probably the best there is.
pub const CONVINCING_RETURNS: u64 = 4;
/// The search then stops after this many fits for each reticulation.
pub const FITS_IF_CONVINCED: f64 = 100.0;
/// If perturbations keep ending elsewhere, there are many local optima, and it goes on up to this many.
pub const FITS_IF_IN_DOUBT: f64 = 120.0;
/// Both numbers of fits are for this many taxa or more. With fewer, the cycles crowd each other and fits
/// are cheap, so both are multiplied by the cube of the *crowding*: this number over that of the taxa.
pub const UNCROWDED_TAXA: f64 = 24.0;
/// The crowding is capped at this, so the smallest data sets get eight times the fits.
pub const MAX_CROWDING: f64 = 2.0;
/// Each perturbation counts as this many fits more than it made. One that meets only known networks fits
/// nothing, and without this the search might never end.
pub const FITS_CHARGED_PER_PERTURBATION: u64 = 5;

// The start tree

/// In all runs but the first, each distance gets noise of up to this number over that of the taxa. The
/// distances are shares of 4-taxon sets, so those of close relatives differ less as the taxa grow in number.
pub const START_NOISE: f64 = 2.0;
