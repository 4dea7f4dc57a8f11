//! Lessons on what CFs are, and on what leaves no trace in them.

use std::rc::Rc;

use super::gene_picture::History;
use super::template::Template;
use super::{Axis, Chart, Control, Drawing, Knob, Lesson, Marks, Series, Stage, Trace, Values};
use crate::figure::Point;
use crate::fit::Fitter;
use crate::model::{Model, perfect_data};
use crate::quartets::quartet_pairing;
use crate::random::seeded;

/// An address may ask for any number of further genes, and each is simulated.
const MOST_FURTHER_GENES: usize = 5000;
/// The numbers of genes at which the lesson on discordance has a step.
const GENE_COUNTS: [usize; 16] = [1, 2, 3, 5, 10, 20, 30, 50, 100, 200, 300, 500, 1000, 2000, 3000, 5000];

pub const DISCORDANCE: Lesson = Lesson {
    name: "discordance",
    title: "Gene trees disagree without gene flow",
    idea: "A short branch is enough to make genes disagree, but it does so evenly.",
    text: "Four taxa can be paired in three ways, called quartets. The share of genes that show a quartet is its \
        concordance factor (CF). Going back in time, the lineages of A and B may cross the inner branch without \
        meeting, or coalescing, and then all three quartets are equally likely. So each of the two minor CFs is ⅓·exp(−t₁), where \
        t₁ is in coalescent units: generations, divided by the number of gene copies in the population.",
    task: "Draw genes one at a time, and see whether A and B coalesce on the inner branch. Then play on to 5,000, and \
        watch the counts settle on the formula. What changes if the branch is 0 long?",
    question: "Among 20 genes you see AC | BD five times and AD | BC once. Is that gene flow?",
    answer: "Not on that evidence. The two minor CFs are equal in expectation, not in a sample: six tosses of a fair \
        coin split five to one or worse about one time in five. Set 20 genes and draw other genes a few times.",
    knobs: &[
        Knob::length(1, "inner branch", 0.8).between(0.0, 3.0),
        Knob::new("step", "Simulated genes", Control::Steps, 0.0),
        Knob::MORE,
        Knob::SEED,
    ],
    stages: discordance,
};

fn discordance(values: &Values) -> Result<Vec<Stage>, String> {
    let tree = Template::new("((A,B):{t1},C,D);", values)?;
    let (formula, inner) = (Series::expected("Formula", &tree.network), values.get("t1"));
    let history =
        History::new(&format!("(((A:0.8,B:0.8):{inner},C:{}):0.8,D:{});", 0.8 + inner, 1.6 + inner))?;
    let rng = &mut seeded(values.whole("seed") as u64, 0);

    let ends = [1.0, 10_000.0];
    let level = |cf: f64| ends.map(|genes| Point::new(genes, cf)).to_vec();
    let mut chart = Chart {
        title: "Shares so far; dashes are the formula",
        x: Axis { is_log: true, ..Axis::linear("genes", &[ends[0], 10.0, 100.0, 1000.0, ends[1]]) },
        y: Axis::linear("CF", &[0.0, 0.25, 0.5, 0.75, 1.0]),
        heat: Vec::new(),
        traces: Vec::new(),
    };
    let blank = Stage::new(vec![tree.drawing("The species tree")], Vec::new());
    for (style, quartet) in blank.quartets_of(0).into_iter().enumerate() {
        chart.traces.push(Trace::new(blank.spell(quartet), style, Marks::Joined, Vec::new()));
    }
    chart
        .traces
        .extend([0, 1].map(|quartet| Trace::new("", 2, Marks::Dashes, level(formula.cfs[0][quartet]))));

    let (mut counts, mut drawn) = ([0.0; 3], 0);
    let stage = |total: usize| {
        let genes = (drawn..total).map(|_| history.gene(rng));
        let last = genes.inspect(|gene| counts[quartet_of(history.first_pair(gene).0)] += 1.0).last();
        drawn = total;
        let gene = last.map(|gene| {
            let (pair, is_at_once) = history.first_pair(&gene);
            let story = if pair == ["A", "B"] && is_at_once { "coalesce on" } else { "fail to coalesce on" };
            let quartet = blank.spell(blank.quartets_of(0)[quartet_of(pair)]);
            let caption = format!("Gene {total}: A and B {story} the inner branch. It shows {quartet}.");
            (caption, Rc::new(history.picture(&gene, &[("t₁", ["A", "B"])])))
        });
        for (quartet, count) in counts.iter().enumerate() {
            chart.traces[quartet].points.push(Point::new(total as f64, *count / total as f64));
        }
        let simulated =
            Series { name: "Simulated genes", cfs: vec![counts.map(|count| count / total as f64)] };
        Stage {
            series: vec![formula.clone(), simulated],
            step: total.to_string(),
            chart: Some(chart.clone()),
            gene,
            ..blank.clone()
        }
        .read("Genes with each quartet", format!("{}, {}, {}", counts[0], counts[1], counts[2]))
        .read("Each minor CF, by the formula", format!("{:.3}", formula.cfs[0][1]))
    };
    Ok(GENE_COUNTS.map(|genes| genes + values.whole("more").min(MOST_FURTHER_GENES)).map(stage).into())
}

