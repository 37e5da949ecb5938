// Unpacks a batch: a few members of a stream, which a worker is sent because it cannot read them for itself.

import { type Chunks, Lookahead } from "../../ingest/chunks.ts";
import { CODECS, type Codec, type CodecOptions } from "../../ingest/codecs/index.ts";

export interface BatchRequest {
  codec: string;
  options: CodecOptions;
  /** It starts with the batch, and the output goes after that. */
  buffer: ArrayBuffer;
  length: number;
}

export interface BatchReply {
  buffer: ArrayBuffer;
  /** The end of the output. Absent unless the batch is whole and sound members, whose output fits. */
  end: number | undefined;
}

async function* nothing(): Chunks {}

export async function unpackBatch({ codec: name, options, buffer, length }: BatchRequest): Promise<BatchReply> {
  const decoder = await (CODECS.find((codec) => codec.name === name) as Codec).load(options);
  const bytes = new Uint8Array(buffer);
  const input = new Lookahead(nothing());
  // A copy for each batch would pile up as garbage.
  input.bytes = bytes.subarray(0, length);
  let end = length;
  for await (const chunk of decoder(input)) {
    if ("cause" in chunk || end + chunk.length > bytes.length) return { buffer, end: undefined };
    bytes.set(chunk, end);
    end += chunk.length;
  }
  return { buffer, end };
}
