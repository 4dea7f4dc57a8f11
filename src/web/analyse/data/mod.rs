//! The card for the data: where they come in, and what was read.

mod intake;
mod options;
mod past;

pub use intake::pick;
pub use past::past_analyses;
use yew::prelude::*;

use super::trouble::advice;
use crate::widgets::paste_box;
use crate::workbench::{Action, BenchProps, Loaded, Pending, Workbench};
use quartweave::formats::wording::counted;
use quartweave::input::{Account, Note};

#[function_component]
pub fn DataCard(BenchProps { bench }: &BenchProps) -> Html {
    let is_dragging = intake::use_drop_and_paste(bench);
    let is_editing = use_state(|| false);
    let edit = |is_on: bool| {
        let is_editing = is_editing.setter();
        Callback::from(move |()| is_editing.set(is_on))
    };
    let on_paste = bench.does(|bench, text: String| bench.open_text(intake::PASTED, &text));
    html! {
        <section class="card stack" aria-label="Data">
            <div class="row card-heading">
                <h2 class="eyebrow">{ "Data" }</h2>
                { bench.title().map(|title| past::rename_button(bench, None, &title)) }
                if bench.loaded.is_some() || bench.unfitted.is_some() {
                    <button class="quiet" onclick={bench.does(|bench, _| bench.close())}>{ "Close" }</button>
                }
            </div>
            { bench.loaded.as_ref().map(|loaded| overview(bench, loaded, edit(true))) }
            { bench.pending.as_ref().and_then(|files| pending(bench, files, edit(true))) }
            { intake::drop_zone(bench, is_dragging) }
            if bench.loaded.is_none() {
                <p>{ intake::pick_folder(bench) }</p>
                <details><summary>{ "Paste text" }</summary>{ paste_box("Gene trees or a CF table", "Read the text", on_paste) }</details>
            }
            if *is_editing && bench.editable().is_some() {
                <options::OptionsDialog bench={bench.clone()} on_close={edit(false)} />
            }
        </section>
    }
}

fn overview(bench: &Workbench, loaded: &Loaded, on_edit: Callback<()>) -> Html {
    let read = &loaded.data.study.account;
    let warnings = read.notes.iter().filter(|note| note.is_warning).count();
    html! {
        <>
            <p class="file-name">{ bench.title() }</p>
            if bench.notebook.title.is_some() { <p class="hint">{ loaded.input.name() }</p> }
            <p>{ &loaded.summary }</p>
            // Until there is a network, the report stands in its place.
            if bench.shown.is_some() {
                <details>
                    <summary>
                        { "What was read" }
                        if warnings > 0 { { " " }<span class="badge">{ counted(warnings, "warning") }</span> }
                    </summary>
                    { report(read) }
                </details>
            }
            // While files could not be read, the dialog is theirs.
            if bench.editable().is_some_and(|editable| editable.study.is_some()) {
                <button onclick={on_edit.reform(drop)}>{ "Taxa and options…" }</button>
            }
        </>
    }
}

/// Files that have given no data yet, and what can be done with them.
fn pending(bench: &Workbench, pending: &Pending, on_edit: Callback<()>) -> Option<Html> {
    let words = match pending {
        Pending::Unfinished(_) if bench.reading.is_some() => return None,
        Pending::Unfinished(_) => {
            "Its gene trees are not all estimated. Those that are done are kept while this tab is open."
        }
        Pending::Maps(_) if bench.loaded.is_some() => {
            "It names none of the open data’s individuals, so it waits for the next data."
        }
        Pending::Maps(_) => "This map waits for its data. Drop them next.",
        Pending::Unread(..) => "Not yet read. Drop a map, or change the options, which are as you left them.",
    };
    let input = pending.input().clone();
    Some(html! {
        <div class="note stack" role="group" aria-label="Waiting files">
            <p class="file-name">{ pending.input().name() }</p>
            <p>{ words }</p>
            <div class="row">
                if let Pending::Unread(..) = pending { <button onclick={on_edit.reform(drop)}>{ "Taxa and options…" }</button> }
                if let Pending::Unfinished(_) = pending {
                    <button onclick={bench.does(move |bench, _| bench.read_again(input.clone()))}>{ "Go on" }</button>
                }
                <button class="quiet" onclick={bench.does(|bench, _| [Action::Hold(None), Action::Report(None)].into_iter().for_each(|action| bench.send(action)))}>{ "Discard" }</button>
            </div>
        </div>
    })
}

pub fn report(account: &Account) -> Html {
    let line = |(source, contents)| html! { <li>{ format!("{source}: {contents}.") }</li> };
    let note = |Note { is_warning, text, remedy }: &Note| {
        let advice = remedy.as_ref().and_then(advice).map(|advice| format!(" {advice}"));
        html! { <li class={classes!("note", is_warning.then_some("warning"))}>{ text }{ advice }</li> }
    };
    html! { <ul class="report stack">{ for account.contents().into_iter().map(line) }{ for account.notes.iter().map(note) }</ul> }
}
