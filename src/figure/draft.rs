//! Draws a layout's edges and writes its labels.
//!
//! A *draft* is one attempt at that. If some label finds no room, the layout is stretched and a new draft
//! begun.

use super::arc::PIECES;
use super::geometry::Segment;
use super::key::Key;
use super::layout::EdgePath;
use super::notes::{Note, Notes};
use super::placing::{Leaders, Page, Placement};
use super::scene::extent;
use super::{Clade, Ink, Label, Layout, Line, Options, Part, Point, Scene, Stroke};
use crate::network::{Cycle, HalfEdge, Network, Node};

/// Each failed draft stretches the layout by a small factor, so that it ends no larger than it must be.
const FINE_STRETCH: f64 = 1.05;
/// Once the layout has been stretched this much, it grows by a larger factor, to save time.
const COARSE_FROM: f64 = 2.0;
const COARSE_STRETCH: f64 = 1.2;
/// A little stretch is better than a leader line, and a little more than one that crosses edges.
const LEADERS_FROM: f64 = 1.12;
const CROSSING_LEADERS_FROM: f64 = 1.3;
/// Stretching parts any labels in the end. Past this much, which only lengths that no study has could
/// need, labels are left to overlap.
const MOST_STRETCH: f64 = 200.0;
/// The length of the line that leads into the root, in pixels.
const ROOT_STEM: f64 = 12.0;

impl Scene {
    /// Stretches the layout until every label has room.
    pub fn on(layout: &Layout, network: &Network, options: &Options) -> Self {
        let notes = Notes::of(network, options);
        let (mut layout, mut stretch) = (layout.clone(), 1.0);
        loop {
            let mut draft = Draft::new(&layout, network, &notes);
            if draft.write_labels(options, stretch) {
                if options.has_key {
                    draft.write_key(options);
                }
                return draft.finish();
            }
            let step = if stretch < COARSE_FROM { FINE_STRETCH } else { COARSE_STRETCH };
            // Arcs are slow to find, so they are stretched with the rest.
            (layout, stretch) = (Layout { paths: draft.paths, ..layout }.stretched(step), stretch * step);
        }
    }
}

struct Draft<'a> {
    layout: &'a Layout,
    network: &'a Network,
    notes: &'a Notes<'a>,
    /// A copy of the layout's paths. The loose ones become arcs once the names are written.
    paths: Vec<EdgePath>,
    page: Page,
    strokes: Vec<Stroke>,
    labels: Vec<Label>,
}

impl<'a> Draft<'a> {
    fn new(layout: &'a Layout, network: &'a Network, notes: &'a Notes) -> Self {
        let paths = layout.paths.clone();
        let mut draft =
            Self { layout, network, notes, paths, page: Page::default(), strokes: vec![], labels: vec![] };
        match layout.root {
            Some(root) => {
                draft.draw(Stroke::new(
                    vec![root - Point::new(ROOT_STEM, 0.0), root],
                    Line::Tree,
                    Ink::Plain,
                    Part::Key,
                ));
            }
            None => draft.tint_faces(),
        }
        let fixed = layout.paths.iter().filter(|path| !path.is_loose);
        let mut edges: Vec<Stroke> = fixed.map(|path| draft.edge_stroke(path)).collect();
        // Tree edges are drawn last, so that they cover the coloured ends of hybrid edges.
        edges.sort_by_cached_key(|stroke| stroke.line == Line::Tree);
        edges.into_iter().for_each(|stroke| draft.draw(stroke));
        draft
    }

    fn ink(&self, hybrid: Node) -> Ink {
        Ink::Reticulation(self.notes.colours[&hybrid])
    }

    fn draw(&mut self, stroke: Stroke) {
        self.page.draw_line(&stroke.points);
        stroke.arrowhead().into_iter().for_each(|head| self.page.draw_arrowhead(head));
        self.strokes.push(stroke);
    }

