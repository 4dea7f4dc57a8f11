//! Checks an xls before calamine reads it. Calamine trusts the file's links and sizes, so a damaged one could take
//! all the memory there is.
//!
//! The records are those of Microsoft's [MS-XLS]: a type and a length of two bytes each, then the content.

use std::collections::BTreeSet;
use std::io::{Cursor, Read};

use super::damage::{DAMAGED, Outcome};

/// The size of the largest sheet that the format allows.
const MAX_ROWS: u32 = 1 << 16;
const MAX_COLUMNS: u32 = 256;

// The types of the records that are checked.
const START_OF_SHEET: u32 = 0x0809;
const PLACE_OF_SHEET: u32 = 0x0085;
const DIMENSIONS: u32 = 0x0200;
const PASSWORD: u32 = 0x002F;
/// The types of the records that hold cells. Each starts with its row and its column.
const CELLS: [u32; 8] = [0x0006, 0x00BD, 0x00D6, 0x00FD, 0x0203, 0x0204, 0x0205, 0x027E];

/// Refuses an xls that has a password, a size beyond the format's limits, or a link to a sheet that is not there.
pub fn check(bytes: &[u8]) -> Outcome<()> {
    let mut container = cfb::CompoundFile::open(Cursor::new(bytes))?;
    // An xlsx with a password is wrapped as an xls is.
    if container.exists("EncryptedPackage") {
        return Err("it has a password".into());
    }
    let name = ["Workbook", "Book"].into_iter().find(|name| container.is_stream(name));
    let mut records = Vec::new();
    container.open_stream(name.ok_or("it is another kind of Office document")?)?.read_to_end(&mut records)?;

    let (mut offset, mut starts, mut places) = (0, BTreeSet::new(), BTreeSet::new());
    while let Some(header) = records.get(offset..offset + 4) {
        let (kind, end) = (number(header, 0, 2), offset + 4 + number(header, 2, 2) as usize);
        let content = records.get(offset + 4..end).unwrap_or_default();
        match kind {
            PASSWORD => return Err("it has a password".into()),
            START_OF_SHEET => drop(starts.insert(offset)),
            PLACE_OF_SHEET => drop(places.insert(number(content, 0, 4) as usize)),
            DIMENSIONS if !are_sound_dimensions(content) => return Err(DAMAGED.into()),
            _ if CELLS.contains(&kind) && number(content, 2, 2) >= MAX_COLUMNS => return Err(DAMAGED.into()),
            _ => {}
        }
        offset = end;
    }
    if places.is_subset(&starts) { Ok(()) } else { Err(DAMAGED.into()) }
}

/// Checks a DIMENSIONS record. It has the first row and the one past the last, then the same for columns.
/// Before Excel 97 a row's number took two bytes, and since then four.
fn are_sound_dimensions(content: &[u8]) -> bool {
    let width = if content.len() < 14 { 2 } else { 4 };
    let (first_row, rows) = (number(content, 0, width), number(content, width, width));
    first_row <= rows && rows <= MAX_ROWS && number(content, 2 * width + 2, 2) <= MAX_COLUMNS + 1
}

/// The little-endian number in `width` bytes from `start`. Bytes past the end count as 0.
fn number(bytes: &[u8], start: usize, width: usize) -> u32 {
    bytes.iter().skip(start).take(width).rev().fold(0, |high, &low| high << 8 | u32::from(low))
}
