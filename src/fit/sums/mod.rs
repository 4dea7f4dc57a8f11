//! Sums of the observed CFs over a *block* A×B×C×D: all the sets that take one taxon from each of four
//! groups.
//!
//! The sets of a [class](super::classes) are always a block. A sum comes from a cache if it can, and
//! otherwise from one of two indexes: [`dense`] for a table that has most sets, and [`sparse`] for a sample
//! of the sets of many taxa. The sets in which a species stands twice are kept in lists of their own.
//!
//! Weighted CFs are held as [integers](fixed), so a sum is exact: it does not depend on the order of the
//! terms, on the index that found it, or on what was asked before. That lets one cache serve every job that a
//! thread runs, without making any result depend on which thread ran it.

mod dense;
mod fixed;
mod sparse;

use std::sync::Arc;

use dense::Dense;
use fixed::{Fixed, Scale, add};
use sparse::Sparse;

use crate::model::{SET_WEIGHT, Weighting};
use crate::network::{Group, Lineage, Outline};
use crate::quartets::{Observed, Quartets, Taxa, Taxon, quartet_pairing, sort_set};
use crate::random::{below, scramble, seeded};

/// When there are no data, a random sample of so many sets stands for all those round a very large blob.
const SAMPLE_OF_ALL: usize = 100_000;
/// A topology has O(n²) blocks. The cache has at least this many slots for each n², so that it holds those of
/// many neighbouring topologies.
const CACHE_SLOTS_PER_SQUARE: usize = 48;
/// But it has no more than this many, which take 64 MB.
const MOST_CACHE_SLOTS: usize = 1 << 21;

/// The observed weight in a block, for a tree that keeps each of its two pairs together.
#[derive(Clone, Copy, Debug)]
pub struct SplitWeights {
    /// The weight of the quartet that the tree shows.
    pub major: f64,
    /// The weight of the two other quartets together, which have the same expected CF.
    pub minors: f64,
}

/// Two groups of taxa, each of which gives one taxon to the same side of a quartet.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pair {
    groups: [Group; 2],
    /// A hash of the two groups that does not depend on their order.
    key: u64,
}

impl Pair {
    /// The same leaf twice stands for two of its individuals.
    #[inline(always)]
    pub fn new(first: &Lineage, second: &Lineage) -> Self {
        Self { groups: [first.taxa, second.taxa], key: scramble(first.hash.wrapping_add(second.hash)) }
    }

    /// The species, if this pair is two individuals of one.
    fn doubled(&self, outline: &Outline) -> Option<Taxon> {
        (self.groups[0] == self.groups[1]).then(|| outline.taxa(self.groups[0].span)[0])
    }
}

/// Where a sum that is not in the cache comes from.
enum Index {
    Dense(Box<Dense>),
    Sparse(Sparse),
    /// No data, but every set that there could be.
    Complete,
}

/// A slot of the cache. It is aligned so that it never straddles two of the processor's cache lines.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Cached {
    key: u64,
    sums: [f64; 3],
}

/// Gives the sum over any block of one table.
pub struct Sums {
    quartets: Arc<Quartets>,
    scale: Scale,
    /// The weight of one unit of fixed point.
    unit: f64,
    index: Index,
    /// For each species, the sets in which it stands twice. Each has its other two taxa, and its weighted CFs
    /// with first the quartet that keeps the two individuals together.
    doubled_sets: Vec<Vec<([Taxon; 2], Fixed)>>,
    /// A local move leaves most blocks as they were, so their sums are kept. A block is known by a 64-bit
    /// hash of its taxa. That hash gives it a slot. If that and the three beside it are taken, it evicts what was there.
    cache: Vec<Cached>,
}

