// tar files. modern-tar decodes the headers (ustar, GNU and pax). Its own stream is not used, because that
// ends at the first damaged header or at the end of the first of two joined archives.

import { type TarHeader, unpackTar } from "modern-tar";
import { indexOf, latin1, startsWith } from "../bytes.ts";
import type { Lookahead } from "../chunks.ts";
import { type ArchiveReader, HEADER_SIZE, isTarHeader } from "./index.ts";
import { readUntil, skipToHeader } from "./stored.ts";

const [SIZE, TYPE, MAGIC] = [124, 156, 257];
const USTAR = new TextEncoder().encode("ustar");
/** The types of header that only extend the next one: pax attributes, and GNU's long names. */
const EXTENSIONS = "xgLK";
const MAX_EXTENDED_SIZE = 1 << 20;
const BLOCK_SIZE = 512;
/** GNU's types that hold no file: the list of a folder in an incremental archive, and a volume's label. */
const NO_FILES = "DV";
/** Where a GNU sparse header, and each block that continues its map, says that another such block follows. */
const [HEADER_CONTINUES, MAP_CONTINUES] = [482, 504];
const PIXZ_INDEX = [0xa6, 0x4c, 0x32, 0x2e, 0xd6, 0x14, 0xae, 0xdb];
const PIXZ_OFFSET_SIZE = 8;

const typeAt = (bytes: Uint8Array, at: number): string => latin1(bytes, at + TYPE, at + TYPE + 1);
const sizeAt = (bytes: Uint8Array, at: number): number => Number.parseInt(latin1(bytes, at + SIZE, at + SIZE + 12), 8);
const padded = (size: number): number => Math.ceil(size / BLOCK_SIZE) * BLOCK_SIZE;

function findHeader(bytes: Uint8Array): number {
  if (isTarHeader(bytes)) return 0;
  let at = indexOf(bytes, USTAR, MAGIC);
  while (at >= 0 && !isTarHeader(bytes, at - MAGIC)) at = indexOf(bytes, USTAR, at + 1);
  return at < 0 ? -1 : at - MAGIC;
}

/** Reads a header with its extensions. If they are damaged, it drops those that were whole. */
async function readHeader(input: Lookahead): Promise<TarHeader | undefined> {
  let length = 0;
  while (EXTENSIONS.includes(typeAt(input.bytes, length))) {
    const size = sizeAt(input.bytes, length);
    const next = length + HEADER_SIZE + padded(size);
    const isWhole = size >= 0 && next < MAX_EXTENDED_SIZE && (await input.need(next + HEADER_SIZE));
    if (!isWhole || !isTarHeader(input.bytes, next)) return void input.drop(length + HEADER_SIZE);
    length = next;
  }
  const blocks = input.bytes.subarray(0, length + HEADER_SIZE);
  input.drop(blocks.length);
  const [entry] = await unpackTar(blocks, { strict: false }).catch(() => []);
  const type = typeAt(blocks, length);
  if (entry && NO_FILES.includes(type))
    return { ...entry.header, type: "directory", size: sizeAt(blocks, length) || 0 };
  let continues = type === "S" && blocks[length + HEADER_CONTINUES] !== 0;
  while (continues && (await input.need(BLOCK_SIZE))) {
    continues = input.bytes[MAP_CONTINUES] !== 0;
    input.drop(BLOCK_SIZE);
  }
  return entry?.header;
}

/** pixz puts an index after the archive's end: each member's name and offset, and last an empty name. */
async function skipPixzIndex(input: Lookahead): Promise<void> {
  const isZero = (byte: number): boolean => byte === 0;
  while ((await input.need(BLOCK_SIZE)) && input.bytes.subarray(0, BLOCK_SIZE).every(isZero)) input.drop(BLOCK_SIZE);
  if (!startsWith(input.bytes, PIXZ_INDEX)) return;
  input.drop(PIXZ_INDEX.length);
  for (let nameLength = -1; nameLength !== 0; ) {
    while (!input.bytes.includes(0) && input.bytes.length < MAX_EXTENDED_SIZE && (await input.more()));
    nameLength = input.bytes.indexOf(0);
    if (nameLength < 0) return;
    await input.skip(nameLength + 1 + PIXZ_OFFSET_SIZE);
  }
}

/** A sparse file in pax form starts with the map of its holes, as lines of numbers. A log's holes are not missed. */
async function skipSparseMap(input: Lookahead, end: number): Promise<void> {
  for (let lines = 0, wanted = 1; lines < wanted && input.offset < end && (await input.need(BLOCK_SIZE)); ) {
    const block = latin1(input.bytes, 0, BLOCK_SIZE);
    if (lines === 0) wanted = 1 + 2 * Number.parseInt(block, 10);
    lines += block.split("\n").length - 1;
    input.drop(BLOCK_SIZE);
  }
}

export const readTar: ArchiveReader = async function* (input) {
  let end = input.offset;
  while (yield* skipToHeader(input, "tar", HEADER_SIZE, findHeader)) {
    const start = input.offset;
    const header = await readHeader(input);
    if (!header) {
      yield { cause: `the tar header at byte ${start} is damaged` };
      continue;
    }
    const dataEnd = input.offset + header.size;
    end = input.offset + padded(header.size);
    if (header.pax?.["GNU.sparse.major"] === "1") await skipSparseMap(input, dataEnd);
    const path = header.pax?.["GNU.sparse.name"] ?? header.name;
    yield { path, read: header.type === "file" ? () => readUntil(input, dataEnd) : undefined };
    await input.skip(end - input.offset);
    await skipPixzIndex(input);
  }
  // Blocks of zeros mark the end.
  if (input.offset < end + BLOCK_SIZE) yield { cause: "the tar archive is cut short" };
};
