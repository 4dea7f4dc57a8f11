//! The page's rules, with the workers' jobs run on the spot.

use std::rc::Rc;
use std::sync::Arc;

use super::*;
use crate::analysis::{Engine, FittedNetwork, Settings};
use crate::input::{Dataset, InputFile, ReadOptions, read};
use crate::model::{Evidence, Model, perfect_data};
use crate::network::Network;
use crate::search::Space;

const TRUTH: &str = "((((A,B):1,#H1:::0.3):0.8,F):1,(C,(D)#H1):0.5,E);";
const TREE: &str = "(((A,B):1,F):1,(C,D):0.5,E);";
const OTHER_TREE: &str = "(((A,C):1,F):1,(B,D):0.5,E);";
const WITHOUT_F: &str = "((A,B):1,(C,D):0.5,E);";

fn perfect(newick: &str) -> Loaded<()> {
    let files = [OpenedFile { name: "genes.tre".into(), bytes: () }].into();
    let dataset = Arc::new(Dataset::from(perfect_data(&newick.parse().unwrap())));
    Loaded::new(Input { files, options: ReadOptions::default() }, Data { dataset, packed: () }, false)
}

/// Stands for `src/web/workbench`.
#[derive(Default)]
struct Page(State<()>);

impl Page {
    /// A page that has scanned perfect data up to h = 1.
    fn searched() -> Self {
        let mut page = Self::default();
        page.send(Action::Load(perfect(TRUTH)));
        page.set(|settings| (settings.hmax, settings.runs) = (1, 2));
        page.run(Plan::Scan);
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
        let mut engine = Engine::new(Arc::clone(&self.0.loaded.as_ref().unwrap().data.dataset));
        for done in 0..most {
            let Some((id, job)) = self.results().next_job(kind, &[]) else { return done };
            self.send(Action::Record(kind, id, engine.run(&job).unwrap()));
        }
        most
    }

    fn run(&mut self, plan: Plan) -> usize {
        self.send(Action::Begin(plan, 1000.0));
        let jobs = self.work(usize::MAX);
        self.send(Action::Finish(3500.0));
        jobs
    }

    fn try_out(&mut self, newick: &str, score: f64) {
        self.send(Action::Try(FittedNetwork { newick: newick.into(), score, reticulations: 0 }, "Edit"));
    }

    fn results(&self) -> &Results {
        self.0.results.as_ref().unwrap()
    }

    fn shown(&self) -> &Shown {
        self.0.shown.as_ref().unwrap()
    }

