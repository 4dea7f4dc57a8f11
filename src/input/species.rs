//! Gives each name in the data its species, or leaves it out.

use std::collections::BTreeSet;

use super::gather::Gathered;
use super::maps::joint_map;
use super::{InputError, Name, ReadOptions};
use crate::formats::wording::{counted, grouped, listed, with_guesses};
use crate::formats::{NameId, names_in_list};
use crate::genes::TreeSample;
use crate::network::MAX_NETWORK_TAXA;
use crate::quartets::{Taxa, Taxon};

pub struct Species {
    pub taxa: Taxa,
    /// For each name that was met.
    of_names: Vec<Option<Taxon>>,
    /// The options, with one name in place of each list.
    pub options: ReadOptions,
}

impl Species {
    pub fn of(&self, name: NameId) -> Option<Taxon> {
        self.of_names[usize::from(name)]
    }

    /// Also lists the names in the report.
    pub fn assign(found: &mut Gathered, options: &ReadOptions) -> Result<Self, InputError> {
        let in_data = names_in_data(found);
        let map = joint_map(found, &in_data, options)?;
        let species_of = |name: &String| map.get(name).unwrap_or(name).clone();
        let known: BTreeSet<String> =
            in_data.iter().flat_map(|name| [name.clone(), species_of(name)]).collect();
        let spelling = found.names.spelling;
        let in_lists = |lists: &BTreeSet<String>| -> BTreeSet<String> {
            lists
                .iter()
                .flat_map(|list| names_in_list(&spelling.of(list), &|name| known.contains(name)))
                .collect()
        };
        let (leave_out, keep) = (in_lists(&options.leave_out), in_lists(&options.keep));
        let describe = |name: &String| {
            let species = species_of(name);
            let is_in = |chosen: &BTreeSet<String>| chosen.contains(name) || chosen.contains(&species);
            let is_left_out = is_in(&leave_out) || !(keep.is_empty() || is_in(&keep));
            Name { name: name.clone(), species, is_left_out }
        };
        let names: Vec<Name> = in_data.iter().map(describe).collect();
        let known: Vec<String> = known.into_iter().collect();
        let is_known = |name: &&String| known.binary_search(name).is_ok();
        let (left_out, unknown): (Vec<&String>, _) = leave_out.iter().partition(is_known);
        found.report.warn_of("Not in the data, so not left out", &unknown);
        if !left_out.is_empty() {
            found.report.remark(format!("Left out as asked: {}.", listed(&left_out)));
        }
        let strangers: Vec<&String> = keep.iter().filter(|name| !is_known(name)).collect();
        if !strangers.is_empty() {
            return Err(InputError::new(format!(
                "the data lack some of the names to keep: {}",
                with_guesses(&strangers, &known)
            )));
        } else if !keep.is_empty() {
            let kept = names.iter().filter(|name| !name.is_left_out).count();
            found.report.remark(format!("Kept {kept} of the {}, as asked.", counted(names.len(), "name")));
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
        found.report.other_individuals =
            map.into_iter().filter(|(name, _)| !in_data.contains(name)).collect();
        Ok(Self { taxa, of_names, options: ReadOptions { leave_out, keep, ..options.clone() } })
    }
}

fn names_in_data(found: &Gathered) -> BTreeSet<String> {
    let mut is_used = vec![false; found.names.list().len()];
    let in_rows = found.tables.iter().flat_map(|table| &table.rows).flat_map(|row| &row.names);
    let trees = found.genes.iter().chain(found.samples.iter().flat_map(TreeSample::trees));
    let with_sites = found.sites.individuals.iter().filter_map(|name| found.names.find(name));
    let all = in_rows.chain(trees.flat_map(|tree| tree.tips())).copied().chain(with_sites);
    all.for_each(|name| is_used[usize::from(name)] = true);
    found
        .names
        .list()
        .iter()
        .zip(is_used)
        .filter(|&(_, is_used)| is_used)
        .map(|(name, _)| name.clone())
        .collect()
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
