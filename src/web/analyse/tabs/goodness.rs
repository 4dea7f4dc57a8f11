//! The test of goodness of fit at each h, and the outlying sets at the shown one.

use yew::prelude::*;

use super::launch::{Launch, refusal};
use super::misfit::three_cfs;
use crate::widgets::{Column, number, table, taxon};
use crate::workbench::{Action, Plan, TaskKind, Workbench};
use quartweave::analysis::export::p_value;
use quartweave::analysis::{Fit, GoodnessOfFit, Misfit};
use quartweave::assess::Outlier;
use quartweave::figure::Highlight;
use quartweave::formats::wording::grouped;

const SIMULATIONS: usize = 100;
/// A network is rejected if its p is below this.
const LEVEL: f64 = 0.05;
/// The most outlying sets that are listed. The exported results have more.
const MOST_LISTED: usize = 100;

pub fn goodness(bench: &Workbench) -> Html {
    let (Some(results), Some(fit)) = (&bench.results, bench.fit()) else { return Html::default() };
    // The smallest test is set up, and dropped, to learn whether the data allow any.
    if let Err(cause) =
        GoodnessOfFit::new(&results.analysis.dataset, fit.h, &fit.newick, 1, results.settings())
    {
        return refusal(&cause);
    }
    let rows: Vec<Html> =
        results.fits.iter().filter_map(|fit| row(fit, results.analysis.test_of(fit)?)).collect();
    let columns = vec![
        Column::Text("Network"),
        Column::Number("Outlying sets"),
        Column::Number("z"),
        Column::Number("p"),
        Column::Text("Verdict"),
    ];
    html! {
        <>
            <p class="intro">
                { "Does a network explain the data, or is it only the best of those tried? If it does, about 5% of the \
                   4-taxon sets are outliers. Sets share genes, so the excess z (Cai and Ané 2021) is judged against data \
                   simulated on the network, with your genes’ taxa and individuals: p is the share of them that fit as badly. Errors in the gene trees also make a network fail." }
            </p>
            if let Some(caveat) = GoodnessOfFit::caveat(&results.analysis.dataset) { <p class="note warning">{ caveat }</p> }
            <Launch bench={bench.clone()} kind={TaskKind::Goodness} label="Test every h" fields={vec![("Simulations", SIMULATIONS)]}
                plan={|numbers: Vec<usize>| Plan::Goodness { simulations: numbers[0] }} />
            if !rows.is_empty() { { table("Goodness of fit by h", columns, rows.into_iter().collect()) } }
            { results.analysis.test_of(fit).and_then(GoodnessOfFit::misfit).map(|misfit| outliers(bench, fit.h, misfit)) }
        </>
    }
}

fn row(fit: &Fit, test: &GoodnessOfFit) -> Option<Html> {
    let (Misfit { sets, outlying_sets, z, .. }, verdict) = (test.misfit()?, test.verdict());
    Some(html! {
        <tr>
            <td>{ format!("h = {}", fit.h) }</td>
            { number(format!("{} ({:.1}%)", grouped(outlying_sets), 100.0 * *outlying_sets as f64 / *sets as f64)) }
            { number(format!("{z:.2}")) }
            { number(verdict.map(|verdict| p_value(verdict.p)).unwrap_or_default()) }
            <td>{ verdict.map(|verdict| if verdict.p < LEVEL { "rejected" } else { "not rejected" }) }</td>
        </tr>
    })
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
