import { gzipSync } from "node:zlib";
import * as user from "./analyse.js";
import { download, expect, test } from "./site.js";

const { button, figure, openFiles, status, textFile } = user;

const TREES = "((A,B)90,(C,D)40,E);\n((A,B)95,(C,E)30,D);\n((A,C)20,(D,E)80,B);\n";
const INDIVIDUALS = "(((a1,a2),B),(C,D),E);\n(((a1,B),a2),(C,E),D);\n";
const TABLE = "taxon1;taxon2;taxon3;taxon4;CF12.34;CF13.24;CF14.23\nA;B;C;D;0,6;0,3;0,1\nA;B;C;E;NA;NA;NA\n";

const data = (page) => page.getByRole("region", { name: "Data" });

async function changeOptions(page, change) {
  await button(page, "Taxa and options").click();
  await change(page.getByRole("dialog"));
  await button(page, "Apply").click();
  await expect(page.getByRole("dialog")).toHaveCount(0);
}

test.beforeEach(({ page }) => page.goto("./"));

test("a spreadsheet's table is read, and what was left out is said", async ({ page }) => {
  await expect(button(page, "Run")).toBeDisabled();
  await openFiles(page, textFile("table.csv", TABLE));
  await expect(data(page)).toContainText("4 taxa, 1 of 1");
  await expect(page.locator(".report .warning").first()).toContainText("table.csv");
  await user.search(page, 1);
  await expect(await user.openSection(page, "Bootstrap")).toContainText("nothing to resample");
  await expect(await user.openSection(page, "Goodness of fit")).toContainText("no ngenes column");
  await expect(await user.openSection(page, "Cross-validation")).toContainText("needs several gene trees");
});

test("files can be dropped anywhere, and text pasted", async ({ page }) => {
  await expect(status(page)).toHaveText("Waiting for data");
  const dataTransfer = await page.evaluateHandle((bytes) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([new Uint8Array(bytes)], "genes.gz"));
    transfer.items.add(new File(["((A,B),(C,D),E);((A,B),(C,D),E);"], "more.tre"));
    return transfer;
  }, [...gzipSync(TREES)]);
  await page.getByRole("heading", { level: 1 }).dispatchEvent("drop", { dataTransfer });
  await expect(data(page)).toContainText("5 gene trees");

  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.evaluate((text) => navigator.clipboard.writeText(text), INDIVIDUALS);
  await page.keyboard.press("ControlOrMeta+V");
  await expect(data(page)).toContainText("6 taxa");

  await button(page, "Close").click();
  await page.getByText("Paste text").click();
  await page.getByLabel("Gene trees or a CF table").fill(TREES);
  await button(page, "Read the text").click();
  await expect(data(page)).toContainText("3 gene trees");
});

test("individuals get their species from a map, or by hand", async ({ page }) => {
  await openFiles(page, textFile("genes.tre", INDIVIDUALS));
  await openFiles(page, textFile("map.csv", "individual,species\na1,A\na2,A\n"));
  await expect(data(page)).toContainText("5 taxa");
  await changeOptions(page, async (dialog) => {
    await expect(dialog.getByLabel("Species of a2")).toHaveValue("A");
    await dialog.getByLabel("Species of E").fill("D");
    await dialog.getByLabel("two individuals of a species").check();
  });
  await expect(page.locator(".taxa li")).toHaveText(["A", "B", "C", "D"]);
  await button(page, "Taxa and options").click();
  const table = await download(page, button(page, "Download the CF table"));
  expect(table.buffer.toString()).toMatch(/^A,A(__2)?,B,C,/m);
});

test("weak edges are collapsed, sets sampled and taxa left out", async ({ page }) => {
  await openFiles(page, textFile("genes.tre", TREES));
  await changeOptions(page, (dialog) => dialog.getByLabel("Collapse edges").fill("50"));
  await expect(page.getByText("Collapsed 3 edges with support below 50")).toBeVisible();
  await changeOptions(page, async (dialog) => {
    await dialog.getByLabel("Collapse edges").fill("");
    await dialog.getByLabel("Random sample").fill("4");
  });
  await expect(data(page)).toContainText("5 taxa, 4 of 5");
  await changeOptions(page, (dialog) => dialog.getByRole("checkbox", { name: "E", exact: true }).uncheck());
  await expect(data(page)).toContainText("4 taxa");

  await changeOptions(page, (dialog) => dialog.getByRole("checkbox", { name: "D", exact: true }).uncheck());
  await expect(page.getByRole("alert")).toContainText("at least 4 taxa");
  await expect(data(page)).toContainText("4 taxa");
});

