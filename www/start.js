// Starts the app. Its one wasm module is compiled here and handed to each worker, so that page and
// workers cannot be of different versions. Classic scripts and blob workers also run from disk.

/* global bindings */

/**
 * All that a worker runs before the wasm module takes over its messages.
 * @param {typeof bindings} bind
 */
function work(bind) {
  self.onmessage = ({ data: module }) => bind().initSync({ module });
}

/** @param {DOMStringMap} source Where the module is: in a file, or packed into this page. */
async function compile({ wasm, packed }) {
  if (wasm) {
    const response = await fetch(wasm);
    // A browser keeps the optimised code of a streamed module for the next visit. Some servers give another type.
    const canStream = response.headers.get("Content-Type") === "application/wasm";
    return canStream ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
  }
  const text = atob(packed ?? "");
  const bytes = new Uint8Array(text.length).map((_, place) => text.charCodeAt(place));
  const unpacked = new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
  return WebAssembly.compile(await unpacked.arrayBuffer());
}

/** @param {DOMStringMap} source */
async function start(source) {
  const module = await compile(source);
  const url = URL.createObjectURL(new Blob([`(${work})(${bindings});`], { type: "text/javascript" }));
  const startWorker = () => {
    const worker = new Worker(url);
    worker.postMessage(module);
    return worker;
  };
  Object.assign(globalThis, { startWorker });
  await bindings()({ module_or_path: module });
  if (source.wasm) keepForOffline();
}

async function keepForOffline() {
  try {
    await navigator.serviceWorker.register("service-worker.js");
  } catch {
    // Plain HTTP and some private windows allow no service worker. The page works without one.
  }
}

start(document.currentScript?.dataset ?? {}).catch((error) => {
  const notice = document.querySelector(".starting");
  if (!notice) throw error;
  notice.textContent = `Quartweave could not start. It needs a recent browser, with WebAssembly SIMD. (${error})`;
});
