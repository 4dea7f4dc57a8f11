//! The shown network, with its score and all that must be said of it.

use std::rc::Rc;

use gloo::utils::{body, document};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

use super::asking;
use super::export::Exports;
use crate::network_view::NetworkView;
use crate::widgets::{Term, clade, notes, sentence};
use crate::workbench::{Action, Activity, BenchProps, Shown, TaskKind, Workbench};
use quartweave::analysis::{Fit, FittedNetwork, Request};
use quartweave::figure::{Highlight, OtherWay};
use quartweave::formats::wording::counted;
use quartweave::model::{Evidence, Weighting};
use quartweave::network::Network;
use quartweave::report::findings::Finding;
use quartweave::report::words;

/// Scores that are closer than this print alike.
const SAME_SCORE: f64 = 0.005;
/// More alternatives than this would hide the figure.
const MOST_OTHER_WAYS: usize = 3;

#[function_component]
pub fn Stage(BenchProps { bench }: &BenchProps) -> Html {
    let card = use_node_ref();
    let node = card.clone();
    // A network may be chosen from far down the page, so a new trial brings the figure into view.
    use_effect_with(bench.trials.last().cloned(), move |trial| {
        if let Some(card) = node.cast::<Element>()
            && trial.is_some()
            && card.get_bounding_client_rect().top() < 0.0
        {
            card.scroll_into_view();
        }
    });
    // On a phone the network is below the controls, so the end of a search brings it into view.
    let node = card.clone();
    use_effect_with(matches!(bench.activity, Activity::Done(TaskKind::Scan, _)), move |&has_ended| {
        let height = gloo::utils::document_element().client_height();
        if let Some(card) = node.cast::<Element>()
            && has_ended
            && card.get_bounding_client_rect().top() > f64::from(height) / 2.0
        {
            card.scroll_into_view();
        }
    });
    // A button such as Undo may vanish with the trial that it takes away. The heading then gets its focus.
    let (node, has_begun) = (card.clone(), use_mut_ref(|| false));
    use_effect_with(bench.trials.clone(), move |_| {
        let is_lost =
            has_begun.replace(true) && document().active_element().is_none_or(|focused| focused == *body());
        let heading = node.cast::<Element>().and_then(|card| card.query_selector("h2").ok()?);
        if let Some(heading) = heading.filter(|_| is_lost) {
            heading.unchecked_into::<HtmlElement>().focus().ok();
        }
    });
    let Some(shown) = &bench.shown else { return Html::default() };
    let against = bench.best_beside_trial().map(|best| Rc::new(best.network.clone()));
    let finding = bench.chosen_finding();
    let chosen = finding.and_then(|finding| {
        bench
            .reticulations
            .iter()
            .find(|own| own.recipient == finding.reticulation.recipient)
            .map(|own| own.hybrid)
    });
    let alone = chosen.filter(|_| bench.chosen.is_some_and(|chosen| chosen.is_alone));
    let of_chosen = chosen.map_or(Highlight::Nothing, Highlight::Reticulation);
    // The pointer is on the chosen finding's card while one of its quartets is picked.
    let highlight = [&bench.pointed, &bench.highlight]
        .into_iter()
        .find(|own| ![&Highlight::Nothing, &of_chosen].contains(own));
    let highlight = highlight.unwrap_or(&of_chosen).clone();
    let on_ask = bench.loaded.as_ref().map(|_| {
        let bench = bench.clone();
        Callback::from(move |taxa| asking::about(&bench, taxa))
    });
    let best = bench.report.as_ref().zip(bench.fit()).filter(|_| bench.trials.is_empty());
    let unclear = best.map(|(report, fit)| report.unclear(fit.h)).unwrap_or_default();
    let on_edit = bench
        .loaded
        .as_ref()
        .filter(|_| alone.is_none())
        .map(|_| bench.on(|network: Network| Action::Try(network.to_string(), "Edit")));
    html! {
        <section class="card stage" aria-label="Network" ref={card}>
            <NetworkView network={Rc::clone(&shown.network)} outgroup={bench.settings.display.outgroup.clone()} on_root={bench.on(Action::Reroot)} offer={offer(bench)}
                {chosen} {alone} other_ways={finding.map(other_ways).unwrap_or_default()} {on_ask} notice={notice(bench)}
                style={Rc::new(bench.style().clone())} on_style={bench.on(Action::Restyle)} colouring={bench.colouring.clone()} {against}
                coverage={bench.shown_coverage().clone()} support={shown.support.clone()} {highlight} {on_edit} {unclear}
                on_point={bench.on(|hybrid: Option<_>| Action::Point(hybrid.map_or(Highlight::Nothing, Highlight::Reticulation)))}
                name={format!("{}-h{}{}", bench.stem(), shown.network.h(), if bench.trials.is_empty() { "" } else { "-own" })} exports={html! { <Exports bench={bench.clone()} /> }}>
                { heading(bench, shown) }
            </NetworkView>
            { match (bench.trials.last(), bench.fit()) {
                (Some(trial), best) => trial_bar(bench, trial, shown, best),
                (None, Some(fit)) => remarks(bench, fit),
                (None, None) => html! { <p class="note">{ "This network is as its file has it. Open data, then this file again, to fit it." }</p> },
            } }
        </section>
    }
}

fn other_ways(finding: &Finding) -> Vec<OtherWay> {
    let (own, mut ways) = (&finding.reticulation, Vec::new());
    for other in &finding.alternatives {
        let way = OtherWay {
            instead_of: own.recipient.clone(),
            donor: other.donor.clone(),
            recipient: other.recipient.clone(),
        };
        if !ways.contains(&way) && (&way.donor, &way.recipient) != (&own.donor, &own.recipient) {
            ways.push(way);
        }
    }
    ways.truncate(MOST_OTHER_WAYS);
    ways
}

