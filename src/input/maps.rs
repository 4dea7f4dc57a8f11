//! Decides which files of two columns are maps from individuals to species, and joins those into one map.

use std::collections::{BTreeMap, BTreeSet};

use super::{FileSummary, InputError, Kind, ReadOptions, Report};
use crate::formats::map::Map;
use crate::formats::wording::listed;
use crate::formats::{Names, Spelling};

/// A file or a sheet that has the shape of a map, and may yet prove not to be one.
pub struct GivenMap {
    /// The name of the file that the user gave.
    pub file: String,
    /// The name of the sheet or the archived file that holds it, for messages.
    part: String,
    map: Map,
}

impl GivenMap {
    pub fn new(part: &str, mut map: Map, spelling: Spelling) -> Self {
        map.respell(spelling);
        Self { file: part.to_owned(), part: part.to_owned(), map }
    }

    /// Gives the reason why this is not taken for a map, if there is one. Any two columns look like a map, so
    /// unless its headings or the user say that it is one, some of its names must be in the data.
    fn doubt(&self, names: &Names, options: &ReadOptions) -> Option<String> {
        if options.as_first_release {
            self.map.is_phylonets.then(|| "it was not used when this analysis was made".into())
        } else if self.map.is_declared || options.map_files.contains(&self.file) {
            None
        } else if let Some(content) = self.map.other_content() {
            Some(format!(
                "it has names beside {content}, so it is no map. Nor is it trees, a VCF, a CF table, or an alignment \
                 in FASTA, PHYLIP or NEXUS"
            ))
        } else {
            self.map.names().all(|name| names.find(name).is_none()).then(|| {
                "it has two columns, as a map does, but none of its names is in any gene trees, sites or CF table that \
                 came with it"
                    .into()
            })
        }
    }
}

/// Removes what only looks like a map, from `maps` and from the report. Returns the reason for each that
/// went.
pub fn keep_true_maps(
    maps: &mut Vec<GivenMap>,
    names: &Names,
    options: &ReadOptions,
    report: &mut Report,
) -> Vec<InputError> {
    let mut doubts = Vec::new();
    maps.retain(|given| {
        let Some(doubt) = given.doubt(names, options) else { return true };
        doubts.push(InputError::of_file(&given.part, doubt));
        let is_its = |summary: &&mut FileSummary| summary.kind == Kind::Map && summary.name == given.file;
        if let Some(summary) =
            report.files.iter_mut().filter(is_its).find(|summary| summary.count >= given.map.rows())
        {
            summary.count -= given.map.rows();
        }
        false
    });
    report.files.retain(|summary| summary.kind != Kind::Map || summary.count > 0);
    doubts
}

/// Joins the maps into one from individual to species. The files must agree with each other, and the map in
/// the options overrides them.
pub fn joint_map(
    maps: &[GivenMap],
    in_data: &BTreeSet<String>,
    spelling: Spelling,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<BTreeMap<String, String>, InputError> {
    let mut joint: BTreeMap<String, String> = BTreeMap::new();
    for GivenMap { part: file, map, .. } in maps {
        let map =
            map.resolve(|name| in_data.contains(name)).map_err(|fault| InputError::in_file(file, fault))?;
        let unused: Vec<&String> = map.keys().filter(|name| !in_data.contains(*name)).collect();
        if unused.len() == map.len() {
            report
                .warn(format!("{file}: the map changes nothing, as none of its individuals is in the data."));
        } else {
            report.warn_of(&format!("{file}: in the map, but not in the data"), &unused);
        }
        for (individual, species) in map {
            if let Some(other) =
                joint.insert(individual.clone(), species.clone()).filter(|other| *other != species)
            {
                return Err(InputError::of_file(
                    file,
                    format!("{individual} is in {species} here, but in {other} in another map"),
                ));
            }
        }
    }
    let (mapped, unmapped): (Vec<&String>, Vec<_>) =
        in_data.iter().partition(|name| joint.contains_key(*name));
    if !mapped.is_empty() && !unmapped.is_empty() && options.map.is_empty() {
        report.remark(format!("Not in the map, so each is a species of its own: {}.", listed(&unmapped)));
    }
    for (name, species) in &options.map {
        let species = if species.trim().is_empty() { name } else { species.trim() };
        Names::check(species).map_err(InputError::new)?;
        let spelt = |name| spelling.of(name).into_owned();
        joint.insert(spelt(name), spelt(species));
    }
    Ok(joint)
}
