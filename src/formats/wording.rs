//! Numbers and lists as messages spell them.

use std::fmt::Display;

/// How many items of a list a message names.
const SHOWN: usize = 8;

/// A whole number with commas between its thousands.
pub fn grouped(number: impl Display) -> String {
    let mut digits = number.to_string();
    for place in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(place, ',');
    }
    digits
}

/// Such as "1 tree" and "1,200 trees".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// The first few items, and how many more there are.
pub fn listed(items: &[impl Display]) -> String {
    let shown = items.iter().take(SHOWN).map(ToString::to_string).collect::<Vec<_>>().join(", ");
    if items.len() > SHOWN { format!("{shown} and {} more", grouped(items.len() - SHOWN)) } else { shown }
}

/// The name that a misspelt one may have been meant for: the nearest by edit distance, if that is at most a
/// third of its length. Case is ignored, and `_` counts as a space.
pub fn nearest_name<'a>(misspelt: &str, names: &'a [String]) -> Option<&'a str> {
    let plain = |name: &str| name.to_lowercase().replace('_', " ");
    let (misspelt, most) = (plain(misspelt), misspelt.chars().count() / 3);
    let slips = names.iter().map(|name| (strsim::osa_distance(&misspelt, &plain(name)), name.as_str()));
    slips.filter(|&(slips, _)| slips <= most).min().map(|(_, name)| name)
}

/// Lists names that were not expected, each with the `expected` one that it may stand for.
pub fn with_guesses(strangers: &[impl AsRef<str>], expected: &[String]) -> String {
    let guess = |name: &str| match nearest_name(name, expected) {
        Some(nearest) => format!("{name} (is it {nearest}?)"),
        None => name.to_owned(),
    };
    // Each guess looks at every name, so none is made that would not be shown.
    let shown = |(place, name): (usize, &str)| if place < SHOWN { guess(name) } else { String::new() };
    listed(&strangers.iter().map(AsRef::as_ref).enumerate().map(shown).collect::<Vec<_>>())
}

/// Such as "line 4" and "lines 4, 9".
pub fn lines(numbers: &[usize]) -> String {
    format!("line{} {}", if numbers.len() == 1 { "" } else { "s" }, listed(numbers))
}

/// The start of a user's text, in quotes and with control characters spelled out.
pub fn excerpt(text: &str) -> String {
    let start: String = text.chars().take(40).collect();
    format!("{start:?}{}", if start.len() < text.len() { "…" } else { "" })
}

/// A number from 0 to 100 as a whole percentage. It is never rounded up to 100, which would claim that nothing
/// is lacking.
pub fn percent(share: f64) -> String {
    format!("{}%", if share < 100.0 { share.round().min(99.0) } else { 100.0 })
}
