// Undoes the codings of a body. Crawlers may store it decoded under its old headers, so its bytes count for more.

import { MAX_BODY } from "../../../html/page.ts";
import { concat, indexOf, LF, latin1, startsWith } from "../../bytes.ts";
import { headerLength } from "../../codecs/gzip.ts";
import { type Inflater, loadInflater } from "../../codecs/inflate.ts";
import { readNumber } from "../../codecs/members.ts";
import { loadNative } from "../../codecs/native.ts";
import { ZSTD_MAGIC } from "../../codecs/starts.ts";
import { MAX_BLOCK, RLE_BLOCK } from "../../codecs/zstd.ts";
import { BLOCK_HEADER, parseHeader } from "../../codecs/zstd-header.ts";
import { loadDecoder as loadZstd } from "../../codecs/zstd-module.ts";

export interface Decoded {
  readonly bytes: Uint8Array;
  /** Whether the body had more: past the limit, or past damage. */
  readonly isCut: boolean;
}

/** Gives nothing if the bytes are in a coding that cannot be undone. */
export type Decode = (bytes: Uint8Array, transferCoding: string, contentCoding: string) => Decoded | undefined;

const CHUNK_SIZE = /^(?:\r?\n)?([\da-f]{1,8})[ \t]*(?:;[^\n]*)?\r?\n/i;
/** Text in UTF-8 or UTF-16 that soon has a tag, as compressed bytes hardly ever are. */
const MARKUP = /^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\0\t-\r -~]{0,256}<\0?[a-z!?][\0\t-\r -~]{3}/i;
/** All that HTTP allows (RFC 9659). */
const MAX_ZSTD_WINDOW = 8 << 20;
const MAX_LAYERS = 3;

function unchunk(bytes: Uint8Array): Decoded {
  const whole = new Uint8Array(bytes.length);
  let length = 0;
  for (let at = 0; ; ) {
    const line = CHUNK_SIZE.exec(latin1(bytes, at, indexOf(bytes, LF, at + 2) + 1));
    if (!line) return { bytes: at === 0 ? bytes : whole.subarray(0, length), isCut: at > 0 };
    const size = Number.parseInt(line[1], 16);
    if (size === 0) return { bytes: whole.subarray(0, length), isCut: false };
    const chunk = bytes.subarray(at + line[0].length, at + line[0].length + size);
    whole.set(chunk, length);
    length += chunk.length;
    at += line[0].length + size;
  }
}

/** Joins a decoder's output, of which each part is valid only until the next. */
function collect(output: Iterable<Uint8Array>, hasEnded: () => boolean): Decoded | undefined {
  const parts: Uint8Array[] = [];
  let length = 0;
  for (const part of output) {
    parts.push(part.slice());
    length += part.length;
    if (length > MAX_BODY) break;
  }
  return length > 0 || hasEnded() ? { bytes: concat(parts), isCut: !hasEnded() } : undefined;
}

export async function loadDecoder(): Promise<Decode> {
  const [openInflater, openZstd, native] = await Promise.all([loadInflater(true), loadZstd(), loadNative()]);

  function inflate(bytes: Uint8Array): Decoded | undefined {
    const inflater: Inflater = openInflater();
    inflater.reset();
    const decoded = collect(inflater.write(bytes) as Iterable<Uint8Array>, () => inflater.unused !== undefined);
    inflater.close();
    return decoded;
  }

  function unzstd(bytes: Uint8Array): Decoded | undefined {
    const decoder = openZstd();
    let end = 0;
    function* blocks(): Generator<Uint8Array> {
      for (let at = 0; startsWith(bytes, ZSTD_MAGIC, at); end = at) {
        const frame = parseHeader(bytes.subarray(at));
        if (frame.window > MAX_ZSTD_WINDOW || !decoder.write(bytes.subarray(at, at + frame.length), false)) return;
        at += frame.length;
        for (let isLast = false; !isLast; ) {
          const header = readNumber(bytes, at, BLOCK_HEADER);
          const next = at + BLOCK_HEADER + (((header >> 1) & 3) === RLE_BLOCK ? 1 : header >> 3);
          if (next > bytes.length || header >> 3 > MAX_BLOCK) return;
          isLast = (header & 1) === 1;
          const output = decoder.write(bytes.subarray(at, next), isLast && frame.checksumLength === 0);
          if (!(output instanceof Uint8Array)) return;
          yield output;
          at = next;
        }
        if (frame.checksumLength > 0 && !decoder.write(bytes.subarray(at, at + frame.checksumLength), true)) return;
        at += frame.checksumLength;
      }
    }
    const decoded = collect(blocks(), () => end === bytes.length);
    decoder.close();
    return decoded;
  }

  function undo(bytes: Uint8Array, coding: string | undefined): Decoded | undefined {
    if (bytes[0] === 0x1f && bytes[1] === 0x8b)
      return headerLength(bytes) < 0 ? undefined : inflate(bytes.subarray(headerLength(bytes)));
    if (startsWith(bytes, ZSTD_MAGIC)) return unzstd(bytes);
    // Servers send it with and without the zlib wrapper that is due.
    if (coding === "deflate")
      return inflate(((bytes[0] << 8) | bytes[1]) % 31 === 0 && (bytes[0] & 15) === 8 ? bytes.subarray(2) : bytes);
    return coding === "br" ? native?.startOfBrotli(bytes, MAX_BODY) : undefined;
  }

  return (stored, transferCoding, contentCoding) => {
    let body = /chunked/i.test(transferCoding) ? unchunk(stored) : { bytes: stored, isCut: false };
    const codings =
      `${contentCoding},${transferCoding}`.toLowerCase().match(/\b(?:gzip|deflate|br|zstd|dc[bz]|compress)\b/g) ?? [];
    for (let layer = 0; layer < MAX_LAYERS; layer++) {
      const { bytes, isCut } = body;
      const coding = codings.pop();
      const hasSignature = (bytes[0] === 0x1f && bytes[1] === 0x8b) || startsWith(bytes, ZSTD_MAGIC);
      if (!hasSignature && (coding === undefined || bytes.length === 0)) return body;
      // A short brotli stream holds its text as it is, so that one is tried first.
      const inner = undo(bytes, coding);
      const isPlain = !hasSignature && MARKUP.test(latin1(bytes, 0, 272));
      if (isPlain && (!inner || inner.isCut)) return body;
      if (!inner) return undefined;
      body = { bytes: inner.bytes, isCut: isCut || inner.isCut };
    }
    return body;
  };
}
