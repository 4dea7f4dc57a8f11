//! What a sentence calls a group of taxa.

use crate::network::Network;

/// A group of more taxa is named by two of them.
const MOST_NAMES: usize = 4;

/// Names the clades of one network by the order in which it is drawn.
pub struct Namer {
    tips: Vec<String>,
    outgroup: Vec<String>,
}

impl Namer {
    pub fn new(network: &Network, outgroup: &[String]) -> Self {
        let rooted = network.major_tree().root_if_possible(outgroup).0;
        let (children, mut tips, mut waiting) = (rooted.child_edges(), Vec::new(), vec![0]);
        while let Some(node) = waiting.pop() {
            tips.extend(children[node].is_empty().then(|| rooted.names[node].clone()));
            waiting.extend(children[node].iter().rev().map(|&edge| rooted.edges[edge].child));
        }
        Self { tips, outgroup: outgroup.to_vec() }
    }

    /// The lineage that leads to some taxa. Taxa that lie round the root are named by those that they leave out. With no
    /// outgroup, those are taken to be the greater part.
    pub fn lineage(&self, taxa: &[String]) -> String {
        let others: Vec<String> = self.tips.iter().filter(|name| !taxa.contains(name)).cloned().collect();
        let holds_root = match self.outgroup[..] {
            [] => taxa.len() > others.len().max(2),
            _ => self.reach_across_root(taxa),
        };
        match taxa {
            [name] => name.clone(),
            _ if holds_root && !others.is_empty() => format!("a lineage outside {}", self.clade(&others)),
            [first, second] => format!("the ancestor of {first} and {second}"),
            _ => format!("the ancestor of {}", self.clade(taxa)),
        }
    }

    pub fn clade(&self, taxa: &[String]) -> String {
        let names: Vec<&str> =
            self.tips.iter().filter(|name| taxa.contains(name)).map(String::as_str).collect();
        match (&names[..], self.ends(taxa)) {
            (_, Some([first, last])) => format!("the clade from {first} to {last} ({} taxa)", names.len()),
            ([], _) => String::new(),
            (&[name], _) => name.into(),
            ([first, .., last], _) if names.len() > MOST_NAMES => {
                format!("the group of {} taxa with {first} and {last}", names.len())
            }
            ([others @ .., last], _) => format!("{} and {last}", others.join(", ")),
        }
    }

    /// The first and the last of some taxa, if they are too many to list and stand together.
    pub fn ends(&self, taxa: &[String]) -> Option<[&str; 2]> {
        let first =
            self.tips.iter().position(|name| taxa.contains(name)).filter(|_| taxa.len() > MOST_NAMES)?;
        let run = self.tips.get(first..first + taxa.len())?;
        run.iter().all(|name| taxa.contains(name)).then(|| [&*run[0], &*run[taxa.len() - 1]])
    }

    /// Whether these are all the taxa, or reach across the root, and so are no clade to name.
    pub fn is_everything(&self, taxa: &[String]) -> bool {
        taxa.len() == self.tips.len() || self.reach_across_root(taxa)
    }

    /// Whether some of these are in the outgroup, and some are not.
    fn reach_across_root(&self, taxa: &[String]) -> bool {
        let in_outgroup = taxa.iter().filter(|name| self.outgroup.contains(name)).count();
        (1..taxa.len()).contains(&in_outgroup)
    }
}
