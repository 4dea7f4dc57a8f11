// Many taxa: balanced weights, and an automatic h.

import * as user from "./analyse.js";
import { expect, expectAccessible, test } from "./site.js";

const { button, scores, status } = user;

const weights = (page) => page.getByRole("combobox", { name: "Weights" });
const verdict = user.answer;

async function searchAutomatically(page) {
  await page.getByLabel("Maximum reticulations").fill("");
  await button(page, "Run").click();
  await expect(verdict(page)).toContainText("The scan ended at", { timeout: 540_000 });
  await user.done(page);
}

test("too many taxa for all their sets are searched with balanced weights, as on the command line", async ({ page }, info) => {
  const genes = user.genesOfClades(22, info);
  const { fits } = JSON.parse(user.commandLine("fit", genes, "--weights", "balanced", "--hmax", "auto", "--json"));
  await page.goto("./");
  await page.getByRole("combobox", { name: "Networks" }).selectOption("level-1");
  await page.locator("input[type=file]").setInputFiles(genes);
  await button(page, "Use balanced weights").click();
  await expect(status(page)).toHaveText("Ready");
  await expect(weights(page)).toHaveValue("balanced");
  await searchAutomatically(page);
  expect(await scores(page)).toEqual(fits.map(({ score }) => score));
  await expect(user.reticulations(page)).toHaveText([/Recipientc0_Hybrid/]);
  await expect(await user.openSection(page, "Runs and rivals")).toContainText("part by part");
  await expect(await user.openSection(page, "Results and methods")).toContainText("unpublished");

  await page.reload();
  await user.done(page);
  expect(await scores(page)).toEqual(fits.map(({ score }) => score));
  await expect(page.getByLabel("Maximum reticulations")).toHaveValue("");
});

test("equal weights on many taxa say what they may miss, and each weighting is an analysis of its own", async ({ page }, info) => {
  await page.goto("./");
  await user.openFiles(page, user.genesOfClades(6, info));
  await page.getByLabel("Maximum reticulations").fill("0");
  await user.setMore(page, { "Independent runs": 1 });
  await user.search(page, 0);
  await expect(verdict(page)).toContainText("may have been missed");
  await expectAccessible(page);
  await button(page, "Use balanced weights").click();
  await expect(page.getByText("may have been missed")).toHaveCount(0);
  await user.done(page);
  await searchAutomatically(page);
  await expect(verdict(page)).toContainText("Suggested: h = 1");
  await expect(verdict(page)).not.toContainText("may have been missed");

  await weights(page).selectOption("genes");
  await expect(page.getByText("Run begins a new search")).toBeVisible();
  await user.search(page, 0);
  await button(page, "Close").click();
  await expect(user.pastAnalyses(page)).toHaveText([/weights: genes/, /balanced, automatic h/, /taxa, h up to 0/]);
});
