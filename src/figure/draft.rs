//! One attempt at a scene, at one stretch of its layout.

use super::arc::PIECES;
use super::geometry::Segment;
use super::key::Key;
use super::layout::Course;
use super::notes::{Note, Notes};
use super::placing::{Licence, Page};
use super::scene::extent;
use super::{Clade, Ink, Label, Layout, Line, Options, Part, Point, Scene, Stroke};
use crate::network::{Cycle, HalfEdge, Network, Node};

/// Stretching parts any labels in the end. This bounds it for lengths that no study has.
const MOST_STRETCH: f64 = 200.0;

pub struct Draft<'a> {
    layout: &'a Layout,
    network: &'a Network,
    notes: &'a Notes<'a>,
    /// The layout's. The loose ones become arcs once the names are written.
    pub courses: Vec<Course>,
    page: Page,
    strokes: Vec<Stroke>,
    labels: Vec<Label>,
}

impl<'a> Draft<'a> {
    pub fn new(layout: &'a Layout, network: &'a Network, notes: &'a Notes) -> Self {
        let courses = layout.courses.clone();
        let mut draft =
            Self { layout, network, notes, courses, page: Page::default(), strokes: vec![], labels: vec![] };
        match layout.root {
            Some(root) => {
                draft.draw(Stroke::new(
                    vec![root - Point::new(12.0, 0.0), root],
                    Line::Tree,
                    Ink::Plain,
                    Part::Key,
                ));
            }
            None => draft.tint_faces(),
        }
        let fixed = layout.courses.iter().filter(|course| !course.is_loose);
        let mut edges: Vec<Stroke> = fixed.map(|course| draft.edge_stroke(course)).collect();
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

    fn edge_stroke(&self, course: &Course) -> Stroke {
        let (network, mut edge, mut points) = (self.network, course.edge, course.points.clone());
        if self.layout.root.is_none() && network.is_parent(edge) {
            edge = network.twin(edge);
            points.reverse();
        }
        let (line, ink) = match network.is_parent(network.twin(edge)) {
            true if network.is_minor(edge) => (Line::Minor, self.ink(network.across(edge))),
            true => (Line::Major, self.ink(network.across(edge))),
            false => (Line::Tree, self.notes.tips.ink(network.edge(edge))),
        };
        Stroke { points, line, ink, pale: course.off_scale, part: Part::Edge(network.edge(edge)) }
    }

    fn tint_faces(&mut self) {
        let (network, courses) = (self.network, &self.layout.courses);
        let mut cycles = network.cycles();
        let minor = |cycle: &Cycle| {
            courses.iter().position(|course| network.edge(course.edge) == network.edge(cycle.edges[0]))
        };
        cycles.retain(|cycle| minor(cycle).is_some_and(|minor| !courses[minor].is_loose));
        cycles.sort_by_cached_key(minor);
        for cycle in cycles {
            let mut points = Vec::new();
            for &edge in &cycle.edges {
                points.extend(
                    courses.iter().filter(|course| course.edge == edge).flat_map(|course| &course.points),
                );
                let backward = courses.iter().filter(|course| course.edge == network.twin(edge));
                points.extend(backward.flat_map(|course| course.points.iter().rev()));
                points.pop();
            }
            let hybrid = cycle.hybrid();
            self.page.rings.push(points.clone());
            self.strokes.push(Stroke::new(points, Line::Face, self.ink(hybrid), Part::Reticulation(hybrid)));
        }
    }

    /// Gives up at the first label that has no room, so that more `stretch` can be tried.
    pub fn write_labels(&mut self, options: &Options, stretch: f64) -> bool {
        let regardless = stretch > MOST_STRETCH;
        let licence = match stretch {
            ..1.12 => Licence::Beside,
            1.12..1.3 => Licence::Away,
            _ => Licence::Across,
        };
        for course in &self.layout.courses {
            let Some(name) = self.notes.tips.name(self.network.across(course.edge)).cloned() else {
                continue;
            };
            let [from, tip] = course.main();
            if !name.is_italic() {
                self.draw_wedge([from, tip], &name);
            }
            let slab = self.layout.setting.slab(name.slab().half, (tip - from).unit());
            if !self.write(Label { centre: tip + slab.centre, axis: slab.axis, ..name }) && !regardless {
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
        if !self.draw_loose_edges() && !regardless {
            return false;
        }
        let mut waiting = self.draw_rivals();
        for course in self.courses.iter().filter(|&course| self.course(course.edge) == Some(course)) {
            let beside = if course.is_loose { stretches(&course.points) } else { vec![course.main()] };
            waiting.extend(self.notes.on(course.edge).iter().map(|note| (note.clone(), beside.clone())));
        }
        waiting.sort_by(|first, second| second.0.labels[0].size.total_cmp(&first.0.labels[0].size));
        waiting.into_iter().all(|(note, beside)| {
            let ((centre, pointer), Label { ink, part, .. }) =
                (self.page.find_room(&note, &beside, licence), &note.labels[0]);
            self.strokes.extend(pointer.map(|ends| Stroke::new(ends.to_vec(), Line::Pointer, *ink, *part)));
            note.centred_on(centre).into_iter().all(|label| self.write(label) || regardless)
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

    /// To the right of all else in a named clade's rows, if those are all together.
    fn draw_bracket(&mut self, clade: &Clade, options: &Options) {
        let (network, tips) = (self.network, &self.notes.tips);
        let mut rows: Vec<(f64, bool)> = Vec::new();
        for course in
            self.layout.courses.iter().filter(|course| tips.name(network.across(course.edge)).is_some())
        {
            let taxa = network.names_beyond(course.edge);
            if taxa == clade.taxa {
                return;
            }
            rows.push((course.main()[1].y, taxa.iter().all(|taxon| clade.taxa.contains(taxon))));
        }
        rows.sort_by(|first, second| first.0.total_cmp(&second.0));
        let runs: Vec<_> =
            rows.chunk_by(|first, second| first.1 == second.1).filter(|run| run[0].1).collect();
        let (&[own], false) = (&runs[..], clade.name.trim().is_empty()) else { return };
        let size = options.style.label_size;
        let [top, bottom] = [own[0].0 - 0.4 * size, own[own.len() - 1].0 + 0.4 * size];
        let ends = self.labels.iter().map(|label| label.centre + Point::new(label.slab().half.x, 0.0));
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

    fn write(&mut self, label: Label) -> bool {
        let is_free = self.page.write(&label);
        self.labels.push(label);
        is_free
    }

    /// Of the two halves of the root's edge, this is one that leads to a hybrid, or else the first.
    fn course(&self, edge: HalfEdge) -> Option<&Course> {
        let network = self.network;
        let halves = self.courses.iter().filter(|course| network.edge(course.edge) == network.edge(edge));
        halves.min_by_key(|course| !network.is_parent(network.twin(course.edge)))
    }

    /// Tells whether they all keep off the names.
    fn draw_loose_edges(&mut self) -> bool {
        let mut is_clear = true;
        for (number, course) in self.layout.courses.iter().enumerate().filter(|(_, course)| course.is_loose) {
            let is_found = course.points.len() > 2 && self.page.labels_hit(&course.points) == 0;
            let ends = [course.points[0], course.points[course.points.len() - 1]];
            let points = match self.layout.root {
                _ if is_found => course.points.clone(),
                // There is no way round a clade whose names stand in one column with all the others.
                Some(_) => self.page.arc(ends),
                None => self.page.way_round(ends),
            };
            is_clear &= self.page.labels_hit(&points) == 0;
            self.courses[number] = Course { main: points.len() / 2, points, ..course.clone() };
            let arrow = self.edge_stroke(&self.courses[number]);
            // A dot tells where it starts from where it only crosses an edge.
            let origin = Stroke::new(vec![arrow.points[0]], Line::Dots(6), arrow.ink, arrow.part);
            self.draw(arrow);
            self.strokes.push(origin);
        }
        is_clear
    }

    /// Returns their labels, each with its places.
    fn draw_rivals(&mut self) -> Vec<(Note, Vec<Segment>)> {
        let mut labels = Vec::new();
        for rival in &self.notes.rivals {
            let ends = [rival.donor, self.network.child_edge(rival.hybrid)].map(|edge| self.course(edge));
            let [Some(donor), Some(recipient)] = ends else { continue };
            let ends = [donor, recipient].map(|course| course.main()[0].mix(course.main()[1], 0.5));
            let arc = self.page.arc(ends);
            labels.push((rival.label.clone().into(), stretches(&arc)));
            self.draw(Stroke::new(
                arc,
                Line::Rival,
                self.ink(rival.hybrid),
                Part::Reticulation(rival.hybrid),
            ));
        }
        labels
    }

    pub fn write_key(&mut self, options: &Options) {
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

    pub fn finish(self) -> Scene {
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
fn stretches(arc: &[Point]) -> Vec<Segment> {
    [0, 2, -2, 4, -4, 6, -6, 8, -8]
        .map(|step| (arc.len() / 2).saturating_add_signed(step * (arc.len() / PIECES) as isize))
        .map(|piece| [arc[piece], arc[piece + 1]])
        .into()
}
