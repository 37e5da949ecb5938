import { createBrotliDecompress } from "node:zlib";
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
