import { expect, expectAccessible, test } from "./site.js";

test("each section has its own address", async ({ page }) => {
  await page.goto("./");
  await page.getByRole("navigation", { name: "Sections" }).getByRole("link", { name: "Help" }).click();
  await expect(page).toHaveTitle("Help · Quartweave");
  await page.reload();
  await expect(page).toHaveTitle("Help · Quartweave");
  await expectAccessible(page);
  await page.goBack();
  await expect(page).toHaveTitle("Analyse · Quartweave");
});
