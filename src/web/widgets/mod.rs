//! Small views that know nothing of an analysis.

mod copy;
mod fields;
mod figure_file;
mod paste;
mod table;
mod words;

pub use copy::CopyButton;
pub use fields::{NumberField, arrow_step, check_box, field, filtered, select, text_of};
pub use figure_file::FigureFiles;
pub use paste::paste_box;
pub use table::{Column, number, table};
pub use words::{
    Term, clade, clade_text, duration, ink_class, notes, sentence, taxon, unbroken, with_full_stop,
};
