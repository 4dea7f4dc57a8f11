//! Rows of cells, from delimited text or a worksheet, and names as CSV holds them.

use std::borrow::Cow;

use super::Fault;

/// What may stand between cells, in the order in which they are tried. A space stands for any run of spaces.
pub const SEPARATORS: [u8; 4] = [b'\t', b';', b',', b' '];
/// How many rows of titles and notes may stand above a header.
pub const MAX_TITLE_ROWS: usize = 100;

/// A row that is not empty, with the spaces round its cells trimmed.
#[derive(Clone, Debug, Default)]
pub struct Row {
    pub line: usize,
    pub cells: csv::StringRecord,
}

impl Row {
    /// A cell's text, which is empty past the end of the row.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default()
    }

    /// The cells that are not empty.
    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().filter(|cell| !cell.is_empty())
    }
}

/// Anything that has rows.
#[derive(Clone, Copy)]
pub enum Grid<'a> {
    /// Delimited text, with its separator.
    Text(&'a str, u8),
    Sheet(&'a [Row]),
}

impl Grid<'_> {
    /// Visits each row, with the share of the rows before it, for as long as `visit` returns true.
    pub fn each_row(self, visit: &mut dyn FnMut(&Row, f64) -> Result<bool, Fault>) -> Result<(), Fault> {
        match self {
            Self::Text(text, separator) => each_text_row(text, separator, visit),
            Self::Sheet(rows) => {
                for (index, row) in rows.iter().enumerate() {
                    if !visit(row, index as f64 / rows.len() as f64)? {
                        break;
                    }
                }
                Ok(())
            }
        }
    }

    /// The rows among which a header is looked for.
    pub fn head(self) -> Vec<Row> {
        let mut rows = Vec::new();
        // A fault ends the head, and is met again by whoever reads the rest.
        let _ = self.each_row(&mut |row, _| {
            rows.push(row.clone());
            Ok(rows.len() <= MAX_TITLE_ROWS)
        });
        rows
    }
}

fn each_text_row(
    text: &str,
    separator: u8,
    visit: &mut dyn FnMut(&Row, f64) -> Result<bool, Fault>,
) -> Result<(), Fault> {
    let mut builder = csv::ReaderBuilder::new();
    let mut reader =
        builder.delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let (mut raw, mut row) = (csv::StringRecord::new(), Row::default());
    loop {
        let start = reader.position().clone();
        if !reader.read_record(&mut raw).map_err(|error| Fault::new(error.to_string()))? {
            return Ok(());
        }
        let source = &text.as_bytes()[start.byte() as usize..reader.position().byte() as usize];
        // The CSV reader's position is before any empty lines that it skipped.
        row.line = start.line() as usize + source.iter().take_while(|&&byte| byte == b'\n').count();
        if raw.as_slice().contains('\n') && source.iter().filter(|&&byte| byte == b'"').count() % 2 == 1 {
            return Err(Fault::on_line(row.line, "a quote is opened and never closed"));
        }
        row.cells.clear();
        row.cells.extend(raw.iter().filter(|cell| separator != b' ' || !cell.is_empty()).map(trimmed));
        if row.filled().next().is_some() && !visit(&row, start.byte() as f64 / text.len() as f64)? {
            return Ok(());
        }
    }
}

/// A cell without the spaces round it. A space before a quoted cell hides the quotes from the CSV reader, so
/// they are taken off here.
fn trimmed(cell: &str) -> &str {
    let inside = cell.trim();
    let unquoted = inside.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    unquoted.filter(|_| !cell.starts_with('"')).map_or(inside, str::trim)
}

/// A heading in lower case, with only its letters and digits.
pub fn heading_key(cell: &str) -> String {
    cell.chars().filter(char::is_ascii_alphanumeric).map(|letter| letter.to_ascii_lowercase()).collect()
}

fn looks_like_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@'])
}

/// A user's text as one cell of a CSV file. If it looks like a formula, an apostrophe is put before it, which
/// keeps a spreadsheet from running it.
pub fn text_cell(text: &str) -> Cow<'_, str> {
    let guarded: Cow<str> = if looks_like_formula(text) { format!("'{text}").into() } else { text.into() };
    if text.contains([',', ';', '"', '\t', '\n', '\r']) {
        format!("\"{}\"", guarded.replace('"', "\"\"")).into()
    } else {
        guarded
    }
}

/// Takes off the apostrophe that [`text_cell`] puts on.
pub fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| looks_like_formula(rest)).unwrap_or(cell)
}
