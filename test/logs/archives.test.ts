import { createHash } from "node:crypto";
import { brotliCompressSync, constants, deflateRawSync, gzipSync } from "node:zlib";
import { packTar } from "modern-tar";
import { describe, expect, test } from "vitest";
import { MAX_MEMBERS } from "../../src/ingest/archives/index.ts";
import { isNotLog } from "../../src/ingest/collection.ts";
import { readLogs } from "../../src/node/logs.ts";
import { cut } from "./containers.ts";

const concat = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const changed = (bytes, at) => Buffer.from(bytes).fill(bytes[at] ^ 0x55, at, at + 1);
const hash = (seed) => createHash("sha256").update(String(seed)).digest("hex").slice(0, 12);
const targets = (name, count = 3) => Array.from({ length: count }, (_, n) => `/${name}/${hash(n)}`);
const log = (name, count) =>
  targets(name, count)
    .map((target) => `<${target}>; rel=next\n`)
    .join("");
const rows = (file, name, count) => targets(name, count).map((target, n) => `${file}:${n + 1} ${target}`);

/** Little-endian fields, each as `[bytes, value]`. */
function fields(...list) {
  return concat(...list.map(([size, value]) => new Uint8Array(BigUint64Array.of(BigInt(value)).buffer, 0, size)));
}

const crc32 = (bytes) => gzipSync(bytes).subarray(-8).readUInt32LE();

/** `descriptor` is "signed" or "unsigned". */
function zipMember(path, content, { method = 8, descriptor, zip64 = false, flags = 0, field = [] }) {
  const bytes = Buffer.from(content);
  const data = method === 8 ? deflateRawSync(bytes) : bytes;
  const crc = crc32(bytes);
  const known = (value) => (descriptor ? 0 : value);
  const short = (value) => [4, zip64 ? 0xffffffff : known(value)];
  const extra = zip64 ? fields([2, 1], [2, 16], [8, known(bytes.length)], [8, known(data.length)]) : field;
  const sums = fields([4, crc], [zip64 ? 8 : 4, data.length], [zip64 ? 8 : 4, bytes.length]);
  return concat(
    fields([4, 0x04034b50], [2, 45], [2, flags | (descriptor ? 8 : 0)], [2, method], [4, 0], [4, known(crc)]),
    fields(short(data.length), short(bytes.length), [2, Buffer.byteLength(path)], [2, extra.length]),
    path,
    extra,
    data,
    descriptor === "signed" ? "PK\x07\x08" : "",
    descriptor ? sums : "",
  );
}

/** The directory's entries are only counted, so they are left blank. */
function zip(files, options = {}) {
  const members = Object.entries(files).map(([path, content]) => zipMember(path, content, options));
  const directory = members.map(() => concat("PK\x01\x02", Buffer.alloc(42)));
  return concat(...members, ...directory, "PK\x05\x06", Buffer.alloc(18));
}

async function tar(files) {
  const entries = Object.entries(files).map(([name, content]) => ({
    header: { name, size: Buffer.byteLength(content), type: name.endsWith("/") ? "directory" : "file" },
    body: Buffer.from(content),
  }));
  return Buffer.from(await packTar(entries));
}

async function read(source) {
  const result = { rows: [], damage: [], notices: [] };
  const onDamage = ({ file, message }) => result.damage.push(`${file}: ${message}`);
  const onNotice = ({ file, message }) => result.notices.push(`${file}: ${message}`);
  for await (const batch of readLogs(source, { onDamage, onNotice })) {
    for (const { file, record, links } of batch)
      for (const { href } of links) result.rows.push(`${file}:${record} ${href}`);
  }
  return result;
}

const sound = (...lists) => ({ rows: lists.flat(), damage: [], notices: [] });

const KINDS = [
  ["tar", tar],
  ...[0, 8].flatMap((method) =>
    [undefined, "signed", "unsigned"].flatMap((descriptor) =>
      [false, true].map((zip64) => {
        const options = { method, descriptor, zip64 };
        return [`zip with ${JSON.stringify(options)}`, async (files) => zip(files, options)];
      }),
    ),
  ),
];

