//! One run of a scan at one h.

use serde::{Deserialize, Serialize};

use super::fitted_network::{parse, parse_on};
use super::{AnalysisError, FittedNetwork, Job, Outcome, Scan, Settings, Task};
use crate::fit::Fitter;
use crate::network::Network;
use crate::quartets::Quartets;
use crate::search::{BestAtH, Rules, Scored, Search, Space, Start, hybrid_moves};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    /// The run's best few networks, best first. The next h goes on from them.
    pub networks: Vec<FittedNetwork>,
    /// The best that can be rooted on the outgroup, if the first of `networks` cannot.
    pub compatible: Vec<FittedNetwork>,
    /// The candidates that were fitted, and whether the user's limit on those ended the search.
    pub fits: u64,
    pub cut_short: bool,
    /// Whether the best network has room for another cycle.
    pub has_room: bool,
}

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
    let held =
        Rules { space: settings.networks, outgroup: settings.outgroup.clone(), max_fits: settings.max_fits };
    let free = Rules { outgroup: vec![], ..held.clone() };
    let mut search =
        |rules, parents| Search::new(fitter, rules, settings.seed, run, h).from(parents, start.as_ref());

    let parents = networks(|step| &step.networks)?;
    let level = search(if settings.hold_outgroup { &held } else { &free }, parents.clone());
    let best = &level
        .best
        .first()
        .ok_or_else(|| AnalysisError("the search found no network to start from".into()))?
        .network;
    let mut compatible = vec![];
    if !held.can_root(best) {
        let turned = hybrid_moves(best).into_iter().map(|change| change.applied(best));
        let nearby = level.networks().into_iter().chain(turned).chain(parents);
        let parents = networks(|step| &step.compatible)?
            .into_iter()
            .chain(nearby)
            .filter(|network| held.can_root(network));
        compatible = found(&search(&held, parents.collect()));
    }
    Ok(Step {
        networks: found(&level),
        compatible,
        fits: level.fits,
        cut_short: level.cut_short,
        has_room: level.has_room,
    })
}

pub(super) fn look_ahead(fitter: &mut Fitter, settings: &Settings, network: Network) -> FittedNetwork {
    let rules =
        Rules { space: Space::Galled, outgroup: settings.held_outgroup(), max_fits: settings.max_fits };
    let unchanged = Scored { score: fitter.score(&network), network: network.clone() };
    FittedNetwork::from(&crate::search::look_ahead(fitter, &rules, network).unwrap_or(unchanged))
}

fn found(level: &BestAtH) -> Vec<FittedNetwork> {
    level.best.iter().map(FittedNetwork::from).collect()
}

/// The best network at each h, from all the runs of a scan, done here one after another. The
/// look-aheads and comparisons come after those, and are left undone.
pub(super) fn best_at_each_h(
    quartets: Quartets,
    settings: &Settings,
) -> Result<Vec<FittedNetwork>, AnalysisError> {
    let mut scan = Scan::new(&quartets, settings.clone())?;
    let mut fitter = Fitter::new(quartets.into(), settings.model());
    while let Some((ticket, Job::Search { settings, run, h, earlier })) = scan.next_job(&[]) {
        let step = search(&mut fitter, &settings, run, h, &earlier)?;
        scan.record(ticket, Outcome::Step(step));
    }
    Ok((0..=settings.hmax).filter_map(|h| scan.best(h).cloned()).collect())
}
