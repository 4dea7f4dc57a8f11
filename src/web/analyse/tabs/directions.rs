//! The shown network with each hybrid moved round its cycle, and refitted.

use yew::prelude::*;

use crate::analyse::stage::show_button;
use crate::analyse::trouble::awaited;
use crate::route::Route;
use crate::widgets::{Column, clade, number, table};
use crate::workbench::{BenchProps, Shown, Workbench, use_answer};
use quartweave::analysis::{Direction, Job, Key, Kind, Outcome};

#[function_component]
pub fn Directions(BenchProps { bench }: &BenchProps) -> Html {
    let shown = bench.shown.as_ref().filter(|shown| shown.network.h() > 0);
    let job = shown.zip(bench.study()).map(|(shown, study)| {
        Job::from(
            Key::unsearched(study, bench.model(), Kind::Directions { newick: shown.newick.clone() }).slot(0),
        )
    });
    let answer = use_answer(bench, job);
    let Some(shown) = shown else {
        return html! { <p class="hint">{ "A tree has no reticulation whose direction could differ." }</p> };
    };
    html! {
        <>
            <p class="intro">
                { "Quartets tell a cycle more surely than its " }
                <a href={Route::lesson("direction").href()}>{ "direction" }</a>
                { ". Here each other node of a cycle is made its hybrid, and the network is refitted. Where the score \
                   rises by less than a needless reticulation would gain, the data do not tell which way the genes went. \
                   The bootstrap shows how often each direction wins." }
            </p>
            { awaited(bench, answer, |outcome| match &*outcome {
                Outcome::Directions(directions) => list(bench, shown, directions),
                _ => Html::default(),
            }) }
        </>
    }
}

fn list(bench: &Workbench, shown: &Shown, directions: &[Direction]) -> Html {
    if directions.is_empty() {
        return html! { <p class="hint">{ "No other direction gives a network that can be rooted." }</p> };
    }
    let (colours, reticulations) = (bench.colouring.of(&shown.network), &bench.reticulations);
    let mut sorted: Vec<&Direction> = directions.iter().collect();
    sorted.sort_by(|first, second| first.found.score.total_cmp(&second.found.score));
    let row = |Direction { former_recipient, recipient, found }: &Direction| {
        let moved = reticulations.iter().find(|reticulation| reticulation.recipient == *former_recipient);
        html! {
            <tr>
                <td class={moved.map(|moved| format!("ink-{}", colours[&moved.hybrid]))}>{ clade(bench.style(), former_recipient) }</td>
                <td>{ clade(bench.style(), recipient) }</td>
                { number(format!("{:.2}", found.score)) }
                { number(format!("{:+.2}", found.score - shown.score.unwrap_or(0.0))) }
                <td class="number">{ show_button(bench, found, "Direction") }</td>
            </tr>
        }
    };
    let columns = vec![
        Column::Text("Recipient now"),
        Column::Text("Recipient instead"),
        Column::Number("Score"),
        Column::Number("Change"),
        Column::Buttons,
    ];
    table("Other directions", columns, sorted.into_iter().map(row).collect())
}
