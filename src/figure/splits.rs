//! The taxa on each side of the edges of the major tree.

use crate::network::{HalfEdge, Network};
use crate::quartets::Taxon;

#[derive(Clone, Debug)]
pub struct Splits<'a> {
    network: &'a Network,
    /// For each half-edge, the sorted taxa beyond it. A minor edge has none.
    beyond: Vec<Option<Vec<Taxon>>>,
}

impl<'a> Splits<'a> {
    pub fn of(network: &'a Network) -> Self {
        let mut splits = Self { network, beyond: vec![None; 3 * network.node_bound()] };
        splits.halves().for_each(|half| splits.gather(half));
        splits
    }

    fn halves(&self) -> impl Iterator<Item = HalfEdge> + use<'a> {
        let network = self.network;
        network.edges().flat_map(|edge| [edge, network.twin(edge)])
    }

    fn gather(&mut self, half: HalfEdge) {
        let (network, entry) = (self.network, self.network.twin(half));
        if self.beyond[half.index()].is_some() || network.is_minor(half) {
            return;
        }
        let mut taxa: Vec<Taxon> = network.taxon(entry.node()).into_iter().collect();
        for next in network.half_edges(entry.node()).filter(|&next| next != entry) {
            self.gather(next);
            taxa.extend(self.beyond(next));
        }
        // This sort only merges the two sides, which are in order already.
        taxa.sort();
        self.beyond[half.index()] = Some(taxa);
    }

    pub fn beyond(&self, half: HalfEdge) -> &[Taxon] {
        self.beyond[half.index()].as_deref().unwrap_or_default()
    }

    pub fn names_beyond(&self, half: HalfEdge) -> Vec<String> {
        self.beyond(half).iter().map(|&taxon| self.network.taxa().name(taxon).to_owned()).collect()
    }

    /// The edge seen from the side with more taxa.
    pub fn toward_fewer(&self, edge: HalfEdge) -> HalfEdge {
        let twin = self.network.twin(edge);
        std::cmp::min_by_key(edge, twin, |&half| (self.beyond(half).len(), self.beyond(half).first()))
    }

    /// The edge seen from the side of the root, which looks at the outgroup; or else from that with more
    /// taxa.
    pub fn toward_clade(&self, edge: HalfEdge, root: Option<HalfEdge>) -> HalfEdge {
        let (fewer, outgroup) = (self.toward_fewer(edge), root.map_or(&[][..], |root| self.beyond(root)));
        let shared = self.beyond(fewer).iter().filter(|taxon| outgroup.contains(taxon)).count();
        if shared == 0 || shared == self.beyond(fewer).len() { fewer } else { self.network.twin(fewer) }
    }

    /// An edge with just these taxa beyond it: a cut edge, if there is a choice.
    pub fn find(&self, names: &[String]) -> Option<HalfEdge> {
        let mut taxa: Vec<Taxon> =
            names.iter().map(|name| self.network.taxa().find(name)).collect::<Option<_>>()?;
        taxa.sort_unstable();
        let matches = self.halves().filter(|&half| !taxa.is_empty() && self.beyond(half) == taxa);
        matches.min_by_key(|&half| self.network.in_cycle(half))
    }

    /// An edge in words, such as "the edge to A, B".
    pub fn describe(&self, edge: HalfEdge) -> String {
        let network = self.network;
        let clade = |half: HalfEdge| match &network.names_beyond(half)[..] {
            names @ [first, _, _, .., last] => format!("the {} taxa {first} … {last}", names.len()),
            names => names.join(", "),
        };
        let ends = [edge, network.twin(edge)];
        if let Some(parent) = ends.into_iter().find(|&half| network.is_parent(half)) {
            let kind = if network.is_minor(edge) { "minor" } else { "major" };
            let below = network.child_edge(parent.node());
            // Stacked hybrids have the same taxa below them.
            let stacked = std::iter::successors(Some(below), |&below| {
                network.is_hybrid_edge(below).then(|| network.child_edge(network.across(below)))
            });
            let between = "the hybrid above ".repeat(stacked.count() - 1);
            return format!("the {kind} hybrid edge into {between}{}", clade(below));
        }
        let half = self.toward_fewer(edge);
        let kind = match network.in_cycle(edge) {
            true if self.beyond(half).is_empty() => "edge to the donor of",
            true => "cycle's edge toward",
            false => "edge to",
        };
        format!("the {kind} {}", clade(half))
    }

    /// Of the places where a root can go, the one that parts the taxa most evenly.
    pub fn balanced_root(&self) -> Option<HalfEdge> {
        let mut places: Vec<HalfEdge> = self.network.edges().map(|edge| self.toward_fewer(edge)).collect();
        places.sort_by_cached_key(|&half| {
            (self.network.in_cycle(half), std::cmp::Reverse(self.beyond(half).len()), self.beyond(half))
        });
        places.into_iter().find(|&place| self.network.check_root(place).is_ok())
    }
}
