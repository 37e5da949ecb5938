// Judges one line by itself: a Link value, a text log's line, JSON, or any of these inside another.
// It defines the answer. assembly/scanner/index.ts takes the same steps for the lines that it can vouch for.

import { holdsNoValue } from "../../../bulk/line-splitter.ts";
import { decodeBytes, encodeBytes } from "../../bytes.ts";
import { deliver, logRecord, type ReaderOptions, type RecordSink, type Response } from "../../reader.ts";
import type { Layout, LineRules } from "../../scanner/layout.ts";
import * as is from "../../scanner/memory.ts";
import { requestOf, type Slots } from "../../slots.ts";
import { parseTime } from "../../time.ts";
import { criEnd } from "../../wrappers/partial-lines.ts";
import { prefixEnds, withoutColours } from "../../wrappers/prefixes.ts";
import { addFieldLines, fieldNamed, toStatus } from "../http-head.ts";
import { Columns } from "./columns.ts";
import { escapesOf, unescapeField } from "./escapes.ts";
import { type KeyMeanings, keyMeanings } from "./json-keys.ts";
import { isObject, JsonRecord, type Place, TOP } from "./json-record.ts";
import { jsonStart, parseJsonLine } from "./json-text.ts";
import { LogFormat } from "./log-format.ts";
import {
  ACCESS_LINE,
  ERROR_LEVEL,
  holdsValue,
  isQuietJson,
  isQuietText,
  JSON_LINK_SIGN,
  LINK_SIGN,
  priorityEnd,
  startsValue,
} from "./signs.ts";
import { readTextLine, type TextRecord } from "./text-line.ts";
import { FIELDS_DIRECTIVE, W3cFields } from "./w3c.ts";

export type Expected = LineRules["expected"];

/** What a wrapper tells of the line inside it. */
export interface Outer {
  depth: number;
  time?: number | undefined;
  /** The request, which only a raw head takes over: around a log's line, a host or a path is the collector's. */
  response?: Response | undefined;
  /** Whether a bare value would be an application's text, and no record. */
  refusesValues?: boolean;
}

const MAX_WRAPPERS = 4;
const UNWRAPPED: Outer = { depth: 0 };

const COMPRESSED: readonly [name: string, signature: string][] = [
  ["gzip", "\x1f\x8b\x08"],
  ["zstd", "\x28\xb5\x2f\xfd"],
  ["xz", "\xfd7zXZ\0"],
  ["bzip2", "1AY&SY"],
  ["zip", "PK\x03\x04"],
];
const WIDE_TEXT = /(?:[\t-~]\0{1,3}){4}|^(?:\xff\xfe|\xfe\xff)/;
/** The start of a record in the common log format. */
const NEXT_RECORD =
  /(?:\d{1,3}\.\d{1,3}\.\d{1,3}\.\d{1,3})? [^ "]{1,64} [^ "]{1,64} \[\d\d\/\w{3}\/\d{4}:[\d:]{8} [+-]\d{4}\] "[A-Z]+ /g;
/** A JSON record whose start is lost. */
const END_OF_JSON = /^[^ ]*":/;
const HEAD = /^HTTP\/[\d.]+ \d{3}|(?:^|\n)link:/i;
const linkLines = fieldNamed("link");
const dateLines = fieldNamed("date");

const CLIENT_TEXT =
  "text like a Link value stands in a field such as the user agent, and was not read; if it is the Link field, say so with --log-format";
const UNPLACED =
  "text like a Link value stands where no Link field was expected, and was not read; if it is the field, give the server's format string with --log-format";

const looksWrapped = (text: string): boolean =>
  !startsValue(text) && (ACCESS_LINE.test(text) || jsonStart(text) >= 0 || HEAD.test(text));

