//! The semi-directed layout: the major tree as rods of fixed length, and minor edges as chords.
//!
//! It starts from Felsenstein's equal-angle drawing, with each end of a minor edge counted as one
//! more leaf. All the gaps between leaves are then convex, whatever the lengths, and each chord lies in
//! a gap of its own, so nothing crosses. [`relax`] then turns the rods, and keeps it so.
//!
//! A loose minor edge is no chord. It has a short, unseen rod at each end, which keeps the way open.

use std::f64::consts::{PI, TAU};

use super::embedding::Embedding;
use super::geometry::curve;
use super::label::Setting;
use super::layout::{Course, Layout, Ruler};
use super::notes::Notes;
use super::relax::relax;
use super::tips::Tips;
use super::{Options, Point};
use crate::network::{HalfEdge, Network};

/// Joint 0 is the hub, and every other joint is the far end of a rod from an earlier one.
#[derive(Clone, Debug, Default)]
pub struct Joint {
    pub parent: usize,
    pub length: f64,
    pub angle: f64,
    /// The number of leaves at or beyond it.
    pub leaves: usize,
    /// The joints that it is linked to, clockwise, each with the best angle from there to the next.
    pub corners: Vec<Corner>,
    /// Half the size of a taxon's name.
    pub name: Option<Point>,
}

#[derive(Clone, Copy, Debug)]
pub struct Corner {
    pub neighbour: usize,
    pub ideal: f64,
    pub inside_cycle: bool,
}

/// A rod or a chord.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub joints: [usize; 2],
    pub edge: HalfEdge,
    pub is_chord: bool,
    /// The room to keep beside it for numbers.
    pub margin: f64,
    off_scale: bool,
}

pub struct Skeleton {
    pub joints: Vec<Joint>,
    pub links: Vec<Link>,
    /// For each loose edge, the tips of its two rods.
    pub loose: Vec<(HalfEdge, [usize; 2])>,
    pub setting: Setting,
    pub label_size: f64,
    /// How much longer than usual the rods are.
    pub spread: f64,
}

impl Skeleton {
    pub fn positions(&self) -> Vec<Point> {
        let mut at = vec![Point::default(); self.joints.len()];
        for (index, joint) in self.joints.iter().enumerate().skip(1) {
            at[index] = at[joint.parent] + Point::toward(joint.angle) * joint.length;
        }
        at
    }

    /// The length of the longest path, if each rod is as long as `length` says.
    fn diameter(&self, length: impl Fn(HalfEdge) -> f64) -> f64 {
        let (mut depths, mut diameter) = (vec![0.0; self.joints.len()], 0.0);
        for &Link { joints: [parent, child], edge, .. } in
            self.links.iter().rev().filter(|link| !link.is_chord)
        {
            let depth = depths[child] + length(edge);
            diameter = f64::max(diameter, depths[parent] + depth);
            depths[parent] = f64::max(depths[parent], depth);
        }
        diameter
    }

    /// Sets the rods' lengths, and returns that of a coalescent unit if they are to scale.
    fn measure(&mut self, network: &Network, embedding: &Embedding, options: &Options) -> Option<f64> {
        let notes = Notes::of(network, options);
        let room = 125.0 * (notes.tips.count() as f64).sqrt();
        let steps = |edge: HalfEdge| match embedding.faces_beside(edge).into_iter().flatten().min() {
            Some(size) => (0.6 + 3.2 / size as f64).max(1.0),
            None if network.is_minor(edge) => 0.6,
            None if network.is_external(edge) => 0.85,
            None => 1.0,
        };
        let numbers = if notes.on_tree_edges() { 2.7 * options.style.label_size } else { 0.0 };
        let step = (room / self.diameter(steps)).clamp(32.0, 56.0).max(numbers);
        let path = self.diameter(|edge| network.length(edge).unwrap_or(0.0));
        let unit = Ruler::unit_to_fit(path, room).filter(|_| options.style.to_scale);
        for link in &mut self.links {
            link.margin = notes.widest(link.edge).min(2.0 * options.style.label_size) * 0.4;
            if link.is_chord {
                continue;
            }

            let ruler = unit.map(|unit| Ruler {
                unit,
                unknown: 0.85 * step,
                shortest: 0.6 * options.style.label_size,
            });
            (self.joints[link.joints[1]].length, link.off_scale) = match ruler {
                Some(_) if network.is_minor(link.edge) => (step, false),
                Some(ruler) => ruler.measure(network.length(link.edge), notes.least_length(link.edge)),
                None => (step * steps(link.edge), false),
            };
        }
        unit
    }
}

