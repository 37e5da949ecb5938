import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/ingest/chunks.ts";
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

  test.each([
    ["UTF-16LE", utf16],
    ["UTF-16BE", (value) => utf16(value).swap16()],
    ["UTF-32LE", utf32],
    ["UTF-32BE", (value) => utf32(value).swap32()],
  ])("UTF-8 that was appended to %s is read", async (_, encode) => {
    for (const more of [text, `${text}x`, "</d>; rel=a", `ok\n\n${text.repeat(50)}`]) {
      for (const [wide, mark] of [
        [text, ""],
        [text, "\ufeff"],
        [text.trimEnd(), ""],
      ]) {
        const bytes = Buffer.concat([encode(`\ufeff${wide}`), Buffer.from(mark + more)]);
        expect(await readEveryWay(bytes)).toBe(text + more);
      }
    }
  });

  test.each(["ありがとう存じ上げます", "中华人民共和国上海市《新闻》", "あ".repeat(2000), "Привет мир", "안녕하세요"])(
    "UTF-16 whose bytes are much like ASCII stays as it is: %#",
    async (words) => {
      const value = `${words}\n</a>; title="${words}"\n${words}`;
      expect(await readEveryWay(utf16(`\ufeff${value}`))).toBe(value);
      expect(await readEveryWay(utf16(`\ufeff${value}`).swap16())).toBe(value);
    },
  );

  test("half a character is reported", async () => {
    expect(await read([utf16("\ufeffabc").subarray(0, -1)])).toBe(
      "ab[the UTF-16 text ends in the middle of a character]",
    );
  });
});

describe("files", () => {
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
    expect(listFiles([`${folder}/`, "-", "missing"])).toMatchObject([
      { path: join(folder, "a"), size: 1 },
      { path: join(folder, "ab", "c"), size: 3 },
      { path: join(folder, "b"), size: 2 },
      { path: "-", size: 0 },
      { path: "missing", size: 0 },
    ]);
  });
});
