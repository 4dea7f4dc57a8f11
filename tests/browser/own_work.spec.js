// What the user does by hand is never lost: the root, the networks tried, the figure's style, names.

import { strFromU8, unzipSync } from "fflate";
import * as user from "./analyse.js";
import { download, expect, expectAccessible, test } from "./site.js";

const { button, figure, openSection, pickFromList, reticulations } = user;

const press = (page, name) => figure(page).getByRole("button", { name, exact: true }).click();
const picture = (page) => figure(page).getByRole("img");
const taxon = (page, name) => figure(page).locator(`[data-taxon="${name}"]`);
const tried = (page) => page.getByRole("region", { name: "Networks tried" }).getByRole("listitem");

/** Storage is written a moment after each change. */
const reloadUntil = (page, check) => expect(async () => (await page.reload(), await check())).toPass();
const SOON = { timeout: 5000 };

async function reopenFromFile(page) {
  const { name, buffer } = await user.exported(page, "Save the analysis");
  await button(page, "Close").click();
  await user.openFiles(page, user.textFile(name, buffer), "Done");
}

test("a root that is picked on the figure is the outgroup of every output, and is kept", async ({ page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await user.searchedExample(page);
  await user.rootOn(page, "F_remota");
  await expect(button(page, "F_remota ×")).toBeVisible();
  await expect(page.getByText("Outgroup", { exact: true })).toHaveCount(1);
  await expect(page.getByText("Run begins a new search")).toHaveCount(0);

  await (await user.exportButton(page, "Copy the Newick")).click();
  const newick = await page.evaluate(() => navigator.clipboard.readText());
  expect(newick).toMatch(/^\(\(.*\),F_remota\);$/);
  const files = unzipSync((await user.exported(page, "All results")).buffer);
  expect(strFromU8(files["net1.tre"])).toBe(`${newick}\n`);
  for (const name of ["net0.tre", "net1-major.tre"]) expect(strFromU8(files[name])).toMatch(/\),F_remota\);/);
  await expect(await openSection(page, "Results and methods")).toContainText("rooted on F_remota");

  await reloadUntil(page, () => expect(picture(page)).toHaveAccessibleName(/^Rooted/, SOON));
  await reopenFromFile(page);
  await expect(button(page, "F_remota ×")).toBeVisible();
  await expect(picture(page)).toHaveAccessibleName(/^Rooted/);
});

test("a network that cannot be rooted on a new outgroup offers the best one that can", async ({ page }) => {
  await user.searchedExample(page);
  await page.getByRole("combobox", { name: "Outgroup" }).selectOption("F_hybrida");
  await expect(figure(page).locator(".warning")).toHaveText([/Not rooted on F_hybrida/]);
  await button(page, "Show the best network that can be rooted there").click();
  await expect(picture(page)).toHaveAccessibleName("Rooted network of 6 taxa with 1 reticulation");
  await expect(figure(page)).toContainText("worse than the best found at h = 1");
});

test("the networks tried are kept by name, with how each differs from the best", async ({ page }) => {
  await user.searchedExample(page);
  await press(page, "Edit");
  await press(page, "Flip");
  await pickFromList(page, "the minor hybrid edge into F_hybrida", "Pick");
  await expect(tried(page)).toHaveText([/worse than the best at h\s=\s1.*Adds gene flow into F_rosea.*Lacks that into F_hybrida/]);
  const marked = (region) => region.locator('.differs[data-edge*="minor"]');
  await expect(marked(figure(page))).toHaveAttribute("data-edge", /into F_rosea/);
  await expect(marked(page.getByRole("region", { name: "The best network" }))).toHaveAttribute("data-edge", /into F_hybrida/);
  await tried(page).getByRole("textbox").fill("The other way");
  await expectAccessible(page);

  await page.locator('[data-h="0"]').click();
  await expect(figure(page).getByRole("heading")).toHaveText("h = 0");
  await reloadUntil(page, () => expect(figure(page).getByRole("heading")).toHaveText("h = 0", SOON));
  await reopenFromFile(page);
  await expect(tried(page).getByRole("textbox")).toHaveValue("The other way");
  await tried(page).getByRole("button", { name: "Open" }).click();
  await expect(reticulations(page)).toContainText(["RecipientF_rosea"]);
  await button(page, "Back to the best").press("Enter");
  await expect(figure(page).getByRole("heading", { name: "h = 0" })).toBeFocused();
  await tried(page).getByRole("button", { name: "Delete" }).click();
  await expect(tried(page)).toHaveCount(0);
});

