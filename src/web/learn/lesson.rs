//! One lesson: its words and controls beside its figures.

use std::rc::Rc;

use gloo::events::EventListener;
use gloo::timers::callback::{Interval, Timeout};
use yew::prelude::*;

use super::controls::controls;
use super::state::{LessonState, Message, STEP};
use super::{address, cfs, chart};
use crate::network_view::{NetworkView, Sketch, still};
use crate::route::Route;
use quartweave::figure::Highlight;
use quartweave::lessons::{Drawing, Knob, LESSONS, Lesson, Stage, Values, simulated_genes};

/// The address is written once the values have been still for this many milliseconds, since browsers
/// limit how often it may change. A slow lesson is computed only then.
const PAUSE: u32 = 120;
/// The milliseconds for which Play shows each stage.
const STEP_TIME: u32 = 750;

/// A lone network of more taxa than this gets all the room that its names need.
const MOST_SKETCHED: usize = 12;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub lesson: &'static Lesson,
}

/// The context through which a lesson gives Analyse a file: its name and its text.
#[derive(Clone, PartialEq)]
pub struct SendToAnalyse(pub Callback<(String, String)>);

pub struct LessonView {
    state: LessonState,
    /// The knob that the reader is on, whose edges are highlighted.
    touched: Option<&'static str>,
    /// The timer that tells when the values have stopped changing.
    pause: Option<Timeout>,
    _on_address: EventListener,
}

impl Component for LessonView {
    type Message = Message;
    type Properties = Props;

    fn create(context: &Context<Self>) -> Self {
        let (lesson, link) = (context.props().lesson, context.link().clone());
        let follow = move |_: &Event| link.send_message(Message::FollowAddress);
        let mut view = Self {
            state: LessonState::new(address::read(lesson)),
            touched: None,
            pause: None,
            _on_address: EventListener::new(&gloo::utils::window(), "hashchange", follow),
        };
        view.state.compute(lesson);
        view
    }

    fn update(&mut self, context: &Context<Self>, message: Message) -> bool {
        let (lesson, link) = (context.props().lesson, context.link().clone());
        let mut values = self.state.values.clone();
        match message {
            Message::Turn(key, value) => {
                self.state.player.take_if(|_| key == STEP);
                values = if key == STEP { values.with(Knob::MORE.key, 0.0) } else { values };
                (self.touched, values) = (Some(key), values.with(key, value));
            }
            Message::Touch(key) => self.touched = key,
            Message::Paste(text) => values.newick = text,
            Message::Reset => (self.state.player, values) = (None, Values::read(lesson.knobs, "")),
            Message::FollowAddress => values = address::read(lesson),
            Message::Pause => {
                address::write(lesson, &self.state.values);
                return self.state.compute(lesson);
            }
            Message::Play if self.state.player.is_some() => self.state.player = None,
            Message::Play => {
                let link = link.clone();
                self.state.player = Some(Interval::new(STEP_TIME, move || link.send_message(Message::Tick)));
                let has_ended = values.whole(STEP) + 1 >= self.state.stages.len();
                values = if has_ended { values.with(STEP, 0.0) } else { values }.with(Knob::MORE.key, 0.0);
            }
            Message::Tick => {
                self.state.player.take_if(|_| values.whole(STEP) + 2 >= self.state.stages.len());
                values = values.with(STEP, self.state.values.get(STEP) + 1.0);
            }
            Message::Send => self.send(context),
        }
        if values != self.state.values {
            self.state.values = values;
            self.pause = Some(Timeout::new(PAUSE, move || link.send_message(Message::Pause)));
            if !self.state.is_slow {
                self.state.compute(lesson);
            }
        }
        true
    }

