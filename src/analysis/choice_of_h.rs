//! Suggests the number of reticulations, h, from the scan's scores and from any checks that have been run.

use super::{Analysis, Bootstrap, Scan, Task};
use crate::assess::{Suggestion, suggest_h, suggest_h_from_genes};
use crate::quartets::Quartets;

/// A network is rejected if the test of fit gives a p below this.
const SIGNIFICANCE_LEVEL: f64 = 0.05;

impl Scan {
    /// Suggests an h from the scan alone, among the values that every run has finished.
    pub fn suggestion(&self, quartets: &Quartets) -> Suggestion {
        self.suggestion_up_to(self.settings().hmax, quartets)
    }

    /// Does as [`Self::suggestion`], as if the scan had stopped at `hmax`. It uses the paired test over genes
    /// if the best network at every h has its influences, and otherwise the slope of the scores.
    pub fn suggestion_up_to(&self, hmax: usize, quartets: &Quartets) -> Suggestion {
        let finished = (0..=hmax).take_while(|&h| self.has_finished(h));
        let scores: Vec<f64> = finished.filter_map(|h| Some(self.best(h)?.score)).collect();
        let by_slope = suggest_h(&scores, quartets);
        if (0..scores.len()).flat_map(|h| self.steps(h)).any(|(_, step)| step.cut_short) {
            let reason =
                "Unclear: the limit on fits cut the search short, so its scores are no guide to h.".into();
            return Suggestion { h: None, reason, tail: None, elbow: None, ..by_slope };
        }
        let influences_on_best =
            |h| Some(&self.contenders(h).filter(|contenders| contenders.is_paired)?.networks.first()?.1);
        match (0..scores.len()).map(influences_on_best).collect::<Option<Vec<_>>>() {
            Some(influences) if scores.len() > 1 => {
                let of_blocks: Option<Vec<_>> =
                    (0..scores.len()).map(|h| self.contenders(h)?.of_blocks).collect();
                suggest_h_from_genes(&scores, &influences, quartets, of_blocks.as_deref(), by_slope)
            }
            _ => by_slope,
        }
    }
}

impl Analysis {
    /// The h to show when the user names none: the highest that has a bootstrap, or else the suggested one, or else
    /// `highest`, which is the last that the scan has reached.
    pub fn default_h(&self, highest: usize) -> usize {
        self.bootstraps.last().map(Bootstrap::h).or(self.verdict(highest).h).unwrap_or(highest)
    }

    /// The scan's suggestion, with what cross-validation and the test of fit say of it. It is withdrawn only
    /// if both speak against it.
    pub fn verdict(&self, hmax: usize) -> Suggestion {
        let mut verdict = self.scan.suggestion_up_to(hmax, &self.dataset.quartets);
        let held_out =
            self.cross_validation.as_ref().filter(|task| task.is_done()).and_then(|task| task.suggested_h());
        let p_at = |h: usize| {
            let test = self.goodness_of_fit.iter().find(|test| test.h == h && test.is_done())?;
            // More runs may since have found a better network.
            test.is_of(&self.scan.best(h)?.network().ok()?).then_some(())?;
            Some(test.verdict()?.p)
        };
        let Some(h) = verdict.h else {
            verdict.reason +=
                &held_out.map_or(String::new(), |h| format!(" Cross-validation chooses h = {h}."));
            return verdict;
        };
        match (held_out, p_at(h)) {
            (Some(more), Some(p)) if more > h && p < SIGNIFICANCE_LEVEL => {
                verdict.h = None;
                verdict.reason = format!(
                    "Unclear between h = {h} and h = {more}, since the evidence disagrees. {} But the test of fit \
                     rejects the network at h = {h} (p = {p:.3}), and cross-validation chooses h = {more}.",
                    verdict.reason
                );
            }
            (held_out, p) => {
                verdict.reason += &match held_out {
                    Some(same) if same == h => " Cross-validation agrees.".into(),
                    Some(other) => format!(" Cross-validation disagrees: it chooses h = {other}."),
                    None => String::new(),
                };
                verdict.reason += &match p {
                    Some(p) if p < SIGNIFICANCE_LEVEL => format!(
                        " The test of fit rejects that network (p = {p:.3}), so something is left unexplained: \
                         more gene flow, or errors in the gene trees."
                    ),
                    Some(p) => format!(" The test of fit does not reject that network (p = {p:.2})."),
                    None => String::new(),
                };
            }
        }
        verdict
    }
}
