//! The page's rules, with the workers' jobs run on the spot.

use std::rc::Rc;
use std::sync::Arc;

use super::*;
use crate::analysis::tests::{bootstrap, engine, simulated};
use crate::analysis::{FittedNetwork, Hypothesis, Request, Resampling, Scheduler, Settings};
use crate::input::{InputFile, ReadOptions, Study, read};
use crate::model::{Evidence, Model, Weighting, perfect_data};
use crate::network::Network;
use crate::report::Report;
use crate::search::Space;

const TRUTH: &str = "((((A,B):1,#H1:::0.3):0.8,F):1,(C,(D)#H1):0.5,E);";
const TREE: &str = "(((A,B):1,F):1,(C,D):0.5,E);";
const OTHER_TREE: &str = "(((A,C):1,F):1,(B,D):0.5,E);";
const WITHOUT_F: &str = "((A,B):1,(C,D):0.5,E);";

fn files(name: &str) -> Vec<OpenedFile<()>> {
    vec![OpenedFile { name: name.into(), bytes: () }]
}

fn loaded(study: Study) -> Loaded<()> {
    Loaded::new(
        Input::new(files("genes.tre")),
        Data { study: Arc::new(study), packed: (), stored: () },
        false,
    )
}

fn perfect(newick: &str) -> Loaded<()> {
    loaded(crate::analysis::tests::perfect(newick))
}

/// Stands for `src/web/workbench`.
#[derive(Default)]
struct Page(State<()>);

impl Page {
    /// A page that has scanned perfect data up to h = 1.
    fn searched() -> Self {
        let mut page = Self::default();
        page.send(Action::Load(perfect(TRUTH)));
        page.set(|settings| (settings.effort.hmax, settings.effort.runs) = (1, 2));
        page.run(Order::Search);
        page
    }

    fn send(&mut self, action: Action<()>) {
        self.0.apply(action);
        self.0.settle();
    }

    fn set(&mut self, change: impl FnOnce(&mut Settings)) {
        let mut settings = self.0.settings.clone();
        change(&mut settings);
        self.send(Action::Set(settings));
    }

    /// Runs at most so many jobs of what has begun, and tells how many it ran.
    fn work(&mut self, most: usize) -> usize {
        let Activity::Working { kind, .. } = self.0.activity else { panic!("nothing has begun") };
        let mut scheduler = Scheduler::new(self.0.plan(kind).unwrap());
        for done in 0..most {
            let results = self.0.analysis.as_ref().unwrap().results();
            let Some(job) = scheduler.next_jobs(results, 1).pop() else { return done };
            self.send(self.answer(job));
        }
        most
    }

    fn answer(&self, job: crate::analysis::Job) -> Action<()> {
        let outcome = engine(self.0.analysis.as_ref().unwrap()).run(&job).unwrap();
        Action::Record(job.slot, outcome)
    }

    fn refit_all(&mut self) {
        while let Some(job) = self.0.next_refit() {
            self.send(self.answer(job));
        }
    }

    /// Stores the analysis, and opens it on another page.
    fn reopened(&self, was_open: bool) -> Self {
        let (session, study) =
            (self.0.session().unwrap(), Arc::clone(&self.0.loaded.as_ref().unwrap().data.study));
        let (form, trials) = (session.form.clone(), session.trials.clone());
        let restored =
            Restored { analysis: session.analysis(Arc::clone(&study)).unwrap(), form, trials, was_open };
        let mut page = Self::default();
        page.send(Action::Restore(loaded(Study::clone(&study)), restored.into()));
        page
    }

    fn run(&mut self, order: Order) -> usize {
        self.send(Action::Begin(order, 1000.0));
        let jobs = self.work(usize::MAX);
        self.send(Action::Finish(3500.0));
        jobs
    }

    fn try_out(&mut self, newick: &str, score: f64) {
        self.send(Action::TryFitted(
            FittedNetwork { newick: newick.into(), score, reticulations: 0 },
            "Edit",
        ));
    }

    fn report(&self) -> &Report {
        self.0.report.as_ref().unwrap()
    }

    fn shown(&self) -> &Shown {
        self.0.shown.as_ref().unwrap()
    }

    fn newicks(&self) -> Vec<String> {
        self.report().fits.iter().map(|fit| fit.newick.clone()).collect()
    }
}

#[test]
fn a_scan_shows_the_true_network_until_another_h_is_chosen() {
    let mut page = Page::searched();
    assert!(page.0.activity == Activity::Done(TaskKind::Scan, 2.5));
    assert!(page.shown().network.h() == 1 && page.shown().score.unwrap() < 1e-3);
    page.send(Action::ChooseH(0));
    assert!(page.shown().network.h() == 0 && page.shown().score.unwrap() > 1.0);
    assert_eq!(page.0.summary(&perfect(TRUTH)), "6 taxa, h up to 1, seed 1");
}

