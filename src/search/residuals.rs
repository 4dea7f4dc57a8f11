//! Cheap estimates of how strongly each clade is drawn to each other edge.
//!
//! At every node on the way from a clade to an edge, the clade makes a block of quartets with the
//! node's three sides. They pair it with the side that it came from, the side ahead or the side off the
//! way. The model expects the last two equally often. An excess for the side ahead speaks for gene flow
//! from there, and an excess over the first for moving the whole clade.
//!
//! In a blob, the taxa below a hybrid count on the side of its major edge. But if one of its edges starts
//! behind and the other does not, they would upset the symmetry, and are left out.

use super::Space;
use crate::fit::Fitter;
use crate::network::{Blob, Forks, Group, HalfEdge, Lineage, Network, Outline, Side, Span, Vertex};

#[derive(Clone, Copy, Debug)]
pub struct Residual {
    /// A cut edge that looks at the clade.
    pub clade: HalfEdge,
    pub toward: HalfEdge,
    /// The nodes on the way that start no hybrid edge, not counting the clade's own.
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
    fn past(self, crossing: &Crossing, [with_left, with_right, behind]: [f64; 3]) -> [Self; 2] {
        let ([left, right], is_step) =
            (crossing.edges, crossing.sides.iter().all(|side| side.taxa.size() > 0));
        let gain = asymmetry(with_left, with_right);
        let onward = |toward, ahead: f64, aside: f64| Self {
            clade: self.clade,
            toward,
            steps: self.steps + usize::from(is_step),
            behind: self.behind + behind,
            ahead: self.ahead + ahead,
            aside: self.aside + aside,
            asymmetry: self.asymmetry + if ahead > aside { gain } else { -gain },
        };
        [onward(left, with_left, with_right), onward(right, with_right, with_left)]
    }
}

/// A node that a way may pass, as seen by one who comes in by one of its edges.
#[derive(Clone)]
struct Crossing {
    behind: Group,
    edges: [HalfEdge; 2],
    sides: [Lineage; 2],
    /// The taxa below hybrids that count as behind, and on each side.
    hybrids_behind: Vec<Lineage>,
    hybrids_beside: [Vec<Lineage>; 2],
}

impl Crossing {
    fn new(behind: Group, edges: [HalfEdge; 2], sides: [Lineage; 2]) -> Self {
        Self { behind, edges, sides, hybrids_behind: vec![], hybrids_beside: [vec![], vec![]] }
    }

    fn in_blob(network: &Network, outline: &Outline, blob: &Blob, entry: &Side, onward: [&Side; 2]) -> Self {
        let mut crossing =
            Self::new(entry.lineage.taxa, onward.map(|side| side.edge), onward.map(|side| side.lineage));
        for (number, port) in blob.ports[blob.fixed_ports..].iter().enumerate() {
            let Vertex::Hybrid { edge, .. } = blob.vertices[port.vertex] else { continue };
            let lineage = Lineage::new(outline, outline.span(port.edge).into(), port.vertex);
            let major_foot = 1 << (2 * number + usize::from(network.is_minor(edge)));
            match entry.feet >> (2 * number) & 0b11 {
                0b11 => crossing.hybrids_behind.push(lineage),
                0 => crossing.hybrids_beside[usize::from(onward[0].feet & major_foot == 0)].push(lineage),
                _ => {}
            }
        }
        crossing
    }
}

/// By half-edge. Ways pass ordinary nodes and, where cycles may overlap, those of the blobs' skeletons.
fn crossings(fitter: &Fitter, network: &Network, space: Space) -> Vec<Option<Crossing>> {
    let (outline, mut crossings) = (fitter.outline(), vec![None; 3 * network.node_bound()]);
    for entry in
        network.nodes().filter(|&node| network.is_ordinary(node)).flat_map(|node| network.half_edges(node))
    {
        let edges = network.siblings(entry);
        let sides = edges.map(|edge| Lineage::new(outline, outline.span(edge).into(), 0));
        crossings[entry.index()] = Some(Crossing::new(outline.span(entry).into(), edges, sides));
    }
    let mut forks = Forks::default();
    for blob in outline.blobs().iter().filter(|_| space == Space::Galled) {
        forks.trace(network, blob, outline);
        for [first, second, third] in forks.nodes() {
            for (entry, onward) in
                [(first, [second, third]), (second, [third, first]), (third, [first, second])]
            {
                crossings[entry.edge.index()] =
                    Some(Crossing::in_blob(network, outline, blob, entry, onward));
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
            let onward = residual.past(crossing, block(fitter, &lineage, crossing));
            residuals.extend(onward.into_iter().filter(is_tree_edge));
        }
    }
    residuals
}

/// The weights of the quartets that pair a clade with the left, with the right, and with the rest of
/// what is behind.
#[inline(always)]
fn block(fitter: &mut Fitter, clade: &Lineage, crossing: &Crossing) -> [f64; 3] {
    let outline = fitter.outline();
    let without_clade = |span: Span| {
        let has_clade = outline.holds(span, clade.taxa.span);
        Lineage::new(outline, if has_clade { Group { span, hole: clade.taxa.span } } else { span.into() }, 0)
    };
    // A group has only one hole, so one that has a hole already is taken in two parts.
    let [before, after] = outline.parts(crossing.behind);
    let behind = [Some(without_clade(before)), (after.len > 0).then(|| without_clade(after))];
    let side = |side: usize| [&crossing.sides[side]].into_iter().chain(&crossing.hybrids_beside[side]);
    let mut total = [0.0; 3];
    for rest in behind.iter().flatten().chain(&crossing.hybrids_behind) {
        for left in side(0) {
            for right in side(1) {
                let weights = fitter.block([clade, left, right, rest]);
                (0..3).for_each(|quartet| total[quartet] += weights[quartet]);
            }
        }
    }
    total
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
    residuals.sort_by(order);
    residuals
}
