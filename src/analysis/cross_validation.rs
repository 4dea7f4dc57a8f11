//! K-fold cross-validation over genes, or blocks of sites: networks are fitted without a fold, and scored on it.

use serde::{Deserialize, Serialize};

use super::error::require;
use super::fitted_network::parse_on;
use super::job::first_open;
use super::resampling::SEVERAL_BLOCKS;
use super::scan::best_at_each_h;
use super::{AnalysisError, Job, Outcome, Progress, Scan, Settings, Task, Ticket};
use crate::fit::Fitter;
use crate::input::Dataset;
use crate::model::Evidence;
use crate::random::{Purpose, shuffle};

/// The scores of the folds so far. As a [`Task`], it hands out a job for each that is missing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CrossValidation {
    pub(super) settings: Settings,
    /// For each fold that is done, its score at each h on the network that was fitted without it.
    pub(super) folds: Vec<Option<Vec<f64>>>,
}

/// The scores of the held-out genes at one h.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct HeldOut {
    pub h: usize,
    /// The mean of the folds' scores.
    pub mean: f64,
    /// The standard error of the difference from the h with the least mean, fold by fold.
    pub error_of_difference: f64,
}

impl CrossValidation {
    /// Plans a cross-validation of every h of the scan, with `runs` runs on each training set.
    pub fn new(dataset: &Dataset, scan: &Scan, folds: usize, runs: usize) -> Result<Self, AnalysisError> {
        let (units, are_sites) =
            (dataset.units(), dataset.blocks.is_some() || scan.settings().evidence == Evidence::Sites);
        require(units > 1, || match are_sites {
            true => format!("cross-validation needs {SEVERAL_BLOCKS}"),
            false => {
                "cross-validation needs several gene trees: a table of CFs cannot be split by gene".into()
            }
        })?;
        require((2..=units).contains(&folds), || {
            let name = if dataset.blocks.is_some() { "batches of blocks" } else { "genes" };
            format!("with {units} {name} there can be 2 to {units} folds, not {folds}")
        })?;
        let settings = scan.settings_for_resampled_data(&dataset.quartets, scan.settings().hmax, runs)?;
        Ok(Self { settings, folds: vec![None; folds] })
    }

    /// Sums up each h over the folds that are done. It is empty until two are, as a standard error needs
    /// that.
    pub fn held_out(&self) -> Vec<HeldOut> {
        let done: Vec<&Vec<f64>> = self.folds.iter().flatten().collect();
        let count = done.len() as f64;
        let means: Vec<f64> = (0..=self.settings.hmax)
            .map(|h| done.iter().map(|scores| scores[h]).sum::<f64>() / count)
            .collect();
        let best =
            (0..means.len()).min_by(|&first, &second| means[first].total_cmp(&means[second])).unwrap_or(0);
        let summarise = |(h, &mean): (usize, &f64)| {
            let squares: f64 =
                done.iter().map(|scores| (scores[h] - scores[best] - (mean - means[best])).powi(2)).sum();
            HeldOut { h, mean, error_of_difference: (squares / (count - 1.0) / count).sqrt() }
        };
        means.iter().enumerate().filter(|_| done.len() > 1).map(summarise).collect()
    }

    /// The least h that predicts held-out genes within one standard error of the best, if there was a choice.
    pub fn suggested_h(&self) -> Option<usize> {
        let held_out = self.held_out();
        let least = held_out.iter().map(|scores| scores.mean).fold(f64::INFINITY, f64::min);
        held_out
            .iter()
            .position(|scores| scores.mean <= least + scores.error_of_difference)
            .filter(|_| held_out.len() > 1)
    }

    /// A warning if the suggested h is the highest that was tried.
    pub fn caveat(&self) -> Option<String> {
        let hmax = self.settings.hmax;
        (self.suggested_h().unwrap_or(0) == hmax)
            .then(|| format!("No h above {hmax} was tried, and a higher one may predict better."))
    }
}

impl Task for CrossValidation {
    fn next_job(&self, running: &[Ticket]) -> Option<(Ticket, Job)> {
        let number = first_open(&self.folds, running)?;
        Some((number, Job::Fold { settings: self.settings.clone(), folds: self.folds.len(), number }))
    }

    fn record(&mut self, ticket: Ticket, outcome: Outcome) {
        if let (Some(slot), Outcome::Values(scores)) = (self.folds.get_mut(ticket), outcome) {
            *slot = Some(scores);
        }
    }

    fn progress(&self) -> Progress {
        Progress { done: self.folds.iter().flatten().count(), total: self.folds.len() }
    }
}

/// Searches without fold `number`, and scores the best network at each h on that fold, with no refitting.
pub(super) fn held_out_scores(
    dataset: &Dataset,
    settings: &Settings,
    folds: usize,
    number: usize,
) -> Result<Vec<f64>, AnalysisError> {
    // Every fold's job makes the same shuffle, so the folds do not overlap.
    let mut units: Vec<usize> = (0..dataset.units()).collect();
    shuffle(&mut Purpose::Folds.seeded(settings.seed, 0), &mut units);
    let [training, held_out] = [false, true].map(|in_fold| {
        let chosen = units.iter().enumerate().filter(|(place, _)| (place % folds == number) == in_fold);
        dataset.recount(&dataset.quartets, &mut chosen.map(|(_, &unit)| unit))
    });
    require(!training.sets.is_empty() && !held_out.sets.is_empty(), || {
        format!(
            "the {} in or out of fold {} resolve no 4-taxon set; try fewer folds",
            dataset.units_name(),
            number + 1
        )
    })?;
    let best = best_at_each_h(training, settings)?;
    let mut fitter = Fitter::new(held_out.into(), settings.model());
    best.iter().map(|found| Ok(fitter.score(&parse_on(&found.newick, &dataset.quartets.taxa)?))).collect()
}
