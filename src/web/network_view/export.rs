//! Saves the figure as a file.

use gloo::file::{Blob, ObjectUrl};
use js_sys::Promise;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, HtmlImageElement};
use yew::Callback;

use crate::download::download_blob;
use quartweave::figure::{Point, Scene};

/// Enough for print: a figure 180 mm wide has over 300 dots to the inch.
const PNG_SCALE: f64 = 4.0;
/// The largest canvas that phones allow, in pixels.
const MOST_PIXELS: f64 = 16e6;

#[derive(Clone, Copy)]
pub enum Format {
    Svg,
    Png,
}

impl Format {
    pub fn download(self, scene: &Scene, stem: &str, on_failure: Callback<&'static str>) {
        let svg = Blob::new_with_options(scene.svg().as_str(), Some("image/svg+xml"));
        match self {
            Self::Svg => download_blob(&format!("{stem}.svg"), svg),
            Self::Png => {
                let (name, size) = (format!("{stem}.png"), scene.size);
                spawn_local(async move {
                    match rasterise(svg, size).await {
                        Ok(png) => download_blob(&name, png),
                        Err(_) => {
                            on_failure.emit("This browser could not make the PNG. Export the SVG instead.")
                        }
                    }
                });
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
