// The loop that gzip, zstd, xz and bzip2 share. Each format is a series of members (or frames, or streams) that
// decode by themselves, so after damage the next one is looked for.

import { ByteBuffer } from "../byte-buffer.ts";
import { CHUNK_SIZE, type Chunks, type Gap, type Lookahead } from "../chunks.ts";
import { counters } from "./counters.ts";
import { SIGNATURE_LENGTH } from "./starts.ts";

/** Gives a member's output, and returns its damage if it has any, worded to follow a subject. */
export type Member = AsyncGenerator<Uint8Array | Gap, string | undefined, undefined>;

export interface Framing {
  codec: string;
  /** The format's own word for a member. */
  noun: string;
  /** Whether a member starts here, where one is expected. This may ask less than `findStart`. */
  isStart(bytes: Uint8Array): boolean;
  findStart(bytes: Uint8Array, from: number): number;
  /** Drops at least one byte, and leaves the input where the next member may be looked for. */
  read(input: Lookahead): Member;
  /**
   * A fast path for files of many small members. It gets the bytes between two starts, and gives at most
   * `MAX_WHOLE` bytes of output if they are one sound member. Anything else it leaves to `read`.
   */
  readWhole?(member: Uint8Array): Uint8Array | undefined;
}

type StopsAt = (offset: number) => boolean;

export const CUT = "is cut short";
export const CORRUPT = "is corrupt";
export const WRONG_CHECKSUM = "fails its checksum, so what was read from it may be wrong";

/** Damage makes us go back over input, so it is rationed to keep the time linear. */
const MAX_DAMAGED = 1000;
const BYTES_PER_DAMAGED = 4096;

export const MAX_WHOLE = CHUNK_SIZE / 2;

/** A little-endian number. Bytes past the end count as 0. */
export function readNumber(bytes: Uint8Array, at: number, length: number): number {
  let number = 0;
  for (let index = at + length - 1; index >= at; index--) number = number * 256 + (bytes[index] ?? 0);
  return number;
}

async function skipPadding(input: Lookahead): Promise<void> {
  while ((await input.need(SIGNATURE_LENGTH)) || input.bytes.length > 0) {
    if (input.bytes[0] !== 0) return;
    const end = input.bytes.findIndex((byte) => byte !== 0);
    input.drop(end < 0 ? undefined : end);
  }
}

/** Goes to the next member, or to the end. */
async function skipToStart(input: Lookahead, { findStart }: Framing): Promise<void> {
  for (;;) {
    const hasMore = await input.need(SIGNATURE_LENGTH);
    const next = findStart(input.bytes, 0);
    if (next === 0 || input.bytes.length === 0) return;
    input.drop(next > 0 ? next : input.bytes.length - (hasMore ? SIGNATURE_LENGTH - 1 : 0));
  }
}

/** Reads the members that lie whole in the input at hand, until there is a chunk's worth of output. */
function gather(input: Lookahead, framing: Framing, output: ByteBuffer, stopsAt: StopsAt | undefined): void {
  const { bytes } = input;
  let at = 0;
  while (framing.readWhole && output.bytes.length < MAX_WHOLE) {
    const next = framing.findStart(bytes, at + 1);
    if (next < 0 || next + SIGNATURE_LENGTH > bytes.length || (at > 0 && stopsAt?.(input.offset + at))) break;
    const content = framing.readWhole(bytes.subarray(at, next));
    if (!content) break;
    counters.gathered++;
    output.append(content);
    at = next;
  }
  input.drop(at);
}

export async function* readMembers(input: Lookahead, framing: Framing, stopsAt?: StopsAt): Chunks {
  const { codec, noun } = framing;
  const gathered = new ByteBuffer();
  for (let damaged = 0; ; ) {
    const last = input.offset;
    if (!input.bytes[0] || input.bytes.length < SIGNATURE_LENGTH) await skipPadding(input);
    if (input.bytes.length === 0) return;
    if (!framing.isStart(input.bytes)) {
      await skipToStart(input, framing);
      yield { cause: `${input.offset - last} bytes at byte ${last} are not ${codec} data, and were skipped` };
      continue;
    }

    const start = input.offset;
    if (stopsAt && framing.findStart(input.bytes.subarray(0, SIGNATURE_LENGTH), 0) === 0 && stopsAt(start)) return;
    gather(input, framing, gathered, stopsAt);
    if (gathered.bytes.length > 0) yield gathered.bytes;
    gathered.drop();
    const damage = input.offset > start ? undefined : yield* framing.read(input);
    if (damage === undefined) continue;

    yield { cause: `the ${codec} ${start > 0 ? `${noun} at byte ${start}` : "data"} ${damage}` };
    await skipToStart(input, framing);
    if (++damaged > MAX_DAMAGED + start / BYTES_PER_DAMAGED && input.bytes.length > 0) {
      const what = `over ${MAX_DAMAGED} ${codec} ${noun}s are damaged`;
      return yield { cause: `${what}, so the rest from byte ${input.offset} was skipped` };
    }
  }
}
