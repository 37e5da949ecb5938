// Dumps of `curl -i`, `-D` and `-v` and of `wget -S`, and plain blocks of fields. A record is a response.

import { CR, LF } from "../../../bulk/line-splitter.ts";
import { type Format, responseRecord, tooLong } from "../../reader.ts";
import { decodeBytes, deliver, isInterim, MAX_FIELD_LINES, skipLineBreaks, toStatus } from "../http-head.ts";
import { WindowReader } from "../window.ts";
import {
  FIELD_LINE,
  findStatusLine,
  looksLikeDump,
  type Style,
  splitCurlLine,
  trimReturns,
  unescapeWget,
} from "./lines.ts";
import { COMMAND, REQUEST_LINE, Requests, WGET_REQUEST } from "./requests.ts";

/** Outside a head only the end of a line matters, so a body may be one line of any length. */
const MAX_OTHER_LINE = 16 << 10;
/** The longest body that is skipped by its Content-Length. */
const REACH = 4 << 20;
/** What is looked at after a body. */
const TAIL = 256;

const KEPT_FIELD = /^(?:link|location|content-(?:location|length|type)|:?status)$/;

interface Head {
  readonly style: Style;
  readonly indent: number;
  status: number | undefined;
  readonly links: string[];
  /** The first line of each other field that matters. */
  readonly others: Map<string, string>;
  /** The field that a fold belongs to, if the last line was kept. */
  open: string | undefined;
  length: number;
}

class HeadersReader extends WindowReader {
  readonly #requests = new Requests(this.options.base);
  #head: Head | undefined;
  /** Of the last head. */
  #style: Style | undefined;
  #endsInCrLf = false;
  /** Whether text has come since the last head that may be a body of unknown length. */
  #inBody = false;
  #inRequest = false;
  /** The body that the last head announced, until it is found or found missing. */
  #announced: { length: number; mayBeHttp: boolean } | undefined;
  /** Whether this dump shows bodies, once that is known. */
  #hasBodies: boolean | undefined;
  /** How much of the line at `at` is known to have no line feed. */
  #searched = 0;
  /** Whether the start of the line at `at` is gone. */
  #isPartial = false;
  #hasDoubted = false;

