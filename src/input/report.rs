//! What was read, and all that was dropped, merged or assumed on the way.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::{GivenNetwork, Kind};
use crate::formats::wording::{grouped, listed};
use crate::genes::Sets;
use crate::quartets::Quartets;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Report {
    pub files: Vec<FileSummary>,
    /// Every name in the data, sorted, with those that were left out.
    pub names: Vec<Name>,
    /// The species of those that the maps have and the data lack. A network may name them.
    #[serde(default)]
    pub other_individuals: BTreeMap<String, String>,
    pub notes: Vec<Note>,
    /// The first network of each file of networks that was among the data. It can start a search.
    pub networks: Vec<GivenNetwork>,
}

/// What one of the given files held of one kind. A zip may hold several kinds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FileSummary {
    pub name: String,
    pub kind: Kind,
    /// Of rows, trees or networks.
    pub count: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Name {
    pub name: String,
    /// The name itself, unless a map says otherwise.
    pub species: String,
    pub is_left_out: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Note {
    /// Whether data were lost or look wrong. Other notes say how the files were understood.
    pub is_warning: bool,
    /// A whole sentence, or a file's name and a clause.
    pub text: String,
}

impl Note {
    pub fn remark(text: impl Into<String>) -> Self {
        Self { is_warning: false, text: text.into() }
    }

    pub fn warning(text: impl Into<String>) -> Self {
        Self { is_warning: true, text: text.into() }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

impl Report {
    pub(super) fn remark(&mut self, text: impl Into<String>) {
        self.notes.push(Note::remark(text));
    }

    pub(super) fn warn(&mut self, text: impl Into<String>) {
        self.notes.push(Note::warning(text));
    }

    /// Warns of some things, if there are any.
    pub(super) fn warn_of(&mut self, lead: &str, things: &[impl fmt::Display]) {
        if !things.is_empty() {
            self.warn(format!("{lead}: {}.", listed(things)));
        }
    }

    /// Warns of names that may be one taxon's, and of too little data.
    pub(super) fn review(&mut self, quartets: &Quartets, unit_of_counts: &str) {
        let mut spellings: BTreeMap<String, Vec<&str>> = BTreeMap::new();
        for name in quartets.taxa.names() {
            spellings.entry(plain_spelling(name)).or_default().push(name);
        }
        let alike: Vec<String> =
            spellings.values().filter(|names| names.len() > 1).map(|names| names.join(" and ")).collect();
        self.warn_of(
            "Taken as different taxa, though they differ only in case, a final stop or a space for an underscore",
            &alike,
        );

        // A network has about taxa²/2 classes of sets, each of which should have some.
        let (taxa, present) = (quartets.taxa.len() as u64, quartets.sets.len() as u64);
        let possible = Sets { may_repeat: vec![false; quartets.taxa.len()] }.total();
        if present < taxa * taxa && 2 * present < possible {
            self.warn(format!(
                "With only {} of the {} sets of four, parts of a network may be undetermined.",
                grouped(present),
                grouped(possible)
            ));
        }

        let (mut sets, mut genes) = (vec![0.0; quartets.taxa.len()], vec![0.0; quartets.taxa.len()]);
        for set in &quartets.sets {
            for taxon in set.taxa.map(usize::from) {
                sets[taxon] += 1.0;
                genes[taxon] += set.genes;
            }
        }
        genes.iter_mut().zip(&sets).for_each(|(genes, sets)| *genes /= sets);
        self.warn_of_scarce(quartets, &sets, "4-taxon sets");
        self.warn_of_scarce(quartets, &genes, unit_of_counts);
    }

    fn warn_of_scarce(&mut self, quartets: &Quartets, amounts: &[f64], unit: &str) {
        let mut sorted = amounts.to_vec();
        sorted.sort_by(f64::total_cmp);
        let median = sorted[sorted.len() / 2];
        let scarce = quartets.taxa.names().iter().zip(amounts).filter(|&(_, &amount)| amount < median / 2.0);
        let scarce: Vec<String> =
            scarce.map(|(name, amount)| format!("{name} ({})", grouped(amount.round()))).collect();
        self.warn_of(
            &format!("Under-represented, with less than half the usual {} {unit}", grouped(median.round())),
            &scarce,
        );
    }
}

fn plain_spelling(name: &str) -> String {
    let plain = |letter: char| match letter {
        // The full-width forms of ASCII, as East Asian keyboards type them.
        '！'..='～' => char::from((u32::from(letter) - 0xfee0) as u8),
        _ if letter.is_whitespace() => '_',
        _ => letter,
    };
    name.trim_end_matches('.').chars().map(plain).collect::<String>().to_lowercase()
}
