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
mod gene_track;
mod inspection;
mod intake;
mod loaded;
pub mod messages;
mod method;
mod plans;
mod question;
mod shown;
mod state;
#[cfg(test)]
mod tests;
mod trouble;

pub use actions::{Action, Restored};
pub use activity::{Activity, Order, Reading, TaskKind};
pub use entry::Entry;
pub use examples::{EXAMPLES, Example};
pub use gene_track::GeneTrack;
pub use inspection::{Inspection, inspect};
pub use intake::{Editable, MapsGoWith};
pub use loaded::{Data, Input, Loaded, OFFERED_SAMPLE, OpenedFile, Pending};
pub use question::Reply;
pub use shown::{Shown, Subtable};
pub use state::{Chosen, State};
pub use trouble::{Failure, Trouble};
