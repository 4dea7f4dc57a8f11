//! One typed account of an analysis, from which everything that a user reads is written.
//!
//! A [`Report`] is the only place where results are matched to each other: a test to its network, a bootstrap to its
//! h, a cross-validation to the scan. The rest only word it, so they cannot disagree.
//!
//! | File | Writes |
//! |---|---|
//! | `words`, `verdict` | Sentences, for the terminal and the page alike |
//! | `findings` | Who exchanged genes with whom, how much, and how sure that is |
//! | `methods` | A paragraph for a paper |
//! | `text`, `json`, `csv` | What the commands print |
//! | `files` | The exported folder or zip |

pub mod csv;
pub mod files;
pub mod findings;
pub mod json;
mod methods;
#[cfg(test)]
mod tests;
pub mod text;
mod verdict;
pub mod words;

use std::sync::Arc;

use findings::{Answer, Shortfall};
pub use verdict::Verdict;

use crate::analysis::{
    Analysis, Bootstrap, CrossValidation, Ending, Fit, FittedNetwork, GoodnessOfFit, LookAhead, Settings,
};
use crate::assess::{Reticulation, Support, reticulations};
use crate::fit::Coverage;
use crate::formats::newick;
use crate::input::Study;

#[derive(Clone, Debug)]
pub struct Report {
    pub made_by: String,
    pub study: Arc<Study>,
    /// Their hmax is the highest h that is reported.
    pub settings: Settings,
    pub coverage: Coverage,
    /// What was changed in the user's start.
    pub notes: Vec<String>,
    /// One for each h that some run has finished, from 0.
    pub fits: Vec<Fit>,
    /// Whether the scan has done all that its settings ask.
    pub is_finished: bool,
    /// Why the scan ended where it did, if its h is automatic.
    pub ending: Option<Ending>,
    pub verdict: Verdict,
    pub look_ahead: Option<LookAhead>,
    /// The findings, if they were sought and are all there.
    pub answer: Option<Answer>,
    /// How much better the suggested network would be without the user's constraints.
    pub cost_of_constraints: Option<Shortfall>,
    /// The latest first. The first at an h is the one whose support is shown.
    pub bootstraps: Vec<Bootstrap>,
    /// The tests of the best networks, in order of h.
    pub tests: Vec<Test>,
    /// The latest first.
    pub cross_validations: Vec<CrossValidation>,
}

/// The test of fit of one network.
#[derive(Clone, Debug, PartialEq)]
pub struct Test {
    pub h: usize,
    pub newick: String,
    pub goodness: GoodnessOfFit,
}

impl Report {
    pub fn of(analysis: &Analysis) -> Self {
        Self::up_to(analysis.settings().effort.hmax, analysis, analysis.coverage())
    }

    /// The report as if the scan had stopped at `hmax`. The analysis's coverage is passed in, since it remembers its
    /// slow answers.
    pub fn up_to(hmax: usize, analysis: &Analysis, coverage: Coverage) -> Self {
        Self::after(&[], hmax, analysis, coverage)
    }

