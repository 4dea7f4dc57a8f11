//! Small views that know nothing of an analysis.

mod copy;
mod fields;
mod paste;
mod table;
mod words;

pub use copy::CopyButton;
pub use fields::{NumberField, arrow_step, check_box, field, filtered, select, text_of};
pub use paste::paste_box;
pub use table::{Column, number, table};
pub use words::{Term, clade, duration, notes, sentence, taxon, with_full_stop};
