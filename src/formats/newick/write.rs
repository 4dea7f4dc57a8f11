//! Extended Newick as PhyloNetworks writes it, with numbers that read back exactly.

use std::fmt::Write as _;

use crate::network::Rooted;

/// The network's text, with each hybrid's subtree under its major edge.
pub fn write(rooted: &Rooted) -> String {
    spell(rooted, true)
}

/// The same with no γ, for Dendroscope, IcyTree and ape, which cannot read it.
pub fn write_without_gamma(rooted: &Rooted) -> String {
    spell(rooted, false)
}

fn spell(rooted: &Rooted, with_gamma: bool) -> String {
    let children = rooted.child_edges();
    let mut parents = vec![0; children.len()];
    // For each node, the edge under which its subtree is written: its only parent edge, or its major one.
    let mut major: Vec<Option<usize>> = vec![None; children.len()];
    for (index, edge) in rooted.edges.iter().enumerate() {
        parents[edge.child] += 1;
        let beats = |other: Option<f64>| edge.gamma > other || edge.gamma.or(other).is_none();
        if major[edge.child].is_none_or(|other| beats(rooted.edges[other].gamma)) {
            major[edge.child] = Some(index);
        }
    }
    let mut text = String::with_capacity(24 * children.len());
    // The edges on the way down, each with the number of children written so far.
    let mut path: Vec<(Option<usize>, usize)> = children.first().map(|_| (None, 0)).into_iter().collect();
    while let Some((above, written)) = path.pop() {
        let edge = above.map(|edge| rooted.edges[edge]);
        let node = edge.map_or(0, |edge| edge.child);
        if let Some(&next) = children[node].get(written).filter(|_| major[node] == above) {
            text.push(if written == 0 { '(' } else { ',' });
            path.extend([(above, written + 1), (Some(next), 0)]);
            continue;
        }
        if written > 0 {
            text.push(')');
        }
        if parents[node] > 1 {
            text.push('#');
        }
        push_name(&mut text, &rooted.names[node]);
        if let Some(edge) = edge {
            push_numbers(&mut text, edge.length, edge.gamma.filter(|_| with_gamma));
        }
    }
    text + ";"
}

/// Whether a name must be quoted. Quotes are a last resort, since ape and PhyloNetworks keep them as part of the
/// name. Newick's own marks need them, and so do those that end a word for readers of NEXUS, such as DendroPy.
pub fn needs_quotes(name: &str) -> bool {
    name.contains(|letter: char| letter.is_whitespace() || "()[]':;,#\"{}=\\".contains(letter))
}

fn push_name(text: &mut String, name: &str) {
    if !needs_quotes(name) {
        text.push_str(name);
    } else {
        text.extend(["'", &name.replace('\'', "''"), "'"]);
    }
}

fn push_numbers(text: &mut String, length: Option<f64>, gamma: Option<f64>) {
    // Writing to a string cannot fail.
    let _ = match (length, gamma) {
        (Some(length), Some(gamma)) => write!(text, ":{length:?}::{gamma:?}"),
        (Some(length), None) => write!(text, ":{length:?}"),
        (None, Some(gamma)) => write!(text, ":::{gamma:?}"),
        (None, None) => Ok(()),
    };
}
