//! One locus, in the form in which it is sent to a worker.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use crate::formats::alignment::{Alignment, Coding};
use crate::random::scramble;

/// The state of a gap or a missing site: any base is possible.
pub(super) const UNKNOWN: u8 = 15;
/// The IUPAC code of each state. No state is the empty set.
const LETTERS: &[u8; 16] = b"?ACMGRSVTWYHKDBN";
/// The state of each of those letters, and 0 for any other byte.
const STATE_OF: [u8; 256] = {
    let (mut states, mut state) = ([0; 256], 0);
    while state < LETTERS.len() {
        states[LETTERS[state] as usize] = state as u8;
        state += 1;
    }
    states
};
/// A sequence is nearly all gaps if it has a base at less than this share of the sites that can be compared.
const LEAST_COVERAGE: f64 = 0.1;

/// Aligned DNA, with each pattern once. Two alignments that differ only in the order of their sequences give equal
/// loci.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Locus {
    /// Sorted.
    names: Vec<String>,
    /// For each name, a letter for each pattern. Text is compact in a message to a worker.
    sequences: Vec<String>,
    /// The number of sites that show each pattern.
    counts: Vec<u32>,
}

/// How much a locus has to say, found in one pass over its patterns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LocusSummary {
    pub sites: usize,
    pub patterns: usize,
    /// Those at which each of two bases stands, with no ambiguity, in two or more usable sequences.
    pub informative_sites: usize,
    /// Those that are not nearly all gaps.
    pub usable_sequences: usize,
}

/// One sequence of a locus.
pub(super) struct Sequence<'a> {
    pub name: &'a str,
    /// One for each pattern.
    pub states: Vec<u8>,
    /// The number of its sites that are not gaps or missing.
    pub called: usize,
    pub is_usable: bool,
}

impl Locus {
    /// Some `sites` of an alignment, such as a partition or a window. `None` if its letters are not bases.
    pub fn of(alignment: &Alignment, sites: impl IntoIterator<Item = usize>) -> Option<Self> {
        let names: Vec<_> = alignment.names().map(Some).collect();
        (alignment.coding == Coding::Bases).then(|| Self::of_named(alignment, &names, sites))
    }

    /// The same under other names, and without the sequences that have none. The letters must be bases.
    pub fn of_named(
        alignment: &Alignment,
        names: &[Option<&str>],
        sites: impl IntoIterator<Item = usize>,
    ) -> Self {
        let column = |site| {
            let mut states = vec![0; names.len()];
            alignment.calls(site).for_each(|(row, base)| states[row] |= 1 << base);
            states.into_iter().zip(names).filter(|(_, name)| name.is_some()).map(|(state, _)| state).collect()
        };
        Self::from_columns(&names.iter().flatten().collect::<Vec<_>>(), sites.into_iter().map(column))
    }

    /// The names must differ. Each column has a state for each of them: 1 for A, 2 for C, 4 for G, 8 for T, a sum of
    /// those for an ambiguous base, and 0 or 15 for a gap.
    pub fn from_columns(names: &[impl AsRef<str>], columns: impl IntoIterator<Item = Vec<u8>>) -> Self {
        let mut rows: Vec<usize> = (0..names.len()).collect();
        rows.sort_by_key(|&row| names[row].as_ref());
        let (mut sequences, mut counts) = (vec![String::new(); rows.len()], Vec::new());
        let mut places = HashMap::new();
        for mut column in columns {
            column.iter_mut().for_each(|state| *state = if *state == 0 { UNKNOWN } else { *state });
            let place = *places.entry(column).or_insert_with_key(|column| {
                for (sequence, &row) in sequences.iter_mut().zip(&rows) {
                    sequence.push(LETTERS[usize::from(column[row])].into());
                }
                counts.push(0);
                counts.len() - 1
            });
            counts[place] += 1;
        }
        Self { names: rows.iter().map(|&row| names[row].as_ref().to_owned()).collect(), sequences, counts }
    }

    /// A hash of all that it holds, which is the same on every platform.
    pub fn digest(&self) -> u64 {
        // Each text ends in a byte that none holds, so that two cannot pass for one.
        let texts = self.names.iter().chain(&self.sequences).flat_map(|text| text.bytes().chain([u8::MAX]));
        let words = texts.map(u64::from).chain(self.counts.iter().map(|&count| count.into()));
        words.fold(0, |hash, word| scramble(hash ^ word))
    }

    /// Sorted.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Its sequences times its patterns, with which the time and the memory for its tree grow.
    pub fn cells(&self) -> usize {
        self.names.len() * self.counts.len()
    }

    pub fn summary(&self) -> LocusSummary {
        let mut usable = self.sequences();
        usable.retain(|sequence| sequence.is_usable);
        let seen_twice = self.seen_twice(&usable, |state| if state.is_power_of_two() { state } else { 0 });
        LocusSummary {
            sites: self.sites_where(std::iter::repeat(true)),
            patterns: self.counts.len(),
            informative_sites: self.sites_where(seen_twice.iter().map(|bases| bases.count_ones() >= 2)),
            usable_sequences: usable.len(),
        }
    }

    pub(super) fn counts(&self) -> &[u32] {
        &self.counts
    }

    pub(super) fn sequences(&self) -> Vec<Sequence<'_>> {
        let mut sequences = Vec::new();
        for (name, letters) in self.names.iter().zip(&self.sequences) {
            let states: Vec<u8> = letters.bytes().map(state_of).collect();
            let called = self.sites_where(states.iter().map(|&state| state != UNKNOWN));
            sequences.push(Sequence { name, states, called, is_usable: called > 0 });
        }
        // A long insertion in one sequence must not count against all the others.
        let called_twice = self.seen_twice(&sequences, |state| u8::from(state != UNKNOWN));
        let comparable = self.sites_where(called_twice.iter().map(|&bit| bit != 0));
        for sequence in &mut sequences {
            sequence.is_usable &= sequence.called as f64 >= LEAST_COVERAGE * comparable as f64;
        }
        sequences
    }

    /// For each pattern, those `bits` that two or more of the sequences have.
    fn seen_twice(&self, sequences: &[Sequence], bits: impl Fn(u8) -> u8) -> Vec<u8> {
        let (mut once, mut twice) = (vec![0; self.counts.len()], vec![0; self.counts.len()]);
        for sequence in sequences {
            for ((once, twice), &state) in once.iter_mut().zip(&mut twice).zip(&sequence.states) {
                *twice |= *once & bits(state);
                *once |= bits(state);
            }
        }
        twice
    }

    /// The number of sites whose patterns are chosen.
    fn sites_where(&self, chosen: impl Iterator<Item = bool>) -> usize {
        self.counts
            .iter()
            .zip(chosen)
            .map(|(&count, is_chosen)| count as usize * usize::from(is_chosen))
            .sum()
    }
}

pub(super) fn state_of(letter: u8) -> u8 {
    STATE_OF[usize::from(letter)]
}
