//! A rooted network of any shape: what Newick spells, and what genes are simulated in.

/// Node 0 is the root. Nothing else is promised of one that came from a file;
/// [`Network::from_rooted`](super::Network::from_rooted) checks it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rooted {
    /// For each node: a leaf's taxon, a hybrid's tag (such as `H1`), or nothing.
    pub names: Vec<String>,
    /// A node's children are in the order of these.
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
    /// For each node, the edges to its children.
    pub fn child_edges(&self) -> Vec<Vec<usize>> {
        self.edges_by(|edge| edge.parent)
    }

    /// For each node, the edges from its parents.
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

    /// The nodes with each after all its parents, or `None` if one is its own ancestor.
    pub fn top_down(&self) -> Option<Vec<usize>> {
        let children = self.child_edges();
        let mut waiting: Vec<usize> = self.parent_edges().iter().map(Vec::len).collect();
        let mut ready: Vec<usize> = (0..waiting.len()).filter(|&node| waiting[node] == 0).collect();
        let mut order = Vec::with_capacity(waiting.len());
        while let Some(node) = ready.pop() {
            order.push(node);
            for &edge in children[node].iter().rev() {
                let child = self.edges[edge].child;
                waiting[child] -= 1;
                if waiting[child] == 0 {
                    ready.push(child);
                }
            }
        }
        (order.len() == waiting.len()).then_some(order)
    }
}
