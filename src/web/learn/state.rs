//! The values of a lesson's knobs, the stages computed from them, and the messages that change them.

use gloo::timers::callback::Interval;
use js_sys::Date;

use quartweave::lessons::{Knob, Lesson, Stage, Values};

/// A lesson that takes more milliseconds than this to compute waits for the slider to pause.
const SLOW: f64 = 45.0;
/// The key of the knob that chooses which stage is shown.
pub const STEP: &str = "step";

pub enum Message {
    /// Sets the knob with this key.
    Turn(&'static str, f64),
    /// The focus has come to the knob with this key, or has left it.
    Touch(Option<&'static str>),
    Paste(String),
    /// The values have stopped changing.
    Pause,
    /// Starts to play the stages, or stops.
    Play,
    /// It is time to play the next stage.
    Tick,
    Reset,
    FollowAddress,
    /// Sends genes simulated on the sandbox's network to Analyse.
    Send,
}

pub struct LessonState {
    pub values: Values,
    /// The last stages that could be computed.
    pub stages: Vec<Stage>,
    /// The values that were last tried, whether or not they gave stages.
    computed_for: Option<Values>,
    pub error: Option<String>,
    pub is_slow: bool,
    /// The timer that runs while the stages are played.
    pub player: Option<Interval>,
}

impl LessonState {
    pub fn new(values: Values) -> Self {
        Self { values, stages: Vec::new(), computed_for: None, error: None, is_slow: false, player: None }
    }

    /// Computes the stages unless the values are as they were, and tells whether it did.
    pub fn compute(&mut self, lesson: &Lesson) -> bool {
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

    pub fn stage(&self) -> Option<&Stage> {
        self.stages.get(self.values.whole(STEP)).or(self.stages.last())
    }

    /// The number of the 4-taxon set whose CFs are shown.
    pub fn set(&self, stage: &Stage) -> usize {
        self.values.whole(Knob::SET.key).min(stage.set_count() - 1)
    }

    pub fn set_names(&self, stage: &Stage) -> Vec<String> {
        stage.quartets_of(self.set(stage))[0].map(|taxon| stage.taxa.name(taxon).to_owned()).into()
    }
}
