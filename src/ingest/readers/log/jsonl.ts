// Logs with one JSON object on each line. assembly/scanner/json.ts gives the same answers for usual lines.

import { decodeText } from "../../../engine/text.ts";
import { isAbsolute } from "../../../link/resolve.ts";
import {
  HOST_ROLE,
  IGNORED_SCOPE,
  JSON_LINES,
  LINK_ROLE,
  NO_ROLE,
  PATH_ROLE,
  PLAIN_ROLE,
  ROOT_SCOPE,
  SCHEME_ROLE,
  STATUS_ROLE,
  TLS_ROLE,
  URL_ROLE,
} from "../../scanner/memory.ts";
import type { KeyMeaning } from "../../scanner/scanner.ts";
import { decodeField, latin1 } from "./access-text.ts";
import { keyMeanings } from "./json-keys.ts";
import { type LineFields, type LineFormat, mostly } from "./line-reader.ts";

export const MAX_JSON_DEPTH = 512;

/** An object, after a prefix such as syslog's or that of Caddy's console format. */
const OBJECT_START = /^(?:[^{"<]|<\d+>){0,512}?(?=\{\s*["}])/;

type Meanings = (scope: number, key: string) => KeyMeaning;

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const isText = (value: unknown): value is string => typeof value === "string" && value !== "" && value !== "-";

function countOf(text: string, char: string): number {
  let count = 0;
  for (let at = text.indexOf(char); at >= 0; at = text.indexOf(char, at + 1)) count++;
  return count;
}

/** A line that cannot name the field is not parsed, if it looks whole. The kernel counts in one byte. */
function canSkip(line: string): boolean {
  if (!line.startsWith('{"') || !line.endsWith("}") || /link/i.test(line)) return false;
  return (countOf(line, "{") - countOf(line, "}")) % 256 === 0;
}

/** Checked before parsing, since a line of "[" alone would fill the memory with arrays. */
function isTooDeep(json: string): boolean {
  if (json.length <= MAX_JSON_DEPTH || countOf(json, "[") + countOf(json, "{") <= MAX_JSON_DEPTH) return false;
  for (let at = 0, depth = 0, inString = false; at < json.length; at++) {
    const char = json[at];
    if (char === '"') inString = !inString;
    else if (inString) at += char === "\\" ? 1 : 0;
    else if (char === "]" || char === "}") depth--;
    else if ((char === "[" || char === "{") && ++depth > MAX_JSON_DEPTH) return true;
  }
  return false;
}

/** The header that an array's member stands for: `{ name, value }`, `{ key, value }` or `[name, value]`. */
function asPair(member: unknown): [name: string, value: unknown] | undefined {
  if (Array.isArray(member))
    return member.length === 2 && typeof member[0] === "string" ? [member[0], member[1]] : undefined;
  if (!isObject(member)) return undefined;
  const name = member.name ?? member.key ?? member.Name ?? member.Key;
  const value = member.value ?? member.Value ?? member.values;
  return typeof name === "string" && value !== undefined ? [name, value] : undefined;
}

/** Walks one line's object, and keeps the best value for each role. */
class Finder {
  readonly found: unknown[] = [];
  links: string[] = [];
  readonly #ranks: number[] = [];
  readonly #meaningOf: Meanings;

  constructor(meaningOf: Meanings) {
    this.#meaningOf = meaningOf;
  }

  walk(container: unknown, scope: number): void {
    if (Array.isArray(container)) {
      for (const member of container) {
        const pair = asPair(member);
        if (pair) this.#visit(pair[0], pair[1], scope, true);
        else if (typeof member === "object") this.walk(member, scope);
      }
    } else if (isObject(container)) {
      for (const key in container) this.#visit(key, container[key], scope, false);
    }
  }

