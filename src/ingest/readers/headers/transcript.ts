// Reads the lines that one program printed: requests, response heads, and the bodies and notes between them.

import { decodeBytes } from "../../bytes.ts";
import { deliver, MAX_FIELD_LINES, type ReaderOptions, type Recorder, tooLong } from "../../reader.ts";
import { addHeader, type Draft, isInterimStatus } from "../../record/exchange.ts";
import { parseTime } from "../../time.ts";
import { HEAD_FRAME, mayBePage, toStatus, wantedHeader } from "../http-head.ts";
import type { Bodies } from "./bodies.ts";
import { FIELD_LINE, findStatusLine, type Style, splitCurlLine, USUAL_FIELD, unescapeWget } from "./lines.ts";
import { COMMAND, CONNECTION, REQUEST_LINE, Requests, WGET_REQUEST } from "./requests.ts";

const KEPT_FIELD = /^(?:link|location|content-(?:length|type)|:?status|date)$/;
const KEPT_LINE = /\n((?:link|location|content-(?:length|type)|date): [ -~]*)/gi;
/** The same without a date, and without a length, which alone makes the type matter. */
const LINK_OR_LOCATION = /\n((?:link|location): [ -~]*)/gi;
const SIZED = /\ncontent-length:/i;
/** What gives a head a row, or bears on what follows it. */
const TELLING_LINE = /\n(?:link|location|content-length):/i;
/** Status and request lines, commands, the lines of wget and the notes of curl all match. Most lines of a body do not. */
const MAY_END_BODY = /HTTP\/|^--|^\[\d|(?:curl|wget) |\*(?: |$)/;
const GLUED_REQUEST = /(>) ([A-Z]+ \S+ HTTP\/[\d.]+)$/;
const ISO_TIME = /\d{4}-\d\d-\d\dT\S+/;
/** Bounds on the lines that are kept to recognize their echo. */
const [MAX_ECHOES, MAX_ECHO_LENGTH] = [256, 16 << 10];

/** What the transcripts of one file share. */
export interface Dump {
  readonly recorder: Recorder;
  readonly options: ReaderOptions;
  /** Set if the job needs pages. */
  readonly bodies: Bodies | undefined;
  /** The length of all open heads. */
  heldLength: number;
  nextRecord(): number;
}

/** A body that a head announced. */
export interface Body {
  readonly length: number;
  readonly mayBeHttp: boolean;
}

interface Head {
  readonly number: number;
  readonly style: Style;
  readonly indent: number;
  readonly status: number | undefined;
  readonly prefix: string;
  readonly links: string[];
  /** The first line of each other field that matters. */
  readonly others: Map<string, string>;
  /** The lines of the headers that the job asks for. */
  readonly asked: [name: string, value: string][];
  /** Whether the last line is the last of those. */
  isAskedOpen: boolean;
  /** The field that a fold belongs to, if the last line was kept. */
  open: string | undefined;
  length: number;
  /** Of all its lines, kept or not. */
  size: number;
  /** How many folds were added since a value was last copied. */
  folds: number;
  /** False for a block of fields that may be any other text. */
  isHttp: boolean;
  hasLostLine: boolean;
}

/** A string that grows by `+` keeps 80 bytes for each step, so it is copied whenever those outweigh its text. */
function withFold(head: Head, value: string, fold: string): string {
  if (++head.folds * 80 < value.length) return `${value}\r\n${fold}`;
  head.folds = 0;
  return [value, fold].join("\r\n");
}

export class Transcript {
  readonly requests: Requests;
  /** Of the last head or request. */
  style: Style | undefined;
  /** Set at the end of a head, for the caller to skip and unset. */
  body: Body | undefined;
  /** Whether text has come since the last head that may be a body of unknown length. */
  isInBody = false;
  readonly #dump: Dump;
  /** A collector's log holds much else, and keeps neither line ends nor lengths. */
  readonly #isCollected: boolean;
  /** `curl -v -i` and `wget -d -S` show each head twice. These are recent Link lines of the first showing. */
  readonly #echoes = new Set<string>();
  #head: Head | undefined;
  #endsInCrLf = false;
  #isInRequest = false;
  #prefix = "";

  constructor(dump: Dump, isCollected: boolean) {
    this.#dump = dump;
    this.#isCollected = isCollected;
    this.requests = new Requests(dump.options, dump.recorder.needs);
  }

  get isInHead(): boolean {
    return this.#head !== undefined;
  }

  get takesField(): boolean {
    return this.isInHead || this.#mayStartPlain();
  }

  /** Once a bare response was seen, what looks like a collector's prefix is part of a body. */
  get mayHavePrefix(): boolean {
    return this.style === undefined || this.style === "plain";
  }

  /** False if the line was skipped without being understood. */
  read(line: string, endsInCrLf: boolean, prefix: string): boolean {
    this.#prefix = prefix;
    const head = this.#head;
    const isBody = this.isInBody && !MAY_END_BODY.test(line);
    const isKnown =
      !isBody && ((head && this.#readHeadLine(head, line)) ?? this.#readOtherLine(line.trimEnd(), endsInCrLf));
    return isKnown || (this.#echoes.size > 0 && this.#isEcho(line.trim()));
  }

  /** Whether `readPlainHead` may be tried. */
  get awaitsPlainHead(): boolean {
    const { needs } = this.#dump.recorder;
    const needsAllLines = needs.pages || needs.headSize || needs.headers.length > 0;
    return this.style === "raw" && !this.#head && !this.isInBody && !needsAllLines;
  }

  /** Reads a head that matches `PLAIN_HEAD` as `read` would, but looks only at the lines that matter. */
  readPlainHead(text: string): void {
    const digits = text[6] === "." ? 9 : 7;
    const status =
      text.charCodeAt(digits) * 100 + text.charCodeAt(digits + 1) * 10 + text.charCodeAt(digits + 2) - 0x30 * 111;
    const { needs } = this.#dump.recorder;
    this.#endsInCrLf = text[text.indexOf("\n") - 1] === "\r";
    this.#prefix = "";
    if (needs.everyResponse || TELLING_LINE.test(text)) {
      const head = this.#startHead("raw", status, 0);
      const kept = needs.time || SIZED.test(text) ? KEPT_LINE : LINK_OR_LOCATION;
      for (let line = kept.exec(text); line; line = kept.exec(text)) this.#readField(head, line[1]);
      this.#endHead();
    } else {
      this.#dump.nextRecord();
      this.#isInRequest = false;
      this.requests.answered(status, undefined);
    }
  }

  loseLine(): void {
    if (this.#head) Object.assign(this.#head, { open: undefined, hasLostLine: true });
  }

  /** At the end of the input, or else at a gap. */
  stop(isEnd: boolean): void {
    if (!isEnd) this.loseLine();
    this.#endHead();
    this.requests.forget();
    this.body = undefined;
    this.isInBody = true;
    this.#isInRequest = false;
    this.#endsInCrLf = false;
  }

  /** Only the second showing of wget has escapes. */
  #isEcho(line: string): boolean {
    return this.#echoes.has(line) || this.#echoes.has(unescapeWget(line));
  }

  #mayStartPlain(): boolean {
    return !this.#isCollected && !this.isInBody && !this.#isInRequest && this.mayHavePrefix;
  }

  #startHead(style: Style, status: number | undefined, indent: number): Head {
    this.#dump.bodies?.end();
    this.style = style;
    this.isInBody = false;
    this.#isInRequest = false;
    if (this.#echoes.size >= MAX_ECHOES) this.#echoes.clear();
    this.#head = {
      number: this.#dump.nextRecord(),
      style,
      status,
      indent,
      prefix: this.#prefix,
      links: [],
      others: new Map(),
      asked: [],
      isAskedOpen: false,
      open: undefined,
      length: 0,
      size: HEAD_FRAME,
      folds: 0,
      isHttp: style !== "plain",
      hasLostLine: false,
    };
    return this.#head;
  }

  /** Like `read`, but `undefined` if the line is not part of this head, which has then ended. */
  #readHeadLine(head: Head, line: string): boolean | undefined {
    let text: string | undefined = line;
    if (head.style === "curl") {
      const [mark, rest] = splitCurlLine(line) ?? [];
      // Notes and a body come in between, and with `-i` each line once more.
      if (mark === undefined || mark === "*") return mark === "*";
      text = mark === "<" ? rest : undefined;
    } else if (head.style === "wget") text = line.slice(0, head.indent).trim() ? undefined : line.slice(head.indent);
    else if (!head.isHttp && (splitCurlLine(line) || WGET_REQUEST.test(line) || COMMAND.test(line))) text = undefined;
    const isNext = text?.startsWith("HTTP/") && findStatusLine(text) !== undefined;
    if (text !== undefined && !isNext && text.trim() !== "") return this.#readField(head, text);
    this.#endHead();
    return text === undefined || isNext ? undefined : true;
  }

  /** False if the line is neither a field nor a fold. */
  #readField(head: Head, text: string): boolean {
    const { links, others, open } = head;
    const field = FIELD_LINE.exec(text);
    // A paste may have wrapped a line without indenting it.
    const isFold = field === null && (/^[ \t]/.test(text) || (open === "link" && /^(?:[<;,]|[\w*-]+=)/.test(text)));
    const name = isFold ? open : field?.[1].toLowerCase();
    head.open = undefined;
    if (isFold || field) head.size += text.length + 2;
    head.isHttp ||= USUAL_FIELD.test(text);
    this.#keepAsked(head, text, field, isFold);
    if (name === undefined || !KEPT_FIELD.test(name)) return isFold || field !== null;
    if (!isFold && links.at(-1)?.trim() === "") links.pop();
    if (!isFold && (name === "link" ? links.length > MAX_FIELD_LINES : others.has(name))) return true;
    if (!this.#hold(head, text.length + 2)) return true;
    const before = !isFold ? undefined : name === "link" ? links.pop() : others.get(name);
    const value = before === undefined ? text.slice(field?.[0].length) : withFold(head, before, text);
    if (name === "link") links.push(value);
    else others.set(name, value);
    head.open = name;
    const mayEcho = name === "link" && (head.style === "curl" || head.style === "wget -d");
    if (mayEcho && text.length <= MAX_ECHO_LENGTH) this.#echoes.add(text.trim());
    return true;
  }

  #keepAsked(head: Head, text: string, field: RegExpExecArray | null, isFold: boolean): void {
    const name = field && wantedHeader(this.#dump.recorder.needs, "response", field[1]);
    const goesOn = isFold && head.isAskedOpen;
    head.isAskedOpen =
      (goesOn || Boolean(name)) && head.asked.length < MAX_FIELD_LINES && this.#hold(head, text.length + 2);
    if (!head.isAskedOpen) return;
    if (name) head.asked.push([name, text.slice(field[0].length)]);
    else head.asked[head.asked.length - 1][1] += ` ${text.trim()}`;
  }

  /** Whether the head may grow by this much. Once it may not, it never may. */
  #hold(head: Head, length: number): boolean {
    const dump = this.#dump;
    const { maxLength } = dump.options;
    if (head.length > maxLength) return false;
    if (dump.heldLength + length <= maxLength) {
      dump.heldLength += length;
      head.length += length;
      return true;
    }
    dump.recorder.damage(head.number, tooLong("the rest of the head", maxLength));
    dump.heldLength -= head.length;
    head.length = Number.POSITIVE_INFINITY;
    head.hasLostLine = true;
    return false;
  }

  #endHead(): void {
    const head = this.#head;
    if (!head) return;
    const { recorder, bodies } = this.#dump;
    const { requests } = this;
    this.#head = undefined;
    if (Number.isFinite(head.length)) this.#dump.heldLength -= head.length;
    const isEscaped = head.style === "wget" && head.indent === 2;
    const decode = (raw: string): string => decodeBytes(isEscaped ? unescapeWget(raw) : raw).trim();
    const field = (name: string): string | undefined => {
      const raw = head.others.get(name);
      return raw === undefined ? undefined : decode(raw);
    };
    const values = head.links.map(decode).filter(Boolean);
    const status = head.status ?? toStatus(field(":status") ?? field("status"));
    const { url, method } = requests;
    const length = Number(field("content-length"));
    if (values.length > 0 || (head.isHttp && !head.hasLostLine)) {
      const time = recorder.needs.time
        ? (parseTime(field("date")) ?? parseTime(ISO_TIME.exec(head.prefix)?.[0] ?? requests.time))
        : undefined;
      const draft: Draft = { url, method, status, time, headers: requests.headers && new Map(requests.headers) };
      for (const [name, raw] of head.asked) addHeader(draft, name, decode(raw));
      if (recorder.needs.headSize) draft.headSize = head.size;
      const { number, style } = head;
      if (bodies && !this.#isCollected && method !== "HEAD" && mayBePage(draft))
        bodies.begin({ number, style, values, draft, length });
      else deliver(recorder, "message", number, values, draft);
    }
    const location = field("location");
    requests.answered(status, location);
    const isEmpty = isInterimStatus(status) || status === 204 || status === 304 || method === "HEAD";
    if ((head.style === "raw" || head.style === "plain") && !isEmpty && Number.isInteger(length) && length > 0) {
      const isHttpType = /^(?:(?:message|application)\/http|text\/plain)/i.test(field("content-type") ?? "");
      this.body = { length, mayBeHttp: isHttpType && location === undefined };
    }
  }

  /** A page may quote a response, but seldom with the line ends and the style of the dump around it. */
  #isQuoted(style: Style, endsInCrLf: boolean): boolean {
    if (!this.isInBody || this.#isCollected || this.mayHavePrefix) return false;
    return style !== this.style || (this.#endsInCrLf && !endsInCrLf);
  }

  #readOtherLine(line: string, endsInCrLf: boolean): boolean {
    if (line === "") {
      this.#isInRequest = false;
      return true;
    }
    // A body may end in anything, also in what looks like an indent. Then the line end tells.
    const mayBeGlued = this.style === "raw" && this.#endsInCrLf && endsInCrLf;
    const found = findStatusLine(mayBeGlued ? line.slice(Math.max(line.lastIndexOf("HTTP/"), 0)) : line);
    const style = found?.style === "raw" && this.style === "wget -d" ? this.style : found?.style;
    const isEcho = style === "raw" ? this.style === "curl" : style === "wget" && this.style === "wget -d";
    if (found && style && !isEcho && !this.#isQuoted(style, endsInCrLf)) {
      this.#startHead(style, found.status, found.indent);
      this.#endsInCrLf = endsInCrLf;
      return true;
    }
    if (this.#readRequestLine(line, endsInCrLf)) return true;
    const connection = CONNECTION.exec(line);
    if (connection) this.requests.connected(connection);
    if (this.#mayStartPlain() && FIELD_LINE.test(line))
      return this.#readField(this.#startHead("plain", undefined, 0), line);
    if (this.style !== undefined) {
      if (!this.isInBody && this.style === "raw") this.requests.sawBody();
      this.isInBody = true;
    }
    return false;
  }

  /** Whether the line tells of a request. */
  #readRequestLine(line: string, endsInCrLf: boolean): boolean {
    const { requests } = this;
    // After a body with no last newline, curl's mark is not at the start.
    const [mark, text = line] =
      splitCurlLine(line) ??
      (this.style === "curl" ? GLUED_REQUEST.exec(line.slice(-4096))?.slice(1) : undefined) ??
      [];
    const style = mark ? "curl" : this.style === "wget -d" ? this.style : "raw";
    const named = mark ? null : WGET_REQUEST.exec(line);
    const isCommand = !mark && COMMAND.test(line);
    if (named || line === "---request begin---" || line === "---response begin---") {
      if (this.#endsInCrLf && this.style === "raw" && this.isInBody && !this.#isCollected) return false;
      if (named) requests.named(named);
      this.style = named ? "wget" : "wget -d";
    } else if (mark === "*") {
      requests.note(text);
      return this.style !== "raw";
    } else if (mark === "<") {
      // What `grep` leaves of a verbose dump.
      if (this.style !== undefined || !FIELD_LINE.test(text)) return false;
      this.#readField(this.#startHead("curl", undefined, 0), text);
    } else if (this.#isQuoted(isCommand ? (this.style ?? style) : style, endsInCrLf)) return false;
    else if (isCommand) {
      requests.command(line);
      this.style = undefined;
    } else {
      const request = REQUEST_LINE.exec(text);
      if (request) requests.start(request);
      else if (this.#isInRequest) requests.field(text);
      else return false;
      this.#isInRequest = text !== "";
      // What follows may be the request's body, and is no block of fields.
      if (request) this.style = style;
    }
    this.isInBody = false;
    return true;
  }
}
