// Serves dist/ to this computer only, as any static host would: `node scripts/serve.js [PORT]`.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import path from "node:path";

export const DIST = path.resolve(import.meta.dirname, "../dist");

/** @type {Record<string, string>} */
const TYPES = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
  ".webmanifest": "application/manifest+json",
};

/**
 * Port 0 takes any free port. The site is a flat folder, served under `prefix`.
 * @param {{ folder?: string, prefix?: string, port?: number }} options
 */
export async function serve({ folder = DIST, prefix = "/", port = 0 } = {}) {
  const server = createServer(async (request, response) => {
    const asked = (request.url ?? "").split("?")[0];
    const name = path.basename(asked.slice(prefix.length)) || "index.html";
    const known = asked === prefix || asked === prefix + name;
    const body = known && (await readFile(path.join(folder, name)).catch(() => undefined));
    if (!body) return void response.writeHead(404).end("Not found");
    response.writeHead(200, { "Content-Type": TYPES[path.extname(name)] ?? "text/plain" }).end(body);
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  const address = /** @type {import("node:net").AddressInfo} */ (server.address());
  return {
    url: `http://127.0.0.1:${address.port}${prefix}`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}

if (process.argv[1] === import.meta.filename) {
  const port = Number(process.argv[2] ?? 8080);
  try {
    console.log(`Quartweave is at ${(await serve({ port })).url} (Ctrl-C stops it)`);
  } catch (error) {
    console.error(`Cannot serve on port ${port}: ${error}\nTry another: make run PORT=${port + 1}`);
    process.exitCode = 1;
  }
}
