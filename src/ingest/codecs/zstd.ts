// Zstandard (RFC 8878). We walk the frames and give the decoder one block at a time, so that its output
// is bounded, and damage has the same effect wherever the chunks are cut.

import { ByteBuffer } from "../byte-buffer.ts";
import { startsWith } from "../bytes.ts";
import { Lookahead } from "../chunks.ts";
import type { Decoder } from "./index.ts";
import { CORRUPT, CUT, type Member, readMembers, readNumber, WRONG_CHECKSUM } from "./members.ts";
import { findFrame, ZSTD_MAGIC } from "./starts.ts";
import { BLOCK_HEADER, type FrameHeader, MIN_HEADER, parseHeader } from "./zstd-header.ts";
import { type FrameDecoder, loadDecoder } from "./zstd-module.ts";

const SKIPPABLE = 0x184d2a5;
const SKIPPABLE_HEADER = 8;
/** The skippable frame in which a `.warc.zst` holds its dictionary, and how a dictionary starts. */
const DICTIONARY_FRAME = 0x184d2a5d;
const DICTIONARY_MAGIC = [0x37, 0xa4, 0x30, 0xec];
const MAX_DICTIONARY = 16 << 20;
/** The zstd command refuses more, too, unless it is told otherwise. */
const MAX_WINDOW = 128 << 20;
export const MAX_BLOCK = 128 << 10;
export const RLE_BLOCK = 1;

async function readHeader(input: Lookahead): Promise<FrameHeader | undefined> {
  const isWhole = (await input.need(MIN_HEADER)) && (await input.need(parseHeader(input.bytes).length));
  return isWhole ? parseHeader(input.bytes) : undefined;
}

/** A block that fails is left in the input, and so is the one before it: the next frame may start in either. */
async function* readBlocks(input: Lookahead, decoder: FrameDecoder, checksumLength: number): Member {
  for (let at = 0; ; ) {
    if (!(await input.need(at + BLOCK_HEADER))) return CUT;
    const header = readNumber(input.bytes, at, BLOCK_HEADER);
    if (header >> 3 > MAX_BLOCK) return CORRUPT;
    const end = at + BLOCK_HEADER + (((header >> 1) & 3) === RLE_BLOCK ? 1 : header >> 3);
    if (!(await input.need(end))) return CUT;
    const isLast = (header & 1) === 1;
    const output = decoder.write(input.bytes.subarray(at, end), isLast && checksumLength === 0);
    if (!output) return CORRUPT;
    if (output.length > 0) yield output;
    if (isLast && checksumLength > 0) {
      if (!(await input.need(end + checksumLength))) return CUT;
      if (!decoder.write(input.bytes.subarray(end, end + checksumLength), true)) return WRONG_CHECKSUM;
    }
    input.drop(isLast ? end + checksumLength : at);
    if (isLast) return undefined;
    at = end - at;
  }
}

async function* readFrame(input: Lookahead, decoder: FrameDecoder, hasDictionary = false): Member {
  const header = await readHeader(input);
  const { bytes } = input;
  input.drop(header?.length ?? ZSTD_MAGIC.length);
  if (!header) return CUT;
  if (header.dictionaryId !== 0 && !hasDictionary) {
    return "needs a dictionary; unpack it first, as with `zstd -dc -D DICTIONARY`";
  }
  if (header.window > MAX_WINDOW) return "needs a window over 128 MiB; unpack it first, as with `zstd -dc --long=31`";
  const isTaken = decoder.write(bytes.subarray(0, header.length), false);
  const damage = isTaken ? yield* readBlocks(input, decoder, header.checksumLength) : CORRUPT;
  if (!damage) return undefined;
  const { refusal } = decoder;
  decoder.abandon();
  return refusal ?? damage;
}

/** The dictionary in a skippable frame's content, where it may be compressed. `undefined` if there is none. */
async function unpackDictionary(content: Uint8Array, decoder: FrameDecoder): Promise<Uint8Array | undefined> {
  if (!startsWith(content, ZSTD_MAGIC)) return startsWith(content, DICTIONARY_MAGIC) ? content : undefined;
  const dictionary = new ByteBuffer();
  const frame = readFrame(Lookahead.of(content), decoder);
  for (let step = await frame.next(); dictionary.bytes.length <= MAX_DICTIONARY; step = await frame.next()) {
    if (step.done) return step.value ? undefined : dictionary.bytes;
    if (!("cause" in step.value)) dictionary.append(step.value);
  }
  decoder.abandon();
  return undefined;
}

const isSkippable = (bytes: Uint8Array) => readNumber(bytes, 0, 4) >>> 4 === SKIPPABLE;

export async function load(): Promise<Decoder> {
  const open = await loadDecoder();
  // It outlasts a gap in the input.
  let dictionary: Uint8Array | undefined;

  return async function* (input, stopsAt) {
    const plain = open();
    let withDictionary: FrameDecoder | undefined;

    async function readSkippable(): Promise<string | undefined> {
      await input.need(SKIPPABLE_HEADER);
      const length = SKIPPABLE_HEADER + readNumber(input.bytes, 4, 4);
      if (
        readNumber(input.bytes, 0, 4) === DICTIONARY_FRAME &&
        length <= MAX_DICTIONARY &&
        (await input.need(length))
      ) {
        dictionary = await unpackDictionary(input.bytes.slice(SKIPPABLE_HEADER, length), plain);
        withDictionary?.close();
        withDictionary = undefined;
      }
      return (await input.skip(length)) ? undefined : CUT;
    }

    async function* read(): Member {
      if (isSkippable(input.bytes)) return await readSkippable();
      if (dictionary) withDictionary ??= open(dictionary);
      return yield* readFrame(input, withDictionary ?? plain, withDictionary !== undefined);
    }

    try {
      const isStart = (bytes: Uint8Array) => startsWith(bytes, ZSTD_MAGIC) || isSkippable(bytes);
      yield* readMembers(input, { codec: "zstd", noun: "frame", isStart, findStart: findFrame, read }, stopsAt);
    } finally {
      plain.close();
      withDictionary?.close();
    }
  };
}
