//! The network figure with its toolbar, and a bare form of it for lessons.

mod bars;
mod export;
mod picture;
mod showing;
mod viewport;

use std::rc::Rc;

pub use picture::Sketch;
use yew::prelude::*;

use self::export::Format;
use self::picture::Picture;
use self::showing::{Choices, Root, Showing};
use self::viewport::Viewport;
use crate::widgets::sentence;
use quartweave::assess::Support;
use quartweave::figure::{Edit, Glow, Lit, Part, Progress, Splits, Tool};
use quartweave::fit::Coverage;
use quartweave::network::{HalfEdge, Network, Node};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub network: Rc<Network>,
    /// Where the figure is rooted until the reader roots it elsewhere.
    #[prop_or_default]
    pub outgroup: Vec<String>,
    #[prop_or_default]
    pub coverage: Coverage,
    #[prop_or_default]
    pub support: Option<Rc<Support>>,
    #[prop_or_default]
    pub lit: Lit,
    /// Told which hybrid's cycle the pointer is on.
    #[prop_or_default]
    pub on_point: Callback<Option<Node>>,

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

/// The bar that is open under the toolbar.
#[derive(Clone, Copy, PartialEq)]
pub enum Bar {
    Root,
    Display,
    Edit,
    Export,
}

pub enum Message {
    Choose(Choices),
    Toggle(Bar),
    Take(Tool),
    Find(String),
    Point(Option<Part>),
    /// Chooses an edge in the list, to be picked by the button beside it.
    List(Option<HalfEdge>),
    Pick(HalfEdge),
    Cancel,
    Export(Format),
    Fail(&'static str),
}

pub struct NetworkView {
    choices: Choices,
    showing: Showing,
    bar: Option<Bar>,
    edit: Edit,
    sought: String,
    pointed: Option<Part>,
    listed: Option<HalfEdge>,
    /// Why the last thing asked for was not done.
    refusal: Option<String>,
    /// The edges that cannot be picked in the open bar.
    barred: Rc<Vec<HalfEdge>>,
}

impl Component for NetworkView {
    type Message = Message;
    type Properties = Props;

    fn create(context: &Context<Self>) -> Self {
        let choices = Choices::default().rooted_on(&context.props().outgroup);
        Self {
            showing: Showing::new(context.props(), &choices),
            choices,
            bar: None,
            edit: Edit { tool: Tool::Add, first: None },
            sought: String::new(),
            pointed: None,
            listed: None,
            refusal: None,
            barred: Rc::default(),
        }
    }

    fn changed(&mut self, context: &Context<Self>, old: &Props) -> bool {
        let new = context.props();
        let is_rerooted = new.outgroup != old.outgroup;
        if is_rerooted || new.network.taxa() != old.network.taxa() {
            self.choices = self.choices.clone().rooted_on(&new.outgroup);
        }
        if new.network != old.network {
            self.choices.root.edge = None;
        }
        if new.on_edit.is_none() {
            self.bar.take_if(|bar| *bar == Bar::Edit);
        }
        if is_rerooted
            || new.network != old.network
            || new.support != old.support
            || new.coverage != old.coverage
        {
            self.redraw(new);
        }
        true
    }

    fn update(&mut self, context: &Context<Self>, message: Message) -> bool {
        let props = context.props();
        match message {
            Message::Choose(mut choices) => {
                if choices.major_only != self.choices.major_only {
                    choices.root.edge = None;
                }
                self.choices = choices;
                self.redraw(props);
            }
            Message::Toggle(bar) => {
                self.bar = Some(bar).filter(|_| self.bar != Some(bar));
                if self.bar == Some(Bar::Edit) && std::mem::take(&mut self.choices.major_only) {
                    self.choices.root.edge = None;
                    self.redraw(props);
                }
                self.begin(self.edit.tool, None);
            }
            Message::Take(tool) => self.begin(tool, None),
            Message::Find(text) => self.sought = text,
            Message::Point(part) => {
                let before = self.pointed_hybrid();
                self.pointed = part;
                if self.pointed_hybrid() != before {
                    props.on_point.emit(self.pointed_hybrid());
                }
            }
            Message::List(edge) => (self.listed, self.refusal) = (edge, None),
            Message::Pick(edge) => self.pick(edge, props),
            Message::Cancel => {
                self.bar.take_if(|_| self.edit.first.is_none());
                self.begin(self.edit.tool, None);
            }
            Message::Export(format) => {
                format.download(&self.showing.scene, &props.name, context.link().callback(Message::Fail));
            }
            Message::Fail(reason) => self.refusal = Some(reason.into()),
        }
        true
    }

