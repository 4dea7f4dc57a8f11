//! How strongly the genes favour a finding's donor, laid out for a plot: along the chromosomes, or else in the order of
//! the files.

use crate::input::{Stretch, Study};

/// Genes that fall into the same column are averaged.
const TRACK_COLUMNS: usize = 100;
/// More contigs than this are taken for loci, whose places mean nothing to each other.
const MOST_CHROMOSOMES: usize = 60;
const NAMED_GENES: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub struct GeneTrack {
    /// The mean leaning of the genes in each column that has any: 1 for the donor, and −1 for the other parent.
    pub columns: Vec<Option<f64>>,
    /// Each chromosome, with where it begins and ends as shares of the width.
    pub chromosomes: Vec<(String, [f64; 2])>,
    /// The names of the genes or windows that favour the donor most.
    pub strongest: Vec<String>,
}

impl GeneTrack {
    /// There is none if the data have no genes or windows of their own.
    pub fn of(study: &Study, leanings: &[f32]) -> Option<Self> {
        let stretches = study.row_stretches();
        let place = |Stretch(name, start, end): &Stretch| format!("{name}:{start}–{end}");
        let names = study.gene_names().unwrap_or_else(|| stretches.iter().map(place).collect());
        (!names.is_empty() && names.len() == leanings.len()).then(|| Self::new(&names, &stretches, leanings))
    }

    fn new(names: &[String], stretches: &[Stretch], leanings: &[f32]) -> Self {
        let in_order = || (0..names.len()).map(|row| (row as f64 + 0.5) / names.len() as f64).collect();
        let (chromosomes, places) = along_chromosomes(stretches).unwrap_or_else(|| (vec![], in_order()));
        let mut sums = vec![(0.0, 0.0); TRACK_COLUMNS.min(names.len())];
        for (place, &leaning) in places.into_iter().zip(leanings) {
            let column = ((place * sums.len() as f64) as usize).min(sums.len() - 1);
            sums[column].0 += f64::from(leaning);
            sums[column].1 += 1.0;
        }
        let mut rows: Vec<usize> = (0..names.len()).collect();
        rows.sort_by(|&first, &second| leanings[second].total_cmp(&leanings[first]));
        Self {
            columns: sums.into_iter().map(|(sum, count)| (count > 0.0).then(|| sum / count)).collect(),
            chromosomes,
            strongest: rows.into_iter().take(NAMED_GENES).map(|row| names[row].clone()).collect(),
        }
    }
}

type Chromosomes = Vec<(String, [f64; 2])>;

/// The chromosomes end to end, and the place of each stretch on that line, which runs from 0 to 1.
fn along_chromosomes(stretches: &[Stretch]) -> Option<(Chromosomes, Vec<f64>)> {
    let groups: Vec<&[Stretch]> = stretches.chunk_by(|first, second| first.0 == second.0).collect();
    if groups.is_empty() || groups.len() > MOST_CHROMOSOMES {
        return None;
    }
    let length = |group: &[Stretch]| group.iter().map(|stretch| stretch.2).max().unwrap_or(0) as f64 + 1.0;
    let total: f64 = groups.iter().map(|group| length(group)).sum();
    let (mut chromosomes, mut places, mut reached) = (Vec::new(), Vec::new(), 0.0);
    for group in groups {
        let middles = group.iter().map(|&Stretch(_, start, end)| (start as f64 + end as f64) / 2.0);
        places.extend(middles.map(|middle| (reached + middle) / total));
        chromosomes.push((group[0].0.clone(), [reached / total, (reached + length(group)) / total]));
        reached += length(group);
    }
    Some((chromosomes, places))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_lie_at_their_places_on_chromosomes_of_unequal_lengths() {
        let stretches = [("one", 0, 9), ("one", 10, 19), ("one", 280, 299), ("two", 60, 99)]
            .map(|(name, start, end)| Stretch(name.into(), start, end));
        let track =
            GeneTrack::new(&["a", "b", "c", "d"].map(String::from), &stretches, &[1.0, 0.0, -1.0, 2.0]);
        assert_eq!(track.columns, [Some(0.5), None, Some(-1.0), Some(2.0)]);
        assert_eq!(track.chromosomes, [("one".into(), [0.0, 0.75]), ("two".into(), [0.75, 1.0])]);
        assert_eq!(track.strongest, ["d", "a", "b"]);
    }
}
