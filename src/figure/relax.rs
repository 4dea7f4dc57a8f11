//! Turns a skeleton's rods until cycles are open, corners even and names clear of each other.
//!
//! Forces act on joints and names, and each rod turns with the torque on it, by Adam's rule. Where a
//! step would make two links cross, the rods on the path between them keep their old angles, which
//! puts the two back as they were.

use std::f64::consts::TAU;

use super::Point;
use super::geometry::{Segment, bounds, cross, nearest, neighbours};
use super::layout::PANEL;
use super::skeleton::Skeleton;

const STEPS: usize = 240;
/// Links that share no joint never close in to less than this.
const NEAREST: f64 = 6.0;
/// The force for each pixel of overlap, up to a depth past which it would fold corners shut.
const HARDNESS: f64 = 0.06;
const DEEPEST: f64 = 8.0;

pub fn relax(skeleton: &mut Skeleton) {
    let homes: Vec<f64> = skeleton.joints.iter().map(|joint| joint.angle).collect();
    let mut moments = vec![(0.0, 0.0); homes.len()];
    let mut at = skeleton.positions();
    for step in 0..STEPS {
        let progress = step as f64 / STEPS as f64;
        // Names grow from nothing, so that they push edges aside and are not caught across them.
        let torques = Forces::on(skeleton, &at, (progress * 2.5).min(1.0)).torques();
        let before: Vec<f64> = skeleton.joints.iter().map(|joint| joint.angle).collect();
        for (index, joint) in skeleton.joints.iter_mut().enumerate() {
            let homing = 0.12 * (joint.leaves as f64) * (homes[index] - joint.angle);
            let (torque, (mean, square)) = (torques[index] + homing, &mut moments[index]);
            *mean = 0.8 * *mean + 0.2 * torque;
            *square = 0.92 * *square + 0.08 * torque * torque;
            joint.angle += 0.055 * (1.0 - progress) * *mean / (square.sqrt() + 1e-3);
        }
        at = untangle(skeleton, &before, &at);
    }
}

/// Takes back as much of a step as is needed, and returns the joints' positions.
fn untangle(skeleton: &mut Skeleton, before: &[f64], were_at: &[Point]) -> Vec<Point> {
    loop {
        let at = skeleton.positions();
        let mut changed = false;
        for [mut first, mut second] in tangles(skeleton, &at, were_at) {
            while first != second {
                let later = first.max(second);
                let joint = &mut skeleton.joints[later];
                changed |= joint.angle != before[later];
                joint.angle = before[later];
                (first, second) = (first.min(second), joint.parent);
            }
        }
        if !changed {
            return at;
        }
    }
}

/// Pairs of joints whose links cross, are about to, or have changed their order round a joint.
fn tangles(skeleton: &Skeleton, at: &[Point], were_at: &[Point]) -> Vec<[usize; 2]> {
    let mut tangles = Vec::new();
    let ends = |joints: [usize; 2], at: &[Point]| joints.map(|joint| at[joint]);
    neighbours(skeleton.links.iter().map(|link| (ends(link.joints, at), NEAREST / 2.0)), |first, second| {
        let [first, second] = [first, second].map(|link| skeleton.links[link].joints);
        if first.iter().any(|joint| second.contains(joint)) {
            return;
        }
        let gap = |at: &[Point]| nearest(ends(first, at), ends(second, at)).1.length();
        if cross(ends(first, at), ends(second, at)) || gap(at) < NEAREST.min(gap(were_at) - 1e-9) {
            tangles.extend([first, [first[1], second[0]], second]);
        }
    });
    for (index, joint) in skeleton.joints.iter().enumerate() {
        if let [a, b, c] = joint.corners[..] {
            let [a, b, c] = [a, b, c].map(|corner| (at[corner.neighbour] - at[index]).unit());
            if (b - a).cross(c - a) <= 0.0 {
                tangles.extend(joint.corners.iter().map(|corner| [index, corner.neighbour]));
            }
        }
    }
    tangles
}

/// A link or a name, as a segment with a thickness.
struct Body {
    ends: Segment,
    radius: f64,
    /// The joints that carry its two ends.
    joints: [usize; 2],
    /// For a name, how its ends move as its own rod turns.
    swing: Option<Segment>,
}

struct Forces<'a> {
    skeleton: &'a Skeleton,
    at: &'a [Point],
    on_joints: Vec<Point>,
    on_rods: Vec<f64>,
}

impl<'a> Forces<'a> {
    fn on(skeleton: &'a Skeleton, at: &'a [Point], grown: f64) -> Self {
        let count = at.len();
        let mut forces =
            Self { skeleton, at, on_joints: vec![Point::default(); count], on_rods: vec![0.0; count] };
        let bodies = forces.bodies(grown);
        let daylight = 1.5 * skeleton.label_size;
        neighbours(bodies.iter().map(|body| (body.ends, body.radius + daylight / 2.0)), |first, second| {
            forces.repel(&bodies[first], &bodies[second], daylight);
        });
        forces.confine(&bodies);
        forces.open_corners();
        forces.lengthen_chords();
        forces.shorten_arcs();
        forces
    }

