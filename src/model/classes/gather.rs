//! Lists a topology's classes, and fetches the sum of the observed CFs for each.

use std::ops::Range;

use super::{Classes, End, Link, LinkId, NO_LINK, Parameter, Ring, Row, Source, Step};
use crate::model::factor::Factor;
use crate::model::kernels::LANES;
use crate::model::sums::{Pair, Sums};
use crate::network::{HalfEdge, Network, Outline, Span};
use crate::quartets::Taxon;

#[derive(Clone, Debug)]
pub struct Port {
    edge: HalfEdge,
    span: Span,
    /// The ends beyond it, and the link of its edge.
    ends: Range<usize>,
    link: LinkId,
}

/// The junction being gathered.
#[derive(Clone, Copy)]
struct Junction {
    /// Where its ports start among the open ones.
    first: usize,
    size: usize,
    ring: Option<usize>,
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
        self.links.clear();
        self.links.push(Link { parent: NO_LINK, source: Source::Edge(0) });
        self.ends.clear();
        self.steps.clear();
        self.rows.clear();
        self.rings.clear();
        self.weights.clear();
        self.minors.clear();
        self.row_minors.clear();
        self.ring_ports.clear();

        let mut gatherer = Gatherer { classes: self, network, outline, sums, doubled };
        gatherer.hang_from(outline.order()[0]);
        gatherer.within_rings();

        self.thirds = self.row_minors.iter().sum::<f64>() * libm::log(3.0);
        self.first_link_weight = self.weights.len();
        let mut weights = std::mem::take(&mut self.weights);
        weights.resize((weights.len() + self.links.len()).next_multiple_of(LANES), 0.0);
        let of_links = &mut weights[self.first_link_weight..];
        self.ends.iter().for_each(|end| of_links[end.link] += end.minors);
        self.spread_over_links(self.row_minors.as_chunks::<1>().0, of_links.as_chunks_mut().0);
        self.weights = weights;
    }
}

