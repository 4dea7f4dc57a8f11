//! The pseudo-deviance against h: the best score, every run's, the gains, and the suggested h.
//! A galled scan also shows the level-1 scan that it holds.

use std::rc::Rc;

use wasm_bindgen::JsCast;
use web_sys::{Element, SvgElement};
use yew::prelude::*;

use crate::widgets::{FigureFiles, Term, arrow_step, filtered};
use crate::workbench::{Action, BenchProps};
use quartweave::analysis::Fit;
use quartweave::figure::plots::{Scores, tick_text};
use quartweave::formats::wording::{counted, grouped};
use quartweave::report::{Report, Verdict};
use quartweave::search::Space;

/// The size of the plot with its labels, and then the edges of the area in which scores are drawn.
const WIDTH: f64 = 320.0;
const HEIGHT: f64 = 186.0;
const LEFT: f64 = 52.0;
const TOP: f64 = 16.0;
const BOTTOM: f64 = 144.0;
/// With more values of h than this, their gains do not fit beneath them.
const MOST_LABELLED: usize = 7;

#[function_component]
pub fn ScorePlot(BenchProps { bench }: &BenchProps) -> Html {
    let (pointed, plot) = (use_state_eq(|| None), use_node_ref());
    let (Some(report), Some(chosen)) = (&bench.report, bench.fit()) else { return Html::default() };
    let verdict = bench.verdict().filter(|_| report.look_ahead.is_none());
    let scores = Rc::new(scores(report, verdict));
    let (fits, level_1) = (&report.fits, &scores.level_1);
    let frame = Frame { hmax: report.settings.effort.hmax, ticks: scores.ticks() };
    let printed = Rc::clone(&scores);

    let (choose, h, last) = (bench.on(Action::ChooseH), chosen.h, fits.len() - 1);
    let node = plot.clone();
    let onkeydown = filtered(&choose, move |event: KeyboardEvent| {
        let next = arrow_step(&event, h, last)?;
        let point = node.cast::<Element>()?.query_selector(&format!("[data-h='{next}']")).ok()??;
        point.unchecked_into::<SvgElement>().focus().ok();
        Some(next)
    });
    let best_point = |fit: &Fit| {
        let (h, is_chosen, pointed) = (fit.h, fit.h == chosen.h, pointed.setter());
        html! {
            <g transform={format!("translate({} {})", frame.x(h as f64), frame.y(fit.score))}
                data-h={h.to_string()} data-score={fit.score.to_string()}
                role="radio" aria-checked={is_chosen.to_string()}
                tabindex={if is_chosen { "0" } else { "-1" }}
                onclick={choose.reform(move |_| h)} onpointerenter={move |_| pointed.set(Some(h))}>
                <title>{ describe(fits, level_1, h) }</title>
                <circle r={frame.reach().to_string()} fill="transparent" />
                <circle r="4.5" class={classes!("best", (!fit.complete).then_some("unfinished"))} />
            </g>
        }
    };
    let leave = pointed.setter();
    html! {
        <section class="card stack" aria-label="Scores">
            <h2 class="eyebrow">{ Term::Score.link("Pseudo-deviance") }{ " by " }<var>{ Term::H.link("h") }</var></h2>
            <svg ref={plot} class="plot scores" viewBox={format!("0 0 {WIDTH} {HEIGHT}")} role="radiogroup" aria-label="Network to show"
                {onkeydown} onpointerleave={move |_| leave.set(None)}>
                <g aria-hidden="true">
                    { verdict.map(|verdict| frame.heuristic(verdict)) }
                    { frame.axes(fits) }
                    if !level_1.is_empty() { { frame.level_1_curve(level_1) } }
                    { frame.curve_and_runs(&scores) }
                </g>
                <g>{ for fits.iter().map(best_point) }</g>
            </svg>
            if !level_1.is_empty() {
                <p class="hint row curve-key"><span class="galled">{ "galled" }</span><span>{ "level-1" }</span></p>
            }
            <p class="hint row plot-key">
                if !report.is_local() { <span class="run">{ "each run" }</span> }
                if scores.tail.is_some() { <span class="tail">{ "the slow fall that chance gives" }</span> }
            </p>
            <p class="hint readout">{ describe(fits, level_1, pointed.filter(|&h| h <= last).unwrap_or(h)) }</p>
            <FigureFiles subject="the plot of scores" stem={format!("{}-scores", bench.stem())} width={bench.style().print_width}
                scene={move |_| Rc::new(printed.scene())} />
        </section>
    }
}

fn scores(report: &Report, verdict: Option<&Verdict>) -> Scores {
    let Report { fits, settings, .. } = report;
    let is_galled = settings.constraints.networks != Space::Level1;
    Scores {
        networks: settings.constraints.networks.name(),
        best: fits.iter().map(|fit| fit.score).collect(),
        runs: fits.iter().map(Fit::run_scores).collect(),
        level_1: fits.iter().map_while(|fit| fit.level_1_score.filter(|_| is_galled)).collect(),
        suggested: verdict.and_then(|verdict| verdict.h),
        tail: verdict.and_then(|verdict| verdict.suggestion.tail),
    }
}

