//! Gives each name in the data its species, or leaves it out.

use std::collections::{BTreeMap, BTreeSet};

use super::gather::Gathered;
use super::{InputError, Name, ReadOptions};
use crate::formats::wording::{counted, grouped, listed};
use crate::formats::{NameId, Names};
use crate::genes::TreeSample;
use crate::network::MAX_NETWORK_TAXA;
use crate::quartets::{Taxa, Taxon};

pub struct Species {
    pub taxa: Taxa,
    /// For each name that was met.
    of_names: Vec<Option<Taxon>>,
}

impl Species {
    pub fn of(&self, name: NameId) -> Option<Taxon> {
        self.of_names[usize::from(name)]
    }

    /// Also lists the names in the report.
    pub fn assign(found: &mut Gathered, options: &ReadOptions) -> Result<Self, InputError> {
        let in_data = names_in_data(found);
        let map = joint_map(found, &in_data, options)?;
        let describe = |name: &String| {
            let species = map.get(name).unwrap_or(name).clone();
            let is_left_out = options.leave_out.contains(name) || options.leave_out.contains(&species);
            Name { name: name.clone(), species, is_left_out }
        };
        let names: Vec<Name> = in_data.iter().map(describe).collect();
        let is_known =
            |wanted: &&String| names.iter().any(|name| name.name == **wanted || name.species == **wanted);
        let (left_out, unknown): (Vec<&String>, _) = options.leave_out.iter().partition(is_known);
        found.report.warn_of("Not in the data, so not left out", &unknown);
        if !left_out.is_empty() {
            found.report.remark(format!("Left out as asked: {}.", listed(&left_out)));
        }

        let kept = || names.iter().filter(|name| !name.is_left_out);
        let taxa = Taxa::new(kept().map(|name| &name.species));
        if kept().any(|name| name.name != name.species) {
            found.report.remark(format!(
                "Mapped {} to {} species.",
                counted(kept().count(), "name"),
                taxa.len()
            ));
        }
        check_count(&taxa)?;
        let taxon = |name| {
            Some(describe(name)).filter(|name| !name.is_left_out).and_then(|name| taxa.find(&name.species))
        };
        let of_names = found.names.list().iter().map(taxon).collect();
        found.report.names = names;
        Ok(Self { taxa, of_names })
    }
}

fn names_in_data(found: &Gathered) -> BTreeSet<String> {
    let mut is_used = vec![false; found.names.list().len()];
    let in_rows = found.tables.iter().flat_map(|table| &table.rows).flat_map(|row| &row.names);
    let trees = found.genes.iter().chain(found.samples.iter().flat_map(TreeSample::trees));
    in_rows.chain(trees.flat_map(|tree| tree.tips())).for_each(|&name| is_used[usize::from(name)] = true);
    found
        .names
        .list()
        .iter()
        .zip(is_used)
        .filter(|&(_, is_used)| is_used)
        .map(|(name, _)| name.clone())
        .chain(found.sites.individuals.iter().cloned())
        .collect()
}

/// The maps among the files, and over them the one in the options.
fn joint_map(
    found: &mut Gathered,
    in_data: &BTreeSet<String>,
    options: &ReadOptions,
) -> Result<BTreeMap<String, String>, InputError> {
    let mut joint: BTreeMap<String, String> = BTreeMap::new();
    for (file, map) in &found.maps {
        let map =
            map.resolve(|name| in_data.contains(name)).map_err(|fault| InputError::in_file(file, fault))?;
        let unused: Vec<&String> = map.keys().filter(|name| !in_data.contains(*name)).collect();
        if unused.len() == map.len() {
            found
                .report
                .warn(format!("{file}: the map changes nothing, as none of its individuals is in the data."));
        } else {
            found.report.warn_of(&format!("{file}: in the map, but not in the data"), &unused);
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
        found
            .report
            .remark(format!("Not in the map, so each is a species of its own: {}.", listed(&unmapped)));
    }
    for (name, species) in &options.map {
        let species = if species.trim().is_empty() { name } else { species.trim() };
        Names::check(species).map_err(InputError::new)?;
        joint.insert(name.clone(), species.to_owned());
    }
    Ok(joint)
}

pub fn check_count(taxa: &Taxa) -> Result<(), InputError> {
    match taxa.len() {
        0 => Err(InputError::new("a network needs at least 4 taxa, and none is left")),
        count @ 1..4 => Err(InputError::new(format!(
            "a network needs at least 4 taxa, and the data have {count}: {}",
            listed(taxa.names())
        ))),
        4..=MAX_NETWORK_TAXA => Ok(()),
        count => Err(InputError::new(format!(
            "the data have {} taxa, and the limit is {}. If they are individuals, add a map to their species",
            grouped(count),
            grouped(MAX_NETWORK_TAXA)
        ))),
    }
}
