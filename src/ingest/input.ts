// Takes the layers off a stream: its codecs, and then its text encoding. An archive is left for the pipeline.

import { type Archive, findArchive, HEADER_SIZE } from "./archives/index.ts";
import { CR, indexOf, LF } from "./bytes.ts";
import { type Chunks, InputError, Lookahead } from "./chunks.ts";
import { type CodecOptions, chooseCodec, findCodec, SIGNATURE_LENGTH } from "./codecs/index.ts";
import { crToLf, endsLinesInCr, findEncoding, toUtf8 } from "./encoding.ts";
import type { Source } from "./source.ts";

export interface Input {
  /** An archive's bytes, or else text: UTF-8 without a byte order mark, with LF in each line end. */
  readonly chunks: Chunks;
  readonly archive: Archive | undefined;
  /** Set if the chunks are the source's own bytes, from this offset on. */
  readonly plainStart: number | undefined;
  close(): Promise<void>;
}

/** Log rotation can compress a file twice. Without a limit, a file that holds itself would never end. */
const MAX_LAYERS = 4;

/** Reads enough to see any signature, but does not keep a slow pipe's first line waiting. */
async function peek(chunks: Chunks): Promise<Lookahead> {
  const input = new Lookahead(chunks);
  await input.need(SIGNATURE_LENGTH);
  while (input.bytes.length < HEADER_SIZE && !input.bytes.includes(LF) && (await input.more()));
  return input;
}

/** Whether `openInput` would give a file that has these bytes as it is. */
export function isPlainText(bytes: Uint8Array, name: string): boolean {
  const { width, markLength } = findEncoding(bytes);
  const firstCr = indexOf(bytes, CR);
  const mayEndInCr = firstCr >= 0 && indexOf(bytes.subarray(0, firstCr + 2), LF) < 0;
  return width === 1 && markLength === 0 && !mayEndInCr && !findArchive(bytes) && !findCodec(bytes, name);
}

/** Rejects with an `InputError` for a missing or unreadable file, or a compression that is not read. */
export async function openInput(source: Source, options: CodecOptions = {}, buffer?: Uint8Array): Promise<Input> {
  const stages: Chunks[] = [];
  const add = (stage: Chunks) => stages[stages.push(stage) - 1];
  const close = async (): Promise<void> => {
    for (const stage of stages.splice(0).reverse()) await stage.return();
  };
  try {
    let input = await peek(add(source.read(buffer)));
    for (let layer = 0; ; layer++) {
      // A tar file starts with a name, which may look like any codec's signature.
      const archive = findArchive(input.bytes);
      if (archive) return { chunks: input.rest(), archive, plainStart: undefined, close };
      const codec = await chooseCodec(input, layer === 0 ? (source.path ?? source.name) : "");
      if (!codec) break;
      if (layer === MAX_LAYERS) throw new InputError(`it is compressed more than ${MAX_LAYERS} times over`);
      const unpacked = layer === 0 ? await source.unpack?.(codec, input, options) : undefined;
      input = await peek(add(unpacked ?? input.decode(await codec.load(options))));
    }
    const encoding = findEncoding(input.bytes);
    input.drop(encoding.markLength);
    if (encoding.width > 1) input = new Lookahead(add(input.decode((bytes) => toUtf8(bytes, encoding))));
    const chunks = (await endsLinesInCr(input)) ? add(crToLf(input.rest())) : input.rest();
    return { chunks, archive: undefined, plainStart: stages.length === 1 ? encoding.markLength : undefined, close };
  } catch (error) {
    await close();
    throw error;
  }
}

/** The text of a source that must be a single document. */
export async function* readText(source: Source): Chunks {
  const { chunks, archive, close } = await openInput(source);
  try {
    if (archive)
      throw new InputError(`this is a ${archive.name} archive; unpack it first, as with \`${archive.command}\``);
    yield* chunks;
  } finally {
    await close();
  }
}
