//! A network of the user's own, to fit beside the best.

use yew::prelude::*;

use crate::analyse::data::pick;
use crate::widgets::paste_box;
use crate::workbench::{Addition, Workbench};

pub fn own_network(bench: &Workbench) -> Html {
    let on_paste = bench.does(|bench, text: String| bench.add_text(Addition::Trial, &text));
    html! {
        <>
            <p class="intro">
                { "Test a hypothesis against the best network. Paste one here, or press " }<strong>{ "Edit" }</strong>
                { " above the figure to add, remove, move or flip a reticulation. Its lengths and γ are fitted at once." }
            </p>
            { paste_box("A tree or network, in extended Newick", "Fit it", on_paste) }
            <p>{ pick(bench, "Fit one from a file…", Addition::Trial) }</p>
            if let Some(shown) = &bench.shown {
                <h3>{ "The network that is shown" }</h3>
                <pre>{ &shown.newick }</pre>
            }
        </>
    }
}