fn gain(fits: &[Fit], h: usize) -> Option<f64> {
    Some(fits.get(h.checked_sub(1)?)?.score - fits.get(h)?.score)
}

fn describe(fits: &[Fit], level_1: &[f64], h: usize) -> String {
    let Fit { score, groups, network, .. } = &fits[h];
    let gain = gain(fits, h).map(|gain| format!(", a gain of {gain:.2}")).unwrap_or_default();
    let runs: usize = groups.iter().map(|group| group.runs.len()).sum();
    let best = groups.first().filter(|_| network.h() == h && runs > 1);
    let agreement = best.map(|best| format!("\nFound by {} of {}.", best.runs.len(), counted(runs, "run")));
    let level_1 = level_1.get(h).map(|score| format!(" Level-1: {score:.2}.")).unwrap_or_default();
    format!("h = {h}: {score:.2}{gain}.{}{level_1}", agreement.unwrap_or_default())
}

/// Where scores and values of h lie in the plot.
struct Frame {
    hmax: usize,
    /// Round scores, from the bottom of the plot to its top.
    ticks: Vec<f64>,
}

impl Frame {
    fn across(&self, h: f64) -> f64 {
        LEFT + (WIDTH - LEFT) * (h + 0.5) / (self.hmax + 1) as f64
    }

    /// How far from a point a click counts, short of its neighbours.
    fn reach(&self) -> f64 {
        (self.across(0.0) - LEFT).min(13.0)
    }

    fn x(&self, h: f64) -> String {
        format!("{:.1}", self.across(h))
    }

    fn y(&self, score: f64) -> String {
        let (low, high) = (self.ticks[0], self.ticks[self.ticks.len() - 1]);
        format!("{:.1}", BOTTOM - (BOTTOM - TOP) * (score - low) / (high - low))
    }

    fn axes(&self, fits: &[Fit]) -> Html {
        let text = |class: &'static str, x: String, y: String, text: String| html! { <text {class} {x} {y}>{ text }</text> };
        let [margin, h_row, gain_row] =
            [LEFT - 6.0, BOTTOM + 17.0, BOTTOM + 34.0].map(|place| place.to_string());
        let ticks = self.ticks.iter().map(|&score| {
            let line = html! { <path class="grid" d={format!("M{LEFT} {}H{WIDTH}", self.y(score))} /> };
            html! { <>{ line }{ text("end", margin.clone(), self.y(score), tick_text(score)) }</> }
        });
        let values = (0..=self.hmax).step_by(self.hmax / 12 + 1);
        let values = values.map(|h| text("strong", self.x(h as f64), h_row.clone(), h.to_string()));
        let gains = (1..fits.len()).filter_map(|h| {
            let gain = gain(fits, h)?;
            let label = if gain < 99.95 { format!("{gain:.1}") } else { grouped(gain.round()) };
            Some(text("", self.x(h as f64), gain_row.clone(), label))
        });
        html! {
            <>
                { for ticks }
                { text("end strong", margin.clone(), h_row.clone(), "h".into()) }
                { for values }
                if self.hmax <= MOST_LABELLED {
                    { text("end", margin.clone(), gain_row.clone(), "gain".into()) }
                    { for gains }
                }
            </>
        }
    }

    /// A band at the suggested h, and the line through the slow tail.
    fn heuristic(&self, verdict: &Verdict) -> Html {
        let line = verdict.suggestion.tail.map(|[start, slope]| {
            let [from, to] =
                [0.0, self.hmax as f64].map(|h| format!("{} {}", self.x(h), self.y(start + slope * h)));
            html! { <path class="tail" d={format!("M{from}L{to}")} /> }
        });
        let band = verdict.h.map(|h| {
            let middle = self.across(h as f64);
            html! {
                <>
                    <path class="band" d={format!("M{middle} {TOP}V{}", BOTTOM + 25.0)} />
                    <text class="suggested" x={middle.min(WIDTH - 28.0).to_string()} y="5">{ "suggested" }</text>
                </>
            }
        });
        html! { <>{ band }{ line }</> }
    }

    fn level_1_curve(&self, scores: &[f64]) -> Html {
        let point = |(h, &score): (usize, &f64)| format!("{} {}", self.x(h as f64), self.y(score));
        let points: Vec<String> = scores.iter().enumerate().map(point).collect();
        html! {
            <g class="level-1">
                <path d={format!("M{}", points.join("L"))} />
                <path class="marks" d={format!("M{}h0", points.join("h0M"))} />
            </g>
        }
    }

    fn curve_and_runs(&self, scores: &Scores) -> Html {
        let point = |h: f64, score| format!("{} {}", self.x(h), self.y(score));
        let curve: Vec<String> =
            scores.best.iter().enumerate().map(|(h, &score)| point(h as f64, score)).collect();
        let dots: String =
            scores.run_points().iter().map(|run| format!("M{}h0", point(run.x, run.y))).collect();
        html! { <><path class="curve" d={format!("M{}", curve.join("L"))} /><path class="runs" d={dots} /></> }
    }
}
