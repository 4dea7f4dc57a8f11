//! Turns a skeleton's branches until cycles are open, corners even and names clear of each other.
//!
//! Forces act on joints and names, and each branch turns with the torque on it, by Adam's rule. Where an
//! iteration would make two links cross, the branches on the path between them keep their old angles, which
//! puts the two back as they were.

use std::f64::consts::TAU;

use super::Point;
use super::geometry::{Approach, Segment, bounds, cross, nearest, neighbours};
use super::skeleton::{LooseEdge, PANEL, Skeleton, panel_growth};

// Lengths are in pixels. Adam's rule divides each torque by its own recent size, so only the ratios
// between the forces matter.

const ITERATIONS: usize = 240;
/// About the most by which a branch turns in the first iteration, in radians. It falls evenly to 0.
const FIRST_TURN: f64 = 0.055;
/// How Adam's running means of the torque, and of its square, forget.
const MEAN: Blend = Blend { old: 0.8, new: 0.2 };
const MEAN_SQUARE: Blend = Blend { old: 0.92, new: 0.08 };
/// Torques much smaller than this turn nothing, so that a figure can come to rest.
const LEAST_TORQUE: f64 = 1e-3;
/// Names grow from nothing, so that they push edges aside and are not caught across them. They have their
/// full size after one part in this many of the iterations.
const NAME_GROWTH: f64 = 2.5;

/// The torque back to a branch's first angle, for each radian and each leaf. It keeps taxa near their places.
const HOMING: f64 = 0.12;
/// Links that share no joint never close in to less than this.
const NEAREST: f64 = 6.0;
/// Half the thickness of a link that has no numbers beside it.
const LINK_RADIUS: f64 = 2.0;
/// Links and names repel each other gently within this many label sizes, up to this force.
const GENTLE_RANGE: f64 = 1.5;
const GENTLE_FORCE: f64 = 0.035;
/// The force for each pixel of overlap, up to a depth past which it would fold corners shut.
const HARDNESS: f64 = 0.06;
const DEEPEST: f64 = 8.0;
/// The torque for each radian by which a corner misses its ideal. A face's shape matters more than a fork's.
const FACE_STIFFNESS: f64 = 5.0;
const FORK_STIFFNESS: f64 = 0.6;
/// A shorter chord would not show its dashes and its arrow, so it is pushed longer by this force for each
/// pixel.
const SHORTEST_CHORD: f64 = 42.0;
const CHORD_STIFFNESS: f64 = 0.03;
/// What presses a name back into the panel.
const CONFINEMENT: Attraction = Attraction { most: 0.02, half_at: 20.0 };
/// What draws the ends of a loose edge together, so that its arc has less to cross.
const LOOSE_ENDS: Attraction = Attraction { most: 0.03, half_at: 40.0 };

/// The weights of a running mean's old value and of a new sample.
struct Blend {
    old: f64,
    new: f64,
}

/// A force that levels off with distance, so that it never outweighs those that keep things apart.
struct Attraction {
    most: f64,
    /// The distance at which it has half its strength.
    half_at: f64,
}

impl Attraction {
    fn across(&self, gap: Point) -> Point {
        gap * (self.most / (self.half_at + gap.length()))
    }
}

/// Adam's memory of the torques on one branch.
#[derive(Clone, Copy, Default)]
struct Moments {
    mean: f64,
    square: f64,
}

