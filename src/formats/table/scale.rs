//! Whether a table holds proportions, percentages or counts. One scale must fit every row.

use super::{Table, TableRow};
use crate::formats::Fault;
use crate::formats::wording::counted;

/// How far a row's sum may be from its *whole*, which is what it should add up to, as a share of that. It allows
/// for three values that are each rounded to two decimals, and a little more.
const SLACK: f64 = 0.0201;

/// A row that is further than this from its whole was rounded in the file, and not just in floating point.
const EXACT: f64 = 1e-9;

fn sum(row: &TableRow) -> f64 {
    row.cfs.iter().sum()
}

fn adds_up_to(row: &TableRow, whole: f64) -> bool {
    (sum(row) / whole - 1.0).abs() <= SLACK
}

/// What every row should add up to: 1 for proportions, 100 for percentages, or `None` for counts. If no scale fits
/// every row, it is the likeliest, so that the rows that do not fit are the ones reported.
fn whole(table: &Table) -> Option<f64> {
    let rows = || table.rows.iter();
    let fitting = |whole| rows().filter(|row| adds_up_to(row, whole)).count();
    let (ones, hundreds, all) = (fitting(1.0), fitting(100.0), table.rows.len());
    let are_integers = rows().all(|row| row.cfs.iter().all(|cf| cf.fract() == 0.0));
    let are_genes = |row: &TableRow| table.has_gene_counts && adds_up_to(row, row.genes);
    // So that one mistyped row does not turn whole percentages into counts.
    let percentages = rows().filter(|row| table.has_gene_counts && adds_up_to(row, 100.0) && !are_genes(row));
    if ones == all {
        Some(1.0)
    } else if hundreds == all || 2 * percentages.count() > all {
        Some(100.0)
    } else if rows().all(are_genes) || are_integers && 2 * ones <= all {
        None
    } else {
        Some(if hundreds > ones { 100.0 } else { 1.0 })
    }
}

/// Makes each row's CFs add up to 1. `are_counts` is whether the header has shown them to be counts.
pub fn normalise(table: &mut Table, are_counts: bool) -> Result<(), Fault> {
    let whole = whole(table).filter(|_| !are_counts);
    let mut rounded = 0;
    for row in &mut table.rows {
        check(row, whole, table.has_gene_counts).map_err(|cause| Fault::on_line(row.line as usize, cause))?;
        let total = sum(row);
        let unit = whole.unwrap_or(total);
        rounded += usize::from((total / unit - 1.0).abs() > EXACT);
        // Dividing by what is 1 but for its last bit would keep a table from reading back as written.
        if (total - 1.0).abs() > 4.0 * f64::EPSILON {
            row.cfs = row.cfs.map(|cf| cf / total);
        }
        if let Some(interval) = &mut row.interval {
            interval
                .low
                .iter_mut()
                .chain(&mut interval.high)
                .for_each(|bound| *bound = (*bound / unit).min(1.0));
        }
        if whole.is_none() {
            row.genes = total;
        }
    }
    table.has_gene_counts |= whole.is_none();
    match whole {
        None => table.notes.push("the CFs were read as counts of genes".into()),
        Some(100.0) => table.notes.push("the CFs were read as percentages".into()),
        Some(_) => {}
    }
    if rounded > 0 {
        table.notes.push(format!("scaled {} of rounded CFs to add up to 1", counted(rounded, "row")));
    }
    Ok(())
}

fn check(row: &TableRow, whole: Option<f64>, has_gene_counts: bool) -> Result<(), String> {
    let total = (sum(row) * 1e4).round() / 1e4;
    let highest = row.interval.as_ref().map_or(0.0, |interval| interval.high.into_iter().fold(0.0, f64::max));
    match whole {
        Some(whole) if !adds_up_to(row, whole) => Err(format!(
            "the three CFs add up to {total}, not {whole}. Is a column missing, or a value mistyped?"
        )),
        Some(whole) if highest > whole * (1.0 + SLACK) => {
            Err(format!("an interval reaches {highest}, but the CFs add up to {whole}"))
        }
        None if has_gene_counts && sum(row) > row.genes * (1.0 + SLACK) => Err(format!(
            "the three CFs add up to {total}, so they are not proportions, percentages or counts of {} genes",
            row.genes
        )),
        _ => Ok(()),
    }
}