    /// The same, but quicker where an earlier report had some of the same fits.
    pub fn after(earlier: &[Fit], hmax: usize, analysis: &Analysis, coverage: Coverage) -> Self {
        let (scan, study) = (analysis.scan().up_to(hmax), analysis.study());
        let fits = scan.fits_after(earlier);
        let largest_test = |fit: &Fit| {
            let simulations = |test: &GoodnessOfFit| test.result.map_or(0, |result| result.simulations);
            let larger =
                |best: GoodnessOfFit, next| if simulations(&next) > simulations(&best) { next } else { best };
            let goodness = analysis.tests_of(&fit.network).reduce(larger)?;
            Some(Test { h: fit.h, newick: fit.newick.clone(), goodness })
        };
        let tests: Vec<Test> = fits.iter().filter_map(largest_test).collect();
        let cross_validations: Vec<CrossValidation> = analysis.cross_validations().collect();
        let cost = scan.answer_h().and_then(|h| {
            let duel = scan.cost_of_constraints(h)?;
            // The misfit that false constraints leave is their cost, and no excuse for it.
            Some(Shortfall::of(duel, scan.allowance_beside(duel.better.score)?))
        });
        Self {
            answer: analysis
                .settings()
                .effort
                .examines
                .then(|| Answer::of(scan, &fits, (study, &coverage), &analysis.settings().display.outgroup))
                .flatten(),
            cost_of_constraints: cost,
            made_by: analysis.made_by.clone(),
            study: Arc::clone(study),
            settings: analysis.settings().clone().up_to(scan.hmax()).with_runs(scan.runs()),
            coverage,
            notes: analysis.notes().to_vec(),
            is_finished: scan.is_done(),
            ending: scan.ending(),
            verdict: Verdict::new(scan, &tests, finished(&cross_validations)),
            look_ahead: scan.look_ahead(),
            bootstraps: analysis.bootstraps().filter(|bootstrap| bootstrap.h < fits.len()).collect(),
            fits,
            tests,
            cross_validations,
        }
    }

    /// Whether every run has reached the last h. The look-ahead and the comparisons may be still to come.
    pub fn has_every_h(&self) -> bool {
        self.fits.get(self.settings.effort.hmax).is_some_and(|fit| fit.complete)
    }

    /// Whether the network was searched by parts, in one run.
    pub fn is_local(&self) -> bool {
        self.settings.model.is_local(self.study.quartets.taxa.len())
    }

    pub fn reticulations(&self, fit: &Fit) -> Vec<Reticulation> {
        reticulations(&fit.network, &self.coverage)
    }

    /// A network's Newick, rooted on the outgroup if there is one and it can be.
    pub fn rooted(&self, found: &FittedNetwork) -> String {
        let outgroup = &self.settings.display.outgroup;
        let network = found.network().ok().filter(|_| !outgroup.is_empty());
        network.map_or_else(
            || found.newick.clone(),
            |network| newick::write(&network.root_if_possible(outgroup).0),
        )
    }

    pub fn bootstrap(&self, h: usize) -> Option<&Bootstrap> {
        self.bootstraps.iter().find(|bootstrap| bootstrap.h == h)
    }

    /// Each fit that has a bootstrap with any replicate, with that bootstrap.
    pub fn bootstrapped(&self) -> impl Iterator<Item = (&Fit, &Bootstrap)> {
        let with_replicates =
            |fit: &Fit| self.bootstrap(fit.h).filter(|bootstrap| !bootstrap.replicates.is_empty());
        self.fits.iter().filter_map(move |fit| Some((fit, with_replicates(fit)?)))
    }

    pub fn support(&self, fit: &Fit, bootstrap: &Bootstrap) -> Support {
        bootstrap.support(&fit.network, &self.coverage)
    }

    pub fn test(&self, h: usize) -> Option<&GoodnessOfFit> {
        self.tests.iter().find(|test| test.h == h).map(|test| &test.goodness)
    }

    /// The cross-validation that counts: the latest that is finished.
    pub fn cross_validation(&self) -> Option<&CrossValidation> {
        finished(&self.cross_validations)
    }

    /// The fit to show when the user names none: the highest that has a bootstrap, or else the suggested one, or
    /// else the last.
    pub fn default_fit(&self) -> Option<&Fit> {
        self.bootstrapped().last().map(|(fit, _)| fit).or(self.suggested_fit())
    }

    /// The fit at the suggested h, or else the last.
    pub fn suggested_fit(&self) -> Option<&Fit> {
        self.verdict.h.and_then(|h| self.fits.get(h)).or(self.fits.last())
    }
}

fn finished(validations: &[CrossValidation]) -> Option<&CrossValidation> {
    validations.iter().find(|validation| validation.progress.is_done())
}
