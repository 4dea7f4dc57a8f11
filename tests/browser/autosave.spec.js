import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { unzipSync } from "fflate";
import * as user from "./analyse.js";
import { expect, test } from "./site.js";

const { button, pastAnalyses, scores, status } = user;

test("a reload in mid-run loses nothing, and the search goes on", async ({ page }) => {
  await user.openExample(page);
  await user.setMore(page, { Seed: 5 });
  await user.searchHalfway(page);
  // A second tab sees the entry once it is stored.
  const other = await page.context().newPage();
  await expect(async () => {
    await other.goto("./");
    await pastAnalyses(other).getByRole("button", { name: "Open" }).click();
    await expect(other.getByRole("progressbar")).toHaveAttribute("value", String(15 / 37), { timeout: 10_000 });
  }).toPass();
  await other.close();

  await page.reload();
  await expect(status(page)).toHaveText("Stopped");
  await expect(page.getByLabel("Seed")).toHaveValue("5");
  await user.allowMessages(page, 22);
  await user.search(page, 2);
  const found = await scores(page);
  await page.reload();
  await user.done(page);
  expect(await scores(page)).toEqual(found);
});

test("a search with other settings leaves the last among the past analyses", async ({ page }) => {
  await user.searchedExample(page);
  await user.setMore(page, { Seed: 2 });
  await user.search(page, 1);
  await button(page, "Close").click();
  await expect(pastAnalyses(page)).toHaveText([/h up to 1, seed 2;/, /h up to 2, seed 1;/]);
  page.on("dialog", (question) => question.accept());
  await pastAnalyses(page).first().getByRole("button", { name: "Delete" }).click();
  await expect(pastAnalyses(page)).toHaveCount(1);
  await page.reload();
  await pastAnalyses(page).getByRole("button", { name: "Open" }).click();
  await expect(page.locator("[data-h]")).toHaveCount(3);
});

test("two tabs on one analysis each keep their own work", async ({ page, context }) => {
  await user.searchedExample(page, "A hybrid species", 1);
  const other = await context.newPage();
  await other.goto("./");
  await pastAnalyses(other).getByRole("button", { name: "Open" }).click();
  await user.done(other);

  await user.search(page, 2);
  await user.search(other, 3);
  await expect(other.getByText("this tab goes on with a copy")).toBeVisible();
  await Promise.all([page.reload(), other.reload()]);
  await expect(page.locator("[data-h]")).toHaveCount(3);
  await expect(other.locator("[data-h]")).toHaveCount(4);
  await button(page, "Close").click();
  await expect(pastAnalyses(page).filter({ hasText: "(copy)" })).toHaveText([/h up to 3/]);
});

/** Opens what a release stored after a search of simulated genes. It must open for ever. */
async function openStored(page, version) {
  await page.route("**/blank", (route) => route.fulfill({ contentType: "text/html", body: '<link rel="icon" href="icon.svg">' }));
  await page.goto("blank");
  await page.evaluate(async (json) => {
    const stores = JSON.parse(json, (_, value) => {
      if (value?.bigint) return BigInt(value.bigint);
      if (value?.base64) return Uint8Array.from(atob(value.base64), (letter) => letter.charCodeAt(0));
      if (value?.utf8) return new TextEncoder().encode(value.utf8);
      return value?.pairs ? new Map(value.pairs) : value;
    });
    const opening = indexedDB.open("quartweave", 1);
    opening.onupgradeneeded = () => {
      const { data, ...others } = stores;
      for (const [name, value] of Object.entries(others)) opening.result.createObjectStore(name).put(value, stores.entries.id);
      if (data) opening.transaction.objectStore("files").put(data, `${stores.entries.id}/data`);
    };
    await new Promise((resolve) => (opening.onsuccess = resolve));
    opening.result.close();
  }, readFileSync(`tests/saved/storage-${version}.json`, "utf8"));

  await page.goto("./");
  await pastAnalyses(page).getByRole("button", { name: "Open" }).click();
  await expectStored(page);
}

async function expectStored(page) {
  await user.done(page);
  await expect(page.getByLabel("Seed")).toHaveValue("7");
  await expect(page.locator("[data-h]")).toHaveCount(2);
  await expect(user.figure(page).getByRole("heading")).toHaveText("Your network");
  await expect(user.figure(page).locator("svg text", { hasText: "Renamed" })).toBeVisible();
}

for (const version of [1, 2, 3]) {
  test(`what was stored in format ${version} opens whole, and again once it is stored anew`, async ({ page }) => {
    await openStored(page, version);
    await button(page, "Close").click();
    await pastAnalyses(page).getByRole("button", { name: "Open" }).click();
    await expectStored(page);
  });
}

const refusals = {
  forbidden: [
    "does not let the page store anything",
    () => {
      const get = () => {
        throw new DOMException("denied", "SecurityError");
      };
      Object.defineProperties(window, { indexedDB: { get }, sessionStorage: { get } });
    },
  ],
  full: [
    "storage is full",
    () => {
      IDBObjectStore.prototype.put = () => {
        throw new DOMException("no room", "QuotaExceededError");
      };
    },
  ],
};
for (const [state, [message, refuse]] of Object.entries(refusals)) {
  test(`if storage is ${state}, the page says so and still works`, async ({ page }) => {
    await page.addInitScript(refuse);
    await user.searchedExample(page);
    await expect(page.getByText(message)).toBeVisible();
    await expect(user.reticulations(page)).toHaveCount(1);
  });
}

test("a saved analysis reopens, unless a newer version wrote it", async ({ page }) => {
  await user.searchedExample(page);
  const found = await scores(page);
  const { name, buffer } = await user.exported(page, "Save the analysis");
  await button(page, "Close").click();
  await user.openFiles(page, user.textFile(name, buffer), "Done");
  expect(await scores(page)).toEqual(found);
  await user.search(page, 3);
  await page.reload();
  await expect(page.locator("[data-h]")).toHaveCount(4);

  const newer = JSON.stringify({ ...JSON.parse(buffer), version: 999 });
  await user.openFiles(page, user.textFile(name, newer), "Done");
  await expect(page.getByRole("alert")).toContainText("saved by a newer Quartweave");
});

test("the page opens what the command line wrote, and exports the same files", async ({ page }, info) => {
  const [trees, folder] = [info.outputPath("genes.tre"), info.outputPath("results")];
  writeFileSync(trees, "((A,B),(C,D),E);".repeat(6) + "((A,C),(B,D),E);".repeat(3) + "((A,E),(B,C),D);");
  user.commandLine("fit", trees, "--hmax", "1", "--out", folder);
  await page.goto("./");
  await user.openFiles(page, `${folder}/analysis.json`, "Done");
  await expect(page.locator("[data-h]")).toHaveCount(2);

  const zipped = unzipSync((await user.exported(page, "All results")).buffer);
  expect(Object.keys(zipped).sort()).toEqual(readdirSync(folder).sort());
  for (const [name, bytes] of Object.entries(zipped)) {
    expect(Buffer.from(bytes).toString(), name).toBe(readFileSync(`${folder}/${name}`, "utf8"));
  }
});
