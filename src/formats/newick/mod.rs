//! Newick, and its extension to networks. Nothing here recurses, so no nesting overflows the stack.
//!
//! ```
//! use quartweave::network::Network;
//!
//! let network: Network = "(D,(C,(B)#H1:::0.75):1,(#H1,A):2);".parse().unwrap();
//! assert_eq!(network.to_string(), "(A,(((B)#H1:::0.75,C):1.0,D):2.0,#H1:::0.25);");
//! ```

mod cursor;
mod hybrids;
mod syntax;
#[cfg(test)]
mod tests;
mod write;

use std::fmt;
use std::str::FromStr;

pub use cursor::{Cursor, NewickError};
pub use hybrids::{has_hybrids, to_rooted};
pub use syntax::{Clade, MAX_NESTING, MAX_NODES, Support, read_clades};
pub use write::{needs_quotes, write, write_without_gamma};

use super::Place;
use crate::network::{Network, NetworkError, Rooted};

/// Reads a text that holds one tree or network.
pub fn parse(text: &str) -> Result<Rooted, NewickError> {
    let (mut cursor, mut clades) = (Cursor::new(text), Vec::new());
    read_clades(&mut cursor, &mut clades)?;
    cursor.skip_blanks()?;
    if cursor.peek().is_some() {
        return Err(cursor.error("there is more text after the closing ;"));
    }
    to_rooted(&clades)
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ParseNetworkError {
    #[error("line {}, column {}: {}", .0.line, .0.column, .1)]
    Syntax(Place, String),
    #[error(transparent)]
    Network(#[from] NetworkError),
}

impl FromStr for Network {
    type Err = ParseNetworkError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let placed =
            |error: NewickError| ParseNetworkError::Syntax(Place::of(text, error.offset), error.cause);
        Ok(Self::from_rooted(&parse(text).map_err(placed)?)?)
    }
}

impl fmt::Display for Network {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&write(&self.root_anywhere().rooted))
    }
}
