// `--skip-bodies`: where a gzip member is exactly one WARC record, inflates only the record's heads.
//
// The record comes out without its body, and with its Content-Length lowered to match, so the WARC reader needs to
// know nothing of this. Every other member is read in full.

import { fromLatin1, latin1, startsWith } from "../bytes.ts";
import type { Lookahead } from "../chunks.ts";
import { counters } from "./counters.ts";
import { declaredSize, headerLength, load as loadGzip, readMember, readWholeMember } from "./gzip.ts";
import type { Decoder } from "./index.ts";
import { type Inflater, isOpen } from "./inflate.ts";
import { MAX_WHOLE, type Member } from "./members.ts";
import { findMember, SIGNATURE_LENGTH } from "./starts.ts";

/** Compressed bytes that hold most records' heads. A member of under twice this is not worth skipping. */
const FIRST_TRY = 768;
/** A member stays in memory until its end is found, so that it can still be read in full. */
const MAX_MEMBER = 16 << 20;

const WARC = fromLatin1("WARC/");
const RECORD_END = fromLatin1("\r\n\r\n");
const WARC_HEADER = /^WARC\/[01]\.\d\d?\r?\n.*?\n\r?\n/s;
const LENGTH = /(\ncontent-length[ \t]*:[ \t]*)(\d{1,15})(?=[ \t]*\r?\n)/i;
const HOLDS_RESPONSE = /\nwarc-type[ \t]*:\s*(?:response|revisit)\s/i;
const HOLDS_NO_HEAD = /\nwarc-type[ \t]*:\s*(?:resource|conversion|continuation)\s/i;
const HTTP_HEAD = /HTTP\/[\d.]+[ \t]+(\d)\d\d.*?\n\r?\n/sy;

/** Where the last HTTP head ends, after any interim (1xx) ones; or -1. */
function endOfHeads(text: string, from: number): number {
  HTTP_HEAD.lastIndex = from;
  for (let head = HTTP_HEAD.exec(text); head; head = HTTP_HEAD.exec(text)) {
    if (head[1] !== "1") return HTTP_HEAD.lastIndex;
  }
  return -1;
}

/** Gives at once the output of a member's first compressed bytes. */
function inflateStart(member: Uint8Array, length: number, inflater: Inflater): Uint8Array {
  const header = headerLength(member);
  return inflater.start(member.subarray(header, header < 0 ? 0 : header + length));
}

/** The record in a member, without its body. `undefined` if the member must be read in full. */
function withoutBody(member: Uint8Array, inflater: Inflater): Uint8Array | undefined {
  for (let length = FIRST_TRY; length * 2 < member.length && length < MAX_WHOLE; length *= 2) {
    const output = inflateStart(member, length, inflater);
    if (!isOpen(inflater) || !startsWith(output, WARC)) return undefined;
    const text = latin1(output, 0, MAX_WHOLE - RECORD_END.length);
    const header = WARC_HEADER.exec(text)?.[0];
    if (!header) continue;
    const field = LENGTH.exec(header);
    const size = header.length + Number(field?.[2]);
    const isResponse = HOLDS_RESPONSE.test(header);
    if (!field || size + RECORD_END.length !== declaredSize(member)) return undefined;
    if (!isResponse && !HOLDS_NO_HEAD.test(header)) return undefined;
    const end = isResponse ? endOfHeads(text, header.length) : header.length;
    if (end < 0 || end > size || end + RECORD_END.length > output.length) continue;

    counters.skippedBodies++;
    output.set(fromLatin1(String(end - header.length).padStart(field[2].length, "0")), field.index + field[1].length);
    output.set(RECORD_END, end);
    return output.subarray(0, end + RECORD_END.length);
  }
  return undefined;
}

/**
 * Where the next signature or the end of the input is, or -1 if that is too far. A later signature is never
 * tried: if this member were cut, its length could be found at the end of another, and records be lost.
 */
async function findEnd(input: Lookahead): Promise<number> {
  for (let from = 1, hasMore = true; from <= MAX_MEMBER; hasMore = await input.more()) {
    const { bytes } = input;
    const next = findMember(bytes, from);
    const end = next < 0 ? bytes.length : next;
    if (!hasMore || end + SIGNATURE_LENGTH <= bytes.length) return end > MAX_MEMBER ? -1 : end;
    from = Math.max(from, bytes.length - SIGNATURE_LENGTH);
  }
  return -1;
}

/** For a member whose end is not at hand. */
async function* read(input: Lookahead, inflater: Inflater): Member {
  await input.need(2 * FIRST_TRY);
  const end = startsWith(inflateStart(input.bytes, FIRST_TRY, inflater), WARC) ? await findEnd(input) : -1;
  const record = end > 0 && withoutBody(input.bytes.subarray(0, end), inflater);
  if (!record) return yield* readMember(input, inflater);
  input.drop(end);
  yield record;
  return undefined;
}

export function load(): Promise<Decoder> {
  return loadGzip(read, (member, inflater) => withoutBody(member, inflater) ?? readWholeMember(member, inflater));
}
