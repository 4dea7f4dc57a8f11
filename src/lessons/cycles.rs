//! Lessons on the small cycles that can be detected, and on how much of each can be known.

use super::landscape::{heat_map, pinned_at_zero};
use super::template::Template;
use super::{Control, Knob, Lesson, Marks, Series, Stage, Trace, Values};
use crate::figure::Point;
use crate::fit::Fitter;
use crate::model::{Bounds, Model, Ridge, Shape, perfect_data};
use crate::network::Network;

/// This knob slides from the lowest γ that keeps the CFs, at −1, through the γ that the other knobs set, at
/// 0, to the highest, at 1.
const RIDGE: Knob = Knob::new("ridge", "Along the ridge", Control::Slider(-1.0, 1.0), 0.0);

const DIAMOND_KNOBS: [Knob; 3] =
    [Knob::gamma(0.3), Knob::length(1, "on the side of A", 1.0), Knob::length(2, "on the side of C", 0.7)];

pub const GOOD_TRIANGLE: Lesson = Lesson {
    name: "good-triangle",
    title: "The good triangle",
    idea: "It can be detected, but it has one parameter too many.",
    text: "Each node of a cycle is a port, behind which lie some taxa. With two behind each port, a triangle has CFs \
        that no tree can match. But it has seven parameters, γ and six lengths, and the CFs determine only six \
        combinations of them: its rank is six. So a whole line of networks, a ridge, fits \
        equally well. Along it, a change in γ is made up for exactly by changes in the lengths.",
    task: "Slide along the ridge: the numbers on the second network move, and no CF does. Then move γ alone, and they do.",
    question: "Would a million genes tell you where on the ridge the truth lies?",
    answer: "No. More genes make the CFs more exact, and these networks have exactly the same CFs. Quartweave reports \
        one point of the ridge, and marks its values with †.",
    knobs: &[
        RIDGE,
        Knob::gamma(0.3),
        Knob::length(1, "between parents", 1.5).between(0.2, 3.0),
        Knob::length(2, "below the hybrid", 0.5),
        Knob::SET,
    ],
    stages: good_triangle,
};

fn good_triangle(values: &Values) -> Result<Vec<Stage>, String> {
    let newick = "(((A,B):1,#H1:1::{gamma}):{t1},((C,D):{t2})#H1:1,(E,F):1);";
    let triangle = Template::new(newick, values)?;
    let tree_score = fitter(&triangle.network).fit(&mut triangle.network.major_tree());
    let stage = Slide::new(&triangle, Shape::GoodTriangle, values)?.stage(&triangle);
    Ok(vec![stage.read("Misfit of a tree", format!("{tree_score:.3}"))])
}

pub const GOOD_DIAMOND: Lesson = Lesson {
    name: "good-diamond",
    title: "The good diamond",
    idea: "Every parameter can be known: only one point fits.",
    text: "A cycle of four is a diamond. This one has two taxa, A and E, beside the hybrid. Take its CFs as the data, and \
        score other values against them: the pseudo-deviance is 0 for a perfect fit, and grows with the misfit. The map \
        tries every γ and t₁, retuning only t₂ to make up for γ. Only one point fits, so there is no ridge. Every larger cycle is like this too.",
    task: "Move γ and t₁, and watch that point follow. The fitted network knows only the CFs: can you make it \
        miss your values?",
    question: "Why does a second taxon beside the hybrid help?",
    answer: "It adds sets in which A and E are a pair. Their CFs depend on t₁ and on γ in other combinations than the sets \
        with one taxon at each port do, and that is enough to tell the two apart.",
    // With a shorter t1 the score is too flat for a fit to find its lowest point.
    knobs: &[DIAMOND_KNOBS[0], DIAMOND_KNOBS[1].between(0.2, 3.0), DIAMOND_KNOBS[2], Knob::SET],
    stages: good_diamond,
};

