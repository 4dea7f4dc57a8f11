//! Networks and species trees as input: Newick in any dialect, NEXUS, and SNaQ's results.

use serde::{Deserialize, Serialize};

use super::content::{Content, each_part};
use super::{InputError, Note, UserFile};
use crate::formats::Fault;
use crate::formats::newick::{self, NewickError};
use crate::formats::trees::each_tree;
use crate::formats::wording::counted;
use crate::network::{Network, Rooted};

/// A network as a file has it, which need not be sound or fully resolved.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct GivenNetwork {
    pub file: String,
    pub line: usize,
    /// In our own dialect.
    pub newick: String,
}

impl GivenNetwork {
    pub fn rooted(&self) -> Result<Rooted, InputError> {
        newick::parse(&self.newick).map_err(|error| self.blame(error))
    }

    pub fn network(&self) -> Result<Network, InputError> {
        self.newick.parse().map_err(|error| self.blame(error))
    }

    pub fn has_polytomy(&self) -> Result<bool, InputError> {
        Ok(unresolved_nodes(&self.rooted()?) > 0)
    }

    /// An error that points at this network.
    pub fn blame(&self, cause: impl ToString) -> InputError {
        InputError::in_file(&self.file, Fault::on_line(self.line, cause.to_string()))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Networks {
    /// There is at least one. In SNaQ's files the best is the first.
    pub networks: Vec<GivenNetwork>,
    pub notes: Vec<Note>,
}

/// Reads every network of a file. The first must be sound; later ones that are not get a warning.
pub fn read_networks(file: &dyn UserFile) -> Result<Networks, InputError> {
    let mut all = Networks::default();
    each_part(file, &mut |part| match part.content {
        Content::Trees(text) | Content::Networks(text) => all.add(part.name, text),
        _ if part.is_bundled => Ok(()),
        Content::Table(_) => {
            Err(InputError::of_file(part.name, "this is a CF table, where a network is needed"))
        }
        Content::Sites(_) => {
            Err(InputError::of_file(part.name, "these are sites, where a network is needed"))
        }
        Content::Unreadable(fault) => Err(InputError::in_file(part.name, fault)),
        _ => Ok(()),
    })?;
    if all.networks.is_empty() {
        return Err(InputError::of_file(
            file.name(),
            "there is no network here. One in Newick reads like ((A,B),(C,D));",
        ));
    }
    Ok(all)
}

impl Networks {
    pub(super) fn add(&mut self, file: &str, text: &str) -> Result<(), InputError> {
        let (mut without_gamma, mut negative, mut damaged) = (0, 0, Vec::<(usize, NewickError)>::new());
        let (mut line, mut counted_to, mut polytomies) = (1, 0, 0);
        let walk = each_tree(text, &mut |tree| {
            line += text[counted_to..tree.offset].matches('\n').count();
            counted_to = tree.offset;
            match tree.clades.and_then(newick::to_rooted) {
                Ok(mut rooted) => {
                    without_gamma += hybrids_without_gamma(&rooted);
                    polytomies += unresolved_nodes(&rooted);
                    negative += raise_negative_lengths(&mut rooted);
                    self.networks.push(GivenNetwork {
                        file: file.to_owned(),
                        line,
                        newick: newick::write(&rooted),
                    });
                }
                Err(error) => damaged.push((tree.number, error)),
            }
            !self.networks.is_empty()
        });
        walk.map_err(|fault| InputError::in_file(file, fault))?;
        if let Some((number, error)) = damaged.first() {
            let error = InputError::in_file(file, error.clone().in_text(text));
            if *number == 1 {
                return Err(error);
            }
            let skipped = counted(damaged.len(), "damaged network");
            self.notes.push(Note::warning(format!("Skipped {skipped}. The first is at {error}")));
        }
        if without_gamma > 0 {
            let hybrids = counted(without_gamma, "hybrid");
            self.notes
                .push(Note::warning(format!("{file}: γ is missing for {hybrids}, and is taken as 0.5.")));
        }
        if polytomies > 0 {
            let nodes = counted(polytomies, "node");
            self.notes.push(Note::remark(format!(
                "{file}: resolved {nodes} with a polytomy, by edges of length 0."
            )));
        }
        if negative > 0 {
            self.notes
                .push(Note::warning(format!("{file}: took {} as 0.", counted(negative, "negative length"))));
        }
        Ok(())
    }
}

fn hybrids_without_gamma(rooted: &Rooted) -> usize {
    let lacks_gamma =
        |edges: &&Vec<usize>| edges.len() > 1 && edges.iter().all(|&edge| rooted.edges[edge].gamma.is_none());
    rooted.parent_edges().iter().filter(lacks_gamma).count()
}

/// A network without a root is written with three children at its top.
fn unresolved_nodes(rooted: &Rooted) -> usize {
    rooted
        .child_edges()
        .iter()
        .enumerate()
        .filter(|(node, edges)| edges.len() > if *node == 0 { 3 } else { 2 })
        .count()
}

/// Distance methods give such lengths.
fn raise_negative_lengths(rooted: &mut Rooted) -> usize {
    let lengths = rooted.edges.iter_mut().filter_map(|edge| edge.length.as_mut());
    lengths.filter(|length| **length < 0.0).map(|length| *length = 0.0).count()
}
