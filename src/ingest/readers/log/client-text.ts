// Finds the text that a client wrote into a line, where no quotes set it apart.

import { replaceAll } from "../../../engine/text.ts";
import { prefixEnds } from "../../framing/prefixes.ts";
import { findClosingQuote, isQuoted } from "../../framing/quoted.ts";
import { allOf } from "../../producers/index.ts";
import { priorityEnd } from "./signs.ts";

const ERROR_LINES = allOf("errorLine");
/** Enough for any of those patterns. */
const ERROR_LINE_START = 4096;

/** Whether the line is of a server's error log, which quotes what a client sent without any escapes. */
export function isErrorLine(line: string): boolean {
  const start = prefixEnds(line).at(-1) ?? priorityEnd(line);
  const text = line.slice(start, start + ERROR_LINE_START);
  return ERROR_LINES.some((pattern) => pattern.test(text));
}

const TIME = / \[(?:\d\d\/\w{3}\/\d{4}|\d{4}-\d\d-\d\dT\d\d):/;

/**
 * Where the time starts that follows the user name at `start`, with the space before it; or -1. A name may hold
 * anything but a bare quote, so the time before the request is the server's. Failing that, it can hold no colon.
 */
export function findUserEnd(line: string, start: number): number {
  const quote = findClosingQuote(line, start);
  const text = line.slice(start, quote);
  const last = quote < line.length && text.endsWith("] ") ? text.lastIndexOf(" [") : -1;
  const end = last >= 0 && TIME.test(text.slice(last)) ? last : text.search(TIME);
  return end < 0 ? -1 : start + end;
}

/** Blanks the user name of the common log format, `address - user [time]`. A server logs it even where nobody logs in. */
export function withoutUser(line: string): string {
  const from = prefixEnds(line).at(-1) ?? 0;
  const start = line.indexOf(" - ", from) + " - ".length;
  if (start < " - ".length || isQuoted(line, start) || TIME.test(` ${line.slice(from, start)}`)) return line;
  const end = findUserEnd(line, start);
  return end < 0 ? line : `${line.slice(0, start)}-${line.slice(end)}`;
}

/** Blanks the cells of LTSV that hold a client's headers, which may look like any other cell's text. */
export function withoutClientCells(line: string): string {
  if (!line.includes("\t")) return line;
  return replaceAll(
    line,
    /\t(\w{0,20}(?:refer+er|agent|forwarded\w{0,9}|cookie)|ua|user|xff):(?! )[^\t]*/gi,
    (_, label) => `\t${label}:-`,
  );
}

/** Where the cell starts that holds this place, in a line of tab-separated cells; or -1 in any other line. */
export function cellStart(line: string, place: number): number {
  return line.indexOf("\t") < line.lastIndexOf("\t") ? line.lastIndexOf("\t", place - 1) + 1 : -1;
}
