// Writes input files of any size.

import { execFileSync } from "node:child_process";
import { closeSync, openSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "linkwire";
import type { FileFormat } from "./formats.ts";
import { Random } from "./random.ts";
import type { Sample } from "./samples.ts";

export const MB = 1e6;

/** A file repeats one stretch of records, which is too long for a cache, a branch predictor or a compressor to learn. */
const STRETCH_BYTES = 4 * MB;

export interface InputFile {
  readonly path: string;
  /** Before compression. */
  readonly bytes: number;
  readonly savedBytes: number;
  readonly links: number;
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
  const stretch = Buffer.concat(records);
  const path = join(folder, format.name);
  const file = openSync(path, "w");
  try {
    writeFileSync(file, format.head ?? "");
    for (let count = 0; count < repeats; count++) writeFileSync(file, stretch);
    writeFileSync(file, format.tail ?? "");
  } finally {
    closeSync(file);
  }
  return { path, bytes: length * repeats, savedBytes: statSync(path).size, links: links * repeats };
}

/** What writes each compression, at its default level, and the fastest program that only unpacks it. */
export const COMPRESSIONS = [
  { ending: ".gz", packer: "gzip", unpacker: "igzip" },
  { ending: ".zst", packer: "zstd", unpacker: "zstd" },
] as const;

/** Leaves a compressed copy beside the file. */
export function compress({ path }: InputFile, packer: string): void {
  execFileSync(packer, ["-kfq", path]);
}
