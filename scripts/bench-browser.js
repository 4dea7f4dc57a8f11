// Times a scan in Chromium against the command line's: the first of a first visit, and then a second.
//
//     node scripts/bench-browser.js [FILE] [--hmax H] [--networks KIND] [--replicates N] [--tries N]
//     node scripts/bench-browser.js --infer [FILE] [--replicates N] [--tries N]
//     node scripts/bench-browser.js --read FILE...
//
// With --infer, it sets nothing, and times the findings. --workers N tries only that number of workers.
// With --read, it times only the reading of the files, as of a VCF and its map.
// FILE is the swordtail table of QUARTWEAVE_DATA unless given. `make bench-browser` builds what this needs.

import { execFileSync } from "node:child_process";
import { availableParallelism, cpus } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { chromium } from "@playwright/test";
import { browsers } from "./browsers.js";
import { serve } from "./serve.js";
import { usage } from "./usage.js";

/** @typedef {import("@playwright/test").Page} Page */

const BOOTSTRAP_H = 2;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    hmax: { type: "string", default: "5" },
    networks: { type: "string", default: "level-1" },
    replicates: { type: "string", default: "100" },
    tries: { type: "string", default: "5" },
    workers: { type: "string" },
    infer: { type: "boolean" },
    read: { type: "boolean" },
  },
});
const { hmax = "", networks = "", replicates = "" } = values;
const method = values.infer ? ["infer"] : ["fit", "--hmax", hmax, "--networks", networks];
const rounds = Number(values.tries);
const data = process.env.QUARTWEAVE_DATA;
const file = positionals[0] ?? (data && path.join(data, "xiphophorus/table.csv"));
if (!file) {
  console.error("Skipped: give a data file, or set QUARTWEAVE_DATA.");
  process.exit(0);
}

/** Reading included, as on the page below. @param {number} threads @param {string} seed */
function onCommandLine(threads, seed) {
  const start = performance.now();
  const words = [...method, file ?? "", "--seed", seed, "--threads", String(threads), "--json"];
  const printed = execFileSync("target/release/quartweave", words, { encoding: "utf8", stdio: "pipe" });
  /** @type {{ fits: { score: number }[], scores?: number[] }} */
  const { fits, scores } = JSON.parse(printed);
  return { seconds: (performance.now() - start) / 1000, scores: scores ?? fits.map(({ score }) => score) };
}

/**
 * The seconds from an act until the status changes to `ending`. The page times it: polling from
 * here would take a core from the workers.
 * @param {Page} page @param {string} ending @param {() => Promise<unknown>} act
 */
async function timed(page, ending, act) {
  const watch = await page.evaluateHandle((ending) => {
    const status = /** @type {Element} */ (document.querySelector("[role=status]"));
    /** @type {number | undefined} */
    let start;
    const seconds = new Promise((resolve, reject) => {
      new MutationObserver(() => {
        start ??= performance.now();
        if (status.textContent === ending) resolve((performance.now() - start) / 1000);
        else if (!status.textContent?.endsWith("…")) reject(document.querySelector("[role=alert]")?.textContent);
      }).observe(status, { subtree: true, characterData: true, childList: true });
    });
    return { seconds };
  }, ending);
  await act();
  return /** @type {Promise<number>} */ (watch.evaluate(({ seconds }) => seconds));
}

/** A new browser, which has compiled nothing. @param {number} workers */
async function visit(workers) {
  const browser = await chromium.launch({ executablePath: browsers.chromium });
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(site.url);
  if (!values.infer) {
    await page.getByLabel("Maximum reticulations").fill(hmax);
    await page.getByRole("combobox", { name: "Networks" }).selectOption(networks);
  }
  await page.getByText("More settings").click();
  await page.getByLabel("Most workers").fill(String(workers));
  // Chromium's own start goes on for a while.
  await page.waitForTimeout(1000);
  return { browser, page };
}

/** @param {Page} page */
const open = (page) => timed(page, "Ready", () => page.locator("input[type=file]").setInputFiles(file ?? ""));

/** @param {Page} page @param {string} seed */
async function search(page, seed) {
  await page.getByLabel("Seed").fill(seed);
  const seconds = await timed(page, "Done", () => page.locator("form[aria-label=Search] .primary").click());
  const scores = await page.locator("[data-h]").evaluateAll((points) => points.map((point) => Number(point.dataset.score)));
  return { seconds, scores };
}

