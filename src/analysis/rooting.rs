//! Roots the networks of a scan on an outgroup, which the user may change after the search.
//!
//! CFs do not depend on the root, so an outgroup changes no score unless the search is held to it.

use super::{AnalysisError, FittedNetwork, Job, Scan, Settings, outgroup};
use crate::network::{Network, RootingError};
use crate::quartets::Taxa;

impl Scan {
    /// Changes the outgroup, and keeps all that the runs found.
    pub fn root_on(&mut self, outgroup: &[String], taxa: &Taxa) -> Result<(), AnalysisError> {
        outgroup::check(outgroup, taxa)?;
        self.rerooted = (self.settings.outgroup != outgroup).then(|| outgroup.to_vec());
        Ok(())
    }

    /// The settings with the outgroup that the user chose last.
    pub fn latest_settings(&self) -> Settings {
        Settings { outgroup: self.outgroup().to_vec(), ..self.settings.clone() }
    }

    /// Writes a network as Newick, rooted on the outgroup. If it cannot be, it is rooted elsewhere, and the
    /// reason comes with it.
    pub(super) fn rooted(&self, network: &Network) -> (String, Option<RootingError>) {
        let (rooted, refusal) = network.root_if_possible(self.outgroup());
        (crate::formats::newick::write(&rooted), refusal)
    }

    /// The best network at this h that can be rooted on the outgroup, among those that the runs found. It is
    /// `None` if the outgroup has changed since, as they did not look with the new one.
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
}
