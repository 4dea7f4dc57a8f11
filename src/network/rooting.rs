//! Where a root can go, and the rooted network that results.

use super::{HalfEdge, Network, Node, Outline, Rooted, RootedEdge};
use crate::arrange::Arrange;
use crate::quartets::Taxon;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RootingError {
    #[error("the outgroup names {0}, which is not one of the taxa")]
    UnknownTaxon(String),
    #[error("the outgroup is not a clade in this network")]
    NotAClade,
    /// With the taxa below that hybrid.
    #[error(
        "the root cannot go there: it would lie below the hybrid that leads to {}, \
         which would then be its own ancestor", .0.join(", ")
    )]
    BelowHybrid(Vec<String>),
}

/// A rooted form of a network, and the way back to it. Children are sorted by their first taxon.
#[derive(Clone, Debug, PartialEq)]
pub struct Rooting {
    pub rooted: Rooted,
    /// For each rooted edge, the network's edge as seen from the parent's side. The two edges at a
    /// root on an edge are the halves of that one.
    pub edges: Vec<HalfEdge>,
}

impl Network {
    /// Whether no two hybrids point at each other.
    pub fn can_be_rooted(&self) -> bool {
        self.hybrids().all(|hybrid| self.descends(self.port(hybrid)))
    }

    /// Whether no hybrid beyond a cut edge points back at it.
    pub fn descends(&self, cut: HalfEdge) -> bool {
        let entry = self.twin(cut);
        !self.is_hybrid(entry.node()) && self.other_ports(entry).all(|port| self.descends(port))
    }

    /// For each node, a hybrid that it is strictly below, if any.
    fn hybrids_above(&self) -> Vec<Option<Node>> {
        let mut above = vec![None; self.node_bound()];
        for hybrid in self.hybrids() {
            let mut waiting = vec![self.port(hybrid)];
            while let Some(cut) = waiting.pop() {
                let entry = self.twin(cut);
                above[entry.node()] = Some(hybrid);
                for port in self.other_ports(entry) {
                    above[port.node()] = Some(hybrid);
                    waiting.push(port);
                }
            }
        }
        above
    }

    /// Says why the root cannot go on an edge, if it cannot.
    pub fn check_root(&self, edge: HalfEdge) -> Result<(), RootingError> {
        let above = self.hybrids_above();
        match above[edge.node()].or(above[self.across(edge)]) {
            Some(hybrid) => Err(RootingError::BelowHybrid(self.names_beyond(self.port(hybrid)))),
            None => Ok(()),
        }
    }

    /// The edge that parts the outgroup from the rest in the major tree, looking at the outgroup.
    pub fn outgroup_edge(&self, outgroup: &[impl AsRef<str>]) -> Result<HalfEdge, RootingError> {
        let find = |name: &str| self.taxa().find(name).ok_or_else(|| RootingError::UnknownTaxon(name.into()));
        let mut wanted = outgroup.iter().map(|name| find(name.as_ref())).collect::<Result<Vec<_>, _>>()?;
        wanted.sort_unstable();
        wanted.dedup();

        let outline = Outline::of(self);
        let beyond = |port: &HalfEdge| outline.taxa(outline.span(*port));
        let is_outgroup = |ports: &[HalfEdge]| {
            ports.iter().map(|port| beyond(port).len()).sum::<usize>() == wanted.len()
                && ports.iter().flat_map(beyond).all(|taxon| wanted.binary_search(taxon).is_ok())
        };
        let cuts = self.edges().filter(|&edge| !self.in_cycle(edge)).flat_map(|edge| [edge, self.twin(edge)]);
        let mut places: Vec<HalfEdge> = cuts.filter(|&cut| is_outgroup(&[cut])).collect();
        for cycle in self.cycles() {
            // The major tree runs from port 1 round to port 0. The hybrid's own side is no outgroup.
            for (last, &edge) in cycle.edges.iter().enumerate().skip(1) {
                let rest = [&cycle.ports[last + 1..], &cycle.ports[..1]].concat();
                if is_outgroup(&cycle.ports[1..=last]) {
                    places.push(self.twin(edge));
                } else if rest.len() > 1 && is_outgroup(&rest) {
                    places.push(edge);
                }
            }
        }
        let first = *places.first().ok_or(RootingError::NotAClade)?;
        let place = places.into_iter().find(|&place| self.check_root(place).is_ok()).unwrap_or(first);
        self.check_root(place).map(|()| place)
    }

