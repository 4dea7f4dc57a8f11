//! The names met in the files, numbered in the order of meeting.

use std::collections::BTreeMap;

use super::wording::{excerpt, grouped};

pub const MAX_NAMES: usize = 20_000;
const MAX_NAME_BYTES: usize = 500;

pub type NameId = u16;

#[derive(Clone, Debug, Default)]
pub struct Names {
    ids: BTreeMap<String, NameId>,
    list: Vec<String>,
}

impl Names {
    /// Numbers a name, or says why it cannot be one.
    pub fn id(&mut self, name: &str) -> Result<NameId, String> {
        if let Some(&id) = self.ids.get(name) {
            return Ok(id);
        }
        Self::check(name)?;
        if self.list.len() == MAX_NAMES {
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

    pub fn find(&self, name: &str) -> Option<NameId> {
        self.ids.get(name).copied()
    }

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

    /// In the order of their numbers.
    pub fn list(&self) -> &[String] {
        &self.list
    }
}
