// Logs: bare values, text and JSON lines in any mix and wrapping, and JSON documents that hold such records.

import { latin1 } from "../../bytes.ts";
import { JsonSplitter } from "../../framing/json-splitter.ts";
import { prefixEnds } from "../../framing/prefixes.ts";
import type { Format, Reader, ReaderOptions, Recorder } from "../../reader.ts";
import { jsonStart } from "./json-text.ts";
import { type Expected, LineParser } from "./line-parser.ts";
import { LineReader } from "./line-reader.ts";
import { isPlainLog } from "./plain-log.ts";
import { ACCESS_LINE, holdsValue, startsValue } from "./signs.ts";
import { FIELDS_DIRECTIVE } from "./w3c.ts";

const FULL_HEAD = 65536;
/** An array of objects, or an object that goes on past its first line. */
const DOCUMENT = /^\s*(?:\[\s*\{\s*"|\{[ \t\r]*\n\s*"|\{"[^\n]*(?:[,{]\r?\n\s*"|\[\r?\n\s*[{"]))/;
const isIndentedValue = (line: string): boolean => /^[ \t]+"/.test(line) && holdsValue(line);
/** Indented objects may also follow lines of text. One with a Link value is worth the slower reading. */
const hasIndentedRecord = (text: string, lines: readonly string[]): boolean =>
  /^(?:\{[ \t\r]*\n[ \t]+"|\[[ \t\r]*\n[ \t]+\{)/m.test(text) && lines.some(isIndentedValue);
const ESCAPED_QUOTE = /=(?:\\x22|\\"|#22)/;

/** What a file's head shows. It sets what is said of a line that is no record, and never which rules a line gets. */
interface Survey {
  lines(): string[];
  /** As `isPlainLog` judges. */
  isPlain?: boolean;
  bid: number;
  expected: Expected;
  isDocument: boolean;
  hasDirective: boolean;
  /** Ranges of one file share a parser, and so the layouts that the scanner has learnt. */
  parser?: [recorder: Recorder, parser: LineParser];
}

/** The start of the common log format, with or without a virtual host. If every line has it, that is a signature. */
const COMMON_START = /^[\w.:-]+ (?:[^ "\n]+ ){2,3}\[\d\d\/\w{3}\/\d{4}:/;
const SIGNATURE = 100;

/** Files are read one after another. A `WeakMap` would keep each one's parser until the next full collection. */
let last: [head: Uint8Array, survey: Survey] | undefined;

/** Plain small files share a parser, since making one and learning its layout takes longer than reading such a file. */
const plainParsers = new WeakMap<Recorder, LineParser>();

function plainParser(recorder: Recorder, options: ReaderOptions): LineParser {
  const parser = plainParsers.get(recorder) ?? new LineParser(recorder, options);
  plainParsers.set(recorder, parser);
  return parser;
}

function classify(lines: readonly string[], isFull: boolean): [bid: number, expected: Expected] {
  const sample = lines.filter((line) => !/^\s*(?:#|-?\s*$)/.test(line) || prefixEnds(line).length > 0);
  const isMost = (count: number): boolean => count * 2 >= sample.length;
  const values = sample.filter(startsValue);
  // Counting stops once the answer is known, since this runs before anything is compiled.
  let records = 0;
  for (const line of sample)
    if ((jsonStart(line) >= 0 || ACCESS_LINE.test(line)) && isMost(++records)) return [60, "log"];
  if (isMost(values.length)) {
    // A log of the field alone differs from a file of values only in its escapes.
    const isEscaped = values.some((line) => ESCAPED_QUOTE.test(line)) && !values.some((line) => line.includes('="'));
    return [20, isEscaped || sample.length === 0 ? "log" : "mostly values"];
  }
  if (records > 0 || isMost(sample.filter((line) => prefixEnds(line).length > 0).length)) return [15, "log"];
  // A log of the user's own layout may have few lines with the field, and nothing else that we know.
  if (sample.filter(holdsValue).length > 3 * values.length) return [5, "log"];
  return isFull && values.length === 0 && !lines.some((line) => line.includes("\0"))
    ? [2, "log"]
    : [1, "mostly values"];
}

function linesIn(text: string): string[] {
  // Splitting at a pattern takes several times as long.
  return text.split(text.includes("\r") ? /\r?\n/ : "\n");
}

function surveyOf(text: string, isFull: boolean): Survey {
  const signed = { bid: SIGNATURE, expected: "log", isDocument: false, hasDirective: false } as const;
  if (!isFull && isPlainLog(text)) return { lines: () => linesIn(text), isPlain: true, ...signed };
  const all = linesIn(text);
  const whole = isFull ? all.slice(0, -1) : all;
  const lines = (): string[] => whole;
  const isCommon = (line: string, index: number): boolean =>
    COMMON_START.test(line) || (line === "" && index === all.length - 1);
  if (COMMON_START.test(text) && whole.every(isCommon)) return { lines, ...signed };
  const isDocument = DOCUMENT.test(text) || hasIndentedRecord(text, all);
  const hasDirective = FIELDS_DIRECTIVE.test(text);
  const [bid, expected] = isDocument || hasDirective ? [hasDirective ? 68 : 60, "log" as const] : classify(all, isFull);
  return { lines, bid, expected, isDocument, hasDirective };
}

function survey(head: Uint8Array): Survey {
  if (last?.[0] !== head) last = [head, surveyOf(latin1(head), head.length >= FULL_HEAD)];
  return last[1];
}

/** A record is an object at the top of the document, or a line of text between them. */
function openDocument(lines: LineReader, recorder: Recorder, { maxLength }: ReaderOptions): Reader {
  const splitter = new JsonSplitter(
    {
      object: (number, json) => lines.readOne(number, json),
      line: (number, text) => lines.readOne(number, text),
      damage: (number, cause) => recorder.damage(number, cause),
      notice: (number, message) => recorder.notice(message, number),
    },
    maxLength,
  );
  return {
    push: (chunk) => splitter.push(chunk),
    gap: () => splitter.gap(),
    end() {
      splitter.end();
      lines.end();
    },
    get records() {
      return splitter.count;
    },
  };
}

const isDocument = (head: Uint8Array, { format }: ReaderOptions): boolean =>
  format !== "lines" && survey(head).isDocument;

export const log: Format = {
  name: "access",
  bid: (head) => survey(head).bid,
  bidsFirst: (head) => COMMON_START.test(latin1(head, 0, 256)),
  isSplittable: (head, options) => !isDocument(head, options),
  preamble(head) {
    const { hasDirective, lines } = survey(head);
    return (hasDirective && lines().findLast((line) => FIELDS_DIRECTIVE.test(line))) || "";
  },
  whenEmpty(head, { format, logFormat }) {
    if (format === "lines" || logFormat !== undefined || (format === undefined && survey(head).expected !== "log"))
      return undefined;
    return "no Link field found in this log; if it has one, give the server's format string with --log-format, or its JSON key with --field";
  },
  open(recorder, options, head = new Uint8Array(0), linesBefore = 0, isWhole = false) {
    const found = survey(head);
    const expected = options.format === undefined ? found.expected : options.format === "lines" ? "values" : "log";
    if (isWhole && found.isPlain && expected === "log")
      return new LineReader(plainParser(recorder, options), recorder, options);
    if (found.parser?.[0] !== recorder)
      found.parser = [recorder, new LineParser(recorder, options, expected, found.lines)];
    const lines = new LineReader(found.parser[1], recorder, options, linesBefore);
    return isDocument(head, options) ? openDocument(lines, recorder, options) : lines;
  },
};
