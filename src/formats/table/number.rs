//! Numbers as people and spreadsheets spell them.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell {
    Missing,
    Number {
        value: f64,
        /// The point or comma that was taken for a decimal mark.
        mark: Option<char>,
    },
    Other,
}

const MISSING: [&str; 11] = ["", "NA", "N/A", "<NA>", "NaN", "-NaN", "missing", "null", "None", "-", "."];

/// Such as `#N/A`, `#NUM!` and `#DIV/0!`, in any language, or LibreOffice's `Err:502`.
fn is_failed_formula(cell: &str) -> bool {
    let is_word = |rest: &str| rest.starts_with(char::is_alphabetic) || rest.starts_with('¡');
    cell.strip_prefix('#').is_some_and(is_word) || cell.starts_with("Err:")
}

pub fn parse(cell: &str) -> Cell {
    match cell.parse::<f64>() {
        Ok(value) if value.is_finite() => Cell::Number { value, mark: cell.contains('.').then_some('.') },
        _ if MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word)) || is_failed_formula(cell) => {
            Cell::Missing
        }
        _ => parse_local(cell).unwrap_or(Cell::Other),
    }
}

/// Reads a number that has a decimal comma, marks between thousands, a typographic minus or a per cent sign.
fn parse_local(cell: &str) -> Option<Cell> {
    let (digits, divisor) = cell.strip_suffix('%').map_or((cell, 1.0), |digits| (digits.trim_end(), 100.0));
    let last_mark = digits.chars().rfind(|letter| ".,".contains(*letter));
    // The last point or comma is the decimal mark, unless it occurs twice, as in `1,234,567`.
    let mark = last_mark.filter(|&mark| digits.matches(mark).count() == 1);
    let (whole, fraction) = mark.and_then(|mark| digits.split_once(mark)).unwrap_or((digits, ""));
    let groups: Vec<&str> =
        whole.split(|letter: char| ".,'’".contains(letter) || letter.is_whitespace()).collect();
    if groups[1..].iter().any(|group| group.len() != 3) {
        return None;
    }
    let point = if mark.is_some() { "." } else { "" };
    let value: f64 = format!("{}{point}{fraction}", groups.concat()).replace('−', "-").parse().ok()?;
    value.is_finite().then_some(Cell::Number { value: value / divisor, mark })
}

/// Whether the one mark in a number, as in `1,183`, could as well stand between thousands.
pub fn may_be_thousands(cell: &str) -> bool {
    cell.split_once(['.', ',']).is_some_and(|(whole, rest)| {
        let are_digits = whole.bytes().chain(rest.bytes()).all(|byte| byte.is_ascii_digit());
        are_digits && (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3
    })
}
