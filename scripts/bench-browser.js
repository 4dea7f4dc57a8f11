// Times a scan in Chromium against the command line's, and the longest task on the page's main thread.
//
//     node scripts/bench-browser.js [FILE] [--hmax H] [--replicates N]
//
// FILE is the swordtail table of QUARTWEAVE_DATA unless given. `make bench-browser` builds what this needs.

import { execFileSync } from "node:child_process";
import { availableParallelism, cpus } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { chromium } from "@playwright/test";
import { browsers } from "./browsers.js";
import { serve } from "./serve.js";

/** @typedef {import("@playwright/test").Page} Page */

const BOOTSTRAP_H = 2;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { hmax: { type: "string", default: "5" }, replicates: { type: "string", default: "100" } },
});
const { hmax = "", replicates = "" } = values;
const data = process.env.QUARTWEAVE_DATA;
const file = positionals[0] ?? (data && path.join(data, "xiphophorus/table.csv"));
if (!file) {
  console.error("Skipped: give a data file, or set QUARTWEAVE_DATA.");
  process.exit(0);
}

/** Reading included, as on the page below. @param {number} threads */
function onCommandLine(threads) {
  const start = performance.now();
  const words = ["fit", file ?? "", "--hmax", hmax, "--threads", String(threads), "--json"];
  const printed = execFileSync("target/release/quartweave", words, { encoding: "utf8", stdio: "pipe" });
  /** @type {{ score: number }[]} */
  const fits = JSON.parse(printed).fits;
  return { seconds: (performance.now() - start) / 1000, scores: fits.map(({ score }) => score) };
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

/** @param {Page} page @param {number} workers */
async function inBrowser(page, workers) {
  await page.goto(site.url);
  await page.getByLabel("Maximum reticulations").fill(hmax);
  await page.getByText("More settings").click();
  await page.getByLabel("Most workers").fill(String(workers));
  const run = page.locator("form[aria-label=Search] .primary");
  const tasks = await page.evaluateHandle(() => {
    /** @type {number[]} */
    const lengths = [];
    const observer = new PerformanceObserver((list) => lengths.push(...list.getEntries().map((task) => task.duration)));
    observer.observe({ type: "longtask" });
    return lengths;
  });
  const reading = await timed(page, "Ready", () => page.locator("input[type=file]").setInputFiles(file ?? ""));
  const scanning = await timed(page, "Done", () => run.click());
  await page.locator(".misfit").waitFor();
  const scores = await page.locator("[data-h]").evaluateAll((points) => points.map((point) => Number(point.dataset.score)));
  return { seconds: reading + scanning, scores, longest: Math.max(0, ...(await tasks.jsonValue())) };
}

/** @param {Page} page */
async function bootstrap(page) {
  await page.locator(`[data-h="${BOOTSTRAP_H}"]`).click();
  await page.getByRole("tab", { name: "Bootstrap" }).click();
  if (await page.getByText("nothing to resample").isVisible()) return;
  await page.getByLabel("Replicates").fill(replicates);
  const seconds = await timed(page, "Done", () => page.keyboard.press("Enter"));
  console.log(`${replicates} bootstrap replicates at h = ${BOOTSTRAP_H}: ${seconds.toFixed(1)} s`);
}

const site = await serve();
const browser = await chromium.launch({ executablePath: browsers.chromium });
console.log(`${path.basename(file)}, h = 0 to ${hmax}; Chromium ${browser.version()}; ${cpus()[0].model}`);
const counts = [...new Set([1, Math.min(2, availableParallelism()), availableParallelism()])];
/** @type {number | undefined} */
let withOne;
for (const workers of counts) {
  const native = onCommandLine(workers);
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  const { seconds, scores, longest } = await inBrowser(page, workers);
  withOne ??= seconds;
  const figures = [
    `Chromium ${seconds.toFixed(2)} s`,
    `command line ${native.seconds.toFixed(2)} s`,
    `ratio ${(seconds / native.seconds).toFixed(2)}`,
    `${(withOne / seconds).toFixed(2)} times one worker's speed`,
    // Chromium reports no shorter task.
    `longest main-thread task ${longest ? `${longest} ms` : "under 50 ms"}`,
    String(scores) === String(native.scores) ? "same scores" : "OTHER SCORES",
  ];
  console.log(`Workers and threads: ${workers}; ${figures.join("; ")}`);
  if (workers === counts.at(-1) && Number(replicates) > 0 && Number(hmax) >= BOOTSTRAP_H) await bootstrap(page);
  await page.close();
}
await browser.close();
site.close();