/// What has come of the user's last click on the figure.
fn notice(bench: &Workbench) -> Html {
    html! {
        <>
            if bench.former_outgroup.is_some() {
                <div class="note row spread">
                    <p>{ "The outgroup is now " }{ clade(bench.style(), &bench.settings.display.outgroup) }{ "." }</p>
                    <button onclick={bench.on(|_| Action::UndoReroot)}>{ "Undo rerooting" }</button>
                </div>
            }
            { asking::reply(bench) }
        </>
    }
}

fn heading(bench: &Workbench, shown: &Shown) -> Html {
    let fit = bench.fit().filter(|_| bench.trials.is_empty());
    html! {
        <div class="headline">
            <h2 tabindex="-1">{ fit.map_or("Your network".into(), |fit| format!("h = {}", fit.h)) }</h2>
            if let Some(score) = shown.score {
                <p>
                    { Term::Score.link("score") }{ format!(" {score:.2}") }
                    if fit.is_some_and(|fit| !fit.complete) { { " so far" } }
                    if bench.model().evidence == Evidence::Sites { { ", by the site model" } }
                    if fit.is_none() && bench.model().weighting == Weighting::Balanced { { ", with balanced weights" } }
                </p>
            }
        </div>
    }
}

fn remarks(bench: &Workbench, fit: &Fit) -> Html {
    let of_scan = bench.report.iter().flat_map(|report| report.notes.iter().cloned());
    let all: Vec<String> = of_scan.chain(fit.notes.iter().map(words::fit_note)).collect();
    let is_trusted = bench.report.as_ref().is_some_and(|report| report.look_ahead.is_none());
    html! {
        <>
            if let Some(suggested) = bench.suggested_h().filter(|_| is_trusted).filter(|&suggested| fit.network.h() > suggested) {
                <p class="note warning">{ format!("This is past the suggested h = {suggested}, so some of its reticulations may fit only noise, or errors in the gene trees.") }</p>
            }
            { notes("note", &all) }
        </>
    }
}

/// The button that the figure shows if its network cannot be rooted on the outgroup.
fn offer(bench: &Workbench) -> Html {
    let Some(fit) = bench.fit().filter(|_| !bench.settings.display.outgroup.is_empty()) else {
        return Html::default();
    };
    let h = fit.h;
    let onclick = bench.does(move |bench, _| {
        if bench.fit().is_some_and(|fit| fit.unrootable.is_some()) {
            bench.show_compatible(h)
        } else {
            bench.send(Action::ChooseH(h))
        }
    });
    html! { <button {onclick}>{ "Show the best network that can be rooted there" }</button> }
}

fn trial_bar(bench: &Workbench, trial: &str, shown: &Shown, best: Option<&Fit>) -> Html {
    let verdict = match (shown.score, &bench.subtable, best) {
        (None, ..) => "it is being fitted again".into(),
        (_, Some(subtable), _) => format!(
            "it lacks some of the taxa, so it is fitted to {} alone, and its score compares with no other",
            counted(subtable.quartets.sets.len(), "set")
        ),
        (Some(score), None, Some(best)) => {
            format!("it is {} the best found at h = {}", against(score, best.score), best.h)
        }
        (_, None, None) => "its lengths and γ are fitted to the data".into(),
    };
    let (start, h) =
        (bench.refitted(trial).map_or(trial, |found| &found.newick).to_owned(), shown.network.h());
    let onward = bench.does(move |bench, _| {
        let mut settings = bench.settings.clone().up_to(bench.settings.effort.hmax.max(h));
        settings.constraints.start = Some(start.clone());
        bench.search(settings);
    });
    html! {
        <div class="note trial row spread">
            <p aria-live="polite">
                { sentence(&verdict) }
                if bench.best_beside_trial().is_some() { { " " }<span class="differs-key">{ "Marked edges differ." }</span> }
            </p>
            <div class="row">
                <button onclick={bench.on(|_| Action::Undo)}>{ "Undo" }</button>
                if best.is_some() {
                    <button onclick={bench.on(|_| Action::LeaveTrials)}>{ "Back to the best" }</button>
                    { asking::ask_button(bench, "Do the data reject it?", Request::Duel { newick: trial.to_owned() }) }
                }
                <button onclick={onward}>{ "Search onward from it" }</button>
            </div>
        </div>
    }
}

/// How a score stands to the best, as in "1.20 worse than".
pub fn against(score: f64, best: f64) -> String {
    match score - best {
        excess if excess < -SAME_SCORE => format!("{:.2} better than", -excess),
        excess if excess > SAME_SCORE => format!("{excess:.2} worse than"),
        _ => "as good as".into(),
    }
}

pub fn best_beside_trial(bench: &Workbench) -> Html {
    html! {
        if let Some(best) = bench.best_beside_trial() {
            <section class="card beside stack" aria-label="The best network">
                <h2 class="eyebrow">{ format!("The best found: {:.2}", best.score) }</h2>
                <NetworkView network={Rc::new(best.network.clone())} outgroup={bench.settings.display.outgroup.clone()}
                    style={Rc::new(bench.style().clone())} colouring={bench.colouring.clone()} coverage={bench.coverage.clone()}
                    against={bench.shown.as_ref().map(|shown| Rc::clone(&shown.network))} bare=true />
            </section>
        }
    }
}

/// Puts a network in the best one's place. It is listed among those tried by its `origin`.
pub fn show_button(bench: &Workbench, found: &FittedNetwork, origin: &'static str) -> Html {
    let found = found.clone();
    html! { <button onclick={bench.on(move |_| Action::TryFitted(found.clone(), origin))}>{ "Show" }</button> }
}
