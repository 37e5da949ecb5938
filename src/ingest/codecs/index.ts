// The table of compressions. Each bids on the head of a stream, and its decoder loads only when it wins.

import { latin1 } from "../bytes.ts";
import { type Chunks, InputError, Lookahead } from "../chunks.ts";
import { loadNative } from "./native.ts";
import { findFrame, findMember, SIGNATURE_LENGTH } from "./starts.ts";

/**
 * Reads to the end of its input, or to a gap; run it with `input.decode`. Damage becomes a gap, and never throws.
 * A codec with `findStart` asks `stopsAt` before each member or frame, and if so gives what it holds and returns.
 */
export type Decoder = (input: Lookahead, stopsAt?: (offset: number) => boolean) => Chunks;

export interface CodecOptions {
  /** In a `.warc.gz`, unpacks only the heads of responses. */
  readonly skipBodies?: boolean | undefined;
}

export interface Codec {
  readonly name: string;
  /** 0 if the stream is not this codec's, 1 if only its name says so, and more for a signature in its `start`, as Latin-1. */
  bid(start: string, fileName: string): number;
  /** Rejects with an `InputError` if the codec cannot be read, or not on this runtime. */
  load(options?: CodecOptions): Promise<Decoder>;
  /**
   * Present if a file can be split at members or frames. Gives the first place from `from` on where one may start,
   * or -1. It is only a candidate: it is right if the decoder, coming from an earlier start, offers it to `stopsAt`.
   */
  readonly findStart?: (bytes: Uint8Array, from: number) => number;
}

export { SIGNATURE_LENGTH };

function signature(pattern: RegExp, bid = 2): Codec["bid"] {
  return (start) => (pattern.test(start) ? bid : 0);
}

function refuse(what: string, command: string): never {
  throw new InputError(`${what}; unpack it first, as with \`${command}\``);
}

/** A format that we can only name. */
function refused(name: string, pattern: RegExp, command: string, what = `${name} compression`): Codec {
  return { name, bid: signature(pattern), load: async () => refuse(`${what} is not read`, command) };
}

const loadZstd = async () => (await import("./zstd.ts")).load();

export const CODECS: readonly Codec[] = [
  {
    name: "gzip",
    bid: signature(/^\x1f\x8b/),
    load: async (options) => (await (options?.skipBodies ? import("./skip-bodies.ts") : import("./gzip.ts"))).load(),
    findStart: findMember,
  },
  {
    name: "zstd",
    bid: signature(/^(?:\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)/),
    load: loadZstd,
    findStart: findFrame,
  },
  // Each frame of such a `.warc.zst` needs the dictionary in the first, so it cannot be split.
  { name: "zstd with a dictionary", bid: signature(/^\x5d\x2a\x4d\x18/, 3), load: loadZstd },
  {
    name: "brotli",
    bid: (_, fileName) => (/\.br$/i.test(fileName) ? 1 : 0),
    load: async () => (await loadNative())?.brotli ?? refuse("brotli compression is read only in Node", "brotli -dc"),
  },
  { name: "xz", bid: signature(/^\xfd7zXZ\0/), load: async () => (await import("./xz.ts")).load() },
  {
    name: "bzip2",
    bid: signature(/^BZh[1-9](?:1AY&SY|\x17rE8P)/),
    load: async () => (await import("./bzip2.ts")).decode,
  },
  refused("lzma", /^\x5d\0\0.\0/s, "xz -dc"),
  refused("lz4", /^(?:\x04\x22\x4d|\x02\x21\x4c)\x18/, "lz4 -dc"),
  refused("lzip", /^LZIP\x01/, "lzip -dc"),
  refused("lzop", /^\x89LZO\0/, "lzop -dc"),
  refused("compress (.Z)", /^\x1f[\x9d\xa0]/, "gzip -dc"),
  refused("snappy", /^\xff\x06\0\0sNaPpY/, "snzip -dc"),
  refused("zlib", /^\x78[\x01\x9c\xda]/, "pigz -dc"),
  refused("7z", /^7z\xbc\xaf\x27\x1c/, "7z x -so", "a 7z archive"),
  refused("rar", /^Rar!\x1a\x07/, "unrar p -inul", "a rar archive"),
];

/** The codec with the highest bid, if any bids. */
export function findCodec(head: Uint8Array, fileName = ""): Codec | undefined {
  const start = latin1(head, 0, SIGNATURE_LENGTH);
  const bids = CODECS.map((codec) => codec.bid(start, fileName));
  return CODECS[bids.indexOf(Math.max(1, ...bids))];
}

/** This much output without damage shows that a stream is a codec's. */
const TRIAL_SIZE = 64 << 10;

async function decodesStart(codec: Codec, input: Lookahead): Promise<boolean> {
  const decoder = await codec.load().catch(() => undefined);
  if (!decoder) return false;
  await input.need(2 * TRIAL_SIZE);
  let size = 0;
  for await (const chunk of decoder(Lookahead.of(input.bytes))) {
    if ("cause" in chunk) return false;
    size += chunk.length;
    if (size >= TRIAL_SIZE) break;
  }
  return true;
}

/**
 * The codec of a stream. Where the name and the signature disagree, the name's codec is tried: brotli starts with a
 * length, which for some files spells another codec's signature.
 */
export async function chooseCodec(input: Lookahead, fileName: string): Promise<Codec | undefined> {
  const [signed, named] = [findCodec(input.bytes), findCodec(new Uint8Array(0), fileName)];
  return named && (!signed || (await decodesStart(named, input))) ? named : signed;
}

/** How a deflate stream ended. */
export interface Inflated {
  /** The length and the CRC-32 of all output. */
  readonly size: number;
  readonly crc: number;
  /** Why it stopped early, worded to follow a subject: "is cut short". */
  readonly damage?: string;
}

/** What a zip member needs. */
export interface RawDeflate {
  /** Decodes one deflate stream (RFC 1951), and leaves the input at the byte after it. */
  inflateRaw(input: Lookahead): AsyncGenerator<Uint8Array, Inflated>;
  /** Continues a CRC-32, which starts at 0. */
  crc32(bytes: Uint8Array, previous: number): number;
}

export async function loadRawDeflate(): Promise<RawDeflate> {
  return (await import("./raw-deflate.ts")).load();
}