    fn edge_stroke(&self, path: &EdgePath) -> Stroke {
        let (network, mut edge, mut points) = (self.network, path.edge, path.points.clone());
        if self.layout.root.is_none() && network.is_parent(edge) {
            edge = network.twin(edge);
            points.reverse();
        }
        let (line, ink) = match network.is_parent(network.twin(edge)) {
            true if network.is_minor(edge) => (Line::Minor, self.ink(network.across(edge))),
            true => (Line::Major, self.ink(network.across(edge))),
            false => (Line::Tree, self.notes.tips.ink(network.edge(edge))),
        };
        let is_headless = line != Line::Tree && self.notes.is_undirected(network.across(edge));
        Stroke { points, line, ink, pale: path.off_scale, is_headless, part: Part::Edge(network.edge(edge)) }
    }

    fn tint_faces(&mut self) {
        let (network, paths) = (self.network, &self.layout.paths);
        let mut cycles = network.cycles();
        let minor = |cycle: &Cycle| {
            paths.iter().position(|path| network.edge(path.edge) == network.edge(cycle.edges[0]))
        };
        cycles.retain(|cycle| minor(cycle).is_some_and(|minor| !paths[minor].is_loose));
        cycles.sort_by_cached_key(minor);
        for cycle in cycles {
            let mut points = Vec::new();
            for &edge in &cycle.edges {
                points.extend(paths.iter().filter(|path| path.edge == edge).flat_map(|path| &path.points));
                let backward = paths.iter().filter(|path| path.edge == network.twin(edge));
                points.extend(backward.flat_map(|path| path.points.iter().rev()));
                points.pop();
            }
            let hybrid = cycle.hybrid();
            self.page.faces.push(points.clone());
            self.strokes.push(Stroke::new(points, Line::Face, self.ink(hybrid), Part::Reticulation(hybrid)));
        }
    }

    /// Writes the names, routes the arcs round them, and then places the numbers. It gives up, returning
    /// `false`, at the first that has no room, so that more `stretch` can be tried.
    fn write_labels(&mut self, options: &Options, stretch: f64) -> bool {
        let may_overlap = stretch > MOST_STRETCH;
        let leaders = match stretch {
            ..LEADERS_FROM => Leaders::Forbidden,
            LEADERS_FROM..CROSSING_LEADERS_FROM => Leaders::Uncrossed,
            _ => Leaders::MayCross,
        };
        for path in &self.layout.paths {
            let Some(name) = self.notes.tips.name(self.network.across(path.edge)).cloned() else {
                continue;
            };
            let [from, tip] = path.main();
            // Only a collapsed clade's name is upright.
            if !name.is_italic() {
                self.draw_wedge([from, tip], &name);
            }
            let rectangle = self.layout.orientation.rectangle(name.rectangle().half, (tip - from).unit());
            if !self.write(Label { centre: tip + rectangle.centre, axis: rectangle.axis, ..name })
                && !may_overlap
            {
                return false;
            }
        }
        if self.layout.root.is_some() {
            options
                .style
                .clades_from_largest()
                .into_iter()
                .rev()
                .for_each(|clade| self.draw_bracket(clade, options));
        }
        if !self.draw_loose_edges() && !may_overlap {
            return false;
        }
        let mut waiting = self.draw_rivals();
        for path in self.paths.iter().filter(|&path| self.path(path.edge) == Some(path)) {
            let beside = if path.is_loose { middle_pieces(&path.points) } else { vec![path.main()] };
            waiting.extend(self.notes.on(path.edge).iter().map(|note| (note.clone(), beside.clone())));
        }
        // The larger notes matter more, and choose their places first.
        waiting.sort_by(|first, second| second.0.labels[0].size.total_cmp(&first.0.labels[0].size));
        waiting.into_iter().all(|(note, beside)| {
            let (Placement { centre, leader }, Label { ink, part, .. }) =
                (self.page.find_room(&note, &beside, leaders), &note.labels[0]);
            self.strokes.extend(leader.map(|ends| Stroke::new(ends.to_vec(), Line::Leader, *ink, *part)));
            note.centred_on(centre).into_iter().all(|label| self.write(label) || may_overlap)
        })
    }

