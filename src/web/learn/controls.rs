//! A lesson's sliders and buttons.

use yew::prelude::*;

use super::state::{LessonState, Message};
use crate::widgets::{filtered, text_of};
use quartweave::lessons::{Control, Knob, Lesson, SANDBOX, is_idle};

/// A slider's place, and the words for it.
struct Track {
    min: f64,
    max: f64,
    step: f64,
    place: f64,
    words: String,
}

impl Track {
    fn whole(count: usize, place: usize, words: String) -> Self {
        Self { min: 0.0, max: (count - 1) as f64, step: 1.0, place: place.min(count - 1) as f64, words }
    }
}

fn button(send: &Callback<Message>, name: &'static str, message: impl Fn() -> Message + 'static) -> Html {
    html! { <button type="button" onclick={send.reform(move |_| message())}>{ name }</button> }
}

pub fn controls(lesson: &'static Lesson, state: &LessonState, send: &Callback<Message>) -> Html {
    let is_sandbox = *lesson == SANDBOX;
    // Every knob keeps its place while it is idle. Were the others moved, the one in the reader's hand would let go.
    let place = |knob| {
        let control = control(state, send, knob).filter(|_| !is_sandbox || !is_idle(knob, &state.values));
        html! { <div hidden={control.is_none()}>{ control }</div> }
    };
    let buttons = lesson.knobs.iter().filter_map(|knob| {
        let next = state.values.get(knob.key) + 1.0;
        match knob.control {
            Control::Counter => Some(button(send, knob.label, move || Message::Turn(knob.key, next))),
            Control::Steps => {
                Some(button(send, if state.player.is_some() { "Pause" } else { "Play" }, || Message::Play))
            }
            _ => None,
        }
    });

    let oninput = send.reform(|event: InputEvent| Message::Paste(text_of(&event)));
    html! {
        <div class="lesson-controls card" role="group" aria-label="Controls">
            { for lesson.knobs.iter().map(place) }
            if is_sandbox {
                <textarea rows="2" spellcheck="false" aria-label="Or paste a network" value={state.values.newick.clone()}
                    placeholder="Or paste a network, in extended Newick" {oninput} />
            }
            <div class="row">
                { for buttons }
                if is_sandbox && state.error.is_none() {
                    { button(send, "Send simulated genes to Analyse", || Message::Send) }
                }
                { button(send, "Reset", || Message::Reset) }
            </div>
        </div>
    }
}

fn control(state: &LessonState, send: &Callback<Message>, knob: &'static Knob) -> Option<Html> {
    let value = state.values.get(knob.key);
    let track = match knob.control {
        Control::Counter => return None,
        Control::Choice(names) => return Some(choice(send, knob, names, value)),
        Control::Slider(low, high) => {
            Track { min: low, max: high, step: 0.01, place: value, words: format!("{value:.2}") }
        }
        Control::Stops(stops) => {
            let place = stops.iter().position(|&stop| f64::from(stop) == value)?;
            Track::whole(stops.len(), place, value.to_string())
        }
        Control::Steps => Track::whole(state.stages.len(), value as usize, state.stage()?.step.clone()),
        Control::Set => {
            let stage = state.stage().filter(|stage| stage.set_count() > 1 && state.error.is_none())?;
            Track::whole(stage.set_count(), state.set(stage), state.set_names(stage).join(" "))
        }
    };
    Some(slider(send, knob, track))
}

fn slider(send: &Callback<Message>, knob: &'static Knob, track: Track) -> Html {
    let oninput = filtered(send, move |event: InputEvent| {
        let place: f64 = text_of(&event).parse().ok()?;
        let value = match knob.control {
            Control::Stops(stops) => f64::from(*stops.get(place as usize)?),
            _ => place,
        };
        Some(Message::Turn(knob.key, value))
    });
    let [min, max] = [track.min, track.max].map(|end| end.to_string());
    html! {
        <label class="lesson-slider">
            <span>
                if !knob.symbol.is_empty() { <b>{ knob.symbol }</b>{ " " } }
                { knob.label }
            </span>
            <input type="range" name={knob.key} {min} {max} step={track.step.to_string()} value={track.place.to_string()}
                aria-valuetext={track.words.clone()} {oninput}
                onfocus={send.reform(move |_| Message::Touch(Some(knob.key)))} onblur={send.reform(|_| Message::Touch(None))} />
            <span class="lesson-value" aria-hidden="true">{ track.words }</span>
        </label>
    }
}

fn choice(send: &Callback<Message>, knob: &'static Knob, names: &[&'static str], value: f64) -> Html {
    let buttons = names.iter().zip((0..).map(f64::from)).map(|(&name, place)| {
        let onclick = send.reform(move |_| Message::Turn(knob.key, place));
        html! { <button type="button" aria-pressed={(place == value).to_string()} {onclick}>{ name }</button> }
    });
    html! { <div class="segmented" role="group" aria-label={knob.label}>{ for buttons }</div> }
}
