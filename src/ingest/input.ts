// A file as it was saved, turned into the bytes that the readers expect.

import type { ByteSource } from "../bulk/chunks.ts";
import { LF } from "../bulk/line-splitter.ts";
import { openSource, type Source } from "../node/source.ts";
import { latin1 } from "./bytes.ts";
import { asBuffer, type Chunks, type Gap, InputError, Lookahead } from "./chunks.ts";
import { findCodec } from "./codecs/index.ts";
import { crToLf, endsLinesInCr, findEncoding, toUtf8 } from "./encoding.ts";

export { type Gap, InputError };

export interface Input {
  /**
   * Decompressed, without a byte order mark, with UTF-16 and UTF-32 turned into UTF-8 and bare CR line ends into LF.
   * A chunk, of at most about 1 MiB, is valid until the next is asked for. Never throws for bad data.
   */
  readonly chunks: AsyncIterable<Uint8Array | Gap>;
  /** Bytes of the raw file read so far. */
  readonly position: number;
  /** Set for a regular file of `size` bytes which, from `start` on, are the chunks unchanged. Threads can split it. */
  readonly plain: { start: number; size: number } | undefined;
  close(): Promise<void>;
}

/** Log rotation can compress a file twice. Without a limit, a file that holds itself would never end. */
const MAX_LAYERS = 4;

/** A tar file's signature ends here. */
const SIGNATURE_LENGTH = 265;

const ARCHIVES: readonly [signature: RegExp, what: string, command: string][] = [
  [/^PK(?:\x03\x04|\x05\x06|\x07\x08)/, "a zip archive (or WACZ, or a workbook)", "unzip -p"],
  [/^[^\n]{257}ustar(?:\0| {2}\0)/, "a tar archive", "tar -xOf"],
];

/** Reads enough to see any signature, but does not keep a slow pipe's first line waiting. */
async function peek(pieces: Chunks): Promise<Lookahead> {
  const input = new Lookahead(pieces);
  await input.need(8);
  while (input.bytes.length < SIGNATURE_LENGTH && !input.bytes.includes(LF) && (await input.more()));
  return input;
}

async function decode(source: Source, name: string): Promise<Input> {
  const stages: Chunks[] = [];
  const add = (stage: Chunks) => stages[stages.push(stage) - 1];

  let input = await peek(source.pieces);
  for (;;) {
    for (const [signature, what, command] of ARCHIVES) {
      if (!signature.test(latin1(input.bytes, 0, SIGNATURE_LENGTH))) continue;
      throw new InputError(`${what} is not read; unpack it first, as with \`${command}\``);
    }
    const decompress = await findCodec(input.bytes, stages.length === 0 ? name : "")?.load();
    if (!decompress) break;
    if (stages.length === MAX_LAYERS) throw new InputError(`it is compressed more than ${MAX_LAYERS} times over`);
    input = await peek(add(input.decode(decompress)));
  }
  const encoding = findEncoding(asBuffer(input.bytes));
  input.drop(encoding.markLength);
  if (encoding.width > 1) input = new Lookahead(add(input.decode((bytes) => toUtf8(bytes, encoding))));
  const chunks = (await endsLinesInCr(input)) ? add(crToLf(input.rest())) : input.rest();

  const { size } = source;
  return {
    chunks,
    get position() {
      return source.position;
    },
    plain: stages.length === 0 && size !== undefined ? { start: encoding.markLength, size } : undefined,
    async close() {
      for (const stage of stages) await stage.return();
      await source.close();
    },
  };
}

/**
 * Opens a path, `-` for standard input, or a stream of bytes. A regular file is read into `buffer`, if there is one.
 * Rejects with an `InputError` for a missing or unreadable file, or a compression that is not read.
 */
export async function openInput(source: string | ByteSource, buffer?: Uint8Array): Promise<Input> {
  const opened = await openSource(source, buffer);
  try {
    // A file stream knows its name, and only the name tells brotli.
    const name: unknown = typeof source === "string" ? source : Reflect.get(Object(source), "path");
    return await decode(opened, typeof name === "string" ? name : "");
  } catch (error) {
    await opened.close();
    throw error;
  }
}
