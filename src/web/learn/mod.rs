//! Learn: the list of lessons, and the views that they all share. The lessons themselves are in
//! [`quartweave::lessons`].

mod address;
mod cfs;
mod chart;
mod controls;
mod lesson;
mod state;

use yew::prelude::*;

use self::lesson::LessonView;
pub use self::lesson::SendToAnalyse;
use super::route::Route;
use quartweave::lessons::{LESSONS, Lesson};

/// A path is a lesson's name, which the values of its knobs may follow.
fn name_in(path: &str) -> &str {
    path.split_once('?').map_or(path, |(name, _)| name)
}

pub fn lesson_at(path: &str) -> Option<&'static Lesson> {
    Lesson::named(name_in(path))
}

pub fn learn(path: Option<&str>) -> Html {
    match path.and_then(lesson_at) {
        Some(lesson) => html! { <div class="learn"><LessonView key={lesson.name} {lesson} /></div> },
        None => contents(path.map(name_in)),
    }
}

fn contents(unknown: Option<&str>) -> Html {
    let entries = LESSONS.map(|lesson| {
        html! {
            <li><a class="card" href={Route::lesson(lesson.name).href()}>
                <strong>{ lesson.title }</strong><span>{ lesson.idea }</span>
            </a></li>
        }
    });
    html! {
        <div class="learn learn-contents stack">
            <h1>{ "What quartets can tell" }</h1>
            if let Some(name) = unknown {
                <p class="note warning">{ format!("There is no lesson called “{name}”.") }</p>
            }
            <p>{ "Short lessons and a sandbox, to project in class or to work through alone. Every number is \
                computed as you move the sliders, and the address keeps their places, so you can share what you find." }</p>
            <ol>{ for entries }</ol>
        </div>
    }
}