impl Gatherer<'_> {
    fn hang_from(&mut self, taxon: Taxon) {
        let edge = self.network.leaf_edge(taxon);
        if self.doubled.contains(&taxon) {
            let (ends, top) = self.beyond(edge, NO_LINK);
            let leaf = self.outline.span(self.network.twin(edge));
            self.meet(ends, top, NO_LINK, None, Pair::new(self.outline, leaf, leaf));
        } else {
            self.junction(self.network.twin(edge), None);
        }
    }

    /// Whether a pair can part beyond a cut edge.
    fn has_ends(&self, edge: HalfEdge) -> bool {
        self.network.taxon(self.network.across(edge)).is_none_or(|taxon| self.doubled.contains(&taxon))
    }

    /// Gathers all that is beyond a cut edge; returns the ends there, and the edge's link.
    fn beyond(&mut self, edge: HalfEdge, parent: LinkId) -> (Range<usize>, LinkId) {
        let link = self.link(parent, Source::Edge(self.classes.parameters.len()));
        self.classes.parameters.push(Parameter::Survival(edge));
        let first = self.classes.ends.len();
        if self.network.taxon(self.network.across(edge)).is_some() {
            let leaf = self.outline.span(edge);
            self.classes.ends.push(End {
                pair: Pair::new(self.outline, leaf, leaf),
                own: NO_LINK,
                link,
                minors: 0.0,
            });
        } else {
            self.junction(self.network.twin(edge), Some(link));
        }
        let ends = first..self.classes.ends.len();
        self.classes.steps.push(Step::Climb(ends.clone(), link));
        (ends, link)
    }

    /// `above` is the link of the edge that we came in by, if any pair parts up there.
    fn junction(&mut self, entry: HalfEdge, above: Option<LinkId>) {
        let junction = self.open(entry);
        let up = self.ports(junction).iter().position(|port| port.edge == entry).unwrap_or(0);
        for down in (0..junction.size).filter(|&down| down != up) {
            let edge = self.ports(junction)[down].edge;
            if self.has_ends(edge) {
                let through =
                    above.map(|above| self.factor(junction, above, |k| Factor::through(k, down, up)));
                let (ends, link) = self.beyond(edge, through.unwrap_or(NO_LINK));
                let port = &mut self.classes.open_ports[junction.first + down];
                (port.ends, port.link) = (ends, link);
                self.meet_at(junction, down);
            }
        }
        if let Some(above) = above {
            for port in &self.classes.open_ports[junction.first..] {
                let through = self.classes.links[port.link].parent;
                if !port.ends.is_empty() && through != above {
                    self.classes.steps.push(Step::Climb(port.ends.clone(), through));
                }
            }
            self.for_each_end(junction, up, |gatherer, pair, ports| {
                let link = gatherer.factor(junction, above, |k| Factor::parting(k, ports, up));
                gatherer.classes.ends.push(End {
                    pair,
                    own: if link == above { NO_LINK } else { link },
                    link,
                    minors: 0.0,
                });
            });
        }
        self.classes.open_ports.truncate(junction.first);
    }

    fn open(&mut self, entry: HalfEdge) -> Junction {
        let (network, classes) = (self.network, &mut *self.classes);
        let first = classes.open_ports.len();
        let port = |edge| Port { edge, span: self.outline.span(edge), ends: 0..0, link: NO_LINK };
        let [left, right] = network.siblings(entry);
        if !network.in_cycle(left) {
            classes.open_ports.extend([entry, left, right].map(port));
            return Junction { first, size: 3, ring: None };
        }
        let from_hybrid = network.round(left).find(|&edge| network.is_parent(edge)).unwrap_or(left);
        let first_parameter = classes.parameters.len();
        for edge in network.round(from_hybrid) {
            classes.open_ports.push(port(network.port(edge.node())));
            classes.parameters.push(Parameter::Survival(edge));
        }
        classes.parameters.push(Parameter::Gamma(from_hybrid));
        classes.ring_ports.extend_from_slice(&classes.open_ports[first..]);
        let size = classes.open_ports.len() - first;
        let table = classes.rings.last().map_or(0, |ring| ring.cell(ring.size + 1, 0));
        classes.rings.push(Ring {
            size,
            first: first_parameter,
            table,
            first_port: classes.ring_ports.len() - size,
        });
        Junction { first, size, ring: Some(classes.rings.len() - 1) }
    }

    fn ports(&self, junction: Junction) -> &[Port] {
        &self.classes.open_ports[junction.first..][..junction.size]
    }

    /// The classes whose paths go no higher than this junction, and come up by the port `down`.
    fn meet_at(&mut self, junction: Junction, down: usize) {
        let Port { ends, link: top, .. } = self.ports(junction)[down].clone();
        self.for_each_end(junction, down, |gatherer, pair, ports| {
            let apex = gatherer.factor(junction, NO_LINK, |k| Factor::parting(k, ports, down));
            gatherer.meet(ends.clone(), top, apex, None, pair);
        });
        for earlier in 0..down {
            let Port { ends: other_ends, link: other_top, .. } = self.ports(junction)[earlier].clone();
            if other_ends.is_empty() {
                continue;
            }
            let apex = self.factor(junction, NO_LINK, |k| Factor::through(k, earlier, down));
            // Few long rows cost less than many short ones.
            let (mut long, mut short) = ((ends.clone(), top), (other_ends, other_top));
            if long.0.len() < short.0.len() {
                std::mem::swap(&mut long, &mut short);
            }
            for end in short.0 {
                self.meet(long.0.clone(), long.1, apex, Some((end, short.1)), self.classes.ends[end].pair);
            }
        }
    }

    /// The ways in which a pair can part at a junction, when the other pair is beyond `exit`: the
    /// taxa, and two ports that stand for all those with the same factor.
    fn for_each_end(
        &mut self,
        junction: Junction,
        exit: usize,
        mut visit: impl FnMut(&mut Self, Pair, [usize; 2]),
    ) {
        let k = junction.size;
        let mut offer = |first: Range<usize>, second: Range<usize>| {
            if !first.is_empty() && !second.is_empty() {
                let ports = self.ports(junction);
                let pair = Pair::new(
                    self.outline,
                    self.union(&ports[first.clone()]),
                    self.union(&ports[second.clone()]),
                );
                visit(self, pair, [first.start, second.start]);
            }
        };
        let only = |port: usize| port..port + 1;
        if exit == 0 {
            (1..k).for_each(|i| (i + 1..k).for_each(|j| offer(only(i), only(j))));
            return;
        }
        offer(1..exit, exit + 1..k);
        for j in (1..k).filter(|&j| j != exit) {
            offer(only(0), only(j));
            offer(only(j), if j < exit { 1..j } else { j + 1..k });
        }
    }

    /// The taxa of neighbouring ports. The outline may run either way round a cycle.
    fn union(&self, ports: &[Port]) -> Span {
        let (first, last) = (ports[0].span, ports[ports.len() - 1].span);
        let len = ports.iter().map(|port| port.span.len).sum();
        let onward = ports.get(1).is_none_or(|next| self.outline.follows(first, next.span));
        Span { start: if onward { first.start } else { last.start }, len }
    }

    /// The classes on four ports of one cycle.
    fn within_rings(&mut self) {
        let (rings, all_ports) =
            (std::mem::take(&mut self.classes.rings), std::mem::take(&mut self.classes.ring_ports));
        let ports_of = |number: usize| &all_ports[rings[number].first_port..][..rings[number].size];
        for (number, ring) in rings.iter().enumerate() {
            let ports = ports_of(number);
            // Without the hybrid they are trees, whose internal edge runs between the middle ports.
            for (j, l) in (2..ring.size).flat_map(|j| (j + 1..ring.size - 1).map(move |l| (j, l))) {
                let link = self.link(NO_LINK, Source::Ring(number, Factor::through(ring.size, j, l)));
                let pair = Pair::new(self.outline, self.union(&ports[1..j]), ports[j].span);
                let ends = self.classes.ends.len()..self.classes.ends.len() + 1;
                self.classes.ends.push(End { pair, own: link, link, minors: 0.0 });
                let far = Pair::new(self.outline, ports[l].span, self.union(&ports[l + 1..]));
                self.meet(ends, link, NO_LINK, None, far);
            }
        }
        for (number, ring) in rings.iter().enumerate() {
            let ports = ports_of(number);
            for [j, l, m] in ring.mixtures() {
                self.classes
                    .weights
                    .extend(self.sums.block(self.outline, [0, j, l, m].map(|port| ports[port].span)));
            }
        }
        (self.classes.rings, self.classes.ring_ports) = (rings, all_ports);
    }

    /// Adds the row of classes between `near` ends, all below the link `top`, and the pair `far`. That
    /// parts at the apex itself, or else is the `other` end, which is below a top of its own.
    fn meet(
        &mut self,
        near: Range<usize>,
        top: LinkId,
        apex: LinkId,
        other: Option<(usize, LinkId)>,
        far: Pair,
    ) {
        let Classes { links, ends, steps, rows, weights, minors, row_minors, .. } = &mut *self.classes;
        let (other_link, other_top) = other.map_or((NO_LINK, NO_LINK), |(end, top)| (ends[end].link, top));
        let (first, mut total) = (minors.len(), 0.0);
        weights.resize(first + near.len(), 0.0);
        minors.resize(first + near.len(), 0.0);
        for ((end, major), minor) in
            ends[near.clone()].iter_mut().zip(&mut weights[first..]).zip(&mut minors[first..])
        {
            [*major, *minor] = self.sums.split(self.outline, &end.pair, &far);
            end.minors += *minor;
            total += *minor;
        }
        row_minors.push(total);
        steps.push(Step::Meet(rows.len()));
        rows.push(Row {
            ends: near,
            classes: first..minors.len(),
            other: other.map(|(end, _)| end),
            taken: [apex, other_link],
            above: [top, other_top].map(|top| links[top].parent),
        });
    }

    /// A link for what a junction does to a pair, or else `parent` if it does nothing.
    fn factor(&mut self, junction: Junction, parent: LinkId, factor: impl FnOnce(usize) -> Factor) -> LinkId {
        let factor =
            junction.ring.map(|ring| (ring, factor(junction.size))).filter(|(_, factor)| !factor.is_one());
        factor.map_or(parent, |(ring, factor)| self.link(parent, Source::Ring(ring, factor)))
    }

    fn link(&mut self, parent: LinkId, source: Source) -> LinkId {
        self.classes.links.push(Link { parent, source });
        self.classes.links.len() - 1
    }
}
