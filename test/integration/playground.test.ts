// The page that `npm run playground` serves, in Chromium.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, expect, test } from "vitest";
import { fixture, linkwire, scratch } from "../support/cli.ts";
import { useBrowser } from "./support/browser.ts";
import { freePort, listening, ROOT, start } from "./support/programs.ts";

const newPage = useBrowser();
const port = await freePort();
const server = start(process.execPath, ["scripts/playground.mjs", "--port", String(port)], { cwd: ROOT });
afterAll(() => server.stop());
await listening(server, port);
const url = `http://127.0.0.1:${port}/`;

async function open(text, options) {
  const page = await newPage(options);
  await page.goto(url);
  await page.getByText("Engine: Wasm SIMD").waitFor();
  if (text !== undefined) {
    await page.fill("#base", "");
    await page.fill("#input", text);
  }
  return page;
}

const texts = (page, selector) => page.locator(selector).allTextContents();
const cells = (page, selector) =>
  page.locator(selector).evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent)));

async function reportIn(page) {
  const frame = page.frameLocator("#report");
  await frame.locator("footer").waitFor();
  return frame;
}

async function drop(page, text) {
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "values.log"));
    return transfer;
  }, text);
  await page.dispatchEvent("#drop", "drop", { dataTransfer });
  await page.getByText("values.log:").waitFor();
}

test("a header gives a table, marks and the repaired header", async () => {
  const page = await open("</a>; rel='next' </b.css>; rel=preload; nopush");
  await page.fill("#base", "https://example.com/x/");
  expect(await cells(page, "#rows tr")).toEqual([
    ["next", "https://example.com/a", ""],
    ["preload", "https://example.com/b.css", "nopush"],
  ]);
  expect(await texts(page, "#findings strong")).toEqual([
    "error: single-quotes",
    "error: missing-comma",
    "warning: missing-as",
  ]);
  expect((await texts(page, "mark")).join("|")).toMatch(/^'next'\|.*<\/b\.css>/);
  expect(await page.textContent("#written")).toBe('Link: </a>; rel="next", </b.css>; rel="preload"; nopush');
});

test.each([
  [
    "curl -i, with a 103, a folded line and a body",
    "HTTP/1.1 103 Early Hints\r\nLink: </a>; rel=up\r\n\r\nHTTP/1.1 200 OK\r\nLINK: </b>;\r\n  rel=next\r\nServer: x\r\n\r\nlink: </body>; rel=last",
  ],
  ["curl -v", "> GET / HTTP/2\n> \n< HTTP/2 200\n< link: </a>; rel=up\n< link: </b>; rel=next\n< \n{ [5 bytes data]"],
  ["wget -S", "  HTTP/1.1 200 OK\n  Link: </a>; rel=up\n  Server: x\n  Link: </b>; rel=next\nLength: 0"],
  ["fields without a status line", "Date: today\nLink: </a>; rel=up\nVary: *\nLink: </b>; rel=next"],
  ["a value on two lines", "\n</a>; rel=up,\n</b>; rel=next\n"],
])("it reads %s", async (_, text) => {
  const page = await open(text);
  expect(await cells(page, "#rows tr")).toEqual([
    ["up", "/a", ""],
    ["next", "/b", ""],
  ]);
  expect(await page.textContent("#marked")).toBe(text.replaceAll("\r", ""));
});

test("it says when there is no field, or the base is of no use", async () => {
  const page = await open("HTTP/2 200\nserver: x");
  expect(await page.textContent("#summary")).toBe("No Link field");
  await page.fill("#input", "</a>; rel=up");
  await page.fill("#base", "/relative");
  expect(await page.textContent("#error")).toContain("must be absolute");
  expect(await texts(page, "#rows .href")).toEqual(["/a"]);
});

test.each([
  [join(ROOT, "examples"), ["shop.jsonl"]],
  [join(ROOT, "examples"), ["access.log", "crawl.warc", "curl.txt", "responses.csv", "session.har"]],
  [fixture("files"), ["docker-json.log", "netlog.json", "tar-logs.tar.gz", "wacz.wacz", "warc-zst-dict.warc.zst"]],
])("in %s, %j give the command's report", async (cwd, names) => {
  const page = await open();
  await page.setInputFiles(
    "#file",
    names.map((name) => join(cwd, name)),
  );
  const frame = await reportIn(page);
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  expect(readFileSync(await download.path(), "utf8")).toBe(linkwire(["report", ...names], { cwd }).stdout);
  // Its styles apply, and it needs no scroll bar of its own.
  expect(await frame.locator(".totals").evaluate((totals) => getComputedStyle(totals).display)).toBe("flex");
  await expect.poll(() => frame.locator("html").evaluate((html) => html.scrollHeight - innerHeight)).toBe(0);
});