impl Sums {
    pub fn new(quartets: Arc<Quartets>, weighting: Weighting) -> Self {
        // The whole table comes to so many units, which leaves an `i64` room to spare.
        const ALL_UNITS: f64 = (1u64 << 61) as f64;
        let (count, sets) = (quartets.taxa.len(), &quartets.sets);
        let shares: f64 = sets.iter().map(|set| weighting.share(set)).sum();
        let scale = Scale { weighting, units: ALL_UNITS / shares };
        let mut doubled_sets = vec![Vec::new(); count];
        for set in sets {
            for place in (0..3).filter(|&place| set.taxa[place] == set.taxa[place + 1]) {
                let mut sums = scale.apply(set);
                sums.swap(0, quartet_pairing(place, place + 1));
                let others = [2, 3].map(|step| set.taxa[(place + step) % 4]);
                doubled_sets[usize::from(set.taxa[place])].push((others, sums));
            }
        }
        let index = if Dense::suits(count, sets.len()) {
            Index::Dense(Dense::new(count).into())
        } else {
            Index::Sparse(Sparse::new(&quartets, scale))
        };
        let unit = SET_WEIGHT * sets.len() as f64 / ALL_UNITS;
        let cache = vec![Cached::default(); Self::cache_slots(count)];
        Self { quartets, scale, unit, index, doubled_sets, cache }
    }

    /// Sums that say only that every block has sets, for asking what all the sets together could tell.
    pub fn complete() -> Self {
        let nothing =
            Quartets { taxa: Taxa::new([""; 0]), sets: vec![], has_gene_counts: false, intervals: None };
        Self { index: Index::Complete, unit: 1.0, ..Self::new(nothing.into(), Weighting::Equal) }
    }

    /// A key may lie in any of four neighbouring slots.
    fn cache_slots(taxa: usize) -> usize {
        (CACHE_SLOTS_PER_SQUARE * taxa * taxa).next_power_of_two().clamp(4, MOST_CACHE_SLOTS)
    }

    /// About how many bytes the sums of such a table take, beside the table itself.
    pub fn footprint(taxa: usize, sets: usize) -> u64 {
        let index = if Dense::suits(taxa, sets) { Dense::footprint(taxa) } else { Sparse::footprint(sets) };
        index + (Self::cache_slots(taxa) * size_of::<Cached>()) as u64
    }

    pub fn total_weight(&self) -> f64 {
        SET_WEIGHT * self.quartets.sets.len() as f64
    }

    /// Σ weight · obs · ln(obs): the part of the score that no network changes.
    pub fn negative_entropy(&self) -> f64 {
        let of_set = |set: &Observed| -> f64 {
            let seen = self.scale.apply(set).into_iter().zip(set.cfs).filter(|&(units, _)| units > 0);
            seen.map(|(units, cf)| units as f64 * super::kernels::ln(cf)).sum()
        };
        // Summing in stages keeps the rounding of millions of terms small.
        self.unit
            * self.quartets.sets.chunks(1024).map(|sets| sets.iter().map(of_set).sum::<f64>()).sum::<f64>()
    }

    /// Makes ready for the groups of a new outline. It must be called before any of their sums is asked for.
    pub fn follow(&mut self, outline: &Outline) {
        if let Index::Dense(dense) = &mut self.index {
            dense.follow(outline, &self.quartets, self.scale);
        }
    }

    /// The weights of the block in which two taxa come from the pair `near`, and two from `far`.
    #[inline(always)]
    pub fn split(&mut self, outline: &Outline, near: &Pair, far: &Pair) -> SplitWeights {
        // This key ignores the order within each pair, so the two minor sums may come in either order. Only
        // their total is used.
        let [together, first, second] = self.cached(near.key.wrapping_add(far.key), |sums| {
            match (near.doubled(outline), far.doubled(outline)) {
                _ if matches!(sums.index, Index::Complete) => [1; 3],
                (Some(species), _) => sums.with_doubled(outline, species, far),
                (_, Some(species)) => sums.with_doubled(outline, species, near),
                _ => sums.add_up(outline, [near.groups[0], near.groups[1], far.groups[0], far.groups[1]]),
            }
        });
        SplitWeights { major: together, minors: first + second }
    }

    /// The weights of AB|CD, AC|BD and AD|BC, for four groups with no taxon in common.
    #[inline(always)]
    pub fn block(&mut self, outline: &Outline, sides: [&Lineage; 4]) -> [f64; 3] {
        // The hashes are scrambled already, so turning each by its own amount tells the order.
        let key = (0..4).fold(0, |key, side| key ^ sides[side].hash.rotate_left(13 * side as u32));
        self.cached(key, |sums| sums.add_up(outline, sides.map(|side| side.taxa)))
    }

