//! The test of goodness of fit at each h, and the outlying sets at the shown one.

use yew::prelude::*;

use super::launch::{Launch, refusal};
use super::misfit::three_cfs;
use crate::widgets::{Column, number, table, taxon};
use crate::workbench::{Action, Workbench};
use quartweave::analysis::{Misfit, Request, TestResult};
use quartweave::assess::Outlier;
use quartweave::assess::SIGNIFICANCE_LEVEL;
use quartweave::figure::Highlight;
use quartweave::formats::wording::grouped;
use quartweave::report::Test;
use quartweave::report::words::{p_value, test_caveat};

const SIMULATIONS: usize = 100;
/// The most outlying sets that are listed. The exported results have more.
const MOST_LISTED: usize = 100;

pub fn goodness(bench: &Workbench) -> Html {
    let (Some(analysis), Some(report), Some(fit)) = (&bench.analysis, &bench.report, bench.fit()) else {
        return Html::default();
    };
    let hmax = report.settings.effort.hmax;
    if let Err(cause) = analysis.allows(&Request::Tests { hmax, simulations: 1 }) {
        return refusal(&cause);
    }
    let rows: Vec<Html> = report.tests.iter().filter_map(row).collect();
    let columns = vec![
        Column::Text("Network"),
        Column::Number("Outlying sets"),
        Column::Number("z"),
        Column::Number("p"),
        Column::Text("Verdict"),
        Column::Number("Simulations"),
    ];
    html! {
        <>
            <p class="intro">
                { "Does a network explain the data, or is it only the best of those tried? If it does, about 5% of the \
                   4-taxon sets are outliers. Sets share genes, so the excess z (Cai and Ané 2021) is judged against data \
                   simulated on the network, with your genes’ taxa and individuals: p is the share of them that fit as badly or, \
                   if the data fit worse than all of them, an extrapolation from their spread. Errors in the gene trees also make a network fail." }
            </p>
            if let Some(caveat) = test_caveat(&report.study) { <p class="note warning">{ caveat }</p> }
            <Launch bench={bench.clone()} label="Test every h" fields={vec![("Simulations", SIMULATIONS)]}
                request={move |numbers: Vec<usize>| Request::Tests { hmax, simulations: numbers[0] }} />
            if !rows.is_empty() { { table("Goodness of fit by h", columns, rows.into_iter().collect()) } }
            { report.test(fit.h).and_then(|test| test.misfit.as_ref()).map(|misfit| outliers(bench, fit.h, misfit)) }
        </>
    }
}

fn row(Test { h, goodness, .. }: &Test) -> Option<Html> {
    let (Misfit { sets, outlying_sets, z, .. }, result) = (goodness.misfit.as_ref()?, goodness.result);
    Some(html! {
        <tr>
            <td>{ format!("h = {h}") }</td>
            { number(format!("{} ({:.1}%)", grouped(outlying_sets), 100.0 * *outlying_sets as f64 / *sets as f64)) }
            { number(format!("{z:.2}")) }
            { number(result.map(p_in_words).unwrap_or_default()) }
            <td>{ result.map(|result| if result.p < SIGNIFICANCE_LEVEL { "rejected" } else { "not rejected" }) }</td>
            { number(grouped(result.map_or(0, |result| result.simulations))) }
        </tr>
    })
}

/// No share of the simulations can be less than one of them.
fn p_in_words(TestResult { p, simulations, .. }: TestResult) -> String {
    let is_extrapolated = p * (simulations as f64 + 1.0) < 0.999;
    format!("{}{}", p_value(p), if is_extrapolated { " (extrapolated)" } else { "" })
}

fn outliers(bench: &Workbench, h: usize, misfit: &Misfit) -> Html {
    let row = |Outlier { taxa, observed, expected, p }: &Outlier| {
        let highlight = Highlight::Set(taxa.to_vec());
        let is_highlighted = bench.highlight == highlight;
        let onclick = bench.on(move |_| {
            Action::Highlight(if is_highlighted { Highlight::Nothing } else { highlight.clone() })
        });
        html! {
            <tr>
                <td><button class="quiet" aria-pressed={is_highlighted.to_string()} {onclick}>{ taxon(&taxa.join(", ")) }</button></td>
                { three_cfs(*observed) }
                { three_cfs(*expected) }
                { number(p_value(*p)) }
            </tr>
        }
    };
    let columns = vec![
        Column::Text("Taxa 1, 2, 3, 4"),
        Column::Number("Observed"),
        Column::Number("Expected"),
        Column::Number("p"),
    ];
    html! {
        if !misfit.outliers.is_empty() {
            <h3>{ format!("The worst outliers at h = {h}") }</h3>
            { table("Outlying sets", columns, misfit.outliers.iter().take(MOST_LISTED).map(row).collect()) }
        }
    }
}
