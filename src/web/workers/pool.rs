//! The main thread's side of the workers.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use futures::StreamExt;
use futures::channel::mpsc::{UnboundedReceiver, unbounded};
use gloo::events::EventListener;
use js_sys::{Array, Object, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;
use web_sys::{ErrorEvent, MessageEvent};

use super::messages::{Data, Question, decode, encode};
use quartweave::analysis::{Job, Outcome};
use quartweave::workbench::Failure;
use quartweave::workbench::messages::Request;

#[wasm_bindgen]
extern "C" {
    /// Defined in `www/start.js`.
    #[wasm_bindgen(catch, js_name = startWorker)]
    fn start_worker() -> Result<web_sys::Worker, JsValue>;
}

/// Starts workers as they are needed, and keeps the idle ones with the data that they hold.
#[derive(Default)]
pub struct Pool {
    idle: RefCell<Vec<Worker>>,
}

impl Pool {
    /// Puts a question to a worker that holds the data. Dropping the future ends that worker at once, even in
    /// the middle of a job.
    pub async fn ask<Q: Question>(&self, data: &Rc<Data>, question: Q) -> Result<Q::Answer, Failure> {
        self.put(self.take_holder(data).map_or_else(|| Worker::holding(data), Ok)?, question).await
    }

    /// The same for a job that needs no data set, in a pool that is used for nothing else.
    pub async fn run_alone(&self, job: Job) -> Result<Outcome, Failure> {
        let idle = self.idle.borrow_mut().pop();
        self.put(idle.map_or_else(Worker::start, Ok)?, job).await
    }

    async fn put<Q: Question>(&self, mut worker: Worker, question: Q) -> Result<Q::Answer, Failure> {
        let bytes = worker.exchange(&question.into_request(), &[], &|_| {}).await?;
        self.idle.borrow_mut().push(worker);
        decode(&bytes)
    }

    /// Runs a request that needs no data set. Its worker ends with it, since wasm never gives memory back.
    pub async fn once(
        request: &Request,
        attached: &[Object],
        on_progress: &dyn Fn(f64),
    ) -> Result<Uint8Array, Failure> {
        Worker::start()?.exchange(request, attached, on_progress).await
    }

    /// A browser runs wasm slowly until it has seen which parts are hot. All workers share what it then
    /// compiles, so a small search while the user looks for their files speeds up the real one.
    pub fn warm_up() {
        spawn_local(async { drop(Self::once(&Request::WarmUp, &[], &|_| {}).await) });
    }

    /// Starts workers until this many hold the data. One that cannot start is reported only when it is
    /// needed.
    pub fn prepare(&self, data: &Rc<Data>, count: usize) {
        let mut idle = self.idle.borrow_mut();
        idle.retain(|worker| worker.data.as_ptr() == Rc::as_ptr(data));
        let lacking = idle.len()..count;
        idle.extend(lacking.filter_map(|_| Worker::holding(data).ok()));
    }

    /// Ends the idle workers beyond the first `count`.
    pub fn trim(&self, count: usize) {
        self.idle.borrow_mut().truncate(count);
    }

    fn take_holder(&self, data: &Rc<Data>) -> Option<Worker> {
        let mut idle = self.idle.borrow_mut();
        idle.retain(|worker| worker.data.as_ptr() == Rc::as_ptr(data));
        idle.pop()
    }
}

struct Worker {
    handle: web_sys::Worker,
    data: Weak<Data>,
    replies: UnboundedReceiver<Result<JsValue, Failure>>,
    _listeners: [EventListener; 2],
}

impl Worker {
    fn start() -> Result<Self, Failure> {
        let handle = start_worker().map_err(crash)?;
        let (sender, replies) = unbounded();
        let listen = |name, read: fn(&web_sys::Event) -> Result<JsValue, Failure>| {
            let sender = sender.clone();
            EventListener::new(&handle, name, move |event| drop(sender.unbounded_send(read(event))))
        };
        let _listeners = [listen("message", read_reply), listen("error", read_error)];
        Ok(Self { handle, data: Weak::new(), replies, _listeners })
    }

    fn holding(data: &Rc<Data>) -> Result<Self, Failure> {
        let mut worker = Self::start()?;
        worker.data = Rc::downgrade(data);
        worker.send(&Request::Hold, std::slice::from_ref(&data.packed))?;
        Ok(worker)
    }

    fn send(&self, request: &Request, attached: &[Object]) -> Result<(), Failure> {
        let message: Array = [&encode(request).into()].into_iter().chain(attached).collect();
        self.handle.post_message(&message).map_err(crash)
    }

    /// Sends a request and waits for its answer, which comes as bytes. Any number before that is the share
    /// that is done.
    async fn exchange(
        &mut self,
        request: &Request,
        attached: &[Object],
        on_progress: &dyn Fn(f64),
    ) -> Result<Uint8Array, Failure> {
        self.send(request, attached)?;
        loop {
            let reply = self.replies.next().await.expect("the listeners keep the channel open")?;
            match reply.as_f64() {
                Some(share) => on_progress(share),
                None => return Ok(reply.unchecked_into()),
            }
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.handle.terminate();
    }
}

fn crash(thrown: JsValue) -> Failure {
    Failure::Crash(format!("{thrown:?}"))
}

/// A refusal comes as text, and a panic as text in an array: Safari cannot post an `Error`.
fn read_reply(event: &web_sys::Event) -> Result<JsValue, Failure> {
    let reply = event.unchecked_ref::<MessageEvent>().data();
    match (reply.as_string(), reply.dyn_ref::<Array>()) {
        (Some(refusal), _) => Err(Failure::Refused(refusal)),
        (_, Some(panic)) => Err(Failure::Crash(panic.join("").into())),
        _ => Ok(reply),
    }
}

fn read_error(event: &web_sys::Event) -> Result<JsValue, Failure> {
    let cause = event.dyn_ref().map_or("the browser would not start a worker".into(), ErrorEvent::message);
    Err(Failure::Crash(cause))
}
