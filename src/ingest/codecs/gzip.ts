// gzip (RFC 1952), member by member, so that a damaged one does not take the rest along.

import { startsWith } from "../bytes.ts";
import type { Lookahead } from "../chunks.ts";
import type { Decoder } from "./index.ts";
import { type Inflater, isOpen, loadInflater } from "./inflate.ts";
import { CORRUPT, CUT, MAX_WHOLE, type Member, readMembers, readNumber, WRONG_CHECKSUM } from "./members.ts";
import { findMember, GZIP_MAGIC } from "./starts.ts";

const HEADER_SIZE = 10;
const MAX_HEADER = 256 << 10;
const TRAILER_SIZE = 8;
const [FHCRC, FEXTRA, FNAME, FCOMMENT] = [2, 4, 8, 16];

/** Past a signature inside a member, this much input is kept to go back to, and this much output is held back. */
const MAX_KEPT = 1 << 20;
const MAX_HELD = 8 << 20;

/** The length of the header that the bytes start with, or -1 if it does not end in them. */
export function headerLength(bytes: Uint8Array): number {
  const flags = bytes[3];
  let length = HEADER_SIZE + (flags & FEXTRA ? 2 + readNumber(bytes, HEADER_SIZE, 2) : 0);
  if (flags & FNAME) length = bytes.indexOf(0, length) + 1 || Number.POSITIVE_INFINITY;
  if (flags & FCOMMENT) length = bytes.indexOf(0, length) + 1 || Number.POSITIVE_INFINITY;
  if (flags & FHCRC) length += 2;
  return length <= Math.min(bytes.length, MAX_HEADER) ? length : -1;
}

/**
 * How many bytes come before anything that may start a member, as far as the input at hand shows.
 * 0 at such a start and at the end.
 */
async function lengthBeforeMember(input: Lookahead): Promise<number> {
  for (let hasMore = true; ; hasMore = await input.more()) {
    const { bytes } = input;
    let next = findMember(bytes, 0);
    if (next < 0) {
      // The last bytes may begin a signature.
      const begun = bytes.at(-1) === GZIP_MAGIC[0] ? 1 : startsWith(bytes, [0x1f, 0x8b], bytes.length - 2) ? 2 : 0;
      next = bytes.length - (hasMore ? begun : 0);
    }
    if (next > 0 || !hasMore || bytes.length >= HEADER_SIZE) return next;
  }
}

function matchesTrailer(bytes: Uint8Array, at: number, { crc, size }: Inflater): boolean {
  return readNumber(bytes, at, 4) === crc && readNumber(bytes, at + 4, 4) === size % 2 ** 32;
}

/** Checks the trailer of a stream that has ended at this place of the input. */
async function isSound(input: Lookahead, end: number, inflater: Inflater): Promise<boolean> {
  return (await input.need(end + TRAILER_SIZE)) && matchesTrailer(input.bytes, end, inflater);
}

/**
 * Inflates on from a signature inside a member, and tells if the member proved to be cut there.
 *
 * A member that was cut runs on into the next, and gives nonsense for a while before it fails. A sound one may
 * hold a stored gzip file, which looks the same at first. So the output is held back until that is settled.
 */
async function* inflatePastSignature(input: Lookahead, inflater: Inflater): AsyncGenerator<Uint8Array, boolean> {
  const held: Uint8Array[] = [];
  const heldFrom = inflater.size;
  let fed = 0;
  while (isOpen(inflater) && fed < MAX_KEPT && (await input.need(fed + 1))) {
    const part = input.bytes.subarray(fed, MAX_KEPT);
    fed += part.length;
    for await (const output of inflater.write(part)) {
      held.push(new Uint8Array(output));
      if (inflater.size - heldFrom > MAX_HELD) yield* held.splice(0);
    }
  }
  const end = fed - (inflater.unused ?? 0);
  if (inflater.error || (isOpen(inflater) ? fed < MAX_KEPT : !(await isSound(input, end, inflater)))) return true;
  yield* held;
  input.drop(end);
  return false;
}

export async function* readMember(input: Lookahead, inflater: Inflater): Member {
  while (headerLength(input.bytes) < 0 && input.bytes.length < MAX_HEADER && (await input.more()));
  const header = headerLength(input.bytes);
  input.drop(header < 0 ? 1 : header);
  if (header < 0) return CUT;

  inflater.reset();
  while (isOpen(inflater)) {
    const length = await lengthBeforeMember(input);
    if (length > 0) {
      for await (const output of inflater.write(input.bytes.subarray(0, length))) yield output;
      input.drop(length - (inflater.unused ?? 0));
    } else if (input.bytes.length === 0 || (yield* inflatePastSignature(input, inflater))) {
      return CUT;
    }
  }
  if (inflater.error) return `${CORRUPT} (${inflater.error})`;
  if (await isSound(input, 0, inflater)) return void input.drop(TRAILER_SIZE);
  await input.need(TRAILER_SIZE + HEADER_SIZE);
  const next = findMember(input.bytes.subarray(0, TRAILER_SIZE + HEADER_SIZE), 0);
  return input.bytes.length < TRAILER_SIZE || (next >= 0 && next < TRAILER_SIZE) ? CUT : WRONG_CHECKSUM;
}

/** The length of a member's content, as its last bytes declare it. */
export const declaredSize = (member: Uint8Array): number => readNumber(member, member.length - 4, 4);

export function readWholeMember(member: Uint8Array, inflater: Inflater): Uint8Array | undefined {
  const header = headerLength(member);
  if (header < 0 || declaredSize(member) > MAX_WHOLE) return undefined;
  const output = inflater.start(member.subarray(header));
  const isWhole = inflater.unused === TRAILER_SIZE && matchesTrailer(member, member.length - TRAILER_SIZE, inflater);
  return isWhole ? output : undefined;
}

export async function load(read = readMember, readWhole = readWholeMember): Promise<Decoder> {
  const openInflater = await loadInflater();
  return async function* (input, stopsAt) {
    const inflater = openInflater();
    try {
      yield* readMembers(
        input,
        {
          codec: "gzip",
          noun: "member",
          isStart: (bytes) => startsWith(bytes, GZIP_MAGIC),
          findStart: findMember,
          read: () => read(input, inflater),
          readWhole: (member) => readWhole(member, inflater),
        },
        stopsAt,
      );
    } finally {
      inflater.close();
    }
  };
}
