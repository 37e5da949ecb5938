// Finds a field's lines in the many shapes that HTTP clients give headers.

import { asBytes, decodeLatin1, decodeText } from "../engine/text.ts";

/** A property of anything, or `undefined`. */
export function pick(value: unknown, ...path: string[]): unknown {
  return path.reduce((from, key) => (from as Record<string, unknown> | null | undefined)?.[key], value);
}

/** The result of a method, or `undefined` if there is none of that name. */
export function call(value: unknown, name: string, ...args: unknown[]): unknown {
  const method = pick(value, name);
  return typeof method === "function" ? method.apply(value, args) : undefined;
}

/** Whether it is fetch's `Headers`, from any realm or implementation. */
export function isHeaders(value: unknown): boolean {
  return Object.prototype.toString.call(value) === "[object Headers]";
}

/** Bytes become one character each, which is how most clients hand them over. */
function asText(value: unknown): unknown {
  const bytes = asBytes(value);
  return bytes ? decodeLatin1(bytes) : value;
}

/** Text with a character above U+00FF was decoded already. */
export function decodeHeaderText(text: string): string {
  if (!/[\x80-\xff]/.test(text) || /[^\0-\xff]/.test(text)) return text;
  return decodeText(Uint8Array.from(text, (char) => char.charCodeAt(0)));
}

type Pair = readonly [name: unknown, value: unknown];

/** Reads the last head of a raw block, and gives its status as `:status`. Folds stay, for the parser to report. */
function blockPairs(block: string): Pair[] {
  let pairs: [string, string][] = [];
  let isEnded = false;
  for (const line of block.trim().split(/\r?\n/)) {
    const status = /^HTTP\/[\d.]+ +(\d{3})/.exec(line);
    const colon = line.indexOf(":", 1);
    if (status) pairs = [[":status", status[1]]];
    else if (isEnded && line) break;
    else if (/^[ \t]/.test(line) && pairs.length > 0) pairs[pairs.length - 1][1] += `\r\n${line}`;
    else if (colon > 0) pairs.push([line.slice(0, colon).trim(), line.slice(colon + 1)]);
    isEnded = line === "";
  }
  return pairs.map(([name, value]) => [name, value.replace(/^[ \t]+/, "")]);
}

/** Reads `[name, value]` pairs, `{ name, value }` entries, or names and values in turn as in `rawHeaders`. */
function listPairs(list: readonly unknown[]): Pair[] | undefined {
  if (typeof asText(list[0]) === "string") {
    if (list.length % 2 === 1) return undefined;
    return list.flatMap((name, at): Pair[] => (at % 2 === 0 ? [[asText(name), list[at + 1]]] : []));
  }
  const pairs = list.map(
    (item): Pair => (Array.isArray(item) ? [item[0], item[1]] : [pick(item, "name"), pick(item, "value")]),
  );
  return pairs.every(([name]) => typeof name === "string") ? pairs : undefined;
}

function toPairs(headers: unknown): Pair[] | undefined {
  const block = asText(headers);
  if (typeof block === "string") return blockPairs(block);
  if (typeof headers !== "object" || headers === null) return undefined;
  // node-fetch keeps the field lines apart in `raw()`.
  const raw = call(headers, "raw");
  if (typeof raw === "object" && raw !== null) return Object.entries(raw);
  if (Symbol.iterator in headers) return listPairs([...(headers as Iterable<unknown>)]);
  if (typeof pick(headers, "get") !== "function") return Object.entries(headers);
  return ["link", "content-location"].map((name) => [name, call(headers, "get", name)]);
}

/** Gives the lines of the field with this lower-case name. */
export type Fields = (name: string) => unknown[];

/** Returns `undefined` if `headers` has no shape that we know. */
export function readFields(headers: unknown): Fields | undefined {
  const pairs = toPairs(headers);
  if (!pairs) return undefined;
  return (name) =>
    pairs.flatMap(([key, value]) => (String(key).toLowerCase() === name ? (value ?? []) : [])).map(asText);
}

/** The lines of one field of a response, or of its headers. */
export function fieldLines(response: object, name: string): string[] {
  const headers = pick(response, "headers") ?? call(response, "getAllResponseHeaders") ?? response;
  const lines = [call(headers, "get", name) ?? readFields(headers)?.(name)].flat();
  return lines.filter((line) => typeof line === "string");
}
