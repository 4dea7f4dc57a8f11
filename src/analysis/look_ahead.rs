//! Checks whether a level-1 scan has levelled off only because its cycles may not overlap.
//!
//! At each h, the scan tries its best network with one more reticulation that may overlap the others. That is
//! called a look-ahead. If one fits far better than level-1 networks do, the user is warned.

use serde::Serialize;

use super::Scan;
use crate::assess::clear_gain;
use crate::quartets::Quartets;
use crate::search::Space;

/// A network with overlapping cycles that fits clearly better than any level-1 one as large.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct LookAhead {
    /// Its number of reticulations.
    pub h: usize,
    pub score: f64,
    pub newick: String,
    /// The score that it is compared with: the best level-1 score at its h or, if the scores level off only
    /// at a higher h, at that one.
    pub level_1_score: f64,
    /// How much lower its score is than `level_1_score`.
    pub gain: f64,
}

impl LookAhead {
    /// The warning for the user. Each front end adds how to search galled networks there.
    pub fn warning(&self) -> String {
        let Self { h, score, level_1_score, gain, .. } = self;
        format!(
            "The levelling-off is not to be trusted: a network with {h} reticulations whose cycles overlap \
             scores {score:.1}, which is {gain:.1} better than level-1's {level_1_score:.1} and far more than chance."
        )
    }
}

impl Scan {
    /// The look-ahead that gains most, among those with at most `hmax` reticulations.
    ///
    /// Until the level-1 score has levelled off, an overlapping cycle may only be standing in for two
    /// that do not overlap, so nothing is claimed.
    pub fn look_ahead(&self, hmax: usize, quartets: &Quartets) -> Option<LookAhead> {
        let elbow = self
            .suggestion_up_to(hmax, quartets)
            .elbow
            .filter(|_| self.settings().networks == Space::Level1)?;
        let better =
            self.look_aheads.iter().flatten().filter(|found| found.reticulations <= hmax).filter_map(
                |found| {
                    let level_1_score = self.best(found.reticulations.max(elbow))?.score;
                    let (gain, network) = (level_1_score - found.score, found.network().ok()?);
                    (gain > clear_gain(quartets, found.score) && network.level() > 1).then(|| LookAhead {
                        h: found.reticulations,
                        score: found.score,
                        newick: self.rooted(&network).0,
                        level_1_score,
                        gain,
                    })
                },
            );
        better.reduce(|best, next| if next.gain > best.gain { next } else { best })
    }
}
