//! All that the page's Analyse section shows.

use std::rc::Rc;
use std::sync::Arc;

use super::{Activity, Entry, Loaded, Pending, Reading, Reply, Shown, Subtable, TaskKind, Trouble};
use crate::analysis::{Analysis, Fit, FittedNetwork, Notebook, Request, Session, Settings, Slot};
use crate::assess::Reticulation;
use crate::figure::{Colouring, Highlight, Style};
use crate::fit::Coverage;
use crate::formats::wording::counted;
use crate::input::Study;
use crate::model::{Evidence, Model, Weighting};
use crate::network::Network;
use crate::quartets::Quartets;
use crate::report::findings::{Answer, Finding};
use crate::report::{Report, Verdict};
use crate::search::Space;

/// The finding whose evidence is open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chosen {
    /// Its place among the findings.
    pub place: usize,
    /// Whether the figure leaves out the other reticulations.
    pub is_alone: bool,
}

#[derive(Clone, Default)]
pub struct State<B> {
    pub loaded: Option<Rc<Loaded<B>>>,
    pub pending: Option<Rc<Pending<B>>>,
    /// Any search goes on while files are being read.
    pub reading: Option<Reading>,
    /// The settings as they are in the form. The analysis holds those of its results, which may differ.
    pub settings: Settings,
    /// The number of runs that the user has typed, which holds for either method.
    pub(super) own_runs: Option<usize>,
    /// How many workers the user allows, if fewer than the computer could bear.
    pub worker_limit: Option<usize>,
    /// There is one whenever data are open. Its notebook is the one below.
    pub analysis: Option<Rc<Analysis>>,
    /// Whether a search has been begun. Until then the analysis has only the scores of the user's own networks.
    pub(super) is_searched: bool,
    /// This rises whenever another analysis begins. Each generation is stored apart.
    pub generation: usize,
    pub activity: Activity,
    pub trouble: Option<Trouble>,

    pub notebook: Notebook,
    /// The Newick of the networks that the user has put in place of the best. The last is shown, and Undo drops it.
    /// The notebook keeps them all.
    pub trials: Vec<String>,
    /// The next trial, which is shown once it is fitted, with the word for where it came from.
    pub(super) awaited: Option<(String, &'static str)>,
    /// The refits that have failed, which are not tried again unasked.
    pub(super) refused: Vec<Slot>,
    /// A network that was opened with no data to fit it to.
    pub unfitted: Option<Rc<Network>>,
    /// The outgroup from before the figure was last rerooted by a click, while that can be undone.
    pub former_outgroup: Option<Vec<String>>,
    /// What the user last asked about the suggested network.
    pub question: Option<Request>,
    pub chosen: Option<Chosen>,

    // `settle` works out the next seven from the fields above.
    pub reply: Option<Reply>,
    /// Those of the shown network.
    pub reticulations: Rc<[Reticulation]>,
    pub report: Option<Rc<Report>>,
    pub shown: Option<Shown>,
    pub subtable: Option<Rc<Subtable>>,
    pub colouring: Rc<Colouring>,
    /// Which 4-taxon sets the data hold, which decides what is identifiable.
    pub coverage: Coverage,
    /// What the coverage was made from. It remembers its answers, so it is made anew only if that changes.
    pub(super) covered: Option<(Arc<Quartets>, Model)>,
    /// Whether the analysis has changed since the report was made.
    pub(super) is_report_stale: bool,
    /// What the user has chosen to highlight in the figure.
    pub highlight: Highlight,
    /// What the pointer or the keyboard's focus is on. While there is any, it is highlighted instead.
    pub pointed: Highlight,

    /// The analyses in the browser's storage, the latest first.
    pub past: Rc<[Entry]>,
    /// Why this analysis is not being stored, or is stored as a copy.
    pub storage_note: Option<&'static str>,
}

impl<B> State<B> {
    pub fn study(&self) -> Option<&Study> {
        Some(&self.loaded.as_ref()?.data.study)
    }

    /// The settings of the search that is shown, once one has been begun.
    pub fn searched_with(&self) -> Option<&Settings> {
        self.analysis.as_deref().filter(|_| self.is_searched).map(Analysis::settings)
    }

    /// The model that scored the results, so that other networks can be compared with them. Before any search
    /// it is the form's, as far as the counted sets allow its weights.
    pub fn model(&self) -> Model {
        let model = self.searched_with().unwrap_or(&self.settings).model;
        match self.study().map(|study| Settings::for_data(study).model.weighting) {
            Some(weighting) if [weighting, model.weighting].contains(&Weighting::Balanced) => {
                Model { weighting, ..model }
            }
            _ => model,
        }
    }

    /// One of the user's networks, once it has been fitted to the present data by the present model.
    pub fn refitted(&self, newick: &str) -> Option<&FittedNetwork> {
        self.analysis.as_ref()?.refitted(self.model(), newick)
    }

    /// The analysis with its notebook, as it is exported.
    pub fn whole_analysis(&self) -> Option<Analysis> {
        let mut analysis = Analysis::clone(self.analysis.as_ref()?);
        analysis.notebook = self.notebook.clone();
        Some(analysis)
    }

    /// What is stored beside the files and the data.
    pub fn session(&self) -> Option<Session> {
        let loaded = self.loaded.as_ref()?;
        let (options, form) = (loaded.input.options.clone(), self.settings.clone());
        Some(Session::new(&self.whole_analysis()?, options, loaded.is_saved, form, self.trials.clone()))
    }

