//! The sandbox: a lesson in which the reader builds any one cycle, or pastes any network.

use super::template::Template;
use super::{Control, Drawing, Knob, Lesson, Series, Stage, Values};
use crate::assess::{caveat_of, reticulations};
use crate::fit::Coverage;
use crate::formats::newick;
use crate::formats::wording::listed;
use crate::model::{DEFAULT_LENGTH, Rho, Simulator};
use crate::network::Network;
use crate::random::seeded;

/// The Jacobian has a row for every CF, so its rank takes too long beyond this.
const MOST_TAXA: usize = 24;
/// The number of taxa behind each port of the cycle, going round from the hybrid.
const PORTS: [Knob; 6] = [
    port("n0", "Taxa below the hybrid", 1.0),
    port("n1", "Taxa at the donor", 1.0),
    port("n2", "Taxa at port 2", 2.0),
    port("n3", "Taxa at port 3", 1.0),
    port("n4", "Taxa at port 4", 1.0),
    port("n5", "Taxa at port 5", 1.0),
];
const SIZE: Knob = Knob::new("size", "Size of the cycle", Control::Stops(&[2, 3, 4, 5, 6]), 4.0);
const GAMMA: Knob = Knob::gamma(0.3);
const CYCLE_LENGTH: Knob = Knob { symbol: "", ..Knob::length(1, "Edges of the cycle", 1.0) };
const OTHER_LENGTH: Knob = Knob { symbol: "", ..Knob::length(2, "Other inner edges", 0.6) };

const fn port(key: &'static str, label: &'static str, start: f64) -> Knob {
    Knob::new(key, label, Control::Stops(&[1, 2, 3]), start)
}

pub const SANDBOX: Lesson = Lesson {
    name: "sandbox",
    title: "Sandbox",
    idea: "Build any cycle, or paste a network, and see how much of it quartets can tell.",
    text: "Put one or more taxa behind each port, or node, of a cycle. Its rank counts the combinations of parameters \
        that the CFs determine. Where it is less than the number of parameters, some cannot be known.",
    task: "Turn a bad diamond into a good one by adding one taxon. Then send its genes to Analyse: is it found?",
    question: "What is the smallest cycle whose parameters can all be known with one taxon at each port?",
    answer: "A cycle of five. With four, the rank is 2 for 3 parameters.",
    knobs: &[
        SIZE,
        PORTS[0],
        PORTS[1],
        PORTS[2],
        PORTS[3],
        PORTS[4],
        PORTS[5],
        GAMMA,
        CYCLE_LENGTH,
        OTHER_LENGTH,
        Knob::SET,
        Knob::new("genes", "Genes to send", Control::Stops(&[30, 100, 300, 1000, 3000]), 300.0),
    ],
    stages: sandbox,
};

/// Whether one of the sandbox's knobs does nothing at present.
pub fn is_idle(knob: &Knob, values: &Values) -> bool {
    match values.newick.trim() {
        "" => PORTS[values.whole("size")..].contains(knob),
        _ => PORTS.contains(knob) || [SIZE, GAMMA, CYCLE_LENGTH, OTHER_LENGTH].contains(knob),
    }
}

fn sandbox(values: &Values) -> Result<Vec<Stage>, String> {
    let drawing = if values.newick.trim().is_empty() { built(values)? } else { pasted(&values.newick)? };

    let found = reticulations(&drawing.network, &Coverage::default());
    let series = vec![Series::expected("Network", &drawing.network)];
    let mut stage = Stage::new(vec![drawing], series);
    let shapes: Vec<&str> = found.iter().map(|reticulation| reticulation.shape.name()).collect();
    stage =
        stage.read("Shape", if shapes.is_empty() { "tree".into() } else { shapes.join(", ") }).read_rank();
    let colours = stage.drawings[0].options.colouring.of(&stage.drawings[0].network);
    for own in &found {
        let verdict = match stage.idle_hybrids.contains(&own.hybrid) {
            true => "At these values γ changes no CF, so nothing can be known of it.",
            false => caveat_of(own.shape),
        };
        let words = format!("Into {}, a {}. {verdict}", listed(&own.recipient), own.shape.name());
        stage.verdicts.push((colours[&own.hybrid], words));
    }
    Ok(vec![stage])
}

/// The cycle that the knobs describe. Its taxa are named A, B, C, … from the hybrid round.
fn built(values: &Values) -> Result<Drawing, String> {
    let mut names = ('A'..='Z').map(String::from);
    let mut clade = |port: &Knob| {
        let taxa = names.by_ref().take(values.whole(port.key));
        taxa.reduce(|clade, taxon| format!("({clade},{taxon}):{{t2}}")).unwrap_or_default()
    };
    let clades: Vec<String> = PORTS[..values.whole("size")].iter().map(&mut clade).collect();
    if names.next().is_some_and(|unused| unused.as_str() < "E") {
        return Err("A quartet needs four taxa. Put more behind a port, or make the cycle larger.".into());
    }
    let (last, minor) = (&clades[clades.len() - 1], "#H1:{t1}::{gamma}".to_owned());
    let side =
        clades[1..clades.len() - 1].iter().fold(minor, |side, clade| format!("({side},{clade}):{{t1}}"));
    let cycle = Template::new(&format!("({side},({})#H1:{{t1}},{last});", clades[0]), values)?;
    let mut drawing = cycle.drawing("");
    let ring = drawing.mould.cycles().swap_remove(0);
    drawing.knobs.extend(PORTS.iter().zip(ring.ports).map(|(knob, port)| (knob.key, port)));
    drawing.knobs.extend(ring.edges.into_iter().map(|edge| ("size", edge)));
    Ok(drawing)
}

fn pasted(text: &str) -> Result<Drawing, String> {
    // SNaQ writes the score after the network.
    let text = text.split_once("; -Ploglik").map_or(text.to_owned(), |(network, _)| format!("{network};"));
    let mut network: Network =
        text.parse().map_err(|error| format!("That network cannot be read: {error}"))?;
    let taxa = network.taxa().len();
    if taxa > MOST_TAXA {
        return Err(format!("The sandbox takes up to {MOST_TAXA} taxa, and this network has {taxa}."));
    }
    for edge in network.edges().collect::<Vec<_>>() {
        network.set_length(edge, network.length(edge).or(Some(DEFAULT_LENGTH)));
    }
    Ok(Drawing::new(format!("Your network. An edge with no length counts as {DEFAULT_LENGTH}."), network))
}

/// Gene trees in Newick, one to a line.
pub fn simulated_genes(network: &Network, genes: usize, seed: u64) -> String {
    let (simulator, rng) =
        (Simulator::new(&network.root_anywhere().rooted, Rho::INDEPENDENT, |_| 1), &mut seeded(seed, 0));
    (0..genes).map(|_| newick::write(&simulator.rooted_gene(rng)) + "\n").collect()
}
