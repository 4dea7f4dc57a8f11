//! Files come in by being dropped anywhere, picked, or pasted.

use std::future::ready;

use gloo::events::{EventListener, EventListenerOptions};
use gloo::utils::window;
use wasm_bindgen::JsCast;
use web_sys::{ClipboardEvent, Element, HtmlInputElement};
use yew::prelude::*;

use crate::files::{Choice, choose, dropped, listed};
use crate::route::Route;
use crate::widgets::filtered;
use crate::workbench::{Addition, Workbench};

pub const PASTED: &str = "pasted text";

pub fn drop_zone(bench: &Workbench, is_dragging: bool) -> Html {
    let onchange = bench.does(|bench, event: Event| {
        let input: HtmlInputElement = event.target_unchecked_into();
        if let Some(files) = listed(input.files()) {
            bench.open_files(ready(Ok(files)));
        }
        // The input is cleared, or picking the same file again would fire no event.
        input.set_value("");
    });
    let (words, hint) = match bench.loaded {
        None => (
            "Drop or choose files",
            "Gene trees, alignments, SNPs, a CF table or a saved analysis. Also a folder or a zip, and a map of individuals.",
        ),
        Some(_) => ("Open other files", "New data, a map, or a network."),
    };
    html! {
        <label class={classes!("drop-zone", bench.loaded.is_none().then_some("empty"), is_dragging.then_some("dragging"))}>
            <input type="file" multiple=true {onchange} />
            <strong>{ words }</strong>
            <span class="hint">{ hint }</span>
        </label>
    }
}

/// A button that asks for files to add.
pub fn pick(bench: &Workbench, label: &'static str, addition: Addition) -> Html {
    let add = bench.does(move |bench, files| bench.add_files(addition, files));
    let choice = if matches!(addition, Addition::Data | Addition::BootstrapTrees) {
        Choice::Files
    } else {
        Choice::File
    };
    html! { <button type="button" onclick={move |_| choose(choice, add.clone())}>{ label }</button> }
}

pub fn pick_folder(bench: &Workbench) -> Html {
    let open = bench.does(|bench, files| bench.open_files(ready(Ok(files))));
    html! { <button type="button" class="quiet" onclick={move |_| choose(Choice::Folder, open.clone())}>{ "Choose a folder…" }</button> }
}

/// Listens to the whole window, since a browser would leave the page for a file dropped beside the
/// zone. Returns whether files are being dragged over it.
#[hook]
pub fn use_drop_and_paste(bench: &Workbench) -> bool {
    let is_dragging = use_state_eq(|| false);
    let dragging = Callback::from({
        let is_dragging = is_dragging.setter();
        move |is_on| is_dragging.set(is_on)
    });
    let handlers = [
        ("dragover", filtered(&dragging, |event: Event| take_drag(&event).then_some(true))),
        ("dragleave", dragging.reform(|_| false)),
        ("drop", dragging.reform(|_| false)),
        ("drop", bench.does(|bench, event| on_drop(bench, &event))),
        ("paste", bench.does(|bench, event| on_paste(bench, &event))),
    ];
    use_effect_with((), move |()| {
        let listeners = handlers.map(|(name, handler)| {
            let options = EventListenerOptions::enable_prevent_default();
            EventListener::new_with_options(&window(), name, options, move |event| {
                handler.emit(event.clone())
            })
        });
        move || drop(listeners)
    });
    *is_dragging
}

/// Whether the drag is of files, in which case the browser is kept from opening them.
fn take_drag(event: &Event) -> bool {
    let transfer = event.unchecked_ref::<DragEvent>().data_transfer();
    let has_files = transfer.is_some_and(|transfer| transfer.types().includes(&"Files".into(), 0));
    if has_files {
        event.prevent_default();
    }
    has_files
}

fn on_drop(bench: &Workbench, event: &Event) {
    if let Some(transfer) = event.unchecked_ref::<DragEvent>().data_transfer().filter(|_| take_drag(event)) {
        Route::Analyse.go();
        bench.open_files(dropped(&transfer));
    }
}

fn on_paste(bench: &Workbench, event: &Event) {
    let is_in_field = event
        .target_dyn_into::<Element>()
        .is_some_and(|target| target.matches("input:not([type=file]), textarea") == Ok(true));
    let Some(clipboard) = event.unchecked_ref::<ClipboardEvent>().clipboard_data() else { return };
    if is_in_field || Route::current() != Route::Analyse {
        return;
    }
    // Spreadsheets put a picture of the copied cells beside their text.
    match (clipboard.get_data("text/plain").unwrap_or_default(), listed(clipboard.files())) {
        (text, Some(files)) if !text.contains(['\t', '(']) => bench.open_files(ready(Ok(files))),
        (text, _) if !text.trim().is_empty() => bench.open_text(PASTED, &text),
        _ => {}
    }
}
