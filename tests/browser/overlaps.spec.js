import { writeFileSync } from "node:fs";
import * as user from "./analyse.js";
import { expect, expectAccessible, test } from "./site.js";

const { button, figure, reticulations, scores, status } = user;

// The cycles into A and into B share a path, so that one of the two arrows is drawn as an arc.
const OVERLAPPING = `(((((A:1)#H1:0.3::0.65,(((B1:1,B2:1):0.6)#H2:0.3::0.7,G:1):0.9):0.8,C:1):0.9,
  (((D:1,#H1:0.3::0.35):0.8,I:1):0.8,((E:1,#H2:0.3::0.3):0.8,J:1):0.8):0.9):1,F:1);`;
const STACKED = "(F,(((A,#H1:::0.3),C),((((B1,B2))#H1:::0.7)#H2:::0.6,G)),((D,I),((E,#H2:::0.4),J)));";

const networks = (page) => page.getByRole("combobox", { name: "Networks" });
const warning = (page) => user.answer(page).getByText("is not to be trusted");

/** Opens genes that were simulated on the overlapping network, and returns their file. */
async function openGenes(page, info) {
  const [truth, genes] = [info.outputPath("truth.net"), info.outputPath("genes.tre")];
  writeFileSync(truth, OVERLAPPING);
  writeFileSync(genes, user.commandLine("simulate", truth, "--genes", "1000"));
  await page.goto("./");
  await user.openFiles(page, genes);
  await user.setMore(page, { "Independent runs": 3 });
  return genes;
}

async function fitOwn(page, newick) {
  const panel = await user.openSection(page, "Try your own");
  await panel.getByLabel("A tree or network").fill(newick);
  await button(page, "Fit it").click();
  await expect(figure(page).getByRole("heading")).toHaveText("Your network");
}

for (const rho of [0, 0.4]) {
  test(`a galled scan at ρ = ${rho} gives the command line's networks`, async ({ page }, info) => {
    const genes = await openGenes(page, info);
    const words = ["--networks", "galled", "--rho", String(rho), "--hmax", "3", "--runs", "3", "--seed", "7"];
    const { fits } = JSON.parse(user.commandLine("fit", genes, ...words, "--json"));
    await networks(page).selectOption("galled");
    await user.setMore(page, { Seed: 7, "Correlation of inheritance": rho });
    await user.search(page, 3);
    await user.expectFits(page, fits);
    await expect(await user.openSection(page, "Results and methods")).toContainText(new RegExp(`Galled species networks.*ρ = ${rho}\\b`));
    await fitOwn(page, fits[2].newick);
    await expect(figure(page)).toContainText("as good as the best found at h = 2");
  });
}

test("the look-ahead leads on to galled networks, and both scans are kept", async ({ page }, info) => {
  await openGenes(page, info);
  await user.search(page, 4);
  const level1 = await scores(page);
  await expect(warning(page)).toBeVisible();
  await expect(page.locator(".curve-key")).toHaveCount(0);
  await expectAccessible(page);

  // Only the galled steps: three runs at h = 2, 3 and 4, and a comparison and a test at each h.
  await user.allowMessages(page, 19);
  await button(page, "Go on among galled networks").click();
  await expect(networks(page)).toHaveValue("galled");
  await user.done(page);
  const galled = await scores(page);
  expect(galled).toHaveLength(5);
  expect(galled[2]).toBeLessThan(level1[4]);
  await expect(warning(page)).toHaveCount(0);
  await expect(page.locator(".curve-key span")).toHaveText(["galled", "level-1"]);
  await expect(page.locator(".readout")).toContainText(`Level-1: ${level1[2].toFixed(2)}`);
  await expect(reticulations(page)).toHaveText([/RecipientAOverlapsthe one into B1, B2/, /RecipientB1, B2Overlapsthe one into A/]);
  await expectAccessible(page);

  for (const [kind, expected] of [["level-1", level1], ["galled", galled]]) {
    await networks(page).selectOption(kind);
    await expect.poll(() => scores(page)).toEqual(expected);
    await expect(status(page)).toHaveText("Done");
  }
  await expect(async () => {
    await page.reload();
    await expect(page.locator(".curve-key")).toBeVisible({ timeout: 10_000 });
  }).toPass();
  expect(await scores(page)).toEqual(galled);
  await networks(page).selectOption("level-1");
  await expect(warning(page)).toBeVisible();
  await button(page, "Close").click();
  await expect(user.pastAnalyses(page)).toHaveCount(1);
});

