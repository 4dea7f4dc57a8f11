//! What `fit`, `score` and `bootstrap` print about a reticulation.

use serde_json::{Value, json};

use crate::assess::Reticulation;
use crate::formats::wording::listed;
use crate::input::Dataset;
use crate::network::Network;

/// The note for a reticulation whose γ or direction the CFs do not determine. It is `None` for any other.
pub fn identifiability_note(found: &Reticulation) -> Option<String> {
    let range =
        found.gamma_range.map(|[low, high]| format!(" Any γ from {low:.3} to {high:.3} fits as well."));
    (found.nearly_a_triangle || !found.is_identifiable()).then(|| {
        let (recipient, shape) = (listed(&found.recipient), found.shape.name());
        format!(
            "The reticulation into {recipient} is a {shape}. {}{}",
            found.caveat(),
            range.unwrap_or_default()
        )
    })
}

/// A sentence on the D statistic that tests a reticulation, for data that are sites.
pub fn d_statistic_text(found: &Reticulation, network: &Network, dataset: &Dataset) -> String {
    let (recipient, donor) = (listed(&found.recipient), listed(&found.donor));
    match dataset.d_statistic(found, network) {
        Some(d) => format!("{d} for the gene flow between {donor} and {recipient}."),
        None => format!("no D statistic bears on the gene flow between {donor} and {recipient}."),
    }
}

/// Describes reticulations for `--json`. If the data are sites, each has its D statistic too.
pub fn reticulations_json(found: &[Reticulation], network: &Network, dataset: &Dataset) -> Value {
    let describe = |reticulation| {
        let mut fields = json!(reticulation);
        if dataset.blocks.is_some() {
            fields["d_statistic"] = json!(dataset.d_statistic(reticulation, network));
        }
        fields
    };
    found.iter().map(describe).collect()
}