/// The first two of A, B, C and D to coalesce decide the quartet.
fn quartet_of(pair: [&str; 2]) -> usize {
    let [first, second] = pair.map(|name| usize::from(name.as_bytes()[0] - b'A'));
    quartet_pairing(first, second)
}

pub const HYBRID: Lesson = Lesson {
    name: "hybrid",
    title: "A hybrid breaks the symmetry",
    idea: "Gene flow makes the two minor CFs unequal, which no tree can do.",
    text: "B has two parents. A share γ of its genes came from the side of A, and the rest from the side of C. Each gene \
        follows one of the two trees, so the network's CFs are a mixture of theirs. The simplex shows three CFs as one point. \
        Every tree lies on one of the three lines from its centre. A mixture of two trees lies between the lines, where no tree can be.",
    task: "Draw genes one at a time, and watch B choose a parent. Then move γ from one end to the other, and follow \
        the point in the simplex.",
    question: "Can a network with γ = 0.5 have the CFs of a tree?",
    answer: "Yes, if t₁ or t₂ is 0. One of its two trees is then a star, at the centre, and the mixture stays on the \
        other tree's line. Gene flow shows only when the two parents have had time to differ from the rest.",
    knobs: &[
        Knob::gamma(0.3).between(0.0, 1.0),
        Knob::length(1, "on the side of A", 1.5).between(0.0, 3.0),
        Knob::length(2, "on the side of C", 1.5).between(0.0, 3.0),
        Knob::MORE,
    ],
    stages: hybrid,
};

fn hybrid(values: &Values) -> Result<Vec<Stage>, String> {
    let network = Template::new("((A,#H1:::{gamma}):{t1},(C,(B)#H1):{t2},D);", values)?;
    let with_a = Template::new("((A,B):{t1},C,D);", values)?;
    let with_c = Template::new("((B,C):{t2},A,D);", values)?;
    let percent = 100.0 * values.get("gamma");
    let drawings = vec![
        network.drawing("The network"),
        with_a.drawing(format!("{percent:.0}% of genes: B with A")),
        with_c.drawing(format!("{:.0}% of genes: B with C", 100.0 - percent)),
    ];
    let sources = [("Network", &network), ("B with A", &with_a), ("B with C", &with_c)];
    let series = sources.map(|(name, source)| Series::expected(name, &source.network));
    let mut cfs = series[0].cfs[0];
    cfs.sort_by(f64::total_cmp);
    let stage = Stage { is_mixture: true, ..Stage::new(drawings, series.into()) };
    Ok(vec![
        choose_parents(stage, values)?
            .read("Gap between the two minor CFs", format!("{:.3}", cfs[1] - cfs[0])),
    ])
}