fn good_diamond(values: &Values) -> Result<Vec<Stage>, String> {
    let diamond = Template::new("(((A,E):0.3,#H1:::{gamma}):{t1},(C,(B)#H1):{t2},D);", values)?;
    let [gamma, side] = [diamond.edge("gamma")?, diamond.edge("t1")?];
    let mut fitted = diamond.network.clone();
    diamond.network.edges().for_each(|edge| fitted.set_length(edge, None));
    fitted.set_gamma(gamma, 0.5);
    fitter(&diamond.network).fit_afresh(&mut fitted);
    let [fitted_gamma, fitted_side] =
        [fitted.gamma(gamma), fitted.length(side)].map(Option::unwrap_or_default);
    let series = vec![Series::expected("Your values", &diamond.network), Series::expected("Fitted", &fitted)];
    let fit = diamond.variant("Fitted to its CFs, from scratch", fitted).with_lengths();
    let stage = Stage::new(vec![diamond.drawing("Your values").with_lengths(), fit], series);
    let stage = Stage { chart: Some(heat_map(&diamond, values)?), ..stage }.read_rank();
    Ok(vec![
        stage.read("Fitted γ", format!("{fitted_gamma:.3}")).read("Fitted t₁", format!("{fitted_side:.3}")),
    ])
}

pub const BAD_DIAMOND_1: Lesson = Lesson {
    name: "bad-diamond-1",
    title: "Bad diamond I",
    idea: "It has a ridge, and γ is known only within a range.",
    text: "Now the second taxon, E, is opposite the hybrid, and tells nothing new about the cycle. The CFs know only \
        x = γ(1\u{a0}−\u{a0}exp(−t₁)) and y = (1\u{a0}−\u{a0}γ)(1\u{a0}−\u{a0}exp(−t₂)). \
        A little gene flow along a long branch looks just like much \
        gene flow along a short one. The one point that fitted has become a ridge, and γ may be anything from x to 1\u{a0}−\u{a0}y.",
    task: "Slide along the ridge, and watch the ring run along it in the map. Then lengthen t₁ and t₂, and see the range close.",
    question: "A program reports γ = 0.35 for a bad diamond I. What should the paper say?",
    answer: "The range. The single number is a convention, x / (x + y), which makes the two lengths equal. If the range \
        includes 0.5, the data do not even say which parent gave more.",
    knobs: &[RIDGE, DIAMOND_KNOBS[0], DIAMOND_KNOBS[1], DIAMOND_KNOBS[2], Knob::SET],
    stages: bad_diamond_1,
};

fn bad_diamond_1(values: &Values) -> Result<Vec<Stage>, String> {
    let diamond = Template::new("((A,#H1:::{gamma}):{t1},(C,(B)#H1):{t2},(D,E):0.3);", values)?;
    let slide = Slide::new(&diamond, Shape::BadDiamondI, values)?;
    let mut chart = heat_map(&diamond, values)?;
    let place = Point::new(slide.gamma, slide.network.length(diamond.edge("t1")?).unwrap_or(0.0));
    chart.traces.push(Trace::new("Along the ridge", 1, Marks::Symbols, vec![place]));
    // A bad diamond I's γ ranges from x to 1 − y, where x and y are all that the CFs determine.
    let invariants = format!("{:.3}, {:.3}", slide.range.low, 1.0 - slide.range.high);
    Ok(vec![Stage { chart: Some(chart), ..slide.stage(&diamond) }.read("x, y", invariants)])
}

