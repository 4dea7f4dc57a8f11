//! Sums of the observed CFs over a block A×B×C×D of taxa.
//!
//! Weighted CFs are held as integers, so a sum is exact: it does not depend on the order of the
//! terms, on the index that found it, or on what was asked before. That lets one cache serve every
//! job that a thread runs, without making any result depend on which thread ran it.

mod dense;
mod sparse;

use std::sync::Arc;

use dense::Dense;
use sparse::Sparse;

use crate::model::{SET_WEIGHT, Weighting};
use crate::network::{Group, Lineage, Outline};
use crate::quartets::{Observed, Quartets, Taxa, Taxon, quartet_pairing, sort_set};
use crate::random::{below, scramble, seeded};

/// How many sets stand for all, round a blob that has too many to list.
const SAMPLE_OF_ALL: usize = 100_000;

/// Weighted CFs of a set's three quartets, in fixed point.
type Fixed = [i64; 3];

/// Turns a set's CFs into fixed point.
#[derive(Clone, Copy)]
struct Scale {
    weighting: Weighting,
    /// Units for each gene, or for each set if all weigh the same.
    units: f64,
}

impl Scale {
    #[inline(always)]
    fn apply(self, set: &Observed) -> Fixed {
        let units = self.units * self.weighting.share(set);
        set.cfs.map(|cf| (cf * units) as i64)
    }
}

/// The two sets of taxa from which one side of a quartet is drawn.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pair {
    groups: [Group; 2],
    key: u64,
}

impl Pair {
    /// The same leaf twice stands for two of its individuals.
    #[inline(always)]
    pub fn new(first: &Lineage, second: &Lineage) -> Self {
        Self { groups: [first.taxa, second.taxa], key: scramble(first.hash.wrapping_add(second.hash)) }
    }

    fn doubled(&self, outline: &Outline) -> Option<Taxon> {
        (self.groups[0] == self.groups[1]).then(|| outline.taxa(self.groups[0].span)[0])
    }
}

enum Index {
    Dense(Box<Dense>),
    Sparse(Sparse),
    /// No data, but every set that there could be.
    Complete,
}

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Cached {
    key: u64,
    sums: [f64; 3],
}

pub struct Sums {
    quartets: Arc<Quartets>,
    scale: Scale,
    /// The weight of one unit of fixed point.
    unit: f64,
    index: Index,
    /// For each species, the sets in which it stands twice: the other two taxa, then the sums of
    /// the quartet that keeps the two individuals together and of the others.
    doubled_sets: Vec<Vec<([Taxon; 2], Fixed)>>,
    /// A local move leaves most blocks as they were. Each has one slot, and evicts what was there.
    cache: Vec<Cached>,
}

impl Sums {
    pub fn new(quartets: Arc<Quartets>, weighting: Weighting) -> Self {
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

    fn cache_slots(taxa: usize) -> usize {
        (48 * taxa * taxa).next_power_of_two().min(1 << 21)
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
    pub fn entropy(&self) -> f64 {
        let of_set = |set: &Observed| -> f64 {
            let seen = self.scale.apply(set).into_iter().zip(set.cfs).filter(|&(units, _)| units > 0);
            seen.map(|(units, cf)| units as f64 * super::kernels::ln(cf)).sum()
        };
        // Summing in stages keeps the rounding of millions of terms small.
        self.unit
            * self.quartets.sets.chunks(1024).map(|sets| sets.iter().map(of_set).sum::<f64>()).sum::<f64>()
    }

    /// Must be called with each new outline, before any sum is asked for in its spans.
    pub fn follow(&mut self, outline: &Outline) {
        if let Index::Dense(dense) = &mut self.index {
            dense.follow(outline, &self.quartets, self.scale);
        }
    }

    /// The weight of the quartets that keep each pair together, and that of the two others.
    #[inline(always)]
    pub fn split(&mut self, outline: &Outline, near: &Pair, far: &Pair) -> [f64; 2] {
        let [together, first, second] = self.cached(near.key.wrapping_add(far.key), |sums| {
            match (near.doubled(outline), far.doubled(outline)) {
                _ if matches!(sums.index, Index::Complete) => [1; 3],
                (Some(species), _) => sums.with_doubled(outline, species, far),
                (_, Some(species)) => sums.with_doubled(outline, species, near),
                _ => sums.add_up(outline, [near.groups[0], near.groups[1], far.groups[0], far.groups[1]]),
            }
        });
        [together, first + second]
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

    /// The blocks on four different ports that hold any set, in order, and their weights. `ports` has
    /// the port of each taxon.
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

    #[inline(always)]
    fn cached(&mut self, key: u64, add_up: impl FnOnce(&mut Self) -> Fixed) -> [f64; 3] {
        let slot = (key >> 32) as usize & (self.cache.len() - 1);
        if self.cache[slot].key != key {
            // The two minor sums come in either order, but only their total is used.
            self.cache[slot] = Cached { key, sums: add_up(self).map(|units| units as f64 * self.unit) };
        }
        self.cache[slot].sums
    }

    #[inline(never)]
    fn add_up(&mut self, outline: &Outline, groups: [Group; 4]) -> Fixed {
        match &mut self.index {
            Index::Dense(dense) => dense.add_up(groups),
            Index::Sparse(sparse) => sparse.add_up(outline, groups),
            Index::Complete => [1; 3],
        }
    }

    #[inline(never)]
    fn with_doubled(&self, outline: &Outline, species: Taxon, others: &Pair) -> Fixed {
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

#[inline(always)]
fn add(total: &mut Fixed, term: &Fixed) {
    for (total, term) in total.iter_mut().zip(term) {
        *total = total.wrapping_add(*term);
    }
}
