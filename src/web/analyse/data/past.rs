//! The analyses that this browser has stored.

use js_sys::Date;
use yew::prelude::*;

use crate::storage::open_id;
use crate::workbench::Workbench;
use quartweave::workbench::Entry;

pub fn past_analyses(bench: &Workbench) -> Html {
    let open = open_id();
    let item = |Entry { id, name, summary, saved_at, .. }: &Entry| {
        let (opened, deleted, question) =
            (id.clone(), id.clone(), format!("Delete the analysis of {name} from this browser?"));
        let on_delete = bench.does(move |bench, _| {
            if gloo::utils::window().confirm_with_message(&question) == Ok(true) {
                bench.delete_stored(deleted.clone());
            }
        });
        html! {
            <li key={id.as_str()}>
                <div>
                    <p class="file-name">{ name }</p>
                    <p class="hint">{ format!("{summary}; {}", when(*saved_at)) }</p>
                </div>
                <div class="row">
                    <button disabled={open.as_ref() == Some(id)} onclick={bench.does(move |bench, _| bench.open_stored(opened.clone(), false))}>{ "Open" }</button>
                    { rename_button(bench, Some(id.clone()), name) }
                    <button class="quiet" onclick={on_delete}>{ "Delete" }</button>
                </div>
            </li>
        }
    };
    html! {
        <>
            <ul class="past scrolls" aria-label="Past analyses">{ for bench.past.iter().map(item) }</ul>
            <p class="hint">{ "They are in this browser alone. Safari clears them after seven days without a visit, so export what matters." }</p>
        </>
    }
}

/// With no `id`, it is for the analysis that is open.
pub fn rename_button(bench: &Workbench, id: Option<String>, name: &str) -> Html {
    let name = name.to_owned();
    let onclick = bench.does(move |bench, _| {
        let answer = gloo::utils::window().prompt_with_message_and_default("A name for this analysis", &name);
        if let Some(name) = answer.ok().flatten().filter(|name| !name.trim().is_empty()) {
            bench.rename_stored(id.clone(), name.trim().to_owned());
        }
    });
    html! { <button class="quiet" {onclick}>{ "Rename" }</button> }
}

/// A date and time in the local time zone.
fn when(milliseconds: f64) -> String {
    let date = Date::new(&milliseconds.into());
    let (year, month, day) = (date.get_full_year(), date.get_month() + 1, date.get_date());
    format!(
        "{year}-{month:02}-{day:02} {:02}:{:02}:{:02}",
        date.get_hours(),
        date.get_minutes(),
        date.get_seconds()
    )
}
