//! Mirrors the nodes of a blob until its minor edges cross few others.
//!
//! A minor edge is thought of as running beside the major tree's path between its ends. It crosses each
//! edge that leaves the path on its side, and it may change sides by crossing the path. So it crosses
//! nothing if the path turns the same way at every node: its cycle is then a *face*. A lone cycle can
//! always be one. Two that overlap can both be only if they share a single edge.

use crate::network::Node;

/// How a cycle passes through a node.
#[derive(Clone, Copy)]
pub struct Turn {
    pub node: Node,
    /// Whether it leaves by the next edge clockwise, unless the node is mirrored.
    pub takes_first: bool,
}

pub struct Tangle {
    /// Each from the origin of its minor edge to its hybrid.
    pub cycles: Vec<Vec<Turn>>,
    /// For each node, itself and then those beyond it.
    pub clades: Vec<Vec<Node>>,
}

impl Tangle {
    /// Makes every cycle a face, if that can be done. If not, it is a local search: it makes each cycle in
    /// turn a face, mends what that spoils, and keeps what is better.
    pub fn comb(&self, mirrored: &mut Vec<bool>) {
        if self.cost(mirrored) > 0
            && let Some(flat) = self.all_faces(mirrored)
        {
            return *mirrored = flat;
        }
        let (mut least, mut has_gained) = (self.cost(mirrored), true);
        while std::mem::take(&mut has_gained) {
            for (cycle, side) in self.cycles.iter().flat_map(|cycle| [(cycle, false), (cycle, true)]) {
                if least == 0 {
                    return;
                }
                let mut trial = mirrored.clone();
                cycle.iter().for_each(|turn| trial[turn.node] = turn.takes_first != side);
                let cost = self.descend(&mut trial);
                if cost < least {
                    (least, *mirrored, has_gained) = (cost, trial, true);
                }
            }
        }
    }

    /// One node of a face fixes all its others, and so in turn those of the faces that it touches.
    fn all_faces(&self, mirrored: &[bool]) -> Option<Vec<bool>> {
        let (mut mirrored, mut is_fixed) = (mirrored.to_vec(), vec![false; mirrored.len()]);
        let mut waiting: Vec<&Vec<Turn>> = self.cycles.iter().collect();
        while !waiting.is_empty() {
            let next = waiting.iter().position(|cycle| cycle.iter().any(|turn| is_fixed[turn.node]));
            let cycle = waiting.remove(next.unwrap_or(0));
            let known = cycle.iter().find(|turn| is_fixed[turn.node]);
            let side = known.is_some_and(|turn| turn.takes_first != mirrored[turn.node]);
            for turn in cycle {
                (mirrored[turn.node], is_fixed[turn.node]) = (turn.takes_first != side, true);
            }
        }
        (self.cost(&mirrored) == 0).then_some(mirrored)
    }

    pub fn is_face(&self, cycle: usize, mirrored: &[bool]) -> bool {
        crossings(&self.cycles[cycle], mirrored) == 0
    }

    /// Mirrors single nodes and whole clades for as long as that lowers the cost, and returns that.
    fn descend(&self, mirrored: &mut [bool]) -> usize {
        let (mut least, mut has_gained) = (self.cost(mirrored), true);
        while least > 0 && std::mem::take(&mut has_gained) {
            for nodes in self.clades.iter().flat_map(|clade| [&clade[..1], clade]) {
                let mirror = |mirrored: &mut [bool]| nodes.iter().for_each(|&node| mirrored[node] ^= true);
                mirror(mirrored);
                match self.cost(mirrored) {
                    cost if cost < least => (least, has_gained) = (cost, true),
                    _ => mirror(mirrored),
                }
            }
        }
        least
    }

    /// A cycle's first crossing counts double, since a face is also tinted and has a straight arrow.
    fn cost(&self, mirrored: &[bool]) -> usize {
        let counts = self.cycles.iter().map(|cycle| crossings(cycle, mirrored));
        counts.map(|count| count + count.min(1)).sum()
    }
}

/// The fewest edges that a cycle's minor edge must cross.
fn crossings(cycle: &[Turn], mirrored: &[bool]) -> usize {
    let (mut on_left, mut on_right) = (0, 0);
    for turn in cycle {
        let leaves_on_right = turn.takes_first != mirrored[turn.node];
        (on_left, on_right) = (
            on_left.min(on_right + 1) + usize::from(!leaves_on_right),
            on_right.min(on_left + 1) + usize::from(leaves_on_right),
        );
    }
    on_left.min(on_right)
}
