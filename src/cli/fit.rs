//! `fit`: the search from h = 0 to hmax.

use std::collections::HashSet;
use std::sync::Arc;

use clap::Args;
use serde_json::{Value, json};

use super::console::{Failure, print, print_results, remark, say, warn};
use super::reticulations::{d_statistic_text, identifiability_note, reticulations_json};
use super::scan::ScanArgs;
use crate::analysis::{Analysis, Engine, Fit, Scan, in_every_rival};
use crate::assess::{Reticulation, reticulations};
use crate::fit::Coverage;
use crate::formats::wording::{counted, listed};
use crate::input::Dataset;

#[derive(Args, Debug)]
pub struct FitArgs {
    #[command(flatten)]
    scan: ScanArgs,
}

impl FitArgs {
    pub fn run(self) -> Result<(), Failure> {
        let mut work = self.scan.begin()?;
        let (hmax, coverage, mut explained) = (work.hmax, work.analysis.coverage(), HashSet::new());
        work.search(|fit| {
            // A reticulation stays from one h to the next, and is explained once.
            let mut new = reticulations(&fit.network, &coverage);
            new.retain(|found| explained.insert((found.recipient.clone(), found.caveat())));
            self.announce(fit, &new)
        })?;
        work.finish(|analysis| self.conclude(analysis, hmax, &coverage))
    }

    /// Says what the whole scan shows: how well the runs agree, which h is suggested, and any warnings. With
    /// `--json`, it prints the results too.
    fn conclude(&self, analysis: &Analysis, hmax: usize, coverage: &Coverage) -> Result<(), Failure> {
        let Analysis { scan, dataset, .. } = analysis;
        let suggestion = analysis.verdict(hmax);
        let fits = scan.fits_with_compatible(0..=hmax, &mut Engine::new(Arc::clone(dataset)))?;
        say(agreement_text(&fits, scan.settings().runs));
        say(&suggestion.reason);
        let chosen = fits.iter().find(|fit| Some(fit.h) == suggestion.h).or(fits.last());
        if let Some(fit) = chosen.filter(|_| dataset.blocks.is_some()) {
            let found = reticulations(&fit.network, coverage);
            found.iter().for_each(|found| {
                remark(format_args!("h = {}: {}", fit.h, d_statistic_text(found, &fit.network, dataset)))
            });
        }
        chosen.and_then(|fit| rivals_text(fit, coverage)).into_iter().for_each(remark);
        let look_ahead = scan.look_ahead(hmax, &dataset.quartets);
        if let Some(found) = &look_ahead {
            warn(format_args!("{} Search such networks with --networks galled.", found.warning()));
        }
        if !self.scan.report.json {
            return Ok(());
        }
        let fits: Vec<Value> = fits.iter().map(|fit| fit_json(fit, scan, dataset, coverage)).collect();
        let settings = scan.settings();
        let results = json!({
            "fits": fits,
            "suggested_h": suggestion.h,
            "verdict": suggestion.reason,
            "look_ahead": look_ahead,
            "networks": settings.networks,
            "rho": settings.rho,
        });
        print_results(results, settings.seed, settings.evidence)
    }

    /// Prints the best network at one h as soon as it is known. `new` are its reticulations that no lower h
    /// had.
    fn announce(&self, fit: &Fit, new: &[Reticulation]) -> Result<(), Failure> {
        let header = if fit.h == 0 { "h\tscore\tnewick\n" } else { "" };
        if !self.scan.report.json {
            print([format!("{header}{}\t{}\t{}\n", fit.h, fit.score, fit.newick)])?;
        }
        fit.all_notes()
            .into_iter()
            .chain(new.iter().filter_map(identifiability_note))
            .for_each(|note| remark(format_args!("h = {}: {note}", fit.h)));
        if let Some(found) = &fit.compatible {
            remark(format_args!(
                "h = {}: the best that can be rooted there scores {}: {}",
                fit.h, found.score, found.newick
            ));
        }
        Ok(())
    }
}

fn agreement_text(fits: &[Fit], runs: usize) -> String {
    let counts: Vec<String> = fits.iter().map(|fit| fit.agreeing_runs().to_string()).collect();
    let few_agree = fits.iter().any(|fit| fit.few_runs_agree(runs));
    let advice = if few_agree { " Where few agree, more runs may find a better network." } else { "" };
    format!("Runs that reached the best score, from h = 0: {} of {runs}.{advice}", counts.join(", "))
}

fn rivals_text(fit: &Fit, coverage: &Coverage) -> Option<String> {
    let rivals = fit.rivals.as_ref().filter(|rivals| !rivals.is_empty())?;
    let mut text = format!(
        "h = {}: the data cannot tell the best network from {}.",
        fit.h,
        counted(rivals.len(), "other")
    );
    let found = reticulations(&fit.network, coverage);
    for (reticulation, is_shared) in found.iter().zip(in_every_rival(&found, rivals, coverage)) {
        let share = if is_shared { "All have" } else { "Not all have" };
        text += &format!(" {share} the reticulation into {}.", listed(&reticulation.recipient));
    }
    text.extend(rivals.iter().map(|rival| format!("\n{}\t{}", rival.score, rival.newick)));
    Some(text)
}

fn fit_json(fit: &Fit, scan: &Scan, dataset: &Dataset, coverage: &Coverage) -> Value {
    let found = reticulations(&fit.network, coverage);
    json!({
        "h": fit.h,
        "score": fit.score,
        "level_1_score": scan.best_level_1(fit.h).map(|found| found.score),
        "newick": fit.newick,
        "reticulations": reticulations_json(&found, &fit.network, dataset),
        "runs_at_best": fit.agreeing_runs(),
        "rivals": fit.rivals,
        "in_every_rival": fit.rivals.as_ref().map(|rivals| in_every_rival(&found, rivals, coverage)),
        "run_scores": fit.run_scores(),
        "compatible": fit.compatible.as_ref().map(|found| json!({ "score": found.score, "newick": found.newick })),
        "notes": fit.all_notes(),
    })
}
