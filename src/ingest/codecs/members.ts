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
}

export const CUT = "is cut short";
export const CORRUPT = "is corrupt";
export const WRONG_CHECKSUM = "fails its checksum, so what was read from it may be wrong";

/** Damage makes us go back over input, so it is rationed to keep the time linear. */
const MAX_DAMAGED = 1000;
const BYTES_PER_DAMAGED = 4096;

const SMALL_MEMBER = 16 << 10;

/** A little-endian number. */
export function readNumber(bytes: Uint8Array, at: number, length: number): number {
  let number = 0;
  for (let index = at + length - 1; index >= at; index--) number = number * 256 + bytes[index];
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

export async function* readMembers(input: Lookahead, framing: Framing, stopsAt?: (offset: number) => boolean): Chunks {
  const { codec, noun } = framing;
  // Each chunk costs the later stages a turn, so the output of small members is gathered.
  const gathered = new ByteBuffer();
  function* flush(): Generator<Uint8Array> {
    if (gathered.bytes.length > 0) yield gathered.bytes;
    gathered.drop();
  }

  let damaged = 0;
  for (;;) {
    const last = input.offset;
    if (!input.bytes[0] || input.bytes.length < SIGNATURE_LENGTH) await skipPadding(input);
    if (input.bytes.length === 0) return yield* flush();
    if (!framing.isStart(input.bytes)) {
      yield* flush();
      await skipToStart(input, framing);
      yield { cause: `${input.offset - last} bytes at byte ${last} are not ${codec} data, and were skipped` };
      continue;
    }

    const start = input.offset;
    const inSight = input.bytes.subarray(0, SMALL_MEMBER);
    if (stopsAt && framing.findStart(inSight, 0) === 0 && stopsAt(start)) return yield* flush();
    // With the next member in sight, this one cannot leave gathered output waiting for a slow pipe.
    const isSmall = framing.findStart(inSight, 1) > 0;
    if (isSmall) counters.gathered++;
    else yield* flush();
    const member = framing.read(input);
    let step = await member.next();
    try {
      for (; !step.done; step = await member.next()) {
        const chunk = step.value;
        const mayGather = isSmall && !("cause" in chunk) && chunk.length < CHUNK_SIZE / 2;
        if (!mayGather || gathered.bytes.length >= CHUNK_SIZE / 2) yield* flush();
        if (mayGather) gathered.append(chunk);
        else yield chunk;
      }
    } finally {
      if (!step.done) await member.return(undefined);
    }
    if (step.value === undefined) continue;

    yield* flush();
    yield { cause: `the ${codec} ${start > 0 ? `${noun} at byte ${start}` : "data"} ${step.value}` };
    await skipToStart(input, framing);
    if (++damaged > MAX_DAMAGED + start / BYTES_PER_DAMAGED && input.bytes.length > 0) {
      const what = `over ${MAX_DAMAGED} ${codec} ${noun}s are damaged`;
      return yield { cause: `${what}, so the rest from byte ${input.offset} was skipped` };
    }
  }
}
