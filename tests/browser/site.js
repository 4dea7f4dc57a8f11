// The built site, served under a sub-path, for a page that must log no error and ask no other host.

import AxeBuilder from "@axe-core/playwright";
import { test as base, expect } from "@playwright/test";
import { serve } from "../../scripts/serve.js";

export { expect };

export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  baseURL: async ({}, use) => {
    const site = await serve({ prefix: "/some/lab/quartweave/" });
    await use(site.url);
    site.close();
  },
  faults: [
    async ({ context }, use) => {
      const faults = [];
      context.on("weberror", (event) => faults.push(String(event.error())));
      context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
      context.on("request", (request) => {
        if (!/^(http:\/\/127\.0\.0\.1:|blob:|data:|file:)/.test(request.url())) faults.push(request.url());
      });
      await use(faults);
      expect(faults).toEqual([]);
    },
    { auto: true },
  ],
});

/** axe-core finds no serious violation in light or in dark, and nothing sticks out sideways. */
export async function expectAccessible(page) {
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await new AxeBuilder({ page }).analyze();
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    expect(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
  }
  expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBeLessThanOrEqual(0);
}

/** Presses a button, and returns the name and bytes of the file that it downloads. */
export async function download(page, button) {
  // Chromium drops any download past the tenth in a second, and a test can press faster than that.
  await page.waitForTimeout(120);
  const [file] = await Promise.all([page.waitForEvent("download"), button.click()]);
  const chunks = await (await file.createReadStream()).toArray();
  return { name: file.suggestedFilename(), buffer: Buffer.concat(chunks) };
}
