// Web archives: the HTTP heads in WARC (ISO 28500) and in its forerunner ARC, and those that a WAT describes.

import { MAX_BODY } from "../../../html/page.ts";
import { CR, LF, latin1, startsWith } from "../../bytes.ts";
import { type Format, type ReaderOptions, type Recorder, tooLong } from "../../reader.ts";
import { CONTENT_TYPE, type Draft, isInterimStatus } from "../../record/exchange.ts";
import { headersOf } from "../../record/needs.ts";
import { BLANK_LINE, headerReader, headersReader, type Message, mayBePage, skipLineBreaks } from "../http-head.ts";
import { findLandmark, WindowReader } from "../window.ts";
import { Exchanges } from "./exchanges.ts";
import {
  ARC,
  ARC_SPAN,
  type BlockKind,
  contentLength,
  isArc,
  type RecordSyntax,
  START_LENGTH,
  startsArcHeader,
  WARC,
} from "./syntax.ts";
import { readWat } from "./wat.ts";

/** This much of a block is kept until its end is seen, to go back to if its length proves false. */
const REACH = 4 << 20;
/** What is looked at after a block. */
const TAIL = 16;
/** Enough for most WARC headers together with their HTTP head. */
const ONE_LOOK = 2048;

const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];
const GET = [0x47, 0x45, 0x54, 0x20];
const STATUS_LINE = /^\s{0,8}(?:HTTP\/[\d.]+|ICY)[ \t]+(\d{3})?/i;
const HOLDS_HTTP = /\ncontent-type[ \t]*:\s*application\/http/i;
/** Perhaps after the size of a chunk. */
const IS_ARCHIVE = /^(?:[\da-f]+\r\n)?(?:WARC\/|filedesc:)/i;
const IS_TRUNCATED = /\nwarc-truncated[ \t]*:/i;
const IS_REVISIT = /\nwarc-type[ \t]*:\s*revisit/i;
const linkLines = headerReader("link");

class WarcReader extends WindowReader {
  readonly #syntax: RecordSyntax;
  readonly #exchanges: Exchanges;
  readonly #addResponseHeaders = headersReader(this.recorder.needs, "response");
  readonly #addRequestHeaders =
    headersOf(this.recorder.needs, "request").length > 0 ? headersReader(this.recorder.needs, "request") : undefined;
  #state: "between" | "lost" | "header" | "page" | BlockKind = "between";
  /** The response whose page is due. */
  #pageOf: Message | undefined;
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
  /** Whether the last record runs into the gap at hand. */
  #isCut = false;

  constructor(recorder: Recorder, options: ReaderOptions, syntax: RecordSyntax) {
    super(recorder, options);
    this.#syntax = syntax;
    this.#exchanges = new Exchanges(recorder, options, syntax);
  }