test("the edits stay when Apply fails", async ({ page }) => {
  await openFiles(page, textFile("genes.tre", TREES));
  await changeOptions(page, async (dialog) => {
    await dialog.getByLabel("Species of A").fill("Alba");
    for (const name of "DE") await dialog.getByRole("checkbox", { name, exact: true }).uncheck();
  });
  await expect(page.getByRole("alert")).toContainText("at least 4 taxa");
  await changeOptions(page, (dialog) => dialog.getByRole("checkbox", { name: "D", exact: true }).check());
  await expect(page.locator(".taxa li")).toHaveText(["Alba", "B", "C", "D"]);
});

test("the species' column of a sheet is chosen, names are cut, and missing shares are shown", async ({ page }) => {
  const sheet = "sample,species,genus\na1,A,G\na2,A,H\nB,B,I\nC,C,J\nD,D,K\nE,E,K\n";
  await openFiles(page, [textFile("genes.tre", `${INDIVIDUALS}((a1,B),C,D);`), textFile("samples.csv", sheet)]);
  await changeOptions(page, async (dialog) => {
    await expect(dialog.getByRole("row", { name: /^a2/ })).toContainText("33%");
    await dialog.getByLabel("Column of the species").selectOption("genus");
  });
  await expect(page.locator(".taxa li")).toHaveText([..."GHIJK"]);

  await openFiles(page, textFile("lanes.tre", "((A.one,B.one),C.one,D.one);((A.one,B.one),C.one,D.one);"));
  await changeOptions(page, (dialog) => dialog.getByLabel("Cut off each name").selectOption({ index: 1 }));
  await expect(page.locator(".taxa li")).toHaveText([..."ABCD"]);
});

test("under the paper's method edges of no length are pointed out, and can be collapsed", async ({ page }) => {
  await page.getByLabel("Maximum reticulations").fill("1");
  await openFiles(page, textFile("genes.tre", "((A,B):0.01,C,D);\n((A,C):0.000001,B,D);"));
  await expect(page.locator(".report .warning")).toContainText([/have no length.*Collapse them under/]);
  await changeOptions(page, (dialog) => dialog.getByLabel("edges of no length").check());
  await expect(page.getByText("Collapsed 1 of the 2 inner edges")).toBeVisible();
});

test("damage is reported with its place, and the user can go on past it", async ({ page }) => {
  await page.locator("input[type=file]").setInputFiles(textFile("cut.tre", `${TREES}((A,B),(C`));
  await expect(page.getByRole("alert")).toContainText("cut.tre, line 4");
  await expect(button(page, "Run")).toBeDisabled();
  await button(page, "Go on with the rest").click();
  await expect(data(page)).toContainText("3 gene trees");
  await expect(page.getByText(/Skipped: cut.tre, line 4/)).toBeVisible();
});

test("names stay text", async ({ page }) => {
  const name = "<img src=x>&amp;";
  await openFiles(page, textFile("genes.tre", TREES.replaceAll("A", `'${name}'`)));
  await user.search(page, 1);
  await expect(figure(page).getByText(name, { exact: true })).toBeVisible();
  await user.openSection(page, "Fit to the data");
  await expect(page.getByRole("list", { name: "Misfit by taxon" })).toContainText(name);
  await expect(page.locator("img")).toHaveCount(0);
});

test("a network opens by itself, and is fitted if there are data", async ({ page }) => {
  const network = textFile("net1.out", "((A,#H1:::0.3):1,(C,(B)#H1):1,(D,E):1); -Ploglik = 12.5\n");
  await openFiles(page, network, "Waiting for data");
  await expect(user.reticulations(page)).toHaveText([/γ = 0\.30.*DonorA.*RecipientB/]);
  await openFiles(page, textFile("genes.tre", TREES));
  await openFiles(page, network);
  await expect(figure(page)).toContainText(/score \d/);
});
