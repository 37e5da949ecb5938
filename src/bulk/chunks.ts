import { asBytes, encoder } from "../engine/text.ts";

type Chunk = ArrayBufferView | ArrayBuffer | string;

/** The DOM's `Blob` and that of `node:buffer` have different types. */
interface BlobLike {
  readonly size: number;
  stream(): unknown;
}

/** A Node or web stream, a `Blob` or `File`, any iterable of chunks, or one chunk. */
export type ByteSource = Chunk | Iterable<Chunk> | AsyncIterable<Chunk> | ReadableStream<Uint8Array> | BlobLike;

/** Not every browser's `ReadableStream` is async iterable. */
async function* readStream(stream: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader();
  try {
    for (let step = await reader.read(); !step.done; step = await reader.read()) yield step.value;
  } finally {
    await reader.cancel().catch(() => {});
    reader.releaseLock();
  }
}

function iterate(source: ByteSource): Iterable<unknown> | AsyncIterable<unknown> {
  if (typeof source === "string" || asBytes(source)) return [source];
  if (typeof source === "object" && source !== null) {
    if ("getReader" in source) return readStream(source);
    if (Symbol.asyncIterator in source || Symbol.iterator in source) return source as AsyncIterable<unknown>;
    if ("size" in source && typeof source.stream === "function") return iterate(source.stream() as ByteSource);
  }
  throw new TypeError("the source must be a stream, a Blob, an iterable of bytes, or bytes");
}

/** The source's bytes. Each chunk is valid until the next one is asked for. */
export async function* readChunks(source: ByteSource): AsyncGenerator<Uint8Array> {
  // A string chunk may end between the halves of a surrogate pair.
  let half = "";
  for await (const chunk of iterate(source)) {
    if (typeof chunk === "string") {
      const text = half + chunk;
      half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : "";
      yield encoder.encode(half ? text.slice(0, -1) : text);
      continue;
    }
    const bytes = asBytes(chunk);
    if (!bytes) throw new TypeError("each chunk must be bytes or a string");
    yield bytes;
  }
  if (half) yield encoder.encode(half);
}
