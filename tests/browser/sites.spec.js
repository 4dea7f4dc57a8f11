import { appendFileSync, writeFileSync } from "node:fs";
import * as user from "./analyse.js";
import { expect, expectAccessible, test } from "./site.js";

const { button, figure, reticulations, status } = user;

const TRUTH = "((((A:1,B:1):0.6,(C:0.6)#H1:1::0.7):0.8,((D:0.6,#H1:0::0.3):0.8,E:1.4):1):1,F:3.4);";
const data = (page) => page.getByRole("region", { name: "Data" });

/** A VCF of two individuals of each species, and their popmap. */
function simulate(info) {
  const [truth, vcf, map] = ["truth.net", "snps.vcf", "popmap.txt"].map((name) => info.outputPath(name));
  writeFileSync(truth, TRUTH);
  writeFileSync(vcf, user.commandLine("simulate", truth, "--model", "sites", "--genes", "3000", "--individuals", "2"));
  writeFileSync(map, [..."ABCDEF"].map((name) => `${name}_1\t${name}\n${name}_2\t${name}\n`).join(""));
  return [vcf, map];
}

test("a VCF and a map give a network with support, and its saved analysis needs no VCF", async ({ page }, info) => {
  const files = simulate(info);
  const { fits } = JSON.parse(user.commandLine("fit", ...files, "--hmax", "2", "--json"));
  await page.goto("./");
  await user.openFiles(page, files);
  await expect(data(page)).toContainText(/6 taxa.* informative sites in [\d,]+ blocks/);
  await user.search(page, 2);
  expect(await user.scores(page)).toEqual(fits.map(({ score }) => score));
  await expect(reticulations(page)).toHaveText([/RecipientC.*SitesD = 0\.\d\d \(z = \d+\.\d\)/]);

  await expect(await user.openSection(page, "Goodness of fit")).toContainText("not valid for sites");
  const panel = await user.openSection(page, "Bootstrap");
  await panel.getByLabel("Replicates").fill("10");
  await button(page, "Bootstrap h = 1").click();
  await expect(reticulations(page)).toContainText("Bootstrap100%");
  await user.done(page);
  await expect(figure(page).locator("svg").first()).toContainText("100");
  await expect(await user.openSection(page, "Results and methods")).toContainText("resampling the blocks of sites");
  await expectAccessible(page);

  const saved = await user.exported(page, "Save the analysis");
  await button(page, "Close").click();
  await user.openFiles(page, user.textFile("saved.json", saved.buffer), "Done");
  await expect(reticulations(page)).toHaveText([/Bootstrap100%.*SitesD/]);
});

test("a VCF too large to copy is read from disk, and is there after a reload", async ({ page }, info) => {
  const [vcf, map] = simulate(info);
  const filtered = `end\t1\t.\tA\tG\t.\tLowQual\t${"x".repeat(1e6)}\tGT${"\t0".repeat(12)}\n`;
  appendFileSync(vcf, filtered.repeat(60));
  await page.goto("./");
  await user.openFiles(page, [vcf, map]);
  await expect(page.getByText("Skipped 60 records that failed a filter")).toBeVisible();
  await user.search(page, 1);
  const scores = await user.scores(page);
  await button(page, "Close").click();
  await user.pastAnalyses(page).getByRole("button").first().click();
  await expect(status(page)).toHaveText("Done");
  await page.reload();
  await expect.poll(() => user.scores(page)).toEqual(scores);
});

test("the SNP example is fitted by the site model, and the next data by their own", async ({ page }) => {
  await user.searchedExample(page, "From SNPs");
  await expect(reticulations(page)).toHaveText([/RecipientF_rosea/]);
  await expect(figure(page)).toContainText("by the site model");
  await user.setMore(page, {});
  await expect(page.getByLabel("Model")).toHaveValue("Site patterns");
  await user.openFiles(page, user.textFile("genes.tre", "((A,B),C,D);((A,C),B,D);"));
  await expect(page.getByLabel("Model")).toHaveValue("Gene trees");
});

test("files of bootstrap trees can be declared samples", async ({ page }) => {
  await page.goto("./");
  await user.openFiles(page, ["a", "b", "c"].map((name) => user.textFile(name, "((A,B),C,D);\n".repeat(20))));
  await expect(page.getByText("Each tree was counted as a gene")).toBeVisible();
  await button(page, "Taxa and options…").click();
  await page.getByLabel("The trees are").selectOption({ label: "Samples: each file is one gene’s" });
  await button(page, "Apply").click();
  await expect(data(page)).toContainText("3 genes a set");
});
