//! Patterson's D, or the ABBA–BABA test, as a second opinion on a reticulation.
//!
//! Take one species from each of its major sister, its recipient, its donor and the rest. With no gene flow the
//! donor shares an allele with the recipient alone (ABBA) as often as with the major sister alone (BABA), whatever
//! the lengths and population sizes. The counts are added up over all such sets.

use serde::Serialize;

use super::Reticulation;
use crate::quartets::{Quartets, Taxa, quartet_pairing};
use crate::sites::Blocks;

/// The usual bar. It is high, since the search picks a reticulation for its excess of ABBA.
const CLEAR_Z: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct DStatistic {
    /// (ABBA − BABA) / (ABBA + BABA). It is above 0 if the sites agree with the reticulation.
    pub d: f64,
    /// By a jackknife over the batches of blocks, if there are several and they differ.
    pub z: Option<f64>,
    pub sets: usize,
}

impl DStatistic {
    pub fn is_clear(self) -> bool {
        self.z.is_some_and(|z| z > CLEAR_Z)
    }

    /// `among` are the network's taxa, of which the table may have more.
    /// Nothing if no set has the four kinds of species, as in a triangle, or if no site bears on it.
    pub fn of(
        reticulation: &Reticulation,
        among: &Taxa,
        quartets: &Quartets,
        blocks: &Blocks,
    ) -> Option<Self> {
        let clades = [&reticulation.major_sister, &reticulation.recipient, &reticulation.donor];
        let role = |name: &String| {
            among
                .find(name)
                .map(|_| clades.iter().position(|clade| clade.contains(name)).unwrap_or(clades.len()))
        };
        let roles: Vec<Option<usize>> = quartets.taxa.names().iter().map(role).collect();
        let bearing = quartets.sets.iter().enumerate().filter_map(|(number, set)| {
            let place = |role| set.taxa.iter().position(|&taxon| roles[usize::from(taxon)] == Some(role));
            let [Some(sister), Some(recipient), Some(donor), Some(_)] = [0, 1, 2, 3].map(place) else {
                return None;
            };
            Some((number, [recipient, sister].map(|mate| quartet_pairing(mate, donor))))
        });
        let bearing: Vec<(usize, [usize; 2])> = bearing.collect();
        let count = |batch: &[[f32; 3]]| {
            [0, 1].map(|pattern| {
                bearing.iter().map(|(set, both)| f64::from(batch[*set][both[pattern]])).sum::<f64>()
            })
        };
        let of_batches: Vec<[f64; 2]> = blocks.batches().map(count).collect();
        let [abba, baba] = [0, 1].map(|pattern| of_batches.iter().map(|counts| counts[pattern]).sum::<f64>());
        let without = |&[some_abba, some_baba]: &[f64; 2]| {
            let (abba, baba) = (abba - some_abba, baba - some_baba);
            (abba - baba) / (abba + baba)
        };
        let d = Some(without(&[0.0; 2])).filter(|d| d.is_finite())?;
        let batches = of_batches.len() as f64;
        let mean = of_batches.iter().map(without).sum::<f64>() / batches;
        let squares: f64 = of_batches.iter().map(|counts| (without(counts) - mean).powi(2)).sum();
        let z = Some(d / (squares * (batches - 1.0) / batches).sqrt())
            .filter(|z| z.is_finite() && squares > 1e-24);
        Some(Self { d, z, sets: bearing.len() })
    }
}

/// Such as `D = 0.21 (z = 5.3)`.
impl std::fmt::Display for DStatistic {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "D = {:.2}", self.d)?;
        self.z.map_or(Ok(()), |z| write!(formatter, " (z = {z:.1})"))
    }
}
