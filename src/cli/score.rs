//! `score` and `expected`: what a given network makes of the data, and what it predicts.

use std::sync::Arc;

use clap::Args;
use serde_json::{Value, json};

use super::console::{Failure, doubt, print, print_json, remark, tell, warn};
use super::data::DataArgs;
use super::fit::reticulations_json;
use super::network_file::NetworkFile;
use super::search::ModelArgs;
use crate::analysis::Settings;
use crate::assess::reticulations;
use crate::fit::{Coverage, Fitter};
use crate::formats::table::write_expected;
use crate::formats::wording::{counted, grouped};
use crate::genes::Sets;
use crate::input::{Dataset, GivenNetwork, MAX_SETS, SharedTaxa};
use crate::model::{Evidence, Expected, Model};
use crate::network::{HalfEdge, Network};

#[derive(Args, Debug)]
pub struct ScoreArgs {
    /// A file with a network or tree (FILE:2 for its second)
    network: NetworkFile,
    #[command(flatten)]
    data: DataArgs,
    /// Fit the lengths and γ first
    #[arg(long)]
    optimize: bool,
    /// Score every network in the file
    #[arg(long)]
    all: bool,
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
    network: NetworkFile,
    #[command(flatten)]
    model: ModelArgs,
}

impl ScoreArgs {
    pub fn run(self) -> Result<(), Failure> {
        let (numbers, networks) = match self.all {
            true => self.network.all().map(|read| (read.numbers, read.networks))?,
            false => (vec![1], vec![self.network.one()?]),
        };
        let data = self.data.load()?;
        let usual = data.usual_settings();
        let Model { rho, evidence, .. } = self.model.or(usual.model());
        let settings =
            Settings { weigh_by_genes: self.weigh_by_genes || usual.weigh_by_genes, rho, evidence, ..usual };
        data.dataset.model_note(evidence).iter().for_each(remark);
        settings.check_weighting(&data.dataset.quartets)?;

        let (mut fitter, mut results) = (None, Vec::new());
        for (place, (number, given)) in numbers.into_iter().zip(&networks).enumerate() {
            let (score, SharedTaxa { network, quartets, .. }) =
                self.score(given, &data.dataset, &settings, &mut fitter)?;
            // The coverage may need as much memory again.
            fitter.take_if(|_| place + 1 == networks.len());
            let is_reported = self.optimize || self.json;
            let found =
                is_reported.then(|| reticulations(&network, &Coverage::of(&quartets, settings.model())));
            let (found, subject) =
                (found.unwrap_or_default(), self.all.then(|| format!("network {number}: ")));
            for doubt in found.iter().filter(|_| self.optimize).filter_map(doubt) {
                remark(format_args!("{}{doubt}", subject.as_deref().unwrap_or_default()));
            }
            match (self.json, self.all) {
                (true, _) => results.push(json!({
                    "number": number,
                    "sets": quartets.sets.len(),
                    "score": score,
                    "newick": network.to_string(),
                    "reticulations": reticulations_json(&found, &network, &data.dataset),
                })),
                (false, true) => {
                    let header = if place == 0 { "number\tscore\tnewick\n" } else { "" };
                    print([format!("{header}{number}\t{score}\t{network}\n")])?;
                }
                (false, false) => print([format!("{score}\t{network}\n")])?,
            }
        }
        if self.json { self.print_json(results, evidence) } else { Ok(()) }
    }

    /// The `fitter` is kept from one network to the next, for as long as they are on the same sets.
    fn score(
        &self,
        given: &GivenNetwork,
        dataset: &Dataset,
        settings: &Settings,
        fitter: &mut Option<Fitter>,
    ) -> Result<(f64, SharedTaxa), Failure> {
        let mut shared = dataset.shared_with(given)?;
        tell(&shared.notes);
        fitter.take_if(|fitter| fitter.quartets().taxa != shared.quartets.taxa);
        let fitter =
            fitter.get_or_insert_with(|| Fitter::new(Arc::clone(&shared.quartets), settings.model()));
        let score = if self.optimize {
            fitter.fit_afresh(&mut shared.network)
        } else {
            let needed = fitter.informed_edges(&shared.network);
            warn_of_missing_lengths(given, &shared.network, needed, " To fit them, add --optimize.");
            fitter.score(&shared.network)
        };
        Ok((score, shared))
    }

    fn print_json(&self, mut results: Vec<Value>, evidence: Evidence) -> Result<(), Failure> {
        let mut printed = if self.all { json!({ "networks": results }) } else { results.remove(0) };
        printed["model"] = evidence.name().into();
        print_json(&printed)
    }
}

impl ExpectedArgs {
    pub fn run(self) -> Result<(), Failure> {
        let given = self.network.one()?;
        let network = given.network()?;
        let (taxa, sets) =
            (network.taxa().len(), Sets { may_repeat: vec![false; network.taxa().len()] }.total());
        if sets > MAX_SETS as u64 {
            let [taxa, sets, limit] = [taxa as u64, sets, MAX_SETS as u64].map(grouped);
            let cause = format!("there are {sets} sets of four among {taxa} taxa, and the limit is {limit}");
            return Err(given.blame(cause).into());
        }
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
