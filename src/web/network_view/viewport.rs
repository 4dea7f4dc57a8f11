//! Pan and zoom, by mouse, touch and keyboard.

use web_sys::Element;
use yew::prelude::*;

use quartweave::figure::Point;

const MOST_ZOOM: f64 = 16.0;
/// The factor by which a button or a key zooms.
const ZOOM_STEP: f64 = 1.4;
/// The pixels by which an arrow key pans.
const PAN_STEP: f64 = 60.0;
/// A pointer that moves fewer pixels than this is clicking, not dragging.
const DRAG_THRESHOLD: f64 = 5.0;
/// A figure that is shown smaller than this share of its size is zoomed to show a name that was found.
const READABLE_SCALE: f64 = 0.8;
/// The logarithm of the zoom changes by this for each pixel that the wheel turns.
const WHEEL_RATE: f64 = 0.002;
/// No one turn of the wheel counts for more pixels than this.
const MOST_WHEEL_PIXELS: f64 = 120.0;
/// Some browsers count the wheel's turns in lines.
const PIXELS_PER_LINE: f64 = 30.0;
/// A pinch on a touchpad comes as small turns of the wheel with Ctrl held, so those count this much more.
const PINCH_GAIN: f64 = 4.0;
/// The frame grows taller until names are so many pixels high, as far as its width allows.
const LEGIBLE: f64 = 11.5;
/// What is brought into view lies no further down the window than this share.
const LOWEST_FOCUS: f64 = 0.85;

#[derive(PartialEq, Properties)]
pub struct ViewportProps {
    /// The size of the scene inside.
    pub size: Point,
    /// A point of the scene to bring into view.
    pub focus: Option<Point>,
    /// Whether the figure is enlarged there, if its names are too small to read.
    pub zooms_to_focus: bool,
    /// Whether its names stand in rows. It then scrolls sideways sooner than shrink them.
    pub is_in_rows: bool,
    /// The font size of its names.
    pub label_size: f64,
    pub is_full: bool,
    /// Asks to fill the window, or to stop. With none, there is no such button.
    pub on_full: Option<Callback<MouseEvent>>,
    pub children: Html,
}

pub enum Gesture {
    Press(PointerEvent),
    Drag(PointerEvent),
    Release(PointerEvent),
    Wheel(WheelEvent),
    Key(KeyboardEvent),
    /// Zooms by this factor. A factor of 0 fits the whole figure.
    Zoom(f64),
    Focus,
}

/// Points are measured from the centre of the frame.
pub struct Viewport {
    frame: NodeRef,
    /// What holds the frame, and scrolls if that is taller than the window has room for.
    scroller: NodeRef,
    /// The focus, as it was when the figure last moved to it.
    followed: Option<Point>,
    zoom: f64,
    shift: Point,
    pointers: Vec<Pointer>,
}

/// A finger or a mouse that is pressed, and where it last was.
struct Pointer {
    id: i32,
    at: Point,
}

/// Where the frame is in the window.
#[derive(Default)]
struct Bounds {
    centre: Point,
    size: Point,
}

impl Component for Viewport {
    type Message = Gesture;
    type Properties = ViewportProps;

    fn create(_: &Context<Self>) -> Self {
        let (frame, scroller, shift) = Default::default();
        Self { frame, scroller, followed: None, zoom: 1.0, shift, pointers: Vec::new() }
    }

    /// The focus is followed only now, since the frame may have just changed its size with the scene.
    fn rendered(&mut self, context: &Context<Self>, _: bool) {
        let focus = context.props().focus;
        if std::mem::replace(&mut self.followed, focus) != focus && focus.is_some() {
            context.link().send_message(Gesture::Focus);
        }
    }

