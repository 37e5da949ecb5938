// The page that `npm run playground` serves, in Chromium.

import { appendFileSync, mkdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { fixture, linkwire, scratch } from "../support/cli.ts";
import { useBrowser } from "./support/browser.ts";
import { servePlayground } from "./support/playground.ts";
import { ROOT } from "./support/programs.ts";

const newPage = useBrowser();
const url = await servePlayground();

async function open(text, options) {
  const page = await newPage(options);
  await page.goto(url);
  await page.getByText("Engine: Wasm SIMD").waitFor();
  if (text !== undefined) await page.fill("#input", text);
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
    "curl -i, with a folded line and a body",
    "HTTP/1.1 200 OK\r\nLink: </a>; rel=up\r\nLINK: </b>;\r\n  rel=next\r\nServer: x\r\n\r\nlink: </body>; rel=last",
  ],
  ["curl -v", "> GET / HTTP/2\n> \n< HTTP/2 200\n< link: </a>; rel=up\n< link: </b>; rel=next\n< \n{ [5 bytes data]"],
  ["wget -S", "  HTTP/1.1 200 OK\n  Link: </a>; rel=up\n  Server: x\n  Link: </b>; rel=next\nLength: 0"],
  ["fields without a status line", "Date: today\nLink: </a>; rel=up\nVary: *\nLink: </b>; rel=next"],
  ["a shell prompt after the head", "HTTP/2 200\nlink: </a>; rel=up\nlink: </b>; rel=next\nme@laptop:~$ "],
  ["colour codes", "HTTP/2 200\n\x1b[1mlink\x1b[0m: </a>; rel=up\n\x1b[1mlink\x1b[0m: </b>; rel=next\n"],
  ["what grep leaves", "link: </a>; rel=up\nlink: </b>; rel=next\n$ "],
  ["a value on two lines", "\n</a>; rel=up,\n</b>; rel=next\n"],
])("it reads %s", async (_, text) => {
  const page = await open(text);
  expect(await cells(page, "#rows tr")).toEqual([
    ["up", "/a", ""],
    ["next", "/b", ""],
  ]);
  expect((await texts(page, "#marked div")).join(", ").replace(/\s+/g, " ")).toMatch(
    /^Link: <\/a>; rel=up, (?:Link: )?<\/b>; rel=next$/,
  );
});

test("each response of a dump is shown by itself, with the URL that was requested", async () => {
  const page = await open(
    [
      "$ curl -iL http://example.com/\nHTTP/1.1 301 Moved\nLocation: https://example.com/new/\nLink: <a>; rel=up\n",
      "HTTP/2 103\nlink: <a.css>; rel=preload; as=style\n",
      "HTTP/2 200\nlink: <a.css>; rel=preload; as=style\nlink: <b>; rel='next'\n",
    ].join("\n"),
  );
  expect(await texts(page, "#responses button")).toEqual([
    "301 0 errors, 0 warnings",
    "103 0 errors, 0 warnings",
    "200 1 error, 0 warnings",
  ]);
  expect(await texts(page, '#responses [aria-pressed="true"] strong')).toEqual(["200"]);
  expect(await texts(page, "#rows .href")).toEqual(["https://example.com/new/a.css", "https://example.com/new/b"]);
  await page.click("#responses button");
  expect(await texts(page, "#rows .href")).toEqual(["http://example.com/a"]);
  expect(await page.textContent("#written")).toBe('Link: <a>; rel="up"');
});

test("duplicates and the size are judged across the lines of a field", async () => {
  const line = `link: </${"a".repeat(2100)}>; rel=up\n`;
  const page = await open(`HTTP/2 200\n${line}${line}`);
  expect(await texts(page, "#findings strong")).toEqual(["warning: large-field", "warning: duplicate-link"]);
  expect(await page.locator("#marked div:nth-child(2) mark").count()).toBe(2);
});

