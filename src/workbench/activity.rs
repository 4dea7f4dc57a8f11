//! What the workers are asked to do, and what they are doing.

use crate::analysis::Resampling;

/// Names the tasks of an analysis that are run together.
#[derive(Clone, Copy, PartialEq)]
pub enum TaskKind {
    Scan,
    /// The bootstrap at this h.
    Bootstrap(usize),
    /// The tests of fit, of which there is one at each h.
    Goodness,
    CrossValidation,
}

/// What the user asks to begin.
#[derive(Clone, Copy)]
pub enum Plan {
    /// A scan with the settings that are in the form.
    Scan,
    Bootstrap {
        h: usize,
        replicates: usize,
        runs: usize,
        resampling: Resampling,
    },
    Goodness {
        simulations: usize,
    },
    CrossValidation {
        folds: usize,
        runs: usize,
    },
    /// Goes on with tasks from where they were stopped.
    GoOn(TaskKind),
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Activity {
    #[default]
    Idle,
    /// Files are being read, and this share of that is done.
    Reading(f64),
    Working {
        kind: TaskKind,
        /// When it began, in milliseconds.
        since: f64,
        /// The jobs that were done by then, which tell nothing of the present pace.
        done_before: usize,
    },
    /// The tasks have ended, and took this many seconds.
    Done(TaskKind, f64),
    Stopped(TaskKind),
}
