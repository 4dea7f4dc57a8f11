//! Small views that know nothing of an analysis.

mod copy;
mod fields;
mod table;

pub use copy::CopyButton;
pub use fields::{NumberField, check_box, field, select, text_of};
pub use table::{Column, number, table};
