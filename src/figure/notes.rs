//! The numbers beside the edges, and the key that explains them.

use std::collections::BTreeMap;

use super::tips::Tips;
use super::{Ink, Label, Options, OtherWay, Part, Point, Splits, Unclear};
use crate::assess::{Reticulation, reticulations};
use crate::formats::wording::percent;
use crate::model::Shape;
use crate::network::{HalfEdge, Network, Node};

/// A donor that fewer replicates have than this, in per cent, would only clutter the figure.
const LEAST_RIVAL: f64 = 5.0;

/// What a dagger means, on a γ or on a length.
const CONFOUNDED: &str = "Not separately identifiable.";

/// The length that a hybrid edge needs for its arrowhead, in pixels.
pub const ROOM_FOR_ARROW: f64 = 16.0;

// The font sizes, as shares of that of the taxa's names. Larger notes are placed first.
const CLADE_NAME_SIZE: f64 = 1.0;
const SYMBOL_SIZE: f64 = 0.95;
const GAMMA_SIZE: f64 = 0.87;
const RANGE_SIZE: f64 = 0.75;
const NUMBER_SIZE: f64 = 0.73;

/// Another way in which a hybrid's genes may have gone.
pub struct Rival {
    pub donor: HalfEdge,
    pub recipient: HalfEdge,
    pub hybrid: Node,
    pub label: Label,
}

/// Labels that stay together, in one order: a hybrid edge's γ and then its length.
#[derive(Clone)]
pub struct Note {
    pub labels: Vec<Label>,
    /// Whether they run down the page, and not across.
    is_stacked: bool,
}

impl From<Label> for Note {
    fn from(label: Label) -> Self {
        Self { labels: vec![label], is_stacked: false }
    }
}

impl Note {
    /// Half the size of the box round the note.
    pub fn half(&self) -> Point {
        let join = |first: Point, second: Point| match self.is_stacked {
            true => Point::new(first.x.max(second.x), first.y + second.y + self.gap() / 2.0),
            false => Point::new(first.x + second.x + self.gap() / 2.0, first.y.max(second.y)),
        };
        self.labels.iter().map(|label| label.rectangle().half).reduce(join).unwrap_or_default()
    }

    pub fn centred_on(&self, centre: Point) -> Vec<Label> {
        let along = if self.is_stacked { Point::new(0.0, 1.0) } else { Point::new(1.0, 0.0) };
        let mut reached = -self.half().dot(along);
        let place = |label: &Label| {
            let half = label.rectangle().half.dot(along);
            let centre = centre + along * (reached + half);
            reached += 2.0 * half + self.gap();
            Label { centre, ..label.clone() }
        };
        self.labels.iter().map(place).collect()
    }

    fn gap(&self) -> f64 {
        if self.is_stacked { 0.1 } else { 2.0 }
    }
}

pub struct Notes<'a> {
    network: &'a Network,
    options: &'a Options,
    pub tips: Tips,
    /// The number of each hybrid's colour.
    pub colours: BTreeMap<Node, usize>,
    /// The notes of each [`Network::edge`], the more important first.
    on_edges: BTreeMap<HalfEdge, Vec<Note>>,
    pub rivals: Vec<Rival>,
    /// The lines of the key that these notes need.
    pub key: Vec<String>,
}

impl<'a> Notes<'a> {
    pub fn of(network: &'a Network, options: &'a Options) -> Self {
        let (tips, colours) = (Tips::of(network, options), options.colouring.of(network));
        let mut notes =
            Self { network, options, tips, colours, on_edges: BTreeMap::new(), rivals: vec![], key: vec![] };
        let mut reticulations = reticulations(network, &options.coverage);
        reticulations.retain(|reticulation| !notes.tips.is_hidden(reticulation.hybrid));
        reticulations.iter().for_each(|reticulation| notes.add_gammas(reticulation));
        for edge in network.edges() {
            if let Some(symbol) = notes.symbol(edge, false) {
                notes.add(edge, symbol.into(), SYMBOL_SIZE, Ink::Plain);
            }
        }
        if options.root.is_none() {
            notes.add_clade_names();
        }
        notes.add_support(&reticulations);
        notes.add_other_ways(&reticulations);
        if options.style.show_lengths {
            reticulations.retain(|_| options.style.show_caveats);
            notes.add_lengths(&reticulations);
        }
        notes
    }

