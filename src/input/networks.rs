//! Reads the networks and species trees that a user gives: Newick in any dialect, NEXUS, and SNaQ's results.

use serde::{Deserialize, Serialize};

use super::content::{Content, each_part};
use super::{InputError, Note, UserFile};
use crate::formats::newick::{self, NewickError};
use crate::formats::trees::each_tree;
use crate::formats::wording::counted;
use crate::formats::{Fault, Spelling, foreign};
use crate::model::MAX_LENGTH;
use crate::network::{Network, Rooted};

/// A network as a file has it, which need not be sound or fully resolved.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct GivenNetwork {
    pub file: String,
    pub line: usize,
    /// The network, rewritten in our own dialect of extended Newick.
    pub newick: String,
}

impl GivenNetwork {
    /// The network as it is written, with its own root and any polytomies.
    pub fn rooted(&self) -> Result<Rooted, InputError> {
        newick::parse(&self.newick).map_err(|error| self.blame(error))
    }

    /// The semi-directed network, with any polytomies resolved.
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

/// The networks that were read from one file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Networks {
    /// There is at least one. In SNaQ's files the best is the first.
    pub networks: Vec<GivenNetwork>,
    /// The place of each in its file, from 1.
    pub numbers: Vec<usize>,
    /// How many the file has, with those that are damaged or were not asked for.
    pub total: usize,
    /// What was assumed or changed in the networks that were asked for.
    pub notes: Vec<Note>,
}

/// Reads every network of a file. The first must be sound; later ones that are not get a warning.
pub fn read_networks(file: &dyn UserFile) -> Result<Networks, InputError> {
    read_wanted(file, None)
}

/// Reads the network at one place in a file, from 1.
pub fn read_network(file: &dyn UserFile, number: usize) -> Result<Networks, InputError> {
    read_wanted(file, Some(number))
}

fn read_wanted(file: &dyn UserFile, only: Option<usize>) -> Result<Networks, InputError> {
    let mut all = Networks::default();
    each_part(file, &mut |part| match part.content {
        Content::Trees(text) | Content::Networks(text) => all.add(part.name, text, only),
        _ if part.is_bundled => Ok(()),
        Content::Table(_) => {
            Err(InputError::of_file(part.name, "this is a CF table, where a network is needed"))
        }
        Content::Sites(_) => {
            Err(InputError::of_file(part.name, "these are sites, where a network is needed"))
        }
        Content::Analysis => {
            Err(InputError::of_file(part.name, "this is JSON, where a network in Newick is needed"))
        }
        Content::Unreadable(fault) => Err(InputError::in_file(part.name, fault)),
        _ => Ok(()),
    })?;
    if let Some(number) = only.filter(|_| all.networks.is_empty() && all.total > 0) {
        let cause = format!("it has {}, so none is number {number}", counted(all.total, "network"));
        return Err(InputError::of_file(file.name(), cause));
    } else if all.networks.is_empty() {
        return Err(InputError::of_file(
            file.name(),
            "there is no network here. One in Newick reads like ((A,B),(C,D));",
        ));
    }
    Ok(all)
}

impl Networks {
    /// Adds the networks of one text, or `only` the one at that place in the file. Lengths that cannot be
    /// used are replaced, with a note.
    pub(super) fn add(&mut self, file: &str, text: &str, only: Option<usize>) -> Result<(), InputError> {
        if let Some(fault) = foreign::network_refusal(text) {
            return Err(InputError::in_file(file, fault));
        }
        let (mut without_gamma, mut negative, mut damaged) = (0, 0, Vec::<(usize, NewickError)>::new());
        let (mut line, mut lines_counted_to, mut polytomies, mut infinite) = (1, 0, 0, 0);
        let walk = each_tree(text, &mut |tree| {
            self.total += 1;
            if only.is_some_and(|number| number != self.total) {
                return true;
            }
            line += text[lines_counted_to..tree.offset].matches('\n').count();
            lines_counted_to = tree.offset;
            match tree.clades.and_then(newick::to_rooted) {
                Ok(mut rooted) => {
                    without_gamma += hybrids_without_gamma(&rooted);
                    polytomies += unresolved_nodes(&rooted);
                    // Distance methods give negative lengths.
                    negative += replace_lengths(&mut rooted, |length| length < 0.0, 0.0);
                    infinite += replace_lengths(&mut rooted, f64::is_infinite, MAX_LENGTH);
                    rooted.names.iter_mut().for_each(|name| *name = Spelling::Composed.of(name).into_owned());
                    self.numbers.push(self.total);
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
            if *number == 1 || only.is_some() {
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
        if infinite > 0 {
            let lengths = counted(infinite, "infinite length");
            self.notes.push(Note::remark(format!(
                "{file}: took {lengths} as {MAX_LENGTH}, the longest that is fitted."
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

/// Counts the polytomies. The root may have three children, since that is how an unrooted network is written.
fn unresolved_nodes(rooted: &Rooted) -> usize {
    rooted
        .child_edges()
        .iter()
        .enumerate()
        .filter(|(node, edges)| edges.len() > if *node == 0 { 3 } else { 2 })
        .count()
}

/// Replaces each length that is wrong, and returns how many there were.
fn replace_lengths(rooted: &mut Rooted, is_wrong: fn(f64) -> bool, by: f64) -> usize {
    let lengths = rooted.edges.iter_mut().filter_map(|edge| edge.length.as_mut());
    lengths.filter(|length| is_wrong(**length)).map(|length| *length = by).count()
}
