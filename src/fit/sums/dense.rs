//! Block sums from a four-dimensional table of running totals: a summed-area table.
//!
//! The taxa are put in the order of some recent network's outline. The table's *corner* (i, j, k, l) holds
//! the total of the sets whose four taxa, in that order, are among the first i, j, k and l. A *run* is some
//! taxa that are neighbours in the order. The sum over four runs is then 16 look-ups, by inclusion and
//! exclusion, however many sets they hold. Only corners with i ≤ j ≤ k ≤ l are needed: about n⁴/24 of them.
//!
//! In a network like that recent one, each group of a block is a few runs. As a search moves away the groups
//! break into more runs, until it pays to rebuild the table in a new order.

use super::fixed::{Fixed, Scale, add};
use crate::network::{Group, Outline, Span};
use crate::quartets::{Quartets, quartet_pairing, sort_set};

/// A set of places in the table's order, with one bit for each. There must be a bit to spare, for the end of
/// the last run.
type Places = u128;

/// A table with no more corners than this, 24 MB of them, is always worth having.
const SMALL_TABLE: u64 = 1 << 20;
/// A larger one may have so many more corners for each set, which is a few times the size of a sparse index.
const CORNERS_PER_SET: u64 = 16;

pub struct Dense {
    /// For each taxon, its place in the table's order.
    places: Vec<u8>,
    totals: Vec<Fixed>,
    /// The corner (i, j, k, l) is at `i + offsets[0][j] + offsets[1][k] + offsets[2][l]` in `totals`.
    offsets: [[u32; 256]; 3],
    /// The running exclusive-or of the taxa's places along the present outline, so that two entries give the
    /// places of any span. It goes round twice, because a span may run past the end.
    along_outline: Vec<Places>,
    /// How many sums over four runs would have been saved, since the last rebuilding, by an order that suited
    /// each network.
    wasted: usize,
}

/// The number of corners with 0 ≤ i ≤ j ≤ k ≤ l ≤ `taxa`.
fn corners(taxa: usize) -> u64 {
    (1..=4).map(|step| taxa as u64 + step).product::<u64>() / 24
}

impl Dense {
    /// Whether the table is small, or no more than a few times the size of a sparse index.
    pub fn suits(taxa: usize, sets: usize) -> bool {
        taxa < Places::BITS as usize && corners(taxa) <= SMALL_TABLE + CORNERS_PER_SET * sets as u64
    }

    pub fn footprint(taxa: usize) -> u64 {
        corners(taxa) * size_of::<Fixed>() as u64
    }

    pub fn new(taxa: usize) -> Self {
        // For each size of side, the number of ascending pairs, triples or quadruples of indices below it.
        let simplex = |dimensions: u64| {
            std::array::from_fn(|side| {
                (0..dimensions).fold(1, |size, step| size * (side as u64 + step) / (step + 1)) as u32
            })
        };
        Self {
            places: vec![0; taxa],
            totals: vec![],
            offsets: [2, 3, 4].map(simplex),
            along_outline: vec![],
            wasted: 0,
        }
    }

    /// Makes ready for the groups of a new outline, and first rebuilds the table in its order if that pays.
    pub fn follow(&mut self, outline: &Outline, quartets: &Quartets, scale: Scale) {
        // Rebuilding once the waste equals its cost is never worse than twice the best choice.
        if 2 * self.wasted >= self.totals.len() {
            self.rebuild(outline, quartets, scale);
        }
        self.along_outline.clear();
        self.along_outline.push(0);
        let order = outline.order().iter();
        self.along_outline.extend(order.clone().chain(order).scan(0, |seen: &mut Places, &taxon| {
            *seen ^= 1 << self.places[usize::from(taxon)];
            Some(*seen)
        }));
    }

