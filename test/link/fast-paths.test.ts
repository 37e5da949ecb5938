// Each fast path is taken for the input that it is meant for, and gives the answer of the general path.

import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { parseLines } from "../../src/bulk/index.ts";
import { COMMON_REL_NAMES, relInSlot } from "../../src/engine/common-rels.ts";
import { fastestCopy } from "../../src/engine/copy.ts";
import { tokenizeInKernel } from "../../src/engine/kernel.ts";
import { selected } from "../../src/engine/state.ts";
import { COMMON_REL_SHIFT } from "../../src/engine/tape.ts";
import { format, init, Links, parse } from "../../src/index.ts";
import { LinkCollector } from "../../src/link/collect.ts";
import { formatSimple } from "../../src/link/format-simple.ts";
import { readValue } from "../../src/link/parse.ts";
import { settle } from "../../src/link/settings.ts";
import { Random } from "../fuzz/random.ts";
import { anyOptions, anyValue } from "../fuzz/values.ts";

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

describe("parse", () => {
  test("cuts out simple links, and leaves only the others to the builder", () => {
    const add = vi.spyOn(LinkCollector.prototype, "add");
    const links = parse('</a>; rel="next", </b>; rel=x; anchor="#c", </d>; rel=preload; as=font; crossorigin');
    expect(links.length).toBe(3);
    expect(add.mock.calls.map(([target]) => target)).toEqual(["/b"]);
  });

  test("gives what the builder gives", () => {
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const random = new Random(seed);
        const [value, options] = [anyValue(random), anyOptions(random)];
        const fast = parse(value, options);
        const collector = new LinkCollector();
        const general = new Links(collector.all, readValue(value, settle(options), collector));
        expect(fast).toStrictEqual(general);
        expect(`${fast}`).toBe(`${general}`);
      }),
      { numRuns: 3000 },
    );
  });
});

test("the kernel recognizes each common relation type, and nothing that is only like one", async () => {
  await init({ engine: "wasm" });
  const recognized = (rel) =>
    relInSlot[tokenizeInKernel(selected.kernel, `</a>; rel=${rel}`).words[0] >> COMMON_REL_SHIFT];
  for (const name of COMMON_REL_NAMES) {
    expect([recognized(name), recognized(`"${name}"`)]).toEqual([name, name]);
    const changed = Array.from(name, (_, at) => `${name.slice(0, at)}z${name.slice(at + 1)}`);
    const longer = Array.from({ length: 130 }, (_, count) => `${name}${"z".repeat(count)}${name.at(-1)}`);
    for (const other of [...changed, ...longer, name.slice(0, -1)]) expect(recognized(`"${other}"`)).toBe("");
  }
});

test.each([
  [{ node: "20.19.0" }, 0],
  [{ node: "22.0.0" }, 2],
  [{ node: "24.0.0", bun: "1.3.0" }, 0],
  [{ node: "24.0.0", deno: "2.5.0" }, 0],
])("on %j, latin1Write copies %i of three strings, and no wide unit becomes ASCII", (versions, calls) => {
  const latin1Write = vi.spyOn(Buffer.prototype, "latin1Write");
  const window = new Uint8Array(16);
  vi.stubGlobal("process", { versions });
  const copy = fastestCopy();
  vi.unstubAllGlobals();
  const copied = ["</a>", "é>", "\u013e😀>"].map((text) => {
    copy(text, window);
    return Array.from(window.subarray(0, text.length), (byte) => (byte < 0x80 ? String.fromCharCode(byte) : "?")).join(
      "",
    );
  });
  expect(copied).toEqual(["</a>", "?>", "???>"]);
  expect(latin1Write).toHaveBeenCalledTimes(calls);
});

test("get stops at its first match, by preference", () => {
  const links = parse("</1>; rel=a, </2>; rel=urn:B, </3>; rel=urn:b, </4>; rel=c");
  const isSecond = vi.fn(({ href }) => href === "/2");
  expect(links.get(isSecond).href).toBe("/2");
  expect(isSecond).toHaveBeenCalledTimes(2);
  for (const query of ["A", "URN:b", "z", ["z", "c", "a"], /b/, { rel: "urn:*" }]) {
    expect(links.get(query)).toBe(links.getAll(query)[0]);
  }
});

test("parseLines decodes many lines in one call, and reads those beside non-ASCII text right", async () => {
  await init({ engine: "wasm" });
  async function hrefsOf(bytes) {
    const hrefs = [];
    for await (const batch of parseLines(bytes)) hrefs.push(...batch.map(({ links }) => links.all[0].href));
    return hrefs;
  }
  const numbers = Array.from({ length: 1000 }, (_, index) => `/${index}`);
  const linesOf = (hrefs) => hrefs.map((href) => `<${href}>; rel="next"\n`).join("");
  const decode = vi.spyOn(TextDecoder.prototype, "decode");
  expect(await hrefsOf(Buffer.from(linesOf(numbers)))).toEqual(numbers);
  expect(decode.mock.calls.length).toBeLessThan(20);
  const mixed = numbers.map((href, index) => (index % 150 === 7 ? `${href}é` : href));
  for (const encoding of ["utf8", "latin1"])
    expect(await hrefsOf(Buffer.from(linesOf(mixed), encoding))).toEqual(mixed);
});

describe("format", () => {
  test.each([
    [{ href: "/2", rel: "Next" }, '</2>; rel="next"'],
    [{ href: "/a", rel: "preload", as: "font", crossorigin: true }, '</a>; rel="preload"; as=font; crossorigin'],
    [{ href: "/a", rel: "up", params: { title: "A b", sz: 5, a: null } }, '</a>; rel="up"; title="A b"; sz=5'],
  ])("writes %j without making a Link", (item, expected) => {
    expect(formatSimple([item])).toBe(expected);
    // Only a Link has a context.
    const watched = Object.defineProperty({ ...item }, "context", { get: () => expect.unreachable() });
    expect([format([watched]), format(watched)]).toEqual([expected, expected]);
  });

  test("gives what the general writer gives, or throws as it does", () => {
    const often = (usual, odd) =>
      fc.oneof({ arbitrary: fc.constantFrom(...usual), weight: 8 }, fc.constantFrom(...odd));
    const value = often(["a", "a b", "", true, 5, false, null], ['"', "é", "\n", ["a", "b"], {}, 5n]);
    const name = often(
      ["as", "title", "type", "imagesrcset"],
      ["As", "title*", "rel", "anchor", "a b", "id", "__proto__"],
    );
    const record = fc.dictionary(name, value, { maxKeys: 2 });
    const fields = fc.record({
      href: often(["/a", "https://e.com/?a=b", ""], ["/é", "/>", new URL("https://e.com"), 5]),
      rel: often(["next", "Up", "urn:A", '"'], ["a b", "", "é", "urn:é", null]),
      params: fc.oneof(
        record,
        often([undefined], [null, "a", [["a", "b"]], new Map([["a", 1]]), Object.create({ a: "b" })]),
      ),
    });
    const item = fc.tuple(fc.oneof(fc.constant({}), record), fields).map(([more, given]) => ({ ...more, ...given }));
    const outcome = (...args) => {
      try {
        return format(...args);
      } catch (error) {
        return error.message;
      }
    };
    fc.assert(
      fc.property(fc.array(item, { maxLength: 3 }), (items) => {
        expect(outcome(items)).toBe(outcome(items, { maxBytes: Number.POSITIVE_INFINITY }));
      }),
      { numRuns: 5000 },
    );
  });
});
