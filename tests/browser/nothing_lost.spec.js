// Whatever the user does next, no finished result is lost, and none is shown under settings that did not make it.

import * as user from "./analyse.js";
import { expect, expectAccessible, test } from "./site.js";

const { button, figure, openFiles, openSection, pastAnalyses, scores, status, textFile } = user;

const HYBRID = "((F_alba,(F_remota,((F_hybrida,F_aurea))#H1)),(F_rubra,(F_rosea,#H1)));";
const INDIVIDUALS = "(((a1,a2),B),(C,D),E);\n(((a1,B),a2),(C,E),D);\n";

const data = (page) => page.getByRole("region", { name: "Data" });
const tried = (page) => page.getByRole("region", { name: "Networks tried" }).getByRole("listitem");
const drop = (page, file) => page.locator("input[type=file]").setInputFiles(file);
const shownScore = (page) => figure(page).locator(".headline p");

test("a paused test of fit keeps the finished one, and says how many simulations each network has", async ({ page }) => {
  await user.searchedExample(page, "A hybrid species", 1);
  const panel = await openSection(page, "Goodness of fit");
  const counts = panel.getByRole("group", { name: "Goodness of fit by h" }).locator("td:last-child");
  await panel.getByLabel("Simulations").fill("20");
  await button(page, "Test every h").click();
  await expect(counts).toHaveText(["20", "20"]);
  await user.done(page);

  await panel.getByLabel("Simulations").fill("60");
  await user.allowMessages(page, 5);
  await button(page, "Test every h").click();
  await expect(counts).toHaveText(["25", "20"]);
  await button(page, "Pause").click();
  const methods = await openSection(page, "Results and methods");
  await expect(methods).toContainText(/25.*20/);
  await expect(methods).not.toContainText("60");
});

test("cross-validation is kept or goes on when it is pressed again, and says which h it covers", async ({ page }) => {
  await user.searchedExample(page, "A hybrid species", 1);
  const panel = await openSection(page, "Cross-validation");
  await user.allowMessages(page, 3);
  await button(page, "Cross-validate").click();
  await expect(panel).toContainText("from 3 folds");
  await button(page, "Pause").click();
  await user.allowMessages(page, 2);
  await button(page, "Cross-validate").click();
  await expect(panel).toContainText("from 5 folds");
  await user.done(page);
  await button(page, "Cross-validate").click();
  await user.done(page);
  await expect(panel).toContainText("from 5 folds");

  await user.allowMessages(page, Infinity);
  await panel.getByLabel("Folds").fill("2");
  await button(page, "Cross-validate").click();
  await expect(panel).toContainText("from 2 folds");
  await user.done(page);
  await button(page, "Use those").click();
  await expect(panel).toContainText("from 5 folds");
  await user.search(page, 3);
  await expect(panel).toContainText("covers h ≤ 1 only");
  await expect(user.answer(page)).toContainText("covers h ≤ 1 only");
});

test("a network with more reticulations than the bootstrap has no support, and is told why", async ({ page }) => {
  await user.searchedExample(page, "A hybrid species", 1);
  await (await openSection(page, "Bootstrap")).getByLabel("Replicates").fill("3");
  await button(page, "Bootstrap h = 1").click();
  await expect(user.reticulations(page)).toContainText(["Bootstrap"]);
  await user.done(page);
  await user.pasteNetwork(page, "(((F_alba,#H2),(F_aurea,(F_hybrida)#H1)),((F_rubra)#H2,(F_rosea,#H1)),F_remota);");
  await expect(user.reticulations(page)).toHaveCount(2);
  const card = page.getByRole("region", { name: "Reticulations" });
  await expect(card).toContainText("searched only to h = 1");
  await expect(card).not.toContainText("%");
});

test("Back to the best leads to the h where the user was", async ({ page }) => {
  await user.searchedExample(page);
  await page.locator('[data-h="2"]').click();
  await user.pasteNetwork(page, "((F_alba,F_rubra),(F_aurea,F_hybrida),(F_rosea,F_remota));");
  await button(page, "Back to the best").click();
  await expect(figure(page).getByRole("heading")).toHaveText("h = 2");
});

test("a setting that carries over to the next data stays in sight", async ({ page }) => {
  await user.openExample(page);
  await user.setMore(page, { "Correlation of inheritance": 1 });
  await page.getByText("More settings").click();
  await openFiles(page, textFile("genes.tre", INDIVIDUALS));
  await expect(data(page)).toContainText("genes.tre");
  await expect(page.getByRole("form", { name: "Search" }).getByText("ρ = 1", { exact: true })).toBeVisible();
});

test("two networks of one shape on different taxa are two entries", async ({ page }) => {
  await user.searchedExample(page, "A hybrid species", 0);
  await user.pasteNetwork(page, "((F_alba,F_aurea),(F_hybrida,F_remota));");
  await expect(tried(page)).toHaveCount(1);
  await user.pasteNetwork(page, "((F_alba,F_aurea),(F_rosea,F_rubra));");
  await expect(tried(page)).toHaveCount(2);
});

