//! Where a root can go, and the rooted network that results.

use super::{HalfEdge, Network, Node, Rooted, RootedEdge};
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
         which would then be its own ancestor", a_few(.0)
    )]
    BelowHybrid(Vec<String>),
}

fn a_few(names: &[String]) -> String {
    match names {
        [first, second, _, _, _, ..] => format!("{first}, {second} and {} more", names.len() - 2),
        _ => names.join(", "),
    }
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
    /// Whether the network is a possible history: whether some root gives every edge a direction that
    /// the hybrid edges agree with, and makes no node its own ancestor.
    pub fn can_be_rooted(&self) -> bool {
        self.top_down().is_some()
    }

    /// Every edge as seen from above, under some root, and after all the edges that lead to it.
    pub fn top_down(&self) -> Option<Vec<HalfEdge>> {
        let (mut edges, mut arrivals) =
            (Vec::with_capacity(2 * self.node_bound()), vec![0; self.node_bound()]);
        let mut root = self.nodes().next()?;
        for _ in 0..self.node_bound() {
            match self.walk_down(root, &mut edges, &mut arrivals) {
                // The root must be above this hybrid.
                Err(hybrid) => root = self.across(self.major_edge(hybrid)),
                Ok(is_sound) => return is_sound.then_some(edges),
            }
        }
        None
    }

    /// Lists the edges below a root, and says whether that is all of them, each once. Fails with a
    /// hybrid that is met from below.
    fn walk_down(&self, root: Node, edges: &mut Vec<HalfEdge>, arrivals: &mut [u8]) -> Result<bool, Node> {
        if self.is_hybrid(root) {
            return Err(root);
        }
        arrivals.fill(0);
        arrivals[root] = 1;
        edges.clear();
        edges.extend(self.half_edges(root));
        let mut next = 0;
        while let Some(&edge) = edges.get(next) {
            next += 1;
            let (entry, node) = (self.twin(edge), self.across(edge));
            arrivals[node] += 1;
            if self.is_parent(entry) {
                edges.extend((arrivals[node] == 2).then(|| self.child_edge(node)));
            } else if self.taxon(node).is_none() {
                if self.is_hybrid(node) {
                    return Err(node);
                } else if arrivals[node] > 1 {
                    return Ok(false);
                }
                edges.extend(self.siblings(entry));
            }
        }
        Ok(2 * edges.len() == self.half_edge_count())
    }

    /// Whether what is beyond an edge can lie below it: whether no hybrid there points back at it.
    pub fn descends(&self, edge: HalfEdge) -> bool {
        let entry = self.twin(edge);
        self.is_hybrid_edge(edge)
            || self.taxon(entry.node()).is_some()
            || !self.is_hybrid(entry.node())
                && self.siblings(entry).into_iter().all(|onward| self.descends(onward))
    }

    /// For each node, the nearest hybrid that it is or that it is below, if any.
    fn hybrids_above(&self) -> Vec<Option<Node>> {
        let mut above = vec![None; self.node_bound()];
        for edge in self.top_down().unwrap_or_default() {
            let child = self.across(edge);
            above[child] = if self.is_hybrid(child) { Some(child) } else { above[edge.node()] };
        }
        above
    }

    /// Says why the root cannot go on an edge, if it cannot.
    pub fn check_root(&self, edge: HalfEdge) -> Result<(), RootingError> {
        let origin = if self.is_parent(edge) { self.across(edge) } else { edge.node() };
        match self.hybrids_above()[origin] {
            Some(hybrid) => Err(RootingError::BelowHybrid(self.names_beyond(self.child_edge(hybrid)))),
            None => Ok(()),
        }
    }

    /// The edge that parts the outgroup from the rest in the major tree, looking at the outgroup.
    pub fn outgroup_edge(&self, outgroup: &[impl AsRef<str>]) -> Result<HalfEdge, RootingError> {
        #[derive(Clone, Copy, Default, PartialEq)]
        struct Count {
            outgroup: usize,
            others: usize,
        }
        let mut below = vec![Count::default(); self.node_bound()];
        self.taxa()
            .iter()
            .for_each(|taxon| below[usize::from(taxon)].others = self.is_attached(taxon).into());
        for name in outgroup.iter().map(AsRef::as_ref) {
            let taxon = self.taxa().find(name).ok_or_else(|| RootingError::UnknownTaxon(name.into()))?;
            below[usize::from(taxon)] = Count { outgroup: 1, others: 0 };
        }
        let only_outgroup = Count { outgroup: below.iter().map(|count| count.outgroup).sum(), others: 0 };
        let only_others = Count { outgroup: 0, others: below.iter().map(|count| count.others).sum() };

        let mut places = Vec::new();
        for edge in self.top_down().unwrap_or_default().into_iter().rev().filter(|&edge| !self.is_minor(edge))
        {
            let clade = below[self.across(edge)];
            below[edge.node()].outgroup += clade.outgroup;
            below[edge.node()].others += clade.others;
            // A hybrid's own clade is no outgroup, though its major edge parts it from the rest.
            if clade == only_outgroup && !self.is_hybrid_edge(edge) {
                places.push(edge);
            } else if clade == only_others {
                places.push(self.twin(edge));
            }
        }
        places.sort_by_cached_key(|&place| self.in_cycle(place));
        let first = *places.first().ok_or(RootingError::NotAClade)?;
        let place = places.into_iter().find(|&place| self.check_root(place).is_ok());
        place.map_or_else(|| self.check_root(first).map(|()| first), Ok)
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
        let roots = nodes.filter(move |&node| above[node].is_none() && self.taxon(node).is_none());
        roots.map(|root| self.descend(self.half_edges(root).collect()))
    }

    fn descend(&self, mut from_root: Vec<HalfEdge>) -> Rooting {
        let mut first_taxa = vec![None; self.node_bound()];
        let mut rooting =
            Rooting { rooted: Rooted { names: vec![String::new()], edges: vec![] }, edges: vec![] };
        let mut numbers = vec![None; self.node_bound()];
        let mut hybrids = 0;
        from_root.sort_by_cached_key(|&edge| self.child_order(edge, &mut first_taxa));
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
                onward.sort_by_cached_key(|&edge| self.child_order(edge, &mut first_taxa));
                waiting.extend(onward.into_iter().rev().map(|edge| (child, edge)));
            }
            let gamma = self.gamma(edge).filter(|_| self.is_parent(self.twin(edge)));
            rooting.rooted.edges.push(RootedEdge { parent, child, length: self.length(edge), gamma });
            rooting.edges.push(edge);
        }
        rooting
    }

    /// The edges that lead down from the node that `edge` leads down to.
    pub fn edges_below(&self, edge: HalfEdge) -> impl Iterator<Item = HalfEdge> {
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
        (only_minor || self.is_parent(entry) && self.minor_edge(node) == entry, first)
    }
}
