//! Newick, and its extension to networks.
//!
//! Extended Newick names a hybrid by a *tag*, such as `#H1`, once under each of its two parents. The hybrid's
//! subtree stands at one of those *mentions*. An edge is followed by `:length:support:γ`, of which any may be
//! missing.
//!
//! `syntax.rs` reads a text into a list of clades, `hybrids.rs` joins the mentions to make a [`Rooted`] network,
//! and `write.rs` goes back. Nothing here recurses, so no nesting overflows the stack.
//!
//! ```
//! use quartweave::network::Network;
//!
//! let network: Network = "(D,(C,(B)#H1:::0.75):1,(#H1,A):2);".parse().unwrap();
//! assert_eq!(network.to_string(), "(A,(((B)#H1:::0.75,C):1.0,D):2.0,#H1:::0.25);");
//! ```

mod hybrids;
mod syntax;
#[cfg(test)]
mod tests;
mod write;

use std::fmt;
use std::str::FromStr;

pub use hybrids::{has_hybrids, to_rooted};
pub use syntax::{Clade, MAX_NESTING, MAX_NODES, Support, read_clades};
pub use write::{needs_quotes, write, write_without_gamma};

use super::Place;
use super::cursor::{Cursor, SyntaxError};
use crate::network::{Network, NetworkError, Rooted};

/// Why a text is not Newick.
pub type NewickError = SyntaxError;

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
            |error: SyntaxError| ParseNetworkError::Syntax(Place::of(text, error.offset), error.cause);
        Ok(Self::from_rooted(&parse(text).map_err(placed)?)?)
    }
}

impl fmt::Display for Network {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&write(&self.root_anywhere().rooted))
    }
}
