//! Lists a topology's classes, and fetches the sum of the observed CFs for each.
//!
//! A *junction* is a whole blob, or a node that is on no cycle, so the junctions make a tree. This walks that
//! tree depth first from the first taxon. On the way back up, each junction adds the rows whose apex it is,
//! and then its own ends. The cost is one block sum for each class. See [the module above](super) for ends,
//! links and rows.

use std::ops::Range;

use super::links::{CutEdge, End, LinkId, NO_LINK, PathStep, Row};
use super::scratch::{Parting, Port, Scratch};
use super::{Classes, Parameter};
use crate::fit::blobs::{BlobFormulas, Groups, Kind};
use crate::fit::sums::{Pair, SplitWeights, Sums};
use crate::network::{HalfEdge, Lineage, Network, Outline, Vertex};
use crate::quartets::Taxon;

/// A blob's mixtures are usually listed from its ports. But if they could outnumber the table's sets by more
/// than this, most would be empty, and it is faster to find them from the sets.
const SPARE_MIXTURES: u64 = 1000;

/// The junction being gathered.
#[derive(Clone, Copy)]
struct Junction {
    /// Where its ports start among the open ones.
    first: usize,
    /// The number of its ports.
    size: usize,
    /// Its number among the blobs, if it is one.
    blob: Option<usize>,
}

/// Some ends, and the highest link that their paths take on the way to an apex.
#[derive(Clone)]
struct Branch {
    ends: Range<usize>,
    top: LinkId,
}

/// The end that a row's classes share, and the highest link that its path takes on the way to the apex.
#[derive(Clone, Copy)]
struct OtherEnd {
    end: usize,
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
    /// Replaces these classes with those of `network`. The `outline` must be that network's, and `sums` must
    /// already [follow](Sums::follow) it. `doubled` lists the species that have two individuals in some set.
    pub fn gather(&mut self, network: &Network, outline: &Outline, sums: &mut Sums, doubled: &[Taxon]) {
        self.parameters.clear();
        self.parents.clear();
        self.parents.push(NO_LINK);
        self.cut_edges.clear();
        self.ends.clear();
        self.path_steps.clear();
        self.rows.clear();
        self.weights.clear();
        self.minors.clear();
        self.begin_blobs(network, outline);

        let mut gatherer = Gatherer { classes: self, network, outline, sums, doubled };
        gatherer.hang_from(outline.order()[0]);
        (0..outline.blobs().len()).for_each(|blob| gatherer.add_mixtures(blob));
        self.first_link_weight = self.weights.len();
        self.weigh_links();
    }

    /// Empties each blob's formulas, and gives each of its vertices a parameter.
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
    /// Gathers the whole network, with this taxon at the top. Its own edge matters only if it has two
    /// individuals, which then part above everything else.
    fn hang_from(&mut self, taxon: Taxon) {
        let edge = self.network.leaf_edge(taxon);
        if self.doubled.contains(&taxon) {
            let branch = self.gather_beyond(edge, NO_LINK);
            self.add_row(branch, NO_LINK, None, self.two_individuals(self.network.twin(edge)));
        } else {
            self.gather_junction(self.network.twin(edge), None);
        }
    }

    /// The taxa beyond a cut edge.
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

    /// Gives a cut edge a link below `parent`, and gathers all that lies beyond it. Returns the ends there,
    /// with that link.
    fn gather_beyond(&mut self, edge: HalfEdge, parent: LinkId) -> Branch {
        let link = self.add_link(parent);
        self.classes.cut_edges.push(CutEdge { link, parameter: self.classes.parameters.len() });
        self.classes.parameters.push(Parameter::Survival(edge));
        let first = self.classes.ends.len();
        if self.network.taxon(self.network.across(edge)).is_some() {
            self.classes.ends.push(End { pair: self.two_individuals(edge), own: NO_LINK, link });
        } else {
            self.gather_junction(self.network.twin(edge), Some(link));
        }
        let ends = first..self.classes.ends.len();
        self.classes.path_steps.push(PathStep::Climb { ends: ends.clone(), link });
        Branch { ends, top: link }
    }

