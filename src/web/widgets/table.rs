//! A table that scrolls within its box.

use yew::prelude::*;

pub enum Column {
    Text(&'static str),
    Number(&'static str),
    Buttons,
    /// A whole heading cell.
    Own(Html),
}

pub fn table(label: &'static str, columns: Vec<Column>, rows: Html) -> Html {
    let heading = |column| match column {
        Column::Text(name) => html! { <th>{ name }</th> },
        Column::Number(name) => html! { <th class="number">{ name }</th> },
        Column::Buttons => html! { <td /> },
        Column::Own(cell) => cell,
    };
    html! {
        <div class="scrolls" role="group" aria-label={label} tabindex="0">
            <table>
                <thead><tr>{ for columns.into_iter().map(heading) }</tr></thead>
                <tbody>{ rows }</tbody>
            </table>
        </div>
    }
}

pub fn number(text: String) -> Html {
    html! { <td class="number">{ text }</td> }
}
