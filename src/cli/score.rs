//! `score` and `expected`: what a given network makes of the data, and what it predicts.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use serde_json::json;

use super::console::{Failure, doubt, print, print_json, remark, warn};
use super::data::DataArgs;
use super::files::read_network;
use super::fit::reticulations_json;
use super::search::ModelArgs;
use crate::analysis::Settings;
use crate::analysis::input::GivenNetwork;
use crate::assess::reticulations;
use crate::fit::{Coverage, Fitter};
use crate::formats::table::write_expected;
use crate::formats::wording::{counted, listed, with_guesses};
use crate::model::{Expected, Model};
use crate::network::{HalfEdge, Network, NetworkError};
use crate::quartets::{Observed, Quartets, Taxa};

#[derive(Args, Debug)]
pub struct ScoreArgs {
    /// A file with a network or tree
    network: PathBuf,
    #[command(flatten)]
    data: DataArgs,
    /// Fit the lengths and γ first
    #[arg(long)]
    optimize: bool,
    /// Weigh each 4-taxon set by its number of genes
    #[arg(long)]
    weigh_by_genes: bool,
    #[command(flatten)]
    model: ModelArgs,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Args, Debug)]
pub struct ExpectedArgs {
    /// A file with a network or tree, with lengths in coalescent units
    network: PathBuf,
    #[command(flatten)]
    model: ModelArgs,
}

impl ScoreArgs {
    pub fn run(self) -> Result<(), Failure> {
        let given = read_network(&self.network)?;
        let data = self.data.load()?;
        let (mut network, quartets) = on_shared_taxa(&given, &data.dataset.quartets)?;
        let usual = data.usual_settings();
        let Model { rho, evidence, .. } = self.model.or(usual.model());
        let settings =
            Settings { weigh_by_genes: self.weigh_by_genes || usual.weigh_by_genes, rho, evidence, ..usual };
        data.dataset.model_note(evidence).iter().for_each(remark);
        settings.check_weighting(&quartets)?;
        let mut fitter = Fitter::new(Arc::clone(&quartets), settings.model());
        let score = if self.optimize {
            fitter.fit_afresh(&mut network)
        } else {
            let needed = fitter.informed_edges(&network);
            warn_of_missing_lengths(&given, &network, needed, " To fit them, add --optimize.");
            fitter.score(&network)
        };
        // The coverage may need as much memory again.
        drop(fitter);
        let is_reported = self.optimize || self.json;
        let reticulations = if is_reported {
            reticulations(&network, &Coverage::of(&quartets, settings.model()))
        } else {
            vec![]
        };
        reticulations.iter().filter(|_| self.optimize).filter_map(doubt).for_each(remark);
        match self.json {
            true => print_json(
                &json!({ "score": score, "newick": network.to_string(), "reticulations": reticulations_json(&reticulations, &network, &data.dataset), "model": evidence }),
            ),
            false => print([format!("{score}\t{network}\n")]),
        }
    }
}

impl ExpectedArgs {
    pub fn run(self) -> Result<(), Failure> {
        let given = read_network(&self.network)?;
        let network = given.network()?;
        warn_of_missing_lengths(
            &given,
            &network,
            network.edges().filter(|&edge| shapes_cfs(&network, edge)),
            "",
        );
        let expected = Expected::new(&network, self.model.or(Model::default()));
        print(write_expected(network.taxa(), |set| expected.cfs(set)))
    }
}

/// The network without the taxa that the data lack, and the data without those that it lacks.
pub fn on_shared_taxa(
    given: &GivenNetwork,
    quartets: &Arc<Quartets>,
) -> Result<(Network, Arc<Quartets>), Failure> {
    let rooted = given.rooted()?;
    let leaves = rooted.names.iter().zip(rooted.child_edges()).filter(|(_, children)| children.is_empty());
    let own = Taxa::new(leaves.map(|(name, _)| name));
    let (extra, absent) = (own.not_in(&quartets.taxa), quartets.taxa.not_in(&own));
    let network = Network::from_rooted_keeping(&rooted, |name| quartets.taxa.find(name).is_some()).map_err(
        |error| match error {
            NetworkError::TooFewTaxa(shared) if !extra.is_empty() => given.blame(format!(
                "the network shares {shared} of its taxa with the data, and 4 are needed. The data lack {}",
                with_guesses(&extra, &absent)
            )),
            error => given.blame(error),
        },
    )?;
    if !extra.is_empty() {
        remark(format_args!(
            "Pruned from the network, since the data lack them: {}.",
            with_guesses(&extra, &absent)
        ));
    }
    if absent.is_empty() {
        return Ok((network, Arc::clone(quartets)));
    }
    let shared = restricted(quartets, network.taxa());
    if shared.sets.is_empty() {
        return Err(given.blame("no 4-taxon set of the data has all its taxa in the network").into());
    }
    let left_out = counted(quartets.sets.len() - shared.sets.len(), "set");
    warn(format_args!("Left out {left_out} with taxa that the network lacks: {}.", listed(&absent)));
    Ok((network, Arc::new(shared)))
}

fn restricted(quartets: &Quartets, taxa: &Taxa) -> Quartets {
    let numbers: Vec<_> = quartets.taxa.names().iter().map(|name| taxa.find(name)).collect();
    let renumbered = |set: &Observed| {
        let [a, b, c, d] = set.taxa.map(|taxon| numbers[usize::from(taxon)]);
        Some(Observed { taxa: [a?, b?, c?, d?], ..*set })
    };
    let sets = quartets.sets.iter().filter_map(renumbered).collect();
    Quartets { taxa: taxa.clone(), sets, has_gene_counts: quartets.has_gene_counts, intervals: None }
}

/// Whether two lineages can meet on an edge with two more beyond it, given one individual of each taxon.
fn shapes_cfs(network: &Network, edge: HalfEdge) -> bool {
    let parent = [edge, network.twin(edge)].into_iter().find(|&half| network.is_parent(half));
    let cut = parent.map_or(edge, |half| network.child_edge(half.node()));
    network.in_cycle(cut) || (2..=network.taxa().len() - 2).contains(&network.taxa_beyond(cut).len())
}

fn warn_of_missing_lengths(
    given: &GivenNetwork,
    network: &Network,
    needed: impl IntoIterator<Item = HalfEdge>,
    advice: &str,
) {
    let missing = needed.into_iter().filter(|&edge| network.length(edge).is_none()).count();
    if missing > 0 {
        warn(format_args!(
            "{}: took {} that the CFs depend on as 0.{advice}",
            given.file,
            counted(missing, "missing length")
        ));
    }
}
