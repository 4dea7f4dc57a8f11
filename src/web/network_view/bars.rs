//! The toolbar, the bars that open under it, and the remarks on the figure.

use std::rc::Rc;

use yew::prelude::*;

use super::controls::button;
use super::props::{Props, restyle};
use super::state::{Annotation, Bar, Message, ViewState};
use crate::widgets::{FigureFiles, NumberField, check_box, clade, field, text_of};
use quartweave::figure::{Splits, Style, Tool};

type Flag = fn(&mut Style) -> &mut bool;

impl ViewState {
    pub(super) fn toolbar(&self, props: &Props, send: &Callback<Message>) -> Html {
        let layouts = [("Unrooted", false), ("Rooted", true)].map(|(name, is_rooted)| {
            let (pressed, onclick) = (
                self.showing.options.root.is_some() == is_rooted,
                restyle(props, move |style, _| style.is_rooted = Some(is_rooted)),
            );
            html! { <button type="button" aria-pressed={pressed.to_string()} {onclick}>{ name }</button> }
        });
        let bars = [
            ("Reroot", Bar::Root),
            ("Display", Bar::Display),
            ("Annotate", Bar::Annotate),
            ("Edit", Bar::Edit),
            ("Export", Bar::Export),
        ];
        let openers = bars.into_iter().filter(|&(_, bar)| bar != Bar::Edit || props.on_edit.is_some()).map(|(name, bar)| {
            let (is_open, onclick) = (self.bar == Some(bar), send.reform(move |_| Message::Toggle(bar)));
            html! { <button type="button" class="network-opener" aria-expanded={is_open.to_string()} {onclick}>{ name }</button> }
        });
        let oninput = send.reform(|event: InputEvent| Message::Find(text_of(&event)));
        html! {
            <div class="row network-toolbar">
                <div class="row network-heading">{ props.children.clone() }</div>
                <div class="segmented" role="group" aria-label="Layout">{ for layouts }</div>
                <input type="search" aria-label="Find a taxon" placeholder="Find a taxon" value={self.sought.clone()} {oninput} />
                <div class="network-openers">{ for openers }</div>
            </div>
        }
    }

    pub(super) fn open_bar(&self, props: &Props, send: &Callback<Message>) -> Html {
        let (name, controls) = match self.bar {
            None => return Html::default(),
            Some(Bar::Ask) => ("Ask", self.ask_bar(props, send)),
            Some(Bar::Root) => ("Reroot", self.root_bar(send)),
            Some(Bar::Display) => ("Display", display_bar(props)),
            Some(Bar::Annotate) => ("Annotate", self.annotate_bar(props, send)),
            Some(Bar::Edit) => ("Edit reticulations", self.edit_bar(send)),
            Some(Bar::Export) => ("Export", self.export_bar(props)),
        };
        html! { <div class="row network-bar" role="group" aria-label={name}>{ controls }</div> }
    }

    fn ask_bar(&self, props: &Props, send: &Callback<Message>) -> Html {
        let Some(edge) = self.listed else { return Html::default() };
        let taxa = self.showing.clade_at(edge);
        let (unfolded, questions) = (taxa.clone(), props.on_ask.as_ref().filter(|_| !taxa.is_empty()));
        html! {
            <>
                <strong>
                    if taxa.is_empty() { { Splits::of(&self.showing.network).describe(edge) } } else { { clade(&props.style, &taxa) } }
                </strong>
                if self.showing.has_collapsed(&taxa) {
                    <button type="button" onclick={send.reform(move |_| Message::Unfold(unfolded.clone()))}>{ "Open the clade" }</button>
                }
                <button type="button" onclick={send.reform(|_| Message::RootThere)}>{ "Root here" }</button>
                { questions.map(|questions| questions.emit(taxa.clone())) }
                <button type="button" class="quiet network-close" onclick={send.reform(|_| Message::Toggle(Bar::Ask))}>{ "Cancel" }</button>
            </>
        }
    }

    fn root_bar(&self, send: &Callback<Message>) -> Html {
        let prompt = if self.barred.is_empty() {
            "Pick a taxon or an edge to make it the outgroup."
        } else {
            "Pick a taxon or an edge to make it the outgroup. The root cannot lie on the faded ones, which lead to or from a hybrid."
        };
        self.edge_list(send, prompt, "Root here")
    }

    fn edit_bar(&self, send: &Callback<Message>) -> Html {
        let tools = Tool::ALL
            .map(|tool| button(send, tool.name(), self.edit.tool == tool, move || Message::Take(tool)));
        let is_stuck = self.barred.len() == self.showing.network.edges().count();
        let prompt = match (is_stuck, self.edit.first) {
            (false, _) => self.edit.prompt(),
            (true, None) => "There is no reticulation yet.",
            (true, Some(_)) => "No edge goes with that one. Choose the tool again to start afresh.",
        };
        html! {
            <>
                <div class="segmented">{ for tools }</div>
                { self.edge_list(send, prompt, "Pick") }
            </>
        }
    }

