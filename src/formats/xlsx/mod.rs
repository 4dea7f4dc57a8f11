//! The cells of an Excel workbook.
//!
//! Spreadsheet libraries link the tables of every legacy encoding, which alone would take a
//! quarter of the page's first load.

mod parts;

use std::collections::BTreeMap;

use parts::{Attributes, Parts, Result, Tag};

use super::Fault;
use super::archive::check_size;
use super::cells::Row;

/// Far more than a table has. It keeps a stray cell at the sheet's edge from padding every row.
const MAX_COLUMNS: usize = 256;

/// Stands for a cell that Excel has turned into a date, as it does with names such as `Sep2`.
pub const DATE: &str = "(a date)";

pub struct Sheet {
    pub name: String,
    /// All equally long.
    pub rows: Vec<Row>,
}

/// What cells refer to by number.
#[derive(Default)]
struct Shared {
    strings: Vec<String>,
    is_date_style: Vec<bool>,
}

#[derive(Default)]
struct Cell {
    kind: String,
    style: usize,
    value: String,
}

pub fn sheets(bytes: &[u8]) -> std::result::Result<Vec<Sheet>, Fault> {
    read(bytes).map_err(|error| Fault::new(format!("the workbook cannot be read ({error})")))
}

fn read(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let mut parts = Parts::open(bytes)?;
    let (mut shared, mut worksheets) = (Shared::default(), BTreeMap::new());
    for [id, kind, target] in
        list(&mut parts, "xl/_rels/workbook.xml.rels", "Relationship", ["Id", "Type", "Target"])?
    {
        let path = target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), str::to_owned);
        match kind.rsplit('/').next() {
            Some("sharedStrings") => shared.strings = shared_strings(&mut parts, &path)?,
            Some("styles") => shared.is_date_style = date_styles(&mut parts, &path)?,
            Some("worksheet") => drop(worksheets.insert(id, path)),
            _ => {}
        }
    }
    // Cells share their strings and rows are padded, so a small workbook can stand for a great deal.
    let mut size = 0;
    let mut spend = |bytes: u64| {
        size += bytes;
        Ok(check_size(size).map_err(|fault| fault.cause)?)
    };
    let listed = list(&mut parts, "xl/workbook.xml", "sheet", ["name", "id"])?;
    let found = listed.into_iter().filter_map(|[name, id]| Some((name, worksheets.remove(&id)?)));
    found
        .map(|(name, path)| Ok(Sheet { name, rows: rows(&mut parts, &path, &shared, &mut spend)? }))
        .collect()
}

/// Some attributes of each element of one name.
fn list<const N: usize>(
    parts: &mut Parts,
    path: &str,
    element: &str,
    names: [&str; N],
) -> Result<Vec<[String; N]>> {
    let mut found = Vec::new();
    parts.walk(path, &mut |tag| {
        if let Tag::Start(name, attributes) = tag
            && name == element
        {
            found.push(names.map(|name| attributes.get(name)));
        }
        Ok(())
    })?;
    Ok(found)
}

fn shared_strings(parts: &mut Parts, path: &str) -> Result<Vec<String>> {
    let (mut strings, mut string) = (Vec::new(), String::new());
    parts.walk(path, &mut |tag| {
        match tag {
            Tag::End("t", text) => string += text,
            Tag::End("si", _) => strings.push(std::mem::take(&mut string)),
            _ => {}
        }
        Ok(())
    })?;
    Ok(strings)
}

