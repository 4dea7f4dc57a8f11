//! The choice of h.
//!
//! Where the size of chance can be learnt, each reticulation has [a p-value](super::significance), and h follows from
//! those. A table with no gene counts has only the slope heuristic (Birgé and Massart 2006; Baudry and others 2012).
//! The score falls sharply while reticulations are real, then slowly and about linearly. Each reticulation is charged
//! twice the slope of that slow tail, and the h with the least charged score is suggested. A scan has few points, so
//! the tail is told by its size: gains that chance can give.

use super::{Allowance, Doubt, Tested};
use crate::data::Profile;
use crate::model::SET_WEIGHT;

/// A gain within this factor of the charge could fall on either side of it.
const CLOSE: f64 = 1.25;
/// Chance passes its usual bound one time in 20, but hardly ever by this factor.
const CLEAR: f64 = 1.6;
/// A smaller gain is rounding, whatever the data.
const LEAST_GAIN: f64 = 0.01;
/// A score below this is a perfect fit.
const PERFECT_FIT: f64 = 1e-4;
/// On fewer taxa than this, reticulations can fit the sampling noise away.
const FEW_TAXA: usize = 10;

/// Why an h is suggested, or none. A `gain` is that of the step to h, `later` is the most that any later step gains,
/// and `needed` is what it would take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reason {
    NothingTried,
    /// The user's limit on fits ended some runs early.
    CutShort,
    NotLevelledOff {
        hmax: usize,
    },
    /// A somewhat stricter rule and a somewhat more lenient one disagree.
    CloseCall {
        strict: usize,
        lenient: usize,
        gain: f64,
        chance: f64,
        needed: f64,
    },
    MayBeNoise {
        h: usize,
        gain: f64,
    },
    NoBend {
        later: f64,
        needed: f64,
    },
    Bend {
        h: usize,
        gain: f64,
        later: f64,
        needed: f64,
    },
    /// The last step leaves no more misfit than chance would.
    NothingLeft {
        h: usize,
        gain: f64,
    },

    /// No reticulation has a p below the level. Gene flow of `least_gamma` would typically have had.
    NoneStandsOut {
        least_p: Option<f64>,
        least_gamma: Option<f64>,
    },
    /// So many reticulations stand out at this h, with a p of at most `greatest_p`, and no more at any higher one.
    StandOut {
        h: usize,
        count: usize,
        greatest_p: f64,
        /// The least p that one more has, at a higher h.
        next_p: Option<f64>,
    },
    /// The last step of the scan still adds one that stands out.
    StillGaining {
        hmax: usize,
        count: usize,
        greatest_p: f64,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Suggestion {
    /// `None` where the scores do not tell.
    pub h: Option<usize>,
    /// The highest h that is not in doubt. Where the scores do not tell, the doubt may be only of the steps after it.
    pub sure_h: usize,
    pub reason: Reason,
    /// A higher h at which another reticulation gains more than chance, with the reason why it is not claimed.
    pub withheld: Option<(usize, Doubt)>,
    /// What a reticulation must gain to count.
    pub threshold: f64,
    /// The line through the slow tail, as its score at h = 0 and its slope.
    pub tail: Option<[f64; 2]>,
    /// The h after which no step gains more than chance, if the scan went past it.
    pub elbow: Option<usize>,
    /// Whether it rests on the p of each reticulation.
    pub is_tested: bool,
}

impl Suggestion {
    /// The highest h whose step may be more than chance.
    pub fn last_gaining_h(&self) -> usize {
        match self.reason {
            Reason::NothingTried
            | Reason::CutShort
            | Reason::NoBend { .. }
            | Reason::NoneStandsOut { .. } => 0,
            Reason::NotLevelledOff { hmax: h }
            | Reason::StillGaining { hmax: h, .. }
            | Reason::CloseCall { lenient: h, .. }
            | Reason::MayBeNoise { h, .. }
            | Reason::Bend { h, .. }
            | Reason::NothingLeft { h, .. }
            | Reason::StandOut { h, .. } => h,
        }
    }
}

/// The most that a needless reticulation is likely to gain.
///
/// A true network scores about 100/genes for each set, or more if gene trees have errors. On data
/// simulated on trees, the best reticulation takes more than 3/(taxa − 2) of that about one time in 20.
fn gain_by_chance(data: Profile, lowest_score: f64) -> f64 {
    (share_by_chance(data) * data.score_by_sampling.max(lowest_score)).max(LEAST_GAIN)
}

/// What a reticulation that leads to this score must gain, to be clearly more than chance.
pub fn clear_gain(data: Profile, score: f64) -> f64 {
    CLEAR * gain_by_chance(data, score)
}

/// The share of the true network's score that a needless reticulation seldom gains: see [`gain_by_chance`].
fn share_by_chance(data: Profile) -> f64 {
    // Under balanced weights each part of the network has its own chance, and the best of more parts gains more.
    let for_many_parts = if data.is_balanced { (libm::log(data.taxa as f64) / 3.0).max(1.0) } else { 1.0 };
    for_many_parts * 3.0 / (data.taxa - 2) as f64
}

/// Whether a gain, which leads to this score, could be sampling noise. Without gene counts only the misfit
/// shows the noise, and on few taxa reticulations can fit the noise away. So a gain then counts only if
/// chance could not give it in 100 genes. A perfect fit to more than one set has no noise.
fn may_be_noise(data: Profile, gain: f64, score: f64) -> bool {
    let in_100_genes = share_by_chance(data) * SET_WEIGHT / 100.0 * data.sets as f64;
    let is_perfect = score < PERFECT_FIT && data.sets > 1;
    !data.has_gene_counts && data.taxa < FEW_TAXA && gain < in_100_genes && !is_perfect
}

/// Suggests h by the slope heuristic, from the best scores at h = 0, 1, 2, …
pub fn suggest_h(scores: &[f64], data: Profile) -> Suggestion {
    let gains: Vec<f64> = scores.windows(2).map(|pair| pair[0] - pair[1]).collect();
    let (hmax, lowest) = (gains.len(), scores.last().copied().unwrap_or(f64::INFINITY));
    let chance = gain_by_chance(data, lowest);
    let elbow = gains.iter().rposition(|&gain| gain > chance).map_or(0, |step| step + 1);
    let slope = (elbow < hmax).then(|| (scores[elbow] - lowest) / (hmax - elbow) as f64);
    let threshold = slope.map_or(chance, |slope| chance.max(2.0 * slope));
    let tail = slope.map(|slope| [lowest + slope * hmax as f64, -slope]);
    let choose = |charge: f64| {
        let charged = |&h: &usize| scores[h] + charge * h as f64;
        (0..scores.len()).min_by(|first, second| charged(first).total_cmp(&charged(second))).unwrap_or(0)
    };
    // The answer is clear only if a somewhat higher charge and a somewhat lower one choose the same h.
    let (strict, lenient) = (choose(threshold * CLOSE), choose(chance / CLOSE));
    let sure_h = (1..=strict).rfind(|&h| !may_be_noise(data, gains[h - 1], scores[h])).unwrap_or(0);
    let conclude = |h, reason| Suggestion {
        h,
        sure_h,
        reason,
        withheld: None,
        threshold,
        tail,
        elbow: slope.map(|_| elbow),
        is_tested: false,
    };

    if hmax == 0 {
        return conclude(None, Reason::NothingTried);
    }
    if slope.is_none() && lowest >= chance {
        return conclude(None, Reason::NotLevelledOff { hmax });
    }
    if strict != lenient {
        let (gain, needed) = (gains[lenient - 1], threshold * CLOSE);
        return conclude(None, Reason::CloseCall { strict, lenient, gain, chance, needed });
    }
    if sure_h < strict {
        return conclude(None, Reason::MayBeNoise { h: strict, gain: gains[strict - 1] });
    }
    let later = gains[strict..].iter().copied().fold(0.0, f64::max);
    let reason = match strict {
        0 => Reason::NoBend { later, needed: threshold },
        h if h == hmax => Reason::NothingLeft { h, gain: gains[h - 1] },
        h => Reason::Bend { h, gain: gains[h - 1], later, needed: threshold },
    };
    conclude(Some(strict), reason)
}

/// Suggests the least h at which the most reticulations stand out, from the tests of the best network at h = 0, 1, 2, …
/// `by_slope` is what the scores alone suggest.
pub fn suggest_h_from_tests(
    tests: &[&[Tested]],
    allowance: Allowance,
    least_gamma: Option<f64>,
    by_slope: Suggestion,
) -> Suggestion {
    let hmax = tests.len() - 1;
    let sorted_p = |tested: &&[Tested]| {
        let mut all: Vec<f64> = tested.iter().map(|own| own.p(allowance)).collect();
        all.sort_by(f64::total_cmp);
        all
    };
    let p: Vec<Vec<f64>> = tests.iter().map(sorted_p).collect();
    let standing = |h: usize| tests[h].iter().filter(|own| own.stands_out(allowance)).count();
    let count = (0..=hmax).map(standing).max().unwrap_or(0);
    let h = (0..=hmax).find(|&h| standing(h) == count).unwrap_or(0);
    let next_p = p[h + 1..].iter().filter_map(|all| all.get(count).copied()).reduce(f64::min);
    let reason = match count.checked_sub(1).map(|last| p[h][last]) {
        None => Reason::NoneStandsOut { least_p: next_p, least_gamma },
        // The slope heuristic suggests the last h only if nothing is left to explain.
        Some(greatest_p) if h == hmax && by_slope.h != Some(h) => {
            Reason::StillGaining { hmax, count, greatest_p }
        }
        Some(greatest_p) => Reason::StandOut { h, count, greatest_p, next_p },
    };
    let doubt_at = |higher: usize| {
        let doubts: Vec<Doubt> = tests[higher].iter().filter_map(|own| own.doubt(allowance)).collect();
        doubts.first().filter(|_| standing(higher) + doubts.len() > count).map(|&doubt| (higher, doubt))
    };
    Suggestion {
        h: Some(h).filter(|_| !matches!(reason, Reason::StillGaining { .. })),
        sure_h: h,
        reason,
        withheld: (h..=hmax).find_map(doubt_at),
        is_tested: true,
        ..by_slope
    }
}
