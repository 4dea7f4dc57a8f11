// With nothing set, the page gives the findings of `infer`.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { zipSync } from "fflate";
import * as user from "./analyse.js";
import { expect, expectAccessible, test } from "./site.js";

const { button, figure, findings, status } = user;

const TRUTH = "(((A:2,(B:1,(Hybrid:0.5)#H1:0.5::0.7):1):1,(C:2,(D:1,#H1:0.5::0.3):1):1):1,E:4);";
const taxon = (page, name) => figure(page).locator(`[data-taxon="${name}"]`);
const evidence = (page) => page.getByRole("group", { name: "Evidence" });

function simulate(info, file, ...flags) {
  writeFileSync(info.outputPath("truth.net"), TRUTH);
  writeFileSync(info.outputPath(file), user.commandLine("simulate", info.outputPath("truth.net"), ...flags));
  return info.outputPath(file);
}

/** Runs, and holds the page's scores and findings against the command line's. */
async function expectFindingsOf(page, data, count) {
  const inferred = JSON.parse(user.commandLine("infer", data, "--json"));
  expect(inferred.findings).toHaveLength(count);
  await user.run(page);
  expect(await user.scores(page)).toEqual(inferred.scores);
  const card = ({ recipient, gamma, gamma_interval: [low, high] }) =>
    new RegExp(`${recipient[0]}.*${gamma.toFixed(2)} .*${low.toFixed(2)} to ${high.toFixed(2)}`);
  await expect(findings(page)).toHaveText(inferred.findings.map(card));
  await expect(await user.openSection(page, "Results and methods")).toContainText(inferred.results);
}

/** The FASTA of 90 loci by their names. A third have another tree than the rest. */
function alignments() {
  const names = [..."ABCDEF"];
  const locus = (_, number) => {
    const clades = [...(number % 3 ? ["AB", "CD", "EF"] : ["BC", "ABC", "EF"]), ...names];
    const bases = (name) => clades.map((clade, place) => ["AG", "CT"][place % 2][Number(clade.includes(name))].repeat(4)).join("");
    return [`gene${number}.fa`, Buffer.from(names.map((name) => `>${name}\n${bases(name)}${"ACGT".repeat(40)}\n`).join(""))];
  };
  return Object.fromEntries(Array.from({ length: 90 }, locus));
}

test("the findings are the command line's, open their evidence, and outlast a reload", async ({ page }, info) => {
  const genes = simulate(info, "genes.tre", "--genes", "400");
  await page.goto("./");
  await user.openFiles(page, genes);
  await expectFindingsOf(page, genes, 1);
  await expect(user.answer(page).getByRole("heading")).toHaveText("One case of gene flow stands out.");
  await expect(findings(page)).toHaveText([/From D into Hybrid.*p\s<\s0.001Directionclear.*Sensitive to/]);

  await findings(page).getByRole("button").click();
  await page.mouse.move(0, 0);
  await expect(figure(page).locator('.lit[data-edge="the minor hybrid edge into Hybrid"]')).toHaveCount(1);
  await expect(evidence(page).getByRole("img")).toHaveAccessibleName("The genes, in the order of the files");
  await expect(evidence(page).getByRole("img").locator("text")).toHaveText([/↑.*donor/, /↓.*other parent/, "1", "400"]);
  await expect(evidence(page)).toContainText(/Most for the donor: genes.tre:\d+/);
  await expect(evidence(page).locator("tbody tr").first()).toContainText(/D, Hybrid/);
  await expectAccessible(page);

  await page.locator('[data-h="0"]').click();
  await expect(findings(page)).toHaveCount(0);
  await button(page, "Show that network").click();
  await expect(findings(page)).toHaveCount(1);
  await page.reload();
  await expect(findings(page)).toContainText("From D into Hybrid");
});

