import { once } from "node:events";
import http from "node:http";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { earlyHints, parse } from "../../src/index.ts";

/** The `Link` field of each 103 that a client gets. */
async function sent(hints) {
  const server = http.createServer((_, response) => {
    response.writeEarlyHints(hints);
    response.end();
  });
  onTestFinished(() => server.close());
  await once(server.listen(0, "127.0.0.1"), "listening");
  const fields = [];
  const request = http.get({ host: "127.0.0.1", port: server.address().port, agent: false });
  request.on("information", ({ headers }) => fields.push(headers.link));
  (await once(request, "response"))[0].resume();
  return fields;
}

const preload = (fields) => ({ href: "/a", rel: "preload", ...fields });

test.each([
  ["no links", [], []],
  ["one link", preload({ as: "font", crossorigin: true }), ['</a>; rel="preload"; as=font; crossorigin']],
  [
    "joined hints",
    parse('<//c>; rel="preconnect dns-prefetch"'),
    ['<//c>; rel="preconnect", <//c>; rel="dns-prefetch"'],
  ],
  ["a title", preload({ title: 'A; "b"' }), ["</a>; rel=\"preload\"; title*=UTF-8''A%3B%20%22b%22"]],
  ["a title in both forms", preload({ title: "a b", "title*": "c" }), ["</a>; rel=\"preload\"; title*=UTF-8''c"]],
  ["a simple media query", preload({ media: "(min-width: 40em)" }), ['</a>; rel="preload"; media="(min-width:40em)"']],
])("Node sends %s", async (_, links, expected) => {
  expect(await sent(earlyHints(links, { onOmit: () => expect.unreachable() }))).toEqual(expected);
});

test("a link that Node would refuse is left out whole, and reported", async () => {
  const omitted = [];
  const links = [preload({ href: "/b", imagesrcset: "/b 1x, /c 2x" }), preload()];
  expect(await sent(earlyHints(links, { onOmit: ({ href }) => omitted.push(href) }))).toEqual(['</a>; rel="preload"']);
  expect(omitted).toEqual(["/b"]);
});

test("Node accepts the result for any text, and each link is sent or reported", () => {
  const text = fc.string({ unit: fc.constantFrom(...' ;"\\=,<>a\té\n'), maxLength: 4 });
  const link = fc.record({ href: text, anchor: text, title: text, media: text, as: text }, { requiredKeys: ["href"] });
  fc.assert(
    fc.property(fc.array(link, { maxLength: 3 }), (links) => {
      let omitted = 0;
      const hints = earlyHints(links.map(preload), { onOmit: () => omitted++ });
      new http.ServerResponse({ method: "GET" }).writeEarlyHints(hints);
      expect(parse(hints.link, { strict: true }).length + omitted).toBe(links.length);
    }),
    { numRuns: 500 },
  );
});
