//! From files to data: what the user drops, picks or pastes, and the examples.
//!
//! A search goes on while files are read. It ends only when they have given other data.

use std::sync::Arc;

use wasm_bindgen_futures::spawn_local;
use web_sys::File;

use super::{Action, Input, Loaded, Order, Pending, Reading, Trouble, Workbench};
use crate::files::{OpenedFile, load_files, names_and_bytes, text_file};
use crate::workers::{Pool, Purpose, Read, Request, Unpacked, Unread, decode, unpack};
use quartweave::analysis::{Detached, Settings};
use quartweave::input::{InputError, Networks, ReadingRules, Remedy};
use quartweave::workbench::{EXAMPLES, Failure, MapsGoWith, Restored};

const SAVED_IS_FIXED: &str =
    "the data of a saved analysis cannot be changed. Open the original files with these";

/// What the user has picked files for. Files that are only dropped are told by their content instead.
#[derive(Clone, Copy)]
pub enum Addition {
    Data,
    BootstrapTrees,
    /// A network for the search to start from.
    Start,
    /// A network to fit beside the best.
    Trial,
}

/// The data, with the rest if the file is a saved analysis. The outer error is the worker's.
type Outcome = Result<Result<(Loaded, Option<Box<Detached>>), Unread>, Failure>;

impl Workbench {
    pub fn open_files(&self, files: impl Future<Output = Result<Vec<File>, InputError>> + 'static) {
        self.reading(async |bench| bench.open(load_files(files.await?).await?).await);
    }

    pub fn open_text(&self, name: &str, text: &str) {
        let file = text_file(name, text);
        self.reading(async |bench| bench.open(vec![file]).await);
    }

    pub fn open_example(&self, example: usize) {
        self.reading(async move |bench| {
            let bytes = Pool::once(&Request::Simulate(example), &[], &|_| {}).await?;
            let file = OpenedFile { name: EXAMPLES[example].file.into(), bytes: bytes.into() };
            bench.read(bench.latest().new_input(vec![file])).await
        });
    }

    /// Reads files with other options, or without one of them.
    pub fn read_again(&self, input: Input) {
        self.reading(async |bench| bench.read(input).await);
    }

    /// Searches with the form's settings, once the files have been counted as those need.
    pub fn run(&self) {
        let Some(input) = self.latest().input_to_recount() else { return self.begin(Order::Search) };
        self.stop();
        self.reading(async |bench| {
            bench.read(input).await?;
            // It begins apart from the reading, which it ends. The form may have changed again meanwhile.
            let bench = bench.clone();
            spawn_local(async move { bench.run() });
            std::future::pending().await
        });
    }

    /// Changes the settings, and searches with them.
    pub fn search(&self, settings: Settings) {
        self.send(Action::Set(settings));
        self.run();
    }

    pub fn add_files(&self, addition: Addition, files: Vec<File>) {
        self.reading(async move |bench| bench.add(addition, load_files(files).await?).await);
    }

    pub fn add_text(&self, addition: Addition, text: &str) {
        let file = text_file("the pasted text", text);
        self.reading(async move |bench| bench.add(addition, vec![file]).await);
    }

    /// Shows that files are being read while `effect` runs, which Stop can end.
    pub(super) fn reading(&self, effect: impl AsyncFnOnce(&Self) -> Result<(), Trouble> + 'static) {
        self.send(Action::Report(None));
        self.send(Action::Reading(Some(Reading::Files(0.0))));
        let bench = self.clone();
        self.store.running.reading.start(async move {
            if let Err(trouble) = effect(&bench).await {
                bench.send(Action::Report(Some(trouble)));
            }
            bench.send(Action::Reading(None));
        });
    }

    /// A map or a network goes with the data that it suits. Anything else takes their place.
    async fn open(&self, files: Vec<OpenedFile>) -> Result<(), Trouble> {
        let (names, bytes) = names_and_bytes(&files);
        let purpose = decode(&Pool::once(&Request::Sort(names), &bytes, &|_| {}).await?)?;
        let state = self.latest();
        match purpose {
            Purpose::Networks(networks) => self.take_networks(Addition::Trial, &networks).await,
            Purpose::Maps(names) => match state.place_for_maps(&names) {
                MapsGoWith::Files(input) => self.read_with(input, files).await,
                MapsGoWith::SavedAnalysis => Err(InputError::new(SAVED_IS_FIXED).into()),
                MapsGoWith::Nothing => {
                    self.send(Action::Hold(Some(Pending::Maps(Input::new(files)))));
                    Ok(())
                }
            },
            Purpose::Data => {
                let input = state.with_waiting_maps(files.clone());
                match self.load(input.clone(), ReadingRules::default()).await {
                    // The maps that were waiting may be for other data.
                    Ok(Err(Unread { account: None, .. })) if input.files.len() > files.len() => {
                        self.read(state.new_input(files)).await
                    }
                    read => self.take(input, read),
                }
            }
        }
    }

