//! The names of the taxa.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// A taxon's place in its [`Taxa`].
pub type Taxon = u16;

/// Distinct names in sorted order, so that a table and a network on the same names number them alike.
#[derive(Clone, Debug, Eq, Serialize, Deserialize)]
pub struct Taxa(Arc<[String]>);

impl PartialEq for Taxa {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

impl Taxa {
    pub fn new(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let mut names: Vec<String> = names.into_iter().map(Into::into).collect();
        names.sort_by(Ord::cmp);
        names.dedup();
        Self(names.into())
    }

    /// Takes names in a saved file's order, which the caller must check. To sort them would renumber the taxa
    /// of that file's sets.
    pub(crate) fn unchecked(names: Vec<String>) -> Self {
        Self(names.into())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn names(&self) -> &[String] {
        &self.0
    }

    pub fn name(&self, taxon: Taxon) -> &str {
        &self.0[usize::from(taxon)]
    }

    pub fn find(&self, name: &str) -> Option<Taxon> {
        self.0.binary_search_by(|other| other.as_str().cmp(name)).ok().map(|place| place as Taxon)
    }

    /// Those of these names that `others` lacks.
    pub fn not_in(&self, others: &Self) -> Vec<String> {
        self.0.iter().filter(|name| others.find(name).is_none()).cloned().collect()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Taxon> + Clone + use<> {
        0..self.len() as Taxon
    }

    /// Every set of four different taxa, in the order of a table's rows.
    pub fn sets(&self) -> impl Iterator<Item = [Taxon; 4]> + use<> {
        let n = self.len() as Taxon;
        (0..n).flat_map(move |a| {
            (a + 1..n).flat_map(move |b| (b + 1..n).flat_map(move |c| (c + 1..n).map(move |d| [a, b, c, d])))
        })
    }
}
