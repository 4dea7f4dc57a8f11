//! The card for the search: its settings, Run and Stop, and how it is going.

mod buttons;
mod progress;
mod too_large;

use yew::prelude::*;

pub use progress::share_done;

use super::asking;
use super::data::pick;
use crate::widgets::{NumberField, check_box, clade, paste_box, select};
use crate::workbench::{Action, Addition, Workbench};
use quartweave::analysis::{Effort, MAX_H, MAX_RUNS, Settings};
use quartweave::balance::FEW_TAXA;
use quartweave::formats::wording::counted;
use quartweave::model::{Evidence, Rho, Weighting};
use quartweave::search::Space;

/// The largest whole number that a browser's number field holds exactly.
const MAX_EXACT: u64 = (1 << 53) - 1;
/// A larger outgroup is shown, and taken away, as one.
const MOST_CHIPS: usize = 4;

pub fn search_card(bench: &Workbench) -> Html {
    let settings = &bench.settings;
    let onsubmit = bench.does(|bench, event: SubmitEvent| {
        event.prevent_default();
        bench.run();
    });
    // The browser cannot point at a wrong field while it is folded away.
    let oninvalid = |event: Event| {
        let folded = event.target_unchecked_into::<web_sys::Element>().closest("details");
        drop(folded.ok().flatten().map(|details| details.set_attribute("open", "")));
    };
    html! {
        <form class="card stack" aria-label="Search" {onsubmit} {oninvalid}>
            <h2 class="eyebrow">{ "Search" }</h2>
            { method(bench) }
            <NumberField label="Maximum reticulations" value={(!settings.effort.ends_by_itself).then_some(settings.effort.hmax as u64)}
                range={0..=MAX_H as u64} when_empty="auto" onchange={on_hmax(bench)} />
            { networks(bench) }
            // It keeps its place while it is empty, or yew would build the fields above anew, and they would lose the focus.
            { weights(bench).unwrap_or_default() }
            { outgroup(bench) }
            { asking::constraints(bench) }
            <details><summary>{ "More settings" }{ for changed(bench).map(|words| html! { <>{ " " }<span class="badge">{ words }</span></> }) }</summary>{ more_settings(bench) }</details>
            if settings.constraints.start.is_some() {
                <p class="note row spread">
                    { "The search starts from your network." }
                    <button type="button" class="quiet" onclick={set(bench, |settings, _| settings.constraints.start = None)}>{ "Remove" }</button>
                </p>
            }
            { too_large::warning(bench) }
            <buttons::Buttons bench={bench.clone()} />
            { progress::status(bench) }
        </form>
    }
}

/// A callback that changes one setting.
fn set<T: 'static>(bench: &Workbench, change: impl Fn(&mut Settings, T) + 'static) -> Callback<T> {
    bench.does(move |bench, value| {
        let mut settings = bench.settings.clone();
        change(&mut settings, value);
        // A search that is held to the outgroup follows it, when it is changed in this form.
        if settings.display != bench.settings.display && !settings.constraints.held_outgroup.is_empty() {
            settings.constraints.held_outgroup = settings.display.outgroup.clone();
        }
        bench.set(settings);
    })
}

/// A callback that changes a setting which the automatic method chooses, and so turns to the paper's.
fn set_by_hand<T: 'static>(bench: &Workbench, change: impl Fn(&mut Settings, T) + 'static) -> Callback<T> {
    bench.does(move |bench, value| {
        let mut settings = bench.form_for(false);
        change(&mut settings, value);
        bench.set(settings);
    })
}

/// Emptying the field leads back to the automatic method, unless something else has been chosen by hand.
fn on_hmax(bench: &Workbench) -> Callback<Option<u64>> {
    let by_hand = set_by_hand(bench, |settings, h: Option<u64>| {
        settings.effort.hmax = h.map_or(MAX_H, |h| h as usize);
        settings.effort.ends_by_itself = h.is_none();
    });
    bench.does(move |bench, h: Option<u64>| {
        let Settings { model, constraints, .. } = bench.form_for(false);
        match (h, constraints.networks, model.weighting) {
            (None, Space::Level1, Weighting::Equal) => bench.set(bench.form_for(true)),
            _ => by_hand.emit(h),
        }
    })
}

