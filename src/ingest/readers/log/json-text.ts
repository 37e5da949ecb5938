// The JSON on one line: where it starts, and the values that it holds.

import { decodeBytes, fromLatin1, latin1 } from "../../bytes.ts";
import { JsonSplitter, MAX_VALUES, TOO_DEEP } from "../../framing/json-splitter.ts";
import { MAX_JSON_DEPTH } from "../../framing/json-streamer.ts";
import { prefixEnds } from "../../framing/prefixes.ts";
import { findClosingQuote, isQuoted } from "../../framing/quoted.ts";
import { withJsonEscapes } from "./escapes.ts";
import { isObject, type JsonObject } from "./json-shapes.ts";
import { countOf, priorityEnd } from "./signs.ts";

/** Where an object or an array of them starts, after a prefix such as syslog's; or -1. A text log may quote JSON. */
export function jsonStart(line: string): number {
  const at = line.search(/(?:\[ *)?\{ *"/);
  if (at <= 0) return at;
  const prefix = line.slice(Math.min(prefixEnds(line).at(-1) ?? priorityEnd(line), at), at);
  // In a quoted field or a URL it is a client's text.
  const isText = /<|rel=|["\\]$/i.test(prefix) || /(?:^|\s)\/\S*$|:\/\/\S*$/.test(prefix.slice(-2048));
  return isText || prefix.includes("HTTP/") || isQuoted(line, at) ? -1 : at;
}

/** Of the object or array that the text starts with. Its end is 0 if it has none, and -1 if it is too deep. */
function measure(json: string): { end: number; values: number } {
  let values = 0;
  for (let at = 0, depth = 0; at < json.length; at++) {
    const char = json[at];
    if (char === '"') at = findClosingQuote(json, at + 1);
    else if (char === ",") values++;
    else if (char === "[" || char === "{") {
      values++;
      if (++depth > MAX_JSON_DEPTH) return { end: -1, values };
    } else if ((char === "]" || char === "}") && --depth === 0) return { end: at + 1, values };
  }
  return { end: 0, values };
}

export interface JsonListener {
  object(object: JsonObject): void;
  notice(message: string): void;
}

/** A function of its own, so that the decoded text is not kept while the value is read. */
const parseBytes = (json: string): unknown => JSON.parse(decodeBytes(withJsonEscapes(json)));

/** Gives the listener an object, or those of an array. Returns why the text cannot be read, if that is so. */
function parse(json: string, listener: JsonListener): string | undefined {
  let value: unknown;
  try {
    value = parseBytes(json);
  } catch (error) {
    const position = /position \d+/.exec((error as Error).message);
    return `the line is not valid JSON${position ? ` (at ${position[0]})` : ""} and was skipped`;
  }
  for (const object of Array.isArray(value) ? value.flat() : [value]) if (isObject(object)) listener.object(object);
  return undefined;
}

const SLICE_LENGTH = 65536;

/** The same for a text that has too many values to be parsed at once. */
function parseInParts(json: string, listener: JsonListener): string | undefined {
  let damage: string | undefined;
  const note = (cause: string | undefined): void => {
    damage ??= cause;
  };
  const splitter = new JsonSplitter(
    {
      object: (_, part) => note(parse(typeof part === "string" ? part : latin1(part), listener)),
      damage: (_, cause) => note(cause),
      notice: (_, message) => listener.notice(message),
    },
    json.length,
  );
  for (let at = 0; at < json.length; at += SLICE_LENGTH) splitter.push(fromLatin1(json.slice(at, at + SLICE_LENGTH)));
  splitter.end();
  return damage;
}

export interface JsonLine {
  damage: string | undefined;
  /** Text that follows the last value. */
  rest: string;
}

/** Reads a byte string that starts with JSON, and may hold several values. */
export function parseJsonLine(json: string, listener: JsonListener): JsonLine {
  // Any other text is measured first, since a line of "[" alone would fill the memory with arrays.
  const isSmall =
    json.length <= MAX_JSON_DEPTH ||
    (json.length <= MAX_VALUES && countOf(json, "[") + countOf(json, "{") <= MAX_JSON_DEPTH);
  if (isSmall && parse(json, listener) === undefined) return { damage: undefined, rest: "" };
  const line: JsonLine = { damage: undefined, rest: json };
  const firstKey = /^\{ *"[^"\\]{1,64}" *:/.exec(json)?.[0];
  for (let failures = 0; /^[[{]/.test(line.rest); line.rest = line.rest.replace(/^[\s,]+/, "")) {
    let { end, values } = measure(line.rest);
    const isLarge = values > MAX_VALUES;
    const text = end > 0 ? line.rest.slice(0, end) : line.rest;
    const damage = end < 0 ? TOO_DEEP : (isLarge ? parseInParts : parse)(text, listener);
    line.damage ??= damage;
    if (damage) {
      // A record that was cut runs on into the next, which starts as this line does. A few tries keep the time linear.
      const next = firstKey && !isLarge && ++failures < 4 ? line.rest.indexOf(firstKey, 1) : -1;
      end = next < 0 || /[:[]/.test(line.rest[next - 1]) ? line.rest.length : next;
    }
    line.rest = line.rest.slice(end);
  }
  return line;
}