test.each([
  [
    "</f.woff2>; rel=preload; as=font, </app.js>; as=script",
    ["Left out: the link “</app.js>”, which has no relation type"],
  ],
  [
    "</a>; rel=next; title*=Nächste",
    ["Left out: “title*=Nächste” of “/a”, which cannot be decoded", "Repaired: 1 error of syntax (unquoted-value)"],
  ],
  ["</a>; rel=next; rel=last", ["Left out: “rel=last” of “/a”, as only the first counts"]],
  ["</a>; rel=next, what is this", ["Left out: the unreadable text that starts with “what is this”"]],
  [
    '</ä>; rel="next last"; title="Nächste"',
    ["Changed: “/ä” is percent-encoded", "Changed: “title” of “/ä” is encoded, as a header holds only printable ASCII"],
  ],
  ["</a>; rel='next'", ["Repaired: 1 error of syntax (single-quotes)"]],
  ["</a>; REL=Next; hreflang=de; hreflang=fr; title*=UTF-8''a", []],
])("beside Copy it says what became of %s", async (value, changes) => {
  expect(await texts(await open(value), "#changes li")).toEqual(changes);
});

test.each([
  ["localhost:3000/api", "has no scheme"],
  ["https:/example.com", "has no valid host"],
  ["https://", "has no valid host"],
])("the base %s is refused", async (base, cause) => {
  const page = await open("</root.css>; rel=stylesheet");
  await page.fill("#base", base);
  expect(await page.textContent("#error")).toContain(`The base is not used: it ${cause}`);
  expect(await texts(page, "#rows .href")).toEqual(["/root.css"]);
});

test("an example's base does not stay under the user's own header", async () => {
  const page = await open();
  expect(await texts(page, "#rows .href")).toContain("https://example.com/fonts/text.woff2");
  await page.fill("#input", "</mine>; rel=up");
  expect(await texts(page, "#rows .href")).toEqual(["/mine"]);
});

const inputsOf = async (page) => [await page.inputValue("#input"), await page.inputValue("#base")];

test.each([
  ["Undo", (page) => page.click("#undo")],
  ["Back", (page) => page.goBack()],
])("%s takes the examples back", async (_, undo) => {
  const page = await open("</mine>; rel=up");
  await page.fill("#base", "https://mine.example/");
  expect(await page.isVisible("#undo")).toBe(false);
  for (const name of ["Paging", "Languages"]) await page.getByLabel(`Example: ${name}`).click();
  await undo(page);
  await expect.poll(() => inputsOf(page)).toEqual(["</mine>; rel=up", "https://mine.example/"]);
  expect(await texts(page, "#rows .href")).toEqual(["https://mine.example/mine"]);
});

test("Back from another page restores the inputs and the report, and a report is no step of its own", async () => {
  const page = await open("</mine>; rel=up");
  await page.fill("#base", "https://mine.example/");
  const steps = await page.evaluate(() => history.length);
  for (const value of ["</a>; rel=up", "</b>; rel=up"]) {
    await drop(page, value);
    await reportIn(page);
  }
  expect(await page.evaluate(() => history.length)).toBe(steps);
  await page.goto(`${url}style.css`);
  await page.goBack();
  expect(await texts(await reportIn(page), ".targets tbody th")).toEqual(["/b"]);
  expect(await inputsOf(page)).toEqual(["</mine>; rel=up", "https://mine.example/"]);
});

/** Whether the element is on the screen, and not hidden by a box that scrolls. */
const isInView = (locator) =>
  locator.evaluate(
    (element) =>
      new Promise((resolve) => new IntersectionObserver(([seen]) => resolve(seen.isIntersecting)).observe(element)),
  );

