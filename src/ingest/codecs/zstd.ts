// Zstandard (RFC 8878). We walk the frames and give fzstd one block at a time, which bounds its output.

import { Decompress } from "fzstd";
import { asBuffer, type Chunks, type Lookahead } from "../chunks.ts";
import { Xxh64 } from "./xxh64.ts";

const SIGNATURE = Buffer.of(0x28, 0xb5, 0x2f, 0xfd);
const SKIPPABLE = 0x184d2a5;
const MAX_BLOCK = 128 << 10;
/** The zstd command refuses more, too, unless it is told otherwise. */
const MAX_WINDOW = 128 << 20;
const [CHECKSUM_FLAG, SINGLE_SEGMENT_FLAG] = [4, 32];
const RLE_BLOCK = 1;

const CUT = "is cut short";
const CORRUPT = "is corrupt";

/** An empty raw block that is not the last. fzstd waits for 18 bytes before it reads a header. */
const EMPTY_BLOCKS = Buffer.alloc(12);

interface FrameHeader {
  length: number;
  window: number;
  size: number | undefined;
  dictionary: number;
}

async function readHeader(input: Lookahead): Promise<FrameHeader | undefined> {
  if (!(await input.need(5))) return undefined;
  const flags = asBuffer(input.bytes)[4];
  const isSingle = (flags & SINGLE_SEGMENT_FLAG) !== 0;
  const dictionaryAt = isSingle ? 5 : 6;
  const sizeAt = dictionaryAt + [0, 1, 2, 4][flags & 3];
  const length = sizeAt + [isSingle ? 1 : 0, 2, 4, 8][flags >> 6];
  if (!(await input.need(length))) return undefined;
  const { bytes } = input;
  const number = (start: number, end: number) => bytes.subarray(start, end).reduceRight((n, byte) => n * 256 + byte, 0);
  const size = length > sizeAt ? number(sizeAt, length) + (flags >> 6 === 1 ? 256 : 0) : undefined;
  const window = isSingle ? (size ?? 0) : 2 ** (7 + (bytes[5] >> 3)) * (8 + (bytes[5] & 7));
  return { length, window, size, dictionary: number(dictionaryAt, sizeAt) };
}

/** Streams one frame and returns its flaw, if any. A block that fails is left in the input: a frame may start in it. */
async function* readFrame(input: Lookahead): AsyncGenerator<Uint8Array, string | undefined> {
  const header = await readHeader(input);
  const hash = asBuffer(input.bytes)[4] & CHECKSUM_FLAG ? new Xxh64() : undefined;
  const opening = Buffer.concat([asBuffer(input.bytes).subarray(0, header?.length ?? 0), EMPTY_BLOCKS]);
  input.drop(header?.length ?? SIGNATURE.length);
  if (!header) return CUT;
  if (header.dictionary) return "needs a dictionary; decompress the file first, with zstd -D";
  if (header.window > MAX_WINDOW) return "needs a window over 128 MiB; decompress the file first, with zstd --long=31";

  const outputs: Uint8Array[] = [];
  const decoder = new Decompress((output) => output.length > 0 && outputs.push(output));
  let size = 0;
  for (let isFirst = true, isLast = false; !isLast; isFirst = false) {
    if (!(await input.need(3))) return CUT;
    const blockHeader = asBuffer(input.bytes).readUIntLE(0, 3);
    if (blockHeader >> 3 > MAX_BLOCK) return CORRUPT;
    const length = 3 + (((blockHeader >> 1) & 3) === RLE_BLOCK ? 1 : blockHeader >> 3);
    if (!(await input.need(length))) return CUT;
    isLast = (blockHeader & 1) === 1;
    try {
      if (isFirst) decoder.push(opening);
      // A copy, since fzstd keeps what it is given.
      if (length > 3) decoder.push(new Uint8Array(asBuffer(input.bytes).subarray(0, length)));
    } catch {
      return CORRUPT;
    }
    for (const output of outputs.splice(0)) {
      size += output.length;
      hash?.update(output);
      yield output;
    }
    if (!isLast) {
      input.drop(length);
      continue;
    }
    if (hash && !(await input.need(length + 4))) return CUT;
    const isWrong =
      size !== (header.size ?? size) || (hash && hash.lowHalf() !== asBuffer(input.bytes).readUInt32LE(length));
    if (isWrong) return "fails its checksum, so what was read from it may be wrong";
    input.drop(length + (hash ? 4 : 0));
  }
  return undefined;
}

/** Tells if all of the frame was there. */
async function skipFrame(input: Lookahead): Promise<boolean> {
  const end = input.offset + 8 + asBuffer(input.bytes).readUInt32LE(4);
  do input.drop(end - input.offset);
  while (input.offset < end && (await input.more()));
  return input.offset === end;
}

export async function* decompress(input: Lookahead, stopsAt?: (offset: number) => boolean): Chunks {
  for (let isSound = true; await input.need(1); ) {
    const start = input.offset;
    const hasHeader = await input.need(8);
    let flaw: string | undefined;
    if (SIGNATURE.equals(asBuffer(input.bytes).subarray(0, 4))) {
      if (stopsAt?.(start)) return;
      flaw = yield* readFrame(input);
      isSound = true;
    } else if (isSound && hasHeader && asBuffer(input.bytes).readUInt32LE(0) >>> 4 === SKIPPABLE) {
      if (!(await skipFrame(input))) flaw = CUT;
    } else {
      const next = asBuffer(input.bytes).indexOf(SIGNATURE);
      const length = next > 0 ? next : asBuffer(input.bytes).length - (hasHeader ? SIGNATURE.length - 1 : 0);
      if (
        isSound &&
        asBuffer(input.bytes)
          .subarray(0, length)
          .some((byte) => byte !== 0)
      )
        flaw = CORRUPT;
      input.drop(length);
    }
    if (flaw === undefined) continue;
    isSound = false;
    yield { cause: `the zstd ${start > 0 ? `frame at byte ${start}` : "data"} ${flaw}` };
  }
}
