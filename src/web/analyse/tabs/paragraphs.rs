//! Paragraphs for a paper's results and methods, from what was really done.

use yew::prelude::*;

use crate::route::Route;
use crate::widgets::CopyButton;
use crate::workbench::Workbench;
use quartweave::report::findings::sentences;

pub fn paragraphs(bench: &Workbench) -> Html {
    let Some(report) = &bench.report else { return Html::default() };
    let paragraph = |label: &'static str, text: String| {
        html! { <><p class="prose">{ &text }</p><p><CopyButton {label} text={text.clone()} /></p></> }
    };
    html! {
        <>
            if bench.is_cut_off() { <p class="note warning">{ "The search has not ended, so not all of this is true yet." }</p> }
            { report.answer.as_ref().map(|answer| paragraph("Copy the results", sentences::results(report, answer))) }
            { paragraph("Copy the methods", report.methods()) }
            <p class="hint">{ "The references are in " }<a href={Route::Help.href()}>{ "Help" }</a>{ ". Figures and tables are under Export, above the network." }</p>
        </>
    }
}