    fn export_bar(&self, props: &Props) -> Html {
        let scene = Rc::clone(&self.showing.scene);
        let width = props.style.print_width;
        // A point is 1/72 of an inch, and an inch 25.4 mm.
        let letters = props.style.label_size * width / self.showing.scene.size.x * 72.0 / 25.4;
        html! {
            <>
                <FigureFiles stem={props.name.clone()} {width} scene={move |()| Rc::clone(&scene)} />
                { check_box("Legend".into(), props.style.has_legend, restyle(props, |style, is_on| style.has_legend = is_on)) }
                <NumberField<f64> label="Width in print, mm" value={width} range={Style::PRINT_WIDTHS}
                    onchange={restyle(props, |style, width: Option<f64>| style.print_width = width.unwrap_or(style.print_width))} />
                <span class="hint">{ format!("Names of about {letters:.0} pt.") }</span>
                <div class="row network-prompt">{ props.exports.clone() }</div>
            </>
        }
    }

    /// These stand above the figure, next to the controls that they answer.
    pub(super) fn warnings(&self, props: &Props) -> Html {
        let unmatched = !self.sought.trim().is_empty() && self.found().is_empty();
        let unmatched = unmatched.then(|| format!("No taxon's name holds “{}”.", self.sought.trim()));
        let passing = self.refusal.clone().or(unmatched);
        let (offer, warning) =
            (passing.is_none().then(|| props.offer.clone()), passing.or(self.showing.caveat.clone()));
        html! {
            <div class="stack network-warnings" aria-live="polite">
                if let Some(warning) = warning { <div class="note warning row spread"><p>{ warning }</p>{ offer }</div> }
                { props.notice.clone() }
            </div>
        }
    }

    /// What a click would do where the pointer is, or else how to read the figure.
    pub(super) fn tip(&self) -> Option<Html> {
        let Some(edge) = self.pointed_edge() else {
            let key =
                "A dashed arrow is gene flow, with its share of the genes. Click a name to ask about it.";
            return (self.showing.network.h() > 0)
                .then(|| html! { <p class="hint network-tip network-key">{ key }</p> });
        };
        let verb = match self.bar {
            Some(Bar::Annotate) if self.annotation == Annotation::Rotate => "rotate",
            Some(Bar::Edit | Bar::Annotate) => "pick",
            Some(Bar::Root) => "root on",
            _ => "ask about",
        };
        let offer = || format!("Click to {verb} {}.", Splits::of(&self.showing.network).describe(edge));
        let words = Some(self.objection(edge).unwrap_or_else(offer))
            .filter(|words| Some(words) != self.refusal.as_ref())?;
        Some(html! { <p class="note network-tip">{ words }</p> })
    }
}

fn display_bar(props: &Props) -> Html {
    let flags: [(&str, Flag); 6] = [
        ("Edges to scale", |style| &mut style.to_scale),
        ("Lengths", |style| &mut style.show_lengths),
        ("Major tree only", |style| &mut style.major_only),
        ("Mark what is not identifiable", |style| &mut style.show_caveats),
        ("Spaces for underscores", |style| &mut style.underscores_as_spaces),
        ("Support", |style| &mut style.show_support),
    ];
    let mut now = Style::clone(&props.style);
    // The last box, Support, is offered only if there is any.
    let offered = flags.into_iter().take(flags.len() - usize::from(props.support.is_none()));
    let boxes: Html = offered
        .map(|(name, flag)| {
            check_box(name.into(), *flag(&mut now), restyle(props, move |style, is_on| *flag(style) = is_on))
        })
        .collect();
    let oninput = restyle(props, |style, event: InputEvent| {
        style.label_size = text_of(&event).parse().unwrap_or(style.label_size)
    });
    let [min, max, value] =
        [*Style::LABEL_SIZES.start(), *Style::LABEL_SIZES.end(), now.label_size].map(|size| size.to_string());
    html! {
        <>
            { boxes }
            if props.network.h() > 0 {
                { check_box("Fold the clades with no gene flow".into(), now.is_folded(&props.network), restyle(props, |style, is_on| style.folds = Some(is_on))) }
            }
            if props.support.is_some() && now.show_support {
                <NumberField<f64> label="Hide percentages above" value={now.support_ceiling} range={0.0..=100.0} when_empty="none"
                    onchange={restyle(props, |style, ceiling| style.support_ceiling = ceiling)} />
            }
            { field("Label size", html! { <input type="range" {min} {max} {value} {oninput} /> }) }
        </>
    }
}
