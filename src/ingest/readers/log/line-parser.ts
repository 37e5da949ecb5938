// Judges one line by itself: a Link value, a text log's line, JSON, or any of these inside another.
// It defines the answer. assembly/scanner/index.ts takes the same steps for the lines that it can vouch for.

import { holdsNoValue } from "../../../bulk/line-splitter.ts";
import { replaceAll } from "../../../engine/text.ts";
import { decodeBytes, encodeBytes, linesOf } from "../../bytes.ts";
import { criEnd, LineJoiner } from "../../framing/partial-lines.ts";
import { prefixEnds, withoutColours } from "../../framing/prefixes.ts";
import { findClosingQuote, isQuoted } from "../../framing/quoted.ts";
import type { ReaderOptions, Recorder } from "../../reader.ts";
import { parseTime } from "../../time.ts";
import { BINARY_SIGN, splitBinary } from "./binary-data.ts";
import { isErrorLine, withoutClientCells, withoutUser } from "./client-text.ts";
import { Columns } from "./columns.ts";
import { escapesOf, unescapeField } from "./escapes.ts";
import { type KeyMeanings, keyMeanings } from "./json-keys.ts";
import { looksWrapped, ObjectReader } from "./json-objects.ts";
import { TOP } from "./json-record.ts";
import { parseStrings } from "./json-shapes.ts";
import { jsonStart, parseJsonLine } from "./json-text.ts";
import type { Layout, LineRules } from "./layout.ts";
import { LogFormat } from "./log-format.ts";
import { isPlainLog } from "./plain-log.ts";
import { splitLine } from "./request-line.ts";
import { HEAD, type Outer, Responses } from "./responses.ts";
import {
  ACCESS_LINE,
  countOf,
  ERROR_LEVEL,
  followsEscapedTab,
  holdsValue,
  isComment,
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

const MAX_WRAPPERS = 4;
const UNWRAPPED: Outer = { depth: 0 };

/** The start of a record in the common log format. */
const NEXT_RECORD =
  /(?:\d{1,3}\.\d{1,3}\.\d{1,3}\.\d{1,3})? [^ "]{1,64} [^ "]{1,64} \[\d\d\/\w{3}\/\d{4}:[\d:]{8} [+-]\d{4}\] "[A-Z]+ /g;
/** A JSON record that directly follows a text line. */
const NEXT_JSON = /(?<=["\d])\{"[^"]{1,64}":/;
/** A line of indented JSON that is one string, with or without its key. */
const JSON_MEMBER = /^(?: {2}|\t)[ \t]*(?:"[^"]{1,64}" ?: )?"<.*",?$/;
/** Where logfmt keeps a line. */
const MESSAGE_LABEL = /(?:^| )(?:msg|message|log|line)="/;
/** Another line of a head as `curl -v` shows it, or the head's end. */
const CURL_LINE = /^<(?: [\w-]+: | ?$)/;
/** A JSON record whose start is lost. */
const END_OF_JSON = /^[^ ]*":/;

const CLIENT_TEXT =
  "text like a Link value stands in a field such as the user agent, and was not read; if it is the Link field, say so with --log-format";
const RIVAL = "two fields hold a Link value, and only the last was read; to read another, say so with --log-format";
const INDENTED =
  "indented JSON among other lines is read line by line, without its URL, and a request's Link field would count too; put the JSON in a file of its own";
const UNPLACED =
  "text like a Link value stands where no Link field was expected, and was not read; if it is the field, give the server's format string with --log-format";

export class LineParser implements LineRules {
  inferred: Layout | string | undefined;
  readonly meaningOf: KeyMeanings;
  readonly parsesAll: boolean;
  readonly expected: Expected;
  readonly #recorder: Recorder;
  readonly #options: ReaderOptions;
  readonly #responses: Responses;
  readonly #objects: ObjectReader;
  readonly #head: () => readonly string[];
  #columns: Columns | undefined;
  readonly #logFormat: LogFormat | undefined;
  #w3c: W3cFields | undefined;
  /** The `#Fields` line in force. It is all that earlier lines may change about a later one, since threads hand on no more. */
  directive = "";
  /** Takes the text lines in place of the rules. */
  #collected: string[] | undefined;

  /** `head` gives the file's first lines. */
  constructor(
    recorder: Recorder,
    options: ReaderOptions,
    expected: Expected = "log",
    head: () => readonly string[] = () => [],
  ) {
    const { field, urlField, logFormat } = options;
    this.#recorder = recorder;
    this.#options = options;
    this.#head = head;
    this.expected = expected;
    const keys = {
      urlField,
      needs: recorder.needs,
      onNamed: (option: "field" | "urlField") => recorder.named?.(option),
    };
    this.meaningOf = keyMeanings({ ...keys, field });
    this.#responses = new Responses(recorder, options);
    this.#objects = new ObjectReader(this.#responses, [this.meaningOf, keyMeanings(keys)], (text, outer) =>
      this.readWrapped(text, outer),
    );
    this.#logFormat = logFormat === undefined ? undefined : new LogFormat(logFormat, recorder.needs);
    this.parsesAll = recorder.needs.everyResponse || (field !== undefined && !/link/i.test(field));
  }

  get format(): LineRules["format"] {
    return this.#logFormat ?? this.#w3c;
  }

  /** The number of the line at hand. */
  set number(number: number) {
    this.#responses.number = number;
  }

  /** Takes a byte string without its line end. */
  read(line: string): void {
    this.inferred = undefined;
    if (this.expected === "log" || (this.expected === "mostly values" && this.#isOfLog(line)))
      this.#readLine(line, UNWRAPPED);
    else if (!holdsNoValue(line.replace(/^\xef\xbb\xbf/, ""))) this.#responses.add([decodeBytes(line)], {});
  }

  /** Reads a JSON string or a CSV cell that may hold lines of a log or a raw head. Tells if it did. */
  readWrapped(text: string, outer: Outer): boolean {
    if (outer.depth > MAX_WRAPPERS) return false;
    const before = this.#responses.count;
    if (HEAD.test(text)) this.#responses.addHead(text, outer);
    else this.#readInnerLines(text, outer);
    return this.#responses.count > before;
  }

  #readInnerLines(text: string, outer: Outer): void {
    if (isQuietText(text) && !this.#recorder.needs.everyResponse && !text.includes("#")) return;
    const lineFeed = text.indexOf("\n");
    const isOneLine = lineFeed < 0 ? !text.endsWith("\r") : lineFeed === text.length - 1;
    const isUsual = isOneLine && outer.depth < MAX_WRAPPERS && !outer.refusesValues && !outer.isNamed;
    const shortcut = isUsual && this.#options.field === undefined ? this.#recorder.shortcut : undefined;
    const slowly = (): void => {
      for (const line of linesOf(encodeBytes(text))) this.#readLine(line, outer);
    };
    if (shortcut) this.inferred = undefined;
    if (!shortcut) slowly();
    else if (shortcut.readWrapped(this, text, this.#responses.number, slowly)) this.#responses.count++;
  }

  /** Reads JSON that holds only the headers of the response around it. Tells if it was JSON. */
  readHeaders(json: string, outer: Outer): boolean {
    const before = this.#responses.count;
    const { damage } = parseJsonLine(`{"response_headers":${encodeBytes(json)}}`, {
      object: (object) => this.#objects.read(object, TOP, outer, true, outer.response),
      notice: (message) => this.#recorder.notice(message, this.#responses.number),
    });
    if (damage) this.#damage(damage.replace("the line", "the cell of headers"));
    return this.#responses.count > before;
  }

  #isOfLog(line: string): boolean {
    if (
      line[0] === "<"
        ? (line[1] !== "\0" || line[3] !== "\0") && priorityEnd(line) === 0
        : isComment(line) || (line[0] === "#" ? prefixEnds(line).length === 0 : startsValue(line))
    )
      return false;
    return BINARY_SIGN.test(line) || ACCESS_LINE.test(line) || jsonStart(line) >= 0 || prefixEnds(line).length > 0;
  }

  #readLine(whole: string, around: Outer): void {
    const { needs } = this.#recorder;
    const cri = criEnd(whole);
    const logged = whole.slice(cri);
    if (FIELDS_DIRECTIVE.test(logged.slice(0, 8)) && !this.#logFormat) this.#readDirective(logged);
    if (isQuietText(logged) && !needs.everyResponse) return;
    const line = withoutColours(logged).replace(/^\xef\xbb\xbf/, "");
    const outer = needs.time
      ? { ...around, time: prefixTime(line) ?? (cri > 0 ? parseTime(whole) : undefined) ?? around.time }
      : around;
    const start = jsonStart(line);
    const json = start < 0 ? undefined : line.slice(start);
    if (json && !this.parsesAll && !this.#logFormat?.isJson && isQuietJson(json)) return;
    const binary = BINARY_SIGN.test(line) && splitBinary(line);
    if (binary) {
      for (const text of binary.texts) this.#readLine(text, outer);
      if (binary.damage) this.#damage(binary.damage);
      return;
    }
    if (isComment(line) || (start !== 0 && isErrorLine(line))) return;
    const described = json && this.#logFormat?.isJson ? this.#logFormat : start === 0 ? undefined : this.#w3c;
    const record = described?.read(line);
    if (record) this.#take(record, outer);
    else if (json) this.#readJson(json, start > 0, needs.time && start > 0 ? withOwnTime(line, outer) : outer);
    else if (!this.#readStrings(line, outer)) this.#readText(line, outer);
  }

  /** Reads lines that are written as JSON strings, as `jq` does without `-r`. Tells if there were any. */
  #readStrings(line: string, outer: Outer): boolean {
    const start = /^[ \t[]*"/.exec(line)?.[0].length;
    if (!start || !/^(?:[,\]]|$)/.test(line.slice(findClosingQuote(line, start) + 1))) return false;
    const strings = parseStrings(`[${decodeBytes(line.slice(start - 1, line.lastIndexOf('"') + 1))}]`);
    if (!strings?.some(looksWrapped) || strings.some(startsValue)) return false;
    for (const text of strings) this.readWrapped(text, { ...outer, depth: outer.depth + 1 });
    return true;
  }

  #readDirective(line: string): void {
    this.directive = line;
    this.#w3c = new W3cFields(line, this.#options, this.#recorder.needs);
    for (const option of this.#w3c.named) this.#recorder.named?.(option);
  }

  #readText(written: string, outer: Outer): void {
    if (this.#readMessage(written, outer)) return;
    const json = written.endsWith("}") && outer.depth < MAX_WRAPPERS ? written.search(NEXT_JSON) : -1;
    if (json > 0 && ACCESS_LINE.test(written.slice(0, json))) {
      for (const text of [written.slice(0, json), written.slice(json)])
        this.#readLine(text, { ...outer, depth: outer.depth + 1 });
      return;
    }
    const hasEscapedTabs = followsEscapedTab(written) && !written.includes("\t");
    const tabbed = hasEscapedTabs ? replaceAll(written, /#011/g, () => "\t") : written;
    const line = this.#logFormat ? tabbed : withoutClientCells(tabbed);
    const starts = line.includes('] "') ? Array.from(line.matchAll(NEXT_RECORD), ({ index }) => index) : [];
    // A line end may be lost where files are joined, or where a write is cut.
    for (let index = 0; index < Math.max(starts.length, 1); index++) {
      this.#readTextRecord(line.slice(index > 0 ? starts[index] : 0, starts[index + 1]), outer);
    }
  }

  #readTextRecord(written: string, outer: Outer): void {
    const fitted = this.#logFormat?.read(written);
    if (fitted) {
      this.#take(fitted, outer);
      return;
    }
    const line = withoutUser(written);
    const text = line.slice(priorityEnd(line));
    const isSigned = LINK_SIGN.test(text);
    const bare = isSigned ? line.slice(prefixEnds(line).at(-1)) : "";
    if (/^< link:/i.test(bare)) this.#responses.addHead(decodeBytes(bare), outer);
    else if (CURL_LINE.test(bare)) return;
    else if (startsValue(bare) && !this.#logFormat && !this.#w3c && !/\t|HTTP\//.test(bare) && !outer.refusesValues) {
      this.#responses.add([unescapeField(bare, escapesOf(bare))], { time: outer.time });
    } else if (isSigned && END_OF_JSON.test(text) && text.endsWith("}"))
      this.#damage("the line is not valid JSON and was skipped");
    else if (this.#collected) this.#collected.push(text);
    else if (!outer.refusesValues || ACCESS_LINE.test(text)) {
      const record = readTextLine(text, this.#recorder.needs, () => this.#learnColumns());
      if (JSON_MEMBER.test(bare) && holdsValue(bare)) {
        this.#recorder.notice(INDENTED, this.#responses.number);
        if (record.value === undefined) return;
      }
      if (!this.format) this.#take(record, outer);
      // A #Fields line governs only the lines that fit it, and those that seem meant to.
      else if (!this.#logFormat && (ACCESS_LINE.test(text) || /[ \t][\w-]*link[=:]/i.test(text)))
        this.#take({ ...record, layout: "a line that does not fit #Fields" }, outer);
      else if (record.isResponse || (holdsValue(text) && !ERROR_LEVEL.test(text))) {
        this.#damage(`the line does not match ${this.#logFormat ? "--log-format" : "the #Fields line"}`);
      }
    }
  }

  /** Reads the record that a line of logfmt may have for its message. Tells if there was one. */
  #readMessage(line: string, outer: Outer): boolean {
    const label = MESSAGE_LABEL.exec(line);
    if (!label || isQuoted(line, label.index)) return false;
    const start = label.index + label[0].length;
    const end = findClosingQuote(line, start);
    // A Link field beside the message makes the line itself the record.
    if (holdsValue(line.slice(0, start)) || holdsValue(line.slice(end))) return false;
    const text = unescapeField(line.slice(start, end), "backslash");
    if (!(holdsValue(text) || (this.#recorder.needs.everyResponse && text.includes('"'))) || !looksWrapped(text))
      return false;
    const lines = this.#collected?.length;
    return this.readWrapped(text, { ...outer, depth: outer.depth + 1 }) || this.#collected?.length !== lines;
  }

  #take({ value, slots, damage, skipped, hasRival, column, isResponse, layout }: TextRecord, outer: Outer): void {
    if (damage) this.#damage(damage);
    else if (hasRival) this.#recorder.notice(RIVAL, this.#responses.number);
    else if (skipped && !this.#logFormat)
      this.#recorder.notice(skipped === "field" ? CLIENT_TEXT : UNPLACED, this.#responses.number);
    if (column) this.#recorder.readFrom?.(column);
    this.inferred ??= layout;
    if (isResponse) this.#responses.add(value === undefined ? [] : [value], this.#responses.describe(slots, outer));
  }

  #learnColumns(): Columns {
    if (this.#columns) return this.#columns;
    const ignore = (): void => {};
    const needs = { ...this.#recorder.needs, everyResponse: true };
    const survey = new LineParser(
      { needs, take: ignore, damage: ignore, notice: ignore },
      { ...this.#options, logFormat: undefined },
    );
    survey.#collected = [];
    const joiner = new LineJoiner(this.#options.maxLength);
    for (const line of this.#head()) {
      const whole = joiner.add(0, line)?.text;
      if (whole === undefined) continue;
      // Such a line has no wrapper to take off, and this runs before any code is compiled.
      if (!survey.format && isPlainLog(`${whole}\n`)) survey.#collected.push(whole);
      else survey.read(whole);
    }
    this.#columns = new Columns(survey.#collected.map(splitLine));
    return this.#columns;
  }

  #readJson(json: string, hasPrefix: boolean, outer: Outer): void {
    const isSigned = JSON_LINK_SIGN.test(json);
    const { damage, rest } = parseJsonLine(json, {
      object: (object) => this.#objects.read(object, TOP, outer, isSigned),
      notice: (message) => this.#recorder.notice(message, this.#responses.number),
    });
    // After a prefix, JSON may be quoted in a sentence, and need be no record.
    const isInProse =
      hasPrefix && !isSigned && !/^\{"[^"]*":[^}]*$/.test(json) && countOf(json, "{") === countOf(json, "}");
    if (damage && !isInProse) this.#damage(damage);
    if (rest !== "" && rest !== "]" && outer.depth < MAX_WRAPPERS)
      this.#readLine(rest, { ...outer, depth: outer.depth + 1 });
  }

  #damage(cause: string): void {
    this.#recorder.damage(this.#responses.number, cause);
  }
}

/** For a line whose JSON follows other text, which may start with a time. */
function withOwnTime(line: string, outer: Outer): Outer {
  const start = prefixEnds(line).at(-1) ?? 0;
  return { ...outer, time: parseTime(line.slice(start, start + 64)) ?? outer.time };
}

/** The time in a line's innermost prefix that has one. */
function prefixTime(line: string): number | undefined {
  const prefixes = line.slice(0, prefixEnds(line).at(-1) ?? 0);
  return parseTime(prefixes.match(/\d{4}-\d\d-\d\dT\S+/g)?.at(-1));
}
