//! A place for one running future, which the next replaces.

use std::cell::RefCell;

use futures::future::{AbortHandle, abortable};
use wasm_bindgen_futures::spawn_local;

/// Holds one running future. Ending the future ends the workers that it is waiting for.
#[derive(Default)]
pub struct Slot(RefCell<Option<AbortHandle>>);

impl Slot {
    pub fn start(&self, future: impl Future<Output = ()> + 'static) {
        let (future, handle) = abortable(Box::pin(future) as futures::future::LocalBoxFuture<()>);
        self.end();
        self.0.replace(Some(handle));
        spawn_local(async move { future.await.unwrap_or(()) });
    }

    pub fn end(&self) {
        if let Some(handle) = self.0.take() {
            handle.abort();
        }
    }
}
