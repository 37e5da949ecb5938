import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { parseLines } from "../../src/bulk/index.ts";
import { WINDOW_SIZE } from "../../src/engine/tape.ts";
import { LinkLimitError, LinkSyntaxError, parse } from "../../src/index.ts";
import { largeChunk, liveBytes } from "./memory.ts";

const show = ({ record, links }) =>
  [record, ...links.all.map(({ href }) => href), ...links.problems.map(({ code }) => code)].join(" ");

async function read(source, options) {
  const lines = [];
  for await (const batch of parseLines(source, options)) lines.push(...batch.map(show));
  return lines;
}

const TEXT = '\ufeff</a>; rel=x\r\n\n-\n# </no>; rel=x\n - \n</é😀>; rel=x, </c>; rel=y\n</d>; rel="x\n,\n</e>; rel=x';
const EXPECTED = ["1 /a", "6 /é😀 /c", "7 /d unclosed-quote", "8", "9 /e"];
const BYTES = Buffer.from(TEXT);

describe("the source", () => {
  test.each([
    ["a string", () => TEXT],
    ["bytes", () => BYTES],
    ["an array of chunks", () => [...BYTES].map((byte) => Uint8Array.of(byte))],
    ["strings cut inside a surrogate pair", () => TEXT.split("")],
    ["a Node stream", () => Readable.from([BYTES])],
    ["a web stream", () => new Response(BYTES).body],
  ])("may be %s", async (_, source) => {
    expect(await read(source())).toEqual(EXPECTED);
  });

  test("may be cut anywhere", async () => {
    for (let at = 0; at <= BYTES.length; at++) {
      expect(await read([BYTES.subarray(0, at), BYTES.subarray(at)])).toEqual(EXPECTED);
    }
  });

  test("may reuse its buffer", async () => {
    function* chunks() {
      const buffer = Buffer.alloc(7);
      for (let at = 0; at < BYTES.length; at += 7) yield buffer.subarray(0, BYTES.copy(buffer, 0, at));
    }
    expect(await read(chunks())).toEqual(EXPECTED);
  });

  test.each([[null], [5], [{}], [[5]]])("%j is refused", async (source) => {
    await expect(read(source)).rejects.toThrow(TypeError);
  });

  test("is closed when the reader leaves early", async () => {
    let cancelled = false;
    const web = new ReadableStream({
      pull: (controller) => controller.enqueue(BYTES),
      cancel() {
        cancelled = true;
      },
    });
    const node = Readable.from([BYTES, BYTES]);
    for (const source of [web, node]) for await (const _ of parseLines(source)) break;
    expect([cancelled, web.locked, node.destroyed]).toEqual([true, false, true]);
  });

  test("passes on its error", async () => {
    const source = new ReadableStream({ pull: (controller) => controller.error(new Error("reset")) });
    await expect(read(source)).rejects.toThrow("reset");
  });
});

test("takes the options of parse", async () => {
  const options = { base: "https://e.com/a", defaultRel: "up", ignoreAnchored: true };
  expect(await read("<b>; rel=x\n<c>\n<d>; anchor=e", options)).toEqual([
    "1 https://e.com/b",
    "2 https://e.com/c",
    "3",
  ]);
});

test("strict gives the lines before a problem, then throws with its line", async () => {
  const batches = parseLines("</a>; rel=x\n</b>\n</c>; rel=x\n", { strict: true });
  expect((await batches.next()).value.map(show)).toEqual(["1 /a"]);
  const error = await batches.next().catch((error) => error);
  expect(error).toBeInstanceOf(LinkSyntaxError);
  expect(error).toMatchObject({ code: "missing-rel", offset: 0, message: expect.stringMatching(/^line 2: /) });
});

describe("a line over the limit", () => {
  const text = "</a>; rel=x\r\n</bb>; rel=x\n</c>; rel=x\n</dd>; rel=x";

  test.each([1, 5, 13, 100])("is skipped alone, in chunks of %d", async (size) => {
    const chunks = text.match(new RegExp(`.{1,${size}}`, "gs"));
    expect(await read(chunks, { maxLength: 11 })).toEqual(["1 /a", "2 too-long", "3 /c", "4 too-long"]);
  });

  test("throws when strict", async () => {
    await expect(read(text, { maxLength: 11, strict: true })).rejects.toThrow(LinkLimitError);
  });

  test("is not held in memory", async () => {
    const chunk = Buffer.alloc(1 << 20, "a");
    const before = await liveBytes();
    let growth: number;
    async function* source() {
      for (let count = 0; count < 200; count++) yield chunk;
      growth = (await liveBytes()) - before;
      yield "\n</a>; rel=x";
    }
    expect(await read(source())).toEqual(["1 too-long", "2 /a"]);
    expect(growth).toBeLessThan(40 << 20);
  });
});

test("a value larger than the window is read whole", async () => {
  const target = "a".repeat(WINDOW_SIZE * 2);
  expect(await read(`</a>;rel=x\n<${target}>;rel=x\n</c>;rel=x`)).toEqual(["1 /a", `2 ${target}`, "3 /c"]);
});

test("two streams may be read in turn, with parse in between", async () => {
  const lines = (name) => Array.from({ length: 20000 }, (_, index) => `${index + 1} /${name}${index}`);
  const streams = ["a", "b"].map((name) => ({
    batches: parseLines(
      lines(name)
        .map((line) => `<${line.split(" ")[1]}>; rel=x\n`)
        .join(""),
    ),
    seen: [],
  }));
  let turns = 0;
  for (let isDone = false; !isDone; turns++) {
    for (const { batches, seen } of streams) {
      const { value = [], done } = await batches.next();
      parse(`</${"other".repeat(20)}>; rel=y`);
      seen.push(...value.map(show));
      isDone = done;
    }
  }
  expect(turns).toBeGreaterThan(2);
  expect(streams.map(({ seen }) => seen)).toEqual([lines("a"), lines("b")]);
});

test("a kept link does not keep its chunk", async () => {
  function* source() {
    for (let count = 0; count < 500; count++) yield largeChunk();
  }
  const kept = [];
  const before = await liveBytes();
  for await (const batch of parseLines(source())) kept.push(batch[0].links.all[0]);
  expect((await liveBytes()) - before).toBeLessThan(8 << 20);
  expect(kept.length).toBe(500);
});

test("a Blob is a source", async () => {
  const hrefs = [];
  for await (const batch of parseLines(new Blob(["</a>; rel=x\n</", "é>; rel=y"]))) {
    hrefs.push(...batch.map(({ links }) => links.all[0].href));
  }
  expect(hrefs).toEqual(["/a", "/é"]);
});