const changes = {
  ρ: (page) => user.setMore(page, { "Correlation of inheritance": 0.9, Seed: 1 }),
  "the sample": async (page) => {
    await button(page, "Taxa and options").click();
    await page.getByLabel("Random sample").fill("9");
    await button(page, "Apply").click();
    await expect(data(page)).toContainText("9 of 15");
  },
};
for (const [what, change] of Object.entries(changes)) {
  test(`a network gets the right score if ${what} changes while it is being fitted`, async ({ page }) => {
    const network = textFile("own.net", HYBRID);
    await user.openExample(page);
    await change(page);
    await openFiles(page, network);
    const right = await shownScore(page).textContent();
    await button(page, "Close").click();

    await user.openExample(page);
    await openFiles(page, network);
    await expect(shownScore(page)).toContainText("score");
    await expect(shownScore(page)).not.toHaveText(right);
    await button(page, "Close").click();

    await user.openExample(page);
    const release = await user.holdJobs(page);
    await openFiles(page, network);
    await expect.poll(() => page.evaluate(() => window.held.length)).toBe(1);
    await change(page);
    await release();
    await expect(shownScore(page)).toHaveText(right);
  });
}

test("a search that is held to an outgroup goes on after the figure is rooted elsewhere", async ({ page }) => {
  await user.openExample(page, "When cycles overlap");
  await page.getByRole("combobox", { name: "Outgroup" }).selectOption("F_remota");
  await user.setMore(page, { "Independent runs": 3 });
  await page.getByLabel("Keep to networks that can be rooted").check();
  await user.search(page, 3);
  await user.rootOn(page, "F_alba");
  await expect(page.getByLabel("Keep to networks that can be rooted on F_remota")).toBeChecked();
  await expect(page.getByText("Run begins a new search")).toHaveCount(0);
  await button(page, "Go on among galled networks").click();
  await expect(page.getByText("Suggested: h = 2.")).toBeVisible();
  await user.done(page);
  await expect(await openSection(page, "Results and methods")).toContainText("F_remota");
  await button(page, "Close").click();
  await expect(pastAnalyses(page)).toHaveCount(1);
});

test("a past analysis opens with its own settings", async ({ page }) => {
  await user.searchedExample(page, "A hybrid species", 1);
  await user.setMore(page, { "Correlation of inheritance": 0.5 });
  await user.search(page, 2);
  await button(page, "Close").click();
  await pastAnalyses(page).filter({ hasNotText: "ρ" }).getByRole("button", { name: "Open" }).click();
  await expect(page.locator("[data-h]")).toHaveCount(2);
  await expect(page.getByLabel("Correlation of inheritance")).toHaveValue("0");
  await expect(page.getByLabel("Maximum reticulations")).toHaveValue("1");
});

test("past analyses are in sight on a small laptop, differ in their lines, and follow other tabs", async ({ page, context }) => {
  await page.setViewportSize({ width: 1280, height: 800 });
  const other = await context.newPage();
  await other.goto("./");
  await expect(status(other)).toHaveText("Waiting for data");
  await user.openExample(page);
  await user.run(page);
  await user.search(page, 1);
  await expect(pastAnalyses(other)).toHaveText([/h up to 1, seed 1;/, /automatic, seed 1, 1 finding;/]);
  await page.evaluate(() => scrollTo(0, 0));
  await expect(page.getByText("Past analyses (2)")).toBeInViewport();
  await button(page, "Close").click();
  await expect(pastAnalyses(page).last()).toBeInViewport({ ratio: 1 });
  await expect(page.getByText("Safari clears them after seven days")).toBeVisible();
});

test("the browser is asked to keep the storage, once there are results in it", async ({ page }) => {
  await page.addInitScript(() => (StorageManager.prototype.persist = async () => (window.asked = (window.asked ?? 0) + 1)));
  await user.searchedExample(page);
  await expect.poll(() => page.evaluate(() => window.asked)).toBe(1);
});

test("a name that a second tab has given stays", async ({ page, context }) => {
  await user.searchedExample(page, "A hybrid species", 1);
  const other = await context.newPage();
  await other.goto("./");
  other.once("dialog", (question) => question.accept("For the paper"));
  await pastAnalyses(other).getByRole("button", { name: "Rename" }).click();
  await expect(pastAnalyses(other)).toContainText(["For the paper"]);

  await page.locator('[data-h="0"]').click();
  await expect(data(page)).toContainText("For the paper");
  await page.locator('[data-h="1"]').click();
  await button(page, "Close").click();
  await expect(pastAnalyses(page)).toHaveText([/^For the paper/]);
});

