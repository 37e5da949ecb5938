// WARC and ARC are both a series of records, each a header and a block of a stated length. This is where they differ.

import { decodeBytes, fromLatin1, latin1, startsWith } from "../../bytes.ts";
import { parseTime } from "../../time.ts";
import { BLANK_LINE, headerReader } from "../http-head.ts";
import type { Landmark } from "../window.ts";

/** What a block holds. A `body` is anything that is skipped. */
export type BlockKind = "request" | "response" | "wat" | "body";

/** How many bytes `startsRecord` may look at. */
export const START_LENGTH = 8;

/** Headers and heads have one character for each byte. */
export interface RecordSyntax {
  readonly name: string;
  readonly lengthName: string;
  readonly lineEnd: string;
  readonly headerEnd: RegExp;
  readonly landmark: Landmark;
  startsRecord(bytes: Uint8Array, at: number): boolean;
  /** Where the last record starts that was written into a header or head that was cut, or -1. */
  findGlued(text: string): number;
  kindOf(header: string): BlockKind | undefined;
  lengthOf(header: string): number | undefined;
  urlOf(header: string): string | undefined;
  timeOf(header: string): number | undefined;
}

function lastMatch(text: string, pattern: RegExp): number {
  let found = -1;
  for (const { index } of text.matchAll(pattern)) if (index > 0) found = index;
  return found;
}

const toNumber = (text: string | undefined): number | undefined => (text === undefined ? undefined : Number(text));

const CONTENT_LENGTH = /\ncontent-length[ \t]*:[ \t]*(\d{1,15})[ \t]*\r?\n/i;

export const contentLength = (head: string): number | undefined => toNumber(CONTENT_LENGTH.exec(head)?.[1]);

const WARC_START = fromLatin1("WARC/");
const WARC_TYPE = /\nwarc-type[ \t]*:\s*(\w+)/i;
const HOLDS_JSON = /\ncontent-type[ \t]*:\s*application\/json/i;
const targetUris = headerReader("warc-target-uri");
const dates = headerReader("warc-date");

export const WARC: RecordSyntax = {
  name: "WARC",
  lengthName: "Content-Length",
  lineEnd: "\r\n",
  headerEnd: BLANK_LINE,
  landmark: { needle: WARC_START, pattern: /^WARC\/[01]\.\d\d?\r?\n(?:WARC|Content)-/i, span: 24 },
  startsRecord: (bytes, at) => startsWith(bytes, WARC_START, at),
  findGlued: (text) => (text.includes("WARC/", 1) ? lastMatch(text, /WARC\/[01]\.\d\d?\r?\n(?:WARC|Content)-/g) : -1),
  kindOf(header) {
    const type = WARC_TYPE.exec(header)?.[1].toLowerCase();
    if (type === "response" || type === "revisit") return "response";
    if (type === "request" || type === undefined) return type;
    return type === "metadata" && HOLDS_JSON.test(header) && CONTENT_LENGTH.test(header) ? "wat" : "body";
  },
  lengthOf: contentLength,
  urlOf(header) {
    const uri: string | undefined = targetUris(header)[0]?.replace(/\r?\n[ \t]+/g, "");
    // WARC 1.0 shows the URI in angle brackets, and Wget writes it so.
    return uri?.[0] === "<" && uri.endsWith(">") ? uri.slice(1, -1) : uri;
  },
  timeOf: (header) => parseTime(dates(header)[0]),
};

/**
 * An ARC header is one line: URL, address, date, media type and length. Version 2 has five more fields before the
 * length. Crawlers have left spaces in URLs and media types, so the address and the date are the fixed point.
 */
const ARC_MIDDLE = / (?:[\da-f.:]{3,45}|-) (\d{8,17}) /i;
const ARC_END = String.raw` [\da-f.:]{3,45} \d{12,17} .{1,500} \d{1,15}\r?\n`;
/** The bound on colons keeps a run of "http://" from being searched anew at each one. */
const ARC_LINE = String.raw`https?://[^\s:]{1,2048}(?::[^\s:]{0,2048}){0,12}${ARC_END}`;
const ARC_LINES = new RegExp(ARC_LINE, "g");
/** One record without the file's header is what a lookup by offset gives. */
const ARC_START = new RegExp(String.raw`^\s*(?:filedesc://|${ARC_LINE}HTTP/)`);

/** How many bytes `startsArcHeader` may look at. */
export const ARC_SPAN = 2700;
const ARC_HEADER = new RegExp(String.raw`^\S{1,2048}${ARC_END}`);

/** For the middle of a line, in a body that starts at `from`. A URL inside the URL of a header starts none. */
export const startsArcHeader = (bytes: Uint8Array, from: number, at: number): boolean =>
  ARC_HEADER.test(latin1(bytes, at, at + ARC_SPAN)) &&
  !/(?:^|\n)https?:\S*$/.test(latin1(bytes, Math.max(from, at - ARC_SPAN), at));

export const isArc = (head: Uint8Array): boolean => ARC_START.test(latin1(head, 0, 4096));

export const ARC: RecordSyntax = {
  name: "ARC",
  lengthName: "length",
  lineEnd: "\n",
  headerEnd: /\n/g,
  landmark: { needle: fromLatin1("http"), pattern: new RegExp(`^${ARC_LINE}`), span: ARC_SPAN },
  startsRecord: (bytes, at) =>
    /^(?:https?:|ftp:|dns:|news:|whois:|gopher:|filedesc)/i.test(latin1(bytes, at, at + START_LENGTH)),
  // A header's own URL may hold another.
  findGlued: (text) =>
    text.indexOf("\n") < text.length - 1 && ARC_MIDDLE.test(text) ? lastMatch(text, ARC_LINES) : -1,
  kindOf: (header) => (/^http/i.test(header) ? "response" : "body"),
  lengthOf: (header) => toNumber(/ (\d{1,15})$/.exec(header.trimEnd())?.[1]),
  urlOf(header) {
    const end = header.search(ARC_MIDDLE);
    return end < 0 ? undefined : decodeBytes(header.slice(0, end)).replaceAll(" ", "%20");
  },
  timeOf(header) {
    const digits = ARC_MIDDLE.exec(header)?.[1].padEnd(14, "0");
    return parseTime(digits?.replace(/^(....)(..)(..)(..)(..)(..).*/, "$1-$2-$3T$4:$5:$6"));
  },
};
