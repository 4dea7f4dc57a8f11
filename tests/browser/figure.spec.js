import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { commandLine, exported, figure, openFiles, openSection, pickFromList, rootOn, search, textFile } from "./analyse.js";
import { expect, expectAccessible, test } from "./site.js";

const TRUTH =
  "(Out_group,((Alba:1,(Bella)#H1:::0.7):1.1,((Cara,#H1:::0.3):0.9,Dura):0.8):1.2,((Elata,'F<b>'):1,Glauca):0.7);";

const press = (page, name) => figure(page).getByRole("button", { name, exact: true }).click();
const taxon = (page, name) => figure(page).locator(`[data-taxon="${name}"]`);
const picture = (page) => figure(page).getByRole("img");
const width = async (page) => (await picture(page).boundingBox()).width;

/** Runs the command line on a file that holds the network. */
function onNetwork(command, newick, ...flags) {
  const folder = mkdtempSync(path.join(tmpdir(), "quartweave-"));
  try {
    writeFileSync(path.join(folder, "network.net"), newick);
    return commandLine(command, path.join(folder, "network.net"), ...flags);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Clicks an edge in its middle, which need not be the middle of its box. */
async function clickEdge(page, name) {
  const point = await figure(page)
    .locator(`[data-edge="${name}"] .halo`)
    .evaluate((edge) => {
      const { x, y } = edge.getPointAtLength(edge.getTotalLength() / 2).matrixTransform(edge.getScreenCTM());
      return { x, y };
    });
  await page.mouse.click(point.x, point.y);
}

test.beforeEach(async ({ page }) => {
  await page.goto("./");
  await openFiles(page, textFile("perfect.csv", onNetwork("expected", TRUTH)));
  await search(page, 1);
  await page.locator('[data-h="1"]').click();
  await expect(picture(page)).toHaveAccessibleName("Unrooted network of 8 taxa with 1 reticulation");
});

test("a click asks before it reroots, and that can be undone", async ({ page }) => {
  for (const name of ["Elata", "F<b>"]) await page.getByRole("combobox", { name: "Outgroup" }).selectOption(name);
  const chips = page.getByRole("form", { name: "Search" }).locator(".chip");
  await taxon(page, "Out_group").click();
  await expect(figure(page).getByRole("group", { name: "Ask" })).toContainText("Out_group");
  await expect(chips).toHaveCount(2);
  await press(page, "Root here");
  await expect(chips).toHaveText(["Out_group ×"]);
  await press(page, "Undo rerooting");
  await expect(chips).toHaveText(["Elata ×", "F<b> ×"]);
});

test("the Reroot bar roots at a click, and an impossible root is shown and explained", async ({ page }) => {
  await press(page, "Reroot");
  await taxon(page, "Bella").click();
  await expect(figure(page).locator(".warning")).toContainText("below the hybrid that leads to Bella");
  await expect(figure(page).locator(".barred[data-taxon]")).toHaveText(["Bella"]);
  await expectAccessible(page);

  await taxon(page, "Out_group").click();
  await expect(picture(page)).toHaveAccessibleName(/^Rooted/);
  await expect(figure(page).locator("[data-taxon]").first()).toHaveText("Out_group");
  await clickEdge(page, "the edge to Elata, F<b>");
  await expect(figure(page).locator("[data-taxon]").first()).toHaveText("Elata");
  await page.locator('[data-h="0"]').click();
  await expect(picture(page)).toHaveAccessibleName("Rooted tree of 8 taxa");
  await expect(figure(page).locator("[data-taxon]").first()).toHaveText("Elata");

  await pickFromList(page, "the edge to Dura", "Root here");
  await expect(figure(page).locator("[data-taxon]").first()).toHaveText("Dura");
  await press(page, "Unrooted");
  await expect(picture(page)).toHaveAccessibleName(/^Unrooted/);
});

test("the display options change the figure, and no labels overlap as the browser sets them", async ({ page }) => {
  await press(page, "Display");
  for (const [option, text] of [
    ["Lengths", "1.20"],
    ["Edges to scale", "Not to scale"],
    ["Spaces for underscores", "Out group"],
  ]) {
    await expect(picture(page)).not.toContainText(text);
    await figure(page).getByLabel(option, { exact: true }).check();
    await expect(picture(page)).toContainText(text);
  }
  await figure(page).getByLabel("Label size").fill("22");
  await expect(taxon(page, "Alba").locator("text")).toHaveAttribute("font-size", "22.0");
  for (const layout of ["Rooted", "Unrooted"]) {
    await press(page, layout);
    const overlaps = await picture(page).evaluate((svg) => {
      const boxes = [...svg.querySelectorAll("text")].map((text) => text.getBoundingClientRect());
      const meet = (a, b) => a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 2 && b.top < a.bottom - 2;
      return boxes.filter((box, place) => boxes.slice(0, place).some((other) => meet(box, other))).length;
    });
    expect(overlaps).toBe(0);
  }
  await figure(page).getByLabel("Major tree only").check();
  await expect(picture(page)).toHaveAccessibleName("Unrooted tree of 8 taxa");
  await page.setViewportSize({ width: 390, height: 844 });
  await expectAccessible(page);
});

test("a taxon is found, and the figure pans and zooms by wheel, drag, pinch and keys", async ({ page }) => {
  await page.getByLabel("Find a taxon").fill("out G");
  await expect(figure(page).locator(".lit[data-taxon]")).toHaveText(["Out_group"]);
  await page.getByLabel("Find a taxon").fill("zebra");
  await expect(figure(page).locator(".warning")).toContainText("zebra");
  await page.getByLabel("Find a taxon").clear();

  const whole = await width(page);
  await taxon(page, "Cara").hover();
  for (let turn = 0; turn < 3; turn++) await page.mouse.wheel(0, -120);
  await expect.poll(() => width(page)).toBeGreaterThan(2 * whole);
  const start = await taxon(page, "Cara").boundingBox();
  await page.mouse.down();
  await page.mouse.move(start.x + start.width / 2 + 40, start.y + start.height / 2, { steps: 4 });
  await page.mouse.up();
  expect((await taxon(page, "Cara").boundingBox()).x - start.x).toBeGreaterThan(30);
  await expect(picture(page)).toHaveAccessibleName(/^Unrooted/);

  const frame = figure(page).getByRole("group", { name: "Figure." });
  await frame.press("0");
  expect(await width(page)).toBeCloseTo(whole);
  await frame.press("+");
  const left = (await picture(page).boundingBox()).x;
  await frame.press("ArrowRight");
  expect((await picture(page).boundingBox()).x).toBeCloseTo(left - 60);
  await press(page, "Fit the whole figure");

  const [touch, box] = [await page.context().newCDPSession(page), await frame.boundingBox()];
  for (const [type, gap] of [["touchStart", 40], ["touchMove", 60], ["touchMove", 80]]) {
    const touchPoints = [-gap, gap].map((off, id) => ({ id, x: box.x + box.width / 2 + off, y: box.y + 200 }));
    await touch.send("Input.dispatchTouchEvent", { type, touchPoints });
  }
  await expect.poll(async () => (await width(page)) / whole).toBeCloseTo(2, 1);
});

test("the exported SVG is that of the command line, and the PNG is four times its size", async ({ page }) => {
  const svg = (await exported(page, "SVG")).buffer.toString();
  expect(svg).toBe(onNetwork("draw", TRUTH));
  const png = (await exported(page, "PNG")).buffer;
  expect(png.subarray(1, 4).toString()).toBe("PNG");
  expect(png.readUInt32BE(16)).toBe(4 * Number(svg.match(/width="(\d+)"/)[1]));

  await rootOn(page, "Out_group");
  expect((await exported(page, "SVG")).buffer.toString()).toBe(onNetwork("draw", TRUTH, "--outgroup", "Out_group"));
});

test("reticulations are flipped, moved, removed and added, by pointer and by keyboard", async ({ page }) => {
  const hasArrowInto = (name) => expect(figure(page).locator(`[data-edge$="minor hybrid edge into ${name}"]`)).toHaveCount(1);
  await press(page, "Edit");
  await press(page, "Move recipient");
  await clickEdge(page, "the minor hybrid edge into Bella");
  await taxon(page, "Bella").click();
  await expect(figure(page).locator(".warning")).toContainText("there already");
  await taxon(page, "Alba").click();
  await hasArrowInto("Alba");
  await press(page, "Undo");
  await hasArrowInto("Bella");

  await press(page, "Flip");
  await pickFromList(page, "the minor hybrid edge into Bella", "Pick");
  await hasArrowInto("Cara");
  await press(page, "Remove");
  await clickEdge(page, "the minor hybrid edge into Cara");
  await expect(picture(page)).toHaveAccessibleName("Unrooted tree of 8 taxa");

  await press(page, "Add");
  await pickFromList(page, "the edge to Cara", "Pick");
  await taxon(page, "Bella").click();
  await hasArrowInto("Bella");
  await expect(figure(page)).toContainText("as good as the best");
  await expectAccessible(page);
});

test("an outgroup below a hybrid leaves the figure unrooted, and says why", async ({ page }) => {
  await page.locator('[data-h="0"]').click();
  await rootOn(page, "Bella");
  const tab = await openSection(page, "Try your own");
  await tab.getByRole("textbox").fill(TRUTH);
  await tab.getByRole("button", { name: "Fit it" }).click();
  await expect(figure(page).locator(".warning")).toContainText("Not rooted on Bella. The root cannot go there");
  await expect(picture(page)).toHaveAccessibleName(/^Unrooted network/);
});
