// Playwright drives only its own build of Firefox, so the system's is driven by Puppeteer.

import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "@playwright/test";
import puppeteer from "puppeteer-core";
import { browsers } from "../../scripts/browsers.js";
import { DIST, serve } from "../../scripts/serve.js";

test("the main path works in Firefox, hosted and from disk", async () => {
  test.skip(!browsers.firefox, "Firefox is not installed");
  const site = await serve({ prefix: "/lab/" });
  const browser = await puppeteer.launch({ browser: "firefox", executablePath: browsers.firefox, timeout: 300_000 });
  try {
    for (const address of [site.url, pathToFileURL(path.join(DIST, "quartweave.html")).href]) {
      const page = await browser.newPage();
      const text = (selector) => page.evaluate((selector) => document.querySelector(selector)?.textContent, selector);
      const expectText = (selector, wanted) => expect.poll(() => text(selector), { timeout: 240_000 }).toMatch(wanted);
      await page.setViewport({ width: 1440, height: 900 });
      await page.goto(address, { timeout: 0 });
      await expectText("[role=status]", "Waiting for data");
      await page.click(".example:nth-child(2)");
      await expectText("[role=status]", "Ready");
      await page.click("form[aria-label=Search] .primary");
      await expectText("[role=status]", "Done");
      await page.click('[data-h="0"]');
      await expectText("[aria-label=Reticulations]", "this is a tree");
      await page.keyboard.press("ArrowRight");
      await expectText("[aria-label=Network]", "F_hybrida");
      await page.click("[role=tab]:nth-child(2)");
      await expectText("[role=tabpanel]", "The sets that fit worst");
      await page.reload({ timeout: 0 });
      await expectText("[data-finding]", "into F_hybrida");
    }
  } finally {
    await browser.close();
    site.close();
  }
});
