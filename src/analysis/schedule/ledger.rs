//! Where outcomes are kept: in an analysis or, for the gene trees that come before there are any data, by themselves.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Key, Kind, Outcome, Plan, Results, Slot};
use crate::analysis::{Analysis, Constraints};
use crate::data::Dataset;
use crate::loci::{Locus, LocusEstimate};
use crate::model::Model;
use crate::random::scramble;

pub trait Ledger {
    /// The data that its jobs work on, if they need any.
    fn dataset(&self) -> Option<Arc<Dataset>>;

    fn results(&self) -> &Results;

    fn record(&mut self, slot: Slot, outcome: Outcome);
}

impl Ledger for Analysis {
    fn dataset(&self) -> Option<Arc<Dataset>> {
        Some(Arc::clone(&self.study().data))
    }

    fn results(&self) -> &Results {
        self.results()
    }

    fn record(&mut self, slot: Slot, outcome: Outcome) {
        self.record(slot, outcome);
    }
}

/// The gene trees that have been estimated so far, of any sets of loci.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct GeneTrees(Results);

impl GeneTrees {
    pub fn plan(loci: Vec<Locus>) -> Plan {
        // A saved number must survive being read as a float.
        let data = loci.iter().fold(0, |hash, locus| scramble(hash ^ locus.digest())) >> 11;
        let (model, constraints) = (Model::default(), Constraints::default());
        let key = Key { data, model, constraints, seed: 0, kind: Kind::GeneTrees };
        Plan::GeneTrees { key: key.into(), loci: loci.into() }
    }

    /// The estimate of each locus of a plan, once they are all there.
    pub fn estimates(&self, plan: &Plan) -> Option<Vec<LocusEstimate>> {
        let series = plan.series(&self.0).pop()?;
        let of_locus = |number| match self.0.get(&series.key, number)? {
            Outcome::GeneTree(estimate) => Some(estimate.clone()),
            _ => None,
        };
        (0..series.count).map(of_locus).collect()
    }
}

impl Ledger for GeneTrees {
    fn dataset(&self) -> Option<Arc<Dataset>> {
        None
    }

    fn results(&self) -> &Results {
        &self.0
    }

    fn record(&mut self, slot: Slot, outcome: Outcome) {
        self.0.record(slot, outcome);
    }
}
