//! The user's further questions. Each has a tab, with a section for each way of answering it.

mod bootstrap;
mod cross_validation;
mod directions;
mod goodness;
mod launch;
mod misfit;
mod own_network;
mod paragraphs;
mod runs;

use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

use super::asking;
use crate::widgets::{arrow_step, filtered};
use crate::workbench::{BenchProps, Workbench};

struct Tab(&'static str, &'static [Section]);

struct Section {
    name: &'static str,
    /// Whether it is about a search's results, and so is hidden without any.
    needs_search: bool,
    view: fn(&Workbench) -> Html,
}

const fn of_search(name: &'static str, view: fn(&Workbench) -> Html) -> Section {
    Section { name, needs_search: true, view }
}

const fn of_network(name: &'static str, view: fn(&Workbench) -> Html) -> Section {
    Section { name, needs_search: false, view }
}

const TABS: [Tab; 4] = [
    Tab(
        "How sure is it?",
        &[
            of_search("Bootstrap", bootstrap::bootstrap),
            of_search("Runs and rivals", runs::runs),
            of_search("Cross-validation", cross_validation::cross_validation),
        ],
    ),
    Tab(
        "Does it fit?",
        &[
            of_network("Fit to the data", |bench| {
                // Its choices are places in the table, so it starts afresh on other taxa.
                let key = bench
                    .shown_quartets()
                    .map(|quartets| quartets.taxa.names().join("\n"))
                    .unwrap_or_default();
                html! { <><misfit::Misfit {key} bench={bench.clone()} /></> }
            }),
            of_search("Goodness of fit", goodness::goodness),
        ],
    ),
    Tab(
        "What if…?",
        &[
            of_search("Is it a hybrid?", asking::by_list),
            of_network("Try your own", own_network::own_network),
            of_network(
                "Other directions",
                |bench| html! { <directions::Directions bench={bench.clone()} /> },
            ),
        ],
    ),
    Tab("Write it up", &[of_search("Results and methods", paragraphs::paragraphs)]),
];

#[function_component]
pub fn Tabs(BenchProps { bench }: &BenchProps) -> Html {
    let (chosen, list) = (use_state_eq(|| None), use_node_ref());
    // The sections that the user has opened or closed. Until then only the first of a tab is open.
    let turned = use_state(Vec::<(&str, bool)>::new);
    let sections = |tab: &Tab| tab.1.iter().filter(|section| !section.needs_search || bench.fit().is_some());
    let tabs: Vec<&Tab> = TABS.iter().filter(|tab| sections(tab).next().is_some()).collect();
    let open = tabs.iter().position(|tab| Some(tab.0) == *chosen).unwrap_or(0);
    let (names, chosen): (Vec<&str>, _) = (tabs.iter().map(|tab| tab.0).collect(), chosen.setter());
    let choose = Callback::from(move |place: usize| chosen.set(Some(names[place])));

    let (node, last) = (list.clone(), tabs.len() - 1);
    let onkeydown = filtered(&choose, move |event: KeyboardEvent| {
        let next = arrow_step(&event, open, last)?;
        let tab = node.cast::<Element>()?.query_selector(&format!(":nth-child({})", next + 1)).ok()??;
        tab.unchecked_into::<HtmlElement>().focus().ok();
        Some(next)
    });
    let tab = |(place, Tab(name, _)): (usize, &&Tab)| {
        html! {
            <button role="tab" aria-selected={(place == open).to_string()} tabindex={if place == open { "0" } else { "-1" }}
                onclick={choose.reform(move |_| place)}>{ *name }</button>
        }
    };
    let section = |(place, &Section { name, view, .. }): (usize, &Section)| {
        let is_open =
            turned.iter().rfind(|(own, _)| *own == name).map_or(place == 0, |&(_, is_open)| is_open);
        let turned = turned.clone();
        let onclick = move |event: MouseEvent| {
            event.prevent_default();
            turned.set([&turned[..], &[(name, !is_open)]].concat());
        };
        html! {
            <details key={name} open={is_open}>
                <summary {onclick}>{ name }</summary>
                // A closed section asks nothing of the workers.
                if is_open { <section class="stack" aria-label={name}>{ view(bench) }</section> }
            </details>
        }
    };
    html! {
        <section class="card tabs" aria-label="Further questions">
            <div role="tablist" ref={list} {onkeydown}>{ for tabs.iter().enumerate().map(tab) }</div>
            // A panel's buttons may start a search, which must not take the panel away.
            <div role="tabpanel" aria-label={tabs[open].0} onfocusin={choose.reform(move |_| open)}>
                { for sections(tabs[open]).enumerate().map(section) }
            </div>
        </section>
    }
}
