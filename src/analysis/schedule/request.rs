//! What a user can ask for, and the plan that each request becomes.

use super::{Basis, Key, Kind, Outcome, Plan, Series, Shard};
use crate::analysis::error::require;
use crate::analysis::fitted_network::parse_on;
use crate::analysis::{Analysis, AnalysisError, Constraints, Hypothesis, Resampling, Settings};
use crate::input::SharedTaxa;
use crate::model::Evidence;

/// The runs on each resampled table, unless the user asks for another number.
pub const REPLICATE_RUNS: usize = 3;
/// The most replicates, or simulations.
pub(in crate::analysis) const MAX_DRAWS: usize = 100_000;

/// Each is about the analysis's present settings, as far as an h that may be lower than theirs.
#[derive(Clone, Debug, PartialEq)]
pub enum Request {
    Scan {
        hmax: usize,
    },
    Bootstrap {
        h: usize,
        replicates: usize,
        runs: usize,
        way: Resampling,
        shard: Option<Shard>,
    },
    CrossValidation {
        hmax: usize,
        folds: usize,
        runs: usize,
    },
    /// The test of fit of the best network at each h.
    Tests {
        hmax: usize,
        simulations: usize,
    },
    /// The test of a given network, with its own lengths and γ.
    Test {
        newick: String,
        simulations: usize,
    },
    /// Whether a clade is a hybrid, with the rest of the network as the scan suggests it.
    Hypothesis(Hypothesis),
    /// Whether a network is worse than the one that the scan suggests, by more than chance.
    Duel {
        newick: String,
    },
}

impl Analysis {
    /// Refuses what the data or the settings do not allow. It can be asked before any time is spent on a search.
    pub fn allows(&self, request: &Request) -> Result<(), AnalysisError> {
        let (dataset, settings) = (&*self.study.data, self.settings());
        let are_sites = dataset.evidence() == Evidence::Sites || settings.model.evidence == Evidence::Sites;
        let search = |hmax, runs| settings.clone().up_to(hmax).with_runs(runs).check(dataset).map(drop);
        match *request {
            Request::Scan { hmax } => search(hmax, settings.effort.runs),
            Request::Bootstrap { h, replicates, runs, way, .. } => {
                check_count("replicates", replicates)?;
                search(h, runs)?;
                way.check(dataset, settings.model.evidence)
            }
            Request::CrossValidation { hmax, folds, runs } => {
                let units = dataset.units();
                require(units > 1, || match are_sites {
                    true => AnalysisError::NoBlocksToSplit,
                    false => AnalysisError::NoGenesToSplit,
                })?;
                require((2..=units).contains(&folds), || {
                    let name =
                        if dataset.evidence() == Evidence::Sites { "batches of blocks" } else { "genes" };
                    AnalysisError::FoldsOutOfRange { units, name: name.into(), given: folds }
                })?;
                search(hmax, runs)
            }
            Request::Tests { simulations, .. } | Request::Test { simulations, .. } => {
                require(!are_sites, || AnalysisError::NoTestForSites)?;
                require(dataset.quartets.has_gene_counts, || AnalysisError::NoGenesToTest)?;
                check_count("simulations", simulations)
            }
            Request::Hypothesis(ref hypothesis) => {
                hypothesis.check(&dataset.quartets.taxa)?;
                require(self.scan().can_test(), || AnalysisError::NothingToTestBy)
            }
            Request::Duel { ref newick } => {
                SharedTaxa::of_newick(newick, &dataset.quartets)?;
                require(self.scan().can_test(), || AnalysisError::NothingToTestBy)
            }
        }
    }