    /// Rooted in the middle of an edge.
    pub fn root_on(&self, edge: HalfEdge) -> Result<Rooting, RootingError> {
        self.check_root(edge)?;
        let mut rooting = self.descend(vec![edge, self.twin(edge)]);
        for edge in rooting.rooted.edges.iter_mut().filter(|edge| edge.parent == 0) {
            edge.length = edge.length.map(|length| length / 2.0);
        }
        Ok(rooting)
    }

    /// Rooted on the outgroup or, if there is none or it cannot be, anywhere; and why it cannot be.
    pub fn root_if_possible(&self, outgroup: &[String]) -> (Rooted, Option<RootingError>) {
        let attempt = || self.root_on(self.outgroup_edge(outgroup)?);
        match (!outgroup.is_empty()).then(attempt) {
            Some(Ok(rooting)) => (rooting.rooted, None),
            refused => (self.root_anywhere().rooted, refused.and_then(Result::err)),
        }
    }

    /// Hung from a node with three children, as Newick spells a network that has no root.
    pub fn root_anywhere(&self) -> Rooting {
        let beside_leaves = self.taxa().iter().map(|taxon| self.across(self.leaf_edge(taxon)));
        self.hung_from(beside_leaves.chain(self.nodes())).next().unwrap_or_else(|| self.descend(vec![]))
    }

    /// Hung from each node that can be the root.
    pub fn rootings(&self) -> impl Iterator<Item = Rooting> {
        self.hung_from(self.nodes())
    }

    fn hung_from(&self, nodes: impl Iterator<Item = Node>) -> impl Iterator<Item = Rooting> {
        let above = self.hybrids_above();
        let roots = nodes.filter(move |&node| {
            above[node].is_none() && !self.is_hybrid(node) && self.taxon(node).is_none()
        });
        roots.map(|root| self.descend(self.half_edges(root).collect()))
    }

    fn descend(&self, mut from_root: Vec<HalfEdge>) -> Rooting {
        let mut first_taxa = vec![None; self.node_bound()];
        let mut rooting =
            Rooting { rooted: Rooted { names: vec![String::new()], edges: vec![] }, edges: vec![] };
        let mut numbers = vec![None; self.node_bound()];
        let mut hybrids = 0;
        from_root.arrange_by_key(|&edge| self.child_order(edge, &mut first_taxa));
        let mut waiting: Vec<(usize, HalfEdge)> = from_root.into_iter().rev().map(|edge| (0, edge)).collect();
        while let Some((parent, edge)) = waiting.pop() {
            let (node, names) = (self.across(edge), &mut rooting.rooted.names);
            let child = *numbers[node].get_or_insert(names.len());
            if child == names.len() {
                names.push(match self.taxon(node) {
                    Some(taxon) => self.taxa().name(taxon).to_owned(),
                    None if self.is_hybrid(node) => {
                        hybrids += 1;
                        format!("H{hybrids}")
                    }
                    None => String::new(),
                });
                let mut onward: Vec<HalfEdge> = self.edges_below(edge).collect();
                onward.arrange_by_key(|&edge| self.child_order(edge, &mut first_taxa));
                waiting.extend(onward.into_iter().rev().map(|edge| (child, edge)));
            }
            let gamma = self.gamma(edge).filter(|_| self.is_parent(self.twin(edge)));
            rooting.rooted.edges.push(RootedEdge { parent, child, length: self.length(edge), gamma });
            rooting.edges.push(edge);
        }
        rooting
    }

    /// The edges that lead down from the node that `edge` leads down to.
    fn edges_below(&self, edge: HalfEdge) -> impl Iterator<Item = HalfEdge> {
        let entry = self.twin(edge);
        self.half_edges(entry.node()).filter(move |&next| next != entry && !self.is_parent(next))
    }

    /// Sorts children by their first taxon, with minor hybrid edges last.
    fn child_order(&self, edge: HalfEdge, first_taxa: &mut [Option<(bool, Taxon)>]) -> (bool, Taxon) {
        let (entry, node) = (self.twin(edge), self.across(edge));
        if first_taxa[node].is_none() {
            let below = self.edges_below(edge).map(|next| self.child_order(next, first_taxa)).min();
            first_taxa[node] = below.or(self.taxon(node).map(|taxon| (false, taxon)));
        }
        let (only_minor, first) = first_taxa[node].unwrap_or_default();
        (only_minor || self.is_parent(entry) && self.parents(node)[0] == entry, first)
    }
}