    /// Whether the direction of a hybrid's reticulation is not clear.
    pub fn is_undirected(&self, hybrid: Node) -> bool {
        let recipient = || self.network.names_beyond(self.network.child_edge(hybrid));
        !self.options.unclear.is_empty()
            && self.options.unclear.get(&recipient()) == Some(&Unclear::Direction)
    }

    pub fn on(&self, edge: HalfEdge) -> &[Note] {
        self.on_edges.get(&self.network.edge(edge)).map_or(&[], Vec::as_slice)
    }

    /// The width of the text of an edge's widest note, without its padding.
    pub fn widest(&self, edge: HalfEdge) -> f64 {
        self.on(edge).iter().map(|note| 2.0 * note.half().x - 0.16 * note.labels[0].size).fold(0.0, f64::max)
    }

    /// The least length at which an edge shows its arrow, and its numbers can be told from the next.
    pub fn least_length(&self, edge: HalfEdge) -> f64 {
        let arrow = if self.network.gamma(edge).is_some() { ROOM_FOR_ARROW } else { 0.0 };
        f64::max(arrow, (0.7 * self.widest(edge)).min(1.3 * self.options.style.label_size))
    }

    /// Whether anything but γ is written beside edges.
    pub fn on_tree_edges(&self) -> bool {
        self.on_edges.keys().any(|&edge| self.network.gamma(edge).is_none())
    }

    fn add(&mut self, edge: HalfEdge, text: String, size: f64, ink: Ink) {
        let edge = self.network.edge(edge);
        let label = Label::new(text, size * self.options.style.label_size, ink, Part::Edge(edge));
        self.on_edges.entry(edge).or_default().push(label.into());
    }

