//! The networks that the user has tried, each with its name, its score, and how it differs from the best.

use yew::prelude::*;

use super::stage::against;
use crate::widgets::{clade, text_of};
use crate::workbench::{Action, Workbench};
use quartweave::analysis::{Fit, Tried};
use quartweave::figure::Difference;
use quartweave::formats::wording::counted;
use quartweave::network::Network;

pub fn tried_list(bench: &Workbench) -> Html {
    let shown = bench.trials.last().and_then(|trial| bench.notebook.place_of(trial));
    let items = bench
        .notebook
        .tried
        .iter()
        .enumerate()
        .map(|(place, tried)| item(bench, place, tried, shown == Some(place)));
    html! {
        if !bench.notebook.tried.is_empty() {
            <section class="card stack" aria-label="Networks tried">
                <h2 class="eyebrow">{ "Networks tried" }</h2>
                <ul class="tried">{ for items }</ul>
            </section>
        }
    }
}

fn item(bench: &Workbench, place: usize, Tried { name, found, model }: &Tried, is_shown: bool) -> Html {
    let is_comparable = *model == bench.model();
    let best = bench
        .results
        .as_ref()
        .and_then(|results| results.fits.get(found.reticulations).or(results.fits.last()));
    let network = found.network().ok();
    let has_all_taxa =
        |network: &Network| bench.dataset().is_some_and(|dataset| dataset.quartets.taxa == *network.taxa());
    let network = network.filter(has_all_taxa);
    let standing = match best {
        _ if !is_comparable => " by another model. Open it to refit it.".to_owned(),
        _ if network.is_none() => ", on only some of the taxa.".to_owned(),
        Some(best) => format!(", {} the best at h\u{a0}=\u{a0}{}.", against(found.score, best.score), best.h),
        None => ".".to_owned(),
    };
    let own = found.clone();
    let on_show = bench.does(move |bench, _| match is_comparable {
        true => bench.send(Action::Try(own.clone(), "Network")),
        false => bench.refit(own.newick.clone(), "Network"),
    });
    let oninput = bench.on(move |event: InputEvent| Action::NameTried(place, text_of(&event)));
    html! {
        <li aria-current={is_shown.then_some("true")}>
            <div class="row">
                <input aria-label={format!("Name of network {}", place + 1)} value={name.clone()} {oninput} />
                <button class="quiet" disabled={is_shown} onclick={on_show}>{ "Open" }</button>
                <button class="quiet" onclick={bench.on(move |_| Action::ForgetTried(place))}>{ "Delete" }</button>
            </div>
            <p>{ format!("Score {:.2}{standing}", found.score) }</p>
            <p class="hint">{ best.zip(network).map(|(best, network)| differences(bench, &network, best)) }</p>
        </li>
    }
}

fn differences(bench: &Workbench, network: &Network, best: &Fit) -> Html {
    let [own, lacking] =
        [Difference::between(network, &best.network), Difference::between(&best.network, network)];
    let arrows = |words: &'static str, recipients: Vec<&Vec<String>>| -> Html {
        recipients
            .into_iter()
            .map(|recipient| html! { <>{ words }{ clade(bench.style(), recipient) }{ ". " }</> })
            .collect()
    };
    let (moved, added) = own.recipients.iter().partition(|recipient| lacking.recipients.contains(recipient));
    html! {
        <>
            { arrows("Other parents for ", moved) }
            { arrows("Adds gene flow into ", added) }
            { arrows("Lacks that into ", lacking.recipients.iter().filter(|recipient| !own.recipients.contains(recipient)).collect()) }
            if own.splits > 0 { { format!("The major tree differs in {}.", counted(own.splits, "edge")) } }
            if own.edges.is_empty() && lacking.edges.is_empty() { { "It has the best one’s shape." } }
        </>
    }
}
