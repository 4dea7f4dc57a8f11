//! Holds the latest state, applies actions to it, and has the page redrawn.

use std::cell::{Cell, RefCell};
use std::ops::Deref;
use std::rc::Rc;
use std::time::Duration;

use gloo::timers::callback::Timeout;
use gloo::timers::future::sleep;
use js_sys::Date;
use web_sys::BroadcastChannel;
use yew::prelude::*;

use super::save_queue::SaveQueue;
use super::slot::Slot;
use super::{Action, Activity, State};
use crate::workers::Pool;
use quartweave::analysis::{GeneTrees, Job};

/// The milliseconds between two reports of progress at first, and once the work has proved long.
const FIRST_PACE: f64 = 400.0;
const SLOWEST_PACE: f64 = 1500.0;

/// The state as it was when a view was drawn, and the way to change it.
#[derive(Clone)]
pub struct Workbench {
    state: Rc<State>,
    pub(super) store: Rc<Store>,
}

#[derive(PartialEq, Properties)]
pub struct BenchProps {
    pub bench: Workbench,
}

/// What lasts from one drawing of the page to the next. It is not yew's reducer, since a worker must
/// get its next job without waiting for the page to be drawn.
pub(super) struct Store {
    latest: RefCell<Rc<State>>,
    redraw: UseForceUpdateHandle,
    /// Called wherever the state may have changed, so that it can be saved, and its networks fitted.
    on_change: fn(&Workbench),
    published_at: Cell<f64>,
    /// The timer for a redraw that has been put off.
    publishing: Slot,
    pub pool: Pool,
    pub saves: SaveQueue,
    pub running: Running,
    /// All that this tab has estimated, so that other options for the same loci need none again.
    pub gene_trees: RefCell<GeneTrees>,
    /// Where the tabs tell each other that the past analyses have changed.
    pub news: Option<BroadcastChannel>,
}

/// What may be going on at one time. None of it ends any other.
#[derive(Default)]
pub(super) struct Running {
    /// A search or a check.
    pub task: Slot,
    pub reading: Slot,
    /// The search for a network that can be rooted on the outgroup.
    pub rooting: Slot,
    /// The fit of one of the user's networks, and which that is.
    pub refit: Slot,
    pub refit_job: RefCell<Option<Job>>,
}

#[hook]
pub(super) fn use_store(on_change: fn(&Workbench)) -> Workbench {
    let redraw = use_force_update();
    let store = use_memo((), |()| {
        let (published_at, publishing, pool, saves, running, gene_trees) = Default::default();
        let (latest, news) = (Rc::new(State::automatic()).into(), BroadcastChannel::new("quartweave").ok());
        Store { latest, redraw, on_change, published_at, publishing, pool, saves, running, gene_trees, news }
    });
    let state = Rc::clone(&store.latest.borrow());
    Workbench { state, store }
}

impl Workbench {
    pub fn send(&self, action: Action) {
        // Progress that is not yet saved may belong to an analysis that this action ends.
        (self.store.on_change)(self);
        self.change(|state| state.apply(action));
        self.publish();
    }

    /// Sends news of progress, which is drawn and stored only now and then, to leave the cores to the
    /// workers. A hidden tab's timers are slow, so news that is overdue does not wait for one.
    pub(super) fn send_paced(&self, action: Action) {
        self.change(|state| state.apply(action));
        let pace = match self.latest().activity {
            Activity::Working { since, .. } => ((Date::now() - since) / 2.0).clamp(FIRST_PACE, SLOWEST_PACE),
            _ => FIRST_PACE,
        };
        let wait = self.store.published_at.get() + pace - Date::now();
        if wait <= 0.0 {
            return self.publish_progress();
        }
        let bench = self.clone();
        self.store.publishing.start(async move {
            sleep(Duration::from_millis(wait.min(pace) as u64)).await;
            bench.publish_progress();
        });
    }

    fn change(&self, change: impl FnOnce(&mut State)) {
        change(Rc::make_mut(&mut self.store.latest.borrow_mut()));
    }

    /// Works out what follows from the actions so far, and has it saved and drawn.
    fn publish(&self) {
        self.settle();
        self.store.redraw.force_update();
    }

    /// The same, but the drawing is a task of its own, so that the browser can answer the user in between.
    pub(super) fn publish_progress(&self) {
        self.settle();
        let redraw = self.store.redraw.clone();
        Timeout::new(0, move || redraw.force_update()).forget();
    }

    fn settle(&self) {
        self.store.publishing.end();
        self.store.published_at.set(Date::now());
        self.change(State::settle);
        (self.store.on_change)(self);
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

    /// The state as it is now, which may be newer than the one that this handle was made with.
    pub(super) fn latest(&self) -> Rc<State> {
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