    fn newicks(&self) -> Vec<String> {
        self.results().fits.iter().map(|fit| fit.newick.clone()).collect()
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
    assert_eq!(page.run(Plan::Scan), 0);
    page.set(|settings| settings.hmax = 2);
    page.send(Action::Begin(Plan::Scan, 0.0));
    assert_eq!((page.0.generation, page.newicks()), (generation, before));
    page.work(usize::MAX);
    assert_eq!(page.results().fits.len(), 3);
}

#[test]
fn other_settings_set_the_results_aside_at_the_next_run() {
    let changes: [fn(&mut Settings); 3] =
        [|settings| settings.seed += 1, |settings| settings.hmax = 0, |settings| settings.runs = 1];
    for change in changes {
        let mut page = Page::searched();
        let generation = page.0.generation;
        page.try_out(OTHER_TREE, 9.0);
        page.set(change);
        assert_eq!((page.0.generation, page.results().fits.len()), (generation, 2));
        page.send(Action::Begin(Plan::Scan, 0.0));
        assert_eq!((page.0.generation, page.results().fits.len()), (generation + 1, 0));
        assert_eq!((page.0.trials.len(), page.0.notebook.tried.len()), (0, 1));
    }
}

#[test]
fn refused_settings_leave_the_results_alone() {
    let mut page = Page::searched();
    let (generation, before) = (page.0.generation, page.newicks());
    page.set(|settings| settings.runs = 0);
    page.send(Action::Begin(Plan::Scan, 0.0));
    assert!(matches!(page.0.trouble, Some(Trouble::Failed(Failure::Refused(_)))));
    assert!(!page.0.is_busy());
    assert_eq!((page.0.generation, page.newicks()), (generation, before));
}

#[test]
fn a_stopped_scan_goes_on_to_the_same_networks() {
    let mut page = Page::default();
    page.send(Action::Load(perfect(TRUTH)));
    page.set(|settings| (settings.hmax, settings.runs) = (1, 2));
    page.send(Action::Begin(Plan::Scan, 0.0));
    page.work(1);
    page.send(Action::Stop);
    assert!(page.0.is_cut_off() && page.0.activity == Activity::Stopped(TaskKind::Scan));
    assert_eq!(page.0.suggested_h(), None);
    page.run(Plan::GoOn(TaskKind::Scan));
    assert!(!page.0.is_cut_off());
    assert_eq!(page.newicks(), Page::searched().newicks());
}

#[test]
fn galled_results_wait_for_a_run_and_level_1_results_come_back_at_once() {
    let mut page = Page::searched();
    let (generation, level_1) = (page.0.generation, page.newicks());
    page.set(|settings| settings.networks = Space::Galled);
    page.send(Action::FollowNetworks);
    assert_eq!(page.results().settings().networks, Space::Level1);
    page.run(Plan::Scan);
    assert_eq!(page.results().settings().networks, Space::Galled);
    page.set(|settings| settings.networks = Space::Level1);
    page.send(Action::FollowNetworks);
    assert_eq!(page.results().settings().networks, Space::Level1);
    assert_eq!((page.0.generation, page.newicks()), (generation, level_1));
}

#[test]
fn reloading_keeps_the_results_only_if_the_table_is_the_same() {
    let mut page = Page::searched();
    page.set(|settings| settings.outgroup = vec!["F".into()]);
    page.try_out(TREE, 9.0);
    let (generation, before) = (page.0.generation, page.newicks());
    page.send(Action::Reload(perfect(TRUTH)));
    assert_eq!((page.0.generation, page.newicks(), page.0.trials.len()), (generation, before, 1));
    page.send(Action::Reload(perfect(WITHOUT_F)));
    assert_eq!(page.0.generation, generation + 1);
    assert!(page.0.results.is_none() && page.0.shown.is_none());
    assert!(page.0.notebook.tried.is_empty() && page.0.settings.outgroup.is_empty());
}

#[test]
fn other_data_keep_only_the_settings_that_are_not_about_the_data() {
    let mut page = Page::searched();
    page.set(|settings| (settings.seed, settings.outgroup) = (7, vec!["E".into()]));
    page.send(Action::Rename(Some("Mine".into())));
    page.send(Action::Load(perfect(TREE)));
    assert_eq!(page.0.settings, Settings { hmax: 1, runs: 2, seed: 7, ..Settings::default() });
    assert!(page.0.results.is_none());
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
        page.set(|settings| settings.outgroup = vec![name.into()]);
        let newick = &page.shown().newick;
        assert!(
            newick.starts_with(&format!("({name},")) || newick.ends_with(&format!(",{name});")),
            "{newick}"
        );
        assert_eq!((page.0.style().is_rooted, page.shown().score), (None, score));
    }
    assert_eq!((page.run(Plan::Scan), page.0.generation), (0, generation));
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
    page.set(|settings| settings.evidence = Evidence::Sites);
    assert_eq!(page.0.model().evidence, Evidence::Genes);
    page.send(Action::Reload(perfect(TREE)));
    assert_eq!(page.0.model().evidence, Evidence::Sites);
}

#[test]
fn a_network_with_no_data_is_shown_unscored_and_is_not_parsed_again() {
    let mut page = Page::default();
    page.set(|settings| settings.outgroup = vec!["E".into(), "Z".into()]);
    page.send(Action::ShowUnfitted(TRUTH.parse().unwrap()));
    assert_eq!((page.shown().score, &page.0.settings.outgroup[..]), (None, &["E".to_owned()][..]));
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
        let dataset = read(&[file], &ReadOptions::default(), &mut |_| {}).unwrap();
        assert!(example.summary.starts_with(&format!("{} species", dataset.quartets.taxa.len())));
        assert_eq!(dataset.evidence() == Evidence::Sites, example.summary.contains("VCF"));
    }
}
