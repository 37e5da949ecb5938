import { brotliCompressSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { WASM } from "../../src/generated/zstd.ts";
import { useNativeCodecs } from "../../src/ingest/codecs/native.ts";
import {
  A,
  B,
  C,
  changed,
  compressed,
  concat,
  counting,
  cut,
  lines,
  open,
  read,
  readEveryWay,
  runAs,
  varied,
} from "./support.ts";

const skippable = (content, magic = 0x50) =>
  concat([magic, 0x2a, 0x4d, 0x18], new Uint8Array(Uint32Array.of(content.length).buffer), content);

describe.each([
  ["zstd", "zst", "frame"],
  ["xz", "xz", "stream"],
  ["bzip2", "bz2", "stream"],
])("%s", (codec, ending, noun) => {
  runAs("Node");
  const [a, b, c] = ["a", "b", "c"].map((name) => compressed(`${name}.${ending}`));

  test(`${noun}s and zero padding`, async () => {
    expect(await readEveryWay(concat(a, b, Buffer.alloc(8), c, Buffer.alloc(512)))).toBe(A + B + C);
  });

  test("inside gzip", async () => expect(await read([gzipSync(concat(a, b))])).toBe(A + B));

  test("other bytes are reported", async () => {
    const skipped = `[4 bytes at byte ${a.length} are not ${codec} data, and were skipped]`;
    expect(await readEveryWay(concat(a, "junk", b))).toBe(A + skipped + B);
  });

  test("a file that is cut anywhere says so, and gives no wrong byte", { tags: ["sweep"] }, async () => {
    for (let length = 6; length < b.length; length++) {
      const [text, message] = (await read([concat(a, b.subarray(0, length))])).split("[");
      expect(text.startsWith(A) && (A + B).startsWith(text), `cut at ${length}`).toBe(true);
      expect(message, `cut at ${length}`).toBe(`the ${codec} ${noun} at byte ${a.length} is cut short]`);
    }
  });

  test(`a cut or changed ${noun} is reported, and costs only itself`, { tags: ["sweep"] }, async () => {
    for (let at = 6; at < b.length; at += 5) {
      for (const damaged of [b.subarray(0, at), changed(b, at)]) {
        const text = await readEveryWay(concat(a, damaged, c), [97]);
        expect(text === A + B + C || (text.startsWith(A) && text.endsWith(`]${C}`)), `byte ${at}`).toBe(true);
      }
    }
  });

  test("two files can be read at once, and one be left early", async () => {
    const left = await open([concat(a, b.subarray(0, 200))]);
    const texts = await Promise.all([read(cut(concat(a, b), 50)), read(cut(concat(c, a), 50))]);
    await left.close();
    expect([...texts, await read([c])]).toEqual([A + B, C + A, C]);
  });
});

describe("zstd", () => {
  runAs("a browser");
  const [a, b] = [compressed("a.zst"), compressed("b.zst")];
  const dictionary = skippable(compressed("dictionary"), 0x5d);
  const [short, long, huge] = ["a", "long", "huge"].map((name) => compressed(`${name}-dictionary.zst`));

  test("skippable frames", async () => {
    expect(await readEveryWay(concat(skippable("abc"), a, skippable(""), skippable("abc", 0x5d), b))).toBe(A + B);
  });

  test("a match that reaches back 70 MiB", async () => {
    const text = await read([compressed("far.zst")]);
    expect(text === lines("far", 100) + "x".repeat(70 << 20) + lines("far", 100)).toBe(true);
  });

  test("a frame that is larger than its window, with every kind of match", async () => {
    expect((await read([compressed("varied.zst")])) === varied()).toBe(true);
  });

  test("the Wasm module leaves few symbols to the slow paths", () => {
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(WASM, "base64")));
    const frame = compressed("varied.zst");
    exports.startFrame(1 << 17, false);
    let size = 0;
    for (let at = 6, header = 0; !(header & 1); at += 3 + (header >> 3)) {
      header = frame.readUIntLE(at, 3);
      new Uint8Array(exports.memory.buffer).set(frame.subarray(at + 3, at + 3 + (header >> 3)), exports.input());
      size -= exports.decodeBlock((header >> 1) & 3, header >> 3) - exports.outputEnd();
    }
    expect(size).toBe(varied().length);
    expect(exports.countSlowSymbols()).toBeLessThan(1000);
  });

  // After the magic number: the frame's header, and then each block's header and content.
  const frame = (hex) => read([Buffer.from(`28b52ffd${hex.replaceAll(" ", "")}`, "hex")]);
  test.each([
    ["a raw block, and a run", "2005 100000 6162 1b0000 63", "abccc"],
    ["neither literals nor sequences", "0000 150000 00 00", ""],
    ["a run of literals, and no sequences in the long form", "0000 250000 19 61 8000", "aaa"],
    ["one symbol for each code", "0000 4d0000 10 6162 01 54 020000 01", "abbbb"],
  ])("a frame with %s", async (_, hex, content) => expect(await frame(hex)).toBe(content));

  test.each([
    ["a match before the start", "0000 4d0000 10 6162 01 54 020300 08"],
    ["more literals than there are", "0000 4d0000 10 6162 01 54 030000 01"],
    ["bits left over", "0000 4d0000 10 6162 01 54 020000 02"],
    ["a table to repeat and none before", "0000 350000 10 6162 01 fc 01"],
    ["a tree to repeat and none before", "0000 2d0000 134000 01 00"],
    ["another size than it declares", "2004 110000 6162"],
    ["the reserved kind of block", "2000 070000"],
    ["the reserved flag", "2800 010000"],
  ])("a frame with %s is corrupt", async (_, hex) => expect(await frame(hex)).toBe("[the zstd data is corrupt]"));

  test("a wrong checksum is reported", async () => {
    expect(await read([changed(a, a.length - 1)])).toMatch(`${A}[the zstd data fails its checksum`);
  });

  test("a huge window, and a frame without its dictionary, are refused", async () => {
    expect(await read([compressed("window.zst")])).toMatch(/^\[.* needs a window over 128 MiB/);
    expect(await read([concat(short, b)])).toMatch(/^\[the zstd data needs a dictionary.*\]<\/b/);
  });

  test.each(["dictionary", "dictionary.zst"])("the embedded %s serves every frame", async (name) => {
    const bytes = concat(skippable(compressed(name), 0x5d), short, long, a, short);
    expect((await readEveryWay(bytes, [7])) === A + B.repeat(300) + A + A).toBe(true);
  });

  test("a damaged frame with a dictionary gives its sound blocks", async () => {
    const [text, rest] = (await read([concat(dictionary, long.subarray(0, -9))])).split("[");
    expect([text === B.repeat(300).slice(0, 256 << 10), rest]).toEqual([true, expect.stringContaining("cut short")]);
    const wrong = await read([concat(dictionary, changed(short, short.length - 1), short)]);
    expect(wrong.split(/\[.*fails its checksum.*\]/)).toEqual([A, A]);
  });

  test("a huge frame with a dictionary is read whole", async () => {
    expect((await read([concat(dictionary, huge, short)])) === B + "x".repeat(40 << 20) + A).toBe(true);
  });
});