pub const BAD_DIAMOND_2: Lesson = Lesson {
    name: "bad-diamond-2",
    title: "Bad diamond II",
    idea: "It has a ridge too, and pinning an edge at 0 can lose fit.",
    text: "Here the two taxa are below the hybrid. Their lineages may meet on t₁, or later on a hybrid edge, and the CFs \
        cannot quite tell which: six parameters, five combinations. A simple way out is to pin t₁ at 0. That is harmless \
        as long as the ridge reaches t₁ = 0. When it does not, the pinned network fits worse than the truth.",
    task: "Slide along the ridge, and watch t₁. Then lengthen t₁ to 2, and see the pinned network's score leave 0.",
    question: "Why can longer hybrid edges not stand in for a long t₁?",
    answer: "Two lineages that reach the hybrid apart may take different parents, and then cannot meet on a hybrid edge, \
        however long it is. Only t₁ can make that rare. So Quartweave fits t₁ freely, and reports the point of the ridge \
        where it is shortest.",
    knobs: &[
        RIDGE,
        Knob::gamma(0.3).between(0.05, 0.95),
        Knob::length(1, "below the hybrid", 0.1).between(0.0, 3.0),
        Knob::length(2, "each hybrid edge", 0.5),
        Knob::SET,
    ],
    stages: bad_diamond_2,
};

fn bad_diamond_2(values: &Values) -> Result<Vec<Stage>, String> {
    let diamond = Template::new("((A,#H1:{t2}::{gamma}):1,(C,((D,E):{t1})#H1:{t2}):1,B);", values)?;
    let slide = Slide::new(&diamond, Shape::BadDiamondII, values)?;
    let (pinned, score) = pinned_at_zero(&diamond.network, &slide.ridge, diamond.edge("t1")?);
    let mut stage = slide.stage(&diamond).read("Score with t₁ pinned at 0", format!("{score:.2}"));
    stage.series.push(Series::expected("Pinned", &pinned));
    stage.drawings.push(diamond.variant("The best with t₁ = 0", pinned).with_lengths());
    Ok(vec![stage])
}

/// A fitter whose data are exactly the CFs that `truth` expects.
fn fitter(truth: &Network) -> Fitter {
    Fitter::new(perfect_data(truth).into(), Model::default())
}

/// The point of a ridge that its knob has chosen.
struct Slide {
    ridge: Ridge,
    network: Network,
    /// The γ of the edge that the knob for γ sets, which may be the major one.
    gamma: f64,
    /// The range of that γ along the ridge.
    range: Bounds,
}

impl Slide {
    fn new(template: &Template, shape: Shape, values: &Values) -> Result<Self, String> {
        let (start, edge, cycle) =
            (&template.network, template.edge("gamma")?, &template.network.cycles()[0]);
        let ridge = Ridge::of(start, cycle, shape).ok_or("this cycle has no ridge")?;
        let is_minor = start.edge(cycle.edges[0]) == edge;
        let mirror = |gamma: f64| if is_minor { gamma } else { 1.0 - gamma };
        let range = if is_minor { ridge.gamma_range() } else { ridge.gamma_range().complement() };
        let (from, along) = (values.get("gamma"), values.get("ridge"));
        let end = if along > 0.0 { range.high } else { range.low };
        // The knob stops just short of the ridge's end, where some length has no bound.
        let gamma = from + 0.99 * along.abs() * (end - from);
        let network = ridge.slide(start, mirror(gamma)).unwrap_or_else(|| start.clone());
        Ok(Self { gamma: network.gamma(edge).unwrap_or(from), ridge, network, range })
    }

    fn stage(self, template: &Template) -> Stage {
        let series = vec![
            Series::expected("Your values", &template.network),
            Series::expected("Along the ridge", &self.network),
        ];
        let mut slid = template.variant("Along the ridge", self.network).with_lengths();
        let moved = slid.network.cycles().into_iter().flat_map(|cycle| cycle.edges);
        slid.knobs.extend(moved.map(|edge| (RIDGE.key, edge)));
        Stage::new(vec![template.drawing("Your values").with_lengths(), slid], series)
            .read_rank()
            .read("γ along the ridge", format!("{:.3}", self.gamma))
            .read("Range of γ", format!("{:.3} to {:.3}", self.range.low, self.range.high))
            .read_distance("Largest change in any CF")
    }
}
