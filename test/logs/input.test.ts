import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { createReadStream, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, constants, gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/ingest/chunks.ts";
import { portableCrc32 } from "../../src/ingest/codecs/crc32.ts";
import { openInput as open } from "../../src/ingest/input.ts";
import { streamSource } from "../../src/ingest/source.ts";
import { listFiles } from "../../src/node/files.ts";
import { FileSource } from "../../src/node/source.ts";
import { scratch } from "../support/cli.ts";
import { cut } from "./containers.ts";

const openInput = (source) => open(typeof source === "string" ? new FileSource(source) : streamSource(source));

/** The text, with `[cause]` where there is damage. */
async function read(source, encoding = "utf8") {
  const input = await openInput(source);
  const parts = [];
  for await (const piece of input.chunks) parts.push(Buffer.from("cause" in piece ? `[${piece.cause}]` : piece));
  await input.close();
  return Buffer.concat(parts).toString(encoding);
}

async function readEveryWay(bytes, sizes = [1, 2, 3, 7, 64, 1000]) {
  const whole = await read([bytes]);
  for (const size of sizes) expect(await read(cut(bytes, size)), `in chunks of ${size}`).toBe(whole);
  return whole;
}

const hash = (seed) => createHash("sha256").update(String(seed)).digest();
const lines = (name, count) =>
  Array.from({ length: count }, (_, n) => `</${name}/${hash(n).toString("hex", 0, 8)}>; rel=next\n`).join("");
const concat = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const changed = (bytes, at, value) => Buffer.from(bytes).fill(value, at, at + 1);
const [A, B, C] = ["a", "b", "c"].map((name) => lines(name, 40));

describe("text", () => {
  const text = '</é>; rel=next; title="😀"\n</b>; rel=prev\n</c>; rel=up\n';
  const utf16 = (value) => Buffer.from(value, "utf16le");
  const utf32 = (value) => Buffer.from(Uint32Array.from(value, (char) => char.codePointAt(0)).buffer);
  test.each([
    ["UTF-8", Buffer.from(text)],
    ["UTF-8 with a mark", Buffer.from(`\ufeff${text}`)],
    ["UTF-16LE", utf16(`\ufeff${text}`)],
    ["UTF-16BE", utf16(`\ufeff${text}`).swap16()],
    ["UTF-16LE without a mark", utf16(text)],
    ["UTF-16BE without a mark", utf16(text).swap16()],
    ["UTF-32LE", utf32(`\ufeff${text}`)],
    ["UTF-32BE", utf32(`\ufeff${text}`).swap32()],
    ["bare CR", Buffer.from(text.replaceAll("\n", "\r"))],
    ["bare CR in UTF-16 in gzip", gzipSync(utf16(`\ufeff${text.replaceAll("\n", "\r")}`))],
    ["gzip twice", gzipSync(gzipSync(text))],
  ])("%s is read as UTF-8 with LF", async (_, bytes) => expect(await readEveryWay(bytes)).toBe(text));

  test("long UTF-16 keeps its surrogate pairs", async () => {
    const long = `a${"😀".repeat(200_000)}`;
    expect((await read([utf16(`\ufeff${long}`)])) === long).toBe(true);
  });

  test.each(["", "a", "a\r\nb\r\n", "a\rb\nc\rd\re\n", "caf\xe9\n"])("%j passes unchanged", async (value) => {
    expect(await read(cut(Buffer.from(value, "latin1"), 1), "latin1")).toBe(value);
  });

  test("half a character is reported", async () => {
    expect(await read([utf16("\ufeffabc").subarray(0, -1)])).toBe(
      "ab[the UTF-16 text ends in the middle of a character]",
    );
  });
});

describe("gzip", () => {
  const [a, b, c] = [A, B, C].map((text) => gzipSync(text));

  test("members, empty members and zero padding", async () => {
    expect(await readEveryWay(concat(a, gzipSync(""), b, Buffer.alloc(30), c, Buffer.alloc(512)))).toBe(A + B + C);
  });

  test("many members of all sizes, with a flawed one among them", async () => {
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
      const text = await read([concat(a, changed(b, at, b[at] ^ 0x55), c)]);
      expect(text.startsWith(A) && text.endsWith(`]${C}`), `byte ${at}`).toBe(true);
    }
  });

  test("what precedes a flaw in a member is kept", async () => {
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
    const text = await read(cut(concat(gzipSync(inner, { level: 0 }), a), 50_000), "latin1");
    expect(text === concat(inner, A).toString("latin1")).toBe(true);
  });

  test("a bomb comes in small chunks, and can be left early", async () => {
    const input = await openInput([concat(...Array(40).fill(gzipSync(Buffer.alloc(16 << 20, "a"))))]);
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

  test("endless layers are refused", async () => {
    const nested = [1, 2, 3, 4].reduce((bytes) => gzipSync(bytes), a);
    await expect(openInput([nested])).rejects.toThrow("compressed more than 4 times");
  });

  test("the portable CRC gives the check value", () => {
    expect(portableCrc32(Buffer.from("6789"), portableCrc32(Buffer.from("12345"), 0))).toBe(0xcbf43926);
  });
});

describe.skipIf(spawnSync("zstd", ["-V"]).error)("zstd, as written by the zstd command", () => {
  const zstd = (input, ...flags) => spawnSync("zstd", ["-c", ...flags], { input, maxBuffer: 1 << 28 }).stdout;
  const skippable = concat([0x50, 0x2a, 0x4d, 0x18, 3, 0, 0, 0], "abc");

  test("frames, skippable frames and padding", async () => {
    const bytes = concat(skippable, zstd(A), zstd(""), zstd(B, "--no-check"), skippable, zstd(C, "-19"), [0, 0]);
    expect(await readEveryWay(bytes)).toBe(A + B + C);
  });

  test.each([1, 5, 31, 32, 45, 300, 70_000, 900_001])("the checksum of %i bytes holds", async (length) => {
    const text = (lines("a", 9000) + "a".repeat(700_000)).slice(0, length);
    for (const flags of [[], [`--stream-size=${length}`]])
      expect((await read([zstd(text, ...flags)])) === text).toBe(true);
  });

  test("a cut or changed frame is reported, and costs only itself", async () => {
    const [a, b, c] = [A, B, C].map((text) => zstd(text));
    expect(await read([concat(a, b.subarray(0, 99))])).toBe(`${A}[the zstd frame at byte ${a.length} is cut short]`);
    for (let at = 6; at < b.length; at += 5) {
      for (const damaged of [b.subarray(0, at), changed(b, at, b[at] ^ 0x55)]) {
        const text = await read([concat(a, damaged, c)]);
        expect(text === A + B + C || (text.startsWith(A) && text.endsWith(`]${C}`)), `byte ${at}`).toBe(true);
      }
    }
  });

  test("a huge window is refused", async () => {
    expect(await read([zstd(A, "--long=30")])).toContain("needs a window over 128 MiB");
  });
});

describe("files", () => {
  test("brotli is known by its name", async () => {
    const long = lines("a", 20_000);
    const bytes = brotliCompressSync(long, { params: { [constants.BROTLI_PARAM_QUALITY]: 2 } });
    const folder = scratch({
      "a.br": bytes,
      "two.br": concat(brotliCompressSync(A), brotliCompressSync(B)),
      "cut.br": bytes.subarray(0, -9),
      "text.br": A,
    });
    expect((await read(join(folder, "a.br"))) === long).toBe(true);
    expect(await read(createReadStream(join(folder, "two.br"), { highWaterMark: 1 }))).toBe(A + B);
    expect((await read(join(folder, "cut.br"))).slice(-40)).toContain("[the brotli data is cut short]");
    expect(await read(join(folder, "text.br"))).toContain("[the brotli data is");
  });

  test.each([
    ["xz", "\xfd7zXZ\0\0\x04"],
    ["bzip2", "BZh91AY&SY"],
    ["lz4", "\x04\x22\x4d\x18"],
    ["7z", "7z\xbc\xaf\x27\x1c"],
    ["compress", "\x1f\x9d\x90"],
  ])("%s is refused by name, also inside gzip", async (name, start) => {
    const bytes = Buffer.from(start, "latin1");
    for (const source of [cut(bytes, 1), [gzipSync(bytes)]]) await expect(openInput(source)).rejects.toThrow(name);
  });

  test("a missing file and a folder are refused", async () => {
    const folder = scratch();
    await expect(openInput(join(folder, "none"))).rejects.toEqual(
      new InputError("no such file or folder", { cause: expect.anything() }),
    );
    await expect(openInput(folder)).rejects.toThrow("this is a folder");
  });

  test.each([
    ["plain", "a\n", 0],
    ["marked", "\ufeffa\n", 3],
    ["bare CR", "a\rb\r", undefined],
    ["compressed", gzipSync("a\n"), undefined],
  ])("a %s file tells if it can be split", async (_, content, plain) => {
    const input = await openInput(join(scratch({ file: content }), "file"));
    await input.close();
    expect(input.plainStart).toBe(plain);
  });

  test("a line is delivered before the next is written", async () => {
    async function* slow() {
      yield "</a>; rel=x\n";
      throw new Error("asked too early");
    }
    const { value } = await (await openInput(slow())).chunks[Symbol.asyncIterator]().next();
    expect(String(Buffer.from(value))).toBe("</a>; rel=x\n");
  });

  test("folders are walked in order, once", () => {
    const folder = scratch({ b: "12", a: "1", ".hidden": "" });
    mkdirSync(join(folder, "ab"));
    writeFileSync(join(folder, "ab", "c"), "123");
    symlinkSync(folder, join(folder, "ab", "loop"));
    expect(listFiles([`${folder}/`, "-", "missing"])).toEqual([
      { path: join(folder, "a"), size: 1 },
      { path: join(folder, "ab", "c"), size: 3 },
      { path: join(folder, "b"), size: 2 },
      { path: "-", size: 0 },
      { path: "missing", size: 0 },
    ]);
  });
});