    fn view(&self, context: &Context<Self>) -> Html {
        let lesson = context.props().lesson;
        let place = LESSONS.iter().position(|&other| other == lesson).unwrap_or(0);
        let neighbour = |place: Option<usize>, words: &'static str| {
            let lesson = LESSONS.get(place?)?;
            Some(html! { <a href={Route::lesson(lesson.name).href()} title={lesson.title}>{ words }</a> })
        };
        let count = LESSONS.len() - 1;
        html! {
            <article class="lesson">
                <header>
                    <h1>{ lesson.title }</h1>
                    <nav class="row" aria-label="Lessons">
                        if place < count { <span>{ format!("Lesson {} of {count}", place + 1) }</span> }
                        { neighbour(place.checked_sub(1), "← Previous") }
                        <a href={Route::Learn(None).href()}>{ "All lessons" }</a>
                        { neighbour(Some(place + 1), "Next →") }
                    </nav>
                </header>
                <p class="lesson-text">{ lesson.text }</p>
                { controls(lesson, &self.state, &context.link().callback(|message| message)) }
                <div class="lesson-figures">{ self.figures() }</div>
                <div class="lesson-tasks">
                    <p><strong>{ "Try. " }</strong>{ lesson.task }</p>
                    <div>
                        <p><strong>{ "Question. " }</strong>{ lesson.question }</p>
                        <details><summary>{ "Show the answer" }</summary><p>{ lesson.answer }</p></details>
                    </div>
                </div>
            </article>
        }
    }
}

impl LessonView {
    fn send(&mut self, context: &Context<Self>) {
        self.state.compute(context.props().lesson);
        let analyse = context.link().context::<SendToAnalyse>(Callback::noop());
        if let Some(((analyse, _), stage)) =
            analyse.zip(self.state.stage().filter(|_| self.state.error.is_none()))
        {
            let genes = simulated_genes(&stage.drawings[0].network, self.state.values.whole("genes"), 1);
            analyse.0.emit(("simulated-in-the-sandbox.tre".into(), genes));
        }
    }

    fn figures(&self) -> Html {
        let Some(stage) = self.state.stage().filter(|_| self.state.error.is_none()) else {
            return html! { <p class="lesson-networks note warning" role="alert">{ self.state.error.clone() }</p> };
        };
        let readings = stage
            .readings
            .iter()
            .map(|(name, value)| html! { <div><dt>{ *name }</dt><dd>{ value }</dd></div> });
        // A map of scores, or a gene, is what its lesson is about, and gets the most room.
        let map = stage.chart.as_ref().filter(|chart| !chart.heat.is_empty());
        let gene = stage.gene.as_ref().map(|(caption, scene)| html! {
            <figure class="lesson-gene">{ still(scene) }<figcaption aria-live="polite">{ caption }</figcaption></figure>
        });
        let (feature, taxa) = (gene.or(map.map(chart::chart)), stage.drawings[0].network.taxa().len());
        html! {
            <>
                if stage.drawings.len() == 1 && taxa > MOST_SKETCHED {
                    { zoomable(&stage.drawings[0]) }
                } else {
                    <div class={classes!("lesson-networks", "card", (taxa > 5).then_some("large"), feature.is_some().then_some("featuring"))}
                        style={format!("--drawings:{}", stage.drawings.len())}>
                        { for stage.drawings.iter().map(|drawing| self.drawing(stage, drawing)) }
                        { feature }
                    </div>
                }
                <div class="lesson-results card">
                    <dl>{ for readings }</dl>
                    if !stage.verdicts.is_empty() {
                        <ul class="reticulations" aria-label="What can be known of each cycle">
                            { for stage.verdicts.iter().map(|(ink, words)| html! { <li class={format!("ink-{ink}")}>{ words }</li> }) }
                        </ul>
                    }
                    { cfs::bars(stage, self.state.set(stage)) }
                    { cfs::simplex(stage, self.state.set(stage)) }
                    { stage.chart.as_ref().filter(|_| map.is_none()).map(chart::chart) }
                </div>
            </>
        }
    }

    fn drawing(&self, stage: &Stage, drawing: &Drawing) -> Html {
        let edges = drawing.knobs.iter().filter(|(key, _)| Some(*key) == self.touched);
        let set = (self.touched == Some(Knob::SET.key)).then(|| Highlight::Set(self.state.set_names(stage)));
        let highlight: Vec<Highlight> = edges.map(|&(_, edge)| Highlight::Edge(edge)).chain(set).collect();
        html! {
            <figure>
                <Sketch network={drawing.network.clone()} mould={drawing.mould.clone()} options={drawing.options.clone()} {highlight} />
                <figcaption>{ &drawing.caption }</figcaption>
            </figure>
        }
    }
}

fn zoomable(Drawing { network, options, caption, .. }: &Drawing) -> Html {
    html! {
        <figure class="lesson-zoomable card">
            <NetworkView network={Rc::clone(network)} outgroup={Vec::new()} style={Rc::new(options.style.clone())}
                colouring={Rc::new(options.colouring.clone())} bare=true />
            <figcaption>{ caption }</figcaption>
        </figure>
    }
}
