// The HTML of a live response, within limits of size and time.

import { pipeline, Readable, type Transform } from "node:stream";
import { constants, createBrotliDecompress, createUnzip } from "node:zlib";
import { FetchError, toFetchError } from "./failures.ts";
import type { Reply } from "./reply.ts";
import { inTime, type Patience } from "./timeout.ts";

/** Like browsers, they take a stream that lacks its end. */
const DECODERS: Record<string, (() => Transform) | undefined> = {
  gzip: () => createUnzip({ finishFlush: constants.Z_SYNC_FLUSH }),
  deflate: () => createUnzip({ finishFlush: constants.Z_SYNC_FLUSH }),
  br: () => createBrotliDecompress({ finishFlush: constants.BROTLI_OPERATION_FLUSH }),
};

export const ACCEPTED_CODINGS = Object.keys(DECODERS).join(", ");

async function* received({ body }: Reply): AsyncGenerator<Uint8Array> {
  for (let chunk = await body.next(); chunk; chunk = await body.next()) yield chunk.slice();
}

async function* decoded(reply: Reply): AsyncGenerator<Uint8Array> {
  const coding = reply.head.get("content-encoding")?.toLowerCase().replace(/^x-/, "") || "identity";
  if (coding === "identity") return yield* received(reply);
  const decoder = Object.hasOwn(DECODERS, coding) ? DECODERS[coding]?.() : undefined;
  if (!decoder) throw new FetchError(`its coding, ${coding}, was not asked for`);
  try {
    yield* pipeline(Readable.from(received(reply), { highWaterMark: 1 }), decoder, () => {});
  } catch (error) {
    throw error instanceof FetchError ? error : new FetchError(`its ${coding} coding is damaged`);
  }
}

/** Gives the start of the body, up to the chunk that passes `limit`. All of that must come within the timeout. */
export async function readBody(reply: Reply, limit: number, patience: Patience): Promise<Buffer> {
  async function collect(): Promise<Buffer> {
    const parts: Uint8Array[] = [];
    let length = 0;
    for await (const chunk of decoded(reply)) {
      parts.push(chunk);
      length += chunk.length;
      if (length > limit) break;
    }
    return Buffer.concat(parts);
  }
  try {
    return await inTime(collect(), patience);
  } catch (error) {
    const failure = toFetchError(error);
    failure.message = `the HTML cannot be read: ${failure.message}`;
    throw failure;
  }
}