fn method(bench: &Workbench) -> Html {
    let onclick = bench.does(|bench, _| bench.set(bench.form_for(true)));
    html! {
        <p class="hint method">
            if bench.is_automatic() {
                <strong>{ "Automatic." }</strong>{ " It needs no settings. Setting either of the next two turns to the SNaQ paper’s method." }
            } else {
                <strong>{ "The SNaQ paper’s method," }</strong>{ " with your settings. " }
                <button type="button" class="quiet" {onclick}>{ "Back to automatic" }</button>
            }
        </p>
    }
}

fn networks(bench: &Workbench) -> Html {
    let space = Some(bench.settings.constraints.networks).filter(|_| !bench.is_automatic());
    let chosen = Space::ALL.iter().position(|&other| Some(other) == space).map_or(0, |place| place + 1);
    let names = ["auto"].into_iter().chain(Space::ALL.map(Space::name)).map(String::from).collect();
    let by_hand = set_by_hand(bench, |settings, space| settings.constraints.networks = space);
    let onchange = bench.does(move |bench, place: usize| match place.checked_sub(1) {
        Some(place) => by_hand.emit(Space::ALL[place]),
        None => bench.set(bench.form_for(true)),
    });
    let meaning = space.map(|space| match space {
        Space::Level1 => "No cycles overlap, as in SNaQ. In galled networks they may.",
        Space::Galled => "Cycles may overlap. This goes beyond the paper.",
    });
    html! {
        <>
            { select("Networks", names, chosen, onchange) }
            if let Some(meaning) = meaning { <p class="hint">{ meaning }</p> }
        </>
    }
}

fn weights(bench: &Workbench) -> Option<Html> {
    let (loaded, chosen) = (bench.loaded.as_ref()?, bench.settings.model.weighting);
    if bench.is_automatic() && chosen == Weighting::Balanced {
        return None;
    }
    let study = &loaded.data.study;
    // The data of a saved analysis cannot be counted again.
    let is_possible = |&weighting: &Weighting| {
        (weighting != Weighting::Genes || study.quartets.has_gene_counts)
            && (!loaded.is_saved || (weighting == Weighting::Balanced) == study.options.balanced)
    };
    let possible: Vec<Weighting> = Weighting::ALL.into_iter().filter(is_possible).collect();
    let names = possible.iter().map(|weighting| weighting.name().to_owned()).collect();
    let place = possible.iter().position(|&weighting| weighting == chosen).unwrap_or(0);
    let meaning = match chosen {
        Weighting::Equal if study.quartets.taxa.len() > FEW_TAXA => {
            "As in SNaQ. On so many taxa, balanced weights are much faster, and find more."
        }
        Weighting::Equal => "Every set of four taxa counts alike, as in SNaQ.",
        Weighting::Genes => "Each set of four taxa counts by its number of genes.",
        Weighting::Balanced => "Every part of the tree has its say. This is our own method, and unpublished.",
    };
    Some(html! {
        <>
            { select("Weights", names, place, set(bench, move |settings, place: usize| settings.model.weighting = possible[place])) }
            <p class="hint">{ meaning }</p>
        </>
    })
}

fn outgroup(bench: &Workbench) -> Html {
    let of_data = bench.study().map(|dataset| &dataset.quartets.taxa);
    let Some(taxa) = of_data.or(bench.unfitted.as_ref().map(|network| network.taxa())) else {
        return Html::default();
    };
    let chosen = &bench.settings.display.outgroup;
    let mut others: Vec<String> =
        taxa.names().iter().filter(|name| !chosen.contains(name)).cloned().collect();
    // The last taxon must stay outside.
    others.truncate(if others.len() > 1 { others.len() } else { 0 });
    let prompt = if chosen.is_empty() { "none" } else { "add a taxon" };
    let options = std::iter::once(prompt.to_owned()).chain(others.iter().cloned()).collect();
    let on_add = set(bench, move |settings, place: usize| {
        settings.display.outgroup.extend(place.checked_sub(1).map(|place| others[place].clone()))
    });
    let chip = |names: &[String]| {
        let removed = names.to_vec();
        let onclick =
            set(bench, move |settings, _| settings.display.outgroup.retain(|name| !removed.contains(name)));
        html! { <button type="button" class="chip" title="Take it out of the outgroup" {onclick}>{ clade(bench.style(), names) }{ " ×" }</button> }
    };
    html! {
        <>
            { select("Outgroup", options, 0, on_add) }
            if !chosen.is_empty() { <div class="row">{ for chosen.chunks(if chosen.len() > MOST_CHIPS { chosen.len() } else { 1 }).map(chip) }</div> }
        </>
    }
}

