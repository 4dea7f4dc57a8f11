//! FASTA, and the `.loci` of ipyrad and pyRAD.

use super::lines::{first_word, lines_from};
use super::states::Row;
use crate::formats::cursor::SyntaxError;

/// A name ends at the first space, as in IQ-TREE and RAxML. A full stop is a gap.
pub(super) fn read_fasta(text: &str) -> Result<Vec<Row>, SyntaxError> {
    let mut rows: Vec<Row> = Vec::new();
    for (offset, line) in lines_from(text, 0).filter(|(_, line)| !line.starts_with(';')) {
        match (line.trim_start().strip_prefix('>'), rows.last_mut()) {
            (Some(title), _) => rows.push(Row::new(first_word(title).0, offset)),
            (None, Some(row)) => row.sequence.extend(line, offset, b".")?,
            (None, None) => {
                return Err(SyntaxError { offset, cause: "a sequence starts with > and its name".into() });
            }
        }
    }
    Ok(rows)
}

/// Each locus is some lines of a name and a sequence, then a line that starts with `//`.
pub(super) fn is_loci(text: &str) -> bool {
    let mut lines = lines_from(text, 0).map(|(_, line)| line).enumerate().take(crate::formats::MAX_NAMES);
    let other = lines.find(|(_, line)| line.starts_with("//") || line.split_whitespace().nth(1).is_none());
    other.is_some_and(|(place, line)| place > 0 && line.starts_with("//") && line.contains('|'))
}

pub(super) fn each_locus(
    text: &str,
    visit: &mut dyn FnMut(Vec<Row>) -> Result<(), SyntaxError>,
) -> Result<(), SyntaxError> {
    let mut rows = Vec::new();
    for (offset, line) in lines_from(text, 0) {
        if line.starts_with("//") {
            visit(std::mem::take(&mut rows))?;
            continue;
        }
        let (name, rest) = first_word(line);
        let mut row = Row::new(name.strip_prefix('>').unwrap_or(name), offset);
        row.sequence.extend(&line[rest..], offset + rest, b".")?;
        rows.push(row);
    }
    rows.first().map_or(Ok(()), |row| {
        Err(row.error("this locus has no closing // line. Was the file cut short?".into()))
    })
}
