//! The search of one run at one h, which is the unit of a scan's work.

use serde::{Deserialize, Serialize};

use super::fitted_network::{parse, parse_on};
use super::{AnalysisError, FittedNetwork, Settings};
use crate::fit::Fitter;
use crate::network::Network;
use crate::quartets::Quartets;
use crate::search::{BestAtH, Rules, Scored, Search, Space, Start, hybrid_moves};

/// What one run found at one h.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    /// The run's best few networks, best first. The next h goes on from them.
    pub networks: Vec<FittedNetwork>,
    /// The best few that can be rooted on the outgroup. It is empty unless the first of `networks` cannot be.
    pub compatible: Vec<FittedNetwork>,
    /// How many candidate networks were fitted.
    pub fits: u64,
    /// Whether the user's limit on fits ended the search while moves were still to be tried.
    pub cut_short: bool,
    /// Whether the best network has room for another cycle.
    pub has_room: bool,
}

/// The user's starting network, if there is one, made fit for a search on these data.
pub(super) fn start(settings: &Settings, quartets: &Quartets) -> Result<Option<Start>, AnalysisError> {
    let refuse = |cause| {
        AnalysisError(format!("the start cannot be used on the taxa that it shares with the data: {cause}"))
    };
    settings
        .start
        .as_deref()
        .map(|newick| Start::new(&parse(newick)?, quartets, settings.networks).map_err(refuse))
        .transpose()
}

/// Searches at one h from the networks of the run's `earlier` steps. If the best cannot be rooted on the
/// outgroup, a second search finds the best that can.
pub(super) fn search(
    fitter: &mut Fitter,
    settings: &Settings,
    run: usize,
    h: usize,
    earlier: &[Step],
) -> Result<Step, AnalysisError> {
    let quartets = std::sync::Arc::clone(fitter.quartets());
    let start = start(settings, &quartets)?.and_then(|start| start.complete(&quartets));
    let networks = |list: fn(&Step) -> &Vec<FittedNetwork>| -> Result<Vec<Network>, AnalysisError> {
        earlier.iter().flat_map(list).map(|found| parse_on(&found.newick, &quartets.taxa)).collect()
    };
    let held = settings.rules(settings.outgroup.clone());
    let free = settings.rules(vec![]);
    let mut search =
        |rules, parents| Search::new(fitter, rules, settings.seed, run, h).from(parents, start.as_ref());

    let parents = networks(|step| &step.networks)?;
    let result = search(if settings.hold_outgroup { &held } else { &free }, parents.clone());
    let best = &result
        .best
        .first()
        .ok_or_else(|| AnalysisError("the search found no network to start from".into()))?
        .network;
    let mut compatible = vec![];
    if !held.can_root(best) {
        // A network often cannot be rooted only because the outgroup lies below a hybrid. So the second
        // search also starts from the best network with a hybrid moved round its cycle.
        let redirected = hybrid_moves(best).into_iter().map(|change| change.applied(best));
        let nearby = result.networks().into_iter().chain(redirected).chain(parents);
        let parents = networks(|step| &step.compatible)?
            .into_iter()
            .chain(nearby)
            .filter(|network| held.can_root(network));
        compatible = best_networks(&search(&held, parents.collect()));
    }
    Ok(Step {
        networks: best_networks(&result),
        compatible,
        fits: result.fits,
        cut_short: result.cut_short,
        has_room: result.has_room,
    })
}

/// Adds to a level-1 network one reticulation that may overlap its cycles. If none is found, it gives the
/// network as it was.
pub(super) fn look_ahead(fitter: &mut Fitter, settings: &Settings, network: Network) -> FittedNetwork {
    let rules = Rules { space: Space::Galled, ..settings.rules(settings.held_outgroup()) };
    let unchanged = Scored { score: fitter.score(&network), network: network.clone() };
    FittedNetwork::from(&crate::search::look_ahead(fitter, &rules, network).unwrap_or(unchanged))
}

fn best_networks(result: &BestAtH) -> Vec<FittedNetwork> {
    result.best.iter().map(FittedNetwork::from).collect()
}
