// The interface between the formats and whatever takes their records.

import type { Page } from "../html/page.ts";
import type { LineShortcut } from "./readers/log/layout.ts";
import type { Draft, ExchangeKind } from "./record/exchange.ts";
import type { Needs } from "./record/needs.ts";

export const FORMAT_NAMES = ["lines", "headers", "access", "jsonl", "csv", "har", "warc", "linkset"] as const;
export type FormatName = (typeof FORMAT_NAMES)[number];

/** Gives the page in a body, which is valid only during the call. Bytes may still have the codings that the draft names. */
export type PageReader = (record: number, draft: Draft, body: Uint8Array | string, isCut?: boolean) => Page | undefined;
/** A column of a text log, by its place in the lines of one shape. */
export interface LinkColumn {
  readonly shape: string;
  readonly place: number;
}

/** Takes what a reader finds. */
export interface Recorder {
  readonly needs: Needs;
  /** `values` are the lines of the Link field. Readers call `deliver`. */
  take(kind: ExchangeKind, record: number, values: readonly string[], draft: Draft): void;
  /** Something could not be read. `record` is 0 for the file as a whole. */
  damage(record: number, cause: string): void;
  /** Advice, where nothing is known to be lost. A message is told once for each file, with its first record. */
  notice(message: string, record?: number): void;
  /** The file has the key or column that this option names. */
  named?(option: "field" | "urlField"): void;
  /** Set if pages are to be read. If they are needed all the same, readers call `passOverPage` for each. */
  readonly readPage?: PageReader | undefined;
  passOverPage?(): void;
  /** A Link value was taken from a column without a name. */
  readFrom?(column: LinkColumn): void;
  readonly shortcut?: LineShortcut | undefined;
}

export interface ReaderOptions {
  /** Detected from the content if not given. */
  format?: FormatName | undefined;
  /** An absolute URI, for records that name none. */
  base: string | undefined;
  /** For records that name a host and a path, but no scheme. */
  scheme?: string | undefined;
  /** The limit on a line, or on the part of a record that is held in memory, in bytes. */
  maxLength: number;
  field: string | undefined;
  urlField: string | undefined;
  logFormat: string | undefined;
  /** Whether the links in HTML count, and so an HTML file is read. */
  html?: boolean | undefined;
}

/** Reads one file. Its records never depend on where the chunks were cut. */
export interface Reader {
  /** The chunk is valid only during the call. Bad input goes to the recorder, and never throws. */
  push(chunk: Uint8Array): void;
  /** Bytes were lost here: drop what is half read and find the next record. Returns the record to report that at. */
  gap(): number;
  end(): void;
  /** Records passed so far, with or without a Link field. */
  readonly records: number;
  /**
   * For a splittable file: what a new reader needs of the lines so far, to read the next as this one would.
   * It is "" for nothing, and absent if no text would do.
   */
  readonly preamble?: string | undefined;
  /** Takes such a text before the first chunk. */
  resume?(preamble: string): void;
}

export interface Format {
  readonly name: string;
  /** Whether its reader may call `readPage`, which must then be loaded first. */
  readonly hasBodies?: boolean;
  /** What to tell the user about a file without any Link value. */
  whenEmpty?(head: Uint8Array, options: ReaderOptions): string | undefined;
  /**
   * How well the file's head fits: up to 64 KiB, decompressed, without a byte order mark.
   * 0 is "not mine", 1 a mere guess and 100 a signature. The best bid reads the file.
   */
  bid(head: Uint8Array, options: ReaderOptions): number;
  /** A quick look that tells if `bid` is likely to find a signature, which would spare the others theirs. */
  bidsFirst?(head: Uint8Array): boolean;
  /** Whether a reader can start at any line of this file, so that threads can share it. */
  isSplittable?(head: Uint8Array, options: ReaderOptions): boolean;
  /** The likely `preamble` of a reader at any place after the head. */
  preamble?(head: Uint8Array): string;
  /** `linesBefore` is for a range from the middle of a splittable file. `isWhole` says that the head is all there is. */
  open(recorder: Recorder, options: ReaderOptions, head?: Uint8Array, linesBefore?: number, isWhole?: boolean): Reader;
}

/** Bounds the overhead of many short lines. Readers collect one line more, so that `deliver` sees the excess. */
export const MAX_FIELD_LINES = 1 << 14;

/** Hands a response over if it has links or the job needs all, without the field lines past the limit. */
export function deliver(
  recorder: Recorder,
  kind: ExchangeKind,
  record: number,
  values: readonly string[],
  draft: Draft,
): void {
  if (values.length === 0 && !recorder.needs.everyResponse && !draft.page) return;
  const isOver = values.length > MAX_FIELD_LINES;
  recorder.take(kind, record, isOver ? values.slice(0, MAX_FIELD_LINES) : values, draft);
  if (isOver) recorder.damage(record, `there are over ${MAX_FIELD_LINES} Link field lines; the rest were skipped`);
}

/** V8's strings end at about 512 MiB, and a row can be several times as long as its line. */
export const HIGHEST_LIMIT = 256 << 20;

export function tooLong(what: string, maxLength: number): string {
  const advice = maxLength < HIGHEST_LIMIT ? "; raise --max-length to read it" : "";
  return `${what} is longer than ${maxLength} bytes and was skipped${advice}`;
}
