//! The card for the data: where they come in, and what was read.

mod intake;
mod options;
mod past;

pub use intake::pick;
pub use past::past_analyses;
use yew::prelude::*;

use crate::widgets::paste_box;
use crate::workbench::{BenchProps, Loaded, Workbench};
use quartweave::formats::wording::counted;
use quartweave::input::{FileSummary, Report};

/// More files than this are summed up by their kind.
const MOST_LISTED: usize = 5;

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
            { intake::drop_zone(bench, is_dragging) }
            if bench.loaded.is_none() {
                <details><summary>{ "Paste text" }</summary>{ paste_box("Gene trees or a CF table", "Read the text", on_paste) }</details>
            }
            if *is_editing && bench.loaded.is_some() {
                <options::OptionsDialog bench={bench.clone()} on_close={edit(false)} />
            }
        </section>
    }
}

fn overview(bench: &Workbench, loaded: &Loaded, on_edit: Callback<()>) -> Html {
    let read = &loaded.data.dataset.report;
    let warnings = read.notes.iter().filter(|note| note.is_warning).count();
    html! {
        <>
            <p class="file-name">{ bench.title() }</p>
            if bench.notebook.title.is_some() { <p class="hint">{ loaded.name() }</p> }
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
            <button onclick={on_edit.reform(drop)}>{ "Taxa and options…" }</button>
        </>
    }
}

pub fn report(Report { files, notes, .. }: &Report) -> Html {
    let groups = files.chunk_by(|first, second| first.kind == second.kind && files.len() > MOST_LISTED);
    let line = |group: &[FileSummary]| {
        let source = if let [file] = group { file.name.clone() } else { counted(group.len(), "file") };
        html! { <li>{ format!("{source}: {}.", group[0].kind.describe(group.iter().map(|file| file.count).sum())) }</li> }
    };
    let notes = notes.iter().map(|note| html! { <li class={classes!("note", note.is_warning.then_some("warning"))}>{ &note.text }</li> });
    html! { <ul class="report stack">{ for groups.map(line) }{ for notes }</ul> }
}