    fn rebuild(&mut self, outline: &Outline, quartets: &Quartets, scale: Scale) {
        let count = self.places.len();
        for (place, &taxon) in outline.order().iter().enumerate() {
            self.places[usize::from(taxon)] = place as u8;
        }
        self.wasted = 0;
        self.totals.clear();
        self.totals.resize(corners(count) as usize, [0; 3]);
        let [by_j, by_k, by_l] = self.offsets.map(|offsets| offsets.map(|offset| offset as usize));
        for set in quartets.sets.iter().filter(|set| set.has_four_species()) {
            let ends = set.taxa.map(|taxon| usize::from(self.places[usize::from(taxon)]) + 1);
            let ([i, j, k, l], sums) = sort_set(ends, scale.apply(set));
            self.totals[i + by_j[j] + by_k[k] + by_l[l]] = sums;
        }
        // Take running totals along each axis in turn. The corners with one value of an index make a slab,
        // which is laid out like the start of the next slab. So it can be added to that as a plain slice.
        let accumulate = |totals: &mut [Fixed], starts: &[usize]| {
            for pair in starts.windows(2) {
                let (earlier, later) = totals.split_at_mut(pair[1]);
                let earlier = earlier[pair[0]..].as_flattened();
                later.as_flattened_mut().iter_mut().zip(earlier).for_each(|(total, term)| *total += term);
            }
        };
        for l in 0..=count {
            for k in 0..=l {
                let triangle = &mut self.totals[by_l[l] + by_k[k]..];
                for j in 0..=k {
                    let mut running = [0; 3];
                    for total in &mut triangle[by_j[j]..by_j[j + 1]] {
                        add(&mut running, total);
                        *total = running;
                    }
                }
                accumulate(triangle, &by_j[..=k]);
            }
            accumulate(&mut self.totals[by_l[l]..], &by_k[..=l]);
        }
        accumulate(&mut self.totals, &by_l[..=count]);
    }

    pub fn add_up(&mut self, groups: [Group; 4]) -> Fixed {
        let places = |span: Span| {
            self.along_outline[usize::from(span.start)]
                ^ self.along_outline[usize::from(span.start + span.len)]
        };
        let [a, b, c, d] = groups.map(|group| {
            let places = places(group.span) ^ places(group.hole);
            // This leaves a bit wherever a run starts or ends.
            Runs(places ^ (places << 1))
        });
        let (mut total, mut boxes) = ([0; 3], 0usize);
        for a in a {
            for b in b {
                for c in c {
                    for d in d {
                        add(&mut total, &self.within([a, b, c, d]));
                        boxes += 1;
                    }
                }
            }
        }
        // Even in the best order one group may wrap round the end, and each hole splits a run in two. Only
        // what is beyond that counts as waste.
        let holes = groups.iter().filter(|group| group.hole.len > 0).count();
        self.wasted += boxes.saturating_sub(2 << holes);
        total
    }

    /// The sums over four runs that do not overlap.
    #[inline(always)]
    fn within(&self, runs: [Run; 4]) -> Fixed {
        // The table wants the runs in ascending order. Counting ranks sorts them with no branch, and the mask
        // `& 3` spares a bounds check.
        let ranks =
            runs.map(|run| runs.iter().map(|other| usize::from(other.start < run.start)).sum::<usize>());
        let mut sorted = [[0; 2]; 4];
        (0..4).for_each(|place| {
            sorted[ranks[place] & 3] = [runs[place].start, runs[place].end].map(usize::from)
        });
        let [j, k, l] = [0, 1, 2].map(|axis| sorted[axis + 1].map(|end| self.offsets[axis][end] as usize));
        let difference =
            |[start, end]: [Fixed; 2]| -> Fixed { [0, 1, 2].map(|quartet| end[quartet] - start[quartet]) };
        let along_i =
            |base: usize| difference([self.totals[base + sorted[0][0]], self.totals[base + sorted[0][1]]]);
        let along_j = |base: usize| difference([along_i(base + j[0]), along_i(base + j[1])]);
        let along_k = |base: usize| difference([along_j(base + k[0]), along_j(base + k[1])]);
        let sums = difference([along_k(l[0]), along_k(l[1])]);
        // Put the three quartets back in the order of the runs as they were given.
        [1, 2, 3].map(|mate| sums[quartet_pairing(ranks[0], ranks[mate])])
    }
}

/// The runs of a set of places, read from a word that has a bit at the start and at the end of each.
#[derive(Clone, Copy)]
struct Runs(Places);

/// The places from `start` up to `end`, which is not included.
#[derive(Clone, Copy)]
struct Run {
    start: u8,
    end: u8,
}

impl Runs {
    /// Clears the lowest bit, and returns its place.
    #[inline(always)]
    fn take_lowest(&mut self) -> u8 {
        let place = self.0.trailing_zeros() as u8;
        self.0 &= self.0.wrapping_sub(1);
        place
    }
}

impl Iterator for Runs {
    type Item = Run;

    #[inline(always)]
    fn next(&mut self) -> Option<Run> {
        (self.0 != 0).then(|| Run { start: self.take_lowest(), end: self.take_lowest() })
    }
}