#[test]
fn a_higher_h_goes_on_from_the_results() {
    let mut page = Page::searched();
    let (generation, before) = (page.0.generation, page.newicks());
    assert_eq!(page.run(Order::Search), 0);
    page.set(|settings| settings.effort.hmax = 2);
    page.send(Action::Begin(Order::Search, 0.0));
    assert_eq!((page.0.generation, page.newicks()), (generation, before));
    page.work(usize::MAX);
    assert_eq!(page.report().fits.len(), 3);
}

#[test]
fn other_settings_set_the_results_aside_at_the_next_run() {
    let changes: [fn(&mut Settings); 3] = [
        |settings| settings.effort.seed += 1,
        |settings| settings.model.rho = 0.5.try_into().unwrap(),
        |settings| settings.constraints.max_fits = Some(9),
    ];
    for change in changes {
        let mut page = Page::searched();
        let generation = page.0.generation;
        page.try_out(OTHER_TREE, 9.0);
        page.set(change);
        assert_eq!((page.0.generation, page.report().fits.len()), (generation, 2));
        page.send(Action::Begin(Order::Search, 0.0));
        assert_eq!((page.0.generation, page.report().fits.len()), (generation + 1, 0));
        assert_eq!((page.0.trials.len(), page.0.notebook.tried.len()), (0, 1));
    }
}

#[test]
fn less_effort_shows_a_part_of_the_results_and_loses_none() {
    let mut page = Page::searched();
    let (generation, before) = (page.0.generation, page.newicks());
    page.set(|settings| settings.effort.hmax = 0);
    assert_eq!((page.run(Order::Search), page.report().fits.len()), (0, 1));
    page.set(|settings| settings.effort.hmax = 1);
    assert_eq!((page.run(Order::Search), page.0.generation, page.newicks()), (0, generation, before));
}

#[test]
fn a_past_analysis_reopens_with_its_own_settings_and_a_reload_keeps_the_form() {
    let mut page = Page::searched();
    let own = page.0.settings.clone();
    page.set(|settings| settings.model.rho = 0.5.try_into().unwrap());
    let mut from_the_list = page.reopened(false);
    assert_eq!(from_the_list.0.settings, own);
    assert_eq!(from_the_list.run(Order::Search), 0);
    assert_eq!(page.reopened(true).0.settings, page.0.settings);
}

#[test]
fn rerooting_the_figure_leaves_a_held_search_as_it_is() {
    let mut page = Page::searched();
    page.set(|settings| settings.constraints.held_outgroup = vec!["E".into()]);
    page.run(Order::Search);
    let generation = page.0.generation;
    page.set(|settings| settings.display.outgroup = vec!["F".into()]);
    page.set(|settings| settings.constraints.networks = Space::Galled);
    page.send(Action::Begin(Order::Search, 0.0));
    assert_eq!((page.0.generation, page.report().fits.len()), (generation, 2));
    assert_eq!(page.report().settings.constraints.held_outgroup, ["E"]);
}

#[test]
fn a_network_with_more_reticulations_than_the_bootstrap_gets_no_support_and_the_reason() {
    let mut page = Page::default();
    page.send(Action::Load(loaded(simulated(TRUTH, 50))));
    page.set(|settings| *settings = Settings::default().up_to(0).with_runs(1));
    page.run(Order::Search);
    page.run(Order::Check(bootstrap(0, 3, Resampling::Genes)));
    page.try_out(TREE, 8.0);
    assert_eq!((page.shown().support.as_ref().unwrap().replicates, page.shown().beyond_bootstrap), (3, None));
    page.try_out(TRUTH, 1.0);
    assert_eq!((page.shown().support.is_some(), page.shown().beyond_bootstrap), (false, Some(0)));

    let again = Request::CrossValidation { hmax: 0, folds: 2, runs: 1 };
    assert_eq!([(); 2].map(|()| page.run(Order::Check(again.clone()))), [2, 0]);
}

#[test]
fn networks_of_one_shape_on_different_taxa_are_two_entries() {
    let mut page = Page::searched();
    page.try_out("((A,B),C,D);", 1.0);
    page.try_out("((A,B),C,E);", 2.0);
    page.try_out("(C,D,(B,A));", 1.0);
    assert_eq!(page.0.notebook.tried.len(), 2);
}

