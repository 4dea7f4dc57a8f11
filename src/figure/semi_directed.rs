//! The layout with no root. It is tried in several ways, and the one whose scene is smallest is taken.

use std::f64::consts::FRAC_PI_2;

use super::embedding::Embedding;
use super::equal_angle::equal_angle;
use super::geometry::curve;
use super::label::Orientation;
use super::layout::{EdgePath, Layout};
use super::notes::Notes;
use super::relax::relax;
use super::ruler::{Measured, Ruler};
use super::skeleton::{LooseEdge, PANEL, Skeleton, panel_growth};
use super::{Options, Point, Scene};
use crate::network::{HalfEdge, Network};

/// The attempts, in the order in which they are made. A figure that is only too tall is first tried on its
/// side. Names that are caught among short edges make a scene stretch, and longer branches may free them.
const ATTEMPTS: [Attempt; 5] = [
    Attempt { spread: 1.0, turn: 0.0 },
    Attempt { spread: 1.0, turn: FRAC_PI_2 },
    Attempt { spread: 1.5, turn: 0.0 },
    Attempt { spread: 2.3, turn: 0.0 },
    Attempt { spread: 3.5, turn: 0.0 },
];
/// A figure of more taxa is zoomed into, so making it smaller is not worth several attempts.
const MOST_TAXA_TO_RETRY: usize = 120;
const ONLY_ATTEMPT: Attempt = Attempt { spread: 1.5, turn: 0.0 };
/// With more taxa than this, level names would spread the figure too far.
const MOST_LEVEL_NAMES: usize = 50;
/// A scene within this many panels is small enough to end the attempts.
const SMALL_ENOUGH: f64 = 1.3;
/// Level names are easier to read, so radial ones must save this factor in size to be taken.
const RADIAL_PENALTY: f64 = 1.25;
/// A turned figure must save this factor, since its taxa move from where they were at the last h.
const TURN_PENALTY: f64 = 1.05;
/// Names smaller than this are judged as if they had this size, since branches do not shrink with them.
const LEAST_LABEL_SIZE: f64 = 15.0;

/// The longest path aims at this many pixels, times the square root of the number of tips.
const ROOM_PER_TIP: f64 = 125.0;
/// The bounds on the length of an ordinary inner edge, in pixels.
const SHORTEST_STEP: f64 = 32.0;
const LONGEST_STEP: f64 = 56.0;
/// An edge with numbers beside it is at least this many label sizes long.
const STEP_FOR_NUMBERS: f64 = 2.7;
/// The lengths of an external edge, and of an undrawn branch, as shares of an ordinary inner edge's.
const EXTERNAL_SHARE: f64 = 0.85;
const UNDRAWN_SHARE: f64 = 0.6;
/// The straight pieces of a 2-cycle's curved minor edge. Their number is odd, so that one is in the middle.
const BEND_PIECES: u32 = 9;

#[derive(Clone, Copy)]
struct Attempt {
    /// How much longer than usual the branches are.
    spread: f64,
    /// The angle by which the whole is turned from its usual direction.
    turn: f64,
}

pub fn layout(network: &Network, options: &Options) -> Layout {
    let (top, rotated) = (network.twin(network.leaf_edge(0)), options.rotated_nodes(network));
    let embedding = Embedding::new(network, top, &rotated, |taxa| taxa.first().copied());
    let taxa = network.taxa().len();
    if taxa > MOST_TAXA_TO_RETRY {
        return lay_out(network, &embedding, options, Orientation::Radial, ONLY_ATTEMPT);
    }
    let orientations: &[Orientation] = if taxa > MOST_LEVEL_NAMES {
        &[Orientation::Radial]
    } else {
        &[Orientation::Level, Orientation::Radial]
    };
    let small_enough = SMALL_ENOUGH * panel_growth(taxa);
    let mut best: Option<(f64, Layout)> = None;
    for attempt in ATTEMPTS {
        for &orientation in orientations {
            // The more an attempt is spread, the less likely it is to be smaller than the best so far.
            if best.as_ref().is_some_and(|(size, _)| *size < small_enough * attempt.spread.sqrt()) {
                break;
            }
            let layout = lay_out(network, &embedding, options, orientation, attempt);
            let penalty = if orientation == orientations[0] { 1.0 } else { RADIAL_PENALTY };
            let penalty = if attempt.turn == 0.0 { penalty } else { TURN_PENALTY * penalty };
            let Point { x, y } = Scene::on(&layout, network, options).size;
            let size =
                penalty * (x / PANEL.x).max(y / PANEL.y) / options.style.label_size.max(LEAST_LABEL_SIZE);
            best = best.filter(|(least, _)| *least <= size).or(Some((size, layout)));
        }
    }
    best.expect("the first attempt is always made").1
}

