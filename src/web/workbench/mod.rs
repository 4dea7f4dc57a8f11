//! Joins the state of Analyse, whose rules are in [`quartweave::workbench`], to the browser.
//!
//! Views are given a [`Workbench`], through which they read the state and send [`Action`]s. Whatever
//! takes time is a method of it, and reports back in actions. Each file uses only those after it here:
//! `hooks`, `history`, `past`, `opening`, `gene_trees`, `own_networks`, `running`, `autosave`, `store`, and the small ones.

mod autosave;
mod gene_trees;
mod history;
mod hooks;
mod opening;
mod own_networks;
mod past;
mod running;
mod save_queue;
mod slot;
mod state;
mod store;

pub use hooks::{use_answer, use_workbench};
pub use opening::Addition;
pub use state::{Action, Activity, Input, Loaded, Order, Pending, Reading, Shown, State, TaskKind, Trouble};
pub use store::{BenchProps, Workbench};
