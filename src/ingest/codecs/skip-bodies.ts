// `--skip-bodies`: where a gzip member is exactly one WARC record, inflates only the record's heads.
//
// The record comes out without its body, and with its Content-Length lowered to match, so the WARC reader needs to
// know nothing of this. Every other member is read in full.

import { fromLatin1, latin1 } from "../bytes.ts";
import type { Lookahead } from "../chunks.ts";
import { counters } from "./counters.ts";
import { headerLength, load as loadGzip, readMember } from "./gzip.ts";
import type { Decoder } from "./index.ts";
import { type Inflater, isOpen } from "./inflate.ts";
import { type Member, readNumber } from "./members.ts";
import { findMember, SIGNATURE_LENGTH } from "./starts.ts";

/** Compressed bytes. One step is enough for most heads, and a member of under two is not worth skipping. */
const STEP = 768;
const MAX_HEADS = 256 << 10;
/** A member stays in memory until its end is found, so that it can still be read in full. */
const MAX_MEMBER = 16 << 20;

const RECORD_END = "\r\n\r\n";
const WARC_HEADER = /^WARC\/[01]\.\d\d?\r?\n.*?\n\r?\n/s;
const LENGTH = /(\ncontent-length[ \t]*:[ \t]*)(\d{1,15})(?=[ \t]*\r?\n)/i;
const HOLDS_RESPONSE = /\nwarc-type[ \t]*:\s*(?:response|revisit)\s/i;
const HOLDS_NO_HEAD = /\nwarc-type[ \t]*:\s*(?:resource|conversion|continuation)\s/i;
const HTTP_HEAD = /HTTP\/[\d.]+[ \t]+(\d)\d\d.*?\n\r?\n/sy;

interface Shortened {
  /** The record without its body. */
  record: string;
  /** The length of the whole record. */
  size: number;
}

/** Where the last HTTP head ends, after any interim (1xx) ones; or -1. */
function endOfHeads(text: string, from: number): number {
  HTTP_HEAD.lastIndex = from;
  for (let head = HTTP_HEAD.exec(text); head; head = HTTP_HEAD.exec(text)) {
    if (head[1] !== "1") return HTTP_HEAD.lastIndex;
  }
  return -1;
}

/** Judges the start of a member's output. */
function shorten(text: string): Shortened | "needs more" | "read in full" {
  const header = WARC_HEADER.exec(text)?.[0];
  if (!header) return "WARC/".startsWith(text.slice(0, 5)) ? "needs more" : "read in full";
  const digits = LENGTH.exec(header)?.[2];
  const isResponse = HOLDS_RESPONSE.test(header);
  if (!digits || !(isResponse || HOLDS_NO_HEAD.test(header))) return "read in full";
  const end = isResponse ? endOfHeads(text, header.length) : header.length;
  if (end < 0) return "needs more";
  const kept = end - header.length;
  if (kept > Number(digits)) return "read in full";
  const length = String(kept).padStart(digits.length, "0");
  return {
    record: header.replace(LENGTH, (_, name) => name + length) + text.slice(header.length, end) + RECORD_END,
    size: header.length + Number(digits) + RECORD_END.length,
  };
}

/** Inflates the member at the start of the input until its heads are whole. Drops nothing. */
async function readHeads(input: Lookahead, inflater: Inflater): Promise<Shortened | undefined> {
  let at = await headerLength(input);
  if (at < 0) return undefined;
  inflater.reset();
  let text = "";
  for (let step = STEP; step < MAX_HEADS && (await input.need(at + step)); at += step, step *= 2) {
    for await (const output of inflater.write(input.bytes.subarray(at, at + step))) {
      if (inflater.size > MAX_HEADS) return undefined;
      text += latin1(output);
    }
    const answer = isOpen(inflater) ? shorten(text) : "read in full";
    if (answer !== "needs more") return answer === "read in full" ? undefined : answer;
  }
  return undefined;
}

/**
 * Where the next signature or the end of the input is, or -1 if that is past `limit`. A later signature is
 * never tried: if this member were cut, its length could be found at the end of another, and records be lost.
 */
async function findEnd(input: Lookahead, limit: number): Promise<number> {
  for (let from = 1, hasMore = true; ; hasMore = await input.more()) {
    const { bytes } = input;
    const next = findMember(bytes.subarray(0, limit + SIGNATURE_LENGTH), from);
    const end = next < 0 ? bytes.length : next;
    if (end > limit + 2) return -1;
    if (!hasMore || end + SIGNATURE_LENGTH <= bytes.length) return end > limit ? -1 : end;
    from = Math.max(from, bytes.length - SIGNATURE_LENGTH);
  }
}

async function* readWithoutBody(input: Lookahead, inflater: Inflater): Member {
  const heads = (await findEnd(input, 2 * STEP)) < 0 ? await readHeads(input, inflater) : undefined;
  const end = heads ? await findEnd(input, MAX_MEMBER) : -1;
  // A member ends with the length of its content.
  if (end < 0 || readNumber(input.bytes, end - 4, 4) !== heads?.size) return yield* readMember(input, inflater);
  counters.skippedBodies++;
  input.drop(end);
  yield fromLatin1(heads.record);
  return undefined;
}

export const load = (): Promise<Decoder> => loadGzip(readWithoutBody);
