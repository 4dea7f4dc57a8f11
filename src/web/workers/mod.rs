//! The page's side of its Web Workers.

mod capacity;
mod messages;
mod pool;

pub use capacity::{Capacity, cores};
pub use messages::{Question, Unpacked, decode, unpack};
pub use pool::Pool;
pub use quartweave::workbench::messages::{Export, Inspect, Purpose, Read, Request, StoredResults, Unread};