test("a setting by hand gives the paper's method, and one click leads back", async ({ page }, info) => {
  const genes = simulate(info, "genes.tre", "--genes", "400");
  const { fits } = JSON.parse(user.commandLine("fit", genes, "--hmax", "2", "--json"));
  const card = page.getByRole("form", { name: "Search" });
  await page.goto("./");
  await user.openFiles(page, genes);
  await expect(card).toContainText("Automatic.");
  await user.run(page);
  await user.search(page, 2);
  await expect(card).toContainText("The SNaQ paper’s method");
  await user.expectFits(page, fits);
  await expect(findings(page)).toHaveCount(0);

  await page.getByLabel("Maximum reticulations").clear();
  await expect(card).toContainText("Automatic.");
  await page.getByRole("combobox", { name: "Networks" }).selectOption("galled");
  await button(page, "Back to automatic").click();
  await expect(page.getByLabel("Maximum reticulations")).toHaveValue("");
  await button(page, "Run").click();
  await expect(findings(page)).toHaveCount(1);
});

test("a direction that is not clear shows its alternatives in the figure", async ({ page }) => {
  await page.goto("./");
  await user.openFiles(page, user.textFile("genes.tre", "((A,B),C,D);".repeat(120) + "((A,C),B,D);".repeat(70) + "((A,D),B,C);".repeat(10)));
  await user.run(page);
  await expect(findings(page)).toHaveText([/between.*Directionnot clear/]);
  await expect(figure(page).getByText("or", { exact: true })).toHaveCount(0);
  await findings(page).getByRole("button").click();
  await expect(figure(page).getByText("or", { exact: true }).first()).toBeVisible();
});

test("the windows of a genome are plotted along its chromosomes", async ({ page }, info) => {
  const records = readFileSync(simulate(info, "loci.vcf", "--model", "sites", "--genes", "4000"), "utf8");
  // Each locus gets a place of its own on one of two chromosomes.
  const placed = records.replace(/^[^#\t]*?(\d+)\t(\d+)/gm, (_, locus, site) => `chr${locus > 2000 ? 2 : 1}\t${1e5 * (((locus - 1) % 2000) + 1) + Number(site)}`);
  await page.goto("./");
  await user.openFiles(page, user.textFile("genome.vcf", placed));
  await user.run(page);
  await findings(page).first().getByRole("button").click();
  await expect(evidence(page).getByRole("img", { name: "The windows, along the chromosomes" }).locator("text")).toHaveText([/donor/, /other parent/, "chr1", "chr2"]);
});

test("a click on the figure asks about a taxon, and lays down constraints", async ({ page }, info) => {
  await page.goto("./");
  await user.openFiles(page, simulate(info, "genes.tre", "--genes", "400"));
  await user.run(page);
  for (const [name, reply] of [["C", "No: the data do not show C to be a hybrid"], ["Hybrid", "Yes: Hybrid is a hybrid"]]) {
    await taxon(page, name).click();
    await button(page, "Is this a hybrid?").click();
    await expect(figure(page).getByText(reply)).toBeInViewport();
  }
  await expectAccessible(page);
  await button(page, "Forbid it as a hybrid").click();
  await button(page, "Run").click();
  await expect(user.answer(page)).toContainText("The constraints cost more than chance");
  await user.done(page);
  await button(page, "Never a hybrid: Hybrid ×").click();
  await expect(page.getByRole("group", { name: "Constraints" })).toHaveCount(0);
});

test("the user's own network is tested against the best", async ({ page }) => {
  await user.openExample(page);
  await user.run(page);
  await user.pasteNetwork(page, "((F_alba,F_rubra),(F_aurea,F_hybrida),(F_rosea,F_remota));");
  await button(page, "Do the data reject it?").click();
  await expect(figure(page)).toContainText("The data reject this network");
  await button(page, "Back to the best").click();
  await expect(figure(page)).not.toContainText("The data reject this network");
});

test("a zip of alignments gives the command line's findings, and its gene trees go on after Stop", async ({ page }, info) => {
  const zip = info.outputPath("loci.zip");
  writeFileSync(zip, zipSync(alignments()));
  await page.goto("./");
  await expect(status(page)).toHaveText("Waiting for data");
  await user.allowMessages(page, 30);
  await user.openFiles(page, zip, "Estimating gene trees…");
  await expect(page.getByText(/30 of 90, about .* left/)).toBeVisible();
  await button(page, "Stop").click();
  await user.allowMessages(page, 60);
  await button(page, "Go on").click();
  await expect(status(page)).toHaveText("Ready");
  await user.allowMessages(page, Infinity);
  await expectFindingsOf(page, zip, 1);
});

test("a folder with subfolders is dropped or chosen, and gives the command line's findings", async ({ page }, info) => {
  const folder = info.outputPath("study");
  mkdirSync(`${folder}/loci`, { recursive: true });
  for (const [name, bytes] of Object.entries(alignments())) writeFileSync(`${folder}/loci/${name}`, bytes);
  for (const name of ["notes.log", ".DS_Store"]) writeFileSync(`${folder}/${name}`, "Aligned on Tuesday\n");
  const data = page.getByRole("region", { name: "Data" });
  await page.goto("./");
  await expect(status(page)).toHaveText("Waiting for data");
  const browser = await page.context().newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await browser.send("Input.dispatchDragEvent", { type, x: 600, y: 100, data: { items: [], files: [folder], dragOperationsMask: 1 } });
  }
  await expect(data).toContainText(/study.*6 taxa.*90 gene trees/);
  await expectFindingsOf(page, folder, 1);

  await button(page, "Close").click();
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, "Choose a folder").click()]);
  await chooser.setFiles(folder);
  await expect(data).toContainText(/study.*6 taxa.*90 gene trees/);
});