    fn update(&mut self, context: &Context<Self>, gesture: Gesture) -> bool {
        let before = (self.zoom, self.shift);
        match gesture {
            Gesture::Press(event) if event.button() == 0 => {
                self.pointers.retain(|_| !event.is_primary());
                self.pointers.push(Pointer { id: event.pointer_id(), at: self.place_of(&event) });
            }
            Gesture::Drag(event) if event.buttons() != 0 => self.drag(&event),
            Gesture::Press(event) | Gesture::Drag(event) | Gesture::Release(event) => {
                self.pointers.retain(|pointer| pointer.id != event.pointer_id());
            }
            Gesture::Wheel(event) => self.wheel(&event),
            Gesture::Key(event) => self.key(&event),
            Gesture::Focus => self.move_to_focus(context.props()),
            Gesture::Zoom(factor) => self.zoom_at(Point::default(), factor),
        }
        before != (self.zoom, self.shift)
    }

    fn view(&self, context: &Context<Self>) -> Html {
        let link = context.link();
        let buttons = [
            ("Zoom in", "+", ZOOM_STEP),
            ("Zoom out", "−", 1.0 / ZOOM_STEP),
            ("Fit the whole figure", "Fit", 0.0),
        ];
        let buttons = buttons.map(|(name, face, factor)| {
            let onclick = link.callback(move |_| Gesture::Zoom(factor));
            html! { <button type="button" aria-label={name} title={name} {onclick}>{ face }</button> }
        });
        let style =
            format!("transform:translate({}px,{}px) scale({})", self.shift.x, self.shift.y, self.zoom);
        let &ViewportProps { size, label_size, is_in_rows, is_full, ref on_full, .. } = context.props();
        let (legible, tallness) = (size * (LEGIBLE / label_size), size.y / size.x);
        let least_width = if is_in_rows { READABLE_SCALE * legible.x } else { 0.0 };
        let room =
            format!("--legible:{:.0}px;--tallness:{tallness:.3};--least-width:{least_width:.0}px", legible.y);
        html! {
            <div class={classes!("network-viewport", (self.zoom > 1.0).then_some("zoomed"))} style={room}>
                <div class="network-scroller" ref={self.scroller.clone()}>
                    <div class="network-frame" ref={self.frame.clone()} tabindex="0" role="group"
                        aria-label="Figure. Plus and minus zoom, the arrow keys pan, and 0 shows it all."
                        onpointerdown={link.callback(Gesture::Press)} onpointermove={link.callback(Gesture::Drag)}
                        onpointerup={link.callback(Gesture::Release)} onpointercancel={link.callback(Gesture::Release)}
                        onwheel={link.callback(Gesture::Wheel)} onkeydown={link.callback(Gesture::Key)}>
                        <div class="network-sheet" {style}>{ context.props().children.clone() }</div>
                    </div>
                </div>
                <div class="segmented network-zoom">
                    { for buttons }
                    if let Some(onclick) = on_full {
                        <button type="button" {onclick}>{ if is_full { "Leave full screen" } else { "Full screen" } }</button>
                    }
                </div>
            </div>
        }
    }
}

impl Viewport {
    fn bounds(&self) -> Bounds {
        let Some(frame) = self.frame.cast::<Element>() else { return Bounds::default() };
        let frame = frame.get_bounding_client_rect();
        let size = Point::new(frame.width(), frame.height());
        Bounds { centre: Point::new(frame.x(), frame.y()) + size * 0.5, size }
    }

    fn scrolls(&self) -> bool {
        self.scroller.cast::<Element>().is_some_and(|own| own.scroll_height() > own.client_height() + 1)
    }

    fn move_to_focus(&mut self, &ViewportProps { size, focus, zooms_to_focus, .. }: &ViewportProps) {
        let (Some(focus), Some(scroller)) = (focus, self.scroller.cast::<Element>()) else { return };
        let room = self.bounds().size;
        let fit = (room.x / size.x).min(room.y / size.y);
        // A figure that scrolls is legible already.
        if fit > 0.0 && (zooms_to_focus && !self.scrolls() && fit < READABLE_SCALE || self.zoom > 1.0) {
            self.zoom = self.zoom.max(1.0 / fit);
            self.shift = (size * 0.5 - focus) * (self.zoom * fit);
            self.pan(Point::default());
        }
        let place = room * 0.5 + (focus - size * 0.5) * (self.zoom * fit) + self.shift;
        scroller.set_scroll_left(place.x as i32 - scroller.client_width() / 2);
        scroller.set_scroll_top(place.y as i32 - scroller.client_height() / 2);
        // The lower part of a tall figure may be under the window's edge.
        let (window, page) = (gloo::utils::window(), gloo::utils::document_element());
        let below =
            self.bounds().centre.y - room.y / 2.0 + place.y - LOWEST_FOCUS * f64::from(page.client_height());
        if below > 0.0 && self.scrolls() {
            window.scroll_by_with_x_and_y(0.0, below);
        }
    }

