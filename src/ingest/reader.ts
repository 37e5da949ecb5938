// The interface between the formats and whatever takes their records.

import { defaultContext, type Exchange } from "../link/context.ts";
import { isAbsolute, resolveAgainst, withoutFragment } from "../link/resolve.ts";
import type { Scanner } from "./scanner/scanner.ts";

export const FORMAT_NAMES = ["lines", "headers", "access", "jsonl", "csv", "har", "warc", "linkset"] as const;
export type FormatName = (typeof FORMAT_NAMES)[number];

/** A response, as a line, entry or record of a file tells of it. */
export interface FieldRecord {
  /** 1-based. */
  number: number;
  /** The field lines, with the format's escapes undone. None only if the sink needs every response. */
  values: readonly string[];
  /** The absolute URL of the request, or else the user's base. */
  base: string | undefined;
  context: string | null;
  /** The request's URL or path, as the input gives it. */
  url: string | undefined;
  status: number | undefined;
  /** The request's host and port, where the input names them apart from `url`. */
  host?: string | undefined;
  /** When the response was made, in milliseconds since 1970. A reader may leave it out unless the sink needs it. */
  time?: number | undefined;
  /** Whether a server logged the values, and so may have cut them. */
  isLogged?: boolean;
  /** Set on each part but the first of a value that is too large to hand over whole. */
  continued?: boolean;
}

/** What costs a reader time, and is not always wanted. */
export interface Needs {
  time: boolean;
  status?: boolean;
  host?: boolean;
  /** Responses without a Link field too. */
  everyResponse: boolean;
}

export interface RecordSink {
  readonly needs: Needs;
  record(record: FieldRecord): void;
  /** Something could not be read. `number` is the record, or 0 for the file as a whole. */
  damage(number: number, cause: string): void;
  /** Advice, where nothing is known to be lost. A message is told once for each file, with its first record. */
  notice(message: string, number?: number): void;
  /** The file has the key or column that this option names. */
  named?(option: "field" | "urlField"): void;
  /** With it, a format of lines has the kernel skip lines, and write or count what it can. */
  readonly scanner?: Scanner | undefined;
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
}

/** Reads one file. Its records never depend on where the chunks were cut. */
export interface Reader {
  /** The chunk is valid only during the call. Bad input goes to the sink, and never throws. */
  push(chunk: Uint8Array): void;
  /** Bytes were lost here: drop what is half read and find the next record. Returns the record to report that at. */
  gap(): number;
  end(): void;
  /** Records passed so far, with or without a Link field. */
  readonly records: number;
}

export interface Format {
  readonly name: string;
  /** What to tell the user about a file without any Link value. */
  whenEmpty?(head: Uint8Array, options: ReaderOptions): string | undefined;
  /**
   * How well the file's head fits: up to 64 KiB, decompressed, without a byte order mark.
   * 0 is "not mine", 1 a mere guess and 100 a signature. The best bid reads the file.
   */
  bid(head: Uint8Array, options: ReaderOptions): number;
  /** Whether a reader can start at any line of this file, so that threads can share it. */
  isSplittable?(head: Uint8Array, options: ReaderOptions): boolean;
  /** `linesBefore` is for a range from the middle of a splittable file. */
  open(sink: RecordSink, options: ReaderOptions, head?: Uint8Array, linesBefore?: number): Reader;
}

/** The base of a record: its own URL if that is absolute, else its path against the user's base. */
export function recordBase(url: string | undefined, base: string | undefined): string | undefined {
  if (url === undefined) return base;
  if (isAbsolute(url)) return url;
  if (base === undefined || url[0] !== "/") return base;
  // In a request line `//a` is a path, and names no host.
  return resolveAgainst("/", base).slice(0, -1) + url;
}

/** The record of a response in a container, whose `url` need not be absolute. */
export function responseRecord(
  number: number,
  values: readonly string[],
  exchange: Exchange,
  options: ReaderOptions,
): FieldRecord {
  const base = recordBase(exchange.url, options.base);
  const context = defaultContext({ ...exchange, url: base });
  return { number, values, base, context, url: exchange.url, status: exchange.status };
}

/** What a log tells of a response, beside its Link field. */
export type Response = Partial<Pick<FieldRecord, "url" | "host" | "status" | "time">>;

/** The record of a line or a row. Its context is its base. */
export function logRecord(
  number: number,
  values: readonly string[],
  { url, host, status, time }: Response,
  options: Pick<ReaderOptions, "base">,
): FieldRecord {
  const base = recordBase(url, options.base);
  const context = base === undefined ? null : withoutFragment(base);
  return {
    number,
    values,
    base,
    context,
    url,
    host,
    status,
    time,
    isLogged: url !== undefined || status !== undefined,
  };
}

/** Bounds the overhead of many short lines. Readers collect one line more, so that `deliver` sees the excess. */
export const MAX_FIELD_LINES = 1 << 14;

/** Hands a record over, without the field lines past the limit. */
export function deliver(sink: RecordSink, record: FieldRecord): void {
  const isOver = record.values.length > MAX_FIELD_LINES;
  sink.record(isOver ? { ...record, values: record.values.slice(0, MAX_FIELD_LINES) } : record);
  if (isOver) sink.damage(record.number, `there are over ${MAX_FIELD_LINES} Link field lines; the rest were skipped`);
}

/** V8's strings end at about 512 MiB, and a row can be several times as long as its line. */
export const HIGHEST_LIMIT = 256 << 20;

export function tooLong(what: string, maxLength: number): string {
  const advice = maxLength < HIGHEST_LIMIT ? "; raise --max-length to read it" : "";
  return `${what} is longer than ${maxLength} bytes and was skipped${advice}`;
}