test("a long read shows progress and can be cancelled, and the page answers meanwhile", async () => {
  // Each member unpacks to 4 MB, so that the reading would last for minutes.
  const member = gzipSync("</a>; rel='next'\n".repeat(250_000));
  const folder = scratch({ "long.log.gz": Buffer.concat(Array(2000).fill(member)) });
  const page = await open();
  const started = page.waitForEvent("worker");
  await page.setInputFiles("#file", join(folder, "long.log.gz"));
  const closed = (await started).waitForEvent("close");
  await expect.poll(() => page.locator("progress").evaluate((bar) => bar.position)).toBeGreaterThan(0);
  expect(await page.textContent("#log-rate")).toMatch(/^[\d.]+ [kM]B of [\d.]+ MB, [\d.]+ [kM]B\/s$/);
  await page.fill("#input", "</a>; rel=up");
  expect(await texts(page, "#rows .rel")).toEqual(["up"]);
  await page.click("#cancel");
  await closed;
  expect(await page.textContent("#log-status")).toBe("Cancelled");
  expect(await page.locator("progress:visible, #report:visible").count()).toBe(0);
  await drop(page, "</a>; rel=up");
  expect(await page.textContent("#log-status")).toBe("values.log: 1 link");
});

test("a file that cannot be read is named with the cause", async () => {
  const page = await open();
  await drop(page, "\x01\x02\0\0\0\x03\0\0\x04\x05\x06");
  expect(await page.textContent("#log-status")).toBe("values.log: 0 links; some input could not be read");
  expect(await texts(await reportIn(page), "aside li")).toEqual([
    expect.stringContaining("values.log: this is not text"),
  ]);
});

test("text stays text, and the page asks only for its own files", async () => {
  const markup = "<img src=/x onerror=alert(1)>";
  const value = `<javascript:alert(1)>; rel="${markup.replaceAll(" ", "/")} __proto__"; title="${markup}\u202e"`;
  const page = await open(value);
  const requests = [];
  page.context().on("request", (request) => requests.push(request.url()));
  await page.fill("#input", `${value} ${markup}`);
  await drop(page, value);
  expect(await texts(page, "#rows .param")).toContain(`title=${markup}\\u{202e}`);
  expect(await texts(await reportIn(page), ".ranking tbody th")).toEqual(
    expect.arrayContaining([markup.replaceAll(" ", "/"), "__proto__", "javascript:alert(1)"]),
  );
  for (const frame of page.frames()) expect(await frame.locator("img, a").count()).toBe(0);
  expect(requests).toEqual([`${url}report-worker.js`]);
  // The page's policy allows no connection, not even to its own server.
  await expect(page.evaluate((url) => fetch(url), url)).rejects.toThrow("Failed to fetch");
});

test("it works by keyboard", async () => {
  const page = await open(undefined, { permissions: ["clipboard-read", "clipboard-write"] });
  const { keyboard } = page;
  async function tabTo(selector) {
    for (let presses = 0; presses < 20; presses++) {
      await keyboard.press("Tab");
      if (await page.locator(`${selector}:focus`).count()) return;
    }
    throw new Error(`Tab never reaches ${selector}`);
  }

  await tabTo('[aria-label="Example: Paging"]');
  await keyboard.press("Enter");
  expect(await texts(page, "#rows .rel")).toEqual(["next", "last"]);
  await tabTo("#input");
  await keyboard.press("ControlOrMeta+A");
  await keyboard.type("</a>; rel='up'");
  await tabTo("#findings button");
  await keyboard.press("Enter");
  const selected = (input) => input.value.slice(input.selectionStart, input.selectionEnd);
  expect(await page.locator("#input:focus").evaluate(selected)).toBe("'up'");
  // The browser needs a moment to start reporting this event.
  const choosing = page.waitForEvent("filechooser");
  await tabTo("#copy");
  await keyboard.press("Enter");
  await page.getByText("Copied").waitFor();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe('Link: </a>; rel="up"');
  await tabTo("#file");
  await keyboard.press("Space");
  const chooser = await choosing;
  await chooser.setFiles({ name: "one.log", mimeType: "text/plain", buffer: Buffer.from("</a>; rel=up") });
  await page.getByText("one.log: 1 link").waitFor();
});

test("nothing is wider than a phone", async () => {
  const long = "x".repeat(300);
  const value = `<https://example.com/${long}>; rel=${long}; ${long}=${long}`;
  const page = await open(value, { viewport: { width: 320, height: 640 } });
  await drop(page, value);
  expect(await texts(page, "#rows .rel")).toEqual([long]);
  expect(await (await reportIn(page)).locator("html").evaluate((html) => html.scrollWidth - html.clientWidth)).toBe(0);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
});
