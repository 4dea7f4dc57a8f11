//! The toolbar, the bars that open under it, and the remarks under the figure.

use yew::prelude::*;

use super::export::Format;
use super::showing::Choices;
use super::{Bar, Message, NetworkView, Props};
use crate::widgets::{check_box, field, select, text_of};
use quartweave::arrange::Arrange;
use quartweave::figure::{Splits, Tool};
use quartweave::network::HalfEdge;

type Flag = fn(&mut Choices) -> &mut bool;

fn button(
    context: &Context<NetworkView>,
    name: &'static str,
    pressed: bool,
    send: impl Fn() -> Message + 'static,
) -> Html {
    let onclick = context.link().callback(move |_| send());
    html! { <button type="button" aria-pressed={pressed.to_string()} {onclick}>{ name }</button> }
}

impl NetworkView {
    pub(super) fn toolbar(&self, context: &Context<Self>) -> Html {
        let (props, link) = (context.props(), context.link());
        let layouts = [("Unrooted", false), ("Rooted", true)].map(|(name, is_rooted)| {
            let choices = Choices { is_rooted, ..self.choices.clone() };
            button(context, name, self.showing.is_rooted == is_rooted, move || {
                Message::Choose(choices.clone())
            })
        });
        let bars = [
            ("Outgroup", Bar::Root),
            ("Display", Bar::Display),
            ("Edit", Bar::Edit),
            ("Export", Bar::Export),
        ];
        let openers = bars.into_iter().filter(|&(_, bar)| bar != Bar::Edit || props.on_edit.is_some()).map(|(name, bar)| {
            let (is_open, onclick) = (self.bar == Some(bar), link.callback(move |_| Message::Toggle(bar)));
            html! { <button type="button" class="network-opener" aria-expanded={is_open.to_string()} {onclick}>{ name }</button> }
        });
        let oninput = link.callback(|event: InputEvent| Message::Find(text_of(&event)));
        html! {
            <div class="row network-toolbar">
                <div class="row network-heading">{ props.children.clone() }</div>
                <div class="segmented" role="group" aria-label="Layout">{ for layouts }</div>
                <input type="search" aria-label="Find a taxon" placeholder="Find a taxon" value={self.sought.clone()} {oninput} />
                <div class="network-openers">{ for openers }</div>
            </div>
        }
    }

    pub(super) fn open_bar(&self, context: &Context<Self>) -> Html {
        let (name, controls) = match self.bar {
            None => return Html::default(),
            Some(Bar::Root) => ("Outgroup", self.root_bar(context)),
            Some(Bar::Display) => ("Display", self.display_bar(context)),
            Some(Bar::Edit) => ("Edit reticulations", self.edit_bar(context)),
            Some(Bar::Export) => ("Export", export_bar(context)),
        };
        html! { <div class="row network-bar" role="group" aria-label={name}>{ controls }</div> }
    }

    fn root_bar(&self, context: &Context<Self>) -> Html {
        let prompt = if self.barred.is_empty() {
            "Pick a taxon or an edge to root there."
        } else {
            "Pick a taxon or an edge to root there. The faded ones descend from a hybrid, so the root cannot lie among them."
        };
        self.edge_list(context, prompt, "Root here")
    }

    fn edit_bar(&self, context: &Context<Self>) -> Html {
        let tools = Tool::ALL
            .map(|tool| button(context, tool.name(), self.edit.tool == tool, move || Message::Take(tool)));
        let is_stuck = self.barred.len() == self.showing.network.edges().count();
        let prompt = match (is_stuck, self.edit.first) {
            (false, _) => self.edit.prompt(),
            (true, None) => "There is no reticulation yet.",
            (true, Some(_)) => "No edge goes with that one. Choose the tool again to start afresh.",
        };
        html! {
            <>
                <div class="segmented">{ for tools }</div>
                { self.edge_list(context, prompt, "Pick") }
            </>
        }
    }

