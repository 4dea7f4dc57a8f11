//! What went wrong, and the way on.

use std::rc::Rc;

use yew::prelude::*;

use crate::widgets::{CopyButton, notes, sentence, with_full_stop};
use crate::workbench::{Action, Trouble, Workbench};
use quartweave::input::{InputError, Remedy};
use quartweave::workbench::Failure;

pub fn troubles(bench: &Workbench) -> Html {
    let trouble = bench.trouble.as_ref().map(|trouble| {
        let (class, words) = match trouble {
            Trouble::Unread(error) => ("danger", unread(bench, error)),
            Trouble::Failed(failure) => ("danger", failed(bench, failure)),
            Trouble::Notes(warnings) => ("warning", notes("", warnings)),
        };
        html! {
            <div class={classes!("note", "banner", class)} role="alert">
                <div class="stack">{ words }</div>
                <button class="quiet" onclick={bench.on(|_| Action::Report(None))}>{ "Dismiss" }</button>
            </div>
        }
    });
    html! {
        <>
            { trouble }
            if let Some(note) = bench.storage_note { <p class="note banner warning">{ note }</p> }
        </>
    }
}

/// The view of a worker's answer, or of the wait for it.
pub fn awaited<T>(
    bench: &Workbench,
    answer: Option<Result<Rc<T>, Failure>>,
    view: impl FnOnce(Rc<T>) -> Html,
) -> Html {
    match answer {
        None => html! { <p class="hint">{ "Working it out…" }</p> },
        Some(Ok(answer)) => view(answer),
        Some(Err(failure)) => {
            html! { <div class="note danger stack" role="alert">{ failed(bench, &failure) }</div> }
        }
    }
}

/// Where on the page a remedy is to be found.
pub fn advice(remedy: &Remedy) -> Option<&'static str> {
    match remedy {
        Remedy::SmallerWindow => Some("A smaller window, under “Taxa and options”, makes more blocks."),
        Remedy::TreesAreSamples => Some("Say so under “Taxa and options”."),
        Remedy::CollapseShortEdges => Some("Collapse them under “Taxa and options”."),
        Remedy::EstimateTrees => Some("Have them estimated under “Taxa and options”."),
        Remedy::SiteModel => Some("Choose that model under “More settings”."),
        Remedy::TrimNames(_) => Some("That can be cut off under “Taxa and options”."),
        Remedy::SpeciesColumn(_) => Some("Choose the column under “Taxa and options”."),
        // Each of these has a button, or does not arise here.
        Remedy::SkipDamaged
        | Remedy::Sample(_)
        | Remedy::RemoveFile(_)
        | Remedy::BalancedWeights
        | Remedy::GalledNetworks
        | Remedy::Shards => None,
    }
}

/// A button that reads the waiting files again with a remedy, if a click can apply that.
fn remedy_button(bench: &Workbench, remedy: &Remedy) -> Option<Html> {
    let input = bench.pending.as_ref()?.input().remedied(remedy)?;
    let label = match remedy {
        Remedy::BalancedWeights => "Use balanced weights".into(),
        Remedy::Sample(_) => "Use a random sample of the sets".into(),
        Remedy::RemoveFile(name) => format!("Go on without {name}"),
        Remedy::TreesAreSamples => "Take each file as one gene’s sample".into(),
        Remedy::TrimNames(trim) => format!("Cut off {}", trim.describe()),
        Remedy::SpeciesColumn(column) => format!("Take the species from column {column}"),
        _ => "Go on with the rest".to_owned(),
    };
    Some(
        html! { <button onclick={bench.does(move |bench, _| bench.read_again(input.clone()))}>{ label }</button> },
    )
}

fn unread(bench: &Workbench, error: &InputError) -> Html {
    let button = |remedy| remedy_button(bench, remedy);
    let needs_fewer_sets = matches!(error.remedy, Some(Remedy::Sample(_)));
    let remedies = needs_fewer_sets.then_some(&Remedy::BalancedWeights).into_iter().chain(&error.remedy);
    let offer =
        error.remedy.as_ref().map(|_| html! { <p class="row">{ for remedies.filter_map(button) }</p> });
    html! {
        <>
            <p>{ if error.file.is_some() { with_full_stop(&error.to_string()) } else { sentence(&error.cause) } }</p>
            if let Some(loaded) = &bench.loaded { <p>{ format!("The data are still those of {}, as they were.", loaded.input.name()) }</p> }
            { offer }
        </>
    }
}

fn failed(bench: &Workbench, failure: &Failure) -> Html {
    let cause = match failure {
        Failure::Refused(cause) => return html! { <p>{ sentence(cause) }</p> },
        Failure::Crash(cause) => cause,
    };
    // Rust reports a panic itself; when it cannot allocate, it only traps.
    let is_memory =
        ["unreachable", "memory", "allocation"].iter().any(|word| cause.to_lowercase().contains(word));
    let advice = match is_memory {
        true => "A worker ran out of memory. Try fewer workers, a sample of the sets, or the command line.",
        false => "A worker crashed. That is a fault of ours: please send us this report.",
    };
    let report = format!(
        "Quartweave {}\n{cause}\n{}\n{:?}\n{}",
        quartweave::VERSION,
        bench.loaded.as_ref().map_or("no data", |loaded| &loaded.summary),
        bench.settings,
        gloo::utils::window().navigator().user_agent().unwrap_or_default(),
    );
    html! {
        <>
            <p><strong>{ advice }</strong>{ " Finished results are kept." }</p>
            <pre>{ &report }</pre>
            <p class="row">
                if is_memory { { remedy_button(bench, &Remedy::Sample(usize::MAX)) } }
                <CopyButton label="Copy the report" text={report.clone()} />
            </p>
        </>
    }
}
