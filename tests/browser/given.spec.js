// The user's own networks, workbooks and names get the same reading on the page as on the command line.

import { readFileSync } from "node:fs";
import * as user from "./analyse.js";
import { download, expect, test } from "./site.js";

const { button, figure, openFiles, openSection, textFile } = user;

const INDIVIDUALS = "(((a1,a2),B),(C,D),E);\n(((a1,B),a2),(C,E),D);\n";
const tried = (page) => page.getByRole("region", { name: "Networks tried" }).getByRole("listitem");

test("a network that lacks some taxa is fitted to the sets that it has, in every tab", async ({ page }) => {
  await user.searchedExample(page);
  await openSection(page, "Bootstrap");
  await button(page, "Bootstrap h = 1").click();
  await user.done(page);
  const panel = await openSection(page, "Try your own");
  await panel.getByLabel("A tree or network").fill("((F_rubra,#H1:::0.3),((F_hybrida)#H1,F_aurea),(F_rosea,F_remota));");
  await button(page, "Fit it").click();
  await expect(page.getByText(/Left out \d+ sets with taxa that the network lacks: F_alba/)).toBeVisible();
  await expect(figure(page)).toContainText("fitted to 5 sets alone");
  await expect(page.getByRole("region", { name: "The best network" })).toHaveCount(0);
  await expect(tried(page)).toContainText(["on only some of the taxa"]);
  await expect((await openSection(page, "Other directions")).getByRole("row")).not.toHaveCount(0);
  for (const name of ["Runs and rivals", "Bootstrap", "Results and methods", "Fit to the data"]) await openSection(page, name);
  await expect(page.getByRole("list", { name: "Misfit by taxon" }).getByRole("listitem")).toHaveCount(5);
  await page.getByRole("list", { name: "Misfit by taxon" }).getByRole("button").first().click();
  await button(page, "Back to the best").click();
  await expect(page.getByRole("list", { name: "Misfit by taxon" })).toContainText("F_alba");
  await tried(page).getByRole("button", { name: "Open" }).click();
  await expect(figure(page)).toContainText("fitted to 5 sets alone");
  await expect(async () => {
    await page.reload();
    await expect(figure(page)).toContainText("fitted to 5 sets alone");
  }).toPass();
});

test("every network of a file is fitted, on the map's species, and any can be opened", async ({ page }) => {
  await page.goto("./");
  await openFiles(page, [textFile("genes.tre", INDIVIDUALS), textFile("map.csv", "a1,A\na2,A\n")]);
  const networks = "(((a1,a2),B),(C,D),E);\n((A,C),(B,D),E);\n((a2,#H1:::0.3),(C,(B)#H1),(D,E));\n";
  await openFiles(page, textFile("series.net", networks));
  await expect(tried(page)).toHaveCount(3);
  await expect(page.getByLabel("Name of network 3")).toHaveValue("3 of series.net");
  await expect(user.reticulations(page)).toHaveCount(0);
  await tried(page).nth(2).getByRole("button", { name: "Open" }).click();
  await expect(user.reticulations(page)).toHaveText([/RecipientB/]);

  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await (await user.exportButton(page, "Copy it without γ")).click();
  await expect(figure(page)).toContainText("without for IcyTree");
  await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toMatch(/^(?!.*::).*#H1/);
});

test("a few taxa can be kept, and the table comes in SNaQ's form too", async ({ page }) => {
  await page.goto("./");
  const table = "t1,t2,t3,t4,CF12_34,CF13_24,CF14_23\nA,B,C,D,0.5,0.25,0.25\n";
  await openFiles(page, textFile("table.csv", `${table}A,B,C,E,0.5,0.25,0.25\n`));
  await button(page, "Taxa and options").click();
  await button(page, "Untick all").click();
  for (const name of "ABCD") await page.getByRole("checkbox", { name, exact: true }).check();
  await button(page, "Apply").click();
  await expect(page.locator(".taxa li")).toHaveText(["A", "B", "C", "D"]);
  await button(page, "Taxa and options").click();
  expect((await download(page, button(page, "The same for SNaQ.jl"))).buffer.toString()).toBe(table);
});

for (const kind of ["xls", "ods"]) {
  test(`a workbook in ${kind} is read without its hidden sheet, and a damaged one is refused`, async ({ page }) => {
    await page.goto("./");
    const file = `tests/files/tables/workbook.${kind}`;
    await openFiles(page, file);
    await expect(page.getByText(`Hidden, so not read: workbook.${kind}, sheet Old.`)).toBeVisible();
    await page.locator("input[type=file]").setInputFiles(textFile(`cut.${kind}`, readFileSync(file).subarray(0, 1200)));
    await expect(page.getByRole("alert")).toContainText(`cut.${kind}`);
  });
}