describe("xz and bzip2", () => {
  test("a cut xz stream gives what it holds", async () => {
    const text = await read([compressed("a.xz").subarray(0, -20)]);
    expect(text).toBe(`${A}[the xz data is cut short]`);
  });

  test("xz with SHA-256 is refused", async () => expect(await read([compressed("sha256.xz")])).toMatch("`xz -dc`]"));

  test("damage costs one bzip2 block", async () => {
    const bytes = compressed("blocks.bz2");
    const whole = A.repeat(100) + B.repeat(100) + C.repeat(100);
    expect((await read([bytes])) === whole).toBe(true);
    const [before, after] = (await read([changed(bytes, bytes.length >> 1)])).split(/\[the bzip2 block .*?\]/);
    expect(whole.startsWith(before) && whole.endsWith(after)).toBe(true);
    expect(whole.length - before.length - after.length).toBeLessThanOrEqual(100_000);
  });
});

test.each(["a.zst", "a.xz"])("%s is decoded on the engine in use", async (name) => {
  useNativeCodecs(async () => undefined);
  const isWasm = process.env.TEST_ENGINE === "wasm";
  expect(await counting(() => read([compressed(name)]))).toMatchObject({ wasm: +isWasm, translated: +!isWasm });
});

describe("brotli", () => {
  const named = (bytes, size = 1 << 18) => Object.assign(cut(bytes, size), { path: "a.log.br" });

  describe("in Node", () => {
    runAs("Node");
    test("is known by its name", async () => {
      const long = lines("a", 2000);
      const bytes = brotliCompressSync(long);
      expect((await read(named(bytes))) === long).toBe(true);
      expect(await read(named(concat(brotliCompressSync(A), brotliCompressSync(B)), 1))).toBe(A + B);
      expect((await read(named(bytes.subarray(0, -9)))).slice(-40)).toContain("[the brotli data is cut short]");
      expect(await read(named(Buffer.from(A)))).toContain("[the brotli data is");
    });
    test("yields to a signature", async () => expect(await read(named(gzipSync(A)))).toBe(A));
  });

  describe("in a browser", () => {
    runAs("a browser");
    test("is refused", () => expect(open(named(brotliCompressSync(A)))).rejects.toThrow("read only in Node"));
  });
});

test.each([
  ["lzma", "\x5d\0\0\x80\0"],
  ["lz4", "\x04\x22\x4d\x18"],
  ["7z", "7z\xbc\xaf\x27\x1c"],
  ["compress", "\x1f\x9d\x90"],
])("%s is refused by name, also inside gzip", async (name, start) => {
  const bytes = Buffer.from(start, "latin1");
  for (const source of [cut(bytes, 1), [gzipSync(bytes)]]) await expect(open(source)).rejects.toThrow(name);
});
