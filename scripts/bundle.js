// Trunk's last step. It makes one script and one style sheet, names the files by their content,
// and writes the service worker and quartweave.html, the whole app in one file.

import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";
import { gzipSync } from "node:zlib";

const FIRST_SCREEN_LIMIT = 1_000_000;

const stage = process.env.TRUNK_STAGING_DIR ?? "dist";
const isRelease = process.env.TRUNK_PROFILE === "release";

/** @param {string} file */
const text = (file) => readFileSync(file, "utf8");
/** @param {string | Buffer} content */
const sha256 = (content) => createHash("sha256").update(content).digest();
/** @param {string | Buffer} content */
const tag = (content) => sha256(content).toString("hex").slice(0, 12);
/** @param {string | Buffer} content */
const gzip = (content) => gzipSync(content, { level: isRelease ? 6 : 1 });

/** Takes one of trunk's files out of the site. @param {string} name */
function take(name) {
  const content = readFileSync(path.join(stage, name));
  rmSync(path.join(stage, name));
  return content;
}

/** @param {string} name @param {string | Buffer} content */
function put(name, content) {
  writeFileSync(path.join(stage, name), content);
  return name;
}

/**
 * Drops a wasm module's custom sections, which hold its functions' names. Cargo could strip them,
 * but wasm-bindgen needs some.
 * @param {Buffer} module
 */
function withoutNames(module) {
  const kept = [module.subarray(0, 8)];
  // A section is its kind (0 if custom), its length in LEB128, and that many bytes.
  for (let start = 8, end = 9; start < module.length; start = end++) {
    let length = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      length |= (module[end] & 0x7f) << shift;
      more = module[end++] >= 0x80;
    }
    end += length;
    if (module[start] !== 0) kept.push(module.subarray(start, end));
  }
  return Buffer.concat(kept);
}

/** Fills the `<!-- name -->` slots of index.html. @param {Record<string, string>} slots */
const page = (slots) => template.replace(/<!-- (\w+) -->/g, (_, name) => slots[name]);

/** No directive names another host. @param {string} scripts @param {string} styles @param {string} files */
function policy(scripts, styles, files) {
  const directives = [
    "default-src 'none'",
    `script-src ${scripts} 'wasm-unsafe-eval'`,
    `style-src ${styles}`,
    "style-src-attr 'unsafe-inline'",
    "img-src 'self' blob: data:",
    "worker-src 'self' blob:",
    `connect-src ${files}`,
    `manifest-src ${files}`,
    "base-uri 'none'",
    "form-action 'none'",
  ];
  return `<meta http-equiv="Content-Security-Policy" content="${directives.join("; ")}">`;
}

function writeSite() {
  const pageFile = put(`app-${tag(pageModule)}.wasm`, pageModule);
  const workerFile = put(`worker-${tag(workerModule)}.wasm`, workerModule);
  const scriptFile = put(`app-${tag(script)}.js`, script);
  const styleFile = put(`app-${tag(style)}.css`, style);
  const head = `<link rel="icon" href="icon.svg">
    <link rel="manifest" href="manifest.webmanifest">
    <link rel="stylesheet" href="${styleFile}">`;
  const scripts = `<script src="${scriptFile}" data-page="${pageFile}" data-worker="${workerFile}"></script>`;
  put("index.html", page({ policy: policy("'self'", "'self'", "'self'"), head, scripts }));

  const files = readdirSync(stage).sort();
  const version = tag(Buffer.concat(files.map((name) => readFileSync(path.join(stage, name)))));
  const release = { version, files, linked: [pageFile, workerFile, scriptFile, styleFile] };
  put("service-worker.js", `const RELEASE = ${JSON.stringify(release)};\n${text("www/service-worker.js")}`);
}

function checkFirstScreen() {
  const needed = readdirSync(stage).filter((name) => !name.startsWith("worker-"));
  const total = needed.reduce((sum, name) => sum + gzip(readFileSync(path.join(stage, name))).length, 0);
  console.log(`Gzipped, the first screen is ${total} bytes, and the workers' module ${gzip(workerModule).length}.`);
  // Another compiler may make a larger module, which must not keep a user from building the site.
  if (process.env.CI && total >= FIRST_SCREEN_LIMIT) throw new Error(`It must stay under ${FIRST_SCREEN_LIMIT}.`);
}

/** scripts/wasm has the compiler leave the builder's home folder out of the paths that panics name. */
function checkForHome() {
  const home = path.join(homedir(), path.sep);
  const holdsHome = home.length > 1 && [pageModule, workerModule].some((module) => module.includes(home));
  if (process.env.CI && holdsHome) throw new Error(`A module holds paths in ${home}.`);
}

function writeSingleFile() {
  /** @param {string} content */
  const allowed = (content) => `'sha256-${sha256(content).toString("base64")}'`;
  const head = `<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(text("www/icon.svg"))}">
    <style>${style}</style>`;
  const [packedPage, packedWorker] = [pageModule, workerModule].map((module) => gzip(module).toString("base64"));
  const scripts = `<script data-packed data-page="${packedPage}" data-worker="${packedWorker}">${script}</script>`;
  put("quartweave.html", page({ policy: policy(allowed(script), allowed(style), "'none'"), head, scripts }));
}

const template = take("index.html").toString();
const [pageModule, workerModule] = ["page", "worker"].map((part) => {
  const built = take(`quartweave-${part}_bg.wasm`);
  return isRelease ? withoutNames(built) : built;
});
const glue = ["page", "worker"].map((part) => `function ${part}Bindings() {\n${take(`quartweave-${part}.js`)}\nreturn wasm_bindgen;\n}`);
const script = [...glue, text("www/folders.js"), text("www/start.js")].join("\n");
const sheets = new Set(["base.css", "common.css", ...readdirSync("styles").sort()]);
const style = [...sheets].map((name) => text(path.join("styles", name))).join("\n");

writeSite();
if (isRelease) checkFirstScreen();
if (isRelease) checkForHome();
writeSingleFile();
