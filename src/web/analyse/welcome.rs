//! What stands in the network's place until there is one.

use std::rc::Rc;

use yew::prelude::*;

use super::data::{past_analyses, report};
use crate::network_view::Sketch;
use crate::route::Route;
use crate::widgets::taxon;
use crate::workbench::{Loaded, TaskKind, Workbench};
use quartweave::workbench::EXAMPLES;

pub fn welcome(bench: &Workbench) -> Html {
    let examples = EXAMPLES.iter().enumerate().map(|(place, example)| {
        html! {
            <button class="example" onclick={bench.does(move |bench, _| bench.open_example(place))}>
                <span class="thumbnail" aria-hidden="true">
                    { example.network.parse().ok().map(|network| html! { <Sketch network={Rc::new(network)} /> }) }
                </span>
                <strong>{ example.title }</strong>
                <span class="hint">{ example.summary }</span>
            </button>
        }
    });
    html! {
        <section class="card welcome stack">
            <h1>{ "Find hybridization and gene flow among species" }</h1>
            <p class="prose">
                { "Drop your gene trees, alignments or SNPs, and press Run. Quartweave tells who exchanged genes with whom, \
                   how much, and how sure that is, allowing for incomplete lineage sorting. Read the two-minute " }
                <a href={Route::Help.href()}>{ "guide" }</a>
                { ", or try an example." }
            </p>
            if !bench.past.is_empty() {
                <h2 class="eyebrow">{ "Past analyses" }</h2>
                { past_analyses(bench) }
            }
            <h2 class="eyebrow">{ "Simulated examples" }</h2>
            <div class="examples">{ for examples }</div>
        </section>
    }
}

pub fn before_results(bench: &Workbench, loaded: &Loaded) -> Html {
    let (title, hint) = match bench.is_doing(TaskKind::Scan) {
        true => ("Searching…", "The best tree comes first, and then each network as it is found."),
        false => ("Your data are ready", "Check what was read, then press Run."),
    };
    let taxa = loaded.data.study.quartets.taxa.names().iter().map(|name| html! { <li>{ taxon(name) }</li> });
    html! {
        <section class="card welcome stack">
            <h1>{ title }</h1>
            <p class="prose">{ hint }</p>
            <h2 class="eyebrow">{ "What was read" }</h2>
            { report(&loaded.data.study.account) }
            <h2 class="eyebrow">{ "Taxa" }</h2>
            <ul class="taxa">{ for taxa }</ul>
        </section>
    }
}
