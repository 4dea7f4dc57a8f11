//! The bar in which tips are renamed, and clades rotated, named, coloured and collapsed.

use yew::prelude::*;

use super::controls::button;
use super::props::{Props, restyle};
use super::state::{Annotation, Message, ViewState};
use crate::widgets::{check_box, clade, field, ink_class, paste_box, select, text_of};
use quartweave::figure::{CLADE_COLOURS, Clade, Ink};

impl ViewState {
    pub(super) fn annotate_bar(&self, props: &Props, send: &Callback<Message>) -> Html {
        let is_rotating = self.annotation == Annotation::Rotate;
        let prompt = match is_rotating {
            true => "Pick a taxon or an edge to swap it with its sister. A cycle turns over whole.",
            false => "Pick a taxon to rename it, or an edge to name, colour or collapse its clade.",
        };
        let chip = |Clade { taxa, colour, .. }: &Clade| {
            let chosen = Annotation::Name(Some(taxa.clone()));
            let onclick = send.reform(move |_| Message::Annotate(chosen.clone()));
            html! { <button type="button" class={classes!("chip", colour.map(Ink::Clade).map(ink_class))} {onclick}>{ clade(&props.style, taxa) }</button> }
        };
        html! {
            <>
                <div class="segmented">
                    { button(send, "Name", !is_rotating, || Message::Annotate(Annotation::Name(None))) }
                    { button(send, "Rotate", is_rotating, || Message::Annotate(Annotation::Rotate)) }
                </div>
                { self.edge_list(send, prompt, "Pick") }
                { match self.annotation.taxa() {
                    Some([taxon]) => tip_fields(props, taxon),
                    Some(taxa) => clade_fields(props, taxa),
                    None => Html::default(),
                } }
                if !is_rotating {
                    <details class="network-prompt">
                        <summary>{ "Rename many tips" }</summary>
                        { paste_box("A taxon and its new name on each line, as copied from a spreadsheet", "Use these names", send.reform(Message::Rename)) }
                    </details>
                }
                if is_rotating && !props.style.rotated.is_empty() {
                    <button type="button" onclick={restyle(props, |style, _| style.rotated.clear())}>{ "Undo all rotations" }</button>
                } else if !is_rotating && !props.style.clades.is_empty() {
                    <div class="row network-prompt">{ "Your clades:" }{ for props.style.clades.iter().map(chip) }</div>
                }
            </>
        }
    }
}

fn tip_fields(props: &Props, taxon: &str) -> Html {
    let (value, own) = (props.style.tip_names.get(taxon).cloned().unwrap_or_default(), taxon.to_owned());
    let oninput = restyle(props, move |style, event: InputEvent| style.rename(&own, &text_of(&event)));
    field("Shown as", html! { <input {value} placeholder={taxon.to_owned()} spellcheck="false" {oninput} /> })
}

fn clade_fields(props: &Props, taxa: &[String]) -> Html {
    fn change<T: 'static>(props: &Props, taxa: &[String], change: fn(&mut Clade, T)) -> Callback<T> {
        let taxa = taxa.to_vec();
        restyle(props, move |style, input| {
            let mut clade = style.clade(&taxa);
            change(&mut clade, input);
            style.set_clade(clade);
        })
    }
    let Clade { name, colour, is_collapsed, .. } = props.style.clade(taxa);
    let oninput = change(props, taxa, |clade, event: InputEvent| clade.name = text_of(&event));
    let colours = ["none"].into_iter().chain(CLADE_COLOURS.map(|(name, _)| name)).map(String::from).collect();
    html! {
        <>
            { field("Clade’s name", html! { <input value={name} placeholder={format!("{} taxa", taxa.len())} {oninput} /> }) }
            { select("Colour", colours, colour.map_or(0, |colour| colour + 1), change(props, taxa, |clade, place: usize| clade.colour = place.checked_sub(1))) }
            { check_box("Collapse, unless gene flow or the root reaches into it".into(), is_collapsed, change(props, taxa, |clade, is_on| clade.is_collapsed = is_on)) }
        </>
    }
}
