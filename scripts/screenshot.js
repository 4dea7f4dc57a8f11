// Retakes docs/screenshot.png from a bundled example, in the site that is in dist/.

import { chromium } from "@playwright/test";
import { browsers } from "./browsers.js";
import { serve } from "./serve.js";

const site = await serve();
const browser = await chromium.launch({ executablePath: browsers.chromium });
const page = await browser.newPage({ viewport: { width: 1440, height: 880 }, deviceScaleFactor: 1.5 });
await page.goto(site.url);
await page.getByRole("button", { name: "Two reticulations" }).click();
await page.getByRole("combobox", { name: "Outgroup" }).selectOption("F_remota");
await page.getByRole("button", { name: "Run" }).click();
await page.getByRole("status").getByText("Done").waitFor();
await page.screenshot({ path: "docs/screenshot.png" });
await browser.close();
site.close();
