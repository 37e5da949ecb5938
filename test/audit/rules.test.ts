// Each rule on its sample, on other forms of its fault, and on sound traffic that looks like the fault.

import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { audit } from "../../src/audit/index.ts";
import { RULES } from "../../src/audit/rules/index.ts";

const SITE = "https://example.com";

/** A response of the site. `rest` has headers, and perhaps `status` and `body`. */
const at = (path, link, { status = 200, body, ...headers } = {}) => ({
  url: new URL(path, SITE).href,
  status,
  headers: { "content-type": "text/html", ...(link && { link }), ...headers },
  body,
});
const page = (link, body) => at("/", link, { body });
const hint = (link) => at("/", link, { status: 103 });
const typed = (path, type) => at(path, "", { "content-type": type });
const answer = (path, status) => at(path, "", { status });
const api = (headers, link = "</?page=2>; rel=next") =>
  at("/", link, { "content-type": "application/json", ...headers });
const version = (path, language) => `<${SITE}${path}>; rel=alternate; hreflang=${language}`;
const canonical = (path) => `<${SITE}${path}>; rel=canonical`;

const codesOf = async (responses) => [...new Set((await audit(responses)).findings.map(({ code }) => code))];

test.each(RULES)("the sample of $code has that fault alone", async ({ code, sample }) => {
  const responses = sample.map(({ path = "/", status, headers, body }) => at(path, "", { status, body, ...headers }));
  expect(await codesOf(responses)).toEqual([code]);
  expect((await audit(responses, { ignore: [code] })).findings).toEqual([]);
});

const STYLE = "</a.css>; rel=preload; as=style";
const FONT = "</a.woff2>; rel=preload; as=font; crossorigin";
const ALLOW = { "access-control-allow-origin": "https://app.example" };
const EXPOSE = "access-control-expose-headers";

const FAULTS = {
  "ignored-preload": {
    "a data: target": [page("<data:image/png;base64,AA==>; rel=preload; as=image")],
    "an element": [page("", '<link rel=preload as=font crossorigin type="application/font-woff" href=/a>')],
  },
  "missing-crossorigin": { "an element has lint's code": [page("", "<link rel=preload as=font href=/a>")] },
  "bad-hreflang": { "an element has lint's code": [page("", "<link rel=alternate hreflang=en_US href=/a>")] },
  "double-fetch": {
    "a script at the end of the body": [
      page("</a.js>; rel=preload; as=script", "<p>x<script src=a.js crossorigin></script>"),
    ],
    "a base": [
      page("</x/a.css>; rel=preload; as=style; crossorigin", "<base href=/x/><link rel=stylesheet href=a.css>"),
    ],
    "an integrity": [page(STYLE, '<link rel=stylesheet href=/a.css integrity="sha256-a">')],
    "a font with credentials": [page(`${FONT}=use-credentials`)],
  },
  "stale-hint": {
    "another query": [hint("</a.css?v=1>; rel=preload; as=style"), page("", "<link rel=stylesheet href=/a.css?v=2>")],
    "a font that was replaced": [hint(FONT), page(FONT.replace("a.", "b."), "<link rel=stylesheet href=/a.css>")],
    "a module that was replaced": [
      hint("</a.js>; rel=modulepreload"),
      page("", "<script type=module src=/b.js></script>"),
    ],
    "the first of two 103s": [hint(STYLE), hint(FONT), page(FONT, "<p>")],
  },
  "canonical-conflict": {
    "two in the header": [page(`${canonical("/a")}, ${canonical("/A")}`)],
    "two in the page": [page("", `<link rel=canonical href=${SITE}/a><link rel=canonical href=${SITE}/a/>`)],
  },
  "relative-canonical": { "no scheme": [page("", "<link rel=canonical href=//example.com/>")] },
  "unknown-language": { "a region": [page(version("/", "zh-Hant-UK"))] },
  "inner-target": Object.fromEntries(
    [
      "10.0.0.7",
      "172.31.0.1:8080",
      "[::1]",
      "[fd00::1]",
      "web",
      "2130706433",
      "app.svc.cluster.local",
      "example.com:8443",
    ].map((host) => [host, [page(`<https://${host}/2>; rel=next`)]]),
  ),
  "insecure-target": { "a hint at another host": [page("<http://cdn.example/a.js>; rel=preload; as=script")] },
  "not-exposed": {
    "a wildcard with credentials": [api({ ...ALLOW, [EXPOSE]: "*", "access-control-allow-credentials": "true" })],
  },
  "broken-target": {
    "a URL that is spelt in another way": [
      page("<HTTPS://Example.COM:443/x/../%c3%a9#a>; rel=next"),
      answer("/é", 410),
    ],
    "a style sheet in the page": [answer("/a.css", 500), page("", "<link rel=stylesheet href=a.css>")],
  },
  "redirected-target": { "a preload": [page(STYLE), answer("/a.css", 302)] },
  "wrong-type": {
    "a page in place of a font": [page(FONT), typed("/a.woff2", "text/html; charset=utf-8")],
    "a module as plain text": [page("</a.js>; rel=modulepreload"), typed("/a.js", "text/plain")],
  },
  "canonical-chain": { "a loop": [page(canonical("/b")), at("/b", canonical("/"))] },
  "no-return-link": {
    "a list in the header without it": [page(version("/de", "de")), at("/de", version("/de", "de"))],
    "a PDF": [page(version("/de.pdf", "de")), typed("/de.pdf", "application/pdf")],
  },
};

