//! A box to paste text into, with the button that takes it.

use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlTextAreaElement};
use yew::prelude::*;

use super::filtered;

/// The text stays with the browser until the button is pressed: it may be megabytes long.
pub fn paste_box(label: &'static str, button: &'static str, on_take: Callback<String>) -> Html {
    let onclick = filtered(&on_take, |event: MouseEvent| {
        let area =
            event.target_dyn_into::<Element>()?.parent_element()?.query_selector("textarea").ok()??;
        Some(area.unchecked_into::<HtmlTextAreaElement>().value())
    });
    html! {
        <div class="paste stack">
            <label>{ label }<textarea rows="3" spellcheck="false" /></label>
            <button type="button" {onclick}>{ button }</button>
        </div>
    }
}
