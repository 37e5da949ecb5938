// The JSON on one line: where it starts, and the values that it holds.

import { decodeBytes } from "../../bytes.ts";
import { prefixEnds } from "../../wrappers/prefixes.ts";
import { findClosingQuote } from "../../wrappers/quoted.ts";
import { withJsonEscapes } from "./escapes.ts";
import { countOf, priorityEnd } from "./signs.ts";

export const MAX_JSON_DEPTH = 512;
export const TOO_DEEP = `JSON is nested deeper than ${MAX_JSON_DEPTH} levels and was skipped`;

/** Where an object or an array of them starts, after a prefix such as syslog's; or -1. A text log may quote JSON. */
export function jsonStart(line: string): number {
  const at = line.search(/(?:\[ *)?\{ *"/);
  if (at <= 0) return at;
  const prefix = line.slice(Math.min(prefixEnds(line).at(-1) ?? priorityEnd(line), at), at);
  return /<|rel=|["\\]$/i.test(prefix) || prefix.includes("HTTP/") ? -1 : at;
}

/** The end of the object or array at `start`: 0 if it has none, and -1 if it is too deep. */
function valueEnd(json: string, start: number): number {
  for (let at = start, depth = 0; at < json.length; at++) {
    const char = json[at];
    if (char === '"') at = findClosingQuote(json, at + 1);
    else if ((char === "[" || char === "{") && ++depth > MAX_JSON_DEPTH) return -1;
    else if ((char === "]" || char === "}") && --depth === 0) return at + 1;
  }
  return 0;
}

/** The value, or why it cannot be read. */
function parse(json: string): object | string {
  // Checked before parsing, since a line of "[" alone would fill the memory with arrays.
  const mayBeDeep = json.length > MAX_JSON_DEPTH && countOf(json, "[") + countOf(json, "{") > MAX_JSON_DEPTH;
  if (mayBeDeep && valueEnd(json, 0) < 0) return TOO_DEEP;
  try {
    return JSON.parse(decodeBytes(withJsonEscapes(json)));
  } catch (error) {
    const position = /position \d+/.exec((error as Error).message);
    return `the line is not valid JSON${position ? ` (at ${position[0]})` : ""} and was skipped`;
  }
}

export interface JsonLine {
  values: object[];
  damage: string | undefined;
  /** Text that follows the last value. */
  rest: string;
}

/** Reads a byte string that starts with JSON, and may hold several values. */
export function parseJsonLine(json: string): JsonLine {
  const whole = parse(json);
  if (typeof whole !== "string") return { values: [whole], damage: undefined, rest: "" };
  const line: JsonLine = { values: [], damage: undefined, rest: json };
  const firstKey = /^\{ *"[^"\\]{1,64}" *:/.exec(json)?.[0];
  for (let failures = 0; /^[[{]/.test(line.rest); line.rest = line.rest.replace(/^[\s,]+/, "")) {
    let end = valueEnd(line.rest, 0);
    const value = end > 0 ? parse(line.rest.slice(0, end)) : whole;
    if (typeof value !== "string") line.values.push(value);
    else {
      line.damage ??= value;
      // A record that was cut runs on into the next, which starts as this line does. A few tries keep the time linear.
      const next = firstKey && ++failures < 4 ? line.rest.indexOf(firstKey, 1) : -1;
      end = next < 0 || /[:[]/.test(line.rest[next - 1]) ? line.rest.length : next;
    }
    line.rest = line.rest.slice(end);
  }
  return line;
}
