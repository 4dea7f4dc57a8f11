//! Maps from individuals to species: two columns in either order, or ASTRAL's `species:a,b` lines.

use std::collections::BTreeMap;

use super::cells::{Grid, Row, SEPARATORS, heading_key, unguarded};
use super::wording::excerpt;
use super::{Fault, Names};
use crate::arrange::Arrange;

/// In most of a map's names. Prose with commas has more.
const MAX_WORDS: usize = 6;
const SPECIES: [&str; 6] = ["species", "speciesname", "speciesid", "population", "pop", "group"];
const INDIVIDUAL: [&str; 13] = [
    "individual",
    "individuals",
    "allele",
    "alleles",
    "sample",
    "samples",
    "sampleid",
    "traits",
    "tip",
    "specimen",
    "accession",
    "indiv",
    "ind",
];

#[derive(Clone, Debug, PartialEq)]
pub struct Map {
    /// Each with its line.
    pairs: Vec<(usize, [String; 2])>,
    /// Which of a pair is the individual, if the file says.
    individual: Option<usize>,
}

/// The columns that a header names: that of the individuals, then that of the species.
fn named_columns(row: &Row) -> Option<[usize; 2]> {
    let find = |words: &[&str]| {
        words.iter().find_map(|word| row.cells.iter().position(|cell| heading_key(cell) == *word))
    };
    let other = |known: usize| {
        let mut others =
            (0..row.cells.len()).filter(|&column| column != known && !row.cell(column).is_empty());
        others.next().filter(|_| others.next().is_none())
    };
    match (find(&INDIVIDUAL), find(&SPECIES)) {
        (Some(individual), Some(species)) => Some([individual, species]),
        (Some(individual), None) => Some([individual, other(individual)?]),
        (None, Some(species)) => Some([other(species)?, species]),
        (None, None) => None,
    }
}

impl Map {
    /// `None` if the text is not shaped like a map.
    pub fn from_text(text: &str) -> Option<Result<Self, Fault>> {
        let grids = SEPARATORS.into_iter().map(|separator| Grid::Text(text, separator));
        Self::from_astral(text).map(Ok).or_else(|| grids.filter_map(Self::from_grid).next())
    }

    pub fn from_grid(grid: Grid) -> Option<Result<Self, Fault>> {
        let head = grid.head();
        let is_pair = |row: &&Row| row.filled().count() == 2;
        // A title may read like a header, so the last of the first few rows that does is taken.
        let header = head.iter().take(5).rev().find_map(|row| Some((row.line, named_columns(row)?)));
        let first_line =
            header.map(|(line, _)| line + 1).or(head.iter().find(is_pair).map(|row| row.line))?;
        let columns = header.map(|(_, columns)| columns);
        let width = head.iter().find(|row| row.line + 1 == first_line).map_or(0, |row| row.cells.len());
        let are_names = |pair: [String; 2]| pair.iter().all(|cell| cell.split(' ').count() <= MAX_WORDS);
        let fits = |row: &&Row| {
            pair(row, columns).is_ok_and(are_names) && (columns.is_none() || row.filled().count() <= width)
        };
        let body = || head.iter().filter(|row| columns.is_none() || row.line >= first_line);
        if head.iter().any(|row| row.cell(0).starts_with('('))
            || 2 * body().filter(fits).count() <= body().count()
        {
            return None;
        }
        let mut map = Self { pairs: Vec::new(), individual: header.map(|_| 0) };
        let read = grid.each_row(&mut |row, _| {
            if row.line >= first_line && !row.cell(0).starts_with("# ") {
                let pair = pair(row, columns);
                map.pairs.push((row.line, pair.map_err(|cause| Fault::on_line(row.line, cause))?));
            }
            Ok(true)
        });
        Some(read.map(|()| map))
    }

    fn from_astral(text: &str) -> Option<Self> {
        let mut pairs = Vec::new();
        for (line, number) in text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()) {
            let (species, individuals) = line.split_once(':')?;
            if species.contains([',', '\t', '(']) || individuals.contains([':', ';', '(']) {
                return None;
            }
            for individual in individuals.split(',').map(str::trim).filter(|name| !name.is_empty()) {
                pairs.push((number, [individual, species.trim()].map(str::to_owned)));
            }
        }
        (!pairs.is_empty()).then_some(Self { pairs, individual: Some(0) })
    }

    pub fn rows(&self) -> usize {
        self.pairs.len()
    }

    /// The species of each individual. Without a header, the individuals are the column that has one
    /// partner for each name, or else the one with more of the data's names.
    pub fn resolve(&self, is_in_data: impl Fn(&str) -> bool) -> Result<BTreeMap<String, String>, Fault> {
        if let Some(side) = self.individual {
            return self.keyed_by(side);
        }
        let [left, right] =
            [0, 1].map(|side| self.pairs.iter().filter(|(_, pair)| is_in_data(&pair[side])).count());
        match (self.keyed_by(0), self.keyed_by(1)) {
            (Ok(map), Err(_)) if left > 0 || right == 0 || self.is_grouping(1) => Ok(map),
            (Err(_), Ok(map)) if right > 0 || left == 0 || self.is_grouping(0) => Ok(map),
            (Ok(by_left), Ok(by_right)) if left == right && left > 0 && by_left != by_right => {
                Err(Fault::new(
                    "either column could hold the individuals. Add a header, such as individual,species",
                ))
            }
            (by_left, by_right) => {
                if left >= right {
                    by_left
                } else {
                    by_right
                }
            }
        }
    }

    /// Whether a column repeats its names too often for that to be a slip.
    fn is_grouping(&self, side: usize) -> bool {
        let mut names: Vec<&str> = self.pairs.iter().map(|(_, pair)| pair[side].as_str()).collect();
        names.arrange_by(Ord::cmp);
        names.dedup();
        3 * names.len() <= 2 * self.pairs.len()
    }

    fn keyed_by(&self, side: usize) -> Result<BTreeMap<String, String>, Fault> {
        let mut map = BTreeMap::new();
        for (line, pair) in &self.pairs {
            let (individual, species) = (&pair[side], &pair[1 - side]);
            Names::check(species).map_err(|cause| Fault::on_line(*line, cause))?;
            if let Some(other) =
                map.insert(individual.clone(), species.clone()).filter(|other| other != species)
            {
                return Err(Fault::on_line(
                    *line,
                    format!("{individual} is given two species, {other} and {species}"),
                ));
            }
        }
        Ok(map)
    }
}

fn pair(row: &Row, columns: Option<[usize; 2]>) -> Result<[String; 2], String> {
    let cells: Vec<&str> = match columns {
        Some(columns) => {
            columns.into_iter().map(|column| row.cell(column)).filter(|cell| !cell.is_empty()).collect()
        }
        None => row.filled().collect(),
    };
    match cells[..] {
        [first, second] => Ok([first, second].map(|cell| unguarded(cell).to_owned())),
        _ => Err(format!(
            "a row of a map needs an individual and a species, but this one reads {}",
            excerpt(&row.filled().collect::<Vec<_>>().join(" "))
        )),
    }
}