    /// The name that a lesson gives to an edge's γ, or to its length.
    fn symbol(&self, edge: HalfEdge, of_gamma: bool) -> Option<&'a str> {
        let ours = self
            .options
            .symbols
            .iter()
            .filter(|(ours, _)| self.network.edge(*ours) == self.network.edge(edge));
        ours.map(|(_, symbol)| symbol.as_str()).find(|symbol| symbol.starts_with('γ') == of_gamma)
    }

    fn explain(&mut self, line: &str) {
        if !self.key.iter().any(|known| known == line) {
            self.key.push(line.to_owned());
        }
    }

    /// Writes clades' names beside their stems. A rooted figure has brackets instead, and a collapsed clade
    /// has its name at its tip.
    fn add_clade_names(&mut self) {
        let splits = Splits::of(self.network);
        for clade in self.options.style.clades.iter().filter(|clade| !clade.name.trim().is_empty()) {
            if let Some(stem) =
                splits.find(&clade.taxa).filter(|&stem| self.tips.name(self.network.across(stem)).is_none())
            {
                self.add(
                    stem,
                    clade.name.trim().into(),
                    CLADE_NAME_SIZE,
                    clade.colour.map_or(Ink::Plain, Ink::Clade),
                );
            }
        }
    }

    fn add_gammas(&mut self, reticulation: &Reticulation) {
        let (gamma, ink) = (reticulation.gamma, Ink::Reticulation(self.colours[&reticulation.hybrid]));
        let digits = if gamma > 0.0 && gamma < 0.01 { 3 } else { 2 };
        let is_marked = self.options.style.show_caveats && !reticulation.is_identifiable();
        let overlaps = matches!(reticulation.shape, Shape::OverlappingDiamond | Shape::Entangled);
        let (mark, meaning) = match self.options.unclear.get(&reticulation.recipient) {
            Some(Unclear::Existence) => ("?", "Too weak to claim."),
            _ if !is_marked => ("", ""),
            _ if overlaps && reticulation.gamma_range.is_none() => {
                ("‡", "Where cycles overlap so, other networks may fit as well.")
            }
            _ => ("†", CONFOUNDED),
        };
        // A range of nothing, or of everything, says no more than the mark.
        let range =
            reticulation.gamma_range.filter(|[low, high]| is_marked && (0.01..0.995).contains(&(high - low)));

        // Rounded first, so that the two add up to 1 as printed.
        let minor = format!("{gamma:.digits$}");
        let major = 1.0 - minor.parse().unwrap_or(gamma);
        let [minor_edge, major_edge] = self.network.parents(reticulation.hybrid);
        for (edge, value) in [(minor_edge, minor), (major_edge, format!("{major:.digits$}"))] {
            let symbol = self.symbol(edge, true).map_or(String::new(), |symbol| format!("{symbol} = "));
            self.add(edge, format!("{symbol}{value}{mark}"), GAMMA_SIZE, ink);
        }
        if !mark.is_empty() {
            self.explain(&format!("{mark} {meaning}"));
        }
        if let Some([low, high]) = range {
            self.add(minor_edge, format!("[{low:.2}, {high:.2}]"), RANGE_SIZE, ink);
            self.explain("Any γ in the brackets fits equally well.");
        }
    }

    fn add_support(&mut self, reticulations: &[Reticulation]) {
        let style = &self.options.style;
        let Some(support) = self.options.support.as_ref().filter(|_| style.show_support) else { return };
        let is_written = |share: f64| style.support_ceiling.is_none_or(|ceiling| share <= ceiling);
        let splits = Splits::of(self.network);
        for share in support.edges.iter().filter(|share| is_written(share.support)) {
            if let Some(edge) = splits.find(&share.taxa) {
                self.add(edge, percent(share.support), NUMBER_SIZE, Ink::Plain);
            }
        }
        self.explain(&match style.support_ceiling {
            Some(ceiling) => {
                format!("Percentages are bootstrap support, which is not shown above {ceiling}%.")
            }
            None => "Percentages are bootstrap support.".into(),
        });
        for found in &support.reticulations {
            let Reticulation { recipient, donor, major_sister, .. } = &found.reticulation;
            let ours = reticulations.iter().find(|ours| {
                [&ours.recipient, &ours.donor, &ours.major_sister] == [recipient, donor, major_sister]
            });
            let Some(&Reticulation { hybrid, .. }) = ours else { continue };
            let ink = Ink::Reticulation(self.colours[&hybrid]);
            if is_written(found.support.both_parents) {
                self.add(
                    self.network.minor_edge(hybrid),
                    percent(found.support.both_parents),
                    NUMBER_SIZE,
                    ink,
                );
            }
            for share in found.rival_donors.iter().filter(|share| share.support >= LEAST_RIVAL) {
                // A donor that is all the other taxa has no edge but the recipient's own.
                let below = self.network.edge(self.network.child_edge(hybrid));
                let donor = splits.find(&share.donor).map(|donor| self.network.edge(donor));
                let Some(donor) = donor.filter(|&donor| donor != below) else { continue };
                let (text, size) = (percent(share.support), NUMBER_SIZE * self.options.style.label_size);
                let label = Label::new(text, size, ink, Part::Reticulation(hybrid));
                self.rivals.push(Rival { donor, recipient: below, hybrid, label });
                self.explain("Dotted arrows come from the donors of other replicates.");
            }
        }
    }

    fn add_other_ways(&mut self, reticulations: &[Reticulation]) {
        for OtherWay { instead_of, donor, recipient } in &self.options.other_ways {
            let splits = Splits::of(self.network);
            let ends = [donor, recipient].map(|taxa| splits.find(taxa).map(|edge| self.network.edge(edge)));
            let own = reticulations.iter().find(|own| own.recipient == *instead_of);
            if let ([Some(donor), Some(recipient)], Some(&Reticulation { hybrid, .. })) = (ends, own)
                && donor != recipient
            {
                let (size, ink) =
                    (RANGE_SIZE * self.options.style.label_size, Ink::Reticulation(self.colours[&hybrid]));
                let label = Label::new("or", size, ink, Part::Reticulation(hybrid));
                self.rivals.push(Rival { donor, recipient, hybrid, label });
                self.explain("A dotted arrow marked “or” fits about as well.");
            }
        }
    }

    /// A length gets a dagger if one of the `marked` reticulations leaves it unidentifiable.
    fn add_lengths(&mut self, marked: &[Reticulation]) {
        for edge in self.network.edges() {
            let Some(length) = self.network.length(edge).filter(|_| self.symbol(edge, false).is_none())
            else {
                continue;
            };
            let is_marked = marked.iter().any(|reticulation| reticulation.confounded.contains(&edge));
            if is_marked {
                self.explain(&format!("† {CONFOUNDED}"));
            }
            self.add(
                edge,
                format!("{length:.2}{}", if is_marked { "†" } else { "" }),
                NUMBER_SIZE,
                Ink::Muted,
            );
            // A hybrid edge's length joins the note that has its γ.
            if let Some(notes) = self
                .on_edges
                .get_mut(&edge)
                .filter(|notes| notes.len() > 1 && self.network.is_hybrid_edge(edge))
            {
                let length = notes.pop().into_iter().flat_map(|note| note.labels);
                notes[0].labels.extend(length);
                notes[0].is_stacked = self.options.root.is_none();
            }
            self.explain("Grey numbers are lengths in coalescent units.");
        }
    }
}
