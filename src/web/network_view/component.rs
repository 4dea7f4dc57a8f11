//! Puts the toolbar, the picture and the remarks together.

use yew::prelude::*;

use super::picture::Picture;
use super::props::Props;
use super::showing::Showing;
use super::state::{Message, ViewState};
use super::viewport::Viewport;
use quartweave::figure::Part;

pub struct NetworkView(ViewState);

impl Component for NetworkView {
    type Message = Message;
    type Properties = Props;

    fn create(context: &Context<Self>) -> Self {
        Self(ViewState::new(context.props()))
    }

    fn changed(&mut self, context: &Context<Self>, old: &Props) -> bool {
        self.0.follow(context.props(), old);
        true
    }

    fn update(&mut self, context: &Context<Self>, message: Message) -> bool {
        self.0.update(message, context.props());
        true
    }

    fn view(&self, context: &Context<Self>) -> Html {
        let (state, send) = (&self.0, context.link().callback(|message| message));
        let (props, link, Showing { network, scene, differing, .. }) =
            (context.props(), context.link(), &*state.showing);
        let found = state.found();
        let first = found.first().and_then(|name| network.taxa().find(name));
        let chosen = props.chosen.filter(|_| props.alone.is_none() && !props.style.major_only);
        let chosen = chosen.map(|hybrid| Part::Edge(network.edge(network.minor_edge(hybrid))));
        let focus = first.map(Part::Taxon).or(chosen).and_then(|part| state.showing.place_of(part));
        let onkeydown =
            link.batch_callback(|event: KeyboardEvent| (event.key() == "Escape").then_some(Message::Cancel));
        let picture = html! {
            <Picture scene={scene.clone()} network={network.clone()} highlighted={state.highlighted(props, found)}
                barred={state.barred.clone()} differing={differing.clone()} on_point={link.callback(Message::Point)}
                on_pick={(!props.bare).then(|| link.callback(Message::Pick))} />
        };
        html! {
            <div class={classes!("network-view", props.bare.then_some("bare"), state.is_full.then_some("full"))} {onkeydown}>
                if !props.bare {
                    { state.toolbar(props, &send) }
                    { state.open_bar(props, &send) }
                    { state.warnings(props) }
                }
                <Viewport size={scene.size} {focus} zooms_to_focus={first.is_some()} is_in_rows={state.showing.options.root.is_some()} label_size={props.style.label_size}
                    is_full={state.is_full} on_full={(!props.bare).then(|| link.callback(|_| Message::ToggleFull))}>{ picture }</Viewport>
                if !props.bare { { state.tip() } }
            </div>
        }
    }
}
