// Buffer's native searches and decoders, for any Uint8Array.

/// <reference lib="es2024.arraybuffer" />

import type { ByteHelpers } from "../ingest/bytes.ts";

const asBuffer = (bytes: Uint8Array): Buffer =>
  bytes instanceof Buffer ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** Making a view costs more than most calls, and calls come in runs on the same bytes. */
let lastBytes: Uint8Array | undefined;
let lastView: Buffer;
/** A view keeps its bytes alive. */
const MAX_KEPT = 8 << 20;
/** Those of larger bytes, such as the scanner's memory. */
const largeViews = new WeakMap<Uint8Array, Buffer>();

function viewOf(bytes: Uint8Array): Buffer {
  if (bytes.length > MAX_KEPT) {
    const view = largeViews.get(bytes);
    return view ?? (largeViews.set(bytes, asBuffer(bytes)).get(bytes) as Buffer);
  }
  if (bytes !== lastBytes) [lastBytes, lastView] = [bytes, asBuffer(bytes)];
  return lastView;
}

/** A long one is freed at once. Left to the collector, several would be held together. */
function borrow<Result>(length: number, use: (bytes: Uint8Array) => Result): Result {
  // The web's rules let other runtimes refuse to decode a buffer that can be resized.
  if (length <= MAX_KEPT || process.versions.bun || process.versions.deno) return use(new Uint8Array(length));
  const buffer = new ArrayBuffer(length, { maxByteLength: length });
  const result = use(new Uint8Array(buffer, 0, length));
  buffer.resize(0);
  return result;
}

export const nativeHelpers: ByteHelpers = {
  latin1: (bytes, start, end) => viewOf(bytes).toString("latin1", start, end),
  utf8: (bytes, start, end) => viewOf(bytes).toString("utf8", start, end),
  indexOf: (bytes, needle, from) => viewOf(bytes).indexOf(needle, from),
  fromBase64: (text) => Buffer.from(text, "base64"),
  borrow,
};
