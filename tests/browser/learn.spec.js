import path from "node:path";
import { pathToFileURL } from "node:url";
import { DIST } from "../../scripts/serve.js";
import { expect, expectAccessible, test } from "./site.js";

const slider = (page, key) => page.locator(`.lesson input[name="${key}"]`);
const reading = (page, name) => page.locator(".lesson dl > div", { has: page.getByText(name, { exact: true }) }).locator("dd");
const press = (page, name) => page.locator(".lesson").getByRole("button", { name, exact: true }).click();

// The lesson, a slider and where it goes, and what must then be read. Values are from the formulas.
const MOVES = [
  ["discordance", "t1", "2", { "Each minor CF, by the formula": (Math.exp(-2) / 3).toFixed(3) }],
  ["hybrid", "gamma", "0.1", { "Gap between the two minor CFs": (0.1 * (1 - Math.exp(-1.5))).toFixed(3) }],
  [
    "hidden-cycles",
    "t1",
    "2",
    {
      "The tree's branch to A and B": (0.6 - Math.log(0.09 * Math.exp(-0.5) + 0.49 * Math.exp(-2) + 0.42)).toFixed(3),
      "Largest difference in any CF": "0.000000000",
    },
  ],
  ["good-triangle", "ridge", "-1", { "γ along the ridge": /^0\.1/, "Largest change in any CF": "0.000000000" }],
  ["good-diamond", "gamma", "0.72", { "Fitted γ": "0.720", "Parameters that the CFs determine": "4 of 4" }],
  ["bad-diamond-1", "t1", "2", { "Range of γ": new RegExp(`^${(0.3 * (1 - Math.exp(-2))).toFixed(3)} to`) }],
  ["bad-diamond-2", "t1", "2", { "Score with t₁ pinned at 0": "5.36" }],
  ["direction?fifth=1", "gamma", "0.02", { "Score of the best wrong direction": /^0\.0/ }],
  [
    "quartets-and-triples",
    "t3",
    "2",
    { "Largest difference on the triples": "0.000000", "Difference on AB | CD": (0.026733 / Math.E).toFixed(6) },
  ],
  ["how-many", "step", "last", { "Against the truth": "the same network", "Suggested h": "2" }],
  ["overlaps?networks=1", "step", "1", { "Reticulations found": "1", "Against the truth": /other cycles/ }],
  ["big-tree", "taxa", "last", { "Equal weights find": "a false one", "Balanced weights find": "the true hybrid" }],
  ["sandbox", "n0", "1", { Shape: "good diamond", "Parameters that the CFs determine": "7 of 7" }],
];

for (const [lesson, key, place, readings] of MOVES) {
  test(`${lesson} follows its slider, is accessible, and fits a phone`, async ({ page }) => {
    await page.goto(`./#/learn/${lesson}`);
    const before = await page.locator(".lesson dl").textContent();
    await (place === "last" ? slider(page, key).press("End") : slider(page, key).fill(place));
    for (const [name, value] of Object.entries(readings)) await expect(reading(page, name)).toHaveText(value);
    expect(await page.locator(".lesson dl").textContent()).not.toBe(before);

    await page.getByText("Show the answer").press("Enter");
    await expect(page.locator(".lesson details p")).toBeVisible();
    await page.setViewportSize({ width: 390, height: 844 });
    await expectAccessible(page);
  });
}

test("every lesson is listed, and leads to the next", async ({ page }) => {
  await page.goto("./#/learn/no-such-lesson");
  await expect(page.getByText("There is no lesson called “no-such-lesson”.")).toBeVisible();
  await expectAccessible(page);
  const titles = await page.locator(".learn li strong").allTextContents();
  expect(titles).toHaveLength(MOVES.length);
  await page.getByRole("link", { name: titles[0] }).click();
  for (const title of titles.slice(1)) {
    await page.getByRole("link", { name: "Next" }).click();
    await expect(page.getByRole("heading", { level: 1 })).toHaveText(title);
    await expect(page).toHaveTitle(`${title} · Quartweave`);
  }
});