  protected step(): boolean {
    switch (this.#state) {
      case "between":
        return this.#readBetween();
      case "lost":
        if (!this.seek(this.#syntax.landmark)) return false;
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
      case "page":
        return this.#readPage();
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
    this.recorder.damage(this.records, cause);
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
      else if (startsWith(bytes, BYTE_ORDER_MARK, this.at)) this.at += 3;
      else break;
    }
    if (this.at === bytes.length || this.awaits(this.at + START_LENGTH)) return false;
    this.records++;
    this.#state = "header";
    if (this.#syntax.startsRecord(bytes, this.at)) return true;
    return this.#lose(
      `no ${this.#syntax.name} record starts at byte ${this.offset + this.at}; skipped to the next one`,
    );
  }

  /** The text from `at` through the first `ending`, if there is one before `limit`. */
  #head(limit: number, ending = BLANK_LINE): string | undefined {
    const end = Math.min(limit, this.bytes.length);
    // The last two bytes are looked at again, as they may begin the blank line.
    for (let from = Math.max(this.at, this.#searched - this.offset - 2); from < end; ) {
      let textAt = this.#textStart - this.offset;
      if (from < textAt || from + 2 >= textAt + this.#text.length) {
        textAt = from;
        this.#textStart = this.offset + from;
        this.#text = latin1(this.bytes, from, from + ONE_LOOK);
      }
      const textEnd = textAt + this.#text.length;
      ending.lastIndex = from - textAt;
      if (ending.test(this.#text)) {
        const headEnd = textAt + ending.lastIndex;
        if (headEnd > end) break;
        this.#searched = 0;
        if (this.at < textAt) return latin1(this.bytes, this.at, headEnd);
        return this.#text.slice(this.at - textAt, headEnd - textAt);
      }
      if (textEnd >= end) break;
      from = textEnd - 2;
    }
    this.#searched = Math.max(this.#searched, this.offset + end);
    return undefined;
  }

  #readHeader(): boolean {
    const syntax = this.#syntax;
    const { name } = syntax;
    const limit = this.at + this.options.maxLength;
    const header = this.#head(limit, syntax.headerEnd);
    if (header === undefined) {
      if (this.awaits(limit)) return false;
      this.at = Math.min(limit, this.bytes.length);
      if (this.at < limit) return this.#loseRest(`the ${name} header is cut short`);
      return this.#lose(tooLong(`the ${name} header`, this.options.maxLength));
    }
    const glued = syntax.findGlued(header);
    this.at += glued < 0 ? header.length : glued;
    if (glued >= 0) return this.#lose(`the ${name} header is cut short`);
    const kind = syntax.kindOf(header);
    this.#header = header;
    this.#bodyStart = this.offset + this.at;
    // Without a length, the head can still be read, and the next record be looked for.
    this.#blockEnd = this.#bodyStart + (syntax.lengthOf(header) ?? Number.POSITIVE_INFINITY);
    this.#isTrusted = false;
    this.#state = kind ?? "body";
    if (kind === undefined) this.#damage("the WARC record has no WARC-Type, and was skipped");
    return true;
  }

  #readRequest(): boolean {
    const { bytes, at } = this;
    if (this.awaits(at + TAIL)) return false;
    const isGet = startsWith(bytes, GET, at);
    const method = isGet ? "GET" : /^[A-Z-]+(?= )/.exec(latin1(bytes, at, at + TAIL))?.[0];
    const request: Draft = {};
    if (method && this.#addRequestHeaders) {
      const end = Math.min(this.#blockEnd - this.offset, at + this.options.maxLength);
      const head = this.#head(end);
      if (head === undefined && this.awaits(end)) return false;
      this.#addRequestHeaders(head ?? latin1(bytes, at, end), request);
      this.#searched = 0;
    }
    if (method) this.#exchanges.request(this.#header, method, request.headers);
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
    const start = STATUS_LINE.exec(head?.slice(0, 2 * TAIL) ?? latin1(bytes, at, at + 2 * TAIL));
    if (!start) return this.#skipOther(end > at && this.offset + at === this.#bodyStart);
    if (head === undefined && end <= limit) {
      if (this.#awaitsTail(end)) return false;
      // A revisit record may hold a head without its blank line. Otherwise, the length is too short.
      if (this.#endsAt(end)) head = latin1(bytes, at, end);
    }
    head ??= this.#head(limit);
    if (head === undefined && this.awaits(limit)) return false;
    if (head === undefined && limit <= bytes.length) {
      this.#damage(tooLong("the HTTP head", this.options.maxLength));
      return this.#skipOther(false);
    }
    const isCut = head === undefined;
    head ??= latin1(bytes, at);
    const glued = this.#syntax.findGlued(head);
    // Half a line would give half a target.
    const whole = isCut || glued >= 0 ? head.lastIndexOf("\n", glued < 0 ? head.length : glued - 1) + 1 : head.length;
    const status = start[1] === undefined ? undefined : Number(start[1]);
    const { needs } = this.recorder;
    const needsEmpty = Boolean(needs.everyResponse || needs.pages) && !isCut && glued < 0;
    const message = this.#readHead(head.slice(0, whole), status, needsEmpty);
    const isPage = needs.pages && needsEmpty && message && at + head.length <= end && this.#holdsPage(message, head);
    this.#pageOf = isPage ? message : undefined;
    if (!isPage) this.#exchanges.response(this.records, this.#header, message);
    this.at += glued < 0 ? head.length : glued;
    this.#searched = 0;
    if (glued >= 0) return this.#lose("the HTTP head is cut short");
    if (this.at > end) return this.#lose(this.#falseLength());
    if (isInterimStatus(status)) return true;
    this.#bodyStart = this.offset + this.at;
    this.#isTrusted = end - this.at > REACH && contentLength(head) === end - this.at;
    this.#state = isPage ? "page" : "body";
    return true;
  }

  /** A record without a body, as of a HEAD or a revisit, tells nothing of the page, unless that was empty. */
  #holdsPage(message: Message, head: string): boolean {
    const hasBody = this.offset + this.at + head.length < this.#blockEnd;
    return mayBePage(message) && (hasBody || contentLength(head) === 0) && !IS_REVISIT.test(this.#header);
  }

  #readPage(): boolean {
    const { bytes, at, recorder } = this;
    const message = this.#pageOf as Message;
    const end = this.#blockEnd - this.offset;
    if (recorder.readPage) {
      const wanted = Math.min(end, at + MAX_BODY + 1);
      if (this.awaits(wanted)) return false;
      const isCut = wanted < end || wanted > bytes.length || IS_TRUNCATED.test(this.#header);
      message.page = recorder.readPage(this.records, message, bytes.subarray(at, wanted), isCut);
    } else if (end > at && message.headers?.has(CONTENT_TYPE)) recorder.passOverPage?.();
    this.#exchanges.response(this.records, this.#header, message);
    this.#state = "body";
    return true;
  }

  #readHead(head: string, status: number | undefined, needsEmpty: boolean): Message | undefined {
    const values = linkLines(head);
    if (values.length === 0 && !needsEmpty) return undefined;
    const message = {
      values,
      status,
      headSize: head.length,
      url: undefined,
      method: undefined,
      time: undefined,
      headers: undefined,
    };
    this.#addResponseHeaders(head, message);
    return message;
  }

  /** Passes a response that has no head to read, such as a DNS answer. */
  #skipOther(isSurprise: boolean): true {
    this.#exchanges.response(this.records, this.#header, undefined);
    if (isSurprise && !this.stop && HOLDS_HTTP.test(this.#header)) {
      this.recorder.notice("a response has no status line; such responses are skipped", this.records);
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
    const next = isSound ? -1 : findLandmark(bytes, at, end - WARC.landmark.span, WARC.landmark);
    const described = readWat(bytes.subarray(at, next < 0 ? end : next), this.recorder);
    const isResponse = described.values.length > 0 || (described.status !== undefined && !described.error);
    if (described.method) this.#exchanges.request(this.#header, described.method, described.headers);
    else this.#exchanges.response(this.records, this.#header, isResponse ? described : undefined);
    if (isSound && described.error) this.#damage(`the JSON of the metadata record ${described.error}`);
    return true;
  }

  #awaitsTail(end: number): boolean {
    return this.awaits(end + TAIL + (this.#syntax === ARC ? ARC_SPAN : 0));
  }

  /** Whether a block can end here. Some writers put fewer line breaks after it than the two that are due. */
  #endsAt(end: number): boolean {
    const { bytes } = this;
    if (end > bytes.length) return false;
    if (bytes[end] === CR && bytes[end + 1] === LF && bytes[end + 2] === CR && bytes[end + 3] === LF) return true;
    const next = skipLineBreaks(bytes, end, end + TAIL / 2);
    // An ARC record starts with a URL, which proves little in the middle of a line. A whole header does.
    const mayStart =
      this.#syntax !== ARC || next === this.at || bytes[next - 1] === LF || startsArcHeader(bytes, this.at, next);
    return next === bytes.length || (mayStart && this.#syntax.startsRecord(bytes, next));
  }

  #falseLength(): string {
    const { name, lengthName, lineEnd } = this.#syntax;
    if (this.#blockEnd === Number.POSITIVE_INFINITY) return `the ${name} record has no valid ${lengthName}`;
    const hint = /\r?\n/.exec(this.#header)?.[0] === lineEnd ? "" : ", as when line ends have been converted";
    return `the ${name} record does not end where its ${lengthName} says${hint}; skipped to the next one`;
  }

  #skipBody(): boolean {
    const { bytes } = this;
    const { name, landmark, lengthName } = this.#syntax;
    const end = this.#blockEnd - this.offset;
    if (end === Number.POSITIVE_INFINITY) return this.#lose(this.#falseLength());
    if (end - this.at > REACH) {
      // Too long to keep. A record start on the way means that the length is false, unless this is an archive.
      if (this.offset + this.at === this.#bodyStart) {
        if (this.awaits(this.at + landmark.span)) return false;
        this.#isTrusted ||= IS_ARCHIVE.test(latin1(bytes, this.at, this.at + landmark.span));
      }
      const to = Math.min(end - REACH, bytes.length - (this.stop ? 0 : landmark.span));
      const found = this.#isTrusted ? -1 : findLandmark(bytes, this.at, to, landmark);
      this.at = Math.max(this.at, found < 0 ? to : found);
      if (found >= 0) return this.#lose(this.#falseLength());
    }
    if (this.#awaitsTail(end)) return false;
    if (end > bytes.length) return this.#loseRest(`the ${name} record is cut short, or its ${lengthName} is false`);
    if (!this.#endsAt(end)) return this.#lose(this.#falseLength());
    this.at = end;
    this.#state = "between";
    return true;
  }
}

export const warc: Format = {
  name: "warc",
  hasBodies: true,
  bid(head) {
    const text = latin1(head);
    if (/^\s*WARC\/\d+\.\d+\s/.test(text) || isArc(head)) return 100;
    // A part of an archive starts anywhere. A dump of a response may have an archive as its body.
    const holdsRecord = /\r\n\r\nWARC\/1\.\d\r\nWARC-/.test(text);
    return holdsRecord && !/^(?:HTTP\/\d|[*>] |--\d| {2}% Total|["{])/.test(text) ? 95 : 0;
  },
  open: (recorder, options, head) => new WarcReader(recorder, options, head && isArc(head) ? ARC : WARC),
};