    async fn add(&self, addition: Addition, files: Vec<OpenedFile>) -> Result<(), Trouble> {
        let (names, bytes) = names_and_bytes(&files);
        if let Addition::Start | Addition::Trial = addition {
            let request = Request::ReadNetworks(names[0].clone());
            let networks = decode(&Pool::once(&request, &bytes, &|_| {}).await?)?;
            return self.take_networks(addition, &networks).await;
        }
        let state = self.latest();
        let former = match addition {
            Addition::Data => state.editable().map(|editable| (editable.input, editable.is_saved)),
            _ => state.loaded.as_ref().map(|loaded| (&loaded.input, loaded.is_saved)),
        };
        let Some((input, false)) = former else { return Err(InputError::new(SAVED_IS_FIXED).into()) };
        let mut input = input.clone();
        if let Addition::BootstrapTrees = addition {
            input.options.bootstrap_files.extend(names);
        }
        self.read_with(&input, files).await
    }

    /// Before any search, networks are scored as the form's method would.
    async fn take_networks(&self, addition: Addition, networks: &Networks) -> Result<(), Trouble> {
        let state = self.latest();
        if let Some(input) = state.input_to_recount().filter(|_| state.report.is_none()) {
            self.read(input).await?;
        }
        self.use_networks(addition, networks)
    }

    /// Reads files again with `more`. A new map takes the place of any earlier one that it contradicts.
    async fn read_with(&self, former: &Input, more: Vec<OpenedFile>) -> Result<(), Trouble> {
        let (mut input, mut notes) = (former.with(more.clone()), Vec::new());
        loop {
            let read = self.load(input.clone(), ReadingRules::default()).await;
            let is_earlier =
                |name: &String| input.files.iter().any(|file| file.name == *name && !more.contains(file));
            match &read {
                Ok(Err(Unread {
                    error: InputError { remedy: Some(Remedy::RemoveFile(name)), .. }, ..
                })) if is_earlier(name) => {
                    notes.push(format!("The new map takes the place of {name}, which says otherwise."));
                    input = input.without(name);
                }
                _ => {
                    self.take(input, read)?;
                    return if notes.is_empty() { Ok(()) } else { Err(Trouble::Notes(notes)) };
                }
            }
        }
    }

    async fn read(&self, input: Input) -> Result<(), Trouble> {
        self.take(input.clone(), self.load(input, ReadingRules::default()).await)
    }

    /// Has a worker read the files, and all the workers estimate any gene trees.
    pub(super) async fn load(&self, input: Input, rules: ReadingRules) -> Outcome {
        let (names, bytes) = names_and_bytes(&input.files);
        let (mut estimates, report) =
            (vec![], |share| self.send_paced(Action::Reading(Some(Reading::Files(share)))));
        loop {
            let read = Read { names: names.clone(), options: input.options.clone(), rules, estimates };
            estimates = match unpack(&Pool::once(&Request::Read(read.into()), &bytes, &report).await?)? {
                Unpacked::Data(data, results) => {
                    return Ok(Ok((Loaded::new(input, data, results.is_some()), results)));
                }
                Unpacked::Unread(unread) => return Ok(Err(unread)),
                Unpacked::Loci(loci) => {
                    self.send(Action::Hold(Some(Pending::Unfinished(input.clone()))));
                    self.estimate(loci).await?
                }
            };
        }
    }

    /// Opens the data or the saved analysis that were read. Files that gave none are kept, if the user can do
    /// anything about that.
    fn take(&self, input: Input, read: Outcome) -> Result<(), Trouble> {
        let (state, hold) =
            (self.latest(), |account| self.send(Action::Hold(Some(Pending::Unread(input.clone(), account)))));
        // Files that have been read before, and now fail by their options, keep the names that they had then.
        let former = state.editable().filter(|former| former.input.shares_a_file(&input));
        let (loaded, results) = match read {
            Ok(Ok(read)) => read,
            Ok(Err(Unread { error, account })) => {
                if former.is_some() || account.is_some() || error.remedy.is_some() || input.files.len() > 1 {
                    hold(account.or_else(|| Some(Box::new(former?.account?.clone()))));
                }
                return Err(error.into());
            }
            Err(failure) => {
                if let Failure::Crash(_) = failure {
                    hold(None);
                }
                return Err(failure.into());
            }
        };
        let action = match results {
            Some(saved) => {
                let analysis = saved.on(Arc::clone(&loaded.data.study));
                let form = analysis.settings().clone();
                Action::Restore(
                    loaded,
                    Box::new(Restored { analysis, form, trials: vec![], was_open: false }),
                )
            }
            None if state.loaded.as_ref().is_some_and(|open| open.input.shares_a_file(&input)) => {
                Action::Reload(loaded)
            }
            None => Action::Load(loaded),
        };
        self.stop_work();
        self.send(action);
        self.prepare_workers();
        self.complete_tests();
        Ok(())
    }
}
