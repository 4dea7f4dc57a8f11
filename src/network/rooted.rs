//! A rooted network of any shape: what Newick spells, and what genes are simulated in.

/// A directed graph whose nodes may have any number of edges. Node 0 is the root. Nothing else is promised of
/// one that came from a file: [`Network::from_rooted`](super::Network::from_rooted) checks it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rooted {
    /// For each node: a leaf's taxon, a hybrid's tag (such as `H1`), or nothing.
    pub names: Vec<String>,
    /// The edges from one node are in the order of its children, from left to right.
    pub edges: Vec<RootedEdge>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RootedEdge {
    pub parent: usize,
    pub child: usize,
    /// In coalescent units.
    pub length: Option<f64>,
    /// The share of the child's genes that come by this edge, if the child is a hybrid.
    pub gamma: Option<f64>,
}

impl Rooted {
    /// For each node, the places in `edges` of the edges to its children.
    pub fn child_edges(&self) -> Vec<Vec<usize>> {
        self.edges_by(|edge| edge.parent)
    }

    /// For each node, the places in `edges` of the edges from its parents.
    pub fn parent_edges(&self) -> Vec<Vec<usize>> {
        self.edges_by(|edge| edge.child)
    }

    fn edges_by(&self, node: impl Fn(&RootedEdge) -> usize) -> Vec<Vec<usize>> {
        let mut lists = vec![Vec::new(); self.names.len()];
        for (index, edge) in self.edges.iter().enumerate() {
            lists[node(edge)].push(index);
        }
        lists
    }

    /// The nodes in topological order, each after all its parents, or `None` if one is its own ancestor.
    pub fn top_down(&self) -> Option<Vec<usize>> {
        let children = self.child_edges();
        let mut parents_left: Vec<usize> = self.parent_edges().iter().map(Vec::len).collect();
        let mut ready: Vec<usize> = (0..parents_left.len()).filter(|&node| parents_left[node] == 0).collect();
        let mut order = Vec::with_capacity(parents_left.len());
        while let Some(node) = ready.pop() {
            order.push(node);
            for &edge in children[node].iter().rev() {
                let child = self.edges[edge].child;
                parents_left[child] -= 1;
                if parents_left[child] == 0 {
                    ready.push(child);
                }
            }
        }
        (order.len() == parents_left.len()).then_some(order)
    }
}