test.each([
  { viewport: { width: 1280, height: 720 } },
  { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true },
])("a click on a finding scrolls to its mark, and a report comes into view, with %j", async (options) => {
  const sound = Array.from({ length: 150 }, (_, page) => `</${page}>; rel=item`);
  const page = await open([...sound, "</last>; rel='up'"].join(", "), options);
  expect(await isInView(page.locator("mark"))).toBe(false);
  await page.click("#findings button");
  expect(await isInView(page.locator("mark.current"))).toBe(true);

  await page.setInputFiles("#file", join(ROOT, "examples/shop.jsonl"));
  const place = (frame) => frame.getBoundingClientRect().top / innerHeight;
  await expect.poll(() => page.locator("#report").evaluate(place)).toBeLessThan(0.5);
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
  const saved = readFileSync(await download.path(), "utf8");
  expect(saved.replaceAll(" (with the linkwire command; this page takes no flags)", "")).toBe(
    linkwire(["report", ...names], { cwd }).stdout,
  );
  // Its styles apply, and it needs no scroll bar of its own.
  expect(await frame.locator(".totals").evaluate((totals) => getComputedStyle(totals).display)).toBe("flex");
  await expect.poll(() => frame.locator("html").evaluate((html) => html.scrollHeight - innerHeight)).toBe(0);
});

test("the report has the audit's findings, also those that need a page's HTML", async () => {
  const page = await open();
  await page.setInputFiles("#file", join(ROOT, "examples/site.har"));
  expect(await texts(await reportIn(page), ".audit h3 code")).toEqual(["broken-target", "double-fetch"]);
});

test("the built page comes with the licence notices of what it bundles", async () => {
  const notices = await (await fetch(`${url}NOTICES.txt`)).text();
  for (const name of ["htmlparser2", "modern-tar", "xz-decompress"]) expect(notices).toContain(`\n# ${name} `);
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
    expect.stringContaining("values.log: this is binary data, not text"),
  ]);
});

test("advice that names a flag says that it is the command's", async () => {
  const page = await open();
  await drop(page, '192.0.2.1 - - [02/Mar/2026:01:30:00 +0000] "GET / HTTP/1.1" 200 5\n');
  expect(await texts(await reportIn(page), "aside li")).toEqual([
    expect.stringMatching(/--log-format.* \(with the linkwire command; this page takes no flags\)$/),
  ]);
});

test("a dropped folder gives the command's report", async () => {
  const cwd = scratch({ "single.log": "</single>; rel=up" });
  mkdirSync(join(cwd, "logs/old"), { recursive: true });
  // A browser lists 100 entries at a time.
  const names = [".hidden", "app.css", "old/z.log", ...Array.from({ length: 120 }, (_, index) => `${index}.log`)];
  for (const name of names) writeFileSync(join(cwd, "logs", name), `</${name}>; rel='up'\n`);
  const page = await open();
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: [join(cwd, "logs"), join(cwd, "single.log")], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", { type, x: 10, y: 10, data });
  }
  await reportIn(page);
  expect(await page.textContent("#log-status")).toMatch(/: 122 links$/);
  expect(await page.getAttribute("#report", "srcdoc")).toBe(linkwire(["report", "logs", "single.log"], { cwd }).stdout);
});

test("a log that has grown since it was chosen is named, and the other files have their report", async () => {
  const names = ["before.log", "growing.log", "after.log"];
  const folder = scratch(Object.fromEntries(names.map((name) => [name, `</${name}>; rel=up\n`])));
  const page = await open();
  await page.evaluate(() =>
    document.body.append(Object.assign(document.createElement("input"), { id: "held", type: "file", multiple: true })),
  );
  await page.setInputFiles(
    "#held",
    names.map((name) => join(folder, name)),
  );
  const dataTransfer = await page.locator("#held").evaluateHandle(({ files }) => {
    const transfer = new DataTransfer();
    // Asking for the size fixes the state that the browser expects the file to have.
    for (const file of files) if (file.size > 0) transfer.items.add(file);
    return transfer;
  });
  appendFileSync(join(folder, "growing.log"), "</more>; rel=up\n");
  utimesSync(join(folder, "growing.log"), new Date(), new Date(Date.now() + 60_000));
  await page.dispatchEvent("#drop", "drop", { dataTransfer });
  const report = await reportIn(page);
  expect(await texts(report, "aside li")).toEqual([expect.stringMatching(/^growing\.log: .*still being written/)]);
  expect((await texts(report, ".targets tbody th")).sort()).toEqual(["/after.log", "/before.log"]);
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