    fn place_of(&self, event: &MouseEvent) -> Point {
        Point::new(event.client_x().into(), event.client_y().into()) - self.bounds().centre
    }

    /// Moves the figure, but never out of the frame.
    fn pan(&mut self, by: Point) {
        let (to, limit) = (self.shift + by, self.bounds().size * ((self.zoom - 1.0) / 2.0));
        self.shift = Point::new(to.x.clamp(-limit.x, limit.x), to.y.clamp(-limit.y, limit.y));
    }

    /// Zooms so that the point `still` stays where it is.
    fn zoom_at(&mut self, still: Point, factor: f64) {
        let zoom = (self.zoom * factor).min(MOST_ZOOM);
        let zoom = if zoom > 1.001 { zoom } else { 1.0 };
        self.shift = still.mix(self.shift, zoom / self.zoom);
        self.zoom = zoom;
        self.pan(Point::default());
    }

    fn drag(&mut self, event: &PointerEvent) {
        let (id, to) = (event.pointer_id(), self.place_of(event));
        let Some(frame) = self.frame.cast::<Element>() else { return };
        let Some(moved) = self.pointers.iter().position(|pointer| pointer.id == id) else { return };
        let from = self.pointers[moved].at;
        if !frame.has_pointer_capture(id) && (to - from).length() < DRAG_THRESHOLD {
            return;
        }
        // The frame then gets the click that ends the drag, and no edge does.
        frame.set_pointer_capture(id).ok();
        self.pointers[moved].at = to;
        match self.pointers.iter().find(|pointer| pointer.id != id) {
            Some(&Pointer { at: other, .. }) => {
                self.zoom_at(from.mix(other, 0.5), (to - other).length() / (from - other).length().max(1.0));
                self.pan((to - from) * 0.5);
            }
            None => self.pan(to - from),
        }
    }

    /// Leaves the wheel to the page while that is being scrolled past a figure that is not zoomed.
    fn wheel(&mut self, event: &WheelEvent) {
        let scrolls = self.scrolls();
        let is_at_top = !scrolls && gloo::utils::window().scroll_y().is_ok_and(|y| y < 1.0);
        if event.ctrl_key() || self.zoom > 1.0 && !scrolls || is_at_top && event.delta_y() < 0.0 {
            event.prevent_default();
            let pixels = event.delta_y()
                * if event.delta_mode() == WheelEvent::DOM_DELTA_PIXEL { 1.0 } else { PIXELS_PER_LINE };
            let pixels = (pixels * if event.ctrl_key() { PINCH_GAIN } else { 1.0 })
                .clamp(-MOST_WHEEL_PIXELS, MOST_WHEEL_PIXELS);
            self.zoom_at(self.place_of(event), f64::exp(-WHEEL_RATE * pixels));
        }
    }

    fn key(&mut self, event: &KeyboardEvent) {
        match event.key().as_str() {
            _ if event.ctrl_key() || event.meta_key() || event.alt_key() => return,
            "+" | "=" => self.zoom_at(Point::default(), ZOOM_STEP),
            "-" => self.zoom_at(Point::default(), 1.0 / ZOOM_STEP),
            "0" => self.zoom_at(Point::default(), 0.0),
            _ if self.zoom == 1.0 => return,
            "ArrowLeft" => self.pan(Point::new(PAN_STEP, 0.0)),
            "ArrowRight" => self.pan(Point::new(-PAN_STEP, 0.0)),
            "ArrowUp" => self.pan(Point::new(0.0, PAN_STEP)),
            "ArrowDown" => self.pan(Point::new(0.0, -PAN_STEP)),
            _ => return,
        }
        event.prevent_default();
    }
}