/// One of the ways in which a figure is tried.
pub struct Attempt {
    pub setting: Setting,
    /// How much longer than usual the rods are.
    pub spread: f64,
    /// The angle by which the whole is turned from its usual direction.
    pub turn: f64,
}

pub fn embedding<'a>(network: &'a Network, options: &Options) -> Embedding<'a> {
    Embedding::new(network, network.twin(network.leaf_edge(0)), &options.rotated_nodes(network), |taxa| {
        taxa.first().copied()
    })
}

pub fn layout(
    network: &Network,
    embedding: &Embedding,
    options: &Options,
    Attempt { setting, spread, turn }: Attempt,
) -> Layout {
    let mut skeleton = Builder::build(network, embedding, options, setting);
    let unit = skeleton.measure(network, embedding, options).map(|unit| unit * spread);
    skeleton.spread = spread;
    for joint in &mut skeleton.joints {
        (joint.length, joint.angle) = (joint.length * spread, joint.angle + turn);
    }
    relax(&mut skeleton);
    let at = skeleton.positions();
    let mut courses: Vec<Course> = Vec::new();
    for link in skeleton.links.iter().filter(|link| !embedding.is_loose(link.edge)) {
        let points = link.joints.map(|joint| at[joint]);
        match courses.iter_mut().find(|course| link.is_chord && course.edge == link.edge) {
            Some(bent) => (bent.points, bent.main) = (curve([bent.points[0], points[0], points[1]], 9), 4),
            None => courses.push(Course { off_scale: link.off_scale, ..Course::straight(link.edge, points) }),
        }
    }
    let ends = |tips: [usize; 2]| tips.map(|tip| at[skeleton.joints[tip].parent]);
    courses.extend(skeleton.loose.iter().map(|&(edge, tips)| Course::loose(edge, ends(tips))));
    Layout { courses, setting: skeleton.setting, unit, root: None }
}

struct Builder<'a> {
    network: &'a Network,
    tips: Tips,
    embedding: &'a Embedding<'a>,
    skeleton: Skeleton,
    /// For each half-edge, the joint at its node, and that at the other end of its link.
    ends: Vec<[Option<usize>; 2]>,
    /// The tips, and the ends of the minor edges.
    leaves: usize,
    /// How far round the walk has come, in leaves.
    turned: f64,
    /// Adds up how far each taxon points from its preferred direction.
    drift: Point,
}

impl<'a> Builder<'a> {
    fn build(
        network: &'a Network,
        embedding: &'a Embedding,
        options: &'a Options,
        setting: Setting,
    ) -> Skeleton {
        let joints = vec![Joint::default()];
        let mut builder = Self {
            network,
            tips: Tips::of(network, options),
            embedding,
            skeleton: Skeleton {
                joints,
                links: Vec::new(),
                loose: Vec::new(),
                setting,
                label_size: options.style.label_size,
                spread: 1.0,
            },
            ends: vec![[None; 2]; 3 * network.node_bound()],
            leaves: 0,
            turned: 0.0,
            drift: Point::default(),
        };
        builder.leaves = 1 + builder.leaves_beyond(builder.tips.first_edge(network));
        let first = builder.hub();
        let [second, third] = builder.embedding.onward(first);
        [first, second, third].into_iter().for_each(|edge| builder.grow(0, edge));
        builder.add_corners();
        let (turn, start) = (builder.turn(), builder.drift.angle());
        builder.skeleton.joints.iter_mut().for_each(|joint| joint.angle = joint.angle * turn + start);
        builder.skeleton
    }

    /// The angle of one leaf.
    fn turn(&self) -> f64 {
        TAU / self.leaves as f64
    }

    /// An edge at the node beyond none of whose edges lie more than half the leaves.
    fn hub(&self) -> HalfEdge {
        let network = self.network;
        let is_crowded = |&edge: &HalfEdge| self.leaves_beyond(edge) as f64 * self.turn() > PI + 1e-9;
        let mut entry = network.twin(self.tips.first_edge(network));
        while let Some(edge) = network.siblings(entry).into_iter().find(is_crowded) {
            entry = network.twin(edge);
        }
        entry
    }

