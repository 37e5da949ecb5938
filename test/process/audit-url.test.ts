// `linkwire audit URL`: which targets it requests, and which it never does.

import { join } from "node:path";
import { brotliCompressSync } from "node:zlib";
import { expect, test } from "vitest";
import { certificate } from "../support/certificate.ts";
import { rowsOf, scratch } from "../support/cli.ts";
import { fetching, serve } from "../support/servers.ts";

const HTML = { "content-type": "text/html" };
const CSS = { "content-type": "text/css" };
const style = (target) => `<${target}>; rel=preload; as=style`;
const findings = (stdout) => rowsOf(stdout).map(({ code, href }) => `${code} ${new URL(href).pathname}`);

/** Sends the start of a body, and never its end. */
const unfinished = (headers, start) => (_, response) => response.writeHead(200, headers).write(start);

test.each([
  ["HTTP/1.1", undefined],
  ["HTTP/2", certificate()],
])("over %s it requests each target once, one step deep, and reads no more than the rules need", async (_, tls) => {
  const routes = {};
  const { origin, requests, urls, sockets } = await serve(routes, tls);
  const alternate = (language, path) => `<link rel=alternate hreflang=${language} href="${origin}${path}">`;
  const page = `<head>${alternate("en", "/")}${alternate("de", "/de")}${alternate("fr", "/fr")}</head><body>`;
  Object.assign(routes, {
    "/"(_, response) {
      response.writeEarlyHints({ link: [style("/old.css"), style("/app.css")] });
      const link = [style("/app.css#again"), style("/gone.css"), style("/moved.css"), "</hook>; rel=webmention"];
      response.writeHead(200, { ...HTML, "content-encoding": "br", link }).end(brotliCompressSync(page));
    },
    "/app.css": unfinished(CSS, "a {}"),
    "/old.css": [200, CSS],
    "/moved.css": [301, { location: "/deeper.css" }],
    "/de": unfinished({ ...HTML, link: `${style("/deeper.css")}, <oops` }, `${alternate("de", "/de")}<body>`),
    "/fr": unfinished(HTML, `${alternate("en", "/")}<body>`),
  });
  const env = { NODE_EXTRA_CA_CERTS: join(scratch({ "ca.pem": (tls ?? certificate()).cert }), "ca.pem") };
  const { status, stdout, stderr } = await fetching(["audit", "--json", origin], { env });

  expect(findings(stdout).sort()).toEqual([
    "broken-target /gone.css",
    "no-return-link /de",
    "redirected-target /moved.css",
    "stale-hint /old.css",
  ]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^linkwire: [^\n]* in 2 responses with 9 links\.\n$/)]);
  expect(urls().sort()).toEqual(["/", "/app.css", "/de", "/fr", "/gone.css", "/moved.css", "/old.css"]);
  expect(requests.find(({ url }) => url === "/app.css").headers.accept).toMatch(/^text\/css/);
  expect(sockets).toHaveLength(tls ? 1 : 7);
});

test("no request reaches a second origin unless it is allowed, and then without the secrets", async () => {
  const second = await serve();
  const link = [style(`${second.origin}/a.css`), `<${second.origin}>; rel=preconnect`, style("/away.css")];
  const first = await serve({
    "/": [200, { ...HTML, link }, `<link rel=canonical href="${second.origin}/page"><body>`],
    "/away.css": [302, { location: `${second.origin}/b.css` }],
  });
  const args = ["audit", "--header", "X-Key: secret", first.origin.replace("//", "//me:secret@")];
  const secrets = ({ requests }) => requests.map(({ headers }) => [headers["x-key"], headers.authorization]);

  const refused = await fetching(args);
  expect(second.sockets).toEqual([]);
  expect(refused.stdout).toContain(
    `links. 2 targets are on other origins, and were not checked; to request them, add --allow-origin ${second.origin}\n`,
  );
  expect(secrets(first)).toEqual(Array(2).fill(["secret", `Basic ${btoa("me:secret")}`]));

  const allowed = await fetching([...args, "--json", "--allow-origin", `${second.origin}/`]);
  expect(second.urls().sort()).toEqual(["/a.css", "/page"]);
  expect(secrets(second)).toEqual(Array(2).fill([undefined, undefined]));
  expect(findings(allowed.stdout)).toEqual(expect.arrayContaining(["broken-target /a.css", "broken-target /page"]));
  expect(allowed.stderr).not.toContain("not checked");
});

test("targets are requested where the page's redirects end, and not on the way there", async () => {
  const routes = {};
  const [middle, last] = [
    await serve(routes),
    await serve({ "/a.css": [200, CSS], "/": (...args) => routes.last(...args) }),
  ];
  routes["/"] = [302, { location: last.origin }];
  routes.last = (_, response) =>
    response.writeHead(200, { link: [style("/a.css"), style(`${middle.origin}/b.css`)] }).end();
  const first = await serve({ "/": [302, { location: middle.origin }] });
  const { stdout } = await fetching(["audit", "--header", "X-Key: secret", first.origin]);
  expect([middle.urls(), last.urls()]).toEqual([["/"], ["/", "/a.css"]]);
  expect(last.requests.filter(({ headers }) => headers["x-key"])).toEqual([]);
  expect(stdout).toContain("1 target is on another origin");
});

test("the links of a file cause no request, and other commands request no target", async () => {
  const routes = { "/": [200, { link: style("/own.css") }], "/own.css": [200, CSS] };
  const { origin, urls } = await serve(routes);
  const dump = `HTTP/1.1 200 OK\r\nLink: ${style(`${origin}/filed.css`)}\r\n\r\n`;
  routes["/dump.log"] = [200, {}, dump];
  const cwd = scratch({ "dump.txt": dump });
  const { stdout } = await fetching(["audit", "dump.txt", `${origin}/dump.log`, origin], { cwd });
  expect(stdout).toContain("in 3 responses with 3 links. 1 target is not in the input");
  expect(urls()).toEqual(["/", "/own.css", "/dump.log"]);
  await fetching(["report", origin]);
  expect(urls().slice(3)).toEqual(["/"]);
});

test("a target that does not answer is a failure, and no finding", async () => {
  const { origin } = await serve({ "/": [200, { link: style("/silent.css") }], "/silent.css"() {} });
  expect(await fetching(["audit", "--timeout", "1", origin])).toEqual({
    status: 2,
    stdout: expect.stringMatching(/^0 errors and 0 warnings .* 1 target .* not checked/),
    stderr: `${origin}/silent.css: timed out after 1 s\n`,
  });
});
