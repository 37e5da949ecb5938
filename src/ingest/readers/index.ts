// The table of formats. Each bids on a file's head, and the best bid reads the file.

import type { Extraction } from "../extraction.ts";
import type { Job } from "../job.ts";
import { FORMAT_NAMES, type Format, type FormatName, type Reader } from "../reader.ts";
import { csv } from "./csv/index.ts";
import { har } from "./har/index.ts";
import { headers } from "./headers/index.ts";
import { htmlFile } from "./html-file.ts";
import { linkset } from "./linkset/index.ts";
import { log } from "./log/index.ts";
import { notLog } from "./not-logs.ts";
import { NO_READER, unread } from "./unread.ts";
import { warc } from "./warc/index.ts";

export const HEAD_SIZE = 65536;

/** What `--format` names. */
const NAMED: Readonly<Record<FormatName, Format>> = {
  warc,
  har,
  headers,
  linkset,
  csv,
  jsonl: log,
  access: log,
  lines: log,
};

/** Of two equal bids, the first wins. */
const FORMATS: readonly Format[] = [...new Set(Object.values(NAMED)), unread, htmlFile, notLog];

/** The bid of a format that takes any text. */
const GUESS = 1;
/** The highest bid, after which no other format need look. */
const SIGNATURE = 100;

const NAME_THE_FORMAT = `name it with --format ${FORMAT_NAMES.join("|")}`;

export interface Detection {
  /** Absent if the file is not text. */
  format: Format | undefined;
  head: Uint8Array;
  isSure: boolean;
  /** Whether a reader can start at any line. */
  isSplittable: boolean;
  /** What such a reader is likely to need first. */
  preamble: string;
}

function bestBid(head: Uint8Array, job: Job): [format: Format | undefined, bid: number] {
  if (job.format) return [NAMED[job.format], SIGNATURE];
  const signed = FORMATS.find((format) => format.bidsFirst?.(head) && format.bid(head, job) === SIGNATURE);
  if (signed) return [signed, SIGNATURE];
  let [winner, best] = [FORMATS[0], -1];
  for (const format of FORMATS) {
    const bid = best < SIGNATURE ? format.bid(head, job) : 0;
    if (bid > best) [winner, best] = [format, bid];
  }
  return [best > GUESS || !head.includes(0) ? winner : undefined, best];
}

/** Looks only at the first `HEAD_SIZE` bytes, so that every thread comes to the same answer. */
export function detect(bytes: Uint8Array, job: Job): Detection {
  const head = bytes.subarray(0, HEAD_SIZE);
  const [format, bid] = bestBid(head, job);
  const isSplittable = format?.isSplittable?.(head, job) ?? false;
  return { format, head, isSure: bid > GUESS, isSplittable, preamble: format?.preamble?.(head) ?? "" };
}

/** The last two are as in `Format.open`. */
export function openReader(
  detection: Detection,
  extraction: Extraction,
  linesBefore = 0,
  isWhole = false,
): Reader | undefined {
  const { format, head, isSure } = detection;
  if (!format) {
    extraction.damage(0, `this is not text, nor a format that linkwire knows; if it is one, ${NAME_THE_FORMAT}`);
    return undefined;
  }
  if (!isSure) extraction.notice(`unsure of the format, so read as one Link value on each line; ${NAME_THE_FORMAT}`);
  extraction.outcome.whenEmpty = format.whenEmpty?.(head, extraction.job);
  const reader = format.open(extraction, extraction.job, head, linesBefore, isWhole);
  // The rest of a file that is only named may be a long download, or have no end.
  return reader === NO_READER ? undefined : reader;
}
