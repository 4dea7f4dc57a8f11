//! What the workers are asked to do, and what they are doing.

use crate::analysis::{Progress, Request};

/// The work that has one progress bar, and one button to go on with it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TaskKind {
    Scan,
    /// The bootstrap at this h.
    Bootstrap(usize),
    /// The tests of fit, of which there is one at each h.
    Goodness,
    CrossValidation,
    /// The user's own question about the suggested network.
    Question,
}

/// How far the reading of files has come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reading {
    /// The share that is done.
    Files(f64),
    /// The gene trees of alignments, with the start in milliseconds and the trees that there were by then.
    GeneTrees { progress: Progress, since: f64, done_before: usize },
}

/// What the user asks to begin.
#[derive(Clone)]
pub enum Order {
    /// A scan with the settings that are in the form.
    Search,
    /// A check on the results that are shown.
    Check(Request),
    /// Goes on from where some work was stopped.
    GoOn(TaskKind),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Activity {
    #[default]
    Idle,
    Working {
        kind: TaskKind,
        /// When it began, in milliseconds.
        since: f64,
        /// The jobs that were done by then, which tell nothing of the present pace.
        done_before: usize,
    },
    /// The work has ended, and took this many seconds.
    Done(TaskKind, f64),
    Stopped(TaskKind),
}

impl From<&Request> for TaskKind {
    fn from(request: &Request) -> Self {
        match *request {
            Request::Scan { .. } => Self::Scan,
            Request::Hypothesis(_) | Request::Duel { .. } => Self::Question,
            Request::Bootstrap { h, .. } => Self::Bootstrap(h),
            Request::CrossValidation { .. } => Self::CrossValidation,
            Request::Tests { .. } | Request::Test { .. } => Self::Goodness,
        }
    }
}
