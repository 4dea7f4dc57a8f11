//! The lesson on what a level-1 search cannot find.

use super::scan::{MOST_RETICULATIONS, scan, verdict};
use super::template::Template;
use super::{Axis, Chart, Control, Drawing, Knob, Lesson, Marks, Series, Stage, Trace, Values};
use crate::figure::Point;
use crate::fit::Fitter;
use crate::model::{Model, perfect_data};
use crate::search::{Rules, Scored, Space};

pub const OVERLAPS: Lesson = Lesson {
    name: "overlaps",
    title: "When cycles overlap",
    idea: "A level-1 curve can flatten too early, because the first cycle has used up the room.",
    text: "In the truth, the cycles into C and into H share an edge. A level-1 network allows no such thing. So once it has \
        the first cycle, it must put the second somewhere that is wrong, and then it has no room for a third. Its curve \
        flattens, as if nothing were left to find, although these CFs are exact and the truth scores 0. In a galled \
        network cycles may overlap.",
    task: "Step through h among level-1 networks, and see where the second arrow goes. Turn to galled ones. Then move the \
        donor, so that the cycles lie apart, and compare the two curves.",
    question: "With real data no score is 0. How can you tell that a curve has flattened too early?",
    answer: "Not from its shape. Try a reticulation that overlaps another, and see whether it gains more than chance would. \
        Analyse does that after every level-1 search, and warns you; with nothing set, it lets cycles overlap. The test of fit also rejects such a network.",
    knobs: &[
        Knob::new("networks", "Networks", Control::Choice(&["Level-1", "Galled"]), 0.0),
        Knob::new("step", "Reticulations, h", Control::Steps, 2.0),
        Knob::new("apart", "Donor of H", Control::Choice(&["Cycles overlap", "Cycles apart"]), 0.0),
        Knob { symbol: "γ₁", label: "into C", ..Knob::gamma(0.35).between(0.05, 0.5) },
        Knob { key: "gamma2", symbol: "γ₂", label: "into H", ..Knob::gamma(0.3).between(0.05, 0.5) },
        Knob::SET,
    ],
    stages: overlaps,
};

fn overlaps(values: &Values) -> Result<Vec<Stage>, String> {
    let [overlapping, apart] = [
        "((A,(B,(C)#H1):1):1,(((D,#H1:::{gamma}):1,(E,#H2:::{gamma2}):1):1.2,(F,(G,(H)#H2):1):1):0.8,I);",
        "((A,(B,(C)#H1):1):1,(((D,#H1:::{gamma}):1,E):1.2,((F,#H2:::{gamma2}):1,(G,(H)#H2):1):1):0.8,I);",
    ];
    let newick = if values.whole("apart") == 0 { overlapping } else { apart };
    let truth = Template::new(newick, values)?;
    let mut fitter = Fitter::new(perfect_data(&truth.network).into(), Model::default());
    let scans = Space::ALL.map(|space| scan(&mut fitter, &Rules { space, ..Rules::default() }, 1, None));
    let [level_1, galled] = &scans;
    let curve =
        |scan: &[Scored]| scan.iter().enumerate().map(|(h, best)| Point::new(h as f64, best.score)).collect();
    let chart = Chart {
        title: "The best score for each h",
        x: Axis::up_to("reticulations, h", MOST_RETICULATIONS as f64),
        y: Axis::up_to("score", level_1[0].score),
        heat: Vec::new(),
        traces: vec![
            Trace::new("Galled", 0, Marks::Joined, curve(galled)),
            Trace::new("Level-1", 1, Marks::Joined, curve(level_1)),
        ],
    };
    let chosen = values.whole("networks");
    let stage = |(h, best): (usize, &Scored)| {
        let caption = format!("The best {} network at h = {h}", Space::ALL[chosen].name());
        let drawings = vec![truth.drawing("The truth"), Drawing::new(caption, best.network.clone())];
        let series =
            vec![Series::expected("Truth", &truth.network), Series::expected("Found", &best.network)];
        Stage { step: h.to_string(), chart: Some(chart.clone()), ..Stage::new(drawings, series) }
            .read("Score", format!("{:.1}", best.score))
            .read("Reticulations found", best.network.h().to_string())
            .read("Against the truth", verdict(&truth.network, &best.network))
    };
    Ok(scans[chosen].iter().enumerate().map(stage).collect())
}