for (const order of [["vcf.gz", "popmap"], ["popmap", "vcf.gz"]]) {
  test(`ipyrad's ${order.join(" and then its ")} give 37 species`, async ({ page }) => {
    const [first, second] = order.map((ending) => user.realData(`vcf/ipyrad.${ending}`));
    await user.openExample(page);
    await page.getByLabel("Maximum reticulations").fill("1");
    await drop(page, first);
    await expect(page.getByRole("group", { name: "Waiting files" })).toContainText(`ipyrad.${order[0]}`);
    await expect(data(page)).toContainText("6 taxa");
    await drop(page, second);
    await expect(data(page)).toContainText("37 taxa");
    await expect(page.getByRole("group", { name: "Waiting files" })).toHaveCount(0);
  });
}

test("files that cannot be counted are kept, so that the options can mend that", async ({ page }) => {
  await page.goto("./");
  await drop(page, [textFile("genes.tre", INDIVIDUALS), textFile("map.csv", "a1,A\na2,A\nB,A\nC,A\n")]);
  await expect(page.getByRole("alert")).toContainText("at least 4 taxa");
  await expectAccessible(page);
  await button(page, "Taxa and options").click();
  await page.getByLabel("Species of C").fill("C");
  await expectAccessible(page);
  await button(page, "Apply").click();
  await expect(page.locator(".taxa li")).toHaveText(["A", "C", "D", "E"]);
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("a corrected map replaces the first, and a file can be removed", async ({ page }) => {
  const taxa = page.locator(".taxa li");
  await page.goto("./");
  await drop(page, textFile("map.csv", "individual,species\na1,Aa\na2,Aa\n"));
  await expect(data(page)).toContainText("waits for its data");
  await drop(page, textFile("genes.tre", INDIVIDUALS));
  await expect(taxa.first()).toHaveText("Aa");
  await drop(page, textFile("map.csv", "individual,species\na1,Ab\na2,Ab\n"));
  await expect(taxa.first()).toHaveText("Ab");
  await drop(page, textFile("corrected.csv", "individual,species\na1,Ac\na2,Ac\n"));
  await expect(taxa.first()).toHaveText("Ac");
  await expect(page.getByRole("alert")).toContainText("takes the place of map.csv");
  await button(page, "Taxa and options").click();
  await button(page, "Remove corrected.csv").click();
  await button(page, "Apply").click();
  await expect(taxa).toHaveText(["B", "C", "D", "E", "a1", "a2"]);
});

test("a search goes on when a word is pasted or a network is dropped", async ({ page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await user.openExample(page);
  await page.getByLabel("Maximum reticulations").fill("3");
  const release = await user.holdJobs(page);
  await button(page, "Run").click();
  await expect(status(page)).toHaveText("Searching…");
  await page.evaluate(() => navigator.clipboard.writeText("swordtail"));
  await page.keyboard.press("ControlOrMeta+V");
  await expect(page.getByRole("alert")).toContainText("pasted text");
  await expect(status(page)).toHaveText("Searching…");
  await drop(page, textFile("own.net", HYBRID));
  await expect(page.getByRole("alert")).toHaveCount(0);
  await expect(status(page)).toHaveText("Searching…");
  await release();
  await user.done(page);
  await expect(page.locator("[data-h]")).toHaveCount(4);
  await expect(tried(page)).toHaveCount(1);
});

test("when storage is full Close asks, and once there is room it saves", async ({ page }) => {
  await page.addInitScript(() => {
    const put = IDBObjectStore.prototype.put;
    IDBObjectStore.prototype.put = function (...record) {
      if (window.isFull) throw new DOMException("no room", "QuotaExceededError");
      return put.apply(this, record);
    };
  });
  await user.openExample(page);
  await page.evaluate(() => (window.isFull = true));
  await user.search(page, 2);
  const found = await scores(page);
  await expect(page.getByText("storage is full")).toBeVisible();
  const [question] = await Promise.all([page.waitForEvent("dialog"), button(page, "Close").dispatchEvent("click")]);
  expect(question.message()).toContain("loses your latest work");
  await question.dismiss();
  expect(await scores(page)).toEqual(found);

  await page.evaluate(() => (window.isFull = false));
  await button(page, "Close").click();
  await expect(page.getByText("storage is full")).toHaveCount(0);
  await pastAnalyses(page).getByRole("button", { name: "Open" }).click();
  await expect.poll(() => scores(page)).toEqual(found);
});

test("a stored analysis opens from its counted data, whatever its files would now give", async ({ page }) => {
  await user.searchedExample(page, "A hybrid species", 1);
  const found = await scores(page);
  await page.evaluate(async () => {
    const opening = indexedDB.open("quartweave");
    await new Promise((resolve) => (opening.onsuccess = resolve));
    const transaction = opening.result.transaction("files", "readwrite");
    transaction.objectStore("files").put([["genes.tre", new Uint8Array(1)]], sessionStorage.getItem("quartweave-open"));
    await new Promise((resolve) => (transaction.oncomplete = resolve));
    opening.result.close();
  });
  await page.reload();
  await expect.poll(() => scores(page)).toEqual(found);
});
