//! The runs at the shown h, grouped by the network that they found, and the best network's rivals.

use yew::prelude::*;

use crate::analyse::stage::show_button;
use crate::widgets::{Column, clade, number, table};
use crate::workbench::Workbench;
use quartweave::analysis::{Effort, Fit, FittedNetwork, Group, RivalNetwork, Settings, in_every_rival};
use quartweave::assess::{Comparison, compare, reticulations};
use quartweave::formats::wording::{counted, listed};
use quartweave::network::Network;

const MORE_RUNS: usize = 10;
/// The most networks that are listed, since comparing each with the best takes a while if they are large.
const MOST_GROUPS: usize = 12;

pub fn runs(bench: &Workbench) -> Html {
    let (Some(settings), Some(report), Some(fit)) = (bench.searched_with(), &bench.report, bench.fit())
    else {
        return Html::default();
    };
    let Effort { hmax, runs, .. } = report.settings.effort;
    let higher = Settings {
        effort: Effort { hmax: hmax + 1, ends_by_itself: false, ..settings.effort },
        ..settings.clone()
    };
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
            if report.is_local() {
                <p class="intro">{ "With balanced weights, so many taxa are searched part by part, in one run." }</p>
            } else {
                <p class="intro">{ agreement(fit) }</p>
                { table("Networks found", columns, rows) }
            }
            if fit.groups.len() > MOST_GROUPS {
                <p class="hint">{ format!("And {}.", counted(fit.groups.len() - MOST_GROUPS, "worse network")) }</p>
            }
            <div class="row">
                if !report.is_local() {
                    { further(format!("Search {MORE_RUNS} more times"), settings.clone().with_runs(runs + MORE_RUNS)) }
                }
                if !settings.effort.examines { { further(format!("Go on to h = {}", hmax + 1), higher) } }
                <span class="hint">{ "The results so far are kept." }</span>
            </div>
            { fit.rivals.as_ref().map(|found| rivals(bench, fit, found)) }
        </>
    }
}

fn rivals(bench: &Workbench, fit: &Fit, rivals: &[RivalNetwork]) -> Html {
    let row = |rival: &RivalNetwork| {
        let network: Network = rival.newick.parse().ok()?;
        let found =
            FittedNetwork { newick: rival.newick.clone(), score: rival.score, reticulations: network.h() };
        Some(html! {
            <tr>
                { number(format!("{:.2}", (rival.score - fit.score).max(0.0))) }
                { number(rival.standard_error.map(|error| format!("{error:.2}")).unwrap_or_default()) }
                <td>{ difference(compare(&fit.network, &network)) }</td>
                <td class="number">{ show_button(bench, &found, "Rival") }</td>
            </tr>
        })
    };
    let columns = vec![
        Column::Number("Above the best"),
        Column::Number("Standard error"),
        Column::Text("Against the best"),
        Column::Buttons,
    ];
    let ours = reticulations(&fit.network, &bench.coverage);
    let shared = ours.iter().zip(in_every_rival(&ours, rivals, &bench.coverage)).map(|(own, is_shared)| {
        html! { <li>{ if is_shared { "All have" } else { "Not all have" } }{ " the reticulation into " }{ clade(bench.style(), &own.recipient) }{ "." }</li> }
    });
    html! {
        <>
            <h3>{ "Rival networks" }</h3>
            if !bench.study().is_some_and(|dataset| dataset.quartets.has_gene_counts) {
                <p class="hint">{ "With no gene counts, only a network that scores the same can be known for a rival." }</p>
            }
            if rivals.is_empty() {
                <p>{ "The search kept no other network that comes close to the best." }</p>
            } else {
                <p>{ "The data cannot tell these from the best: each is worse by less than two standard errors." }</p>
                { table("Rival networks", columns, rivals.iter().filter_map(row).collect()) }
                <ul>{ for shared }</ul>
            }
        </>
    }
}

fn difference(comparison: Comparison) -> String {
    // The Robinson–Foulds distance counts the differing edges of both trees.
    match comparison.robinson_foulds / 2 {
        _ if comparison.same => "the same".into(),
        _ if comparison.same_undirected => "the same but for a direction".into(),
        0 => "the same major tree, other reticulations".into(),
        edges => format!("the major tree differs in {}", counted(edges, "edge")),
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
    html! {
        <tr>
            { number(format!("{:.2}", found.score)) }
            { number(format!("{:.2}", (found.score - fit.score).max(0.0))) }
            <td>{ format!("{} {}", if runs.len() == 1 { "run" } else { "runs" }, listed(&numbers)) }</td>
            <td>{ comparison.map(difference) }</td>
            <td class="number">
                if comparison.is_some_and(|comparison| !comparison.same) { { show_button(bench, found, "From a run") } }
            </td>
        </tr>
    }
}
