//! New names for many tips, from a table that the user has pasted.

use super::Style;
use crate::formats::wording::with_guesses;
use crate::quartets::Taxa;

impl Style {
    /// Each line has a taxon and then its new name, after a tab, a comma, a semicolon or a space. The first line may be a
    /// heading. If any other is not understood, nothing is renamed.
    pub fn rename_from(&mut self, table: &str, taxa: &Taxa) -> Result<(), String> {
        let lines = table.trim_start_matches('\u{feff}').lines().zip(1..);
        let (mut names, mut strangers) = (Vec::new(), Vec::new());
        for (place, (line, number)) in lines.filter(|(line, _)| !line.trim().is_empty()).enumerate() {
            let rows = || ['\t', ',', ';', ' '].into_iter().filter_map(|mark| cells(line, mark));
            match (rows().find(|(taxon, _)| taxa.find(taxon).is_some()), rows().next()) {
                (Some(row), _) => names.push(row),
                (None, Some((stranger, _))) => strangers.push((place, stranger)),
                (None, None) => return Err(format!("line {number} needs a taxon and then its new name")),
            }
        }
        let is_heading = |place: usize, name: &str| {
            place == 0 && !names.is_empty() && !with_guesses(&[name], taxa.names()).contains('?')
        };
        strangers.retain(|(place, name)| !is_heading(*place, name));
        if !strangers.is_empty() {
            let strangers: Vec<String> = strangers.into_iter().map(|(_, name)| name).collect();
            return Err(format!("the network has no {}", with_guesses(&strangers, taxa.names())));
        }
        names.iter().for_each(|(taxon, name)| self.rename(taxon, name));
        Ok(())
    }
}

/// The first two cells of a line. After a space, all the rest is the second.
fn cells(line: &str, mark: char) -> Option<(String, String)> {
    if mark == ' ' {
        return line.trim().split_once(mark).map(|(taxon, name)| (taxon.into(), name.trim().into()));
    }
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).delimiter(mark as u8).from_reader(line.as_bytes());
    let record = reader.records().next()?.ok()?;
    Some((record.get(0)?.trim().into(), record.get(1)?.trim().into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn renamed(table: &str) -> Result<Vec<String>, String> {
        let (mut style, taxa) = (Style::default(), Taxa::new(["alba", "rosea", "rubra"]));
        style.rename_from(table, &taxa)?;
        Ok(taxa.names().iter().map(|name| style.tip_name(name)).collect())
    }

    #[test]
    fn a_table_renames_however_it_is_parted_and_a_slip_is_named() {
        let tables = [
            "\u{feff}sample\tspecies\r\nalba\tF. alba, Peru\tx\r\n\r\nrubra\tF. rubra\r\n",
            "alba,\"F. alba, Peru\"\nrubra,F. rubra",
            "alba  F. alba, Peru\nrubra;F. rubra",
        ];
        for table in tables {
            assert_eq!(renamed(table).unwrap(), ["F. alba, Peru", "rosea", "F. rubra"], "{table}");
        }
        assert_eq!(renamed("rubar,R\nalba,A").unwrap_err(), "the network has no rubar (is it rubra?)");
        assert!(renamed("alba,A\nrosea").unwrap_err().starts_with("line 2"));
    }
}