test("gene trees of 204 taxa give the command line's findings, in a figure that can be read", async ({ page }, info) => {
  const genes = user.genesOfClades(34, info, 7);
  await page.goto("./");
  await user.openFiles(page, genes);
  await expectFindingsOf(page, genes, 5);
  await page.evaluate(() => scrollTo(0, 0));
  expect(await figure(page).locator("[data-taxon]").count()).toBeLessThan(60);
  expect(await taxon(page, "c0_Hybrid").locator("text").evaluate((name) => 15 * name.getScreenCTM().a)).toBeGreaterThan(11);

  for (const name of ["c28_Hybrid", "c0_Hybrid"]) {
    await findings(page).filter({ hasText: name }).getByRole("button").first().click();
    await expect(taxon(page, name)).toBeInViewport();
  }
  await button(page, "Show it by itself").click();
  await expect(figure(page).getByRole("img")).toHaveAccessibleName(/with 1 reticulation/);
  expect(await figure(page).locator("[data-taxon]").count()).toBeLessThan(8);
  await button(page, "Show it by itself").click();

  await expect(taxon(page, "c19_5")).toHaveCount(0);
  await page.getByLabel("Find a taxon").fill("c19_5");
  await expect(taxon(page, "c19_5")).toBeInViewport();
  await page.getByLabel("Find a taxon").clear();
  await figure(page).getByText(/… \(\d+ taxa\)/).first().click();
  const before = await figure(page).locator("[data-taxon]").count();
  await button(page, "Open the clade").click();
  await expect.poll(() => figure(page).locator("[data-taxon]").count()).toBeGreaterThan(before + 2);
});

test("a card names a large clade by its first and last tips", async ({ page }, info) => {
  const clade = "((H1,H2):2,(H3,(H4,H5):2):2):2";
  writeFileSync(info.outputPath("truth.net"), TRUTH.replace("Hybrid:0.5", clade));
  writeFileSync(info.outputPath("genes.tre"), user.commandLine("simulate", info.outputPath("truth.net"), "--genes", "500"));
  await page.goto("./");
  await user.openFiles(page, info.outputPath("genes.tre"));
  await user.run(page);
  await expect(findings(page)).toHaveText([/From D into the clade from H\d to H\d \(5 taxa\)/]);
});

for (const [title, recipients] of [["From alignments", ["F_rosea"]], ["A hundred species", ["B_hybrida", "E_hybrida", "I_hybrida"]]]) {
  test(`the example "${title}" gives what it was simulated with`, async ({ page }) => {
    await user.openExample(page, title);
    await user.run(page);
    const titles = await findings(page).getByRole("button").allTextContents();
    expect(titles.map((words) => words.split(" into ")[1]).sort()).toEqual(recipients);
  });
}
