//! Where a root can go, and the rooted network that results.
//!
//! A root gives every edge a direction, away from it. The hybrid edges have theirs already, so the root cannot
//! lie below a hybrid, and some networks have no place for it at all. The paper's search rejects those (S1 Text,
//! "Heuristic search in the space of networks"). The check takes one pass over the network, and one more each
//! time that the root it tries turns out to be below a hybrid.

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
    /// The root would be below a hybrid. The names are of the taxa below that hybrid.
    BelowHybrid(Vec<String>),
}

/// Up to four names in full, or else the first two and a count.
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

    /// Every edge, seen from its upper end under some root, and listed after all the edges that lead down to
    /// it. `None` if there is no place for a root.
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

    /// Lists in `edges` those below a root, breadth first. The error is a hybrid that is met from below, which
    /// shows that this root is wrong. Otherwise the result is whether every edge was reached just once. If not,
    /// no root will do. `arrivals` is room to count how often each node is reached.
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
                // The walk goes on below a hybrid only once it has come by both parents.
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

    /// Whether what is beyond an edge can lie below it. It cannot if the way onward meets a hybrid from below,
    /// for then the root must be on that side.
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

    /// The edge on which to root the network for an outgroup. It parts the outgroup from the other taxa in the
    /// major tree, and the outgroup is beyond it.
    pub fn outgroup_edge(&self, outgroup: &[impl AsRef<str>]) -> Result<HalfEdge, RootingError> {
        #[derive(Clone, Copy, Default, PartialEq)]
        struct Count {
            outgroup: usize,
            others: usize,
        }
        // For each node, how many taxa of each kind are below it in the major tree, under an arbitrary root.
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
        // A chain of edges may all make the same split. A cut edge is preferred, so as to leave the cycles whole.
        places.sort_by_cached_key(|&place| self.in_cycle(place));
        let first = *places.first().ok_or(RootingError::NotAClade)?;
        match places.into_iter().find(|&place| self.check_root(place).is_ok()) {
            Some(place) => Ok(place),
            // None will do, so say what is wrong with the first.
            None => self.check_root(first).map(|()| first),
        }
    }

    /// Rooted in the middle of an edge.
    pub fn root_on(&self, edge: HalfEdge) -> Result<Rooting, RootingError> {
        self.check_root(edge)?;
        let mut rooting = self.rooted_above(vec![edge, self.twin(edge)]);
        for edge in rooting.rooted.edges.iter_mut().filter(|edge| edge.parent == 0) {
            edge.length = edge.length.map(|length| length / 2.0);
        }
        Ok(rooting)
    }

    /// The network rooted on the outgroup. If there is none, or the root cannot go there, it is rooted
    /// anywhere instead, and in the second case the reason comes with it.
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
        self.hung_from(beside_leaves.chain(self.nodes())).next().unwrap_or_else(|| self.rooted_above(vec![]))
    }

    /// Hung from each node that can be the root.
    pub fn rootings(&self) -> impl Iterator<Item = Rooting> {
        self.hung_from(self.nodes())
    }

    fn hung_from(&self, nodes: impl Iterator<Item = Node>) -> impl Iterator<Item = Rooting> {
        let above = self.hybrids_above();
        let roots = nodes.filter(move |&node| above[node].is_none() && self.taxon(node).is_none());
        roots.map(|root| self.rooted_above(self.half_edges(root).collect()))
    }

    /// Builds the rooted network whose root has these edges below it. Its nodes are numbered in preorder, and
    /// its hybrids are tagged `H1`, `H2`, … as they are met.
    fn rooted_above(&self, mut from_root: Vec<HalfEdge>) -> Rooting {
        let mut known_orders = vec![None; self.node_bound()];
        let mut rooting =
            Rooting { rooted: Rooted { names: vec![String::new()], edges: vec![] }, edges: vec![] };
        // For each of this network's nodes, its number in the rooted one, once it has been met.
        let mut numbers = vec![None; self.node_bound()];
        let mut hybrids = 0;
        from_root.sort_by_cached_key(|&edge| self.child_order(edge, &mut known_orders));
        let mut waiting: Vec<(usize, HalfEdge)> = from_root.into_iter().rev().map(|edge| (0, edge)).collect();
        while let Some((parent, edge)) = waiting.pop() {
            let (node, names) = (self.across(edge), &mut rooting.rooted.names);
            let child = *numbers[node].get_or_insert(names.len());
            // A hybrid is met twice, and what is below it is added only the first time.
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
                onward.sort_by_cached_key(|&edge| self.child_order(edge, &mut known_orders));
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

    /// The key by which the child below `edge` is sorted. `known_orders` caches each node's.
    fn child_order(&self, edge: HalfEdge, known_orders: &mut [Option<ChildOrder>]) -> ChildOrder {
        let (entry, node) = (self.twin(edge), self.across(edge));
        if known_orders[node].is_none() {
            let below = self.edges_below(edge).map(|next| self.child_order(next, known_orders)).min();
            let of_leaf = self.taxon(node).map(|first_taxon| ChildOrder { is_minor: false, first_taxon });
            known_orders[node] = below.or(of_leaf);
        }
        let order = known_orders[node].unwrap_or_default();
        let is_minor = order.is_minor || self.is_parent(entry) && self.minor_edge(node) == entry;
        ChildOrder { is_minor, ..order }
    }
}

/// The order of a node's children. It does not depend on how nodes are numbered, so neither does the Newick.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct ChildOrder {
    /// Whether every way down to a taxon takes a minor edge. Such children come last.
    is_minor: bool,
    first_taxon: Taxon,
}
