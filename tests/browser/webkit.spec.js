// Safari's engine, as WebKitGTK. Playwright drives only its own build, so this speaks WebDriver itself.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, test } from "@playwright/test";
import { browsers } from "../../scripts/browsers.js";
import { serve } from "../../scripts/serve.js";

async function freePort() {
  const probe = await serve();
  probe.close();
  return new URL(probe.url).port;
}

test("the main path works in WebKit", async () => {
  test.skip(!browsers.webkit, "WebKitWebDriver or xvfb-run is not installed");
  const [site, port] = [await serve({ prefix: "/lab/" }), await freePort()];
  // A group of its own, so that the display and the browser end with it.
  const driver = spawn("xvfb-run", ["--auto-servernum", browsers.webkit, `--port=${port}`], { detached: true, stdio: "ignore" });
  const post = async (route, body) => {
    const response = await fetch(`http://127.0.0.1:${port}/session${route}`, { method: "POST", body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(value.message || value.error);
    return value;
  };
  try {
    let session;
    await expect(async () => (session = `/${(await post("", { capabilities: {} })).sessionId}`)).toPass({ timeout: 120_000 });
    const text = (selector) =>
      post(`${session}/execute/sync`, { script: "return document.querySelector(arguments[0])?.textContent ?? ''", args: [selector] });
    const expectText = (selector, wanted) => expect.poll(() => text(selector), { timeout: 240_000 }).toMatch(wanted);
    // It waits for the target to be enabled, as Playwright's does: a slow page can show "Ready" a frame before Run is.
    const click = (selector) => {
      const script = `const target = document.querySelector(arguments[0]);
        if (!target || target.disabled) return false;
        target.dispatchEvent(new MouseEvent("click", { bubbles: true, cancelable: true }));
        return true;`;
      return expect.poll(() => post(`${session}/execute/sync`, { script, args: [selector] }), { timeout: 60_000 }).toBe(true);
    };
    await post(`${session}/url`, { url: site.url });
    await expectText("[role=status]", "Waiting for data");
    await click(".example:nth-child(2)");
    await expectText("[role=status]", "Ready");
    await click("form[aria-label=Search] .primary");
    await expectText("[role=status]", "Done");
    await click("[role=tab]:nth-child(2)");
    await expectText("[role=tabpanel]", "The sets that fit worst");
    await click('[data-taxon="F_remota"]');
    await click("[aria-label=Ask] button");
    await expectText("form[aria-label=Search] .chip", "F_remota");
    await post(`${session}/refresh`, {});
    await expectText("[data-finding]", "into F_hybrida");
  } finally {
    process.kill(-driver.pid);
    await once(driver, "exit");
    site.close();
  }
});