    /// A collapsed clade's stem ends in a triangle.
    fn draw_wedge(&mut self, [from, tip]: Segment, name: &Label) {
        let along = (tip - from).unit();
        let apex = tip - along * (1.4 * name.size).min(0.7 * (tip - from).length());
        let aside = along.normal() * (0.4 * name.size);
        let corners = [apex, tip + aside, tip - aside];
        // Its base is left out, since the name stands close to that.
        self.page.draw_line(&[apex.mix(corners[1], 0.6), apex, apex.mix(corners[2], 0.6)]);
        self.strokes.push(Stroke::new(corners.into(), Line::Wedge, name.ink, name.part));
    }

    /// Draws a named clade's bracket to the right of all else in its rows, if those are all together.
    fn draw_bracket(&mut self, clade: &Clade, options: &Options) {
        struct Row {
            y: f64,
            is_in_clade: bool,
        }
        let (network, tips) = (self.network, &self.notes.tips);
        let mut rows = Vec::new();
        for path in self.layout.paths.iter().filter(|path| tips.name(network.across(path.edge)).is_some()) {
            let taxa = network.names_beyond(path.edge);
            // A collapsed clade has its name at its tip already.
            if taxa == clade.taxa {
                return;
            }
            rows.push(Row {
                y: path.main()[1].y,
                is_in_clade: taxa.iter().all(|taxon| clade.taxa.contains(taxon)),
            });
        }
        rows.sort_by(|first, second| first.y.total_cmp(&second.y));
        let runs: Vec<_> = rows
            .chunk_by(|first, second| first.is_in_clade == second.is_in_clade)
            .filter(|run| run[0].is_in_clade)
            .collect();
        let (&[own], false) = (&runs[..], clade.name.trim().is_empty()) else { return };
        let size = options.style.label_size;
        let [top, bottom] = [own[0].y - 0.4 * size, own[own.len() - 1].y + 0.4 * size];
        let ends = self.labels.iter().map(|label| label.centre + Point::new(label.rectangle().half.x, 0.0));
        let points = ends.chain(self.strokes.iter().flat_map(|stroke| stroke.points.iter().copied()));
        let x = 8.0
            + points
                .filter(|point| (top..=bottom).contains(&point.y))
                .fold(f64::MIN, |x, point| x.max(point.x));
        let ink = clade.colour.map_or(Ink::Plain, Ink::Clade);
        self.draw(Stroke::new(vec![Point::new(x, top), Point::new(x, bottom)], Line::Heavy, ink, Part::Key));
        self.write(
            Label::new(clade.name.trim(), size, ink, Part::Key)
                .placed(Point::new(x + 7.0, top.midpoint(bottom)), 0.0),
        );
    }

    /// Tells whether the label's place was free.
    fn write(&mut self, label: Label) -> bool {
        let is_free = self.page.write(&label);
        self.labels.push(label);
        is_free
    }

    /// An edge's path. The root's edge has two: this is one that leads to a hybrid, or else the first.
    fn path(&self, edge: HalfEdge) -> Option<&EdgePath> {
        let network = self.network;
        let halves = self.paths.iter().filter(|path| network.edge(path.edge) == network.edge(edge));
        halves.min_by_key(|path| !network.is_parent(network.twin(path.edge)))
    }

    /// Gives each loose edge its arc, and tells whether they all keep off the names.
    fn draw_loose_edges(&mut self) -> bool {
        let mut is_clear = true;
        for (number, path) in self.layout.paths.iter().enumerate().filter(|(_, path)| path.is_loose) {
            // An earlier draft's arc is kept if it still misses the names.
            let is_found = path.points.len() > 2 && self.page.labels_hit(&path.points) == 0;
            let ends = [path.points[0], path.points[path.points.len() - 1]];
            let points = match self.layout.root {
                _ if is_found => path.points.clone(),
                // There is no way round a clade whose names stand in one column with all the others.
                Some(_) => self.page.arc(ends),
                None => self.page.way_round(ends),
            };
            is_clear &= self.page.labels_hit(&points) == 0;
            self.paths[number] = EdgePath { main: points.len() / 2, points, ..path.clone() };
            let arrow = self.edge_stroke(&self.paths[number]);
            // A dot tells where it starts from where it only crosses an edge.
            let origin = Stroke::new(vec![arrow.points[0]], Line::Dots(6), arrow.ink, arrow.part);
            self.draw(arrow);
            self.strokes.push(origin);
        }
        is_clear
    }

