// What the readers of JSON documents share: checks that name the bad member, and making links.

import type { Problem } from "../engine/problems.ts";
import { asBytes } from "../engine/text.ts";
import { decodeExtValue } from "../link/ext-value.ts";
import { isSingleUse, Link, normalizeRel, type Param } from "../link/link.ts";
import { resolveAgainst } from "../link/resolve.ts";
import type { Settings } from "../link/settings.ts";
import { type DocumentInput, decodeDocument } from "./document.ts";
import { LinkDocumentError } from "./errors.ts";

/** JSON as text or UTF-8, or a value that is already parsed. */
export type JsonInput = DocumentInput | object;

export type JsonObject = Readonly<Record<string, unknown>>;

export function readJson(input: unknown, { maxLength }: Settings): unknown {
  if (typeof (input as PromiseLike<unknown> | undefined)?.then === "function") {
    throw new TypeError("the document is a promise; await it first");
  }
  if (typeof input !== "string" && !asBytes(input)) return input;
  const text = decodeDocument(input, maxLength);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new LinkDocumentError("", `is not JSON: ${(error as Error).message}`);
  }
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function memberPath(path: string, name: string): string {
  if (!/^[a-z_][\w*-]*$/i.test(name)) return `${path}[${JSON.stringify(name)}]`;
  return path ? `${path}.${name}` : name;
}

export function wrongShape(path: string, expected: string, value: unknown): LinkDocumentError {
  if (value === undefined) return new LinkDocumentError(path, `is missing; it must be ${expected}`);
  const kind = Array.isArray(value) ? "an array" : isObject(value) ? "an object" : `a ${typeof value}`;
  return new LinkDocumentError(path, `must be ${expected}, not ${value === null ? "null" : kind}`);
}

export function objectAt(path: string, value: unknown): JsonObject {
  if (!isObject(value)) throw wrongShape(path, "an object", value);
  return value;
}

export function stringAt(path: string, value: unknown): string {
  if (typeof value !== "string") throw wrongShape(path, "a string", value);
  return value;
}

export function optionalStringAt(path: string, value: unknown): string | undefined {
  return value === undefined || value === null ? undefined : stringAt(path, value);
}

/** The elements of an array, each with its path. */
export function elementsAt(path: string, value: unknown): [path: string, element: unknown][] {
  if (!Array.isArray(value)) throw wrongShape(path, "an array", value);
  return Array.from(value, (element, index) => [`${path}[${index}]`, element]);
}

/** As `elementsAt`, where a lone value may stand for an array of one. */
export function oneOrMoreAt(path: string, value: unknown): [path: string, element: unknown][] {
  return Array.isArray(value) ? elementsAt(path, value) : [[path, value]];
}

/** A member that was passed over. Parsed JSON has no offsets, so the message gives the place. */
export function skipped(path: string, reason: string): Problem {
  return { code: "unreadable", offset: 0, message: `skipped ${path}, ${reason}` };
}

export function starredParam(name: string, text: string, language: string | undefined): Param {
  return language ? [name, text, language] : [name, text];
}

/** Reads one value of an attribute, whose name is in lower case. */
export type ValueReader = (path: string, name: string, value: unknown) => Param;

/** The forms of RFC 9264 section 4.2.4, and any JSON in an extension attribute. */
export function readAttributeValue(path: string, name: string, value: unknown): Param {
  if (name.endsWith("*")) {
    if (typeof value === "string") return starredParam(name, ...(decodeExtValue(value) ?? [value, ""]));
    const { value: text, language } = objectAt(path, value);
    return starredParam(name, stringAt(`${path}.value`, text), optionalStringAt(`${path}.language`, language));
  }
  if (value === true) return [name, true];
  if (typeof value === "string" || isSingleUse(name) || name === "hreflang") return [name, stringAt(path, value)];
  try {
    return [name, JSON.stringify(value)];
  } catch {
    throw new LinkDocumentError(path, "is nested too deeply, or is not JSON");
  }
}

/** The members of a link object but `href`, `rel` and `anchor`. `false` and `null` mean absent. */
function readParams(path: string, object: JsonObject, readValue: ValueReader = readAttributeValue): Param[] {
  const params: Param[] = [];
  const used = new Set<string>();
  for (const [key, member] of Object.entries(object)) {
    if (key === "href" || key === "rel" || key === "anchor") continue;
    for (const [at, value] of oneOrMoreAt(memberPath(path, key), member)) {
      if (value === false || value === null || value === undefined) continue;
      const param = readValue(at, key.toLowerCase(), value);
      // JSON may give a title in several languages (RFC 9264, section 4.2.4.2).
      if (isSingleUse(param[0]) && param[0] !== "title*" && used.has(param[0])) {
        throw new LinkDocumentError(at, `repeats "${param[0]}", which a link has only once`);
      }
      used.add(param[0]);
      params.push(param);
    }
  }
  return params;
}

/** The relation types in a `rel` member, or else the default. */
function readRels(path: string, value: unknown, { defaultRel }: Settings): string[] {
  const lists = oneOrMoreAt(path, value ?? []).map(([at, list]) => stringAt(at, list));
  const rels = lists.flatMap((list) => list.match(/[^ \t\r\n]+/g) ?? []);
  if (rels.length > 0) return rels;
  if (defaultRel === undefined) throw wrongShape(path, "a relation type", undefined);
  return [defaultRel];
}

export interface LinkFields {
  target: string;
  rels: readonly string[];
  anchor: string | undefined;
  params: readonly Param[];
}

/** One link for each relation type, resolved as `parse` would. */
export function makeLinks({ target, rels, anchor, params }: LinkFields, settings: Settings): Link[] {
  if (anchor !== undefined && settings.ignoreAnchored) return [];
  const { base } = settings;
  const resolve = (reference: string): string => (base === undefined ? reference : resolveAgainst(reference, base));
  const href = resolve(target);
  const context = anchor === undefined ? settings.context : resolve(anchor);
  return rels.map((rel) => new Link(target, href, normalizeRel(rel), anchor, context, params, base));
}

/** Reads one link object. Without `rel`, the object names its own relation types. */
export type ObjectReader = (path: string, value: unknown, rel?: string) => Link[];

/** Reads `{ href, anchor?, … }`. Without `rel`, the object must name its own relation types. */
export function readLinkObject(
  path: string,
  value: unknown,
  settings: Settings,
  around: { rel?: string; anchor?: string | undefined; readValue?: ValueReader },
): Link[] {
  const object = objectAt(path, value);
  const fields = {
    target: stringAt(`${path}.href`, object.href),
    rels: around.rel === undefined ? readRels(`${path}.rel`, object.rel, settings) : [around.rel],
    anchor: optionalStringAt(`${path}.anchor`, object.anchor) ?? around.anchor,
    params: readParams(path, object, around.readValue),
  };
  return makeLinks(fields, settings);
}
