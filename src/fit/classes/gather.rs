//! Lists a topology's classes, and fetches the sum of the observed CFs for each.

use std::ops::Range;

use super::{Classes, CutEdge, End, LinkId, NO_LINK, Parameter, Row, Stage};
use crate::fit::blobs::{BlobFormulas, Groups, Kind};
use crate::fit::sums::{Pair, Sums};
use crate::network::{HalfEdge, Lineage, Network, Outline, Vertex};
use crate::quartets::Taxon;

/// A blob's mixtures are found from the sets if there could be so many more of them than there are sets.
const SPARE_MIXTURES: u64 = 1000;

/// What gathering needs only while it lasts.
#[derive(Debug, Default)]
pub struct Scratch {
    /// The ports of the junctions being gathered.
    open_ports: Vec<Port>,
    /// For each blob.
    groups: Vec<Groups>,
    partings: Vec<Parting>,
    pub of_rows: Vec<f64>,
}

#[derive(Clone, Debug)]
struct Port {
    edge: HalfEdge,
    lineage: Lineage,
    /// The ends beyond it, and the link of its edge.
    ends: Range<usize>,
    link: LinkId,
}

/// One way in which a pair can part at a junction.
#[derive(Clone, Copy, Debug)]
struct Parting {
    pair: Pair,
    vertices: [usize; 2],
}

/// The junction being gathered.
#[derive(Clone, Copy)]
struct Junction {
    /// Where its ports start among the open ones.
    first: usize,
    size: usize,
    blob: Option<usize>,
}

/// Some ends, and the highest link that their paths take on the way to an apex.
#[derive(Clone)]
struct Branch {
    ends: Range<usize>,
    top: LinkId,
}

struct Gatherer<'a> {
    classes: &'a mut Classes,
    network: &'a Network,
    outline: &'a Outline,
    sums: &'a mut Sums,
    doubled: &'a [Taxon],
}

impl Classes {
    /// `sums` must already follow `outline`, which is that of `network`.
    pub fn gather(&mut self, network: &Network, outline: &Outline, sums: &mut Sums, doubled: &[Taxon]) {
        self.parameters.clear();
        self.parents.clear();
        self.parents.push(NO_LINK);
        self.cut_edges.clear();
        self.ends.clear();
        self.stages.clear();
        self.rows.clear();
        self.weights.clear();
        self.minors.clear();
        self.begin_blobs(network, outline);

        let mut gatherer = Gatherer { classes: self, network, outline, sums, doubled };
        gatherer.hang_from(outline.order()[0]);
        (0..outline.blobs().len()).for_each(|blob| gatherer.mixtures(blob));
        self.first_link_weight = self.weights.len();
        self.weigh_links();
    }

    fn begin_blobs(&mut self, network: &Network, outline: &Outline) {
        self.blob_count = outline.blobs().len();
        let room = self.blobs.len().max(self.blob_count);
        self.blobs.resize_with(room, BlobFormulas::default);
        self.scratch.groups.resize_with(room, Groups::default);
        for ((blob, formulas), groups) in
            outline.blobs().iter().zip(&mut self.blobs).zip(&mut self.scratch.groups)
        {
            formulas.begin(blob, self.parameters.len());
            groups.trace(network, blob, outline);
            self.parameters.extend(blob.vertices.iter().map(|vertex| match *vertex {
                Vertex::Root => Parameter::Root,
                Vertex::Child { edge, .. } => Parameter::Survival(edge),
                Vertex::Hybrid { edge, .. } => Parameter::Gamma(edge),
            }));
        }
    }
}

