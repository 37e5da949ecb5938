// What tar and zip share: members that lie one after another in the archive's stream.

import { CHUNK_SIZE, type Chunks, type Gap, type Lookahead } from "../chunks.ts";

export const CUT_MEMBER: Gap = { cause: "the member is cut short" };

/** The input up to the offset `end`. */
export async function* readUntil(input: Lookahead, end: number): Chunks {
  while (input.offset < end) {
    if (!(await input.need(1))) return yield CUT_MEMBER;
    const chunk = input.bytes.subarray(0, Math.min(end - input.offset, CHUNK_SIZE));
    input.drop(chunk.length);
    yield chunk;
  }
}

/**
 * Drops bytes up to the next header, or to the end, and describes them unless they are only padding.
 * `find` gives a header's place in the bytes, or -1; a header is told by its first `size` bytes.
 */
export async function* skipToHeader(
  input: Lookahead,
  format: string,
  size: number,
  find: (bytes: Uint8Array) => number,
): AsyncGenerator<Gap, boolean> {
  const start = input.offset;
  let isPadding = true;
  let found = -1;
  for (let hasMore = true; hasMore && found < 0; ) {
    hasMore = await input.need(size);
    found = find(input.bytes);
    const length = found >= 0 ? found : input.bytes.length - (hasMore ? size - 1 : 0);
    isPadding &&= input.bytes.subarray(0, length).every((byte) => byte === 0);
    input.drop(length);
  }
  if (!isPadding)
    yield { cause: `${input.offset - start} bytes at byte ${start} are no ${format} member, and were skipped` };
  return found >= 0;
}