    /// Gathers a junction and all that is below it. `entry` is its port that leads up, and `above` is that
    /// edge's link. There is none if only one lineage can come from up there, so that no path goes higher.
    fn gather_junction(&mut self, entry: HalfEdge, above: Option<LinkId>) {
        let (junction, up) = self.open(entry);
        for down in (0..junction.size).filter(|&down| down != up) {
            let edge = self.port(junction, down).edge;
            if self.has_ends(edge) {
                let through = above.map_or(NO_LINK, |above| self.link_through(junction, above, [down, up]));
                let Branch { ends, top } = self.gather_beyond(edge, through);
                let port = &mut self.classes.scratch.open_ports[junction.first + down];
                (port.ends, port.link) = (ends, top);
                self.add_rows_at(junction, down);
            }
        }
        // For the paths that go higher, the ends below climb through this junction, and it adds ends of its
        // own.
        if let Some(above) = above {
            for port in &self.classes.scratch.open_ports[junction.first..] {
                let through = self.classes.parents[port.link];
                if !port.ends.is_empty() && through != above {
                    self.classes.path_steps.push(PathStep::Climb { ends: port.ends.clone(), link: through });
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

    /// Pushes the ports of the junction that has the port `entry`. Returns the junction, and which of its
    /// ports that is.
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

    /// Adds the rows whose apex is this junction, and which have ends beyond its port `down`. The other pair
    /// either parts at the junction itself, or at an end beyond an earlier port.
    fn add_rows_at(&mut self, junction: Junction, down: usize) {
        let branch_at = |gatherer: &Self, port| {
            let Port { ends, link, .. } = gatherer.port(junction, port);
            Branch { ends: ends.clone(), top: *link }
        };
        let branch = branch_at(self, down);
        self.for_each_parting(junction, down, NO_LINK, |gatherer, pair, apex| {
            gatherer.add_row(branch.clone(), apex, None, pair);
        });
        for earlier in 0..down {
            let other = branch_at(self, earlier);
            if other.ends.is_empty() {
                continue;
            }
            let apex = self.link_through(junction, NO_LINK, [earlier, down]);
            // Few long rows cost less than many short ones.
            let (long, short) =
                if branch.ends.len() < other.ends.len() { (&other, &branch) } else { (&branch, &other) };
            for end in short.ends.clone() {
                self.add_row(
                    long.clone(),
                    apex,
                    Some(OtherEnd { end, top: short.top }),
                    self.classes.ends[end].pair,
                );
            }
        }
    }

    /// Visits each way in which a pair can part at a junction when the other pair is beyond the port `exit`.
    /// Each comes with a new link below `parent` for the junction's factor of P, or with `parent` itself if
    /// that factor is always 1.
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

    /// The link for a path that enters a junction by one of these ports and leaves by the other. It is a new
    /// one below `parent`, or `parent` itself if the junction adds no factor.
    fn link_through(&mut self, junction: Junction, parent: LinkId, ports: [usize; 2]) -> LinkId {
        junction.blob.map_or(parent, |blob| {
            let [first, second] = ports.map(|port| self.port(junction, port).lineage.vertex);
            self.blob_link(blob, parent, [first, first, second, second])
        })
    }

    /// Adds a link below `parent` for a blob's equivalent survival, for lineages that enter at these
    /// vertices. If that is always 1, returns `parent` instead.
    fn blob_link(&mut self, blob: usize, parent: LinkId, lineages: [usize; 4]) -> LinkId {
        if self.classes.blobs[blob].has_no_effect(lineages) {
            return parent;
        }
        let link = self.add_link(parent);
        self.classes.blobs[blob].add(Kind::Link, link, lineages);
        link
    }

    fn add_link(&mut self, parent: LinkId) -> LinkId {
        self.classes.parents.push(parent);
        self.classes.parents.len() - 1
    }

    /// Adds the row of classes between the `near` ends and the pair `far`, unless it has no set. That pair
    /// parts at the `other` end or, if there is none, at the apex itself.
    fn add_row(&mut self, near: Branch, apex: LinkId, other: Option<OtherEnd>, far: Pair) {
        let Classes { parents, ends, path_steps, rows, weights, minors, .. } = &mut *self.classes;
        let (other_link, other_top) =
            other.map_or((NO_LINK, NO_LINK), |OtherEnd { end, top }| (ends[end].link, top));
        let (first, mut has_sets) = (minors.len(), false);
        weights.resize(first + near.ends.len(), 0.0);
        minors.resize(first + near.ends.len(), 0.0);
        for ((end, major), minor) in
            ends[near.ends.clone()].iter().zip(&mut weights[first..]).zip(&mut minors[first..])
        {
            SplitWeights { major: *major, minors: *minor } = self.sums.split(self.outline, &end.pair, &far);
            has_sets |= *major + *minor > 0.0;
        }
        if !has_sets {
            weights.truncate(first);
            minors.truncate(first);
            return;
        }
        path_steps.push(PathStep::Meet { row: rows.len() });
        rows.push(Row {
            ends: near.ends,
            classes: first..minors.len(),
            other: other.map(|other| other.end),
            apex,
            other_link,
            above_near: parents[near.top],
            above_other: parents[other_top],
        });
    }

    /// Adds those mixtures of a blob that have any set.
    fn add_mixtures(&mut self, blob: usize) {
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
