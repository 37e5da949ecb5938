import { constants, deflateRawSync, gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { WASM } from "../../src/generated/inflate.ts";
import { Lookahead } from "../../src/ingest/chunks.ts";
import { portableCrc32 } from "../../src/ingest/codecs/crc32.ts";
import { loadRawDeflate } from "../../src/ingest/codecs/index.ts";
import { streamSource } from "../../src/ingest/source.ts";
import { A, B, C, changed, concat, counting, cut, lines, open, read, readEveryWay, runAs } from "./support.ts";

describe.each(["Node", "a browser"])("gzip in %s", (runtime) => {
  runAs(runtime);
  const [a, b, c] = [A, B, C].map((text) => gzipSync(text));

  test("members, empty members and zero padding", async () => {
    expect(await readEveryWay(concat(a, gzipSync(""), b, Buffer.alloc(30), c, Buffer.alloc(512)))).toBe(A + B + C);
  });

  test("many members of all sizes, with a damaged one among them", { tags: ["sweep"] }, async () => {
    const texts = Array.from({ length: 300 }, (_, n) => (n % 50 === 7 ? "a".repeat(n * 20_000) : lines(n, n * 3)));
    const members = texts.map((text) => gzipSync(text));
    members[200] = changed(members[200], members[200].length - 6, members[200].at(-6) ^ 1);
    for (const size of [5000, 1 << 18]) {
      const parts = (await read(cut(concat(...members), size))).split(/\[the gzip member .*? checksum.*?\]/);
      const expected = [texts.slice(0, 201).join(""), texts.slice(201).join("")];
      expect(parts.map((part, index) => part === expected[index])).toEqual([true, true]);
    }
  });

  test("a header with every optional part", async () => {
    const header = concat(changed(a.subarray(0, 10), 3, 30), [2, 0, 1, 2], "name\0comment\0");
    const crc = portableCrc32(header, 0);
    const member = concat(header, [crc & 255, (crc >> 8) & 255], a.subarray(10));
    expect(await readEveryWay(concat(member, member))).toBe(A + A);
  });

  test("a cut file gives all that zlib can read from it", async () => {
    for (let length = 2; length < a.length; length += 3) {
      const part = a.subarray(0, length);
      const readable = gunzipSync(part, { finishFlush: constants.Z_SYNC_FLUSH });
      expect(await read([part])).toMatch(length > 2 ? `${readable}[the gzip data is cut short]` : "not gzip data");
    }
  });

  test("a member cut anywhere costs only its own end", async () => {
    for (let length = 10; length < b.length; length++) {
      const [before, after] = (await read([concat(a, b.subarray(0, length), c, a)])).split(/\[the gzip member .*?\]/);
      expect((A + B).startsWith(before) && before.startsWith(A), `cut at ${length}`).toBe(true);
      expect(after, `cut at ${length}`).toBe(C + A);
    }
    await readEveryWay(concat(a, b.subarray(0, 200), c, a));
  });

  test("a wrong byte anywhere is reported, and costs only its member", async () => {
    for (let at = 10; at < b.length; at++) {
      const text = await read([concat(a, changed(b, at), c)]);
      expect(text.startsWith(A) && text.endsWith(`]${C}`), `byte ${at}`).toBe(true);
    }
  });

  test("what precedes damage in a member is kept", async () => {
    const open = gzipSync(A, { finishFlush: constants.Z_FULL_FLUSH });
    const text = await read([concat(open, Buffer.alloc(99, 0xff))]);
    expect(text).toBe(`${A}[the gzip data is corrupt (invalid block type)]`);
  });

  test("other bytes between and after members are reported", async () => {
    const skipped = (at) => `[4 bytes at byte ${at} are not gzip data, and were skipped]`;
    expect(await readEveryWay(concat(a, "junk", b, "junk"))).toBe(
      A + skipped(a.length) + B + skipped(a.length + 4 + b.length),
    );
  });

  test("a gzip file stored inside a member is only data", async () => {
    const inner = concat("body\0", b, lines("d", 40_000), "\0", c);
    const text = await read(cut(concat(gzipSync(inner, { level: 0 }), a), 50_000));
    expect(text === concat(inner, A).toString("latin1")).toBe(true);
  });

  test("a bomb comes in small chunks, and can be left early", async () => {
    const input = await open([concat(...Array(40).fill(gzipSync(Buffer.alloc(16 << 20, "a"))))]);
    let total = 0;
    for await (const chunk of input.chunks) {
      expect(chunk.length).toBeLessThanOrEqual(256 << 10);
      total += chunk.length;
      if (total > 20 << 20) break;
    }
    await input.close();
    expect(total).toBeGreaterThan(20 << 20);
  });

  test("a file of false headers is given up", async () => {
    const text = await read([concat(a, ...Array(5000).fill(concat(a.subarray(0, 10), [7, 7])))]);
    expect(text.startsWith(A)).toBe(true);
    expect(text).toMatch(/\[over 1000 gzip members are damaged, so the rest from byte \d+ was skipped\]$/);
  });

  test("a long member that is cut or corrupt gives all that precedes the damage", { tags: ["sweep"] }, async () => {
    const long = lines("a", 130_000);
    const unfinished = gzipSync(long, { level: 1, finishFlush: constants.Z_SYNC_FLUSH });
    expect(unfinished.length).toBeGreaterThan(1 << 20);
    const corrupt = await readEveryWay(concat(unfinished, [0xff], c), [5000]);
    expect(corrupt === `${long}[the gzip data is corrupt (invalid block type)]${C}`).toBe(true);
    expect((await read([concat(unfinished, c)])) === `${long}[the gzip data is cut short]${C}`).toBe(true);
  });

  test("each flush of a slow writer is delivered before the next is written", async () => {
    async function* slow() {
      yield concat(a, b, gzipSync(C, { finishFlush: constants.Z_SYNC_FLUSH }));
      throw new Error("asked too early");
    }
    const { chunks } = await open(slow());
    let text = "";
    while (text.length < (A + B + C).length) text += Buffer.from((await chunks.next()).value);
    expect(text).toBe(A + B + C);
  });

  test("small members come in few chunks", async () => {
    const lengths = [];
    const { gathered } = await counting(async () => {
      for await (const chunk of (await open([concat(...Array(500).fill(a))])).chunks) lengths.push(chunk.length);
    });
    expect(gathered).toBe(499);
    expect(lengths.reduce((sum, length) => sum + length)).toBe(500 * A.length);
    expect(lengths.length).toBeLessThan(10);
  });

  test("the inflater is Wasm on that engine, and else zlib's where there is one", async () => {
    const isWasm = process.env.TEST_ENGINE === "wasm";
    expect(await counting(() => read([gzipSync(lines("a", 2000))]))).toMatchObject({
      wasm: isWasm ? 1 : 0,
      native: !isWasm && runtime === "Node" ? 1 : 0,
    });
  });

  test.each([
    ["at the end of the input", "", 0, undefined],
    ["before other bytes", "next", 0, undefined],
    ["cut", "", 1, "is cut short"],
  ])("raw deflate %s", async (_, after, lost, damage) => {
    const text = lines("a", 2000);
    const deflated = deflateRawSync(text);
    const input = new Lookahead(streamSource([concat(deflated.subarray(0, deflated.length - lost), after)]).read());
    const { inflateRaw, crc32 } = await loadRawDeflate();
    const steps = inflateRaw(input);
    let [output, step] = ["", await steps.next()];
    for (; !step.done; step = await steps.next()) output += Buffer.from(step.value);
    expect(text.startsWith(output) && output.length > text.length - 20).toBe(true);
    expect(step.value).toEqual({ size: output.length, crc: crc32(Buffer.from(output), 0), damage });
    expect(String(Buffer.from(input.bytes))).toBe(after);
  });

  test("endless layers are refused", async () => {
    const nested = [1, 2, 3, 4].reduce((bytes) => gzipSync(bytes), a);
    await expect(open([nested])).rejects.toThrow("compressed more than 4 times");
  });

  test("the portable CRC gives the check value", () => {
    expect(portableCrc32(Buffer.from("6789"), portableCrc32(Buffer.from("12345"), 0))).toBe(0xcbf43926);
  });
});

describe("the Wasm module", () => {
  function inflate(text) {
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(WASM, "base64")));
    const bytes = deflateRawSync(text);
    exports.reset();
    new Uint8Array(exports.memory.buffer).set(bytes, exports.reserve(bytes.length));
    exports.run();
    exports.take();
    return exports;
  }

  test("leaves few symbols to the slow path, and few bytes to the CRC's tables", () => {
    const text = lines("a", 4000);
    const exports = inflate(text);
    expect(exports.crc() >>> 0).toBe(portableCrc32(Buffer.from(text), 0));
    expect(exports.countSlowSymbols()).toBeLessThan(1000);
    expect(exports.countTableBytes()).toBeLessThan(10_000);
  });

  test.each([0, 7, 8, 9599, 9600, 9601, 14_399, 14_400, 50_001])("gives the CRC of %i bytes", (length) => {
    const bytes = Buffer.from(lines("a", 2000).slice(0, length));
    expect(inflate(bytes).crc() >>> 0).toBe(portableCrc32(bytes, 0));
  });
});