impl Gatherer<'_> {
    fn hang_from(&mut self, taxon: Taxon) {
        let edge = self.network.leaf_edge(taxon);
        if self.doubled.contains(&taxon) {
            let branch = self.beyond(edge, NO_LINK);
            self.meet(branch, NO_LINK, None, self.two_individuals(self.network.twin(edge)));
        } else {
            self.junction(self.network.twin(edge), None);
        }
    }

    fn lineage(&self, cut: HalfEdge) -> Lineage {
        Lineage::new(self.outline, self.outline.span(cut).into(), 0)
    }

    fn two_individuals(&self, to_leaf: HalfEdge) -> Pair {
        let leaf = self.lineage(to_leaf);
        Pair::new(&leaf, &leaf)
    }

    /// Whether a pair can part beyond a cut edge.
    fn has_ends(&self, edge: HalfEdge) -> bool {
        self.network.taxon(self.network.across(edge)).is_none_or(|taxon| self.doubled.contains(&taxon))
    }

    /// Gathers all that is beyond a cut edge; returns the ends there, and the edge's link.
    fn beyond(&mut self, edge: HalfEdge, parent: LinkId) -> Branch {
        let link = self.link(parent);
        self.classes.cut_edges.push(CutEdge { link, parameter: self.classes.parameters.len() });
        self.classes.parameters.push(Parameter::Survival(edge));
        let first = self.classes.ends.len();
        if self.network.taxon(self.network.across(edge)).is_some() {
            self.classes.ends.push(End { pair: self.two_individuals(edge), own: NO_LINK, link });
        } else {
            self.junction(self.network.twin(edge), Some(link));
        }
        let ends = first..self.classes.ends.len();
        self.classes.stages.push(Stage::Climb(ends.clone(), link));
        Branch { ends, top: link }
    }

    /// `above` is the link of the edge that we came in by, if any pair parts up there.
    fn junction(&mut self, entry: HalfEdge, above: Option<LinkId>) {
        let (junction, up) = self.open(entry);
        for down in (0..junction.size).filter(|&down| down != up) {
            let edge = self.port(junction, down).edge;
            if self.has_ends(edge) {
                let through = above.map_or(NO_LINK, |above| self.through(junction, above, [down, up]));
                let Branch { ends, top } = self.beyond(edge, through);
                let port = &mut self.classes.scratch.open_ports[junction.first + down];
                (port.ends, port.link) = (ends, top);
                self.meet_at(junction, down);
            }
        }
        if let Some(above) = above {
            for port in &self.classes.scratch.open_ports[junction.first..] {
                let through = self.classes.parents[port.link];
                if !port.ends.is_empty() && through != above {
                    self.classes.stages.push(Stage::Climb(port.ends.clone(), through));
                }
            }
            self.for_each_parting(junction, up, above, |gatherer, pair, link| {
                gatherer.classes.ends.push(End {
                    pair,
                    own: if link == above { NO_LINK } else { link },
                    link,
                });
            });
        }
        self.classes.scratch.open_ports.truncate(junction.first);
    }

    /// Returns the junction that has this port, and which of its ports that is.
    fn open(&mut self, entry: HalfEdge) -> (Junction, usize) {
        let first = self.classes.scratch.open_ports.len();
        let port = |edge, lineage| Port { edge, lineage, ends: 0..0, link: NO_LINK };
        let [left, right] = self.network.siblings(entry);
        if self.network.in_cycle(left)
            && let Some((blob, up)) = self.outline.find_port(entry)
        {
            let Scratch { open_ports, groups, .. } = &mut self.classes.scratch;
            let ports = &self.outline.blobs()[blob].ports;
            open_ports
                .extend(ports.iter().enumerate().map(|(place, at)| port(at.edge, *groups[blob].port(place))));
            return (Junction { first, size: ports.len(), blob: Some(blob) }, up);
        }
        let ports = [entry, left, right].map(|edge| port(edge, self.lineage(edge)));
        self.classes.scratch.open_ports.extend(ports);
        (Junction { first, size: 3, blob: None }, 0)
    }

    fn port(&self, junction: Junction, port: usize) -> &Port {
        &self.classes.scratch.open_ports[junction.first + port]
    }

    /// The classes whose paths go no higher than this junction, and come up by the port `down`.
    fn meet_at(&mut self, junction: Junction, down: usize) {
        let branch_at = |gatherer: &Self, port| {
            let Port { ends, link, .. } = gatherer.port(junction, port);
            Branch { ends: ends.clone(), top: *link }
        };
        let branch = branch_at(self, down);
        self.for_each_parting(junction, down, NO_LINK, |gatherer, pair, apex| {
            gatherer.meet(branch.clone(), apex, None, pair);
        });
        for earlier in 0..down {
            let other = branch_at(self, earlier);
            if other.ends.is_empty() {
                continue;
            }
            let apex = self.through(junction, NO_LINK, [earlier, down]);
            // Few long rows cost less than many short ones.
            let (long, short) =
                if branch.ends.len() < other.ends.len() { (&other, &branch) } else { (&branch, &other) };
            for end in short.ends.clone() {
                self.meet(long.clone(), apex, Some((end, short.top)), self.classes.ends[end].pair);
            }
        }
    }

    /// Each way in which a pair can part at a junction when the other pair is beyond `exit`, with a
    /// link below `parent` for what the junction does to it.
    #[inline(always)]
    fn for_each_parting(
        &mut self,
        junction: Junction,
        exit: usize,
        parent: LinkId,
        mut visit: impl FnMut(&mut Self, Pair, LinkId),
    ) {
        let Some(blob) = junction.blob else {
            let [first, second] = [1, 2].map(|step| &self.port(junction, (exit + step) % 3).lineage);
            let pair = Pair::new(first, second);
            return visit(self, pair, parent);
        };
        let mut partings = std::mem::take(&mut self.classes.scratch.partings);
        partings.clear();
        self.classes.scratch.groups[blob].partings(&self.outline.blobs()[blob], exit, |first, second| {
            partings
                .push(Parting { pair: Pair::new(first, second), vertices: [first.vertex, second.vertex] });
        });
        let exit = self.port(junction, exit).lineage.vertex;
        for &Parting { pair, vertices: [first, second] } in &partings {
            let link = self.blob_link(blob, parent, [exit, exit, first, second]);
            visit(self, pair, link);
        }
        self.classes.scratch.partings = partings;
    }

    /// A link for what a junction does to a pair that comes in by one port and leaves by another.
    fn through(&mut self, junction: Junction, parent: LinkId, ports: [usize; 2]) -> LinkId {
        junction.blob.map_or(parent, |blob| {
            let [first, second] = ports.map(|port| self.port(junction, port).lineage.vertex);
            self.blob_link(blob, parent, [first, first, second, second])
        })
    }

    /// A link below `parent` for a blob's equivalent survival, or else `parent` if that is always 1.
    fn blob_link(&mut self, blob: usize, parent: LinkId, lineages: [usize; 4]) -> LinkId {
        if self.classes.blobs[blob].has_no_effect(lineages) {
            return parent;
        }
        let link = self.link(parent);
        self.classes.blobs[blob].add(Kind::Link, link, lineages);
        link
    }

    fn link(&mut self, parent: LinkId) -> LinkId {
        self.classes.parents.push(parent);
        self.classes.parents.len() - 1
    }

    /// Adds the row of classes between `near` ends and the pair `far`, unless it has no set. That pair
    /// parts at the apex itself, or else is the `other` end, which is below a top of its own.
    fn meet(&mut self, near: Branch, apex: LinkId, other: Option<(usize, LinkId)>, far: Pair) {
        let Classes { parents, ends, stages, rows, weights, minors, .. } = &mut *self.classes;
        let (other_link, other_top) = other.map_or((NO_LINK, NO_LINK), |(end, top)| (ends[end].link, top));
        let (first, mut has_sets) = (minors.len(), false);
        weights.resize(first + near.ends.len(), 0.0);
        minors.resize(first + near.ends.len(), 0.0);
        for ((end, major), minor) in
            ends[near.ends.clone()].iter().zip(&mut weights[first..]).zip(&mut minors[first..])
        {
            [*major, *minor] = self.sums.split(self.outline, &end.pair, &far);
            has_sets |= *major + *minor > 0.0;
        }
        if !has_sets {
            weights.truncate(first);
            minors.truncate(first);
            return;
        }
        stages.push(Stage::Meet(rows.len()));
        rows.push(Row {
            ends: near.ends,
            classes: first..minors.len(),
            other: other.map(|(end, _)| end),
            taken: [apex, other_link],
            above: [near.top, other_top].map(|top| parents[top]),
        });
    }

    /// The classes on four ports of a blob that have any set.
    fn mixtures(&mut self, blob: usize) {
        let Classes { blobs, weights, minors, scratch, .. } = &mut *self.classes;
        let (groups, formulas) = (&scratch.groups[blob], &mut blobs[blob]);
        let mut add = |lineages: [usize; 4], observed: [f64; 3]| {
            if observed != [0.0; 3] {
                formulas.add(Kind::Mixture, weights.len() - minors.len(), lineages);
                weights.extend(observed);
            }
        };
        if groups.most_mixtures() <= self.sums.sets() as u64 + SPARE_MIXTURES {
            groups.mixtures(|sides| add(sides.map(|side| side.vertex), self.sums.block(self.outline, sides)));
            return;
        }
        let ports = &self.outline.blobs()[blob].ports;
        let mut port_of = vec![0; self.network.taxa().len()];
        for (port, number) in ports.iter().zip(0..) {
            self.outline
                .taxa(self.outline.span(port.edge))
                .iter()
                .for_each(|&taxon| port_of[usize::from(taxon)] = number);
        }
        for (places, observed) in self.sums.across_ports(&port_of) {
            add(places.map(|place| ports[usize::from(place)].vertex), observed);
        }
    }
}
