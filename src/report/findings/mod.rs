//! The answer to the biologist's question: who exchanged genes with whom, how much, and how sure that is.
//!
//! A *finding* is a reticulation that stands out, with what its [`Examination`] showed.
//!
//! | File | Writes |
//! |---|---|
//! | `sentences`, `names` | What is said of each finding, and of a user's hypothesis |
//! | `tables` | The JSON and the CSV files |
//! | `drawing` | The network as text |

mod cautions;
mod drawing;
mod names;
pub mod sentences;
pub mod tables;

use std::collections::BTreeMap;

pub use cautions::Caution;
pub use drawing::drawing;
pub use names::Namer;

use crate::analysis::{Alternative, Duel, Examination, Fit, Hypothesis, HypothesisFit, Omission, Scan};
use crate::assess::{Allowance, Reticulation, SIGNIFICANCE_LEVEL, TellingSet, reticulations};
use crate::figure::Unclear;
use crate::fit::Coverage;
use crate::input::Study;
use crate::network::Network;

/// No direction is clear at a greater p. Alternatives are sought only nearby, and so weak a signal may also come from a
/// quite different reticulation.
pub const CLEAR_BELOW: f64 = 0.001;

/// The network that a scan suggests, with its findings, the strongest first.
#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    pub h: usize,
    pub findings: Vec<Finding>,
    /// How many times its score is what sampling alone would leave, if that is known.
    pub misfit: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub reticulation: Reticulation,
    /// There is none, and no interval, if the data do not show the size of chance.
    pub p: Option<f64>,
    pub gamma_interval: Option<[f64; 2]>,
    pub direction_is_clear: bool,
    /// Those that the data do not reject, the nearest first.
    pub alternatives: Vec<Alternative>,
    /// The omissions after which it no longer stands out.
    pub sensitive_to: Vec<Omission>,
    /// The taxa among those that are each one sample.
    pub single_samples: Vec<String>,
    pub cautions: Vec<Caution>,
    /// For each gene or window, how strongly it favours the donor over the other parent.
    pub leanings: Vec<f32>,
    /// The sets that speak most for it.
    pub telling_sets: Vec<TellingSet>,
}

impl Answer {
    /// There is none until every reticulation has been examined, if it can be.
    pub(super) fn of(
        scan: Scan,
        fits: &[Fit],
        (study, coverage): (&Study, &Coverage),
        outgroup: &[String],
    ) -> Option<Self> {
        let mut answer = Self::unrooted(scan, fits, study, coverage)?;
        for finding in &mut answer.findings {
            finding.cautions.extend(Caution::of_outgroup(&finding.reticulation, outgroup));
        }
        Some(answer)
    }

    fn unrooted(scan: Scan, fits: &[Fit], study: &Study, coverage: &Coverage) -> Option<Self> {
        let fit = fits.get(scan.answer_h()?)?;
        let all = reticulations(&fit.network, coverage).into_iter();
        let Some((tests, allowance)) = scan.tests(fit.h).zip(scan.allowance()) else {
            return Some(Self { h: fit.h, findings: all.map(Finding::untested).collect(), misfit: None });
        };
        let mut findings = Vec::new();
        for (place, (reticulation, tested)) in all.zip(tests).enumerate() {
            let examination = scan.examination(fit.h, place)?;
            if tested.stands_out(allowance) {
                let own = (reticulation, tested.p(allowance));
                findings.push((
                    tested.strength.gain,
                    Finding::new(own, &fit.network, study, examination, allowance),
                ));
            }
        }
        // The strongest have a p too small to be told apart.
        findings.sort_by(|first, second| second.0.total_cmp(&first.0));
        findings
            .sort_by(|first, second| first.1.p.partial_cmp(&second.1.p).unwrap_or(std::cmp::Ordering::Equal));
        let findings = findings.into_iter().map(|(_, finding)| finding).collect();
        Some(Self { h: fit.h, findings, misfit: scan.misfit_of(fit.score) })
    }
}

impl super::Report {
    /// What a figure of the network at an h must show to be unclear, by recipient. That is known only of the answer.
    pub fn unclear(&self, h: usize) -> BTreeMap<Vec<String>, Unclear> {
        let Some(answer) = self.answer.as_ref().filter(|answer| answer.h == h) else {
            return BTreeMap::new();
        };
        let network = &self.fits[h].network;
        let of_hybrid = |hybrid| {
            let recipient = network.names_beyond(network.child_edge(hybrid));
            match answer.findings.iter().find(|finding| finding.reticulation.recipient == recipient) {
                Some(finding) => (!finding.direction_is_clear).then_some((recipient, Unclear::Direction)),
                None => Some((recipient, Unclear::Existence)),
            }
        };
        network.hybrids().filter_map(of_hybrid).collect()
    }
}

