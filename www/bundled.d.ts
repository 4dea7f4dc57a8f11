// What scripts/bundle.js puts before start.js and service-worker.js.

/** wasm-bindgen's glue, as functions, so that the source of one can be given to a worker. */
declare function pageBindings(): (options: { module_or_path: WebAssembly.Module }) => Promise<unknown>;
declare function workerBindings(): { initSync(options: { module: WebAssembly.Module }): unknown };

/** `linked` are those of the files that index.html names. */
declare const RELEASE: { version: string; files: string[]; linked: string[] };