pub fn relax(skeleton: &mut Skeleton) {
    let homes: Vec<f64> = skeleton.joints.iter().map(|joint| joint.angle).collect();
    let mut moments = vec![Moments::default(); homes.len()];
    let mut at = skeleton.positions();
    for iteration in 0..ITERATIONS {
        let elapsed = iteration as f64 / ITERATIONS as f64;
        let torques = Forces::on(skeleton, &at, (elapsed * NAME_GROWTH).min(1.0)).torques();
        let before: Vec<f64> = skeleton.joints.iter().map(|joint| joint.angle).collect();
        for (index, joint) in skeleton.joints.iter_mut().enumerate() {
            let homing = HOMING * (joint.leaves as f64) * (homes[index] - joint.angle);
            let (torque, Moments { mean, square }) = (torques[index] + homing, &mut moments[index]);
            *mean = MEAN.old * *mean + MEAN.new * torque;
            *square = MEAN_SQUARE.old * *square + MEAN_SQUARE.new * torque * torque;
            joint.angle += FIRST_TURN * (1.0 - elapsed) * *mean / (square.sqrt() + LEAST_TORQUE);
        }
        at = undo_collisions(skeleton, &before, &at);
    }
}

/// Takes back as many of the last turns as is needed, and returns the joints' positions.
fn undo_collisions(skeleton: &mut Skeleton, before: &[f64], were_at: &[Point]) -> Vec<Point> {
    loop {
        let at = skeleton.positions();
        let mut changed = false;
        for [mut first, mut second] in collisions(skeleton, &at, were_at) {
            // A parent comes before its children, so this climbs from both joints to where their paths meet.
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
fn collisions(skeleton: &Skeleton, at: &[Point], were_at: &[Point]) -> Vec<[usize; 2]> {
    let mut collisions = Vec::new();
    let ends = |joints: [usize; 2], at: &[Point]| joints.map(|joint| at[joint]);
    neighbours(skeleton.links.iter().map(|link| (ends(link.joints, at), NEAREST / 2.0)), |first, second| {
        let [first, second] = [first, second].map(|link| skeleton.links[link].joints);
        if first.iter().any(|joint| second.contains(joint)) {
            return;
        }
        let gap = |at: &[Point]| nearest(ends(first, at), ends(second, at)).gap.length();
        if cross(ends(first, at), ends(second, at)) || gap(at) < NEAREST.min(gap(were_at) - 1e-9) {
            collisions.extend([first, [first[1], second[0]], second]);
        }
    });
    for (index, joint) in skeleton.joints.iter().enumerate() {
        if let [a, b, c] = joint.corners[..] {
            let [a, b, c] = [a, b, c].map(|corner| (at[corner.neighbour] - at[index]).unit());
            if (b - a).cross(c - a) <= 0.0 {
                collisions.extend(joint.corners.iter().map(|corner| [index, corner.neighbour]));
            }
        }
    }
    collisions
}

/// A link or a name, as a segment with a thickness.
struct Body {
    ends: Segment,
    radius: f64,
    /// The joints that carry its two ends.
    joints: [usize; 2],
    /// For a name, how its ends move as its own branch turns.
    swing: Option<Segment>,
}

struct Forces<'a> {
    skeleton: &'a Skeleton,
    at: &'a [Point],
    on_joints: Vec<Point>,
    /// The torque on the branch that leads to each joint.
    on_branches: Vec<f64>,
}

impl<'a> Forces<'a> {
    /// Names, and the room for numbers, are `grown` to this share of their full size.
    fn on(skeleton: &'a Skeleton, at: &'a [Point], grown: f64) -> Self {
        let count = at.len();
        let mut forces =
            Self { skeleton, at, on_joints: vec![Point::default(); count], on_branches: vec![0.0; count] };
        let bodies = forces.bodies(grown);
        let range = GENTLE_RANGE * skeleton.label_size;
        neighbours(bodies.iter().map(|body| (body.ends, body.radius + range / 2.0)), |first, second| {
            forces.repel(&bodies[first], &bodies[second], range);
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
            radius: LINK_RADIUS + link.margin * grown,
            joints: link.joints,
            swing: None,
        });
        let names = self.skeleton.joints.iter().enumerate().filter_map(|(index, joint)| {
            let half = joint.name? * grown;
            let spine = |angle: f64| {
                let rectangle = self.skeleton.orientation.rectangle(half, Point::toward(angle));
                let axis = if rectangle.axis.dot(Point::toward(joint.angle)) < 0.0 { -1.0 } else { 1.0 };
                [-axis, axis].map(|end| rectangle.centre + rectangle.axis * (end * (half.x - 0.4 * half.y)))
            };
            // How the name moves as its branch turns is found by a finite difference.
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

    /// Applies a force at this share of the way `along` a body.
    fn push(&mut self, body: &Body, along: f64, force: Point) {
        self.on_joints[body.joints[0]] += force * (1.0 - along);
        self.on_joints[body.joints[1]] += force * along;
        if let Some([start, end]) = body.swing {
            self.on_branches[body.joints[0]] += force.dot(start.mix(end, along));
        }
    }

    /// Pushes two bodies apart: gently within the `range`, and hard where they overlap.
    fn repel(&mut self, first: &Body, second: &Body, range: f64) {
        if first.joints.iter().any(|joint| second.joints.contains(joint)) {
            return;
        }
        if cross(first.ends, second.ends) {
            return if first.swing.is_some() {
                self.uncross(first, second)
            } else {
                self.uncross(second, first)
            };
        }
        let Approach { on_first, on_second, gap } = nearest(first.ends, second.ends);
        let room = gap.length() - first.radius - second.radius;
        if room < range {
            let closeness = 1.0 - room.max(0.0) / range;
            let overlap = (1.0 - room).clamp(0.0, DEEPEST);
            let force = gap.unit() * (GENTLE_FORCE * closeness * closeness + HARDNESS * overlap);
            self.push(first, on_first, force);
            self.push(second, on_second, force * -1.0);
        }
    }

    /// Swings a name that lies across something back to the side where its edge ends.
    fn uncross(&mut self, name: &Body, other: &Body) {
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
        let growth = panel_growth(names.clone().count());
        let half = PANEL * (self.skeleton.label_size * self.skeleton.spread * growth / 2.0);
        let [low, high] = bounds(names.clone().flat_map(|body| body.ends));
        let mut total = Point::default();
        for (body, end) in names.flat_map(|body| [(body, 0), (body, 1)]) {
            let Point { x, y } = body.ends[end] - low.mix(high, 0.5);
            let inward = Point::new(x.clamp(-half.x, half.x) - x, y.clamp(-half.y, half.y) - y);
            let force = CONFINEMENT.across(inward);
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
                let stiffness = if corner.inside_cycle { FACE_STIFFNESS } else { FORK_STIFFNESS };
                // The last factor stiffens a corner as it closes, so that it never shuts.
                let torque = stiffness * (corner.ideal - angle) * (corner.ideal / angle.max(0.01)).max(1.0);
                for (end, arm, sign) in [(ends[0], from, -1.0), (ends[1], to, 1.0)] {
                    let force = arm.normal() * (sign * torque / arm.dot(arm).max(1.0));
                    self.on_joints[end] += force;
                    self.on_joints[index] += force * -1.0;
                }
            }
        }
    }

    fn lengthen_chords(&mut self) {
        for link in self.skeleton.links.iter().filter(|link| link.is_chord) {
            let [from, to] = link.joints;
            let chord = self.at[to] - self.at[from];
            let force = chord.unit() * (CHORD_STIFFNESS * (SHORTEST_CHORD - chord.length()).max(0.0));
            self.on_joints[to] += force;
            self.on_joints[from] += force * -1.0;
        }
    }

    fn shorten_arcs(&mut self) {
        for &LooseEdge { tips: [from, to], .. } in &self.skeleton.loose {
            let force = LOOSE_ENDS.across(self.at[to] - self.at[from]);
            self.on_joints[from] += force;
            self.on_joints[to] += force * -1.0;
        }
    }

    /// A branch that turns carries along all that lies beyond it, without turning that.
    fn torques(mut self) -> Vec<f64> {
        for (index, joint) in self.skeleton.joints.iter().enumerate().skip(1).rev() {
            let force = self.on_joints[index];
            self.on_branches[index] += (self.at[index] - self.at[joint.parent]).cross(force);
            self.on_joints[joint.parent] += force;
        }
        self.on_branches
    }
}
