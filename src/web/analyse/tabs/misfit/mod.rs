//! The shown network's fit to the data: observed against expected CFs, and where they differ most.

mod clouds;
mod worst;

use std::rc::Rc;

pub use worst::three_cfs;
use yew::prelude::*;

use crate::analyse::trouble::awaited;
use crate::widgets::taxon;
use crate::workbench::{Action, BenchProps, use_answer};
use crate::workers::Inspect;
use quartweave::assess::SetFit;
use quartweave::figure::Highlight;
use quartweave::model::{Evidence, Expected};
use quartweave::quartets::{Taxa, Taxon};
use quartweave::workbench::Inspection;

#[function_component]
pub fn Misfit(BenchProps { bench }: &BenchProps) -> Html {
    let (chosen_taxon, chosen_set) = (use_state_eq(|| None::<Taxon>), use_state_eq(|| None::<usize>));
    let (shown, model) = (bench.shown.as_ref(), bench.model());
    let question = |only| shown.map(|shown| Inspect { newick: shown.newick.clone(), model, only });
    let whole = use_answer(bench, question(None));
    let of_taxon = use_answer(bench, chosen_taxon.and_then(|taxon| question(Some(taxon))));
    let clear_highlight = bench.on(|()| Action::Highlight(Highlight::Nothing));
    use_effect_with((), move |()| move || clear_highlight.emit(()));
    let (Some(shown), Some(quartets)) = (shown, bench.shown_quartets()) else { return Html::default() };

    let choose_set = {
        let (quartets, chosen) = (quartets.clone(), chosen_set.setter());
        bench.on(move |place: usize| {
            chosen.set(Some(place));
            Action::Highlight(Highlight::Set(
                quartets.sets[place].taxa.map(|taxon| quartets.taxa.name(taxon).to_owned()).into(),
            ))
        })
    };
    let choose_taxon = {
        let (taxa, chosen, set) = (quartets.taxa.clone(), chosen_taxon.clone(), chosen_set.setter());
        bench.on(move |taxon: Taxon| {
            let taxon = Some(taxon).filter(|&taxon| *chosen != Some(taxon));
            chosen.set(taxon);
            set.set(None);
            Action::Highlight(
                taxon.map_or(Highlight::Nothing, |taxon| Highlight::Taxa(vec![taxa.name(taxon).to_owned()])),
            )
        })
    };
    let unit = if model.evidence == Evidence::Sites { "Sites" } else { "Genes" };
    let set = chosen_set.map(|place| SetFit::of(quartets, place, &Expected::new(&shown.network, model)));
    let of_taxon: Option<Rc<Inspection>> = of_taxon.and_then(Result::ok);
    awaited(bench, whole, |whole| {
        html! {
            <div class="misfit">
                { clouds::scatter(&whole, of_taxon.as_ref(), set.as_ref(), &choose_set, bench) }
                { clouds::simplex(&whole, of_taxon.as_ref(), set.as_ref(), &choose_set, bench) }
                { by_taxon(&quartets.taxa, &whole.by_taxon, *chosen_taxon, &choose_taxon) }
                <worst::WorstSets inspection={of_taxon.clone().unwrap_or(whole)} taxa={quartets.taxa.clone()}
                    counted={quartets.has_gene_counts.then_some(unit)} chosen={set} on_choose={choose_set.clone()} />
            </div>
        }
    })
}

fn by_taxon(taxa: &Taxa, misfits: &[f64], chosen: Option<Taxon>, on_choose: &Callback<Taxon>) -> Html {
    let mut sorted: Vec<(Taxon, f64)> = taxa.iter().zip(misfits.iter().copied()).collect();
    sorted.sort_by(|first, second| second.1.total_cmp(&first.1));
    let worst = sorted[0].1.max(1e-9);
    let bar = |(one, misfit): (Taxon, f64)| {
        html! {
            <li key={one}>
                <button aria-pressed={(chosen == Some(one)).to_string()} onclick={on_choose.reform(move |_| one)}>
                    { taxon(taxa.name(one)) }
                    <span class="bar" style={format!("width: {:.1}%", 100.0 * misfit / worst)} />
                    <span class="number">{ format!("{misfit:.2}") }</span>
                </button>
            </li>
        }
    };
    html! {
        <div class="stack">
            <h3>{ "Misfit by taxon" }</h3>
            <ul class="bars scrolls" aria-label="Misfit by taxon">{ for sorted.into_iter().map(bar) }</ul>
            <p class="hint">{ "The mean score of each taxon’s sets. Choose one to pick its sets out." }</p>
        </div>
    }
}
