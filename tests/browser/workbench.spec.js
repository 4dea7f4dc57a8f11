import * as user from "./analyse.js";
import { expect, expectAccessible, test } from "./site.js";

const { button, figure, openSection, reticulations } = user;

const WRONG_TREE = "((F_alba,F_rubra),(F_aurea,F_hybrida),(F_rosea,F_remota));";

test("the sets that fit worst can be sorted, and lit in the network", async ({ page }) => {
  await user.searchedExample(page);
  await page.locator('[data-h="0"]').click();
  const panel = await openSection(page, "Fit to the data");
  const [taxa, rows] = [panel.getByRole("list").getByRole("button"), panel.locator("tbody tr")];
  await expect(taxa.first()).toContainText("F_hybrida");
  await expect(rows).toHaveCount(15);
  const misfits = async () => (await rows.locator("td:nth-child(4)").allTextContents()).map(Number);
  const worstFirst = await misfits();
  expect(worstFirst.reduce((sum, misfit) => sum + misfit)).toBeCloseTo((await user.scores(page))[0], 0);
  await panel.getByRole("button", { name: "Score" }).click();
  await expect.poll(misfits).toEqual(worstFirst.toSorted((first, second) => first - second));

  const drawing = () => figure(page).locator("svg", { hasText: "F_remota" }).innerHTML();
  const unlit = await drawing();
  await taxa.first().click();
  await expect(rows).toHaveCount(10);
  const withTaxon = await drawing();
  await panel.getByRole("img", { name: /Scatter/ }).click();
  await expect(rows.getByRole("button", { pressed: true })).toContainText("F_hybrida");
  expect(new Set([unlit, withTaxon, await drawing()]).size).toBe(3);
});

test("another direction is one click from being shown", async ({ page }) => {
  await user.searchedExample(page);
  const panel = await openSection(page, "Other directions");
  const row = panel.locator("tbody tr").first();
  const [, recipient, score] = await row.waitFor().then(() => row.getByRole("cell").allTextContents());
  await row.getByRole("button", { name: "Show" }).click();
  await expect(figure(page)).toContainText(`score ${score}`);
  await expect(reticulations(page)).toContainText([`Recipient${recipient}`]);
  await button(page, "Back to the best").click();
  await expect(reticulations(page)).toContainText(["RecipientF_hybrida"]);
});

test("a pasted network is refitted beside the best, can be undone, and can start a search", async ({ page }) => {
  await user.searchedExample(page);
  const best = await user.scores(page);
  const panel = await openSection(page, "Try your own");
  const fit = async (newick) => {
    await panel.getByLabel("A tree or network").fill(newick);
    await button(page, "Fit it").click();
  };
  await fit("((F_alba,F_rubra),(F_aurea,F_hybrda));");
  await expect(page.getByRole("alert")).toContainText("F_hybrda (is it F_hybrida?)");
  await page.mouse.wheel(0, 2000);
  await expect.poll(() => page.evaluate(() => scrollY)).toBeGreaterThan(100);
  await expect(page.getByRole("alert")).toBeInViewport({ ratio: 1 });
  await fit(WRONG_TREE);
  await expect(figure(page)).toContainText("worse than the best found at h = 0");
  await expect(page.getByRole("region", { name: "The best network" })).toContainText(best[0].toFixed(2));
  await button(page, "Undo").click();
  await expect(figure(page).getByRole("heading")).toHaveText("h = 1");

  await fit(WRONG_TREE);
  await button(page, "Search onward from it").click();
  await expect(page.getByText("The search starts from your network.")).toBeVisible();
  await user.done(page);
  expect((await user.scores(page))[1]).toBeCloseTo(best[1], 2);
});

test("the bootstrap builds up, can be paused, and shows its support", async ({ page }) => {
  await user.searchedExample(page);
  const panel = await openSection(page, "Bootstrap");
  await panel.getByLabel("Replicates").fill("12");
  await user.allowMessages(page, 5);
  await button(page, "Bootstrap h = 1").click();
  await expect(panel).toContainText("Support, from 5 replicates");
  await button(page, "Pause").click();
  await user.allowMessages(page, 7);
  await button(page, "Go on").click();
  await user.done(page);
  await expect(panel).toContainText("Support, from 12 replicates");
  await expect(panel.getByRole("row", { name: /→ F_hybrida/ })).toContainText(/100%.*0\.\d+ \(0\.\d+ to 0\.\d+\)/);
  await expect(reticulations(page)).toContainText(["recipient 100%"]);
  await expect(figure(page).locator("svg text", { hasText: /100/ }).first()).toBeVisible();
  await expect(await openSection(page, "Results and methods")).toContainText("12 bootstrap replicates, made by resampling the genes");

  await page.getByRole("combobox", { name: "Outgroup" }).selectOption("F_remota");
  await expect(figure(page).getByRole("img")).toHaveAccessibleName(/^Rooted/);
  await expect(reticulations(page)).toContainText(["recipient 100%"]);
});

test("bootstrap trees can be added to a finished search", async ({ page }) => {
  await user.searchedExample(page);
  const [best, panel] = [await user.scores(page), await openSection(page, "Bootstrap")];
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, "Add bootstrap trees").click()]);
  await chooser.setFiles(["one.boot", "two.boot"].map((name) => user.textFile(name, WRONG_TREE.repeat(3))));
  await expect(panel).toContainText("drawing one bootstrap tree for each gene");
  expect(await user.scores(page)).toEqual(best);
});

