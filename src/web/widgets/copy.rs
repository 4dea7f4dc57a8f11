//! A button that puts text on the clipboard.

use gloo::timers::future::sleep;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub label: &'static str,
    pub text: AttrValue,
}

#[function_component]
pub fn CopyButton(Props { label, text }: &Props) -> Html {
    let outcome = use_state(|| None);
    let onclick = {
        let (text, outcome) = (text.clone(), outcome.setter());
        move |_| {
            let (text, outcome) = (text.clone(), outcome.clone());
            spawn_local(async move {
                outcome.set(Some(if copy(&text).await { "Copied" } else { "The browser refused to copy" }));
                sleep(std::time::Duration::from_secs(2)).await;
                outcome.set(None);
            });
        }
    };
    html! { <button type="button" {onclick} aria-live="polite">{ outcome.unwrap_or(label) }</button> }
}

async fn copy(text: &str) -> bool {
    // A page served over plain HTTP has no clipboard.
    let clipboard = gloo::utils::window().navigator().clipboard();
    !clipboard.is_undefined() && JsFuture::from(clipboard.write_text(text)).await.is_ok()
}
