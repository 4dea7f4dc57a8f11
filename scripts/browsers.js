// Finds the browsers that the tests drive. `node scripts/browsers.js NAME` fails if there is none.

import { existsSync } from "node:fs";
import path from "node:path";
import { chromium } from "@playwright/test";

/** @param {string[]} names */
function onPath(names) {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  return names.flatMap((name) => folders.map((folder) => path.join(folder, name)));
}

export const browsers = {
  chromium:
    process.env.CHROMIUM ??
    [...onPath(["chromium", "chromium-browser", "google-chrome"]), chromium.executablePath()].find(existsSync),
  firefox: process.env.FIREFOX ?? onPath(["firefox-esr", "firefox"]).find(existsSync),
  // The WebDriver of WebKitGTK, which needs a display.
  webkit: onPath(["xvfb-run"]).some(existsSync) ? onPath(["WebKitWebDriver"]).find(existsSync) : undefined,
};

if (process.argv[1] === import.meta.filename) {
  process.exitCode = Object.entries(browsers).some(([name, found]) => found && name === process.argv[2]) ? 0 : 1;
}
