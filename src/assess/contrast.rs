//! What two networks disagree about, and how large that would be by chance.
//!
//! The score is linear in the observed CFs, apart from a term that all networks share. So the difference between two
//! scores is a *contrast*: a value for each quartet, which every gene with that quartet adds. Were the sets
//! independent, with as many genes as their weights say, twice the gain of a needless parameter would be χ² on one
//! degree of freedom. They share genes, so it is some multiple of that (Rotnitzky and Jewell 1990). We call the multiple
//! the contrast's *noise*:
//!
//! ```text
//!          the variance of the contrast, from its spread among the genes
//! noise = ---------------------------------------------------------------
//!           Σ over the sets: weight · the variance of one gene's value
//! ```
//!
//! Where a set's few genes happen to agree, their spread is no guide. So the noise is also measured on genes that were
//! simulated by the study's design, and the larger is taken.

use std::array::from_fn;

use serde::{Deserialize, Serialize};

use crate::data::{Tallies, Units};
use crate::quartets::{Cfs, Observed, Quartets};

/// The units are dealt into so many hands, which gives a standard error to about a tenth.
const HANDS: usize = 64;
/// With fewer genes or batches of blocks than this, the spread among them is no guide.
pub const MIN_UNITS: usize = 10;
/// The noise is measured on about so many sets. Those that matter most are all kept.
const MOST_SETS: f64 = 1500.0;
/// Two expected CFs that differ by less than this share are equal.
const TIE: f64 = 1e-6;

/// The genes from which the size of chance is learnt.
#[derive(Clone)]
pub struct Witnesses<'a> {
    /// Those that gave the table. There are none if it was read as a table.
    pub observed: Units<'a>,
    /// Genes that lack the same taxa as those. There are none if the data are sites.
    pub simulated: Units<'a>,
}

/// One set's part in a contrast.
#[derive(Clone, Copy)]
struct Term {
    /// Its `weight` is that in the score.
    set: Observed,
    values: Cfs,
    /// The CFs of the better network, and of the one that is to be rejected.
    better: Cfs,
    null: Cfs,
}

/// A set that tells two networks apart, with the CFs of 12|34, 13|24 and 14|23.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TellingSet {
    pub taxa: [String; 4],
    pub observed: Cfs,
    /// What is expected with the reticulation, and without it.
    pub with: Cfs,
    pub without: Cfs,
}

pub struct Contrast {
    terms: Vec<Term>,
    /// The sets of the terms on which the noise is measured.
    sample: Quartets,
    /// Those terms, each with the number that it stands for.
    sampled: Vec<(Term, f64)>,
}

impl Contrast {
    /// The gain of the `better` network over the `null` one, given the CFs that each expects of the sets. The sets'
    /// weights must be those that they have in the score.
    pub fn of_gain(sets: &Quartets, better: &[Cfs], null: &[Cfs]) -> Self {
        Self::new(sets, better, null, |_, _, values| values)
    }

    /// The part of that gain which comes from the difference between the null network's two minor CFs. Errors in the
    /// gene trees bend the lengths, and a reticulation can gain by that; but they mostly leave that difference alone.
    pub fn of_asymmetry(sets: &Quartets, better: &[Cfs], null: &[Cfs]) -> Self {
        Self::new(sets, better, null, |better, null, values| {
            // Across an edge of no length all three are tied.
            let highest = null.into_iter().fold(0.0, f64::max);
            let tied = (0..3).filter(|&quartet| null[quartet] >= (1.0 - TIE) * highest);
            let major = tied.max_by(|&one, &other| better[one].total_cmp(&better[other])).unwrap_or(0);
            let [first, second] = [(major + 1) % 3, (major + 2) % 3];
            let mut unequal = [0.0; 3];
            unequal[first] = (values[first] - values[second]) / 2.0;
            unequal[second] = -unequal[first];
            unequal
        })
    }

