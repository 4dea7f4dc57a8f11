// The steps of an analysis, as a user takes them.

import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { download, expect, test } from "./site.js";

const SEARCH = { timeout: 540_000 };

export const status = (page) => page.getByRole("status");
export const button = (page, name) => page.getByRole("button", { name });
export const figure = (page) => page.getByRole("region", { name: "Network", exact: true });
export const answer = (page) => page.getByRole("region", { name: "Answer" });
export const findings = (page) => page.locator("[data-finding]");
export const reticulations = (page) => page.getByRole("region", { name: "Reticulations" }).getByRole("listitem");
export const pastAnalyses = (page) => page.getByRole("list", { name: "Past analyses" }).getByRole("listitem");
export const textFile = (name, text) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });

/** A file of real data. The test is skipped without them. */
export function realData(file) {
  test.skip(!process.env.QUARTWEAVE_DATA, "QUARTWEAVE_DATA is not set");
  return path.join(process.env.QUARTWEAVE_DATA, file);
}

/** `make test` names the program that its Rust tests built, since `cargo run` would compile it again without their features. */
export function commandLine(...words) {
  const built = process.env.QUARTWEAVE_PROGRAM;
  const [program, ...first] = built ? [built] : ["cargo", "run", "--quiet", "--bin", "quartweave", "--"];
  return execFileSync(program, [...first, ...words], { encoding: "utf8", stdio: "pipe", maxBuffer: 1e9 });
}

export async function openExample(page, title = "A hybrid species", address = "./") {
  await page.goto(address);
  await button(page, title).click();
  await expect(status(page)).toHaveText("Ready");
}

export async function openFiles(page, files, ending = "Ready") {
  await page.locator("input[type=file]").setInputFiles(files);
  await expect(status(page)).toHaveText(ending);
}

export async function setMore(page, settings) {
  if (await page.getByLabel("Seed").isHidden()) await page.getByText("More settings").click();
  for (const [label, value] of Object.entries(settings)) await page.getByLabel(label).fill(String(value));
}

export const done = (page) => expect(status(page)).toHaveText("Done", SEARCH);

export async function search(page, hmax) {
  await page.getByLabel("Maximum reticulations").fill(String(hmax));
  await button(page, "Run").click();
  await done(page);
  await expect(page.locator("[data-h]")).toHaveCount(hmax + 1);
}

/** The page with an example that has been searched. */
export async function searchedExample(page, title = "A hybrid species", hmax = 2) {
  await openExample(page, title);
  await search(page, hmax);
}

export const scores = (page) =>
  page.locator("[data-h]").evaluateAll((points) => points.map((point) => Number(point.dataset.score)));

const TABS = {
  "How sure is it?": ["Bootstrap", "Runs and rivals", "Cross-validation"],
  "Does it fit?": ["Fit to the data", "Goodness of fit"],
  "What if…?": ["Is it a hybrid?", "Try your own", "Other directions"],
  "Write it up": ["Results and methods"],
};

/** Opens a section under the figure, in whichever tab it is. */
export async function openSection(page, name) {
  await page.getByRole("tab", { name: Object.keys(TABS).find((tab) => TABS[tab].includes(name)) }).click();
  const [panel, summary] = [page.getByRole("tabpanel"), page.getByRole("tabpanel").locator("summary", { hasText: name })];
  if (!(await summary.evaluate((summary) => summary.parentElement.open))) await summary.click();
  return panel.getByRole("region", { name, exact: true });
}

/** Runs with the settings as they are. */
export async function run(page) {
  await button(page, "Run").click();
  await expect(answer(page)).toBeVisible(SEARCH);
  await done(page);
}

export async function rootOn(page, name) {
  await figure(page).locator(`[data-taxon="${name}"]`).click();
  await button(page, "Root here").click();
}

/** A file of genes that are simulated on clades of six taxa. Every `spacing`th of them, from the first, has a hybrid. */
export function genesOfClades(clades, info, spacing = clades) {
  const plain = "(((X1,X2):1,X3):1,((X4,X5):1,X6):1)";
  const withHybrid = "((X1,(X2,(XHybrid)#HX:0.5::0.6):1):1,((X3,(X4,#HX:0.5::0.4):1):1,X5):1)";
  const join = (parts) => {
    const half = Math.ceil(parts.length / 2);
    return parts.length === 1 ? parts[0] : `(${join(parts.slice(0, half))}:1,${join(parts.slice(half))}:1)`;
  };
  const clade = (_, place) => (place % spacing ? plain : withHybrid).replaceAll("#HX", `#H${place}`).replaceAll("X", `c${place}_`);
  const [truth, genes] = [info.outputPath("truth.net"), info.outputPath("genes.tre")];
  writeFileSync(truth, `${join(Array.from({ length: clades }, clade))};`);
  writeFileSync(genes, commandLine("simulate", truth, "--genes", "400"));
  return genes;
}

/** The page has exactly the scores and the Newick of the command line's fits. */
export async function expectFits(page, fits) {
  expect(await scores(page)).toEqual(fits.map(({ score }) => score));
  const panel = await openSection(page, "Try your own");
  for (const { h, newick } of fits) {
    await page.locator(`[data-h="${h}"]`).click();
    await expect(panel.locator("pre")).toHaveText(newick);
  }
}

export async function exportButton(page, name) {
  const wanted = figure(page).getByRole("button", { name });
  if (await wanted.isHidden()) await figure(page).getByText("Export", { exact: true }).click();
  return wanted;
}

/** Picks an edge of the figure without a pointer, in whichever bar is open. */
export async function pickFromList(page, name, action) {
  await figure(page).getByLabel("Edge", { exact: true }).selectOption({ label: name });
  await figure(page).getByRole("button", { name: action, exact: true }).press("Enter");
}

export const exported = async (page, name) => download(page, await exportButton(page, name));

/**
 * Lets the page send its workers only so many messages, and holds back the rest, so that a test
 * can catch a task in the middle however fast the machine is. A reload undoes it.
 */
export function allowMessages(page, count) {
  return page.evaluate((count) => {
    window.post ??= Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
      const isJob = Array.isArray(message) && message.length === 1;
      if (!isJob || count-- > 0) window.post.call(this, message);
    };
  }, count);
}

/** Keeps back every job from now on. The function that it returns sends them, and lets all later ones through. */
export async function holdJobs(page) {
  await page.evaluate(() => {
    window.post ??= Worker.prototype.postMessage;
    window.held = [];
    Worker.prototype.postMessage = function (message) {
      if (Array.isArray(message) && message.length === 1) window.held.push([this, message]);
      else window.post.call(this, message);
    };
  });
  return () =>
    page.evaluate(() => {
      Worker.prototype.postMessage = window.post;
      for (const [worker, message] of window.held) worker.postMessage(message);
    });
}

export async function pasteNetwork(page, newick) {
  await (await openSection(page, "Try your own")).getByLabel("A tree or network").fill(newick);
  await button(page, "Fit it").click();
}

/** Begins a search up to h = 2 that gets no further than the middle of h = 1. */
export async function searchHalfway(page) {
  await page.getByLabel("Maximum reticulations").fill("2");
  await allowMessages(page, 15);
  await button(page, "Run").click();
  await expect(page.getByText("At h = 1, 5 of 10 runs have ended.")).toBeVisible();
}
