//! Cheap estimates of how strongly each clade is drawn to each other edge.
//!
//! At every node on the way from a clade to an edge, the clade makes a block of quartets with the
//! node's three sides. They pair it with the side that it came from, the side ahead or the side off the
//! way. The model expects the last two equally often. An excess for the side ahead speaks for gene flow
//! from there, and an excess over the first for moving the whole clade.
//!
//! In a blob only the fixed ports count, since those below its hybrids are on no one side.

use super::Space;
use crate::arrange::Arrange;
use crate::fit::Fitter;
use crate::network::{Forks, Group, HalfEdge, Lineage, Network, Side, Span};

#[derive(Clone, Copy, Debug)]
pub struct Residual {
    /// A cut edge that looks at the clade.
    pub clade: HalfEdge,
    pub toward: HalfEdge,
    /// The nodes on the way that have taxa on all sides, not counting the clade's own.
    pub steps: usize,
    /// The weights of the quartets that pair the clade with each side, over all those nodes.
    pub behind: f64,
    pub ahead: f64,
    pub aside: f64,
    /// What the score would gain if `ahead` and `aside` were free to differ at each node. An excess
    /// on the wrong side counts against it.
    pub asymmetry: f64,
}

impl Residual {
    /// A first guess at the share of the clade's genes that come from ahead.
    pub fn gamma(&self) -> f64 {
        let (minor, major) = (self.ahead - self.aside, self.behind - self.aside);
        if minor > 0.0 { (minor / (minor + major.max(0.0))).clamp(0.03, 0.5) } else { 0.1 }
    }

    /// The same, one node further on, for each of the two ways to go.
    fn past(self, [left, right]: [HalfEdge; 2], [with_left, with_right, behind]: [f64; 3]) -> [Self; 2] {
        let gain = asymmetry(with_left, with_right);
        let onward = |toward, ahead: f64, aside: f64| Self {
            clade: self.clade,
            toward,
            steps: self.steps + 1,
            behind: self.behind + behind,
            ahead: self.ahead + ahead,
            aside: self.aside + aside,
            asymmetry: self.asymmetry + if ahead > aside { gain } else { -gain },
        };
        [onward(left, with_left, with_right), onward(right, with_right, with_left)]
    }
}

/// A node that a way may pass, as seen by one who comes in by one of its edges.
#[derive(Clone, Copy)]
struct Crossing {
    behind: Group,
    edges: [HalfEdge; 2],
    sides: [Lineage; 2],
}

/// By half-edge. Ways pass ordinary nodes and, where cycles may overlap, those of the blobs' skeletons.
fn crossings(fitter: &Fitter, network: &Network, space: Space) -> Vec<Option<Crossing>> {
    let (outline, mut crossings) = (fitter.outline(), vec![None; 3 * network.node_bound()]);
    for entry in
        network.nodes().filter(|&node| network.is_ordinary(node)).flat_map(|node| network.half_edges(node))
    {
        let edges = network.siblings(entry);
        let sides = edges.map(|edge| Lineage::new(outline, outline.span(edge).into(), 0));
        crossings[entry.index()] = Some(Crossing { behind: outline.span(entry).into(), edges, sides });
    }
    let mut forks = Forks::default();
    for blob in outline.blobs().iter().filter(|_| space == Space::Galled) {
        forks.trace(network, blob, outline);
        for [first, second, third] in forks.nodes() {
            for (entry, onward) in
                [(first, [second, third]), (second, [third, first]), (third, [first, second])]
            {
                let (edges, sides) = (onward.map(|side: &Side| side.edge), onward.map(|side| side.lineage));
                crossings[entry.edge.index()] = Some(Crossing { behind: entry.lineage.taxa, edges, sides });
            }
        }
    }
    crossings
}

/// One for each clade and each tree edge that it can reach without passing a hybrid: O(n²) blocks.
pub fn residuals(fitter: &mut Fitter, network: &Network, space: Space) -> Vec<Residual> {
    fitter.trace(network);
    let (crossings, mut residuals) = (crossings(fitter, network, space), Vec::new());
    let is_tree_edge = |residual: &Residual| !network.is_hybrid_edge(residual.toward);
    for clade in
        network.nodes().flat_map(|node| network.half_edges(node)).filter(|&half| !network.in_cycle(half))
    {
        let Some(start) = &crossings[clade.index()] else { continue };
        let span = fitter.outline().span(clade);
        let lineage = Lineage::new(fitter.outline(), span.into(), 0);
        let unmoved =
            Residual { clade, toward: clade, steps: 0, behind: 0.0, ahead: 0.0, aside: 0.0, asymmetry: 0.0 };
        let mut next = residuals.len();
        residuals.extend(
            start.edges.map(|toward| Residual { toward, ..unmoved }).into_iter().filter(is_tree_edge),
        );
        while let Some(&residual) = residuals.get(next) {
            next += 1;
            let Some(crossing) = &crossings[network.twin(residual.toward).index()] else { continue };
            let onward = match crossing.sides.iter().all(|side| side.taxa.size() > 0) {
                true => residual.past(crossing.edges, block(fitter, &lineage, span, crossing)),
                false => crossing.edges.map(|toward| Residual { toward, ..residual }),
            };
            residuals.extend(onward.into_iter().filter(is_tree_edge));
        }
    }
    residuals
}

/// The weights of the quartets that pair a clade with the left, with the right, and with the rest of
/// what is behind.
#[inline(always)]
fn block(fitter: &mut Fitter, clade: &Lineage, span: Span, crossing: &Crossing) -> [f64; 3] {
    let with_rest = |fitter: &mut Fitter, rest: Group| {
        let rest = Lineage::new(fitter.outline(), rest, 0);
        fitter.block([clade, &crossing.sides[0], &crossing.sides[1], &rest])
    };
    if crossing.behind.hole.len == 0 {
        return with_rest(fitter, Group { span: crossing.behind.span, hole: span });
    }
    // A group has only one hole, so this takes two.
    let [before, after] = fitter.outline().parts(crossing.behind).map(|part| {
        let has_clade = fitter.outline().holds(part, span);
        with_rest(fitter, if has_clade { Group { span: part, hole: span } } else { part.into() })
    });
    [0, 1, 2].map(|quartet| before[quartet] + after[quartet])
}

/// a ln a + b ln b − (a + b) ln((a + b)/2), by the first terms of its series.
fn asymmetry(first: f64, second: f64) -> f64 {
    let total = first + second;
    let square = if total > 0.0 { ((first - second) / total).powi(2) } else { 0.0 };
    total * square * (0.5 + square * (1.0 / 12.0 + square / 10.0))
}

/// The `count` residuals with the most `promise`, best first.
pub fn strongest(
    mut residuals: Vec<Residual>,
    count: usize,
    promise: impl Fn(&Residual) -> f64,
) -> Vec<Residual> {
    let order = |first: &Residual, second: &Residual| {
        promise(second)
            .total_cmp(&promise(first))
            .then((first.clade, first.toward).cmp(&(second.clade, second.toward)))
    };
    if count < residuals.len() {
        residuals.select_nth_unstable_by(count, order);
        residuals.truncate(count);
    }
    residuals.arrange_by(order);
    residuals
}
