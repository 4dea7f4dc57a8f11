//! What the user has chosen about a figure. It speaks of taxa by name, so it fits any network on them.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::colour::CLADE_COLOURS;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Style {
    /// Until the user says, a figure is rooted if there is an outgroup.
    pub is_rooted: Option<bool>,
    pub major_only: bool,
    /// Whether edges are drawn in proportion to their coalescent lengths.
    pub to_scale: bool,
    pub show_lengths: bool,
    /// Whether values that are not identifiable are marked.
    pub show_caveats: bool,
    pub show_support: bool,
    /// Support above this per cent is not written.
    pub support_ceiling: Option<f64>,
    /// Whether the key also explains the arrows.
    pub has_legend: bool,
    pub underscores_as_spaces: bool,
    /// The font size of taxon names.
    pub label_size: f64,
    /// The width of a PDF, in millimetres.
    pub print_width: f64,
    /// What to show in place of some taxa's names.
    pub tip_names: BTreeMap<String, String>,
    /// Clades that have changed places with their sisters, each as its sorted taxa.
    pub rotated: Vec<Vec<String>>,
    pub clades: Vec<Clade>,
    /// Whether the page collapses the clades that have no gene flow. Until the user says, it does in a large network.
    #[serde(default)]
    pub folds: Option<bool>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Clade {
    /// Its taxa, sorted.
    pub taxa: Vec<String>,
    /// Its name, which may be empty.
    pub name: String,
    /// A place in [`CLADE_COLOURS`].
    pub colour: Option<usize>,
    pub is_collapsed: bool,
}

/// One part of the words for a group of taxa.
#[derive(Clone, Debug, PartialEq)]
pub enum Mention {
    Clade(String),
    Taxon(String),
}

impl Default for Style {
    fn default() -> Self {
        Self {
            is_rooted: None,
            major_only: false,
            to_scale: false,
            show_lengths: false,
            show_caveats: true,
            show_support: true,
            support_ceiling: None,
            has_legend: false,
            underscores_as_spaces: false,
            label_size: 15.0,
            print_width: 170.0,
            tip_names: BTreeMap::new(),
            rotated: vec![],
            clades: vec![],
            folds: None,
        }
    }
}

impl Style {
    pub const LABEL_SIZES: RangeInclusive<f64> = 9.0..=24.0;
    pub const PRINT_WIDTHS: RangeInclusive<f64> = 20.0..=2000.0;

    /// Whether a style that came from a file can be drawn.
    pub fn is_sound(&self) -> bool {
        Self::LABEL_SIZES.contains(&self.label_size)
            && Self::PRINT_WIDTHS.contains(&self.print_width)
            && self.clades.iter().filter_map(|clade| clade.colour).all(|colour| colour < CLADE_COLOURS.len())
    }

    pub fn tip_name(&self, taxon: &str) -> String {
        match self.tip_names.get(taxon).filter(|name| !name.trim().is_empty()) {
            Some(name) => name.trim().to_owned(),
            None if self.underscores_as_spaces => taxon.replace('_', " "),
            None => taxon.to_owned(),
        }
    }

    /// An empty name gives the taxon its own again.
    pub fn rename(&mut self, taxon: &str, name: &str) {
        match name {
            "" => self.tip_names.remove(taxon),
            _ => self.tip_names.insert(taxon.to_owned(), name.to_owned()),
        };
    }

    /// A second rotation undoes the first.
    pub fn rotate(&mut self, taxa: Vec<String>) {
        match self.rotated.iter().position(|other| *other == taxa) {
            Some(place) => drop(self.rotated.remove(place)),
            None => self.rotated.push(taxa),
        }
    }

    /// What has been said of these taxa, which may be nothing.
    pub fn clade(&self, taxa: &[String]) -> Clade {
        let known = self.clades.iter().find(|clade| clade.taxa == taxa);
        known.cloned().unwrap_or_else(|| Clade { taxa: taxa.to_vec(), ..Clade::default() })
    }

    /// Replaces any clade on the same taxa. One that has no name or colour, and is not collapsed, is
    /// forgotten.
    pub fn set_clade(&mut self, clade: Clade) {
        self.clades.retain(|other| other.taxa != clade.taxa);
        if !clade.name.is_empty() || clade.colour.is_some() || clade.is_collapsed {
            self.clades.push(clade);
            self.clades.sort_by(|first, second| first.taxa.cmp(&second.taxa));
        }
    }

    /// The clades, sorted so that each comes after those that hold it.
    pub(super) fn clades_from_largest(&self) -> Vec<&Clade> {
        let mut clades: Vec<&Clade> = self.clades.iter().filter(|clade| !clade.taxa.is_empty()).collect();
        clades.sort_by_cached_key(|clade| std::cmp::Reverse(clade.taxa.len()));
        clades
    }

    /// The named clades among some taxa, and then the taxa that are in none of those.
    pub fn mention(&self, taxa: &[String]) -> Vec<Mention> {
        let (mut left, mut mentions) = (taxa.to_vec(), Vec::new());
        for clade in self.clades_from_largest().into_iter().filter(|clade| !clade.name.trim().is_empty()) {
            if clade.taxa.iter().all(|taxon| left.contains(taxon)) {
                left.retain(|taxon| !clade.taxa.contains(taxon));
                mentions.push(Mention::Clade(clade.name.trim().to_owned()));
            }
        }
        mentions.extend(left.iter().map(|taxon| Mention::Taxon(self.tip_name(taxon))));
        mentions
    }
}
