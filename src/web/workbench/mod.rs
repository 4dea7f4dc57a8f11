//! The state of Analyse, and all that changes it.
//!
//! Views read a [`State`] and send [`Action`]s, which [`State::apply`] carries out at once and with
//! no side effect. What takes time is a method of [`Workbench`], in `opening`, `running` or
//! `keeping`, and reports back in actions.

mod actions;
mod autosave;
mod history;
mod opening;
mod results;
mod running;
mod state;

use std::cell::{Cell, RefCell};
use std::ops::Deref;
use std::rc::Rc;
use std::time::Duration;

pub use actions::Action;
use futures::future::{AbortHandle, abortable};
use gloo::timers::future::sleep;
use js_sys::Date;
pub use opening::Addition;
pub use results::{Plan, Results, Work};
pub use running::use_answer;
pub use state::{Activity, Input, Loaded, Shown, State, Trouble};
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use super::workers::Pool;

/// The milliseconds between two reports of progress: at first, and once the work has proved long.
const PACE: [f64; 2] = [400.0, 1500.0];

/// The state as it was when a view was drawn, and the way to change it.
#[derive(Clone)]
pub struct Workbench {
    state: Rc<State>,
    store: Rc<Store>,
}

#[derive(PartialEq, Properties)]
pub struct BenchProps {
    pub bench: Workbench,
}

/// Not yew's reducer, since a worker must get its next job without waiting for the page to be drawn.
struct Store {
    latest: RefCell<Rc<State>>,
    redraw: UseForceUpdateHandle,
    published_at: Cell<f64>,
    publishing: Slot,
    pool: Pool,
    keeper: autosave::Keeper,
    /// The reading or the task that Stop ends, and the refit that the next one replaces.
    foreground: Slot,
    refit: Slot,
}

#[hook]
pub fn use_workbench() -> Workbench {
    let redraw = use_force_update();
    let store = use_memo((), |()| {
        let (latest, published_at, publishing, pool, keeper, foreground, refit) = Default::default();
        Store { latest, redraw, published_at, publishing, pool, keeper, foreground, refit }
    });
    let state = Rc::clone(&store.latest.borrow());
    let bench = Workbench { state, store };
    let at_start = bench.clone();
    use_effect_with((), move |()| {
        at_start.resume();
        Pool::warm_up();
    });
    history::use_history(&bench);
    bench
}

impl Workbench {
    pub fn send(&self, action: Action) {
        // What is still to be kept may belong to an analysis that this action ends.
        self.keep_changes();
        self.change(|state| state.apply(action));
        self.publish();
    }

    /// For news of progress, which is drawn and stored only now and then, to leave the cores to
    /// the workers. A hidden tab's timers are slow, so late news does not wait for one.
    fn send_paced(&self, action: Action) {
        self.change(|state| state.apply(action));
        let pace = match self.latest().activity {
            Activity::Working { since, .. } => ((Date::now() - since) / 2.0).clamp(PACE[0], PACE[1]),
            _ => PACE[0],
        };
        let wait = self.store.published_at.get() + pace - Date::now();
        if wait <= 0.0 {
            return self.publish();
        }
        let bench = self.clone();
        self.store.publishing.start(async move {
            sleep(Duration::from_millis(wait.min(pace) as u64)).await;
            bench.publish();
        });
    }

    fn change(&self, change: impl FnOnce(&mut State)) {
        change(Rc::make_mut(&mut self.store.latest.borrow_mut()));
    }

    fn publish(&self) {
        self.store.publishing.end();
        self.store.published_at.set(Date::now());
        self.change(State::settle);
        self.keep_changes();
        self.store.redraw.force_update();
    }

    /// A callback that sends an action.
    pub fn on<T: 'static>(&self, action: impl Fn(T) -> Action + 'static) -> Callback<T> {
        self.does(move |bench, input| bench.send(action(input)))
    }

    /// A callback that is given the workbench as it is by then.
    pub fn does<T: 'static>(&self, effect: impl Fn(&Self, T) + 'static) -> Callback<T> {
        let store = Rc::clone(&self.store);
        Callback::from(move |input| {
            let state = Rc::clone(&store.latest.borrow());
            effect(&Self { state, store: Rc::clone(&store) }, input);
        })
    }

    fn latest(&self) -> Rc<State> {
        Rc::clone(&self.store.latest.borrow())
    }
}

impl Deref for Workbench {
    type Target = State;

    fn deref(&self) -> &State {
        &self.state
    }
}

impl PartialEq for Workbench {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.state, &other.state)
    }
}

/// Holds one running future. Ending the future ends the workers that it is waiting for.
#[derive(Default)]
struct Slot(RefCell<Option<AbortHandle>>);

impl Slot {
    fn start(&self, future: impl Future<Output = ()> + 'static) {
        let (future, handle) = abortable(Box::pin(future) as futures::future::LocalBoxFuture<()>);
        self.end();
        self.0.replace(Some(handle));
        spawn_local(async move { future.await.unwrap_or(()) });
    }

    fn end(&self) {
        if let Some(handle) = self.0.take() {
            handle.abort();
        }
    }
}