describe.each(KINDS)("%s", (kind, pack) => {
  test("each member is detected by itself, wherever the chunks are cut", async () => {
    const long = `${"folder/".repeat(40)}é.log`;
    const bytes = await pack({
      "logs/": "",
      "logs/a.log": log("a"),
      empty: "",
      [long]: gzipSync(log("b")),
      "inner.zip": await pack({ c: log("c"), "d.tgz": gzipSync(await tar({ e: log("e") })) }),
      wide: Buffer.from(`\ufeff${log("f")}`, "utf16le"),
    });
    const expected = sound(
      rows("-!logs/a.log", "a"),
      rows(`-!${long}`, "b"),
      rows("-!inner.zip!c", "c"),
      rows("-!inner.zip!d.tgz!e", "e"),
      rows("-!wide", "f"),
    );
    for (const size of [1, 7, 100, 1 << 20]) expect(await read(cut(bytes, size)), `by ${size}`).toEqual(expected);
  });

  test("members that are no logs are counted in one notice", async () => {
    const blob = concat(
      [1, 0, 200, 0, 0, 9],
      ...targets("x", 9000).map((name) => createHash("md5").update(name).digest()),
    );
    const files = { "a.png": log("x"), blob, "__MACOSX/._a.log": "\0x", "a.log": log("a"), "b.css": "", "c.js": "" };
    expect(await read(cut(await pack(files), 5000))).toEqual({
      ...sound(rows("-!a.log", "a")),
      notices: ["-: skipped 5 members that are not logs: a.png, blob, __MACOSX/._a.log and 2 more"],
    });
  });

  test("cut anywhere, it gives only right rows, ever more of them, and a message", async () => {
    const bytes = await pack({ a: log("a", 20), b: log("b", 20) });
    const all = [...rows("-!a", "a", 20), ...rows("-!b", "b", 20)];
    const [first, end] = kind === "tar" ? [270, bytes.length - 512] : [4, bytes.length];
    let count = 0;
    for (let length = first; length < end; length += 13) {
      const result = await read([bytes.subarray(0, length)]);
      expect(result.rows, `cut at ${length}`).toEqual(all.slice(0, Math.max(count, result.rows.length)));
      expect(result.damage.at(-1), `cut at ${length}`).toMatch(/^-: the \w+ archive is cut short$/);
      count = result.rows.length;
    }
    expect(count).toBe(40);
  });

  test("archives that were joined are both read", async () => {
    const bytes = concat(await pack({ a: log("a") }), await pack({ b: log("b") }));
    expect(await read([bytes])).toEqual(sound(rows("-!a", "a"), rows("-!b", "b")));
  });
});

// Only the header after it shows a descriptor that has no signature.
test.each(KINDS.filter(([kind]) => !kind.includes("unsigned")))(
  "in %s, a damaged header costs only its member",
  async (kind, pack) => {
    const before = await pack({ a: log("a") });
    const bytes = await pack({ a: log("a"), b: log("b"), c: log("c") });
    const result = await read([changed(bytes, before.length - (kind === "tar" ? 1024 : 68))]);
    expect(result.rows.filter((row) => row.startsWith("-!c"))).toEqual(rows("-!c", "c"));
    expect(result.damage.join()).toMatch(/are no (?:tar|zip) member|fails its checksum|is cut short/);
  },
);

describe("zip", () => {
  test.each([0, 8])("a wrong byte in a member of method %i is reported, and costs no other", async (method) => {
    for (const descriptor of [undefined, "signed"]) {
      const options = { method, descriptor };
      const bytes = zip({ a: log("a", 20), b: log("b") }, options);
      const end = zipMember("a", log("a", 20), options).length - 20;
      for (let at = 31; at < end; at += 9) {
        const result = await read([changed(bytes, at)]);
        expect(result.rows.slice(-3), `byte ${at}`).toEqual(rows("-!b", "b"));
        expect(result.damage.at(-1), `byte ${at}`).toMatch(/^-!a: the member (?:fails its checksum|is corrupt|is cut)/);
      }
    }
  });

  test.each([
    [{ flags: 1 }, "the member is encrypted"],
    [{ method: 9 }, "zip compression method 9 is not read"],
  ])("a member with %j is refused", async (options, message) => {
    const { rows, damage } = await read([zip({ a: log("a") }, options)]);
    expect([rows, damage]).toEqual([[], [expect.stringContaining(`-!a: ${message}`)]]);
  });

  test("a member that the directory does not list is reported", async () => {
    const { damage } = await read([concat(zipMember("old", log("a"), {}), zip({ a: log("a") }))]);
    expect(damage).toEqual(["-: the zip archive's directory lists 1 members, and it holds 2"]);
  });

  const OEM_NAME = Buffer.from("gr\x94\xe1e.log", "latin1");
  const unicodePath = (of) => concat(fields([2, 0x7075], [2, 15], [1, 1], [4, crc32(of)]), "日志.log");
  test.each([
    ["code page 437", OEM_NAME, {}, "größe.log"],
    ["UTF-8 without its flag", "größe.log", {}, "größe.log"],
    ["the Unicode Path field", OEM_NAME, { field: unicodePath(OEM_NAME) }, "日志.log"],
    ["the header, where that field is of an older name", OEM_NAME, { field: unicodePath("old") }, "größe.log"],
  ])("a name is taken from %s", async (_, name, options, expected) => {
    const bytes = concat(zipMember(name, log("a"), options), "PK\x01\x02", Buffer.alloc(42), zip({}));
    expect(await read([bytes])).toEqual(sound(rows(`-!${expected}`, "a")));
  });

  test("a symbolic link is passed without a word", async () => {
    const bytes = zip({ "latest.log.br": "../a.log.br", "a.log": log("a"), short: "</b>;rel=x" }, { method: 0 });
    expect(await read(cut(bytes, 3))).toEqual(sound(rows("-!a.log", "a"), ["-!short:1 /b"]));
  });

  test("an empty archive is sound", async () => expect(await read([zip({})])).toEqual(sound()));
});

