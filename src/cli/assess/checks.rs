//! `cross-validate` and `gof`: checks on the best network at each h.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use serde_json::{Value, json};

use crate::analysis::export::{goodness_of_fit_csv, held_out_csv, outliers_csv};
use crate::analysis::input::Dataset;
use crate::analysis::{CrossValidation, GoodnessOfFit, REPLICATE_RUNS, Settings};
use crate::cli::console::{Failure, print, print_results, say, warn};
use crate::cli::files::read_network;
use crate::cli::scan::ScanArgs;
use crate::cli::score::on_shared_taxa;
use crate::fit::Fitter;
use crate::model::{Evidence, Model};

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
    network: Option<PathBuf>,
}

impl CrossValidateArgs {
    pub fn run(self) -> Result<(), Failure> {
        let (mut analysis, hmax) = self.scan.begin()?;
        let mut validation =
            CrossValidation::new(&analysis.dataset, &analysis.scan, self.folds, self.replicate_runs)?;
        self.scan.search(&mut analysis)?;
        self.scan.complete("Cross-validating", &mut validation, &analysis.dataset)?;
        analysis.cross_validation = Some(validation.clone());
        self.scan.report.save(&analysis)?;

        if let Some(h) = validation.suggested_h() {
            say(format_args!(
                "The least h that predicts held-out genes within one standard error of the best is {h}."
            ));
        }
        validation.caveat().into_iter().for_each(warn);
        say(analysis.verdict(hmax).reason);
        match self.scan.report.json {
            true => print_results(
                json!({ "held_out": validation.held_out(), "suggested_h": validation.suggested_h() }),
                analysis.scan.settings().seed,
                analysis.scan.settings().evidence,
            ),
            false => print([held_out_csv(&validation)]),
        }
    }
}

impl GofArgs {
    pub fn run(self) -> Result<(), Failure> {
        let tests = match &self.network {
            Some(path) => vec![self.test_given(path)?],
            None => self.test_each_h()?,
        };
        if !self.scan.report.json {
            return print([&goodness_of_fit_csv(&tests), "\n", &outliers_csv(&tests, SHOWN_OUTLIERS)]);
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

    fn test_each_h(&self) -> Result<Vec<GoodnessOfFit>, Failure> {
        let (mut analysis, hmax) = self.scan.begin()?;
        GoodnessOfFit::is_possible(&analysis.dataset, analysis.scan.settings(), self.simulations)?;
        GoodnessOfFit::caveat(&analysis.dataset).into_iter().for_each(warn);
        self.scan.search(&mut analysis)?;
        let fits = analysis.scan.fits().into_iter().take(hmax + 1);
        let settings = analysis.scan.settings();
        let tests = fits
            .map(|fit| self.test(&analysis.dataset, fit.h, &fit.newick, settings))
            .collect::<Result<Vec<_>, _>>()?;
        tests.iter().for_each(|test| analysis.set_goodness_of_fit(test.clone()));
        self.scan.report.save(&analysis)?;
        say(analysis.verdict(hmax).reason);
        Ok(tests)
    }

    fn test_given(&self, path: &Path) -> Result<GoodnessOfFit, Failure> {
        let (given, data) = (read_network(path)?, self.scan.load()?);
        GoodnessOfFit::caveat(&data.dataset).into_iter().for_each(warn);
        let (network, quartets) = on_shared_taxa(&given, &data.dataset.quartets)?;
        let settings = self.scan.search.settings(&data)?;
        GoodnessOfFit::is_possible(&data.dataset, &settings, self.simulations)?;
        let needed = Fitter::new(Arc::clone(&quartets), Model { rho: settings.rho, ..Model::default() })
            .informed_edges(&network);
        if needed.into_iter().any(|edge| network.length(edge).is_none()) {
            return Err(given
                .blame("the network lacks lengths that the CFs depend on; fit them with `score --optimize`")
                .into());
        }
        let renumbered = |taxon| quartets.taxa.find(data.dataset.quartets.taxa.name(taxon));
        let genes = data.dataset.genes.iter().map(|gene| gene.relabelled(renumbered)).collect();
        let dataset = Arc::new(Dataset { genes, ..Arc::unwrap_or_clone(quartets).into() });
        self.test(&dataset, network.h(), &network.to_string(), &settings)
    }

    fn test(
        &self,
        dataset: &Arc<Dataset>,
        h: usize,
        newick: &str,
        settings: &Settings,
    ) -> Result<GoodnessOfFit, Failure> {
        let mut test = GoodnessOfFit::new(dataset, h, newick, self.simulations, settings)?;
        self.scan.complete("Simulating", &mut test, dataset).map(|()| test)
    }
}
