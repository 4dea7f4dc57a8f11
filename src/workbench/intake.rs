//! What files that have just been dropped go with.

use std::collections::BTreeSet;

use super::{Input, Loaded, OpenedFile, Pending, State};
use crate::input::{Account, Study, bare_forms};

/// The files to which some maps are to be added.
pub enum MapsGoWith<'a, B> {
    /// Files that can be read again with them.
    Files(&'a Input<B>),
    /// A saved analysis, whose data cannot be changed.
    SavedAnalysis,
    /// Nothing that is here, so they wait for their data.
    Nothing,
}

/// Files whose options can be changed, and what is known of them.
pub struct Editable<'a, B> {
    pub input: &'a Input<B>,
    /// There is none unless they could be surveyed.
    pub account: Option<&'a Account>,
    /// There is none unless they could be counted.
    pub study: Option<&'a Study>,
    pub is_saved: bool,
}

impl<B: Clone> State<B> {
    /// Maps go with the files that are waiting, or else with the open data, if those have any of their `names`.
    pub fn place_for_maps(&self, names: &[String]) -> MapsGoWith<'_, B> {
        let has_any = |account: &Account| {
            let forms = account
                .names
                .iter()
                .flat_map(|own| bare_forms(&own.name).into_iter().chain([own.name.as_str()]));
            let forms: BTreeSet<&str> = forms.collect();
            names.iter().any(|name| forms.contains(name.as_str()))
        };
        if let Some(Pending::Unread(input, account)) = self.pending.as_deref()
            && account.as_deref().is_none_or(has_any)
        {
            return MapsGoWith::Files(input);
        }
        match self.loaded.as_ref().filter(|loaded| has_any(&loaded.data.study.account)) {
            Some(loaded) if loaded.is_saved => MapsGoWith::SavedAnalysis,
            Some(loaded) => MapsGoWith::Files(&loaded.input),
            None => MapsGoWith::Nothing,
        }
    }

    /// New files, with any maps that are waiting for them.
    pub fn with_waiting_maps(&self, files: Vec<OpenedFile<B>>) -> Input<B> {
        match self.pending.as_deref() {
            Some(Pending::Maps(maps)) => {
                let others = maps.files.iter().filter(|map| files.iter().all(|file| file.name != map.name));
                self.new_input(files.iter().chain(others).cloned().collect())
            }
            _ => self.new_input(files),
        }
    }

    /// The files that "Taxa and options" works on: those that could not be read, or else the open ones.
    pub fn editable(&self) -> Option<Editable<'_, B>> {
        if let Some(Pending::Unread(input, account)) = self.pending.as_deref() {
            return Some(Editable { input, account: account.as_deref(), study: None, is_saved: false });
        }
        let Loaded { input, data, is_saved, .. } = self.loaded.as_deref()?;
        Some(Editable {
            input,
            account: Some(&data.study.account),
            study: Some(&data.study),
            is_saved: *is_saved,
        })
    }
}
