//! The page's one status, with its bar and a line of detail.

use yew::prelude::*;

use crate::widgets::duration;
use crate::workbench::{Activity, Reading, TaskKind, Workbench};
use quartweave::analysis::Progress;

/// A guess at the time that is left is too wild before this many jobs have ended.
const JOBS_TO_GUESS: usize = 4;

pub fn status(bench: &Workbench) -> Html {
    let (status, detail, share) = match bench.activity {
        _ if bench.reading.is_some() => reading(bench),
        Activity::Working { kind, since, done_before } => {
            (doing(kind), how_far(bench, kind, since, done_before), Some(share_done(bench, kind)))
        }
        Activity::Done(kind, seconds) => {
            ("Done", format!("{} took {}.", name(kind), duration(seconds)), None)
        }
        _ if bench.is_cut_off() => (
            "Stopped",
            "What was found is kept. Press Run to go on.".into(),
            Some(share_done(bench, TaskKind::Scan)),
        ),
        Activity::Stopped(TaskKind::Question) => ("Stopped", "Ask again for the reply.".into(), None),
        Activity::Stopped(_) => {
            ("Stopped", "What was found is kept. Press Go on, in its tab, for the rest.".into(), None)
        }
        Activity::Idle if bench.report.is_some() => ("Done", String::new(), None),
        Activity::Idle if bench.loaded.is_some() => ("Ready", String::new(), None),
        Activity::Idle => ("Waiting for data", String::new(), None),
    };
    let at_next_run = bench.searched_with().filter(|_| !bench.is_busy()).and_then(|searched| {
        let networks = bench.settings.constraints.networks;
        if !searched.is_same_search(&bench.settings) || bench.input_to_recount().is_some() {
            return Some(
                "The settings have changed, so Run begins a new search. This one stays under Past analyses."
                    .into(),
            );
        }
        (networks != searched.constraints.networks)
            .then(|| format!("Run goes on among {} networks, and keeps these results too.", networks.name()))
    });
    html! {
        <div class="status">
            { share.map(|share| html! { <progress aria-label="Progress" value={share.to_string()} /> }) }
            <p role="status">{ status }</p>
            <p class="hint">{ at_next_run.unwrap_or(detail) }</p>
        </div>
    }
}

fn reading(bench: &Workbench) -> (&'static str, String, Option<f64>) {
    match bench.reading {
        Some(Reading::GeneTrees { progress, since, done_before }) => {
            let share = progress.done as f64 / progress.total.max(1) as f64;
            ("Estimating gene trees…", time_left(progress, since, done_before), Some(share))
        }
        Some(Reading::Files(share)) => ("Reading…", String::new(), Some(share)),
        None => ("Reading…", String::new(), None),
    }
}

pub fn share_done(bench: &Workbench, kind: TaskKind) -> f64 {
    let Progress { done, total } = bench.progress(kind);
    done as f64 / total.max(1) as f64
}

fn doing(kind: TaskKind) -> &'static str {
    match kind {
        TaskKind::Scan => "Searching…",
        TaskKind::Bootstrap(_) => "Bootstrapping…",
        TaskKind::Goodness => "Testing the fit…",
        TaskKind::CrossValidation => "Cross-validating…",
        TaskKind::Question => "Testing…",
    }
}

fn name(kind: TaskKind) -> &'static str {
    match kind {
        TaskKind::Scan => "The search",
        TaskKind::Bootstrap(_) => "The bootstrap",
        TaskKind::Goodness | TaskKind::Question => "The test",
        TaskKind::CrossValidation => "Cross-validation",
    }
}

fn how_far(bench: &Workbench, kind: TaskKind, since: f64, done_before: usize) -> String {
    let (Some(analysis), Some(report)) = (&bench.analysis, &bench.report) else { return String::new() };
    let Progress { done, total } = bench.progress(kind);
    if kind == TaskKind::Scan && report.is_local() {
        return format!("Searching part by part: {done} of the {total} steps that are known so far.");
    } else if kind == TaskKind::Scan {
        // Its jobs differ too much from one h to the next for a guess at the time.
        let (effort, h) = (report.settings.effort, report.fits.iter().take_while(|fit| fit.complete).count());
        let ended = analysis.scan().steps(h).count();
        return if h <= effort.hmax {
            format!("At h = {h}, {ended} of {} runs have ended.", effort.runs)
        } else if done < total {
            "Comparing the best networks, and testing their reticulations.".into()
        } else {
            String::new()
        };
    }
    time_left(Progress { done, total }, since, done_before)
}

fn time_left(Progress { done, total }: Progress, since: f64, done_before: usize) -> String {
    let pace = (js_sys::Date::now() - since) / 1000.0 / (done - done_before) as f64;
    let left = (done - done_before >= JOBS_TO_GUESS)
        .then(|| format!(", about {} left", duration(pace * (total - done) as f64)));
    format!("{done} of {total}{}.", left.unwrap_or_default())
}
