//! One attempt at a scene, at one stretch of its layout.

use super::arc::PIECES;
use super::geometry::{Segment, bounds};
use super::layout::{Course, name_label};
use super::notes::Notes;
use super::placing::{Licence, Page};
use super::{Ink, Label, Layout, Line, Options, Part, Point, Scene, Stroke};
use crate::arrange::Arrange;
use crate::network::{Cycle, HalfEdge, Network, Node};

const MARGIN: f64 = 10.0;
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
        edges.arrange_by_key(|stroke| stroke.line == Line::Tree);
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
            false => (Line::Tree, Ink::Plain),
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
        cycles.arrange_by_key(minor);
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
        let network = self.network;
        for course in &self.layout.courses {
            let Some(taxon) = network.taxon(network.across(course.edge)) else { continue };
            let (name, [from, tip]) = (name_label(network, taxon, options), course.main());
            let slab = self.layout.setting.slab(name.slab().half, (tip - from).unit());
            if !self.write(Label { centre: tip + slab.centre, axis: slab.axis, ..name }) && !regardless {
                return false;
            }
        }
        if !self.draw_loose_edges() && !regardless {
            return false;
        }
        let mut waiting = self.draw_rivals();
        for course in self.courses.iter().filter(|&course| self.course(course.edge) == Some(course)) {
            let beside = if course.is_loose { stretches(&course.points) } else { vec![course.main()] };
            waiting.extend(self.notes.on(course.edge).iter().map(|note| (note.clone(), beside.clone())));
        }
        waiting.arrange_by(|first, second| second.0.size.total_cmp(&first.0.size));
        waiting.into_iter().all(|(mut label, beside)| {
            let pointer = self.page.find_room(&mut label, &beside, licence);
            self.strokes
                .extend(pointer.map(|ends| Stroke::new(ends.to_vec(), Line::Pointer, label.ink, label.part)));
            self.write(label) || regardless
        })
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
            let points = if is_found { course.points.clone() } else { self.page.arc(ends) };
            is_clear &= self.page.labels_hit(&points) == 0;
            self.courses[number] = Course { points, main: PIECES / 2, ..course.clone() };
            let arrow = self.edge_stroke(&self.courses[number]);
            let origin = Stroke::new(vec![arrow.points[0]; 2], Line::Origin, arrow.ink, arrow.part);
            self.draw(arrow);
            self.strokes.push(origin);
        }
        is_clear
    }

    /// Returns their labels, each with its places.
    fn draw_rivals(&mut self) -> Vec<(Label, Vec<Segment>)> {
        let mut labels = Vec::new();
        for rival in &self.notes.rivals {
            let ends = [rival.donor, self.network.child_edge(rival.hybrid)].map(|edge| self.course(edge));
            let [Some(donor), Some(recipient)] = ends else { continue };
            let ends = [donor, recipient].map(|course| course.main()[0].mix(course.main()[1], 0.5));
            let arc = self.page.arc(ends);
            labels.push((rival.label.clone(), stretches(&arc)));
            self.draw(Stroke::new(
                arc,
                Line::Rival,
                self.ink(rival.hybrid),
                Part::Reticulation(rival.hybrid),
            ));
        }
        labels
    }

    fn bounds(&self) -> [Point; 2] {
        let points = self.strokes.iter().flat_map(|stroke| stroke.points.iter().copied());
        bounds(points.chain(self.labels.iter().flat_map(|label| label.slab().corners())))
    }

    pub fn write_key(&mut self, options: &Options) {
        let ([low, high], size) = (self.bounds(), 0.78 * options.label_size);
        let mut start = Point::new(low.x, high.y + 1.4 * size);
        let mut lines: Vec<(String, f64)> = Vec::new();
        if let Some(unit) = self.layout.unit {
            let (length, text) = scale_bar(unit, (high.x - low.x) / 6.0);
            let bar = vec![start, start + Point::new(length, 0.0)];
            self.strokes.push(Stroke::new(bar, Line::Tree, Ink::Plain, Part::Key));
            lines.push((text, length + 8.0));
            if self.strokes.iter().any(|stroke| stroke.pale || stroke.line == Line::Minor) {
                lines.push((
                    "Not to scale: dashed edges, and pale ones (length unknown or too short).".into(),
                    0.0,
                ));
            }
        }
        for (text, indent) in lines.into_iter().chain(self.notes.key.iter().map(|&line| (line.into(), 0.0))) {
            let label = Label::new(text, size, Ink::Muted, Part::Key);
            self.labels
                .push(Label { centre: start + Point::new(indent + label.width() / 2.0, 0.0), ..label });
            start.y += 1.35 * size;
        }
    }

    pub fn finish(mut self) -> Scene {
        let [low, high] = self.bounds();
        let shift = Point::new(MARGIN, MARGIN) - low;
        let points = self.strokes.iter_mut().flat_map(|stroke| &mut stroke.points);
        points.chain(self.labels.iter_mut().map(|label| &mut label.centre)).for_each(|point| *point += shift);
        let size = Point::new((high.x + shift.x + MARGIN).ceil(), (high.y + shift.y + MARGIN).ceil());
        let kind = if self.layout.root.is_some() { "Rooted" } else { "Unrooted" };
        let taxa = self.network.taxa().len();
        let title = match self.network.h() {
            0 => format!("{kind} tree of {taxa} taxa"),
            1 => format!("{kind} network of {taxa} taxa with 1 reticulation"),
            h => format!("{kind} network of {taxa} taxa with {h} reticulations"),
        };
        Scene { size, strokes: self.strokes, labels: self.labels, title }
    }
}

/// The pieces of an arc beside which its numbers may stand, from the middle outward.
fn stretches(arc: &[Point]) -> Vec<Segment> {
    [0, 2, -2, 4, -4, 6, -6, 8, -8]
        .map(|step| (PIECES / 2).saturating_add_signed(step))
        .map(|piece| [arc[piece], arc[piece + 1]])
        .into()
}

/// The length and the words of the longest bar of a round size that fits the room.
fn scale_bar(unit: f64, room: f64) -> (f64, String) {
    let power = libm::floor(libm::log10(room / unit));
    let sizes = [5.0, 2.0, 1.0].map(|digit| digit * libm::exp10(power));
    let size = sizes.into_iter().find(|size| size * unit <= room).unwrap_or(sizes[2]);
    let (digits, plural) = ((-power).max(0.0) as usize, if size == 1.0 { "" } else { "s" });
    (size * unit, format!("{size:.digits$} coalescent unit{plural}"))
}