/// The settings that change what is found, are not the default, and may be folded out of sight.
fn changed(bench: &Workbench) -> impl Iterator<Item = String> {
    let Settings { model, constraints, effort, .. } = &bench.settings;
    let usual =
        if bench.is_automatic() { Settings::default().for_findings().effort } else { Effort::default() };
    let is_other_model = bench.study().is_some_and(|study| study.evidence() != model.evidence);
    let words = [
        (model.rho != Rho::default()).then(|| format!("ρ = {}", model.rho.get())),
        is_other_model.then(|| format!("model of {}", model.evidence.name())),
        constraints.max_fits.map(|_| "limited".into()),
        (!constraints.held_outgroup.is_empty()).then(|| "held to a root".into()),
        (effort.seed != usual.seed).then(|| format!("seed {}", effort.seed)),
        (effort.runs != usual.runs).then(|| counted(effort.runs, "run")),
    ];
    words.into_iter().flatten()
}

fn hold_outgroup(bench: &Workbench) -> Option<Html> {
    let (held, shown) = (&bench.settings.constraints.held_outgroup, &bench.settings.display.outgroup);
    // The figure may since have been rooted elsewhere.
    let root =
        if held.is_empty() || held == shown { "the outgroup".into() } else { clade(bench.style(), held) };
    let onchange = set(bench, |settings, is_on| {
        settings.constraints.held_outgroup = if is_on { settings.display.outgroup.clone() } else { vec![] }
    });
    let label = html! { <>{ "Keep to networks that can be rooted on " }{ root }</> };
    (!held.is_empty() || !shown.is_empty()).then(|| check_box(label, !held.is_empty(), onchange))
}

fn more_settings(bench: &Workbench) -> Html {
    let settings = &bench.settings;
    let is_local = bench.study().is_some_and(|study| settings.model.is_local(study.quartets.taxa.len()));
    let on_start = bench.does(|bench, text: String| bench.add_text(Addition::Start, &text));
    html! {
        <div class="stack">
            // A search by parts has one run, and no limit.
            if !is_local {
                <NumberField label="Independent runs" value={settings.effort.runs as u64} range={1..=MAX_RUNS as u64}
                    onchange={bench.on(|runs: Option<u64>| Action::SetRuns(runs.unwrap_or(1) as usize))} />
            }
            <NumberField label="Seed" value={settings.effort.seed} range={0..=MAX_EXACT.max(settings.effort.seed)}
                onchange={set(bench, |settings, seed: Option<u64>| settings.effort.seed = seed.unwrap_or(0))} />
            if !is_local || settings.constraints.max_fits.is_some() {
                <NumberField label="Limit on networks tried" value={settings.constraints.max_fits} range={1..=MAX_EXACT} when_empty="none"
                    onchange={set(bench, |settings, fits| settings.constraints.max_fits = fits)} />
                <p class="hint">{ "For each run, at each h. A limit gives a quick look, and may miss the best network." }</p>
            }
            <NumberField label="Most workers" value={bench.worker_limit.map(|limit| limit as u64)} range={1..=1024} when_empty="all"
                onchange={bench.on(|limit: Option<u64>| Action::LimitWorkers(limit.map(|limit| limit as usize)))} />
            { select("Model", vec!["Gene trees".into(), "Site patterns".into()], usize::from(settings.model.evidence == Evidence::Sites),
                set(bench, |settings, place: usize| settings.model.evidence = Evidence::ALL[place])) }
            <p class="hint">{ "What the table’s shares are shares of. One from SNPs2CF holds site patterns." }</p>
            <NumberField<f64> label="Correlation of inheritance" value={settings.model.rho.get()} range={0.0..=1.0}
                onchange={set(bench, |settings, rho: Option<f64>| settings.model.rho = rho.and_then(|rho| Rho::try_from(rho).ok()).unwrap_or_default())} />
            <p class="hint">{ "At ρ = 0 a gene’s lineages each choose a parent at a hybrid, as in SNaQ. At 1 they all take the same." }</p>
            { hold_outgroup(bench) }
            if bench.loaded.is_some() {
                { paste_box("Start from a tree or network", "Use as the start", on_start) }
                { pick(bench, "Start from a file…", Addition::Start) }
            }
        </div>
    }
}
