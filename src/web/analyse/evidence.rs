//! The evidence for the chosen finding: its account in words, the quartets that speak for it, and its genes.

use yew::prelude::*;

use crate::widgets::{Column, Term, number, table, taxon, unbroken};
use crate::workbench::{Action, Workbench};
use quartweave::assess::TellingSet;
use quartweave::figure::Highlight;
use quartweave::formats::wording::percent;
use quartweave::model::Evidence;
use quartweave::report::findings::{Finding, sentences};
use quartweave::workbench::{Chosen, GeneTrack};

/// The size of the plot of genes, without its labels.
const WIDTH: f64 = 290.0;
const HALF_HEIGHT: f64 = 36.0;
/// The height of a line of labels. There is one above the bars, and two are below.
const LINE: f64 = 14.0;
/// A chromosome is named if it has so many pixels for each letter.
const LETTER: f64 = 6.0;

pub fn evidence(bench: &Workbench, finding: &Finding, place: usize) -> Option<Html> {
    let (report, answer, own) = (bench.report.as_ref()?, bench.shown_answer()?, &finding.reticulation);
    let is_alone = bench.chosen?.is_alone;
    let onclick = bench.on(move |_| Action::ChooseFinding(Some(Chosen { place, is_alone: !is_alone })));
    let columns = vec![Column::Text("Quartet"), Column::Number("Seen"), Column::Number("Without it")];
    Some(html! {
        <div class="evidence stack" role="group" aria-label="Evidence">
            <p>{ unbroken(&sentences::account(report, answer, finding).join(" ")) }</p>
            <p class="row spread">
                <button aria-pressed={is_alone.to_string()} {onclick}>{ "Show it by itself" }</button>
                <span class="hint">{ Term::Shape(own.shape).link(own.shape.name()) }{ format!(", {} nodes", own.cycle_size) }</span>
            </p>
            if !finding.telling_sets.is_empty() {
                <h3>{ "The quartets that speak for it" }</h3>
                { table("The quartets that speak for it", columns, finding.telling_sets.iter().map(|set| quartet(bench, set)).collect()) }
                <p class="hint">{ "How often the data pair these four so, and how often they should without this gene flow." }</p>
            }
            { GeneTrack::of(&report.study, &finding.leanings).map(|track| genes(&track, finding.leanings.len(), report.study.evidence())) }
        </div>
    })
}

/// The quartet of a set that the reticulation makes commoner. Choosing it lights its taxa in the figure.
fn quartet(bench: &Workbench, TellingSet { taxa, observed, with, without }: &TellingSet) -> Html {
    let rise = |place: &usize| with[*place] - without[*place];
    let place = (0..3).max_by(|first, second| rise(first).total_cmp(&rise(second))).unwrap_or(0);
    let [a, b, c, d] =
        [[0, 1, 2, 3], [0, 2, 1, 3], [0, 3, 1, 2]][place].map(|one| bench.style().tip_name(&taxa[one]));
    let highlight = Highlight::Set(taxa.to_vec());
    let is_lit = bench.highlight == highlight;
    let onclick =
        bench.on(move |_| Action::Highlight(if is_lit { Highlight::Nothing } else { highlight.clone() }));
    html! {
        <tr>
            <td><button class="quiet" aria-pressed={is_lit.to_string()} {onclick}>
                { taxon(&format!("{a}, {b} |")) }{ " " }{ taxon(&format!("{c}, {d}")) }
            </button></td>
            { for [observed, without].map(|cfs| number(percent(100.0 * cfs[place]))) }
        </tr>
    }
}

fn genes(
    GeneTrack { columns, chromosomes, strongest }: &GeneTrack,
    count: usize,
    evidence: Evidence,
) -> Html {
    let (step, highest) =
        (WIDTH / columns.len() as f64, columns.iter().flatten().fold(1.0, |most, mean| mean.abs().max(most)));
    let bars = |sign: f64| -> String {
        let filled =
            columns.iter().enumerate().filter_map(|(place, mean)| Some((place as f64 * step, (*mean)?)));
        let bar = |(x, mean): (f64, f64)| {
            format!("M{x:.1} 0h{:.1}v{:.1}H{x:.1}z", 0.8 * step, -HALF_HEIGHT * mean / highest)
        };
        filled.filter(|(_, mean)| mean * sign > 0.0).map(bar).collect()
    };
    let line_below = |line: f64| (HALF_HEIGHT + (line + 0.5) * LINE).to_string();
    let chromosome = |(place, (name, ends)): (usize, &(String, [f64; 2]))| {
        let [start, end] = ends.map(|share| share * WIDTH);
        html! {
            <>
                if place % 2 == 0 { <path class="chromosome" d={format!("M{start:.1} {HALF_HEIGHT}H{end:.1}V-{HALF_HEIGHT}H{start:.1}z")} /> }
                if LETTER * name.chars().count() as f64 <= end - start {
                    <text x={format!("{:.1}", (start + end) / 2.0)} y={line_below(1.0)}>{ name }</text>
                }
            </>
        }
    };
    let units = if evidence == Evidence::Sites { "windows" } else { "genes" };
    let order = if chromosomes.is_empty() { "in the order of the files" } else { "along the chromosomes" };
    let label = format!("The {units}, {order}");
    html! {
        <>
            <h3>{ &label }</h3>
            <svg class="plot gene-track" role="img" aria-label={label.clone()} viewBox={format!("0 -{} {WIDTH} {}", HALF_HEIGHT + LINE, 2.0 * HALF_HEIGHT + 3.0 * LINE)}>
                <text class="start" y={(-HALF_HEIGHT - LINE / 2.0).to_string()}>{ "↑ for the donor" }</text>
                <text class="start" y={line_below(0.0)}>{ "↓ for the other parent" }</text>
                { for chromosomes.iter().enumerate().map(chromosome) }
                if chromosomes.is_empty() {
                    <text class="start" y={line_below(1.0)}>{ "1" }</text>
                    <text class="end" x={WIDTH.to_string()} y={line_below(1.0)}>{ count }</text>
                }
                <path class="for-donor" d={bars(1.0)} />
                <path class="for-other" d={bars(-1.0)} />
                <path class="guide" d={format!("M0 0H{WIDTH}")} />
            </svg>
            <p class="hint">
                { format!("Most for the donor: {}. The exported results list all the {units}.", strongest.join(", ")) }
            </p>
        </>
    }
}