/// Draws some genes in the hybrid's network, and shows the last.
fn choose_parents(stage: Stage, values: &Values) -> Result<Stage, String> {
    let [gamma, t1, t2] = ["gamma", "t1", "t2"].map(|key| values.get(key));
    // The ages of the two parents' splits, which put the top of the cycle at one age by either way.
    let [left, right] = [t1, t2].map(|side| 1.6 + t1.max(t2) - side);
    let history = History::new(&format!(
        "(((A:{left},#H1:{}::{gamma}):{t1},(C:{right},(B:0.7)#H1:{}):{t2}):0.8,D:{});",
        left - 0.7,
        right - 0.7,
        left + t1 + 0.8
    ))?;
    let (rng, count, mut to_a) = (&mut seeded(1, 0), 1 + values.whole("more").min(MOST_FURTHER_GENES), 0);
    let takes_a = |gene: &_| history.passes_parent_of(gene, "B", "A");
    let last =
        (0..count).map(|_| history.gene(rng)).inspect(|gene| to_a += usize::from(takes_a(gene))).last();
    let gene = last.map(|gene| {
        let quartet = stage.spell(stage.quartets_of(0)[quartet_of(history.first_pair(&gene).0)]);
        let side = if takes_a(&gene) { "A" } else { "C" };
        let picture = history.picture(&gene, &[("t₁", ["A", "B"]), ("t₂", ["B", "C"])]);
        (format!("Gene {count}: B takes the side of {side}. It shows {quartet}."), Rc::new(picture))
    });
    Ok(Stage { gene, ..stage }.read("Genes in which B took the side of A", format!("{to_a} of {count}")))
}

pub const HIDDEN_CYCLES: Lesson = Lesson {
    name: "hidden-cycles",
    title: "Cycles that cannot be seen",
    idea: "A 2-cycle, and a triangle with a single taxon at two of its nodes, have the very same CFs as a tree.",
    text: "In a 2-cycle, a population splits and joins up again. In this bad triangle, B takes genes from its own sister. \
        Either way, both routes lead to the same tree, so all that changes is how often lineages meet. The tree beside \
        the network is fitted to the network's CFs as you move the sliders. It matches every one, by changing one length.",
    task: "Make the tree fail if you can, with any γ and any lengths. Watch which of its lengths takes up the change.",
    question: "A search finds no reticulation between two sister species. Did they not exchange genes?",
    answer: "You cannot tell. With one individual of each, that gene flow is a bad triangle, and no number of genes will \
        show it in the CFs. Sample two individuals of each species and count the sets that have a species twice, and it \
        becomes a good triangle.",
    knobs: &[
        Knob::new("cycle", "Cycle", Control::Choice(&["2-cycle", "Bad triangle"]), 0.0),
        Knob::gamma(0.3),
        Knob::length(1, "on the cycle", 1.0),
        Knob::length(2, "beside the cycle", 0.4),
        Knob::SET,
    ],
    stages: hidden_cycles,
};

fn hidden_cycles(values: &Values) -> Result<Vec<Stage>, String> {
    let (caption, newick) = match values.whole("cycle") {
        0 => ("A 2-cycle", "((((A,B):0.2)#H1:{t1},#H1:0.5::{gamma}):{t2},C,(D,E):1);"),
        _ => ("A bad triangle", "(((A,#H1:::{gamma}):{t1},(B)#H1):{t2},C,(D,E):1);"),
    };
    let cycle = Template::new(newick, values)?;
    let mut tree = cycle.network.major_tree();
    Fitter::new(perfect_data(&cycle.network).into(), Model::default()).fit(&mut tree);
    let inner = tree.outgroup_edge(&["A", "B"]).ok().and_then(|edge| tree.length(edge)).unwrap_or(0.0);
    let series = vec![Series::expected("Network", &cycle.network), Series::expected("Tree", &tree)];
    let drawings = vec![
        cycle.drawing(caption).with_lengths(),
        Drawing::new("The tree with its CFs", tree).with_lengths(),
    ];
    let stage = Stage::new(drawings, series).read("The tree's branch to A and B", format!("{inner:.3}"));
    Ok(vec![stage.read_distance("Largest difference in any CF")])
}