test("the keyboard moves a slider, its edge lights, and the address keeps it", async ({ page }) => {
  await page.goto("./#/learn/hybrid");
  await slider(page, "gamma").press("ArrowRight");
  await expect(page.locator(".lesson .lit[data-edge]")).toHaveAttribute("data-edge", "the minor hybrid edge into B");
  await expect(page).toHaveURL(/#\/learn\/hybrid\?gamma=0\.31$/);
  await page.reload();
  await expect(page.getByText("31% of genes: B with A")).toBeVisible();
  await page.evaluate(() => (location.hash = "#/learn/hybrid?gamma=0.8&t1=junk"));
  await expect(slider(page, "gamma")).toHaveValue("0.8");
  await press(page, "Reset");
  await expect(page).toHaveURL(/#\/learn\/hybrid$/);
});

test("genes and moves can be played", async ({ page }) => {
  await page.goto("./#/learn/discordance?step=15");
  const counts = await reading(page, "Genes with each quartet").textContent();
  await press(page, "Draw other genes");
  await expect(reading(page, "Genes with each quartet")).not.toHaveText(counts);
  await press(page, "Play");
  await expect(slider(page, "step")).toHaveAttribute("aria-valuetext", /^[2-5]0?$/);
  await press(page, "Pause");
  await expect(page.getByRole("button", { name: "Play" })).toBeVisible();
});

for (const lesson of ["discordance", "how-many"]) {
  test(`in ${lesson}, Play goes on from where it was paused`, async ({ page }) => {
    await page.clock.install();
    await page.goto(`./#/learn/${lesson}?step=3`);
    await expect(slider(page, "step")).toHaveValue("3");
    await page.clock.pauseAt(Date.now() + 60_000);
    for (const next of ["4", "5"]) {
      await press(page, "Play");
      await page.clock.runFor(800);
      await press(page, "Pause");
      await expect(slider(page, "step")).toHaveValue(next);
    }
  });
}

test("a control holds on while others come and go", async ({ page }) => {
  await page.goto("./#/learn/sandbox?size=2");
  const { x, y, width, height } = await slider(page, "size").boundingBox();
  await page.mouse.move(x + 6, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width - 4, y + height / 2, { steps: 12 });
  await page.mouse.up();
  await expect(slider(page, "size")).toHaveAttribute("aria-valuetext", "6");
  await expect(slider(page, "size")).toBeFocused();

  await page.goto("./#/learn/direction");
  await page.getByRole("button", { name: "Five taxa" }).press("Enter");
  await expect(slider(page, "set")).toBeVisible();
  await expect(page.getByRole("button", { name: "Five taxa" })).toBeFocused();
});

test("the sandbox says when γ changes no CF, and gives each cycle of a large network its verdict", async ({ page }) => {
  const verdicts = page.getByRole("list", { name: "What can be known" }).getByRole("listitem");
  await page.goto("./#/learn/sandbox");
  await page.getByLabel("Or paste a network").fill("(((A,E):1,#H1:::0.3):0,(C,(B)#H1):0,D);");
  await expect(verdicts).toHaveText([/γ changes no CF/]);
  await expect(reading(page, "Parameters that the CFs determine")).toHaveText("3 of 4");

  const clade = (number) => "((X1,(X2,(X3)#HX)),((X4,#HX:::0.3),(X5,(X6,(X7,X8)))))".replaceAll("#HX", `#H${number}`).replaceAll("X", `Genus${number}_`);
  await page.getByLabel("Or paste a network").fill(`(${[1, 2, 3].map(clade)});`);
  await expect(verdicts).toHaveText([/Into Genus1_3/, /Into Genus2_3/, /Into Genus3_3/]);
  expect(await page.locator('[data-taxon="Genus1_1"] text').evaluate((name) => 18 * name.getScreenCTM().a)).toBeGreaterThan(10);
  await expect(page.getByRole("button", { name: "Zoom in" })).toBeVisible();
});

test("the best level-1 score of two equal hybrids is that which Analyse finds", async ({ page }) => {
  await page.goto("./#/learn/overlaps?gamma=0.5&gamma2=0.5");
  await expect(reading(page, "Score")).toHaveText("459.7");
});

test("the hybrid's network is large enough to project, and on a phone the task follows the controls", async ({ page }) => {
  await page.setViewportSize({ width: 1366, height: 768 });
  await page.goto("./#/learn/hybrid");
  const drawn = (svg) => svg.viewBox.baseVal.width * svg.getScreenCTM().a;
  expect(await page.locator(".lesson-networks svg").first().evaluate(drawn)).toBeGreaterThan(200);
  await page.setViewportSize({ width: 390, height: 844 });
  const [controls, task] = await Promise.all([page.getByRole("group", { name: "Controls" }), page.getByText("Try.")].map((part) => part.boundingBox()));
  expect(Math.abs(task.y - controls.y - controls.height)).toBeLessThan(40);
});

test("genes are drawn one at a time inside the species' history", async ({ page }) => {
  for (const [lesson, stories] of [
    ["discordance", [/A and B coalesce/, /A and B fail to coalesce/]],
    ["hybrid", [/the side of A/, /the side of C/]],
  ]) {
    await page.goto(`./#/learn/${lesson}`);
    const [captions, pictures] = [[], new Set()];
    for (let gene = 1; gene <= 12; gene++) {
      await expect(page.locator(".lesson-gene figcaption")).toContainText(`Gene ${gene}:`);
      captions.push(await page.locator(".lesson-gene figcaption").textContent());
      pictures.add(await page.getByRole("img", { name: "A gene tree inside" }).innerHTML());
      await press(page, "Draw the next gene");
    }
    expect(pictures.size).toBe(12);
    for (const story of stories) expect(captions.join()).toMatch(story);
  }
});

test("a map of scores is large enough to project", async ({ page }) => {
  await page.setViewportSize({ width: 1366, height: 768 });
  await page.goto("./#/learn/bad-diamond-1");
  const { width, height } = await page.getByRole("img", { name: "t₁ against γ" }).boundingBox();
  expect(Math.min(width / 340, height / 250)).toBeGreaterThan(1.2);
});

test("the sandbox takes a pasted network, and sends its genes to Analyse", async ({ page }) => {
  await page.goto("./#/learn/sandbox?size=2");
  await expect(page.locator(".lesson").getByRole("alert")).toContainText("A quartet needs four taxa");
  const box = page.getByLabel("Or paste a network");
  await box.fill("((A,B),C");
  await expect(page.locator(".lesson").getByRole("alert")).toContainText("cannot be read");
  await box.fill("(('a/b & c',#H1:::0.3):1,(C,((D,E):1)#H1):1,B);");
  await expect(page).toHaveURL(/newick=.*H1/);
  await page.reload();
  await expect(reading(page, "Shape")).toHaveText("bad diamond II");
  await press(page, "Send simulated genes to Analyse");
  await page.getByLabel("Maximum reticulations").fill("1");
  await page.getByRole("button", { name: "Run", exact: true }).click();
  await expect(page.getByRole("status")).toContainText("Done");
  await page.locator('[data-h="1"]').click();
  await expect(page.locator('[data-taxon="a/b & c"]')).toBeVisible();
  await page.getByRole("link", { name: "bad diamond II" }).first().click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Bad diamond II");
});

test("a lesson works from the single file, with no network", async ({ page, context }) => {
  await context.setOffline(true);
  await page.goto(`${pathToFileURL(path.join(DIST, "quartweave.html"))}#/learn/good-diamond`);
  await slider(page, "gamma").fill("0.6");
  await expect(page).toHaveURL(/gamma=0\.6$/);
  await page.reload();
  await expect(reading(page, "Fitted γ")).toHaveText("0.600");
});
