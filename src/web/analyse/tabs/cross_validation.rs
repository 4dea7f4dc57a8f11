//! How well each h predicts genes that its search has not seen.

use yew::prelude::*;

use super::launch::{Launch, refusal};
use crate::widgets::{Column, number, table};
use crate::workbench::{Plan, TaskKind, Workbench};
use quartweave::analysis::{CrossValidation, HeldOut, REPLICATE_RUNS, Task};

const FOLDS: usize = 5;

pub fn cross_validation(bench: &Workbench) -> Html {
    let Some(analysis) = bench.results.as_ref().map(|results| &results.analysis) else {
        return Html::default();
    };
    // The smallest cross-validation is set up, and dropped, to learn whether the data allow any.
    if let Err(cause) = CrossValidation::new(&analysis.dataset, &analysis.scan, 2, 1) {
        return refusal(&cause);
    }
    html! {
        <>
            <p class="intro">
                { format!(
                    "A second opinion on h. The {} are split into folds; networks are found without one fold, and \
                     scored on it. A real reticulation lowers that score too, and one that fits only noise does not.",
                    analysis.dataset.units_name()
                ) }
            </p>
            <Launch bench={bench.clone()} kind={TaskKind::CrossValidation} label="Cross-validate"
                fields={vec![("Folds", FOLDS), ("Searches on each", REPLICATE_RUNS)]}
                plan={|numbers: Vec<usize>| Plan::CrossValidation { folds: numbers[0], runs: numbers[1] }} />
            { analysis.cross_validation.as_ref().and_then(summary) }
        </>
    }
}

fn summary(validation: &CrossValidation) -> Option<Html> {
    let (suggested, held_out) =
        (validation.suggested_h(), Some(validation.held_out()).filter(|all| !all.is_empty())?);
    let least = held_out.iter().map(|scores| scores.mean).fold(f64::INFINITY, f64::min);
    let row = |&HeldOut { h, mean, error_of_difference }: &HeldOut| {
        html! {
            <tr class={(Some(h) == suggested).then_some("chosen")}>
                <td>{ format!("h = {h}") }</td>
                { for [mean, mean - least, error_of_difference].map(|value| number(format!("{value:.2}"))) }
            </tr>
        }
    };
    let columns = vec![
        Column::Text("Network"),
        Column::Number("Mean score of the held-out fold"),
        Column::Number("Above the lowest"),
        Column::Number("Standard error of that"),
    ];
    Some(html! {
        <>
            <p>
                if let Some(suggested) = suggested {
                    <strong>{ format!("Cross-validation suggests h = {suggested}") }</strong>
                    { format!(", the least that is within one standard error of the lowest, from {} folds. ", validation.progress().done) }
                }
                { validation.caveat() }
            </p>
            { table("Held-out scores by h", columns, held_out.iter().map(row).collect()) }
        </>
    })
}