fn lay_out(
    network: &Network,
    embedding: &Embedding,
    options: &Options,
    orientation: Orientation,
    Attempt { spread, turn }: Attempt,
) -> Layout {
    let mut skeleton = equal_angle(network, embedding, options, orientation);
    let unit = set_lengths(&mut skeleton, network, embedding, options).map(|unit| unit * spread);
    skeleton.spread = spread;
    for joint in &mut skeleton.joints {
        (joint.length, joint.angle) = (joint.length * spread, joint.angle + turn);
    }
    relax(&mut skeleton);
    let at = skeleton.positions();
    let mut paths: Vec<EdgePath> = Vec::new();
    for link in skeleton.links.iter().filter(|link| !embedding.is_loose(link.edge)) {
        let points = link.joints.map(|joint| at[joint]);
        match paths.iter_mut().find(|path| link.is_chord && path.edge == link.edge) {
            // A 2-cycle's minor edge is a branch and then a chord, which are drawn as one curve.
            Some(bent) => {
                bent.points = curve([bent.points[0], points[0], points[1]], BEND_PIECES);
                bent.main = BEND_PIECES as usize / 2;
            }
            None => {
                paths.push(EdgePath { off_scale: link.off_scale, ..EdgePath::straight(link.edge, points) })
            }
        }
    }
    let ends = |tips: [usize; 2]| tips.map(|tip| at[skeleton.joints[tip].parent]);
    paths.extend(skeleton.loose.iter().map(|&LooseEdge { edge, tips }| EdgePath::loose(edge, ends(tips))));
    Layout { paths, orientation: skeleton.orientation, unit, root: None }
}

/// Sets the branches' lengths, and returns that of a coalescent unit if they are to scale.
fn set_lengths(
    skeleton: &mut Skeleton,
    network: &Network,
    embedding: &Embedding,
    options: &Options,
) -> Option<f64> {
    let (notes, label_size) = (Notes::of(network, options), options.style.label_size);
    let room = ROOM_PER_TIP * (notes.tips.count() as f64).sqrt();
    let share = |edge: HalfEdge| match embedding.faces_beside(edge).into_iter().flatten().min() {
        // A face with few sides gets longer ones, so that it stays open.
        Some(sides) => (0.6 + 3.2 / sides as f64).max(1.0),
        None if network.is_minor(edge) => UNDRAWN_SHARE,
        None if network.is_external(edge) => EXTERNAL_SHARE,
        None => 1.0,
    };
    let for_numbers = if notes.on_tree_edges() { STEP_FOR_NUMBERS * label_size } else { 0.0 };
    let step = (room / skeleton.diameter(share)).clamp(SHORTEST_STEP, LONGEST_STEP).max(for_numbers);
    let longest = skeleton.diameter(|edge| network.length(edge).unwrap_or(0.0));
    let unit = Ruler::unit_to_fit(longest, room).filter(|_| options.style.to_scale);
    let ruler = unit.map(|unit| Ruler { unit, unknown: EXTERNAL_SHARE * step, shortest: 0.6 * label_size });
    for link in &mut skeleton.links {
        link.margin = notes.widest(link.edge).min(2.0 * label_size) * 0.4;
        if link.is_chord {
            continue;
        }
        let Measured { length, off_scale } = match ruler {
            Some(_) if network.is_minor(link.edge) => Measured { length: step, off_scale: false },
            Some(ruler) => ruler.measure(network.length(link.edge), notes.least_length(link.edge)),
            None => Measured { length: step * share(link.edge), off_scale: false },
        };
        (skeleton.joints[link.joints[1]].length, link.off_scale) = (length, off_scale);
    }
    unit
}