  protected step(): boolean {
    if (this.#announced) return this.#skipBody(this.#announced);
    const { bytes, at } = this;
    const { maxLength } = this.options;
    const lineFeed = bytes.indexOf(LF, at + this.#searched);
    const end = lineFeed < 0 ? bytes.length : lineFeed;
    const mayBeField = this.#head !== undefined || this.#mayStartPlain();
    const limit = mayBeField ? maxLength + 1 : MAX_OTHER_LINE;
    this.#isPartial ||= end - at > limit;
    const start = this.#isPartial ? Math.max(at, end - MAX_OTHER_LINE) : at;
    if (lineFeed < 0 && (this.stop !== "end" || (end === at && !this.#isPartial))) {
      this.at = start;
      this.#searched = end - start;
      return false;
    }
    const isPartial = this.#isPartial;
    this.at = Math.min(end + 1, bytes.length);
    this.#searched = 0;
    this.#isPartial = false;
    if (isPartial && mayBeField) {
      this.sink.damage(this.records + (this.#head ? 0 : 1), tooLong("a line", maxLength));
      if (this.#head) this.#head.open = undefined;
      return true;
    }
    const line = trimReturns(bytes.toString("latin1", start, end));
    if (!this.#head || !this.#readHeadLine(this.#head, line)) this.#readOtherLine(line, bytes[end - 1] === CR);
    return true;
  }

  protected currentRecord(): number {
    return this.records + (this.#head || this.#inBody ? 0 : 1);
  }

  protected finish(): void {
    this.#endHead();
    if (this.stop === "end" && this.records === 0 && this.offset + this.at > 0) {
      this.sink.notice("no response found in this dump; if it is another kind of file, name it with --format");
    }
    this.#requests.forget();
    this.#announced = undefined;
    this.#searched = 0;
    this.#isPartial = false;
    this.#inRequest = false;
    this.#inBody = true;
    this.#endsInCrLf = false;
  }

  #mayStartPlain(): boolean {
    return !this.#inBody && !this.#inRequest && (this.#style === undefined || this.#style === "plain");
  }

  #startHead(style: Style, status: number | undefined, indent: number): Head {
    this.records++;
    this.#style = style;
    this.#inBody = false;
    this.#inRequest = false;
    this.#head = { style, status, indent, links: [], others: new Map(), open: undefined, length: 0 };
    return this.#head;
  }

  /** False if the line is not part of this head, which has then ended. */
  #readHeadLine(head: Head, line: string): boolean {
    let text: string | undefined = line;
    if (head.style === "curl") {
      const [mark, rest] = splitCurlLine(line) ?? [];
      // Notes and a body come in between, and with `-i` each line once more.
      if (mark === undefined || mark === "*") return true;
      text = mark === "<" ? rest : undefined;
    } else if (head.style === "wget") text = line.slice(0, head.indent).trim() ? undefined : line.slice(head.indent);
    const isNext = text?.startsWith("HTTP/") && findStatusLine(text) !== undefined;
    if (text === undefined || isNext || text.trim() === "") {
      this.#endHead();
      return text !== undefined && !isNext;
    }
    this.#readField(head, text);
    return true;
  }

  #readField(head: Head, text: string): void {
    const { links, others, open } = head;
    const field = FIELD_LINE.exec(text);
    // A paste may have wrapped a line without indenting it.
    const isFold = field === null && (/^[ \t]/.test(text) || (open === "link" && /^(?:[<;,]|[\w*-]+=)/.test(text)));
    const name = isFold ? open : field?.[1].toLowerCase();
    head.open = undefined;
    if (name === undefined || !KEPT_FIELD.test(name)) return;
    if (!isFold && links.at(-1)?.trim() === "") links.pop();
    if (!isFold && (name === "link" ? links.length > MAX_FIELD_LINES : others.has(name))) return;
    const { maxLength } = this.options;
    const wasShort = head.length <= maxLength;
    head.length += text.length + 2;
    if (head.length > maxLength) {
      if (wasShort) this.sink.damage(this.records, tooLong("the rest of the head", maxLength));
      return;
    }
    const before = !isFold ? undefined : name === "link" ? links.pop() : others.get(name);
    const value = before === undefined ? text.slice(field?.[0].length) : `${before}\r\n${text}`;
    if (name === "link") links.push(value);
    else others.set(name, value);
    head.open = name;
  }

  #endHead(): void {
    const head = this.#head;
    if (!head) return;
    this.#head = undefined;
    const isEscaped = head.style === "wget" && head.indent === 2;
    const decode = (raw: string): string => decodeBytes(isEscaped ? unescapeWget(raw) : raw).trim();
    const values = head.links.map(decode).filter(Boolean);
    const others: Record<string, string | undefined> = {};
    for (const [name, raw] of head.others) others[name] = decode(raw);
    const status = head.status ?? toStatus(others[":status"] ?? others.status);
    const { url, method } = this.#requests;
    if (values.length > 0) {
      const exchange = { url, method, status, contentLocation: others["content-location"] };
      deliver(this.sink, responseRecord(this.records, values, exchange, this.options));
    }
    this.#requests.answered(status, others.location);
    const length = Number(others["content-length"]);
    const isEmpty = isInterim(status) || status === 204 || status === 304 || method === "HEAD";
    if ((head.style === "raw" || head.style === "plain") && !isEmpty && Number.isInteger(length) && length > 0) {
      const type = others["content-type"] ?? "";
      const mayBeHttp = /^(?:(?:message|application)\/http|text\/plain)/i.test(type) && others.location === undefined;
      if (length <= REACH) this.#announced = { length, mayBeHttp };
    }
  }

  /** A length holds only if the next head or the end follows: `-D` and `-I` show no body, and `--compressed` a longer. */
  #skipBody({ length, mayBeHttp }: { length: number; mayBeHttp: boolean }): boolean {
    const { bytes, at } = this;
    if (this.awaits(at + TAIL)) return false;
    const startsAsHead = this.#startsHead(at);
    if (!startsAsHead || this.#hasBodies !== false) {
      if (this.awaits(at + length + 2 * TAIL)) return false;
      const end = at + length;
      const next = skipLineBreaks(bytes, end, end + TAIL);
      const fits = end <= bytes.length && (next === bytes.length || this.#startsHead(next));
      // Heads without bodies may add up to the length by chance. They end in a blank line.
      const mayBeHeads = fits && startsAsHead && /\n\r?\n$/.test(bytes.toString("latin1", next - 3, next));
      if (fits && (!mayBeHeads || mayBeHttp || this.#hasBodies)) {
        this.at = end;
        this.#hasBodies = true;
        this.#requests.sawBody();
      }
    }
    // A redirect that was followed has no body in any dump.
    if (this.at === at && startsAsHead && this.#requests.url === undefined) this.#hasBodies ??= false;
    this.#announced = undefined;
    return true;
  }

  #startsHead(at: number): boolean {
    const [line] = this.bytes.toString("latin1", at, at + TAIL).split(/\r*\n/, 1);
    if (this.#style === "plain" && FIELD_LINE.test(line)) return true;
    return /^(?:HTTP\/\d(?:\.\d)? +\d{3}|[A-Z]{3,9} [/h]\S*(?: HTTP\/|$))/.test(line) || COMMAND.test(line);
  }

  /** A page may quote a response, but seldom with the line ends and the style of the dump around it. */
  #isQuoted(style: Style, endsInCrLf: boolean): boolean {
    if (!this.#inBody || this.#style === undefined || this.#style === "plain") return false;
    return style !== this.#style || (this.#endsInCrLf && !endsInCrLf);
  }

  #readOtherLine(line: string, endsInCrLf: boolean): void {
    if (line === "") {
      this.#inRequest = false;
      return;
    }
    // A body may end in anything, also in what looks like an indent. Then the line end tells.
    const mayBeGlued = this.#style === "raw" && this.#endsInCrLf && endsInCrLf;
    const found = findStatusLine(mayBeGlued ? line.slice(Math.max(line.lastIndexOf("HTTP/"), 0)) : line);
    // With `-v -i`, curl shows each head twice.
    const isEcho = found?.style === "raw" && this.#style === "curl";
    if (found && !isEcho && !this.#isQuoted(found.style, endsInCrLf)) {
      this.#startHead(found.style, found.status, found.indent);
      this.#endsInCrLf = endsInCrLf;
    } else if (this.#readRequestLine(line, endsInCrLf)) return;
    else if (this.#mayStartPlain() && FIELD_LINE.test(line)) {
      this.#readHeadLine(this.#startHead("plain", undefined, 0), line);
    } else if (this.#style !== undefined) {
      if (!this.#inBody && this.#style === "raw") this.#requests.sawBody();
      this.#inBody = true;
      if (this.#hasDoubted || this.#style === "curl" || !/^(?:< | +)?link: *</i.test(line)) return;
      this.#hasDoubted = true;
      this.sink.notice(
        `a line after response ${this.records} looks like a Link field, but is in a body and was skipped`,
      );
    }
  }

  /** Whether the line tells of a request. */
  #readRequestLine(line: string, endsInCrLf: boolean): boolean {
    const requests = this.#requests;
    // After a body with no last newline, curl's mark is not at the start.
    const glued = this.#style === "curl" ? /(>) ([A-Z]+ \S+ HTTP\/[\d.]+)$/.exec(line.slice(-4096)) : null;
    const [mark, text = line] = splitCurlLine(line) ?? glued?.slice(1) ?? [];
    const style = mark ? "curl" : "raw";
    if (WGET_REQUEST.test(line)) {
      if (this.#endsInCrLf && this.#style === "raw" && this.#inBody) return false;
      requests.named(WGET_REQUEST.exec(line)?.[1] ?? "");
      this.#style = "wget";
    } else if (mark === "*") {
      requests.note(text);
      return this.#style !== "raw";
    } else if (mark === "<") {
      // What `grep` leaves of a verbose dump.
      if (this.#style !== undefined || !FIELD_LINE.test(text)) return false;
      this.#readHeadLine(this.#startHead("curl", undefined, 0), line);
    } else if (this.#isQuoted(COMMAND.test(line) ? (this.#style ?? style) : style, endsInCrLf)) return false;
    else if (COMMAND.test(line)) {
      requests.command(line);
      this.#style = undefined;
    } else {
      const request = REQUEST_LINE.exec(text);
      if (request) requests.start(request);
      else if (this.#inRequest) requests.field(text);
      else return false;
      this.#inRequest = text !== "";
      // What follows may be the request's body, and is no block of fields.
      if (request) this.#style = style;
    }
    this.#inBody = false;
    return true;
  }
}

export const headers: Format = {
  name: "headers",
  bid: (head) => (looksLikeDump(head) ? 80 : 0),
  open: (sink, options) => new HeadersReader(sink, options),
};
