//! The state of the page's Analyse section, and the rules by which it changes.
//!
//! Views read a [`State`] and send [`Action`]s. [`State::apply`] carries one out, and [`State::settle`]
//! then works out what is to be shown. Neither has a side effect: `src/web/workbench` runs the workers,
//! reads the clock and writes to storage, and tells the state of it in actions.
//!
//! The type parameter `B` is the browser's handle on some bytes, such as a file's. The state holds
//! such handles and never looks into them, so the tests use `()`.

mod actions;
mod activity;
mod entry;
mod examples;
mod inspection;
mod loaded;
mod results;
mod state;
#[cfg(test)]
mod tests;
mod trouble;

pub use actions::Action;
pub use activity::{Activity, Plan, TaskKind};
pub use entry::Entry;
pub use examples::{EXAMPLES, Example};
pub use inspection::{Inspection, inspect};
pub use loaded::{Data, Input, Loaded, OpenedFile};
pub use results::{JobId, Results};
pub use state::{Shown, State, Subtable};
pub use trouble::{Failure, Trouble};
