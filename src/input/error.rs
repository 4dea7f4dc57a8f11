//! Why files could not be read.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::formats::Fault;

/// An option with which the reading would go on. Each front end words its own offer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Remedy {
    SkipDamaged,
    /// Use a random sample of this many 4-taxon sets.
    Sample(usize),
}

/// A fault in the user's input, with as much of its place as is known. It is shown as `file, line 3, column
/// 7: cause`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub struct InputError {
    pub file: Option<String>,
    pub line: Option<usize>,
    pub column: Option<usize>,
    pub cause: String,
    pub remedy: Option<Remedy>,
}

impl InputError {
    /// An error of the data as a whole.
    pub fn new(cause: impl Into<String>) -> Self {
        Self { file: None, line: None, column: None, cause: cause.into(), remedy: None }
    }

    /// A fault that a parser found, with the name of the file that it was parsing.
    pub fn in_file(file: &str, Fault { line, column, cause }: Fault) -> Self {
        Self { file: Some(file.to_owned()), line, column, cause, remedy: None }
    }

    /// An error of a whole file.
    pub fn of_file(file: &str, cause: impl Into<String>) -> Self {
        Self::in_file(file, Fault::new(cause))
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if let Some(file) = &self.file {
            let line = self.line.map(|line| format!(", line {line}")).unwrap_or_default();
            let column = self.column.map(|column| format!(", column {column}")).unwrap_or_default();
            write!(formatter, "{file}{line}{column}: ")?;
        }
        formatter.write_str(&self.cause)
    }
}
