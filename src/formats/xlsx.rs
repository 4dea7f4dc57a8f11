//! The cells of an Excel workbook.

use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::Fault;
use super::cells::Row;

/// Far more than a table has. It keeps a stray cell at the sheet's edge from padding every row.
const MAX_COLUMNS: usize = 256;

pub struct Sheet {
    pub name: String,
    /// All equally long.
    pub rows: Vec<Row>,
}

pub fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>, Fault> {
    read(bytes).map_err(|error| Fault::new(format!("the workbook cannot be read ({error})")))
}

fn read(bytes: &[u8]) -> Result<Vec<Sheet>, XlsxError> {
    let mut workbook = Xlsx::new(Cursor::new(bytes))?;
    let mut sheets = Vec::new();
    for name in workbook.sheet_names() {
        let mut cells = match workbook.worksheet_cells_reader(&name) {
            Err(XlsxError::NotAWorksheet(_)) => continue,
            cells => cells?,
        };
        let mut rows: Vec<Row> = Vec::new();
        while let Some(cell) = cells.next_cell()? {
            let (line, column) = cell.get_position();
            let (line, column, text) =
                ((line as usize).saturating_add(1), column as usize, spell(cell.get_value()));
            if text.is_empty() || column >= MAX_COLUMNS {
                continue;
            }
            if rows.last().is_none_or(|row| row.line != line) {
                rows.push(Row { line, ..Row::default() });
            }
            if let Some(row) = rows.last_mut() {
                pad(row, column);
                row.cells.push_field(&text);
            }
        }
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        rows.iter_mut().for_each(|row| pad(row, width));
        sheets.push(Sheet { name, rows });
    }
    Ok(sheets)
}

fn pad(row: &mut Row, width: usize) {
    (row.cells.len()..width).for_each(|_| row.cells.push_field(""));
}

/// Stands for a cell that Excel has turned into a date, as it does with names such as `Sep2`.
pub const DATE: &str = "(a date)";

fn spell(value: &DataRef) -> String {
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::String(text) => text.trim().to_owned(),
        DataRef::SharedString(text) => text.trim().to_owned(),
        DataRef::Bool(truth) => truth.to_string().to_uppercase(),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => DATE.to_owned(),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}
