//! The masthead, and the view for each route.

use std::mem::discriminant;
use std::panic::PanicHookInfo;

use gloo::utils::{document, window};
use web_sys::HtmlElement;
use yew::prelude::*;

use super::analyse::Analyse;
use super::help::help;
use super::learn::{SendToAnalyse, learn, lesson_at};
use super::route::{Route, use_route};
use super::workbench::use_workbench;

#[function_component]
pub fn Shell() -> Html {
    let route = use_route();
    let main = use_arrival(&route);
    let bench = use_workbench();
    let send = use_memo((), |()| {
        SendToAnalyse(bench.does(|bench, (name, text): (String, String)| {
            bench.open_text(&name, &text);
            Route::Analyse.go();
        }))
    });
    html! {
        <ContextProvider<SendToAnalyse> context={(*send).clone()}>
            { masthead(&route) }
            <main ref={main} tabindex="-1">
                // Analyse is hidden and not removed, so that its views are as they were left.
                <div hidden={route != Route::Analyse}><Analyse {bench} /></div>
                { match &route {
                    Route::Analyse => Html::default(),
                    Route::Help => help(),
                    Route::Learn(path) => learn(path.as_deref()),
                } }
            </main>
        </ContextProvider<SendToAnalyse>>
    }
}

/// Does what loading a page would: sets the title, and moves to the top of the returned node.
#[hook]
fn use_arrival(route: &Route) -> NodeRef {
    let (main, has_arrived) = (use_node_ref(), use_mut_ref(|| false));
    let node = main.clone();
    use_effect_with(route.clone(), move |route| {
        let lesson = if let Route::Learn(Some(path)) = route { lesson_at(path) } else { None };
        document().set_title(&format!("{} · Quartweave", lesson.map_or(title(route), |lesson| lesson.title)));
        if let Some(main) = node.cast::<HtmlElement>().filter(|_| has_arrived.replace(true)) {
            main.focus().ok();
            window().scroll_to_with_x_and_y(0.0, 0.0);
        }
    });
    main
}

fn title(route: &Route) -> &'static str {
    match route {
        Route::Analyse => "Analyse",
        Route::Learn(_) => "Learn",
        Route::Help => "Help",
    }
}

fn masthead(current: &Route) -> Html {
    let links = [Route::Analyse, Route::Learn(None), Route::Help].map(|route| {
        let here = (discriminant(&route) == discriminant(current)).then_some("page");
        html! { <a href={route.href()} aria-current={here}>{ title(&route) }</a> }
    });
    let icon = Html::from_html_unchecked(include_str!("../../www/icon.svg").into());
    html! {
        <header class="masthead">
            <a class="brand" href="#/">{ icon }{ "Quartweave" }</a>
            <nav aria-label="Sections">{ for links }</nav>
            <p class="hint">{ "Your data never leave this computer" }</p>
        </header>
    }
}

/// After a panic yew can draw no more, so this writes to the document itself.
pub fn report_panic(panic: &PanicHookInfo) {
    let Ok(notice) = document().create_element("pre") else { return };
    notice.set_class_name("note danger");
    notice.set_attribute("role", "alert").ok();
    notice.set_text_content(Some(&format!(
        "The page has crashed. Open it in a new tab: your work is under Past analyses. Please send us this report.\n\n\
         Quartweave {}: {panic}",
        quartweave::VERSION
    )));
    gloo::utils::body().prepend_with_node_1(&notice).ok();
}
