//! The user's own questions and constraints, which are put by pointing at the figure or by choosing from a list.

use yew::prelude::*;

use crate::widgets::{clade, select, sentence, unbroken};
use crate::workbench::{Action, Order, TaskKind, Workbench};
use quartweave::analysis::{Constraints, Hypothesis, Request};
use quartweave::workbench::Reply;

fn suspicion(hybrid: Vec<String>) -> Request {
    Request::Hypothesis(Hypothesis { hybrid, parents: None })
}

/// Why a question cannot be asked now.
pub fn objection(bench: &Workbench, question: &Request) -> Option<String> {
    let analysis = bench.analysis.as_ref().filter(|_| bench.report.is_some() && !bench.is_cut_off());
    let Some(analysis) = analysis else { return Some("It can be tested once a search has ended.".into()) };
    if let Request::Hypothesis(Hypothesis { hybrid, .. }) = question
        && analysis.settings_with_clade(hybrid).is_some()
    {
        return Some(
            "They are no clade of the suggested network. Keep them as one, and search again.".into(),
        );
    }
    analysis.allows(question).err().map(|cause| sentence(&cause.to_string()))
}

pub fn ask_button(bench: &Workbench, label: &'static str, question: Request) -> Html {
    let objection = objection(bench, &question);
    let onclick = bench.does(move |bench, _| bench.begin(Order::Check(question.clone())));
    html! { <button type="button" disabled={objection.is_some() || bench.is_busy()} title={objection.clone()} {onclick}>{ label }</button> }
}

/// What can be asked, or laid down, of some taxa.
pub fn about(bench: &Workbench, taxa: Vec<String>) -> Html {
    let (constraints, question) = (&bench.settings.constraints, suspicion(taxa.clone()));
    let (label, is_held) = match &taxa[..] {
        [name] => ("Forbid it as a hybrid", constraints.not_hybrids.contains(name)),
        _ => ("Keep as a clade", constraints.clades.contains(&taxa)),
    };
    let onclick = constrain(bench, move |constraints| match &taxa[..] {
        [name] => toggle(&mut constraints.not_hybrids, name),
        _ => toggle(&mut constraints.clades, &taxa),
    });
    html! {
        <>
            { ask_button(bench, "Is this a hybrid?", question.clone()) }
            <button type="button" aria-pressed={is_held.to_string()} {onclick}>{ label }</button>
            if is_held { <span class="hint">{ "The next search keeps to that." }</span> }
            else { <span class="hint">{ objection(bench, &question) }</span> }
        </>
    }
}

fn toggle<T: Clone + Ord>(items: &mut Vec<T>, item: &T) {
    match items.iter().position(|other| other == item) {
        Some(place) => drop(items.remove(place)),
        None => items.push(item.clone()),
    }
    items.sort();
}

fn constrain(bench: &Workbench, change: impl Fn(&mut Constraints) + 'static) -> Callback<MouseEvent> {
    bench.does(move |bench, _| {
        let mut settings = bench.settings.clone();
        change(&mut settings.constraints);
        bench.send(Action::Set(settings));
    })
}

/// A chip for each constraint on the taxa, which takes it away.
pub fn constraints(bench: &Workbench) -> Html {
    let Constraints { clades, not_hybrids, hybrids, backbone, .. } = &bench.settings.constraints;
    let chip = |words: &'static str, taxa: &[String], onclick: Callback<MouseEvent>| {
        html! { <button type="button" class="chip" title="Lift this constraint" {onclick}>{ words }{ clade(bench.style(), taxa) }{ " ×" }</button> }
    };
    let of_clades = clades.iter().cloned().map(|taxa| {
        chip(
            "A clade: ",
            &taxa.clone(),
            constrain(bench, move |constraints| toggle(&mut constraints.clades, &taxa)),
        )
    });
    let of_taxa = not_hybrids.iter().cloned().map(|name| {
        let taxa = [name.clone()];
        chip(
            "Never a hybrid: ",
            &taxa,
            constrain(bench, move |constraints| toggle(&mut constraints.not_hybrids, &name)),
        )
    });
    let mut chips: Vec<Html> = of_clades.chain(of_taxa).collect();
    // These two come only with an analysis that the command line saved.
    if !hybrids.is_empty() {
        chips.push(chip(
            "The only hybrids: ",
            hybrids,
            constrain(bench, |constraints| constraints.hybrids.clear()),
        ));
    }
    if backbone.is_some() {
        chips.push(chip("A backbone tree", &[], constrain(bench, |constraints| constraints.backbone = None)));
    }
    html! { if !chips.is_empty() { <div class="row" role="group" aria-label="Constraints">{ for chips }</div> } }
}

/// The reply to the last question, or the wait for it.
pub fn reply(bench: &Workbench) -> Option<Html> {
    if bench.is_doing(TaskKind::Question) {
        return Some(html! { <p class="note trial">{ "Testing…" }</p> });
    }
    let Reply { sentence, newick } = bench.reply.clone()?;
    let is_drawn = |asked: &Hypothesis| bench.reticulations.iter().any(|own| own.recipient == asked.hybrid);
    let newick =
        newick.filter(|_| !matches!(&bench.question, Some(Request::Hypothesis(asked)) if is_drawn(asked)));
    let show = |newick: String| {
        html! { <button onclick={bench.on(move |_| Action::Try(newick.clone(), "Hypothesis"))}>{ "Show it as a hybrid" }</button> }
    };
    Some(html! {
        <div class="note trial row spread">
            <p>{ unbroken(&sentence) }</p>
            <div class="row">
                { newick.map(show) }
                <button class="quiet" onclick={bench.on(|_| Action::DropQuestion)}>{ "Dismiss" }</button>
            </div>
        </div>
    })
}

/// The way to ask without a pointer.
pub fn by_list(bench: &Workbench) -> Html {
    let names = bench.study().map_or(vec![], |study| study.quartets.taxa.names().to_vec());
    let asked = if let Some(Request::Hypothesis(asked)) = &bench.question { &asked.hybrid[..] } else { &[] };
    let chosen = names.iter().position(|name| asked == [name.clone()]).map_or(0, |place| place + 1);
    let options = ["Choose a taxon…".to_owned()].into_iter().chain(names.iter().cloned()).collect();
    let objection = names.first().and_then(|name| objection(bench, &suspicion(vec![name.clone()])));
    let onchange = bench.does(move |bench, place: usize| {
        if let Some(name) = place.checked_sub(1).map(|place| names[place].clone()) {
            bench.begin(Order::Check(suspicion(vec![name])));
        }
    });
    html! {
        <>
            <p class="intro">{ "Click a taxon or an edge in the figure, or choose a taxon here. It is tested as a hybrid, with the rest of the network free." }</p>
            if let Some(objection) = objection {
                <p class="note warning">{ objection }</p>
            } else {
                <div class="row">{ select("Suspect", options, chosen, onchange) }</div>
                <div aria-live="polite">{ reply(bench) }</div>
            }
        </>
    }
}
