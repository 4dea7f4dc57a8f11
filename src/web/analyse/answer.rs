//! The page's one verdict, above the figure, with all that must be said beside it.

use yew::prelude::*;

use crate::route::Route;
use crate::widgets::unbroken;
use crate::workbench::{Action, Workbench};
use quartweave::analysis::LookAhead;
use quartweave::input::{Note, Remedy};
use quartweave::model::Weighting;
use quartweave::report::findings::{Answer, sentences};
use quartweave::report::{Report, Verdict, words};
use quartweave::search::Space;

/// There is none until the search has come to one.
pub fn answer(bench: &Workbench) -> Option<Html> {
    let (report, verdict) = (bench.report.as_ref()?, bench.verdict()?);
    let said = match (&report.answer, &report.look_ahead) {
        (Some(answer), _) => findings(bench, report, answer),
        _ if report.settings.effort.examines => return None,
        (None, Some(found)) => overlap(bench, found),
        (None, None) => suggestion(report, verdict),
    };
    Some(html! {
        <section class="card answer stack" aria-label="Answer">
            { said }
            { for words::warnings(report).into_iter().map(|note| warning(bench, note)) }
        </section>
    })
}

fn findings(bench: &Workbench, report: &Report, answer: &Answer) -> Html {
    let (h, afterword) = (answer.h, sentences::afterword(report, answer));
    let has_checks = !report.tests.is_empty() || report.cross_validation().is_some();
    html! {
        <>
            <div class="row spread">
                <h2>{ sentences::headline(report, answer) }</h2>
                if bench.shown_answer().is_none() {
                    <button onclick={bench.on(move |_| Action::ChooseH(h))}>{ "Show that network" }</button>
                }
            </div>
            if let [finding] = &answer.findings[..] {
                <p>{ unbroken(&sentences::claim(finding, &sentences::namer(report, answer))) }</p>
            }
            if !afterword.is_empty() { <p class="hint">{ unbroken(&afterword.join(" ")) }</p> }
            if has_checks { <p class="hint">{ unbroken(&report.verdict.to_string()) }</p> }
        </>
    }
}

fn suggestion(report: &Report, verdict: &Verdict) -> Html {
    html! {
        <>
            <h2>{ verdict.h.map_or("No h can be suggested yet.".into(), |h| format!("Suggested: h = {h}.")) }</h2>
            <p>{ unbroken(&verdict.to_string()) }{ " " }{ words::ending(report) }</p>
        </>
    }
}

/// A level-1 curve that has flattened for want of room suggests nothing.
fn overlap(bench: &Workbench, found: &LookAhead) -> Html {
    // The scan's own settings, so that it goes on whatever has been typed into the form since.
    let settings = bench.searched_with().map(|settings| settings.clone().among(Space::Galled));
    let onclick =
        bench.does(move |bench, _| settings.iter().for_each(|settings| bench.search(settings.clone())));
    html! {
        <>
            <h2>{ "These data need cycles that overlap." }</h2>
            <p>{ words::look_ahead(found).text }</p>
            <p class="row">
                <button {onclick} disabled={bench.is_busy()}>{ "Go on among galled networks" }</button>
                <a href={Route::lesson("overlaps").href()}>{ "Why?" }</a>
            </p>
        </>
    }
}

fn warning(bench: &Workbench, Note { text, remedy, .. }: Note) -> Html {
    let can_recount = bench.loaded.as_ref().is_some_and(|loaded| !loaded.is_saved);
    let onclick = bench.does(|bench, _| {
        let mut settings = bench.settings.clone();
        settings.model.weighting = Weighting::Balanced;
        bench.search(settings);
    });
    html! {
        <div class="note warning row spread">
            <p>{ text }</p>
            if remedy == Some(Remedy::BalancedWeights) && can_recount { <button {onclick}>{ "Use balanced weights" }</button> }
        </div>
    }
}
