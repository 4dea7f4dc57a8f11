//! Numbers, names and terms of art, as the page spells them.

use yew::prelude::*;

use crate::route::Route;
use quartweave::figure::{Ink, Mention, Style};
use quartweave::model::Shape;

pub fn duration(seconds: f64) -> String {
    match seconds.round() as u64 {
        ..10 => format!("{seconds:.1} s"),
        whole @ ..60 => format!("{whole} s"),
        whole @ ..3600 => format!("{} min {} s", whole / 60, whole % 60),
        whole => format!("{} h {} min", whole / 3600, whole / 60 % 60),
    }
}

/// A clause of an error, with a capital and a full stop.
pub fn sentence(clause: &str) -> String {
    let mut sentence = with_full_stop(clause);
    if let Some(first) = sentence.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    sentence
}

pub fn with_full_stop(clause: &str) -> String {
    format!("{}{}", clause.trim_end_matches('.'), if clause.ends_with(['?', ';']) { "" } else { "." })
}

/// Keeps such as "p < 0.001" and "h = 2" on one line.
pub fn unbroken(text: &str) -> String {
    ["=", "<", ">", "≤"].into_iter().fold(text.into(), |text: String, sign| {
        text.replace(&format!(" {sign} "), &format!("\u{a0}{sign}\u{a0}"))
    })
}

pub fn taxon(name: &str) -> Html {
    html! { <span class="taxon">{ name }</span> }
}

/// A few names in full; of many, the first two, and the words for the rest.
fn shortened(style: &Style, taxa: &[String]) -> (Vec<Mention>, String) {
    let mut mentions = style.mention(taxa);
    let rest = if mentions.len() > 4 { mentions.split_off(2).len() } else { 0 };
    (mentions, if rest > 0 { format!(" and {rest} more") } else { String::new() })
}

/// Some taxa by the names that the user has given, with all their own in the tooltip.
pub fn clade(style: &Style, taxa: &[String]) -> Html {
    let (mentions, rest) = shortened(style, taxa);
    let mention = |(place, mention): (usize, Mention)| {
        let words = match mention {
            Mention::Clade(name) => name.into(),
            Mention::Taxon(name) => taxon(&name),
        };
        html! { <>if place > 0 { { ", " } }{ words }</> }
    };
    html! { <span title={taxa.join(", ")}>{ for mentions.into_iter().enumerate().map(mention) }{ rest }</span> }
}

pub fn clade_text(style: &Style, taxa: &[String]) -> String {
    let (mentions, rest) = shortened(style, taxa);
    let names = mentions.into_iter().map(|(Mention::Clade(name) | Mention::Taxon(name))| name);
    names.collect::<Vec<_>>().join(", ") + &rest
}

/// The class in `figure.css` that gives an element this colour.
pub fn ink_class(ink: Ink) -> String {
    match ink {
        Ink::Plain => "ink-plain".into(),
        Ink::Muted => "ink-muted".into(),
        Ink::Faint => "ink-faint".into(),
        Ink::Reticulation(colour) => format!("ink-{colour}"),
        Ink::Clade(colour) => format!("ink-clade-{colour}"),
    }
}

pub fn notes<'a>(class: &'static str, notes: impl IntoIterator<Item = &'a String>) -> Html {
    notes.into_iter().map(|note| html! { <p {class}>{ note }</p> }).collect()
}

/// A term of art. It is explained in its tooltip, and links to its lesson.
#[derive(Clone, Copy)]
pub enum Term {
    Cfs,
    Gamma,
    Score,
    H,
    Shape(Shape),
}

impl Term {
    pub fn link(self, words: &str) -> Html {
        let (lesson, meaning) = match self {
            Self::Cfs => (
                "discordance",
                "Concordance factors: the shares of genes with each of the three trees on four taxa",
            ),
            Self::Gamma => ("hybrid", "The share of the recipient's genes that came from the donor"),
            Self::Score => (
                "how-many",
                "How far the network's CFs are from the data's. Lower is better, and 0 is a perfect fit",
            ),
            Self::H => ("how-many", "The most reticulations that the network may have"),
            Self::Shape(shape) => {
                (lesson_on(shape), "The cycle's shape decides what quartets can tell about the reticulation")
            }
        };
        html! { <a class="term" href={Route::lesson(lesson).href()} title={meaning}>{ words }</a> }
    }
}

fn lesson_on(shape: Shape) -> &'static str {
    match shape {
        Shape::TwoCycle | Shape::BadTriangle | Shape::Entangled => "hidden-cycles",
        Shape::GoodTriangle => "good-triangle",
        Shape::GoodDiamond => "good-diamond",
        Shape::BadDiamondI => "bad-diamond-1",
        Shape::BadDiamondII => "bad-diamond-2",
        Shape::FourTaxa | Shape::LargeCycle => "direction",
        Shape::OverlappingDiamond => "overlaps",
    }
}