#[test]
fn a_refit_that_ends_after_the_model_or_the_data_have_changed_is_not_taken_for_theirs() {
    let changes: [fn(&mut Page); 2] = [
        |page| page.set(|settings| settings.model.evidence = Evidence::Sites),
        |page| page.send(Action::Reload(loaded(simulated(TRUTH, 30)))),
    ];
    for change in changes {
        let [mut hurried, mut patient] = [(); 2].map(|()| Page::default());
        hurried.send(Action::Load(perfect(TRUTH)));
        hurried.send(Action::Try(TREE.into(), "Network"));
        let late = hurried.answer(hurried.0.next_refit().unwrap());
        change(&mut hurried);
        hurried.send(late);
        assert!(hurried.0.shown.is_none());
        hurried.refit_all();

        patient.send(Action::Load(perfect(TRUTH)));
        patient.send(Action::Try(TREE.into(), "Network"));
        patient.refit_all();
        let first = patient.shown().score;
        change(&mut patient);
        assert_eq!(patient.shown().score, None);
        patient.refit_all();
        assert!(hurried.shown().score == patient.shown().score && patient.shown().score != first);
    }
}

#[test]
fn a_map_goes_with_the_files_that_have_its_names_or_else_waits() {
    let mut page = Page::default();
    page.send(Action::Load(loaded(simulated(TRUTH, 5))));
    let goes_with = |page: &Page, name: &str| match page.0.place_for_maps(&[name.into()]) {
        MapsGoWith::Files(input) => input.name(),
        _ => "nothing".into(),
    };
    assert_eq!([goes_with(&page, "A"), goes_with(&page, "Z")], ["genes.tre", "nothing"]);

    page.send(Action::Hold(Some(Pending::Maps(Input::new(files("map.csv"))))));
    assert_eq!(page.0.with_waiting_maps(files("snps.vcf")).name(), "snps.vcf and 1 more");
    let surveyed = simulated("((W,X),Y,Z);", 1).account;
    page.send(Action::Hold(Some(Pending::Unread(Input::new(files("snps.vcf")), Some(Box::new(surveyed))))));
    assert_eq!([goes_with(&page, "A"), goes_with(&page, "Z")], ["genes.tre", "snps.vcf"]);
}

#[test]
fn refused_settings_leave_the_results_alone() {
    let mut page = Page::searched();
    let (generation, before) = (page.0.generation, page.newicks());
    page.set(|settings| settings.effort.runs = 0);
    page.send(Action::Begin(Order::Search, 0.0));
    assert!(matches!(page.0.trouble, Some(Trouble::Failed(Failure::Refused(_)))));
    assert!(!page.0.is_busy());
    assert_eq!((page.0.generation, page.newicks()), (generation, before));
}

#[test]
fn a_stopped_scan_goes_on_to_the_same_networks() {
    let mut page = Page::default();
    page.send(Action::Load(perfect(TRUTH)));
    page.set(|settings| (settings.effort.hmax, settings.effort.runs) = (1, 2));
    page.send(Action::Begin(Order::Search, 0.0));
    page.work(1);
    page.send(Action::Stop);
    assert!(page.0.is_cut_off() && page.0.activity == Activity::Stopped(TaskKind::Scan));
    assert_eq!(page.0.suggested_h(), None);
    page.run(Order::GoOn(TaskKind::Scan));
    assert!(!page.0.is_cut_off());
    assert_eq!(page.newicks(), Page::searched().newicks());
}

#[test]
fn galled_results_wait_for_a_run_and_level_1_results_come_back_at_once() {
    let mut page = Page::searched();
    let (generation, level_1) = (page.0.generation, page.newicks());
    page.set(|settings| settings.constraints.networks = Space::Galled);
    page.send(Action::FollowNetworks);
    assert_eq!(page.report().settings.constraints.networks, Space::Level1);
    page.run(Order::Search);
    assert_eq!(page.report().settings.constraints.networks, Space::Galled);
    page.set(|settings| settings.constraints.networks = Space::Level1);
    page.send(Action::FollowNetworks);
    assert_eq!(page.report().settings.constraints.networks, Space::Level1);
    assert_eq!((page.0.generation, page.newicks()), (generation, level_1));
}

#[test]
fn reloading_keeps_the_results_only_if_the_table_is_the_same() {
    let mut page = Page::searched();
    page.set(|settings| settings.display.outgroup = vec!["F".into()]);
    page.try_out(TREE, 9.0);
    let (generation, before) = (page.0.generation, page.newicks());
    page.send(Action::Reload(perfect(TRUTH)));
    assert_eq!((page.0.generation, page.newicks(), page.0.trials.len()), (generation, before, 1));
    page.send(Action::Reload(perfect(WITHOUT_F)));
    assert_eq!(page.0.generation, generation + 1);
    assert!(page.0.report.is_none() && page.0.shown.is_none());
    assert!(page.0.notebook.tried.is_empty() && page.0.settings.display.outgroup.is_empty());
}

