// What Chromium's processes have used, from Linux's /proc. Elsewhere there are no figures.

import { existsSync, readdirSync, readFileSync } from "node:fs";

/** @param {string} file */
function read(file) {
  try {
    return readFileSync(file, "utf8");
  } catch {
    // A thread may end between being listed and being read.
    return "";
  }
}

/** @param {string} process @param {string} thread */
function role(process, thread) {
  if (process !== "renderer" || thread.startsWith("Compositor")) return "compositors and the rest";
  if (thread.startsWith("DedicatedWorker")) return "workers";
  return thread.startsWith("ThreadPool") ? "compiling" : "page";
}

/**
 * The CPU seconds of each kind of thread so far; and of the largest tab, the MB that it holds of its
 * own, and its peak with Chromium's shared libraries.
 * @param {import("@playwright/test").Browser} browser
 */
export async function usage(browser) {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  /** @type {Record<string, number>} */
  const seconds = {};
  let [own, peak] = [0, 0];
  for (const { id, type } of processInfo.filter(({ id }) => existsSync(`/proc/${id}/task`))) {
    for (const thread of readdirSync(`/proc/${id}/task`).map((thread) => `/proc/${id}/task/${thread}`)) {
      const kind = role(type, read(`${thread}/comm`));
      seconds[kind] = (seconds[kind] ?? 0) + Number(read(`${thread}/schedstat`).split(" ")[0]) / 1e9;
    }
    /** @param {string} field */
    const megabytes = (field) => (Number(read(`/proc/${id}/status`).match(`${field}:\\s*(\\d+)`)?.[1]) * 1024) / 1e6;
    if (type === "renderer") [own, peak] = [Math.max(own, megabytes("RssAnon")), Math.max(peak, megabytes("VmHWM"))];
  }
  return { seconds, own, peak };
}
