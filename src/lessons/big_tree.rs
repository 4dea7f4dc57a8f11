//! The lesson on why the paper's equal weights lose recent hybrids among many taxa.

use std::sync::Arc;

use super::{Control, Drawing, Knob, Lesson, Series, Stage, Values};
use crate::data::{Dataset, Selection, Source};
use crate::fit::Fitter;
use crate::formats::wording::grouped;
use crate::genes::{self, GeneTree};
use crate::model::{Model, Rho, Simulator, Weighting};
use crate::network::Network;
use crate::quartets::Taxa;
use crate::random::seeded;
use crate::search::{Rules, Search};

/// The hybrid and its two parents.
const TRIO: [&str; 3] = ["A", "B", "H"];
const FOUND: &str = "the true hybrid";

pub const BIG_TREE: Lesson = Lesson {
    name: "big-tree",
    title: "Why a big tree hides small hybrids",
    idea: "Thousands of sets repeat one chance imbalance, and outvote the few that show a real hybrid.",
    text: "H is a hybrid of A and B, and nothing else has happened. Only the sets that hold all three can show that: one for \
        each other taxon. But every set with a taxon from each of the four deep clades sees the same genes cross the same \
        edge, and so repeats the same slight imbalance that chance has left there. The paper counts all sets alike. \
        Balanced weights, which are our own, give each part of the tree one voice however many sets it has.",
    task: "Add taxa, and watch where each search puts its one reticulation. Then draw other genes.",
    question: "Would ten times as many genes cure equal weights?",
    answer: "Only for a while. Chance then gains a tenth as much, but the sets across the deep edge grow as the fourth power \
        of the taxa, so about twice as many taxa undo that.",
    knobs: &[
        Knob::new("taxa", "Taxa", Control::Stops(&[8, 12, 16, 20, 24, 28]), 8.0),
        Knob { label: "from B", ..Knob::gamma(0.25).between(0.1, 0.5) },
        Knob::new("genes", "Simulated genes", Control::Stops(&[100, 200, 500, 1000]), 500.0),
        Knob::SEED,
    ],
    stages: big_tree,
};

fn big_tree(values: &Values) -> Result<Vec<Stage>, String> {
    let (truth, across) = history(values)?;
    let (taxa, seed) = (truth.taxa(), values.whole("seed") as u64);
    let simulator = Simulator::new(&truth.root_anywhere().rooted, Rho::INDEPENDENT, |_| 1);
    let trees: Arc<[GeneTree]> =
        simulator.topologies(taxa, &mut seeded(seed, 0)).take(values.whole("genes")).collect();
    let balanced = Selection::Balanced { seed, repeated_species: false };
    let equal = best_network(&truth, &trees, Selection::ALL, Weighting::Equal)?;
    let balanced = best_network(&truth, &trees, balanced, Weighting::Balanced)?;
    let verdicts = [&equal, &balanced].map(verdict);

    // The bars are those of one set that shows the hybrid.
    let shown = Taxa::new(TRIO.into_iter().chain(["1"]));
    let small = truth.restricted(|name| shown.find(name).is_some()).map_err(|error| error.to_string())?;
    let on_shown = |tree: &GeneTree| tree.relabelled(|taxon| shown.find(taxa.name(taxon)));
    let observed = genes::count(&shown, shown.sets(), trees.iter().map(on_shown));
    let series = vec![Series::expected("Truth", &small), Series::observed("Simulated genes", &observed)];
    let drawings = vec![
        Drawing::new("Found with equal weights", equal),
        Drawing::new("Found with balanced weights", balanced),
    ];
    let stage = Stage { taxa: shown, ..Stage::new(drawings, series) }
        .read("Equal weights find", verdicts[0])
        .read("Balanced weights find", verdicts[1])
        .read("Sets that show the hybrid", (taxa.len() - TRIO.len()).to_string())
        .read("Sets across the deep edge", grouped(across));
    Ok(vec![stage])
}

/// The true network, and the number of sets that have a taxon in each of its four deep clades.
fn history(values: &Values) -> Result<(Network, usize), String> {
    let mut clades: [Vec<String>; 4] = Default::default();
    for number in 0..values.whole("taxa") - TRIO.len() {
        clades[(number + 1) % 4].push((number + 1).to_string());
    }
    let across = (clades[0].len() + TRIO.len()) * clades[1..].iter().map(Vec::len).product::<usize>();
    clades[0].push(format!("((A,(H)#H1):1.2,(B,#H1:::{}):1.2):1.5", values.get("gamma")));
    let [first, second, third, fourth] = clades.map(|members| halved(&members));
    let network = format!("(({first},{second}):0.3,{third},{fourth});").parse::<Network>();
    Ok((network.map_err(|error| error.to_string())?, across))
}

/// A symmetric tree, whose edges are so long that its members nearly always stay together.
fn halved(members: &[String]) -> String {
    match members.split_at(members.len() / 2) {
        ([], [only]) => only.clone(),
        (left, right) => format!("({},{}):2.5", halved(left), halved(right)),
    }
}

/// The best network with one reticulation. The search starts from the true major tree, to be quick.
fn best_network(
    truth: &Network,
    trees: &Arc<[GeneTree]>,
    selection: Selection,
    weighting: Weighting,
) -> Result<Network, String> {
    let dataset = Dataset::new(truth.taxa(), Source::GeneTrees(Arc::clone(trees)), selection, &mut |_| {});
    let table = Arc::clone(&dataset.map_err(|error| error.to_string())?.quartets);
    let (mut fitter, mut tree) =
        (Fitter::new(table, Model { weighting, ..Model::default() }), truth.major_tree());
    fitter.fit(&mut tree);
    let level = Search::new(&mut fitter, &Rules::default(), 1, 0, 1).from(vec![tree], None);
    level.networks().into_iter().next().ok_or("the search found no network".into())
}

/// A diamond's direction is hard to tell, so any cycle that parts the three counts as theirs.
fn verdict(found: &Network) -> &'static str {
    let of_trio = |name: &String| TRIO.contains(&name.as_str());
    let ports = found.cycles().into_iter().flat_map(|cycle| cycle.ports);
    match ports.filter(|&port| found.names_beyond(port).iter().any(of_trio)).count() {
        0 => "no reticulation",
        3 => FOUND,
        _ => "a false one",
    }
}
