//! From format 2 to the live types. Each result goes into the slot that the settings beside it would have filled.

use std::sync::Arc;

use super::{data_from_2, each};
use crate::analysis::error::require;
use crate::analysis::jobs::OfBlocks;
use crate::analysis::saved::version_2 as v2;
use crate::analysis::{
    Analysis, AnalysisError, Basis, Constraints, Contenders, Display, Effort, FittedNetwork, Key, Kind,
    Misfit, Notebook, Outcome, Resampling, Results, Series, Settings, Shard, Step, Tried,
};
use crate::assess::{Discrepancy, Influences, Outlier};
use crate::figure::{Clade, Style};
use crate::input::Study;
use crate::model::{Evidence, Model, Rho, Weighting};
use crate::search::Space;

/// The h of a run's first step among galled networks.
const FIRST_GALLED_H: usize = 2;
/// The simulations in each batch of a test of fit.
const BATCH: usize = 5;

/// Migrates an analysis. A `study` takes the place of its own data.
pub fn analysis(old: v2::Analysis, study: Option<Arc<Study>>) -> Result<Analysis, AnalysisError> {
    let mut new = Analysis {
        made_by: old.made_by,
        settings: settings(old.scan.settings.clone())?,
        notes: old.scan.notes.clone(),
        checks: vec![],
        results: Results::default(),
        notebook: Notebook::default(),
        study: study.map_or_else(|| data_from_2::study(old.dataset).map(Arc::new), Ok)?,
    };
    add_scan(&mut new, old.scan)?;
    // The checks that were shown come last, and so are the latest.
    for bootstrap in old.earlier_bootstraps.into_iter().chain(old.set_aside.bootstraps).chain(old.bootstraps)
    {
        add_bootstrap(&mut new, bootstrap)?;
    }
    for test in old.set_aside.goodness_of_fit.into_iter().chain(old.goodness_of_fit) {
        add_test(&mut new, test)?;
    }
    for v2::CrossValidation { settings, folds } in
        old.set_aside.cross_validation.into_iter().chain(old.cross_validation)
    {
        let kind = Kind::Folds { hmax: settings.hmax, runs: settings.runs, folds: folds.len() };
        let series = Series::of(key(&new, settings, kind)?, folds.len());
        add_check(&mut new, series, folds.into_iter().map(|scores| scores.map(Outcome::Scores)));
    }
    add_notebook(&mut new, old.notebook)?;
    Ok(new)
}

pub fn settings(old: v2::Settings) -> Result<Settings, AnalysisError> {
    let weighting = if old.weigh_by_genes { v2::Weighting::Genes } else { v2::Weighting::Equal };
    Ok(Settings {
        model: model(v2::Model { weighting, rho: old.rho, evidence: old.model })?,
        constraints: Constraints {
            networks: match old.networks {
                v2::Space::Level1 => Space::Level1,
                v2::Space::Galled => Space::Galled,
            },
            held_outgroup: if old.hold_outgroup { old.outgroup.clone() } else { vec![] },
            start: old.start,
            max_fits: old.max_fits,
            ..Constraints::default()
        },
        effort: Effort { hmax: old.hmax, runs: old.runs, seed: old.seed, ..Effort::default() },
        display: Display { outgroup: old.outgroup },
    })
}

fn model(old: v2::Model) -> Result<Model, AnalysisError> {
    Ok(Model {
        weighting: match old.weighting {
            v2::Weighting::Equal => Weighting::Equal,
            v2::Weighting::Genes => Weighting::Genes,
        },
        rho: Rho::try_from(old.rho).map_err(AnalysisError::damaged)?,
        evidence: match old.evidence {
            v2::Evidence::Genes => Evidence::Genes,
            v2::Evidence::Sites => Evidence::Sites,
        },
    })
}

fn key(new: &Analysis, old: v2::Settings, kind: Kind) -> Result<Key, AnalysisError> {
    let Settings { model, constraints, effort, .. } = settings(old)?;
    Ok(Key { data: new.study.id(), model, constraints, seed: effort.seed, kind })
}

fn add_scan(new: &mut Analysis, old: v2::Scan) -> Result<(), AnalysisError> {
    let v2::Settings { runs, hmax, outgroup, .. } = old.settings;
    let has_shape =
        old.runs.len() == runs && old.runs.iter().all(|steps| steps.len().saturating_sub(1) <= hmax);
    require(has_shape, || AnalysisError::damaged("its runs do not match its settings"))?;
    new.settings.effort.compares_best = old.contenders.iter().any(|of_space| !of_space.is_empty());
    let mut record =
        |space, kind, number, outcome| new.record(new.scan().key(space, kind).slot(number), outcome);

    for (space, first_h, steps) in
        [(Space::Level1, 0, old.runs), (Space::Galled, FIRST_GALLED_H, old.galled_runs)]
    {
        for (run, steps) in steps.into_iter().enumerate() {
            for (h, v2::Step { networks, compatible, fits, cut_short, has_room }) in (first_h..).zip(steps) {
                let step = Step { networks: each(networks), fits, cut_short, has_room };
                record(space, Kind::Runs { h }, run, Outcome::Step(step));
                if !outgroup.is_empty() {
                    let kind = Kind::Rootable { h, outgroup: outgroup.clone() };
                    record(space, kind, run, Outcome::Networks(each(compatible)));
                }
            }
        }
    }
    for (h, found) in (1..).zip(old.look_aheads) {
        if let Some(found) = found {
            record(Space::Level1, Kind::LookAhead { h, runs }, 0, Outcome::Network(found.into()));
        }
    }
    for (space, of_space) in [Space::Level1, Space::Galled].into_iter().zip(old.contenders) {
        for (h, contenders) in of_space.into_iter().enumerate() {
            if let Some(contenders) = contenders {
                record(space, Kind::Contenders { h, runs }, 0, Outcome::Contenders(contenders.into()));
            }
        }
    }
    new.settings.display.outgroup = old.rerooted.unwrap_or(outgroup);
    Ok(())
}