    fn new(sets: &Quartets, better: &[Cfs], null: &[Cfs], part: impl Fn(Cfs, Cfs, Cfs) -> Cfs) -> Self {
        let term = |((&set, &better), &null): ((&Observed, &Cfs), &Cfs)| {
            let ratio = |quartet: usize| {
                better[quartet].max(f64::MIN_POSITIVE) / null[quartet].max(f64::MIN_POSITIVE)
            };
            let values = part(better, null, from_fn(|quartet| libm::log(ratio(quartet))));
            values.iter().any(|value| value.abs() > TIE).then_some(Term { set, values, better, null })
        };
        let terms: Vec<Term> = sets.sets.iter().zip(better).zip(null).filter_map(term).collect();
        let sampled = sample(&terms);
        let sample = sets.with_sets(sampled.iter().map(|(term, _)| term.set).collect());
        Self { terms, sample, sampled }
    }

    /// How many times χ² twice the gain is, where the better network is better only by chance.
    pub fn noise(&self, witnesses: &Witnesses) -> f64 {
        let [observed, simulated] = self.noises(witnesses);
        observed.max(simulated)
    }

    /// By how many standard errors the data lie from the null network, toward the better one.
    pub fn standard_errors(&self, witnesses: &Witnesses) -> f64 {
        let departure = self.sum(Term::departure);
        let as_observed = self.sum(|term| variance(term.values, term.set.cfs));
        let as_expected = self.sum(|term| variance(term.values, term.null));
        let [observed, simulated] = self.noises(witnesses);
        let variance = (observed * as_observed).max(observed.max(simulated) * as_expected);
        if variance > 0.0 { departure / variance.sqrt() } else { 0.0 }
    }

    /// The sets on which its noise and the leanings are measured.
    pub fn sample(&self) -> &Quartets {
        &self.sample
    }

    /// For each of the units that gave the table, from their counts on the [sample](Self::sample), which network it is more like: 1 on average if it comes from the better
    /// one, and −1 if from the other. One that lacks some of the taxa is nearer 0.
    pub fn leanings(&self, units: Tallies) -> Vec<f64> {
        let half_gap = |&(Term { set, values, better, null }, times): &(Term, f64)| {
            times * set.weight * (mean(values, better) - mean(values, null)) / 2.0
        };
        let scale =
            units.len() as f64 / self.sampled.iter().map(half_gap).sum::<f64>().max(f64::MIN_POSITIVE);
        let of_term = |(&(Term { set, values, better, null }, times), counts): (&(Term, f64), Cfs)| {
            let between = from_fn(|quartet| better[quartet].midpoint(null[quartet]));
            times * set.weight / set.genes * excess(values, counts, between)
        };
        units.map(|counts| scale * self.sampled.iter().zip(counts).map(of_term).sum::<f64>()).collect()
    }

    /// For each taxon, the share of the contrast that comes from the sets with it.
    pub fn by_taxon(&self) -> Vec<f64> {
        let (mut shares, total) = (vec![0.0; self.sample.taxa.len()], self.sum(Term::departure));
        for term in &self.terms {
            for alike in term.set.taxa.chunk_by(|first, second| first == second) {
                shares[usize::from(alike[0])] += term.set.weight * term.departure() / total;
            }
        }
        shares
    }

    /// The sets that lie furthest toward the better network, for what chance moves them by.
    pub fn telling_sets(&self, most: usize) -> Vec<TellingSet> {
        let pull = |term: &Term| term.set.weight * term.departure() / term.sway().max(f64::MIN_POSITIVE);
        let mut terms: Vec<(f64, &Term)> = self.terms.iter().map(|term| (pull(term), term)).collect();
        terms.sort_by(|first, second| second.0.total_cmp(&first.0));
        let describe = |(_, term): (f64, &Term)| TellingSet {
            taxa: term.set.taxa.map(|taxon| self.sample.taxa.name(taxon).to_owned()),
            observed: term.set.cfs,
            with: term.better,
            without: term.null,
        };
        terms.into_iter().take(most).map(describe).collect()
    }

    fn sum(&self, of_term: impl Fn(&Term) -> f64) -> f64 {
        self.terms.iter().map(|term| term.set.weight * of_term(term)).sum()
    }

