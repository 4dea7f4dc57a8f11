//! The controls that several of the figure's bars have.

use yew::prelude::*;

use super::state::{Message, ViewState};
use crate::widgets::select;
use quartweave::figure::Splits;
use quartweave::network::HalfEdge;

pub fn button(
    send: &Callback<Message>,
    name: &'static str,
    pressed: bool,
    message: impl Fn() -> Message + 'static,
) -> Html {
    let onclick = send.reform(move |_| message());
    html! { <button type="button" aria-pressed={pressed.to_string()} {onclick}>{ name }</button> }
}

/// A line of the list of edges. Its fields are in the order by which the list is sorted.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct ListedEdge {
    is_barred: bool,
    is_internal: bool,
    name: String,
    edge: HalfEdge,
}

impl ViewState {
    /// The way to pick an edge without a pointer.
    pub(super) fn edge_list(
        &self,
        send: &Callback<Message>,
        prompt: &'static str,
        action: &'static str,
    ) -> Html {
        let network = &self.showing.network;
        let splits = Splits::of(network);
        let mut edges: Vec<ListedEdge> = (network.edges())
            .map(|edge| ListedEdge {
                is_barred: self.barred.contains(&edge),
                is_internal: !network.is_external(edge),
                name: splits.describe(edge),
                edge,
            })
            .collect();
        edges.sort_by(Ord::cmp);
        let names = edges.iter().map(|ListedEdge { is_barred, name, .. }| {
            format!("{name}{}", if *is_barred { " (impossible)" } else { "" })
        });
        let names = ["Choose from the list…".to_owned()].into_iter().chain(names).collect();
        let edges: Vec<Option<HalfEdge>> =
            [None].into_iter().chain(edges.iter().map(|entry| Some(entry.edge))).collect();
        let chosen = edges.iter().position(|&edge| edge == self.listed).unwrap_or(0);
        let onchange = send.reform(move |place: usize| Message::List(edges.get(place).copied().flatten()));
        // Disabling the button after a pick would take the keyboard's focus away.
        let listed = self.listed;
        let onclick =
            send.reform(move |_| listed.map_or(Message::Fail("Choose an edge first."), Message::Pick));
        html! {
            <>
                <div class="network-list">
                    { select("Edge", names, chosen, onchange) }
                    <button type="button" {onclick}>{ action }</button>
                </div>
                <p class="network-prompt" aria-live="polite">{ prompt }</p>
            </>
        }
    }
}
