//! How many workers this computer can bear for a data set.

use gloo::utils::window;
use js_sys::Uint8Array;
use wasm_bindgen::JsCast;

use super::messages::Data;
use quartweave::fit::Fitter;

/// The bytes that a worker's code, stack and search take, whatever the data.
const OVERHEAD: f64 = 30e6;
/// What one wasm memory can be relied on to grow to.
const WASM_MEMORY: f64 = 2e9;

#[derive(Clone, Copy)]
pub struct Capacity {
    pub workers: usize,
    /// The bytes that each worker needs.
    pub needed: f64,
    /// The most bytes that one worker can count on.
    pub available: f64,
}

impl Capacity {
    pub fn for_data(data: &Data) -> Self {
        let (quartets, navigator) = (&data.study.quartets, window().navigator());
        // Only Chromium tells its memory. Half is left for everything else.
        let gigabytes =
            js_sys::Reflect::get(&navigator, &"deviceMemory".into()).ok().and_then(|told| told.as_f64());
        let budget = gigabytes.unwrap_or(8.0) * 1e9 / 2.0;
        // The packed data are there twice while they are unpacked, and a bootstrap makes a second table.
        let fitter = Fitter::footprint(quartets.taxa.len(), quartets.sets.len()) as f64;
        let needed = OVERHEAD + fitter + 2.0 * f64::from(data.packed.unchecked_ref::<Uint8Array>().length());
        let workers = cores().min((budget / needed) as usize).max(1);
        Self { workers, needed, available: budget.min(WASM_MEMORY) }
    }
}

pub fn cores() -> usize {
    window().navigator().hardware_concurrency().max(1.0) as usize
}
