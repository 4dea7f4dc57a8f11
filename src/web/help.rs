//! Help: a two-minute guide, and how to cite.

use yew::prelude::*;

pub fn help() -> Html {
    let text = include_str!("help.html").replace("{version}", quartweave::VERSION);
    // A page that was opened from disk is itself the one-file app, so it does not offer that.
    let is_hosted = gloo::utils::window().location().protocol().is_ok_and(|protocol| protocol != "file:");
    html! {
        <article class="card prose help">
            { Html::from_html_unchecked(text.into()) }
            if is_hosted {
                <p>
                    { "For a classroom or the field, " }
                    <a href="quartweave.html" download="quartweave.html">{ "download the whole app as one file" }</a>
                    { ", which opens from disk." }
                </p>
            }
        </article>
    }
}