/** @param {number} workers @returns {Promise<Record<string, number>>} */
async function compare(workers) {
  const native = ["1", "2"].map((seed) => onCommandLine(workers, seed));
  const { browser, page } = await visit(workers);
  const tasks = await page.evaluateHandle(() => {
    /** @type {number[]} */
    const lengths = [];
    const observer = new PerformanceObserver((list) => lengths.push(...list.getEntries().map((task) => task.duration)));
    observer.observe({ type: "longtask" });
    return lengths;
  });
  const before = await usage(browser);
  const reading = await open(page);
  const first = await search(page, "1");
  const after = await usage(browser);
  const second = await search(page, "2");
  const longest = Math.max(0, ...(await tasks.jsonValue()));
  await browser.close();
  if (String([first.scores, second.scores]) !== String(native.map(({ scores }) => scores))) {
    throw new Error("The page and the command line found other scores.");
  }
  const threads = Object.entries(after.seconds).map(([kind, total]) => [`CPU s: ${kind}`, total - (before.seconds[kind] ?? 0)]);
  return {
    "command line, s": native[0].seconds,
    "first scan with reading, s": reading + first.seconds,
    "  against the command line": (reading + first.seconds) / native[0].seconds,
    "second scan, s": second.seconds,
    "  against its command line": second.seconds / native[1].seconds,
    "longest main-thread task (if over 50), ms": longest,
    "the tab's own MB": after.own,
    "its peak MB with Chromium's libraries": after.peak,
    "  before any data": before.peak,
    ...Object.fromEntries(threads.sort()),
  };
}

/** @param {number} workers @returns {Promise<Record<string, number>>} */
async function bootstrap(workers) {
  if (Number(replicates) === 0 || Number(hmax) < BOOTSTRAP_H) return {};
  const { browser, page } = await visit(workers);
  try {
    await open(page);
    await search(page, "1");
    await page.locator(`[data-h="${BOOTSTRAP_H}"]`).click();
    if (await page.getByText("nothing to resample").isVisible()) return {};
    await page.getByLabel("Replicates").fill(replicates);
    return { [`${replicates} replicates at h = ${BOOTSTRAP_H}, s`]: await timed(page, "Done", () => page.keyboard.press("Enter")) };
  } finally {
    await browser.close();
  }
}

async function compareReading() {
  const start = performance.now();
  execFileSync("target/release/quartweave", ["table", ...positionals], { stdio: "ignore" });
  const native = (performance.now() - start) / 1000;
  const { browser, page } = await visit(1);
  const before = await usage(browser);
  const seconds = await timed(page, "Ready", () => page.locator("input[type=file]").setInputFiles(positionals));
  const { peak } = await usage(browser);
  await browser.close();
  console.table({
    "command line, s": native,
    "page, s": seconds,
    "  against the command line": seconds / native,
    "the tab's peak MB with Chromium's libraries": peak,
    "  before any data": before.peak,
  });
}

const site = await serve();
if (values.read) {
  await compareReading();
  process.exit(0);
}
console.log(`${path.basename(file)}, ${method.join(" ")}; ${cpus()[0].model}; medians of ${rounds}, but for the bootstrap`);
const counts = values.workers ? [Number(values.workers)] : [...new Set([1, Math.min(2, availableParallelism()), availableParallelism()])];
/** @type {Record<string, number>[][]} */
const tries = counts.map(() => []);
// In turns, so that a slow spell of the machine falls on all alike.
for (let round = 0; round < rounds; round++) {
  for (const [place, workers] of counts.entries()) tries[place].push(await compare(workers));
}
/** @type {Record<string, Record<string, number>>} */
const table = {};
for (const [place, workers] of counts.entries()) {
  /** @param {string} name */
  const median = (name) => tries[place].map((figures) => figures[name]).sort((a, b) => a - b)[rounds >> 1];
  const medians = Object.fromEntries(Object.keys(tries[place][0]).map((name) => [name, median(name)]));
  for (const [name, value] of Object.entries({ ...medians, ...(await bootstrap(workers)) })) {
    const row = (table[name] ??= {});
    row[`workers: ${workers}`] = Number(value.toPrecision(3));
    if (workers > 1 && counts.includes(1) && name.endsWith(", s")) row[`${workers} against 1`] = Number((row["workers: 1"] / value).toFixed(2));
  }
}
console.table(table);
site.close();
