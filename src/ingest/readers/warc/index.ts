// Web archives (WARC, ISO 28500): the HTTP heads of response and revisit records, and those that a WAT describes.

import { CR, LF } from "../../../bulk/line-splitter.ts";
import { asBuffer } from "../../chunks.ts";
import { type Format, tooLong } from "../../reader.ts";
import { fieldNamed, isInterim, type ResponseFields, skipLineBreaks, valueAt } from "../http-head.ts";
import { findLandmark, type Landmark, WindowReader } from "../window.ts";
import { Exchanges } from "./exchanges.ts";
import { readWat } from "./wat.ts";

const RECORD_START: Landmark = {
  needle: Buffer.from("WARC/"),
  pattern: /^WARC\/[01]\.\d\d?\r?\n(?:WARC|Content)-/i,
  span: 24,
};
const GLUED_RECORD = /WARC\/[01]\.\d\d?\r?\n(?:WARC|Content)-/g;

/** This much of a block is kept until its end is seen, to go back to if its length proves false. */
const REACH = 4 << 20;
/** What is looked at after a block. */
const TAIL = 16;
/** Enough for most WARC headers together with their HTTP head. */
const ONE_LOOK = 2048;

const BLANK_LINE = /\n\r?\n/g;
const LENGTH = /\ncontent-length[ \t]*:[ \t]*(\d{1,15})[ \t]*\r?\n/i;
const TYPE = /\nwarc-type[ \t]*:\s*(\w+)/i;
const STATUS_LINE = /^\s{0,8}(?:HTTP\/[\d.]+|ICY)[ \t]+(\d{3})?/i;
const HOLDS_HTTP = /\ncontent-type[ \t]*:\s*application\/http/i;
const HOLDS_JSON = /\ncontent-type[ \t]*:\s*application\/json/i;
/** Perhaps after the size of a chunk. */
const IS_ARCHIVE = /^(?:[\da-f]+\r\n)?WARC\//i;
const CONTENT_LOCATION = /\ncontent-location[ \t]*:/i;
const linkLines = fieldNamed("link");

function startsRecord(bytes: Buffer, at: number): boolean {
  return at + 5 <= bytes.length && bytes.readUInt32BE(at) === 0x57415243 && bytes[at + 4] === 0x2f;
}

/** Where the last record starts that was written into a head that was cut, or -1. */
function findGlued(head: string): number {
  if (!head.includes("WARC/", 1)) return -1;
  let found = -1;
  for (const { index } of head.matchAll(GLUED_RECORD)) if (index > 0) found = index;
  return found;
}

function readFields(head: string, status: number | undefined): ResponseFields | undefined {
  const values = linkLines(head);
  if (values.length === 0) return undefined;
  const location = CONTENT_LOCATION.exec(head);
  return { values, status, contentLocation: location ? valueAt(head, location.index + location[0].length) : undefined };
}

class WarcReader extends WindowReader {
  readonly #exchanges = new Exchanges(this.sink, this.options);
  #state: "between" | "lost" | "header" | "request" | "response" | "wat" | "body" = "between";
  #header = "";
  /** Places in the stream. */
  #bodyStart = 0;
  #blockEnd = 0;
  #searched = 0;
  #textStart = 0;
  /** The bytes that were last looked at. */
  #text = "";
  /** Whether the block's length is believed, whatever the block holds. */
  #isTrusted = false;
  #hasNoticed = false;
  /** Whether the last record runs into the gap at hand. */
  #isCut = false;

  protected step(): boolean {
    switch (this.#state) {
      case "between":
        return this.#readBetween();
      case "lost":
        if (!this.seek(RECORD_START)) return false;
        this.#state = "between";
        return true;
      case "header":
        return this.#readHeader();
      case "request":
        return this.#readRequest();
      case "response":
        return this.#readResponse();
      case "wat":
        return this.#readWat();
      case "body":
        return this.#skipBody();
    }
  }

  protected currentRecord(): number {
    const isBetween = this.#state === "between" || (this.#state === "lost" && !this.#isCut);
    return this.records + (isBetween ? 1 : 0);
  }

  protected finish(): void {
    this.#exchanges.flush();
    this.#state = "lost";
    this.#isCut = false;
  }

