//! Analyse: data and search on the left; and on the right the answer, the network with its reticulations and scores
//! beside it, and the user's further questions beneath.

mod answer;
mod asking;
mod data;
mod evidence;
mod export;
mod reticulations;
mod score_plot;
mod search;
mod stage;
mod tabs;
mod tried;
mod trouble;
mod welcome;

use yew::prelude::*;

use super::workbench::{BenchProps, Workbench};

#[function_component]
pub fn Analyse(BenchProps { bench }: &BenchProps) -> Html {
    html! {
        <div class="analyse">
            <div class="controls stack">
                if bench.loaded.is_some() && bench.past.len() > 1 {
                    <details class="card"><summary>{ format!("Past analyses ({})", bench.past.len()) }</summary>{ data::past_analyses(bench) }</details>
                }
                <data::DataCard bench={bench.clone()} />
                { search::search_card(bench) }
            </div>
            <div class="findings stack">
                { trouble::troubles(bench) }
                { findings(bench) }
            </div>
        </div>
    }
}

fn findings(bench: &Workbench) -> Html {
    match (&bench.shown, &bench.loaded) {
        (None, None) => welcome::welcome(bench),
        (None, Some(loaded)) => welcome::before_results(bench, loaded),
        // The key clears what the views hold of the last analysis.
        (Some(shown), loaded) => html! {
            <div class="results" key={bench.generation}>
                <h1 class="visually-hidden">{ "Results" }</h1>
                { answer::answer(bench).unwrap_or_default() }
                <div class="stage-room"><stage::Stage bench={bench.clone()} /></div>
                // Findings come before the scores. Without them, the plot is how a network is chosen.
                <div class={classes!("aside", "stack", has_findings(bench).then_some("findings-first"))}>
                    { stage::best_beside_trial(bench) }
                    <score_plot::ScorePlot bench={bench.clone()} />
                    { reticulations::reticulation_list(bench, shown) }
                    { tried::tried_list(bench) }
                </div>
                if loaded.is_some() { <tabs::Tabs bench={bench.clone()} /> }
            </div>
        },
    }
}

fn has_findings(bench: &Workbench) -> bool {
    bench.searched_with().is_some_and(|settings| settings.effort.examines)
}
