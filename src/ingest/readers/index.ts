// Tells a file's format from its first bytes.

import type { Job } from "../job.ts";
import type { Format } from "../reader.ts";
import { csv } from "./csv/index.ts";
import { har } from "./har/index.ts";
import { headers } from "./headers/index.ts";
import { linkset } from "./linkset/index.ts";
import { access, holdsLinkField } from "./log/access.ts";
import { jsonEntries } from "./log/json-entries.ts";
import { jsonl } from "./log/jsonl.ts";
import { type LineFormat, type LineLayout, sampleLines } from "./log/line-reader.ts";
import { lines, startsValue } from "./log/lines.ts";
import { warc } from "./warc/index.ts";

export const HEAD_SIZE = 65536;

/** Those that could pass for a later one come first. */
const FORMATS: readonly (Format | LineFormat)[] = [warc, har, headers, linkset, jsonEntries, jsonl, csv, access, lines];

export interface Detection {
  /** Absent if the file is not text. */
  format: Format | LineFormat | undefined;
  /** For a format with one record on each line. */
  layout: LineLayout | undefined;
  isSure: boolean;
}

function recognize(head: Uint8Array, sample: readonly string[], job: Job): Format | LineFormat | undefined {
  if (job.format === "jsonl") return jsonEntries.detect(head) ? jsonEntries : jsonl;
  if (job.format) return FORMATS.find(({ name }) => name === job.format);
  const found = FORMATS.find((format) => ("fit" in format ? format.detect(sample) : format.detect(head, job)));
  if (found) return found;
  // A log of the user's own layout may have few lines with the field, and nothing else that we know.
  const starts = sample.filter(startsValue).length;
  return sample.filter(holdsLinkField).length > 2 * starts ? access : undefined;
}

/** Looks only at the first `HEAD_SIZE` bytes, so that every thread comes to the same answer. */
export function detect(bytes: Uint8Array, job: Job): Detection {
  const head = bytes.subarray(0, HEAD_SIZE);
  const sample = sampleLines(head);
  const found = recognize(head, sample, job);
  const format = found ?? (head.includes(0) ? undefined : lines);
  const layout = format && "fit" in format ? format.fit(sample, job) : undefined;
  return { format, layout, isSure: found !== undefined || sample.length === 0 };
}