export class LineParser implements LineRules {
  /** The number of the line at hand. */
  number = 0;
  onLayout: ((layout: Layout | undefined) => void) | undefined;
  readonly meaningOf: KeyMeanings;
  readonly format: LogFormat | undefined;
  readonly parsesAll: boolean;
  readonly expected: Expected;
  readonly #sink: RecordSink;
  readonly #options: ReaderOptions;
  readonly #head: () => readonly string[];
  #columns: Columns | undefined;
  #w3c: W3cFields | undefined;
  /** How many records have been found, with or without a Link field. */
  #found = 0;
  /** Takes the text lines in place of the rules. */
  #collected: string[] | undefined;

  /** `head` gives the file's first lines. */
  constructor(
    sink: RecordSink,
    options: ReaderOptions,
    expected: Expected = "log",
    head: () => readonly string[] = () => [],
  ) {
    const { field, urlField, logFormat } = options;
    this.#sink = sink;
    this.#options = options;
    this.#head = head;
    this.expected = expected;
    this.meaningOf = keyMeanings({
      field,
      urlField,
      needsTime: sink.needs.time,
      onNamed: (option) => sink.named?.(option),
    });
    this.format = logFormat === undefined ? undefined : new LogFormat(logFormat);
    this.parsesAll = sink.needs.everyResponse || (field !== undefined && !/link/i.test(field));
  }