    /// Gives the plan for a request. A check is listed from now on, so that it is reported and can be gone on with.
    pub fn ask(&mut self, request: &Request) -> Result<Plan, AnalysisError> {
        self.allows(request)?;
        let wanted = match *request {
            Request::Scan { hmax } => return Ok(self.scan().up_to(hmax).plan()),
            Request::Hypothesis(_) | Request::Duel { .. } => {
                let key = self.question_key(request).ok_or(AnalysisError::NotSearched(self.scan().hmax()))?;
                return Ok(Plan::Listed(vec![Series::of(key, 1)]));
            }
            Request::Bootstrap { h, replicates, runs, way, shard } => {
                let key = self.resampled_key(Kind::Replicates { h, runs, way, basis: self.basis(way, h)? });
                vec![Series { key, count: replicates, shard }]
            }
            Request::CrossValidation { hmax, folds, runs } => {
                vec![Series::of(self.resampled_key(Kind::Folds { hmax, runs, folds }), folds)]
            }
            Request::Tests { hmax, simulations } => {
                let mut tests = Vec::new();
                for fit in self.scan().up_to(hmax).fits() {
                    // A test that was begun under another root goes on.
                    let begun = self.tests_of(&fit.network).find(|test| test.can_go_on());
                    let key = begun.map_or_else(|| self.test_key(fit.newick.clone()), |test| test.series.key);
                    let test = Series::of(key, 1 + simulations);
                    tests.extend((!tests.contains(&test)).then_some(test));
                }
                tests
            }
            Request::Test { ref newick, simulations } => {
                parse_on(newick, &self.study.quartets.taxa)?;
                vec![Series::of(self.test_key(newick.clone()), 1 + simulations)]
            }
        };
        wanted.iter().for_each(|series| self.list_check(series.clone()));
        Ok(Plan::Listed(wanted))
    }

    /// What came of a question about the suggested network, once it has been worked out.
    pub fn answer(&self, request: &Request) -> Option<&Outcome> {
        self.results().get(&self.question_key(request)?, 0)
    }

    /// The settings of a search that holds some taxa together, unless the suggested network does so already.
    pub fn settings_with_clade(&self, names: &[String]) -> Option<Settings> {
        let (scan, taxa, mut settings) = (self.scan(), &self.study.quartets.taxa, self.settings().clone());
        settings.constraints.clades.push(names.to_vec());
        let network = scan.best(scan.answer_h()?)?.network().ok()?;
        (!network.major_tree_has(&settings.constraints.rules(taxa).clades)).then_some(settings)
    }

    /// There is none until the scan has its answer.
    pub fn question_key(&self, request: &Request) -> Option<Key> {
        let scan = self.scan();
        let best = scan.best(scan.answer_h()?)?.newick.clone();
        let kind = match request {
            Request::Hypothesis(hypothesis) => Kind::Hypothesis { best, hypothesis: hypothesis.clone() },
            Request::Duel { newick } => Kind::Duel { best, given: newick.clone() },
            _ => return None,
        };
        Some(scan.key(self.settings().constraints.networks, kind))
    }

    /// The key of searches on resampled data. They leave out the user's start, which would draw every one of them
    /// toward the same network.
    pub(in crate::analysis) fn resampled_key(&self, kind: Kind) -> Key {
        let key = self.scan().key(self.settings().constraints.networks, kind);
        Key { constraints: Constraints { start: None, ..key.constraints }, ..key }
    }

    /// The key of a test, which is the same whatever search found the network.
    pub(in crate::analysis) fn test_key(&self, newick: String) -> Key {
        let key =
            Key::unsearched(&self.study, self.settings().model, Kind::Test { newick, copies_sampling: true });
        Key { seed: self.settings().effort.seed, ..key }
    }

    /// What a new bootstrap would draw from. One that was begun on a network of the best topology goes on.
    fn basis(&self, way: Resampling, h: usize) -> Result<Basis, AnalysisError> {
        Ok(match way {
            Resampling::BootstrapTrees => Basis::Trees(self.study.bootstrap_trees_id()),
            Resampling::Simulation => {
                match self.bootstraps().find(|begun| (begun.h, begun.way) == (h, way)) {
                    Some(begun) => begun.basis,
                    None => Basis::Network(
                        self.scan().best(h).ok_or(AnalysisError::NotSearched(h))?.newick.clone(),
                    ),
                }
            }
            _ => Basis::DataAlone,
        })
    }
}

fn check_count(things: &str, given: usize) -> Result<(), AnalysisError> {
    require((1..=MAX_DRAWS).contains(&given), || AnalysisError::CountOutOfRange {
        things: things.into(),
        most: MAX_DRAWS,
        given,
    })
}