describe.each(Object.entries(FAULTS))("%s", (code, cases) => {
  test.each(Object.entries(cases))("%s", async (_, responses) => expect(await codesOf(responses)).toEqual([code]));
});

const SOUND = {
  "an image format that only some browsers have": [page('</a>; rel=preload; as=image; type="image/heic"')],
  "a responsive image without a target": [page('<>; rel=preload; as=image; imagesrcset="/a.png 1x"')],
  "a preload on a style sheet": [at("/a.css", FONT, { "content-type": "text/css" })],
  "a module preloaded with CORS": [
    page("</a.js>; rel=preload; as=script; crossorigin", "<script type=module src=/a.js></script>"),
  ],
  "a script that does not run": [
    page(
      "</a.js>; rel=modulepreload",
      "<script nomodule src=/a.js></script><script type=text/plain src=/a.js></script>",
    ),
  ],
  "a fetch without CORS": [page("</a>; rel=preload; as=fetch", '<script>fetch("/a", { mode: "no-cors" })</script>')],
  "a hint that only the page names": [hint(STYLE), page("", "<p><link rel=stylesheet href=a.css>")],
  "a hint that inline CSS names": [hint(FONT), page("", "<style>@font-face { src: url(a.woff2) }</style>")],
  "a hint that a style sheet may name": [hint(FONT), page("", "<link rel=stylesheet href=/a.css>")],
  "a hint for a module's import": [
    hint("</a.js>; rel=modulepreload, </b.js>; rel=modulepreload"),
    page("", "<script type=module src=/a.js></script>"),
  ],
  "a hint before a page that was not recorded": [hint(STYLE), page(FONT)],
  "a hint before a redirect": [hint(STYLE), at("/", "", { status: 302, body: "<p>Moved" })],
  "a hint for another request": [hint(STYLE), at("/other", "", { body: "<p>" })],
  "one canonical in two spellings": [
    page("<https://EXAMPLE.com:443#top>; rel=canonical", `<link rel=canonical href=${SITE}/>`),
  ],
  "the canonical of another resource": [page(`${canonical("/")}, </b>; rel=canonical; anchor="/a"`)],
  "languages that exist": [
    page(
      ["uk", "es-419", "fil", "zh-Hans-CN", "iw", "sq-XK", "x-default", "EN-gb", "de-1996"]
        .map((tag) => version("/", tag))
        .join(),
    ),
  ],
  "a site under development": [
    at("http://localhost:3000/", "<http://localhost:5173/a.js>; rel=modulepreload, <http://api/>; rel=next"),
  ],
  "a public address": [
    page("<https://172.32.0.1/>; rel=next, <https://[2001:db8::1]/>; rel=prev, <https://10.example.com/>; rel=up"),
  ],
  "a site on a port of its own": [at("https://example.com:8443/", `</2>; rel=next, ${canonical("/")}`)],
  "a connection to another port": [page("<https://example.com:8443>; rel=preconnect")],
  "an app's link": [page("<android-app://app/https/example.com/>; rel=alternate")],
  "http where it is only a name": [
    page(
      "<http://example.com/p>; rel=profile, <http://example.com>; rel=dns-prefetch, <http://other.example/>; rel=license",
    ),
  ],
  "an exposed field": [api({ ...ALLOW, [EXPOSE]: "ETag,LINK" })],
  "a wildcard without credentials": [api({ ...ALLOW, [EXPOSE]: "*" })],
  "an API without CORS": [api({})],
  "CORS without paging": [api(ALLOW, "</docs>; rel=describedby")],
  "a page that allows every origin": [at("/", "</2>; rel=next", { "access-control-allow-origin": "*" })],
  "a large head without a Link field": [at("/", "", { "set-cookie": "a".repeat(5000) })],
  "the links of an error page": [
    at("/gone", `${canonical("/gone")}, ${version("/de/gone", "de")}`, { status: 404 }),
    answer("/de/gone", 404),
  ],
  "targets that are no pages": [
    page("</x>; rel=webmention, </x>; rel=hub, </x>; rel=original, </x>; rel=acl"),
    answer("/x", 404),
  ],
  ...Object.fromEntries(
    [304, 400, 401, 403, 405, 429].map((status) => [`a ${status}`, [page(STYLE), answer("/a.css", status)]]),
  ),
  "a failure and a success in no known order": [page(STYLE), typed("/a.css", "text/css"), answer("/a.css", 503)],
  "a redirect behind a shortlink": [page("</?p=1>; rel=shortlink"), answer("/?p=1", 301)],
  "a font as bytes, and JSONP": [
    page(`${FONT}, </a.js>; rel=preload; as=script`),
    typed("/a.woff2", "application/octet-stream"),
    typed("/a.js", "application/json"),
  ],
  "a canonical that is its own": [page(canonical("/b")), at("/b", canonical("/b"))],
  "a translation whose HTML was not recorded": [page(version("/de", "de")), at("/de", "")],
  "a return link to the page without its tracking parameter": [
    at("/?utm=1", `${version("/", "en")}, ${version("/de", "de")}`),
    at("/de", version("/", "en")),
  ],
  "a return link to the page's canonical": [
    at("/copy", `${canonical("/")}, ${version("/de", "de")}`),
    at("/de", version("/", "en")),
  ],
  "a copy of a page under another URL": ["/index.html", "/de"].map((path) =>
    at(path, `${version("/", "en")}, ${version("/de", "de")}`),
  ),
  "a feed in another language": [
    page(`${version("/de.xml", "de")}; type="application/rss+xml"`),
    typed("/de.xml", "application/rss+xml"),
  ],
};

