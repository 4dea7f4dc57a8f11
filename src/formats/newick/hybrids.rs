//! Joins the clades that carry one hybrid's tag, such as `#H1`, into one node.
//!
//! The subtree may stand at either mention. PhyloNet puts a name before the tag, BEAST's packages
//! may leave out the `H`, and a leaf can itself be the hybrid. Hybrid-Lambda writes `h1#0.7` at both
//! mentions, where 0.7 is the γ of the first.

use std::collections::{BTreeMap, BTreeSet};

use super::Clade;
use crate::formats::cursor::SyntaxError;
use crate::formats::foreign;
use crate::network::{Rooted, RootedEdge};

/// What stands before the `#`.
fn name<'c>(clade: &'c Clade) -> &'c str {
    clade.label[..clade.hash.unwrap_or(clade.label.len())].trim_end()
}

/// The number in Hybrid-Lambda's `h1#0.7`.
fn lambda_gamma(clade: &Clade) -> Option<f64> {
    let tag = &clade.label[clade.hash? + 1..];
    tag.parse()
        .ok()
        .filter(|gamma| tag.contains('.') && (0.0..=1.0).contains(gamma) && !name(clade).is_empty())
}

/// For each hybrid's tag, the places of the clades that mention it. A `#` does not always make a tag: leaves
/// such as `A#1` and `B#1` only have one in their names.
fn mentions<'c>(clades: &'c [Clade]) -> BTreeMap<&'c str, Vec<usize>> {
    let mut mentions: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (index, clade) in clades.iter().enumerate() {
        if let Some(hash) = clade.hash {
            let tag = if lambda_gamma(clade).is_some() { name(clade) } else { &clade.label[hash + 1..] };
            mentions.entry(tag).or_default().push(index);
        }
    }
    mentions.retain(|_, indices| {
        let mut group = indices.iter().map(|&index| &clades[index]);
        group.clone().any(|clade| name(clade).is_empty() || !clade.is_leaf)
            || indices.len() > 1 && group.all(|clade| clade.label == clades[indices[0]].label)
    });
    mentions
}

pub fn has_hybrids(clades: &[Clade]) -> bool {
    !mentions(clades).is_empty()
}

/// The network that a list of clades spells.
pub fn to_rooted(clades: &[Clade]) -> Result<Rooted, SyntaxError> {
    refuse_unmarked_hybrids(clades)?;
    let mentions = mentions(clades);
    // For each clade that mentions a hybrid: the tag, and the place of its first mention, whose node all share.
    let mut tags = vec![None; clades.len()];
    for (&tag, indices) in &mentions {
        indices.iter().for_each(|&index| tags[index] = Some((tag, indices[0])));
    }
    let mut rooted = Rooted::default();
    let mut nodes = Vec::with_capacity(clades.len());
    for (index, clade) in clades.iter().enumerate() {
        nodes.push(match tags[index] {
            Some((_, first)) if first < index => nodes[first],
            Some((tag, _)) => add_node(&mut rooted, tag),
            None => add_node(&mut rooted, if clade.is_leaf { &clade.label } else { "" }),
        });
        if index > 0 {
            let of_first = |first| lambda_gamma(clade).filter(|_| first == index);
            let (length, gamma) =
                (clade.length, tags[index].and_then(|(_, first)| clade.gamma.or(of_first(first))));
            rooted.edges.push(RootedEdge { parent: nodes[clade.parent], child: nodes[index], length, gamma });
        }
    }
    put_major_edges_last(&mut rooted, clades, &mentions);
    for (tag, indices) in &mentions {
        if let Some(taxon) = hybrid_leaf(tag, indices.iter().map(|&index| &clades[index]).collect())? {
            let child = add_node(&mut rooted, taxon);
            rooted.edges.push(RootedEdge { parent: nodes[indices[0]], child, length: None, gamma: None });
        }
    }
    Ok(rooted)
}

/// BPP writes a hybrid with no `#`, as one name in two places. Read as a tree, its second mention would pass
/// for one more taxon, so it is refused.
fn refuse_unmarked_hybrids(clades: &[Clade]) -> Result<(), SyntaxError> {
    let mut children = vec![0; clades.len()];
    clades.iter().skip(1).for_each(|clade| children[clade.parent] += 1);
    let is_plain = |clade: &&Clade| clade.hash.is_none() && clade.label.starts_with(char::is_alphabetic);
    let with_one_child =
        clades.iter().zip(children).filter(|&(_, children)| children == 1).map(|(clade, _)| clade);
    let inner: BTreeSet<&str> = with_one_child.filter(is_plain).map(|clade| &*clade.label).collect();
    // Taxonomies name a genus of one species twice over, as in `(A)A`.
    let is_mention =
        |tip: &&Clade| tip.is_leaf && inner.contains(&*tip.label) && clades[tip.parent].label != tip.label;
    match clades.iter().filter(is_plain).find(is_mention) {
        Some(tip) => Err(SyntaxError { offset: tip.offset, cause: foreign::unmarked_hybrid(&tip.label) }),
        None => Ok(()),
    }
}

/// Where no γ is given, the major edge is taken to be the one with the subtree. Both edges will get one half,
/// and of two equal edges a `Network` takes the later for the major. So the edge with the subtree is put last.
fn put_major_edges_last(rooted: &mut Rooted, clades: &[Clade], mentions: &BTreeMap<&str, Vec<usize>>) {
    for indices in mentions.values() {
        if let &[first @ (1..), second] = &indices[..]
            && !clades[first].is_leaf
            && clades[first].gamma.or(clades[second].gamma).or(lambda_gamma(&clades[first])).is_none()
        {
            // Every clade but the root has added one edge, so the edge above clade i is edge i − 1.
            rooted.edges.swap(first - 1, second - 1);
        }
    }
}

fn add_node(rooted: &mut Rooted, name: &str) -> usize {
    rooted.names.push(name.to_owned());
    rooted.names.len() - 1
}

/// Checks a hybrid's mentions, and gives its taxon if it has no subtree.
fn hybrid_leaf<'c>(tag: &str, mentions: Vec<&'c Clade>) -> Result<Option<&'c str>, SyntaxError> {
    let fault = |cause: &str| {
        let offset = mentions[mentions.len() - 1].offset;
        Err(SyntaxError { offset, cause: format!("the hybrid #{tag} {cause}") })
    };
    let mut names: Vec<&str> =
        mentions.iter().map(|clade| name(clade)).filter(|name| !name.is_empty()).collect();
    names.dedup();
    match (mentions.iter().filter(|clade| !clade.is_leaf).count(), &names[..]) {
        _ if mentions.len() == 1 => {
            fault("stands only once, but needs a place under each of its two parents")
        }
        (1, [] | [_]) => Ok(None),
        (0, [taxon]) => Ok(Some(taxon)),
        (0, []) => fault("has nothing below it"),
        (0 | 1, _) => fault("has two different names"),
        _ => fault("has a subtree in two places"),
    }
}