  #damage(cause: string): void {
    this.#exchanges.flush();
    this.sink.damage(this.records, cause);
  }

  #lose(cause: string): true {
    this.#damage(cause);
    this.#state = "lost";
    return true;
  }

  /** For a record that runs into the end, or into a gap, which the caller reports. */
  #loseRest(cause: string): true {
    if (this.stop === "end") this.#damage(cause);
    this.#isCut = this.stop === "gap";
    this.#state = "lost";
    return true;
  }

  #readBetween(): boolean {
    const { bytes } = this;
    // Zero bytes are padding.
    while (this.at < bytes.length && (bytes[this.at] <= 0x20 || bytes[this.at] === 0xef)) {
      if (bytes[this.at] !== 0xef) this.at++;
      else if (bytes.toString("hex", this.at, this.at + 3) === "efbbbf") this.at += 3;
      else break;
    }
    if (this.at === bytes.length || this.awaits(this.at + 5)) return false;
    this.records++;
    this.#state = "header";
    if (startsRecord(bytes, this.at)) return true;
    return this.#lose(`no WARC record starts at byte ${this.offset + this.at}; skipped to the next one`);
  }

  /** The text from `at` through the first blank line, if there is one before `limit`. */
  #head(limit: number): string | undefined {
    const end = Math.min(limit, this.bytes.length);
    // The last two bytes are looked at again, as they may begin the blank line.
    for (let from = Math.max(this.at, this.#searched - this.offset - 2); from < end; ) {
      let textAt = this.#textStart - this.offset;
      if (from < textAt || from + 2 >= textAt + this.#text.length) {
        textAt = from;
        this.#textStart = this.offset + from;
        this.#text = this.bytes.toString("latin1", from, from + ONE_LOOK);
      }
      const textEnd = textAt + this.#text.length;
      BLANK_LINE.lastIndex = from - textAt;
      if (BLANK_LINE.test(this.#text)) {
        const headEnd = textAt + BLANK_LINE.lastIndex;
        if (headEnd > end) break;
        this.#searched = 0;
        if (this.at < textAt) return this.bytes.toString("latin1", this.at, headEnd);
        return this.#text.slice(this.at - textAt, headEnd - textAt);
      }
      if (textEnd >= end) break;
      from = textEnd - 2;
    }
    this.#searched = Math.max(this.#searched, this.offset + end);
    return undefined;
  }

  #readHeader(): boolean {
    const limit = this.at + this.options.maxLength;
    const header = this.#head(limit);
    if (header === undefined) {
      if (this.awaits(limit)) return false;
      this.at = Math.min(limit, this.bytes.length);
      if (this.at < limit) return this.#loseRest("the WARC header is cut short");
      return this.#lose(tooLong("the WARC header", this.options.maxLength));
    }
    const glued = findGlued(header);
    this.at += glued < 0 ? header.length : glued;
    if (glued >= 0) return this.#lose("the WARC header is cut short");
    const length = LENGTH.exec(header)?.[1];
    const type = TYPE.exec(header)?.[1].toLowerCase();
    this.#header = header;
    this.#bodyStart = this.offset + this.at;
    // Without a length, the head can still be read, and the next record be looked for.
    this.#blockEnd = length === undefined ? Number.POSITIVE_INFINITY : this.#bodyStart + Number(length);
    this.#isTrusted = false;
    if (type === "response" || type === "revisit") this.#state = "response";
    else if (type === "request") this.#state = "request";
    else this.#state = type === "metadata" && length !== undefined && HOLDS_JSON.test(header) ? "wat" : "body";
    if (type === undefined) this.#damage("the WARC record has no WARC-Type, and was skipped");
    return true;
  }

  #readRequest(): boolean {
    const { bytes, at } = this;
    if (this.awaits(at + TAIL)) return false;
    const isGet = at + 4 <= bytes.length && bytes.readUInt32BE(at) === 0x47455420;
    const method = isGet ? "GET" : /^[A-Z-]+(?= )/.exec(bytes.toString("latin1", at, at + TAIL))?.[0];
    if (method) this.#exchanges.request(this.#header, method);
    this.#state = "body";
    return true;
  }

  #readResponse(): boolean {
    const { bytes, at } = this;
    const end = this.#blockEnd - this.offset;
    const limit = at + this.options.maxLength;
    if (this.awaits(at + 2 * TAIL)) return false;
    let head = this.#head(Math.min(end, limit));
    // What is not HTTP need have no blank line.
    const start = STATUS_LINE.exec(head?.slice(0, 2 * TAIL) ?? bytes.toString("latin1", at, at + 2 * TAIL));
    if (!start) return this.#skipOther(end > at && this.offset + at === this.#bodyStart);
    if (head === undefined && end <= limit) {
      if (this.awaits(end + TAIL)) return false;
      // A revisit record may hold a head without its blank line. Otherwise, the length is too short.
      if (this.#endsAt(end)) head = bytes.toString("latin1", at, end);
    }
    head ??= this.#head(limit);
    if (head === undefined && this.awaits(limit)) return false;
    if (head === undefined && limit <= bytes.length) {
      this.#damage(tooLong("the HTTP head", this.options.maxLength));
      return this.#skipOther(false);
    }
    const isCut = head === undefined;
    head ??= bytes.toString("latin1", at);
    const glued = findGlued(head);
    // Half a line would give half a target.
    const whole = isCut || glued >= 0 ? head.lastIndexOf("\n", glued < 0 ? head.length : glued - 1) + 1 : head.length;
    const status = start[1] === undefined ? undefined : Number(start[1]);
    this.#exchanges.response(this.records, this.#header, readFields(head.slice(0, whole), status));
    this.at += glued < 0 ? head.length : glued;
    this.#searched = 0;
    if (glued >= 0) return this.#lose("the HTTP head is cut short");
    if (this.at > end) return this.#lose(this.#falseLength());
    if (isInterim(status)) return true;
    this.#bodyStart = this.offset + this.at;
    this.#isTrusted = end - this.at > REACH && Number(LENGTH.exec(head)?.[1]) === end - this.at;
    this.#state = "body";
    return true;
  }

  /** Passes a response that has no head to read, such as a DNS answer. */
  #skipOther(isSurprise: boolean): true {
    this.#exchanges.response(this.records, this.#header, undefined);
    if (isSurprise && !this.#hasNoticed && !this.stop && HOLDS_HTTP.test(this.#header)) {
      this.#hasNoticed = true;
      this.sink.notice(`the response in record ${this.records} has no status line; such responses are skipped`);
    }
    this.#searched = 0;
    this.#state = "body";
    return true;
  }

  #readWat(): boolean {
    const { bytes, at } = this;
    const end = this.#blockEnd - this.offset;
    const isLong = end - at > this.options.maxLength;
    if (!isLong && this.awaits(end + TAIL)) return false;
    this.#state = "body";
    if (isLong) {
      this.#damage(tooLong("the metadata record", this.options.maxLength));
      return true;
    }
    const isSound = this.#endsAt(end);
    const next = isSound ? -1 : findLandmark(bytes, at, end - RECORD_START.span, RECORD_START);
    const described = readWat(bytes.subarray(at, next < 0 ? end : next));
    if (described.method) this.#exchanges.request(this.#header, described.method);
    else this.#exchanges.response(this.records, this.#header, described);
    if (isSound && described.error) this.#damage(`the JSON of the metadata record ${described.error}`);
    return true;
  }

  /** Whether a block can end here. Some writers put fewer line breaks after it than the two that are due. */
  #endsAt(end: number): boolean {
    const { bytes } = this;
    if (end > bytes.length) return false;
    if (bytes[end] === CR && bytes[end + 1] === LF && bytes[end + 2] === CR && bytes[end + 3] === LF) return true;
    const next = skipLineBreaks(bytes, end, end + TAIL / 2);
    return next === bytes.length || startsRecord(bytes, next);
  }

  #falseLength(): string {
    if (this.#blockEnd === Number.POSITIVE_INFINITY) return "the WARC record has no valid Content-Length";
    const hint = this.#header.includes("\r") ? "" : ", as when line ends have been converted";
    return `the WARC record does not end where its Content-Length says${hint}; skipped to the next one`;
  }

  #skipBody(): boolean {
    const { bytes } = this;
    const end = this.#blockEnd - this.offset;
    if (end === Number.POSITIVE_INFINITY) return this.#lose(this.#falseLength());
    if (end - this.at > REACH) {
      // Too far to wait for. A record start on the way means that the length is false, unless this is an archive.
      if (this.offset + this.at === this.#bodyStart) {
        if (this.awaits(this.at + RECORD_START.span)) return false;
        this.#isTrusted ||= IS_ARCHIVE.test(bytes.toString("latin1", this.at, this.at + RECORD_START.span));
      }
      const to = Math.min(end - REACH, bytes.length - (this.stop ? 0 : RECORD_START.span));
      const found = this.#isTrusted ? -1 : findLandmark(bytes, this.at, to, RECORD_START);
      this.at = Math.max(this.at, found < 0 ? to : found);
      if (found >= 0) return this.#lose(this.#falseLength());
    }
    if (this.awaits(end + TAIL)) return false;
    if (end > bytes.length) return this.#loseRest("the WARC record is cut short, or its Content-Length is false");
    if (!this.#endsAt(end)) return this.#lose(this.#falseLength());
    this.at = end;
    this.#state = "between";
    return true;
  }
}

export const warc: Format = {
  name: "warc",
  bid(head) {
    const text = asBuffer(head).toString("latin1");
    if (/^\s*WARC\/\d+\.\d+\s/.test(text)) return 100;
    // A part of an archive starts anywhere. A dump of a response may have an archive as its body.
    const holdsRecord = /\r\n\r\nWARC\/1\.\d\r\nWARC-/.test(text);
    return holdsRecord && !/^(?:HTTP\/\d|[*>] |--\d| {2}% Total|["{])/.test(text) ? 95 : 0;
  },
  open: (sink, options) => new WarcReader(sink, options),
};
