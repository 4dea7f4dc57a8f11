//! A worker of the page, which does all that is slow in an analysis. It answers one [`Request`] after another.

#![cfg(target_arch = "wasm32")]

mod attached;
mod reading;

use std::error::Error;
use std::sync::Arc;

use gloo::events::EventListener;
use js_sys::{Array, Object, Uint8Array};
use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

use attached::Attached;
use quartweave::analysis::{Analysis, Engine, Settings, stored_study};
use quartweave::formats::{table, workbook};
use quartweave::input::{self, InputFile, ReadOptions, SharedTaxa, Study, read_networks};
use quartweave::report::files;
use quartweave::search::Space;
use quartweave::workbench::messages::{Contents, Export, HEADER, Inspect, Read, Request, StoredResults};
use quartweave::workbench::{EXAMPLES, inspect};

type Answer = Result<Uint8Array, Box<dyn Error>>;

#[wasm_bindgen(start)]
fn serve() {
    // A damaged workbook can make its reader panic, and that is reported as a refusal, not as a crash.
    std::panic::set_hook(Box::new(|panic| match workbook::is_damage(panic) {
        true => post(&workbook::DAMAGED.into()),
        false => post(&Array::of1(&panic.to_string().into())),
    }));
    scope().set_onmessage(None);
    let mut held = None;
    let listener = EventListener::new(&scope(), "message", move |event| {
        let message: Array = event.unchecked_ref::<MessageEvent>().data().unchecked_into();
        let parts: Vec<Object> = message.iter().map(JsCast::unchecked_into).collect();
        match postcard::from_bytes(&bytes_of(&parts[0])).expect("the page sends only requests") {
            Request::Hold => held = Some(Held::new(&bytes_of(&parts[1]))),
            request => post(
                &answer(request, &parts[1..], held.as_mut())
                    .map_or_else(|refusal| refusal.to_string().into(), JsValue::from),
            ),
        }
    });
    listener.forget();
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn post(message: &JsValue) {
    scope().post_message(message).unwrap_throw();
}

fn bytes_of(part: &Object) -> Vec<u8> {
    part.unchecked_ref::<Uint8Array>().to_vec()
}

fn encode(message: &impl Serialize) -> Uint8Array {
    postcard::to_stdvec(message).expect("postcard can write every message").as_slice().into()
}

/// Joins some contents and the bytes to be stored, after a [`HEADER`].
fn pack(contents: &Contents, stored: &[u8]) -> Uint8Array {
    let contents = encode(contents);
    let packed = Uint8Array::new_with_length(HEADER + contents.length() + stored.len() as u32);
    packed.subarray(0, HEADER).copy_from(&contents.length().to_le_bytes());
    packed.set(&contents, HEADER);
    packed.subarray(HEADER + contents.length(), packed.length()).copy_from(stored);
    packed
}

/// The data that this worker answers questions about.
struct Held {
    study: Arc<Study>,
    engine: Engine,
}

impl Held {
    fn new(packed: &[u8]) -> Self {
        let Ok(Contents::Data(study, _)) = postcard::from_bytes(packed) else {
            panic!("the page sends only data that were read")
        };
        Self { engine: Engine::new(Arc::clone(&study.data)), study }
    }
}

fn answer(request: Request, attached: &[Object], held: Option<&mut Held>) -> Answer {
    let files = |names: Vec<String>| -> Vec<Attached> {
        names
            .into_iter()
            .zip(attached.iter().cloned())
            .map(|(name, bytes)| Attached { name, bytes })
            .collect()
    };
    let mut report = |share: f64| post(&share.into());
    Ok(match (request, held) {
        (Request::Sort(names), _) => encode(&reading::purpose_of(&files(names))?),
        (Request::Read(read), _) => match reading::contents(&files(read.names.clone()), *read, &mut report) {
            ref contents @ Contents::Data(ref study, _) => pack(contents, &stored_study(study)?),
            contents => pack(&contents, &[]),
        },
        (Request::Reopen, _) => pack(
            &reading::contents(&files(vec!["the stored data".into()]), Read::default(), &mut report),
            &[],
        ),
        (Request::ReadNetworks(name), _) => encode(&read_networks(&files(vec![name])[0])?),
        (Request::Simulate(example), _) => EXAMPLES[example].simulate()?.as_bytes().into(),
        (Request::WarmUp, _) => encode(&warm_up()?),
        (Request::Run(job), Some(held)) => encode(&held.engine.run(&job)?),
        (Request::Run(job), None) => encode(&Engine::run_alone(&job)?),
        (Request::Inspect(Inspect { newick, model, only }), Some(held)) => {
            let SharedTaxa { network, quartets, .. } = SharedTaxa::of_newick(&newick, &held.study.quartets)?;
            encode(&inspect(&quartets, &network, model, only))
        }
        (Request::Export(what), Some(held)) => encode(&exported(what, &held.study)?),
        (Request::Open(StoredResults(json)), Some(held)) => {
            encode(&Analysis::from_results_json(&json, Arc::clone(&held.study))?.detached())
        }
        _ => panic!("a question came before its data"),
    })
}

fn warm_up() -> Result<(), Box<dyn Error>> {
    let file = InputFile::new("example", EXAMPLES[0].simulate()?);
    let mut analysis = Analysis::new(input::read(&[file], &ReadOptions::default(), &mut |_| {})?);
    analysis.choose(Settings::default().up_to(2).with_runs(1).among(Space::Galled))?;
    let plan = analysis.scan().plan();
    Ok(Engine::new(Arc::clone(&analysis.study().data)).complete(&mut analysis, plan)?)
}

fn exported(what: Export, study: &Arc<Study>) -> Result<Vec<u8>, Box<dyn Error>> {
    let analysis = |results: String| Analysis::from_results_json(&results, Arc::clone(study));
    // Other programs weigh all sets alike, so they get all of them, unless those are too many.
    let all_sets = || {
        let whole = study.guide().and_then(|_| study.rebalanced(false, &mut |_| {}).ok());
        Arc::clone(&whole.as_ref().unwrap_or(study).quartets)
    };
    Ok(match what {
        Export::Table => table::write_observed(&all_sets()).collect::<String>().into(),
        Export::TableForSnaq => table::write_for_snaq(&all_sets()).collect::<String>().into(),
        Export::Analysis(results) => analysis(results)?.to_json().into(),
        Export::Zip(results) => files::zip(analysis(results)?)?,
    })
}