test("tips are renamed, and clades rotated, named, coloured and collapsed; all of it is saved", async ({ page }) => {
  await user.searchedExample(page, "Two reticulations", 3);
  await user.rootOn(page, "F_remota");
  await press(page, "Annotate");
  await taxon(page, "F_glauca").click();
  await figure(page).getByLabel("Shown as").fill("F. glauca <s.l.>");
  await pickFromList(page, "the edge to F_rosea, F_rubra", "Pick");
  await figure(page).getByLabel("Clade’s name").fill("Reds");
  await figure(page).getByLabel("Colour").selectOption("wine");
  await pickFromList(page, "the edge to F_alba, F_aurea", "Pick");
  await figure(page).getByLabel("Collapse").check();
  await expectAccessible(page);
  await press(page, "Rotate");
  await taxon(page, "F_remota").click();
  await press(page, "Display");
  await figure(page).getByLabel("Lengths").check();

  const expectStyle = async (options) => {
    await expect(picture(page)).toContainText("Grey numbers are lengths", options);
    await expect(reticulations(page).last()).toContainText("DonorF. glauca <s.l.>RecipientReds");
    await expect(picture(page).locator("text", { hasText: /^(Reds|2 taxa)$/ })).toHaveCount(2);
    await expect(taxon(page, "F_rubra")).toHaveClass(/ink-clade-1/);
    await expect(taxon(page, "F_alba")).toHaveCount(0);
    await expect(figure(page).locator("[data-taxon]").last()).toHaveText("F_remota");
  };
  await expectStyle();
  await reloadUntil(page, () => expectStyle(SOON));
  await reopenFromFile(page);
  await expectStyle();
  expect((await user.exported(page, "SVG")).buffer.toString()).toContain("F. glauca &lt;s.l.&gt;");
});

