import { defineConfig } from "@playwright/test";
import { browsers } from "./scripts/browsers.js";

// The limits only end a test that hangs: no test asserts anything about speed.
export default defineConfig({
  testDir: "tests/browser",
  timeout: 600_000,
  expect: { timeout: 60_000 },
  // A search takes every core.
  workers: 1,
  reporter: "list",
  use: {
    viewport: { width: 1440, height: 900 },
    actionTimeout: 60_000,
    launchOptions: { executablePath: browsers.chromium },
  },
});
