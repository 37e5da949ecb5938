// Writes input files of any size.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { closeSync, copyFileSync, existsSync, mkdirSync, openSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "linkwire";
import type { FileFormat } from "./formats.ts";
import { Random } from "./random.ts";
import type { Sample } from "./samples.ts";

export const MB = 1e6;

/** A file repeats one stretch of records, which is too long for a cache, a branch predictor or a compressor to learn. */
export const STRETCH_BYTES = 4 * MB;

/** Compressing is the only slow step in making an input, so its results are kept between runs. */
const CACHE = fileURLToPath(new URL("../bench-cache", import.meta.url));

export interface InputFile {
  readonly path: string;
  /** Before compression. */
  readonly bytes: number;
  readonly savedBytes: number;
  readonly links: number;
  /** Stands for its content. */
  readonly digest: string;
}

/** Writes about `bytes` of records, counted before compression, that hold samples drawn at random. */
export function writeInput(folder: string, format: FileFormat, samples: readonly Sample[], bytes: number): InputFile {
  const random = new Random(9110);
  const repeats = Math.ceil(bytes / STRETCH_BYTES);
  const records: Uint8Array[] = [];
  let length = 0;
  let links = 0;
  while (length < bytes / repeats) {
    const { value, url } = random.pick(samples);
    const link = random.chance(1 / format.oneIn) ? (format.link?.(random) ?? value) : undefined;
    for (const record of [format.record({ url: new URL(url), link }, random)].flat()) {
      records.push(format.pack?.(record) ?? Buffer.from(record));
      length += Buffer.byteLength(record);
    }
    links += parse(link).length;
  }
  const path = join(folder, format.name);
  const digest = writeRepeated(path, Buffer.concat(records), repeats, format);
  return { path, bytes: length * repeats, savedBytes: statSync(path).size, links: links * repeats, digest };
}

/** Returns a digest of the content. */
export function writeRepeated(
  path: string,
  stretch: Uint8Array,
  repeats: number,
  { head = "", tail = "" }: Pick<FileFormat, "head" | "tail"> = {},
): string {
  const file = openSync(path, "w");
  try {
    writeFileSync(file, head);
    for (let count = 0; count < repeats; count++) writeFileSync(file, stretch);
    writeFileSync(file, tail);
  } finally {
    closeSync(file);
  }
  return createHash("sha256")
    .update(JSON.stringify([head, repeats, tail]))
    .update(stretch)
    .digest("hex")
    .slice(0, 16);
}

/** What writes each compression, at its default level, and the fastest program that only unpacks it. */
export const COMPRESSIONS = [
  { ending: ".gz", packer: "gzip", unpacker: "igzip" },
  { ending: ".zst", packer: "zstd", unpacker: "zstd" },
] as const;

export type Compression = (typeof COMPRESSIONS)[number];

/** Leaves a compressed copy beside the file, and returns its path. */
export function compress({ path, digest }: InputFile, { ending, packer }: Compression): string {
  const cached = join(CACHE, digest + ending);
  if (!existsSync(cached)) {
    mkdirSync(CACHE, { recursive: true });
    const partial = `${cached}.${process.pid}`;
    const output = openSync(partial, "w");
    try {
      execFileSync(packer, ["-cq", path], { stdio: ["ignore", output, "inherit"] });
    } finally {
      closeSync(output);
    }
    renameSync(partial, cached);
  }
  copyFileSync(cached, path + ending);
  return path + ending;
}