test("the example of overlapping cycles warns, and each reticulation keeps its colour", async ({ page }) => {
  await user.searchedExample(page, "When cycles overlap", 3);
  await expect(warning(page)).toBeVisible();
  await expect(page.getByText(/suggested/i)).toHaveCount(0);
  await button(page, "Go on among galled networks").click();
  await expect(page.getByText("Suggested: h = 2.")).toBeVisible();
  await user.done(page);
  const colours = new Set();
  for (const h of [1, 2, 3]) {
    await page.locator(`[data-h="${h}"]`).click();
    await expect(reticulations(page)).toHaveCount(h);
    colours.add(await reticulations(page).filter({ hasText: "RecipientF_pallida" }).getAttribute("class"));
  }
  expect(colours.size).toBe(1);
});

test("Run carries a level-1 scan on, and level-1 data draw no warning", async ({ page }) => {
  await user.searchedExample(page, "Two reticulations", 3);
  const level1 = await scores(page);
  await expect(warning(page)).toHaveCount(0);
  await networks(page).selectOption("galled");
  await expect(page.getByText("Run goes on among galled networks")).toBeVisible();
  expect(await scores(page)).toEqual(level1);
  await user.allowMessages(page, 28);
  await button(page, "Run").click();
  await expect(page.locator(".curve-key")).toBeVisible();
  await user.done(page);
  (await scores(page)).forEach((score, h) => expect(score).toBeLessThanOrEqual(level1[h]));
});

test("a scan that began among galled networks holds the level-1 one", async ({ page }, info) => {
  const genes = await openGenes(page, info);
  const { fits } = JSON.parse(user.commandLine("fit", genes, "--hmax", "4", "--runs", "3", "--json"));
  await networks(page).selectOption("galled");
  await user.search(page, 4);
  await networks(page).selectOption("level-1");
  await expect.poll(() => scores(page)).toEqual(fits.map(({ score }) => score));
  await expect(warning(page)).toBeVisible();
  await user.done(page);
});

test("a network of any level is refitted, rooted and edited", async ({ page }, info) => {
  await openGenes(page, info);
  await user.search(page, 2);
  await fitOwn(page, STACKED);
  await expect(reticulations(page)).toHaveText([/tangled cycle/, /tangled cycle/]);
  await expect(figure(page).locator('[data-edge$="into the hybrid above B1, B2"]')).toHaveCount(2);

  await user.openFiles(page, user.textFile("mine.net", OVERLAPPING), "Done");
  await expect(figure(page)).toContainText("better than the best found at h = 2");
  await page.getByRole("combobox", { name: "Outgroup" }).selectOption("F");
  await expect(figure(page).getByRole("img", { name: "Rooted network of 10 taxa with 2 reticulations" })).toBeVisible();
  await reticulations(page).first().hover();
  await expect(figure(page).locator('.lit[data-edge="the minor hybrid edge into A"]')).toHaveCount(1);

  await button(page, "Edit").click();
  await button(page, "Remove").click();
  await figure(page).locator('[data-edge="the minor hybrid edge into B1, B2"]').dispatchEvent("click");
  await expect(reticulations(page)).toHaveCount(1);
  await expect(reticulations(page)).not.toContainText("Overlaps");
});

test("ρ is checked, and refits a network that was fitted without a search", async ({ page }, info) => {
  await openGenes(page, info);
  await page.locator("input[type=file]").setInputFiles(user.textFile("mine.net", OVERLAPPING));
  const headline = figure(page).locator(".headline p");
  const independent = await headline.textContent();
  await user.setMore(page, { "Correlation of inheritance": 1.5 });
  await expect(page.getByText("Give a number from 0 to 1.")).toBeVisible();
  await user.setMore(page, { "Correlation of inheritance": 1 });
  await expect(headline).not.toHaveText(independent);
});

test("the command for a large search has the networks and ρ", async ({ page }) => {
  await page.addInitScript(() => Object.defineProperty(navigator, "deviceMemory", { value: 0.02 }));
  await user.openExample(page);
  await networks(page).selectOption("galled");
  await user.setMore(page, { "Correlation of inheritance": 0.25 });
  await expect(page.locator("pre")).toContainText("--networks galled --rho 0.25 ");
});
