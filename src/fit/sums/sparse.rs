//! Block sums for a sample of the sets of many taxa, from an inverted index.
//!
//! For each two taxa there is a list of the sets that hold both, so a set is in six lists. A block's sum
//! reads the lists of the pairs from its two smallest groups, and keeps the sets whose other two taxa are in
//! the two larger groups. Most blocks have two small groups, so few lists are read.

use super::fixed::{Fixed, Scale, add};
use crate::network::{Group, Outline};
use crate::quartets::{PAIRS, Quartets, Taxon, quartet_pairing};

/// A set, in the list of two of its taxa.
#[derive(Clone, Copy, Default)]
struct Entry {
    others: [Taxon; 2],
    /// The set's number, times 8, plus which of [`PAIRS`] the list's taxa are.
    set: u32,
}

pub struct Sparse {
    /// The weighted CFs of each set.
    sums: Vec<Fixed>,
    /// The list of taxa a < b starts at `starts[a · n + b]`.
    starts: Vec<u32>,
    entries: Vec<Entry>,
    /// While a block is summed, this is 1 for each taxon of its second largest group, 2 for each of its
    /// largest, and otherwise 0.
    sides: Vec<u8>,
    /// The entries that are in that block. Each is twice its [`Entry::set`], plus 1 if it is *turned*: if
    /// just one of its two pairs of taxa is in the opposite order to their groups. Turning swaps two of the
    /// quartets.
    found: Vec<u32>,
}

impl Sparse {
    pub fn footprint(sets: usize) -> u64 {
        sets as u64 * (size_of::<Fixed>() + 6 * size_of::<Entry>()) as u64
    }

    pub fn new(quartets: &Quartets, scale: Scale) -> Self {
        let count = quartets.taxa.len();
        let listed = quartets.sets.iter().zip(0u32..).filter(|(set, _)| set.has_four_species()).flat_map(
            |(set, number)| {
                PAIRS.into_iter().zip(8 * number..).map(move |(places, number)| {
                    let [a, b, c, d] = places.map(|place| set.taxa[place]);
                    (usize::from(a) * count + usize::from(b), Entry { others: [c, d], set: number })
                })
            },
        );
        // A counting sort puts the entries in their lists.
        let mut starts = vec![0u32; count * count + 1];
        listed.clone().for_each(|(list, _)| starts[list] += 1);
        (1..starts.len()).for_each(|list| starts[list] += starts[list - 1]);
        let mut entries = vec![Entry::default(); starts[count * count] as usize];
        for (list, entry) in listed {
            starts[list] -= 1;
            entries[starts[list] as usize] = entry;
        }
        let sums = quartets.sets.iter().map(|set| scale.apply(set)).collect();
        Self { sums, starts, entries, sides: vec![0; count], found: vec![] }
    }

    pub fn add_up(&mut self, outline: &Outline, groups: [Group; 4]) -> Fixed {
        let mut by_size = [0, 1, 2, 3];
        by_size.sort_unstable_by_key(|&side| groups[side].size());
        let [smallest, small, large, largest] = by_size.map(|side| outline.members(groups[side]));
        let taxa = self.sides.len();
        let lists = smallest.flat_map(|first| small.clone().map(move |second| (first, second))).map(
            |(first, second)| {
                let list = usize::from(first.min(second)) * taxa + usize::from(first.max(second));
                (first, second, &self.entries[self.starts[list] as usize..self.starts[list + 1] as usize])
            },
        );
        let mut lists = lists.filter(|(.., entries)| !entries.is_empty()).peekable();
        if lists.peek().is_none() {
            return [0; 3];
        }
        self.sides.fill(0);
        large.for_each(|taxon| self.sides[usize::from(taxon)] = 1);
        largest.for_each(|taxon| self.sides[usize::from(taxon)] = 2);
        // Whether an entry is in the block cannot be foreseen, so they are listed with no branch. Their
        // sums, which are far apart in memory, can then be fetched many at a time.
        let mut count = 0;
        for (first, second, entries) in lists {
            self.found.resize(self.found.len().max(count + entries.len()), 0);
            for entry in entries {
                let marks = entry.others.map(|taxon| self.sides[usize::from(taxon)]);
                self.found[count] = 2 * entry.set + u32::from((first > second) != (marks[0] == 2));
                count += usize::from(marks[0] + marks[1] == 3);
            }
        }
        // Entries with the same pair and the same turn have their quartets in the same order. So each such
        // kind is added up first, and put in order only once.
        let mut by_kind = [[0; 3]; 16];
        for &found in &self.found[..count] {
            add(&mut by_kind[found as usize % 16], &self.sums[found as usize / 16]);
        }
        let mut total = [0; 3];
        for (places, by_turn) in PAIRS.iter().zip(by_kind.as_chunks::<2>().0) {
            for (sums, mates) in by_turn.iter().zip([[1, 2, 3], [1, 3, 2]]) {
                add(&mut total, &mates.map(|mate| sums[quartet_pairing(places[0], places[mate])]));
            }
        }
        // Go from the groups in order of size back to the groups as they were given.
        let mut sums = [0; 3];
        (1..4).for_each(|mate| sums[quartet_pairing(by_size[0], by_size[mate])] = total[mate - 1]);
        sums
    }
}
