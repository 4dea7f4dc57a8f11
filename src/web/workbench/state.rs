//! The library's state and actions, with JavaScript objects as their handles on bytes.

use js_sys::Object;
use quartweave::workbench as library;
pub use quartweave::workbench::{Activity, Order, Reading, Shown, TaskKind, Trouble};

pub type State = library::State<Object>;
pub type Action = library::Action<Object>;
pub type Input = library::Input<Object>;
pub type Loaded = library::Loaded<Object>;
pub type Pending = library::Pending<Object>;
