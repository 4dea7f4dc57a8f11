//! The network figure with its toolbar, and a bare form of it for lessons.

mod annotate;
mod bars;
mod picture;
mod showing;
mod viewport;

use std::rc::Rc;

pub use picture::{Sketch, still};
use yew::prelude::*;

use self::annotate::Annotation;
use self::picture::Picture;
use self::showing::Showing;
use self::viewport::Viewport;
use quartweave::assess::Support;
use quartweave::figure::{Colouring, Edit, Highlight, HighlightedParts, Part, Progress, Style, Tool};
use quartweave::fit::Coverage;
use quartweave::network::{HalfEdge, Network, Node};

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
    #[prop_or_default]
    pub lit: Highlight,
    /// Told which hybrid's cycle the pointer is on.
    #[prop_or_default]
    pub on_point: Callback<Option<Node>>,

    /// Given the outgroup that the reader picks, and each style that they choose.
    #[prop_or_default]
    pub on_root: Callback<Vec<String>>,
    #[prop_or_default]
    pub on_style: Callback<Style>,
    /// The way on, if the network cannot be rooted on the outgroup.
    #[prop_or_default]
    pub offer: Html,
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
    Annotate,
    Edit,
    Export,
}

pub enum Message {
    Annotate(Annotation),
    ToggleFull,
    Toggle(Bar),
    Take(Tool),
    Find(String),
    Point(Option<Part>),
    /// Chooses an edge in the list, to be picked by the button beside it.
    List(Option<HalfEdge>),
    Pick(HalfEdge),
    Cancel,
    Fail(&'static str),
}

pub struct NetworkView {
    showing: Rc<Showing>,
    is_full: bool,
    annotation: Annotation,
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
        Self {
            showing: Rc::new(Showing::new(context.props())),
            is_full: false,
            annotation: Annotation::Name(None),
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
        if new.on_edit.is_none() {
            self.bar.take_if(|bar| *bar == Bar::Edit);
        }
        if (&new.network, &new.outgroup, &new.against) != (&old.network, &old.outgroup, &old.against)
            || (&new.style, &new.colouring) != (&old.style, &old.colouring)
            || (&new.support, &new.coverage) != (&old.support, &old.coverage)
        {
            self.redraw(new);
        }
        true
    }

    fn update(&mut self, context: &Context<Self>, message: Message) -> bool {
        let props = context.props();
        match message {
            Message::Annotate(annotation) => self.annotation = annotation,
            Message::ToggleFull => self.is_full ^= true,
            Message::Toggle(bar) => {
                self.bar = Some(bar).filter(|_| self.bar != Some(bar));
                if self.bar == Some(Bar::Edit) && props.style.major_only {
                    props.on_style.emit(Style { major_only: false, ..Style::clone(&props.style) });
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
                self.is_full &= self.bar.is_some();
                self.bar.take_if(|_| self.edit.first.is_none());
                self.begin(self.edit.tool, None);
            }
            Message::Fail(reason) => self.refusal = Some(reason.into()),
        }
        true
    }

    fn view(&self, context: &Context<Self>) -> Html {
        let (props, link, Showing { network, scene, differing, .. }) =
            (context.props(), context.link(), &*self.showing);
        let found = self.found();
        let first = found.first().and_then(|name| network.taxa().find(name));
        let focus = scene.labels.iter().find(|label| Some(label.part) == first.map(Part::Taxon));
        let onkeydown =
            link.batch_callback(|event: KeyboardEvent| (event.key() == "Escape").then_some(Message::Cancel));
        let picture = html! {
            <Picture scene={scene.clone()} network={network.clone()} glow={self.glow(props, found)}
                barred={self.barred.clone()} differing={differing.clone()} on_point={link.callback(Message::Point)}
                on_pick={(!props.bare).then(|| link.callback(Message::Pick))} />
        };
        html! {
            <div class={classes!("network-view", props.bare.then_some("bare"), self.is_full.then_some("full"))} {onkeydown}>
                if !props.bare {
                    { self.toolbar(context) }
                    { self.open_bar(context) }
                }
                <Viewport size={scene.size} focus={focus.map(|label| label.centre)} label_size={props.style.label_size}
                    is_full={self.is_full} on_full={(!props.bare).then(|| link.callback(|_| Message::ToggleFull))}>{ picture }</Viewport>
                if !props.bare { { self.remarks(props) } }
            </div>
        }
    }
}

impl NetworkView {
    fn redraw(&mut self, props: &Props) {
        self.showing = Rc::new(Showing::new(props));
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
        match self.bar {
            Some(Bar::Edit) => {
                self.edit.pick(&self.showing.network, edge).err().map(|why| format!("Not there: {why}."))
            }
            Some(Bar::Annotate) => self
                .showing
                .clade_at(edge)
                .is_empty()
                .then(|| "No clade of the major tree lies beyond that edge.".into()),
            _ => self.showing.outgroup_at(edge).err(),
        }
    }

    fn pick(&mut self, edge: HalfEdge, props: &Props) {
        if let Some(objection) = self.objection(edge) {
            if !matches!(self.bar, Some(Bar::Edit | Bar::Annotate)) {
                self.bar = Some(Bar::Root);
                self.begin(self.edit.tool, None);
            }
            self.refusal = Some(objection);
            return;
        }
        match (self.bar, &props.on_edit) {
            (Some(Bar::Edit), Some(on_edit)) => match self.edit.pick(&self.showing.network, edge) {
                Ok(Progress::Next(edit)) => self.begin(edit.tool, edit.first),
                Ok(Progress::Done(edited)) => {
                    self.begin(self.edit.tool, None);
                    on_edit.emit(edited);
                }
                Err(_) => {}
            },
            (Some(Bar::Annotate), _) => self.annotate(self.showing.clade_at(edge), props),
            _ => self.showing.outgroup_at(edge).into_iter().for_each(|outgroup| props.on_root.emit(outgroup)),
        }
    }

    /// The taxa whose names hold what was typed, in any case and with spaces for underscores.
    fn found(&self) -> Vec<String> {
        let plain = |text: &str| text.trim().to_lowercase().replace('_', " ");
        let sought = plain(&self.sought);
        let names = self.showing.network.taxa().names().iter();
        let spellings = |name: &String| [plain(name), plain(&self.showing.options.style.tip_name(name))];
        names
            .filter(|name| !sought.is_empty() && spellings(name).iter().any(|name| name.contains(&sought)))
            .cloned()
            .collect()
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

    fn glow(&self, props: &Props, found: Vec<String>) -> HighlightedParts {
        let network = &self.showing.network;
        // The major tree has other edges than the network that the parent speaks of.
        let applies = !props.style.major_only || !matches!(props.lit, Highlight::Edge(_));
        let glow =
            HighlightedParts::default().and(if applies { &props.lit } else { &Highlight::Nothing }, network);
        let edges = self.listed.into_iter().chain(self.edit.first).map(Highlight::Edge);
        let chosen = self
            .annotation
            .taxa()
            .filter(|_| self.bar == Some(Bar::Annotate))
            .map(|taxa| Highlight::Taxa(taxa.to_vec()));
        edges.chain([Highlight::Taxa(found)]).chain(chosen).fold(glow, |glow, lit| glow.and(&lit, network))
    }
}