    fn bodies(&self, grown: f64) -> Vec<Body> {
        let links = self.skeleton.links.iter().map(|link| Body {
            ends: link.joints.map(|joint| self.at[joint]),
            radius: 2.0 + link.margin * grown,
            joints: link.joints,
            swing: None,
        });
        let names = self.skeleton.joints.iter().enumerate().filter_map(|(index, joint)| {
            let half = joint.name? * grown;
            let spine = |angle: f64| {
                let slab = self.skeleton.setting.slab(half, Point::toward(angle));
                let axis = if slab.axis.dot(Point::toward(joint.angle)) < 0.0 { -1.0 } else { 1.0 };
                [-axis, axis].map(|end| slab.centre + slab.axis * (end * (half.x - 0.4 * half.y)))
            };
            let (now, turned) = (spine(joint.angle), spine(joint.angle + 1e-4));
            Some(Body {
                ends: now.map(|end| self.at[index] + end),
                radius: 1.15 * half.y,
                joints: [index; 2],
                swing: Some([0, 1].map(|end| (turned[end] - now[end]) * 1e4)),
            })
        });
        links.chain(names).collect()
    }

    fn push(&mut self, body: &Body, along: f64, force: Point) {
        self.on_joints[body.joints[0]] += force * (1.0 - along);
        self.on_joints[body.joints[1]] += force * along;
        if let Some([start, end]) = body.swing {
            self.on_rods[body.joints[0]] += force.dot(start.mix(end, along));
        }
    }

    /// Gently within the daylight, and hard where the two overlap.
    fn repel(&mut self, first: &Body, second: &Body, daylight: f64) {
        if first.joints.iter().any(|joint| second.joints.contains(joint)) {
            return;
        }
        if cross(first.ends, second.ends) {
            return if first.swing.is_some() { self.free(first, second) } else { self.free(second, first) };
        }
        let (along, gap) = nearest(first.ends, second.ends);
        let room = gap.length() - first.radius - second.radius;
        if room < daylight {
            let closeness = 1.0 - room.max(0.0) / daylight;
            let overlap = (1.0 - room).clamp(0.0, DEEPEST);
            let force = gap.unit() * (0.035 * closeness * closeness + HARDNESS * overlap);
            self.push(first, along[0], force);
            self.push(second, along[1], force * -1.0);
        }
    }

    /// Swings a name that lies across something back to the side where its edge ends.
    fn free(&mut self, name: &Body, other: &Body) {
        let ([start, end], [from, to]) = (name.ends, other.ends);
        let normal = (to - from).unit().normal();
        let force = normal * (HARDNESS * DEEPEST).copysign(normal.dot(self.at[name.joints[0]] - from));
        let [on_name, on_other] =
            [to - from, end - start].map(|line| (from - start).cross(line) / (end - start).cross(to - from));
        self.push(name, on_name, force);
        self.push(other, on_other, force * -1.0);
    }

    /// Presses in whatever sticks out of the panel, which grows with the number of names.
    fn confine(&mut self, bodies: &[Body]) {
        let names = bodies.iter().filter(|body| body.swing.is_some());
        let crowding = (names.clone().count() as f64 / 24.0).max(1.0).sqrt();
        let half = PANEL * (self.skeleton.label_size * self.skeleton.spread * crowding / 2.0);
        let [low, high] = bounds(names.clone().flat_map(|body| body.ends));
        let mut total = Point::default();
        for (body, end) in names.flat_map(|body| [(body, 0), (body, 1)]) {
            let Point { x, y } = body.ends[end] - low.mix(high, 0.5);
            let inward = Point::new(x.clamp(-half.x, half.x) - x, y.clamp(-half.y, half.y) - y);
            let force = inward * (0.02 / (20.0 + inward.length()));
            self.push(body, end as f64, force);
            total += force;
        }
        // The panel moves with the figure, so it gives no push to the whole.
        let share = total * (-1.0 / self.at.len() as f64);
        self.on_joints.iter_mut().for_each(|force| *force += share);
    }

    fn open_corners(&mut self) {
        for (index, joint) in self.skeleton.joints.iter().enumerate() {
            for (corner, next) in joint.corners.iter().zip(joint.corners.iter().cycle().skip(1)) {
                let ends = [corner.neighbour, next.neighbour];
                let [from, to] = ends.map(|end| self.at[end] - self.at[index]);
                let angle = Point::new(from.dot(to), from.cross(to)).angle().rem_euclid(TAU);
                let stiffness = if corner.inside_cycle { 5.0 } else { 0.6 };
                let torque = stiffness * (corner.ideal - angle) * (corner.ideal / angle.max(0.01)).max(1.0);
                for (end, arm, sign) in [(ends[0], from, -1.0), (ends[1], to, 1.0)] {
                    let force = arm.normal() * (sign * torque / arm.dot(arm).max(1.0));
                    self.on_joints[end] += force;
                    self.on_joints[index] += force * -1.0;
                }
            }
        }
    }

    /// A minor edge must be long enough to show its dashes and its arrow.
    fn lengthen_chords(&mut self) {
        for link in self.skeleton.links.iter().filter(|link| link.is_chord) {
            let [from, to] = link.joints;
            let chord = self.at[to] - self.at[from];
            let force = chord.unit() * (0.03 * (42.0 - chord.length()).max(0.0));
            self.on_joints[to] += force;
            self.on_joints[from] += force * -1.0;
        }
    }

    /// The ends of a loose edge lean toward each other, so that it has less to cross.
    fn shorten_arcs(&mut self) {
        for &(_, [from, to]) in &self.skeleton.loose {
            let gap = self.at[to] - self.at[from];
            let force = gap * (0.03 / (40.0 + gap.length()));
            self.on_joints[from] += force;
            self.on_joints[to] += force * -1.0;
        }
    }

    /// A rod that turns carries along all that lies beyond it, without turning that.
    fn torques(mut self) -> Vec<f64> {
        for (index, joint) in self.skeleton.joints.iter().enumerate().skip(1).rev() {
            let force = self.on_joints[index];
            self.on_rods[index] += (self.at[index] - self.at[joint.parent]).cross(force);
            self.on_joints[joint.parent] += force;
        }
        self.on_rods
    }
}
