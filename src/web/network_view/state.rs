//! What the reader is doing with the figure: which bar is open, and what picking an edge then does.

use std::rc::Rc;

use super::props::{Props, restyle};
use super::showing::Showing;
use quartweave::figure::{Edit, Highlight, HighlightedParts, Part, Picked, Style, Tool};
use quartweave::network::{HalfEdge, Node};

/// A search opens the clades of only so many of the taxa that it finds, since its first letter may match them all.
const MOST_OPENED: usize = 3;

/// What picking an edge does while the Annotate bar is open.
#[derive(Clone, PartialEq)]
pub enum Annotation {
    /// Chooses a tip or a clade to name. It holds the taxa that were last picked.
    Name(Option<Vec<String>>),
    Rotate,
}

impl Annotation {
    pub fn taxa(&self) -> Option<&[String]> {
        if let Self::Name(taxa) = self { taxa.as_deref() } else { None }
    }
}

/// The bar that is open under the toolbar.
#[derive(Clone, Copy, PartialEq)]
pub enum Bar {
    /// It opens at a click on the figure, while no other is open.
    Ask,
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
    /// Chooses a tool of the Edit bar.
    Take(Tool),
    Find(String),
    Point(Option<Part>),
    /// Chooses an edge in the list, to be picked by the button beside it.
    List(Option<HalfEdge>),
    Pick(HalfEdge),
    /// Roots on the edge that the Ask bar is about.
    RootThere,
    /// Shows all the taxa of a collapsed clade.
    Unfold(Vec<String>),
    /// Renames tips by a pasted table.
    Rename(String),
    /// Escape takes back a half-made edit, or else closes the open bar, or else leaves full screen.
    Cancel,
    Fail(&'static str),
}

pub struct ViewState {
    pub showing: Rc<Showing>,
    pub is_full: bool,
    pub annotation: Annotation,
    pub bar: Option<Bar>,
    pub edit: Edit,
    /// What has been typed into "Find a taxon".
    pub sought: String,
    /// The taxa of the clades that the reader has opened.
    unfolded: Vec<String>,
    pointed: Option<Part>,
    /// The edge that is chosen in the list of edges, or that the Ask bar is about.
    pub listed: Option<HalfEdge>,
    /// Why the last thing asked for was not done.
    pub refusal: Option<String>,
    /// The edges that cannot be picked in the open bar.
    pub barred: Rc<Vec<HalfEdge>>,
}

impl ViewState {
    pub fn new(props: &Props) -> Self {
        Self {
            showing: Rc::new(Showing::new(props, &[])),
            unfolded: Vec::new(),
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

    /// Takes in new properties, and lays the figure out again only if they change it.
    pub fn follow(&mut self, new: &Props, old: &Props) {
        if new.on_edit.is_none() {
            self.bar.take_if(|bar| *bar == Bar::Edit);
        }
        if new.style.folds != old.style.folds {
            self.unfolded.clear();
        }
        if (&new.network, &new.outgroup, &new.against) != (&old.network, &old.outgroup, &old.against)
            || (new.alone, &new.other_ways) != (old.alone, &old.other_ways)
            || (&new.style, &new.colouring) != (&old.style, &old.colouring)
            || (&new.support, &new.coverage, &new.unclear) != (&old.support, &old.coverage, &old.unclear)
        {
            self.redraw(new);
        }
    }

    pub fn update(&mut self, message: Message, props: &Props) {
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
            Message::Find(text) => {
                let before = self.seen();
                self.sought = text;
                let can_hide = props.style.clades.iter().any(|clade| clade.is_collapsed)
                    || self.showing.options.style.is_folded(&self.showing.network);
                if can_hide && self.seen() != before {
                    self.redraw(props);
                }
            }
            Message::Unfold(taxa) => {
                self.unfolded.extend(taxa);
                self.redraw(props);
            }
            Message::RootThere => match self.listed.map(|edge| self.showing.outgroup_at(edge)) {
                Some(Ok(outgroup)) => props.on_root.emit(outgroup),
                Some(Err(objection)) => self.refusal = Some(objection),
                None => {}
            },
            Message::Rename(table) => {
                let mut style = Style::clone(&props.style);
                self.refusal = style
                    .rename_from(&table, props.network.taxa())
                    .err()
                    .map(|cause| format!("Nothing was renamed: {cause}."));
                props.on_style.emit(style);
            }
            Message::Point(part) => {
                let before = self.pointed_hybrid();
                self.pointed = part;
                if self.pointed_hybrid() != before && props.alone.is_none() {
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
    }

    fn annotate(&mut self, taxa: Vec<String>, props: &Props) {
        match self.annotation {
            Annotation::Name(_) => self.annotation = Annotation::Name(Some(taxa)),
            Annotation::Rotate => restyle(props, |style, taxa| style.rotate(taxa)).emit(taxa),
        }
    }

    /// The taxa that no collapsed clade may hide.
    fn seen(&self) -> Vec<String> {
        self.found().into_iter().take(MOST_OPENED).chain(self.unfolded.iter().cloned()).collect()
    }

    fn redraw(&mut self, props: &Props) {
        self.showing = Rc::new(Showing::new(props, &self.seen()));
        self.bar.take_if(|bar| *bar == Bar::Ask);
        if self.pointed.take().is_some() {
            props.on_point.emit(None);
        }
        self.begin(self.edit.tool, None);
    }

    /// Waits for the next pick, and works out which edges are barred from it.
    fn begin(&mut self, tool: Tool, first: Option<HalfEdge>) {
        (self.edit, self.listed, self.refusal) = (Edit { tool, first }, None, None);
        let edges = self.showing.network.edges().filter(|_| matches!(self.bar, Some(Bar::Root | Bar::Edit)));
        self.barred = Rc::new(edges.filter(|&edge| self.objection(edge).is_some()).collect());
    }

    /// Why an edge cannot be picked now, as a sentence.
    pub fn objection(&self, edge: HalfEdge) -> Option<String> {
        match self.bar {
            Some(Bar::Edit) => {
                self.edit.pick(&self.showing.network, edge).err().map(|why| format!("Not there: {why}."))
            }
            Some(Bar::Annotate) => self
                .showing
                .clade_at(edge)
                .is_empty()
                .then(|| "No clade of the major tree lies beyond that edge.".into()),
            Some(Bar::Root) => self.showing.outgroup_at(edge).err(),
            _ => None,
        }
    }

    /// Edits, annotates or reroots at an edge, as the open bar has it. With no such bar open, it asks what to do.
    fn pick(&mut self, edge: HalfEdge, props: &Props) {
        self.refusal = self.objection(edge);
        if self.refusal.is_some() {
            return;
        }
        match (self.bar, &props.on_edit) {
            (Some(Bar::Edit), Some(on_edit)) => match self.edit.pick(&self.showing.network, edge) {
                Ok(Picked::Next(edit)) => self.begin(edit.tool, edit.first),
                Ok(Picked::Done(edited)) => {
                    self.begin(self.edit.tool, None);
                    on_edit.emit(edited);
                }
                Err(_) => {}
            },
            (Some(Bar::Annotate), _) => self.annotate(self.showing.clade_at(edge), props),
            (Some(Bar::Root), _) => {
                self.showing.outgroup_at(edge).into_iter().for_each(|outgroup| props.on_root.emit(outgroup))
            }
            _ => (self.bar, self.listed) = (Some(Bar::Ask), Some(edge)),
        }
    }

    /// The taxa whose names hold what was typed, in any case and with spaces for underscores.
    pub fn found(&self) -> Vec<String> {
        let plain = |text: &str| text.trim().to_lowercase().replace('_', " ");
        let sought = plain(&self.sought);
        let names = self.showing.network.taxa().names().iter();
        let spellings = |name: &String| [plain(name), plain(&self.showing.options.style.tip_name(name))];
        names
            .filter(|name| !sought.is_empty() && spellings(name).iter().any(|name| name.contains(&sought)))
            .cloned()
            .collect()
    }

    pub fn pointed_edge(&self) -> Option<HalfEdge> {
        self.pointed.and_then(|part| part.edge(&self.showing.network))
    }

    fn pointed_hybrid(&self) -> Option<Node> {
        if let Some(Part::Reticulation(hybrid)) = self.pointed {
            return Some(hybrid);
        }
        let (network, edge) = (&self.showing.network, self.pointed_edge()?);
        [edge, network.twin(edge)].into_iter().find(|&half| network.is_parent(half)).map(HalfEdge::node)
    }

    pub fn highlighted(&self, props: &Props, found: Vec<String>) -> HighlightedParts {
        let network = &self.showing.network;
        // A network that is shown in part has other nodes than the one that the parent speaks of.
        let applies = props.alone.is_none() && !props.style.major_only
            || matches!(props.highlight, Highlight::Taxa(_) | Highlight::Set(_));
        let highlighted = HighlightedParts::default()
            .and(if applies { &props.highlight } else { &Highlight::Nothing }, network);
        let edges = self.listed.into_iter().chain(self.edit.first).map(Highlight::Edge);
        let chosen = self
            .annotation
            .taxa()
            .filter(|_| self.bar == Some(Bar::Annotate))
            .map(|taxa| Highlight::Taxa(taxa.to_vec()));
        let asked =
            self.listed.filter(|_| self.bar == Some(Bar::Ask)).map(|edge| self.showing.clade_at(edge));
        edges
            .chain([found, asked.unwrap_or_default()].map(Highlight::Taxa))
            .chain(chosen)
            .fold(highlighted, |highlighted, highlight| highlighted.and(&highlight, network))
    }
}