impl Finding {
    fn untested(reticulation: Reticulation) -> Self {
        Self {
            p: None,
            gamma_interval: reticulation.gamma_range,
            direction_is_clear: false,
            alternatives: vec![],
            sensitive_to: vec![],
            single_samples: vec![],
            cautions: vec![],
            leanings: vec![],
            telling_sets: vec![],
            reticulation,
        }
    }

    fn new(
        (own, p): (Reticulation, f64),
        network: &Network,
        study: &Study,
        found: &Examination,
        allowance: Allowance,
    ) -> Self {
        let mut alternatives = found.alternatives.clone();
        alternatives.retain(|other| !allowance.rejects(other.standard_errors));
        let fails =
            found.omissions.iter().filter(|&&(_, strength)| allowance.p(strength) >= SIGNIFICANCE_LEVEL);
        let sensitive_to: Vec<Omission> = fails.map(|(omission, _)| omission.clone()).collect();
        let single_sample = |omission: &Omission| match omission {
            Omission::Taxon(name) if study.samples_of(name) == Some(1) => Some(name.clone()),
            _ => None,
        };
        let [low, high] = own.gamma_range.unwrap_or([own.gamma; 2]);
        Self {
            p: Some(p),
            gamma_interval: Some([found.gamma_interval[0].min(low), found.gamma_interval[1].max(high)]),
            direction_is_clear: own.cycle_size > 3
                && p < CLEAR_BELOW
                && alternatives.iter().all(|other| is_same_way(&own, other)),
            alternatives,
            single_samples: sensitive_to.iter().filter_map(single_sample).collect(),
            sensitive_to,
            cautions: Caution::all(&own, network, study),
            leanings: found.leanings.clone(),
            telling_sets: found.telling_sets.clone(),
            reticulation: own,
        }
    }
}

/// Whether an alternative has the genes go into the same lineage, though perhaps earlier or later.
fn is_same_way(own: &Reticulation, other: &Alternative) -> bool {
    holds(&own.recipient, &other.recipient) || holds(&other.recipient, &own.recipient)
}

fn holds(clade: &[String], names: &[String]) -> bool {
    names.iter().all(|name| clade.contains(name))
}

/// What the data say of a hybrid that the user suspects.
#[derive(Clone, Debug, PartialEq)]
pub struct Judgement {
    /// Against every other explanation that was tried: no such gene flow, or other roles for the taxa.
    pub p: f64,
    /// The reticulation as the user has it, with the p of its gain alone. There is none if no network has room for it.
    pub finding: Option<Finding>,
    pub network: Option<Network>,
    /// The nearest alternative that contradicts the user, if the data do not rule it out.
    pub rival: Option<Alternative>,
}

impl Judgement {
    pub fn of(
        hypothesis: &Hypothesis,
        fit: Option<&HypothesisFit>,
        allowance: Allowance,
        (study, coverage): (&Study, &Coverage),
    ) -> Self {
        let examined = fit.and_then(|fit| {
            let network = fit.found.network().ok()?;
            Some((fit, reticulations(&network, coverage).into_iter().nth(fit.place)?, network))
        });
        let Some((HypothesisFit { tested, examination, .. }, own, network)) = examined else {
            return Self { p: 1.0, finding: None, network: None, rival: None };
        };
        // The user has named the recipient, so the search chose at most its donor, and which parent is the major one.
        let edges = 2.0 * network.taxa().len() as f64 - 3.0;
        let allowance = allowance.with_tries(if hypothesis.parents.is_some() { 2.0 } else { edges });
        let contradicts = |other: &&Alternative| {
            !hypothesis.is_met_by([&other.recipient, &other.donor, &other.major_sister])
        };
        let rival = examination.alternatives.iter().find(contradicts);
        let p_of_rival =
            rival.map_or(0.0, |rival| allowance.with_tries(1.0).p_of_gain(rival.standard_errors));
        let p_of_flow = tested.p(allowance);
        Self {
            p: p_of_flow.max(p_of_rival),
            finding: Some(Finding::new((own, p_of_flow), &network, study, examination, allowance)),
            network: Some(network),
            rival: rival.filter(|_| p_of_rival >= SIGNIFICANCE_LEVEL).cloned(),
        }
    }
}

/// How much worse a network is than the best.
#[derive(Clone, Debug, PartialEq)]
pub struct Shortfall {
    pub duel: Duel,
    /// The chance of so great a difference, were the worse network the true one. It allows for the search.
    pub p: f64,
}

impl Shortfall {
    pub fn of(duel: &Duel, allowance: Allowance) -> Self {
        Self { duel: duel.clone(), p: allowance.p_of_gain(duel.standard_errors) }
    }

    pub fn difference(&self) -> f64 {
        self.duel.worse.score - self.duel.better.score
    }
}
