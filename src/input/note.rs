//! A remark or a warning for the user, about how an input was understood.

use std::fmt;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Note {
    /// Whether data were lost or look wrong. Other notes say how the files were understood.
    pub is_warning: bool,
    /// A whole sentence, or a file's name and a clause.
    pub text: String,
}

impl Note {
    pub fn remark(text: impl Into<String>) -> Self {
        Self { is_warning: false, text: text.into() }
    }

    pub fn warning(text: impl Into<String>) -> Self {
        Self { is_warning: true, text: text.into() }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}
