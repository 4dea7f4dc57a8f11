//! Form controls, each with its label.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use web_sys::{HtmlInputElement, HtmlSelectElement};
use yew::prelude::*;

use quartweave::formats::wording::grouped;

/// The value of the input or text area that an event came from.
pub fn text_of(event: &Event) -> String {
    event.target_unchecked_into::<HtmlInputElement>().value()
}

/// Passes on what `pick` makes of an event, if it makes anything of it.
pub fn filtered<E, T: 'static>(onward: &Callback<T>, pick: impl Fn(E) -> Option<T> + 'static) -> Callback<E> {
    let onward = onward.clone();
    Callback::from(move |event| pick(event).map_or((), |picked| onward.emit(picked)))
}

/// Where an arrow key, Home or End leads among the places from 0 to `last`. It keeps those keys from
/// scrolling the page.
pub fn arrow_step(event: &KeyboardEvent, place: usize, last: usize) -> Option<usize> {
    let next = match event.key().as_str() {
        "ArrowRight" | "ArrowDown" => last.min(place + 1),
        "ArrowLeft" | "ArrowUp" => place.saturating_sub(1),
        "Home" => 0,
        "End" => last,
        _ => return None,
    };
    event.prevent_default();
    Some(next)
}

pub fn field(label: &'static str, control: Html) -> Html {
    html! { <label class="field"><span>{ label }</span>{ control }</label> }
}

pub fn check_box(label: Html, checked: bool, onchange: Callback<bool>) -> Html {
    let onchange =
        onchange.reform(|event: Event| event.target_unchecked_into::<HtmlInputElement>().checked());
    html! { <label class="check"><input type="checkbox" {checked} {onchange} /><span>{ label }</span></label> }
}

/// Reports the place of the chosen option.
pub fn select(label: &'static str, options: Vec<String>, chosen: usize, onchange: Callback<usize>) -> Html {
    let onchange = onchange
        .reform(|event: Event| event.target_unchecked_into::<HtmlSelectElement>().selected_index() as usize);
    // Once the user has chosen, browsers ignore `selected` on the options that are already there.
    let options = options.into_iter().enumerate().map(|(place, option)| {
        let selected = place == chosen;
        html! { <option key={format!("{place} {selected} {option}")} {selected}>{ &option }</option> }
    });
    field(label, html! { <select aria-label={label} {onchange}>{ for options }</select> })
}

/// What a [`NumberField`] can hold.
pub trait Number: Copy + Display + FromStr + PartialOrd + 'static {
    const STEP: &str;

    /// What to say when the text is not a number in the range.
    fn demand(least: Self, most: Self) -> String;
}

impl Number for u64 {
    const STEP: &str = "1";

    fn demand(least: Self, most: Self) -> String {
        format!("Give a whole number from {least} to {}.", grouped(most))
    }
}

impl Number for f64 {
    const STEP: &str = "any";

    fn demand(least: Self, most: Self) -> String {
        format!("Give a number from {least} to {most}.")
    }
}

#[derive(PartialEq, Properties)]
pub struct NumberProps<T: Number> {
    pub label: &'static str,
    pub value: Option<T>,
    pub range: RangeInclusive<T>,
    /// What an empty field means, if it may be empty.
    #[prop_or_default]
    pub when_empty: Option<&'static str>,
    pub onchange: Callback<Option<T>>,
}

/// Reports numbers in its range as they are typed. Any other text stays, is marked, and keeps
/// the field's form from being submitted.
#[function_component]
pub fn NumberField<T: Number = u64>(props: &NumberProps<T>) -> Html {
    // The typed text is kept with the value that it stands for, so that a new value from outside replaces it.
    let typed = use_state(|| None::<(Option<T>, String)>);
    let text = match &*typed {
        Some((value, text)) if *value == props.value => text.clone(),
        _ => props.value.map(|value| value.to_string()).unwrap_or_default(),
    };
    let (range, may_be_empty) = (props.range.clone(), props.when_empty.is_some());
    let read = move |text: &str| match text.trim() {
        "" => may_be_empty.then_some(None),
        text => text.parse().ok().filter(|number| range.contains(number)).map(Some),
    };
    let is_invalid = read(&text).is_none();
    let (onchange, former) = (props.onchange.clone(), props.value);
    let oninput = move |event: InputEvent| {
        let text = text_of(&event);
        let value = read(&text);
        typed.set(Some((value.unwrap_or(former), text)));
        if let Some(value) = value {
            onchange.emit(value);
        }
    };
    let (least, most) = (*props.range.start(), *props.range.end());
    let input = html! {
        <input type="number" value={text} min={least.to_string()} max={most.to_string()} step={T::STEP} required={!may_be_empty}
            placeholder={props.when_empty} aria-invalid={is_invalid.then_some("true")} {oninput} />
    };
    html! {
        <>
            { field(props.label, input) }
            if is_invalid {
                <p class="note danger">{ T::demand(least, most) }</p>
            }
        </>
    }
}
