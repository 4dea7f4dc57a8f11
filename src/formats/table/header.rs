//! Which column of a CF table holds what. Programs differ in the order of the columns, and in their headings.

use crate::formats::Fault;
use crate::formats::cells::{Grid, Row, heading_key};

/// The *fields* that are read, under the headings that messages use. A field is known by its place here.
pub const HEADINGS: [&str; 14] = [
    "t1",
    "t2",
    "t3",
    "t4",
    "CF12_34",
    "CF13_24",
    "CF14_23",
    "ngenes",
    "CF12_34_lo",
    "CF13_24_lo",
    "CF14_23_lo",
    "CF12_34_hi",
    "CF13_24_hi",
    "CF14_23_hi",
];
/// Places in [`HEADINGS`]. The four taxa come first. The CFs, their lower bounds and their upper bounds are each
/// three fields in a row, one for each quartet. All the fields before `GENES` are required.
pub const FIRST_CF: usize = 4;
pub const GENES: usize = 7;
pub const FIRST_LOW: usize = 8;
pub const FIRST_HIGH: usize = 11;

#[derive(Clone, Debug)]
pub struct Header {
    /// For each field, its column in the file, if it has one.
    pub columns: [Option<usize>; HEADINGS.len()],
    /// How many cells a row should have.
    pub width: usize,
    /// Whether it has SNPs2CF's headings: `t1` as SNaQ's tables have, but `genes` for their `ngenes`.
    pub is_snps2cfs: bool,
    /// MSCquartets has a column for each taxon, with a 1 in the rows that have it. These are their places and names.
    pub taxon_columns: Vec<(usize, String)>,
}

/// The columns of MSCquartets' three counts, under its own headings or as R's `read.csv` renames them.
fn count_columns(row: &Row) -> Option<[usize; 3]> {
    let find = |heading: &str| {
        let renamed = format!("X{}", heading.replace('|', "."));
        row.cells.iter().position(|cell| cell == heading || cell == renamed)
    };
    Some([find("12|34")?, find("13|24")?, find("14|23")?]).filter(|columns| columns[0] >= 4)
}

/// The field that a heading stands for, in any of its spellings.
fn field_of(cell: &str) -> Option<usize> {
    let key = heading_key(cell);
    if ["ngenes", "genes", "ngene", "numgenes", "nloci"].contains(&key.as_str()) {
        return Some(GENES);
    }
    if let Some(rest) = key.strip_prefix("obs").unwrap_or(&key).strip_prefix("cf") {
        let bound = rest.trim_start_matches(|letter: char| letter.is_ascii_digit());
        let digits = &rest[..rest.len() - bound.len()];
        let quartet =
            ["1234", "1324", "1423"].iter().position(|&all| digits == all || digits == &all[..2])?;
        return match bound {
            "" => Some(FIRST_CF + quartet),
            "lo" | "low" | "lower" => Some(FIRST_LOW + quartet),
            "hi" | "high" | "upper" => Some(FIRST_HIGH + quartet),
            _ => None,
        };
    }
    let number = ["taxon", "taxa", "tax", "tx", "t"].iter().find_map(|stem| key.strip_prefix(stem))?;
    ["1", "2", "3", "4"].iter().position(|&digit| number == digit)
}

/// The required headings that a row lacks.
fn missing(row: &Row) -> Vec<&'static str> {
    let found: Vec<usize> = row.cells.iter().filter_map(field_of).collect();
    (0..GENES).filter(|needed| !found.contains(needed)).map(|needed| HEADINGS[needed]).collect()
}

pub fn has_header(grid: Grid) -> bool {
    grid.head().iter().any(|row| missing(row).is_empty() || count_columns(row).is_some())
}

/// What is wrong with a header that has some of the needed columns, if there is such a header.
pub fn missing_columns(grid: Grid) -> Option<Fault> {
    let head = grid.head();
    let (line, lacking) =
        head.iter().map(|row| (row.line, missing(row))).min_by_key(|(_, names)| names.len())?;
    let cause = format!(
        "the header has no column for {}. A CF table needs {}",
        lacking.join(", "),
        HEADINGS[..GENES].join(", ")
    );
    (1..=4).contains(&lacking.len()).then(|| Fault::on_line(line, cause))
}

impl Header {
    /// The header that a row is, if it is one.
    pub fn of(row: &Row) -> Result<Option<Self>, Fault> {
        if !missing(row).is_empty() {
            return Ok(count_columns(row).map(|counts| Self::of_counts(row, counts)));
        }
        let mut columns = [None; HEADINGS.len()];
        for (column, cell) in row.cells.iter().enumerate() {
            if let Some(field) = field_of(cell)
                && let Some(other) = columns[field].replace(column)
            {
                let (first, second, name) = (other + 1, column + 1, HEADINGS[field]);
                let cause =
                    format!("columns {first} and {second} both stand for {name}. Remove or rename one");
                return Err(Fault::on_line(row.line, cause));
            }
        }
        let is_snps2cfs = ["t1", "genes"].iter().all(|&heading| row.cells.iter().any(|cell| cell == heading));
        Ok(Some(Self { columns, width: row.cells.len(), is_snps2cfs, taxon_columns: vec![] }))
    }

    /// The header of a table from MSCquartets, in which every named column before the counts is a taxon.
    fn of_counts(row: &Row, counts: [usize; 3]) -> Self {
        let mut columns = [None; HEADINGS.len()];
        columns[FIRST_CF..GENES].copy_from_slice(&counts.map(Some));
        let before = row.cells.iter().take(counts[0]).map(String::from).enumerate();
        let taxon_columns = before.filter(|(_, name)| !name.is_empty()).collect();
        Self { columns, width: row.cells.len(), is_snps2cfs: false, taxon_columns }
    }

    /// The names of a row's four taxa, in the order that its CFs go by.
    pub fn taxa<'r>(&'r self, row: &'r Row) -> Result<[&'r str; 4], String> {
        if self.taxon_columns.is_empty() {
            return Ok([0, 1, 2, 3].map(|place| self.cell(row, place)));
        }
        let marks =
            self.taxon_columns.iter().map(|(column, name)| (row.cell(*column).parse().ok(), name.as_str()));
        let marked: Vec<(Option<f64>, &str)> = marks.filter(|&(mark, _)| mark != Some(0.0)).collect();
        match marked[..] {
            [(Some(1.0), a), (Some(1.0), b), (Some(1.0), c), (Some(1.0), d)] => Ok([a, b, c, d]),
            _ => Err("a row of MSCquartets' table has a 1 for four taxa, and a 0 for each other".into()),
        }
    }

    /// R writes no heading over its row names, so its rows are one cell longer than the header. If the first row
    /// is like that, every column is moved along by one.
    pub fn allow_for_row_names(&mut self, first: &Row) {
        if first.cells.len() == self.width + 1 && !first.cell(self.width).is_empty() {
            self.columns.iter_mut().flatten().for_each(|column| *column += 1);
            self.taxon_columns.iter_mut().for_each(|(column, _)| *column += 1);
            self.width += 1;
        }
    }

    /// How many of the six columns of lower and upper bounds there are.
    pub fn bound_columns(&self) -> usize {
        self.columns[FIRST_LOW..].iter().flatten().count()
    }

    /// A row's cell for a field, which is empty if the table has no such column.
    pub fn cell<'r>(&self, row: &'r Row, field: usize) -> &'r str {
        self.columns[field].map_or("", |column| row.cell(column))
    }
}
