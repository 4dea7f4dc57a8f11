//! A lesson's controls, called *knobs*, and their values as the page's address spells them.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Knob {
    /// Its name in the address, which shared links rely on.
    pub key: &'static str,
    /// What marks its edge in the figure, if it has one.
    pub symbol: &'static str,
    pub label: &'static str,
    pub control: Control,
    pub start: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Control {
    /// A slider from the first number to the second, in steps of a hundredth.
    Slider(f64, f64),
    /// A slider that stops at these whole numbers.
    Stops(&'static [u16]),
    /// A choice among these names. Its value is the place of the chosen one.
    Choice(&'static [&'static str]),
    /// A count that a button raises, such as the seed of a simulation.
    Counter,
    /// Which of the lesson's stages is shown. They can be played in turn.
    Steps,
    /// Which 4-taxon set is shown.
    Set,
}

impl Knob {
    pub const SEED: Self = Self::new("seed", "Draw other genes", Control::Counter, 1.0);
    /// How many more genes have been drawn, one at a time.
    pub const MORE: Self = Self::new("more", "Draw the next gene", Control::Counter, 0.0);
    pub const SET: Self = Self::new("set", "Set of four", Control::Set, 0.0);

    pub const fn new(key: &'static str, label: &'static str, control: Control, start: f64) -> Self {
        Self { key, symbol: "", label, control, start }
    }

    pub const fn gamma(start: f64) -> Self {
        Self { symbol: "γ", ..Self::new("gamma", "share of genes", Control::Slider(0.02, 0.98), start) }
    }

    /// The length of an edge, with the key `t1`, `t2` or `t3`.
    pub const fn length(number: usize, label: &'static str, start: f64) -> Self {
        let key = ["t1", "t2", "t3"][number - 1];
        Self {
            symbol: ["t₁", "t₂", "t₃"][number - 1],
            ..Self::new(key, label, Control::Slider(0.05, 3.0), start)
        }
    }

    pub const fn between(self, low: f64, high: f64) -> Self {
        Self { control: Control::Slider(low, high), ..self }
    }

    /// The nearest value that this knob can take.
    fn nearest_allowed(&self, value: f64) -> f64 {
        let whole = |most: f64| value.round().clamp(0.0, most);
        match self.control {
            Control::Slider(low, high) => (value.clamp(low, high) * 100.0).round() / 100.0,
            Control::Stops(stops) => {
                let stops = stops.iter().map(|&stop| f64::from(stop));
                stops
                    .min_by(|first, second| (first - value).abs().total_cmp(&(second - value).abs()))
                    .unwrap_or(value)
            }
            Control::Choice(names) => whole((names.len() - 1) as f64),
            Control::Counter | Control::Steps | Control::Set => whole(1e6),
        }
    }
}

/// The present value of each of a lesson's knobs.
#[derive(Clone, Debug, PartialEq)]
pub struct Values {
    pub knobs: &'static [Knob],
    values: Vec<f64>,
    /// A network that was pasted into the sandbox.
    pub newick: String,
}

impl Values {
    /// From `key=value` pairs joined by `&`. A knob that is missing or unreadable has its starting value.
    pub fn read(knobs: &'static [Knob], query: &str) -> Self {
        let start =
            Self { knobs, values: knobs.iter().map(|knob| knob.start).collect(), newick: String::new() };
        let pairs = query.split('&').filter_map(|pair| pair.split_once('='));
        pairs.fold(start, |values, (key, value)| values.with(key, value.parse().unwrap_or(f64::NAN)))
    }

    /// A `key=value` pair for each knob that has been moved from its start.
    pub fn pairs(&self) -> Vec<String> {
        let moved = self.knobs.iter().zip(&self.values).filter(|&(knob, &value)| value != knob.start);
        moved.map(|(knob, value)| format!("{}={value}", knob.key)).collect()
    }

    fn place(&self, key: &str) -> Option<usize> {
        self.knobs.iter().position(|knob| knob.key == key)
    }

    /// A knob's value, or 0 if the lesson has no such knob.
    pub fn get(&self, key: &str) -> f64 {
        self.place(key).map_or(0.0, |place| self.values[place])
    }

    /// A knob's value as a whole number.
    pub fn whole(&self, key: &str) -> usize {
        self.get(key) as usize
    }

    /// Sets a knob to the nearest value that it can take. An unknown key, or a value that is not finite,
    /// changes nothing.
    pub fn with(mut self, key: &str, value: f64) -> Self {
        if let Some(place) = self.place(key).filter(|_| value.is_finite()) {
            // Adding 0 turns −0 into 0.
            self.values[place] = self.knobs[place].nearest_allowed(value) + 0.0;
        }
        self
    }

    /// These values with the knobs that only choose what to look at put back to their starts. The stages need
    /// computing again only when the result changes.
    pub fn of_the_model(&self) -> Self {
        let views = self.knobs.iter().filter(|knob| matches!(knob.control, Control::Steps | Control::Set));
        views.fold(self.clone(), |values, knob| values.with(knob.key, knob.start))
    }
}