    /// Draws an arrow from each rival donor. Returns their labels, each with the pieces that it may stand
    /// beside.
    fn draw_rivals(&mut self) -> Vec<(Note, Vec<Segment>)> {
        let mut labels = Vec::new();
        for rival in &self.notes.rivals {
            let ends = [rival.donor, rival.recipient].map(|edge| self.path(edge));
            let [Some(donor), Some(recipient)] = ends else { continue };
            let ends = [donor, recipient].map(|path| path.main()[0].mix(path.main()[1], 0.5));
            let arc = self.page.arc(ends);
            labels.push((rival.label.clone().into(), middle_pieces(&arc)));
            self.draw(Stroke::new(
                arc,
                Line::Rival,
                self.ink(rival.hybrid),
                Part::Reticulation(rival.hybrid),
            ));
        }
        labels
    }

    fn write_key(&mut self, options: &Options) {
        let [low, high] = extent(&self.strokes, &self.labels);
        let mut key = Key::under(Point::new(low.x, high.y), 0.78 * options.style.label_size);
        let has_arrows = self.strokes.iter().any(|stroke| stroke.line == Line::Minor);
        if let Some(unit) = self.layout.unit {
            key.scale_bar(unit, (high.x - low.x) / 6.0);
            if has_arrows || self.strokes.iter().any(|stroke| stroke.pale) {
                key.say("Not to scale: dashed edges, and pale ones (length unknown or too short).");
            }
        }
        if options.style.has_legend && has_arrows {
            key.explain(Line::Major, Ink::Muted, "From a hybrid’s major parent");
            key.explain(Line::Minor, Ink::Muted, "From its minor parent, the donor");
            key.say("Coloured numbers are γ, the share of the hybrid’s genes from that parent.");
        }
        if self.strokes.iter().any(|stroke| stroke.is_headless) {
            key.say("Coloured edges with no arrowhead: the data cannot say in which direction genes flowed.");
        }
        if options.style.has_legend && self.layout.root.is_none() {
            key.say("The figure has no root.");
        }
        for Clade { name, colour, .. } in &options.style.clades {
            // Its taxa may be no clade in this network, and then only their colour shows it.
            let is_named =
                self.labels.iter().any(|label| !label.is_italic() && label.text.starts_with(name.trim()));
            if let Some(colour) = colour.filter(|_| !is_named && !name.trim().is_empty()) {
                key.explain(Line::Heavy, Ink::Clade(colour), name.trim());
            }
        }
        self.notes.key.iter().for_each(|line| key.say(line));
        self.strokes.append(&mut key.strokes);
        self.labels.append(&mut key.labels);
    }

    fn finish(self) -> Scene {
        let kind = if self.layout.root.is_some() { "Rooted" } else { "Unrooted" };
        let taxa = self.network.taxa().len();
        let title = match self.network.h() {
            0 => format!("{kind} tree of {taxa} taxa"),
            1 => format!("{kind} network of {taxa} taxa with 1 reticulation"),
            h => format!("{kind} network of {taxa} taxa with {h} reticulations"),
        };
        Scene::round(self.strokes, self.labels, title)
    }
}

/// The pieces of an arc beside which its numbers may stand, from the middle outward.
fn middle_pieces(arc: &[Point]) -> Vec<Segment> {
    [0, 2, -2, 4, -4, 6, -6, 8, -8]
        .map(|step| (arc.len() / 2).saturating_add_signed(step * (arc.len() / PIECES) as isize))
        .map(|piece| [arc[piece], arc[piece + 1]])
        .into()
}
