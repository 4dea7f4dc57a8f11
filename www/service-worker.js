// Keeps the site for use with no network. A release is cached whole or not at all, and its page
// names its other files by their content, so old and new files never meet.

/* global RELEASE */

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
// Copies of the site under other paths of this host have caches of their own.
const prefix = `quartweave ${worker.registration.scope} `;
const cacheName = prefix + RELEASE.version;

/** @param {string} file */
async function download(file) {
  // Some hosts redirect index.html to its folder.
  const url = file === "index.html" ? "./" : file;
  const response = await fetch(url, { cache: "no-cache" });
  if (!response.ok) throw new Error(`${file} is missing`);
  if (url === "./") {
    const page = await response.clone().text();
    if (!RELEASE.linked.every((name) => page.includes(name))) throw new Error("the page is of another release");
  }
  return { file, response: new Response(await response.blob(), { headers: response.headers }) };
}

async function install() {
  const downloads = await Promise.all(RELEASE.files.map(download));
  const cache = await caches.open(cacheName);
  await Promise.all(downloads.map(({ file, response }) => cache.put(file, response)));
  await worker.skipWaiting();
}

async function activate() {
  const older = (await caches.keys()).filter((name) => name.startsWith(prefix) && name !== cacheName);
  // The last of them stays, for a tab that is still loading it.
  await Promise.all(older.slice(0, -1).map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/** @param {Request} request */
async function answer(request) {
  const asked = new URL(request.url);
  const file = asked.origin + asked.pathname.replace(/\/$/, "/index.html");
  return (await caches.match(file, { cacheName })) ?? (await caches.match(file)) ?? fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("fetch", (event) => event.respondWith(answer(event.request)));
