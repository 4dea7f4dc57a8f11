//! Routes live in the address's hash, so that the site works under any path and from disk.

use gloo::events::EventListener;
use gloo::utils::window;
use yew::prelude::*;

#[derive(Clone, Debug, PartialEq)]
pub enum Route {
    Analyse,
    /// The list of lessons, or one of them.
    Learn(Option<AttrValue>),
    Help,
}

impl Route {
    pub fn lesson(name: &'static str) -> Self {
        Self::Learn(Some(name.into()))
    }

    pub fn href(&self) -> String {
        match self {
            Self::Analyse => "#/".into(),
            Self::Learn(None) => "#/learn".into(),
            Self::Learn(Some(name)) => format!("#/learn/{name}"),
            Self::Help => "#/help".into(),
        }
    }

    pub fn go(&self) {
        window().location().set_hash(&self.href()).ok();
    }

    pub fn current() -> Self {
        let hash = window().location().hash().unwrap_or_default();
        let mut parts = hash.split(['#', '/']).filter(|part| !part.is_empty());
        match parts.next() {
            Some("learn") => Self::Learn(parts.next().map(|name| name.to_owned().into())),
            Some("help") => Self::Help,
            _ => Self::Analyse,
        }
    }
}

#[hook]
pub fn use_route() -> Route {
    let route = use_state_eq(Route::current);
    let setter = route.setter();
    use_effect_with((), move |()| {
        let listener = EventListener::new(&window(), "hashchange", move |_| setter.set(Route::current()));
        move || drop(listener)
    });
    (*route).clone()
}
