//! Quartet CFs from first principles, sharing no formula with the model: slow, and for any network.

use crate::network::Rooted;

/// Follows four lineages up the rooted network, through every choice of parents. The first two to
/// coalesce decide the quartet; if none have by the root, the three are equally likely.
pub fn cfs(network: &Rooted, rho: f64, names: [&str; 4]) -> [f64; 3] {
    let children = network.child_edges();
    let is_leaf = |node: usize, name: &str| children[node].is_empty() && network.names[node] == name;
    let leaves = names.map(|name| (0..children.len()).find(|&node| is_leaf(node, name)).unwrap());
    let climb = Climb { network, rho, parents: network.parent_edges(), order: network.top_down().unwrap() };
    climb.from(leaves)
}

struct Climb<'a> {
    network: &'a Rooted,
    rho: f64,
    parents: Vec<Vec<usize>>,
    order: Vec<usize>,
}

impl Climb<'_> {
    fn from(&self, places: [usize; 4]) -> [f64; 3] {
        let lowest = *self.order.iter().rfind(|node| places.contains(node)).unwrap();
        let parents = &self.parents[lowest];
        if parents.is_empty() {
            return [1.0 / 3.0; 3];
        }
        let here: Vec<usize> = (0..4).filter(|&lineage| places[lineage] == lowest).collect();
        let mut cfs = [0.0; 3];
        for choice in 0..parents.len().pow(here.len() as u32) {
            let route = |nth: usize| choice >> nth & 1;
            let (mut chance, mut next) = (1.0, places);
            for (nth, &lineage) in here.iter().enumerate() {
                let edge = self.network.edges[parents[route(nth)]];
                // A Pólya urn: those that have chosen draw the next one after them.
                let (gamma, ahead) =
                    (edge.gamma.unwrap_or(1.0), (0..nth).filter(|&other| route(other) == route(nth)));
                chance *= match nth {
                    0 => gamma,
                    _ => {
                        (self.rho * ahead.count() as f64 + (1.0 - self.rho) * gamma)
                            / (self.rho * nth as f64 + 1.0 - self.rho)
                    }
                };
                next[lineage] = edge.parent;
            }
            for (side, &edge) in parents.iter().enumerate() {
                let all = (0..here.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
                let pairs: Vec<_> =
                    all.filter(|&(first, second)| route(first) == side && route(second) == side).collect();
                let none = (-(pairs.len() as f64) * self.network.edges[edge].length.unwrap_or(0.0)).exp();
                for &(first, second) in &pairs {
                    let quartet = match (here[first], here[second]) {
                        (0, 1) | (2, 3) => 0,
                        (0, 2) | (1, 3) => 1,
                        _ => 2,
                    };
                    cfs[quartet] += chance * (1.0 - none) / pairs.len() as f64;
                }
                chance *= none;
            }
            cfs.iter_mut().zip(self.from(next)).for_each(|(cf, above)| *cf += chance * above);
        }
        cfs
    }
}
