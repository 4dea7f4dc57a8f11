//! The plans behind the page's buttons, and the refits that the user's own networks need.

use super::{State, TaskKind};
use crate::analysis::{Job, Plan, Progress, Series};

impl<B> State<B> {
    /// The work of this kind that was last asked for.
    pub fn plan(&self, kind: TaskKind) -> Option<Plan> {
        let analysis = self.analysis.as_ref()?;
        let series: Vec<Series> = match kind {
            TaskKind::Scan => return Some(analysis.scan().essential_plan()),
            TaskKind::Question => vec![Series::of(analysis.question_key(self.question.as_ref()?)?, 1)],
            TaskKind::Bootstrap(h) => analysis
                .bootstraps()
                .find(|bootstrap| bootstrap.h == h)
                .map(|latest| latest.series)
                .into_iter()
                .collect(),
            TaskKind::CrossValidation => {
                analysis.cross_validations().take(1).map(|latest| latest.series).collect()
            }
            TaskKind::Goodness => {
                let fits = self.report.iter().flat_map(|report| &report.fits);
                let tests =
                    fits.filter_map(|fit| analysis.tests_of(&fit.network).find(|test| test.can_go_on()));
                let mut series: Vec<Series> = tests.map(|test| test.series).collect();
                // Where another reticulation does not help, two values of h have one network.
                series.dedup();
                series
            }
        };
        Some(Plan::Listed(series))
    }

    pub fn progress(&self, kind: TaskKind) -> Progress {
        let progress = self.plan(kind).zip(self.analysis.as_ref());
        progress.map(|(plan, analysis)| plan.progress(analysis.results())).unwrap_or_default()
    }

    /// The next of the user's networks that has no score on the present data and model: first the one that is to be
    /// shown, and then those that are listed.
    pub fn next_refit(&self) -> Option<Job> {
        let analysis = self.analysis.as_ref()?;
        let awaited = self.awaited.iter().map(|(newick, _)| newick);
        let networks =
            awaited.chain(self.trials.last()).chain(self.notebook.tried.iter().map(|tried| &tried.newick));
        let mut slots = networks.map(|newick| analysis.refit_slot(self.model(), newick));
        slots
            .find(|slot| analysis.results().get(&slot.key, 0).is_none() && !self.refused.contains(slot))
            .map(Job::from)
    }
}
