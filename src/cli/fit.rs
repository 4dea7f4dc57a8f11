//! `fit`: the search from h = 0 to hmax.

use std::sync::Arc;

use clap::Args;
use serde_json::{Value, json};

use super::console::{Failure, print, print_json, progress_bar, remark, say};
use super::scan::ScanArgs;
use super::threads::run_task;
use crate::analysis::{Fit, Scan, Task};
use crate::model::{Reticulation, reticulations};
use crate::quartets::Taxon;

#[derive(Args, Debug)]
pub struct FitArgs {
    #[command(flatten)]
    scan: ScanArgs,
}

impl FitArgs {
    pub fn run(self) -> Result<(), Failure> {
        let data = self.scan.load()?;
        let settings = self.scan.search.settings(&data)?;
        let mut analysis = self.scan.begin(data, settings)?;

        let (mut scan, dataset) = (analysis.scan.clone(), Arc::clone(&analysis.dataset));
        let bar = progress_bar("Searching", scan.progress().total);
        let mut next_h = 0;
        let mut catch_up = |scan: &Scan| {
            bar.set_position(scan.progress().done as u64);
            while scan.steps(next_h).count() == scan.settings().runs
                && let Some(fit) = scan.fit(next_h)
            {
                analysis.scan = scan.clone();
                self.scan.report.out.write(&analysis, std::slice::from_ref(&fit))?;
                bar.suspend(|| self.announce(&fit))?;
                next_h += 1;
            }
            Ok::<(), Failure>(())
        };
        catch_up(&scan)?;
        run_task(&mut scan, &dataset, self.scan.threads.count(), catch_up)?;
        drop(bar);

        let suggestion = scan.suggestion(&dataset.quartets);
        say(&suggestion.reason);
        if !self.scan.report.json {
            return Ok(());
        }
        let doubled = dataset.quartets.doubled();
        let fits: Vec<Value> = scan.fits().iter().map(|fit| fit_json(fit, &doubled)).collect();
        let (seed, version) = (scan.settings().seed, env!("CARGO_PKG_VERSION"));
        print_json(&json!({ "fits": fits, "suggested_h": suggestion.h, "seed": seed, "version": version }))
    }

    fn announce(&self, fit: &Fit) -> Result<(), Failure> {
        let header = if fit.h == 0 { "h\tscore\tnewick\n" } else { "" };
        if !self.scan.report.json {
            match print([format!("{header}{}\t{}\t{}\n", fit.h, fit.score, fit.newick)]) {
                // The files are still wanted.
                Err(Failure::ClosedPipe) if self.scan.report.out.is_wanted() => {}
                printed => printed?,
            }
        }
        fit.notes.iter().for_each(|note| remark(format_args!("h = {}: {note}", fit.h)));
        if let Some(found) = &fit.compatible {
            remark(format_args!(
                "h = {}: the best that can be rooted there scores {}: {}",
                fit.h, found.score, found.newick
            ));
        }
        Ok(())
    }
}

fn fit_json(fit: &Fit, doubled: &[Taxon]) -> Value {
    let describe = |reticulation: Reticulation| {
        let Reticulation { recipient, donor, gamma, gamma_range, shape, .. } = reticulation;
        json!({ "recipient": recipient, "donor": donor, "gamma": gamma, "gamma_range": gamma_range, "shape": shape.name() })
    };
    let mut runs: Vec<(usize, f64)> = fit.groups.iter().flat_map(|group| group.runs.clone()).collect();
    runs.sort_by_key(|&(run, _)| run);
    json!({
        "h": fit.h,
        "score": fit.score,
        "newick": fit.newick,
        "reticulations": reticulations(&fit.network, doubled).into_iter().map(describe).collect::<Value>(),
        "run_scores": runs.into_iter().map(|(_, score)| score).collect::<Value>(),
        "compatible": fit.compatible.as_ref().map(|found| json!({ "score": found.score, "newick": found.newick })),
        "notes": fit.notes,
    })
}