test("the figure and the plots are exported, as PDF at a width in mm", async ({ page }) => {
  await user.searchedExample(page);
  await user.exportButton(page, "PDF");
  await page.getByLabel("Width in print").fill("127");
  for (const hasLegend of [false, true]) {
    await page.getByLabel("Legend").setChecked(hasLegend);
    for (const format of ["SVG", "PDF"]) expect((await user.exported(page, format)).buffer.includes("From its minor parent")).toBe(hasLegend);
  }
  await openSection(page, "Fit to the data");
  const pdf = (await user.exported(page, "PDF")).buffer.toString("latin1");
  expect(pdf).toMatch(/^%PDF.*\/MediaBox \[0 0 360 .*\(F_hybrida\) Tj.*From its minor parent/s);
  for (const [plot, words] of [["plot of scores", "Pseudo-deviance"], ["scatter", "Observed CF"], ["simplex", "major quartet"]]) {
    for (const format of ["SVG", "PDF"]) {
      const file = await download(page, page.getByRole("group", { name: `Save the ${plot}` }).getByRole("button", { name: format }));
      expect(file.buffer.toString("latin1")).toContain(words);
    }
  }
});

test("a smaller bootstrap, or another kind, takes no replicate away; high support can be hidden", async ({ page }) => {
  await user.searchedExample(page);
  const panel = await openSection(page, "Bootstrap");
  await user.allowMessages(page, 7);
  await button(page, "Bootstrap h = 1").click();
  await expect(panel).toContainText("Support, from 7 replicates");
  await button(page, "Pause").click();
  await user.allowMessages(page, Infinity);
  await panel.getByLabel("Replicates").fill("2");
  await button(page, "Bootstrap h = 1").click();
  await user.done(page);
  await expect(panel).toContainText("Support, from 7 replicates");

  await panel.getByRole("combobox", { name: "Resampling" }).selectOption({ index: 1 });
  await button(page, "Bootstrap h = 1").click();
  await expect(panel).toContainText(/Support, from 2 replicates.*Also kept: 7 replicates by resampling the genes/);
  await button(page, "Use those").click();
  await expect(panel).toContainText(/Support, from 7 replicates.*Also kept: 2 replicates/);

  await expect(picture(page)).toContainText("100%");
  await press(page, "Display");
  await figure(page).getByLabel("Hide percentages above").fill("95");
  await expect(picture(page)).not.toContainText("100%");

  await page.setViewportSize({ width: 390, height: 844 });
  const { x, width } = await panel.getByText(/^0\.\d+ \(0\.\d+ to/).boundingBox();
  expect(x + width).toBeLessThan(390);
});

test("analyses can be named, and Back leads to the first page", async ({ page }) => {
  await user.searchedExample(page);
  page.once("dialog", (question) => question.accept("Chapter 2"));
  await button(page, "Rename").click();
  await page.goBack();
  await expect(user.pastAnalyses(page)).toContainText(["Chapter 2"]);
  page.once("dialog", (question) => question.accept("Chapter 3"));
  await user.pastAnalyses(page).getByRole("button", { name: "Rename" }).click();
  await expect(user.pastAnalyses(page)).toContainText(["Chapter 3"]);
  await page.goForward();
  await expect(page.getByRole("region", { name: "Data" })).toContainText("Chapter 3");
  await expect(page.locator("[data-h]")).toHaveCount(3);
});

test("a misspelt name in a pasted tree is named, with its nearest match", async ({ page }) => {
  await user.searchedExample(page);
  const panel = await openSection(page, "Try your own");
  await panel.getByLabel("A tree or network").fill("((F_alba,F_rubar),(F_aurea,F_hybrida),(F_rosea,F_remota));");
  await button(page, "Fit it").click();
  await expect(page.getByRole("alert")).toContainText("F_rubar (is it F_rubra?)");
  await page.evaluate(() => scrollTo(0, 2000));
  await expect(page.getByRole("alert")).toBeInViewport({ ratio: 1 });
});

test("tips are renamed from a pasted table, and Find opens a clade that the user has collapsed", async ({ page }) => {
  await user.searchedExample(page, "Two reticulations", 2);
  await press(page, "Annotate");
  await page.getByText("Rename many tips").click();
  for (const [table, words] of [["F_remota\tFar\nF_glauka\tBlue", "F_glauka (is it F_glauca?)"], ["taxon\tname\nF_remota\tFar\nF_glauca\tBlue", "Blue"]]) {
    await page.getByLabel("A taxon and its new name").fill(table);
    await press(page, "Use these names");
    await expect(figure(page)).toContainText(words);
  }
  await expect(taxon(page, "F_remota")).toHaveText("Far");

  await pickFromList(page, "the edge to F_alba, F_aurea", "Pick");
  await figure(page).getByLabel("Collapse").check();
  await expect(taxon(page, "F_alba")).toHaveCount(0);
  await page.getByLabel("Find a taxon").fill("alba");
  await expect(taxon(page, "F_alba")).toHaveClass(/lit/);
});

test("the bootstrap's networks are exported rooted", async ({ page }) => {
  await user.searchedExample(page, "A hybrid species", 1);
  await user.rootOn(page, "F_remota");
  await (await openSection(page, "Bootstrap")).getByLabel("Replicates").fill("3");
  await button(page, "Bootstrap h = 1").click();
  await expect(reticulations(page)).toContainText(["Bootstrap"]);
  await user.done(page);
  const files = Object.entries(unzipSync((await user.exported(page, "All results")).buffer));
  const networks = files.filter(([name]) => /boot.*\.(tre|net)$/.test(name)).flatMap(([, bytes]) => strFromU8(bytes).trim().split("\n"));
  expect(networks.length).toBeGreaterThanOrEqual(3);
  for (const newick of networks) expect(newick).toMatch(/^\(F_remota,|,F_remota\);/);
});

test("the figure has room on a laptop, also while it is edited, and can fill the screen", async ({ page }) => {
  await page.setViewportSize({ width: 1366, height: 768 });
  await user.searchedExample(page, "Two reticulations", 3);
  const card = page.getByRole("region", { name: "Reticulations" });
  expect(await card.evaluate((card) => card.scrollHeight - card.clientHeight)).toBe(0);
  await press(page, "Edit");
  await press(page, "Remove");
  await pickFromList(page, "the minor hybrid edge into F_alpina", "Pick");
  await expect(button(page, "Undo")).toBeVisible();
  const frame = figure(page).getByRole("group", { name: "Figure." });
  expect((await frame.boundingBox()).height).toBeGreaterThan(380);

  await press(page, "Edit");
  await press(page, "Full screen");
  expect((await frame.boundingBox()).width).toBeGreaterThan(1300);
  await expect(button(page, "Run")).toBeHidden();
  await page.keyboard.press("Escape");
  await expect(button(page, "Run")).toBeVisible();
});

const halves = (low, high) => (low === high ? `Species_${low}` : `(${halves(low, (low + high) >> 1)},${halves(((low + high) >> 1) + 1, high)})`);

test("fifty rooted names can be read, and a large outgroup is not spelt out", async ({ page }) => {
  await page.setViewportSize({ width: 1366, height: 768 });
  await page.goto("./");
  await page.locator("input[type=file]").setInputFiles(user.textFile("fifty.tre", `${halves(10, 59)};`));
  await press(page, "Reroot");
  await pickFromList(page, "the edge to the 25 taxa Species_10 … Species_34", "Root here");
  await expect(button(page, "Species_10, Species_11 and 23 more ×")).toBeVisible();
  const size = await taxon(page, "Species_10").locator("text").evaluate((name) => 15 * name.getScreenCTM().a);
  expect(size).toBeGreaterThan(11);
});

for (const [width, height] of [[1366, 768], [844, 390]]) {
  test(`names grow in full screen at ${width} by ${height}`, async ({ page }) => {
    await page.setViewportSize({ width, height });
    await page.goto("./");
    await page.locator("input[type=file]").setInputFiles(user.textFile("fifty.tre", `${halves(10, 59)};`));
    await press(page, "Rooted");
    await expect(picture(page)).toHaveAccessibleName(/^Rooted/);
    const size = () => taxon(page, "Species_10").locator("text").evaluate((name) => 15 * name.getScreenCTM().a);
    const before = await size();
    await press(page, "Full screen");
    await expect.poll(size).toBeGreaterThan(1.2 * before);
  });
}
