// Retakes docs/screenshot.png from a bundled example, in the site that is in dist/.

import { chromium } from "@playwright/test";
import { browsers } from "./browsers.js";
import { serve } from "./serve.js";

const site = await serve();
const browser = await chromium.launch({ executablePath: browsers.chromium });
const page = await browser.newPage({ viewport: { width: 1440, height: 880 }, deviceScaleFactor: 1.5 });
await page.goto(site.url);
await page.getByRole("button", { name: "Two reticulations" }).click();
await page.getByLabel("Maximum reticulations").fill("4");
await page.getByRole("button", { name: "Run" }).click();
await page.getByRole("status").getByText("Done").waitFor();
await page.getByText("The sets that fit worst").waitFor();
await page.screenshot({ path: "docs/screenshot.png", fullPage: true, clip: { x: 0, y: 0, width: 1440, height: 1150 } });
await browser.close();
site.close();
