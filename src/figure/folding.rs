//! Collapses the clades that no gene flow touches, so that the hybrids of a large network are seen at once.

use super::{Clade, Splits, Style};
use crate::network::{HalfEdge, Network};

/// A network of more taxa than this is folded, and drawn in rows, until the user says otherwise.
pub const LARGE: usize = 60;
/// A smaller clade takes little room, and says more with its names.
const LEAST_FOLDED: usize = 3;

impl Style {
    pub fn is_folded(&self, network: &Network) -> bool {
        network.h() > 0 && self.folds.unwrap_or(network.taxa().len() > LARGE)
    }

    /// With the largest clades collapsed that hold no cycle, no root and none of the taxa that are to be `seen`. Even the
    /// user's own clades open to show those.
    pub fn showing(&self, network: &Network, root: Option<HalfEdge>, seen: &[String]) -> Self {
        let mut style = self.clone();
        for clade in &mut style.clades {
            clade.is_collapsed &= !seen.iter().any(|name| clade.taxa.contains(name));
        }
        if !self.is_folded(network) {
            return style;
        }
        let splits = Splits::of(network);
        let mut plain = PlainClades { network, root, seen, known: vec![None; 3 * network.node_bound()] };
        for stem in network.edges().flat_map(|edge| [edge, network.twin(edge)]) {
            if splits.beyond(stem).len() >= LEAST_FOLDED && plain.is_largest(stem) {
                let clade = style.clade(&splits.names_beyond(stem));
                let name = match clade.name.trim() {
                    "" => format!("{} …", self.tip_name(&clade.taxa[0])),
                    name => name.into(),
                };
                style.set_clade(Clade { name, is_collapsed: true, ..clade });
            }
        }
        style
    }
}

struct PlainClades<'a> {
    network: &'a Network,
    root: Option<HalfEdge>,
    seen: &'a [String],
    /// For each half-edge, whether the clade beyond it is plain, once that has been worked out.
    known: Vec<Option<bool>>,
}

impl PlainClades<'_> {
    fn is_plain(&mut self, stem: HalfEdge) -> bool {
        if let Some(known) = self.known[stem.index()] {
            return known;
        }
        let (network, root) = (self.network, self.root.map(|root| self.network.edge(root)));
        let is_plain = match network.taxon(network.across(stem)) {
            _ if network.in_cycle(stem) => false,
            Some(taxon) => !self.seen.iter().any(|name| name == network.taxa().name(taxon)),
            None => (network.siblings(network.twin(stem)).into_iter())
                .all(|next| Some(network.edge(next)) != root && self.is_plain(next)),
        };
        *self.known[stem.index()].insert(is_plain)
    }

    fn is_largest(&mut self, stem: HalfEdge) -> bool {
        let network = self.network;
        let mut entries = network.half_edges(stem.node()).filter(|&half| half != stem);
        self.is_plain(stem) && !entries.any(|half| self.is_plain(network.twin(half)))
    }
}

#[cfg(test)]
mod tests {
    use crate::figure::{Options, Scene, Style};
    use crate::network::Network;

    fn tips(outgroup: &str, seen: &[String]) -> Vec<String> {
        let network: Network =
            "(((((A,B),(C,D)),(H)#H1),((E,#H1:::0.3),F)),((P,Q),R),((X,Y),(Z,W)));".parse().unwrap();
        let root = network.outgroup_edge(&[outgroup]).ok();
        let style = Style { folds: Some(true), ..Style::default() }.showing(&network, root, seen);
        let scene = Scene::of(&network, &Options { root, style, has_key: false, ..Options::default() });
        let mut tips: Vec<String> = scene.labels.into_iter().map(|label| label.text).collect();
        tips.retain(|text| !text.starts_with("0."));
        tips.sort();
        tips
    }

    #[test]
    fn clades_fold_unless_they_hold_a_cycle_the_root_or_a_sought_taxon() {
        assert_eq!(tips("R", &[]), ["A … (4 taxa)", "E", "F", "H", "P", "Q", "R", "W … (4 taxa)"]);
        assert_eq!(tips("F", &["C".into()]), ["A", "B", "C", "D", "E", "F", "H", "P … (7 taxa)"]);
    }
}
