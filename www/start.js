// Starts the page, and loads its workers' wasm module behind it. That is compiled once here and handed to each worker.
// Classic scripts and blob workers also run from disk.

/* global pageBindings, workerBindings */

/**
 * All that a worker runs before the wasm module takes over its messages. Requests may come before the module does.
 * @param {typeof workerBindings} bind
 */
function work(bind) {
  /** @type {unknown[]} */
  const early = [];
  self.onmessage = ({ data }) => {
    if (Array.isArray(data)) return early.push(data);
    bind().initSync({ module: data });
    for (const request of early) self.dispatchEvent(new MessageEvent("message", { data: request }));
  };
}

/** @param {string} source The name of a module's file or, if `isPacked`, the module itself, gzipped and in base 64. @param {boolean} isPacked */
async function compile(source, isPacked) {
  if (!isPacked) {
    const response = await fetch(source);
    if (!response.ok) throw new Error(`the host answered ${response.status}`);
    // A browser keeps the optimised code of a streamed module for the next visit. Some servers give another type.
    const canStream = response.headers.get("Content-Type") === "application/wasm";
    return canStream ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
  }
  const text = atob(source);
  const bytes = new Uint8Array(text.length).map((_, place) => text.charCodeAt(place));
  const unpacked = new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
  return WebAssembly.compile(await unpacked.arrayBuffer());
}

/** @param {DOMStringMap} sources */
async function start({ page = "", worker: engineSource = "", packed }) {
  const isPacked = packed !== undefined;
  const url = URL.createObjectURL(new Blob([`(${work})(${workerBindings});`], { type: "text/javascript" }));
  /** @type {Promise<WebAssembly.Module> | undefined} */
  let engine;
  const startWorker = () => {
    const worker = new Worker(url);
    engine ??= compile(engineSource, isPacked);
    engine.then(
      (module) => worker.postMessage(module),
      (error) => {
        // The next worker tries again.
        engine = undefined;
        const data = `the rest of Quartweave could not be loaded (${error.message}). Check the connection, and try again`;
        worker.dispatchEvent(new MessageEvent("message", { data }));
      },
    );
    return worker;
  };
  Object.assign(globalThis, { startWorker });
  await pageBindings()({ module_or_path: await compile(page, isPacked) });
  if (!isPacked) keepForOffline();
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