    /// The way to pick an edge without a pointer.
    fn edge_list(&self, context: &Context<Self>, prompt: &'static str, action: &'static str) -> Html {
        let (network, link) = (&self.showing.network, context.link());
        let splits = Splits::of(network);
        let mut edges: Vec<(bool, bool, String, HalfEdge)> = (network.edges())
            .map(|edge| {
                (self.barred.contains(&edge), !network.is_external(edge), splits.describe(edge), edge)
            })
            .collect();
        edges.arrange_by(Ord::cmp);
        let names = edges.iter().map(|(is_barred, _, name, _)| {
            format!("{name}{}", if *is_barred { " (impossible)" } else { "" })
        });
        let names = ["Choose from the list…".to_owned()].into_iter().chain(names).collect();
        let edges: Vec<Option<HalfEdge>> =
            [None].into_iter().chain(edges.iter().map(|entry| Some(entry.3))).collect();
        let chosen = edges.iter().position(|&edge| edge == self.listed).unwrap_or(0);
        let onchange = link.callback(move |place: usize| Message::List(edges.get(place).copied().flatten()));
        // Disabling the button after a pick would take the keyboard's focus away.
        let listed = self.listed;
        let onclick =
            link.callback(move |_| listed.map_or(Message::Fail("Choose an edge first."), Message::Pick));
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

    fn display_bar(&self, context: &Context<Self>) -> Html {
        let flags: [(&str, Flag); 6] = [
            ("Edges to scale", |choices| &mut choices.options.to_scale),
            ("Lengths", |choices| &mut choices.options.show_lengths),
            ("Major tree only", |choices| &mut choices.major_only),
            ("Mark what is not identifiable", |choices| &mut choices.options.show_caveats),
            ("Spaces for underscores", |choices| &mut choices.options.underscores_as_spaces),
            ("Support", |choices| &mut choices.show_support),
        ];
        let offered = flags.len() - usize::from(context.props().support.is_none());
        let boxes = flags.into_iter().take(offered).map(|(name, flag)| {
            let mut toggled = self.choices.clone();
            let is_set = *flag(&mut toggled);
            *flag(&mut toggled) = !is_set;
            check_box(name.into(), is_set, context.link().callback(move |_| Message::Choose(toggled.clone())))
        });
        let choices = self.choices.clone();
        let oninput = context.link().batch_callback(move |event: InputEvent| {
            let mut choices = choices.clone();
            choices.options.label_size = text_of(&event).parse().ok()?;
            Some(Message::Choose(choices))
        });
        let size = self.choices.options.label_size.to_string();
        html! {
            <>
                { for boxes }
                { field("Label size", html! { <input type="range" min="9" max="24" value={size} {oninput} /> }) }
            </>
        }
    }

    /// Warnings are announced; the words on what the pointer is over are not.
    pub(super) fn remarks(&self, props: &Props) -> Html {
        let unmatched = !self.sought.trim().is_empty() && self.found().is_empty();
        let unmatched = unmatched.then(|| format!("No taxon's name holds “{}”.", self.sought.trim()));
        let warning = self.refusal.clone().or(unmatched).or(self.showing.caveat.clone());
        let pointed = self.pointed_edge().filter(|_| !props.bare).map(|edge| {
            let verb = if self.bar == Some(Bar::Edit) { "pick" } else { "root on" };
            let offer = || format!("Click to {verb} {}.", Splits::of(&self.showing.network).describe(edge));
            self.objection(edge).unwrap_or_else(offer)
        });
        let pointed = pointed.filter(|words| Some(words) != warning.as_ref());
        html! {
            <div class="network-remarks">
                if let Some(words) = pointed { <p class="note network-tip">{ words }</p> }
                <div aria-live="polite">if let Some(warning) = warning { <p class="note warning">{ warning }</p> }</div>
            </div>
        }
    }
}

fn export_bar(context: &Context<NetworkView>) -> Html {
    let buttons = [("SVG", Format::Svg), ("PNG", Format::Png)].map(|(name, format)| {
        html! { <button type="button" onclick={context.link().callback(move |_| Message::Export(format))}>{ name }</button> }
    });
    html! { <>{ for buttons }{ context.props().exports.clone() }</> }
}
