//! The ways of looking into a fit, one at a time.

mod bootstrap;
mod cross_validation;
mod directions;
mod goodness;
mod launch;
mod methods;
mod misfit;
mod own_network;
mod runs;

use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

use crate::widgets::{arrow_step, filtered};
use crate::workbench::{BenchProps, TaskKind, Workbench};

/// A tab's name, and the view of its panel.
struct Tab(&'static str, fn(&Workbench) -> Html);

const TABS: [Tab; 8] = [
    Tab("Fit to the data", |bench| {
        // Its choices are places in the table, so it starts afresh on other taxa.
        let key = bench.shown_quartets().map(|quartets| quartets.taxa.names().join("\n")).unwrap_or_default();
        html! { <><misfit::Misfit {key} bench={bench.clone()} /></> }
    }),
    Tab("Other directions", |bench| html! { <directions::Directions bench={bench.clone()} /> }),
    Tab("Try your own", own_network::own_network),
    Tab("Runs", runs::runs),
    Tab("Bootstrap", bootstrap::bootstrap),
    Tab("Goodness of fit", goodness::goodness),
    Tab("Cross-validation", cross_validation::cross_validation),
    Tab("Methods", methods::methods),
];
/// The place of the tab "Runs". It and those after it are about a search's results, and are hidden without
/// any.
const RUNS: usize = 3;

#[function_component]
pub fn Tabs(BenchProps { bench }: &BenchProps) -> Html {
    let (chosen, list) = (use_state_eq(|| None), use_node_ref());
    let tabs = &TABS[..if bench.fit().is_some() { TABS.len() } else { RUNS }];
    // The first tab would take a worker from the search for each network that it finds.
    let open = chosen.unwrap_or(if bench.is_doing(TaskKind::Scan) { RUNS } else { 0 }).min(tabs.len() - 1);
    let choose = Callback::from(move |place| chosen.set(Some(place)));

    let (node, last) = (list.clone(), tabs.len() - 1);
    let onkeydown = filtered(&choose, move |event: KeyboardEvent| {
        let next = arrow_step(&event, open, last)?;
        let tab = node.cast::<Element>()?.query_selector(&format!(":nth-child({})", next + 1)).ok()??;
        tab.unchecked_into::<HtmlElement>().focus().ok();
        Some(next)
    });
    let tab = |(place, Tab(name, _)): (usize, &Tab)| {
        html! {
            <button role="tab" aria-selected={(place == open).to_string()} tabindex={if place == open { "0" } else { "-1" }}
                onclick={choose.reform(move |_| place)}>{ *name }</button>
        }
    };
    let Tab(name, view) = tabs[open];
    html! {
        <section class="card tabs" aria-label="Looking into the fit">
            <div role="tablist" ref={list} {onkeydown}>{ for tabs.iter().enumerate().map(tab) }</div>
            // A panel's buttons may start a search, which must not take the panel away.
            <div onfocusin={choose.reform(move |_| open)}>
                <div class="stack" role="tabpanel" aria-label={name} key={open}>{ view(bench) }</div>
            </div>
        </section>
    }
}
