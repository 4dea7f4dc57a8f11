//! One lesson: its words and controls beside its figures.

use gloo::events::EventListener;
use gloo::timers::callback::{Interval, Timeout};
use js_sys::Date;
use yew::prelude::*;

use super::{address, cfs, chart};
use crate::network_view::{Sketch, still};
use crate::route::Route;
use crate::shell::SendToAnalyse;
use quartweave::figure::Highlight;
use quartweave::lessons::{Drawing, Knob, LESSONS, Lesson, Stage, Values, simulated_genes};

/// A lesson that takes longer than this to compute waits for the slider to pause, in milliseconds.
const SLOW: f64 = 45.0;
/// Browsers also limit how often the address may change.
const PAUSE: u32 = 120;
const STEP_TIME: u32 = 750;
pub const STEP: &str = "step";

#[derive(PartialEq, Properties)]
pub struct Props {
    pub lesson: &'static Lesson,
}

pub enum Message {
    Turn(&'static str, f64),
    Touch(Option<&'static str>),
    Paste(String),
    Pause,
    Play,
    Tick,
    Reset,
    FollowAddress,
    Send,
}

pub struct LessonView {
    pub(super) values: Values,
    /// The last stages that could be computed, and the values that were last tried.
    pub(super) stages: Vec<Stage>,
    computed_for: Option<Values>,
    pub(super) error: Option<String>,
    is_slow: bool,
    /// The knob whose edges are lit.
    touched: Option<&'static str>,
    pub(super) player: Option<Interval>,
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
            values: address::read(lesson),
            stages: Vec::new(),
            computed_for: None,
            error: None,
            is_slow: false,
            touched: None,
            player: None,
            pause: None,
            _on_address: EventListener::new(&gloo::utils::window(), "hashchange", follow),
        };
        view.compute(lesson);
        view
    }

    fn update(&mut self, context: &Context<Self>, message: Message) -> bool {
        let (lesson, link) = (context.props().lesson, context.link().clone());
        let mut values = self.values.clone();
        match message {
            Message::Turn(key, value) => {
                self.player.take_if(|_| key == STEP);
                values = if key == STEP { values.with(Knob::MORE.key, 0.0) } else { values };
                (self.touched, values) = (Some(key), values.with(key, value));
            }
            Message::Touch(key) => self.touched = key,
            Message::Paste(text) => values.newick = text,
            Message::Reset => (self.player, values) = (None, Values::read(lesson.knobs, "")),
            Message::FollowAddress => values = address::read(lesson),
            Message::Pause => {
                address::write(lesson, &self.values);
                return self.compute(lesson);
            }
            Message::Play if self.player.is_some() => self.player = None,
            Message::Play => {
                let link = link.clone();
                self.player = Some(Interval::new(STEP_TIME, move || link.send_message(Message::Tick)));
                values = values.with(STEP, 0.0).with(Knob::MORE.key, 0.0);
            }
            Message::Tick => {
                self.player.take_if(|_| values.whole(STEP) + 2 >= self.stages.len());
                values = values.with(STEP, self.values.get(STEP) + 1.0);
            }
            Message::Send => self.send(context),
        }
        if values != self.values {
            self.values = values;
            self.pause = Some(Timeout::new(PAUSE, move || link.send_message(Message::Pause)));
            if !self.is_slow {
                self.compute(lesson);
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
                { self.controls(context) }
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
    /// Tells whether there was anything to do.
    fn compute(&mut self, lesson: &Lesson) -> bool {
        let model = self.values.of_the_model();
        if self.computed_for.as_ref() == Some(&model) {
            return false;
        }
        let start = Date::now();
        self.error = lesson.stages(&model).map(|stages| self.stages = stages).err();
        self.is_slow = Date::now() - start > SLOW;
        self.computed_for = Some(model);
        true
    }

    pub(super) fn stage(&self) -> Option<&Stage> {
        self.stages.get(self.values.whole(STEP)).or(self.stages.last())
    }

    pub(super) fn set(&self, stage: &Stage) -> usize {
        self.values.whole(Knob::SET.key).min(stage.set_count() - 1)
    }

    pub(super) fn set_names(&self, stage: &Stage) -> Vec<String> {
        stage.quartets_of(self.set(stage))[0].map(|taxon| stage.taxa.name(taxon).to_owned()).into()
    }

    fn send(&mut self, context: &Context<Self>) {
        self.compute(context.props().lesson);
        let analyse = context.link().context::<SendToAnalyse>(Callback::noop());
        if let Some(((analyse, _), stage)) = analyse.zip(self.stage().filter(|_| self.error.is_none())) {
            let genes = simulated_genes(&stage.drawings[0].network, self.values.whole("genes"), 1);
            analyse.0.emit(("simulated-in-the-sandbox.tre".into(), genes));
        }
    }

    fn figures(&self) -> Html {
        let Some(stage) = self.stage().filter(|_| self.error.is_none()) else {
            return html! { <p class="lesson-networks note warning" role="alert">{ self.error.clone() }</p> };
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
        let feature = gene.or(map.map(chart::chart));
        html! {
            <>
                <div class={classes!("lesson-networks", "card", (stage.taxa.len() > 5).then_some("large"), feature.is_some().then_some("featuring"))}
                    style={format!("--drawings:{}", stage.drawings.len())}>
                    { for stage.drawings.iter().map(|drawing| self.drawing(stage, drawing)) }
                    { feature }
                </div>
                <div class="lesson-results card">
                    <dl>{ for readings }</dl>
                    { cfs::bars(stage, self.set(stage)) }
                    { cfs::simplex(stage, self.set(stage)) }
                    { stage.chart.as_ref().filter(|_| map.is_none()).map(chart::chart) }
                </div>
            </>
        }
    }

    fn drawing(&self, stage: &Stage, drawing: &Drawing) -> Html {
        let edges = drawing.knobs.iter().filter(|(key, _)| Some(*key) == self.touched);
        let set = (self.touched == Some(Knob::SET.key)).then(|| Highlight::Set(self.set_names(stage)));
        let lit: Vec<Highlight> = edges.map(|&(_, edge)| Highlight::Edge(edge)).chain(set).collect();
        html! {
            <figure>
                <Sketch network={drawing.network.clone()} mould={drawing.mould.clone()} options={drawing.options.clone()} {lit} />
                <figcaption>{ &drawing.caption }</figcaption>
            </figure>
        }
    }
}