    fn leaves_beyond(&self, edge: HalfEdge) -> usize {
        let entry = self.network.twin(edge);
        if self.network.is_minor(edge) || self.tips.name(entry.node()).is_some() {
            return 1;
        }
        self.network.siblings(entry).into_iter().map(|next| self.leaves_beyond(next)).sum()
    }

    /// Adds all that lies along and beyond an edge. Angles are in leaves until the walk is done.
    fn grow(&mut self, parent: usize, edge: HalfEdge) {
        let (network, entry, start) = (self.network, self.network.twin(edge), self.turned);
        self.ends[edge.index()][0] = Some(parent);
        if network.is_minor(edge) {
            self.turned += 1.0;
            return self.add_minor_end(parent, edge);
        }
        let joint = self.add_rod(parent, edge);
        self.ends[entry.index()] = [Some(joint), Some(parent)];
        if let Some(name) = self.tips.name(entry.node()) {
            let taxon = network.taxa_beyond(edge)[0];
            let share = self.embedding.ranks[usize::from(taxon)] as f64 / network.taxa().len() as f64;
            self.drift += Point::toward(PI + 0.45 + share * TAU - (start + 0.5) * self.turn());
            self.skeleton.joints[joint].name = Some(name.slab().half);
            self.turned += 1.0;
        } else {
            self.embedding.onward(entry).into_iter().for_each(|next| self.grow(joint, next));
        }
        self.skeleton.joints[joint].angle = (start + self.turned) / 2.0;
        self.skeleton.joints[joint].leaves = (self.turned - start) as usize;
    }

    fn add_rod(&mut self, parent: usize, edge: HalfEdge) -> usize {
        let joint = self.skeleton.joints.len();
        self.skeleton.joints.push(Joint { parent, angle: self.turned - 0.5, leaves: 1, ..Joint::default() });
        self.add_link([parent, joint], edge, false);
        joint
    }

    fn add_link(&mut self, joints: [usize; 2], edge: HalfEdge, is_chord: bool) {
        self.ends[edge.index()][1].get_or_insert(joints[1]);
        self.skeleton.links.push(Link { joints, edge, is_chord, margin: 0.0, off_scale: false });
    }

    /// The chord is added at the second end. A 2-cycle's minor edge needs a bend, which is a rod's tip.
    fn add_minor_end(&mut self, joint: usize, edge: HalfEdge) {
        let other = self.network.twin(edge);
        match self.ends[other.index()] {
            [_, first_tip] if self.embedding.is_loose(edge) => {
                let tip = self.add_rod(joint, edge);
                self.skeleton.loose.extend(first_tip.map(|first_tip| (other, [first_tip, tip])));
            }
            [Some(first), bend] => {
                let start = bend.unwrap_or(first);
                self.ends[edge.index()][1] = Some(start);
                self.add_link([start, joint], other, true);
            }
            _ if self.embedding.faces_beside(edge).contains(&Some(2)) => drop(self.add_rod(joint, edge)),
            _ => {}
        }
    }

    /// Edges would best part evenly, and faces be regular polygons.
    fn add_corners(&mut self) {
        let network = self.network;
        for node in network.nodes().filter(|&node| self.tips.name(node).is_none()) {
            // Starting at the lowest joint keeps the figure the same however the nodes are numbered.
            let Some(first) = network.half_edges(node).min_by_key(|half| self.ends[half.index()]) else {
                continue;
            };
            let [second, third] = self.embedding.onward(first);
            let corners = [(first, second), (second, third), (third, first)];
            let inside = corners
                .map(|(_, next)| self.embedding.face_before(next).map(|size| PI - TAU / size.max(3) as f64));
            let (taken, open): (f64, _) =
                (inside.iter().flatten().sum(), 3 - inside.iter().flatten().count());
            let outside = ((TAU - taken) / open.max(1) as f64).max(TAU / 4.0);
            // Two or three faces at one node may want more than there is.
            let squeeze = TAU / (taken + open as f64 * outside);
            for ((half, _), inside) in corners.into_iter().zip(inside) {
                let [Some(joint), Some(neighbour)] = self.ends[half.index()] else { continue };
                let (ideal, inside_cycle) = (inside.unwrap_or(outside) * squeeze, inside.is_some());
                self.skeleton.joints[joint].corners.push(Corner { neighbour, ideal, inside_cycle });
            }
        }
    }
}
