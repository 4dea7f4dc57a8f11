//! A first [`Skeleton`] in which nothing crosses: Felsenstein's equal-angle drawing.
//!
//! Each leaf gets an equal share of the full turn, and each branch points at the middle of its leaves'
//! shares. Each end of a minor edge counts as one more leaf. All the gaps between leaves are then convex,
//! whatever the lengths, and each chord lies in a gap of its own.

use std::f64::consts::{PI, TAU};

use super::embedding::Embedding;
use super::label::Orientation;
use super::skeleton::{Corner, Joint, Link, LooseEdge, Skeleton};
use super::tips::Tips;
use super::{Options, Point};
use crate::network::{HalfEdge, Network};

/// Where the first taxon should point: to the left and a little up, where reading begins.
const FIRST_DIRECTION: f64 = PI + 0.45;

/// The branches have their angles, and as yet no lengths.
pub fn equal_angle(
    network: &Network,
    embedding: &Embedding,
    options: &Options,
    orientation: Orientation,
) -> Skeleton {
    Builder::build(network, embedding, options, orientation)
}

/// The joints at the two ends of a half-edge's link, once the walk has reached them.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Ends {
    /// The joint at the half-edge's own node.
    near: Option<usize>,
    far: Option<usize>,
}

/// Walks clockwise round the major tree.
struct Builder<'a> {
    network: &'a Network,
    tips: Tips,
    embedding: &'a Embedding<'a>,
    skeleton: Skeleton,
    /// These are indexed by half-edge.
    ends: Vec<Ends>,
    /// The number of tips and of ends of minor edges.
    leaves: usize,
    /// How far round the walk has come, in leaves.
    turned: f64,
    /// The sum of unit vectors, one for each tip, at the angle by which it misses its preferred direction.
    /// Turning the whole figure by the angle of this sum keeps taxa near their places from one h to the next.
    drift: Point,
}

impl<'a> Builder<'a> {
    fn build(
        network: &'a Network,
        embedding: &'a Embedding,
        options: &'a Options,
        orientation: Orientation,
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
                orientation,
                label_size: options.style.label_size,
                spread: 1.0,
            },
            ends: vec![Ends::default(); 3 * network.node_bound()],
            leaves: 0,
            turned: 0.0,
            drift: Point::default(),
        };
        builder.leaves = 1 + builder.leaves_beyond(builder.tips.first_edge(network));
        let first = builder.hub();
        let [second, third] = builder.embedding.onward(first);
        [first, second, third].into_iter().for_each(|edge| builder.grow(0, edge));
        builder.add_corners();
        let (leaf_angle, start) = (builder.leaf_angle(), builder.drift.angle());
        builder.skeleton.joints.iter_mut().for_each(|joint| joint.angle = joint.angle * leaf_angle + start);
        builder.skeleton
    }

    /// The angle of one leaf.
    fn leaf_angle(&self) -> f64 {
        TAU / self.leaves as f64
    }

    /// An edge at the most central node: none of its edges has more than half the leaves beyond it.
    fn hub(&self) -> HalfEdge {
        let network = self.network;
        let is_crowded = |&edge: &HalfEdge| self.leaves_beyond(edge) as f64 * self.leaf_angle() > PI + 1e-9;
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
        self.ends[edge.index()].near = Some(parent);
        if network.is_minor(edge) {
            self.turned += 1.0;
            return self.add_minor_end(parent, edge);
        }
        let joint = self.add_branch(parent, edge);
        self.ends[entry.index()] = Ends { near: Some(joint), far: Some(parent) };
        if let Some(name) = self.tips.name(entry.node()) {
            let taxon = network.taxa_beyond(edge)[0];
            let share = self.embedding.ranks[usize::from(taxon)] as f64 / network.taxa().len() as f64;
            self.drift += Point::toward(FIRST_DIRECTION + share * TAU - (start + 0.5) * self.leaf_angle());
            self.skeleton.joints[joint].name = Some(name.rectangle().half);
            self.turned += 1.0;
        } else {
            self.embedding.onward(entry).into_iter().for_each(|next| self.grow(joint, next));
        }
        self.skeleton.joints[joint].angle = (start + self.turned) / 2.0;
        self.skeleton.joints[joint].leaves = (self.turned - start) as usize;
    }

    fn add_branch(&mut self, parent: usize, edge: HalfEdge) -> usize {
        let joint = self.skeleton.joints.len();
        self.skeleton.joints.push(Joint { parent, angle: self.turned - 0.5, leaves: 1, ..Joint::default() });
        self.add_link([parent, joint], edge, false);
        joint
    }

    fn add_link(&mut self, joints: [usize; 2], edge: HalfEdge, is_chord: bool) {
        self.ends[edge.index()].far.get_or_insert(joints[1]);
        self.skeleton.links.push(Link { joints, edge, is_chord, margin: 0.0, off_scale: false });
    }

    /// The walk meets a minor edge twice, and adds its chord the second time. A 2-cycle's chord would lie on
    /// its major edge, so it bends at the tip of one more branch.
    fn add_minor_end(&mut self, joint: usize, edge: HalfEdge) {
        let other = self.network.twin(edge);
        match self.ends[other.index()] {
            Ends { far: first_tip, .. } if self.embedding.is_loose(edge) => {
                let tip = self.add_branch(joint, edge);
                self.skeleton
                    .loose
                    .extend(first_tip.map(|first_tip| LooseEdge { edge: other, tips: [first_tip, tip] }));
            }
            Ends { near: Some(first), far: bend } => {
                let start = bend.unwrap_or(first);
                self.ends[edge.index()].far = Some(start);
                self.add_link([start, joint], other, true);
            }
            _ if self.embedding.faces_beside(edge).contains(&Some(2)) => drop(self.add_branch(joint, edge)),
            _ => {}
        }
    }

    /// Gives each corner its ideal angle: that of a regular polygon inside a face, and elsewhere an even
    /// share of what is left.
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
                let Ends { near: Some(joint), far: Some(neighbour) } = self.ends[half.index()] else {
                    continue;
                };
                let (ideal, inside_cycle) = (inside.unwrap_or(outside) * squeeze, inside.is_some());
                self.skeleton.joints[joint].corners.push(Corner { neighbour, ideal, inside_cycle });
            }
        }
    }
}
