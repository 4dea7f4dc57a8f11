//! The names met in the files, numbered in the order of meeting.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Trim;
use super::wording::{excerpt, grouped};

/// The most different names in all the files together. Their numbers must fit in a [`NameId`].
pub const MAX_NAMES: usize = 20_000;
const MAX_NAME_BYTES: usize = 500;

pub type NameId = u16;

/// How names are normalised. Unicode can write ë as one character, or as an e and a mark, and file systems and
/// programs differ in that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Spelling {
    /// As one character wherever there is one: Unicode's NFC.
    #[default]
    Composed,
    AsWritten,
}

impl Spelling {
    pub fn of(self, name: &str) -> Cow<'_, str> {
        if name.is_ascii() || self == Self::AsWritten { name.into() } else { composed(name).into() }
    }
}

/// The names in a list such as `A, B`. A name may hold commas itself, so the longest that `is_known` is taken.
pub fn names_in_list(list: &str, is_known: &dyn Fn(&str) -> bool) -> Vec<String> {
    let (mut names, mut rest) = (Vec::new(), list);
    while !rest.is_empty() {
        let commas = rest.match_indices(',').map(|(place, _)| place).chain([rest.len()]);
        let first = rest.find(',').unwrap_or(rest.len());
        let fitting = commas.take_while(|&end| end <= 2 * MAX_NAME_BYTES);
        let end = fitting.filter(|&end| is_known(rest[..end].trim())).last().unwrap_or(first);
        names.extend(Some(rest[..end].trim().to_owned()).filter(|name| !name.is_empty()));
        rest = rest.get(end + 1..).unwrap_or_default();
    }
    names
}

/// The lists in a file of names: one on each line or in each cell, without a spreadsheet's quotes or `#` lines.
pub fn names_in_file(text: &str) -> Vec<String> {
    let cells =
        text.lines().filter(|line| !line.starts_with('#')).flat_map(|line| line.split(['\t', ';', '"']));
    cells.map(str::trim).filter(|cell| !cell.trim_matches(',').is_empty()).map(String::from).collect()
}

/// Gives each different name a number.
#[derive(Clone, Debug, Default)]
pub struct Names {
    pub spelling: Spelling,
    /// What is cut off each name before it is numbered.
    pub trim: Option<Trim>,
    /// The number of each name, under every spelling of it that was met.
    ids: BTreeMap<String, NameId>,
    list: Vec<String>,
}

impl Names {
    /// Numbers a name, or says why it cannot be one.
    pub fn id(&mut self, name: &str) -> Result<NameId, String> {
        let name = self.trimmed(name);
        if let Some(&id) = self.ids.get(name) {
            return Ok(id);
        }
        let spelt = self.spelling.of(name);
        let id = self.ids.get(&*spelt).copied().map_or_else(|| self.add(&spelt), Ok)?;
        self.ids.insert(name.to_owned(), id);
        Ok(id)
    }

    fn add(&mut self, name: &str) -> Result<NameId, String> {
        Self::check(name)?;
        if self.is_full() {
            return Err(format!(
                "there are more than {} different names. Does each gene have its own names for the tips?",
                grouped(MAX_NAMES)
            ));
        }
        let id = self.list.len() as NameId;
        self.ids.insert(name.to_owned(), id);
        self.list.push(name.to_owned());
        Ok(id)
    }

    pub fn is_full(&self) -> bool {
        self.list.len() == MAX_NAMES
    }

    fn trimmed<'a>(&self, name: &'a str) -> &'a str {
        self.trim.map_or(name, |trim| trim.of(name))
    }

    /// The number that [`Self::id`] gave to a name as the data have it.
    pub fn find_untrimmed(&self, name: &str) -> Option<NameId> {
        self.find(self.trimmed(name))
    }

    pub fn find(&self, name: &str) -> Option<NameId> {
        self.ids.get(name).copied()
    }

    /// Says why a text cannot be a taxon's name, if it cannot.
    pub fn check(name: &str) -> Result<(), String> {
        if name.is_empty() {
            Err("a taxon has no name".into())
        } else if name.len() > MAX_NAME_BYTES {
            Err(format!("the name {} is longer than {MAX_NAME_BYTES} bytes", excerpt(name)))
        } else if name.chars().any(char::is_control) {
            Err(format!("the name {} holds a control character", excerpt(name)))
        } else {
            Ok(())
        }
    }

    /// The names, in the order of their numbers.
    pub fn list(&self) -> &[String] {
        &self.list
    }
}

#[cfg(not(target_arch = "wasm32"))]
fn composed(name: &str) -> String {
    unicode_normalization::UnicodeNormalization::nfc(name).collect()
}

/// A browser has Unicode's tables already, so the page need not load them.
#[cfg(target_arch = "wasm32")]
fn composed(name: &str) -> String {
    js_sys::JsString::from(name).normalize("NFC").into()
}
