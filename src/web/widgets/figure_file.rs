//! The buttons that save a figure as SVG, PNG or PDF.

use std::rc::Rc;

use gloo::file::{Blob, ObjectUrl};
use js_sys::Promise;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, HtmlImageElement};
use yew::prelude::*;

use super::sentence;
use crate::download::download_blob;
use quartweave::figure::{Point, Scene};

/// A PNG's pixels for each of the figure's. At this scale one printed 180 mm wide has over 300 dots to the
/// inch.
const PNG_SCALE: f64 = 4.0;
/// The largest canvas that phones allow, in pixels.
const MOST_PIXELS: f64 = 16e6;

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Svg,
    Png,
    Pdf,
}

#[derive(PartialEq, Properties)]
pub struct Props {
    /// What the figure is, if the place of the buttons does not tell.
    #[prop_or_default]
    pub subject: Option<&'static str>,
    /// The file's name, without its ending.
    pub stem: AttrValue,
    /// The width of a PDF, in millimetres.
    pub width: f64,
    /// Gives the scene. It is called only at a click, since making one may be slow.
    pub scene: Callback<(), Rc<Scene>>,
}

#[function_component]
pub fn FigureFiles(props: &Props) -> Html {
    let failure = use_state_eq(|| None);
    let buttons = [("SVG", Format::Svg), ("PNG", Format::Png), ("PDF", Format::Pdf)].map(|(name, format)| {
        let (scene, width, failure) = (props.scene.clone(), props.width, failure.setter());
        let file = format!("{}.{}", props.stem, name.to_lowercase());
        let onclick = move |_| {
            let (scene, file, failure) = (scene.emit(()), file.clone(), failure.clone());
            spawn_local(async move {
                failure.set(format.blob(&scene, width).await.map(|blob| download_blob(&file, blob)).err())
            });
        };
        html! { <button type="button" class={props.subject.map(|_| "quiet")} {onclick}>{ name }</button> }
    });
    let failure = failure.as_ref().map(|cause| html! { <p class="note danger" role="alert">{ cause }</p> });
    match props.subject {
        Some(subject) => html! {
            <div class="row figure-files hint" role="group" aria-label={format!("Save {subject}")}>{ "Save as" }{ for buttons }{ failure }</div>
        },
        None => html! { <>{ for buttons }{ failure }</> },
    }
}

impl Format {
    async fn blob(self, scene: &Scene, width: f64) -> Result<Blob, String> {
        let svg = || Blob::new_with_options(scene.svg().as_str(), Some("image/svg+xml"));
        match self {
            Self::Svg => Ok(svg()),
            Self::Png => {
                let refusal = "This browser could not make the PNG. Export the SVG instead.";
                rasterise(svg(), scene.size).await.map_err(|_| refusal.into())
            }
            Self::Pdf => {
                let bytes = scene.pdf(width).map_err(|cause| sentence(&cause.to_string()))?;
                Ok(Blob::new_with_options(bytes.as_slice(), Some("application/pdf")))
            }
        }
    }
}

async fn rasterise(svg: Blob, size: Point) -> Result<Blob, JsValue> {
    let (image, url) = (HtmlImageElement::new()?, ObjectUrl::from(svg));
    image.set_src(&url);
    JsFuture::from(image.decode()).await?;
    let size = size * PNG_SCALE.min((MOST_PIXELS / (size.x * size.y)).sqrt());
    let canvas: HtmlCanvasElement = gloo::utils::document().create_element("canvas")?.unchecked_into();
    canvas.set_width(size.x as u32);
    canvas.set_height(size.y as u32);
    let context: CanvasRenderingContext2d = canvas.get_context("2d")?.ok_or(JsValue::NULL)?.unchecked_into();
    context.draw_image_with_html_image_element_and_dw_and_dh(&image, 0.0, 0.0, size.x, size.y)?;
    let encoded = Promise::new(&mut |resolve, reject| {
        if let Err(error) = canvas.to_blob(&resolve) {
            reject.call1(&JsValue::NULL, &error).ok();
        }
    });
    Ok(JsFuture::from(encoded).await?.dyn_into::<web_sys::Blob>()?.into())
}
