//! The tests of each network's reticulations, and the number of reticulations, h, that follows from them.

use super::Scan;
use crate::analysis::jobs::GAUGE_GAMMA;
use crate::analysis::{Claim, Kind, Outcome, Series, Significance};
use crate::assess::{Allowance, MIN_UNITS, Reason, Suggestion, Tested, suggest_h, suggest_h_from_tests};
use crate::model::Evidence;

impl<'a> Scan<'a> {
    /// Chooses among the values of h that every run has finished. It goes by the p of each reticulation once all those
    /// are known, and otherwise by the slope of the scores.
    pub fn suggestion(self) -> Suggestion {
        self.suggestion_from(&self.best_scores())
    }

    /// The best score at each h that every run has finished.
    pub(super) fn best_scores(self) -> Vec<f64> {
        self.finished().filter_map(|h| Some(self.best(h)?.score)).collect()
    }

    /// The suggestion from the first so many of those scores.
    pub(super) fn suggestion_from(self, scores: &[f64]) -> Suggestion {
        let by_slope = suggest_h(scores, self.data.profile);
        if (0..scores.len()).flat_map(|h| self.steps(h)).any(|(_, step)| step.cut_short) {
            return Suggestion {
                h: None,
                sure_h: 0,
                reason: Reason::CutShort,
                tail: None,
                elbow: None,
                ..by_slope
            };
        }
        let tests: Option<Vec<&Significance>> = (0..scores.len()).map(|h| self.significance(h)).collect();
        let (Some(tests), Some(allowance), [_, _, ..]) =
            (tests, scores.last().and_then(|&last| self.allowance_from(last)), scores)
        else {
            return by_slope;
        };
        let each: Vec<_> = tests.iter().map(|test| &test.reticulations[..]).collect();
        // The asymmetry grows about in proportion to γ.
        let least_gamma = tests[0].gauge.map(|gauge| GAUGE_GAMMA * allowance.needed() / gauge.max(0.0));
        suggest_h_from_tests(&each, allowance, least_gamma, by_slope)
    }

    /// What the p of each reticulation allows for, once the tests have begun.
    pub fn allowance(self) -> Option<Allowance> {
        self.allowance_from(*self.best_scores().last()?)
    }

    /// The same, where a network from outside the scan has some score.
    pub fn allowance_beside(self, score: f64) -> Option<Allowance> {
        self.allowance_from(self.best_scores().last()?.min(score))
    }

    /// How many times a score is what sampling alone would leave, and at least 1.
    pub fn misfit_of(self, score: f64) -> Option<f64> {
        Some(self.allowance_from(score)?.misfit)
    }

    fn allowance_from(self, lowest_score: f64) -> Option<Allowance> {
        Some(self.allowance_at(lowest_score, self.significance(0)?))
    }

    pub(super) fn allowance_at(self, lowest_score: f64, tests: &Significance) -> Allowance {
        Allowance::for_search(
            self.data.profile.taxa,
            lowest_score / tests.score_by_sampling.max(f64::MIN_POSITIVE),
        )
    }

    /// Whether the size of chance can be learnt: from the spread among genes or blocks, or by simulating as many genes.
    pub fn can_test(self) -> bool {
        let can_simulate = [self.data.evidence, self.settings.model.evidence] == [Evidence::Genes; 2];
        self.data.profile.has_gene_counts && (can_simulate || self.data.units >= MIN_UNITS)
    }

    /// Whether every test that it needs has been made. Those that were saved by earlier releases lack them.
    pub fn is_tested(self) -> bool {
        self.test_series(0..=self.hmax).all(|series| series.progress(self.results).is_done())
    }

    pub(super) fn test_series(
        self,
        values_of_h: impl Iterator<Item = usize>,
    ) -> impl Iterator<Item = Series> {
        let wanted = values_of_h.filter(move |_| self.settings.effort.compares_best && self.can_test());
        wanted
            .map(move |h| Series::of(self.key(self.space(), Kind::Significance { h, runs: self.runs() }), 1))
    }

    /// The test of each reticulation of the best network at an h, in the order of their recipients.
    pub fn tests(self, h: usize) -> Option<&'a [Tested]> {
        Some(&self.significance(h)?.reticulations)
    }

    pub(super) fn significance(self, h: usize) -> Option<&'a Significance> {
        match self.outcome(Kind::Significance { h, runs: self.runs() }, 0)? {
            Outcome::Significance(significance) => Some(significance),
            _ => None,
        }
    }

    /// What is to be tested at an h of a scan that searches the network whole.
    pub(super) fn claim(self, h: usize) -> Option<Claim> {
        let best = self.best(h).filter(|_| self.finished().contains(&h))?;
        let smaller = best.reticulations.checked_sub(1).and_then(|fewer| self.best(fewer));
        let known = match h.checked_sub(1) {
            // No further reticulation helped.
            Some(lower) if self.best(lower) == Some(best) => Some(self.significance(lower)?.clone()),
            Some(_) => Some(self.significance(0)?.clone()),
            None => None,
        };
        Some(Claim {
            network: best.newick.clone(),
            smaller: smaller.map(|found| found.newick.clone()),
            known,
        })
    }
}
