//! The numbers beside the edges, and the key that explains them.

use std::collections::BTreeMap;

use super::{Ink, Label, Options, Part, Splits, colours};
use crate::assess::{Reticulation, reticulations};
use crate::formats::wording::percent;
use crate::network::{HalfEdge, Network, Node};

/// A donor that fewer replicates have than this, in per cent, would only clutter the figure.
const LEAST_RIVAL: f64 = 5.0;

/// Another donor that some replicates gave to a hybrid.
pub struct Rival {
    pub donor: HalfEdge,
    pub hybrid: Node,
    pub label: Label,
}

pub struct Notes<'a> {
    network: &'a Network,
    options: &'a Options,
    pub colours: BTreeMap<Node, usize>,
    /// By [`Network::edge`], the more important first.
    on_edges: BTreeMap<HalfEdge, Vec<Label>>,
    pub rivals: Vec<Rival>,
    pub key: Vec<&'static str>,
}

impl<'a> Notes<'a> {
    pub fn of(network: &'a Network, options: &'a Options) -> Self {
        let colours = colours(network);
        let mut notes =
            Self { network, options, colours, on_edges: BTreeMap::new(), rivals: vec![], key: vec![] };
        let mut reticulations = reticulations(network, &options.coverage);
        reticulations.iter().for_each(|reticulation| notes.add_gammas(reticulation));
        for edge in network.edges() {
            if let Some(symbol) = notes.symbol(edge, false) {
                notes.add(edge, symbol.into(), 0.95, Ink::Plain);
            }
        }
        notes.add_support(&reticulations);
        if options.show_lengths {
            reticulations.retain(|_| options.show_caveats);
            notes.add_lengths(&reticulations);
        }
        notes
    }

    pub fn on(&self, edge: HalfEdge) -> &[Label] {
        self.on_edges.get(&self.network.edge(edge)).map_or(&[], Vec::as_slice)
    }

    pub fn widest(&self, edge: HalfEdge) -> f64 {
        self.on(edge).iter().map(Label::width).fold(0.0, f64::max)
    }

    /// The least length at which an edge shows its arrow, and its numbers can be told from the next.
    pub fn least_length(&self, edge: HalfEdge) -> f64 {
        let arrow = if self.network.gamma(edge).is_some() { 16.0 } else { 0.0 };
        f64::max(arrow, (0.7 * self.widest(edge)).min(1.3 * self.options.label_size))
    }

    /// Whether anything but γ is written beside edges.
    pub fn on_tree_edges(&self) -> bool {
        self.on_edges.keys().any(|&edge| self.network.gamma(edge).is_none())
    }

    fn add(&mut self, edge: HalfEdge, text: String, size: f64, ink: Ink) {
        let edge = self.network.edge(edge);
        let label = Label::new(text, size * self.options.label_size, ink, Part::Edge(edge));
        self.on_edges.entry(edge).or_default().push(label);
    }

    fn symbol(&self, edge: HalfEdge, of_gamma: bool) -> Option<&'a str> {
        let ours = self
            .options
            .symbols
            .iter()
            .filter(|(ours, _)| self.network.edge(*ours) == self.network.edge(edge));
        ours.map(|(_, symbol)| symbol.as_str()).find(|symbol| symbol.starts_with('γ') == of_gamma)
    }

    fn explain(&mut self, line: &'static str) {
        if !self.key.contains(&line) {
            self.key.push(line);
        }
    }

    fn add_gammas(&mut self, reticulation: &Reticulation) {
        let (gamma, ink) = (reticulation.gamma, Ink::Reticulation(self.colours[&reticulation.hybrid]));
        let digits = if gamma > 0.0 && gamma < 0.01 { 3 } else { 2 };
        let is_marked = self.options.show_caveats && !reticulation.is_identifiable();
        let mark = if is_marked { "†" } else { "" };
        // A range of nothing, or of everything, says no more than the mark.
        let range =
            reticulation.gamma_range.filter(|[low, high]| is_marked && (0.01..0.995).contains(&(high - low)));

        // Rounded first, so that the two add up to 1 as printed.
        let minor = format!("{gamma:.digits$}");
        let major = 1.0 - minor.parse().unwrap_or(gamma);
        let [minor_edge, major_edge] = self.network.parents(reticulation.hybrid);
        for (edge, value) in [(minor_edge, minor), (major_edge, format!("{major:.digits$}"))] {
            let symbol = self.symbol(edge, true).map_or(String::new(), |symbol| format!("{symbol} = "));
            self.add(edge, format!("{symbol}{value}{mark}"), 0.87, ink);
        }
        if is_marked {
            self.explain("† Not separately identifiable.");
        }
        if let Some([low, high]) = range {
            self.add(minor_edge, format!("[{low:.2}, {high:.2}]"), 0.75, ink);
            self.explain("Any γ in the brackets fits equally well.");
        }
    }

    fn add_support(&mut self, reticulations: &[Reticulation]) {
        let Some(support) = &self.options.support else { return };
        let splits = Splits::of(self.network);
        for share in &support.edges {
            if let Some(edge) = splits.find(&share.taxa) {
                self.add(edge, percent(share.support), 0.73, Ink::Plain);
            }
        }
        self.explain("Percentages are bootstrap support.");
        for found in &support.reticulations {
            let Reticulation { recipient, donor, major_sister, .. } = &found.reticulation;
            let ours = reticulations.iter().find(|ours| {
                [&ours.recipient, &ours.donor, &ours.major_sister] == [recipient, donor, major_sister]
            });
            let Some(&Reticulation { hybrid, .. }) = ours else { continue };
            let ink = Ink::Reticulation(self.colours[&hybrid]);
            self.add(self.network.parents(hybrid)[0], percent(found.support.both_parents), 0.73, ink);
            for share in found.rival_donors.iter().filter(|share| share.support >= LEAST_RIVAL) {
                // A donor that is all the other taxa has no edge but the recipient's own.
                let below = self.network.edge(self.network.child_edge(hybrid));
                let donor = splits.find(&share.donor).map(|donor| self.network.edge(donor));
                let Some(donor) = donor.filter(|&donor| donor != below) else { continue };
                let (text, size) = (percent(share.support), 0.73 * self.options.label_size);
                let label = Label::new(text, size, ink, Part::Reticulation(hybrid));
                self.rivals.push(Rival { donor, hybrid, label });
                self.explain("Dotted arrows come from the donors of other replicates.");
            }
        }
    }

    fn add_lengths(&mut self, marked: &[Reticulation]) {
        for edge in self.network.edges() {
            let Some(length) = self.network.length(edge).filter(|_| self.symbol(edge, false).is_none())
            else {
                continue;
            };
            let is_marked = marked.iter().any(|reticulation| reticulation.confounded.contains(&edge));
            self.add(edge, format!("{length:.2}{}", if is_marked { "†" } else { "" }), 0.73, Ink::Muted);
            self.explain("Grey numbers are lengths in coalescent units.");
        }
    }
}
