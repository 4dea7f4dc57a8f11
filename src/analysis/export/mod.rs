//! The files that an analysis is exported as.