describe("limits", () => {
  const nested = (depth) => (depth === 0 ? log("a") : zip({ z: nested(depth - 1) }));

  test("archives nest four deep, and no deeper", async () => {
    expect(await read([nested(4)])).toEqual(sound(rows("-!z!z!z!z", "a")));
    expect((await read([nested(5)])).damage).toEqual([expect.stringMatching(/^-!z!z!z!z: .*more than 4 deep/)]);
  });

  test("members are counted at all depths together", async () => {
    const half = concat(Buffer.concat(Array(MAX_MEMBERS / 2).fill(zipMember("d/", "", { method: 0 }))), zip({}));
    const { rows: found, damage } = await read([zip({ a: log("a"), one: half, two: half, b: log("b") })]);
    expect(found).toEqual(rows("-!a", "a"));
    expect(damage.at(-1)).toContain("-: it holds more than 100000 members");
  });
});

test("damage to the compression around a tar file costs only the members in it", async () => {
  const bytes = await tar({ a: log("a"), b: log("b", 200), c: log("c") });
  const [first, second, third] = [[0, 2000], [2000, 3001], [3001]].map((span) => gzipSync(bytes.subarray(...span)));
  const result = await read([concat(first, second.subarray(0, 60), third)]);
  expect(result.rows.filter((row) => !row.startsWith("-!b"))).toEqual([...rows("-!a", "a"), ...rows("-!c", "c")]);
  expect(result.damage.join("\n")).toMatch(/-!b: the member is cut short.*the gzip member at byte/s);
});

test("pixz's index is no damage, and other bytes after a tar file are", async () => {
  const entry = (name, offset) => concat(`${name}\0`, fields([8, offset]));
  const index = concat(fields([8, 0xdbae14d62e324ca6n]), entry("a", 0), entry("", 1024));
  const [first, second] = [await tar({ a: log("a") }), await tar({ b: log("b") })];
  for (const size of [1, 700, 1 << 20])
    expect(await read(cut(concat(first, index, second), size))).toEqual(sound(rows("-!a", "a"), rows("-!b", "b")));
  expect((await read([concat(first, index, "more")])).damage).toEqual([expect.stringContaining("4 bytes at byte")]);
});

describe("a name that ends in .br", () => {
  const named = async (bytes) => read([new (await import("node:buffer")).File([bytes], "f.br")]);

  // With the largest window, as the brotli command uses it on a pipe, the second and third bytes are the length less one.
  test.each([
    ["gzip", 0x088c, [0x1f, 0x8b, 0x08]],
    ["compress", 0x019e, [0x1f, 0x9d]],
  ])("is brotli, though it starts like %s", async (_, length, start) => {
    const bytes = brotliCompressSync(log("a").padEnd(length, "\n"), { params: { [constants.BROTLI_PARAM_LGWIN]: 24 } });
    expect([...bytes.subarray(0, start.length)]).toEqual(start);
    expect(await named(bytes)).toEqual(sound(rows("f.br", "a")));
  });

  test.each([1, 20_000])("may be on a gzip file of %i lines", async (count) => {
    expect(await named(gzipSync(log("a", count)))).toEqual(sound(rows("f.br", "a", count)));
  });
});

test("members without a Link field share one notice", async () => {
  const line = '{"status":200,"url":"/"}\n';
  const { notices } = await read([zip({ a: line, b: log("b"), c: line })]);
  expect(notices).toEqual([
    expect.stringMatching(/^-: no Link field found in 2 members: a, c; if they have one, give/),
  ]);
  expect((await read([zip({ a: line })])).notices).toEqual([
    expect.stringMatching(/^-!a: no Link field found in this/),
  ]);
});

test("a File gives its name to its rows, and a Blob has none", async () => {
  const { File } = await import("node:buffer");
  const files = [new File([zip({ a: log("a") })], "ticket.zip"), new Blob([gzipSync(log("b"))])];
  expect(await read(files)).toEqual(sound(rows("ticket.zip!a", "a"), rows("-", "b")));
});

test.each([
  ["./access.log", false],
  ["var/log/nginx/access.log.2.gz", false],
  ["resources/access.log", false],
  ["0-trace.network", false],
  ["har.har", false],
  ["archive/data.warc.gz", false],
  ["export.json", false],
  ["__MACOSX/logs/._access.log", true],
  ["logs/.DS_Store", true],
  ["indexes/index.cdx.gz", true],
  ["pages/extraPages.jsonl", true],
  ["datapackage-digest.json", true],
  ["resources/0a1b.json", true],
  [`${"0a1b".repeat(10)}.json`, true],
  ["xl/worksheets/sheet1.xml", true],
])("whether %s is skipped by its name: %s", (path, isSkipped) => expect(isNotLog(path)).toBe(isSkipped));
