import { writeFileSync } from "node:fs";
import * as user from "./analyse.js";
import { download, expect, test } from "./site.js";

const { button, figure, reticulations, scores, status } = user;

test("an example gives back the network that it was simulated on", async ({ page }) => {
  await user.searchedExample(page, "Two reticulations", 3);
  await expect(page.getByText("simulated-two-reticulations.tre").first()).toBeVisible();
  await expect(page.getByText("Suggested: h = 2.")).toBeVisible();
  await expect(figure(page).getByRole("heading")).toHaveText("h = 2");
  await expect(reticulations(page)).toHaveText([
    /γ = 0\.(1[5-9]|2[0-5]).*good diamond.*DonorF_littoralis, F_palustris.*RecipientF_alpina/,
    /γ = 0\.(2[5-9]|3[0-5]).*DonorF_glauca.*RecipientF_rosea, F_rubra/,
  ]);
  await reticulations(page).first().getByRole("link", { name: "good diamond" }).click();
  await expect(page).toHaveURL(/#\/learn\/good-diamond/);
});

test("the swordtails have gene flow from X. xiphidium", async ({ page }) => {
  const table = user.realData("xiphophorus/table.csv");
  await page.goto("./");
  await user.openFiles(page, table);
  await expect(page.getByText("24 taxa, 10,626 of 10,626")).toBeVisible();
  await user.search(page, 2);
  await page.locator('[data-h="2"]').click();
  await expect(reticulations(page).filter({ hasText: /(Donor|Recipient)Xxiphidium/ })).toContainText(/γ = 0\.1[678]/);
  await expect(figure(page).locator("svg text", { hasText: /^0\.1[678]/ }).first()).toBeVisible();
  // The other minor edge leaves the lineage below the first hybrid, and the taxa behind it are no clade.
  await expect(reticulations(page).filter({ hasText: "γ = 0.28" })).toContainText("an ancestor of Xbirchmanni_GARC, Xcontinens and 7 more");
});

test("the swordtails' galled network at h = 4 is found", async ({ page }) => {
  const table = user.realData("xiphophorus/table.csv");
  await page.goto("./");
  await user.openFiles(page, table);
  await page.getByRole("combobox", { name: "Networks" }).selectOption("galled");
  await user.search(page, 4);
  expect((await scores(page))[4]).toBeLessThanOrEqual(6265.95);
});

test("the keyboard's focus goes from an example to Run, to Stop and back", async ({ page }) => {
  await user.openExample(page);
  await expect(button(page, "Run")).toBeFocused();
  await user.allowMessages(page, 1);
  await page.keyboard.press("Enter");
  await expect(button(page, "Stop")).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(button(page, "Run")).toBeFocused();
});

test("a network past the suggested h comes with a warning", async ({ page }) => {
  await user.searchedExample(page, "No gene flow");
  await expect(figure(page)).not.toContainText("may fit only noise");
  await page.locator('[data-h="1"]').click();
  await expect(figure(page)).toContainText("past the suggested h = 0");
});

test("a seed gives the command line's networks, on any number of workers", async ({ page }, info) => {
  await user.openExample(page, "Two reticulations");
  await button(page, "Taxa and options").click();
  const table = await download(page, button(page, "Download the CF table"));
  writeFileSync(info.outputPath("table.csv"), table.buffer);
  const words = ["fit", info.outputPath("table.csv"), "--hmax", "3", "--runs", "4", "--seed", "7", "--json"];
  const { fits } = JSON.parse(user.commandLine(...words));
  await page.keyboard.press("Escape");

  for (const workers of [1, 2]) {
    await user.openFiles(page, info.outputPath("table.csv"));
    await user.setMore(page, { "Independent runs": 4, Seed: 7, "Most workers": workers });
    await user.search(page, 3);
    await user.expectFits(page, fits);
  }
});

test("Stop ends the workers and keeps what was found, and Run goes on", async ({ page }) => {
  await user.searchedExample(page);
  const uninterrupted = await scores(page);
  await button(page, "Close").click();

  await user.openExample(page);
  await user.searchHalfway(page);
  await expect(figure(page)).toContainText("so far");
  await button(page, "Stop").click();
  await expect(status(page)).toHaveText("Stopped");
  await expect.poll(() => page.workers().length).toBe(0);
  await expect(page.locator("[data-h]")).toHaveCount(2);

  // Only the 15 steps that are left, the look-ahead, and a comparison and a test at each h.
  await user.allowMessages(page, 22);
  await user.search(page, 2);
  expect(await scores(page)).toEqual(uninterrupted);
});

test("the plot shows each h by pointer and by key", async ({ page }) => {
  await user.searchedExample(page);
  const [tree, network] = await scores(page);
  await page.locator('[data-h="0"]').click();
  await expect(figure(page)).toContainText(`score ${tree.toFixed(2)}`);
  await expect(reticulations(page)).toHaveCount(0);
  await page.locator('[data-h="1"]').hover();
  await expect(page.locator(".readout")).toContainText(`${network.toFixed(2)}, a gain of ${(tree - network).toFixed(2)}`);
  await page.keyboard.press("ArrowRight");
  await expect(page.locator('[data-h="1"]')).toBeFocused();
  await expect(reticulations(page)).toHaveText([/RecipientF_hybrida/]);
});

test("more runs and a higher h do not start again", async ({ page }) => {
  await user.searchedExample(page, "A hybrid species", 1);
  const panel = await user.openSection(page, "Runs and rivals");
  await expect(panel).toContainText("of 10 independent runs");
  // Two steps of each new run, and a comparison and a test at each h.
  await user.allowMessages(page, 24);
  await button(page, "Search 10 more times").click();
  await expect(panel).toContainText("of 20 independent runs");
  await user.done(page);
  // One step of each run, the look-ahead, a comparison and a test.
  await user.allowMessages(page, 23);
  await button(page, "Go on to h = 2").click();
  await expect(page.locator("[data-h]")).toHaveCount(3);
  await user.done(page);
});

test("a wrong setting is pointed out, and nothing starts", async ({ page }) => {
  await user.openExample(page);
  await page.getByLabel("Maximum reticulations").fill("-1");
  await expect(page.getByText("Give a whole number from 0 to 100.")).toBeVisible();
  await button(page, "Run").click();
  await expect(page.getByLabel("Maximum reticulations")).toBeFocused();
  await expect(status(page)).toHaveText("Ready");
});

test("an outgroup below the hybrid is explained, with the best network that allows it", async ({ page }) => {
  await user.openExample(page, "Two reticulations");
  await page.getByRole("combobox", { name: "Outgroup" }).selectOption("F_alba");
  await page.getByRole("combobox", { name: "Outgroup" }).selectOption("F_rosea");
  await button(page, "F_alba ×").click();
  await user.search(page, 2);
  await page.locator('[data-h="2"]').click();
  await expect(figure(page)).toContainText("Not rooted on F_rosea");
  await button(page, "Show the best network that can be rooted there").click();
  await expect(figure(page)).toContainText("worse than the best found");
  await expect(reticulations(page).filter({ hasText: /Recipient.*F_rosea/ })).toHaveCount(0);
});

test("a start with other taxa is mended, with a note", async ({ page }) => {
  await user.openExample(page);
  await user.setMore(page, { "Start from a tree or network": "((F_alba,F_aurea),(F_rosea,F_rubra),(F_remota,stranger));" });
  await button(page, "Use as the start").click();
  await expect(page.getByText("The search starts from your network.")).toBeVisible();
  await user.search(page, 1);
  await expect(figure(page)).toContainText("stranger");
  await expect(await user.openSection(page, "Results and methods")).toContainText("a given starting topology");
});

test("a crashed worker gives a report to copy, and finished results stay", async ({ page, context, faults }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await user.openExample(page);
  await user.searchHalfway(page);
  await page.workers().at(-1).evaluate(() => {
    setTimeout(() => new Uint8Array(Number.MAX_SAFE_INTEGER));
  });
  await expect(page.getByRole("alert")).toContainText(/A worker (ran out of memory|crashed)/);
  await expect(page.locator("[data-h]")).toHaveCount(2);
  await button(page, "Copy the report").click();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(/Quartweave \d.*RangeError.*6 taxa/s);

  await user.allowMessages(page, Infinity);
  await user.search(page, 2);
  await expect(page.getByRole("alert")).toHaveCount(0);
  faults.splice(0, Infinity, ...faults.filter((fault) => !/array/i.test(fault)));
});

test("a search too large for the browser's memory is warned of, with its command", async ({ page }) => {
  await page.addInitScript(() => Object.defineProperty(navigator, "deviceMemory", { value: 0.02 }));
  await user.openExample(page);
  await page.getByRole("combobox", { name: "Outgroup" }).selectOption("F_remota");
  await expect(page.locator("pre")).toContainText("quartweave infer ");
  await page.getByLabel("Maximum reticulations").fill("3");
  await expect(page.getByText("which the browser may not give it")).toBeVisible();
  await expect(page.locator("pre")).toHaveText(
    "quartweave fit simulated-hybrid-species.tre --hmax 3 --runs 10 --seed 1 --outgroup F_remota --out results",
  );
  await user.searchHalfway(page);
  await expect.poll(() => page.workers().length).toBe(1);
});
