import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { systemTool } from "./programs.ts";

export const OFFLINE_FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

/** Starts Chromium for this file's tests. Returns a function that opens a page for one test. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({
      executablePath: process.env.CHROMIUM ?? systemTool("chromium"),
      args: OFFLINE_FLAGS,
    });
  });
  afterAll(() => browser?.close());
  return async (options) => {
    const page = await browser.newPage(options);
    onTestFinished(() => page.close());
    return page;
  };
}
