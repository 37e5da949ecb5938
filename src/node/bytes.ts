// Buffer's native searches and decoders, for any Uint8Array.

import type { ByteHelpers } from "../ingest/bytes.ts";

const asBuffer = (bytes: Uint8Array): Buffer =>
  bytes instanceof Buffer ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** Making a view costs more than most calls, and calls come in runs on the same bytes. */
let lastBytes: Uint8Array | undefined;
let lastView: Buffer;

function viewOf(bytes: Uint8Array): Buffer {
  if (bytes !== lastBytes) [lastBytes, lastView] = [bytes, asBuffer(bytes)];
  return lastView;
}

export const nativeHelpers: ByteHelpers = {
  latin1: (bytes, start, end) => viewOf(bytes).toString("latin1", start, end),
  utf8: (bytes, start, end) => viewOf(bytes).toString("utf8", start, end),
  indexOf: (bytes, needle, from) => viewOf(bytes).indexOf(needle, from),
  fromBase64: (text) => Buffer.from(text, "base64"),
};