test.each(Object.entries(SOUND))("sound: %s", async (_, responses) => {
  const { findings, links } = await audit(responses);
  expect(findings).toEqual([]);
  expect(links > 0).toBe(responses.some(({ headers }) => headers.link));
});

describe("audit()", () => {
  test("groups by code and target, and counts what it could not check", async () => {
    const broken = `${STYLE}, ${FONT}, </b>; rel=nxet`;
    const result = await audit([
      answer("/a.css", 404),
      at("/1", broken, { body: "<link rel=stylesheet href=/a.css>" }),
      at("/2", broken),
    ]);
    const seen = { count: 2, url: `${SITE}/1`, file: null, record: 2, first: null, last: null };
    expect(result).toEqual({
      findings: [
        {
          code: "broken-target",
          severity: "error",
          rel: "preload",
          href: `${SITE}/a.css`,
          ...seen,
          message: expect.stringMatching(/answers 404; restore/),
        },
        {
          code: "unknown-rel",
          severity: "warning",
          rel: "nxet",
          href: `${SITE}/b`,
          ...seen,
          message: expect.stringMatching(/write "next"/),
        },
      ],
      responses: 3,
      links: 7,
      // The font, and the HTML of the second page.
      unchecked: 2,
    });
  });

  const html = "<link rel=canonical href=/a>";
  const headers = { "content-type": "text/html" };

  test("leaves the body of a Response to its owner", async () => {
    const response = new Response(html, { headers });
    expect(await codesOf([response])).toEqual(["relative-canonical"]);
    expect(await response.text()).toBe(html);
    expect(await codesOf([response])).toEqual([]);
  });

  test("reads bytes, gzip and the start of an endless stream, and not what is still coded", async () => {
    const endless = new ReadableStream({
      pull: (stream) => stream.enqueue(new TextEncoder().encode(html.padEnd(1 << 16))),
    });
    for (const body of [Buffer.from(html), gzipSync(html), endless])
      expect(await codesOf([{ headers, body }])).toEqual(["relative-canonical"]);
    const coded = at("/de", "", { "content-encoding": "br", body: Uint8Array.of(0x1b, 0x61, 0x62) });
    expect(await audit([page(version("/de", "de")), coded])).toMatchObject({ findings: [], unchecked: 1 });
  });

  test("says what is wrong with its arguments", async () => {
    await expect(audit(page(STYLE))).rejects.toThrow(/into an array/);
    await expect(audit([page(STYLE), {}])).rejects.toThrow(/response 2 has no headers/);
    await expect(audit([], { ignore: ["broken"] })).rejects.toThrow(/no code "broken"/);
  });
});
