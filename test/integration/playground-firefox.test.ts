// The playground's main jobs in Firefox. playground.test.ts has the rest, in Chromium.

import { join } from "node:path";
import { expect, test } from "vitest";
import { fixture, linkwire } from "../support/cli.ts";
import { useFirefox } from "./support/firefox.ts";
import { servePlayground } from "./support/playground.ts";
import { ROOT } from "./support/programs.ts";

const newPage = useFirefox();
const url = await servePlayground();

const texts = (page, selector) => page.$$eval(selector, (all) => all.map(({ textContent }) => textContent));
const textIn = (page) => page.$eval("#input", (input) => input.value);

async function open(text) {
  const page = await newPage();
  await page.goto(url);
  await expect.poll(() => texts(page, "#engine")).toEqual(["Engine: Wasm SIMD"]);
  if (text !== undefined) {
    await page.$eval("#input", (input) => input.select());
    await page.type("#input", text);
  }
  return page;
}

test("a header gives a table, marks and the repaired header", async () => {
  const page = await open("</a>; rel='next', </b>");
  await page.type("#base", "https://example.com/x/");
  expect(await texts(page, "#rows .href")).toEqual(["https://example.com/a"]);
  expect(await texts(page, "mark")).toEqual(["'next'", "</b>"]);
  expect(await texts(page, "#written")).toEqual(['Link: </a>; rel="next"']);
  expect(await texts(page, "#changes strong")).toEqual(["Left out:", "Repaired:"]);
  await page.click("#findings button");
  expect(await texts(page, "mark.current")).toEqual(["'next'"]);
});

test("a dump shows each response, and an example can be undone", async () => {
  const page = await open("</mine>; rel=up");
  await page.click('[aria-label="Example: Redirect"]');
  expect(await texts(page, "#responses strong")).toEqual(["301", "103", "200"]);
  await page.click("#responses button:nth-child(2)");
  expect(await texts(page, "#rows .href")).toEqual(["https://example.com/app.css"]);
  await page.click("#undo");
  await expect.poll(() => textIn(page)).toBe("</mine>; rel=up");
});

test.each([
  [join(ROOT, "examples"), ["shop.jsonl", "crawl.warc", "session.har", "site.har"]],
  [fixture("files"), ["tar-logs.tar.gz", "wacz.wacz", "warc-zst-dict.warc.zst"]],
])("in %s, %j give the command's report, which comes into view", async (cwd, names) => {
  const page = await open();
  await (await page.$("#file")).uploadFile(...names.map((name) => join(cwd, name)));
  const frame = await page.waitForSelector("#report");
  expect(await frame.evaluate(({ srcdoc }) => srcdoc)).toBe(linkwire(["report", ...names], { cwd }).stdout);
  await expect.poll(() => frame.evaluate((frame) => frame.getBoundingClientRect().top < innerHeight / 2)).toBe(true);
  const overflow = ({ contentDocument, clientHeight }) => contentDocument.documentElement.scrollHeight - clientHeight;
  expect(await frame.evaluate(overflow)).toBe(0);
});

test("Back restores the page as it was", async () => {
  const page = await open("</mine>; rel=up");
  await page.goto(`${url}style.css`);
  await page.evaluate(() => void setTimeout(() => history.back()));
  await expect.poll(() => texts(page, "#rows .href")).toEqual(["/mine"]);
  expect(await textIn(page)).toBe("</mine>; rel=up");
});
