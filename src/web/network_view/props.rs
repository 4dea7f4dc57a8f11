//! What a parent gives the network figure, and the callbacks by which it hears from it.

use std::collections::BTreeMap;
use std::rc::Rc;

use yew::prelude::*;

use quartweave::assess::Support;
use quartweave::figure::{Colouring, Highlight, OtherWay, Style, Unclear};
use quartweave::fit::Coverage;
use quartweave::network::{Network, Node};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub network: Rc<Network>,
    pub outgroup: Vec<String>,
    pub style: Rc<Style>,
    pub colouring: Rc<Colouring>,
    /// The edges that this other network lacks are marked.
    #[prop_or_default]
    pub against: Option<Rc<Network>>,
    #[prop_or_default]
    pub coverage: Coverage,
    #[prop_or_default]
    pub support: Option<Rc<Support>>,
    /// What is not clear of some reticulations, by their recipients.
    #[prop_or_default]
    pub unclear: BTreeMap<Vec<String>, Unclear>,
    /// The hybrid of the finding that the reader has chosen, which is brought into view.
    #[prop_or_default]
    pub chosen: Option<Node>,
    /// A hybrid whose reticulation is drawn without the others.
    #[prop_or_default]
    pub alone: Option<Node>,
    #[prop_or_default]
    pub other_ways: Vec<OtherWay>,
    #[prop_or_default]
    pub highlight: Highlight,
    /// Told which hybrid's cycle the pointer is on.
    #[prop_or_default]
    pub on_point: Callback<Option<Node>>,

    /// This is given the outgroup that the reader picks.
    #[prop_or_default]
    pub on_root: Callback<Vec<String>>,
    /// This is given each style that the reader chooses.
    #[prop_or_default]
    pub on_style: Callback<Style>,
    /// A button that is shown beside the warning, if the network cannot be rooted on the outgroup.
    #[prop_or_default]
    pub offer: Html,
    /// Gives the buttons by which to ask about the taxa that the reader has clicked.
    #[prop_or_default]
    pub on_ask: Option<Callback<Vec<String>, Html>>,
    /// What stands between the bars and the figure.
    #[prop_or_default]
    pub notice: Html,
    /// Given each edited network, to be refitted. Without it, nothing can be edited.
    #[prop_or_default]
    pub on_edit: Option<Callback<Network>>,
    /// The stem of the names of exported files.
    #[prop_or(AttrValue::Static("network"))]
    pub name: AttrValue,
    /// Leaves out the toolbar.
    #[prop_or_default]
    pub bare: bool,
    /// More buttons for the export bar.
    #[prop_or_default]
    pub exports: Html,
    /// The start of the toolbar.
    #[prop_or_default]
    pub children: Html,
}

/// A callback that changes the style.
pub fn restyle<T: 'static>(props: &Props, change: impl Fn(&mut Style, T) + 'static) -> Callback<T> {
    let style = Rc::clone(&props.style);
    props.on_style.reform(move |input| {
        let mut style = Style::clone(&style);
        change(&mut style, input);
        style
    })
}
