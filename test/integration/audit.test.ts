// `audit` and `--html` beside the programs whose behaviour they describe: Chromium and wget.

import { createHash } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { brotliCompressSync, gunzipSync, gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { WARCParser } from "warcio";
import { PAGES } from "../html/pages.ts";
import { linkwire, rowsOf, scratch } from "../support/cli.ts";
import { describeShared, sharedPath } from "../support/shared.ts";
import { useBrowser } from "./support/browser.ts";
import { start, systemTool } from "./support/programs.ts";

const newPage = useBrowser();

async function serve(handler) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

const SOURCE = "/**/";
const HASH = `sha256-${createHash("sha256").update(SOURCE).digest("base64")}`;
const TYPES = {
  style: "text/css",
  font: "font/woff2",
  image: "image/svg+xml",
  fetch: "application/json",
  json: "application/json",
};
const FONT_FACE = "<style>@font-face { font-family: f; src: url(URL) } body { font-family: f }</style>";

/** The parameters of a preload, and the markup that uses its target. Each is tried as a header and as an element. */
const PRELOADS = [
  ...["video", "audio", "document", "embed", "object", "worker", "json", "nonsense", "script", "image", "track"].map(
    (as) => [`rel=preload; as=${as}`],
  ),
  ["rel=preload"],
  ...["application/font-woff2", "font/truetype", "font/woff2", "font/ttf"].map((type) => [
    `rel=preload; as=font; crossorigin; type="${type}"`,
  ]),
  ...["text/css;charset=utf-8", "text/plain", "text/css"].map((type) => [`rel=preload; as=style; type="${type}"`]),
  ...["text/css", "module", "application/javascript"].map((type) => [`rel=preload; as=script; type="${type}"`]),
  ...["image/svg", "image/svg+xml;a=b", "image/svg+xml"].map((type) => [`rel=preload; as=image; type="${type}"`]),
  ...["image", "script", "json"].map((as) => [`rel=modulepreload; as=${as}`]),
  ['rel=preload; as=script; anchor="#a"'],
  ...["", "; crossorigin", "; crossorigin=use-credentials"].flatMap((mode) => [
    [`rel=preload; as=font${mode}`, FONT_FACE],
    [
      `rel=preload; as=fetch${mode}`,
      `<script>fetch("URL"${mode.includes("=") ? ', { credentials: "include" }' : ""})</script>`,
    ],
    ...["", " crossorigin"].flatMap((own) => [
      [`rel=preload; as=script${mode}`, `<script src=URL${own}></script>`],
      [`rel=preload; as=style${mode}`, `<link rel=stylesheet href=URL${own}>`],
      [`rel=preload; as=image${mode}`, `<img src=URL${own}>`],
    ]),
    [`rel=preload; as=script${mode}`, "<p><script type=module src=URL></script>"],
    [`rel=modulepreload${mode}`, "<script type=module src=URL></script>"],
  ]),
  ["rel=modulepreload", "<script src=URL></script>"],
  ["rel=preload; as=script", `<script src=URL integrity="${HASH}"></script>`],
  [`rel=preload; as=script; integrity="${HASH}"`, `<script src=URL integrity="${HASH}"></script>`],
  [`rel=preload; as=script; integrity="${HASH}"`, "<script src=URL></script>"],
];

const OUTCOMES = {
  "ignored-preload": "no request",
  "missing-as": "no request",
  "bad-as": "no request",
  "double-fetch": "two requests",
  "missing-crossorigin": "two requests",
};

test("audit says of each preload what Chromium does with it", async () => {
  const cases = PRELOADS.flatMap(([params, use = ""]) =>
    ["header", "element"].map((source) => ({ name: `${source}: ${params} ${use}`, source, params, use, requests: 0 })),
  );
  const origin = await serve((request, response) => {
    const [, kind, index] = request.url.split("/");
    const each = cases[index];
    if (!each) return response.writeHead(204).end();
    response.setHeader("cache-control", "no-store");
    if (kind === "target") {
      each.requests++;
      const as = /as=(\w+)/.exec(each.params)?.[1];
      const isImage = as === "image" && each.params.startsWith("rel=preload");
      response.setHeader(
        "content-type",
        as === "image" && !isImage ? "text/javascript" : (TYPES[as] ?? "text/javascript"),
      );
      return response.end(isImage ? '<svg xmlns="http://www.w3.org/2000/svg"/>' : SOURCE);
    }
    const url = `/target/${index}`;
    const element = each.source === "element" ? `<link href=${url} ${each.params.replaceAll("; ", " ")}>` : "";
    if (!element) response.setHeader("link", `<${url}>; ${each.params}`);
    response.setHeader("content-type", "text/html");
    response.end(`<!doctype html><head>${element}${each.use.replace("URL", url)}</head><body>Text`);
  });

  const har = join(scratch(), "site.har");
  const page = await newPage({ recordHar: { path: har } });
  for (const index of cases.keys()) {
    await page.goto(`${origin}/page/${index}`);
    // A request that starts after all the page's own has ended when they have at least reached the server.
    await page.evaluate(() => document.fonts.ready.then(() => fetch("/done")).then(() => fetch("/done")));
  }
  await page.context().close();

  const findings = rowsOf(linkwire(["audit", "--json", "--ignore", "bad-type", har]).stdout);
  const told = cases.map(({ name }, index) => {
    const codes = findings
      .filter(({ href }) => href === `${origin}/target/${index}`)
      .map(({ code }) => OUTCOMES[code] ?? code);
    return `${name}: ${[...new Set(codes)].join() || "one request"}`;
  });
  const seen = cases.map(
    ({ name, requests }) => `${name}: ${["no request", "one request"][requests] ?? "two requests"}`,
  );
  expect(told).toEqual(seen);
});

test("audit finds the faults planted in a site that wget crawled, and no others", async () => {
  const html = (head, ...paths) =>
    `<!doctype html><head>${head}</head>${paths.map((path) => `<a href="${path}">a</a>`).join("")}`;
  const version = (path, language) => `<link rel=alternate hreflang=${language} href="${origin}${path}">`;
  const canonical = (path) => `<link rel=canonical href="${origin}${path}">`;
  const site = () => ({
    "/": [
      { link: "</a.css>; rel=preload; as=style, </gone.css>; rel=preload; as=style" },
      html(
        `${canonical("/")}<link rel=stylesheet href=a.css><link rel=stylesheet href=gone.css>`,
        "/en",
        "/copy",
        "/both",
        "/bare",
      ),
    ],
    "/a.css": [{ "content-type": "text/css" }, "p {}"],
    "/en": [
      {},
      html(
        canonical("/en") + version("/en", "en") + version("/de", "de") + version("/fr", "fr") + version("/es", "es"),
        "/de",
        "/fr",
        "/es",
      ),
    ],
    "/de": [{ "content-encoding": "gzip" }, gzipSync(html(canonical("/de") + version("/en", "en")))],
    "/fr": [{ "content-encoding": "br" }, brotliCompressSync(html(canonical("/fr") + version("/fr", "fr")))],
    "/es": [{ location: "/en" }, "", 301],
    "/copy": [{}, html(canonical("/older"), "/older")],
    "/older": [{ link: `<${origin}/>; rel=canonical` }, html("")],
    "/both": [{ link: `<${origin}/>; rel=canonical` }, html(canonical("/both"))],
    "/bare": [{}, html("<!-- <link rel=canonical href=/> -->")],
  });
  const origin = await serve((request, response) => {
    const [headers, body, status = 200] = site()[request.url] ?? [{}, html(canonical(request.url)), 404];
    // Two writes make the body chunked.
    response.writeHead(status, { "content-type": "text/html", ...headers }).write(body.slice(0, 20));
    response.end(body.slice(20));
  });
  const cwd = scratch();
  const args = ["--no-config", "--no-proxy", "-q", "-r", "-p", "--warc-file=site", origin];
  // 8 says that the server answered with an error.
  expect((await start(systemTool("wget"), args, { cwd }).ended).status).toBe(8);

  const run = (...args) => linkwire([...args, "site.warc.gz"], { cwd });
  const { status, stdout, stderr } = run("audit", "--json", "-q");
  expect({ status, stderr }).toEqual({ status: 1, stderr: "" });
  expect(
    rowsOf(stdout)
      .map(({ code, href, url }) => `${code} ${href} in ${url}`.replaceAll(origin, ""))
      .sort(),
  ).toEqual([
    "broken-target /gone.css in /",
    "canonical-chain /older in /copy",
    "canonical-conflict / in /both",
    "no-return-link /fr in /en",
    "redirected-target /es in /en",
  ]);
  const missing = run(
    "missing",
    "--rel",
    "canonical",
    "--html",
    "--where",
    "status=200",
    "--where",
    "response.content-type~html",
  );
  expect(rowsOf(missing.stdout).map(({ url }) => url)).toEqual([`${origin}/bare`]);
});

/** Has Chromium parse a page as if it came from `url`. Every other request is refused before it is made. */
async function linksInChromium(page, url, type, body) {
  await page.unrouteAll();
  await page.route("**", (route) =>
    route.request().isNavigationRequest() && route.request().frame() === page.mainFrame()
      ? // Scripts add links of their own. This policy stops them, while the parser still takes them to be enabled.
        route.fulfill({ body, headers: { "content-type": type, "content-security-policy": "default-src 'none'" } })
      : route.abort(),
  );
  await page.goto(url, { waitUntil: "domcontentloaded" });
  return page.evaluate(() =>
    [...document.head.querySelectorAll("link[href]")].flatMap((link) =>
      [...link.relList].map((rel) => ({
        rel: rel.toLowerCase(),
        href: link.href,
        params: [...link.attributes]
          .map(({ name, value }) => [name, value])
          .filter(([name]) => name !== "rel" && name !== "href"),
      })),
    ),
  );
}

const asInChromium = ({ rel, href, params }) => ({
  rel: rel.toLowerCase(),
  href: new URL(href).href,
  params: Object.entries(params).map(([name, value]) => [name, value === true ? "" : value]),
});

test("Chromium finds the links that the unit tests expect of each page", async () => {
  const page = await newPage();
  const url = "http://127.0.0.1:1999/page";
  for (const [name, html, hrefs] of PAGES) {
    const links = await linksInChromium(page, url, "text/html; charset=utf-8", html);
    expect(
      links.map(({ href }) => href),
      name,
    ).toEqual(hrefs.map((href) => new URL(href, url).href));
  }
});

async function* pagesOf(path) {
  if (path.endsWith(".har")) {
    for (const [index, { request, response }] of JSON.parse(readFileSync(path, "utf8")).log.entries.entries()) {
      const { mimeType, text, encoding } = response.content;
      if (text && /^text\/html/.test(mimeType) && !encoding)
        yield [index + 1, request.url, "text/html; charset=utf-8", text];
    }
    return;
  }
  let record = 0;
  const bytes = readFileSync(path);
  for await (const each of new WARCParser([path.endsWith(".gz") ? gunzipSync(bytes) : bytes])) {
    record++;
    const type = each.warcType === "response" && each.httpHeaders.headers.get("content-type");
    if (/^text\/html/.test(type)) yield [record, each.warcTargetURI, type, Buffer.from(await each.readFully(true))];
  }
}

describeShared("the real pages of the corpus", "corpus/files", () => {
  test("--html gives the links of Chromium's DOM", async () => {
    const page = await newPage();
    let links = 0;
    for (const name of Object.keys(JSON.parse(readFileSync(sharedPath("corpus/files/expected.json"), "utf8")))) {
      if (!/\.(?:har|warc)/.test(name)) continue;
      const path = sharedPath(`corpus/files/${name}`);
      const rows = rowsOf(linkwire(["extract", "--html", "--where", "link.source=html", path]).stdout);
      const expected = [];
      for await (const [record, url, type, body] of pagesOf(path))
        for (const link of await linksInChromium(page, url, type, body)) expected.push({ record, ...link });
      expect(
        rows.map((row) => ({ record: row.record, ...asInChromium(row) })),
        name,
      ).toEqual(expected);
      links += rows.length;
    }
    expect(links).toBeGreaterThan(50);
  });
});