    /// By the observed units, and by the simulated ones. Sites cannot be simulated, but their sets vary at least as
    /// much as independent ones would.
    fn noises(&self, Witnesses { observed, simulated }: &Witnesses) -> [f64; 2] {
        let resolved = self.mean_by_information(&observed.resolved_shares(&self.sample));
        let if_independent = || {
            let each: Vec<f64> = self.sample.sets.iter().map(|set| set.weight / set.genes).collect();
            self.mean_by_information(&each)
        };
        let by_design = self.noise_among(simulated).unwrap_or_else(if_independent);
        [self.noise_among(observed).unwrap_or(0.0), resolved * by_design]
    }

    /// The mean of a number that each sampled set has, weighted by how much the set bears on the contrast.
    fn mean_by_information(&self, numbers: &[f64]) -> f64 {
        let information =
            |&(term, times): &(Term, f64)| times * term.set.weight * variance(term.values, term.null);
        let total: f64 =
            self.sampled.iter().zip(numbers).map(|(own, number)| information(own) * number).sum();
        total / self.sampled.iter().map(information).sum::<f64>().max(f64::MIN_POSITIVE)
    }

    /// The noise that the spread among some units shows, scaled to the number of genes that each set really has.
    fn noise_among(&self, units: &Units) -> Option<f64> {
        if units.len() < MIN_UNITS {
            return None;
        }
        let hands: Vec<Vec<Cfs>> = units.dealt(HANDS).map(|hand| hand.counts(&self.sample)).collect();
        let mut of_hands = vec![0.0; hands.len()];
        let (mut information, mut within_sets, mut by_sampling) = (0.0, 0.0, 0.0);
        for (place, &(Term { set, values, .. }, times)) in self.sampled.iter().enumerate() {
            let counts = from_fn(|quartet| hands.iter().map(|hand| hand[place][quartet]).sum());
            let Some(own) = Observed::from_counts(&set, counts) else { continue };
            information += times * set.weight * variance(values, own.cfs);
            let scale = set.weight / (set.genes * own.genes).sqrt();
            for (total, hand) in of_hands.iter_mut().zip(&hands) {
                let moved = scale * excess(values, hand[place], own.cfs);
                *total += times * moved;
                within_sets += times * moved * moved;
                // A set that stands for several varies as if they all moved as one.
                by_sampling += times * (times - 1.0) * moved * moved;
            }
        }
        let squares: f64 = of_hands.iter().map(|total| total * total).sum();
        let count = hands.len() as f64;
        (information > 0.0)
            .then(|| (squares - by_sampling).max(within_sets) * count / (count - 1.0) / information)
    }
}

impl Term {
    /// How far the set lies from the null network.
    fn departure(&self) -> f64 {
        mean(self.values, self.set.cfs) - mean(self.values, self.null)
    }

    /// How far chance moves the contrast through this set.
    fn sway(&self) -> f64 {
        let of_gene = variance(self.values, self.null).max(variance(self.values, self.set.cfs));
        self.set.weight * (of_gene / self.set.genes).sqrt()
    }
}

/// Takes terms at even steps of their total sway. One that sways more than a step is always taken, and stands for itself.
fn sample(terms: &[Term]) -> Vec<(Term, f64)> {
    let is_all = terms.len() as f64 <= MOST_SETS;
    let step = terms.iter().map(Term::sway).sum::<f64>() / MOST_SETS;
    let mut due = 0.5;
    let take = |term: &Term| {
        let chance = if is_all { 1.0 } else { (term.sway() / step).min(1.0) };
        due += chance;
        (due >= 1.0).then(|| {
            due -= 1.0;
            (*term, 1.0 / chance)
        })
    };
    terms.iter().filter_map(take).collect()
}

fn mean(values: Cfs, shares: Cfs) -> f64 {
    values.iter().zip(shares).map(|(value, share)| value * share).sum()
}

fn variance(values: Cfs, shares: Cfs) -> f64 {
    let centre = mean(values, shares);
    mean(values.map(|value| (value - centre) * (value - centre)), shares)
}

/// The total value of some genes, less that of as many with the quartets in these shares.
fn excess(values: Cfs, counts: Cfs, shares: Cfs) -> f64 {
    mean(values, counts) - counts.iter().sum::<f64>() * mean(values, shares)
}
