//! What the page reports in the banner above the results.

use std::rc::Rc;

use super::Input;
use crate::input::InputError;

#[derive(Clone)]
pub enum Trouble<B> {
    /// Files could not be read. They come along if a remedy, such as a sample, could be tried on them.
    Unread(InputError, Option<Rc<Input<B>>>),
    Failed(Failure),
    /// Warnings about something that was done all the same.
    Notes(Vec<String>),
}

/// Why a request gave no answer.
#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    /// It cannot be done, for this reason, which is worded for the user.
    Refused(String),
    /// A worker panicked or ran out of memory, and this is what it or the browser said.
    Crash(String),
}

impl<B> From<Failure> for Trouble<B> {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

impl<B> From<InputError> for Trouble<B> {
    fn from(error: InputError) -> Self {
        Self::Unread(error, None)
    }
}
