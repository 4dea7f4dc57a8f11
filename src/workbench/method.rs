//! Which method the form asks for: the automatic one, which gives findings, or the paper's.
//!
//! Each counts the files in its own way. They are counted again only when that is needed, so that a change of the form
//! never makes the user wait.

use std::rc::Rc;

use super::{Input, OpenedFile, State};
use crate::analysis::Settings;
use crate::input::Study;
use crate::model::Weighting;

impl<B: Default> State<B> {
    /// The page as it opens, with nothing set.
    pub fn automatic() -> Self {
        let state = Self::default();
        Self { settings: state.form_for(true), ..state }
    }
}

impl<B> State<B> {
    pub fn is_automatic(&self) -> bool {
        self.settings.effort.examines
    }

    /// The form, turned to the automatic method or to the paper's if it is not on that already.
    pub fn form_for(&self, is_automatic: bool) -> Settings {
        let mut form = self.settings.clone();
        if is_automatic != self.is_automatic() {
            form = if is_automatic { form.for_findings() } else { form.for_paper() };
            form.model.weighting = self.usual_weighting(is_automatic);
            form.effort.runs = self.own_runs.unwrap_or(form.effort.runs);
        }
        form
    }

    pub(super) fn usual_weighting(&self, is_automatic: bool) -> Weighting {
        match &self.loaded {
            // The data of a saved analysis cannot be counted again.
            Some(loaded) if loaded.is_saved => Settings::for_data(&loaded.data.study).model.weighting,
            Some(loaded) if loaded.input.options.sample.is_some() => Weighting::Equal,
            _ if is_automatic => Weighting::Balanced,
            _ => Weighting::Equal,
        }
    }

    /// Whether the method is still the one for which some data were read.
    pub(super) fn is_method_of(&self, study: &Study) -> bool {
        study.options.are_for_findings == self.is_automatic()
    }

    /// New files, to be read as the form's method does.
    pub fn new_input(&self, files: Vec<OpenedFile<B>>) -> Input<B> {
        let mut input = Input { files: files.into(), options: Default::default() };
        if self.is_automatic() {
            input.options = input.options.for_findings();
        }
        input
    }

    /// The same files, with the options that the form's method and weights need.
    pub fn suited_to_form(&self, input: &Input<B>) -> Input<B> {
        let mut options = match (input.options.are_for_findings, self.is_automatic()) {
            (false, true) => input.options.clone().for_findings(),
            (true, false) => input.options.clone().for_paper(),
            _ => input.options.clone(),
        };
        options.balanced = self.settings.model.weighting == Weighting::Balanced;
        options.sample.take_if(|_| options.balanced);
        Input { files: Rc::clone(&input.files), options }
    }

    /// The open files, if the form needs them to be counted in another way.
    pub fn input_to_recount(&self) -> Option<Input<B>> {
        let loaded = self.loaded.as_ref().filter(|loaded| !loaded.is_saved)?;
        Some(self.suited_to_form(&loaded.input)).filter(|input| input.options != loaded.input.options)
    }
}