  #visit(key: string, value: unknown, scope: number, isPair: boolean): void {
    const { role, rank, scope: inner } = this.#meaningOf(scope, key);
    const best = this.#ranks[role] ?? 0;
    if (role === LINK_ROLE) {
      const members = Array.isArray(value) ? value : [value];
      const links = members
        .map((member) => (isObject(member) && /^link$/i.test(asPair(member)?.[0] ?? "link") ? member.value : member))
        .filter(isText);
      if (links.length > 0 && rank > best) {
        this.links = links;
        this.#ranks[role] = rank;
      } else if (rank === best && (isPair || key.length === 4)) {
        // Another field line, as a further pair or as `link` in another case.
        for (const link of links) this.links.push(link);
      }
    } else if (role !== NO_ROLE && rank > best) {
      const fits =
        role === PLAIN_ROLE || role === TLS_ROLE
          ? isObject(value)
          : role === STATUS_ROLE
            ? /^\d{3}$/.test(typeof value === "object" ? "" : `${value}`)
            : isText(value);
      if (fits) {
        this.found[role] = value;
        this.#ranks[role] = rank;
      }
    }
    if (typeof value === "object" && inner !== IGNORED_SCOPE) this.walk(value, inner);
  }

  url(): string | undefined {
    const {
      [URL_ROLE]: url,
      [HOST_ROLE]: host,
      [PATH_ROLE]: path,
      [SCHEME_ROLE]: named,
    } = this.found as (string | undefined)[];
    // The path may be a whole request line.
    const target = url ?? path?.replace(/^[A-Z]+ (\S+).*/s, "$1");
    if (target === undefined || isAbsolute(target) || target[0] !== "/") return target;
    const scheme = named ?? (this.found[PLAIN_ROLE] ? (this.found[TLS_ROLE] ? "https" : "http") : undefined);
    return scheme && host ? `${scheme.toLowerCase()}://${host}${target}` : target;
  }
}

/** Without `escape=json`, nginx writes bytes as `\xHH` in what is JSON otherwise. */
function fixByteEscapes(bytes: Uint8Array): string {
  const fixed = latin1(bytes).replace(/\\(?:x([\dA-F]{2})|.)/g, (written, digits?: string) => {
    if (!digits) return written;
    return digits < "80" ? `\\u00${digits}` : String.fromCharCode(Number.parseInt(digits, 16));
  });
  return decodeField(fixed);
}

function readLine(line: string, meaningOf: Meanings): LineFields | undefined {
  const json = line[0] === "{" ? line : line.slice(OBJECT_START.exec(line)?.[0].length);
  if (isTooDeep(json))
    return { values: [], damage: `JSON is nested deeper than ${MAX_JSON_DEPTH} levels and was skipped` };
  let parsed: unknown;
  try {
    parsed = JSON.parse(json.endsWith("},") ? json.slice(0, -1) : json);
  } catch (error) {
    if (/^(?:#|$)/.test(line.trim())) return undefined;
    const position = /position \d+/.exec((error as Error).message);
    return {
      values: [],
      damage: `the line is not valid JSON${position ? ` (at ${position[0]})` : ""} and was skipped`,
    };
  }
  if (!isObject(parsed)) return { values: [], damage: "the line is not a JSON object and was skipped" };
  const finder = new Finder(meaningOf);
  finder.walk(parsed, ROOT_SCOPE);
  const status = finder.found[STATUS_ROLE];
  return { values: finder.links, url: finder.url(), status: status === undefined ? undefined : Number(status) };
}

export const jsonl: LineFormat = {
  name: "jsonl",
  whenEmpty: "no Link field found in this JSON log; if it has one, name its key with --field",
  detect: (sample) => mostly(sample, (line) => OBJECT_START.test(line)),
  fit(_, { field, urlField }) {
    const meaningOf = keyMeanings(field, urlField);
    const needsWord = field === undefined || /link/i.test(field);
    return {
      locator: { format: JSON_LINES, needsWord, meaningOf },
      read(bytes) {
        const line = decodeText(bytes);
        if (needsWord && canSkip(line)) return undefined;
        return readLine(line.includes("\\x") ? fixByteEscapes(bytes) : line, meaningOf);
      },
    };
  },
};
