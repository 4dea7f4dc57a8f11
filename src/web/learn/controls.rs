//! A lesson's sliders and buttons.

use yew::prelude::*;

use super::lesson::{LessonView, Message};
use crate::widgets::text_of;
use quartweave::lessons::{Control, Knob, SANDBOX, is_idle};

/// A slider's place, and the words for it.
struct Track {
    range: [f64; 2],
    step: f64,
    place: f64,
    words: String,
}

impl Track {
    fn whole(count: usize, place: usize, words: String) -> Self {
        Self { range: [0.0, (count - 1) as f64], step: 1.0, place: place.min(count - 1) as f64, words }
    }
}

fn button(context: &Context<LessonView>, name: &'static str, send: impl Fn() -> Message + 'static) -> Html {
    html! { <button type="button" onclick={context.link().callback(move |_| send())}>{ name }</button> }
}

impl LessonView {
    pub(super) fn controls(&self, context: &Context<Self>) -> Html {
        let lesson = context.props().lesson;
        let is_sandbox = *lesson == SANDBOX;
        let knobs = || lesson.knobs.iter().filter(|knob| !is_sandbox || !is_idle(knob, &self.values));
        let buttons = knobs().filter_map(|knob| {
            let next = self.values.get(knob.key) + 1.0;
            match knob.control {
                Control::Counter => Some(button(context, knob.label, move || Message::Turn(knob.key, next))),
                Control::Steps => {
                    Some(button(context, if self.player.is_some() { "Pause" } else { "Play" }, || {
                        Message::Play
                    }))
                }
                _ => None,
            }
        });

        let oninput = context.link().callback(|event: InputEvent| Message::Paste(text_of(&event)));
        html! {
            <div class="lesson-controls card" role="group" aria-label="Controls">
                { for knobs().filter_map(|knob| self.control(context, knob)) }
                if is_sandbox {
                    <textarea rows="2" spellcheck="false" aria-label="Or paste a network" value={self.values.newick.clone()}
                        placeholder="Or paste a network, in extended Newick" {oninput} />
                }
                <div class="row">
                    { for buttons }
                    if is_sandbox && self.error.is_none() {
                        { button(context, "Send simulated genes to Analyse", || Message::Send) }
                    }
                    { button(context, "Reset", || Message::Reset) }
                </div>
            </div>
        }
    }

    fn control(&self, context: &Context<Self>, knob: &'static Knob) -> Option<Html> {
        let value = self.values.get(knob.key);
        let track = match knob.control {
            Control::Counter => return None,
            Control::Choice(names) => return Some(choice(context, knob, names, value)),
            Control::Slider(low, high) => {
                Track { range: [low, high], step: 0.01, place: value, words: format!("{value:.2}") }
            }
            Control::Stops(stops) => {
                let place = stops.iter().position(|&stop| f64::from(stop) == value)?;
                Track::whole(stops.len(), place, value.to_string())
            }
            Control::Steps => Track::whole(self.stages.len(), value as usize, self.stage()?.step.clone()),
            Control::Set => {
                let stage = self.stage().filter(|stage| stage.set_count() > 1 && self.error.is_none())?;
                Track::whole(stage.set_count(), self.set(stage), self.set_names(stage).join(" "))
            }
        };
        Some(slider(context, knob, track))
    }
}

fn slider(context: &Context<LessonView>, knob: &'static Knob, track: Track) -> Html {
    let link = context.link();
    let oninput = link.batch_callback(move |event: InputEvent| {
        let place: f64 = text_of(&event).parse().ok()?;
        let value = match knob.control {
            Control::Stops(stops) => f64::from(*stops.get(place as usize)?),
            _ => place,
        };
        Some(Message::Turn(knob.key, value))
    });
    let [min, max] = track.range.map(|end| end.to_string());
    html! {
        <label class="lesson-slider" key={knob.key}>
            <span>
                if !knob.symbol.is_empty() { <b>{ knob.symbol }</b>{ " " } }
                { knob.label }
            </span>
            <input type="range" name={knob.key} {min} {max} step={track.step.to_string()} value={track.place.to_string()}
                aria-valuetext={track.words.clone()} {oninput}
                onfocus={link.callback(move |_| Message::Touch(Some(knob.key)))} onblur={link.callback(|_| Message::Touch(None))} />
            <span class="lesson-value" aria-hidden="true">{ track.words }</span>
        </label>
    }
}

fn choice(context: &Context<LessonView>, knob: &'static Knob, names: &[&'static str], value: f64) -> Html {
    let buttons = names.iter().zip((0..).map(f64::from)).map(|(&name, place)| {
        let onclick = context.link().callback(move |_| Message::Turn(knob.key, place));
        html! { <button type="button" aria-pressed={(place == value).to_string()} {onclick}>{ name }</button> }
    });
    html! { <div class="segmented" role="group" aria-label={knob.label} key={knob.key}>{ for buttons }</div> }
}
