//! From the files that users bring to the data that a fit uses.