    fn view(&self, context: &Context<Self>) -> Html {
        let (props, link, Showing { network, scene, .. }) = (context.props(), context.link(), &self.showing);
        let found = self.found();
        let first = found.first().and_then(|name| network.taxa().find(name));
        let focus = scene.labels.iter().find(|label| Some(label.part) == first.map(Part::Taxon));
        let onkeydown =
            link.batch_callback(|event: KeyboardEvent| (event.key() == "Escape").then_some(Message::Cancel));
        let picture = html! {
            <Picture scene={scene.clone()} network={network.clone()} glow={self.glow(props, found)}
                barred={self.barred.clone()} on_point={link.callback(Message::Point)}
                on_pick={(!props.bare).then(|| link.callback(Message::Pick))} />
        };
        html! {
            <div class={classes!("network-view", props.bare.then_some("bare"))} {onkeydown}>
                if !props.bare {
                    { self.toolbar(context) }
                    { self.open_bar(context) }
                }
                <Viewport size={scene.size} focus={focus.map(|label| label.centre)}>{ picture }</Viewport>
                { self.remarks(props) }
            </div>
        }
    }
}

impl NetworkView {
    fn redraw(&mut self, props: &Props) {
        self.showing = Showing::new(props, &self.choices);
        if self.pointed.take().is_some() {
            props.on_point.emit(None);
        }
        self.begin(self.edit.tool, None);
    }

    /// Waits for the next pick.
    fn begin(&mut self, tool: Tool, first: Option<HalfEdge>) {
        (self.edit, self.listed, self.refusal) = (Edit { tool, first }, None, None);
        let edges = self.showing.network.edges().filter(|_| matches!(self.bar, Some(Bar::Root | Bar::Edit)));
        self.barred = Rc::new(edges.filter(|&edge| self.objection(edge).is_some()).collect());
    }

    /// Why an edge cannot be picked now, as a sentence.
    fn objection(&self, edge: HalfEdge) -> Option<String> {
        let network = &self.showing.network;
        match self.bar {
            Some(Bar::Edit) => self.edit.pick(network, edge).err().map(|why| format!("Not there: {why}.")),
            _ => network.check_root(edge).err().map(|why| sentence(&why.to_string())),
        }
    }

    fn pick(&mut self, edge: HalfEdge, props: &Props) {
        let network = self.showing.network.clone();
        if let Some(objection) = self.objection(edge) {
            if self.bar != Some(Bar::Edit) {
                self.bar = Some(Bar::Root);
                self.begin(self.edit.tool, None);
            }
            self.refusal = Some(objection);
        } else if let Some(on_edit) = props.on_edit.as_ref().filter(|_| self.bar == Some(Bar::Edit)) {
            match self.edit.pick(&network, edge) {
                Ok(Progress::Next(edit)) => self.begin(edit.tool, edit.first),
                Ok(Progress::Done(edited)) => {
                    self.begin(self.edit.tool, None);
                    on_edit.emit(edited);
                }
                Err(_) => {}
            }
        } else {
            let splits = Splits::of(&network);
            let edge = splits.toward_fewer(edge);
            self.choices.root = Root { outgroup: splits.names_beyond(edge), edge: Some(edge) };
            self.choices.is_rooted = true;
            self.redraw(props);
        }
    }

    /// The taxa whose names hold what was typed, in any case and with spaces for underscores.
    fn found(&self) -> Vec<String> {
        let plain = |text: &str| text.trim().to_lowercase().replace('_', " ");
        let sought = plain(&self.sought);
        let names = self.showing.network.taxa().names().iter();
        names.filter(|name| !sought.is_empty() && plain(name).contains(&sought)).cloned().collect()
    }

    fn pointed_edge(&self) -> Option<HalfEdge> {
        self.pointed.and_then(|part| part.edge(&self.showing.network))
    }

    fn pointed_hybrid(&self) -> Option<Node> {
        if let Some(Part::Reticulation(hybrid)) = self.pointed {
            return Some(hybrid);
        }
        let (network, edge) = (&self.showing.network, self.pointed_edge()?);
        [edge, network.twin(edge)].into_iter().find(|&half| network.is_parent(half)).map(HalfEdge::node)
    }

    fn glow(&self, props: &Props, found: Vec<String>) -> Glow {
        let network = &self.showing.network;
        // The major tree has other edges than the network that the parent speaks of.
        let applies = !self.choices.major_only || !matches!(props.lit, Lit::Edge(_));
        let glow = Glow::default().and(if applies { &props.lit } else { &Lit::Nothing }, network);
        let edges = self.listed.into_iter().chain(self.edit.first).map(Lit::Edge);
        edges.chain([Lit::Taxa(found)]).fold(glow, |glow, lit| glow.and(&lit, network))
    }
}
