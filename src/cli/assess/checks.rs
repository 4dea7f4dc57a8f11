//! `cross-validate` and `gof`: checks on the best network at each h.

use std::sync::Arc;

use clap::Args;
use serde_json::{Value, json};

use crate::analysis::export::{goodness_of_fit_csv, held_out_csv, outliers_csv};
use crate::analysis::{Analysis, CrossValidation, GoodnessOfFit, REPLICATE_RUNS, ScoredNetwork, Scorer};
use crate::cli::console::{Failure, print, print_results, say, tell, warn};
use crate::cli::network_file::NetworkFile;
use crate::cli::scan::ScanArgs;
use crate::cli::threads::run_with_bar;
use crate::model::Evidence;

/// The outlying sets that are printed for each h, without `--json`.
const SHOWN_OUTLIERS: usize = 10;

#[derive(Args, Debug)]
pub struct CrossValidateArgs {
    #[command(flatten)]
    scan: ScanArgs,
    /// How many parts to split the genes into
    #[arg(long, value_name = "K", default_value_t = 5)]
    folds: usize,
    /// Independent runs without each of them
    #[arg(long, value_name = "N", default_value_t = REPLICATE_RUNS)]
    replicate_runs: usize,
}

#[derive(Args, Debug)]
pub struct GofArgs {
    #[command(flatten)]
    scan: ScanArgs,
    /// How many data sets to simulate on each network
    #[arg(long, value_name = "N", default_value_t = 100)]
    simulations: usize,
    /// Test this network, with its own lengths and γ, and search for none
    #[arg(long, value_name = "FILE", conflicts_with_all = ["out", "hmax", "start"])]
    network: Option<NetworkFile>,
}

impl CrossValidateArgs {
    pub fn run(self) -> Result<(), Failure> {
        let mut work = self.scan.begin()?;
        let Analysis { dataset, scan, .. } = &work.analysis;
        let validation = CrossValidation::new(dataset, scan, self.folds, self.replicate_runs)?;
        work.search(|_| Ok(()))?;
        let validation = work.analysis.resumed_validation(validation);
        let keep = |analysis: &mut Analysis, validation| analysis.cross_validation = Some(validation);
        let validation = work.run_check("Cross-validating", validation, keep)?;
        work.save_checks();
        work.finish(|analysis| self.report(analysis, &validation))
    }

    fn report(&self, analysis: &Analysis, validation: &CrossValidation) -> Result<(), Failure> {
        if let Some(h) = validation.suggested_h() {
            say(format_args!(
                "The least h that predicts held-out genes within one standard error of the best is {h}."
            ));
        }
        validation.caveat().into_iter().for_each(warn);
        say(analysis.verdict(analysis.scan.settings().hmax).reason);
        match self.scan.report.json {
            true => print_results(
                json!({ "held_out": validation.held_out(), "suggested_h": validation.suggested_h() }),
                analysis.scan.settings().seed,
                analysis.scan.settings().evidence,
            ),
            false => print([held_out_csv(validation)]),
        }
    }
}

impl GofArgs {
    pub fn run(self) -> Result<(), Failure> {
        match &self.network {
            Some(file) => self.report(&[self.test_given(file)?]),
            None => self.test_each_h(),
        }
    }

    fn report(&self, tests: &[GoodnessOfFit]) -> Result<(), Failure> {
        if !self.scan.report.json {
            return print([&goodness_of_fit_csv(tests), "\n", &outliers_csv(tests, SHOWN_OUTLIERS)]);
        }
        let describe = |test: &GoodnessOfFit| {
            let (misfit, verdict) = (test.misfit()?, test.verdict()?);
            Some(json!({
                "h": test.h,
                "newick": test.newick,
                "sets": misfit.sets,
                "outlying_sets": misfit.outlying_sets,
                "simulations": verdict.simulations,
                "z": misfit.z,
                "sigma": verdict.sigma,
                "p": verdict.p,
                "outliers": misfit.outliers,
            }))
        };
        print_results(
            json!({ "tests": tests.iter().filter_map(describe).collect::<Value>() }),
            tests[0].seed(),
            Evidence::Genes,
        )
    }

    /// Completes the scan, and tests its best network at each h.
    fn test_each_h(&self) -> Result<(), Failure> {
        let mut work = self.scan.begin()?;
        let (dataset, settings) = (Arc::clone(&work.analysis.dataset), work.analysis.scan.settings().clone());
        GoodnessOfFit::is_possible(&dataset, &settings, self.simulations)?;
        GoodnessOfFit::caveat(&dataset).into_iter().for_each(warn);
        work.search(|_| Ok(()))?;
        let mut tests = Vec::new();
        for fit in work.analysis.scan.fits().into_iter().take(work.hmax + 1) {
            let test = GoodnessOfFit::new(&dataset, fit.h, &fit.newick, self.simulations, &settings)?;
            let test = work.analysis.resumed_test(test);
            tests.push(work.run_check("Simulating", test, Analysis::set_goodness_of_fit)?);
        }
        work.save_checks();
        say(work.analysis.verdict(work.hmax).reason);
        work.finish(|_| self.report(&tests))
    }

    /// Tests the user's own network as it is, on the taxa that it shares with the data.
    fn test_given(&self, file: &NetworkFile) -> Result<GoodnessOfFit, Failure> {
        let (given, data) = (file.one()?, self.scan.data.load()?);
        GoodnessOfFit::caveat(&data.dataset).into_iter().for_each(warn);
        let settings = self.scan.search.settings(&data)?;
        GoodnessOfFit::is_possible(&data.dataset, &settings, self.simulations)?;
        let ScoredNetwork { shared, missing_lengths, .. } =
            Scorer::new(&data.dataset, &settings)?.score(&given)?;
        tell(&shared.notes);
        if missing_lengths > 0 {
            return Err(given
                .blame("the network lacks lengths that the CFs depend on; fit them with `score --optimize`")
                .into());
        }
        let (network, dataset) = (shared.network, Arc::new(data.dataset.with_table(shared.quartets)));
        let mut test =
            GoodnessOfFit::new(&dataset, network.h(), &network.to_string(), self.simulations, &settings)?;
        let threads = self.scan.threads.for_check(&dataset.quartets);
        run_with_bar("Simulating", &mut test, &dataset, threads, |_| {})?;
        Ok(test)
    }
}