#[test]
fn other_data_keep_only_the_settings_that_are_not_about_the_data() {
    let mut page = Page::searched();
    page.set(|settings| (settings.effort.seed, settings.display.outgroup) = (7, vec!["E".into()]));
    page.send(Action::Rename(Some("Mine".into())));
    page.send(Action::Load(perfect(TREE)));
    assert_eq!(page.0.settings, Settings::default().up_to(1).with_runs(2).seeded(7));
    assert!(page.0.report.is_none());
    assert_eq!((page.0.title().unwrap().as_str(), page.0.stem()), ("genes.tre", "genes"));
}

#[test]
fn undo_goes_back_through_the_trials_and_the_notebook_keeps_them() {
    let mut page = Page::searched();
    let best = page.shown().score;
    page.try_out(TREE, 8.0);
    page.try_out(OTHER_TREE, 9.0);
    assert_eq!(page.0.best_beside_trial().unwrap().h, 0);
    for score in [Some(8.0), best, best] {
        page.send(Action::Undo);
        assert_eq!(page.shown().score, score);
    }
    let names: Vec<&str> = page.0.notebook.tried.iter().map(|tried| tried.name.as_str()).collect();
    assert_eq!(names, ["Edit 1", "Edit 2"]);
}

#[test]
fn a_network_that_is_forgotten_is_no_longer_shown() {
    let mut page = Page::searched();
    page.try_out(TREE, 8.0);
    page.try_out(OTHER_TREE, 9.0);
    page.send(Action::ForgetTried(2));
    assert_eq!(page.shown().score, Some(9.0));
    page.send(Action::ForgetTried(1));
    assert_eq!((page.shown().score, page.0.notebook.tried.len()), (Some(8.0), 1));
}

#[test]
fn a_new_outgroup_reroots_with_no_search() {
    let mut page = Page::searched();
    let (generation, score) = (page.0.generation, page.shown().score);
    for name in ["E", "F"] {
        page.0.notebook.style.is_rooted = Some(false);
        page.set(|settings| settings.display.outgroup = vec![name.into()]);
        let newick = &page.shown().newick;
        assert!(
            newick.starts_with(&format!("({name},")) || newick.ends_with(&format!(",{name});")),
            "{newick}"
        );
        assert_eq!((page.0.style().is_rooted, page.shown().score), (None, score));
    }
    assert_eq!((page.run(Order::Search), page.0.generation), (0, generation));
}

#[test]
fn a_network_that_lacks_taxa_gets_its_own_part_of_the_table() {
    let mut page = Page::searched();
    page.try_out(WITHOUT_F, 1.0);
    assert_eq!(page.0.shown_quartets().unwrap().sets.len(), 5);
    assert!(page.0.best_beside_trial().is_none());
    page.send(Action::Undo);
    assert_eq!(page.0.shown_quartets().unwrap().sets.len(), 15);
}

#[test]
fn the_model_is_that_of_the_results_whatever_the_form_says() {
    let mut page = Page::searched();
    page.set(|settings| settings.model.evidence = Evidence::Sites);
    assert_eq!(page.0.model().evidence, Evidence::Genes);
    page.send(Action::Reload(perfect(TREE)));
    assert_eq!(page.0.model().evidence, Evidence::Sites);
}

#[test]
fn a_network_with_no_data_is_shown_unscored_and_is_not_parsed_again() {
    let mut page = Page::default();
    page.set(|settings| settings.display.outgroup = vec!["E".into(), "Z".into()]);
    page.send(Action::ShowUnfitted(TRUTH.parse().unwrap()));
    assert_eq!((page.shown().score, &page.0.settings.display.outgroup[..]), (None, &["E".to_owned()][..]));
    let network = Rc::clone(&page.shown().network);
    page.send(Action::LimitWorkers(Some(1)));
    assert!(Rc::ptr_eq(&network, &page.shown().network));
}

#[test]
fn perfect_data_lie_on_the_diagonal_and_a_taxon_picks_out_its_sets() {
    let network: Network = TRUTH.parse().unwrap();
    let look = |only| inspect(&perfect_data(&network), &network, Model::default(), only);
    let (whole, of_first) = (look(None), look(Some(0)));
    assert!(whole.scatter.points().all(|dot| (dot.x + dot.y - 1.0).abs() < 0.005));
    assert_eq!(whole.observed_in_simplex.layers, whole.expected_in_simplex.layers);
    assert_eq!((whole.worst.len(), of_first.worst.len()), (15, 10));
    assert!(of_first.worst.iter().all(|fit| fit.set.taxa.contains(&0)));
}