    /// The table on the shown network's taxa.
    pub fn shown_quartets(&self) -> Option<&Arc<Quartets>> {
        self.subtable
            .as_ref()
            .map(|subtable| &subtable.quartets)
            .or(self.study().map(|study| &study.quartets))
    }

    pub fn shown_coverage(&self) -> &Coverage {
        self.subtable.as_ref().map_or(&self.coverage, |subtable| &subtable.coverage)
    }

    /// The best network, if the user's own is shown and can be compared with it.
    pub fn best_beside_trial(&self) -> Option<&Fit> {
        self.fit().filter(|_| !self.trials.is_empty() && self.subtable.is_none())
    }

    pub fn style(&self) -> &Style {
        &self.notebook.style
    }

    /// The user's name for the analysis, or else that of its files.
    pub fn title(&self) -> Option<String> {
        self.notebook.title.clone().or_else(|| Some(self.loaded.as_ref()?.input.name()))
    }

    /// The start of the names of exported files.
    pub fn stem(&self) -> &str {
        let name =
            self.loaded.as_ref().and_then(|loaded| loaded.input.files.first()?.name.split(['.', '/']).next());
        name.filter(|name| !name.is_empty()).unwrap_or("network")
    }

    pub fn is_busy(&self) -> bool {
        self.reading.is_some() || matches!(self.activity, Activity::Working { .. })
    }

    /// Whether a scan was begun and is not complete.
    pub fn is_cut_off(&self) -> bool {
        self.report.as_ref().is_some_and(|report| !report.is_finished)
    }

    pub fn is_doing(&self, wanted: TaskKind) -> bool {
        matches!(self.activity, Activity::Working { kind, .. } if kind == wanted)
    }

    /// There is none until every run has reached the last h.
    pub fn verdict(&self) -> Option<&Verdict> {
        let report = self.report.as_ref()?;
        let knows_last_h = !report.settings.effort.ends_by_itself || report.ending.is_some();
        (knows_last_h && report.has_every_h()).then_some(&report.verdict)
    }

    pub fn suggested_h(&self) -> Option<usize> {
        self.verdict()?.h
    }

    /// The findings, while the figure shows the network that they are of.
    pub fn shown_answer(&self) -> Option<&Answer> {
        let answer = self.report.as_ref()?.answer.as_ref()?;
        (self.trials.is_empty() && self.fit()?.h == answer.h).then_some(answer)
    }

    pub fn chosen_finding(&self) -> Option<&Finding> {
        self.shown_answer()?.findings.get(self.chosen?.place)
    }

    /// The best network to compare with: of as many reticulations as the user's own, or else at the
    /// chosen h, or else at the suggested one, or else the latest.
    pub fn fit(&self) -> Option<&Fit> {
        let of_trial = self.shown.as_ref().filter(|_| !self.trials.is_empty()).map(|shown| shown.network.h());
        self.fit_at(of_trial)
    }

    pub(super) fn fit_at(&self, h: Option<usize>) -> Option<&Fit> {
        let Report { fits, answer, .. } = self.report.as_deref()?;
        let suggested = answer.as_ref().map(|answer| answer.h).or(self.suggested_h());
        h.or(self.notebook.shown_h).or(suggested).and_then(|h| fits.get(h)).or(fits.last())
    }

    /// The line under the analysis's name in the list of past analyses.
    pub fn summary(&self, loaded: &Loaded<B>) -> String {
        let mut parts = vec![format!("{} taxa", loaded.data.study.quartets.taxa.len())];
        let Some(Settings { model, constraints, effort, display }) = self.searched_with() else {
            return format!("{}, not yet searched", parts[0]);
        };
        if effort.examines {
            parts.push("automatic".into());
        } else {
            parts.extend((constraints.networks == Space::Galled).then(|| "galled".into()));
            let weighting = Some(model.weighting).filter(|&weighting| weighting != Weighting::Equal);
            parts.extend(weighting.map(|weighting| format!("weights: {}", weighting.name())));
            parts.push(match effort.ends_by_itself {
                true => "automatic h".into(),
                false => format!("h up to {}", effort.hmax),
            });
        }
        parts.push(format!("seed {}", effort.seed));
        parts.extend((model.rho.get() > 0.0).then(|| format!("ρ = {}", model.rho.get())));
        parts.extend((model.evidence == Evidence::Sites).then(|| "site model".into()));
        parts.extend(constraints.start.as_ref().map(|_| "own start".into()));
        parts.extend(constraints.max_fits.map(|fits| format!("limit of {fits}")));
        parts.extend((*constraints != constraints.lifted()).then(|| "constrained".into()));
        let options = &loaded.input.options;
        parts.extend(options.sample.map(|sets| format!("sample of {sets}")));
        parts.extend(options.min_support.map(|least| format!("support from {least}")));
        let answer = self.report.as_ref().and_then(|report| report.answer.as_ref());
        parts.extend(answer.map(|answer| counted(answer.findings.len(), "finding")));
        parts.extend(display.outgroup.first().map(|name| format!("outgroup {name}")));
        parts.extend(
            self.analysis.iter().filter(|analysis| !analysis.scan().is_done()).map(|_| "unfinished".into()),
        );
        parts.join(", ")
    }
}
