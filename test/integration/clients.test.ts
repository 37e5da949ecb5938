// Other people's clients, reading what `format` writes.

import { Octokit } from "@octokit/core";
import { paginateRest } from "@octokit/plugin-paginate-rest";
import got from "got";
import { expect, test } from "vitest";
import { earlyHints, format } from "../../src/index.ts";
import { serve } from "../client/server.ts";
import { useBrowser } from "./support/browser.ts";

const open = useBrowser();

/** Three pages. On the second, `next` and `last` have the same target. */
function servePages(options) {
  return serve(({ origin, query }, response) => {
    const page = Number(query.get("page") ?? 1);
    const to = (number, rel) => ({ href: `${origin}/items?page=${number}`, rel });
    const link = format(page < 3 ? [to(page + 1, "next"), to(3, "last")] : [to(2, "prev")], options);
    response.writeHead(200, { "content-type": "application/json", link }).end(`[${page}]`);
  });
}

test.each([
  ["got", (origin) => got.paginate.all(`${origin}/items`)],
  ["Octokit", (baseUrl) => new (Octokit.plugin(paginateRest))({ baseUrl }).paginate("GET /items")],
])("%s pages to the end, which it does not with merge", async (_, readAll) => {
  expect(await readAll((await servePages()).origin)).toEqual([1, 2, 3]);
  expect(await readAll((await servePages({ merge: true })).origin)).toEqual([1, 2]);
});

test("Chromium preloads an imagesrcset that is not ASCII", async () => {
  const hints = [{ href: "/fallback.jpg", rel: "preload", as: "image", imagesrcset: "/crème.jpg 1x" }];
  const { origin, urls } = await serve(({ url }, response) => {
    if (url !== "/") return response.end();
    response.writeEarlyHints(earlyHints(hints));
    response.writeHead(200, { "content-type": "text/html", link: format(hints) }).end("<!doctype html><p>Hello");
  });
  await (await open()).goto(origin);
  await expect.poll(urls).toContain("/cr%C3%A8me.jpg");
});