fn date_styles(parts: &mut Parts, path: &str) -> Result<Vec<bool>> {
    let (mut own_formats, mut styles, mut is_of_cells) = (BTreeMap::new(), Vec::new(), false);
    parts.walk(path, &mut |tag| {
        match tag {
            Tag::Start("numFmt", format) => {
                drop(own_formats.insert(format.get("numFmtId"), format.get("formatCode")))
            }
            Tag::Start("cellXfs", _) => is_of_cells = true,
            Tag::End("cellXfs", _) => is_of_cells = false,
            Tag::Start("xf", style) if is_of_cells => {
                let format = style.get("numFmtId");
                let is_built_in_date =
                    matches!(format.parse(), Ok(14..=22 | 27..=36 | 45..=47 | 50..=58_u32));
                styles.push(own_formats.get(&format).map_or(is_built_in_date, |code| shows_date(code)));
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(styles)
}

/// Whether a number format has a letter for a part of a date or a time, other than as literal text.
fn shows_date(code: &str) -> bool {
    let mut letters = code.chars();
    while let Some(letter) = letters.next() {
        match letter.to_ascii_lowercase() {
            '"' => drop(letters.find(|&end| end == '"')),
            '[' => drop(letters.find(|&end| end == ']')),
            '\\' | '_' | '*' => drop(letters.next()),
            'd' | 'm' | 'y' | 'h' | 's' => return true,
            _ => {}
        }
    }
    false
}

fn rows(
    parts: &mut Parts,
    path: &str,
    shared: &Shared,
    spend: &mut dyn FnMut(u64) -> Result<()>,
) -> Result<Vec<Row>> {
    let (mut rows, mut cell, mut line, mut column) = (Vec::new(), Cell::default(), 0_usize, 0_usize);
    parts.walk(path, &mut |tag| {
        match tag {
            // Rows and cells that do not say where they are follow the last.
            Tag::Start("row", row) => {
                (line, column) = (row.get("r").parse().unwrap_or(line.saturating_add(1)), 0)
            }
            Tag::Start("c", attributes) => {
                column = column_of(&attributes.get("r")).unwrap_or(column.saturating_add(1));
                cell = Cell::new(&attributes);
            }
            Tag::End("v" | "t", text) => cell.value += text,
            Tag::End("c", _) if column <= MAX_COLUMNS => {
                let text = cell.spell(shared)?;
                spend(text.len() as u64)?;
                place(&mut rows, line, column, &text)?;
            }
            _ => {}
        }
        Ok(())
    })?;
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    spend(rows.len() as u64 * (width * size_of::<usize>()) as u64)?;
    rows.iter_mut().for_each(|row| pad(row, width));
    Ok(rows)
}

/// From 1, in a reference such as `AB12`.
fn column_of(reference: &str) -> Option<usize> {
    let letters =
        reference.bytes().take_while(u8::is_ascii_uppercase).map(|letter| usize::from(letter - b'A') + 1);
    letters.reduce(|column, letter| column.saturating_mul(26).saturating_add(letter))
}

fn place(rows: &mut Vec<Row>, line: usize, column: usize, text: &str) -> Result<()> {
    if !text.is_empty() && rows.last().is_none_or(|row| row.line != line) {
        rows.push(Row { line, ..Row::default() });
    }
    if let Some(row) = rows.last_mut().filter(|_| !text.is_empty()) {
        if row.cells.len() >= column {
            return Err(format!("the cells of row {line} are out of order").into());
        }
        pad(row, column - 1);
        row.cells.push_field(text);
    }
    Ok(())
}

fn pad(row: &mut Row, width: usize) {
    (row.cells.len()..width).for_each(|_| row.cells.push_field(""));
}

impl Cell {
    fn new(attributes: &Attributes) -> Self {
        Self {
            kind: attributes.get("t"),
            style: attributes.get("s").parse().unwrap_or(0),
            value: String::new(),
        }
    }

    fn spell(&self, shared: &Shared) -> Result<String> {
        // Excel escapes a carriage return, and an underscore that would read as such an escape.
        let text = |text: &str| text.replace("_x000D_", "").replace("_x005F_", "_").trim().to_owned();
        let value = self.value.trim();
        Ok(match (self.kind.as_str(), value.parse::<f64>()) {
            _ if value.is_empty() => String::new(),
            ("s", _) => text(shared.strings.get(value.parse::<usize>()?).ok_or("a cell's text is missing")?),
            ("b", _) => if value == "0" { "FALSE" } else { "TRUE" }.into(),
            ("d", _) => DATE.into(),
            ("" | "n", Ok(_)) if shared.is_date_style.get(self.style) == Some(&true) => DATE.into(),
            ("" | "n", Ok(number)) => number.to_string(),
            _ => text(value),
        })
    }
}

#[cfg(test)]
mod tests;
