// The class of http-link-header 1.1.4, which is all that `require` gives. docs/migrating.md lists the differences.

import type { Problem } from "../engine/problems.ts";
import { LinkSyntaxError } from "../link/errors.ts";
import { percentEncode } from "../link/ext-value.ts";
import type { ParseInput } from "../link/parse.ts";
import {
  type AttributeValue,
  type ExtendedValueInit,
  escapeQuotes,
  formatAttribute,
  formatExtendedAttribute,
  isCompatibleEncoding,
  isSingleOccurenceAttr,
  isTokenAttr,
  parseExtendedValue,
} from "./attributes.ts";
import { appendOwn, fieldLines, type LinkRecord, readRecords, type Shape } from "./records.ts";

const SHAPE: Shape<LinkRecord[]> = {
  open: (uri) => ({ uri }),
  addParam(ref, written, value) {
    const name = written.toLowerCase();
    if (name === "uri" || (isSingleOccurenceAttr(name) && ref[name] !== undefined)) return true;
    if (name.charCodeAt(name.length - 1) !== 0x2a) {
      appendOwn(ref, name, name === "type" ? value.toLowerCase() : value);
      return true;
    }
    try {
      ref[name] = parseExtendedValue(value);
      return true;
    } catch {
      return false;
    }
  },
  close(refs, ref) {
    refs.push(ref);
  },
};

function readLine(line: string, offset: number | undefined, refs: LinkRecord[]): Problem[] {
  let text = (offset ? line.slice(offset) : line).trim();
  // Here a fold stands for nothing, even inside a quoted string.
  if (text.includes("\n")) text = text.replace(/\r?\n[ \t]+/g, "");
  const problems: Problem[] = [];
  readRecords(text, SHAPE, refs, problems);
  return problems.length > 1 ? problems.sort((a, b) => a.offset - b.offset) : problems;
}

function attributeTest(attribute: string, value: string): (ref: LinkHeader.Reference) => boolean {
  const name = attribute.toLowerCase();
  const wanted = value.toLowerCase();
  return (ref) => typeof ref[name] === "string" && ref[name].toLowerCase() === wanted;
}

function formatReference(ref: LinkHeader.Reference): string {
  let text = `<${percentEncode(String(ref.uri), /[\0-\x1f\x7f<>]+/g)}>`;
  for (const name of Object.keys(ref)) {
    const attribute = name === "uri" ? "" : formatAttribute(name, ref[name]);
    if (attribute) text += `; ${attribute}`;
  }
  return text;
}

/** A list of references that can be parsed into, searched, added to and written. */
class LinkHeader {
  // Fields, not methods: they are enumerable, and work when taken off the class, as the original's do.
  static parse = (value: ParseInput, offset?: number): LinkHeader => new LinkHeader().parse(value, offset);
  static isCompatibleEncoding = isCompatibleEncoding;
  static isSingleOccurenceAttr = isSingleOccurenceAttr;
  static isTokenAttr = isTokenAttr;
  static escapeQuotes = escapeQuotes;
  static parseExtendedValue = parseExtendedValue;
  static formatExtendedAttribute = formatExtendedAttribute;
  static formatAttribute = formatAttribute;
  static expandRelations = (ref: LinkHeader.Reference): LinkHeader.Reference[] =>
    ref.rel.split(" ").map((rel) => ({ ...ref, rel }));

  refs: LinkHeader.Reference[] = [];
  /** What was repaired or left out. It is not enumerable, and is there only once there is a problem. */
  declare readonly problems?: readonly Problem[];

  constructor(value?: ParseInput) {
    if (value) this.parse(value);
  }

  /** Adds the links of `value`, from `offset` on. Throws a `LinkSyntaxError` if it has text but no link. */
  parse(value: ParseInput, offset?: number): this {
    const count = this.refs.length;
    const all =
      typeof value === "string"
        ? readLine(value, offset, this.refs)
        : fieldLines(value).flatMap((line) => readLine(line, offset, this.refs));
    if (all.length === 0) return this;
    if (this.refs.length === count) throw new LinkSyntaxError(all[0]);
    return Object.defineProperty(this, "problems", { value: [...(this.problems ?? []), ...all], configurable: true });
  }

  /** The references of this relation type, without regard to case. */
  rel(value: string): LinkHeader.Reference[] {
    return this.get("rel", value);
  }

  /** The references whose attribute has this value, without regard to case. */
  get(attribute: string, value: string): LinkHeader.Reference[] {
    return this.refs.filter(attributeTest(attribute, value));
  }

  has(attribute: string, value: string): boolean {
    return this.refs.some(attributeTest(attribute, value));
  }

  set(ref: LinkHeader.ReferenceInit): this {
    this.refs.push(ref as LinkHeader.Reference);
    return this;
  }

  /** Adds `ref` unless a reference has the same keys, with identical values. */
  setUnique(ref: LinkHeader.ReferenceInit): this {
    const entries = Object.entries(ref);
    const isAlike = (other: LinkRecord): boolean =>
      Object.keys(other).length === entries.length &&
      entries.every(([key, value]) => key in other && other[key] === value);
    return this.refs.some(isAlike) ? this : this.set(ref);
  }

  toString(): string {
    return this.refs.map(formatReference).join(", ");
  }
}

declare namespace LinkHeader {
  /** Typed as the original is, although `rel` may be absent, a repeat is an array, and `title*` is an object. */
  interface Reference {
    uri: string;
    rel: string;
    [attribute: string]: string;
  }

  interface ReferenceInit {
    uri: string;
    [attribute: string]: AttributeValue;
  }

  type LinkData = ExtendedValueInit;
}

export default LinkHeader;
