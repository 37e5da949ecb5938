import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { beforeEach, expect } from "vitest";
import { counters } from "../../src/ingest/codecs/counters.ts";
import { useNativeCodecs } from "../../src/ingest/codecs/native.ts";
import { openInput } from "../../src/ingest/input.ts";
import { streamSource } from "../../src/ingest/source.ts";
import { useNativeHelpers } from "../../src/node/native.ts";
import { cut } from "../logs/containers.ts";

export { cut };

export const hash = (seed) => createHash("sha256").update(String(seed)).digest();
export const lines = (name, count) =>
  Array.from({ length: count }, (_, n) => `</${name}/${hash(n).toString("hex", 0, 8)}>; rel=next\n`).join("");
export const [A, B, C] = ["a", "b", "c"].map((name) => lines(name, 40));

/** Over 400 KB with many literals, and with near, far and overlapping matches. */
export function varied() {
  const known = lines("z", 700).split(/^/m);
  const pick = (n) => (n % 50 ? known[hash(n).readUInt16LE() % 60] : `${"abc".slice(n % 3).repeat(n % 90)}\n`);
  return known.join("") + Array.from({ length: 13_000 }, (_, n) => pick(n)).join("");
}

export const concat = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
export const changed = (bytes, at, value = bytes[at] ^ 0x55) => Buffer.from(bytes).fill(value, at, at + 1);

/** See test/fixtures/compressed/README.md. */
export const compressed = (name) => readFileSync(new URL(`../fixtures/compressed/${name}`, import.meta.url));

export const open = (chunks, options) => openInput(streamSource(chunks), options);

/** The bytes as Latin-1, with `[cause]` where there is damage. */
export async function read(chunks, options) {
  const input = await open(chunks, options);
  const parts = [];
  for await (const chunk of input.chunks) parts.push(Buffer.from("cause" in chunk ? `[${chunk.cause}]` : chunk));
  await input.close();
  return Buffer.concat(parts).toString("latin1");
}

export async function readEveryWay(bytes, sizes = [1, 2, 3, 7, 64, 1000], options = {}) {
  const whole = await read([bytes], options);
  for (const size of sizes) {
    expect((await read(cut(bytes, size), options)) === whole, `in chunks of ${size}`).toBe(true);
  }
  return whole;
}

/** How much each counter grows during `action`. */
export async function counting(action) {
  const before = { ...counters };
  await action();
  return Object.fromEntries(Object.entries(counters).map(([name, count]) => [name, count - before[name]]));
}

/** The tests of this block run with Node's own decoders, or without them, as in a browser. */
export function runAs(runtime) {
  beforeEach(() => (runtime === "Node" ? useNativeHelpers() : useNativeCodecs(async () => undefined)));
}