test("the test of fit rejects the tree, and cross-validation agrees on h", async ({ page }) => {
  await user.searchedExample(page);
  const goodness = await openSection(page, "Goodness of fit");
  await goodness.getByLabel("Simulations").fill("40");
  await button(page, "Test every h").click();
  await expect(goodness.getByRole("row", { name: /^h = 2/ })).toContainText("not rejected");
  await user.done(page);
  await expect(goodness.getByRole("row", { name: /^h = 0/ })).toContainText(/e-\d+ \(extrapolated\)rejected/);
  await page.locator('[data-h="0"]').click();
  await expect(goodness.getByRole("group", { name: "Outlying sets" }).getByRole("button").first()).toContainText("F_hybrida");

  const validation = await openSection(page, "Cross-validation");
  await button(page, "Cross-validate").click();
  await expect(validation).toContainText(/suggests h = 1.*from 5 folds/);
  await expect(page.getByText(/One reticulation stands out.*at h\s=\s1.*Cross-validation agrees.*does not reject/)).toBeVisible();
  await expect(await openSection(page, "Results and methods")).toContainText(/tested against the network refitted without it.*5 folds.*at h = 0, p = 0\.\d+ at h = 1/);
});

test("a bootstrap can be made by simulation, and keeps no replicate of another kind", async ({ page }) => {
  await user.searchedExample(page);
  const panel = await openSection(page, "Bootstrap");
  await panel.getByLabel("Replicates").fill("4");
  await button(page, "Bootstrap h = 1").click();
  await expect(panel).toContainText("Support, from 4 replicates");
  await user.done(page);
  await panel.getByRole("combobox", { name: "Resampling" }).selectOption({ index: 1 });
  await user.allowMessages(page, 2);
  await button(page, "Bootstrap h = 1").click();
  await expect(panel).toContainText("Support, from 2 replicates");
  await expect(panel.getByRole("columnheader", { name: "Both parents" })).toBeVisible();
  await expect(await openSection(page, "Results and methods")).toContainText("made by adding the noise of genes simulated");
});

test("networks that the data cannot tell from the best are listed, and can be shown", async ({ page }) => {
  await user.searchedExample(page, "Two reticulations", 3);
  await page.locator('[data-h="3"]').click();
  const panel = await openSection(page, "Runs and rivals");
  await expect(panel).toContainText(/Rival networks.*cannot tell these.*All have the reticulation into/);
  await panel.getByRole("group", { name: "Rival networks" }).getByRole("button").first().click();
  await expect(button(page, "Back to the best")).toBeVisible();
});

test("the methods paragraph has the settings that were used", async ({ page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await user.openExample(page);
  await user.setMore(page, { "Independent runs": 3, Seed: 42 });
  await user.search(page, 2);
  await user.setMore(page, { Seed: 43 });
  await openSection(page, "Results and methods");
  await button(page, "Copy the methods").click();
  const paragraph = await page.evaluate(() => navigator.clipboard.readText());
  expect(paragraph).toMatch(/300 gene trees.*6 taxa.*h = 0 to 2 .*3 independent runs \(seed 42\).*suggested h = 1/);
});

test("the main path works by keyboard alone", async ({ page }) => {
  const reach = async (target) => {
    await target.waitFor();
    for (let presses = 0; presses < 150; presses++) {
      if (await target.evaluate((element) => element === document.activeElement)) return;
      await page.keyboard.press("Tab");
    }
    throw new Error(`Tab does not reach ${target}`);
  };
  await page.goto("./");
  await reach(button(page, "A hybrid species"));
  await page.keyboard.press("Enter");
  await expect(user.status(page)).toHaveText("Ready");
  await reach(page.getByLabel("Maximum reticulations"));
  await page.keyboard.type("02\n");
  await user.done(page);
  await reach(page.locator('[data-h="1"]'));
  await reach(page.getByRole("tab", { name: "How sure is it?" }));
  for (const key of ["ArrowRight", "ArrowRight"]) await page.keyboard.press(key);
  await reach(page.getByText("Other directions"));
  await page.keyboard.press("Enter");
  await reach(page.getByRole("tabpanel").getByRole("button", { name: "Show" }).first());
  await page.keyboard.press("Enter");
  await expect(figure(page).getByRole("heading")).toHaveText("Your network");
});

for (const width of [1440, 390]) {
  test(`every view is accessible at ${width} px`, async ({ page }) => {
    await page.setViewportSize({ width, height: 850 });
    await page.goto("./");
    await expect(user.status(page)).toHaveText("Waiting for data");
    await expectAccessible(page);
    await user.openExample(page, "Two reticulations");
    await button(page, "Taxa and options").click();
    await expectAccessible(page);
    await button(page, "Cancel").click();
    await user.setMore(page, { "Independent runs": 2 });
    await user.search(page, 2);

    const views = {
      "Fit to the data": null,
      "Other directions": null,
      "Runs and rivals": null,
      Bootstrap: "Replicates",
      "Goodness of fit": "Simulations",
      "Cross-validation": "Folds",
    };
    for (const [name, field] of Object.entries(views)) {
      const panel = await openSection(page, name);
      if (field) {
        await panel.getByLabel(field).fill("2");
        await page.keyboard.press("Enter");
      }
      await panel.getByRole("table").first().waitFor();
      await user.done(page);
      await expectAccessible(page);
    }
    await (await openSection(page, "Other directions")).getByRole("button", { name: "Show" }).first().click();
    await openSection(page, "Try your own");
    await expectAccessible(page);
  });
}