fn add_check(new: &mut Analysis, series: Series, outcomes: impl Iterator<Item = Option<Outcome>>) {
    for (number, outcome) in outcomes.enumerate() {
        outcome.into_iter().for_each(|outcome| new.record(series.key.clone().slot(number), outcome));
    }
    new.list_check(series);
}

fn add_bootstrap(new: &mut Analysis, old: v2::Bootstrap) -> Result<(), AnalysisError> {
    let (way, basis) = match old.source {
        v2::Resampling::BootstrapTrees => {
            (Resampling::BootstrapTrees, Basis::Trees(new.study.bootstrap_trees_id()))
        }
        v2::Resampling::Intervals => (Resampling::Intervals, Basis::DataAlone),
        v2::Resampling::Genes => (Resampling::Genes, Basis::DataAlone),
        v2::Resampling::Simulation => {
            (Resampling::Simulation, old.simulated_on.map_or(Basis::DataAlone, Basis::Network))
        }
        v2::Resampling::Blocks => (Resampling::Blocks, Basis::DataAlone),
    };
    let kind = Kind::Replicates { h: old.settings.hmax, runs: old.settings.runs, way, basis };
    let shard = old.shard.map(|v2::Shard { number, count }| Shard { number, count });
    let series = Series { key: key(new, old.settings, kind)?, count: old.replicates.len(), shard };
    add_check(new, series, old.replicates.into_iter().map(|found| Some(Outcome::Network(found?.into()))));
    Ok(())
}

fn add_test(new: &mut Analysis, old: v2::GoodnessOfFit) -> Result<(), AnalysisError> {
    let has_shape = [old.batches.len(), old.mean_gs.len()] == [old.simulations.div_ceil(BATCH); 2];
    require(has_shape, || AnalysisError::damaged("its simulations do not match their number"))?;
    // Format 1 simulated in another way, and is known by its lack of mean G.
    let batches = || old.batches.iter().zip(&old.mean_gs);
    let copies_sampling = batches().all(|(batch, mean_gs)| batch.is_none() || !mean_gs.is_empty());
    let simulated = batches().flat_map(|(batch, mean_gs)| {
        (0..BATCH).map(move |place| {
            let z = *batch.as_ref()?.get(place)?;
            Some(
                mean_gs
                    .get(place)
                    .map_or(Outcome::Excess(z), |&mean_g| Outcome::Discrepancy(Discrepancy { z, mean_g })),
            )
        })
    });
    let model = Model { rho: Rho::try_from(old.rho).map_err(AnalysisError::damaged)?, ..new.settings.model };
    let key = Key::unsearched(&new.study, model, Kind::Test { newick: old.newick, copies_sampling });
    let of_data = old.misfit.map(|misfit| Outcome::Misfit(misfit.into()));
    let series = Series::of(Key { seed: old.seed, ..key }, old.simulations.saturating_add(1));
    add_check(new, series, [of_data].into_iter().chain(simulated));
    Ok(())
}

/// Takes over a notebook. The scores of its networks become results.
pub fn add_notebook(new: &mut Analysis, old: v2::Notebook) -> Result<(), AnalysisError> {
    let mut tried = Vec::new();
    for v2::Tried { name, found, model: fitted_by } in old.tried {
        tried.push(Tried { name, newick: found.newick.clone() });
        new.record(new.refit_slot(model(fitted_by)?, &found.newick), Outcome::Network(found.into()));
    }
    let style = old.style.map(Style::from).unwrap_or_default();
    new.notebook = Notebook { title: old.title, shown_h: old.shown_h, style, tried };
    Ok(())
}

impl From<v2::Found> for FittedNetwork {
    fn from(old: v2::Found) -> Self {
        Self { newick: old.newick, score: old.score, reticulations: old.reticulations }
    }
}

impl From<v2::Contenders> for Contenders {
    fn from(old: v2::Contenders) -> Self {
        let networks =
            old.networks.into_iter().map(|(found, influences)| (found.into(), Influences(influences)));
        let of_blocks = old.of_blocks.map(|v2::OfBlocks { score_by_sampling, borne_out, doubtful }| {
            OfBlocks { score_by_sampling, borne_out, doubtful }
        });
        Self { networks: networks.collect(), is_paired: old.is_paired, of_blocks }
    }
}

impl From<v2::Misfit> for Misfit {
    fn from(v2::Misfit { sets, outlying_sets, z, mean_g, outliers }: v2::Misfit) -> Self {
        let outlier = |v2::Outlier { taxa, observed, expected, p }| Outlier { taxa, observed, expected, p };
        Self { sets, outlying_sets, z, mean_g, outliers: outliers.into_iter().map(outlier).collect() }
    }
}

impl From<v2::Style> for Style {
    fn from(old: v2::Style) -> Self {
        let clade =
            |v2::Clade { taxa, name, colour, is_collapsed }| Clade { taxa, name, colour, is_collapsed };
        Self {
            is_rooted: old.is_rooted,
            major_only: old.major_only,
            to_scale: old.to_scale,
            show_lengths: old.show_lengths,
            show_caveats: old.show_caveats,
            show_support: old.show_support,
            support_ceiling: old.support_ceiling,
            has_legend: old.has_legend,
            folds: None,
            underscores_as_spaces: old.underscores_as_spaces,
            label_size: old.label_size,
            print_width: old.print_width,
            tip_names: old.tip_names,
            rotated: old.rotated,
            clades: old.clades.into_iter().map(clade).collect(),
        }
    }
}