  /** Takes a byte string without its line end. */
  read(line: string): void {
    if (this.expected === "log" || (this.expected === "mostly values" && this.#isOfLog(line)))
      this.#readLine(line, UNWRAPPED);
    else if (!holdsNoValue(line.replace(/^\xef\xbb\xbf/, ""))) this.#emit([decodeBytes(line)], {});
  }

  /** Reads a JSON string or a CSV cell that may hold lines of a log or a raw head. Tells if it did. */
  readWrapped(text: string, outer: Outer): boolean {
    if (outer.depth > MAX_WRAPPERS) return false;
    const before = this.#found;
    if (HEAD.test(text)) this.#readHead(text, outer);
    else for (const line of encodeBytes(text).split(/\r?\n/)) this.#readLine(line, outer);
    return this.#found > before;
  }

  #isOfLog(line: string): boolean {
    if (line[0] === "<" ? line[1] !== "\0" && priorityEnd(line) === 0 : line[0] === "#" || startsValue(line))
      return false;
    return /[\0\x08]/.test(line) || ACCESS_LINE.test(line) || jsonStart(line) >= 0 || prefixEnds(line).length > 0;
  }

  #readLine(whole: string, around: Outer): void {
    const { needs } = this.#sink;
    const cri = criEnd(whole);
    const logged = whole.slice(cri);
    if (FIELDS_DIRECTIVE.test(logged.slice(0, 8)) && !this.format) this.#readDirective(logged);
    if (isQuietText(logged) && !needs.everyResponse) return;
    const line = withoutColours(logged).replace(/^\xef\xbb\xbf/, "");
    const outer = needs.time
      ? { ...around, time: prefixTime(line) ?? (cri > 0 ? parseTime(whole) : undefined) ?? around.time }
      : around;
    const start = jsonStart(line);
    const json = start < 0 ? undefined : line.slice(start);
    if (json && !this.parsesAll && !this.format?.isJson && isQuietJson(json)) return;
    if (/[\0\x08]/.test(line) && this.#readBinary(line, outer)) return;
    if (line[0] === "#") return;
    const record = json && this.format?.isJson ? this.format.read(line) : undefined;
    if (record) this.#take(record, line, outer);
    else if (json) this.#readJson(json, start > 0, outer);
    else this.#readText(line, outer);
  }

  #readDirective(line: string): void {
    this.#w3c = new W3cFields(line, this.#options);
    for (const option of this.#w3c.named) this.#sink.named?.(option);
    this.onLayout?.(undefined);
  }

  /** Tells if the line has been dealt with. */
  #readBinary(line: string, outer: Outer): boolean {
    const [name, signature] = COMPRESSED.find((codec) => line.includes(codec[1])) ?? [];
    if (signature) {
      this.#readLine(line.slice(0, line.indexOf(signature)), outer);
      this.#damage(
        `${name} data follows plain text, and was not read; name each file by itself, rather than join them`,
      );
    } else if (WIDE_TEXT.test(line)) {
      this.#damage(
        "the text changes to UTF-16 or UTF-32, and was not read; name each file by itself, rather than join them",
      );
    } else if (line.includes("\0")) {
      // A crash or a truncation leaves a run of NULs, and the next record follows it directly.
      for (const [part] of line.matchAll(/[^\0]+/g)) this.#readLine(part, outer);
    } else return false;
    return true;
  }

  #readText(line: string, outer: Outer): void {
    const starts = line.includes('] "') ? Array.from(line.matchAll(NEXT_RECORD), ({ index }) => index) : [];
    // A line end may be lost where files are joined, or where a write is cut.
    for (let index = 0; index < Math.max(starts.length, 1); index++) {
      this.#readTextRecord(line.slice(index > 0 ? starts[index] : 0, starts[index + 1]), outer);
    }
  }

  #readTextRecord(line: string, outer: Outer): void {
    const fitted = this.format?.read(line) ?? this.#w3c?.read(line);
    const text = line.slice(priorityEnd(line));
    const isSigned = !fitted && LINK_SIGN.test(text);
    const bare = isSigned ? line.slice(prefixEnds(line).at(-1)) : "";
    if (fitted) this.#take(fitted, line, outer);
    else if (startsValue(bare) && !this.format && !/\t|HTTP\//.test(bare) && !outer.refusesValues) {
      this.#emit([unescapeField(bare, escapesOf(bare))], { time: outer.time });
    } else if (isSigned && END_OF_JSON.test(text) && text.endsWith("}"))
      this.#damage("the line is not valid JSON and was skipped");
    else if (this.#collected) this.#collected.push(text);
    else if (!outer.refusesValues || ACCESS_LINE.test(text)) {
      const record = readTextLine(text, this.#sink.needs, () => this.#learnColumns());
      if (!this.format && !this.#w3c) this.#take(record, text, outer);
      else if (record.isResponse || (holdsValue(text) && !ERROR_LEVEL.test(text))) {
        this.#damage(`the line does not match ${this.format ? "--log-format" : "the #Fields line"}`);
      }
    }
  }

  #take({ value, slots, damage, hasSkipped, isResponse, layout }: TextRecord, line: string, outer: Outer): void {
    if (damage) this.#damage(damage);
    else if (value === undefined && !this.format && (hasSkipped || holdsValue(line))) {
      this.#sink.notice(hasSkipped ? CLIENT_TEXT : UNPLACED, this.number);
    }
    if (layout) this.onLayout?.(layout);
    if (isResponse) this.#emit(value === undefined ? [] : [value], this.#responseOf(slots, outer));
  }

  #learnColumns(): Columns {
    if (this.#columns) return this.#columns;
    const ignore = (): void => {};
    const needs = { ...this.#sink.needs, everyResponse: true };
    const survey = new LineParser(
      { needs, record: ignore, damage: ignore, notice: ignore },
      { ...this.#options, logFormat: undefined },
    );
    survey.#collected = [];
    for (const line of this.#head()) survey.read(line);
    this.#columns = new Columns(survey.#collected);
    return this.#columns;
  }

  #readJson(json: string, hasPrefix: boolean, outer: Outer): void {
    const { values, damage, rest } = parseJsonLine(json);
    const isSigned = JSON_LINK_SIGN.test(json);
    // After a prefix, JSON may be quoted in a sentence, and need be no record.
    const isQuoted =
      hasPrefix && !isSigned && !/^\{"[^"]*":[^}]*$/.test(json) && json.split("{").length === json.split("}").length;
    if (damage && !isQuoted) this.#damage(damage);
    for (const object of values.flat(2)) if (isObject(object)) this.#readObject(object, TOP, outer, isSigned);
    if (rest !== "" && rest !== "]" && outer.depth < MAX_WRAPPERS)
      this.#readLine(rest, { ...outer, depth: outer.depth + 1 });
  }

  #readObject(
    object: Record<string, unknown>,
    place: Place,
    around: Outer,
    isSigned: boolean,
    parent?: Response,
  ): void {
    const record = JsonRecord.read(object, place, this.meaningOf);
    const { links, slots, strays, children } = record;
    const own = this.#responseOf(slots, around);
    const response =
      own.url === undefined && parent ? { ...parent, status: own.status ?? parent.status, time: own.time } : own;
    const hasStatus = response.status !== undefined;
    const outer = {
      depth: around.depth + 1,
      time: response.time,
      response,
      refusesValues: hasStatus && !record.isMessageNamed,
    };
    const before = this.#found;
    const isFound = (): boolean => this.#found > before;

    const values: string[] = [];
    for (const link of links) {
      if (this.#options.field !== undefined && looksWrapped(link)) this.readWrapped(link, outer);
      // DevTools joins field lines with line feeds.
      else if (/\n</.test(link)) addFieldLines(values, link);
      else values.push(link);
    }
    if (values.length > 0) this.#emit(values, response);
    const message = slots.get(is.MESSAGE_SLOT);
    if (!isFound() && message !== undefined && (isSigned || !hasStatus)) this.readWrapped(message, outer);

    const unread =
      isFound() || !(isSigned || (this.#sink.needs.everyResponse && !hasStatus))
        ? []
        : strays.filter(({ text }) => text !== message);
    const servers = unread.filter(({ isClients }) => !isClients);
    const heads = servers.filter(({ text, scope }) => scope !== is.IGNORED_SCOPE && HEAD.test(text));
    if (heads.length > 0) this.#readHead(heads.map(({ text }) => text.trimEnd()).join("\n"), outer);
    // A record of a response is no wrapper, so the rest of it may be a body.
    else if (!hasStatus)
      for (const { text } of servers)
        if (looksWrapped(text) && !HEAD.test(text)) this.readWrapped(text, { ...outer, refusesValues: true });
    const stray = isFound()
      ? undefined
      : (record.namesResponse ? servers : unread).find(({ text }) => holdsValue(text));
    if (stray) {
      const path = stray.path.length > 200 ? "its path" : stray.path;
      this.#sink.notice(
        `text like a Link value stands under a key that is not known as the response's, and was not read; if it is the field, say so with --field ${path}`,
        this.number,
      );
    }

    // An only child without a request of its own is just a part of this record.
    for (const [child, inside] of children) {
      this.#readObject(
        child,
        inside,
        { ...around, time: response.time },
        isSigned,
        children.length === 1 && !isFound() ? response : undefined,
      );
    }
    if (!isFound() && (own.status !== undefined || record.namesResponse)) this.#emit([], response);
  }

  #readHead(text: string, { response, time }: Outer): void {
    const head = `\n${encodeBytes(text).split(/\r?\n\r?\n/, 1)[0]}`;
    // Only a response's head counts.
    if (/^\n[A-Z]+ \S+ HTTP\//.test(head)) return;
    const status = toStatus(/^\nHTTP\/\S+( \d+)/.exec(head)?.[1]) ?? response?.status;
    this.#emit(linkLines(head), { ...response, status, time: response?.time ?? parseTime(dateLines(head)[0]) ?? time });
  }

  #responseOf(slots: Slots, outer: Outer): Response {
    const status = slots.get(is.STATUS_SLOT);
    return {
      ...requestOf(slots, this.#options.scheme),
      status: status === undefined ? undefined : Number(status),
      time: this.#sink.needs.time ? (parseTime(slots.get(is.TIME_SLOT)) ?? outer.time) : undefined,
    };
  }

  #emit(values: string[], response: Response): void {
    this.#found++;
    if (values.length > 0 || this.#sink.needs.everyResponse)
      deliver(this.#sink, logRecord(this.number, values, response, this.#options));
  }

  #damage(cause: string): void {
    this.#sink.damage(this.number, cause);
  }
}

/** The time in a line's innermost prefix that has one. */
function prefixTime(line: string): number | undefined {
  const prefixes = line.slice(0, prefixEnds(line).at(-1) ?? 0);
  return parseTime(prefixes.match(/\d{4}-\d\d-\d\dT\S+/g)?.at(-1));
}
