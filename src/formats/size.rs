//! The limit on the size of a file.

use super::Fault;
use super::wording::grouped;

/// The most bytes in a file as it is given, and also in all that is unpacked from it.
pub const MAX_BYTES: u64 = 1_000_000_000;

pub fn check_size(bytes: u64) -> Result<(), Fault> {
    if bytes > MAX_BYTES { Err(too_large("the file is")) } else { Ok(()) }
}

pub fn too_large(subject: &str) -> Fault {
    Fault::new(format!("{subject} larger than the limit of {} MB", grouped(MAX_BYTES / 1_000_000)))
}
