//! Cheap estimates of how strongly each clade is drawn to each other edge.
//!
//! At every ordinary node on the way from a clade to an edge, the clade makes a block of quartets
//! with the node's three sides. They pair it with the side that it came from, the side ahead or the
//! side off the way. The model expects the last two equally often. An excess for the side ahead
//! speaks for gene flow from there, and an excess over the first for moving the whole clade.

use crate::arrange::Arrange;
use crate::model::Fitter;
use crate::network::{HalfEdge, Network};

#[derive(Clone, Copy, Debug)]
pub struct Pull {
    /// Looks at the clade, from an ordinary node.
    pub clade: HalfEdge,
    pub toward: HalfEdge,
    /// The nodes on the way, not counting the clade's own.
    pub steps: usize,
    /// The weights of the quartets that pair the clade with each side, over all those nodes.
    pub behind: f64,
    pub ahead: f64,
    pub aside: f64,
    /// What the score would gain if `ahead` and `aside` were free to differ at each node. An excess
    /// on the wrong side counts against it.
    pub asymmetry: f64,
}

impl Pull {
    /// A first guess at the share of the clade's genes that come from ahead.
    pub fn gamma(&self) -> f64 {
        let (minor, major) = (self.ahead - self.aside, self.behind - self.aside);
        if minor > 0.0 { (minor / (minor + major.max(0.0))).clamp(0.03, 0.5) } else { 0.1 }
    }
}

/// One for each clade and each edge that it can reach through ordinary nodes alone: O(n²) blocks.
pub fn pulls(fitter: &mut Fitter, network: &Network) -> Vec<Pull> {
    fitter.trace(network);
    let mut pulls = Vec::new();
    for clade in
        network.nodes().filter(|&node| network.is_ordinary(node)).flat_map(|node| network.half_edges(node))
    {
        let mut next = pulls.len();
        let unmoved =
            Pull { clade, toward: clade, steps: 0, behind: 0.0, ahead: 0.0, aside: 0.0, asymmetry: 0.0 };
        pulls.extend(network.siblings(clade).map(|toward| Pull { toward, ..unmoved }));
        while let Some(&pull) = pulls.get(next) {
            next += 1;
            let entry = network.twin(pull.toward);
            if network.is_ordinary(entry.node()) {
                let [left, right] = network.siblings(entry);
                let [with_left, with_right, behind] = fitter.block([clade, left, right]);
                let gain = asymmetry(with_left, with_right);
                let onward = |toward, ahead: f64, aside: f64| Pull {
                    clade,
                    toward,
                    steps: pull.steps + 1,
                    behind: pull.behind + behind,
                    ahead: pull.ahead + ahead,
                    aside: pull.aside + aside,
                    asymmetry: pull.asymmetry + if ahead > aside { gain } else { -gain },
                };
                pulls.extend([onward(left, with_left, with_right), onward(right, with_right, with_left)]);
            }
        }
    }
    pulls
}

/// a ln a + b ln b − (a + b) ln((a + b)/2), by the first terms of its series.
fn asymmetry(first: f64, second: f64) -> f64 {
    let total = first + second;
    let square = if total > 0.0 { ((first - second) / total).powi(2) } else { 0.0 };
    total * square * (0.5 + square * (1.0 / 12.0 + square / 10.0))
}

/// The `count` pulls with the most `promise`, best first.
pub fn strongest(mut pulls: Vec<Pull>, count: usize, promise: impl Fn(&Pull) -> f64) -> Vec<Pull> {
    let order = |first: &Pull, second: &Pull| {
        promise(second)
            .total_cmp(&promise(first))
            .then((first.clade, first.toward).cmp(&(second.clade, second.toward)))
    };
    if count < pulls.len() {
        pulls.select_nth_unstable_by(count, order);
        pulls.truncate(count);
    }
    pulls.arrange_by(order);
    pulls
}
