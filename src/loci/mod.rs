//! From the alignment of one locus to its gene tree, by maximum likelihood under HKY + Γ.
//!
//! A *pattern* is a column of the alignment, and equal columns are worked out once. A *state* is what one sequence
//! has there: a set of bases, with one bit for each, as in [`crate::formats::alignment`]. Lengths are in
//! substitutions for each site. A *score* is a log-likelihood, so more is better.
//!
//! | Read in this order | For |
//! |---|---|
//! | `locus`, `patterns` | The alignment as it is stored, and as the search sees it |
//! | `hky`, `gamma` | The model of substitution |
//! | `tree` | An unrooted binary tree, and its edits |
//! | `joining`, `parsimony` | The tree to start from |
//! | `partial`, `edge`, `likelihood` | Felsenstein's pruning, and the best length of an edge |
//! | `parameters`, `interchange`, `regraft` | The search: the model's parameters, and two kinds of move |
//! | `support`, `write`, `remarks` | Which edges are kept, the Newick text, and what is wrong with the locus |
//!
//! Time and memory grow about as the number of sequences times that of patterns. Nothing is drawn at random.
//!
//! The `phylo` crate (6.0) is not used. It scores a given tree, but fits no lengths and has no search. Its `exp` and
//! `ln` are the platform's, whose last bits differ in wasm, and it is too slow: see `docs/loci.md`. So the kernels
//! are ours, and `tests/reference.rs` has the plain version that they are held to.
//!
//! ```
//! use quartweave::formats::alignment::Format;
//! use quartweave::loci::{Locus, estimate};
//!
//! let fasta = ">A\nAACCGGTTAC\n>B\nAACCGGTTAC\n>C\nAACCGGTTGT\n>D\nAACCGGTTGT\n";
//! let mut loci = Vec::new();
//! Format::Fasta.each_alignment(fasta, &mut |read| loci.extend(Locus::of(&read, 0..read.sites()))).unwrap();
//! assert_eq!(loci[0].summary().informative_sites, 2);
//! assert!(estimate(&loci[0]).tree.unwrap().newick.starts_with("((A:0.0,B:0.0)"));
//! ```

mod edge;
mod gamma;
mod hky;
mod interchange;
mod joining;
mod lanes;
mod likelihood;
mod locus;
mod parameters;
mod parsimony;
mod partial;
mod patterns;
mod regraft;
mod remarks;
mod support;
#[cfg(test)]
mod tests;
mod tree;
mod write;

use serde::{Deserialize, Serialize};

pub use hky::Hky;
use likelihood::Likelihood;
pub use locus::{Locus, LocusSummary};
use patterns::Patterns;
pub use remarks::LocusRemark;
use support::Supports;

/// The search seldom needs more than three rounds of regrafting.
const MAX_ROUNDS: usize = 10;

/// All that is found out about one locus.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LocusEstimate {
    /// `None` if the locus can resolve no quartet. A remark then says why.
    pub tree: Option<EstimatedTree>,
    pub remarks: Vec<LocusRemark>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EstimatedTree {
    /// Unrooted, with lengths. The label of an inner node is the aBayes support of its edge, from ⅓ to 1.
    pub newick: String,
    pub model: Hky,
    /// That of the binary tree, before its unsupported edges were collapsed.
    pub log_likelihood: f64,
}

/// The gene tree of a locus. It is the same to the last bit on every platform.
pub fn estimate(locus: &Locus) -> LocusEstimate {
    let mut remarks = remarks::on_sequences(locus);
    if remarks.iter().any(LocusRemark::leaves_no_tree) {
        return LocusEstimate { tree: None, remarks };
    }
    let patterns = Patterns::of(locus);
    let (mut likelihood, supports) = search(&patterns);
    remarks.extend(remarks::on_long_branches(&likelihood.tree, &patterns.names));
    let tree = EstimatedTree {
        newick: write::newick(&likelihood.tree, &supports, &patterns.names),
        model: likelihood.model(),
        log_likelihood: likelihood.score(),
    };
    LocusEstimate { tree: Some(tree), remarks }
}

fn search(patterns: &Patterns) -> (Likelihood, Supports) {
    let start = parsimony::improve(joining::neighbour_joining(patterns), patterns);
    let mut likelihood = Likelihood::new(patterns, start, Hky::first_guess(patterns));
    parameters::fit(&mut likelihood, 1.0);
    let mut supports = Supports::unknown(&likelihood.tree);
    for _ in 0..MAX_ROUNDS {
        interchange::climb(&mut likelihood, &mut supports);
        if !regraft::sweep(&mut likelihood, &mut supports) {
            break;
        }
    }
    parameters::fit(&mut likelihood, 0.05);
    // Every support is measured again, under the final model.
    let mut supports = Supports::unknown(&likelihood.tree);
    interchange::climb(&mut likelihood, &mut supports);
    supports.measure_identical(&mut likelihood, &patterns.names);
    (likelihood, supports)
}
