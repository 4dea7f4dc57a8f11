//! Mirrors the nodes of a blob until its minor edges cross few others.
//!
//! A minor edge is thought of as running beside the major tree's path between its ends. It crosses each
//! edge that leaves the path on its side, and it may change sides by crossing the path. So it crosses
//! nothing if the path turns the same way at every node: its cycle is then a face. A lone cycle can
//! always be one. Two that overlap can both be only if they share a single edge. `embedding` has a picture.
//!
//! A minor edge can also go round a clade. Then it need cross only the minor edges whose paths part from
//! its own on opposite sides. A blob can be drawn with no crossing just if no two paths do that.

use crate::network::Node;

/// The cost of a crossing that no detour can avoid. Any other costs 1.
const UNAVOIDABLE: usize = 4;

/// What a cycle costs for not being a face, beyond its crossings: a face is also tinted and has a straight
/// arrow.
const NOT_A_FACE: usize = 1;

/// How a cycle passes through a node.
#[derive(Clone, Copy)]
pub struct Turn {
    pub node: Node,
    /// Whether it leaves by the next edge clockwise, unless the node is mirrored.
    pub takes_first: bool,
}

/// The cycles of one blob, which is all that is needed to count its crossings.
pub struct BlobCycles {
    /// The turns of each cycle, from the origin of its minor edge to its hybrid.
    cycles: Vec<Vec<Turn>>,
    /// For each node, that node and then all the blob's nodes beyond it. These are what the search mirrors.
    clades: Vec<Vec<Node>>,
    /// For each two cycles that overlap, the turns of one at the two ends of the stretch that they share.
    shared: Vec<[Turn; 2]>,
}

impl Turn {
    fn leaves_on_right(self, mirrored: &[bool]) -> bool {
        self.takes_first != mirrored[self.node]
    }
}

impl BlobCycles {
    pub fn new(cycles: Vec<Vec<Turn>>, clades: Vec<Vec<Node>>) -> Self {
        let mut shared = Vec::new();
        for (place, cycle) in cycles.iter().enumerate() {
            for other in &cycles[..place] {
                let mut common =
                    cycle.iter().filter(|turn| other.iter().any(|theirs| theirs.node == turn.node));
                shared.extend(common.next().zip(common.next_back()).map(|(&first, &last)| [first, last]));
            }
        }
        Self { cycles, clades, shared }
    }

    /// Makes every cycle a face, if that can be done. If not, it is a local search: it makes each cycle in
    /// turn a face, mends what that spoils, and keeps what is better.
    pub fn minimise_crossings(&self, mirrored: &mut Vec<bool>) {
        if self.cost(mirrored) > 0 {
            // One start makes every cycle a face, and the other only avoids the crossings that no detour can.
            let shared: Vec<&[Turn]> = self.shared.iter().map(|ends| &ends[..]).collect();
            let starts = [self.cycles.iter().map(Vec::as_slice).collect(), shared]
                .map(|groups| turned_alike(groups, mirrored));
            for mut start in starts {
                if self.descend(&mut start) < self.cost(mirrored) {
                    *mirrored = start;
                }
            }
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

    pub fn is_face(&self, cycle: usize, mirrored: &[bool]) -> bool {
        crossings(&self.cycles[cycle], mirrored) == 0
    }

    /// Mirrors single nodes and whole clades for as long as that lowers the cost, and returns the cost.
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

    /// What the search minimises.
    fn cost(&self, mirrored: &[bool]) -> usize {
        let counts = self.cycles.iter().map(|cycle| crossings(cycle, mirrored));
        let is_crossed =
            |[first, last]: &&[Turn; 2]| first.leaves_on_right(mirrored) != last.leaves_on_right(mirrored);
        counts.map(|count| count + NOT_A_FACE * usize::from(count > 0)).sum::<usize>()
            + UNAVOIDABLE * self.shared.iter().filter(is_crossed).count()
    }
}

/// Makes all the turns of each group go the same way, if that can be done. One node of a group fixes all
/// its others, and so in turn those of the groups that it touches.
fn turned_alike(mut groups: Vec<&[Turn]>, mirrored: &[bool]) -> Vec<bool> {
    let (mut mirrored, mut is_fixed) = (mirrored.to_vec(), vec![false; mirrored.len()]);
    while !groups.is_empty() {
        let next = groups.iter().position(|group| group.iter().any(|turn| is_fixed[turn.node]));
        let group = groups.remove(next.unwrap_or(0));
        let side =
            group.iter().find(|turn| is_fixed[turn.node]).is_some_and(|turn| turn.leaves_on_right(&mirrored));
        for turn in group {
            (mirrored[turn.node], is_fixed[turn.node]) = (turn.takes_first != side, true);
        }
    }
    mirrored
}

/// The fewest edges that a cycle's minor edge must cross.
fn crossings(cycle: &[Turn], mirrored: &[bool]) -> usize {
    // The fewest crossings so far, if the minor edge is now on that side of the path.
    let (mut on_left, mut on_right) = (0, 0);
    for turn in cycle {
        let leaves_on_right = turn.leaves_on_right(mirrored);
        (on_left, on_right) = (
            on_left.min(on_right + 1) + usize::from(!leaves_on_right),
            on_right.min(on_left + 1) + usize::from(leaves_on_right),
        );
    }
    on_left.min(on_right)
}