    /// How many sets there are to go through, if they are taken [one by one](Self::across_ports).
    pub fn sets(&self) -> usize {
        if matches!(self.index, Index::Complete) { SAMPLE_OF_ALL } else { self.quartets.sets.len() }
    }

    /// Goes through the sets one by one, and returns each block on four different ports of a blob that holds
    /// any, with its weights. `ports` has the port of each taxon.
    pub fn across_ports(&self, ports: &[u16]) -> Vec<([u16; 4], [f64; 3])> {
        let mut blocks: Vec<([u16; 4], Fixed)> = if matches!(self.index, Index::Complete) {
            let (mut rng, count) =
                (seeded(0, 0), ports.iter().max().map_or(1, |&last| usize::from(last) + 1));
            (0..SAMPLE_OF_ALL)
                .map(|_| sort_set([(); 4].map(|()| below(&mut rng, count) as u16), [1; 3]))
                .collect()
        } else {
            let block = |set: &Observed| {
                sort_set(set.taxa.map(|taxon| ports[usize::from(taxon)]), self.scale.apply(set))
            };
            self.quartets.sets.iter().map(block).collect()
        };
        blocks.retain(|(ports, _)| ports.windows(2).all(|pair| pair[0] != pair[1]));
        blocks.sort_unstable_by_key(|&([a, b, c, d], _)| [d, c, b, a]);
        let merged = |alike: &[([u16; 4], Fixed)]| {
            let mut total = [0; 3];
            alike.iter().for_each(|(_, sums)| add(&mut total, sums));
            (alike[0].0, total.map(|units| units as f64 * self.unit))
        };
        blocks.chunk_by(|first, second| first.0 == second.0).map(merged).collect()
    }

    /// The sums with this key, which `add_up` works out if the cache lacks them. Fetching slots ahead of
    /// their use is no faster, so it is not done.
    #[inline(always)]
    fn cached(&mut self, key: u64, add_up: impl FnOnce(&mut Self) -> Fixed) -> [f64; 3] {
        let slot = (key >> 32) as usize & (self.cache.len() - 1);
        if self.cache[slot].key == key {
            return self.cache[slot].sums;
        }
        // A network of 1,000 taxa has so many blocks that a quarter would lose their own slot to another.
        let nearby = [slot ^ 1, slot ^ 2, slot ^ 3];
        if let Some(other) = nearby.into_iter().find(|&other| self.cache[other].key == key) {
            return self.cache[other].sums;
        }
        let free = [slot].into_iter().chain(nearby).find(|&other| self.cache[other].key == 0);
        let sums = add_up(self).map(|units| units as f64 * self.unit);
        self.cache[free.unwrap_or(slot)] = Cached { key, sums };
        sums
    }

    /// Asks the index for a block's sums. It is kept out of line so that the loops that mostly hit the cache
    /// stay small.
    #[inline(never)]
    fn add_up(&mut self, outline: &Outline, groups: [Group; 4]) -> Fixed {
        match &mut self.index {
            Index::Dense(dense) => dense.add_up(groups),
            Index::Sparse(sparse) => sparse.add_up(outline, groups),
            Index::Complete => [1; 3],
        }
    }

    /// The sums over the sets that have two individuals of `species`, and one taxon from each group of
    /// `others`.
    #[inline(never)]
    fn with_doubled(&self, outline: &Outline, species: Taxon, others: &Pair) -> Fixed {
        // Bit 0 marks the taxa of the first group, and bit 1 those of the second. A second doubled species
        // has both.
        let mut sides = vec![0u8; self.doubled_sets.len()];
        for (group, bit) in others.groups.into_iter().zip([1, 2]) {
            outline.members(group).for_each(|taxon| sides[usize::from(taxon)] |= bit);
        }
        let mut total = [0; 3];
        for (taxa, sums) in &self.doubled_sets[usize::from(species)] {
            if matches!(taxa.map(|taxon| sides[usize::from(taxon)]), [1, 2] | [2, 1] | [3, 3]) {
                add(&mut total, sums);
            }
        }
        total
    }
}
