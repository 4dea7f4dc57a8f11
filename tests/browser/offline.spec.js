import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { DIST, serve } from "../../scripts/serve.js";
import * as user from "./analyse.js";
import { expect, test } from "./site.js";

const isKeptOffline = (page) => expect.poll(() => page.evaluate(() => !!navigator.serviceWorker.controller)).toBe(true);

/** Resolves once the browser has installed the release that is on the server, or given it up. */
const lookForUpdate = (page) =>
  page.evaluate(async () => {
    const registration = await (await navigator.serviceWorker.ready).update();
    const worker = registration.installing ?? registration.waiting;
    while (worker && !["activated", "redundant"].includes(worker.state)) {
      await new Promise((changed) => worker.addEventListener("statechange", changed));
    }
  });

test("after one visit the site works with no network, and can be installed", async ({ page, context }) => {
  const site = await serve();
  await page.goto(site.url);
  await isKeptOffline(page);
  const browser = await context.newCDPSession(page);
  const { errors, data } = await browser.send("Page.getAppManifest");
  const { installabilityErrors } = await browser.send("Page.getInstallabilityErrors");
  expect(installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito")).toEqual([]);
  expect([errors, JSON.parse(data).display]).toEqual([[], "standalone"]);
  site.close();

  await user.openExample(await context.newPage(), "A hybrid species", `${site.url}#/`);
  await user.search(context.pages()[1], 1);
});

test("an update takes effect whole, or not at all", async ({ page }, info) => {
  const folder = info.outputPath("site");
  cpSync(DIST, folder, { recursive: true });
  const site = await serve({ folder });
  await page.goto(site.url);
  await isKeptOffline(page);

  // A release with another style sheet, which is the last file to reach the server.
  const sheet = readdirSync(folder).find((name) => name.endsWith(".css"));
  const next = readFileSync(path.join(folder, sheet)) + "body { order: 2 }";
  rmSync(path.join(folder, sheet));
  for (const file of ["index.html", "service-worker.js"].map((name) => path.join(folder, name))) {
    writeFileSync(file, readFileSync(file, "utf8").replaceAll(sheet, "next.css").replace('"version":"', "$&next"));
  }
  const expectRelease = async (order) => {
    await lookForUpdate(page);
    await page.reload();
    await expect(user.status(page)).toHaveText("Waiting for data");
    await expect(page.locator("body")).toHaveCSS("margin", "0px");
    await expect(page.locator("body")).toHaveCSS("order", order, { timeout: 1000 });
  };
  await expectRelease("0");
  writeFileSync(path.join(folder, "next.css"), next);
  // The browser may still be giving up an attempt of its own.
  await expect(() => expectRelease("2")).toPass();
  site.close();
});

test("the offline copy outlasts a refusal by the host", async ({ page, context, faults }) => {
  await page.goto("./");
  await isKeptOffline(page);
  for (const status of [403, 429]) {
    let asked = 0;
    await context.route((url) => url.pathname.endsWith("/quartweave/"), (route) => (asked++, route.fulfill({ status, body: "Not now" })));
    await page.reload();
    await expect(page.getByRole("status")).toHaveText("Waiting for data");
    expect([asked, await page.evaluate(async () => (await caches.keys()).length)]).toEqual([1, 1]);
    await context.unrouteAll();
  }
  faults.splice(0, Infinity, ...faults.filter((fault) => !/403|429/.test(fault)));
});

test("the service worker steps aside when its address serves another site", async ({ page, faults }, info) => {
  const folder = info.outputPath("site");
  cpSync(DIST, folder, { recursive: true });
  const site = await serve({ folder });
  await page.goto(site.url);
  await isKeptOffline(page);
  for (const name of readdirSync(folder)) rmSync(path.join(folder, name));
  writeFileSync(path.join(folder, "index.html"), "<title>Notes</title><h1>Another site</h1>");
  await page.reload();
  await expect(page.getByRole("heading")).toHaveText("Another site");
  const left = async () => [(await navigator.serviceWorker.getRegistrations()).length, (await caches.keys()).length];
  expect(await page.evaluate(left)).toEqual([0, 0]);
  site.close();
  faults.splice(0, Infinity, ...faults.filter((fault) => !fault.includes("404")));
});

test("quartweave.html works by itself from disk, workers and storage included", async ({ page, context }, info) => {
  const alone = info.outputPath("quartweave.html");
  cpSync(path.join(DIST, "quartweave.html"), alone);
  await context.setOffline(true);
  await user.openExample(page, "A hybrid species", pathToFileURL(alone).href);
  await user.search(page, 2);
  await page.reload();
  await expect(user.reticulations(page)).toHaveText([/RecipientF_hybrida/]);
});

test("the first screen needs no worker, and a worker's module that failed to load is asked for again", async ({ page, faults }) => {
  await page.addInitScript(() => delete Navigator.prototype.serviceWorker);
  await page.route("**/worker-*.wasm", (route) => route.fulfill({ status: 503 }));
  await page.goto("./");
  await user.button(page, "A hybrid species").click();
  await expect(page.getByRole("alert")).toContainText("could not be loaded");
  await page.unrouteAll();
  await user.button(page, "A hybrid species").click();
  await expect(user.status(page)).toHaveText("Ready");
  faults.splice(0, Infinity, ...faults.filter((fault) => !fault.includes("503")));
});

test("the page may not contact another origin", async ({ page, faults }) => {
  const other = await serve();
  await page.goto("./");
  const reach = (url) => fetch(url, { mode: "no-cors" }).then(() => "reached", () => "blocked");
  expect([await page.evaluate(reach, "./"), await page.evaluate(reach, other.url)]).toEqual(["reached", "blocked"]);
  other.close();
  await expect.poll(() => faults.join()).toContain("Content Security Policy");
  faults.splice(0, Infinity, ...faults.filter((fault) => !fault.includes(other.url)));
});
