//! Checks an outgroup, and searches for the best network that can be rooted on it.
//!
//! A network cannot be rooted below a hybrid, so the best one may not allow the user's outgroup. One that
//! does is called compatible.

use super::error::require;
use super::fitted_network::parse_on;
use super::{AnalysisError, FittedNetwork, Settings};
use crate::fit::Fitter;
use crate::formats::wording::{listed, nearest_name};
use crate::network::Network;
use crate::quartets::Taxa;
use crate::search::{Rules, Scored, Search, hybrid_moves};

/// How many runs search for a compatible network, when the scan's own runs have not looked for one.
const RUNS: usize = 3;

/// Refuses an outgroup with an unknown name, or with every taxon.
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

/// Gives starts for a search: those of the networks that can be rooted on the outgroup, and those that can
/// among the first one's variants with a hybrid moved round its cycle.
fn rootable_near(found: &[FittedNetwork], rules: &Rules, taxa: &Taxa) -> Result<Vec<Network>, AnalysisError> {
    let mut networks =
        found.iter().map(|found| parse_on(&found.newick, taxa)).collect::<Result<Vec<_>, _>>()?;
    let redirected = networks
        .iter()
        .take(1)
        .flat_map(|best| hybrid_moves(best).into_iter().map(|change| change.applied(best)));
    networks.extend(redirected.collect::<Vec<_>>());
    networks.retain(|network| network.can_be_rooted() && rules.can_root(network));
    Ok(networks)
}

/// Searches from h = 0 up, among the networks that can be rooted on the outgroup, and gives the best at the
/// last h. `near` has good networks to start from at each h, which need not be compatible.
pub(super) fn search_compatible(
    fitter: &mut Fitter,
    settings: &Settings,
    near: &[Vec<FittedNetwork>],
) -> Result<FittedNetwork, AnalysisError> {
    let rules = settings.rules(settings.outgroup.clone());
    let (taxa, mut best_of_runs) = (fitter.quartets().taxa.clone(), Vec::new());
    for run in 0..RUNS {
        let mut best = Vec::new();
        for (h, found) in near.iter().enumerate() {
            let mut parents = rootable_near(found, &rules, &taxa)?;
            parents.extend(best.into_iter().map(|scored: Scored| scored.network));
            best = Search::new(fitter, &rules, settings.seed, run, h).from(parents, None).best;
        }
        best_of_runs.extend(best.into_iter().next());
    }
    let best = best_of_runs.into_iter().min_by(|first, second| first.score.total_cmp(&second.score));
    let best =
        best.ok_or_else(|| AnalysisError("the search found no network that can be rooted there".into()))?;
    let newick = crate::formats::newick::write(&best.network.root_if_possible(&settings.outgroup).0);
    Ok(FittedNetwork { newick, ..FittedNetwork::from(&best) })
}
