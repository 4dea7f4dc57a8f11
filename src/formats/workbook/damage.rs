//! How reading a workbook fails.

use std::error::Error;

/// Why a workbook is refused if calamine panics, as it does on some damaged ones.
pub const DAMAGED: &str = "the workbook is damaged. Open it in a spreadsheet, and save it again";

/// An error may be that of any of the libraries, or a message of ours.
pub type Outcome<T> = Result<T, Box<dyn Error>>;

/// Whether a panic at this place in the source is calamine's, and so means [`DAMAGED`].
pub fn is_damage(panic: &std::panic::PanicHookInfo) -> bool {
    panic.location().is_some_and(|place| place.file().contains("calamine"))
}
