import { brotliDecompressSync, constants, createBrotliDecompress } from "node:zlib";
import { CHUNK_SIZE, type Chunks, type Lookahead } from "../../ingest/chunks.ts";
import { Pump } from "./pump.ts";

/** Reads brotli streams (RFC 7932), one after another. They have no signature, so nothing is found after damage. */
export async function* brotli(input: Lookahead): Chunks {
  while (await input.need(1)) {
    const pump = new Pump(createBrotliDecompress({ chunkSize: CHUNK_SIZE / 2 }));
    try {
      const start = input.offset;
      while (input.bytes.length === 0 ? await input.more() : input.offset === start) {
        yield* pump.write(input.bytes);
        if (pump.error) break;
        input.drop(start + pump.consumed - input.offset);
      }
      if (!pump.error && input.bytes.length === 0) yield* pump.end();
      if (pump.error || input.offset === start) {
        const damage = pump.error?.code === "Z_BUF_ERROR" ? "is cut short" : "is corrupt, or this is not brotli";
        yield { cause: `the brotli data ${damage}` };
        return;
      }
    } finally {
      pump.close();
    }
  }
}

/** Node gives no output if there is too much of it, so a long stream is tried again with less and less input. */
export function startOfBrotli(bytes: Uint8Array, limit: number): { bytes: Uint8Array; isCut: boolean } | undefined {
  for (let length = bytes.length, isCut = false; length > 0; isCut = true) {
    const finishFlush = isCut ? constants.BROTLI_OPERATION_FLUSH : constants.BROTLI_OPERATION_FINISH;
    try {
      const output = brotliDecompressSync(bytes.subarray(0, length), { maxOutputLength: 2 * limit, finishFlush });
      return isCut && output.length === 0 ? undefined : { bytes: output, isCut };
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "ERR_BUFFER_TOO_LARGE") length >>= 1;
      else if (code !== "Z_BUF_ERROR" || isCut) return undefined;
    }
  }
  return undefined;
}
