//! The outgroup, which can change after a search, and the best network that can be rooted on it.
//!
//! CFs know no root, so an outgroup changes no score unless the search is held to it.

use super::error::require;
use super::fitted_network::parse_on;
use super::{AnalysisError, Engine, Fit, FittedNetwork, Job, Outcome, Scan, Settings};
use crate::fit::Fitter;
use crate::formats::wording::{listed, nearest_name};
use crate::network::{Network, RootingError};
use crate::quartets::Taxa;
use crate::search::{Rules, Search, hybrid_moves};

/// Of the search for a network that can be rooted, where the scan's runs have not looked for one.
const RUNS: usize = 3;

pub(super) fn check(outgroup: &[String], taxa: &Taxa) -> Result<(), AnalysisError> {
    if let Some(name) = outgroup.iter().find(|name| taxa.find(name).is_none()) {
        let help = match nearest_name(name, taxa.names()) {
            Some(nearest) => format!(". Is it {nearest}?"),
            None => format!(": {}", listed(taxa.names())),
        };
        return Err(AnalysisError(format!("the outgroup names {name}, which is not one of the taxa{help}")));
    }
    require(taxa.names().iter().any(|name| !outgroup.contains(name)), || {
        "the outgroup holds every taxon; leave some out of it".into()
    })
}

impl Scan {
    /// What every network is rooted on, where it can be. The settings keep the one that the runs had.
    pub fn outgroup(&self) -> &[String] {
        self.rerooted.as_ref().unwrap_or(&self.settings.outgroup)
    }

    pub fn root_on(&mut self, outgroup: &[String], taxa: &Taxa) -> Result<(), AnalysisError> {
        check(outgroup, taxa)?;
        self.rerooted = (self.settings.outgroup != outgroup).then(|| outgroup.to_vec());
        Ok(())
    }

    /// As the user last left them.
    pub fn latest_settings(&self) -> Settings {
        Settings { outgroup: self.outgroup().to_vec(), ..self.settings.clone() }
    }

    /// Whether the runs of a scan with these settings would find what these runs find, as far as both go.
    pub fn searches_like(&self, wanted: &Settings) -> bool {
        let Settings { hmax, runs, networks, .. } = self.settings;
        let outgroup = if wanted.hold_outgroup { &wanted.outgroup } else { &self.settings.outgroup }.clone();
        self.settings == Settings { hmax, runs, networks, outgroup, ..wanted.clone() }
    }

    pub(super) fn rooted(&self, network: &Network) -> (String, Option<RootingError>) {
        let (rooted, refusal) = network.root_if_possible(self.outgroup());
        (crate::formats::newick::write(&rooted), refusal)
    }

    /// Of those that the runs found, if they looked with this outgroup.
    pub(super) fn best_compatible(&self, h: usize) -> Option<FittedNetwork> {
        let found = self.best_among(h, |step| step.compatible.first().or(step.networks.first()));
        let found = found.filter(|_| self.rerooted.is_none())?;
        Some(FittedNetwork { newick: self.rooted(&found.network().ok()?).0, ..found.clone() })
    }

    /// The search for the best network at this h that can be rooted on the outgroup.
    pub fn compatible_job(&self, h: usize) -> Job {
        let near = (0..=h).map(|h| self.distinct_networks(h)).collect();
        Job::Compatible { settings: self.latest_settings(), near }
    }

    /// Gives a fit the compatible network that it lacks after a change of outgroup.
    pub fn find_compatible(&self, fit: &mut Fit, engine: &mut Engine) -> Result<(), AnalysisError> {
        if fit.unrootable.is_some()
            && fit.compatible.is_none()
            && let Outcome::Network(found) = engine.run(&self.compatible_job(fit.h))?
        {
            fit.compatible = Some(found);
        }
        Ok(())
    }
}

/// The networks that can be rooted, among these and those with a hybrid moved round its cycle.
fn rootable_near(found: &[FittedNetwork], rules: &Rules, taxa: &Taxa) -> Result<Vec<Network>, AnalysisError> {
    let mut networks =
        found.iter().map(|found| parse_on(&found.newick, taxa)).collect::<Result<Vec<_>, _>>()?;
    let turned = networks
        .iter()
        .take(1)
        .flat_map(|best| hybrid_moves(best).into_iter().map(|change| change.applied(best)));
    networks.extend(turned.collect::<Vec<_>>());
    networks.retain(|network| network.can_be_rooted() && rules.can_root(network));
    Ok(networks)
}

/// `near` has good networks for each h from 0, which need not be rootable.
pub(super) fn search_compatible(
    fitter: &mut Fitter,
    settings: &Settings,
    near: &[Vec<FittedNetwork>],
) -> Result<FittedNetwork, AnalysisError> {
    let rules =
        Rules { space: settings.networks, outgroup: settings.outgroup.clone(), max_fits: settings.max_fits };
    let (taxa, mut ends) = (fitter.quartets().taxa.clone(), Vec::new());
    for run in 0..RUNS {
        let mut best = Vec::new();
        for (h, found) in near.iter().enumerate() {
            let mut parents = rootable_near(found, &rules, &taxa)?;
            parents.extend(best.into_iter().map(|scored: crate::search::Scored| scored.network));
            best = Search::new(fitter, &rules, settings.seed, run, h).from(parents, None).best;
        }
        ends.extend(best.into_iter().next());
    }
    let best = ends.into_iter().min_by(|first, second| first.score.total_cmp(&second.score));
    let best =
        best.ok_or_else(|| AnalysisError("the search found no network that can be rooted there".into()))?;
    let newick = crate::formats::newick::write(&best.network.root_if_possible(&settings.outgroup).0);
    Ok(FittedNetwork { newick, ..FittedNetwork::from(&best) })
}
