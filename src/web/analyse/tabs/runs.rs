//! The runs at the shown h, grouped by the network that they found.

use yew::prelude::*;

use crate::analyse::stage::show_button;
use crate::widgets::{Column, number, table};
use crate::workbench::Workbench;
use quartweave::analysis::{Fit, Group, Settings};
use quartweave::assess::compare;
use quartweave::formats::wording::{counted, listed};

const MORE_RUNS: usize = 10;
/// Comparing two large networks takes a while.
const MOST_GROUPS: usize = 12;

pub fn runs(bench: &Workbench) -> Html {
    let (Some(results), Some(fit)) = (&bench.results, bench.fit()) else { return Html::default() };
    let settings = results.settings();
    let further = |label: String, settings: Settings| {
        html! { <button disabled={bench.is_busy()} onclick={bench.does(move |bench, _| bench.search(settings.clone()))}>{ label }</button> }
    };
    let columns = vec![
        Column::Number("Score"),
        Column::Number("Above the best"),
        Column::Text("Found by"),
        Column::Text("Against the best"),
        Column::Buttons,
    ];
    let rows = fit.groups.iter().take(MOST_GROUPS).map(|group| row(bench, fit, group)).collect();
    html! {
        <>
            <p class="intro">{ agreement(fit) }</p>
            { table("Networks found", columns, rows) }
            if fit.groups.len() > MOST_GROUPS {
                <p class="hint">{ format!("And {}.", counted(fit.groups.len() - MOST_GROUPS, "worse network")) }</p>
            }
            <div class="row">
                { further(format!("Search {MORE_RUNS} more times"), Settings { runs: settings.runs + MORE_RUNS, ..settings.clone() }) }
                { further(format!("Go on to h = {}", settings.hmax + 1), Settings { hmax: settings.hmax + 1, ..settings.clone() }) }
                <span class="hint">{ "Both keep the results so far." }</span>
            </div>
        </>
    }
}

fn agreement(fit: &Fit) -> String {
    let runs = fit.groups.iter().map(|group| group.runs.len()).sum();
    let (h, best) = (fit.h, fit.groups.first().map_or(0, |group| group.runs.len()));
    let advice = if best == 1 && fit.complete { " More runs might find a better one." } else { "" };
    format!(
        "At h = {h}, the best network was found by {best} of {}.{advice}",
        counted(runs, "independent run")
    )
}

fn row(bench: &Workbench, fit: &Fit, Group { found, runs }: &Group) -> Html {
    let numbers: Vec<usize> = runs.iter().map(|(run, _)| run + 1).collect();
    let comparison = found.network().map(|network| compare(&fit.network, &network)).ok();
    let difference = comparison.map(|comparison| match comparison.robinson_foulds / 2 {
        _ if comparison.same => "the same".into(),
        _ if comparison.same_undirected => "the same but for a direction".into(),
        0 => "the same major tree, other reticulations".into(),
        edges => format!("the major tree differs in {}", counted(edges, "edge")),
    });
    html! {
        <tr>
            { number(format!("{:.2}", found.score)) }
            { number(format!("{:.2}", (found.score - fit.score).max(0.0))) }
            <td>{ format!("{} {}", if runs.len() == 1 { "run" } else { "runs" }, listed(&numbers)) }</td>
            <td>{ difference }</td>
            <td class="number">
                if comparison.is_some_and(|comparison| !comparison.same) { { show_button(bench, found) } }
            </td>
        </tr>
    }
}
