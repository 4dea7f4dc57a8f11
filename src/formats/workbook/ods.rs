//! Checks an ods before calamine reads it. Calamine fills each sheet out to its furthest cell, so a small file with
//! one stray cell could take all the memory there is.
//!
//! Only the tags of rows and cells are looked at, and no `<` can stand inside a tag, so this needs no parser of XML.

use std::io::{BufRead, BufReader, Cursor};

use zip::ZipArchive;

use super::damage::Outcome;
use crate::formats::wording::grouped;

/// The most cells, empty or not, in all the sheets together. Calamine takes about 60 bytes for each, so no
/// more would fit in 2 GB.
const MAX_CELLS: u64 = 28_000_000;

/// A number of rows and of columns.
#[derive(Clone, Copy, Default)]
struct Extent {
    rows: u64,
    columns: u64,
}

pub fn check(bytes: &[u8]) -> Outcome<()> {
    let mut zip = ZipArchive::new(Cursor::new(bytes))?;
    // How far the present sheet has been read, and how far its cells with a value reach.
    let (mut read, mut filled) = (Extent::default(), Extent::default());
    let mut in_earlier_sheets = 0;
    for piece in BufReader::new(zip.by_name("content.xml")?).split(b'<') {
        let piece = piece?;
        let piece = String::from_utf8_lossy(&piece);
        let tag = piece.split('>').next().unwrap_or_default();
        match tag.split([' ', '\t', '\r', '\n', '/']).next().unwrap_or_default() {
            "table:table" => {
                in_earlier_sheets += filled.rows * filled.columns;
                (read, filled) = Default::default();
            }
            "table:table-row" => {
                read = Extent { rows: read.rows + repeats(tag, "number-rows-repeated"), columns: 0 }
            }
            "table:table-cell" | "table:covered-table-cell" => {
                read.columns += repeats(tag, "number-columns-repeated");
                if tag.contains("value") || tag.contains("table:formula") {
                    filled = Extent { rows: read.rows, columns: filled.columns.max(read.columns) };
                }
            }
            _ => {}
        }
        if filled.rows.saturating_mul(filled.columns) > MAX_CELLS - in_earlier_sheets {
            let (row, column) = (grouped(filled.rows), grouped(filled.columns));
            let cause = format!(
                "a sheet has cells as far out as row {row} and column {column}, which is too many for an ods"
            );
            return Err(cause.into());
        }
    }
    Ok(())
}

/// How many rows or columns a tag stands for.
fn repeats(tag: &str, attribute: &str) -> u64 {
    let value = tag.split_once(attribute).and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
    value.and_then(|value| value.parse::<u64>().ok()).map_or(1, |count| count.min(u32::MAX.into()))
}
