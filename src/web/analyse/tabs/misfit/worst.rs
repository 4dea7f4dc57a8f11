//! The table of the sets that fit worst.

use std::rc::Rc;

use yew::prelude::*;

use crate::widgets::{Column, number, table, taxon};
use quartweave::assess::SetFit;
use quartweave::quartets::{Cfs, Taxa};
use quartweave::workbench::Inspection;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub inspection: Rc<Inspection>,
    pub taxa: Taxa,
    /// The heading of the counts, if the table has any.
    pub counted: Option<&'static str>,
    pub chosen: Option<SetFit>,
    pub on_choose: Callback<usize>,
}

/// A column, and the value by which it sorts the sets.
struct SortKey {
    heading: &'static str,
    value: fn(&SetFit) -> f64,
}

const KEYS: [SortKey; 5] = [
    // The data's table is in the order of its sets' taxa.
    SortKey { heading: "Taxa 1, 2, 3, 4", value: |fit| fit.place as f64 },
    SortKey { heading: "Observed", value: |fit| fit.set.cfs.into_iter().fold(0.0, f64::max) },
    SortKey { heading: "Expected", value: |fit| fit.expected.into_iter().fold(0.0, f64::max) },
    SortKey { heading: "Score", value: |fit| fit.misfit },
    // This one is headed by what is counted, and is left out if nothing is.
    SortKey { heading: "", value: |fit| fit.set.genes },
];
const BY_SCORE: usize = 3;

#[function_component]
pub fn WorstSets(Props { inspection, taxa, counted, chosen, on_choose }: &Props) -> Html {
    let order = use_state(|| (BY_SCORE, true));
    let (column, descends) = *order;
    let mut sets: Vec<&SetFit> = inspection.worst.iter().collect();
    let key = |fit: &SetFit| (KEYS[column].value)(fit) * if descends { -1.0 } else { 1.0 };
    sets.sort_by(|first, second| key(first).total_cmp(&key(second)));
    // A set that was chosen in a plot need not be among the worst.
    let extra = chosen.as_ref().filter(|chosen| sets.iter().all(|fit| fit.place != chosen.place));

    let heading = |(place, SortKey { heading: name, .. }): (usize, &SortKey)| {
        let (order, is_key) = (order.setter(), place == column);
        let onclick = move |_| order.set((place, if is_key { !descends } else { place > 0 }));
        let sort = is_key.then_some(if descends { "descending" } else { "ascending" });
        let name = counted.filter(|_| name.is_empty()).unwrap_or(name);
        let class = (place > 0).then_some("number");
        Column::Own(
            html! { <th {class} aria-sort={sort}><button class="quiet" {onclick}>{ name }</button></th> },
        )
    };
    let columns = KEYS.iter().take(4 + usize::from(counted.is_some())).enumerate().map(heading).collect();
    let row = |&SetFit { place, set, expected, misfit }: &SetFit| {
        let is_chosen = chosen.is_some_and(|chosen| chosen.place == place);
        html! {
            <tr key={place}>
                <td>
                    <button class="quiet" aria-pressed={is_chosen.to_string()} onclick={on_choose.reform(move |_| place)}>
                        { taxon(&set.taxa.map(|one| taxa.name(one)).join(", ")) }
                    </button>
                </td>
                { three_cfs(set.cfs) }
                { three_cfs(expected) }
                { number(format!("{misfit:.2}")) }
                if counted.is_some() { { number(format!("{:.0}", set.genes)) } }
            </tr>
        }
    };
    html! {
        <div class="stack wide">
            <h3>{ "The sets that fit worst" }</h3>
            { table("The sets that fit worst", columns, extra.into_iter().chain(sets).map(row).collect()) }
            <p class="hint">{ "CFs are those of 12|34, 13|24 and 14|23. Choose a set, here or in a plot, to light it in the network." }</p>
        </div>
    }
}

pub fn three_cfs([first, second, third]: Cfs) -> Html {
    number(format!("{first:.3}\u{2002}{second:.3}\u{2002}{third:.3}"))
}
