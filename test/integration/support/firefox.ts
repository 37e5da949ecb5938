// Playwright drives only its own build of Firefox, so Debian's is driven by Puppeteer, over WebDriver BiDi.

import { once } from "node:events";
import { createServer } from "node:net";
import { type Browser, launch } from "puppeteer-core";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { systemTool } from "./programs.ts";

/** No updates, probes or look-ups. Whatever else is not for 127.0.0.1 goes to a proxy that hangs up. */
const offlinePreferences = (proxyPort) => ({
  "app.normandy.enabled": false,
  "app.update.enabled": false,
  "browser.region.update.enabled": false,
  "browser.safebrowsing.provider.google4.updateURL": "",
  "browser.safebrowsing.provider.mozilla.updateURL": "",
  "dom.push.connection.enabled": false,
  "extensions.update.enabled": false,
  "media.gmp-manager.updateEnabled": false,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "network.dns.disablePrefetch": true,
  "network.dns.forceResolve": "127.0.0.1",
  "network.trr.mode": 5,
  "network.proxy.type": 1,
  "network.proxy.http": "127.0.0.1",
  "network.proxy.http_port": proxyPort,
  "network.proxy.ssl": "127.0.0.1",
  "network.proxy.ssl_port": proxyPort,
  "network.proxy.allow_bypass": false,
  "network.proxy.failover_direct": false,
});

/** Starts Firefox for this file's tests. Returns a function that opens a page for one test. */
export function useFirefox() {
  const proxy = createServer((socket) => socket.destroy());
  let browser: Browser;
  beforeAll(async () => {
    await once(proxy.listen(0, "127.0.0.1"), "listening");
    browser = await launch({
      browser: "firefox",
      executablePath: process.env.FIREFOX ?? systemTool("firefox-esr"),
      extraPrefsFirefox: offlinePreferences(proxy.address().port),
      timeout: 100_000,
    });
  });
  afterAll(async () => {
    await browser?.close();
    proxy.close();
  });
  return async () => {
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    return page;
  };
}