#[test]
fn each_example_has_the_species_that_its_summary_says() {
    for example in EXAMPLES {
        let file = InputFile::new(example.file, example.simulate().unwrap());
        let dataset = read(&[file], &ReadOptions::default().for_findings(), &mut |_| {}).unwrap();
        assert!(example.summary.starts_with(&format!("{} species", dataset.quartets.taxa.len())));
        assert_eq!(dataset.evidence() == Evidence::Sites, example.summary.contains("VCF"));
    }
}

/// The example of a hybrid species, read as some input asks.
fn counted_for(input: Input<()>) -> Loaded<()> {
    let file = InputFile::new("genes.tre", EXAMPLES[1].simulate().unwrap());
    let study = Arc::new(read(&[file], &input.options, &mut |_| {}).unwrap());
    Loaded::new(input, Data { study, packed: (), stored: () }, false)
}

impl Page {
    fn with_findings() -> Self {
        let mut page = Self(State::automatic());
        page.send(Action::Load(counted_for(page.0.new_input(files("genes.tre")))));
        page.set(|settings| settings.effort.runs = 1);
        assert!(page.0.input_to_recount().is_none());
        page.run(Order::Search);
        page
    }
}

#[test]
fn nothing_set_gives_findings_and_the_papers_method_counts_the_files_again() {
    let mut page = Page::with_findings();
    assert_eq!(page.0.shown_answer().unwrap().findings[0].reticulation.recipient, ["F_hybrida"]);
    assert_eq!(page.0.summary(page.0.loaded.as_ref().unwrap()), "6 taxa, automatic, seed 1, 1 finding");

    page.send(Action::Set(page.0.form_for(false)));
    page.send(Action::FollowNetworks);
    assert_eq!(page.0.settings, Settings::default().with_runs(1));
    assert!(page.0.shown_answer().is_some());
    let input = page.0.input_to_recount().unwrap();
    assert_eq!(input.options, ReadOptions::default());
    page.send(Action::Reload(counted_for(input)));
    page.run(Order::Search);
    assert!(page.report().answer.is_none() && page.report().fits.len() == 4);
}

#[test]
fn a_method_that_is_chosen_while_files_are_read_has_its_own_weights() {
    let mut page = Page(State::automatic());
    let input = page.0.new_input(files("genes.tre"));
    page.send(Action::Set(page.0.form_for(false)));
    page.send(Action::Load(counted_for(input)));
    assert_eq!(page.0.settings, Settings::default());
    assert_eq!(page.0.model().weighting, Weighting::Balanced);
    assert_eq!(page.0.input_to_recount().unwrap().options, ReadOptions::default());
}

#[test]
fn a_question_gets_its_reply_and_a_new_root_can_be_undone() {
    let mut page = Page::with_findings();
    for (suspect, reply) in [("F_hybrida", "Yes"), ("F_rubra", "No")] {
        page.run(Order::Check(Request::Hypothesis(Hypothesis {
            hybrid: vec![suspect.into()],
            parents: None,
        })));
        assert!(page.0.reply.as_ref().unwrap().sentence.starts_with(reply), "{:?}", page.0.reply);
    }
    page.set(|settings| settings.display.outgroup = vec!["F_rosea".into(), "F_rubra".into()]);
    page.send(Action::Reroot(vec!["F_remota".into()]));
    page.send(Action::UndoReroot);
    assert_eq!(page.report().settings.display.outgroup, ["F_rosea", "F_rubra"]);
}

#[test]
fn runs_that_the_user_has_typed_hold_for_either_method() {
    let mut page = Page(State::automatic());
    let automatic = page.0.settings.effort.runs;
    assert_eq!(page.0.form_for(false), Settings::default());
    page.send(Action::SetRuns(automatic));
    assert_eq!(page.0.form_for(false), Settings::default().with_runs(automatic));
}

#[test]
fn a_finding_whose_recipient_is_the_outgroup_is_doubted() {
    let mut page = Page::with_findings();
    for (outgroup, is_doubted) in [("F_remota", false), ("F_hybrida", true)] {
        page.send(Action::Reroot(vec![outgroup.into()]));
        let results =
            crate::report::findings::sentences::results(page.report(), page.0.shown_answer().unwrap());
        assert_eq!(results.contains("the recipient is in the outgroup"), is_doubted, "{results}");
    }
}
