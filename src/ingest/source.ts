// Where a file's bytes come from. Paths and standard input are in node/source.ts.

import { type ByteSource, readChunks } from "../bulk/chunks.ts";
import { type Chunks, type Lookahead, slices } from "./chunks.ts";
import type { Codec, CodecOptions } from "./codecs/index.ts";
import type { Within } from "./outcome.ts";

export interface Source {
  /** The `file` of its rows. */
  readonly name: string;
  /** The name that may tell its codec, where that is another. */
  readonly path?: string | undefined;
  readonly within?: Within | undefined;
  /** Whether its next chunk may be long in coming, as from a pipe. Known once reading has begun. */
  readonly isLive: boolean;
  /** Bytes read so far. */
  readonly position: number;
  /** The bytes that it will give, where only reading it can tell, as with a URL. */
  readonly size?: number | undefined;
  /** What to tell the user about the source itself, once it has been read. */
  readonly notices?: readonly string[];
  /** Why it counts as not read, although its chunks were sound. */
  readonly failure?: string | undefined;
  /** Can be called once. It may read into `buffer`. The first step throws an `InputError` if nothing can be read. */
  read(buffer?: Uint8Array): Chunks;
  /** Awaited between chunks of text, of which one read can give very many. It may reject with `Interrupted`. */
  readonly pause?: (() => Promise<void>) | undefined;
  /** All its bytes, if they are fewer than `limit` and can be had at once. `read` may still be called. */
  readSmall?(limit: number, buffer?: Uint8Array): Uint8Array | undefined;
  /** Offers to decode the source, of which `input` holds the start, on other threads. */
  unpack?(codec: Codec, input: Lookahead, options: CodecOptions): Promise<Chunks | undefined>;
}

/** Thrown by a source that was told to stop. What was read until then counts, and nothing is damaged. */
export class Interrupted extends Error {}

/** A `Blob` or `File`, a list of those, or a stream of bytes. */
export type StreamSource = Blob | readonly Blob[] | ByteSource;

export function listStreams(source: StreamSource): Source[] {
  const isList = Array.isArray(source) && source.length > 0 && source.every((item) => item instanceof Blob);
  return (isList ? source : [source]).map((bytes) => streamSource(bytes as ByteSource | Blob));
}

/** A `File` keeps its name. */
export function streamSource(bytes: ByteSource | Blob, name?: string): Source {
  const isBlob = bytes instanceof Blob;
  const textOf = (key: string): string | undefined => {
    const value: unknown = Reflect.get(Object(bytes), key);
    return typeof value === "string" ? value : undefined;
  };
  const source = {
    name: name ?? ((isBlob && textOf("name")) || "-"),
    // A file stream of Node's has one.
    path: textOf("path"),
    isLive: !isBlob,
    position: 0,
    async *read(): Chunks {
      for await (const whole of readChunks(isBlob ? bytes.stream() : bytes)) {
        for (const chunk of slices(whole)) {
          source.position += chunk.length;
          yield chunk;
        }
      }
    },
  };
  return source;
}
