//! The form that starts an assessment, pauses it, and goes on with it.

use yew::prelude::*;

use crate::analyse::search::share_done;
use crate::widgets::{NumberField, sentence};
use crate::workbench::{Plan, TaskKind, Workbench};
use quartweave::analysis::{AnalysisError, Progress};

/// The fields take almost any number, since the engine says if one is too large for its purpose.
const MOST: u64 = 100_000;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub bench: Workbench,
    /// The tasks whose progress is shown.
    pub kind: TaskKind,
    pub label: AttrValue,
    /// The label and the first value of each number to ask for.
    pub fields: Vec<(&'static str, usize)>,
    /// Makes the plan from the numbers in the fields, in their order.
    pub plan: Callback<Vec<usize>, Plan>,
}

#[function_component]
pub fn Launch(Props { bench, kind, label, fields, plan }: &Props) -> Html {
    let numbers = use_state(|| fields.iter().map(|&(_, value)| value).collect::<Vec<_>>());
    let inputs = fields.iter().enumerate().map(|(place, &(label, _))| {
        let numbers = numbers.clone();
        let value = numbers[place] as u64;
        let onchange = move |value: Option<u64>| {
            let mut changed = (*numbers).clone();
            changed[place] = value.unwrap_or(1) as usize;
            numbers.set(changed);
        };
        html! { <NumberField {label} {value} range={1..=MOST} {onchange} /> }
    });
    let (plan, kind) = (plan.emit((*numbers).clone()), *kind);
    let onsubmit = bench.does(move |bench, event: SubmitEvent| {
        event.prevent_default();
        bench.begin(plan);
    });
    let progress = bench.results.as_ref().map(|results| results.progress(kind));
    let is_unfinished = progress.is_some_and(|Progress { done, total }| done < total);
    html! {
        <form class="row launch" {onsubmit}>
            { for inputs }
            <button class="primary" disabled={bench.is_busy()}>{ label }</button>
            if bench.is_doing(kind) {
                <button type="button" onclick={bench.does(|bench, _| bench.stop())}>{ "Pause" }</button>
            } else if is_unfinished {
                <button type="button" disabled={bench.is_busy()} onclick={bench.does(move |bench, _| bench.begin(Plan::GoOn(kind)))}>{ "Go on" }</button>
            }
            if is_unfinished { <progress aria-label={label.clone()} value={share_done(bench, kind).to_string()} /> }
        </form>
    }
}

/// Why the data allow no such assessment.
pub fn refusal(cause: &AnalysisError) -> Html {
    html! { <p class="note warning">{ sentence(&cause.0) }</p> }
}
